// The mean clustering coefficient from a sample (Schank and Wagner, 2005): one pair of neighbours
// at each of some vertices that are drawn evenly. Its size does not depend on the graph's.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
#include <span>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/answers.hpp"
#include "hunch/engine/rounds.hpp"
#include "hunch/engine/sampling/confidence.hpp"
#include "hunch/engine/triangles/wedges.hpp"

namespace hunch::detail {

/// A sample of clustering coefficients doubles from one of these to the next.
inline constexpr int clustering_stages = 6;

HUNCH_LAZY class MeanClusteringSample {
 public:
  MeanClusteringSample(const Graph& graph, Rounds& rounds)
      : graph_(graph),
        rounds_(rounds),
        log_odds_(std::log(2.0 * clustering_stages / (1 - plan_of(rounds).confidence))) {}

  /// Whether even the largest sample is cheaper than an exact count, which reads each arc several
  /// times.
  bool pays() const {
    constexpr double arcs_for_a_draw = 4;
    return rounds_.error(0) > 0 &&
           arcs_for_a_draw * most_draws() < static_cast<double>(graph_.out().arc_count());
  }

  HUNCH_COLD Solution<hunch::Coefficients> run(const char* metric) {
    const SimpleRows rows(graph_, team_of(rounds_));
    hunch::Coefficients answer;
    WedgeTally tally;
    double radius = 1;
    for (int stage = 1; stage <= clustering_stages && radius > rounds_.error() && rounds_.next();
         ++stage) {
      const auto size = static_cast<std::uint64_t>(
          std::ceil(std::ldexp(most_draws(), stage - clustering_stages)));
      tally += draw(rows, tally.drawn, size - tally.drawn);
      answer.mean = static_cast<double>(tally.ways) / 2 / static_cast<double>(tally.drawn);
      radius = mean_radius(answer.mean, static_cast<double>(tally.drawn), log_odds_);
      rounds_.end(radius);
    }
    rounds_.count(3 * tally.drawn);
    if (tally.drawn == 0) return {answer, Guarantee::certified(metric, 1), false};
    return {answer,
            {Guarantee::Kind::probabilistic, metric, radius, plan_of(rounds_).confidence},
            radius <= rounds_.error()};
  }

 private:
  /// Enough for any mean.
  double most_draws() const { return (log_odds_ / (2 * rounds_.error() * rounds_.error())) + 1; }

  // A vertex with fewer than two neighbours counts as a pair that is not joined.
  HUNCH_APART WedgeTally draw(const SimpleRows& rows, std::uint64_t before,
                              std::uint64_t size) const {
    constexpr std::size_t grain = 1024;
    const auto draw_some = [&](std::uint64_t first, std::uint64_t last, std::size_t /*worker*/) {
      Random random(rounds_.seed(), before + first);
      WedgeTally tally;
      for (std::uint64_t at = first; at < last; at += WedgeTally::batch) {
        std::array<Vertex, WedgeTally::batch> all;
        const std::span centres(all.data(), std::min<std::uint64_t>(all.size(), last - at));
        for (Vertex& vertex : centres) {
          vertex = static_cast<Vertex>(random.below(graph_.vertex_count()));
          prefetch_offset(rows.edges(), vertex);
        }
        const auto lone = std::ranges::remove_if(
            centres, [&](Vertex vertex) { return rows.wedges(vertex) == 0; });
        tally += draw_wedges(rows, centres.first(centres.size() - lone.size()), random);
      }
      tally.drawn = last - first;
      return tally;
    };
    return team_of(rounds_).sum_ranges(size, grain, draw_some);
  }

  const Graph& graph_;
  Rounds& rounds_;
  double log_odds_;
};

}  // namespace hunch::detail
