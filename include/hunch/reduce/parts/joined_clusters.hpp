// The graph that a kernel gets of the counts of edges between clusters.
#pragma once

#include <cmath>
#include <numeric>
#include <span>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/rounds.hpp"

namespace hunch::detail {

/// The arcs whose weight is at least `threshold` of the pairs of members. With `scaled`, a weight
/// is divided by the root of those pairs.
HUNCH_LAZY Adjacency joined_rows(const Adjacency& counts, std::span<const Vertex> sizes,
                                 double threshold, bool scaled, const Team& team) {
  const Vertex count = counts.vertex_count();
  const auto for_each_arc = [&](Vertex cluster, const auto& visit) {
    counts.for_each_edge(
        cluster, [&, own = static_cast<double>(sizes[cluster])](Vertex other, double edges) {
          const double pairs = own * sizes[other];
          visit(other, edges, static_cast<EdgeIndex>(edges >= (pairs * threshold) - 1e-9));
        });
  };
  Buffer<EdgeIndex> offsets(std::size_t{count} + 1);
  offsets[0] = 0;
  const auto count_row = [&](Vertex cluster) {
    EdgeIndex kept = 0;
    for_each_arc(cluster, [&](Vertex, double, EdgeIndex stays) { kept += stays; });
    offsets[cluster + 1] = kept;
  };
  team.for_each(count, count_row, sweep_grain(counts));
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  Buffer<double> factors(count);
  team.for_each(count, [&](Vertex cluster) {
    factors[cluster] = scaled ? 1 / std::sqrt(sizes[cluster]) : 1;
  });
  Buffer<Vertex> targets(offsets[count]);
  Buffer<double> weights(offsets[count]);
  const auto copy_row = [&](Vertex cluster) {
    EdgeIndex next = offsets[cluster];
    for_each_arc(cluster,
                 [&, end = offsets[cluster + 1]](Vertex other, double edges, EdgeIndex stays) {
                   if (next == end) return;
                   targets[next] = other;
                   weights[next] = edges * (factors[cluster] * factors[other]);
                   next += stays;
                 });
  };
  team.for_each(count, copy_row, sweep_grain(counts));
  return Adjacency({.offsets = SharedArray(std::move(offsets)),
                    .targets = SharedArray(std::move(targets)),
                    .weights = SharedArray(std::move(weights))});
}

HUNCH_LAZY HUNCH_COLD Graph joined_clusters(const Graph& counts, std::span<const Vertex> sizes,
                                            double threshold, bool scaled, const Team& team) {
  GraphParts parts{.directed = counts.directed(),
                   .out = joined_rows(counts.out(), sizes, threshold, scaled, team)};
  if (counts.directed())
    parts.in =
        joined_rows(counts.in(static_cast<int>(team.size())), sizes, threshold, scaled, team);
  return {std::move(parts), team};
}

}  // namespace hunch::detail
