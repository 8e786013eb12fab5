// Katz centrality (1953): the solution of x = 1 + alpha * (the sum of x over the in-neighbours),
// unscaled. It counts the walks that end at a vertex, each step times alpha. An error is the L1
// distance to the true scores, over their sum.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <functional>
#include <numeric>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/core/metrics.hpp"
#include "hunch/kernels/katz/solver.hpp"

namespace hunch {

struct KatzCentrality {
  /// It must be below the inverse of the spectral radius. By default it is about 0.85 of that.
  std::optional<double> alpha{};
  bool weighted = false;

  using Answer = KatzScores;
  static constexpr const char* metric = detail::KatzSolver::metric;
  static constexpr Traits traits{.weights = true, .merge = Merge::sum, .exact_only = true};

  void describe(Needs& needs) const { needs.weighted = weighted; }
  HUNCH_LAZY HUNCH_COLD void check(const Graph& graph) const {
    if (alpha) detail::require_range(*alpha >= 0 && *alpha <= 1e100, "alpha", *alpha, "0 to 1e100");
    if (weighted) detail::require_scoring_weights(graph);
  }
  static void check_error(double error) { detail::require_reachable_residual(error); }

  HUNCH_LAZY HUNCH_COLD Solution<Answer> solve(const Graph& given, Rounds& rounds,
                                               Answer start) const {
    const Graph graph = weighted ? given : detail::as_unweighted(given, detail::team_of(rounds));
    if (detail::has_positive_weight(graph) && alpha != 0)
      return detail::KatzSolver(graph, alpha, rounds).run(std::move(start.values));
    return {
        {{std::vector(graph.vertex_count(), 1.0)}, alpha.value_or(detail::default_alpha(0, 1)), 0},
        Guarantee::exact(metric)};
  }

  static double score(const Answer& answer, Vertex vertex) { return answer.values[vertex]; }

  HUNCH_LAZY static std::size_t certain(const Answer& answer, std::span<const Vertex> top) {
    std::vector<double> best(std::min(2 * top.size(), answer.values.size()));
    std::partial_sort_copy(answer.values.begin(), answer.values.end(), best.begin(), best.end(),
                           std::greater());
    return detail::certain_by_l1(best, top.size(), answer.l1_error);
  }

  HUNCH_LAZY static Accuracy accuracy(const Graph& /*graph*/, const Answer& found,
                                      const Answer& truth, std::size_t top) {
    const double total = std::accumulate(truth.values.begin(), truth.values.end(), 0.0);
    const double error = detail::l1_distance(found.values, truth.values) / std::max(total, 1.0);
    return {
        error,
        {{metric, error}, {"top_overlap", detail::top_overlap(found.values, truth.values, top)}}};
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
