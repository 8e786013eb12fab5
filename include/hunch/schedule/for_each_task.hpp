// Any of the queues on its own: a parallel for-each in which a task may push more tasks.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <cmath>
#include <concepts>
#include <cstdint>
#include <span>
#include <vector>

#include "hunch/core/finite.hpp"
#include "hunch/engine/policy.hpp"
#include "hunch/engine/search/drain.hpp"

namespace hunch {

namespace detail {

struct CreatedTasks {
  explicit CreatedTasks(std::vector<Task>& created) : created_(created) {}

  std::vector<Task>& created_;
};

}  // namespace detail

/// What a running task pushes others with.
class TaskPusher : private detail::CreatedTasks {
 public:
  using CreatedTasks::CreatedTasks;

  void push(Task task) {
    if (detail::is_nan(task.priority)) throw UsageError("the priority of a task is not a number");
    created_.push_back(task);
  }
};

struct ForEachOptions {
  int threads = 0;
  std::uint64_t seed = 1;
};

/// Calls body(task, pusher) once for each task, lowest priority first as nearly as the scheduler
/// keeps to that, until none is left. An exception stops the loop and reaches the caller. Returns
/// the number of tasks.
template <Scheduler S, std::invocable<const Task&, TaskPusher&> Body>
std::uint64_t for_each_task(std::span<const Task> first, const S& scheduler, const Body& body,
                            const ForEachOptions& options = {}) {
  const detail::Team team(options.threads);
  std::vector<Task> checked;
  for (const Task& task : first) TaskPusher(checked).push(task);
  const auto queue = scheduler.start({.workers = team.size(), .seed = options.seed});
  detail::PerWorker<std::uint64_t> counts(team);
  detail::drain(*queue, checked, team,
                [&](std::span<const Task> batch, std::vector<Task>& created, std::size_t worker) {
                  TaskPusher pusher(created);
                  for (const Task& task : batch) body(task, pusher);
                  counts[worker] += batch.size();
                  return true;
                });
  for (std::size_t worker = 1; worker < counts.size(); ++worker) counts[0] += counts[worker];
  return counts[0];
}

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
