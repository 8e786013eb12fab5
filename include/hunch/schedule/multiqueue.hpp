// The MultiQueue (Rihani, Sanders and Dementiev, 2015): a few heaps for each worker. A push goes to
// a random one, and a pop to the better of two.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <memory>
#include <string_view>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/schedule/parts/locked_heap.hpp"

namespace hunch {
namespace detail {

HUNCH_LAZY class RandomHeaps final : public ClaimingQueue {
 public:
  RandomHeaps(const QueueContext& context, std::size_t each, std::size_t batch)
      : ClaimingQueue(context), heaps_(each * context.workers), batch_(batch) {}

  void push(std::size_t worker, std::span<const Task> tasks) override {
    for (std::size_t first = 0; first < tasks.size(); first += batch_)
      any(worker).push(tasks.subspan(first, std::min(batch_, tasks.size() - first)));
  }

  void claim(std::size_t worker, std::vector<Task>& tasks) override {
    LockedHeap& first = any(worker);
    LockedHeap& second = any(worker);
    LockedHeap& better = second.head() < first.head() ? second : first;
    if (better.head() < infinity && !better.take(batch_, tasks, false)) count_failure(worker);
  }

 private:
  LockedHeap& any(std::size_t worker) { return heaps_[random(worker).below(heaps_.size())]; }

  std::vector<LockedHeap> heaps_;
  std::size_t batch_;
};

}  // namespace detail

struct MultiQueue {
  /// Heaps for each worker.
  std::size_t heaps = 2;
  /// The most tasks that one push or pop moves.
  std::size_t batch = 32;

  static constexpr std::string_view name = "multiqueue";
  static constexpr bool suits(Traits traits) { return traits.has_priority; }

  HUNCH_LAZY std::unique_ptr<TaskQueue> start(const QueueContext& context) const {
    detail::require_range(heaps >= 1 && heaps <= 64, "heaps", static_cast<double>(heaps),
                          "1 to 64");
    detail::require_batch(batch);
    return std::make_unique<detail::RandomHeaps<>>(context, heaps, batch);
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
