// The distances of a list of pairs, or a table of those from some vertices to others. They are
// exact. Weights count where the graph has them, and hops where it has none.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/core/memory.hpp"
#include "hunch/core/metrics.hpp"
#include "hunch/engine/checks.hpp"
#include "hunch/engine/sampling/confidence.hpp"
#include "hunch/kernels/distances/solver.hpp"

namespace hunch {

struct DistanceTable {
  /// Each is a source and a target.
  std::vector<std::pair<Vertex, Vertex>> pairs{};
  /// In place of pairs: the rows of a table, and its columns. No targets stand for all.
  std::vector<Vertex> sources{};
  std::vector<Vertex> targets{};
  /// Finds a shortest path for each distance too.
  bool paths = false;

  using Answer = PairDistances;
  static constexpr const char* metric = "ratio";
  static constexpr Traits traits{
      .family = Family::structure, .weights = true, .takes_hierarchy = true, .exact_only = true};

  static void describe(Needs& needs) { needs.weighted = true; }

  HUNCH_LAZY HUNCH_COLD void check(const Graph& graph) const {
    if (!pairs.empty() && !(sources.empty() && targets.empty()))
      throw UsageError("give distances a list of pairs or the two sides of a table, not both");
    if (sources.empty() && !targets.empty())
      throw UsageError("a table of distances has targets, so it needs sources too");
    for (const auto& [source, target] : pairs) {
      detail::require_vertex(graph, source, "source");
      detail::require_vertex(graph, target, "target");
    }
    for (const Vertex source : sources) detail::require_vertex(graph, source, "source");
    for (const Vertex target : targets) detail::require_vertex(graph, target, "target");
    detail::require_path_weights(graph);
  }

  HUNCH_LAZY HUNCH_COLD Solution<Answer> solve(const Graph& graph, Rounds& rounds,
                                               const Answer& /*start*/) const {
    Answer answer = unknown(graph);
    const detail::SearchGraph searched(graph, true, detail::team_of(rounds));
    const bool done = detail::DistanceSolver(searched, answer, rounds).run();
    return {std::move(answer), done ? Guarantee::exact(metric) : Guarantee{}, done};
  }

  [[noreturn]] static DistanceTable on(const Reduction& /*reduction*/) {
    throw UsageError("distances needs every vertex, so its only reducer is hierarchy");
  }

  HUNCH_COLD static Accuracy accuracy(const Graph& /*graph*/, const Answer& found,
                                      const Answer& truth, std::size_t /*top*/) {
    double worst = 0;
    double wrong = 0;
    for (std::size_t at = 0; at < truth.distances.size(); ++at) {
      const double ours = found.distances[at];
      const double right = truth.distances[at];
      if (ours == right) continue;
      const double gap =
          ours < infinity && right < infinity ? detail::relative_gap(ours, right) : 1;
      worst = std::max(worst, gap);
      wrong += gap > 1e-9 ? 1 : 0;
    }
    return {worst, {{"max_error", worst}, {"wrong_pairs", wrong}}};
  }

 private:
  HUNCH_LAZY HUNCH_COLD Answer unknown(const Graph& graph) const {
    Answer answer{{}, sources, targets, !sources.empty()};
    if (answer.is_table && targets.empty()) {
      answer.targets.resize(graph.vertex_count());
      std::iota(answer.targets.begin(), answer.targets.end(), Vertex{0});
    }
    for (const auto& [source, target] : pairs) {
      answer.sources.push_back(source);
      answer.targets.push_back(target);
    }
    const std::size_t size =
        answer.is_table ? sources.size() * answer.targets.size() : pairs.size();
    detail::require_memory((paths ? 48.0 : 8.0) * static_cast<double>(size),
                           "the table of distances");
    answer.distances.assign(size, std::numeric_limits<double>::quiet_NaN());
    answer.paths.resize(paths ? size : 0);
    return answer;
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
