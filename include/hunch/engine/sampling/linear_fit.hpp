// A least-squares fit on a few features. It only gives guesses, so no proof rests on it.
#pragma once

#include <array>
#include <cstddef>
#include <numeric>

#include "hunch/core/lazy.hpp"

namespace hunch::detail {

template <std::size_t Size>
class LinearFit {
 public:
  using Row = std::array<double, Size>;

  static double dot(const Row& left, const Row& right) {
    return std::inner_product(left.begin(), left.end(), right.begin(), 0.0);
  }

  void add(const Row& features, double value) {
    for (std::size_t row = 0; row < Size; ++row) {
      for (std::size_t column = 0; column < Size; ++column)
        products_[row][column] += features[row] * features[column];
      sums_[row] += features[row] * value;
    }
  }

  /// By Gauss-Jordan elimination. A feature that adds nothing to those before it gets 0.
  HUNCH_APART Row coefficients() const {
    constexpr double least_news = 1e-9;
    std::array<Row, Size> matrix = products_;
    Row sums = sums_;
    std::array<bool, Size> used{};
    for (std::size_t pivot = 0; pivot < Size; ++pivot) {
      used[pivot] = matrix[pivot][pivot] > least_news * products_[pivot][pivot];
      for (std::size_t row = 0; row < Size && used[pivot]; ++row) {
        const double factor = row == pivot ? 0 : matrix[row][pivot] / matrix[pivot][pivot];
        for (std::size_t column = 0; column < Size; ++column)
          matrix[row][column] -= factor * matrix[pivot][column];
        sums[row] -= factor * sums[pivot];
      }
    }
    for (std::size_t at = 0; at < Size; ++at) sums[at] = used[at] ? sums[at] / matrix[at][at] : 0;
    return sums;
  }

 private:
  std::array<Row, Size> products_{};
  Row sums_{};
};

}  // namespace hunch::detail
