// Anderson acceleration of a fixed-point iteration x -> g(x): the next x is the mix of the last few
// g(x) whose steps g(x) - x cancel best. A step is kept only as a sketch, eight entries folded into
// one with random signs, which is enough to find the mix.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <limits>
#include <utility>

#include "hunch/core/hash.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/core/parallel.hpp"
#include "hunch/engine/linear/sums.hpp"
#include "hunch/engine/peers.hpp"
#include "hunch/engine/vectors.hpp"

namespace hunch::detail {

/// The sketches of the last steps, and the mix that they suggest.
HUNCH_LAZY class StepSketches {
 public:
  /// Each step more costs a vector's memory and its traffic in every mix.
  static constexpr std::size_t depth = 3;
  /// A step is kept as this many sums for each tile: of its entries that are as far apart, each
  /// times its sign.
  static constexpr std::size_t folded = tile_size / 8;
  /// By age, from the newest.
  using Row = std::array<double, depth + 1>;

  explicit StepSketches(std::size_t size)
      : size_(Team::range_count(size, tile_size) * folded), sketches_((depth + 1) * size_) {}

  /// Records the newest step's sums for the tile that starts at `first`.
  template <std::floating_point Real>
  void record(std::size_t first, const std::array<Real, folded>& sums) {
    float* const sketch = at(0) + (first / tile_size * folded);
    // Rounds away what is so small that its square would be a slow subnormal.
    constexpr float coarse = 1e-10F;
    for (std::size_t lane = 0; lane < folded; ++lane)
      sketch[lane] = (static_cast<float>(sums[lane]) + coarse) - coarse;
  }

  /// Forgets the steps before the newest.
  void restart() { kept_ = 0; }

  /// For a caller that blends by itself: as weigh(), with 0 for each age that is not kept. The next
  /// step may then be recorded.
  HUNCH_COLD Row take_weights(double& side, const Team& team) {
    Row weights = weigh(side, team, nullptr);
    std::fill(weights.begin() + static_cast<std::ptrdiff_t>(kept_) + 1, weights.end(), 0);
    close_step();
    return weights;
  }

 protected:
  void close_step() {
    ++round_;
    kept_ = std::min(kept_ + 1, depth);
  }

  /// The weights of the newest g(x), whose every tile is recorded, and the kept_ before it.
  /// `side` is a positive number that depends linearly on g(x), and becomes that of the mix.
  HUNCH_COLD Row weigh(double& side, const Team& team, const Peers* peers) {
    const Row products = over_all(peers, products_with_newest(team));
    for (std::size_t row = depth; row > 0; --row) {
      sides_[row] = sides_[row - 1];
      for (std::size_t column = depth; column > 0; --column)
        gram_[row][column] = gram_[row - 1][column - 1];
    }
    sides_[0] = side;
    for (std::size_t age = 0; age <= depth; ++age) gram_[0][age] = gram_[age][0] = products[age];
    const Row weights = best_mix();
    double mixed = 0;
    for (std::size_t age = 0; age <= kept_; ++age) mixed += weights[age] * sides_[age];
    if (mixed > side / widest_leap && mixed < side * widest_leap) {
      side = mixed;
    } else {
      restart();
    }
    return weights;
  }

  /// Enough entries to repay a task.
  static constexpr std::size_t grain = 8192;
  std::size_t round_ = 0;
  std::size_t kept_ = 0;

 private:
  /// A mix that changes the scale of x by a larger factor comes from steps that are nearly
  /// parallel.
  static constexpr double widest_leap = 4;
  /// Added to the diagonal, as a share of it: the sketches are floats, and their products no
  /// better.
  static constexpr double ridge = 1e-5;

  struct Products {
    Row with{};

    Products& operator+=(const Products& other) {
      for (std::size_t age = 0; age <= depth; ++age) with[age] += other.with[age];
      return *this;
    }
  };

  float* at(std::size_t age) {
    return sketches_.data() + (size_ * ((round_ + depth + 1 - age) % (depth + 1)));
  }

  HUNCH_APART Row products_with_newest(const Team& team) {
    const auto part = [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
      Products found;
      for (std::size_t age = 0; age <= kept_; ++age)
        found.with[age] = dot(at(0) + first, at(age) + first, last - first);
      return found;
    };
    return team.sum_ranges(size_, grain, part).with;
  }

  HUNCH_APART static double dot(const float* left, const float* right, std::size_t count) {
    std::array<float, folded> sums{};
    for (std::size_t at = 0; at < count; at += folded) {
      for (std::size_t lane = 0; lane < folded; ++lane)
        sums[lane] += left[at + lane] * right[at + lane];
    }
    double total = 0;
    for (const float sum : sums) total += sum;
    return total;
  }

  // The weights, summing to 1, that make the mix of the steps shortest.
  HUNCH_COLD Row best_mix() const {
    const std::size_t size = kept_ + 1;
    std::array<Row, depth + 1> matrix = gram_;
    Row weights{};
    for (std::size_t row = 0; row < size; ++row) {
      matrix[row][row] *= 1 + ridge;
      weights[row] = 1;
    }
    for (std::size_t pivot = 0; pivot < size; ++pivot) {
      if (!(matrix[pivot][pivot] > 0)) return {1};
      for (std::size_t row = 0; row < size; ++row) {
        const double factor = row == pivot ? 0 : matrix[row][pivot] / matrix[pivot][pivot];
        for (std::size_t column = 0; column < size; ++column)
          matrix[row][column] -= factor * matrix[pivot][column];
        weights[row] -= factor * weights[pivot];
      }
    }
    double total = 0;
    for (std::size_t row = 0; row < size; ++row) total += weights[row] /= matrix[row][row];
    if (!is_finite(total) || total <= 0) return {1};
    for (double& weight : weights) weight /= total;
    return weights;
  }

  std::size_t size_;
  Buffer<float> sketches_;
  std::array<Row, depth + 1> gram_{};
  Row sides_{};
};

template <std::floating_point Real>
class Anderson : public StepSketches<> {
 public:
  static constexpr Tile<Real> signs = [] {
    Tile<Real> drawn{};
    for (std::size_t at = 0; at < tile_size; ++at) drawn[at] = (mix(at + 1) & 1) == 0 ? 1 : -1;
    return drawn;
  }();

