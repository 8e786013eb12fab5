// Breadth-first search: the fewest edges from a source to each vertex. Always exact.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "hunch/core/metrics.hpp"
#include "hunch/engine/checks.hpp"
#include "hunch/engine/solve.hpp"
#include "hunch/engine/traversal.hpp"

namespace hunch {

struct BreadthFirst {
  using Value = std::uint32_t;
  static constexpr Value unreachable = std::numeric_limits<Value>::max();

  Vertex source = 0;
  /// Internal: on a reduced graph, a weight is the hops that its edge stands for.
  bool weights_are_hops = false;

  using Answer = Values<Value>;
  static constexpr const char* metric = "stretch";
  static constexpr Traits traits{.family = Family::monotone, .weights = true, .join = Join::sum};

  Value initial(Vertex vertex) const { return vertex == source ? 0 : unreachable; }
  static bool active(Vertex /*vertex*/, Value hops) { return hops != unreachable; }
  Value gather(Value hops, const Edge& edge) const {
    return hops == unreachable ? hops
                               : hops + (weights_are_hops ? static_cast<Value>(edge.weight) : 1);
  }
  static Value identity() { return unreachable; }
  static Value combine(Value left, Value right) { return std::min(left, right); }
  static Value apply(Vertex /*vertex*/, Value hops, Value offer) { return std::min(hops, offer); }
  static double priority(Vertex /*vertex*/, Value hops) { return hops; }

  void describe(Needs& needs) const {
    needs.weighted = weights_are_hops;
    needs.pinned = {source};
  }
  void check(const Graph& graph) const {
    if (graph.vertex_count() > 0) detail::require_vertex(graph, source, "source");
  }
  BreadthFirst on(const Reduction& reduction) const {
    return {reduction.image[source],
            detail::recipe_of(reduction).needs.traits.join == Join::sum &&
                detail::recipe_of(reduction).needs.weighted == weights_are_hops};
  }

  Solution<Answer> solve(const Graph& graph, Rounds& rounds, Answer start) const {
    if (!start.values.empty() || weights_are_hops || detail::plan_of(rounds).queue ||
        graph.vertex_count() == 0) {
      return detail::solve_program(*this, graph, rounds, std::move(start));
    }
    std::vector<Value> hops = detail::large_vector(graph.vertex_count(), unreachable);
    hops[source] = 0;
    detail::Traversal traversal(graph.out(), detail::in_edges(rounds, graph),
                                detail::Bitmap(graph.vertex_count()), source,
                                detail::team_of(rounds));
    for (Value depth = 1; traversal.frontier_size() > 0; ++depth) {
      if (!rounds.next()) return {{std::move(hops)}, {}, false};
      rounds.count(
          traversal.step([values = hops.data(), depth](Vertex vertex) { values[vertex] = depth; }));
      rounds.end(traversal.frontier_size());
    }
    return {{std::move(hops)}, Guarantee::exact(metric)};
  }

  static Accuracy accuracy(const Graph& /*graph*/, const Answer& found, const Answer& truth,
                           std::size_t /*top*/) {
    const auto distances = [](const Answer& answer) {
      std::vector<double> hops(answer.values.begin(), answer.values.end());
      std::ranges::replace(hops, static_cast<double>(unreachable), infinity);
      return hops;
    };
    return detail::ratio_accuracy(distances(found), distances(truth), infinity, "stretch");
  }
};

}  // namespace hunch
