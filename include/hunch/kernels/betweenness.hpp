// Betweenness on hop counts: for each vertex, the shares of the shortest paths between other pairs
// that pass through it, summed. An undirected pair counts once. Sampled scores are scaled to match,
// and an error is about the normalised score, at every vertex at once.
#pragma once

#include <algorithm>

#include <cmath>

#include <utility>
#include <vector>

#include "hunch/core/metrics.hpp"
#include "hunch/engine/lift.hpp"

#include "hunch/engine/checks.hpp"
#include "hunch/kernels/betweenness/sampled_centrality.hpp"
#include "hunch/kernels/betweenness/source_batches.hpp"

namespace hunch {

struct Betweenness {
  /// Takes this many random sources in place of all; 0 for all.
  std::size_t samples = 0;
  /// Takes these sources in place of random ones.
  std::vector<Vertex> sources{};
  /// Divides by the number of pairs, so that scores run from 0 to 1.
  bool normalize = false;
  /// Internal: on the core of a peeled graph, the sources and targets that each vertex stands for.
  detail::Reaches stands_for{};

  using Answer = Centrality;
  static constexpr const char* metric = "max";
  static constexpr Traits traits{
      .family = Family::structure, .recovery = Recovery::trees, .counts_paths = true};

  void check(const Graph& graph) const {
    for (const Vertex source : sources) detail::require_vertex(graph, source, "source");
    if (samples > 0 && !sources.empty())
      throw UsageError("give betweenness a number of samples or its sources, not both");
  }

  /// Until finish(), the scores count ordered pairs.
  Solution<Answer> solve(const Graph& graph, Rounds& rounds, const Answer& /*start*/) const {
    const detail::Plan& plan = detail::plan_of(rounds);
    if (!plan.error || plan.filter || !stands_for.to.empty() ||
        plan.order == detail::Order::synchronous)
      return from_sources(graph, rounds, true);
    if (samples > 0) {
      Solution<Answer> sampled = from_sources(graph, rounds, true);
      if (sampled.guarantee.bound <= *plan.error || rounds.limited()) return sampled;
    }
    // A second attempt has the other half of the chance of failure.
    detail::Plan halved = plan;
    if (samples > 0) halved.confidence = (1 + plan.confidence) / 2;
    Rounds own(halved, detail::ledger_of(rounds));
    auto paths = detail::SampledCentrality(graph, own).run(*plan.error);
    if (!paths) return from_sources(graph, rounds, false);
    if (paths->guarantee.kind == Guarantee::Kind::probabilistic)
      paths->guarantee.confidence = plan.confidence;
    return {{std::move(paths->answer)}, paths->guarantee, paths->converged};
  }

  Betweenness on(const Reduction& reduction) const {
    if (!stands_for.to.empty())
      throw UsageError("betweenness cannot reduce a graph again after a lossless reduction");
    Betweenness small{.samples = samples};
    if (!detail::recipe_of(reduction).elimination) {
      for (const Vertex source : sources) {
        if (reduction.image[source] != no_vertex) small.sources.push_back(reduction.image[source]);
      }
      return small;
    }
    if (samples > 0 || !sources.empty())
      throw UsageError(
          "a lossless reduction gives exact betweenness, so it cannot go with samples or sources");
    const detail::Reaches all = detail::tree_reaches(*detail::recipe_of(reduction).elimination, {});
    for (const Vertex vertex : reduction.origin) {
      small.stands_for.from.push_back(all.from[vertex]);
      small.stands_for.to.push_back(all.to[vertex]);
    }
    return small;
  }

  static Solution<Answer> lift(const Graph& graph, const Reduction& reduction,
                               Solution<Answer> small, Rounds& rounds) {
    const auto spread = [&](const std::vector<double>& values) {
      return detail::spread_rows(reduction, values, 1, 0.0, detail::team_of(rounds));
    };
    Answer answer;
    answer.values = spread(small.answer.values);
    if (detail::recipe_of(reduction).elimination) {
      small.answer.beyond.from.resize(reduction.origin.size());
      small.answer.beyond.to.resize(reduction.origin.size());
      detail::Reaches outside{spread(small.answer.beyond.from), spread(small.answer.beyond.to)};
      detail::add_tree_paths(*detail::recipe_of(reduction).elimination, outside, answer.values);
      const bool exact = small.guarantee.kind == Guarantee::Kind::exact;
      return {std::move(answer), exact ? small.guarantee : Guarantee{}, small.converged};
    }
    // The members of a cluster share its paths, of which the whole graph has more.
    std::vector<double> members(reduction.origin.size());
    for (const Vertex image : reduction.image) {
      if (image != no_vertex) ++members[image];
    }
    const double growth = pairs(graph) / pairs(reduction.graph);
    const auto buckets = static_cast<double>(detail::recipe_of(reduction).score_buckets);
    const double step =
        buckets == 0 || answer.values.empty() ? 0 : std::ranges::max(answer.values) / buckets;
    for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex) {
      double& score = answer.values[vertex];
      if (score > 0) score *= growth / members[reduction.image[vertex]];
      if (step > 0) score = std::round(score / step) * step;
    }
    return {std::move(answer), {}, small.converged};
  }

