// A heap of tasks behind a lock, with the priority of its head published in a line of its own.
#pragma once

#include <algorithm>
#include <atomic>
#include <limits>
#include <mutex>
#include <span>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/schedule/parts/claiming_queue.hpp"
#include "hunch/schedule/parts/task_heap.hpp"

namespace hunch::detail {

class LockedHeap {
 public:
  /// Infinite when it is empty, and finite otherwise.
  double head() const { return head_.load(std::memory_order_relaxed); }

  HUNCH_LAZY void push(std::span<const Task> tasks) {
    const std::scoped_lock lock(lock_);
    for (const Task& task : tasks) tasks_.push(task);
    publish();
  }

  /// Takes up to `most` tasks, and less from a short heap. Fails if the head is now worse than
  /// `expected`, or the heap is busy and the caller will not `wait`.
  HUNCH_LAZY bool take(std::size_t most, std::vector<Task>& tasks, bool wait,
                       double expected = infinity) {
    if (wait) {
      lock_.lock();
    } else if (!lock_.try_lock()) {
      return false;
    }
    const std::scoped_lock lock(std::adopt_lock, lock_);
    if (tasks_.size() == 0 || head() > expected) return false;
    tasks_.pop(std::min(most, 1 + (tasks_.size() / 4)), tasks);
    publish();
    return true;
  }

 private:
  HUNCH_LAZY void publish() {
    const double head =
        tasks_.size() == 0 ? infinity : std::min(tasks_.head(), std::numeric_limits<double>::max());
    if (head != this->head()) head_.store(head, std::memory_order_relaxed);
  }

  alignas(2 * cache_line) std::atomic<double> head_{infinity};
  alignas(2 * cache_line) SpinLock lock_;
  TaskHeap tasks_;
};

}  // namespace hunch::detail
