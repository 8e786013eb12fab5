// A heap for each worker, which takes from its neighbours only when its own is empty: no
// contention, and no regard for what the others hold.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <memory>
#include <string_view>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/schedule/parts/locked_heap.hpp"

namespace hunch {
namespace detail {

HUNCH_LAZY class StealingHeaps final : public ClaimingQueue {
 public:
  StealingHeaps(const QueueContext& context, std::size_t batch)
      : ClaimingQueue(context), heaps_(context.workers), batch_(batch) {}

  void push(std::size_t worker, std::span<const Task> tasks) override {
    heaps_[worker].push(tasks);
  }

  void claim(std::size_t worker, std::vector<Task>& tasks) override {
    for (std::size_t turn = 0; turn < heaps_.size(); ++turn) {
      LockedHeap& heap = heaps_[(worker + turn) % heaps_.size()];
      if (heap.head() == infinity) continue;
      if (heap.take(batch_, tasks, turn == 0)) return;
      count_failure(worker);
    }
  }

 private:
  std::vector<LockedHeap> heaps_;
  std::size_t batch_;
};

}  // namespace detail

struct WorkStealing {
  /// The most tasks that one pop takes.
  std::size_t batch = 32;

  static constexpr std::string_view name = "stealing";
  static constexpr bool suits(Traits traits) { return traits.has_priority; }

  HUNCH_LAZY std::unique_ptr<TaskQueue> start(const QueueContext& context) const {
    detail::require_batch(batch);
    return std::make_unique<detail::StealingHeaps<>>(context, batch);
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
