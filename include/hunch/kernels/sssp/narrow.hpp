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

/// Fills `distances`, exactly, as a stretch would save no time. Nothing, if they do not fit 32
/// bits.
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
  const Gatherer<NarrowDistances> gatherer(
      {beyond}, graph, {.family = Family::monotone, .weights = true, .join = Join::sum}, rounds);
  SearchScale scale = scale_of(gatherer, 0);
  // Vertices beyond a horizon pull, and those beyond a cutoff should not be touched.
  if (wide.cutoff < infinity) scale.reach = 0;
  const bool done = search_from<NarrowDistances>(gatherer, found, starts.vertices, scale, rounds);

  distances = large_vector<double>(graph.vertex_count());
  const auto last_safe = static_cast<std::uint32_t>(most - heaviest - 1);
  const Vertex at_risk = team.sum(
      graph.vertex_count(), [=, wider = distances.data(), narrow = found.data()](Vertex vertex) {
        wider[vertex] = narrow[vertex] == beyond ? infinity : narrow[vertex];
        return static_cast<Vertex>(narrow[vertex] != beyond && narrow[vertex] > last_safe);
      });
  if (at_risk == 0 || !done) return Settled{done ? Stretch(0).guarantee() : Guarantee{}, done};
  distances.clear();
  return std::nullopt;
}

}  // namespace hunch::detail
