// One graph of Leiden's hierarchy, and the order in which its vertices are visited.
#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <vector>

#include "hunch/core/hash.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/engine/merging/summed_rows.hpp"

namespace hunch::detail {

/// The out-weight and the in-weight of each vertex, or group. Where edges have no direction the
/// two are equal, each half the degree, and are kept as one number.
class Volumes {
 public:
  struct Pair {
    double out;
    double in;
  };

  Volumes() = default;
  Volumes(Vertex count, bool directed)
      : shift_(directed ? 1 : 0), numbers_(zeroed<double>(std::size_t{count} << shift_)) {}

  bool directed() const { return shift_ > 0; }
  /// For hot loops, which must hold it by value.
  struct View {
    double* numbers;
    unsigned shift;

    [[gnu::always_inline]] Pair operator[](std::size_t at) const {
      const double out = load(numbers[at << shift]);
      return {out, shift == 0 ? out : load(numbers[(at << 1) + 1])};
    }
    /// An addition by another thread at the same time may be lost.
    [[gnu::always_inline]] void add(std::size_t at, Pair amount) const {
      const Pair before = (*this)[at];
      store(numbers[at << shift], before.out + amount.out);
      if (shift > 0) store(numbers[(at << 1) + 1], before.in + amount.in);
    }
    [[gnu::always_inline]] void add_shared(std::size_t at, Pair amount) const {
      fetch_add(numbers[at << shift], amount.out);
      if (shift > 0) fetch_add(numbers[(at << 1) + 1], amount.in);
    }
  };
  View view() const { return {const_cast<double*>(numbers_.data()), shift_}; }

  HUNCH_LAZY double total(const Team& team) const {
    return team.sum(numbers_.size() >> shift_, [&](std::size_t at) { return view()[at].out; });
  }
  /// The sums by group, of which there are `count`.
  HUNCH_LAZY HUNCH_APART Volumes by(std::span<const Vertex> groups, Vertex count) const {
    Volumes sums(count, directed());
    const View from = view();
    const View to = sums.view();
    for (std::size_t at = 0; at < groups.size(); ++at) to.add(groups[at], from[at]);
    return sums;
  }

 private:
  unsigned shift_ = 0;
  Buffer<double> numbers_;
};

/// Over the total weight, this is the weight that chance would put between two sets of vertices.
[[gnu::always_inline]] inline double crossed(Volumes::Pair left, Volumes::Pair right) {
  return (left.out * right.in) + (left.in * right.out);
}

struct LeidenLevel {
  Sides sides;
  Volumes volumes;

  Vertex count() const { return sides.vertex_count(); }
};

/// A seeded order of the vertices. It shuffles blocks of them, which keeps a graph's locality.
class BlockOrder {
 public:
  HUNCH_LAZY BlockOrder(const Sides& sides, Random& random)
      : count_(sides.vertex_count()),
        size_(std::clamp<Vertex>(count_ / fewest_blocks, 1, largest_block)),
        firsts_(Team::range_count(count_, size_)),
        grain_(1 + (least_arcs * firsts_.size() / (sides.arc_count() + count_ + 1))) {
    for (std::size_t at = 0; at < firsts_.size(); ++at) {
      firsts_[at] = static_cast<Vertex>(at * size_);
      std::swap(firsts_[at], firsts_[random.below(at + 1)]);
    }
  }

  std::size_t size() const { return firsts_.size(); }
  Vertex first(std::size_t block) const { return firsts_[block]; }
  Vertex last(std::size_t block) const {
    return first(block) + std::min(size_, count_ - first(block));
  }
  /// How many blocks repay a task.
  std::size_t grain() const { return grain_; }

 private:
  static constexpr Vertex fewest_blocks = 256;  // so that a seed matters on a small graph too
  static constexpr Vertex largest_block = 512;
  static constexpr EdgeIndex least_arcs = 8192;

  Vertex count_;
  Vertex size_;
  std::vector<Vertex> firsts_;
  std::size_t grain_;
};

}  // namespace hunch::detail
