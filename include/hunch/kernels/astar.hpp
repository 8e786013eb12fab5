// A* (Hart, Nilsson and Raphael, 1968): the shortest path from a source to a target, in the
// order of distance plus estimate. The guarantee is about `distance` alone: the search
// ends early, so the other values are only lengths of some path, or infinite.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/core/metrics.hpp"
#include "hunch/engine/answers.hpp"
#include "hunch/engine/search/predecessors.hpp"

namespace hunch {

/// Never more than the true distance from a vertex to the target. Threads call it at once.
using Heuristic = std::function<double(Vertex)>;

namespace detail {

struct GuidedProgram : DistanceProgram {
  Vertex goal = 0;
  Heuristic heuristic{};
  double step = 1;

  double priority(Vertex vertex, double distance) const {
    if (vertex == goal || !heuristic) return distance;
    const double estimate = heuristic(vertex);
    if (!(estimate >= 0))
      throw InputError("the heuristic gives " + number_text(estimate) + " for vertex " +
                       std::to_string(vertex) + ", expected 0 or more");
    return distance + estimate;
  }
  double priority_step() const { return step; }
  Vertex goal_vertex() const { return goal; }
};

}  // namespace detail

/// From the coordinates of a map or a DIMACS graph: the straight line, or the octile distance if
/// that fits better, times the least weight that any edge has for its length. Empty without them.
inline Heuristic coordinate_heuristic(const Graph& graph, Vertex target, int threads = 0) {
  const auto& points = detail::parts_of(graph).coordinates;
  if (points.empty()) return {};
  detail::require_vertex(graph, target, "target");
  const auto length = [](detail::Point from, detail::Point to, bool octile) {
    const double across = std::abs(from.x - to.x);
    const double along = std::abs(from.y - to.y);
    return octile ? std::max(across, along) + ((std::numbers::sqrt2 - 1) * std::min(across, along))
                  : std::sqrt((across * across) + (along * along));
  };
  const auto fastest = [&](bool octile) {
    return detail::Team(threads)
        .sum(graph.vertex_count(),
             [&](Vertex vertex) {
               detail::Largest speed;
               graph.out().for_each_edge(vertex, [&](Vertex to, double weight) {
                 if (const double span = length(points[vertex], points[to], octile); span > 0)
                   speed += detail::Largest{span / weight};
               });
               return speed;
             })
        .value;
  };
  const double straight = fastest(false);
  const double octile = fastest(true);
  if (!(straight > 0 && octile < infinity)) return {};
  const bool on_grid = octile <= straight * 1.001;
  return [=, scale = (1 - 1e-12) / (on_grid ? octile : straight)](Vertex vertex) {
    return scale * length(points[vertex], points[target], on_grid);
  };
}

struct AStar {
  Vertex source = 0;
  Vertex target = 0;
  /// By default, coordinate_heuristic(); making that once spares many searches a pass over the
  /// edges.
  Heuristic heuristic{};

  using Answer = Route;
  static constexpr const char* metric = "stretch";
  static constexpr Traits traits{.family = Family::monotone, .weights = true, .join = Join::sum};

  void describe(Needs& needs) const { needs.pinned = {source, target}; }
  HUNCH_LAZY HUNCH_COLD void check(const Graph& graph) const {
    if (graph.vertex_count() == 0) return;
    detail::require_vertex(graph, source, "source");
    detail::require_vertex(graph, target, "target");
    detail::require_path_weights(graph);
  }

  HUNCH_LAZY detail::GuidedProgram bind(const Graph& graph, Rounds& rounds) const {
    const detail::EdgeSample sample(graph.out(),
                                    [&](EdgeIndex arc) { return graph.out().weight(arc); });
    if (!heuristic && !detail::parts_of(graph).coordinates.empty())
      rounds.count(2 * graph.out().arc_count());
    return {{starts(), detail::Stretch(detail::search_error(rounds))},
            target,
            heuristic ? heuristic
                      : coordinate_heuristic(graph, target, static_cast<int>(rounds.workers())),
            std::min(sample.step(), 2 * sample.length)};
  }

  /// The small graph's distances differ from those that the heuristic knows.
  AStar on(const Reduction& reduction) const {
    return {reduction.image[source], reduction.image[target]};
  }

  HUNCH_LAZY static Guarantee certify(const Graph& graph, const Answer& answer, Rounds& rounds) {
    return detail::certify_distances(graph, answer.values, rounds);
  }

  HUNCH_LAZY HUNCH_COLD void finish(const Graph& graph, Answer& answer, Rounds& rounds) const {
    if (answer.values.empty() || answer.values[target] == infinity) return;
    const Adjacency& in = detail::in_edges(rounds, graph);
    for (Vertex vertex = target; vertex != no_vertex;
         vertex = detail::nearer_neighbor(in, answer.values, vertex)) {
      answer.path.push_back(vertex);
      rounds.count(in.degree(vertex));
    }
    // An edge of no length, or a distance with no path behind it, ends that walk early.
    if (answer.path.back() != source) {
      const std::vector<Vertex> before =
          detail::find_predecessors(graph, answer.values, starts(), rounds);
      answer.path.clear();
      for (Vertex vertex = target; answer.values[target] < infinity && vertex != no_vertex;
           vertex = before[vertex])
        answer.path.push_back(vertex);
    }
    answer.distance = answer.values[target];
    std::reverse(answer.path.begin(), answer.path.end());
  }

  HUNCH_LAZY static Accuracy accuracy(const Graph& /*graph*/, const Answer& found,
                                      const Answer& truth, std::size_t /*top*/) {
    return detail::ratio_accuracy({&found.distance, 1}, {&truth.distance, 1}, infinity, "stretch");
  }

 private:
  HUNCH_LAZY detail::Starts starts() const {
    return detail::Starts(std::vector<detail::Link>{{source, 0}});
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
