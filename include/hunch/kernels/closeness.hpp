// Closeness, from the distances to each vertex. If r others reach it, by distances that sum to s,
// it is (r / s) * r / (vertices - 1), and 0 where s is. The harmonic form is the sum of the
// inverses of the distances above 0. An error is relative, at every vertex at once.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "hunch/core/lazy.hpp"
#include "hunch/core/metrics.hpp"
#include "hunch/engine/checks.hpp"
#include "hunch/engine/filtered/thinned.hpp"
#include "hunch/engine/run/lift.hpp"
#include "hunch/kernels/closeness/solver.hpp"

namespace hunch {

struct Closeness {
  bool harmonic = false;
  /// Sums the weights along a path, in place of counting its hops.
  bool weighted = false;

  using Answer = ClosenessScores;
  static constexpr const char* metric = detail::ClosenessSolver::metric;
  static constexpr Traits traits{
      .family = Family::structure, .weights = true, .takes_hierarchy = true};

  void describe(Needs& needs) const { needs.weighted = weighted; }
  HUNCH_LAZY void check(const Graph& graph) const {
    if (weighted) detail::require_scoring_weights(graph);
  }

  HUNCH_LAZY HUNCH_COLD Solution<Answer> solve(const Graph& graph, Rounds& rounds,
                                               const Answer& /*start*/) const {
    const auto thin = detail::thinned(graph, weighted, rounds);
    Solution<Answer> solution =
        detail::ClosenessSolver({thin ? thin->graph : graph, weighted, detail::team_of(rounds)},
                                harmonic, detail::best_vectors(), rounds)
            .run();
    if (thin) return {{{std::move(solution.answer.values)}}, {}, solution.converged};
    return solution;
  }

  Solution<Answer> lift(const Graph& graph, const Reduction& reduction,
                        const Solution<Answer>& reduced, Rounds& rounds) const {
    Answer answer{
        {detail::spread_rows(reduction, reduced.answer.values, 1, 0.0, detail::team_of(rounds))}};
    // A harmonic score has a term for each vertex, of which the whole graph has more.
    const double growth =
        graph.vertex_count() / std::max(1.0, 1.0 * reduction.graph.vertex_count());
    for (double& value : answer.values) value *= harmonic ? growth : 1;
    return {std::move(answer), {}, reduced.converged};
  }

  static double score(const Answer& answer, Vertex vertex) { return answer.values[vertex]; }

  /// A vertex belongs in the top k if fewer than k others can be above it.
  HUNCH_LAZY static std::size_t certain(const Answer& answer, std::span<const Vertex> top) {
    if (answer.upper.empty()) return 0;
    const auto highest =
        detail::best_vertices(static_cast<Vertex>(answer.upper.size()), top.size() + 1,
                              detail::Team(1), [&](Vertex vertex) { return answer.upper[vertex]; });
    return static_cast<std::size_t>(std::ranges::count_if(top, [&](Vertex member) {
      const auto can_beat = [&](Vertex other) {
        return answer.upper[other] > answer.lower[member];
      };
      const auto rivals = std::ranges::partition_point(highest, can_beat) - highest.begin();
      return static_cast<std::size_t>(rivals) < top.size() + (can_beat(member) ? 1 : 0);
    }));
  }

  HUNCH_LAZY static Accuracy accuracy(const Graph& graph, const Answer& found, const Answer& truth,
                                      std::size_t top) {
    double worst = 0;
    double sum = 0;
    for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex) {
      const double error = detail::relative_gap(found.values[vertex], truth.values[vertex]);
      worst = std::max(worst, error);
      sum += error;
    }
    return {worst,
            {{"max_error", worst},
             {"mean_error", sum / std::max<Vertex>(1, graph.vertex_count())},
             {"top_overlap", detail::top_overlap(found.values, truth.values, top)}}};
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
