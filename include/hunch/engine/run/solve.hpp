// One kernel on one graph: picks the loop that suits the kernel and the plan, and says what then
// holds.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "hunch/engine/filtered/guessed_frontier.hpp"
#include "hunch/engine/linear/program.hpp"
#include "hunch/engine/search/levels.hpp"
#include "hunch/engine/search/ordered.hpp"
#include "hunch/engine/search/unsent.hpp"
#include "hunch/engine/sweeps/sweeps.hpp"

namespace hunch::detail {

template <HasProgram K>
Gatherer<ProgramOf<K>> gatherer_for(const K& kernel, const Graph& graph, Rounds& rounds) {
  Traits traits = traits_of<K>();
  traits.weights = needs_of(kernel).weighted;
  return {detail::bind(kernel, graph, rounds), graph, traits, rounds};
}

template <HasProgram K>
std::optional<double> contraction_of([[maybe_unused]] const K& kernel,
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

/// The same after a search, which skips what a hedge lets it. With no word on what that costs,
/// only a pass over the edges can tell.
template <VertexProgram P>
Guarantee searched_guarantee(const P& program, std::string metric) {
  if constexpr (HasHedgedOffer<P> && !HasFinalGuarantee<P>) return {};
  return final_guarantee(program, std::move(metric));
}

/// The error is at most one round's change over 1 - contraction. A second round checks the factor.
template <VertexProgram P>
Guarantee certify_contraction(Gatherer<P>& gatherer, std::vector<typename P::Value> values,
                              double contraction, Rounds& rounds) {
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
Guarantee certify(const K& kernel, const Graph& graph, AnswerOf<K>& answer, bool safe,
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

/// Sends only what changes: by levels, by priority, or else by frontiers. True once nothing is
/// left.
template <bool ByLevels, Pushes P>
bool search(Gatherer<P>& gatherer, std::vector<typename P::Value>& values, bool cold,
            Rounds& rounds) {
  const Plan& plan = plan_of(rounds);
  bool ordered = plan.order != Order::frontier;
  if constexpr (ByLevels && std::same_as<MessageOf<P>, typename P::Value>) {
    const bool weighted = gatherer.traits().weights && gatherer.graph().weighted();
    if (ordered && cold && !plan.queue && !weighted && !gatherer.both_ways()) {
      if (const std::optional<bool> done = search_by_levels(gatherer, values, rounds)) return *done;
      values.clear();
      gatherer.initialise(values, team_of(rounds));
    }
    ordered = ordered && plan.queue;
  }
  if constexpr (Searches<P>) {
    // Frontiers end alike on any number of threads, wherever a limit falls.
    if (ordered && (plan.queue || HasGoalVertex<P> || !plan.deterministic || !plan.rounds))
      return search_in_order(gatherer, values, cold, rounds);
  }
  if (plan.queue) rounds.note("the queue had no effect: this kernel's values cannot be queued");
  const Buffer<Vertex> first = first_frontier(gatherer, values, cold, false, rounds);
  return FrontierRounds(gatherer, values, rounds).run(first);
}

/// Sends on what a search that has ended passed over. True once nothing is left.
template <Pushes P>
bool send_rest(Gatherer<P>& gatherer, std::vector<typename P::Value>& values, bool cold,
               Rounds& rounds) {
  const std::vector<Vertex> unsent = find_unsent<P>(gatherer, values, cold, rounds);
  return unsent.empty() || FrontierRounds(gatherer, values, rounds).run(unsent);
}

template <HasProgram K>
Settled solve_monotone(const K& kernel, const Graph& graph, Rounds& rounds,
                       std::vector<typename ProgramOf<K>::Value>& values) {
  const Plan& plan = plan_of(rounds);
  auto gatherer = gatherer_for(kernel, graph, rounds);
  const Guarantee promised = searched_guarantee(gatherer.program(), metric_of<K>());
  [[maybe_unused]] const bool cold = gatherer.initialise(values, team_of(rounds));
  if constexpr (Pushes<ProgramOf<K>> && HasInfluence<ProgramOf<K>>) {
    if (plan.filter && plan.order == Order::frontier) {
      GuessedFrontier frontier(gatherer, values, rounds);
      const bool done = frontier.run(cold);
      const bool whole = frontier.complete() && send_rest(gatherer, values, cold, rounds);
      return {whole ? promised : Guarantee{}, done && whole == frontier.complete()};
    }
  }
  if constexpr (Pushes<ProgramOf<K>>) {
    if (!is_plain(rounds) && plan.order != Order::in_place) {
      const bool done = search<traits_of<K>().first_offer_final>(gatherer, values, cold, rounds) &&
                        send_rest(gatherer, values, cold, rounds);
      return {done ? promised : Guarantee{}, done};
    }
  }
  if (plan.queue) rounds.note("the queue had no effect: this kernel's values cannot be queued");
  Sweeps sweeps(gatherer, values, rounds);
  const bool done = sweeps.run(plan.order == Order::in_place && !plan.deterministic, 0);
  return {sweeps.complete() ? final_guarantee(gatherer.program(), metric_of<K>()) : Guarantee{},
          done};
}

/// Sweeps until a pass that changes nothing confirms the goal.
template <HasProgram K>
Settled solve_by_sweeps(const K& kernel, const Graph& graph, Rounds& rounds, AnswerOf<K>& answer) {
  const Plan& plan = plan_of(rounds);
  auto gatherer = gatherer_for(kernel, graph, rounds);
  const std::optional<double> contraction = contraction_of(kernel, gatherer.program(), rounds);
  const bool in_place =
      (plan.order == Order::in_place || plan.order == Order::frontier) && !plan.deterministic;
  double goal = rounds.error(traits_of<K>().family == Family::labels ? 0 : default_error);
  // A kernel with a tuned path of its own comes here only for plain rounds.
  if constexpr (traits_of<K>().linear && !HasSolve<K>) {
    static_assert(HasRealValues<ProgramOf<K>> && traits_of<K>().family == Family::scores,
                  "hunch: a linear kernel is of Family::scores, has identity() and combine(), and "
                  "its values and messages are floating-point numbers");
    if (!is_plain(rounds) && plan.order != Order::in_place) {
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

template <HasProgram K>
Solution<AnswerOf<K>> solve_program(const K& kernel, const Graph& graph, Rounds& rounds,
                                    AnswerOf<K> answer) {
  Settled settled;
  if constexpr (traits_of<K>().family == Family::monotone) {
    settled = solve_monotone(kernel, graph, rounds, answer.values);
  } else {
    settled = solve_by_sweeps(kernel, graph, rounds, answer);
  }
  return {std::move(answer), std::move(settled.guarantee), settled.converged};
}

/// A kernel with both forms takes its own path unless a policy or an order asks for the program.
template <Kernel K>
Solution<AnswerOf<K>> solve(const K& kernel, const Graph& graph, Rounds& rounds,
                            AnswerOf<K> start) {
  const Plan& plan = plan_of(rounds);
  if (plan.filter) state_of(rounds).weighted = needs_of(kernel).weighted;
  if constexpr (!HasProgram<K>) {
    return kernel.solve(graph, rounds, std::move(start));
  } else {
    if constexpr (HasSolve<K>) {
      const bool generic = is_plain(rounds) || plan.order == Order::in_place ||
                           plan.order == Order::frontier ||
                           (plan.queue && !plan.buckets && !SolvesUnderQueues<K>);
      if (!generic) return kernel.solve(graph, rounds, std::move(start));
    }
    return solve_program(kernel, graph, rounds, std::move(start));
  }
}

}  // namespace hunch::detail
