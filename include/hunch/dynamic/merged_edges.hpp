// The adjacency lists that a graph and a run of changes make together. The threads take blocks of
// vertices, and each sorts its block's changes in its own cache.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/dynamic/changes.hpp"

namespace hunch::detail {

/// One pass of a radix sort orders a block.
inline constexpr unsigned merged_block_bits = 11;
inline constexpr std::size_t merged_block = std::size_t{1} << merged_block_bits;

/// The changes from their other end, by blocks, and within a block in the order of the run.
struct TurnedChanges {
  ChangeRun arcs;
  std::vector<std::size_t> starts;

  HUNCH_LAZY TurnedChanges(std::span<const Change> run, bool with_loops, Vertex vertices,
                           const Team& team)
      : starts(Team::range_count(vertices, merged_block) + 1) {
    const std::size_t grain = (run.size() / team.size()) + Team::default_grain;
    std::vector next(Team::range_count(run.size(), grain), starts);
    const auto for_each_arc = [&](const auto& visit) {
      team.for_ranges(run.size(), grain, [&](std::size_t first, std::size_t last, std::size_t) {
        std::size_t* const places = next[first / grain].data();
        for (const Change& change : run.subspan(first, last - first)) {
          if (with_loops || change.source() != change.target())
            visit(change, places[change.target() / merged_block]++);
        }
      });
    };
    for_each_arc([](const Change& /*change*/, std::size_t /*place*/) {});
    std::size_t total = 0;
    for (std::size_t block = 0; block < starts.size(); ++block) {
      starts[block] = total;
      for (std::vector<std::size_t>& places : next) total += std::exchange(places[block], total);
    }
    arcs.reset(total);
    for_each_arc([to = arcs.data()](const Change& change, std::size_t place) {
      to[place] = {edge_key(change.target(), change.source()), change.before, change.after};
    });
  }

  std::span<const Change> of(std::size_t block) const {
    return {arcs.data() + starts[block], arcs.data() + starts[block + 1]};
  }
};

/// The changes to one side's lists: those of `run`, those of `turned`, or both.
HUNCH_LAZY class SideChanges {
 public:
  SideChanges(std::span<const Change> run, const TurnedChanges* turned, const Team& team)
      : run_(run), turned_(turned), scratch_(team) {}

  /// A loss wraps around.
  HUNCH_APART EdgeIndex arcs_added(std::size_t block) const {
    EdgeIndex added = 0;
    for (const std::span<const Change> changes : {forward(block), backward(block)}) {
      for (const Change& change : changes) added += static_cast<EdgeIndex>(change.edges_added());
    }
    return added;
  }

  /// It lasts until the worker's next call.
  HUNCH_APART std::span<const Change> sorted(std::size_t block, std::size_t worker) {
    const std::span<const Change> own = forward(block);
    const std::span<const Change> turned = backward(block);
    if (turned.empty()) return own;
    auto& [arcs, spare] = scratch_[worker];
    for (ChangeRun* const room : {&arcs, &spare})
      room->reset(std::bit_ceil(own.size() + turned.size()));
    arcs.shrink(turned.size());
    std::ranges::copy(turned, arcs.begin());
    radix_sort(arcs, spare, 32, 32 + merged_block_bits, [](const Change& arc) { return arc.key; });
    if (own.empty()) return arcs;
    return {spare.data(), combine(own, arcs, spare.data())};
  }

 private:
  std::span<const Change> forward(std::size_t block) const {
    const auto start = [&](std::size_t at) {
      return std::ranges::lower_bound(run_, at * merged_block, {}, &Change::source);
    };
    return {start(block), start(block + 1)};
  }
  std::span<const Change> backward(std::size_t block) const {
    return turned_ == nullptr ? std::span<const Change>() : turned_->of(block);
  }

  std::span<const Change> run_;
  const TurnedChanges* turned_;
  PerWorker<std::pair<ChangeRun, ChangeRun>> scratch_;
};

/// As std::lower_bound. The arcs on the way are about to be copied, so a scan costs no more than
/// that.
inline const Vertex* first_not_below(const Vertex* first, const Vertex* last, Vertex sought) {
  while (first != last && *first < sought) ++first;
  return first;
}

/// Copies the rows of `base` with `changes` applied. W is void for no weights.
template <class W>
  requires std::is_void_v<W> || Number<W>
Adjacency merged_rows(const Adjacency& base, SideChanges<> changes, Vertex vertices,
                      const Team& team) {
  const auto old_offset = [&](Vertex vertex) {
    return base.offset(std::min(vertex, base.vertex_count()));
  };
  std::vector<EdgeIndex> added(Team::range_count(vertices, merged_block) + 1);
  team.for_each(
      added.size() - 1, [&](std::size_t block) { added[block + 1] = changes.arcs_added(block); },
      16);
  std::partial_sum(added.begin(), added.end(), added.begin());
  Buffer<EdgeIndex> offsets(std::size_t{vertices} + 1);
  offsets[0] = 0;
  Buffer<Vertex> targets(base.arc_count() + added.back());
  Buffer<std::conditional_t<std::is_void_v<W>, char, W>> weights(
      std::is_void_v<W> ? 0 : targets.size());
  team.for_ranges(vertices, merged_block, [&](Vertex first, Vertex last, std::size_t worker) {
    const Vertex* const ends = base.targets().data();
    EdgeIndex from = old_offset(first);
    EdgeIndex to = from + added[first / merged_block];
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
    Vertex row = first;
    const auto close_rows_before = [&](Vertex next) {
      for (; row < next; ++row) offsets[row + 1] = old_offset(row + 1) + (to - from);
    };
    for (const Change& change : changes.sorted(first / merged_block, worker)) {
      close_rows_before(change.source());
      copy_until(
          static_cast<EdgeIndex>(first_not_below(ends + std::max(from, old_offset(row)),
                                                 ends + old_offset(row + 1), change.target()) -
                                 ends));
      if (!is_nan(change.before)) ++from;
      if (is_nan(change.after)) continue;
      if constexpr (!std::is_void_v<W>) weights[to] = static_cast<W>(change.after);
      targets[to++] = change.target();
    }
    close_rows_before(last);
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
HUNCH_LAZY void merge_edges(const Graph& base, std::span<const Change> run, Vertex vertices,
                            const Team& team, GraphParts& parts) {
  const bool whole = base.weighted() && has_whole_weights(base) &&
                     std::ranges::all_of(run, is_whole, &Change::after);
  const auto merge = [&](const Adjacency& side, std::span<const Change> own,
                         const TurnedChanges* turned) {
    if (!base.weighted()) return merged_rows<void>(side, {own, turned, team}, vertices, team);
    return whole ? merged_rows<std::int32_t>(side, {own, turned, team}, vertices, team)
                 : merged_rows<double>(side, {own, turned, team}, vertices, team);
  };
  const TurnedChanges turned(run, base.directed(), vertices, team);
  parts.directed = base.directed();
  parts.out = merge(base.out(), run, base.directed() ? nullptr : &turned);
  if (base.directed()) parts.in = merge(base.in(static_cast<int>(team.size())), {}, &turned);
}

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
