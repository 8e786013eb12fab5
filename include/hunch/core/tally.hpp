// What a parallel loop adds up, and whether it still falls from round to round.
#pragma once

#include <algorithm>

#include "hunch/core/types.hpp"

namespace hunch::detail {

/// For Team::sum: += keeps the larger.
struct Largest {
  double value = 0;

  Largest& operator+=(const Largest& other) {
    value = std::max(value, other.value);
    return *this;
  }
};

/// The work of a round, and how much it changed: in all, and at one vertex.
struct Tally {
  EdgeIndex edges = 0;
  double change = 0;
  double largest = 0;

  void add(double vertex_change) {
    change += vertex_change;
    largest = std::max(largest, vertex_change);
  }
  Tally& operator+=(const Tally& other) {
    edges += other.edges;
    change += other.change;
    largest = std::max(largest, other.largest);
    return *this;
  }
};

/// Counts the rounds since a falling measure last fell by a hundredth.
class Stall {
 public:
  std::size_t after(double measure) {
    if (measure < 0.99 * best_) {
      best_ = measure;
      rounds_ = 0;
    } else {
      ++rounds_;
    }
    return rounds_;
  }

 private:
  double best_ = infinity;
  std::size_t rounds_ = 0;
};

}  // namespace hunch::detail
