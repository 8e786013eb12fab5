// Monotone vertex programs with priorities, in the order of a scheduler.
#pragma once

#include <atomic>
#include <span>
#include <vector>

#include "hunch/engine/frontier.hpp"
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
    constexpr std::size_t between_checks = 256;
    Worker& mine = workers_[worker];
    mine.edges += edges;
    mine.unreported += tasks;
    if (mine.unreported < std::min(between_checks, tasks_in_round_)) return true;
    const std::uint64_t total = tasks_ += std::exchange(mine.unreported, 0);
    return total / tasks_in_round_ < allowed_rounds_ && !rounds_.interrupted();
  }

  /// Enters the rounds and the edges in the statistics, and returns the number of tasks.
  std::uint64_t close(double measure) {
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

/// Runs one task: sends the vertex on, unless it has improved since or cannot help the target.
/// Returns the edges that it visited, and marks the vertex in `expanded`.
template <Pushes P>
EdgeIndex run_task(const Gatherer<P>& gatherer, typename P::Value* values, std::uint8_t* expanded,
                   const Task& task, std::vector<Task>& created) {
  const P& program = gatherer.program();
  const auto vertex = static_cast<Vertex>(task.item);
  const auto value = load(values[vertex]);
  if (program.priority(gatherer.named(vertex), value) < task.priority) return 0;
  if constexpr (requires { program.target(); }) {
    if (task.priority >= program.priority(program.target(), load(values[program.target()])))
      return 0;
  }
  store(expanded[vertex], 1);
  return push_from(
      gatherer, values, vertex, value, [&](Vertex target, const typename P::Value& after) {
        created.push_back(
            {static_cast<double>(program.priority(gatherer.named(target), after)), target});
      });
}

/// True once no task is left.
template <Pushes P>
bool run_scheduled(Gatherer<P>& gatherer, std::vector<typename P::Value>& values, Rounds& rounds) {
  const P& program = gatherer.program();
  const Team& team = team_of(rounds);
  if (rounds.limited()) return false;
  std::vector<Task> first;
  for (const Vertex vertex : first_frontier(gatherer, values, rounds)) {
    first.push_back(
        {static_cast<double>(program.priority(gatherer.named(vertex), values[vertex])), vertex});
  }
  QueueContext context{.workers = team.size(), .seed = rounds.seed()};
  if constexpr (requires { program.step(); }) context.step = program.step();
  const auto queue = plan_of(rounds).queue(context);
  Buffer<std::uint8_t> expanded = team.filled<std::uint8_t>(values.size(), 0);
  TaskMeter meter(rounds, values.size());
  const Adjacency& out = gatherer.graph().out();
  const bool done =
      drain(*queue, first, team,
            [&](std::span<const Task> batch, std::vector<Task>& created, std::size_t worker) {
              for (const Task& task : batch)
                prefetch(out.targets().data() + out.offset(static_cast<Vertex>(task.item)));
              EdgeIndex edges = 0;
              for (const Task& task : batch)
                edges += run_task(gatherer, values.data(), expanded.data(), task, created);
              return meter.record(worker, batch.size(), edges);
            });
  TaskMeter::add_tasks(
      ledger_of(rounds).stats, meter.close(done ? 0 : 1),
      team.sum(values.size(), [&](std::size_t vertex) { return std::uint64_t{expanded[vertex]}; }));
  return done;
}

}  // namespace hunch::detail
