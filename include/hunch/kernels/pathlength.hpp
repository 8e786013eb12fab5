// The mean distance over the ordered pairs that a path joins, the global efficiency (Latora and
// Marchiori, 2001) and the effective diameter. An error is relative, for the first two at once.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>

#include "hunch/core/lazy.hpp"
#include "hunch/core/metrics.hpp"
#include "hunch/engine/checks.hpp"
#include "hunch/engine/kernel.hpp"
#include "hunch/kernels/pathlength/solver.hpp"

namespace hunch {

struct PathLength {
  /// Sums the weights along a path, in place of counting its hops.
  bool weighted = false;
  /// Leaves the effective diameter at 0. With real weights, it may take a second pass to find.
  bool means_only = false;

  using Answer = DistanceSummary;
  static constexpr const char* metric = detail::PathLengthSolver::metric;
  static constexpr Traits traits{
      .family = Family::structure, .weights = true, .takes_hierarchy = true, .exact_only = true};

  void describe(Needs& needs) const { needs.weighted = weighted; }
  HUNCH_LAZY void check(const Graph& graph) const {
    if (weighted) detail::require_scoring_weights(graph);
  }

  HUNCH_LAZY HUNCH_COLD Solution<Answer> solve(const Graph& graph, Rounds& rounds,
                                               const Answer& /*start*/) const {
    return detail::PathLengthSolver(graph, weighted, !means_only, rounds).run();
  }

  [[noreturn]] static PathLength on(const Reduction& /*reduction*/) {
    throw UsageError("pathlength needs every vertex, so its only reducer is hierarchy");
  }

  HUNCH_COLD static Accuracy accuracy(const Graph& /*graph*/, const Answer& found,
                                      const Answer& truth, std::size_t /*top*/) {
    const double mean = detail::relative_gap(found.mean, truth.mean);
    const double efficiency = detail::relative_gap(found.efficiency, truth.efficiency);
    return {std::max(mean, efficiency),
            {{"mean_error", mean},
             {"efficiency_error", efficiency},
             {"true_effective_diameter", truth.effective_diameter}}};
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
