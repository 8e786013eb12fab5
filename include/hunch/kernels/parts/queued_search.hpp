// A search for the least keys in the order of any scheduler, on the same edge loops as
// delta-stepping.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "hunch/engine/scheduled.hpp"
#include "hunch/kernels/parts/edge_relaxer.hpp"

namespace hunch::detail {

/// A key is its task's priority, so it must be exact as a double.
template <HasHorizon Rule>
class QueuedSearch {
 public:
  using Key = typename Rule::Key;

  QueuedSearch(const Graph& graph, Key* keys, Rule rule, double step, Rounds& rounds)
      : relaxer_(graph, keys, rule),
        rounds_(rounds),
        queue_(plan_of(rounds).queue({rounds.workers(), rounds.seed(), step})),
        meter_(rounds, graph.vertex_count()),
        workers_(team_of(rounds)) {}

  /// Sends `first` on, and all that it improves. True once nothing is left.
  bool run(std::span<const Vertex> first) {
    if (rounds_.limited()) return false;
    for (const Vertex vertex : first)
      workers_[0].later.push_back(task_of({vertex, relaxer_.key(vertex)}));
    bool done = drain_later();
    if (const std::optional<Key> dropped = horizon(); done && dropped) {
      tasks_ += relaxer_.pull(*dropped, rounds_, [&](Entry entry, std::size_t worker) {
        workers_[worker].later.push_back(task_of(entry));
      });
      horizon_ = 0;
      pulled_ = true;
      done = drain_later();
    }
    tasks_ += meter_.close(done ? 0 : 1);
    return done;
  }

  std::uint64_t tasks() const { return tasks_; }

 private:
  using Entry = PathEntry<Key>;

  struct Worker {
    std::vector<Entry> entries;
    /// Beyond the horizon.
    std::vector<Task> later;
    EdgeIndex edges = 0;
  };

  static Task task_of(Entry entry) { return {static_cast<double>(entry.key), entry.vertex}; }

  std::optional<Key> horizon() const {
    const Key key = load(horizon_);
    return key > 0 ? std::optional(key) : std::nullopt;
  }

  bool drain_later() {
    std::vector<Task> tasks;
    for (std::size_t worker = 0; worker < workers_.size(); ++worker) {
      tasks.insert(tasks.end(), workers_[worker].later.begin(), workers_[worker].later.end());
      workers_[worker].later.clear();
    }
    return drain(*queue_, tasks, team_of(rounds_),
                 [&](std::span<const Task> batch, std::vector<Task>& created, std::size_t worker) {
                   return run_batch(batch, created, worker);
                 });
  }

  bool run_batch(std::span<const Task> batch, std::vector<Task>& created, std::size_t index) {
    Worker& worker = workers_[index];
    const std::optional<Key> limit = horizon();
    worker.entries.clear();
    for (const Task& task : batch) {
      const Entry entry{static_cast<Vertex>(task.item), static_cast<Key>(task.priority)};
      if (limit && entry.key >= *limit) {
        worker.later.push_back(task);
      } else {
        worker.entries.push_back(entry);
        relaxer_.expect(entry.vertex);
      }
    }
    const EdgeIndex edges = relaxer_.relax(worker.entries, limit, workers_.size() == 1,
                                           [&](Entry entry) { created.push_back(task_of(entry)); });
    worker.edges += edges;
    if (!limit && !pulled_) {
      const auto key = static_cast<Key>(batch.front().priority);
      Key none = 0;
      if (const auto wanted = relaxer_.horizon_at(key, worker.edges * workers_.size()))
        replace(horizon_, none, *wanted);
    }
    return meter_.record(index, worker.entries.size(), edges);
  }

  EdgeRelaxer<Rule> relaxer_;
  Rounds& rounds_;
  std::unique_ptr<TaskQueue> queue_;
  TaskMeter meter_;
  PerWorker<Worker> workers_;
  /// 0 for none. It is set once, by the first worker to see the need.
  Key horizon_ = 0;
  bool pulled_ = false;
  std::uint64_t tasks_ = 0;
};

}  // namespace hunch::detail
