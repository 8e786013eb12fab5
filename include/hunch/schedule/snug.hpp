// Snug (Heidarshenas, Gangwani, Yesil, Morrison and Torrellas, 2020) in software. Each worker
// pushes to a heap of its own, whose head is published. Its pops go in cycles: one scans all the
// heads, the next few reuse that snapshot, and the last few stay local. A pick is random among the
// best R heads.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <memory>
#include <string_view>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/schedule/parts/locked_heap.hpp"

namespace hunch {
namespace detail {

/// Adapts R to the failures of the claims that follow a scan, by a double exponential moving
/// average of the lengths of their runs. The constants are the paper's; its window is in cycles,
/// ours in claims.
class Relaxation {
 public:
  Relaxation(std::size_t first, std::size_t most) : value_(first), most_(most) {}

  std::size_t value() const { return value_; }

  HUNCH_LAZY void record(bool failed) {
    if (failed != failing_) end_run();
    failing_ = failed;
    ++run_;
    if (++claims_ % window != 0) return;
    end_run();
    if (above_ && was_above_) value_ = std::min(value_ + 1, most_);
    if (below_ && was_below_) value_ = std::max<std::size_t>(value_ - 1, 1);
    was_above_ = std::exchange(above_, false);
    was_below_ = std::exchange(below_, false);
  }

 private:
  static constexpr std::size_t window = 32;
  static constexpr double smoothing = 0.6;

  void end_run() {
    if (run_ == 0) return;
    average_ += smoothing * (((failing_ ? 1 : -1) * std::exchange(run_, 0)) - average_);
    double_average_ += smoothing * (average_ - double_average_);
    above_ = above_ || double_average_ > 5;
    below_ = below_ || double_average_ < -2.5;
  }

  std::size_t value_;
  std::size_t most_;
  std::size_t claims_ = 0;
  double run_ = 0;
  double average_ = 0;
  double double_average_ = 0;
  bool failing_ = false;
  bool above_ = false;
  bool below_ = false;
  bool was_above_ = false;
  bool was_below_ = false;
};

}  // namespace detail

struct Snug {
  /// U: the pops that reuse a scan's snapshot.
  std::size_t reuses = 4;
  /// L: the pops from the worker's own heap that end a cycle.
  std::size_t local_pops = 4;
  /// R at the start; 0 for half the workers, as in the paper.
  std::size_t relaxation = 0;
  /// The most tasks that one pop takes, which pays for the scan.
  std::size_t batch = 32;

  static constexpr std::string_view name = "snug";
  static constexpr bool suits(Traits traits) { return traits.has_priority; }

  HUNCH_LAZY std::unique_ptr<TaskQueue> start(const QueueContext& context) const;
};

namespace detail {

HUNCH_LAZY class SnugQueue final : public ClaimingQueue {
 public:
  SnugQueue(const QueueContext& context, const Snug& options)
      : ClaimingQueue(context),
        options_(options),
        heaps_(context.workers),
        pickers_(context.workers,
                 Picker{.relaxation = {
                            std::clamp<std::size_t>(
                                options.relaxation > 0 ? options.relaxation : context.workers / 2,
                                1, context.workers),
                            context.workers}}) {}

  void push(std::size_t worker, std::span<const Task> tasks) override {
    heaps_[worker].push(tasks);
  }

  void look(std::size_t worker) override {
    Picker& picker = pickers_[worker];
    const bool local = picker.step > options_.reuses;
    const bool used_up = picker.step > 0 && picker.snapshot.empty();
    if ((local || used_up) && heaps_[worker].head() < infinity) {
      picker.picked = {infinity, worker};
      return;
    }
    if (picker.snapshot.empty()) picker.step = 0;
    if (picker.step == 0) scan(picker);
    if (picker.snapshot.empty()) return;
    const std::size_t choices =
        std::min(picker.snapshot.size(),
                 local && !used_up ? picker.snapshot.size() : picker.relaxation.value());
    const auto chosen =
        picker.snapshot.begin() + static_cast<std::ptrdiff_t>(random(worker).below(choices));
    picker.picked = *chosen;
    picker.snapshot.erase(chosen);
  }

  void claim(std::size_t worker, std::vector<Task>& tasks) override {
    Picker& picker = pickers_[worker];
    const auto [head, heap] = std::exchange(picker.picked, {infinity, none});
    if (heap == none) return;
    const bool taken = heaps_[heap].take(options_.batch, tasks, heap == worker, head);
    if (!taken) count_failure(worker);
    if (picker.step == 0) picker.relaxation.record(!taken);
    picker.step = (picker.step + 1) % (1 + options_.reuses + options_.local_pops);
  }

  std::size_t relaxation(std::size_t worker) const { return pickers_[worker].relaxation.value(); }

 private:
  static constexpr std::size_t none = SIZE_MAX;
  /// A published priority, and whose it is.
  using Head = std::pair<double, std::size_t>;

  struct alignas(2 * cache_line) Picker {
    Relaxation relaxation;
    /// The heads not yet tried, best first.
    std::vector<Head> snapshot{};
    Head picked{infinity, none};
    std::size_t step = 0;
  };

  void scan(Picker& picker) const {
    picker.snapshot.clear();
    for (std::size_t heap = 0; heap < heaps_.size(); ++heap) {
      if (const double head = heaps_[heap].head(); head < infinity)
        picker.snapshot.emplace_back(head, heap);
    }
    std::ranges::sort(picker.snapshot);
  }

  Snug options_;
  std::vector<LockedHeap> heaps_;
  std::vector<Picker> pickers_;
};

}  // namespace detail

template <class>
std::unique_ptr<TaskQueue> Snug::start(const QueueContext& context) const {
  detail::require_batch(batch);
  detail::require_range(reuses <= 1024, "reuses", static_cast<double>(reuses), "0 to 1024");
  detail::require_range(local_pops <= 1024, "local pops", static_cast<double>(local_pops),
                        "0 to 1024");
  return std::make_unique<detail::SnugQueue<>>(context, *this);
}

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