  void finish(const Graph& graph, Answer& answer, Rounds& /*rounds*/) const {
    const double once = graph.directed() ? 1 : 0.5;
    for (double& score : answer.values) score *= normalize ? 1 / pairs(graph) : once;
  }

  static double score(const Answer& answer, Vertex vertex) { return answer.values[vertex]; }

  /// Errors are of the normalised score.
  Accuracy accuracy(const Graph& graph, const Answer& found, const Answer& truth,
                    std::size_t top) const {
    const double scale = normalize ? 1 : (graph.directed() ? 1 : 2) / pairs(graph);
    const double worst = scale * detail::max_distance(found.values, truth.values);
    return {worst,
            {{"max_error", worst},
             {"mean_error", scale * detail::l1_distance(found.values, truth.values) /
                                std::max<Vertex>(1, graph.vertex_count())},
             {"top_overlap", detail::top_overlap(found.values, truth.values, top)}}};
  }

  bool takes_all_sources() const { return samples == 0 && sources.empty(); }
  /// The kernel whose answer this one's is measured against.
  Betweenness reference() const { return {.normalize = normalize}; }

 private:
  static double pairs(const Graph& graph) {
    return graph.vertex_count() < 3 ? 1
                                    : (graph.vertex_count() - 1.0) * (graph.vertex_count() - 2.0);
  }

  // The sources are shuffled, so that wherever a limit stops them, those taken are a fair sample.
  Solution<Answer> from_sources(const Graph& graph, Rounds& rounds, bool as_given) const {
    auto all = detail::team_of(rounds).select(
        graph.vertex_count(), [&](Vertex vertex) { return graph.out().degree(vertex) > 0; });
    const std::size_t wanted =
        samples == 0 || !as_given ? all.size() : std::min(samples, all.size());
    detail::Random random(~rounds.seed());
    for (std::size_t at = 0; at < wanted; ++at)
      std::swap(all[at], all[at + random.below(all.size() - at)]);
    const bool fair = sources.empty() || !as_given;
    const std::span<const Vertex> chosen =
        fair ? std::span<const Vertex>(all).first(wanted) : sources;

    detail::SourceBatches batches(graph, stands_for, rounds);
    const std::size_t rounds_before = detail::ledger_of(rounds).stats.rounds;
    const std::size_t taken = batches.run(chosen);
    Solution<Answer> solution{batches.total(), {}, taken == chosen.size()};
    if (fair && taken == all.size() && batches.complete())
      solution.guarantee = Guarantee::exact(metric);
    if (taken == 0 || (fair && taken == all.size())) return solution;
    const auto population = static_cast<double>(all.size());
    for (double& score : solution.answer.values) score *= population / static_cast<double>(taken);
    if (!fair || !batches.complete() || !stands_for.to.empty() || graph.vertex_count() < 3)
      return solution;

    // A quarter of the chance of failure is for the planned end, and a quarter for all the rounds
    // at which a deadline may stop; the rest is left for another attempt.
    const auto round = static_cast<double>(detail::ledger_of(rounds).stats.rounds - rounds_before);
    const double failure = (1 - detail::plan_of(rounds).confidence) / 4 /
                           (solution.converged ? 1 : round * (round + 1));
    const double range = population / (graph.vertex_count() - 1.0);
    const double mean = std::ranges::max(solution.answer.values) / pairs(graph) / range;
    const double radius = detail::mean_radius(mean, static_cast<double>(taken),
                                              std::log(2.0 * graph.vertex_count() / failure));
    solution.guarantee = {Guarantee::Kind::probabilistic, metric, range * radius,
                          detail::plan_of(rounds).confidence};
    return solution;
  }
};

}  // namespace hunch
