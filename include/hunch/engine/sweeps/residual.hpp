// The loop of the kernels whose guarantee is a residual.
#pragma once

#include <concepts>
#include <string>
#include <utility>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/sweeps/sweeps.hpp"

namespace hunch::detail {

HUNCH_COLD inline void require_reachable_residual(double error) {
  if (error >= 1e-13) return;
  throw UsageError("an error of " + number_text(error) +
                   " is below the rounding floor of double precision; ask for 1e-13 or more");
}

/// step(edges, now, next) makes one round and returns its change; `edges` is null for all of them.
/// The answer is the state from before the last step, whose residual is just what that measured.
/// between(now, next) may then improve the state that the following round starts from.
template <Answer A, std::invocable<const RoundEdges*, const A&, A&> Step,
          std::invocable<const A&, A&> Between>
Solution<A> settle_residual(Rounds& rounds, const char* metric, A& now, const Step& step,
                            const Between& between) {
  const Plan& plan = plan_of(rounds);
  const double goal = rounds.error();
  // With only a number of rounds given, the textbook iteration takes them all.
  const double tolerance =
      is_plain(rounds) && plan.rounds && !plan.error && !plan.filter ? 0 : goal;
  A next;
  Stall stall;
  while (rounds.next()) {
    const double change = step(&rounds.edges(), now, next);
    const bool stop = rounds.end(change, tolerance);
    if (stop && rounds.edges().complete && change <= goal)
      return {std::move(now), Guarantee::residual(metric, change)};
    if (stop) return {std::move(next)};
    if (!plan.rounds && stall.after(change) > longest_stall / 4) {
      rounds.note("stopped, as the rounds no longer settle");
      std::swap(now, next);
      break;
    }
    between(now, next);
    std::swap(now, next);
  }
  if (plan.filter) return {std::move(now), {}, false};
  const double change = step(nullptr, now, next);
  return {std::move(now), Guarantee::residual(metric, change), change <= goal};
}

template <Answer A, std::invocable<const RoundEdges*, const A&, A&> Step>
Solution<A> settle_residual(Rounds& rounds, const char* metric, A& now, const Step& step) {
  return settle_residual(rounds, metric, now, step, [](const A& /*now*/, A& /*next*/) {});
}

}  // namespace hunch::detail
