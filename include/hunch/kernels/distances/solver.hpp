// Fills a list of distances, or a table of them, by the searches that cost least.
#pragma once

#include <algorithm>
#include <atomic>
#include <functional>
#include <numeric>
#include <span>
#include <unordered_map>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/answers.hpp"
#include "hunch/engine/hierarchy/choice.hpp"
#include "hunch/engine/hierarchy/downward_sweep.hpp"
#include "hunch/engine/hierarchy/pair_search.hpp"
#include "hunch/engine/sampling/forecast.hpp"
#include "hunch/engine/traversal/two_way_search.hpp"

namespace hunch::detail {

HUNCH_LAZY class DistanceSolver {
 public:
  /// `answer` has its sources and targets, and room for the rest.
  DistanceSolver(const SearchGraph& graph, PairDistances& answer, Rounds& rounds)
      : graph_(graph), answer_(answer), rounds_(rounds), workers_(team_of(rounds)) {}

  /// False if a limit came first.
  HUNCH_COLD bool run() {
    if (answer_.distances.empty()) return true;
    const std::size_t longer = std::max(answer_.sources.size(), answer_.targets.size());
    return answer_.is_table && answer_.paths.empty() && longer >= shared_search ? fill_table()
                                                                                : fill_pairs();
  }

 private:
  // With this many targets, one search of the whole graph is cheaper than one for each pair.
  static constexpr std::size_t shared_search = 8;
  // These tell how much a search costs, which for near pairs is little.
  static constexpr std::size_t pilot_size = 16;

  struct Worker {
    SerialSearch serial;
    TwoWaySearch two_way;
    PairSearch upward;
    DownwardSweep<> sweep;
  };
  using Task = std::function<EdgeIndex(std::size_t first, std::size_t last, Worker&)>;

  // Does the items from `first` to `last`, in tasks of `grain`.
  HUNCH_COLD bool in_rounds(std::size_t first, std::size_t last, std::size_t grain,
                            const Task& task) {
    constexpr std::size_t tasks_of_a_round = 64;
    Forecast forecast;
    while (first < last) {
      if (!rounds_.next()) return false;
      const std::size_t size = std::min(last - first, tasks_of_a_round * grain);
      std::atomic<bool> stopped{false};
      rounds_.count(team_of(rounds_).sum_ranges(
          size, grain, [&](std::size_t from, std::size_t to, std::size_t thread) {
            if (rounds_.interrupted()) stopped = true;
            return stopped ? 0 : task(first + from, first + to, workers_[thread]);
          }));
      if (stopped) return false;
      first += size;
      const auto left = static_cast<double>(last - first);
      forecast.end(rounds_, static_cast<double>(size), left, left);
    }
    return true;
  }

  // It searches from the shorter side.
  HUNCH_COLD bool fill_table() {
    const bool from_targets = answer_.targets.size() < answer_.sources.size();
    const std::span<const Vertex> starts = from_targets ? answer_.targets : answer_.sources;
    const std::span<const Vertex> ends = from_targets ? answer_.sources : answer_.targets;
    const auto cell = [&](std::size_t start, std::size_t end) -> double& {
      return answer_
          .distances[from_targets ? (end * starts.size()) + start : (start * ends.size()) + end];
    };
    const SharedHierarchy hierarchy =
        hierarchy_for(graph_, rounds_, static_cast<double>(starts.size()));
    if (!hierarchy) {
      const SearchGraph graph = from_targets ? graph_.reversed() : graph_;
      return in_rounds(0, starts.size(), 1, [&](std::size_t start, std::size_t, Worker& worker) {
        worker.serial.run(graph, starts[start]);
        for (std::size_t end = 0; end < ends.size(); ++end)
          cell(start, end) = worker.serial.distance(ends[end]);
        return worker.serial.take_visited();
      });
    }
    // Each end's position and index, in the order of the sweep.
    std::vector<std::pair<Vertex, std::size_t>> wanted;
    wanted.reserve(ends.size());
    for (const Vertex end : ends) wanted.emplace_back(hierarchy->position_of[end], wanted.size());
    std::ranges::sort(wanted);
    const auto sweep = [&](std::size_t first, std::size_t last, Worker& worker) {
      auto next = wanted.begin();
      const auto take = [&](Vertex top, std::span<const SweptDistances> tile) {
        for (; next != wanted.end() && next->first - top < tile.size(); ++next) {
          for (std::size_t start = first; start < last; ++start)
            cell(start, next->second) = tile[next->first - top][start - first];
        }
      };
      return worker.sweep.run(*hierarchy, from_targets ? backward : forward,
                              starts.subspan(first, last - first), take);
    };
    return in_rounds(0, starts.size(), sweep_lanes, sweep);
  }

  HUNCH_COLD bool fill_pairs() {
    std::vector<std::size_t> order(answer_.distances.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    std::ranges::stable_sort(order, {}, [&](std::size_t at) { return answer_.pair(at).first; });
    // Where in `order` each plain search starts. Many pairs with one source share theirs.
    std::vector<std::size_t> bounds{0};
    while (bounds.back() < order.size()) {
      const std::size_t first = bounds.back();
      std::size_t last = first;
      while (last < order.size() && answer_.paths.empty() &&
             answer_.pair(order[last]).first == answer_.pair(order[first]).first)
        ++last;
      bounds.push_back(last - first >= shared_search ? last : first + 1);
    }
    const std::size_t searches = bounds.size() - 1;
    const auto plainly = [&](std::size_t at, std::size_t, Worker& worker) {
      return search_plainly(std::span(order).subspan(bounds[at], bounds[at + 1] - bounds[at]),
                            worker);
    };
    const std::size_t pilot = plan_of(rounds_).hierarchy ? 0 : std::min(pilot_size, searches);
    const EdgeIndex before = ledger_of(rounds_).stats.edges_visited;
    if (!in_rounds(0, pilot, 1, plainly)) return false;
    const double each = static_cast<double>(ledger_of(rounds_).stats.edges_visited - before) /
                        static_cast<double>((pilot * graph_.out.arc_count()) + 1);
    const SharedHierarchy hierarchy =
        hierarchy_for(graph_, rounds_, each * static_cast<double>(searches - pilot));
    if (!hierarchy) return in_rounds(pilot, searches, 1, plainly);
    constexpr std::size_t pairs_of_a_task = 64;
    const auto upward = [&](std::size_t first, std::size_t last, Worker& worker) {
      for (const std::size_t at : std::span(order).subspan(first, last - first)) {
        const auto [source, target] = answer_.pair(at);
        answer_.distances[at] = worker.upward.distance(*hierarchy, source, target);
        if (wants_path(at)) answer_.paths[at] = without_loops(worker.upward.path(*hierarchy));
      }
      return worker.upward.take_visited();
    };
    return in_rounds(bounds[pilot], order.size(), pairs_of_a_task, upward);
  }

  // The pairs have one source.
  HUNCH_APART EdgeIndex search_plainly(std::span<const std::size_t> pairs, Worker& worker) {
    const auto [source, target] = answer_.pair(pairs[0]);
    if (pairs.size() == 1) {
      answer_.distances[pairs[0]] = worker.two_way.distance(graph_, source, target);
      if (wants_path(pairs[0])) answer_.paths[pairs[0]] = without_loops(worker.two_way.path());
      return worker.two_way.take_visited();
    }
    worker.serial.run(graph_, source);
    for (const std::size_t at : pairs)
      answer_.distances[at] = worker.serial.distance(answer_.pair(at).second);
    return worker.serial.take_visited();
  }

  bool wants_path(std::size_t at) const {
    return !answer_.paths.empty() && answer_.distances[at] < infinity;
  }

  // Along edges of no length, the two halves of a path may cross.
  HUNCH_APART static std::vector<Vertex> without_loops(const std::vector<Vertex>& walk) {
    std::unordered_map<Vertex, std::size_t> last_visit(2 * walk.size());
    for (std::size_t at = 0; at < walk.size(); ++at) last_visit[walk[at]] = at;
    std::vector<Vertex> path;
    for (std::size_t at = 0; at < walk.size(); at = last_visit[walk[at]] + 1)
      path.push_back(walk[at]);
    return path;
  }

  SearchGraph graph_;
  PairDistances& answer_;
  Rounds& rounds_;
  PerWorker<Worker> workers_;
};

}  // namespace hunch::detail