  /// For `size` values that are near 1 on average.
  Anderson(std::size_t size, bool nonnegative)
      : StepSketches(size),
        size_(size),
        least_(nonnegative ? 0 : std::numeric_limits<Real>::lowest()),
        past_(depth * size) {}

  /// Replaces g(x) with the mix, and returns its `side`. With `peers`, x is one part of a vector,
  /// and all the parts take the same mix.
  double advance(Real* values, double side, const Team& team, const Peers* peers) {
    const Row weights = weigh(side, team, peers);
    team.for_ranges(size_, grain, [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
      with_vectors(best_vectors(), [&] { blend(values, weights, first, last); });
    });
    close_step();
    return side;
  }

 private:
  Real* past_at(std::size_t age) {
    return past_.data() + (size_ * ((round_ + depth - age) % depth));
  }

  // The newest g(x) takes the place of the oldest.
  void blend(Real* values, const Row& weights, std::size_t first, std::size_t last) {
    const Real least = least_;
    // An age that is not kept yet stands in as the newest, which adds nothing.
    std::array<const Real*, depth> past;
    std::array<Real, depth> shares;
    for (std::size_t age = 1; age <= depth; ++age) {
      past[age - 1] = age <= kept_ ? past_at(age) : values;
      shares[age - 1] = age <= kept_ ? static_cast<Real>(weights[age]) : 0;
    }
    Real* const oldest = past_at(depth);
    for (; first < last; first += tile_size) {
      const std::size_t size = std::min<std::size_t>(tile_size, last - first);
      Tile<Real> mixed;
      for (std::size_t at = 0; at < size; ++at) {
        const Real newest = values[first + at];
        Real change = 0;
        for (std::size_t age = 0; age < depth; ++age)
          change += shares[age] * (past[age][first + at] - newest);
        mixed[at] = newest + change > least ? newest + change : least;
      }
      for (std::size_t at = 0; at < size; ++at)
        oldest[first + at] = std::exchange(values[first + at], mixed[at]);
    }
  }

  std::size_t size_;
  Real least_;
  Buffer<Real> past_;
};

}  // namespace hunch::detail
