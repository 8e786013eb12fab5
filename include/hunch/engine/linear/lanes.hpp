// The ways to fetch the values of a packed column or run, for each kind of processor.
//
// Other threads write those values meanwhile. The portable way uses relaxed atomics. C++ has no
// atomic vectors, so x86 has them in assembly: it reads and writes each aligned lane whole.
#pragma once

#include <array>
#include <bit>
#include <concepts>
#include <utility>

#include "hunch/core/atomic.hpp"
#include "hunch/engine/vectors.hpp"
#include "hunch/graph/packed/layout.hpp"

#if defined(__SANITIZE_THREAD__)
#define HUNCH_DETAIL_RACES_CHECKED
#elif defined(__has_feature)
#if __has_feature(thread_sanitizer)
#define HUNCH_DETAIL_RACES_CHECKED
#endif
#endif

namespace hunch::detail {

/// Adds a column's values to the sums of its slice, and shows a result to the other threads.
template <class F>
concept ColumnFetch = requires(typename F::Real* values) {
  F::template add_column<PackedWord>(values, values, nullptr);
  F::publish(values, *values);
};

/// A row's runs are added up in vectors of `lanes` numbers.
template <class F>
concept RunFetch = requires(typename F::Vector* sums) {
  { F::lanes } -> std::convertible_to<std::size_t>;
  F::add_run(sums, nullptr, PackedWord{});
};

template <std::floating_point R>
struct PortableFetch {
  using Real = R;
  using Vector = R;
  static constexpr std::size_t lanes = 1;

  template <std::unsigned_integral Index>
  [[gnu::always_inline]] static void add_column(Vector* sums, const Real* values,
                                                const PackedWord* at) {
#pragma GCC unroll 8
    for (std::size_t lane = 0; lane < slice_size; ++lane)
      sums[lane] += load(values[item_at<Index>(at, lane)]);
  }
  [[gnu::always_inline]] static void add_run(Vector* sums, const Real* values, unsigned mask) {
    for (; mask != 0; mask &= mask - 1) {
      const int lane = std::countr_zero(mask);
      sums[lane] += load(values[lane]);
    }
  }
  [[gnu::always_inline]] static void publish(Real* place, const Vector& value) {
    store(*place, value);
  }
};

template <std::floating_point Real, std::size_t Lanes>
  requires(Lanes == 1)
[[gnu::always_inline]] inline Real sum_of_lanes(const Real& number) {
  return number;
}

#ifdef HUNCH_DETAIL_X86_VECTORS
template <Number T, std::size_t Lanes>
struct VectorOf {
  using Type [[gnu::vector_size(sizeof(T) * Lanes)]] = T;
};

/// By halves, which takes the fewest roundings.
template <std::floating_point Real, std::size_t Lanes>
  requires(Lanes > 1)
[[gnu::always_inline]] inline Real sum_of_lanes(const typename VectorOf<Real, Lanes>::Type& all) {
  if constexpr (Lanes == 2) {
    return all[0] + all[1];
  } else {
    typename VectorOf<Real, Lanes / 2>::Type half;
    [&]<std::size_t... Lane>(std::index_sequence<Lane...>) __attribute__((always_inline)) {
      half = __builtin_shufflevector(all, all, Lane...) +
             __builtin_shufflevector(all, all, ((Lanes / 2) + Lane)...);
    }(std::make_index_sequence<Lanes / 2>{});
    return sum_of_lanes<Real, Lanes / 2>(half);
  }
}

// Each instruction is spelt {for AT&T|for -masm=intel}. Code that is built for AVX must not mix in
// the older encoding.
#ifdef __AVX__
#define HUNCH_DETAIL_ADD(type) "vadd" type " {%1, %0, %0|%0, %0, %1}"
#define HUNCH_DETAIL_STORE(type) "vmov" type " {%1, %0|%0, %1}"
#else
#define HUNCH_DETAIL_ADD(type) "add" type " {%1, %0|%0, %1}"
#define HUNCH_DETAIL_STORE(type) "mov" type " {%1, %0|%0, %1}"
#endif

/// A load for each lane, which measured faster than a gather. Loads are what limits
/// it, so the indices are read several at a time.
template <std::floating_point R>
struct LoadFetch {
  using Real = R;

