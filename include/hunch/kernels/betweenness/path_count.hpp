// A number of shortest paths, which on a large grid is beyond the range of a double.
#pragma once

#include <cmath>
#include <utility>

namespace hunch::detail {

/// mantissa * 2^(512 * exponent).
struct PathCount {
  double mantissa = 0;
  int exponent = 0;

  PathCount& operator+=(PathCount other) {
    if (other.exponent != exponent) [[unlikely]] {
      if (other.exponent > exponent) std::swap(*this, other);
      other.mantissa = exponent - other.exponent > 2
                           ? 0
                           : std::ldexp(other.mantissa, 512 * (other.exponent - exponent));
    }
    mantissa += other.mantissa;
    return carry();
  }

  PathCount& carry() {
    if (mantissa > 0x1p480) [[unlikely]]
      *this = {mantissa * 0x1p-512, exponent + 1};
    return *this;
  }

  friend PathCount operator*(PathCount left, PathCount right) {
    return PathCount{left.mantissa * right.mantissa, left.exponent + right.exponent}.carry();
  }

  /// For a `part` that is no larger than `whole`.
  friend double operator/(PathCount part, PathCount whole) {
    const double ratio = part.mantissa / whole.mantissa;
    if (part.exponent == whole.exponent) return ratio;
    return whole.exponent - part.exponent > 3
               ? 0
               : std::ldexp(ratio, 512 * (part.exponent - whole.exponent));
  }
};

}  // namespace hunch::detail
