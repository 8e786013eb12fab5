// Fits the width of a search's buckets to the priorities that it meets.
#pragma once

#include <algorithm>
#include <cstdint>

#include "hunch/core/lazy.hpp"

namespace hunch::detail {

struct SearchCounts {
  /// How many times a vertex was taken, and how many vertices those were.
  std::uint64_t tasks = 0;
  std::uint64_t fresh = 0;
  /// Of a sample of the improvements, those to a vertex that was in the current bucket already.
  std::uint64_t sampled = 0;
  std::uint64_t repeated = 0;
  std::uint64_t edges = 0;

  SearchCounts& operator+=(const SearchCounts& other) {
    return *this = {tasks + other.tasks, fresh + other.fresh, sampled + other.sampled,
                    repeated + other.repeated, edges + other.edges};
  }
};

class StepControl {
 public:
  /// The step stays from `narrowest` to `widest`.
  StepControl(double step, double narrowest, double widest)
      : narrowest_(std::clamp(narrowest, 1e-300, 1e297)),
        widest_(std::clamp(widest, narrowest_, 1e297)),
        step_(std::clamp(step, narrowest_, widest_)),
        first_(step_) {}

  double step() const { return step_; }

  void note_round(const SearchCounts& round) {
    since_ += round;
    ++rounds_;
  }
  bool is_due() const { return since_.sampled >= enough && since_.tasks >= wait_; }
  /// Whether a worker with these counts should end its round, so that the step can narrow.
  bool is_wasting(const SearchCounts& own) const {
    return own.sampled >= enough && repeats_often(own) && own.tasks >= wait_ && step_ > narrowest_;
  }
  /// Where rounds are tiny already, the repeats have a cause that no step mends.
  bool is_too_wide() const { return repeats_often(since_) && since_.tasks > tiny_round * rounds_; }

  /// `spread` is that of the priorities in the last bucket. True if the step has changed.
  HUNCH_LAZY bool adapt(double spread) {
    const double before = step_;
    if (is_too_wide() && spread > 0) {
      step_ = std::max(narrowest_, std::min(step_, spread) / 3);
    } else if (step_ > first_ && since_.tasks > full_round * rounds_) {
      step_ = std::max(first_, step_ / 2);
    } else if (repeats_seldom(since_)) {
      // Beyond the first step only while rounds are nearly empty, as at the start of most searches.
      if (is_starved()) step_ = std::min(widest_, step_ * 4);
      if (step_ < first_ && since_.tasks < full_round / 2 * rounds_)
        step_ = std::min(first_, step_ * 2);
    }
    since_ = {};
    rounds_ = 0;
    wait_ = 0;
    return step_ != before;
  }
  /// The next change waits until as many tasks have run as this one had to move.
  void wait_for(std::uint64_t tasks) { wait_ = tasks / 2; }

 private:
  /// A sample of so many improvements tells the share of repeats to within a few hundredths.
  static constexpr std::uint64_t enough = 256;
  /// Tasks in a round. A tiny one cannot narrow further, a starved one is mostly overhead, and a
  /// full one gains nothing from growing.
  static constexpr std::uint64_t tiny_round = 16;
  static constexpr std::uint64_t starved_round = 24;
  static constexpr std::uint64_t full_round = 256;

  /// The gap between the two keeps the step from swinging.
  static bool repeats_often(const SearchCounts& counts) {
    return 3 * counts.repeated > counts.sampled;
  }
  static bool repeats_seldom(const SearchCounts& counts) {
    return 8 * counts.repeated < counts.sampled;
  }

  bool is_starved() const { return since_.tasks < starved_round * rounds_; }

  double narrowest_;
  double widest_;
  double step_;
  double first_;
  SearchCounts since_;
  std::uint64_t rounds_ = 0;
  std::uint64_t wait_ = 0;
};

}  // namespace hunch::detail
