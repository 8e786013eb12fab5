// Delivers a vertex's change to its neighbours only once it is large, by rounds or through a
// scheduler. Nothing is dropped, so the values settle where full sweeps would take them.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <span>
#include <vector>

#include "hunch/core/atomic.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/engine/search/drain.hpp"
#include "hunch/engine/search/task_meter.hpp"

namespace hunch::detail {

/// update(vertex, worker) recomputes a vertex in place from its in-neighbours, and returns its
/// change. This ends when no vertex holds back more than `tolerance`, or after `most_rounds`.
template <std::invocable<Vertex, std::size_t> Update>
class DeferredUpdates {
 public:
  DeferredUpdates(const Graph& graph, Rounds& rounds, const Update& update)
      : graph_(graph),
        in_(in_edges(rounds, graph)),
        rounds_(rounds),
        update_(update),
        held_(team_of(rounds).filled<double>(graph.vertex_count(), 0)),
        stale_(team_of(rounds).filled<std::uint8_t>(graph.vertex_count(), 1)) {}

  HUNCH_COLD void run(double tolerance, std::size_t most_rounds) {
    if (plan_of(rounds_).queue) {
      by_priority(tolerance, most_rounds);
    } else {
      by_rounds(tolerance, most_rounds);
    }
  }

 private:
  /// Large changes go first. The threshold falls once under one in so many vertices pass it, as a
  /// round then costs more to scan than it delivers.
  static constexpr double first_threshold = 0.01;
  static constexpr double threshold_fall = 4;
  static constexpr double quiet_parts = 50;

  template <std::invocable<Vertex> Woken>
  EdgeIndex visit(Vertex vertex, std::size_t worker, double threshold, const Woken& woken) {
    EdgeIndex edges = 0;
    if (load(stale_[vertex]) != 0) {
      store(stale_[vertex], 0);
      store(held_[vertex], load(held_[vertex]) + update_(vertex, worker));
      edges += in_.degree(vertex);
    }
    if (load(held_[vertex]) <= threshold) return edges;
    for (const Vertex target : graph_.out().neighbors(vertex)) {
      if (load(stale_[target]) == 0) woken(target);
    }
    store(held_[vertex], 0);
    return edges + graph_.out().degree(vertex);
  }

  // The threshold follows the largest change down, so that large changes go first.
  void by_rounds(double tolerance, std::size_t most_rounds) {
    const Team team = rounds_.deterministic() ? Team(1) : team_of(rounds_);
    double threshold = std::max(tolerance, first_threshold);
    for (std::size_t round = 0; round < most_rounds && rounds_.next(); ++round) {
      const Tally tally =
          team.sum_ranges(graph_.vertex_count(), sweep_grain(in_),
                          [&](Vertex first, Vertex last, std::size_t worker) {
                            Tally part;
                            for (Vertex vertex = first; vertex < last; ++vertex) {
                              part.edges += visit(vertex, worker, threshold, [&](Vertex target) {
                                store(stale_[target], 1);
                                ++part.change;
                              });
                            }
                            return part;
                          });
      rounds_.count(tally.edges);
      rounds_.end(threshold);
      if (tally.change == 0 && threshold <= tolerance) return;
      if (tally.change * quiet_parts < graph_.vertex_count())
        threshold = std::max(tolerance, threshold / threshold_fall);
    }
  }

  // Residual scheduling: a vertex waits with the priority of the change that woke it.
  void by_priority(double tolerance, std::size_t most_rounds) {
    if (rounds_.limited()) return;
    const Team& team = team_of(rounds_);
    std::vector<Task> first(graph_.vertex_count());
    for (std::size_t vertex = 0; vertex < first.size(); ++vertex) first[vertex] = {-1, vertex};
    const auto queue =
        plan_of(rounds_).queue({.workers = team.size(), .seed = rounds_.seed(), .step = 1});
    TaskMeter meter(rounds_, first.size());
    PerWorker<std::uint64_t> useful(team);
    PerWorker<std::uint64_t> tasks(team);
    drain(*queue, first, team,
          [&](std::span<const Task> batch, std::vector<Task>& created, std::size_t worker) {
            EdgeIndex edges = 0;
            for (const Task& task : batch) {
              const auto vertex = static_cast<Vertex>(task.item);
              // It stays marked while it runs, so that no second task for it can start.
              const double change = update_(vertex, worker);
              const double held = load(held_[vertex]) + change;
              store(held_[vertex], held > tolerance ? 0 : held);
              std::atomic_ref(stale_[vertex]).store(0, std::memory_order_release);
              edges += in_.degree(vertex);
              if (held <= tolerance) continue;
              ++useful[worker];
              edges += graph_.out().degree(vertex);
              for (const Vertex target : graph_.out().neighbors(vertex)) {
                if (load(stale_[target]) == 0 &&
                    std::atomic_ref(stale_[target]).exchange(1, std::memory_order_acquire) == 0) {
                  created.push_back({-std::log2(held), target});
                }
              }
            }
            tasks[worker] += batch.size();
            return meter.record(worker, batch.size(), edges) &&
                   tasks[worker] < most_rounds * first.size();
          });
    for (std::size_t worker = 1; worker < useful.size(); ++worker) useful[0] += useful[worker];
    TaskMeter::add_tasks(ledger_of(rounds_).stats, meter.close(tolerance), useful[0]);
  }

  const Graph& graph_;
  const Adjacency& in_;
  Rounds& rounds_;
  const Update& update_;
  Buffer<double> held_;
  Buffer<std::uint8_t> stale_;
};

}  // namespace hunch::detail
