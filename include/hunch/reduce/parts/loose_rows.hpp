// One side of a small graph in the making. Each range of rows is written where it would be if every
// arc stayed, and sifted there; a prefix sum over the ranges then says where each belongs.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/rounds.hpp"
#include "hunch/reduce/parts/grouping.hpp"

namespace hunch::detail {

/// A row's number within its range, from 1.
using RowNumber = std::uint16_t;

struct RowScratch {
  /// For each arc of the range at hand.
  Buffer<RowNumber> rows;
  /// Only if repeats are dropped: the last row that listed each small vertex, or 0.
  Buffer<RowNumber> stamps;
};

struct LooseRows {
  std::size_t grain;
  /// Where each range would start if every arc stayed.
  std::vector<EdgeIndex> starts;
  /// Each row's end, from the start of its range.
  Buffer<EdgeIndex> offsets;
  Buffer<Vertex> targets;
  Buffer<double> weights;

  HUNCH_LAZY LooseRows(const Adjacency& edges, const Grouping& groups, bool weighted,
                       const Team& team)
      : grain(std::min<std::size_t>(sweep_grain(edges), UINT16_MAX)),
        starts(Team::range_count(groups.count(), grain) + 1),
        offsets(std::size_t{groups.count()} + 1) {
    team.for_ranges(groups.count(), grain, [&](Vertex first, Vertex last, std::size_t /*worker*/) {
      EdgeIndex room = 0;
      for (Vertex at = groups.member_offsets[first]; at < groups.member_offsets[last]; ++at)
        room += edges.degree(groups.members[at]);
      starts[(first / grain) + 1] = room;
    });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    targets.reset(starts.back());
    weights.reset(weighted ? starts.back() : 0);
  }

  EdgeIndex room_of(Vertex first) const {
    return starts[(first / grain) + 1] - starts[first / grain];
  }

  /// Of the `size` arcs written for a range, drops those to the vertex after the last and, given
  /// stamps, the repeats. One loop serves all the rows, so no row's end is mispredicted.
  HUNCH_LAZY HUNCH_APART void sift(Vertex first, Vertex last, EdgeIndex size, RowScratch& scratch) {
    // Where an arc goes depends on all before it, and a processor may hold back each load until it
    // knows that of every earlier store. So this many arcs are read before any is written.
    constexpr EdgeIndex batch = 8;
    const auto gone = static_cast<Vertex>(offsets.size() - 1);
    Vertex* const ends = targets.data() + starts[first / grain];
    double* const costs = weights.empty() ? nullptr : weights.data() + starts[first / grain];
    const RowNumber* const numbers = scratch.rows.data();
    RowNumber* const stamps = scratch.stamps.data();
    EdgeIndex* const row_ends = offsets.data() + first;
    std::fill(row_ends + 1, row_ends + 1 + (last - first), 0);
    EdgeIndex kept = 0;
    const auto take = [&]<EdgeIndex Count>(EdgeIndex from) {
      std::array<Vertex, Count> end;
      std::array<RowNumber, Count> row;
      std::array<EdgeIndex, Count> stays;
      for (EdgeIndex at = 0; at < Count; ++at) {
        end[at] = ends[from + at];
        row[at] = numbers[from + at];
        stays[at] = static_cast<EdgeIndex>(end[at] != gone);
      }
      for (EdgeIndex at = 0; at < Count && stamps != nullptr; ++at)
        stays[at] &= static_cast<EdgeIndex>(std::exchange(stamps[end[at]], row[at]) != row[at]);
      for (EdgeIndex at = 0; at < Count; ++at) {
        ends[kept] = end[at];
        if (costs != nullptr) costs[kept] = costs[from + at];
        row_ends[row[at]] = kept += stays[at];
      }
    };
    EdgeIndex from = 0;
    for (; from + batch <= size; from += batch) take.template operator()<batch>(from);
    for (; from < size; ++from) take.template operator()<1>(from);
    for (Vertex row = 2; row <= last - first; ++row)
      row_ends[row] = std::max(row_ends[row], row_ends[row - 1]);
    for (EdgeIndex at = 0; at < kept && stamps != nullptr; ++at) stamps[ends[at]] = 0;
  }

  /// Closes the gaps. The weights take the `type`, which loses nothing.
  HUNCH_LAZY Adjacency close(WeightType type, const Team& team) && {
    const std::size_t count = offsets.size() - 1;
    std::vector<EdgeIndex> places(starts.size());
    for (std::size_t range = 1; range < places.size(); ++range)
      places[range] = places[range - 1] + offsets[std::min(count, range * grain)];
    Buffer<Vertex> ends(places.back());
    Buffer<std::int32_t> whole(type == WeightType::int32 ? places.back() : 0);
    Buffer<double> real(type == WeightType::float64 ? places.back() : 0);
    offsets[0] = 0;
    team.for_ranges(count, grain, [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
      const EdgeIndex from = starts[first / grain];
      const EdgeIndex to = places[first / grain];
      const EdgeIndex size = offsets[last];
      std::copy_n(targets.data() + from, size, ends.data() + to);
      if (!real.empty()) std::copy_n(weights.data() + from, size, real.data() + to);
      for (EdgeIndex at = 0; at < size && !whole.empty(); ++at)
        whole[to + at] = static_cast<std::int32_t>(weights[from + at]);
      for (std::size_t row = first; row < last; ++row) offsets[row + 1] += to;
    });
    AdjacencyArrays arrays{.offsets = SharedArray(std::move(offsets)),
                           .targets = SharedArray(std::move(ends))};
    if (type == WeightType::int32) arrays.weights = SharedArray(std::move(whole));
    if (type == WeightType::float64) arrays.weights = SharedArray(std::move(real));
    return Adjacency(std::move(arrays));
  }
};

}  // namespace hunch::detail
