// The equation of a linear kernel, in the form that the sweeps read:
//     x[v] = fixed[v] + gain[v] * (the sum over the edges u -> v of weight * x[u] / spread[u]).
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>

#include "hunch/core/callback.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/engine/linear/tiles.hpp"

namespace hunch::detail {

/// fill(first, size, fixed) gives the fixed terms of a tile.
using FillFixed = Callback<void, Vertex, Vertex, Tile<double>&>;
/// fill(first, size, gain, spread) gives its coefficients. `spread` comes with each vertex's
/// out-weight, and must end above 0 for a vertex that has one.
using FillCoefficients = Callback<void, Vertex, Vertex, Tile<double>&, Tile<double>&>;

struct FixedTerms {
  HUNCH_LAZY FixedTerms(Vertex count, FillFixed fill, const Team& team) : terms(count) {
    struct Found {
      Extent extent;
      double norm = 0;

      Found& operator+=(const Found& other) {
        extent += other.extent;
        norm += other.norm;
        return *this;
      }
    };
    const Found found = sum_tiles(count, team, [&](Vertex first, Vertex size) {
      Tile<double> fixed;
      fill(first, size, fixed);
      Found part{terms.set(first, size, fixed)};
      if (!terms.varies(first)) return Found{part.extent, std::abs(fixed[0]) * size};
      for (Vertex at = 0; at < size; ++at) part.norm += std::abs(fixed[at]);
      return part;
    });
    extent = found.extent;
    norm = found.norm;
  }

  TiledArray<double> terms;
  Extent extent;
  /// The L1 norm, roughly: it sets a scale, and no proof rests on its last digits.
  double norm = 0;
};

/// The weight of the vertex's loop. Where edges may repeat, loops count as any other edge.
inline double loop_weight(const Graph& graph, bool weighted, Vertex vertex) {
  const auto ends = graph.out().neighbors(vertex);
  if (!survey_of(graph).sorted) return 0;
  const auto found = std::lower_bound(ends.begin(), ends.end(), vertex);
  if (found == ends.end() || *found != vertex) return 0;
  const auto place = static_cast<EdgeIndex>(found - ends.begin());
  return weighted ? graph.out().weight(graph.out().offset(vertex) + place) : 1;
}

/// The norm in which a sweep's change is taken.
enum class Norm : std::uint8_t { l1, max };

/// By the places of `rows`, which are the graph's in-edges.
template <std::floating_point Real>
struct Coefficients {
  Coefficients(const Graph& edges, LinearRows in, Norm measured_in, FillCoefficients fill,
               Rounds& rounds)
      : graph(edges),
        rows(std::move(in)),
        weighted(rows.weighted()),
        norm(measured_in),
        gain(edges.vertex_count()),
        column(edges.vertex_count()),
        spread(rows.blank<Real>(-1, team_of(rounds))),
        returning(edges.loop_count() > 0 ? rows.blank<Real>(0, team_of(rounds)) : Buffer<Real>()) {
    const Team& team = team_of(rounds);
    found = sum_tiles(graph.vertex_count(), team, [&](Vertex first, Vertex size) {
      Extents part;
      with_vectors(rows.vectors(), [&] { part = set_tile(first, size, fill); });
      return part;
    });
    if (weighted) rounds.count(graph.out().arc_count());
    if (norm == Norm::l1 && (!found.gain.is_level() || has_negative_weights())) {
      found.column = sum_tiles(graph.vertex_count(), team,
                               [&](Vertex first, Vertex size) { return sum_columns(first, size); });
      rounds.count(graph.out().arc_count());
    }
    if (!rows.is_packed()) return;
    gain = gain.template placed<Real>(rows, found.gain, 1, team);
    column = column.template placed<Real>(rows, found.column, 1, team);
  }

