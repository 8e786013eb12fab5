// The leading eigenvector of a nonnegative, irreducible operator that need not be symmetric, by
// Arnoldi's method (1951) with restarts. It is the only one with no negative entry, so each restart
// drops the signs.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <span>

#include "hunch/core/callback.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/core/parallel.hpp"
#include "hunch/engine/vectors.hpp"

namespace hunch::detail {

/// The operator, as the first vectors of a Krylov space see it.
class Hessenberg {
 public:
  /// More steps between restarts would spare products, and cost more than those in passes.
  static constexpr std::size_t most = 12;
  using Column = std::array<double, most + 1>;

  struct Ritz {
    Column mix{};
    double value = 0;
    /// Over the value.
    double residual = infinity;
  };

  /// columns[j][i] is the part of vector i in the image of vector j.
  std::array<Column, most> columns{};

  /// Takes the first vector through 2^squarings steps of the power iteration. It is shifted, so
  /// that other eigenvalues of the same modulus fade.
  HUNCH_LAZY Ritz leading(std::size_t size, int squarings) const {
    auto power = columns;
    for (std::size_t at = 0; at < size; ++at) power[at][at] += columns[0][0];
    for (; squarings > 0 && size > 1; --squarings) {
      std::array<Column, most> square;
      double largest = 0;
      for (std::size_t column = 0; column < size; ++column) {
        square[column] = times(power, power[column], size);
        for (std::size_t row = 0; row < size; ++row)
          largest = std::max(largest, std::abs(square[column][row]));
      }
      if (largest == 0) break;
      for (std::size_t column = 0; column < size; ++column) {
        for (std::size_t row = 0; row < size; ++row)
          power[column][row] = square[column][row] / largest;
      }
    }
    Ritz ritz;
    std::copy_n(power[0].begin(), size, ritz.mix.begin());
    if (size == 1 || dot(ritz.mix, ritz.mix) == 0) ritz.mix[0] = 1;
    const double length = std::sqrt(dot(ritz.mix, ritz.mix));
    for (double& part : ritz.mix) part /= length;
    Column image = times(columns, ritz.mix, size);
    ritz.value = dot(image, ritz.mix);
    if (ritz.value <= 0) return ritz;
    for (std::size_t at = 0; at <= size; ++at) image[at] = (image[at] / ritz.value) - ritz.mix[at];
    ritz.residual = std::sqrt(dot(image, image));
    return ritz;
  }

 private:
  static double dot(const Column& left, const Column& right) {
    return std::inner_product(left.begin(), left.end(), right.begin(), 0.0);
  }
  static Column times(const std::array<Column, most>& matrix, const Column& vector,
                      std::size_t size) {
    Column image{};
    for (std::size_t column = 0; column < size; ++column) {
      for (std::size_t row = 0; row <= size; ++row)
        image[row] += matrix[column][row] * vector[column];
    }
    return image;
  }
};

HUNCH_LAZY class PerronSearch {
 public:
  using Times = Callback<void, const double*, double*>;

  PerronSearch(std::size_t size, const Team& team)
      : size_(size), team_(team), basis_((std::min(size, Hessenberg::most) + 1) * size) {
    std::fill_n(basis_.data(), size, 1 / std::sqrt(static_cast<double>(size)));
  }

  /// Of length 1.
  std::span<const double> vector() const { return {basis_.data(), size_}; }
  double value() const { return value_; }

  /// Returns the length of the vector's residual, over its value.
  double measure(Times times) {
    projected_ = {};
    extend(0, times);
    value_ = projected_.columns[0][0];
    return value_ > 0 ? projected_.columns[0][1] / value_ : infinity;
  }

  /// Goes after measure(). A cautious one takes only steps of the power iteration, which are slow
  /// and sure.
  void improve(Times times, double tolerance, bool cautious) {
    constexpr int sure_squarings = 3;
    constexpr int all_squarings = 30;
    const std::size_t most = std::min(size_, Hessenberg::most);
    Hessenberg::Ritz ritz;
    std::size_t steps = 1;
    while (steps < most && ritz.residual > tolerance &&
           projected_.columns[steps - 1][steps] > 0x1p-50 * value_) {
      extend(steps++, times);
      ritz = projected_.leading(steps, cautious ? sure_squarings : all_squarings);
    }
    if (steps == 1) return;
    const double first = ritz.mix[0];
    scale(0, for_pieces<double>([&](std::size_t from, std::size_t count, double& squares) {
            double* const __restrict own = at(0) + from;
            for (std::size_t index = 0; index < count; ++index) own[index] *= first;
            for (std::size_t step = 1; step < steps; ++step)
              add(own, at(step) + from, ritz.mix[step], count);
            for (std::size_t index = 0; index < count; ++index) own[index] = std::abs(own[index]);
            squares += dot(own, own, count);
          }));
  }

 private:
  struct Products {
    Hessenberg::Column with{};

    Products& operator+=(const Products& other) {
      for (std::size_t at = 0; at < with.size(); ++at) with[at] += other.with[at];
      return *this;
    }
  };

  double* at(std::size_t step) { return basis_.data() + (step * size_); }

  // The lanes fix the order of the additions, so that the compiler may vectorise them.
  static double dot(const double* left, const double* right, std::size_t count) {
    std::array<double, 16> lanes{};
    std::size_t first = 0;
    for (; first + lanes.size() <= count; first += lanes.size()) {
      for (std::size_t lane = 0; lane < lanes.size(); ++lane)
        lanes[lane] += left[first + lane] * right[first + lane];
    }
    for (; first < count; ++first) lanes[0] += left[first] * right[first];
    return std::accumulate(lanes.begin(), lanes.end(), 0.0);
  }
  static void add(double* __restrict to, const double* from, double factor, std::size_t count) {
    for (std::size_t index = 0; index < count; ++index) to[index] += factor * from[index];
  }

  /// Calls body(first, count, sum) on pieces that stay in the nearest cache.
  template <std::default_initializable Sum, std::invocable<std::size_t, std::size_t, Sum&> Body>
  Sum for_pieces(const Body& body) {
    constexpr std::size_t piece = 1024;
    return team_.sum_ranges(size_, 4 * piece,
                            [&](std::size_t first, std::size_t last, std::size_t) {
                              Sum sum{};
                              with_vectors(vectors_, [&] {
                                for (; first < last; first += piece)
                                  body(first, std::min(piece, last - first), sum);
                              });
                              return sum;
                            });
  }

  void scale(std::size_t step, double squares) {
    if (squares == 0) return;
    team_.for_each(size_, [own = at(step), factor = 1 / std::sqrt(squares)](std::size_t index) {
      own[index] *= factor;
    });
  }

  HUNCH_APART void extend(std::size_t step, Times times) {
    double* const image = at(step + 1);
    times(at(step), image);
    Hessenberg::Column& column = projected_.columns[step];
    column = for_pieces<Products>([&](std::size_t from, std::size_t count, Products& products) {
               for (std::size_t other = 0; other <= step; ++other)
                 products.with[other] += dot(at(other) + from, image + from, count);
             }).with;
    const auto squares = for_pieces<double>([&](std::size_t from, std::size_t count, double& sum) {
      for (std::size_t other = 0; other <= step; ++other)
        add(image + from, at(other) + from, -column[other], count);
      sum += dot(image + from, image + from, count);
    });
    column[step + 1] = std::sqrt(squares);
    scale(step + 1, squares);
  }

  std::size_t size_;
  const Team& team_;
  Vectors vectors_ = best_vectors();
  Buffer<double> basis_;
  Hessenberg projected_;
  double value_ = 0;
};

}  // namespace hunch::detail
