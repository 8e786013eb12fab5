// One side of a small graph in the making. A worker writes every arc of a range of rows into its
// own cache, sifts them there, and sets aside those that stay. A prefix sum over the ranges then
// says where each belongs.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "hunch/core/atomic.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/engine/rounds.hpp"

namespace hunch::detail {

/// A row's number within its range, from 1.
using RowNumber = std::uint16_t;

/// The arcs of one range of rows.
struct RowScratch {
  Buffer<Vertex> targets;
  Buffer<RowNumber> rows;
  Buffer<double> weights;
  /// Only if repeats are dropped: the last row that listed each small vertex, or 0.
  Buffer<RowNumber> stamps;

  /// Of the first `size` arcs, drops those to `gone` and, given stamps, the repeats. `row_ends`
  /// gets where each row then ends. One loop serves all the rows, so no row's end is mispredicted.
  HUNCH_LAZY HUNCH_APART void sift(EdgeIndex size, Vertex gone, std::span<EdgeIndex> row_ends) {
    // Where an arc goes depends on all before it, and a processor may hold back each load until it
    // knows that of every earlier store. So this many arcs are read before any is written.
    constexpr EdgeIndex batch = 8;
    Vertex* const ends = targets.data();
    double* const costs = weights.data();
    const RowNumber* const numbers = rows.data();
    RowNumber* const listed = stamps.data();
    std::ranges::fill(row_ends, 0);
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
      for (EdgeIndex at = 0; at < Count && listed != nullptr; ++at)
        stays[at] &= static_cast<EdgeIndex>(std::exchange(listed[end[at]], row[at]) != row[at]);
      for (EdgeIndex at = 0; at < Count; ++at) {
        ends[kept] = end[at];
        if (costs != nullptr) costs[kept] = costs[from + at];
        row_ends[row[at] - std::size_t{1}] = kept += stays[at];
      }
    };
    EdgeIndex from = 0;
    for (; from + batch <= size; from += batch) take.template operator()<batch>(from);
    for (; from < size; ++from) take.template operator()<1>(from);
    for (std::size_t row = 1; row < row_ends.size(); ++row)
      row_ends[row] = std::max(row_ends[row], row_ends[row - 1]);
    for (EdgeIndex at = 0; at < kept && listed != nullptr; ++at) listed[ends[at]] = 0;
  }
};

/// The sifted ranges, in the order in which they were done. Fresh memory costs as much as the copy,
/// so only the arcs that stay touch any, and both sides use the same.
class LooseRows {
 public:
  /// For `count` rows in ranges of `grain`, with `arcs` at most in all.
  LooseRows(EdgeIndex arcs, Vertex count, std::size_t grain, WeightType type)
      : count_(count),
        type_(type),
        grain_(std::min<std::size_t>(grain, UINT16_MAX)),
        starts_(Team::range_count(count, grain_)),
        targets_(arcs),
        weights_(type == WeightType::unit ? 0 : arcs) {}

  std::size_t grain() const { return grain_; }

  void open() {
    offsets_.reset(std::size_t{count_} + 1);
    offsets_[0] = used_ = 0;
  }

  /// Takes a range whose `size` arcs are in `scratch`; one that goes has the target `count`.
  HUNCH_LAZY void add(Vertex first, Vertex last, EdgeIndex size, RowScratch& scratch) {
    scratch.sift(size, count_, row_ends(first, last));
    add_sifted(first, last, scratch);
  }

  /// Where each row of a range ends, counted from the start of the range.
  std::span<EdgeIndex> row_ends(Vertex first, Vertex last) {
    return {offsets_.data() + first + 1, last - first};
  }
  /// Takes a range whose row_ends() are set, and whose arcs in `scratch` all stay.
  HUNCH_LAZY void add_sifted(Vertex first, Vertex last, const RowScratch& scratch) {
    const EdgeIndex kept = offsets_[last];
    const EdgeIndex start = starts_[first / grain_] = fetch_add(used_, kept);
    std::copy_n(scratch.targets.data(), kept, targets_.data() + start);
    if (!weights_.empty()) std::copy_n(scratch.weights.data(), kept, weights_.data() + start);
  }

  HUNCH_LAZY Adjacency close(const Team& team) {
    std::vector<EdgeIndex> places(starts_.size() + 1);
    for (std::size_t range = 1; range < places.size(); ++range)
      places[range] = places[range - 1] + offsets_[std::min<std::size_t>(count_, range * grain_)];
    Buffer<Vertex> ends(used_);
    Buffer<std::int32_t> whole(type_ == WeightType::int32 ? used_ : 0);
    Buffer<double> real(type_ == WeightType::float64 ? used_ : 0);
    team.for_ranges(count_, grain_, [&](Vertex first, Vertex last, std::size_t /*worker*/) {
      const EdgeIndex from = starts_[first / grain_];
      const EdgeIndex to = places[first / grain_];
      const EdgeIndex size = offsets_[last];
      std::copy_n(targets_.data() + from, size, ends.data() + to);
      if (!real.empty()) std::copy_n(weights_.data() + from, size, real.data() + to);
      for (EdgeIndex at = 0; at < size && !whole.empty(); ++at)
        whole[to + at] = static_cast<std::int32_t>(weights_[from + at]);
      for (std::size_t row = first; row < last; ++row) offsets_[row + 1] += to;
    });
    AdjacencyArrays arrays{.offsets = SharedArray(std::exchange(offsets_, {})),
                           .targets = SharedArray(std::move(ends))};
    if (type_ == WeightType::int32) arrays.weights = SharedArray(std::move(whole));
    if (type_ == WeightType::float64) arrays.weights = SharedArray(std::move(real));
    return Adjacency(std::move(arrays));
  }

 private:
  Vertex count_;
  WeightType type_;
  std::size_t grain_;
  std::vector<EdgeIndex> starts_;
  /// Each row's end, from the start of its range.
  Buffer<EdgeIndex> offsets_;
  Buffer<Vertex> targets_;
  Buffer<double> weights_;
  EdgeIndex used_ = 0;
};

}  // namespace hunch::detail
