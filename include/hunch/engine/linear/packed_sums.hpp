// The inner loop of the linear kernels on the packed layout. It keeps to the same bound on rounding
// as the loop over plain rows.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <type_traits>

#include "hunch/engine/linear/lanes.hpp"
#include "hunch/engine/linear/sums.hpp"

namespace hunch::detail {

/// This many columns or runs are added in a row: 15 roundings. Four more join the four pieces of a
/// short row, or the lanes of a long one, whose pieces are then added with no error to speak of.
inline constexpr std::size_t packed_piece = 16;

/// Every index is a constant, so that the sums can stay in registers.
template <std::floating_point Real, std::size_t First = 0, std::size_t Step = 1, Plain Vector,
          std::size_t Parts>
[[gnu::always_inline]] inline Real across_lanes(const std::array<Vector, Parts>& sums) {
  if constexpr (Step == Parts) {
    constexpr std::size_t bytes = sizeof(Vector);
    return sum_of_lanes<Real, bytes / sizeof(Real)>(sums[First]);
  } else {
    return across_lanes<Real, First, 2 * Step>(sums) +
           across_lanes<Real, First + Step, 2 * Step>(sums);
  }
}

/// Adds up the pieces of a long row. For floats, a plain double is exact enough.
struct PlainSum {
  double sum = 0;

  void add(double term) { sum += term; }
  double value() const { return sum; }
};
template <std::floating_point Real>
using PieceSum = std::conditional_t<std::same_as<Real, float>, PlainSum, KeptSum>;

/// The hardware does not follow the stream of words across pages.
inline constexpr std::size_t words_ahead = 512;

template <RunFetch Fetch>
[[gnu::always_inline]] inline double sum_runs(const typename Fetch::Real* values,
                                              const PackedWord* at, std::size_t runs) {
  PieceSum<typename Fetch::Real> total;
  for (; runs > 0; runs -= std::min(runs, packed_piece)) {
    prefetch(at + words_ahead);
    prefetch(at + words_ahead + (cache_line / sizeof(PackedWord)));
    std::array<typename Fetch::Vector, run_size / Fetch::lanes> sums{};
    for (const PackedWord* const end = at + (std::min(runs, packed_piece) * run_words); at < end;
         at += run_words)
      Fetch::add_run(sums.data(), values + item_at<Vertex>(at), at[2]);
    total.add(across_lanes<typename Fetch::Real>(sums));
  }
  return total.value();
}

/// The loop over a long row's runs, for each kind of processor.
template <std::floating_point Real>
struct RunLoops {
  using Loop = double (*)(const Real*, const PackedWord*, std::size_t);

  static Loop with([[maybe_unused]] Vectors vectors) {
#ifdef HUNCH_DETAIL_X86_VECTORS
    if (vectors != Vectors::portable) return vectors == Vectors::avx512 ? avx512 : avx2;
#endif
    return portable;
  }

 private:
  static double portable(const Real* values, const PackedWord* at, std::size_t count) {
    return sum_runs<PortableFetch<Real>>(values, at, count);
  }
#ifdef HUNCH_DETAIL_X86_VECTORS
  [[HUNCH_DETAIL_AVX2, gnu::flatten]] static double avx2(const Real* values, const PackedWord* at,
                                                         std::size_t count) {
    return sum_runs<Avx2Fetch<Real>>(values, at, count);
  }
  [[HUNCH_DETAIL_AVX512, gnu::flatten]] static double avx512(const Real* values,
                                                             const PackedWord* at,
                                                             std::size_t count) {
    return sum_runs<Avx512Fetch<Real>>(values, at, count);
  }
#endif
};

/// What the sums of one tile need.
template <std::floating_point Real>
struct PackedTile {
  const PackedWord* words;
  Vertex slices;
  /// By place, and from the tile's base on.
  const Real* values;
  const Real* near_values;
  const Real* terms;
  Real* results;
  typename RunLoops<Real>::Loop runs;
};

template <ColumnFetch Fetch>
class SliceSums {
 public:
  using Real = typename Fetch::Real;

  [[gnu::noinline]] static void walk(const PackedTile<Real> tile) {
    const PackedWord* at = tile.words;
    for (std::size_t first = 0; first < tile.slices * slice_size; first += slice_size) {
      const PackedWord word = *at++;
      Sums sums{};
      if (word <= packed_piece) [[likely]] {
        add_columns<PackedWord>(sums, tile.near_values, at, word);
      } else if (word - SliceHead{.wide = true}.word() + 0U <= packed_piece) {
        add_columns<Vertex>(sums, tile.values, at, SliceHead::of(word).columns);
      } else {
        sums = long_slice(tile, at, SliceHead::of(word));
      }
#pragma GCC unroll 8
      for (std::size_t lane = 0; lane < slice_size; ++lane) {
        const Real* const terms = tile.terms + first + lane;
        Fetch::publish(tile.results + first + lane, terms[0] + (terms[tile_size] * sums[lane]));
      }
    }
  }

 private:
  using Sums = std::array<Real, slice_size>;

  template <std::unsigned_integral Index>
  [[gnu::always_inline]] static void add_columns(Sums& sums, const Real* values,
                                                 const PackedWord*& at, std::size_t columns) {
    constexpr std::size_t stride = column_words(words_in<Index> == 2);
    for (const PackedWord* const end = at + (columns * stride); at < end; at += stride) {
      prefetch(at + words_ahead);
      Fetch::template add_column<Index>(sums.data(), values, at);
    }
  }

  [[gnu::always_inline]] static Sums piece(const PackedTile<Real>& tile, const PackedWord*& at,
                                           std::size_t left, bool wide) {
    Sums sums{};
    wide ? add_columns<Vertex>(sums, tile.values, at, std::min(left, packed_piece))
         : add_columns<PackedWord>(sums, tile.near_values, at, std::min(left, packed_piece));
    return sums;
  }

  [[gnu::always_inline]] static Sums long_slice(const PackedTile<Real>& tile, const PackedWord*& at,
                                                SliceHead head) {
    Sums alone{};
    for (Vertex lane = 0; lane < head.long_rows; ++lane) alone[lane] = long_row(tile, at);
    Sums sums = alone;
    for (std::size_t left = head.columns; left > 0; left -= std::min(left, packed_piece)) {
      const Sums more = piece(tile, at, left, head.wide);
#pragma GCC unroll 8
      for (std::size_t lane = 0; lane < slice_size; ++lane) sums[lane] += more[lane];
    }
    return sums;
  }

  [[gnu::always_inline]] static Real long_row(const PackedTile<Real>& tile, const PackedWord*& at) {
    const auto head = item_at<LongHead>(at);
    at += long_head_words;
    PieceSum<Real> total;
    if (head.runs != 0) total.add(tile.runs(tile.values, at, head.runs));
    at += head.runs * run_words;
    for (const bool wide : {false, true}) {
      for (std::size_t left = wide ? head.wide : head.narrow; left > 0;
           left -= std::min(left, packed_piece))
        total.add(across_lanes<Real>(piece(tile, at, left, wide)));
    }
    return static_cast<Real>(total.value());
  }
};

}  // namespace hunch::detail
