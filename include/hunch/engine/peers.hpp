// What a kernel's own rounds need of the other processes, when each holds a part of the graph.
#pragma once

#include <array>
#include <bit>
#include <concepts>
#include <span>
#include <vector>

#include "hunch/graph/adjacency.hpp"

namespace hunch::detail {

/// What linear sweeps hold: x = own[place] * spread[place], and the ghosts' copies of the shares
/// that other processes own.
template <std::floating_point Real>
struct Shares {
  const Real* own;
  const Real* spread;
  /// Of each own vertex, or null if its place is its number.
  const Vertex* places;
  Real* ghosts;
};

/// Keeps the ghosts of linear sweeps near their owners' shares.
class Boundary {
 public:
  /// New sweeps begin, whose ghosts all hold 0.
  virtual void clear() = 0;
  /// Sends the changes of the vertices from `first` up to `last`, but for the least, which sum to
  /// at most `budget` over all the processes. Returns this one's part of that, in the units of x.
  virtual double show(const Shares<float>& shares, double budget, Vertex first, Vertex last) = 0;
  virtual double show(const Shares<double>& shares, double budget, Vertex first, Vertex last) = 0;

  /// A sweep is cut into so many phases, with an exchange after each, and starts at this one.
  std::size_t phases = 1;
  std::size_t first_phase = 0;

 protected:
  ~Boundary() = default;
};

/// Every process makes the same calls in the same order, from the thread that began the run.
class Peers {
 public:
  /// Replaces each number with its sum over the processes, the same in all of them.
  virtual void add_up(std::span<double> numbers) const = 0;
  /// The lists of all the processes, end to end.
  virtual std::vector<double> joined(const std::vector<double>& numbers) const = 0;
  /// For each own vertex, the sum of its neighbours' values, wherever those are kept.
  virtual void multiply(const Adjacency& edges, bool weighted, const double* values,
                        double* result) const = 0;

  /// This process has the values of the first so many vertices of its graph. The rest are ghosts.
  Vertex own_count = 0;
  /// The in-edges of the own vertices alone.
  Adjacency own_in;
  /// Set while a linear system is solved.
  Boundary* boundary = nullptr;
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
