// PageRank's equation on one graph, and the certificate that holds for any vector.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include "hunch/engine/linear/sums.hpp"
#include "hunch/engine/result.hpp"

namespace hunch::detail {

/// The share of its total by which rounding can hide a step's change: the sums over neighbours and
/// vertices, the teleport vector's own total, and a few operations for each vertex, with room to
/// spare.
template <std::floating_point Real>
inline constexpr double rank_roundoff = (36 * unit_roundoff<Real>)+(1024 * unit_roundoff<double>);

/// No bound below this can be proved in `Real`.
template <std::floating_point Real>
double rounding_floor(double damping) {
  return 2 * rank_roundoff<Real> / (1 - damping);
}

struct RankModel {
  Graph graph;
  double damping = 0.85;
  bool weighted = false;
  std::optional<Vertex> source{};
  /// Weights in any scale, and the factor that makes them sum to 1.
  std::span<const double> teleport{};
  double teleport_scale = 0;

  Vertex count() const { return graph.vertex_count(); }
  bool uniform() const { return !source && teleport.empty(); }
  double teleport_to(Vertex vertex) const {
    if (source) return vertex == *source ? 1 : 0;
    return teleport.empty() ? teleport_scale : teleport[vertex] * teleport_scale;
  }
  double out_weight(Vertex vertex) const { return total_weight(graph.out(), weighted, vertex); }

  /// The weight of the vertex's loops.
  double loop_weight(Vertex vertex) const {
    const auto ends = graph.out().neighbors(vertex);
    if (!survey_of(graph).sorted) return 0;  // then loops count as any other edge
    const auto found = std::lower_bound(ends.begin(), ends.end(), vertex);
    if (found == ends.end() || *found != vertex) return 0;
    return weighted ? graph.out().weight(graph.out().offset(vertex) +
                                         static_cast<EdgeIndex>(found - ends.begin()))
                    : 1;
  }

  /// The bound for a vector that sums to `total`, and whose step changes it by at most `change`.
  /// Two distributions are never more than 2 apart.
  template <std::floating_point Real>
  double bound(double change, double total) const {
    constexpr double summing_slack = 1 + 1e-4;
    const double proved = ((summing_slack * change / total) + rank_roundoff<Real>) / (1 - damping);
    return proved < 2 ? proved : 2 + rank_roundoff<Real>;
  }
};

/// Makes `values` a distribution; the teleport vector if they are no use.
inline void normalise_ranks(const RankModel& model, std::vector<double>& values, const Team& team) {
  const auto usable = [&](Vertex vertex) { return values[vertex] > 0 ? values[vertex] : 0; };
  const double total = careful_sum(model.count(), team, usable);
  const bool valid = total > 0 && std::isfinite(total);
  team.for_each(model.count(), [&](Vertex vertex) {
    values[vertex] = valid ? usable(vertex) / total : model.teleport_to(vertex);
  });
}

/// For any x that sums to 1: the error is at most |step(x) - x| / (1 - damping).
inline Guarantee certify_ranks(const RankModel& model, std::vector<double>& values,
                               Rounds& rounds) {
  const Team& team = team_of(rounds);
  const Adjacency& in = in_edges(rounds, model.graph);
  normalise_ranks(model, values, team);
  Buffer<double> shares(model.count());
  const double dangling = careful_sum(model.count(), team, [&](Vertex vertex) {
    const double weight = model.out_weight(vertex);
    shares[vertex] = weight > 0 ? values[vertex] / weight : 0;
    return weight > 0 ? 0 : values[vertex];
  });
  Buffer<double> inflow(model.count());
  multiply(in, model.weighted, shares.data(), inflow.data(), team);
  rounds.count(in.arc_count());
  const double base = 1 - model.damping + (model.damping * dangling);
  const double change = careful_sum(model.count(), team, [&](Vertex vertex) {
    return std::abs((base * model.teleport_to(vertex)) + (model.damping * inflow[vertex]) -
                    values[vertex]);
  });
  return Guarantee::certified("l1", model.bound<double>(change, 1));
}

}  // namespace hunch::detail
