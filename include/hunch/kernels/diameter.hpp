// The longest finite distance, with direction ignored, between a lower and an upper bound. With an
// error E, the upper is at most 1 + E times the lower.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <utility>

#include "hunch/core/lazy.hpp"
#include "hunch/core/metrics.hpp"
#include "hunch/engine/answers.hpp"
#include "hunch/engine/checks.hpp"
#include "hunch/engine/filtered/thinned.hpp"
#include "hunch/engine/run/lift.hpp"
#include "hunch/engine/sampling/confidence.hpp"
#include "hunch/graph/direction.hpp"
#include "hunch/kernels/diameter/bounds.hpp"

namespace hunch {

struct Diameter {
  /// Sums the weights along a path, in place of counting its hops.
  bool weighted = false;

  using Answer = DiameterRange;
  static constexpr const char* metric = "ratio";
  static constexpr Traits traits{
      .family = Family::structure, .flow = Flow::both, .weights = true, .takes_hierarchy = true};

  void describe(Needs& needs) const { needs.weighted = weighted; }
  HUNCH_LAZY void check(const Graph& graph) const {
    if (weighted) detail::require_scoring_weights(graph);
  }

  HUNCH_LAZY HUNCH_COLD Solution<Answer> solve(const Graph& graph, Rounds& rounds,
                                               const Answer& /*start*/) const {
    const detail::Team& team = detail::team_of(rounds);
    const auto thin = detail::thinned(graph, weighted, rounds);
    const Graph both_ways = detail::without_direction(thin ? thin->graph : graph, weighted, team);
    detail::DiameterBounds bounds(both_ways, weighted, rounds);
    const bool done = bounds.run();
    Answer answer{
        {}, bounds.longest(), bounds.ceiling(), bounds.ends().first, bounds.ends().second};
    if (thin) return {std::move(answer), {}, done};
    if (answer.upper <= bounds.longest_rounded_up()) {
      answer.upper = answer.lower;
      return {std::move(answer), Guarantee::exact(metric)};
    }
    answer.lower /= bounds.slack();
    answer.upper *= bounds.slack();
    if (answer.lower == 0) return {std::move(answer), {}, false};
    const double bound = (answer.upper / answer.lower * (1 + 0x1p-51)) - 1;
    return {std::move(answer), Guarantee::certified(metric, bound), done};
  }

  static Solution<Answer> lift(const Graph& /*graph*/, const Reduction& reduction,
                               Solution<Answer> reduced, Rounds& /*rounds*/) {
    for (Vertex* const end : {&reduced.answer.from, &reduced.answer.to}) {
      if (*end != no_vertex) *end = reduction.origin[*end];
    }
    return {std::move(reduced.answer), {}, reduced.converged};
  }

  HUNCH_COLD static Accuracy accuracy(const Graph& /*graph*/, const Answer& found,
                                      const Answer& truth, std::size_t /*top*/) {
    const double error = std::max(detail::relative_gap(found.lower, truth.lower),
                                  detail::relative_gap(found.upper, truth.lower));
    return {error, {{"relative_error", error}, {"true_diameter", truth.lower}}};
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
