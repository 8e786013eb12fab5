// Singh and Nasre's rounded betweenness: the scores are put into buckets after each round of
// sources, and the run halts once those stop moving.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"

namespace hunch::detail {

class ScoreBuckets {
 public:
  /// The buckets divide the range up to the largest score.
  explicit ScoreBuckets(std::size_t buckets) : buckets_(static_cast<double>(buckets)) {}

  /// Takes the scores so far. True once two rounds in a row have moved few between buckets.
  HUNCH_LAZY bool settled(std::span<const double> scores) {
    const double most = scores.empty() ? 0 : std::ranges::max(scores);
    if (most == 0) return false;
    rounded_.resize(scores.size());
    double moved = 0;
    double total = 0;
    for (std::size_t at = 0; at < scores.size(); ++at) {
      const double bucket = std::round(scores[at] / most * buckets_);
      moved += std::abs(bucket - std::exchange(rounded_[at], bucket));
      total += bucket;
    }
    calm_rounds_ = moved <= calm_share * total ? calm_rounds_ + 1 : 0;
    return calm_rounds_ >= 2;
  }

 private:
  static constexpr double calm_share = 0.03;

  double buckets_;
  std::vector<double> rounded_;
  std::size_t calm_rounds_ = 0;
};

}  // namespace hunch::detail
