// Communities of high modularity, by the Leiden algorithm (Traag, Waltman and van Eck, 2019). Each
// is connected, with direction ignored, and is labelled by its smallest vertex. The guarantee is a
// residual: the modularity that the last pass gained. It says nothing of the best partition.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "hunch/core/lazy.hpp"
#include "hunch/core/metrics.hpp"
#include "hunch/engine/checks.hpp"
#include "hunch/engine/kernel.hpp"
#include "hunch/graph/direction.hpp"
#include "hunch/kernels/leiden/solver.hpp"

namespace hunch {

struct Leiden {
  /// Above 1 it gives more and smaller communities, and below 1 fewer.
  double resolution = 1;
  bool weighted = false;

  using Answer = Partition;
  static constexpr const char* metric = "modularity";
  static constexpr Traits traits{.family = Family::labels,
                                 .flow = Flow::both,
                                 .weights = true,
                                 .merge = Merge::sum,
                                 .names_vertices = true,
                                 .exact_only = true};

  void describe(Needs& needs) const { needs.weighted = weighted; }
  HUNCH_LAZY HUNCH_COLD void check(const Graph& graph) const {
    detail::require_range(resolution >= 0 && resolution <= 1e100, "the resolution", resolution,
                          "0 to 1e100");
    if (weighted) detail::require_scoring_weights(graph);
  }

  HUNCH_LAZY HUNCH_COLD Solution<Answer> solve(const Graph& given, Rounds& rounds,
                                               const Answer& /*start*/) const {
    const Graph graph = weighted ? given : detail::as_unweighted(given, detail::team_of(rounds));
    detail::LeidenLevel level = detail::first_level(graph, rounds);
    const double weight = level.volumes.total(detail::team_of(rounds));
    if (weight == 0)
      return {{{detail::each_alone(graph.vertex_count())}}, Guarantee::exact(metric)};
    // A sum may count an edge from both its ends.
    if (detail::has_whole_weights(graph) && 2 * weight < 0x1p31)
      return detail::LeidenSolver<std::int32_t>(graph, std::move(level), weight, resolution, rounds)
          .run();
    return detail::LeidenSolver<double>(graph, std::move(level), weight, resolution, rounds).run();
  }

  /// Many partitions are about as good, so only the modularity is compared.
  HUNCH_LAZY HUNCH_COLD static Accuracy accuracy(const Graph& /*graph*/, const Answer& found,
                                                 const Answer& truth, std::size_t /*top*/) {
    const double lost = std::max(0.0, truth.modularity - found.modularity);
    return {lost,
            {{"lost_modularity", lost},
             {"communities", static_cast<double>(detail::count_distinct(found.values))}}};
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
