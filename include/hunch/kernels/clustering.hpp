// The local clustering coefficient, as LDBC Graphalytics defines it: the share of the ordered pairs
// of a vertex's neighbours, in either direction, that an edge joins. Loops are ignored. An error is
// absolute, at every vertex at once: the vertices of highest degree sample their pairs, so that the
// triangles among them need not be found.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "hunch/core/lazy.hpp"
#include "hunch/core/metrics.hpp"
#include "hunch/engine/answers.hpp"
#include "hunch/engine/filtered/thinned.hpp"
#include "hunch/engine/run/lift.hpp"
#include "hunch/engine/sampling/confidence.hpp"
#include "hunch/engine/sampling/forecast.hpp"
#include "hunch/engine/triangles/ranked_rows.hpp"
#include "hunch/engine/triangles/wedges.hpp"
#include "hunch/kernels/clustering/mean_sample.hpp"

namespace hunch {

struct Clustering {
  /// The answer has no values, and an error is that of the mean, which needs a far smaller sample.
  bool mean_only = false;

  using Answer = Coefficients;
  static constexpr const char* metric = "max";
  static constexpr Traits traits{.family = Family::structure, .flow = Flow::both};

  HUNCH_LAZY Solution<Answer> solve(const Graph& graph, Rounds& rounds,
                                    const Answer& /*start*/) const {
    // A reducer's lift and a filter's scaling need the values.
    if (mean_only && !detail::state_of(rounds).reduced && !detail::plan_of(rounds).filter) {
      if (detail::MeanClusteringSample sample(graph, rounds); sample.pays())
        return sample.run(metric);
    }
    const auto thin = detail::thinned(graph, false, rounds);
    if (!thin) return measure(graph, rounds);
    Solution<Answer> solution = measure(thin->graph, rounds);
    for (double& value : solution.answer.values) value = std::min(1.0, value * thin->scale);
    return {std::move(solution.answer), {}, solution.converged};
  }

  void finish(const Graph& graph, Answer& answer, Rounds& /*rounds*/) const {
    if (answer.values.empty()) return;
    answer.mean = std::accumulate(answer.values.begin(), answer.values.end(), 0.0) /
                  std::max<Vertex>(1, graph.vertex_count());
    if (mean_only) answer.values = {};
  }

  static double score(const Answer& answer, Vertex vertex) { return answer.values[vertex]; }

  HUNCH_LAZY HUNCH_COLD static Accuracy accuracy(const Graph& graph, const Answer& found,
                                                 const Answer& truth, std::size_t /*top*/) {
    const double apart = std::abs(found.mean - truth.mean);
    if (found.values.empty()) return {apart, {{"mean_error", apart}}};
    const double worst = detail::max_distance(found.values, truth.values);
    return {worst,
            {{"max_error", worst},
             {"mean_error", detail::l1_distance(found.values, truth.values) /
                                std::max<Vertex>(1, graph.vertex_count())}}};
  }

 private:
  static constexpr int stages = detail::clustering_stages;

  static double log_odds(Vertex sampled, const Rounds& rounds) {
    return std::log(2.0 * stages * sampled / (1 - detail::plan_of(rounds).confidence));
  }
  // Enough for any coefficient.
  static double most_draws(Vertex sampled, const Rounds& rounds) {
    return (log_odds(sampled, rounds) / (2 * rounds.error(0) * rounds.error(0))) + 1;
  }

  // How many of the highest ranks it pays to sample. A draw costs about as much as 24 reads.
  HUNCH_LAZY static Vertex ranks_to_sample(const detail::RankedRows& ranked, Vertex count,
                                           Rounds& rounds) {
    if (rounds.error(0) == 0 || count == 0) return 0;
    const double cost = 24 * most_draws(count, rounds) / 2;
    Vertex best = 0;
    double gain = 0;
    double most = 0;
    for (Vertex rank = 0; rank < count; ++rank) {
      gain += ranked.reads(rank) - cost;
      if (gain > most) best = rank + 1;
      most = std::max(most, gain);
    }
    return best;
  }

  // Sets the coefficient and returns its radius.
  HUNCH_LAZY static double sample_at(const detail::SimpleRows& rows, Vertex vertex, Vertex sampled,
                                     const Rounds& rounds, double& coefficient,
                                     EdgeIndex& visited) {
    std::array<Vertex, detail::WedgeTally::batch> centres;
    centres.fill(vertex);
    detail::Random random(rounds.seed(), vertex);
    detail::WedgeTally tally;
    double radius = 1;
    for (int stage = 1; stage <= stages && radius > rounds.error(0); ++stage) {
      const double size = std::ldexp(most_draws(sampled, rounds), stage - stages);
      do {
        tally += detail::draw_wedges(rows, centres, random);
      } while (static_cast<double>(tally.drawn) < size);
      const auto drawn = static_cast<double>(tally.drawn);
      coefficient = static_cast<double>(tally.ways) / 2 / drawn;
      radius = detail::mean_radius(coefficient, drawn, log_odds(sampled, rounds));
    }
    detail::fetch_add(visited, 3 * tally.drawn);
    return radius;
  }

  HUNCH_LAZY static Solution<Answer> measure(const Graph& graph, Rounds& rounds) {
    const Vertex count = graph.vertex_count();
    Answer answer{{std::vector<double>(count)}};
    if (rounds.limited()) return {std::move(answer), Guarantee::certified(metric, 1), false};
    const detail::SimpleRows rows(graph, detail::team_of(rounds));
    detail::RankedRows ranked(rows, graph.directed(), rounds);
    const Vertex sampled = ranks_to_sample(ranked, count, rounds);
    auto totals = detail::zeroed<std::uint64_t>(count);
    const bool counted = ranked.count_at_each(sampled, totals);

    // What was counted of an unfinished coefficient is a lower bound on it.
    std::vector<double> radii(count);
    detail::team_of(rounds).for_each(count, [&](Vertex rank) {
      const double pairs = rows.wedges(ranked.vertex(rank)) * (graph.directed() ? 2 : 1);
      if (pairs == 0) return;
      const double value = static_cast<double>(totals[rank]) / pairs;
      answer.values[ranked.vertex(rank)] = value;
      if (rank < sampled || !counted) radii[rank] = std::min(1.0, 1 - value + 1e-15);
    });
    Vertex done = 0;
    for (detail::Forecast forecast; done < sampled && rounds.next();) {
      const auto size = static_cast<Vertex>(
          std::min<double>(sampled - done, 64 + (0x1p23 / most_draws(sampled, rounds))));
      EdgeIndex visited = 0;
      const auto sample = [&](Vertex at) {
        const Vertex vertex = ranked.vertex(done + at);
        radii[done + at] = sample_at(rows, vertex, sampled, rounds, answer.values[vertex], visited);
      };
      detail::team_of(rounds).for_each(size, sample, 1);
      rounds.count(visited);
      done += size;
      forecast.end(rounds, size, sampled - done, sampled - done);
    }
    const double bound = radii.empty() ? 0 : std::ranges::max(radii);
    if (counted && sampled == 0) return {std::move(answer), Guarantee::exact(metric)};
    if (done == 0) return {std::move(answer), Guarantee::certified(metric, bound), false};
    return {std::move(answer),
            {Guarantee::Kind::probabilistic, metric, bound, detail::plan_of(rounds).confidence},
            done == sampled};
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
