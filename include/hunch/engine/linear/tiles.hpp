// The coefficients of a linear kernel, in tiles. Most are the same for every vertex, so a tile
// whose entries are level is kept as one number, and costs a sweep no memory traffic.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <concepts>
#include <cstdint>

#include "hunch/core/finite.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/core/parallel.hpp"
#include "hunch/engine/linear/rows.hpp"

namespace hunch::detail {

template <std::floating_point Sum, std::floating_point Real, std::size_t Size>
double lane_sum(const std::array<Real, Size>& terms) {
  constexpr std::size_t lanes = 8;
  std::array<Sum, lanes> sums{};
  for (std::size_t at = 0; at < Size; at += lanes) {
    for (std::size_t lane = 0; lane < lanes; ++lane) sums[lane] += terms[at + lane];
  }
  for (std::size_t lane = 0; lane < lanes / 2; ++lane) sums[lane] += sums[lane + (lanes / 2)];
  return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

/// The least and the largest of some numbers. One that is no number counts as infinite.
struct Extent {
  double least = infinity;
  double most = -infinity;

  Extent& operator+=(const Extent& other) {
    return *this = {std::min(least, other.least), std::max(most, other.most)};
  }
  bool is_finite() const { return least > -infinity && most < infinity; }
  /// The certificates allow for this much difference.
  bool is_level() const {
    return is_finite() && most - least <= 16 * unit_roundoff<double> * std::abs(most);
  }
};

HUNCH_LAZY HUNCH_APART Extent extent_of(const Tile<double>& entries) {
  // Most tiles are level, and comparing bits is much cheaper than finding the ends.
  std::uint64_t differences = 0;
  for (const double entry : entries)
    differences |= std::bit_cast<std::uint64_t>(entry) ^ std::bit_cast<std::uint64_t>(entries[0]);
  Extent extent{entries[0], entries[0]};
  for (std::size_t at = 0; differences != 0 && at < tile_size; at += 4) {
    const double* const four = &entries[at];
    extent += {std::min(std::min(four[0], four[1]), std::min(four[2], four[3])),
               std::max(std::max(four[0], four[1]), std::max(four[2], four[3]))};
  }
  if (is_nan(differences == 0 ? entries[0] : lane_sum<double>(entries)))
    return {-infinity, infinity};
  return extent;
}

/// Stands in for a tile of equal entries.
template <std::floating_point Real>
struct Level {
  Real entry;

  Real operator[](std::size_t /*at*/) const { return entry; }
};

template <std::floating_point Real>
class TiledArray {
 public:
  HUNCH_APART explicit TiledArray(std::size_t count)
      : levels_(Team::range_count(count, tile_size)),
        varies_(levels_.size()),
        entries_(levels_.size() * tile_size) {}

  /// Keeps the first `size` of `entries`, and pads them.
  HUNCH_APART Extent set(Vertex first, Vertex size, Tile<Real>& entries) {
    std::fill(entries.begin() + size, entries.end(), entries[0]);
    const Extent extent = extent_of(entries);
    levels_[first / tile_size] = entries[0];
    varies_[first / tile_size] = extent.is_level() ? 0 : 1;
    if (!extent.is_level()) std::copy(entries.begin(), entries.end(), &entries_[first]);
    return extent;
  }

  /// The entries times `factor`, by place. `extent` is theirs.
  template <std::floating_point To>
  HUNCH_APART TiledArray<To> placed(const LinearRows& rows, const Extent& extent, double factor,
                                    const Team& team) const {
    TiledArray<To> moved(rows.place_count());
    const bool level = extent.is_level();
    if (!level) {
      moved.entries_ = rows.blank<To>(0, team);
      for_tiles(rows.vertex_count(), team, [&, factor](Vertex first, Vertex size) {
        Tile<Real> scaled;
        const Real* const own = tile(first, scaled);
        for (std::size_t at = 0; at < tile_size; ++at) scaled[at] = own[at] * factor;
        rows.put(first, size, scaled, moved.entries_.data());
      });
    }
    for_tiles(rows.place_count(), team, [&](Vertex first, Vertex /*size*/) {
      const To* const own = &moved.entries_[first];
      const Vertex size = level ? 0 : rows.filled(first);
      moved.levels_[first / tile_size] = level ? static_cast<To>(levels_[0] * factor) : own[0];
      moved.varies_[first / tile_size] = size > 0 && !std::equal(own + 1, own + size, own) ? 1 : 0;
    });
    return moved;
  }

  bool varies(Vertex vertex) const { return varies_[vertex / tile_size] != 0; }
  Real operator[](Vertex vertex) const {
    return varies(vertex) ? entries_[vertex] : levels_[vertex / tile_size];
  }
  /// The entries of the tile at `first`, which may be put in `scratch`.
  const Real* tile(Vertex first, Tile<Real>& scratch) const {
    if (varies(first)) return &entries_[first];
    scratch.fill(levels_[first / tile_size]);
    return scratch.data();
  }

 private:
  template <std::floating_point Other>
  friend class TiledArray;

  Buffer<Real> levels_;
  Buffer<std::uint8_t> varies_;
  /// Only the tiles that vary are ever touched.
  Buffer<Real> entries_;
};

}  // namespace hunch::detail
