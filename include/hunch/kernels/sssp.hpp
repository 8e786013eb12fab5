// Shortest paths from the nearest source. Weights are 0 or more; an unreachable vertex has an
// infinite distance. With an error E, each distance is from 1 to 1 + E times the true one.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <map>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/core/metrics.hpp"
#include "hunch/engine/answers.hpp"
#include "hunch/engine/incremental/dependence_tree.hpp"
#include "hunch/engine/run/lift.hpp"
#include "hunch/engine/search/predecessors.hpp"
#include "hunch/kernels/sssp/narrow.hpp"

namespace hunch {
namespace detail {

/// The distances from `starts` through the removed vertices alone, in the order of their removal.
HUNCH_LAZY std::map<Vertex, double> climb(const Elimination& elimination,
                                          const std::vector<Link>& starts) {
  std::map<Vertex, double> distances;
  std::map<Vertex, Vertex> waiting;
  const auto reach = [&](Vertex vertex, double distance) {
    double& known = distances.try_emplace(vertex, distance).first->second;
    known = std::min(known, distance);
    if (elimination.step_of[vertex] != no_vertex)
      waiting.emplace(elimination.step_of[vertex], vertex);
  };
  for (const Link start : starts) reach(start.vertex, start.weight);
  while (!waiting.empty()) {
    const auto [step, vertex] = *waiting.begin();
    waiting.erase(waiting.begin());
    for (const Link link : elimination.out[step])
      reach(link.vertex, distances[vertex] + link.weight);
  }
  return distances;
}

/// Shortest paths from entries that each have a distance behind them, as on a reduced graph.
struct EnteredPaths {
  std::vector<Link> entries;
  double cutoff = infinity;

  using Answer = Distances;
  static constexpr bool solves_under_queues = true;
  static constexpr const char* metric = "stretch";
  static constexpr Traits traits{.family = Family::monotone,
                                 .weights = true,
                                 .join = Join::sum,
                                 .recovery = Recovery::paths,
                                 .selective = true};

  void describe(Needs& needs) const {
    for (const Link entry : entries) needs.pinned.push_back(entry.vertex);
  }
  /// A stretched distance could pass the cutoff where the true one does not.
  HUNCH_LAZY DistanceProgram bind(const Graph& /*graph*/, Rounds& rounds) const {
    return {Starts(entries), Stretch(cutoff < infinity ? 0 : search_error(rounds)), cutoff};
  }

  /// The engine's search, on narrower values where they serve.
  HUNCH_LAZY HUNCH_COLD Solution<Answer> solve(const Graph& graph, Rounds& rounds,
                                               Answer answer) const {
    if (answer.values.empty() && !(rounds.deterministic() && plan_of(rounds).rounds)) {
      if (auto settled = search_narrow(graph, bind(graph, rounds), answer.values, rounds))
        return {std::move(answer), std::move(settled->guarantee), settled->converged};
    }
    return detail::solve<false, false>(*this, graph, rounds, std::move(answer));
  }

  HUNCH_LAZY EnteredPaths on(const Reduction& reduction) const {
    EnteredPaths reduced = *this;
    if (recipe_of(reduction).elimination) {
      reduced.entries.clear();
      for (const auto& [vertex, distance] : climb(*recipe_of(reduction).elimination, entries)) {
        if (reduction.image[vertex] != no_vertex && distance <= cutoff)
          reduced.entries.push_back({vertex, distance});
      }
    }
    for (Link& entry : reduced.entries) entry.vertex = reduction.image[entry.vertex];
    std::sort(reduced.entries.begin(), reduced.entries.end(),
              [](Link left, Link right) { return left.weight < right.weight; });
    return reduced;
  }

