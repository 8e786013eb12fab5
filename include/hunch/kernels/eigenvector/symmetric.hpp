// The leading eigenvector of an undirected graph, by the search of hits. That raises the Rayleigh
// quotient, so on a bipartite graph it is not drawn to the opposite eigenvalue.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/spectral/packed_search.hpp"
#include "hunch/graph/direction.hpp"
#include "hunch/kernels/eigenvector/classes.hpp"

namespace hunch::detail {

/// `graph` has weights only if they count, and one above 0. The vector has any length.
HUNCH_LAZY std::vector<double> symmetric_leading(const Graph& graph, double tolerance,
                                                 Rounds& rounds) {
  // Most graphs need too few rounds to repay packing.
  constexpr std::size_t plain_rounds = 16;
  const Team& team = team_of(rounds);
  const Adjacency& edges = in_edges(rounds, graph);
  // The search squares the weights, so the heaviest is scaled to 1.
  const double scale = 1 / survey_of(graph).max_weight;
  // The first step from equal scores needs no product.
  std::vector<double> vector = large_vector<double>(graph.vertex_count());
  team.for_each(graph.vertex_count(), [&](Vertex vertex) {
    vector[vertex] = total_weight(edges, edges.weighted(), vertex) * scale;
  });
  const auto times = [&](const double* from, double* to) {
    multiply(edges, edges.weighted(), from, to, team);
    if (scale != 1) team.for_each(vector.size(), [&](std::size_t at) { to[at] *= scale; });
    rounds.count(edges.arc_count());
  };
  if (!leading_vector(vector, {tolerance, true}, rounds, times, plain_rounds))
    PackedSearch<>(graph, edges.weighted(), scale, rounds, true).improve(vector, {tolerance, true});
  // The sign is lost when the search leaps from one part of the graph to a better one.
  team.for_each(vector.size(), [&](std::size_t at) { vector[at] = std::abs(vector[at]); });
  return vector;
}

/// How many components have a Rayleigh quotient of `least` or more. Each one's is below its own
/// eigenvalue, and the search has brought it near that wherever it is the largest.
HUNCH_LAZY std::size_t components_reaching(const Graph& graph, std::span<const double> vector,
                                           std::span<const double> image, double least,
                                           Rounds& rounds) {
  const std::vector<Vertex> labels = class_labels(graph, rounds);
  Buffer<double> excess = zeroed<double>(labels.size());
  for (std::size_t at = 0; at < labels.size(); ++at)
    excess[labels[at]] += vector[at] * (image[at] - (least * vector[at]));
  return static_cast<std::size_t>(
      std::ranges::count_if(excess, [](double sum) { return sum > 0; }));
}

}  // namespace hunch::detail
