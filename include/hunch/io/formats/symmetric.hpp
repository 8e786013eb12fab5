// For formats that list each undirected edge from both of its ends.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "hunch/graph/direction.hpp"
#include "hunch/io/formats/blocks.hpp"

namespace hunch::detail {

/// An edge of a directed graph whose opposite is missing.
HUNCH_APART inline std::optional<Arc> one_way_arc(const Graph& graph) {
  const Adjacency& in_edges = graph.in();
  for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex) {
    const auto out = graph.out().neighbors(vertex);
    const auto in = in_edges.neighbors(vertex);
    if (std::equal(out.data(), out.data() + out.size(), in.data(), in.data() + in.size())) continue;
    for (const Vertex target : out) {
      if (!lists(in, target)) return Arc{vertex, target};
    }
  }
  return std::nullopt;
}

HUNCH_APART inline EdgeIndex count_unequal_opposites(const Graph& graph) {
  const Adjacency& out = graph.out();
  const Adjacency& in = graph.in();
  EdgeIndex unequal = 0;
  for (EdgeIndex arc = 0; graph.weighted() && arc < out.arc_count(); ++arc)
    unequal += out.weight(arc) != in.weight(arc) ? 1 : 0;
  return unequal;
}

/// Each edge once, and again where its opposite has another weight.
HUNCH_APART inline void list_joined_edges(const Graph& graph, EdgeBlock& block) {
  const Adjacency& out = graph.out();
  const Adjacency& in = graph.in();
  block.reset(out.arc_count() + parts_of(graph).repeats.size(), true);
  std::size_t size = 0;
  for (Vertex source = 0; source < graph.vertex_count(); ++source) {
    EdgeIndex arc = out.offset(source);
    for (const Vertex target : out.neighbors(source)) {
      block.arcs[size] = {source, target};
      block.weights[size] = out.weight(arc);
      size += source <= target || block.weights[size] != in.weight(arc) ? 1 : 0;
      ++arc;
    }
  }
  for (const Edge& edge : parts_of(graph).repeats) {
    block.arcs[size] = {edge.source, edge.target};
    block.weights[size] = edge.weight;
    size += edge.source <= edge.target ? 1 : 0;
  }
  block.shrink(size);
}

/// The undirected graph of one that has no one_way_arc. Opposite edges with different weights
/// become repeats.
HUNCH_COLD inline Graph join_opposites(const Graph& graph, const Team& team) {
  const EdgeIndex unequal = count_unequal_opposites(graph);
  if (unequal == 0 && parts_of(graph).repeats.empty()) {
    GraphParts parts = parts_of(graph);
    parts.directed = false;
    parts.in.reset();
    parts.merged_edges = (parts.merged_edges + 1) / 2;
    return {std::move(parts), team};
  }
  GraphParts parts = without_edges(graph, false);
  if (unequal > 0)
    add_note(parts.notes,
             {"found ", count_of(unequal / 2, "edge"), " with another weight at each end"});
  std::vector<EdgeBlock> blocks(1);
  list_joined_edges(graph, blocks[0]);
  return build_parsed(std::move(blocks), graph.vertex_count(), true, parts, team);
}

}  // namespace hunch::detail
