// Rounds weights down into classes no wider than a ratio of 1 + E, by clearing low bits.
#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>

namespace hunch::detail {

class CoarseWeights {
 public:
  /// Keeps every weight as it is for an error of 0.
  explicit CoarseWeights(double error) {
    if (error < 1e-9) return;
    const int bits = error >= 1 ? 0 : static_cast<int>(std::ceil(-std::log2(error * (1 - 1e-12))));
    mask_ <<= std::numeric_limits<double>::digits - 1 - bits;
    error_ = std::ldexp(1.0, -bits);
  }

  /// For a weight of 0 or more: weight / (1 + error()) <= result <= weight.
  double operator()(double weight) const {
    if (weight < std::numeric_limits<double>::min()) return weight;
    return std::bit_cast<double>(std::bit_cast<std::uint64_t>(weight) & mask_);
  }
  double error() const { return error_; }

 private:
  std::uint64_t mask_ = ~std::uint64_t{0};
  double error_ = 0;
};

}  // namespace hunch::detail
