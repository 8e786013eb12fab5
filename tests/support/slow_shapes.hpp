// Seeded graphs on which iterations settle slowly or unevenly.
#pragma once

#include "support/samples.hpp"

/// By turns of the seed: a self-loop at every vertex, sparse random arcs, a cycle with a few
/// chords, a tree, a grid, cliques in a chain, hubs with leaves, and a bipartite graph.
inline Sample slow_shape(unsigned seed, Vertex most) {
  std::mt19937 random(seed);
  const auto below = [&](std::size_t limit) { return static_cast<Vertex>(random() % limit); };
  const Vertex count = 10 + below(most - 10);
  Sample sample{count, seed / 8 % 3 != 0, seed / 8 % 2 == 1};
  const auto add = [&](Vertex from, Vertex to) {
    sample.edges.push_back({from % count, to % count, 1.0 + below(20)});
  };
  const Vertex side = 3 + below(12);
  for (Vertex vertex = 0; vertex < count; ++vertex) {
    const Vertex other = below(count);
    switch (seed % 8) {
      case 0:
        add(vertex, vertex);
        for (Vertex arc = 0; vertex < count / 2 && arc < 4; ++arc) add(vertex, below(count));
        break;
      case 1:
        add(below(count), other);
        add(below(count), below(count));
        break;
      case 2:
        add(vertex, vertex + 1);
        if (below(20) == 0) add(vertex, other);
        break;
      case 3:
        add(vertex, below(vertex + 1));
        break;
      case 4:
        if (vertex % side > 0) add(vertex, vertex - 1);
        add(vertex, vertex + side);
        break;
      case 5:
        for (Vertex fellow = vertex / side * side; fellow < vertex; ++fellow)
          below(2) == 0 ? add(vertex, fellow) : add(fellow, vertex);
        if (vertex % side == 0) add(vertex, vertex + side);
        break;
      case 6:
        add(vertex, below(side));
        if (below(3) == 0) add(below(side), other);
        break;
      default:
        add(vertex, (other & ~1U) + 1 - (vertex % 2));
        add(vertex, vertex + 1);
    }
  }
  return sample;
}
