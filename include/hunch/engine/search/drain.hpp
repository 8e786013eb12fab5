// The parallel loop that drains a scheduler's queue.
#pragma once

#include <atomic>
#include <concepts>
#include <cstdint>
#include <span>
#include <thread>
#include <vector>

#include "hunch/core/parallel.hpp"
#include "hunch/engine/task_queue.hpp"

namespace hunch::detail {

/// Counts unfinished tasks, so that workers know exactly when none is left. A worker draws credit
/// from the shared count in bulk and returns it only when idle: the count never runs low, and is
/// seldom touched.
class TaskCredit {
 public:
  explicit TaskCredit(std::atomic<std::int64_t>& shared) : shared_(shared) {}

  /// Before the new tasks are pushed.
  void settle(std::size_t finished, std::size_t created) {
    constexpr std::int64_t bulk = 1024;
    held_ += static_cast<std::int64_t>(finished) - static_cast<std::int64_t>(created);
    if (held_ >= 0) return;
    shared_ += bulk - held_;
    held_ = bulk;
  }

  bool all_done() {
    if (held_ > 0) shared_ -= std::exchange(held_, 0);
    return shared_.load() == 0;
  }

 private:
  std::atomic<std::int64_t>& shared_;
  std::int64_t held_ = 0;
};

/// Calls body(batch, created, worker) until no task is left, or it returns false. Returns whether
/// every task ran.
template <std::predicate<std::span<const Task>, std::vector<Task>&, std::size_t> Body>
bool drain(TaskQueue& queue, std::span<const Task> first, const Team& team, const Body& body) {
  alignas(cache_line) std::atomic<std::int64_t> unfinished{static_cast<std::int64_t>(first.size())};
  alignas(cache_line) std::atomic<bool> stopped{false};
  queue.push(0, first);
  team.for_tasks(team.size(), [&](std::size_t worker, std::size_t /*thread*/) {
    TaskCredit credit(unfinished);
    std::vector<Task> batch;
    std::vector<Task> created;
    try {
      for (unsigned idle = 0; !stopped.load(std::memory_order_relaxed);) {
        batch.clear();
        queue.pop(worker, batch);
        if (batch.empty()) {
          if (credit.all_done()) return;
          if (++idle > 16) std::this_thread::yield();
          continue;
        }
        idle = 0;
        created.clear();
        if (!body(batch, created, worker)) stopped = true;
        credit.settle(batch.size(), created.size());
        if (!created.empty()) queue.push(worker, created);
      }
    } catch (...) {
      stopped = true;
      throw;
    }
  });
  return !stopped;
}

}  // namespace hunch::detail
