// Whether a stream should try a repair. One that gives up is paid for on top of the run that
// follows it, so a stream whose repairs keep giving up tries only now and then.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <cstddef>

namespace hunch::detail {

class RepairCredit {
 public:
  /// For so many changes since the last answer.
  bool allows(std::size_t changes) const {
    return credit_ >= 1 || changes <= failed_changes_ / much_smaller;
  }

  void repaired() { credit_ = std::min(most, credit_ + 1); }
  void gave_up(std::size_t changes) {
    credit_ = std::max(0.0, credit_ - 1);
    failed_changes_ = changes;
  }
  void did_not_try() { credit_ = std::min(most, credit_ + interest); }

 private:
  /// In runs: a repair saves about one, and one that gives up wastes under one.
  static constexpr double most = 4;
  /// So failures add at most this share to the time of the runs.
  static constexpr double interest = 1.0 / 16;
  static constexpr std::size_t much_smaller = 4;

  double credit_ = 2;
  std::size_t failed_changes_ = 0;
};

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
