// One kernel on one graph: picks the loop that the plan asks for, and says what then holds.
#pragma once

#include <utility>

#include "hunch/engine/frontier.hpp"
#include "hunch/engine/scheduled.hpp"
#include "hunch/engine/sweeps.hpp"

namespace hunch::detail {

template <HasProgram K>
Gatherer<ProgramOf<K>> gatherer_for(const K& kernel, const Graph& graph, Rounds& rounds) {
  Traits traits = traits_of<K>();
  traits.weights = needs_of(kernel).weighted;
  return {detail::bind(kernel, graph, rounds), graph, traits, rounds};
}

/// What one more pass proves of `answer`. Monotone values must be `safe`: reached by real paths.
template <Kernel K>
Guarantee certify(const K& kernel, const Graph& graph, AnswerOf<K>& answer, bool safe,
                  Rounds& rounds) {
  constexpr Family family = traits_of<K>().family;
  if (family == Family::monotone && !safe) return {};
  if constexpr (requires { kernel.certify(graph, answer, rounds); }) {
    return kernel.certify(graph, answer, rounds);
  } else if constexpr (HasProgram<K>) {
    auto gatherer = gatherer_for(kernel, graph, rounds);
    const double residual = Sweeps(gatherer, answer.values, rounds).residual();
    if (family != Family::monotone) return Guarantee::residual(metric_of<K>(), residual);
    return residual == 0 ? Guarantee::exact(metric_of<K>()) : Guarantee{};
  } else {
    return {};
  }
}

template <HasProgram K>
Solution<AnswerOf<K>> solve_monotone(const K& kernel, const Graph& graph, Rounds& rounds,
                                     AnswerOf<K> answer) {
  using P = ProgramOf<K>;
  const Plan& plan = plan_of(rounds);
  auto gatherer = gatherer_for(kernel, graph, rounds);
  gatherer.initialise(answer.values, team_of(rounds));
  if constexpr (Pushes<P>) {
    if (!is_plain(rounds) && plan.order != Order::in_place) {
      bool done = false;
      if constexpr (HasPriority<P>) {
        if (plan.queue) done = run_scheduled(gatherer, answer.values, rounds);
      }
      if (!plan.queue) done = FrontierRounds(gatherer, answer.values, rounds).run();
      if (!done) return {std::move(answer), {}, false};
      if constexpr (requires { gatherer.program().guarantee(); })
        return {std::move(answer), gatherer.program().guarantee()};
      return {std::move(answer), Guarantee::exact(metric_of<K>())};
    }
  }
  Sweeps sweeps(gatherer, answer.values, rounds);
  const bool done = sweeps.run(plan.order == Order::in_place && !plan.deterministic, 0);
  return {std::move(answer), sweeps.complete() ? Guarantee::exact(metric_of<K>()) : Guarantee{},
          done};
}

/// Sweeps until a pass that changes nothing confirms the goal.
template <HasProgram K>
Solution<AnswerOf<K>> solve_by_sweeps(const K& kernel, const Graph& graph, Rounds& rounds,
                                      AnswerOf<K> answer) {
  const Plan& plan = plan_of(rounds);
  auto gatherer = gatherer_for(kernel, graph, rounds);
  gatherer.initialise(answer.values, team_of(rounds));
  Sweeps sweeps(gatherer, answer.values, rounds);
  const bool in_place = plan.order == Order::in_place && !plan.deterministic;
  const double goal = rounds.error(traits_of<K>().family == Family::labels ? 0 : default_error);
  // With only a number of rounds given, the textbook iteration takes them all.
  double tolerance = plan.rounds && !plan.error && !plan.filter ? 0 : goal;
  if constexpr (requires { requires K::exact_or_nothing; }) tolerance = 0;
  for (;; tolerance /= 2) {
    const bool done = sweeps.run(in_place, tolerance);
    if (plan.filter && !sweeps.complete()) return {std::move(answer), {}, done};
    const Guarantee guarantee = certify(kernel, graph, answer, true, rounds);
    const bool met = guarantee.bound <= goal;
    if (met || !done || tolerance < goal / 1024 || tolerance == 0)
      return {std::move(answer), guarantee, met};
  }
}

template <HasProgram K>
Solution<AnswerOf<K>> solve_program(const K& kernel, const Graph& graph, Rounds& rounds,
                                    AnswerOf<K> start) {
  if constexpr (traits_of<K>().family == Family::monotone) {
    return solve_monotone(kernel, graph, rounds, std::move(start));
  } else {
    return solve_by_sweeps(kernel, graph, rounds, std::move(start));
  }
}

/// A kernel with both forms takes its own path unless a policy or an order asks for the program.
template <Kernel K>
Solution<AnswerOf<K>> solve(const K& kernel, const Graph& graph, Rounds& rounds,
                            AnswerOf<K> start) {
  if (plan_of(rounds).filter) state_of(rounds).weighted = needs_of(kernel).weighted;
  if constexpr (!HasProgram<K>) {
    return kernel.solve(graph, rounds, std::move(start));
  } else {
    if constexpr (Solves<K>) {
      const Plan& plan = plan_of(rounds);
      constexpr bool takes_queues = requires { requires K::schedules_itself; };
      const bool generic = is_plain(rounds) || plan.order == Order::in_place ||
                           plan.order == Order::frontier ||
                           (plan.queue && !plan.buckets && !takes_queues);
      if (!generic) return kernel.solve(graph, rounds, std::move(start));
    }
    return solve_program(kernel, graph, rounds, std::move(start));
  }
}

}  // namespace hunch::detail
