// Core numbers (Seidman, 1983). A vertex's is the largest k for which it lies in a subgraph where
// every degree is at least k. In-edges and out-edges both count, and self-loops do not.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "hunch/core/lazy.hpp"
#include "hunch/core/metrics.hpp"
#include "hunch/engine/answers.hpp"
#include "hunch/engine/kernel.hpp"
#include "hunch/engine/traversal/peeling.hpp"
#include "hunch/graph/direction.hpp"

namespace hunch {

struct CoreNumbers {
  using Answer = CoreDecomposition;
  static constexpr const char* metric = "wrong";
  static constexpr Traits traits{
      .family = Family::structure, .flow = Flow::both, .exact_only = true};

  /// A round removes the vertices of one core number. If a limit comes first, those that are left
  /// get the next, which is a lower bound.
  HUNCH_LAZY static Solution<Answer> solve(const Graph& graph, Rounds& rounds,
                                           const Answer& /*start*/) {
    const detail::Team& team = detail::team_of(rounds);
    const detail::BothWays edges(graph, static_cast<int>(team.size()));
    detail::Buffer<std::uint32_t> degrees(graph.vertex_count());
    const Adjacency plain = detail::without_weights(graph.out());
    const bool is_sorted = detail::survey_of(graph).sorted;
    team.for_each(graph.vertex_count(), [&](Vertex vertex) {
      const auto loops = static_cast<EdgeIndex>(
          graph.loop_count() > 0 ? detail::own_weight(plain, is_sorted, vertex) : 0);
      degrees[vertex] =
          static_cast<std::uint32_t>(edges.degree(vertex) - (loops * (edges.directed ? 2 : 1)));
    });
    detail::Peeling peeling(edges, std::move(degrees), team);
    Answer answer{{detail::large_vector(graph.vertex_count(), UINT32_MAX)}};
    std::uint32_t k = 0;
    for (; peeling.left() > 0 && rounds.next(); answer.degeneracy = k++) {
      auto removed = peeling.peel(k);
      if (removed.empty()) removed = peeling.peel(k = peeling.least_degree());
      team.for_each(removed.size(), [&](std::size_t at) { answer.values[removed[at]] = k; });
      rounds.count(peeling.take_visited());
      rounds.end(static_cast<double>(peeling.left()));
    }
    if (peeling.left() == 0) return {std::move(answer), Guarantee::exact(metric)};
    std::ranges::replace(answer.values, UINT32_MAX, answer.degeneracy = k);
    return {std::move(answer), {}, false};
  }

  static double score(const Answer& answer, Vertex vertex) { return answer.values[vertex]; }

  HUNCH_LAZY static Accuracy accuracy(const Graph& /*graph*/, const Answer& found,
                                      const Answer& truth, std::size_t /*top*/) {
    std::size_t equal = 0;
    for (std::size_t at = 0; at < truth.values.size(); ++at)
      equal += found.values[at] == truth.values[at] ? 1 : 0;
    const double right = detail::share(equal, truth.values.size());
    return {1 - right, {{"equal_cores", right}}};
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
