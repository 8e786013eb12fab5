// For formats that list each undirected edge from both of its ends.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "hunch/graph/direction.hpp"
#include "hunch/io/text/strings.hpp"

namespace hunch::detail {

/// An edge of a directed graph whose opposite is missing.
inline std::optional<Arc> one_way_arc(const Graph& graph) {
  for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex) {
    const auto out = graph.out().neighbors(vertex);
    const auto in = graph.in().neighbors(vertex);
    if (std::ranges::equal(out, in)) continue;
    for (const Vertex target : out) {
      if (!std::ranges::binary_search(in, target)) return Arc{vertex, target};
    }
  }
  return std::nullopt;
}

/// The undirected graph of one that has no one_way_arc. Opposite edges with different weights
/// become repeats.
inline Graph join_opposites(const Graph& graph, const Team& team) {
  const Adjacency& out = graph.out();
  const Adjacency& in = graph.in();
  const EdgeIndex unequal = !graph.weighted() ? 0 : team.sum(out.arc_count(), [&](EdgeIndex arc) {
    return static_cast<EdgeIndex>(out.weight(arc) != in.weight(arc));
  });
  if (unequal == 0 && graph.parts().repeats.empty()) {
    GraphParts parts = graph.parts();
    parts.directed = false;
    parts.in.reset();
    parts.merged_edges = (parts.merged_edges + 1) / 2;
    return {std::move(parts), team};
  }
  const auto is_needed = [&](const Edge& edge) {
    if (edge.source <= edge.target) return true;
    const auto ends = out.neighbors(edge.source);
    const EdgeIndex arc =
        out.offset(edge.source) +
        static_cast<EdgeIndex>(std::ranges::lower_bound(ends, edge.target) - ends.begin());
    return edge.weight == out.weight(arc) && edge.weight != in.weight(arc);
  };
  GraphParts parts = without_edges(graph, false);
  if (unequal > 0)
    parts.notes.push_back("found " + counted(unequal / 2, "edge") +
                          " with another weight at each end");
  return build_from_blocks(blocks_of_graph(graph, true, team, is_needed), graph.vertex_count(),
                           true, std::move(parts), team);
}

}  // namespace hunch::detail
