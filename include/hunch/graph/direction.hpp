// A graph with its direction or its weights set aside.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <utility>

#include "hunch/core/lazy.hpp"
#include "hunch/core/parallel.hpp"
#include "hunch/graph/builder.hpp"

namespace hunch::detail {

/// The names, coordinates and notes of `graph`, ready for other edges.
inline GraphParts without_edges(const Graph& graph, bool directed) {
  const GraphParts& parts = parts_of(graph);
  return {.directed = directed,
          .names = parts.names,
          .coordinates = parts.coordinates,
          .notes = parts.notes};
}

/// Opposite edges become repeats of one undirected edge.
HUNCH_LAZY Graph as_undirected(const Graph& graph, const Team& team) {
  if (!graph.directed()) return graph;
  return build_from_blocks(
      blocks_of_graph(graph, graph.weighted(), team, [](const Edge& /*edge*/) { return true; }),
      graph.vertex_count(), graph.weighted(), without_edges(graph, false), team);
}

/// Each undirected edge becomes two opposite ones.
HUNCH_LAZY Graph as_directed(const Graph& graph, const Team& team) {
  if (graph.directed()) return graph;
  auto blocks = blocks_of_graph(graph, graph.weighted(), team, [](Edge& /*edge*/) { return true; });
  for (EdgeBlock& block : blocks_of_graph(graph, graph.weighted(), team, [](Edge& edge) {
         std::swap(edge.source, edge.target);
         return edge.source != edge.target;
       })) {
    blocks.push_back(std::move(block));
  }
  return build_from_blocks(std::move(blocks), graph.vertex_count(), graph.weighted(),
                           without_edges(graph, true), team);
}

inline Adjacency without_weights(const Adjacency& edges) {
  AdjacencyArrays arrays = arrays_of(edges);
  arrays.weights = UnitWeights{};
  return Adjacency(std::move(arrays));
}

inline Graph as_unweighted(const Graph& graph, const Team& team) {
  if (!graph.weighted()) return graph;
  GraphParts parts = parts_of(graph);
  parts.out = without_weights(parts.out);
  if (parts.in) parts.in = without_weights(*parts.in);
  parts.repeats = {};
  return {std::move(parts), team};
}

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
