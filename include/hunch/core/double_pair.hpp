// Two doubles that are computed side by side, in one vector register where the compiler has them.
#pragma once

#include <array>
#include <cstddef>

namespace hunch::detail {

#ifdef __GNUC__
using DoublePair [[gnu::vector_size(16)]] = double;
#else
struct DoublePair {
  std::array<double, 2> lanes;

  double operator[](std::size_t lane) const { return lanes[lane]; }
  DoublePair operator+(DoublePair other) const {
    return {lanes[0] + other[0], lanes[1] + other[1]};
  }
  DoublePair operator-(DoublePair other) const {
    return {lanes[0] - other[0], lanes[1] - other[1]};
  }
  DoublePair operator*(DoublePair other) const {
    return {lanes[0] * other[0], lanes[1] * other[1]};
  }
  DoublePair operator/(DoublePair other) const {
    return {lanes[0] / other[0], lanes[1] / other[1]};
  }
};
#endif

[[gnu::always_inline]] inline DoublePair both(double value) { return DoublePair{value, value}; }
[[gnu::always_inline]] inline DoublePair swapped(DoublePair pair) {
  return DoublePair{pair[1], pair[0]};
}

[[gnu::always_inline]] inline DoublePair magnitudes(DoublePair pair) {
#ifdef __GNUC__
  const DoublePair negated = -pair;
  return pair > negated ? pair : negated;
#else
  return {pair[0] < 0 ? -pair[0] : pair[0], pair[1] < 0 ? -pair[1] : pair[1]};
#endif
}

}  // namespace hunch::detail
