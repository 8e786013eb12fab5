// The search for a leading vector on a graph where it takes many rounds: on packed rows, and with
// each residual sharpened by a Chebyshev polynomial, so that the passes over the search's six
// vectors are made far less often than the products.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/linear/rows.hpp"
#include "hunch/engine/spectral/leading_vector.hpp"

namespace hunch::detail {

HUNCH_LAZY class PackedSearch {
 public:
  /// The operator takes authorities to hubs and back. If `single`, it is one product with the
  /// graph, which must be symmetric. Each product is multiplied by `scale`.
  PackedSearch(const Graph& graph, bool weighted, double scale, Rounds& rounds, bool single = false)
      : rounds_(rounds),
        team_(team_of(rounds)),
        in_(rows_for(graph, true, weighted, graph.directed() && !single ? 20 : 40, rounds)),
        out_(graph.directed() && !single ? rows_for(graph, false, weighted, 20, rounds) : in_),
        scale_(scale),
        single_(single),
        hubs_(zeroed<double>(single ? 0 : in_.place_count())) {
    if (in_.places() == out_.places()) return;
    moved_ = zeroed<double>(out_.place_count());
    summed_ = zeroed<double>(out_.place_count());
  }

  void improve(std::vector<double>& authorities, Tolerance tolerance) {
    std::vector<double> placed = large_vector<double>(in_.place_count());
    const auto count = static_cast<Vertex>(authorities.size());
    team_.for_each(count, [&](Vertex vertex) { placed[in_.place(vertex)] = authorities[vertex]; });
    const auto times = [&](const double* from, double* to) {
      apply(from, to, 1, [](std::size_t /*place*/) { return 0.0; });
    };
    // With a number of rounds given, each stays one product.
    std::size_t plain_left = plan_of(rounds_).rounds ? SIZE_MAX : 16;
    leading_vector(placed, tolerance, rounds_, times, SIZE_MAX,
                   [&](double* residual, double value) {
                     plain_left > 0 ? void(--plain_left) : sharpen(residual, value);
                   });
    team_.for_each(count, [&](Vertex vertex) { authorities[vertex] = placed[in_.place(vertex)]; });
  }

 private:
  /// to[place] = added(place) + factor * the sum over its row.
  template <std::invocable<std::size_t> Added>
  void product(const LinearRows& rows, const double* from, double* to, double factor,
               const Added& added) const {
    team_.for_tasks(rows.task_count(), [&](std::size_t task, std::size_t /*worker*/) {
      alignas(cache_line) AffineTerms<double> terms;
      std::fill(terms.begin() + tile_size, terms.end(), factor * scale_);
      for (Vertex tile = rows.first_tile(task); tile < rows.first_tile(task + 1); ++tile) {
        const std::size_t first = std::size_t{tile} * tile_size;
        for (std::size_t at = 0; at < tile_size; ++at) terms[at] = added(first + at);
        rows.sum(from, tile * tile_size, terms, to + first);
      }
    });
    rounds_.count(rows.edges().arc_count());
  }

  /// The same, with the authorities that the hubs of `from` give in place of the sum.
  template <std::invocable<std::size_t> Added>
  void apply(const double* from, double* to, double factor, const Added& added) {
    if (single_) return product(in_, from, to, factor, added);
    const auto nothing = [](std::size_t /*place*/) { return 0.0; };
    if (moved_.empty()) {
      product(out_, from, hubs_.data(), 1, nothing);
    } else {
      move(in_, from, out_, moved_.data());
      product(out_, moved_.data(), summed_.data(), 1, nothing);
      move(out_, summed_.data(), in_, hubs_.data());
    }
    product(in_, hubs_.data(), to, factor, added);
  }

  void move(const LinearRows& source, const double* from, const LinearRows& target,
            double* to) const {
    team_.for_each(in_.edges().vertex_count(),
                   [&](Vertex vertex) { to[target.place(vertex)] = from[source.place(vertex)]; });
  }

  // A few steps of Chebyshev's iteration for (1 - operator / value) w = residual. The polynomial is
  // positive on the whole spectrum, so the search keeps its limit.
  void sharpen(double* residual, double value) {
    constexpr int steps = 9;
    constexpr double least = 0.012;
    // A single product has eigenvalues down to the opposite of the largest.
    const double most = single_ ? 2 : 1;
    const double middle = most * (1 + least) / 2;
    const double radius = most * (1 - least) / 2;
    const std::size_t size = in_.place_count();
    if (steps_.empty()) steps_ = Buffer<double>(2 * size);
    double* newer = steps_.data();
    double* older = newer + size;
    team_.for_each(size, [&](std::size_t place) {
      newer[place] = residual[place] / middle;
      older[place] = 0;
    });
    double ratio = radius / middle;
    for (int step = 1; step <= steps; ++step) {
      const double next_ratio = 1 / ((2 * middle / radius) - ratio);
      const double momentum = next_ratio * std::exchange(ratio, next_ratio);
      const double stride = 2 * next_ratio / radius;
      apply(newer, step == steps ? residual : older, stride / value, [=](std::size_t place) {
        return newer[place] + (momentum * (newer[place] - older[place])) +
               (stride * (residual[place] - newer[place]));
      });
      std::swap(newer, older);
    }
  }

  Rounds& rounds_;
  Team team_;
  LinearRows in_;
  LinearRows out_;
  double scale_;
  bool single_;
  Buffer<double> hubs_;
  /// By the places of the out-edges, where those differ.
  Buffer<double> moved_;
  Buffer<double> summed_;
  Buffer<double> steps_;
};

}  // namespace hunch::detail