  template <std::unsigned_integral Index>
  [[gnu::always_inline]] static void add_column(Real* sums, const Real* values,
                                                const PackedWord* at) {
    constexpr std::size_t bits = 8 * sizeof(Index);
    std::uint64_t indices = 0;
#pragma GCC unroll 8
    for (std::size_t lane = 0; lane < slice_size; ++lane) {
      indices =
          lane * bits % 64 == 0 ? item_at<std::uint64_t>(at, lane * bits / 64) : indices >> bits;
      // Or the compiler would load each by itself after all.
      asm("" : "+r"(indices));
      Real sum = sums[lane];
      if constexpr (std::same_as<R, float>) {
        asm(HUNCH_DETAIL_ADD("ss") : "+x"(sum) : "m"(values[static_cast<Index>(indices)]));
      } else {
        asm(HUNCH_DETAIL_ADD("sd") : "+x"(sum) : "m"(values[static_cast<Index>(indices)]));
      }
      sums[lane] = sum;
    }
  }
  [[gnu::always_inline]] static void publish(Real* place, Real value) {
    if constexpr (std::same_as<R, float>) {
      asm(HUNCH_DETAIL_STORE("ss") : "=m"(*place) : "x"(value));
    } else {
      asm(HUNCH_DETAIL_STORE("sd") : "=m"(*place) : "x"(value));
    }
  }
};
#undef HUNCH_DETAIL_ADD
#undef HUNCH_DETAIL_STORE

template <std::floating_point R>
struct Avx2Fetch {
  using Real = R;
  static constexpr std::size_t lanes = 32 / sizeof(R);
  using Vector = typename VectorOf<R, lanes>::Type;

  [[HUNCH_DETAIL_AVX2]] static void add_run(Vector* sums, const Real* values, unsigned mask) {
    // A lane is loaded if its top bit is set.
    const Mask shifts =
        lanes == 8 ? Mask{31, 30, 29, 28, 27, 26, 25, 24} : Mask{31, 31, 30, 30, 29, 29, 28, 28};
    const Mask masks = Mask{} + mask;
#pragma GCC unroll 4
    for (unsigned lane = 0; lane < run_size; lane += lanes) {
      const Mask chosen = masks << (shifts - lane);
      Vector found;
      asm("vmaskmovps {(%1), %2, %0|%0, %2, [%1]}"
          : "=x"(found)
          : "r"(values + lane), "x"(chosen)
          : "memory");
      sums[lane / lanes] += found;
    }
  }

 private:
  using Mask = VectorOf<std::uint32_t, 8>::Type;
};

template <std::floating_point R>
struct Avx512Fetch {
  using Real = R;
  static constexpr std::size_t lanes = 64 / sizeof(R);
  using Vector = typename VectorOf<R, lanes>::Type;

  [[HUNCH_DETAIL_AVX512]] static void add_run(Vector* sums, const Real* values, unsigned mask) {
    const auto low = static_cast<std::uint16_t>(mask);
    const auto high = static_cast<std::uint16_t>(mask >> 8U);
    Vector first = sums[0];
    if constexpr (lanes == 16) {
      asm("vaddps {(%1), %0, %0%{%2%}|%0%{%2%}, %0, [%1]}"
          : "+v"(first)
          : "r"(values), "Yk"(low)
          : "memory");
    } else {
      Vector second = sums[1];
      asm("vaddpd {(%1), %0, %0%{%2%}|%0%{%2%}, %0, [%1]}"
          : "+v"(first)
          : "r"(values), "Yk"(low)
          : "memory");
      asm("vaddpd {(%1), %0, %0%{%2%}|%0%{%2%}, %0, [%1]}"
          : "+v"(second)
          : "r"(values + 8), "Yk"(high)
          : "memory");
      sums[1] = second;
    }
    sums[0] = first;
  }
};
#endif

// ThreadSanitizer cannot see into assembly.
#if defined(HUNCH_DETAIL_X86_VECTORS) && !defined(HUNCH_DETAIL_RACES_CHECKED)
template <std::floating_point Real>
using BestFetch = LoadFetch<Real>;
inline Vectors sweep_vectors() { return best_vectors(); }
#else
template <std::floating_point Real>
using BestFetch = PortableFetch<Real>;
inline Vectors sweep_vectors() { return Vectors::portable; }
#endif

}  // namespace hunch::detail
