// Each vertex's longest finite distance, with direction ignored. With an error E, a value is at
// most the true one, and at least that over 1 + E.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <utility>

#include "hunch/core/lazy.hpp"
#include "hunch/core/metrics.hpp"
#include "hunch/engine/answers.hpp"
#include "hunch/engine/checks.hpp"
#include "hunch/engine/kernel.hpp"
#include "hunch/graph/direction.hpp"
#include "hunch/kernels/eccentricity/bounds.hpp"

namespace hunch {

struct Eccentricity {
  /// Sums the weights along a path, in place of counting its hops.
  bool weighted = false;

  using Answer = EccentricityBounds;
  static constexpr const char* metric = "ratio";
  static constexpr Traits traits{.family = Family::structure,
                                 .flow = Flow::both,
                                 .weights = true,
                                 .takes_hierarchy = true,
                                 .exact_only = true};

  void describe(Needs& needs) const { needs.weighted = weighted; }
  HUNCH_LAZY void check(const Graph& graph) const {
    if (weighted) detail::require_scoring_weights(graph);
  }

  HUNCH_LAZY Solution<Answer> solve(const Graph& graph, Rounds& rounds,
                                    const Answer& /*start*/) const {
    const Vertex count = graph.vertex_count();
    if (count == 0) return {{}, Guarantee::exact(metric)};
    detail::EccentricitySearch search(
        detail::without_direction(graph, weighted, detail::team_of(rounds)), weighted, rounds);
    search.run();
    Answer answer{{}, detail::large_vector<double>(count)};
    for (Vertex vertex = 0; vertex < count; ++vertex) answer.upper[vertex] = search.upper(vertex);
    const double slack = search.slack();
    answer.values = std::move(search).take_lower();
    const bool is_exact = answer.values == answer.upper;
    double ratio = 1;
    for (Vertex vertex = 0; !is_exact && vertex < count; ++vertex) {
      const double lower = answer.values[vertex] /= slack;
      const double upper = answer.upper[vertex] *= slack;
      if (upper > 0) ratio = std::max(ratio, lower > 0 ? upper / lower : infinity);
    }
    answer.radius = std::ranges::min(answer.values);
    answer.diameter = std::ranges::max(answer.values);
    if (is_exact) return {std::move(answer), Guarantee::exact(metric)};
    if (ratio == infinity) return {std::move(answer), {}, false};
    const double bound = (ratio * (1 + 0x1p-51)) - 1;
    return {std::move(answer), Guarantee::certified(metric, bound), bound <= rounds.error(0)};
  }

  [[noreturn]] static Eccentricity on(const Reduction& /*reduction*/) {
    throw UsageError("eccentricity needs every vertex, so its only reducer is hierarchy");
  }

  HUNCH_LAZY static Accuracy accuracy(const Graph& /*graph*/, const Answer& found,
                                      const Answer& truth, std::size_t /*top*/) {
    double worst = 0;
    std::size_t equal = 0;
    for (std::size_t at = 0; at < truth.values.size(); ++at) {
      const double error = detail::relative_gap(truth.values[at], found.values[at]);
      worst = std::max(worst, error);
      equal += error < 1e-9 ? 1 : 0;
    }
    return {worst,
            {{"max_error", worst}, {"equal_values", detail::share(equal, truth.values.size())}}};
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
