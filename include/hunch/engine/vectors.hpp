// Which vector instructions a loop uses. It is chosen at run time, so a build needs no -march.
#pragma once

#include <cstdint>

#if defined(__GNUC__) && defined(__x86_64__)
#define HUNCH_DETAIL_X86_VECTORS
/// On a function, which with the bodies inlined into it may then use these instructions.
#define HUNCH_DETAIL_AVX2 gnu::target("avx2,bmi,bmi2,popcnt")
#else
#define HUNCH_DETAIL_AVX2
#endif

namespace hunch::detail {

enum class Vectors : std::uint8_t { portable, avx2 };

inline Vectors best_vectors() {
#ifdef HUNCH_DETAIL_X86_VECTORS
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2")) return Vectors::avx2;
#endif
  return Vectors::portable;
}

}  // namespace hunch::detail
