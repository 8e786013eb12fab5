// Whole distances in 32 bits, which halves the cache that a search needs.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/search/distances.hpp"

namespace hunch::detail {

/// Each vertex starts at `beyond`, so no longer path is ever taken, and no sum wraps.
struct NarrowDistances {
  using Value = std::uint32_t;
  static constexpr bool ignores_ends = true;
  static constexpr bool whole_weights = true;

  Value beyond;

  Value initial(Vertex /*vertex*/) const { return beyond; }
  bool active(Vertex /*vertex*/, Value distance) const { return distance < beyond; }
  static Value gather(Value distance, const Edge& edge) {
    return distance + static_cast<Value>(static_cast<std::int32_t>(edge.weight));
  }
  Value identity() const { return beyond; }
  static Value combine(Value left, Value right) { return std::min(left, right); }
  static Value apply(Vertex /*vertex*/, Value distance, Value offer) {
    return std::min(distance, offer);
  }
  static Value priority(Vertex /*vertex*/, Value distance) { return distance; }
};

struct StretchedDistances : NarrowDistances {
  /// The stretch beyond 1, in 1/65536.
  std::uint64_t slack;

  /// Stopping short of `beyond` lets a vertex that is unreached take any offer.
  Value hedged_offer(Value distance, const Edge& edge) const {
    const std::uint64_t offer = gather(distance, edge) + ((gather(0, edge) * slack) >> 16);
    return static_cast<Value>(std::min<std::uint64_t>(offer, beyond - 1));
  }
};

/// Fills `distances`. Nothing, if they do not fit 32 bits.
HUNCH_LAZY std::optional<Settled> search_narrow(const Graph& graph, const DistanceProgram& wide,
                                                std::vector<double>& distances, Rounds& rounds) {
  const double heaviest = survey_of(graph).max_weight;
  const double most = std::numeric_limits<std::uint32_t>::max() - heaviest;
  const auto beyond = static_cast<std::uint32_t>(std::clamp(most, 0.0, wide.cutoff + 1));
  const auto fits = [&](double start) { return start < beyond && start == std::trunc(start); };
  const Starts& starts = wide.starts;
  if (!has_whole_weights(graph) || heaviest > 0x1p24 || starts.vertices.empty() ||
      graph.vertex_count() == 0 ||
      !std::all_of(starts.distances.begin(), starts.distances.end(), fits))
    return std::nullopt;

  const Team& team = team_of(rounds);
  Buffer<std::uint32_t> found = team.filled(graph.vertex_count(), beyond);
  for (std::size_t at = 0; at < starts.vertices.size(); ++at)
    found[starts.vertices[at]] = static_cast<std::uint32_t>(starts.distances[at]);
  const auto run = [&]<Searches P>(P program) {
    const Gatherer<P> gatherer(
        program, graph, {.family = Family::monotone, .weights = true, .join = Join::sum}, rounds);
    SearchScale scale = scale_of(gatherer, 0);
    // Vertices beyond a horizon pull, and those beyond a cutoff should not be touched.
    if (wide.cutoff < infinity) scale.reach = 0;
    return search_from<P>(gatherer, found, starts.vertices, scale, rounds);
  };
  const auto slack = static_cast<std::uint64_t>((wide.stretch.factor - 1) * 65536);
  const bool done =
      slack > 0 ? run(StretchedDistances{{beyond}, slack}) : run(NarrowDistances{beyond});

  distances = large_vector<double>(graph.vertex_count());
  const auto last_safe = static_cast<std::uint32_t>(most - heaviest - 1);
  const Vertex at_risk = team.sum(
      graph.vertex_count(), [=, wider = distances.data(), narrow = found.data()](Vertex vertex) {
        wider[vertex] = narrow[vertex] == beyond ? infinity : narrow[vertex];
        return static_cast<Vertex>(narrow[vertex] != beyond && narrow[vertex] > last_safe);
      });
  if (at_risk == 0 || !done) return Settled{done ? wide.final_guarantee() : Guarantee{}, done};
  distances.clear();
  return std::nullopt;
}

}  // namespace hunch::detail
