// A graph's strongly connected components, here called classes, over its edges of positive weight.
// The eigenvalues of a graph are those of its classes.
#pragma once

#include <algorithm>
#include <functional>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/merging/grouping.hpp"
#include "hunch/graph/transpose.hpp"
#include "hunch/kernels/scc.hpp"

namespace hunch::detail {

/// The rows of `members`, with each neighbour renamed by name_of(neighbor). An arc goes if that is
/// no_vertex, or its weight is 0.
template <std::invocable<Vertex> NameOf>
HUNCH_APART Adjacency rows_among(const Adjacency& edges, std::span<const Vertex> members,
                                 const NameOf& name_of, const Team& team) {
  constexpr std::size_t grain = 1024;
  const bool weighted = edges.weighted();
  std::vector<EdgeIndex> room(Team::range_count(members.size(), grain) + 1);
  for (std::size_t at = 0; at < members.size(); ++at)
    room[(at / grain) + 1] += edges.degree(members[at]);
  std::partial_sum(room.begin(), room.end(), room.begin());
  Buffer<EdgeIndex> offsets(members.size() + 1);
  Buffer<Vertex> targets(room.back());
  Buffer<double> weights(weighted ? room.back() : 0);
  // Each range writes where its arcs would be if all stayed; the gaps are then closed.
  team.for_ranges(members.size(), grain, [&](std::size_t first, std::size_t last, std::size_t) {
    EdgeIndex next = room[first / grain];
    for (std::size_t at = first; at < last; offsets[++at] = next) {
      edges.for_each_edge(members[at], [&](Vertex other, double weight) {
        const Vertex name = targets[next] = name_of(other);
        if (weighted) weights[next] = weight;
        next += static_cast<EdgeIndex>(name != no_vertex) & static_cast<EdgeIndex>(weight > 0);
      });
    }
  });
  offsets[0] = 0;
  for (std::size_t first = 0; first < members.size(); first += grain) {
    const std::size_t last = std::min(members.size(), first + grain);
    const EdgeIndex from = room[first / grain];
    const EdgeIndex to = offsets[first];
    if (from == to) continue;
    std::copy(targets.data() + from, targets.data() + offsets[last], targets.data() + to);
    if (weighted) std::copy(weights.data() + from, weights.data() + offsets[last], &weights[to]);
    for (std::size_t at = first; at < last; ++at) offsets[at + 1] -= from - to;
  }
  targets.shrink(offsets[members.size()]);
  weights.shrink(weighted ? targets.size() : 0);
  AdjacencyArrays arrays{.offsets = SharedArray(std::move(offsets)),
                         .targets = SharedArray(std::move(targets))};
  if (weighted) arrays.weights = SharedArray(std::move(weights));
  return Adjacency(std::move(arrays));
}

/// Each vertex's class, by its smallest member. It takes none of the run's rounds.
HUNCH_LAZY HUNCH_COLD std::vector<Vertex> class_labels(Graph graph, Rounds& rounds) {
  const Team& team = team_of(rounds);
  if (survey_of(graph).min_weight == 0) {
    graph = Graph(
        {.directed = graph.directed(),
         .out = rows_among(graph.out(), each_alone(graph.vertex_count()), std::identity{}, team),
         .transpose = transpose},
        team);
  }
  const Plan plan{.threads = static_cast<int>(team.size())};
  Ledger ledger;
  Rounds own(plan, ledger);
  std::vector<Vertex> labels = StrongComponents::solve(graph, own, {}).answer.values;
  rounds.count(ledger.stats.edges_visited);
  return labels;
}

}  // namespace hunch::detail
