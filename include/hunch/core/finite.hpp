// Tests for NaN and infinity that hold under -ffast-math, which folds the standard ones away.
#pragma once

#include <bit>
#include <cstdint>

namespace hunch::detail {

/// Whether the compiler may reorder sums, or take every number for finite.
#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(_M_FP_FAST) || \
    (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
inline constexpr bool fast_math = true;
#else
inline constexpr bool fast_math = false;
#endif

inline constexpr std::uint64_t infinity_bits = std::uint64_t{0x7ff} << 52;

/// The bits without the sign. It takes a reference because, under -ffast-math, Clang assumes that
/// whatever is passed by value is finite.
inline std::uint64_t magnitude_bits(const double& value) {
  auto bits = std::bit_cast<std::uint64_t>(value);
#ifdef __GNUC__
  // Or the optimiser would see a test of the number in the test of its bits.
  if constexpr (fast_math) asm("" : "+r"(bits));
#endif
  return bits & ~(std::uint64_t{1} << 63);
}

inline bool is_finite(const double& value) { return magnitude_bits(value) < infinity_bits; }
inline bool is_nan(const double& value) { return magnitude_bits(value) > infinity_bits; }

}  // namespace hunch::detail
