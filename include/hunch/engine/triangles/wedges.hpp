// Draws wedges, which are two edges at one vertex, and looks for the edges that close them. Every
// step is a cache miss, so a batch of wedges takes each step together.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <utility>

#include "hunch/core/hash.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/engine/triangles/simple_rows.hpp"

namespace hunch::detail {

struct WedgeTally {
  static constexpr std::size_t batch = 32;  // draws whose cache misses overlap

  std::uint64_t drawn = 0;
  std::uint64_t closed = 0;
  /// Summed over the closing edges.
  std::uint64_t ways = 0;
  /// Those whose centre has the least degree of the three. An exact count looks at these alone.
  std::uint64_t ordered = 0;

  WedgeTally& operator+=(const WedgeTally& other) {
    drawn += other.drawn;
    closed += other.closed;
    ways += other.ways;
    ordered += other.ordered;
    return *this;
  }
};

/// One wedge, uniformly, at each of at most a batch of centres, which have two neighbours or more.
HUNCH_LAZY WedgeTally draw_wedges(const SimpleRows& rows, std::span<const Vertex> centres,
                                  Random& random) {
  struct Probe {
    const Vertex* place;
    const Vertex* other;
    EdgeIndex size;
    Vertex wanted;
  };
  const Adjacency& edges = rows.edges();
  std::array<Probe, WedgeTally::batch> all;
  const std::span probes(all.data(), centres.size());
  WedgeTally tally{.drawn = centres.size()};
  const auto below = [&](std::size_t limit) {
    return static_cast<Vertex>(random.unit() * static_cast<double>(static_cast<Vertex>(limit)));
  };
  for (std::size_t at = 0; at < centres.size(); ++at) {
    const auto list = edges.neighbors(centres[at]);
    const std::size_t first = below(list.size());
    const std::size_t second = below(list.size() - 1);
    probes[at] = {&list[first], &list[second + (second >= first ? 1 : 0)], list.size(), 0};
    prefetch(probes[at].place);
    prefetch(probes[at].other);
  }
  for (const Probe& probe : probes) {
    prefetch_offset(edges, *probe.place);
    prefetch_offset(edges, *probe.other);
  }
  EdgeIndex longest = 0;
  for (Probe& probe : probes) {
    const bool first_is_shorter = edges.degree(*probe.place) <= edges.degree(*probe.other);
    const auto list = edges.neighbors(first_is_shorter ? *probe.place : *probe.other);
    tally.ordered += probe.size <= list.size() ? 1 : 0;
    probe = {list.data(), nullptr, list.size(), first_is_shorter ? *probe.other : *probe.place};
    prefetch(probe.place + (probe.size / 2));
    longest = std::max(longest, probe.size);
  }
  for (; longest > 1; longest -= longest / 2) {
    for (Probe& probe : probes) {
      const EdgeIndex half = probe.size / 2;
      probe.place += half * static_cast<EdgeIndex>(probe.place[half] <= probe.wanted);
      probe.size -= half;
      prefetch(probe.place + (probe.size / 2));
    }
  }
  for (const Probe& probe : probes) {
    if (*probe.place != probe.wanted) continue;
    ++tally.closed;
    tally.ways += rows.ways(static_cast<EdgeIndex>(probe.place - edges.targets().data()));
  }
  return tally;
}

}  // namespace hunch::detail
