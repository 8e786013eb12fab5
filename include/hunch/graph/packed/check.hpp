// Checks that a packed layout from outside is safe to walk.
#pragma once

#include <algorithm>
#include <bit>
#include <optional>

#include "hunch/core/lazy.hpp"
#include "hunch/core/parallel.hpp"
#include "hunch/graph/packed/layout.hpp"

namespace hunch::detail {

/// Whether each vertex has a place of its own, among those that should be filled.
HUNCH_LAZY bool is_sound(const Placement& placement) {
  const Vertex count = placement.place_count();
  Buffer<std::uint64_t> taken = zeroed<std::uint64_t>(count / 64);
  for (const Vertex place : placement.places) {
    if (place >= count || ((taken[place / 64] >> (place % 64)) & 1) != 0 ||
        place % tile_size >= placement.filled(place - (place % tile_size)))
      return false;
    taken[place / 64] |= std::uint64_t{1} << (place % 64);
  }
  return true;
}

/// Walks the words of one tile.
HUNCH_LAZY class TileChecker {
 public:
  TileChecker(const PackedRows& packed, Vertex first)
      : placement_(packed.placement), first_(first), places_(placement_.place_count()) {
    const TileWords tile = packed.tiles[first / tile_size];
    sound_ = tile.first <= packed.words.size() && tile.count <= packed.words.size() - tile.first;
    if (sound_) rest_ = packed.words.span().subspan(tile.first, tile.count);
  }

  /// How many arcs it has, or nothing if it is unsound.
  std::optional<EdgeIndex> arcs() {
    const Vertex filled = placement_.filled(first_);
    for (Vertex slice = 0; slice < filled; slice += slice_size) {
      const auto word = take(1);
      const SliceHead head = SliceHead::of(sound_ ? word[0] : 0);
      const Vertex rows = std::min(slice_size, filled - slice);
      sound_ = sound_ && head.long_rows <= rows && head.columns <= most_columns;
      for (Vertex lane = 0; sound_ && lane < head.long_rows; ++lane) long_row();
      // A place with no vertex must keep its 0.
      columns(head.columns, head.wide, rows);
    }
    return sound_ && rest_.empty() ? std::optional(arcs_) : std::nullopt;
  }

 private:
  std::span<const PackedWord> take(std::uint64_t words) {
    sound_ = sound_ && words <= rest_.size();
    const auto taken = rest_.first(sound_ ? words : 0);
    rest_ = rest_.subspan(taken.size());
    return taken;
  }

  void long_row() {
    const auto words = take(long_head_words);
    const LongHead head = sound_ ? item_at<LongHead>(words.data()) : LongHead{};
    const auto runs = take(std::uint64_t{head.runs} * run_words);
    for (std::size_t at = 0; at < runs.size(); at += run_words) {
      const auto place = item_at<Vertex>(&runs[at]);
      sound_ = sound_ && place < places_ && place % run_size == 0;
      arcs_ += static_cast<EdgeIndex>(std::popcount(runs[at + 2]));
    }
    columns(head.narrow, false, slice_size);
    columns(head.wide, true, slice_size);
  }

  void columns(std::uint64_t count, bool wide, Vertex rows) {
    const auto words = take(count * column_words(wide));
    const std::size_t slots = wide ? words.size() / 2 : words.size();
    const Vertex base = placement_.base(first_);
    const Vertex padding = placement_.padding(first_);
    const Vertex places = places_;
    const auto scan = [&](const auto& place_at) {
      Vertex outside = 0;
      EdgeIndex arcs = 0;
      for (std::size_t slot = 0; slot < slots; ++slot) {
        outside |= place_at(slot) >= places ? 1 : 0;
        arcs += place_at(slot) != padding ? 1 : 0;
      }
      for (std::size_t slot = 0; rows < slice_size && slot < slots; ++slot)
        outside |= slot % slice_size >= rows && place_at(slot) != padding ? 1 : 0;
      sound_ = sound_ && outside == 0;
      arcs_ += arcs;
    };
    if (wide) return scan([&](std::size_t slot) { return item_at<Vertex>(words.data(), slot); });
    scan([&](std::size_t slot) { return base + words[slot]; });
  }

  const Placement& placement_;
  Vertex first_;
  Vertex places_;
  std::span<const PackedWord> rest_;
  bool sound_;
  EdgeIndex arcs_ = 0;
};

/// Whether every index is in range, and there are as many arcs as in the source.
HUNCH_LAZY bool is_sound(const PackedRows& packed, const Team& team) {
  const Placement& placement = packed.placement;
  if (placement.places.size() != packed.source.vertex_count() ||
      placement.vertex_count() > most_packed_vertices ||
      packed.tiles.size() != placement.place_count() / tile_size ||
      packed.loops.size() != placement.place_count() / slice_size || !is_sound(placement))
    return false;
  bool sound = true;
  const auto arcs_of = [&](std::size_t tile) {
    const auto arcs = TileChecker<>(packed, static_cast<Vertex>(tile * tile_size)).arcs();
    if (!arcs) store(sound, false);
    return arcs.value_or(0);
  };
  return team.sum(packed.tiles.size(), arcs_of, 4) == packed.source.arc_count() && sound;
}

}  // namespace hunch::detail
