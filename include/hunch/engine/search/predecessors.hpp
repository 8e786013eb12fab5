// The paths behind a vector of distances.
#pragma once

#include <functional>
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

/// Of the in-neighbours that are strictly nearer and account for the distance, the one with the
/// shortest path, and of equals the one with the least id(vertex). no_vertex if there is none.
template <std::invocable<Vertex> IdOf = std::identity>
Vertex nearer_neighbor(const Adjacency& in, const std::vector<double>& distances, Vertex vertex,
                       const IdOf& id = {}) {
  Vertex found = no_vertex;
  double best = infinity;
  in.for_each_edge(vertex, [&, own = distances[vertex]](Vertex from, double weight) {
    const double length = distances[from] + weight;
    if (distances[from] >= own || length > best || !supports(distances[from], weight, own)) return;
    if (found == no_vertex || length < best || id(from) < id(found)) found = from;
    best = length;
  });
  return found;
}

/// A vertex with no nearer neighbour is reached over edges of no length. Those are followed level
/// by level, which keeps the predecessors free of cycles, and a vertex takes the least id in the
/// level before its own: a rule that no order of work can change. This calls offer(from, to) for
/// each such edge out of `level`, and returns the edges visited.
template <std::invocable<Vertex, Vertex> Offer>
EdgeIndex follow_ties(const Adjacency& out, const std::vector<double>& distances,
                      const std::vector<Vertex>& level, const Offer& offer) {
  EdgeIndex edges = 0;
  for (const Vertex from : level) {
    out.for_each_edge(from, [&](Vertex to, double weight) {
      if (distances[to] == distances[from] && supports(distances[from], weight, distances[to]))
        offer(from, to);
    });
    edges += out.degree(from);
  }
  return edges;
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

  std::vector<Vertex> level;
  std::vector<bool> is_open(graph.vertex_count());
  for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex) {
    is_open[vertex] = is_orphan(vertex);
    if (distances[vertex] < infinity && !is_open[vertex]) level.push_back(vertex);
  }
  while (!level.empty()) {
    std::vector<Vertex> next;
    rounds.count(follow_ties(graph.out(), distances, level, [&](Vertex from, Vertex to) {
      if (!is_open[to]) return;
      if (before[to] == no_vertex) next.push_back(to);
      before[to] = std::min(before[to], from);
    }));
    for (const Vertex vertex : next) is_open[vertex] = false;
    orphans -= static_cast<Vertex>(next.size());
    level = std::move(next);
  }
  return orphans == 0 ? std::optional(std::move(before)) : std::nullopt;
}

/// Predecessors that lead back to a start from every reached vertex. Distances that are not those
/// of real paths have none, so they are replaced by the true ones, whatever the limits.
HUNCH_LAZY HUNCH_COLD std::vector<Vertex> find_predecessors(const Graph& graph,
                                                            std::vector<double>& distances,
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
