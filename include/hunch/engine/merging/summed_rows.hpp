// Merges groups of vertices, with the arcs that become one added up and direction set aside. It
// needs no sort, and a row is the same on any number of threads.
#pragma once

#include <algorithm>
#include <bit>
#include <concepts>
#include <span>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/merging/grouping.hpp"
#include "hunch/engine/merging/loose_rows.hpp"

namespace hunch::detail {

/// Adjacency lists that together hold each edge from both its ends: those of an undirected graph,
/// or a directed one's out-edges and in-edges.
struct Sides {
  std::vector<Adjacency> lists;

  Vertex vertex_count() const { return lists[0].vertex_count(); }
  EdgeIndex arc_count() const { return lists[0].arc_count() * lists.size(); }
  EdgeIndex degree(Vertex vertex) const {
    return lists[0].degree(vertex) + (lists.size() > 1 ? lists[1].degree(vertex) : 0);
  }

  /// Calls visit(neighbor, weight), with the weight as a `Sum`.
  template <Number Sum, std::invocable<Vertex, Sum> Visit>
  [[gnu::always_inline]] void for_each(Vertex vertex, const Visit& visit) const {
    for (const Adjacency& edges : lists) {
      const Vertex* const ends = edges.targets().data();
      const EdgeIndex first = edges.offset(vertex);
      const EdgeIndex last = edges.offset(vertex + 1);
      edges.with_weights([&](auto weights) __attribute__((always_inline)) {
        for (EdgeIndex arc = first; arc < last; ++arc)
          visit(ends[arc], static_cast<Sum>(weights[arc]));
      });
    }
  }
};

/// One worker's sums of weights by group. Whole sums are quicker, where they cannot overflow.
template <Number Sum>
class GroupSums {
 public:
  /// Makes room for so many groups.
  void fit(Vertex groups) {
    if (sums_.size() >= groups) return;
    sums_ = zeroed<Sum>(groups);
    listed_ = Buffer<Vertex>(std::size_t{groups} + 1);
  }

  /// Adds the weight of each edge of `vertex`, but its loops, to group_of(neighbor).
  template <std::invocable<Vertex> GroupOf>
  [[gnu::always_inline]] void add(const Sides& sides, Vertex vertex, const GroupOf group_of) {
    Sum* const sums = sums_.data();
    Vertex* end = listed_.data() + size_;
    sides.for_each<Sum>(vertex, [&](Vertex other, Sum weight) {
      if (other == vertex || weight == 0) return;
      const Vertex group = group_of(other);
      const Sum before = sums[group];
      sums[group] = before + weight;
      *end = group;
      end += before == 0 ? 1 : 0;
    });
    size_ = static_cast<std::size_t>(end - listed_.data());
  }

  /// The caller must set it back to 0, unless the group was met.
  Sum& operator[](Vertex group) { return sums_[group]; }

  /// Calls take(group, sum) in the order in which the groups were met, and forgets them.
  template <std::invocable<Vertex, Sum> Take>
  [[gnu::always_inline]] void drain(const Take& take) {
    Sum* const sums = sums_.data();
    for (const Vertex group : std::span(listed_.data(), std::exchange(size_, 0)))
      take(group, std::exchange(sums[group], Sum{0}));
  }

 private:
  Buffer<Sum> sums_;
  Buffer<Vertex> listed_;
  std::size_t size_ = 0;
};

/// The edges between different groups, each of which has every vertex's `home`.
template <Number Sum>
HUNCH_APART Adjacency summed_rows(const Sides& sides, const Grouping& groups,
                                  PerWorker<GroupSums<Sum>>& sums, const Team& team) {
  // The members' rows are scattered. This many rows are time enough to fetch one.
  constexpr Vertex ahead = 4;
  // Groups differ widely in size, so it takes this many ranges to balance the threads.
  constexpr std::size_t ranges = 128;
  constexpr EdgeIndex least_arcs = 4096;
  const std::size_t parts = std::clamp<std::size_t>(sides.arc_count() / least_arcs, 1, ranges);
  LooseRows rows(sides.arc_count(), groups.count(),
                 std::min<std::size_t>((groups.count() / parts) + 1, 2048),
                 std::integral<Sum> ? WeightType::int32 : WeightType::float64);
  PerWorker<RowScratch> scratches(team);
  const auto sum_range = [&](Vertex first, Vertex last, std::size_t worker) {
    RowScratch& scratch = scratches[worker];
    GroupSums<Sum>& own = sums[worker];
    own.fit(groups.count());
    const Vertex* const members = groups.members.data();
    const Vertex end = groups.member_offsets[last];
    EdgeIndex room = 1;
    for (Vertex at = groups.member_offsets[first]; at < end; ++at)
      room += sides.degree(members[at]);
    scratch.targets.reset(std::bit_ceil(room));
    scratch.weights.reset(std::bit_ceil(room));
    const std::span<EdgeIndex> row_ends = rows.row_ends(first, last);
    EdgeIndex size = 0;
    for (Vertex group = first; group < last; ++group) {
      for (Vertex at = groups.member_offsets[group]; at < groups.member_offsets[group + 1]; ++at) {
        if (end - at > ahead) prefetch(sides.lists[0].neighbors(members[at + ahead]).data());
        own.add(sides, members[at], [home = groups.home.data()](Vertex to) { return home[to]; });
      }
      own.drain([&, ends = scratch.targets.data(), weights = scratch.weights.data()](Vertex other,
                                                                                     Sum sum) {
        ends[size] = other;
        weights[size] = sum;
        size += other == group ? 0 : 1;
      });
      row_ends[group - first] = size;
    }
    rows.add_sifted(first, last, scratch);
  };
  rows.open();
  team.for_ranges(groups.count(), rows.grain(), sum_range);
  return rows.close(team);
}

}  // namespace hunch::detail
