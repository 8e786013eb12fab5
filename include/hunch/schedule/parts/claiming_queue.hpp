// A queue whose pop has two steps: look at the shared state, then claim what was seen. Between
// them another worker may get there first; a simulation takes the steps apart to count how often.
#pragma once

#include <atomic>
#include <cstdint>
#include <thread>
#include <vector>

#include "hunch/core/hash.hpp"
#include "hunch/engine/policy.hpp"

namespace hunch::detail {

class SpinLock {
 public:
  bool try_lock() {
    return !held_.load(std::memory_order_relaxed) &&
           !held_.exchange(true, std::memory_order_acquire);
  }
  void lock() {
    for (unsigned tries = 0; !try_lock(); ++tries) {
      if (tries > 2000) std::this_thread::yield();
    }
  }
  void unlock() { held_.store(false, std::memory_order_release); }

 private:
  std::atomic<bool> held_{false};
};

class ClaimingQueue : public TaskQueue {
 public:
  explicit ClaimingQueue(const QueueContext& context) : workers_(context.workers) {
    for (std::size_t worker = 0; worker < workers_.size(); ++worker)
      workers_[worker].random = Random(context.seed, worker);
  }

  virtual void look(std::size_t /*worker*/) {}
  virtual void claim(std::size_t worker, std::vector<Task>& tasks) = 0;

  void pop(std::size_t worker, std::vector<Task>& tasks) final {
    look(worker);
    claim(worker, tasks);
  }

  /// Not while workers run.
  std::uint64_t failed_claims() const {
    std::uint64_t total = 0;
    for (const Worker& worker : workers_) total += worker.failed;
    return total;
  }

 protected:
  std::size_t workers() const { return workers_.size(); }
  Random& random(std::size_t worker) { return workers_[worker].random; }
  void count_failure(std::size_t worker) { ++workers_[worker].failed; }

 private:
  struct alignas(2 * cache_line) Worker {
    Random random{0};
    std::uint64_t failed = 0;
  };
  std::vector<Worker> workers_;
};

inline void require_batch(std::size_t batch) {
  require_range(batch >= 1 && batch <= 4096, "the batch", static_cast<double>(batch), "1 to 4096");
}

}  // namespace hunch::detail
