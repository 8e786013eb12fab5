// A bit for each arc of a graph.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>

#include "hunch/core/atomic.hpp"
#include "hunch/core/buffer.hpp"

namespace hunch::detail {

class ArcMask {
 public:
  explicit ArcMask(EdgeIndex arcs = 0) : words_(zeroed<std::uint64_t>((arcs + 63) / 64)) {}

  bool empty() const { return words_.empty(); }
  /// An empty mask has no bit set.
  bool operator[](EdgeIndex arc) const {
    return !words_.empty() && ((words_[arc / 64] >> (arc % 64)) & 1) != 0;
  }

  bool any(EdgeIndex first, EdgeIndex last) const {
    for (; first < last && !words_.empty(); ++first) {
      if ((*this)[first]) return true;
    }
    return false;
  }

  /// Sets the arcs of [first, last) for which bit(arc) is 1. Threads may mark other arcs meanwhile.
  template <std::invocable<EdgeIndex> Bit>
  void mark(EdgeIndex first, EdgeIndex last, const Bit& bit) {
    while (first < last) {
      const EdgeIndex word = first / 64;
      std::uint64_t bits = 0;
      for (const EdgeIndex stop = std::min(last, (word + 1) * 64); first < stop; ++first)
        bits |= static_cast<std::uint64_t>(bit(first)) << (first % 64);
      if (bits != 0) fetch_or(words_[word], bits);
    }
  }

 private:
  Buffer<std::uint64_t> words_;
};

/// `in` is of a directed graph only.
struct ArcMasks {
  ArcMask out{};
  ArcMask in{};
};

}  // namespace hunch::detail
