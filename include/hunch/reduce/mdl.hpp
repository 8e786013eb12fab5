// Lossy clustering by minimum description length (Shin et al., SWeG, 2019), KeepCompressed's rival:
// two clusters merge where that shortens the description of their edges enough, and two are joined
// where more than half of their pairs of members are.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <string_view>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/reduce/parts/similarity.hpp"

namespace hunch {

struct MdlClustering {
  /// Iteration i merges where the saving is at least 1 / (1 + i).
  std::size_t iterations = 3;

  static constexpr std::string_view name = "mdl";
  static constexpr bool suits(Traits traits) { return traits.family == Family::scores; }

  HUNCH_LAZY Reduction reduce(const Graph& graph, const ReduceContext& context) const {
    detail::require_range(iterations >= 1 && iterations <= 100, "iterations",
                          static_cast<double>(iterations), "1 to 100");
    detail::Clustering clusters(graph, context);
    for (std::size_t iteration = 1; iteration <= iterations; ++iteration) {
      clusters.merge(pair_up(clusters, context, iteration), iteration < iterations);
    }
    return detail::compress(graph, clusters.groups(), context, clusters.visited(),
                            [](double edges, double pairs) { return edges > pairs / 2; });
  }

 private:
  // Edges between two clusters are described one by one, or as one edge and the pairs that lack it.
  HUNCH_LAZY static double saving(const detail::Clustering& clusters, const detail::BothWays& edges,
                                  Vertex left, Vertex right) {
    const detail::Grouping& groups = clusters.groups();
    const auto cost = [](double count, double pairs) { return std::min(count, pairs - count + 1); };
    double apart = 0;
    double together = 0;
    for (const Adjacency* side : {&edges.out, &edges.in}) {
      if (side == &edges.in && !edges.directed) break;
      const auto next = [&](EdgeIndex arc, Vertex vertex) {
        return arc < side->offset(vertex + 1) ? side->targets()[arc] : no_vertex;
      };
      for (EdgeIndex first = side->offset(left), second = side->offset(right);;) {
        const Vertex other = std::min(next(first, left), next(second, right));
        if (other == no_vertex) break;
        const double of_left =
            next(first, left) == other ? clusters.edges_along(*side, first++) : 0;
        const double of_right =
            next(second, right) == other ? clusters.edges_along(*side, second++) : 0;
        apart +=
            cost(of_left, groups.pairs(left, other)) + cost(of_right, groups.pairs(right, other));
        together +=
            cost(of_left + of_right, groups.pairs(left, other) + groups.pairs(right, other));
      }
    }
    return 1 - (together / apart);
  }

  HUNCH_LAZY static std::vector<Vertex> pair_up(const detail::Clustering& clusters,
                                                const ReduceContext& context,
                                                std::size_t iteration) {
    const detail::BothWays edges(clusters.graph(), context.threads);
    std::vector<Vertex> leader = detail::each_alone(clusters.graph().vertex_count());
    const double least = 1 / (1 + static_cast<double>(iteration));
    detail::for_similar_groups(
        edges, context.seed + iteration, 1, detail::Team(context.threads),
        [&](Vertex vertex) { return clusters.is_free(vertex); },
        [&](std::span<Vertex> group, std::size_t /*worker*/) {
          for (std::size_t first = 0; first < group.size(); ++first) {
            if (leader[group[first]] != group[first]) continue;
            std::pair<double, Vertex> best{0, no_vertex};
            for (const Vertex other : group.subspan(
                     first + 1, std::min(detail::comparison_window, group.size() - first - 1))) {
              const auto [few, many] =
                  std::minmax({edges.degree(other), edges.degree(group[first])});
              // No more than the shorter list can be saved.
              if (leader[other] != other ||
                  static_cast<double>(few) < least * static_cast<double>(many) / 2)
                continue;
              best = std::max(best, {saving(clusters, edges, group[first], other), other});
            }
            if (best.first >= least) leader[best.second] = group[first];
          }
        });
    return leader;
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
