// KeepCompressed (Heidarshenas, 2021): vertices with the same MinHash form small clusters, and the
// kernel runs on the graph between the clusters. As a policy it reduces a static graph; given to a
// Stream, the clusters are kept while the graph changes.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <cmath>
#include <string_view>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/reduce/parts/similarity.hpp"

namespace hunch {

struct KeepCompressed {
  /// The most vertices in a cluster.
  std::size_t chunk = 4;
  /// Two clusters are joined if at least this share of their pairs of members is.
  double threshold = 0.05;
  /// The MinHashes in which a cluster's members agree. The paper has one; more make finer clusters.
  std::size_t hashes = 5;
  /// Only vertices among this share with the lowest degree join clusters. The paper has 1.
  double eligible = 0.8;
  /// In a Stream: clusters again once the drift passes this.
  double drift_limit = 0.15;

  static constexpr std::string_view name = "keepcompressed";
  static constexpr bool suits(Traits traits) { return traits.family == Family::scores; }

  HUNCH_LAZY Reduction reduce(const Graph& graph, const ReduceContext& context) const;
};

namespace detail {

/// KeepCompressed's two rules, which a stream applies apart.
struct CompressionRules : KeepCompressed {
  bool joins(double edges, double pairs) const {
    return edges >= std::ceil((pairs * threshold) - 1e-9);
  }

  HUNCH_LAZY std::vector<Vertex> leaders(const Graph& graph, const ReduceContext& context) const {
    require_range(chunk >= 1 && chunk <= 64, "the chunk", static_cast<double>(chunk), "1 to 64");
    require_range(hashes >= 1 && hashes <= 16, "hashes", static_cast<double>(hashes), "1 to 16");
    require_share("the threshold", threshold);
    require_share("eligible", eligible);
    require_range(drift_limit >= 0, "the drift limit", drift_limit, "0 or more");
    const BothWays edges(graph, context.threads);
    const Bitmap pinned = pinned_vertices(graph, context.needs);
    const EdgeIndex most = eligible_degree(edges);
    std::vector<Vertex> leader = each_alone(graph.vertex_count());
    for_similar_groups(
        edges, context.seed, hashes, Team(context.threads),
        [&](Vertex vertex) { return !pinned[vertex] && edges.degree(vertex) <= most; },
        [&](std::span<Vertex> group, std::size_t /*worker*/) {
          for (std::size_t at = 0; at < group.size(); ++at)
            leader[group[at]] = group[at / chunk * chunk];
        });
    return leader;
  }

 private:
  HUNCH_LAZY EdgeIndex eligible_degree(const BothWays& edges) const {
    std::vector<EdgeIndex> degrees;
    for (Vertex vertex = 0; vertex < edges.out.vertex_count(); ++vertex) {
      if (edges.degree(vertex) > 0) degrees.push_back(edges.degree(vertex));
    }
    const auto rank = static_cast<std::ptrdiff_t>(eligible * static_cast<double>(degrees.size()));
    if (rank == 0) return 0;
    std::ranges::nth_element(degrees, degrees.begin() + rank - 1);
    return degrees[static_cast<std::size_t>(rank - 1)];
  }
};

}  // namespace detail

template <class>
Reduction KeepCompressed::reduce(const Graph& graph, const ReduceContext& context) const {
  const detail::CompressionRules rules{*this};
  const detail::Grouping groups(rules.leaders(graph, context), detail::Team(context.threads));
  return detail::compress(graph, groups, context, (hashes + 1) * detail::both_sides(graph),
                          [&](double edges, double pairs) { return rules.joins(edges, pairs); });
}

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
