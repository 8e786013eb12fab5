// What a built-in filter hands to a loop that picks the edges itself, so that none are copied.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <utility>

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

/// A run of each vertex's list, from a random place and around its end.
struct RowWindow {
  double share = 1;
  std::uint64_t salt = 0;

  bool is_whole() const { return share == 1; }
  /// The first place, and the length. Every edge has the chance `share`. Vertices with near ids
  /// draw together, so that equal lists get equal lengths, which the processor can foresee.
  std::pair<EdgeIndex, EdgeIndex> of(Vertex vertex, EdgeIndex degree) const {
    constexpr std::uint64_t low = 0xffffffff;
    if (degree > low) return {0, degree};
    const std::uint64_t bits = mix(salt + (vertex / 32));
    const auto fraction = static_cast<std::uint64_t>(static_cast<std::int64_t>(share * 0x1p32));
    return {((bits & low) * degree) >> 32, ((fraction * degree) + (bits >> 32)) >> 32};
  }
  static EdgeIndex wrapped(EdgeIndex place, EdgeIndex degree) {
    return std::min(place, place - degree);
  }
};

}  // namespace hunch::detail
