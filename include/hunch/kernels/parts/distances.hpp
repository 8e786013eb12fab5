// What shortest paths and A* share: the vertex program, the stretch rule and the predecessors.
//
// With an error E, an edge is relaxed only if d(u) + (1 + E) w < d(v). At the end no edge is, so
// along a shortest path d is at most 1 + E times the truth; and d is always a real path's length.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "hunch/engine/checks.hpp"
#include "hunch/engine/solve.hpp"
#include "hunch/kernels/parts/delta_stepping.hpp"
#include "hunch/kernels/parts/edge_sample.hpp"

namespace hunch::detail {

/// No sum of up to 2^32 such weights overflows.
inline void require_path_weights(const Graph& graph) { require_weights(graph, 0, 1e290); }

/// The stretch that a run may use. Which edges are skipped depends on the order, so a deterministic
/// run skips none; and the margin covers the rounding along the longest path.
struct Stretch {
  double allowed = 0;
  double factor = 1;

  explicit Stretch(const Rounds& rounds) {
    if (rounds.deterministic() || rounds.error(0) < 1e-4) return;
    allowed = rounds.error(0);
    factor = 1 + (std::min(allowed, 1e6) * (1 - 1e-6)) - 2e-6;
  }
  Guarantee guarantee() const {
    return allowed == 0 ? Guarantee::exact("stretch") : Guarantee::certified("stretch", allowed);
  }
};

/// A search may have several starts, each with the distance already behind it.
struct DistanceProgram {
  using Value = double;

  std::vector<Link> starts;
  Stretch stretch;
  double typical_step = 1;

  double initial(Vertex vertex) const {
    for (const Link start : starts) {
      if (start.vertex == vertex) return start.weight;
    }
    return infinity;
  }
  static bool active(Vertex /*vertex*/, double distance) { return distance < infinity; }
  static double gather(double distance, const Edge& edge) { return distance + edge.weight; }
  static double identity() { return infinity; }
  static double combine(double left, double right) { return std::min(left, right); }
  static double apply(Vertex /*vertex*/, double distance, double offer) {
    return std::min(distance, offer);
  }
  bool tolerates(double distance, double from, const Edge& edge) const {
    return from + (stretch.factor * edge.weight) >= distance;
  }
  /// How near the edge comes to giving the best path.
  static double influence(double distance, double offer, double best) {
    if (offer == infinity) return distance == infinity && best == infinity ? 1 : 0;
    return offer <= best ? 1 : std::pow(best / offer, 16);
  }
  static double priority(Vertex /*vertex*/, double distance) { return distance; }
  double step() const { return typical_step; }
  Guarantee guarantee() const { return stretch.guarantee(); }
};

struct DistanceRule {
  using Key = double;
  double factor;
  double inverse_step;

  static double extend(double key, double weight) { return key + weight; }
  double bar(double key, double weight) const { return key + (factor * weight); }
  std::uint64_t bucket(Vertex /*vertex*/, double key) const {
    return bucket_of(key * inverse_step);
  }
  static bool expands(Vertex /*vertex*/, double /*key*/) { return true; }
};

inline double bucket_step(const Rounds& rounds, double otherwise) {
  return std::clamp(plan_of(rounds).bucket_step > 0 ? plan_of(rounds).bucket_step : otherwise,
                    1e-300, 1e300);
}

/// The least stretch for which no edge would be relaxed, if the distances are those of real paths.
inline Guarantee certify_distances(const Graph& graph, const std::vector<double>& distances,
                                   Rounds& rounds) {
  rounds.count(graph.out().arc_count());
  const double worst =
      team_of(rounds)
          .sum(
              graph.vertex_count(),
              [&](Vertex vertex) {
                Largest excess;
                const double from = distances[vertex];
                graph.out().for_each_edge(vertex, [&](Vertex target, double weight) {
                  if (from + weight < distances[target])
                    excess += Largest{(((distances[target] - from) / weight) * (1 + 2e-6)) - 1};
                });
                return excess;
              },
              1024)
          .value;
  if (worst == 0) return Guarantee::exact("stretch");
  return worst < infinity ? Guarantee::certified("stretch", worst) : Guarantee{};
}

/// For each reached vertex but the source, a neighbour on a path no longer than its distance.
inline std::vector<Vertex> find_predecessors(const Graph& graph,
                                             const std::vector<double>& distances, Vertex source,
                                             Rounds& rounds) {
  const Adjacency& in = in_edges(rounds, graph);
  std::vector<Vertex> before = large_vector(graph.vertex_count(), no_vertex);
  // A reduction adds real weights in another order, which may round otherwise.
  const auto supports = [&](Vertex from, double weight, Vertex to) {
    return distances[from] + weight <= distances[to] * (1 + 1e-13);
  };
  const Vertex orphans = team_of(rounds).sum(
      graph.vertex_count(),
      [&](Vertex vertex) {
        if (vertex == source || distances[vertex] == infinity) return Vertex{0};
        double best = infinity;
        in.for_each_edge(vertex, [&](Vertex from, double weight) {
          if (distances[from] >= distances[vertex] || distances[from] + weight >= best ||
              !supports(from, weight, vertex))
            return;
          best = distances[from] + weight;
          before[vertex] = from;
        });
        return static_cast<Vertex>(before[vertex] == no_vertex);
      },
      1024);
  rounds.count(in.arc_count());
  if (orphans == 0) return before;

  // Over edges of no length, only the order of discovery keeps the predecessors free of cycles.
  std::vector<Vertex> open{source};
  for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex) {
    if (before[vertex] != no_vertex) open.push_back(vertex);
  }
  while (!open.empty()) {
    const Vertex from = open.back();
    open.pop_back();
    graph.out().for_each_edge(from, [&](Vertex to, double weight) {
      if (to == source || before[to] != no_vertex || distances[to] != distances[from] ||
          !supports(from, weight, to))
        return;
      before[to] = from;
      open.push_back(to);
    });
  }
  rounds.count(in.arc_count());
  return before;
}

}  // namespace hunch::detail
