// The coefficients of a linear kernel, in tiles. Most are the same for every vertex, so a tile
// whose entries are level is kept as one number, and costs a sweep no memory traffic.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <vector>

#include "hunch/core/finite.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/core/parallel.hpp"
#include "hunch/engine/linear/rows.hpp"

namespace hunch::detail {

/// Adds up body(first, size) over the tiles of `count` vertices, in parallel.
template <std::invocable<Vertex, Vertex> Body>
std::invoke_result_t<Body, Vertex, Vertex> sum_tiles(Vertex count, const Team& team,
                                                     const Body& body) {
  return team.sum(
      Team::range_count(count, tile_size),
      [&](std::size_t tile) {
        const auto first = static_cast<Vertex>(tile * tile_size);
        return body(first, std::min(tile_size, count - first));
      },
      32);
}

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

HUNCH_LAZY Extent extent_of(const Tile<double>& entries) {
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
  explicit TiledArray(std::size_t count)
      : levels_(Team::range_count(count, tile_size)),
        varies_(levels_.size()),
        entries_(levels_.size() * tile_size) {}

  /// Keeps the first `size` of `entries`, and pads them.
  Extent set(Vertex first, Vertex size, Tile<double>& entries) {
    std::fill(entries.begin() + size, entries.end(), entries[0]);
    const Extent extent = extent_of(entries);
    levels_[first / tile_size] = static_cast<Real>(entries[0]);
    varies_[first / tile_size] = extent.is_level() ? 0 : 1;
    if (extent.is_level()) return extent;
    for (std::size_t at = 0; at < tile_size; ++at)
      entries_[first + at] = static_cast<Real>(entries[at]);
    return extent;
  }

  /// The entries times `factor`, by place. `extent` is theirs.
  template <std::floating_point To>
  TiledArray<To> placed(const LinearRows& rows, const Extent& extent, double factor,
                        const Team& team) const {
    TiledArray<To> moved(0);
    const std::size_t tiles = rows.place_count() / tile_size;
    const bool level = extent.is_level() && tiles > 0;
    moved.levels_.assign(tiles, level ? static_cast<To>(levels_[0] * factor) : 0);
    moved.varies_.assign(tiles, level ? 0 : 1);
    if (level) return moved;
    moved.entries_ = rows.blank<To>(0, team);
    sum_tiles(rows.edges().vertex_count(), team, [&](Vertex first, Vertex size) {
      if (!rows.is_packed() && !varies(first)) {
        moved.varies_[first / tile_size] = 0;
        moved.levels_[first / tile_size] = static_cast<To>((*this)[first] * factor);
        return 0;
      }
      Tile<double> scaled;
      scaled.fill(factor);
      multiply(first, scaled.data());
      rows.put(first, size, scaled.data(), moved.entries_.data());
      return 0;
    });
    if (!rows.is_packed()) return moved;
    rows.sum_places(team, [&](Vertex first, Vertex size) {
      const To* const own = &moved.entries_[first];
      moved.levels_[first / tile_size] = own[0];
      moved.varies_[first / tile_size] = std::count(own, own + size, own[0]) == size ? 0 : 1;
      return 0;
    });
    return moved;
  }

  bool varies(Vertex vertex) const { return varies_[vertex / tile_size] != 0; }
  Real operator[](Vertex vertex) const {
    return varies(vertex) ? entries_[vertex] : levels_[vertex / tile_size];
  }
  void expect(Vertex first) const {
    for (std::size_t at = 0; varies(first) && at < tile_size; at += cache_line / sizeof(Real))
      prefetch(&entries_[first + at]);
  }
  /// Multiplies a tile of numbers by the entries of the tile at `first`.
  template <std::floating_point Factor>
  void multiply(Vertex first, Factor* __restrict numbers) const {
    if (varies(first)) {
      const Real* const own = &entries_[first];
      for (std::size_t at = 0; at < tile_size; ++at) numbers[at] *= own[at];
    } else {
      const Real level = levels_[first / tile_size];
      for (std::size_t at = 0; at < tile_size; ++at) numbers[at] *= level;
    }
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

  std::vector<Real> levels_;
  std::vector<std::uint8_t> varies_;
  /// Only the tiles that vary are ever touched.
  Buffer<Real> entries_;
};

}  // namespace hunch::detail
