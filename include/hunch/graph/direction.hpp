// A graph with its direction or its weights set aside.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <utility>

#include "hunch/core/lazy.hpp"
#include "hunch/core/parallel.hpp"
#include "hunch/graph/builder.hpp"

namespace hunch::detail {

/// The names, coordinates and notes of `graph`, ready for other edges.
HUNCH_COLD inline GraphParts without_edges(const Graph& graph, bool directed) {
  const GraphParts& parts = parts_of(graph);
  return {.directed = directed,
          .names = parts.names,
          .coordinates = parts.coordinates,
          .notes = parts.notes};
}

/// Opposite edges become repeats of one undirected edge.
HUNCH_LAZY HUNCH_COLD Graph as_undirected(const Graph& graph, const Team& team) {
  if (!graph.directed()) return graph;
  return build_from_blocks(blocks_of_graph(graph, team), graph.vertex_count(), graph.weighted(),
                           without_edges(graph, false), team);
}

/// Turns each edge round, and drops the loops.
HUNCH_APART inline void turn_edges(EdgeBlock& block) {
  std::size_t size = 0;
  for (std::size_t at = 0; at < block.arcs.size(); ++at) {
    const Arc arc = block.arcs[at];
    if (!block.weights.empty()) block.weights[size] = block.weights[at];
    block.arcs[size] = {arc.target, arc.source};
    size += arc.source != arc.target ? 1 : 0;
  }
  block.shrink(size);
}

/// Each undirected edge becomes two opposite ones.
HUNCH_LAZY HUNCH_COLD Graph as_directed(const Graph& graph, const Team& team) {
  if (graph.directed()) return graph;
  std::vector<EdgeBlock> once = blocks_of_graph(graph, team);
  std::vector<EdgeBlock> blocks(2 * once.size());
  team.for_tasks(once.size(), [&](std::size_t index, std::size_t /*worker*/) {
    turn_edges(blocks[once.size() + index] = once[index].first(once[index].arcs.size()));
    blocks[index] = std::move(once[index]);
  });
  return build_from_blocks(std::move(blocks), graph.vertex_count(), graph.weighted(),
                           without_edges(graph, true), team);
}

HUNCH_COLD inline Adjacency without_weights(const Adjacency& edges) {
  AdjacencyArrays arrays = arrays_of(edges);
  arrays.weights = {};
  return Adjacency(std::move(arrays));
}

HUNCH_COLD inline Graph as_unweighted(const Graph& graph, const Team& team) {
  if (!graph.weighted()) return graph;
  GraphParts parts = parts_of(graph);
  parts.out = without_weights(parts.out);
  if (parts.in) parts.in = without_weights(*parts.in);
  parts.repeats = {};
  if (parts.inward) return {std::move(parts), team};
  Survey survey = survey_of(graph);
  survey.min_weight = survey.max_weight = 1;
  return {std::move(parts), survey};
}

/// Whether each edge has an opposite one; of the same weight, if `weighted`. It may miss that in a
/// view whose rows are not sorted.
HUNCH_LAZY bool is_symmetric(const Graph& graph, bool weighted, const Team& team) {
  if (!graph.directed()) return true;
  const Adjacency& out = graph.out();
  const Adjacency& in = graph.in(static_cast<int>(team.size()));
  if (!std::ranges::equal(out.targets(), in.targets())) return false;
  for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex) {
    if (out.offset(vertex) != in.offset(vertex)) return false;
  }
  for (EdgeIndex arc = 0; weighted && graph.weighted() && arc < out.arc_count(); ++arc) {
    if (out.weight(arc) != in.weight(arc)) return false;
  }
  return true;
}

/// A graph with the same distances as `graph` has when direction is ignored.
HUNCH_LAZY HUNCH_COLD Graph without_direction(const Graph& graph, bool weighted, const Team& team) {
  if (is_symmetric(graph, weighted, team)) return graph;
  return as_undirected(weighted ? graph : as_unweighted(graph, team), team);
}

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
