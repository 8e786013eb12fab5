// A graph's edges with their direction ignored.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <concepts>
#include <span>

#include "hunch/graph/graph.hpp"

namespace hunch::detail {

/// Two opposite edges make a vertex a neighbour twice.
struct BothWays {
  Adjacency out;
  Adjacency in;
  bool directed;

  BothWays(const Graph& graph, int threads)
      : out(graph.out()), in(graph.in(threads)), directed(graph.directed()) {}

  EdgeIndex degree(Vertex vertex) const {
    return out.degree(vertex) + (directed ? in.degree(vertex) : 0);
  }
  EdgeIndex arc_count() const { return out.arc_count() * (directed ? 2 : 1); }

  template <std::invocable<Vertex> Visit>
  void for_each(Vertex vertex, const Visit& visit) const {
    for (const Vertex other : out.neighbors(vertex)) visit(other);
    for (const Vertex other : directed ? in.neighbors(vertex) : std::span<const Vertex>())
      visit(other);
  }
};

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
