// A heap of tasks behind a lock, with the priority of its head published in a line of its own.
#pragma once

#include <algorithm>
#include <atomic>
#include <limits>
#include <mutex>
#include <span>
#include <vector>

#include "hunch/schedule/parts/claiming_queue.hpp"

namespace hunch::detail {

class LockedHeap {
 public:
  /// Infinite when it is empty, and finite otherwise.
  double head() const { return head_.load(std::memory_order_relaxed); }

  void push(std::span<const Task> tasks) {
    const std::scoped_lock lock(lock_);
    for (const Task& task : tasks) {
      tasks_.push_back(task);
      rise(tasks_.size() - 1, task);
    }
    publish();
  }

  /// Takes up to `most` tasks, and less from a short heap. Fails if the head is now worse than
  /// `expected`, or the heap is busy and the caller will not `wait`.
  bool take(std::size_t most, std::vector<Task>& tasks, bool wait, double expected = infinity) {
    if (wait) {
      lock_.lock();
    } else if (!lock_.try_lock()) {
      return false;
    }
    const std::scoped_lock lock(std::adopt_lock, lock_);
    if (tasks_.empty() || head() > expected) return false;
    for (std::size_t left = std::min(most, 1 + (tasks_.size() / 4)); left > 0; --left)
      tasks.push_back(pop());
    publish();
    return true;
  }

 private:
  void publish() {
    const double head = tasks_.empty()
                            ? infinity
                            : std::min(tasks_.front().priority, std::numeric_limits<double>::max());
    if (head != this->head()) head_.store(head, std::memory_order_relaxed);
  }

  void rise(std::size_t at, Task task) {
    for (; at > 0 && task.priority < tasks_[(at - 1) / 2].priority; at = (at - 1) / 2)
      tasks_[at] = tasks_[(at - 1) / 2];
    tasks_[at] = task;
  }

  // The hole sinks to the bottom with no branch to mispredict, and the last task rises from there.
  Task pop() {
    Task* const heap = tasks_.data();
    const Task first = heap[0];
    const std::size_t last = tasks_.size() - 1;
    std::size_t hole = 0;
    for (std::size_t child = 1; child < last; child = (2 * hole) + 1) {
      child += static_cast<std::size_t>(heap[child + 1].priority < heap[child].priority);
      heap[hole] = heap[child];
      hole = child;
    }
    if (hole != last) rise(hole, heap[last]);
    tasks_.pop_back();
    return first;
  }

  alignas(2 * cache_line) std::atomic<double> head_{infinity};
  alignas(2 * cache_line) SpinLock lock_;
  std::vector<Task> tasks_;
};

}  // namespace hunch::detail
