// The weight that a repeated edge takes, which depends on the question asked.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "hunch/core/lazy.hpp"
#include "hunch/core/parallel.hpp"
#include "hunch/graph/graph.hpp"

namespace hunch {

enum class Merge : std::uint8_t { lightest, widest, sum };

namespace detail {

/// `edges` with each repeat merged into its arc from source to target, back, or both.
HUNCH_LAZY Adjacency merge_into(const Adjacency& edges, std::span<const Edge> repeats, Merge rule,
                                bool forward, bool backward, const Team& team) {
  Buffer<double> weights(edges.arc_count());
  team.for_each(edges.arc_count(), [&](EdgeIndex arc) { weights[arc] = edges.weight(arc); });
  const auto merge = [&](Vertex from, Vertex to, double weight) {
    const auto ends = edges.neighbors(from);
    const auto place = std::lower_bound(ends.begin(), ends.end(), to) - ends.begin();
    double& merged = weights[edges.offset(from) + static_cast<EdgeIndex>(place)];
    merged = rule == Merge::sum ? merged + weight : std::max(merged, weight);
  };
  for (const Edge& edge : repeats) {
    if (forward) merge(edge.source, edge.target, edge.weight);
    if (backward && !(forward && edge.source == edge.target)) {
      merge(edge.target, edge.source, edge.weight);
    }
  }
  AdjacencyArrays arrays = arrays_of(edges);
  arrays.weights = SharedArray(std::move(weights));
  return Adjacency(std::move(arrays));
}

/// `graph` with its repeated edges merged by `rule` for good. It shares all but the weights.
HUNCH_LAZY Graph merged_by(const Graph& graph, Merge rule, const Team& team) {
  const auto repeats = parts_of(graph).repeats.span();
  if (rule == Merge::lightest || repeats.empty()) return graph;
  GraphParts parts = parts_of(graph);
  parts.out = merge_into(graph.out(), repeats, rule, true, !graph.directed(), team);
  if (graph.directed()) parts.in = merge_into(graph.in(), repeats, rule, false, true, team);
  parts.repeats = {};
  return {std::move(parts), team};
}

}  // namespace detail
}  // namespace hunch

#include "hunch/core/restore_macros.inc"
