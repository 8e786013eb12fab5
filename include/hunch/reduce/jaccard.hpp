// Jaccard merging (Singh and Nasre, 2018): vertices whose neighbourhoods are similar become one,
// those of high degree first. An edge that several become has their mean weight.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <string_view>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/reduce/parts/merging.hpp"
#include "hunch/reduce/parts/similarity.hpp"

namespace hunch {

struct JaccardMerging {
  /// The least Jaccard coefficient at which two vertices merge.
  double threshold = 0.6;
  /// Merged vertices may merge again in the next pass.
  std::size_t passes = 2;

  static constexpr std::string_view name = "jaccard";
  static constexpr bool suits(Traits traits) {
    return traits.has_program || traits.family == Family::structure;
  }

  HUNCH_LAZY Reduction reduce(const Graph& graph, const ReduceContext& context) const {
    detail::require_range(threshold > 0 && threshold <= 1, "the threshold", threshold,
                          "above 0, and at most 1");
    detail::require_range(passes >= 1 && passes <= 64, "passes", static_cast<double>(passes),
                          "1 to 64");
    const detail::Team team(context.threads);
    detail::Clustering clusters(graph, context);
    for (std::size_t pass = 0; pass < passes; ++pass)
      clusters.merge(pair_up(clusters, context.seed + pass, team), pass + 1 < passes);
    const detail::Grouping& groups = clusters.groups();
    if (groups.count() == graph.vertex_count())
      return detail::on_same_vertices(graph, clusters.visited());
    const bool weighted = context.needs.weighted && graph.weighted();
    Graph small = detail::merged_graph(
        graph, groups, {weighted ? detail::Blend::mean : detail::Blend::none}, context,
        [&](const Edge& edge) {
          return edge.source == edge.target || groups.home[edge.source] != groups.home[edge.target];
        });
    Reduction reduction = detail::of_clusters(std::move(small), groups,
                                              clusters.visited() + detail::both_sides(graph));
    // Two clusters merge only if they share a neighbour.
    detail::recipe_of(reduction).clusters_touch = true;
    return reduction;
  }

 private:
  HUNCH_LAZY static std::size_t common(std::span<const Vertex> left,
                                       std::span<const Vertex> right) {
    std::size_t shared = 0;
    for (std::size_t first = 0, second = 0; first < left.size() && second < right.size();) {
      const Vertex one = left[first];
      const Vertex other = right[second];
      shared += one == other ? 1 : 0;
      first += one <= other ? 1 : 0;
      second += other <= one ? 1 : 0;
    }
    return shared;
  }

  // An in-neighbour and an out-neighbour are different members of the set.
  HUNCH_LAZY bool are_similar(const detail::BothWays& edges, Vertex larger, Vertex smaller) const {
    const auto most = static_cast<double>(edges.degree(larger));
    const auto least = static_cast<double>(edges.degree(smaller));
    if (least < threshold * most) return false;
    const auto shared = static_cast<double>(
        common(edges.out.neighbors(larger), edges.out.neighbors(smaller)) +
        (edges.directed ? common(edges.in.neighbors(larger), edges.in.neighbors(smaller)) : 0));
    return shared >= threshold * (most + least - shared);
  }

  HUNCH_LAZY std::vector<Vertex> pair_up(const detail::Clustering& clusters, std::uint64_t seed,
                                         const detail::Team& team) const {
    const detail::BothWays edges(clusters.graph(), static_cast<int>(team.size()));
    std::vector<Vertex> leader = detail::each_alone(clusters.graph().vertex_count());
    detail::for_similar_groups(
        edges, seed, 1, team, [&](Vertex vertex) { return clusters.is_free(vertex); },
        [&](std::span<Vertex> group, std::size_t /*worker*/) {
          std::ranges::sort(group, std::greater{},
                            [&](Vertex vertex) { return std::pair(edges.degree(vertex), vertex); });
          for (std::size_t first = 0; first < group.size(); ++first) {
            if (leader[group[first]] != group[first]) continue;
            // The window moves on with each merge, so that any number of twins become one.
            for (std::size_t at = first + 1, last = first;
                 at < group.size() && at <= last + detail::comparison_window; ++at) {
              if (leader[group[at]] != group[at] || !are_similar(edges, group[first], group[at]))
                continue;
              leader[group[at]] = group[first];
              last = at;
            }
          }
        });
    return leader;
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
