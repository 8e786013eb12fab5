// A filter for a kernel that has no sweeps: it is solved once, on the edges of the first round.
#pragma once

#include <optional>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/rounds.hpp"
#include "hunch/graph/builder.hpp"

namespace hunch::detail {

struct Thinned {
  Graph graph;
  /// All the edges over those that were kept, on average.
  double scale;
};

/// Nothing if there is no filter, or it keeps every edge.
HUNCH_LAZY std::optional<Thinned> thinned(const Graph& graph, bool weighted, Rounds& rounds) {
  if (!plan_of(rounds).filter) return std::nullopt;
  const auto threads = static_cast<int>(rounds.workers());
  const auto filter = plan_of(rounds).filter(
      {.graph = graph, .weighted = weighted, .threads = threads, .seed = rounds.seed()});
  EdgeIndex visited = 0;
  const RoundEdges kept = filter->next(visited);
  rounds.count(visited);
  if (kept.complete) return std::nullopt;
  std::vector<Edge> edges;
  for (Vertex target = 0; target < graph.vertex_count(); ++target) {
    kept.in.for_each_edge(target, [&](Vertex source, double weight) {
      if (graph.directed() || source <= target) edges.push_back({source, target, weight});
    });
  }
  return Thinned{build_graph(edges, {.vertices = graph.vertex_count(),
                                     .directed = graph.directed(),
                                     .weighted = weighted && graph.weighted(),
                                     .threads = threads}),
                 kept.scale};
}

}  // namespace hunch::detail
