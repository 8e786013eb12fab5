// Shortest paths from one source, by delta-stepping. Weights are 0 or more; an unreachable vertex
// has an infinite distance. With an error E, each distance is from 1 to 1 + E times the true one.
#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "hunch/core/metrics.hpp"
#include "hunch/engine/lift.hpp"
#include "hunch/kernels/parts/distance_search.hpp"

namespace hunch {
namespace detail {

/// The distances from `starts` through the removed vertices alone, in the order of their removal.
inline std::map<Vertex, double> climb(const Elimination& elimination,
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

}  // namespace detail

struct Distances : Values<double> {
  /// On request: the vertex before each on its path; no_vertex for the source and the unreached.
  std::vector<Vertex> predecessors{};
};

struct ShortestPaths {
  Vertex source = 0;
  bool predecessors = false;
  /// Internal: on a reduced graph, these take the place of the source.
  std::optional<std::vector<detail::Link>> entries{};

  using Answer = Distances;
  /// Internal: solve() takes any queue.
  static constexpr bool schedules_itself = true;
  static constexpr const char* metric = "stretch";
  static constexpr Traits traits{
      .family = Family::monotone, .weights = true, .join = Join::sum, .recovery = Recovery::paths};

  void describe(Needs& needs) const {
    for (const detail::Link start : starts()) needs.pinned.push_back(start.vertex);
  }
  void check(const Graph& graph) const {
    if (graph.vertex_count() > 0) detail::require_vertex(graph, source, "source");
    detail::require_path_weights(graph);
  }

  detail::DistanceProgram bind(const Graph& graph, Rounds& rounds) const {
    return {starts(), detail::Stretch(rounds), detail::EdgeSample(graph.out()).step()};
  }

  Solution<Answer> solve(const Graph& graph, Rounds& rounds, Answer start) const {
    const detail::Plan& plan = detail::plan_of(rounds);
    // Buckets are filled in no fixed order, which shows if a limit ends them early.
    if (graph.vertex_count() == 0 || (plan.deterministic && plan.rounds && !plan.queue)) {
      return detail::solve_program(*this, graph, rounds, std::move(start));
    }
    detail::DistanceSearch search(graph, rounds);
    std::optional<Solution<Values<double>>> found;
    if (start.values.empty()) {
      found = search.from_starts(starts());
      detail::state_of(rounds).affected = nullptr;
    }
    if (!found) {
      auto gatherer = detail::gatherer_for(*this, graph, rounds);
      gatherer.initialise(start.values, detail::team_of(rounds));
      const auto first = detail::first_frontier(gatherer, start.values, rounds);
      found = search.from_bounds(std::move(start.values), first);
    }
    return {{std::move(found->answer)}, std::move(found->guarantee), found->converged};
  }

  static Guarantee certify(const Graph& graph, const Answer& answer, Rounds& rounds) {
    return detail::certify_distances(graph, answer.values, rounds);
  }

  ShortestPaths on(const Reduction& reduction) const {
    std::vector<detail::Link> reached = starts();
    if (detail::recipe_of(reduction).elimination) {
      reached.clear();
      for (const auto& [vertex, distance] :
           detail::climb(*detail::recipe_of(reduction).elimination, starts())) {
        if (reduction.image[vertex] != no_vertex) reached.push_back({vertex, distance});
      }
    }
    for (detail::Link& start : reached) start.vertex = reduction.image[start.vertex];
    std::ranges::sort(reached, {}, &detail::Link::weight);
    return {.entries = std::move(reached)};
  }

  Solution<Answer> lift(const Graph& /*graph*/, const Reduction& reduction, Solution<Answer> small,
                        Rounds& rounds) const {
    Answer answer;
    if (!detail::recipe_of(reduction).elimination) {
      answer.values =
          detail::spread_rows(reduction, small.answer.values, 1, infinity, detail::team_of(rounds));
      return {std::move(answer), {}, small.converged};
    }
    // One thread recovers the rest, so it had better have these in its own cache.
    std::vector<double>& distances = answer.values =
        detail::large_vector(reduction.image.size(), infinity);
    for (std::size_t at = 0; at < reduction.origin.size(); ++at)
      distances[reduction.origin[at]] = small.answer.values[at];
    const detail::Elimination& elimination = *detail::recipe_of(reduction).elimination;
    for (const auto& [vertex, distance] : detail::climb(elimination, starts()))
      distances[vertex] = std::min(distances[vertex], distance);
    // One flat loop, as the ends of many short ones would be mispredicted.
    for (std::size_t at = elimination.in_targets.size(); at-- > 0;) {
      const detail::Link link = elimination.in.links[at];
      double& distance = distances[elimination.in_targets[at]];
      const double offer = distances[link.vertex] + link.weight;
      distance = offer < distance ? offer : distance;
    }
    rounds.count(elimination.in.links.size());
    return {std::move(answer), small.guarantee, small.converged};
  }

  void finish(const Graph& graph, Answer& answer, Rounds& rounds) const {
    if (predecessors)
      answer.predecessors = detail::find_predecessors(graph, answer.values, source, rounds);
  }

  static Accuracy accuracy(const Graph& /*graph*/, const Answer& found, const Answer& truth,
                           std::size_t /*top*/) {
    return detail::ratio_accuracy(found.values, truth.values, infinity, "stretch");
  }

 private:
  std::vector<detail::Link> starts() const {
    return entries.value_or(std::vector<detail::Link>{{source, 0}});
  }
};

}  // namespace hunch
