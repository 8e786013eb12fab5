// Sorted runs of changes to edges, and the rows that a run and a graph make together.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numeric>
#include <span>
#include <variant>
#include <vector>

#include "hunch/core/finite.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/core/radix_sort.hpp"
#include "hunch/graph/graph.hpp"

namespace hunch::detail {

/// The weight of an edge that does not exist.
inline constexpr double absent = std::numeric_limits<double>::quiet_NaN();

inline std::uint64_t edge_key(Vertex source, Vertex target) {
  return (std::uint64_t{source} << 32) | target;
}
inline bool same_weight(double left, double right) {
  return left == right || (is_nan(left) && is_nan(right));
}

/// An undirected edge has source <= target.
struct Change {
  std::uint64_t key;
  double before;
  double after;

  Vertex source() const { return static_cast<Vertex>(key >> 32); }
  Vertex target() const { return static_cast<Vertex>(key); }
  /// 1, 0 or -1.
  int edges_added() const {
    return static_cast<int>(is_nan(before)) - static_cast<int>(is_nan(after));
  }
};

/// Sorted by key, each key once.
using ChangeRun = std::vector<Change>;

/// One run with the effect of both; changes that cancel are dropped.
HUNCH_LAZY ChangeRun combined(const ChangeRun& earlier, const ChangeRun& later) {
  ChangeRun both;
  reserve_large(both, earlier.size() + later.size());
  auto old = earlier.begin();
  for (Change change : later) {
    for (; old != earlier.end() && old->key < change.key; ++old) both.push_back(*old);
    if (old != earlier.end() && old->key == change.key) change.before = (old++)->before;
    if (!same_weight(change.before, change.after)) both.push_back(change);
  }
  both.insert(both.end(), old, earlier.end());
  return both;
}

/// Stable, and by the bits that ids below `vertices` use.
template <Plain T>
void sort_by_edge(Buffer<T>& items, Vertex vertices) {
  const auto bits = static_cast<unsigned>(std::bit_width(vertices));
  Buffer<T> spare;
  radix_sort(items, spare, 0, 2 * bits, [bits](const T& item) {
    return ((item.key >> 32) << bits) | static_cast<Vertex>(item.key);
  });
}

/// The changes as they bear on the in-edges; for an undirected graph, on both ends' rows.
HUNCH_LAZY Buffer<Change> reversed_changes(const ChangeRun& run, bool both, Vertex vertices) {
  Buffer<Change> arcs(run.size());
  std::size_t size = 0;
  for (const Change& change : run) {
    if (!both || change.source() != change.target())
      arcs[size++] = {edge_key(change.target(), change.source()), change.before, change.after};
  }
  arcs.shrink(size);
  // The run's order is already right within each new row.
  Buffer<Change> spare;
  radix_sort(arcs, spare, 32, 32 + static_cast<unsigned>(std::bit_width(vertices)),
             [](const Change& arc) { return arc.key; });
  if (!both) return arcs;
  spare.reset(size + run.size());
  std::ranges::merge(arcs, run, spare.begin(), {}, &Change::key, &Change::key);
  return spare;
}

/// Copies the rows of `base` with `changes` applied. W is void for no weights.
template <class W>
  requires std::is_void_v<W> || Number<W>
Adjacency merged_rows(const Adjacency& base, std::span<const Change> changes, Vertex vertices,
                      const Team& team) {
  const auto old_offset = [&](Vertex vertex) {
    return base.offset(std::min(vertex, base.vertex_count()));
  };
  Buffer<EdgeIndex> offsets(std::size_t{vertices} + 1);
  auto next = changes.begin();
  EdgeIndex added = 0;
  for (std::size_t vertex = 0; vertex <= vertices; ++vertex) {
    for (; next != changes.end() && next->source() < vertex; ++next)
      added += static_cast<EdgeIndex>(next->edges_added());
    offsets[vertex] = old_offset(static_cast<Vertex>(vertex)) + added;
  }
  Buffer<Vertex> targets(offsets[vertices]);
  Buffer<std::conditional_t<std::is_void_v<W>, char, W>> weights(
      std::is_void_v<W> ? 0 : targets.size());
  team.for_ranges(vertices, 2048, [&](Vertex first, Vertex last, std::size_t /*worker*/) {
    const Vertex* const ends = base.targets().data();
    EdgeIndex from = old_offset(first);
    EdgeIndex to = offsets[first];
    const auto copy_until = [&](EdgeIndex end) {
      std::copy(ends + from, ends + end, targets.data() + to);
      if constexpr (!std::is_void_v<W>) {
        base.with_weights([&](auto old) {
          for (EdgeIndex arc = from; arc < end; ++arc)
            weights[to + (arc - from)] = static_cast<W>(old[arc]);
        });
      }
      to += end - std::exchange(from, end);
    };
    for (auto change = std::ranges::lower_bound(changes, edge_key(first, 0), {}, &Change::key);
         change != changes.end() && change->source() < last; ++change) {
      const Vertex* const row = ends + std::max(from, old_offset(change->source()));
      copy_until(static_cast<EdgeIndex>(
          std::lower_bound(row, ends + old_offset(change->source() + 1), change->target()) - ends));
      if (!is_nan(change->before)) ++from;
      if (is_nan(change->after)) continue;
      if constexpr (!std::is_void_v<W>) weights[to] = static_cast<W>(change->after);
      targets[to++] = change->target();
    }
    copy_until(old_offset(last));
  });
  AdjacencyArrays arrays{.offsets = SharedArray(std::move(offsets)),
                         .targets = SharedArray(std::move(targets))};
  if constexpr (!std::is_void_v<W>) arrays.weights = SharedArray(std::move(weights));
  return Adjacency(std::move(arrays));
}

inline bool is_whole(double weight) {
  return is_nan(weight) || (std::abs(weight) < 0x1p31 && weight == std::trunc(weight));
}

/// The edges of `base` after `run`, in `parts`.
HUNCH_LAZY void merge_edges(const Graph& base, const ChangeRun& run, Vertex vertices,
                            const Team& team, GraphParts& parts) {
  const bool whole = has_whole_weights(base) && std::ranges::all_of(run, is_whole, &Change::after);
  const auto merge = [&](const Adjacency& side, std::span<const Change> changes) {
    if (!base.weighted()) return merged_rows<void>(side, changes, vertices, team);
    return whole ? merged_rows<std::int32_t>(side, changes, vertices, team)
                 : merged_rows<double>(side, changes, vertices, team);
  };
  const Buffer<Change> reversed = reversed_changes(run, !base.directed(), vertices);
  parts.directed = base.directed();
  parts.out = base.directed() ? merge(base.out(), run) : merge(base.out(), reversed);
  if (base.directed()) parts.in = merge(base.in(static_cast<int>(team.size())), reversed);
}

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
