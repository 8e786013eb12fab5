// The inner loop of the linear kernels on the packed layout. It keeps to the same bound on rounding
// as the loop over plain rows.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstring>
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
    prefetch(at + words_ahead + 32);
    std::array<typename Fetch::Vector, run_size / Fetch::lanes> sums{};
    for (const PackedWord* const end = at + (std::min(runs, packed_piece) * run_words); at < end;
         at += run_words)
      Fetch::add_run(sums.data(), values + item_at<Vertex>(at), at[2]);
    total.add(across_lanes<typename Fetch::Real>(sums));
  }
  return total.value();
}

template <std::floating_point Real>
using RunLoop = double (*)(const Real*, const PackedWord*, std::size_t);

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
  RunLoop<Real> runs;
};

/// The type of the weights in a layout that has none.
struct NoWeights {};

template <ColumnFetch Fetch, Plain Weight = NoWeights>
class SliceSums {
 public:
  using Real = typename Fetch::Real;

  [[gnu::always_inline]] static void walk(const PackedTile<Real> tile) {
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
      for (std::size_t part = 0; part < parts; ++part) {
        const std::size_t lane = first + (part * Fetch::lanes);
        Vector result;
        Vector factor;
        std::memcpy(&result, tile.terms + lane, sizeof result);
        std::memcpy(&factor, tile.terms + tile_size + lane, sizeof factor);
        result += factor * sums[part];
        Fetch::publish(tile.results + lane, result);
      }
    }
  }

 private:
  using Vector = typename Fetch::Vector;
  static constexpr std::size_t parts = slice_size / Fetch::lanes;
  using Sums = std::array<Vector, parts>;
  static constexpr std::size_t weight_words = std::floating_point<Weight> ? sizeof(Weight) / 2 : 0;

  template <std::unsigned_integral Index>
  [[gnu::always_inline]] static void add_columns(Sums& sums, const Real* values,
                                                 const PackedWord*& at, std::size_t columns) {
    constexpr std::size_t index_words = words_in<Index>;
    constexpr std::size_t stride = column_words(index_words == 2, weight_words);
    for (const PackedWord* const end = at + (columns * stride); at < end; at += stride) {
      prefetch(at + words_ahead);
      if constexpr (weight_words == 0) {
        Fetch::template add_column<Index>(sums.data(), values, at);
      } else {
        static_assert(Fetch::lanes == 1);
#pragma GCC unroll 8
        for (std::size_t lane = 0; lane < slice_size; ++lane) {
          const Real weight = item_at<Weight>(at + (slice_size * index_words), lane);
          sums[lane] += weight * load(values[item_at<Index>(at, lane)]);
        }
      }
    }
  }

  [[gnu::always_inline]] static void add_piece(Sums& sums, const PackedTile<Real>& tile,
                                               const PackedWord*& at, std::size_t left, bool wide) {
    if (wide) return add_columns<Vertex>(sums, tile.values, at, std::min(left, packed_piece));
    add_columns<PackedWord>(sums, tile.near_values, at, std::min(left, packed_piece));
  }

  [[gnu::always_inline]] static Sums long_slice(const PackedTile<Real>& tile, const PackedWord*& at,
                                                SliceHead head) {
    std::array<Real, slice_size> alone{};
    for (Vertex lane = 0; lane < head.long_rows; ++lane) alone[lane] = long_row(tile, at);
    Sums sums;
    std::memcpy(sums.data(), alone.data(), sizeof alone);
    for (std::size_t left = head.columns; left > 0; left -= std::min(left, packed_piece)) {
      Sums piece{};
      add_piece(piece, tile, at, left, head.wide);
#pragma GCC unroll 8
      for (std::size_t part = 0; part < parts; ++part) sums[part] += piece[part];
    }
    return sums;
  }

  [[gnu::always_inline]] static Real long_row(const PackedTile<Real>& tile, const PackedWord*& at) {
    const auto head = item_at<LongHead>(at);
    at += long_head_words;
    PieceSum<typename Fetch::Real> total;
    if (head.runs != 0) total.add(tile.runs(tile.values, at, head.runs));
    at += head.runs * run_words;
    for (const bool wide : {false, true}) {
      for (std::size_t left = wide ? head.wide : head.narrow; left > 0;
           left -= std::min(left, packed_piece)) {
        Sums piece{};
        add_piece(piece, tile, at, left, wide);
        total.add(across_lanes<Real>(piece));
      }
    }
    return static_cast<Real>(total.value());
  }
};

/// The instructions that the sums use.
struct SumStyle {
  Vectors vectors = Vectors::portable;
  bool gathers = false;
};

/// The loops for one layout on one processor.
template <std::floating_point Real>
struct PackedLoops {
  PackedLoops([[maybe_unused]] SumStyle style, std::size_t weight_words) {
    if constexpr (std::same_as<Real, double>) {
      if (weight_words == 2) slices = with_loads<PortableFetch<Real>, float>;
      if (weight_words == 4) slices = with_loads<PortableFetch<Real>, double>;
    }
#ifdef HUNCH_DETAIL_X86_VECTORS
    if (style.vectors == Vectors::portable || weight_words != 0) return;
    const bool widest = style.vectors == Vectors::avx512;
    runs = widest ? runs_with_avx512 : runs_with_avx2;
    slices = style.gathers ? gathers_avx2 : with_loads<LoadFetch<Real>, NoWeights>;
    if constexpr (std::same_as<Real, double>) {
      if (style.gathers && widest) slices = gathers_avx512;
    }
#endif
  }

  void (*slices)(const PackedTile<Real>&) = with_loads<PortableFetch<Real>, NoWeights>;
  RunLoop<Real> runs = portable_runs;

 private:
  template <ColumnFetch Fetch, Plain Weight>
  static void with_loads(const PackedTile<Real>& tile) {
    SliceSums<Fetch, Weight>::walk(tile);
  }
  static double portable_runs(const Real* values, const PackedWord* at, std::size_t count) {
    return sum_runs<PortableFetch<Real>>(values, at, count);
  }

#ifdef HUNCH_DETAIL_X86_VECTORS
  [[HUNCH_DETAIL_AVX2, gnu::flatten]] static void gathers_avx2(const PackedTile<Real>& tile) {
    SliceSums<Avx2Fetch<Real>>::walk(tile);
  }
  [[HUNCH_DETAIL_AVX512, gnu::flatten]] static void gathers_avx512(const PackedTile<Real>& tile) {
    SliceSums<Avx512Fetch<Real>>::walk(tile);
  }
  [[HUNCH_DETAIL_AVX2, gnu::flatten]] static double runs_with_avx2(const Real* values,
                                                                   const PackedWord* at,
                                                                   std::size_t count) {
    return sum_runs<Avx2Fetch<Real>>(values, at, count);
  }
  [[HUNCH_DETAIL_AVX512, gnu::flatten]] static double runs_with_avx512(const Real* values,
                                                                       const PackedWord* at,
                                                                       std::size_t count) {
    return sum_runs<Avx512Fetch<Real>>(values, at, count);
  }
#endif
};

}  // namespace hunch::detail
