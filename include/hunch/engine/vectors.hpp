// Which vector instructions a loop uses. It is chosen at run time, so a build needs no -march.
#pragma once

#include <concepts>
#include <cstdint>

#include "hunch/core/types.hpp"

#if defined(__GNUC__) && defined(__x86_64__)
#define HUNCH_DETAIL_X86_VECTORS
/// On a function, which with the bodies inlined into it may then use these instructions.
#define HUNCH_DETAIL_AVX2 gnu::target("avx2,bmi,bmi2,popcnt")
#define HUNCH_DETAIL_AVX512 gnu::target("avx512f,avx512vl,avx512bw,avx512dq,avx2,bmi,bmi2,popcnt")
#else
#define HUNCH_DETAIL_AVX2
#define HUNCH_DETAIL_AVX512
#endif

namespace hunch::detail {

/// Each includes those before it.
enum class Vectors : std::uint8_t { portable, avx2, avx512 };

template <Number T>
struct Pieces {
  /// As wide as AVX2. Wider ones would be compared lane by lane.
  using Piece [[gnu::vector_size(32)]] = T;
};

inline Vectors best_vectors() {
#ifdef HUNCH_DETAIL_X86_VECTORS
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2")) {
    const bool wide = __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw") &&
                      __builtin_cpu_supports("avx512dq");
    return wide ? Vectors::avx512 : Vectors::avx2;
  }
#endif
  return Vectors::portable;
}

template <std::invocable Body>
[[HUNCH_DETAIL_AVX2, gnu::flatten]] void with_avx2(const Body& body) {
  body();
}

/// Calls body(), whose plain loops the compiler may vectorise. It rounds alike either way.
template <std::invocable Body>
void with_vectors(Vectors vectors, const Body& body) {
  vectors == Vectors::portable ? body() : with_avx2(body);
}

}  // namespace hunch::detail
