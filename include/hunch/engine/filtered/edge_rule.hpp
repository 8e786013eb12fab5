// What a built-in filter hands to a loop that picks the edges itself, so that none are copied.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <functional>

#include "hunch/core/hash.hpp"
#include "hunch/core/types.hpp"

namespace hunch::detail {

/// Which edges and vertices a superstep keeps for the rounds after it.
struct EdgeRule {
  /// The least influence that keeps an edge.
  double theta = 0;
  /// A vertex stays active if it changed by this many times the mean change.
  double epsilon = 0;
  /// Influence is against the sum so far, and not the finished one.
  bool running = true;
  /// The dropped edges go on giving what they gave in the superstep.
  bool carries = true;
  /// No influence is known yet, so the share `sigma` is drawn.
  bool draws = false;
  double sigma = 1;
  std::uint64_t salt = 0;
  /// In place of `theta`.
  const std::function<bool(const Edge&, double)>* keep = nullptr;

  /// Both ends of an edge draw the same number.
  bool is_drawn(Vertex one, Vertex other) const {
    const std::uint64_t pair = (std::uint64_t{std::min(one, other)} << 32) | std::max(one, other);
    return static_cast<double>(static_cast<std::uint32_t>(mix(salt + pair))) < sigma * 0x1p32;
  }
  bool is_threshold() const { return !draws && keep == nullptr; }
  /// A vertex need not choose again in every superstep.
  bool lets_choices_stand() const { return carries && keep == nullptr; }
  bool keeps(const Edge& edge, double influence) const {
    if (is_threshold()) return influence >= theta;
    return draws ? is_drawn(edge.source, edge.target) : (*keep)(edge, influence);
  }
};

/// Evenly spaced edges of each vertex's list, from a random offset, so that every edge has the same
/// chance. A place is a position shifted down by `point`.
class RowSample {
 public:
  static constexpr unsigned point = 24;

  RowSample() = default;
  RowSample(double share, std::uint64_t salt)
      : stride_(static_cast<std::uint64_t>(whole / std::max(share, 0x1p-20))), salt_(salt) {}

  std::uint64_t start(Vertex vertex) const { return ((mix(salt_ + vertex) >> 45) * stride_) >> 19; }

  template <std::invocable<EdgeIndex> Visit>
  void for_each(Vertex vertex, EdgeIndex degree, const Visit& visit) const {
    for (std::uint64_t at = start(vertex); at < degree << point; at += stride_) visit(at >> point);
  }
  EdgeIndex size(Vertex vertex, EdgeIndex degree) const {
    return ((degree << point) + stride_ - 1 - start(vertex)) / stride_;
  }

 private:
  static constexpr std::uint64_t whole = std::uint64_t{1} << point;

  std::uint64_t stride_ = whole;
  std::uint64_t salt_ = 0;
};

/// The blocks of neighbouring vertices whose rows a round reads. A loop skips the others whole, and
/// so spares their time, which skipping some edges of every row does not. The blocks lie evenly
/// around a circle, and each round takes the arc that follows the last one's.
class BlockSample {
 public:
  BlockSample() = default;
  BlockSample(double share, Vertex count, std::uint64_t salt)
      : arc_(static_cast<std::uint64_t>(share * circle)), turn_(static_cast<std::uint32_t>(salt)) {
    while (bits_ < most_bits && (count >> bits_) >= 2 * fewest_blocks) ++bits_;
  }

  bool is_whole() const { return arc_ == circle; }
  /// Any so many rounds in a row take every block.
  std::size_t cycle() const { return (circle + arc_ - 1) / arc_; }
  void advance() { turn_ += static_cast<std::uint32_t>(arc_); }

  bool has(Vertex vertex) const {
    return static_cast<std::uint32_t>(turn_ + ((vertex >> bits_) * golden_angle)) < arc_;
  }
  /// Calls visit(start, stop) for each run of [first, last) that is in the sample.
  template <std::invocable<Vertex, Vertex> Visit>
  [[gnu::always_inline]] void for_each_run(Vertex first, Vertex last, const Visit& visit) const {
    while (first < last) {
      const Vertex stop =
          is_whole() ? last : std::min<Vertex>(last - 1, first | ((1U << bits_) - 1)) + 1;
      if (has(first)) visit(first, stop);
      first = stop;
    }
  }

 private:
  static constexpr std::uint64_t circle = std::uint64_t{1} << 32;
  static constexpr std::uint32_t golden_angle = 0x9e3779b9;
  /// The rows of 64 vertices span enough cache lines for a skip to cost next to nothing.
  static constexpr unsigned most_bits = 6;
  /// A small graph gets smaller blocks, so that a round's share stays near what was asked.
  static constexpr Vertex fewest_blocks = 256;

  std::uint64_t arc_ = circle;
  std::uint32_t turn_ = 0;
  unsigned bits_ = 0;
};

}  // namespace hunch::detail
