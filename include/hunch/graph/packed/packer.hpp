// Writes rows in the packed layout.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <optional>
#include <utility>

#include "hunch/core/lazy.hpp"
#include "hunch/graph/graph.hpp"
#include "hunch/graph/packed/placement.hpp"

namespace hunch::detail {

/// No windows with this many arcs take more words. A long row wastes under three columns. A slice
/// is no longer than any row of the 16 before its own, but for a few where the kind of row changes.
constexpr std::uint64_t most_words(EdgeIndex arcs, std::size_t windows) {
  const std::uint64_t long_rows = arcs / (most_columns / 2);
  const std::uint64_t columns =
      (arcs / slice_size) + (3 * long_rows) + (std::uint64_t{12} * most_columns * windows);
  return (columns * column_words(true)) + (windows * window_size / slice_size);
}

/// Packs one tile at a time, into memory of its own that stays in the cache.
HUNCH_LAZY class TilePacker {
 public:
  TilePacker(const Adjacency& rows, const PlacedRows& placed, bool has_loops)
      : rows_(rows), placed_(placed), places_(placed.places.data()), has_loops_(has_loops) {}

  /// The words last until the next call.
  std::span<const PackedWord> pack(Vertex first, std::uint8_t* loops) {
    const Vertex size = placed_.placement.filled(first);
    EdgeIndex arcs = 0;
    for (Vertex at = 0; at < size; ++at) arcs += rows_.degree(placed_.vertices_at(first)[at]);
    const std::uint64_t most = most_words(arcs, 1);
    if (most > words_.size()) words_.reset(most + (most / 4));
    next_ = words_.data();
    base_ = placed_.placement.base(first);
    padding_ = placed_.placement.padding(first);
    for (Vertex at = 0; at < size; at += slice_size) {
      const Vertex* const vertices = placed_.vertices_at(first) + at;
      for (Vertex ahead = 2 * slice_size; ahead < std::min(3 * slice_size, size - at); ++ahead)
        prefetch(rows_.targets().data() + rows_.offset(vertices[ahead]));
      loops[at / slice_size] = pack_slice(first + at, vertices, std::min(slice_size, size - at));
    }
    return {words_.data(), next_};
  }

 private:
  template <Plain T>
  void put(const T& item) {
    std::memcpy(next_, &item, sizeof item);
    next_ += words_in<T>;
  }

  [[gnu::always_inline]] void put_columns(const Vertex* places, std::size_t columns, bool wide) {
    const std::size_t count = columns * slice_size;
    const Vertex base = base_;
    PackedWord* const to = next_;
    if (wide) std::memcpy(to, places, count * sizeof(Vertex));
    for (std::size_t at = 0; at < (wide ? 0 : count); ++at)
      to[at] = static_cast<PackedWord>(places[at] - base);
    next_ += columns * column_words(wide);
  }

  /// Returns the lanes that have a loop.
  std::uint8_t pack_slice(Vertex first, const Vertex* vertices, Vertex size) {
    PackedWord* const first_word = next_++;
    SliceHead head;
    std::array<Vertex, slice_size> looped{};
    for (; head.long_rows < size; ++head.long_rows) {
      const Vertex vertex = vertices[head.long_rows];
      const auto ends = rows_.neighbors(vertex);
      if (ends.size() <= placed_.longest_short) break;
      pack_long_row(vertex);
      looped[head.long_rows] = has_loops_ && std::binary_search(ends.begin(), ends.end(), vertex);
    }
    std::array<std::span<const Vertex>, slice_size> ends;
    for (Vertex lane = head.long_rows; lane < size; ++lane) {
      ends[lane] = rows_.neighbors(vertices[lane]);
      head.columns = std::max(head.columns, static_cast<Vertex>(ends[lane].size()));
    }
    const std::size_t slots = std::size_t{head.columns} * slice_size;
    std::array<Vertex, most_columns * slice_size> columns;
    std::fill_n(columns.data(), slots, padding_);
    const Vertex* const places = places_;
    for (Vertex lane = head.long_rows; lane < size; ++lane) {
      Vertex* slot = &columns[lane];
      for (const Vertex end : ends[lane]) *std::exchange(slot, slot + slice_size) = places[end];
    }
    Vertex reached = 0;
    for (std::size_t slot = 0; slot < slots; ++slot) reached |= columns[slot] - base_;
    head.wide = reached >= narrow_reach;
    for (std::size_t slot = 0; has_loops_ && slot < slots; slot += slice_size) {
      for (Vertex lane = 0; lane < slice_size; ++lane)
        looped[lane] |= columns[slot + lane] == first + lane ? 1 : 0;
    }
    put_columns(columns.data(), head.columns, head.wide);
    *first_word = head.word();
    Vertex lanes = 0;
    for (Vertex lane = 0; has_loops_ && lane < size; ++lane) lanes |= looped[lane] << lane;
    return static_cast<std::uint8_t>(lanes);
  }

  void pack_long_row(Vertex vertex) {
    const auto ends = rows_.neighbors(vertex);
    if (placed_.with_runs && pack_runs(ends)) return;
    const std::size_t room = ends.size() + slice_size;
    if (2 * room > parted_.size()) parted_.reset(3 * room);
    Vertex* const narrow = parted_.data();
    Vertex* const wide = narrow + room;
    look_up(ends, wide);
    const Vertex base = base_;
    std::size_t narrow_count = 0;
    for (std::size_t at = 0; at < ends.size(); ++at) {
      const Vertex place = wide[at];
      narrow[narrow_count] = wide[at - narrow_count] = place;
      narrow_count += place - base < narrow_reach ? 1 : 0;
    }
    const std::size_t wide_count = ends.size() - narrow_count;
    std::fill_n(narrow + narrow_count, slice_size, padding_);
    std::fill_n(wide + wide_count, slice_size, padding_);
    const LongHead head{0, static_cast<std::uint32_t>(Team::range_count(narrow_count, slice_size)),
                        static_cast<std::uint32_t>(Team::range_count(wide_count, slice_size))};
    put(head);
    put_columns(narrow, head.narrow, false);
    put_columns(wide, head.wide, true);
  }

  // A loop of its own, so that many misses of the cache overlap.
  void look_up(std::span<const Vertex> ends, Vertex* found) const {
    const Vertex* const places = places_;
    std::size_t at = 0;
    for (; placed_.order.size() > 1 << 20 && at + 32 < ends.size(); ++at) {
      prefetch(places + ends[at + 32]);
      found[at] = places[ends[at]];
    }
    for (; at < ends.size(); ++at) found[at] = places[ends[at]];
  }

  /// Writes nothing, and returns false, unless the runs are far fewer than the arcs.
  bool pack_runs(std::span<const Vertex> ends) {
    // A mask cannot hold a repeated edge, which a view may have.
    Vertex falls = 0;
    for (std::size_t at = 1; at < ends.size(); ++at) falls |= ends[at] <= ends[at - 1] ? 1 : 0;
    if (falls != 0) return false;
    PackedWord* const start = next_;
    next_ += long_head_words;
    const Vertex* const places = places_;
    std::size_t runs = 0;
    for (std::size_t at = 0; at < ends.size() && 5 * runs <= 2 * ends.size();) {
      // The neighbours in one window follow each other, though their places do not.
      const Vertex window = places[ends[at]] / window_size * window_size;
      std::uint64_t touched = 0;
      for (Vertex place = places[ends[at]] - window; place < window_size;) {
        masks_[place / run_size] |= 1U << (place % run_size);
        touched |= std::uint64_t{1} << (place / run_size);
        if (++at == ends.size()) break;
        place = places[ends[at]] - window;
      }
      for (; touched != 0; touched &= touched - 1, ++runs) {
        const auto run = static_cast<Vertex>(std::countr_zero(touched));
        const auto mask = static_cast<PackedWord>(std::exchange(masks_[run], 0));
        if (5 * runs > 2 * ends.size()) continue;
        put(window + (run * run_size));
        put(mask);
      }
    }
    if (5 * runs > 2 * ends.size()) {
      next_ = start;
      return false;
    }
    const LongHead head{static_cast<std::uint32_t>(runs)};
    std::memcpy(start, &head, sizeof head);
    return true;
  }

  const Adjacency& rows_;
  const PlacedRows& placed_;
  const Vertex* places_;
  bool has_loops_;
  Buffer<PackedWord> words_;
  PackedWord* next_ = nullptr;
  Vertex base_ = 0;
  Vertex padding_ = 0;
  Buffer<Vertex> parted_;
  std::array<std::uint32_t, window_size / run_size> masks_{};
};

/// `opposite` has the same arcs from their other end. The weights are left out. The tiles lie in
/// the order in which the threads finished them.
HUNCH_LAZY PackedRows pack_rows(const Adjacency& rows, const Adjacency& opposite, bool has_loops,
                                const RowShape& shape, const Team& team) {
  const PlacedRows placed =
      place_rows(rows, opposite, shape.wants_hubs_first(), shape.wants_runs(), team);
  PerWorker<std::optional<TilePacker<>>> packers(team);
  for (std::size_t worker = 0; worker < packers.size(); ++worker)
    packers[worker].emplace(rows, placed, has_loops);
  Buffer<TileWords> tiles(placed.placement.place_count() / tile_size);
  const auto first_of = [](std::size_t tile) { return static_cast<Vertex>(tile * tile_size); };
  // What the tiles leave of this is never touched, and so takes no memory.
  Buffer<PackedWord> words(
      most_words(rows.arc_count(), placed.placement.place_count() / window_size));
  Buffer<std::uint8_t> loops = zeroed<std::uint8_t>(placed.placement.place_count() / slice_size);
  std::uint64_t used = 0;
  // With the hubs first, the first tiles are by far the largest.
  (placed.placement.hubs_first ? team.in_order() : team)
      .for_tasks(tiles.size(), [&](std::size_t tile, std::size_t worker) {
        const auto packed =
            packers[worker]->pack(first_of(tile), &loops[first_of(tile) / slice_size]);
        tiles[tile] = {fetch_add(used, packed.size()), packed.size()};
        std::copy(packed.begin(), packed.end(), words.data() + tiles[tile].first);
      });
  words.shrink(used);
  return {rows, placed.placement, SharedArray(std::move(tiles)), SharedArray(std::move(words)),
          SharedArray(std::move(loops))};
}

}  // namespace hunch::detail
