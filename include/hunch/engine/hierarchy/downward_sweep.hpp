// Distances from many sources to all the vertices (PHAST: Delling, Goldberg, Nowatzyk and Werneck,
// 2011). Each source searches upward. One sweep from the top down then serves them all, side by
// side in vector lanes.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <span>
#include <vector>

#include "hunch/core/buffer.hpp"
#include "hunch/core/callback.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/engine/hierarchy/hierarchy.hpp"
#include "hunch/engine/traversal/small_search.hpp"
#include "hunch/engine/vectors.hpp"

namespace hunch::detail {

/// Sixteen distances of 32 bits fill a cache line.
inline constexpr std::size_t sweep_lanes = 16;
/// One position's distance from each source; infinite where there is no path, or no source.
using SweptDistances = std::array<double, sweep_lanes>;

HUNCH_LAZY class DownwardSweep {
 public:
  /// Takes those of the positions from the first argument on, while they are in the cache.
  using Take = Callback<void, Vertex, std::span<const SweptDistances>>;

  /// Backward, the distances are those to the sources. Returns the arcs that it visited.
  HUNCH_APART EdgeIndex run(const ContractionHierarchy& hierarchy, Side side,
                            std::span<const Vertex> sources, Take take) {
    if (hierarchy.whole && hierarchy.longest < unreached<std::int32_t>)
      return sweep(hierarchy, side, sources, narrow_, take);
    return sweep(hierarchy, side, sources, wide_, take);
  }

 private:
  static constexpr std::size_t lanes = sweep_lanes;
  static constexpr Vertex tile = 128;
  // Twice the narrow one still fits.
  template <Number T>
  static constexpr T unreached = static_cast<T>(std::floating_point<T> ? infinity : 0x1p30 - 1);
  template <Number T>
  using Row = std::array<T, lanes>;

  template <Number T>
  EdgeIndex sweep(const ContractionHierarchy& hierarchy, Side side, std::span<const Vertex> sources,
                  Buffer<Row<T>>& rows, Take take) {
    const Vertex count = hierarchy.vertex_count();
    rows.reset(count);
    is_started_.assign(count, 0);
    for (std::size_t lane = 0; lane < sources.size(); ++lane) {
      search_upward(hierarchy, side, sources[lane]);
      for (const Vertex position : search_.reached()) {
        if (std::exchange(is_started_[position], 1) == 0) rows[position].fill(unreached<T>);
        rows[position][lane] = static_cast<T>(search_.distance(position));
      }
    }
    const ContractionHierarchy::Rows& falling = hierarchy.rising(opposite(side));
    // Copies, which the compiler need not read again after each store.
    const auto arcs_of = [offsets = falling.offsets.data(), arcs = falling.arcs.data()](Vertex at) {
      return std::span(arcs + offsets[at], arcs + offsets[at + 1]);
    };
    alignas(cache_line) std::array<SweptDistances, tile> distances;
    for (Vertex first = 0; first < count; first += std::min(tile, count - first)) {
      const Vertex size = std::min(tile, count - first);
      with_vectors(vectors_,
                   [&, arcs_of, first, size, all = rows.data(), started = is_started_.data()] {
                     const Vertex end = first + size;
                     for (Vertex at = first; at < end; ++at)
                       lower(all[at], started[at] != 0, arcs_of(at), all);
                     for (Vertex at = first; at < end; ++at) widen(all[at], distances[at - first]);
                   });
      take(first, {distances.data(), size});
    }
    return falling.arcs.size();
  }

  // Over plain loops, a compiler would vectorise across the arcs, and not across the lanes.
  template <Number T>
  [[gnu::always_inline]] static void lower(Row<T>& row, bool is_started,
                                           std::span<const Shortcut> arcs, const Row<T>* all) {
    using Piece = typename Pieces<T>::Piece;
    constexpr std::size_t width = sizeof(Piece) / sizeof(T);
    Piece best[lanes / width];  // NOLINT(*-avoid-c-arrays): std::array drops the attribute
#pragma GCC unroll 4
    for (std::size_t at = 0; at < lanes / width; ++at) {
      best[at] = Piece{} + unreached<T>;
      if (is_started) std::memcpy(&best[at], &row[at * width], sizeof(Piece));
    }
    for (const Shortcut& arc : arcs) {
#pragma GCC unroll 4
      for (std::size_t at = 0; at < lanes / width; ++at) {
        Piece offer;
        std::memcpy(&offer, &all[arc.end][at * width], sizeof(Piece));
        offer += static_cast<T>(arc.length);
        best[at] = offer < best[at] ? offer : best[at];
      }
    }
#pragma GCC unroll 4
    for (std::size_t at = 0; at < lanes / width; ++at)
      std::memcpy(&row[at * width], &best[at], sizeof(Piece));
  }
  // Unrolled early, a loop this short would no longer be vectorised.
  template <Number T>
  [[gnu::always_inline]] static void widen(const Row<T>& row, SweptDistances& distances) {
#pragma GCC unroll 1
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const auto distance = static_cast<double>(row[lane]);
      distances[lane] = distance + (distance == unreached<T> ? infinity : 0.0);
    }
  }

  HUNCH_APART void search_upward(const ContractionHierarchy& hierarchy, Side side, Vertex source) {
    search_.start(hierarchy.vertex_count(), hierarchy.position_of[source]);
    while (search_.radius() < infinity) {
      const Vertex at = search_.settle();
      if (at == no_vertex) continue;
      for (const Shortcut& arc : hierarchy.rising(side)[at])
        search_.offer(arc.end, search_.distance(at) + arc.length);
    }
  }

  Vectors vectors_ = best_vectors();
  SmallSearch search_;
  std::vector<std::uint8_t> is_started_;
  Buffer<Row<std::int32_t>> narrow_;
  Buffer<Row<double>> wide_;
};

}  // namespace hunch::detail