  HUNCH_LAZY Solution<Answer> lift(const Graph& /*graph*/, const Reduction& reduction,
                                   Solution<Answer> reduced, Rounds& rounds) const {
    Answer answer;
    if (!recipe_of(reduction).elimination) {
      answer.values = spread_rows(reduction, reduced.answer.values, 1, infinity, team_of(rounds));
      return {std::move(answer), {}, reduced.converged};
    }
    // One thread recovers the rest, so it had better have these in its own cache.
    std::vector<double>& distances = answer.values = large_vector(reduction.image.size(), infinity);
    for (std::size_t at = 0; at < reduction.origin.size(); ++at)
      distances[reduction.origin[at]] = reduced.answer.values[at];
    const Elimination& elimination = *recipe_of(reduction).elimination;
    for (const auto& [vertex, distance] : climb(elimination, entries))
      distances[vertex] = std::min(distances[vertex], distance);
    // One flat loop, as the ends of many short ones would be mispredicted.
    for (std::size_t at = elimination.in_targets.size(); at-- > 0;) {
      const Link link = elimination.in.links[at];
      double& distance = distances[elimination.in_targets[at]];
      const double offer = distances[link.vertex] + link.weight;
      distance = offer < distance ? offer : distance;
    }
    rounds.count(elimination.in.links.size());
    for (std::size_t at = 0; cutoff < infinity && at < distances.size(); ++at)
      distances[at] = distances[at] <= cutoff ? distances[at] : infinity;
    return {std::move(answer), reduced.guarantee, reduced.converged};
  }

  HUNCH_LAZY Guarantee certify(const Graph& graph, const Answer& answer, Rounds& rounds) const {
    return certify_distances(graph, answer.values, rounds, cutoff);
  }
};

}  // namespace detail

struct ShortestPaths {
  Vertex source = 0;
  bool predecessors = false;
  /// In place of `source`.
  std::vector<Vertex> sources{};
  /// What is further away stays unreached, and is not visited. The search is then exact.
  std::optional<double> cutoff{};

  using Answer = Distances;
  static constexpr bool solves_under_queues = true;
  static constexpr const char* metric = detail::EnteredPaths::metric;
  static constexpr Traits traits = detail::EnteredPaths::traits;

  HUNCH_LAZY void describe(Needs& needs) const { entered().describe(needs); }
  HUNCH_LAZY HUNCH_COLD void check(const Graph& graph) const {
    detail::require_sources(graph, source, sources);
    detail::require_range(cutoff.value_or(0) >= 0, "the cutoff", cutoff.value_or(0), "0 or more");
    detail::require_path_weights(graph);
  }
  HUNCH_LAZY detail::DistanceProgram bind(const Graph& graph, Rounds& rounds) const {
    return entered().bind(graph, rounds);
  }
  HUNCH_LAZY Solution<Answer> solve(const Graph& graph, Rounds& rounds, Answer start) const {
    return entered().solve(graph, rounds, std::move(start));
  }
  HUNCH_LAZY Guarantee certify(const Graph& graph, const Answer& answer, Rounds& rounds) const {
    return entered().certify(graph, answer, rounds);
  }
  HUNCH_LAZY detail::EnteredPaths on(const Reduction& reduction) const {
    return entered().on(reduction);
  }
  HUNCH_LAZY Solution<Answer> lift(const Graph& graph, const Reduction& reduction,
                                   Solution<Answer> reduced, Rounds& rounds) const {
    return entered().lift(graph, reduction, std::move(reduced), rounds);
  }

  /// Among paths that tie, a repair's predecessors depend on the threads and on the past.
  HUNCH_LAZY std::unique_ptr<detail::Repair<Answer>> track(const Graph& graph, const Answer& answer,
                                                           Rounds& rounds) const {
    if (predecessors && rounds.deterministic()) return nullptr;
    return detail::track_dependence(*this, graph, answer, {0, detail::heaviest_path_weight},
                                    rounds);
  }

  HUNCH_LAZY HUNCH_COLD void finish(const Graph& graph, Answer& answer, Rounds& rounds) const {
    if (!predecessors) return;
    answer.predecessors = detail::find_predecessors(
        graph, answer.values, detail::Starts(entered().entries), rounds, cutoff.value_or(infinity));
  }

  HUNCH_LAZY static Accuracy accuracy(const Graph& /*graph*/, const Answer& found,
                                      const Answer& truth, std::size_t /*top*/) {
    return detail::ratio_accuracy(found.values, truth.values, infinity, "stretch");
  }

 private:
  HUNCH_LAZY detail::EnteredPaths entered() const {
    detail::EnteredPaths paths{{}, cutoff.value_or(infinity)};
    for (const Vertex start : detail::listed_sources(source, sources))
      paths.entries.push_back({start, 0});
    return paths;
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