  bool has_negative_weights() const { return weighted && survey_of(graph).min_weight < 0; }
  bool is_nonnegative() const { return found.gain.least >= 0 && !has_negative_weights(); }
  /// Whether products of the coefficients stay far from the ends of Real's range.
  bool is_in_range() const {
    const double limit = std::same_as<Real, float> ? 1e12 : 1e200;
    return std::max(-found.gain.least, found.gain.most) < limit && found.spread.least > 1 / limit &&
           found.spread.most < limit;
  }

  struct Extents {
    Extent gain{};
    Extent spread{};
    Extent column{};

    Extents& operator+=(const Extents& other) {
      gain += other.gain;
      spread += other.spread;
      column += other.column;
      return *this;
    }
  };

  Graph graph;
  LinearRows rows;
  bool weighted;
  Norm norm;
  TiledArray<Real> gain;
  /// How much of a change at the vertex reaches the others, in L1. It is 1 under Norm::max.
  TiledArray<Real> column;
  /// -1 marks a vertex that passes nothing on.
  Buffer<Real> spread;
  /// The gain times the weight of the vertex's loop, which a sweep solves in closed form.
  Buffer<Real> returning;
  Extents found;

 private:
  // The columns are right if all gains are level and no weight is negative.
  Extents set_tile(Vertex first, Vertex size, FillCoefficients fill) {
    Tile<double> weights;
    total_weights(graph.out(), weighted && !has_negative_weights(), first, size, weights);
    std::fill(weights.begin() + size, weights.end(), 0);
    Tile<double> gains;
    Tile<double> spreads = weights;
    fill(first, size, gains, spreads);
    Extents part{.gain = gain.set(first, size, gains)};

    // A vertex that passes nothing on borrows another's numbers, so that it leaves them level.
    const auto passing = static_cast<std::size_t>(
        std::find_if(weights.begin(), weights.end() - 1, [](double weight) { return weight > 0; }) -
        weights.begin());
    const double some_weight = weights[passing];
    const double some_spread = some_weight > 0 ? spreads[passing] : 1;
    Tile<double> columns;
    Tile<double> marked;
    // A loop for each, or compilers will not vectorise the choices.
    const auto choose = [&](Tile<double>& chosen, const Tile<double>& own, double otherwise) {
      for (std::size_t at = 0; at < tile_size; ++at) {
        const double entry = own[at];
        chosen[at] = weights[at] > 0 ? entry : otherwise;
      }
    };
    choose(marked, spreads, -1);
    choose(spreads, spreads, some_spread);
    choose(columns, weights, some_weight);
    rows.put(first, size, marked.data(), spread.data());
    const double factor = std::abs(gains[0]);
    for (Vertex at = 0; at < tile_size; ++at) columns[at] = factor * (columns[at] / spreads[at]);
    if (norm == Norm::max) columns.fill(1);
    part.spread = extent_of(spreads);
    part.column = column.set(first, size, columns);

    if (returning.empty()) return part;
    const bool listed = rows.is_packed() && !weighted && survey_of(graph).sorted;
    for (Vertex at = 0; at < size; ++at) {
      const auto looped = static_cast<int>(rows.may_loop(first + at));
      gains[at] *= listed || looped == 0 ? looped : loop_weight(graph, weighted, first + at);
    }
    for (Vertex at = 0; at < size; ++at)
      gains[at] = std::abs(gains[at]) < spreads[at] * (1 - 1e-6) ? gains[at] : 0;
    rows.put(first, size, gains.data(), returning.data());
    return part;
  }

  Extent sum_columns(Vertex first, Vertex size) {
    Tile<double> columns{};
    for (Vertex at = 0; at < size; ++at) {
      graph.out().for_each_edge(first + at, [&](Vertex target, double weight) {
        columns[at] += std::abs(gain[target] * (weighted ? weight : 1));
      });
      columns[at] /= std::abs(spread[rows.place(first + at)]);
    }
    return column.set(first, size, columns);
  }
};

}  // namespace hunch::detail
