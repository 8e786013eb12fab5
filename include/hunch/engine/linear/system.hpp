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

/// Of the numbers in an equation. `norm` is that of its fixed terms.
struct Extents {
  Extent fixed{};
  Extent gain{};
  Extent spread{};
  Extent column{};
  double norm = 0;

  HUNCH_APART Extents& operator+=(const Extents& other) {
    fixed += other.fixed;
    gain += other.gain;
    spread += other.spread;
    column += other.column;
    norm += other.norm;
    return *this;
  }
};

/// Adds up body(first, size) over the tiles of `count` vertices, and over the `peers` if any.
HUNCH_LAZY HUNCH_COLD Extents extents_of(Vertex count, const Team& team, const Peers* peers,
                                         Callback<Extents, Vertex, Vertex> body) {
  Extents found = sum_tiles(count, team, body);
  if (peers == nullptr) return found;
  auto numbers = std::bit_cast<std::array<double, sizeof found / sizeof(double)>>(found);
  const std::vector<double> all = peers->joined({numbers.begin(), numbers.end()});
  found = {};
  for (std::size_t at = 0; at < all.size(); at += numbers.size()) {
    std::copy_n(&all[at], numbers.size(), numbers.data());
    found += std::bit_cast<Extents>(numbers);
  }
  return found;
}

struct FixedTerms {
  HUNCH_LAZY FixedTerms(Vertex count, FillFixed fill, const Team& team,
                        const Peers* peers = nullptr)
      : terms(count) {
    const Extents found = extents_of(count, team, peers, [&](Vertex first, Vertex size) {
      Tile<double> fixed;
      fill(first, size, fixed);
      Extents part{.fixed = terms.set(first, size, fixed)};
      if (!terms.varies(first)) part.norm = std::abs(fixed[0]) * size;
      for (Vertex at = 0; terms.varies(first) && at < size; ++at) part.norm += std::abs(fixed[at]);
      return part;
    });
    extent = found.fixed;
    norm = found.norm;
  }

  TiledArray<double> terms;
  Extent extent;
  /// The L1 norm, roughly: it sets a scale, and no proof rests on its last digits.
  double norm = 0;
};

/// The weight of the vertex's loop. Where edges may repeat, loops count as any other edge.
inline double loop_weight(const Graph& graph, bool weighted, Vertex vertex) {
  if (!survey_of(graph).sorted) return 0;
  const Adjacency& edges = parts_of(graph).stored();
  const auto ends = edges.neighbors(vertex);
  const auto found = std::lower_bound(ends.begin(), ends.end(), vertex);
  if (found == ends.end() || *found != vertex) return 0;
  const auto place = static_cast<EdgeIndex>(found - ends.begin());
  return weighted ? edges.weight(edges.offset(vertex) + place) : 1;
}

/// A loop is solved in closed form only if it returns less than this share of its vertex's value,
/// as the form divides by the rest.
inline constexpr double most_returning = 1 - 1e-6;

/// The norm in which a sweep's change is taken.
enum class Norm : std::uint8_t { l1, max };

