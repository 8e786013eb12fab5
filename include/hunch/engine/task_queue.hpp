// The seam for policies that order the work.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "hunch/core/parallel.hpp"

namespace hunch {

/// The lowest priority comes first.
struct Task {
  double priority = 0;
  std::uint64_t item = 0;
};

/// A scheduler policy's state during one run. Each worker passes its own number.
class TaskQueue {
 public:
  TaskQueue() = default;
  TaskQueue(const TaskQueue&) = delete;
  TaskQueue& operator=(const TaskQueue&) = delete;
  virtual ~TaskQueue() = default;

  virtual void push(std::size_t worker, std::span<const Task> tasks) = 0;
  /// Appends one or a few tasks. It may append none while some remain, but not for ever.
  virtual void pop(std::size_t worker, std::vector<Task>& tasks) = 0;
};

}  // namespace hunch
