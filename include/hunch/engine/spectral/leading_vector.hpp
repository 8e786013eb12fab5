// The leading eigenvector of a symmetric operator, by locally optimal conjugate gradients (Knyazev,
// 2001). Each round finds the best vector among the current one, its residual and the last step. It
// stays in the start's Krylov space, so it has the limit of the power iteration.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <optional>
#include <vector>

#include "hunch/core/callback.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/engine/rounds.hpp"
#include "hunch/engine/vectors.hpp"

namespace hunch::detail {

using Triple = std::array<double, 3>;
using Matrix3 = std::array<Triple, 3>;

/// The eigenvector of a symmetric matrix for its largest eigenvalue, by Jacobi's rotations.
HUNCH_LAZY Triple leading_of(Matrix3 matrix) {
  Matrix3 vectors{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  for (std::size_t turn = 0; turn < 30; ++turn) {
    const std::size_t left = turn % 3;
    const std::size_t right = (turn + 1) % 3;
    if (matrix[left][right] == 0) continue;
    const double angle =
        std::atan(2 * matrix[left][right] / (matrix[left][left] - matrix[right][right])) / 2;
    const auto rotate = [cosine = std::cos(angle), sine = std::sin(angle)](double& first,
                                                                           double& second) {
      const double rotated = (cosine * first) + (sine * second);
      second = (cosine * second) - (sine * first);
      first = rotated;
    };
    for (Triple& row : matrix) rotate(row[left], row[right]);
    for (std::size_t at = 0; at < 3; ++at) rotate(matrix[left][at], matrix[right][at]);
    for (std::size_t at = 0; at < 3; ++at) rotate(vectors[left][at], vectors[right][at]);
  }
  std::size_t best = 0;
  for (std::size_t at = 1; at < 3; ++at) best = matrix[at][at] > matrix[best][best] ? at : best;
  return vectors[best];
}

/// The products of three vectors with each other, and with their images.
struct Projection {
  Matrix3 gram{};
  Matrix3 image{};

  Projection& operator+=(const Projection& other) {
    for (std::size_t at = 0; at < 9; ++at) {
      gram[at / 3][at % 3] += other.gram[at / 3][at % 3];
      image[at / 3][at % 3] += other.image[at / 3][at % 3];
    }
    return *this;
  }

  static double form(const Matrix3& upper, const Triple& left, const Triple& right) {
    double sum = 0;
    for (std::size_t at = 0; at < 9; ++at)
      sum +=
          left[at / 3] * upper[std::min(at / 3, at % 3)][std::max(at / 3, at % 3)] * right[at % 3];
    return sum;
  }

  /// The mix of length 1 with the largest Rayleigh quotient. A vector that adds nothing is left
  /// out.
  HUNCH_LAZY Triple best_mix() const {
    Matrix3 basis{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    for (std::size_t row = 0; row < 3; ++row) {
      for (std::size_t earlier = 0; earlier < row; ++earlier) {
        const double overlap = form(gram, basis[row], basis[earlier]);
        for (std::size_t at = 0; at < 3; ++at) basis[row][at] -= overlap * basis[earlier][at];
      }
      const double square = form(gram, basis[row], basis[row]);
      for (double& entry : basis[row])
        entry = square > 1e-8 * gram[row][row] ? entry / std::sqrt(square) : 0;
    }
    Matrix3 projected{};
    for (std::size_t at = 0; at < 9; ++at)
      projected[at / 3][at % 3] =
          form(image, basis[std::min(at / 3, at % 3)], basis[std::max(at / 3, at % 3)]);
    const Triple leading = leading_of(projected);
    Triple mix{};
    for (std::size_t at = 0; at < 9; ++at) mix[at % 3] += leading[at / 3] * basis[at / 3][at % 3];
    if (mix[0] < 0) mix = {-mix[0], -mix[1], -mix[2]};
    return mix;
  }
};

struct Norms {
  double residual = 0;
  double length = 0;

  Norms& operator+=(const Norms& other) {
    return *this = {residual + other.residual, length + other.length};
  }
};

/// A range of the search's vectors: the current one, its residual and the last step.
struct SearchRange {
  using Piece = Pieces<double>::Piece;
  static constexpr std::size_t width = sizeof(Piece) / sizeof(double);

  std::array<double*, 3> basis;
  std::array<double*, 3> images;
  std::size_t first;
  std::size_t last;

  /// Calls body(at, size) for each piece. Lanes are summed apart, so that the compiler need not
  /// keep one order.
  template <std::invocable<std::size_t, std::size_t> Body>
  void for_pieces(const Body& body) const {
    with_vectors(best_vectors(), [&] {
      std::size_t at = first;
      for (; at + width <= last; at += width) body(at, width);
      if (at < last) body(at, last - at);
    });
  }
  /// The lanes beyond `size` stay as they are.
  static void read(Piece& piece, const double* from, std::size_t size) {
    std::memcpy(&piece, from, size * sizeof(double));
  }
  static double total(const Piece& piece) { return (piece[0] + piece[2]) + (piece[1] + piece[3]); }
};

/// Returns the sums of the sizes, or of the `squares`.
HUNCH_LAZY Norms set_residual(const SearchRange& range, double value, bool squares) {
  using Piece = SearchRange::Piece;
  Piece residual{};
  Piece length{};
  range.for_pieces([&, value, squares](std::size_t at, std::size_t size) {
    Piece entry{};
    Piece gap{};
    SearchRange::read(entry, range.basis[0] + at, size);
    SearchRange::read(gap, range.images[0] + at, size);
    gap = (gap / value) - entry;
    std::memcpy(range.basis[1] + at, &gap, size * sizeof(double));
    residual += squares ? gap * gap : (gap < 0 ? -gap : gap);
    length += squares ? entry * entry : (entry < 0 ? -entry : entry);
  });
  return {SearchRange::total(residual), SearchRange::total(length)};
}

/// Of `left` with each of the `others`.
HUNCH_LAZY Triple products_with(const double* left, std::array<const double*, 3> others,
                                std::size_t first, std::size_t last) {
  using Piece = SearchRange::Piece;
  Triple products{};
  with_vectors(best_vectors(), [=, &products] {
    // Written out, as a loop over them would keep the sums in memory.
    Piece one{};
    Piece two{};
    Piece three{};
    const auto add = [&](std::size_t at, std::size_t size) {
      Piece own{};
      Piece other{};
      SearchRange::read(own, left + at, size);
      SearchRange::read(other, others[0] + at, size);
      one += own * other;
      SearchRange::read(other, others[1] + at, size);
      two += own * other;
      SearchRange::read(other, others[2] + at, size);
      three += own * other;
    };
    std::size_t at = first;
    for (; at + SearchRange::width <= last; at += SearchRange::width) add(at, SearchRange::width);
    if (at < last) add(at, last - at);
    products = {SearchRange::total(one), SearchRange::total(two), SearchRange::total(three)};
  });
  return products;
}

HUNCH_LAZY Projection project(const SearchRange& range) {
  // So many entries of the six vectors stay in the nearest cache.
  constexpr std::size_t block = 512;
  const auto [x, r, p] = range.basis;
  const auto [ax, ar, ap] = range.images;
  Projection products;
  for (std::size_t first = range.first; first < range.last; first += block) {
    const std::size_t last = std::min(first + block, range.last);
    const Triple of_x = products_with(x, {x, r, ax}, first, last);
    const Triple of_r = products_with(r, {r, ax, ar}, first, last);
    const Triple of_p = products_with(p, {x, r, p}, first, last);
    const Triple images = products_with(p, {ax, ar, ap}, first, last);
    products += {{{{of_x[0], of_x[1], of_p[0]}, {0, of_r[0], of_p[1]}, {0, 0, of_p[2]}}},
                 {{{of_x[2], of_r[1], images[0]}, {0, of_r[2], images[1]}, {0, 0, images[2]}}}};
  }
  return products;
}

/// A share of a vector's L1 norm, or of its Euclidean length.
struct Tolerance {
  double share;
  bool euclidean = false;
};

/// Improves `vector` until one application of the operator changes it by no more than `tolerance`.
/// False if it stopped only because it had taken `most_rounds`. sharpen(residual, value) may
/// turn a residual into a better direction.
HUNCH_LAZY bool leading_vector(std::vector<double>& vector, Tolerance tolerance, Rounds& rounds,
                               Callback<void, const double*, double*> times,
                               std::size_t most_rounds = SIZE_MAX,
                               std::optional<Callback<void, double*, double>> sharpen = {}) {
  const Team& team = team_of(rounds);
  const Peers* const peers = state_of(rounds).peers;
  const std::size_t size = vector.size();
  Buffer<double> storage = zeroed<double>(5 * size);
  const std::array<double*, 3> basis{vector.data(), storage.data(), storage.data() + size};
  const std::array<double*, 3> images{storage.data() + (2 * size), storage.data() + (3 * size),
                                      storage.data() + (4 * size)};
  times(basis[0], images[0]);
  const auto dot = [&](const double* other) {
    return over_all(peers,
                    team.sum(size, [&](std::size_t at) { return basis[0][at] * other[at]; }));
  };
  double value = dot(images[0]);
  value /= dot(basis[0]);
  Stall stall;
  while (value > 0) {
    const Norms own_norms = team.sum_ranges(
        size, Team::default_grain,
        [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
          return set_residual({basis, images, first, last}, value, tolerance.euclidean);
        });
    const Norms norms = over_all(peers, own_norms);
    const double ratio = norms.residual / norms.length;
    const double change = tolerance.euclidean ? std::sqrt(ratio) : ratio;
    if (change <= tolerance.share || stall.after(change) > (change < 1e-9 ? 10 : 300)) return true;
    if (most_rounds-- == 0) return false;
    if (!rounds.next()) return true;
    if (sharpen) (*sharpen)(basis[1], value);
    times(basis[1], images[1]);
    const Projection own_products =
        team.sum_ranges(size, Team::default_grain,
                        [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
                          return project({basis, images, first, last});
                        });
    const Projection products = over_all(peers, own_products);
    const Triple mix = products.best_mix();
    value = Projection::form(products.image, mix, mix);
    team.for_ranges(size, Team::default_grain,
                    [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
                      const Triple weights = mix;
                      for (const auto& three : {basis, images}) {
                        for (std::size_t at = first; at < last; ++at) {
                          three[2][at] = (weights[1] * three[1][at]) + (weights[2] * three[2][at]);
                          three[0][at] = (weights[0] * three[0][at]) + three[2][at];
                        }
                      }
                    });
    rounds.end(change);
  }
  return true;
}

}  // namespace hunch::detail
