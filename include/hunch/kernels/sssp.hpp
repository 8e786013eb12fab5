// Shortest paths from one source, by delta-stepping. Weights are 0 or more; an unreachable vertex
// has an infinite distance. With an error E, each distance is from 1 to 1 + E times the true one.
#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <variant>
#include <vector>

#include "hunch/core/metrics.hpp"
#include "hunch/engine/lift.hpp"
#include "hunch/kernels/parts/distances.hpp"

namespace hunch {
namespace detail {

/// Whole distances in 32 bits, which halves the cache that they need.
template <bool Stretched>
struct NarrowDistanceRule {
  using Key = std::uint32_t;
  static constexpr Key unreached = std::numeric_limits<Key>::max();

  /// The stretch beyond 1, in 1/65536.
  std::uint64_t slack;
  unsigned shift;
  /// A key above this might wrap; the run then sets `overflowed`, and is repeated in double.
  Key highest;
  bool* overflowed;

  template <Number W>
  static Key extend(Key key, W weight) {
    return key + static_cast<Key>(weight);
  }
  template <Number W>
  bool improves(Key seen, Key key, W weight) const {
    if constexpr (Stretched)
      return std::uint64_t{extend(key, weight)} + ((static_cast<Key>(weight) * slack) >> 16) < seen;
    return extend(key, weight) < seen;
  }
  std::uint64_t bucket(Vertex /*vertex*/, Key key) const { return key >> shift; }
  bool expands(Vertex /*vertex*/, Key key) const {
    if (key > highest) store(*overflowed, true);
    return key <= highest;
  }
};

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
    const detail::Plan& plan = rounds.plan();
    // Buckets are filled in no fixed order, which shows if a limit ends them early.
    if (graph.vertex_count() == 0 || (plan.deterministic && plan.rounds && !plan.queue)) {
      return detail::solve_program(*this, graph, rounds, std::move(start));
    }
    auto gatherer = detail::gatherer_for(*this, graph, rounds);
    const detail::Stretch stretch = gatherer.program().stretch;
    const double step = detail::bucket_step(rounds, gatherer.program().typical_step);
    if (start.values.empty()) {
      auto narrow = stretch.allowed > 0 ? solve_narrow<true>(graph, rounds, stretch, step)
                                        : solve_narrow<false>(graph, rounds, stretch, step);
      if (narrow) return std::move(*narrow);
      rounds.affected = nullptr;
    }
    gatherer.initialise(start.values, rounds.team());
    const auto first = detail::first_frontier(gatherer, start.values, rounds);
    detail::DeltaStepping search(graph.out(), start.values.data(),
                                 detail::DistanceRule{stretch.factor, 1 / step}, rounds);
    const bool done = search.run(first);
    detail::TaskMeter::add_tasks(
        rounds.ledger().stats, search.tasks(),
        static_cast<std::uint64_t>(std::ranges::count_if(
            start.values, [](double distance) { return distance < infinity; })));
    return {std::move(start), done ? stretch.guarantee() : Guarantee{}, done};
  }

  static Guarantee certify(const Graph& graph, const Answer& answer, Rounds& rounds) {
    return detail::certify_distances(graph, answer.values, rounds);
  }

  ShortestPaths on(const Reduction& reduction) const {
    std::vector<detail::Link> reached = starts();
    if (reduction.plan.elimination) {
      reached.clear();
      for (const auto& [vertex, distance] : detail::climb(*reduction.plan.elimination, starts())) {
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
    std::vector<double>& distances = answer.values =
        detail::spread_rows(reduction, small.answer.values, 1, infinity, rounds.team());
    if (!reduction.plan.elimination) return {std::move(answer), {}, small.converged};
    const detail::Elimination& elimination = *reduction.plan.elimination;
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

  template <bool Stretched>
  std::optional<Solution<Answer>> solve_narrow(const Graph& graph, Rounds& rounds,
                                               detail::Stretch stretch, double step) const {
    using Rule = detail::NarrowDistanceRule<Stretched>;
    const double heaviest = graph.survey().max_weight;
    const bool whole =
        !graph.weighted() ||
        std::holds_alternative<detail::SharedArray<std::int32_t>>(graph.out().arrays().weights);
    const auto is_small = [](detail::Link start) {
      return start.weight < 0x1p30 && start.weight == std::trunc(start.weight);
    };
    if (!whole || heaviest > 0x1p24 || !std::ranges::all_of(starts(), is_small))
      return std::nullopt;

    const detail::Team& team = rounds.team();
    detail::Buffer<std::uint32_t> keys = team.filled(graph.vertex_count(), Rule::unreached);
    std::vector<Vertex> first;
    for (const detail::Link start : starts()) {
      if (detail::lower(keys[start.vertex], static_cast<std::uint32_t>(start.weight)))
        first.push_back(start.vertex);
    }
    bool overflowed = false;
    const Rule rule{static_cast<std::uint64_t>((stretch.factor - 1) * 65536),
                    static_cast<unsigned>(std::clamp(std::round(std::log2(step)), 0.0, 31.0)),
                    Rule::unreached - 1 - static_cast<std::uint32_t>(heaviest), &overflowed};
    detail::DeltaStepping search(graph.out(), keys.data(), rule, rounds);
    const bool done = search.run(first);
    if (overflowed && done) return std::nullopt;
    Answer answer;
    answer.values = detail::large_vector<double>(graph.vertex_count());
    const std::uint64_t reached =
        team.sum(graph.vertex_count(),
                 [distances = answer.values.data(), found = keys.data()](Vertex vertex) {
                   distances[vertex] = found[vertex] == Rule::unreached ? infinity : found[vertex];
                   return static_cast<std::uint64_t>(found[vertex] != Rule::unreached);
                 });
    detail::TaskMeter::add_tasks(rounds.ledger().stats, search.tasks(), reached);
    return Solution<Answer>{std::move(answer), done ? stretch.guarantee() : Guarantee{}, done};
  }
};

}  // namespace hunch
