// The rows that linear sweeps sum over, plain or packed, and the choice between the two.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/linear/packed_sums.hpp"
#include "hunch/engine/linear/sum_style.hpp"
#include "hunch/graph/packed/packer.hpp"

namespace hunch::detail {

/// Values are held by place. In plain rows, a vertex's place is its number.
HUNCH_LAZY class BasicLinearRows {
 public:
  /// `weighted` is false for edges without weights.
  BasicLinearRows(Adjacency edges, bool weighted) : edges_(std::move(edges)), weighted_(weighted) {
    const std::size_t grain = sweep_grain(edges_);
    for (std::size_t first = 0; first < place_count(); first += grain)
      cuts_.push_back(static_cast<Vertex>(first / tile_size));
    cuts_.push_back(static_cast<Vertex>(place_count() / tile_size));
  }
  BasicLinearRows(std::shared_ptr<const PackedRows> packed, SumStyle style)
      : edges_(packed->source),
        weighted_(packed->weight_words != 0),
        packed_(std::move(packed)),
        style_(style) {
    // Tasks have about equal work, and are the same for any number of threads.
    constexpr std::uint64_t tile_work = 4 * tile_size;
    const auto tiles = packed_->tiles.span();
    const std::uint64_t work = packed_->words.size() + (tile_work * tiles.size());
    const std::uint64_t enough = std::clamp<std::uint64_t>(work / 96, 4096, 1 << 18);
    std::uint64_t taken = enough;
    for (Vertex tile = 0; tile < tiles.size(); ++tile) {
      if (taken >= enough) cuts_.push_back(tile);
      taken = (taken >= enough ? 0 : taken) + tiles[tile].count + tile_work;
    }
    cuts_.push_back(static_cast<Vertex>(tiles.size()));
  }

  const Adjacency& edges() const { return edges_; }
  bool weighted() const { return weighted_; }
  bool is_packed() const { return packed_ != nullptr; }
  /// What the passes over a tile's vertices may use.
  Vectors vectors() const { return style_.vectors; }

  /// Whole tiles.
  std::size_t place_count() const {
    return packed_ ? packed_->placement.place_count()
                   : Team::range_count(edges_.vertex_count(), tile_size) * tile_size;
  }
  /// Null for plain rows.
  const Vertex* places() const { return packed_ ? packed_->placement.places.data() : nullptr; }
  std::size_t place(Vertex vertex) const { return packed_ ? places()[vertex] : vertex; }
  /// How many places of a tile have a vertex. The others come last, and their values must be 0.
  Vertex filled(Vertex first) const {
    return packed_ ? packed_->placement.filled(first)
                   : std::min(tile_size, edges_.vertex_count() - first);
  }

  /// False only if the vertex is known to have no loop.
  bool may_loop(Vertex vertex) const {
    if (!packed_) return true;
    const Vertex at = places()[vertex];
    return ((packed_->loops[at / slice_size] >> (at % slice_size)) & 1U) != 0;
  }

  /// Puts numbers for the vertices from `first` on at their places.
  template <std::floating_point From, std::floating_point To>
  void put(Vertex first, Vertex size, const From* numbers, To* by_place) const {
    Tile<To> converted;
    To* const next = packed_ ? converted.data() : by_place + first;
    for (std::size_t at = 0; at < size; ++at) next[at] = static_cast<To>(numbers[at]);
    if (!packed_) return;
    const Vertex* const to = places() + first;
#pragma GCC unroll 4
    for (std::size_t at = 0; at < size; ++at) by_place[to[at]] = converted[at];
  }
  /// An array by place, which is set only where there is no vertex.
  template <std::floating_point Real>
  Buffer<Real> blank(Real unused, const Team& team) const {
    Buffer<Real> numbers(place_count());
    sum_places(team, [&](Vertex first, Vertex size) {
      std::fill(numbers.data() + first + size, numbers.data() + first + tile_size, unused);
      return 0;
    });
    return numbers;
  }

  /// Adds up body(first, filled) over the tiles of places, in parallel.
  template <std::invocable<Vertex, Vertex> Body>
  std::invoke_result_t<Body, Vertex, Vertex> sum_places(const Team& team, const Body& body) const {
    return team.sum(
        place_count() / tile_size,
        [&](std::size_t tile) {
          const auto first = static_cast<Vertex>(tile * tile_size);
          return body(first, filled(first));
        },
        32);
  }

  /// A sweep is shared out in tasks, each from first_tile(task) up to that of the next.
  std::size_t task_count() const { return cuts_.size() - 1; }
  Vertex first_tile(std::size_t task) const { return cuts_[task]; }

  /// For each place of a tile in turn, sets its result to its terms applied to the sum of its
  /// neighbours' weighted values. The values must be finite, and the results may lie among them.
  template <std::floating_point Real>
  void sum(const Real* values, Vertex first, const AffineTerms<Real>& terms, Real* results) const {
    if (!packed_)
      return sum_neighbors(edges_, weighted_, values, first, filled(first), terms, results);
    const PackedLoops<Real> loops(style_, packed_->weight_words);
    loops.slices({packed_->words.data() + packed_->tiles[first / tile_size].first,
                  (filled(first) + slice_size - 1) / slice_size, values,
                  values + packed_->placement.base(first), terms.data(), results, loops.runs});
  }

 private:
  Adjacency edges_;
  bool weighted_;
  std::shared_ptr<const PackedRows> packed_;
  SumStyle style_{sweep_vectors()};
  std::vector<Vertex> cuts_;
};
using LinearRows = BasicLinearRows<>;

/// No graph repays its packing in fewer sweeps.
inline constexpr double fewest_to_repay = 5;

/// How many sweeps repay the packing. The costs are in nanoseconds, as measured; only their ratios
/// matter. Each row spares a mispredicted branch, and an arc spares most where it no longer misses
/// the cache, or is in a run.
inline double sweeps_to_repay(const Adjacency& edges, const RowShape& shape) {
  const bool misses = edges.vertex_count() * sizeof(float) > near_bytes && shape.local < 0.6;
  const double arc_cost = misses ? 25 : 7;
  double arc_gain = shape.wants_runs() ? 0.9 : 0.15;
  if (misses) arc_gain = shape.wants_hubs_first() ? 5 * shape.from_hubs : 0;
  const double degree = static_cast<double>(edges.arc_count()) / edges.vertex_count();
  return (50 + (arc_cost * degree)) / (14 + (arc_gain * degree));
}

/// Whether the packed rows fit beside the graph, with room for the vertices' own arrays. A graph
/// that is mapped from a file counts too: the packed rows must not push it out of the memory.
inline bool packing_fits(const Adjacency& edges, bool weighted, std::uint64_t memory) {
  const double arc_bytes = weighted ? 24 : 8;  // plain and packed
  return edges.vertex_count() <= most_packed_vertices &&
         (1.25 * arc_bytes * static_cast<double>(edges.arc_count())) +
                 (100.0 * edges.vertex_count()) <
             0.5 * static_cast<double>(memory);
}

/// The in-edges of `graph`, or its out-edges, as suits about `sweeps` more sweeps.
HUNCH_LAZY LinearRows rows_for(const Graph& graph, bool inward, bool weighted, double sweeps,
                               Rounds& rounds) {
  const Adjacency& in = in_edges(rounds, graph);
  const Adjacency& edges = inward ? in : graph.out();
  const Adjacency& opposite = inward ? graph.out() : in;
  weighted = weighted && edges.weighted();
  const std::shared_ptr<const PackedRows>& kept = parts_of(graph).packed;
  if (kept && !weighted && kept->is_of(edges)) return {kept, sum_style(rounds.deterministic())};
  if (const auto most = plan_of(rounds).rounds)
    sweeps = std::min(sweeps, static_cast<double>(*most - ledger_of(rounds).stats.rounds));
  // The branches of a small graph's sweep are soon learnt.
  constexpr EdgeIndex least_arcs = 20'000;
  if (sweeps < fewest_to_repay || edges.arc_count() < least_arcs || rounds.limited() ||
      !packing_fits(edges, weighted, available_memory()))
    return {edges, weighted};
  RowShape shape = shape_of(edges, opposite);
  // Without vector instructions, a run is slower than its arcs.
  shape.may_run = sweep_vectors() != Vectors::portable && !weighted;
  if (sweeps < sweeps_to_repay(edges, shape)) return {edges, weighted};
  return {std::make_shared<PackedRows>(pack_rows(graph, inward, weighted, shape, team_of(rounds))),
          sum_style(rounds.deterministic())};
}

}  // namespace hunch::detail
