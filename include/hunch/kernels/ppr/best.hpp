// The best few of the scores that are offered.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/reduction.hpp"

namespace hunch::detail {

/// Of equal scores, the smaller vertex is the better. A score of 0 is never listed.
class BestScores {
 public:
  explicit BestScores(std::size_t most) : most_(most) {}

  /// A lower score need not be offered.
  double bar() const { return heap_.size() < most_ ? 0 : heap_.front().weight; }

  HUNCH_APART void offer(Vertex vertex, double score) {
    if (!(score > 0) || (heap_.size() == most_ && !is_better({vertex, score}, heap_.front())))
      return;
    if (heap_.size() == most_) {
      std::pop_heap(heap_.begin(), heap_.end(), is_better);
      heap_.pop_back();
    }
    heap_.push_back({vertex, score});
    std::push_heap(heap_.begin(), heap_.end(), is_better);
  }

  /// Best first, each times `scale`.
  HUNCH_APART std::vector<Link> take(double scale) {
    std::sort_heap(heap_.begin(), heap_.end(), is_better);
    for (Link& link : heap_) link.weight *= scale;
    return std::move(heap_);
  }

 private:
  static bool is_better(const Link& left, const Link& right) {
    return std::pair(right.weight, left.vertex) < std::pair(left.weight, right.vertex);
  }

  std::size_t most_;
  std::vector<Link> heap_;
};

/// What was found for one source.
struct SourceRanks {
  std::vector<Link> best{};
  /// On the L1 error of the whole vector that they are from.
  double bound = infinity;
};

}  // namespace hunch::detail
