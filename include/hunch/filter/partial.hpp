// Partial processing (Singh and Nasre, 2018): each round visits a fresh random share of the edges.
// A vertex takes evenly spaced edges from a random offset, so every edge has the same chance and
// the others are never read. A vertex program reads them where they lie; other kernels get a copy.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <memory>
#include <string_view>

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
    if (context().takes_samples) {
      RoundEdges edges = all_edges();
      edges.complete = false;
      edges.scale = 1 / share_;
      edges.sample = sample;
      return edges;
    }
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

}  // namespace detail

struct PartialProcessing {
  double share = 0.75;

  static constexpr std::string_view name = "partial";
  static constexpr bool suits(Traits traits) {
    return traits.has_program || traits.family == Family::structure;
  }

  HUNCH_LAZY HUNCH_COLD std::unique_ptr<EdgeFilter> start(const FilterContext& context) const {
    detail::require_range(share >= 0.001 && share <= 1, "the share", share, "0.001 to 1");
    return std::make_unique<detail::PartialFilter<>>(context, share);
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
