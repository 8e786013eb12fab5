// Chooses between all the sources, some of them, and sampled paths, and says what then holds.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/kernels/betweenness/sampled_centrality.hpp"
#include "hunch/kernels/betweenness/source_batches.hpp"

namespace hunch::detail {

/// The ordered pairs of other vertices.
inline double pairs_around(const Graph& graph) {
  return graph.vertex_count() < 3 ? 1 : (graph.vertex_count() - 1.0) * (graph.vertex_count() - 2.0);
}

/// Its scores count ordered pairs, and lie as SourceBatches::total() says.
struct BetweennessSolver {
  using Scores = Solution<Values<double>>;
  static constexpr const char* metric = "max";

  const Graph& graph;
  const ScoredItems& items;
  const Reaches& stands_for;
  Rounds& rounds;
  /// If the scores will be rounded into so many, more sources are no use once those stop moving.
  std::size_t buckets = 0;

  HUNCH_LAZY HUNCH_COLD Scores solve(std::size_t samples, std::span<const Vertex> sources) const {
    const Plan& plan = plan_of(rounds);
    if (plan.hierarchy && !plan.error)
      rounds.note("only sampled paths use the hierarchy; give an error");
    if (!plan.error || is_plain(rounds) || !stands_for.to.empty())
      return from_sources(samples, sources);
    if (!sources.empty()) rounds.note("given sources prove no error, so they were not used");
    if (samples > 0) {
      Scores sampled = from_sources(samples, {});
      if (sampled.guarantee.bound <= *plan.error || rounds.limited()) return sampled;
      ledger_of(rounds).sampled = false;
      rounds.note("the samples were too few for the error, so they were not used");
    }
    // A second attempt has the other half of the chance of failure.
    Plan halved = plan;
    if (samples > 0) halved.confidence = (1 + plan.confidence) / 2;
    Rounds own(halved, ledger_of(rounds));
    auto paths = SampledCentrality(items, own).run(*plan.error);
    if (!paths) return from_sources(0, {});
    if (paths->guarantee.kind == Guarantee::Kind::probabilistic)
      paths->guarantee.confidence = plan.confidence;
    return std::move(*paths);
  }

  /// Not under a limit, where the bound on a sample of sources is better if they all weigh alike.
  HUNCH_LAZY HUNCH_COLD std::optional<Twins> find_twins() const {
    const Plan& plan = plan_of(rounds);
    if (is_plain(rounds) || plan.rounds || plan.deadline || buckets > 0 || items.has_edges() ||
        !survey_of(graph).sorted)
      return std::nullopt;
    return Twins(graph, items.graph().weighted, stands_for, rounds);
  }

  // The sources are shuffled, so that wherever a limit stops them, those taken are a fair sample.
  HUNCH_LAZY Scores from_sources(std::size_t samples, std::span<const Vertex> given) const {
    const std::optional<Twins> twins = samples == 0 && given.empty() ? find_twins() : std::nullopt;
    auto all = team_of(rounds).select(graph.vertex_count(), [&](Vertex vertex) {
      return graph.out().degree(vertex) > 0 && (!twins || twins->size(vertex) > 0);
    });
    const std::size_t wanted = samples == 0 ? all.size() : std::min(samples, all.size());
    Random random(~rounds.seed());
    for (std::size_t at = 0; at < wanted; ++at)
      std::swap(all[at], all[at + random.below(all.size() - at)]);
    const bool fair = given.empty();
    const auto chosen = fair ? std::span<const Vertex>(all).first(wanted) : given;

    SourceBatches batches(graph, items, stands_for, rounds);
    const std::size_t rounds_before = ledger_of(rounds).stats.rounds;
    const std::size_t taken = batches.run(chosen, twins ? &*twins : nullptr, buckets);
    Scores solution{{batches.total()}, {}, taken == chosen.size() || batches.halted()};
    if (fair && taken == all.size() && batches.complete())
      solution.guarantee = Guarantee::exact(metric);
    if (taken == 0 || (fair && taken == all.size())) return solution;
    ledger_of(rounds).sampled = true;
    const auto population = static_cast<double>(all.size());
    for (double& score : std::span(solution.answer.values).first(items.size()))
      score *= population / static_cast<double>(taken);
    if (!fair || !batches.complete() || !stands_for.to.empty() || graph.vertex_count() < 3 ||
        batches.halted())
      return solution;

    // A quarter of the chance of failure is for the planned end, and a quarter for all the rounds
    // at which a deadline may stop; the rest is left for another attempt.
    const double confidence = plan_of(rounds).confidence;
    const auto round = static_cast<double>(ledger_of(rounds).stats.rounds - rounds_before);
    const double failure = (1 - confidence) / 4 / (solution.converged ? 1 : round * (round + 1));
    const double range = population * (twins ? twins->largest() : 1) / (graph.vertex_count() - 1.0);
    const double mean = std::ranges::max(solution.answer.values) / pairs_around(graph) / range;
    const double radius = mean_radius(mean, static_cast<double>(taken),
                                      std::log(2 * static_cast<double>(items.size()) / failure));
    solution.guarantee = {Guarantee::Kind::probabilistic, metric, range * radius, confidence};
    return solution;
  }
};

}  // namespace hunch::detail
