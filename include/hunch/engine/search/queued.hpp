// An ordered search in the order of any scheduler, on the same edge loops as the buckets.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "hunch/engine/search/drain.hpp"
#include "hunch/engine/search/relaxer.hpp"
#include "hunch/engine/search/step_control.hpp"
#include "hunch/engine/search/task_meter.hpp"

namespace hunch::detail {

template <Searches P>
class QueuedSearch {
 public:
  QueuedSearch(const Relaxer<P>& relaxer, double step, Rounds& rounds)
      : relaxer_(relaxer),
        rounds_(rounds),
        queue_(plan_of(rounds).queue({rounds.workers(), rounds.seed(), step})),
        workers_(team_of(rounds)) {}

  /// Sends `first` on, and all that it improves. True once nothing is left.
  bool run(std::span<const Vertex> first) {
    if (rounds_.limited()) return false;
    TaskMeter meter(rounds_, relaxer_.out().vertex_count());
    for (const Vertex vertex : first) workers_[0].later.push_back(task_of(relaxer_.entry(vertex)));
    counts_.fresh += first.size();
    bool done = drain_later(meter);
    if (done && horizon()) {
      counts_ += relaxer_.pull(rounds_, [&](Entry entry, std::size_t worker) {
        workers_[worker].later.push_back(task_of(entry));
      });
      horizon_ = infinity;
      pulled_ = true;
      done = drain_later(meter);
    }
    counts_.tasks += meter.close(done ? 0 : 1);
    for (std::size_t worker = 0; worker < workers_.size(); ++worker)
      counts_.fresh += std::exchange(workers_[worker].fresh, 0);
    TaskMeter::add_tasks(ledger_of(rounds_).stats, counts_.tasks, counts_.fresh);
    return done;
  }

 private:
  using Value = typename P::Value;
  using Entry = SearchEntry<Value>;

  /// A value this small rides in the task, which spares a look at the vertex's own.
  static constexpr bool rides = sizeof(Value) == sizeof(std::uint32_t);

  struct Worker {
    std::vector<Entry> entries;
    /// Beyond the horizon.
    std::vector<Task> later;
    EdgeIndex edges = 0;
    std::uint64_t fresh = 0;
  };

  Task task_of(Entry entry) const {
    Task task{relaxer_.priority(entry), entry.vertex};
    if constexpr (rides)
      task.item |= std::uint64_t{std::bit_cast<std::uint32_t>(entry.value)} << 32;
    return task;
  }

  std::optional<double> horizon() const {
    const double priority = load(horizon_);
    return priority < infinity ? std::optional(priority) : std::nullopt;
  }

  bool drain_later(TaskMeter& meter) {
    std::vector<Task> tasks;
    for (std::size_t worker = 0; worker < workers_.size(); ++worker) {
      tasks.insert(tasks.end(), workers_[worker].later.begin(), workers_[worker].later.end());
      workers_[worker].later.clear();
    }
    return drain(*queue_, tasks, team_of(rounds_),
                 [&](std::span<const Task> batch, std::vector<Task>& created, std::size_t worker) {
                   const std::size_t put_off = workers_[worker].later.size();
                   const EdgeIndex edges = run_batch(batch, created, workers_[worker]);
                   return meter.record(
                       worker, batch.size() + put_off - workers_[worker].later.size(), edges);
                 });
  }

  EdgeIndex run_batch(std::span<const Task> batch, std::vector<Task>& created, Worker& worker) {
    const std::optional<double> limit = horizon();
    for (const Task& task : batch) relaxer_.expect(static_cast<Vertex>(task.item));
    worker.entries.clear();
    for (const Task& task : batch) {
      const auto vertex = static_cast<Vertex>(task.item);
      if (limit && task.priority >= *limit) {
        worker.later.push_back(task);
      } else if constexpr (rides) {
        worker.entries.push_back(
            {vertex, std::bit_cast<Value>(static_cast<std::uint32_t>(task.item >> 32))});
      } else if (const Entry entry = relaxer_.entry(vertex);
                 !(relaxer_.priority(entry) < task.priority)) {
        worker.entries.push_back(entry);
      }
    }
    const auto relaxed = relaxer_.relax(worker.entries, limit, workers_.size() == 1,
                                        [&](std::span<const Improvement<Value>> improved) {
                                          for (const Improvement<Value>& one : improved)
                                            created.push_back(task_of(one.entry));
                                        });
    worker.edges += relaxed.edges;
    worker.fresh += relaxed.fresh;
    if (!limit && !pulled_) {
      double none = infinity;
      if (const auto wanted =
              relaxer_.horizon_at(batch.front().priority, worker.edges * workers_.size()))
        replace(horizon_, none, *wanted);
    }
    return relaxed.edges;
  }

  const Relaxer<P>& relaxer_;
  Rounds& rounds_;
  std::unique_ptr<TaskQueue> queue_;
  PerWorker<Worker> workers_;
  /// Infinite for none. It is set once, by the first worker to see the need.
  double horizon_ = infinity;
  bool pulled_ = false;
  SearchCounts counts_;
};

}  // namespace hunch::detail
