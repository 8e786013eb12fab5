// Betweenness through a lossless reduction that peeled trees (after Sariyuce et al., 2013). A
// vertex of the core stands for all the sources and targets in its tree, and a path that starts or
// ends in a tree is unique there, so it is simply counted.
#pragma once

#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/reduction.hpp"

namespace hunch::detail {

/// For each vertex, how many vertices reach it and how many it reaches.
struct Reaches {
  std::vector<double> from{};
  std::vector<double> to{};
};

/// Within each vertex's own tree, itself included. `own` is what each stood for before.
HUNCH_LAZY Reaches tree_reaches(const Elimination& peeled, Reaches own) {
  own.from.resize(peeled.step_of.size(), 1);
  own.to.resize(peeled.step_of.size(), 1);
  for (std::size_t step = 0; step < peeled.vertices.size(); ++step) {
    for (const Link parent : peeled.out[step])
      own.from[parent.vertex] += own.from[peeled.vertices[step]];
    for (const Link parent : peeled.in[step])
      own.to[parent.vertex] += own.to[peeled.vertices[step]];
  }
  return own;
}

/// Adds the paths that enter or leave a vertex by one of its children. `outside` has what lies
/// beyond the trees of the core's vertices, and is completed for the peeled ones.
HUNCH_LAZY void add_tree_paths(const Elimination& peeled, Reaches& outside,
                               std::vector<double>& scores) {
  const Reaches inside = tree_reaches(peeled, {});
  for (std::size_t step = peeled.vertices.size(); step-- > 0;) {
    const Vertex child = peeled.vertices[step];
    const double rising = peeled.out[step].empty() ? 0 : inside.from[child];
    const double falling = peeled.in[step].empty() ? 0 : inside.to[child];
    for (const Link parent : peeled.in[step]) {
      outside.from[child] = outside.from[parent.vertex] + inside.from[parent.vertex] - rising;
      scores[parent.vertex] += (outside.from[child] - 1) * falling;
    }
    for (const Link parent : peeled.out[step])
      outside.to[child] = outside.to[parent.vertex] + inside.to[parent.vertex] - falling;
  }
  for (std::size_t vertex = 0; vertex < scores.size(); ++vertex)
    scores[vertex] += (inside.from[vertex] - 1) * outside.to[vertex];
}

}  // namespace hunch::detail
