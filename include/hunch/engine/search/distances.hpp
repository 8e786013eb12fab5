// What the kernels that add up weights share: the vertex program, the stretch rule and its proof.
//
// With an error E, an edge is relaxed only if d(u) + (1 + E) w < d(v). At the end no edge is, so
// along a shortest path d is at most 1 + E times the truth; and d is always a real path's length.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/checks.hpp"
#include "hunch/engine/run/solve.hpp"

namespace hunch::detail {

/// The error that a search may use. Which edges it skips depends on the order, so a deterministic
/// one skips none, and nor do sweeps.
inline double search_error(const Rounds& rounds) {
  const bool exact =
      rounds.deterministic() || is_plain(rounds) || plan_of(rounds).order == Order::in_place;
  return exact ? 0 : rounds.error(0);
}

struct Stretch {
  double allowed = 0;
  double factor = 1;

  /// The margin covers the rounding along the longest path.
  explicit Stretch(double error) {
    if (error < 1e-4) return;
    allowed = error;
    factor = 1 + (std::min(allowed, 1e6) * (1 - 1e-6)) - 2e-6;
  }
  Guarantee guarantee() const {
    return allowed == 0 ? Guarantee::exact("stretch") : Guarantee::certified("stretch", allowed);
  }
};

/// Where a search starts: rising vertices, each with the distance already behind it.
struct Starts {
  std::vector<Vertex> vertices;
  std::vector<double> distances;

  HUNCH_LAZY explicit Starts(std::vector<Link> links) {
    std::sort(links.begin(), links.end(), [](Link left, Link right) {
      return std::pair(left.vertex, left.weight) < std::pair(right.vertex, right.weight);
    });
    for (const Link link : links) {
      if (!vertices.empty() && vertices.back() == link.vertex) continue;
      vertices.push_back(link.vertex);
      distances.push_back(link.weight);
    }
  }

  double distance_of(Vertex vertex) const {
    const auto found = std::lower_bound(vertices.begin(), vertices.end(), vertex);
    if (found == vertices.end() || *found != vertex) return infinity;
    return distances[static_cast<std::size_t>(found - vertices.begin())];
  }
};

struct DistanceProgram {
  using Value = double;
  static constexpr bool ignores_ends = true;

  Starts starts;
  Stretch stretch;
  /// What is further stays unreached.
  double cutoff = infinity;

  double initial(Vertex vertex) const { return starts.distance_of(vertex); }
  std::span<const Vertex> start_vertices() const { return starts.vertices; }
  static bool active(Vertex /*vertex*/, double distance) { return distance < infinity; }
  double gather(double distance, const Edge& edge) const { return within(distance + edge.weight); }
  double hedged_offer(double distance, const Edge& edge) const {
    return distance + (stretch.factor * edge.weight);
  }
  static double identity() { return infinity; }
  static double combine(double left, double right) { return std::min(left, right); }
  static double apply(Vertex /*vertex*/, double distance, double offer) {
    return std::min(distance, offer);
  }
  /// How near the edge comes to giving the best path.
  static double influence(double distance, double offer, double best) {
    if (offer == infinity) return distance == infinity && best == infinity ? 1 : 0;
    return offer <= best ? 1 : std::pow(best / offer, 16);
  }
  static double priority(Vertex /*vertex*/, double distance) { return distance; }
  Guarantee final_guarantee() const { return stretch.guarantee(); }

 private:
  double within(double distance) const { return distance <= cutoff ? distance : infinity; }
};

/// The least stretch for which no edge would be relaxed, if the distances are those of real paths.
/// Under a cutoff, a distance that is too long may hide a vertex, so only exact ones prove
/// anything.
HUNCH_LAZY Guarantee certify_distances(const Graph& graph, const std::vector<double>& distances,
                                       Rounds& rounds, double cutoff = infinity) {
  rounds.count(graph.out().arc_count());
  const auto excess_at = [&](Vertex vertex) {
    Largest excess;
    const double from = distances[vertex];
    graph.out().for_each_edge(vertex, [&](Vertex target, double weight) {
      if (from + weight < distances[target] && from + weight <= cutoff)
        excess += Largest{(((distances[target] - from) / weight) * (1 + 2e-6)) - 1};
    });
    return excess;
  };
  const double worst = team_of(rounds).sum(graph.vertex_count(), excess_at, 1024).value;
  if (worst == 0) return Guarantee::exact("stretch");
  return worst < infinity && cutoff == infinity ? Guarantee::certified("stretch", worst)
                                                : Guarantee{};
}

}  // namespace hunch::detail
