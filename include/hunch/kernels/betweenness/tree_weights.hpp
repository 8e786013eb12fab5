// Real weights tie within a share of the distance from the source. An edge of a hanging tree lies
// on all the paths that cross it, so its weight decides nothing, and must not widen that share.
// Without it, a search ties alike whether or not the trees were peeled first.
#pragma once

#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/graph/graph.hpp"

namespace hunch::detail {

/// Whether each vertex is peeled, as one leaf after another goes. Direction and self-loops do not
/// count. Each adjacency list must rise strictly.
HUNCH_LAZY std::vector<bool> tree_vertices(const Adjacency& out, const Adjacency& in) {
  std::vector<bool> peeled(out.vertex_count());
  // The arcs that are left, of both sides. A leaf has one or two, to the same neighbour.
  std::vector<EdgeIndex> left(peeled.size());
  const auto for_each_neighbor = [&](Vertex vertex, const auto& visit) {
    for (const Adjacency* const side : {&out, &in}) {
      for (const Vertex other : side->neighbors(vertex)) {
        if (other != vertex && !peeled[other]) visit(other);
      }
    }
  };
  for (Vertex vertex = 0; vertex < peeled.size(); ++vertex)
    for_each_neighbor(vertex, [&](Vertex /*other*/) { ++left[vertex]; });
  for (Vertex first = 0; first < peeled.size(); ++first) {
    for (Vertex vertex = first; !peeled[vertex] && left[vertex] > 0 && left[vertex] <= 2;) {
      Vertex parent = no_vertex;
      bool leaf = true;
      for_each_neighbor(vertex, [&](Vertex other) {
        leaf = leaf && (parent == no_vertex || parent == other);
        parent = other;
      });
      if (!leaf) break;
      peeled[vertex] = true;
      left[parent] -= left[vertex];
      vertex = parent;
    }
  }
  return peeled;
}

/// `graph`, with weights on its trees that vanish in any sum with one of the others.
HUNCH_LAZY Graph with_weightless_trees(const Graph& graph, const Team& team) {
  constexpr double vanishing = 1e-200;  // No weight is below 1e-100.
  const Adjacency& in = graph.in(static_cast<int>(team.size()));
  const std::vector<bool> peeled = tree_vertices(graph.out(), in);
  const auto lightened = [&](const Adjacency& side) {
    Buffer<double> weights(side.arc_count());
    team.for_each(side.vertex_count(), [&](Vertex vertex) {
      for (EdgeIndex arc = side.offset(vertex); arc < side.offset(vertex + 1); ++arc)
        weights[arc] = peeled[vertex] || peeled[side.targets()[arc]] ? vanishing : side.weight(arc);
    });
    AdjacencyArrays arrays = arrays_of(side);
    arrays.weights = SharedArray(std::move(weights));
    return Adjacency(std::move(arrays));
  };
  GraphParts parts{.directed = graph.directed(), .out = lightened(graph.out())};
  if (graph.directed()) parts.in = lightened(in);
  return {std::move(parts), team};
}

}  // namespace hunch::detail
