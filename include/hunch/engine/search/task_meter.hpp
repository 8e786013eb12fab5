// Keeps the limits and the statistics while a scheduler hands out the work.
#pragma once

#include <atomic>
#include <cstdint>
#include <utility>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/rounds.hpp"
#include "hunch/engine/task_queue.hpp"

namespace hunch::detail {

/// A queue has no rounds, so as many tasks as the graph has vertices count as one.
class TaskMeter {
 public:
  TaskMeter(Rounds& rounds, std::size_t tasks_in_round)
      : rounds_(rounds),
        tasks_in_round_(std::max<std::size_t>(1, tasks_in_round)),
        workers_(team_of(rounds)) {
    const Plan& plan = plan_of(rounds);
    if (plan.rounds)
      allowed_rounds_ = *plan.rounds - std::min(*plan.rounds, ledger_of(rounds).stats.rounds);
  }

  /// False once a limit is reached.
  bool record(std::size_t worker, std::size_t tasks, EdgeIndex edges) {
    constexpr std::size_t between_checks = 256;  // tasks, which hide the cost of the clock
    Worker& mine = workers_[worker];
    mine.edges += edges;
    mine.unreported += tasks;
    if (mine.unreported < std::min(between_checks, tasks_in_round_)) return true;
    const std::uint64_t total = tasks_ += std::exchange(mine.unreported, 0);
    return total / tasks_in_round_ < allowed_rounds_ && !rounds_.interrupted();
  }

  /// Enters the rounds and the edges in the statistics, and returns the number of tasks.
  HUNCH_LAZY std::uint64_t close(double measure) {
    std::uint64_t total = tasks_;
    for (std::size_t worker = 0; worker < workers_.size(); ++worker) {
      total += workers_[worker].unreported;
      rounds_.count(workers_[worker].edges);
    }
    Stats& stats = ledger_of(rounds_).stats;
    stats.rounds += std::min(allowed_rounds_, Team::range_count(total, tasks_in_round_));
    rounds_.end(measure);
    return total;
  }

  /// `useful` tasks were not wasted.
  static void add_tasks(Stats& stats, std::uint64_t total, std::uint64_t useful) {
    const TaskCounts before = stats.tasks.value_or(TaskCounts{});
    stats.tasks = {before.total + total, before.wasted + total - std::min(total, useful)};
  }

 private:
  struct Worker {
    EdgeIndex edges = 0;
    std::size_t unreported = 0;
  };

  Rounds& rounds_;
  std::size_t tasks_in_round_;
  std::size_t allowed_rounds_ = SIZE_MAX;
  std::atomic<std::uint64_t> tasks_{0};
  PerWorker<Worker> workers_;
};

}  // namespace hunch::detail
