// The modularity of a partition.
#pragma once

#include <numeric>
#include <span>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/rounds.hpp"

namespace hunch::detail {

/// Newman's, or Leicht and Newman's for a directed graph. An undirected loop has two ends. The
/// share that chance would put inside communities counts `resolution` times.
HUNCH_LAZY double modularity_of(const Graph& graph, bool weighted, double resolution,
                                std::span<const Vertex> labels, Rounds& rounds) {
  weighted = weighted && graph.weighted();
  const bool has_double_ends = !graph.directed() && graph.loop_count() > 0;
  const Team& team = team_of(rounds);
  Buffer<double> strengths(labels.size());
  // Fills in each label's weight on one side, and returns that of the edges inside groups.
  const auto weigh = [&](const Adjacency& side, Buffer<double>& groups) {
    const auto weigh_row = [&](Vertex vertex) {
      double all = 0;
      double agreeing = 0;
      side.for_each_edge(vertex, [&](Vertex other, double weight) {
        const double counted = weight * (other == vertex && has_double_ends ? 2 : 1);
        all += counted;
        agreeing += counted * static_cast<double>(labels[other] == labels[vertex]);
      });
      strengths[vertex] = all;
      return agreeing;
    };
    const auto count_row = [&](Vertex vertex) {
      const std::span<const Vertex> ends = side.neighbors(vertex);
      const auto loops = has_double_ends ? std::ranges::count(ends, vertex) : 0;
      auto agreeing = loops;
      for (const Vertex other : ends) agreeing += labels[other] == labels[vertex] ? 1 : 0;
      strengths[vertex] = static_cast<double>(std::ssize(ends) + loops);
      return static_cast<double>(agreeing);
    };
    const double inside = weighted ? team.sum(graph.vertex_count(), weigh_row, sweep_grain(side))
                                   : team.sum(graph.vertex_count(), count_row, sweep_grain(side));
    rounds.count(side.arc_count());
    groups = zeroed<double>(labels.size());
    for (std::size_t vertex = 0; vertex < labels.size(); ++vertex)
      groups[labels[vertex]] += strengths[vertex];
    return inside;
  };
  Buffer<double> out;
  Buffer<double> in;
  const double inside = weigh(graph.out(), out);
  if (graph.directed()) weigh(in_edges(rounds, graph), in);
  const double total = std::accumulate(out.begin(), out.end(), 0.0);
  const double expected =
      std::inner_product(out.begin(), out.end(), (graph.directed() ? in : out).begin(), 0.0);
  return total == 0 ? 0 : (inside - (resolution * expected / total)) / total;
}

}  // namespace hunch::detail
