// The paths behind a vector of distances.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/search/distances.hpp"

namespace hunch::detail {

/// A reduction adds real weights in another order, which may round otherwise.
inline bool supports(double from, double weight, double to) {
  return from + weight <= to * (1 + 1e-12);
}

/// The best in-neighbour that is strictly nearer and accounts for the distance, or no_vertex.
HUNCH_LAZY Vertex nearer_neighbor(const Adjacency& in, const std::vector<double>& distances,
                                  Vertex vertex) {
  Vertex found = no_vertex;
  double best = infinity;
  in.for_each_edge(vertex, [&, own = distances[vertex]](Vertex from, double weight) {
    if (distances[from] >= own || distances[from] + weight >= best ||
        !supports(distances[from], weight, own))
      return;
    best = distances[from] + weight;
    found = from;
  });
  return found;
}

/// For each reached vertex but the starts, which are at distance 0, a neighbour on a path no longer
/// than its distance. Nothing if some vertex has none.
HUNCH_LAZY std::optional<std::vector<Vertex>> predecessors_of(const Graph& graph,
                                                              const std::vector<double>& distances,
                                                              const Starts& starts,
                                                              Rounds& rounds) {
  const Adjacency& in = in_edges(rounds, graph);
  std::vector<Vertex> before = large_vector(graph.vertex_count(), no_vertex);
  const auto is_orphan = [&](Vertex vertex) {
    return before[vertex] == no_vertex && distances[vertex] < infinity &&
           (distances[vertex] > 0 || starts.distance_of(vertex) == infinity);
  };
  const auto adopt = [&](Vertex vertex) {
    if (!is_orphan(vertex)) return Vertex{0};
    before[vertex] = nearer_neighbor(in, distances, vertex);
    return static_cast<Vertex>(before[vertex] == no_vertex);
  };
  Vertex orphans = team_of(rounds).sum(graph.vertex_count(), adopt, 1024);
  rounds.count(in.arc_count());
  if (orphans == 0) return before;

  // Over edges of no length, only the order of discovery keeps the predecessors free of cycles.
  std::vector<Vertex> open;
  for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex) {
    if (distances[vertex] < infinity && !is_orphan(vertex)) open.push_back(vertex);
  }
  while (!open.empty()) {
    const Vertex from = open.back();
    open.pop_back();
    graph.out().for_each_edge(from, [&](Vertex to, double weight) {
      if (distances[to] != distances[from] || !is_orphan(to) ||
          !supports(distances[from], weight, distances[to]))
        return;
      before[to] = from;
      open.push_back(to);
      --orphans;
    });
  }
  rounds.count(in.arc_count());
  return orphans == 0 ? std::optional(std::move(before)) : std::nullopt;
}

/// Predecessors that lead back to a start from every reached vertex. Distances that are not those
/// of real paths have none, so they are replaced by the true ones, whatever the limits.
HUNCH_LAZY std::vector<Vertex> find_predecessors(const Graph& graph, std::vector<double>& distances,
                                                 const Starts& starts, Rounds& rounds,
                                                 double cutoff = infinity) {
  if (auto found = predecessors_of(graph, distances, starts, rounds)) return std::move(*found);
  rounds.note(
      "the method's distances had no paths behind them, so those were found by an exact search");
  const Plan unlimited{.threads = plan_of(rounds).threads};
  Ledger ledger;
  Rounds own(unlimited, ledger);
  Gatherer<DistanceProgram> gatherer({starts, Stretch(0), cutoff}, graph,
                                     {.family = Family::monotone, .weights = true}, own);
  distances.clear();
  gatherer.initialise(distances, team_of(own));
  search_in_order(gatherer, distances, true, own);
  rounds.count(ledger.stats.edges_visited);
  return predecessors_of(graph, distances, starts, rounds).value();
}

}  // namespace hunch::detail
