// PageRank's equation on one graph, and the certificate that holds for any vector.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/linear/settle.hpp"
#include "hunch/engine/result.hpp"

namespace hunch::detail {

struct RankModel {
  Graph graph;
  double damping = 0.85;
  bool weighted = false;
  std::optional<Vertex> source{};
  /// Weights in any scale, and the factor that makes them sum to 1.
  std::span<const double> teleport{};
  double teleport_scale = 0;
  /// Where the graph is one process's part of a larger one.
  const Peers* peers = nullptr;

  Vertex count() const { return peers == nullptr ? graph.vertex_count() : peers->own_count; }
  bool uniform() const { return !source && teleport.empty(); }
  double teleport_to(Vertex vertex) const {
    if (source) return vertex == *source ? 1 : 0;
    return teleport.empty() ? teleport_scale : teleport[vertex] * teleport_scale;
  }
  double out_weight(Vertex vertex) const {
    return total_weight(out_weights(graph, weighted), weighted, vertex);
  }

  /// Two distributions are never further apart.
  static constexpr double ceiling = 2 + sweep_roundoff<float>;

  /// The bound for a vector that sums to `total`, and whose step changes it by at most `change`.
  double bound(double change, double total) const {
    const double proved = l1_bound<double>(change / total, 1, damping);
    return proved < 2 ? proved : ceiling;
  }
};

HUNCH_COLD inline void check_damping(double damping) {
  require_range(damping >= 0 && damping < 1, "the damping", damping, "0 or more, and below 1");
}

HUNCH_COLD inline void check_rank_error(double damping, double error) {
  if (!(damping >= 0 && damping < 1)) return;  // check_damping() names that
  const double floor = rounding_floor<double>(damping);
  if (error >= floor) return;
  throw UsageError("an error of " + number_text(error) +
                   " is below the rounding floor of double precision; at damping " +
                   number_text(damping) + ", ask for " + rounded_text(floor * 1.1, 2) + " or more");
}

/// Makes `values` a distribution; the teleport vector if they are no use.
HUNCH_LAZY HUNCH_APART void normalise_ranks(const RankModel& model, std::vector<double>& values,
                                            const Team& team) {
  const auto usable = [&](Vertex vertex) { return values[vertex] > 0 ? values[vertex] : 0; };
  const double total = over_all(model.peers, careful_sum(model.count(), team, usable));
  const bool valid = total > 0 && is_finite(total);
  team.for_each(model.count(), [&](Vertex vertex) {
    values[vertex] = valid ? usable(vertex) / total : model.teleport_to(vertex);
  });
}

/// One textbook round from `values`, which sum to 1, into `next`. Returns its L1 change.
HUNCH_LAZY HUNCH_APART double step_ranks(const RankModel& model, const std::vector<double>& values,
                                         double* next, Rounds& rounds) {
  const Team& team = team_of(rounds);
  const Peers* const peers = model.peers;
  const Adjacency& in = peers == nullptr ? in_edges(rounds, model.graph) : peers->own_in;
  Buffer<double> shares(model.count());
  const double dangling = careful_sum(model.count(), team, [&](Vertex vertex) {
    const double weight = model.out_weight(vertex);
    shares[vertex] = weight > 0 ? values[vertex] / weight : 0;
    return weight > 0 ? 0 : values[vertex];
  });
  peers == nullptr ? multiply(in, model.weighted, shares.data(), next, team)
                   : peers->multiply(in, model.weighted, shares.data(), next);
  rounds.count(in.arc_count());
  const double base = 1 - model.damping + (model.damping * over_all(peers, dangling));
  return over_all(peers, careful_sum(model.count(), team, [&](Vertex vertex) {
                    next[vertex] =
                        (base * model.teleport_to(vertex)) + (model.damping * next[vertex]);
                    return std::abs(next[vertex] - values[vertex]);
                  }));
}

/// For any x that sums to 1: the error is at most |step(x) - x| / (1 - damping).
HUNCH_LAZY Guarantee certify_ranks(const RankModel& model, std::vector<double>& values,
                                   Rounds& rounds) {
  normalise_ranks(model, values, team_of(rounds));
  Buffer<double> next(model.count());
  return Guarantee::certified("l1", model.bound(step_ranks(model, values, next.data(), rounds), 1));
}

/// On the engine's linear sweeps. Dangling rank follows the teleport vector, so it changes only the
/// scale of the answer.
HUNCH_LAZY Solution<Values<double>> sweep_ranks(const RankModel& model, std::vector<double> values,
                                                Rounds& rounds) {
  if (over_all(model.peers, values.empty() ? 0.0 : 1.0) > 0)
    normalise_ranks(model, values, team_of(rounds));
  const auto teleported = [&](Vertex first, Vertex size, Tile<double>& fixed) {
    if (model.uniform()) return fixed.fill((1 - model.damping) * model.teleport_scale);
    for (Vertex at = 0; at < size; ++at)
      fixed[at] = (1 - model.damping) * model.teleport_to(first + at);
  };
  const auto followed = [&](Vertex /*first*/, Vertex /*size*/, Tile<double>& gain,
                            Tile<double>& /*spread*/) { gain.fill(model.damping); };
  const FixedTerms fixed(model.count(), teleported, team_of(rounds), model.peers);
  const LinearOutcome outcome = settle_linear(
      {model.graph, model.weighted, fixed, followed, model.damping, 1.0, RankModel::ceiling},
      values, rounds);
  if (outcome.bound < infinity)
    return {{std::move(values)},
            Guarantee::certified("l1", outcome.bound),
            outcome.end == LinearOutcome::End::met};
  values.resize(model.count());
  normalise_ranks(model, values, team_of(rounds));
  return {{std::move(values)}, {}, false};
}

}  // namespace hunch::detail
