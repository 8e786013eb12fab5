// What a built-in filter hands to a loop that picks the edges itself, so that none are copied.
#pragma once

#include <algorithm>
#include <array>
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

  bool is_whole() const { return stride_ == whole; }
  std::uint64_t stride() const { return stride_; }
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

/// Goes through a RowSample from one list straight on into the next, for a run of vertices. The
/// second position is for out-edges.
struct SampleCursor {
  std::uint64_t stride = 1;
  std::array<std::uint64_t, 2> positions{};
};

}  // namespace hunch::detail
