// Personalised PageRank from each of many sources, of which only each one's best scores are kept.
// The guarantee is a proved bound on the L1 error of every source's whole vector.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/core/metrics.hpp"
#include "hunch/engine/answers.hpp"
#include "hunch/engine/checks.hpp"
#include "hunch/kernels/ppr/solver.hpp"

namespace hunch {

struct PersonalRanks {
  std::vector<Vertex> sources{};
  /// How many vertices to list for each source.
  std::size_t top = 10;
  double damping = 0.85;
  /// Follow edges in proportion to their weights.
  bool weighted = false;

  using Answer = BestForSources;
  static constexpr const char* metric = "l1";
  static constexpr Traits traits{
      .family = Family::structure, .weights = true, .merge = Merge::sum, .exact_only = true};

  void describe(Needs& needs) const { needs.weighted = weighted; }

  HUNCH_LAZY HUNCH_COLD void check(const Graph& graph) const {
    detail::check_damping(damping);
    detail::require_range(top >= 1, "the top", 0, "1 or more");
    for (const Vertex source : sources) detail::require_vertex(graph, source, "source");
    if (weighted) detail::require_scoring_weights(graph);
    const auto listed = static_cast<double>(std::min<std::size_t>(top, graph.vertex_count()));
    detail::require_memory(2.0 * sizeof(Edge) * listed * static_cast<double>(sources.size()),
                           "the best scores of every source");
  }
  HUNCH_COLD void check_error(double error) const { detail::check_rank_error(damping, error); }

  HUNCH_LAZY HUNCH_COLD Solution<Answer> solve(const Graph& graph, Rounds& rounds,
                                               const Answer& /*start*/) const {
    const detail::RankModel model{graph, damping, weighted && graph.weighted()};
    const auto found = detail::ManySources(model, sources, top, rounds).run();
    Answer answer;
    double bound = 0;
    for (std::size_t at = 0; at < sources.size(); ++at) {
      for (const detail::Link link : found[at].best)
        answer.best.push_back({sources[at], link.vertex, link.weight});
      answer.offsets.push_back(answer.best.size());
      bound = std::max(bound, answer.bounds.emplace_back(found[at].bound));
    }
    return {std::move(answer), bound < infinity ? Guarantee::certified(metric, bound) : Guarantee{},
            bound <= rounds.error()};
  }

  [[noreturn]] static PersonalRanks on(const Reduction& /*reduction*/) {
    throw UsageError("ppr takes no reducer");
  }

  /// Of the listed scores: the largest L1 distance for a source, place by place.
  HUNCH_COLD static Accuracy accuracy(const Graph& /*graph*/, const Answer& found,
                                      const Answer& truth, std::size_t /*top*/) {
    double worst = 0;
    double shared = 0;
    for (std::size_t at = 0; at < truth.bounds.size(); ++at) {
      const std::span<const Edge> ours = found.of(at);
      const std::span<const Edge> right = truth.of(at);
      std::vector<Vertex> listed;
      for (const Edge& entry : ours) listed.push_back(entry.target);
      std::ranges::sort(listed);
      double apart = 0;
      for (std::size_t place = 0; place < right.size(); ++place) {
        apart += std::abs(right[place].weight - (place < ours.size() ? ours[place].weight : 0));
        shared += std::ranges::binary_search(listed, right[place].target) ? 1 : 0;
      }
      worst = std::max(worst, apart);
    }
    const double overlap = truth.best.empty() ? 1 : shared / static_cast<double>(truth.best.size());
    return {worst, {{"l1", worst}, {"top_overlap", overlap}}};
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