/// Asks a kernel for its coefficients, vertex by vertex and in double.
HUNCH_LAZY class CoefficientReader {
 public:
  CoefficientReader(const Graph& graph, const LinearRows& rows, Norm norm)
      : gain(rows.vertex_count()),
        column(rows.vertex_count()),
        negative_weights(rows.weighted() && survey_of(graph).min_weight < 0),
        graph_(graph),
        rows_(rows),
        norm_(norm) {}

  /// Sets a tile's gains and columns, and gives what the sweeps keep for each of its vertices.
  /// The columns are right if all gains are level and no weight is negative.
  HUNCH_APART Extents read(Vertex first, Vertex size, FillCoefficients fill, Tile<double>& marked,
                           Tile<double>& returning) {
    const bool weighted = rows_.weighted();
    Tile<double> weights{};
    const Adjacency& out = out_weights(graph_, weighted);
    for (Vertex at = 0; at < size; ++at)
      weights[at] = total_weight(out, weighted && !negative_weights, first + at);
    Tile<double>& gains = returning;
    Tile<double> spreads = weights;
    fill(first, size, gains, spreads);
    Extents part{.gain = gain.set(first, size, gains)};

    // A vertex that passes nothing on borrows another's numbers, so that it leaves them level.
    std::size_t passing = 0;
    while (passing + 1 < tile_size && !(weights[passing] > 0)) ++passing;
    const double some_weight = weights[passing];
    const double some_spread = some_weight > 0 ? spreads[passing] : 1;
    Tile<double> columns;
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
    const double factor = std::abs(gains[0]);
    for (Vertex at = 0; at < tile_size; ++at) columns[at] = factor * (columns[at] / spreads[at]);
    if (norm_ == Norm::max) columns.fill(1);
    part.spread = extent_of(spreads);
    part.column = column.set(first, size, columns);

    if (graph_.loop_count() == 0) return part;
    const bool listed = rows_.is_packed() && survey_of(graph_).sorted;
    for (Vertex at = 0; at < size; ++at) {
      const auto looped = static_cast<int>(rows_.may_loop(first + at));
      gains[at] *= listed || looped == 0 ? looped : loop_weight(graph_, weighted, first + at);
      returning[at] = std::abs(gains[at]) < spreads[at] * most_returning ? gains[at] : 0;
    }
    return part;
  }

  /// Sets a tile's columns from its edges, once all the gains are read. `columns` comes with the
  /// spreads.
  HUNCH_APART Extents sum_columns(Vertex first, Vertex size, Tile<double>& columns) {
    const Adjacency& out = graph_.out();
    const bool weighted = rows_.weighted();
    for (Vertex at = 0; at < size; ++at) {
      double sum = 0;
      for (EdgeIndex arc = out.offset(first + at); arc < out.offset(first + at + 1); ++arc)
        sum += std::abs(gain[out.targets()[arc]] * (weighted ? out.weight(arc) : 1));
      columns[at] = sum / std::abs(columns[at]);
    }
    return {.column = column.set(first, size, columns)};
  }

  TiledArray<double> gain;
  TiledArray<double> column;
  bool negative_weights;

 private:
  const Graph& graph_;
  const LinearRows& rows_;
  Norm norm_;
};

/// By the places of `rows`, which are the graph's in-edges.
template <std::floating_point Real>
struct Coefficients {
  Coefficients(const Graph& graph, const LinearRows& in, Norm measured_in, FillCoefficients fill,
               Rounds& rounds)
      : rows(in),
        ghosts(graph.vertex_count() - rows.vertex_count()),
        norm(measured_in),
        spread(rows.blank<Real>(-1, team_of(rounds))),
        returning(graph.loop_count() > 0 ? rows.blank<Real>(0, team_of(rounds)) : Buffer<Real>()) {
    const Team& team = team_of(rounds);
    CoefficientReader<> reader(graph, rows, norm);
    const auto read_tile = [&](Vertex first, Vertex size) {
      Tile<double> spreads;
      Tile<double> returns;
      const Extents part = reader.read(first, size, fill, spreads, returns);
      rows.put(first, size, spreads, spread.data());
      if (!returning.empty()) rows.put(first, size, returns, returning.data());
      return part;
    };
    found = extents_of(rows.vertex_count(), team, state_of(rounds).peers, read_tile);
    is_nonnegative = found.gain.least >= 0 && !reader.negative_weights;
    if (rows.weighted()) rounds.count(graph.out().arc_count());
    // This reads the neighbours' gains, so the equation of several processes must have level ones.
    if (norm == Norm::l1 && (!found.gain.is_level() || reader.negative_weights)) {
      const auto sum_tile = [&](Vertex first, Vertex size) {
        Tile<double> spreads;
        for (Vertex at = 0; at < size; ++at) spreads[at] = spread[rows.place(first + at)];
        return reader.sum_columns(first, size, spreads);
      };
      found.column = sum_tiles<Extents>(rows.vertex_count(), team, sum_tile).column;
      rounds.count(graph.out().arc_count());
    }
    gain = reader.gain.placed<Real>(rows, found.gain, 1, team);
    column = reader.column.placed<Real>(rows, found.column, 1, team);
  }

  /// Whether products of the coefficients stay far from the ends of Real's range.
  bool is_in_range() const {
    const double limit = std::same_as<Real, float> ? 1e12 : 1e200;
    return std::max(-found.gain.least, found.gain.most) < limit && found.spread.least > 1 / limit &&
           found.spread.most < limit;
  }

  /// They must outlive this.
  const LinearRows& rows;
  Vertex ghosts;
  Norm norm;
  TiledArray<Real> gain{0};
  /// How much of a change at the vertex reaches the others, in L1. It is 1 under Norm::max.
  TiledArray<Real> column{0};
  /// -1 marks a vertex that passes nothing on.
  Buffer<Real> spread;
  /// The gain times the weight of the vertex's loop, which a sweep solves in closed form.
  Buffer<Real> returning;
  Extents found;
  bool is_nonnegative = false;
};

}  // namespace hunch::detail
