// Partial processing (Singh and Nasre, 2018): each round visits another share of the edges. Vertex
// programs, scc and mst skip whole blocks of vertices, and copy nothing. Other kernels get a copy
// with evenly spaced edges of each vertex, from a random offset, so every edge has the same chance.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <memory>
#include <string_view>
#include <vector>

#include "hunch/core/hash.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/filter/edge_subset.hpp"

namespace hunch {
namespace detail {

HUNCH_LAZY class PartialFilter final : public SubsetFilter {
 public:
  PartialFilter(const FilterContext& context, double share)
      : SubsetFilter(context), share_(share) {}

  RoundEdges next(EdgeIndex& visited) override {
    if (share_ == 1) return all_edges();
    const RowSample sample{share_, hash(context().seed, ++draws_)};
    for_each_side([&](bool out) {
      const Adjacency& all = side(out);
      subset(out).pack(
          all, context(), [&](Vertex vertex) { return sample.size(vertex, all.degree(vertex)); },
          [&](Vertex vertex, auto take) {
            sample.for_each(vertex, all.degree(vertex), [&](EdgeIndex place) { take(place); });
          });
      visited += subset(out).edges().arc_count();
    });
    return chosen_edges(1 / share_);
  }

  // The noise of the samples never dies down, so the rounds end when they stop gaining on it.
  bool settled(double change, double tolerance) override {
    if (share_ == 1) return false;
    quiet_ = change <= tolerance ? quiet_ + 1 : 0;
    return quiet_ >= 3 || (!context().monotone && stall_.after(change) >= 3);
  }

 private:
  double share_;
  std::uint64_t draws_ = 0;
  std::size_t quiet_ = 0;
  Stall stall_;
};

/// For a loop that can skip blocks. A vertex that is visited reads all its edges, so there is no
/// noise, and nothing to rescale.
HUNCH_LAZY class BlockFilter final : public SubsetFilter {
 public:
  BlockFilter(const FilterContext& context, double share)
      : SubsetFilter(context),
        sample_(share, context.graph.vertex_count(), hash(context.seed, 0)),
        changes_(sample_.cycle()) {}

  RoundEdges next(EdgeIndex& /*visited*/) override {
    sample_.advance();
    RoundEdges edges = all_edges();
    edges.complete = false;
    edges.sample = sample_;
    return edges;
  }

  // One round may miss all that still moves, so a whole cycle of them is judged.
  bool settled(double change, double tolerance) override {
    changes_[rounds_++ % changes_.size()] = change;
    const double lately = std::ranges::max(changes_);
    if (lately < infinity) peak_ = std::max(peak_, lately);
    return rounds_ >= changes_.size() && lately <= std::max(tolerance, tail_share * peak_);
  }

 private:
  /// Rounds that change less than this share of what the busiest did cost as much as any, and add
  /// little to an answer that has no guarantee.
  static constexpr double tail_share = 0.05;

  BlockSample sample_;
  std::vector<double> changes_;
  std::size_t rounds_ = 0;
  double peak_ = 0;
};

}  // namespace detail

struct PartialProcessing {
  double share = 0.75;

  static constexpr std::string_view name = "partial";
  static constexpr bool suits(Traits traits) {
    return traits.has_program || traits.family == Family::structure;
  }

  HUNCH_LAZY HUNCH_COLD std::unique_ptr<EdgeFilter> start(const FilterContext& context) const {
    detail::require_range(share >= 0.001 && share <= 1, "the share", share, "0.001 to 1");
    if (context.takes_samples && share < 1)
      return std::make_unique<detail::BlockFilter<>>(context, share);
    return std::make_unique<detail::PartialFilter<>>(context, share);
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
