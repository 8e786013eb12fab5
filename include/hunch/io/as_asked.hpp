// The options that apply to a graph wherever it came from.
#pragma once

#include "hunch/core/hide_macros.inc"

#include "hunch/core/lazy.hpp"
#include "hunch/graph/direction.hpp"
#include "hunch/io/options.hpp"

namespace hunch::detail {

/// Applies the direction and weighting that `options` ask for, where the reader has not.
HUNCH_COLD inline Graph as_asked(Graph graph, const ReadOptions& options, const Team& team) {
  if (options.weighted == false) graph = as_unweighted(graph, team);
  if (options.weighted == true && !graph.weighted() && graph.merged_edge_count() > 0) {
    GraphParts parts = parts_of(graph);
    parts.notes.push_back("the counts of " + std::to_string(parts.merged_edges) +
                          " repeated edges were lost, as the graph was first read without "
                          "--weighted; each edge weighs 1");
    graph = Graph(std::move(parts), team);
  }
  if (!options.directed) return graph;
  return *options.directed ? as_directed(graph, team) : as_undirected(graph, team);
}

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
