// Delta-stepping as a queue: tasks whose priorities are within a step count as equal, and a worker
// keeps the few that it makes for the bucket that it is in. Shortest and widest paths have a tuned
// form of it built in, which this policy selects.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <cmath>
#include <deque>
#include <limits>
#include <map>
#include <memory>
#include <mutex>
#include <string_view>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/schedule/parts/claiming_queue.hpp"

namespace hunch {
namespace detail {

HUNCH_LAZY class BucketQueue final : public ClaimingQueue {
 public:
  BucketQueue(const QueueContext& context, double step, std::size_t batch)
      : ClaimingQueue(context), step_(step), batch_(batch), locals_(context.workers) {}

  void push(std::size_t worker, std::span<const Task> tasks) override {
    Local& local = locals_[worker];
    std::unique_lock lock(lock_, std::defer_lock);
    for (const Task& task : tasks) {
      const double bucket = std::floor(task.priority / step_);
      if (bucket == local.bucket && local.fused.size() < batch_) {
        local.fused.push_back(task);
        continue;
      }
      if (!lock.owns_lock()) lock.lock();
      buckets_[bucket].push_back(task);
    }
  }

  void claim(std::size_t worker, std::vector<Task>& tasks) override {
    Local& local = locals_[worker];
    tasks.insert(tasks.end(), local.fused.begin(), local.fused.end());
    if (!local.fused.empty()) return local.fused.clear();
    const std::scoped_lock lock(lock_);
    if (buckets_.empty()) return;
    auto& [bucket, waiting] = *buckets_.begin();
    local.bucket = bucket;
    const auto end =
        waiting.begin() + static_cast<std::ptrdiff_t>(std::min(batch_, waiting.size()));
    tasks.insert(tasks.end(), waiting.begin(), end);
    waiting.erase(waiting.begin(), end);
    if (waiting.empty()) buckets_.erase(buckets_.begin());
  }

 private:
  struct alignas(2 * cache_line) Local {
    double bucket = std::numeric_limits<double>::quiet_NaN();
    std::vector<Task> fused;
  };

  double step_;
  std::size_t batch_;
  std::vector<Local> locals_;
  SpinLock lock_;
  std::map<double, std::deque<Task>> buckets_;
};

}  // namespace detail

struct Buckets {
  /// The width of a bucket; 0 fits it to the graph.
  double step = 0;
  /// The most tasks that one pop takes.
  std::size_t batch = 64;

  static constexpr std::string_view name = "buckets";
  static constexpr bool suits(Traits traits) { return traits.has_priority; }

  double bucket_step() const {
    detail::require_range(step >= 0 && step < infinity, "the step", step,
                          "above 0, or 0 to fit the graph");
    return step;
  }
  HUNCH_LAZY std::unique_ptr<TaskQueue> start(const QueueContext& context) const {
    detail::require_batch(batch);
    return std::make_unique<detail::BucketQueue<>>(context, bucket_step() > 0 ? step : context.step,
                                                   batch);
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
