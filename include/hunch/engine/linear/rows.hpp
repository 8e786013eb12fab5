// The rows that linear sweeps sum over, plain or packed, and the choice between the two.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "hunch/core/callback.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/engine/linear/packed_sums.hpp"
#include "hunch/graph/packed/packer.hpp"

namespace hunch::detail {

/// Enough tiles to repay a task, in a pass that does little for each vertex.
inline constexpr std::size_t tiles_in_task = 32;

/// Adds up body(first, size) over the tiles of `count` vertices, in parallel.
template <std::default_initializable Sum>
HUNCH_APART Sum sum_tiles(std::size_t count, const Team& team, Callback<Sum, Vertex, Vertex> body) {
  const auto at_tile = [&](std::size_t tile) {
    const std::size_t first = tile * tile_size;
    return body(static_cast<Vertex>(first),
                static_cast<Vertex>(std::min<std::size_t>(tile_size, count - first)));
  };
  return team.sum(Team::range_count(count, tile_size), at_tile, tiles_in_task);
}
HUNCH_LAZY HUNCH_APART void for_tiles(std::size_t count, const Team& team,
                                      Callback<void, Vertex, Vertex> body) {
  sum_tiles<int>(count, team, [&](Vertex first, Vertex size) { return body(first, size), 0; });
}

/// Values are held by place. In plain rows, a vertex's place is its number. The rows of one
/// process among several also lead to ghosts, whose values lie behind the last place.
HUNCH_LAZY class BasicLinearRows {
 public:
  /// `weighted` is false for edges without weights.
  BasicLinearRows(Adjacency edges, bool weighted) : edges_(std::move(edges)), weighted_(weighted) {
    cut_tasks();
  }
  explicit BasicLinearRows(std::shared_ptr<const PackedRows> packed,
                           Vectors vectors = sweep_vectors())
      : edges_(packed->source), packed_(std::move(packed)), vectors_(vectors) {
    cut_tasks();
  }

  const Adjacency& edges() const { return edges_; }
  Vertex vertex_count() const { return edges_.vertex_count(); }
  bool weighted() const { return weighted_; }
  bool is_packed() const { return packed_ != nullptr; }
  /// What the passes over a tile's vertices may use.
  Vectors vectors() const { return vectors_; }

  std::size_t first_ghost() const {
    return packed_ ? packed_->placement.place_count() : vertex_count();
  }
  /// Whole tiles. In plain rows, the last may reach into the ghosts.
  std::size_t place_count() const {
    return Team::range_count(first_ghost(), tile_size) * tile_size;
  }
  /// Null for plain rows.
  const Vertex* places() const { return packed_ ? packed_->placement.places.data() : nullptr; }
  std::size_t place(Vertex vertex) const { return packed_ ? places()[vertex] : vertex; }
  /// How many places of a tile have a vertex. The others come last, and their values must be 0.
  Vertex filled(Vertex first) const {
    return packed_ ? packed_->placement.filled(first) : std::min(tile_size, vertex_count() - first);
  }
  /// How many vertices have their places before the tile.
  Vertex vertices_before(Vertex tile) const {
    const std::size_t first = std::size_t{tile} * tile_size;
    return static_cast<Vertex>(
        std::min<std::size_t>(vertex_count(), first - (packed_ ? first / window_size : 0)));
  }

  /// False only if the vertex is known to have no loop.
  bool may_loop(Vertex vertex) const {
    if (!packed_) return true;
    const Vertex at = places()[vertex];
    return ((packed_->loops[at / slice_size] >> (at % slice_size)) & 1U) != 0;
  }

  /// Puts numbers for the vertices from `first` on at their places.
  template <std::floating_point Real>
  HUNCH_APART void put(Vertex first, Vertex size, const Tile<double>& numbers,
                       Real* by_place) const {
    const Vertex* const to = places();
    if (to == nullptr) {
      for (std::size_t at = 0; at < size; ++at)
        by_place[first + at] = static_cast<Real>(numbers[at]);
    } else {
      for (std::size_t at = 0; at < size; ++at)
        by_place[to[first + at]] = static_cast<Real>(numbers[at]);
    }
  }
  /// An array by place, and for so many `ghosts`. It is set only where there is no own vertex.
  template <std::floating_point Real>
  HUNCH_APART Buffer<Real> blank(Real unused, const Team& team, std::size_t ghosts = 0) const {
    Buffer<Real> numbers(place_count() + ghosts);
    for_tiles(place_count(), team, [&](Vertex first, Vertex size) {
      std::fill(numbers.data() + first + filled(first), numbers.data() + first + size, unused);
    });
    std::fill_n(numbers.data() + place_count(), ghosts, unused);
    return numbers;
  }

  /// A sweep is shared out in tasks, each from first_tile(task) up to that of the next.
  std::size_t task_count() const { return cuts_.size() - 1; }
  Vertex first_tile(std::size_t task) const { return cuts_[task]; }

  /// For each place of a tile in turn, sets its result to its terms applied to the sum of its
  /// neighbours' weighted values. The values must be finite, and the results may lie among them.
  template <std::floating_point Real, ColumnFetch Fetch = BestFetch<Real>>
  void sum(const Real* values, Vertex first, const AffineTerms<Real>& terms, Real* results) const {
    if (!packed_)
      return sum_neighbors(edges_, weighted_, values, first, filled(first), terms, results);
    SliceSums<Fetch>::walk({packed_->words.data() + packed_->tiles[first / tile_size].first,
                            (filled(first) + slice_size - 1) / slice_size, values,
                            values + packed_->placement.base(first), terms.data(), results,
                            RunLoops<Real>::with(vectors_)});
  }

 private:
  // Tasks have about equal work, and are the same for any number of threads.
  HUNCH_APART void cut_tasks() {
    // In arcs: a vertex's terms and measuring cost about as much as four.
    constexpr std::uint64_t tile_work = 4 * tile_size;
    // So many tasks balance the threads. A smaller one would not repay its start, and a larger one
    // keep the others waiting at the end.
    constexpr std::uint64_t tasks = 96;
    constexpr std::uint64_t least_work = 8192;
    constexpr std::uint64_t most_work = 1 << 18;
    const auto tiles = static_cast<Vertex>(place_count() / tile_size);
    const std::uint64_t work =
        (packed_ ? packed_->words.size() : edges_.arc_count()) + (tile_work * tiles);
    const std::uint64_t enough = std::clamp(work / tasks, least_work, most_work);
    std::uint64_t taken = enough;
    for (Vertex tile = 0; tile < tiles; ++tile) {
      if (taken >= enough) cuts_.push_back(tile);
      taken =
          (taken >= enough ? 0 : taken) + tile_work +
          (packed_ ? packed_->tiles[tile].count
                   : edges_.offset(vertices_before(tile + 1)) - edges_.offset(tile * tile_size));
    }
    cuts_.push_back(tiles);
  }

  Adjacency edges_;
  bool weighted_ = false;
  std::shared_ptr<const PackedRows> packed_;
  Vectors vectors_ = sweep_vectors();
  std::vector<Vertex> cuts_;
};
using LinearRows = BasicLinearRows<>;

/// No graph repays its packing in fewer sweeps.
inline constexpr double fewest_to_repay = 5;

/// How many sweeps repay the packing of rows that read so many `values`. The costs are in
/// nanoseconds, as measured; only their ratios matter.
inline double sweeps_to_repay(const Adjacency& edges, Vertex values, const RowShape& shape) {
  constexpr double row_cost = 50;
  constexpr double row_gain = 14;  // a mispredicted branch
  constexpr double near_arc_cost = 7;
  constexpr double near_arc_gain = 0.15;
  constexpr double run_arc_gain = 0.9;
  constexpr double far_arc_cost = 25;
  constexpr double hub_arc_gain = 5;  // it no longer misses the cache
  const bool misses = values * sizeof(float) > near_bytes && !shape.is_local();
  double arc_gain = shape.wants_runs() ? run_arc_gain : near_arc_gain;
  if (misses) arc_gain = shape.wants_hubs_first() ? hub_arc_gain * shape.from_hubs : 0;
  const double degree = static_cast<double>(edges.arc_count()) / edges.vertex_count();
  return (row_cost + ((misses ? far_arc_cost : near_arc_cost) * degree)) /
         (row_gain + (arc_gain * degree));
}

/// Whether the packed rows fit beside the graph, with room for the vertices' own arrays. A graph
/// that is mapped from a file counts too: the packed rows must not push it out of the memory.
inline bool packing_fits(const Adjacency& edges, Vertex values, std::uint64_t memory) {
  constexpr double arc_bytes = 10;  // plain, and packed with its padding
  constexpr double vertex_bytes = 100;
  return values <= most_packed_vertices &&
         (arc_bytes * static_cast<double>(edges.arc_count())) + (vertex_bytes * values) <
             static_cast<double>(memory) / 2;
}

/// The in-edges of `graph`, or its out-edges, as suits about `sweeps` more sweeps. Of one process
/// among several, the in-edges of its own vertices.
HUNCH_LAZY HUNCH_COLD LinearRows rows_for(const Graph& graph, bool inward, bool weighted,
                                          double sweeps, Rounds& rounds) {
  const Peers* const peers = state_of(rounds).peers;
  const Adjacency& in = peers == nullptr ? in_edges(rounds, graph) : peers->own_in;
  const Adjacency& edges = inward ? in : graph.out();
  const Adjacency& opposite = inward ? out_degrees(graph) : in;
  // Weights take most of a row's bytes, and packed they were no faster.
  if (weighted && edges.weighted()) return {edges, true};
  const std::shared_ptr<const PackedRows>& kept = parts_of(graph).packed;
  if (kept && kept->is_of(edges)) return LinearRows(kept);
  if (const auto most = plan_of(rounds).rounds)
    sweeps = std::min(sweeps, static_cast<double>(*most - ledger_of(rounds).stats.rounds));
  // The branches of a small graph's sweep are soon learnt.
  constexpr EdgeIndex least_arcs = 20'000;
  if (sweeps < fewest_to_repay || edges.arc_count() < least_arcs || rounds.limited() ||
      !packing_fits(edges, graph.vertex_count(), available_memory()))
    return {edges, false};
  RowShape shape = shape_of(edges, opposite);
  // Without vector instructions, a run is slower than its arcs.
  shape.may_run = sweep_vectors() != Vectors::portable;
  // Ranks put their hubs together as they load.
  if (peers != nullptr) shape.from_hubs = 0;
  if (sweeps < sweeps_to_repay(edges, graph.vertex_count(), shape)) return {edges, false};
  return LinearRows(std::make_shared<PackedRows>(
      pack_rows(edges, opposite, graph.loop_count() > 0, shape, team_of(rounds))));
}

}  // namespace hunch::detail
