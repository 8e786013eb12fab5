// One kernel on one graph: runs the loop that was chosen for it, and says what then holds.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/filtered/guessed_frontier.hpp"
#include "hunch/engine/linear/program.hpp"
#include "hunch/engine/run/choose_loop.hpp"
#include "hunch/engine/search/levels.hpp"
#include "hunch/engine/search/ordered.hpp"
#include "hunch/engine/search/unsent.hpp"
#include "hunch/engine/sweeps/sweeps.hpp"

namespace hunch::detail {

template <HasProgram K>
HUNCH_COLD Gatherer<ProgramOf<K>> gatherer_for(const K& kernel, const Graph& graph,
                                               Rounds& rounds) {
  Traits traits = traits_of<K>();
  traits.weights = needs_of(kernel).weighted;
  return {detail::bind(kernel, graph, rounds), graph, traits, rounds};
}

template <HasProgram K>
HUNCH_COLD std::optional<double> contraction_of([[maybe_unused]] const K& kernel,
                                                [[maybe_unused]] const ProgramOf<K>& program,
                                                const Rounds& rounds) {
  if constexpr (Contracts<K>) {
    double factor = 0;
    if constexpr (HasContraction<ProgramOf<K>>) {
      factor = program.contraction();
    } else {
      factor = kernel.contraction();
    }
    const bool valid = factor >= 0 && factor < 1;
    // It may come from the degrees, which a reducer may have raised.
    if (!valid && state_of(rounds).reduced) return std::nullopt;
    require_range(valid, "the kernel's contraction()", factor, "0 or more, and below 1");
    return factor;
  }
  return std::nullopt;
}

/// What holds once a monotone program has nothing left to change.
template <VertexProgram P>
Guarantee final_guarantee([[maybe_unused]] const P& program, std::string metric) {
  if constexpr (HasFinalGuarantee<P>) return program.final_guarantee();
  return Guarantee::exact(std::move(metric));
}

/// The error is at most one round's change over 1 - contraction. A second round checks the factor.
template <VertexProgram P>
HUNCH_COLD Guarantee certify_contraction(Gatherer<P>& gatherer,
                                         std::vector<typename P::Value> values, double contraction,
                                         Rounds& rounds) {
  const double rounding = round_rounding(gatherer, values, rounds);
  Sweeps sweeps(gatherer, values, rounds);
  const double change = sweeps.advance();
  if (!is_finite(change) || !is_finite(rounding)) return {};
  const double later = round_rounding(gatherer, values, rounds);
  if (!state_of(rounds).reduced) bears_out(contraction, change, sweeps.advance(), rounding + later);
  return Guarantee::certified(
      "l1", ((change * (1 + 1e-6)) + std::max(rounding, later)) / (1 - contraction));
}

/// What one more pass proves of `answer`. Monotone values must be `safe`: reached by real paths.
template <Kernel K>
HUNCH_COLD Guarantee certify(const K& kernel, const Graph& graph, AnswerOf<K>& answer, bool safe,
                             Rounds& rounds) {
  constexpr Family family = traits_of<K>().family;
  if (family == Family::monotone && !safe) return {};
  if constexpr (HasCertify<K, AnswerOf<K>>) {
    return kernel.certify(graph, answer, rounds);
  } else if constexpr (HasProgram<K>) {
    auto gatherer = gatherer_for(kernel, graph, rounds);
    if constexpr (Contracts<K>) {
      if (const auto factor = contraction_of(kernel, gatherer.program(), rounds))
        return certify_contraction(gatherer, answer.values, *factor, rounds);
    }
    const double residual = Sweeps(gatherer, answer.values, rounds).residual();
    if (family != Family::monotone) return Guarantee::residual(metric_of<K>(), residual);
    return residual == 0 ? final_guarantee(gatherer.program(), metric_of<K>()) : Guarantee{};
  } else {
    return {};
  }
}

/// Sends only what changes, and then what that passed over. A guessed frontier may end first.
template <Abilities Can, Pushes P>
HUNCH_COLD Settled search(Loop loop, Gatherer<P>& gatherer, std::vector<typename P::Value>& values,
                          bool cold, std::string metric, Rounds& rounds) {
  std::optional<bool> done;
  if constexpr (Can.guessed_frontier) {
    if (loop == Loop::guessed_frontier) {
      GuessedFrontier frontier(gatherer, values, rounds);
      done = frontier.run(cold);
      if (!frontier.complete()) return {{}, *done};
    }
  }
  if constexpr (Can.levels) {
    if (loop == Loop::levels) done = search_by_levels(gatherer, values, rounds);
    if (loop == Loop::levels && !done) {
      values.clear();
      gatherer.initialise(values, team_of(rounds));
    }
  }
  if constexpr (Can.ordered) {
    if (loop == Loop::ordered) done = search_in_order<Can.queued>(gatherer, values, cold, rounds);
  }
  if (!done) {
    const Buffer<Vertex> first = first_frontier(gatherer, values, cold, false, rounds);
    done = FrontierRounds(gatherer, values, rounds).run(first);
  }
  if (!*done) return {};
  const std::vector<Vertex> unsent = find_unsent<P>(gatherer, values, cold, rounds);
  if (!unsent.empty() && !FrontierRounds(gatherer, values, rounds).run(unsent)) return {};
  // With no word on what its hedges cost, only a pass over the edges can tell.
  if (HasHedgedOffer<P> && !HasFinalGuarantee<P>) return {{}, true};
  return {final_guarantee(gatherer.program(), std::move(metric)), true};
}

template <Abilities Can, bool Orders, HasProgram K>
HUNCH_COLD Settled solve_monotone(Loop loop, const K& kernel, const Graph& graph, Rounds& rounds,
                                  std::vector<typename ProgramOf<K>::Value>& values) {
  const Plan& plan = plan_of(rounds);
  auto gatherer = gatherer_for(kernel, graph, rounds);
  [[maybe_unused]] const bool cold = gatherer.initialise(values, team_of(rounds));
  if (plan.queue && loop != Loop::ordered)
    rounds.note("the queue had no effect: this kernel's values cannot be queued");
  if constexpr (Orders || !Can.frontier) {
    if (loop == Loop::sweeps) {
      Sweeps sweeps(gatherer, values, rounds);
      const bool done = sweeps.run(plan.order == Order::in_place && !plan.deterministic, 0);
      return {sweeps.complete() ? final_guarantee(gatherer.program(), metric_of<K>()) : Guarantee{},
              done};
    }
  }
  if constexpr (Can.frontier)
    return search<Can>(loop, gatherer, values, cold, metric_of<K>(), rounds);
  return {};
}

/// Sweeps until a pass that changes nothing confirms the goal.
template <HasProgram K>
HUNCH_COLD Settled solve_by_sweeps([[maybe_unused]] Loop loop, const K& kernel, const Graph& graph,
                                   Rounds& rounds, AnswerOf<K>& answer) {
  const Plan& plan = plan_of(rounds);
  auto gatherer = gatherer_for(kernel, graph, rounds);
  const std::optional<double> contraction = contraction_of(kernel, gatherer.program(), rounds);
  const bool in_place =
      (plan.order == Order::in_place || plan.order == Order::frontier) && !plan.deterministic;
  double goal = rounds.error(traits_of<K>().family == Family::labels ? 0 : default_error);
  if constexpr (abilities_of<K>().linear) {
    static_assert(HasRealValues<ProgramOf<K>> && traits_of<K>().family == Family::scores,
                  "hunch: a linear kernel is of Family::scores, has identity() and combine(), and "
                  "its values and messages are floating-point numbers");
    if (loop == Loop::linear) {
      if (auto settled = LinearProgram(gatherer, contraction, rounds).run(answer.values))
        return *settled;
    }
  }
  gatherer.initialise(answer.values, team_of(rounds));
  Sweeps sweeps(gatherer, answer.values, rounds);
  if (contraction && plan.precision > 0) goal = 0;
  // With only a number of rounds given, the textbook iteration takes them all.
  double tolerance = (plan.rounds && !plan.error && !plan.filter) || IsExactOrNothing<K> ? 0 : goal;
  for (;; tolerance /= 2) {
    const bool done = sweeps.run(in_place, tolerance, contraction);
    if (plan.filter && !sweeps.complete()) return {{}, done};
    const Guarantee guarantee = certify(kernel, graph, answer, true, rounds);
    if (guarantee.bound <= goal) return {guarantee, true};
    if constexpr (Contracts<K>) {
      // With no error given, the least that can be proved will do.
      if (contraction && guarantee.bound * (1 - *contraction) <=
                             4 * round_rounding(gatherer, answer.values, rounds)) {
        if (guarantee.bound > plan.error.value_or(infinity)) note_floor(rounds);
        return {guarantee, !plan.error};
      }
    }
    if (!done || tolerance < goal / 1024 || tolerance == 0) return {guarantee, false};
  }
}

/// Without `Orders`, the plan has no filter, queue or order of its own, so the loops that only
/// those lead to are not compiled. Without `Own`, the kernel's `solve` is passed over.
template <bool Orders = true, bool Own = true, Kernel K>
HUNCH_COLD Solution<AnswerOf<K>> solve(const K& kernel, const Graph& graph, Rounds& rounds,
                                       AnswerOf<K> answer) {
  const Plan& plan = plan_of(rounds);
  const bool weighted = needs_of(kernel).weighted;
  if (plan.filter) state_of(rounds).weighted = weighted;
  if constexpr (!HasProgram<K> || (HasSolve<K> && Own && !Orders)) {
    return kernel.solve(graph, rounds, std::move(answer));
  } else {
    constexpr Abilities can = abilities_of<K>().narrowed(Orders, Own);
    const bool by_hops = answer.values.empty() && !(weighted && graph.weighted()) &&
                         !(traits_of<K>().flow == Flow::both && graph.directed());
    const Loop loop = choose_loop(can, plan, by_hops);
    if constexpr (can.own) {
      if (loop == Loop::own) return kernel.solve(graph, rounds, std::move(answer));
    }
    Settled settled;
    if constexpr (traits_of<K>().family == Family::monotone) {
      settled = solve_monotone<can, Orders>(loop, kernel, graph, rounds, answer.values);
    } else {
      settled = solve_by_sweeps(loop, kernel, graph, rounds, answer);
    }
    return {std::move(answer), std::move(settled.guarantee), settled.converged};
  }
}

}  // namespace hunch::detail
