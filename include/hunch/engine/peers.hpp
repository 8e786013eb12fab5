// What a kernel's own rounds need of the other processes, when each holds a part of the graph.
#pragma once

#include <array>
#include <bit>
#include <span>

#include "hunch/graph/adjacency.hpp"

namespace hunch::detail {

/// Every process makes the same calls in the same order, from the thread that began the run.
class Peers {
 public:
  /// Replaces each number with its sum over the processes, the same in all of them.
  virtual void add_up(std::span<double> numbers) const = 0;
  /// For each own vertex, the sum of its neighbours' values, wherever those are kept.
  virtual void multiply(const Adjacency& edges, bool weighted, const double* values,
                        double* result) const = 0;

  /// This process has the values of the first so many vertices of its graph.
  Vertex own_count = 0;
  /// Of the whole graph.
  double vertex_count = 0;
  EdgeIndex edge_count = 0;
  double max_weight = 1;

 protected:
  ~Peers() = default;
};

/// `sum`, which consists of doubles, over all the processes; as it is where there are no others.
template <Plain Sum>
Sum over_all(const Peers* peers, const Sum& sum) {
  if (peers == nullptr) return sum;
  auto numbers = std::bit_cast<std::array<double, sizeof(Sum) / 8>>(sum);
  peers->add_up(numbers);
  return std::bit_cast<Sum>(numbers);
}

}  // namespace hunch::detail
