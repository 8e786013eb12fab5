// What a source's sums can come to, from its pivot's distances and the triangle inequality alone.
// A sampled bound needs a range for every source, as those that it did not draw may be the
// extremes.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/linear/sums.hpp"
#include "hunch/engine/sampling/confidence.hpp"
#include "hunch/engine/sampling/pivots.hpp"

namespace hunch::detail {

/// Of the pairs from one source to the targets of its pool.
struct SourceRange {
  double pairs;
  /// Of the sum of the distances, and of that of their inverses.
  std::array<Interval, 2> sums;
  /// It rises with the number of vertices near the source.
  double crowding;
};

/// The distances from a pivot to its targets.
class PivotProfile {
 public:
  /// In rising order.
  void add(double distance) {
    if (levels_.empty() || distance > levels_.back()) {
      levels_.push_back(distance);
      before_.push_back(before_.back());
    }
    ++before_.back();
    sum_ += distance;
  }

  double count() const { return before_.back(); }
  double sum() const { return sum_; }

  /// For a source at `depth` from the pivot: the most that the inverses of its distances can add up
  /// to, if each counts as `least` or more. A target is at least as far from it as it is deeper;
  /// in an undirected graph, or less deep. `noise` covers the rounding of a depth.
  HUNCH_LAZY double most_inverses(double depth, double least, bool symmetric, double noise) const {
    const auto middle =
        static_cast<std::size_t>(std::ranges::lower_bound(levels_, depth) - levels_.begin());
    double most = symmetric ? 0 : before_[middle] / least;
    // Levels are taken in ever wider shells, each as if it were at its near end.
    for (std::size_t near = 0, far = 1; near < levels_.size();
         near = std::exchange(far, far + 1 + (far / 2))) {
      if (middle + near < levels_.size()) {
        most += (before_[std::min(middle + far, levels_.size())] - before_[middle + near]) /
                std::max(least, levels_[middle + near] - depth - noise);
      }
      if (symmetric && near < middle) {
        most += (before_[middle - near] - before_[middle - std::min(far, middle)]) /
                std::max(least, depth - levels_[middle - near - 1] - noise);
      }
    }
    return most;
  }

 private:
  std::vector<double> levels_;
  /// How many targets lie before each level, and then how many there are.
  std::vector<double> before_{0};
  double sum_ = 0;
};

/// Infinite if no weight is above 0.
HUNCH_LAZY double lightest_above_zero(const SearchGraph& graph) {
  double lightest = graph.weighted ? infinity : 1;
  for (EdgeIndex arc = 0; graph.weighted && arc < graph.out.arc_count(); ++arc)
    lightest = graph.out.weight(arc) > 0 ? std::min(lightest, graph.out.weight(arc)) : lightest;
  return lightest;
}

HUNCH_LAZY std::vector<PivotProfile> profiles_of(const Pivots& pivots) {
  std::vector<PivotProfile> profiles(pivots.pool_count());
  for (const Vertex target : pivots.targets())
    profiles[pivots.pool_number(target)].add(pivots.from_pivot(target));
  return profiles;
}

/// One for each of the pivots' sources.
HUNCH_LAZY Buffer<SourceRange> source_ranges(const SearchGraph& graph, const Pivots& pivots,
                                             double lightest, bool has_zeros, Rounds& rounds) {
  // By hops, the walks of up to this many steps bound how many vertices are that near.
  constexpr std::size_t steps = 3;
  const Team& team = team_of(rounds);
  std::array<Buffer<double>, steps> walks;
  for (std::size_t step = 0; step < steps && !graph.weighted; ++step) {
    walks[step] = zeroed<double>(graph.vertex_count());
    if (step > 0) multiply(graph.out, false, walks[step - 1].data(), walks[step].data(), team);
    team.for_each(graph.vertex_count(),
                  [&](Vertex at) { walks[step][at] += total_weight(graph.out, false, at); });
    rounds.count(step > 0 ? graph.out.arc_count() : 0);
  }
  const std::vector<PivotProfile> profiles = profiles_of(pivots);
  const bool symmetric = pivots.is_symmetric();
  // The sums over the targets round too, even of whole distances.
  const double slack = graph.rounding() * (1 + (0x1p-50 * (graph.vertex_count() + 8.0)));
  Buffer<SourceRange> ranges(pivots.sources().size());
  team.for_ranges(ranges.size(), 4096, [&](std::size_t first, std::size_t last, std::size_t) {
    // Sources in a row often have the same pool, depth and least distance.
    std::array<double, 3> known{-1, 0, 0};
    double known_inverses = 0;
    for (std::size_t at = first; at < last; ++at) {
      const Vertex source = pivots.sources()[at];
      const PivotProfile& profile = profiles[pivots.pool_number(source)];
      const double to = pivots.to_pivot(source);
      const double depth = pivots.from_pivot(source);
      const double pairs = profile.count() - (depth < infinity ? 1 : 0);
      double least = graph.weighted ? infinity : steps + 1;
      for (EdgeIndex arc = graph.out.offset(source);
           graph.weighted && arc < graph.out.offset(source + 1); ++arc)
        least = std::min(least, graph.out.weight(arc));
      Interval distances{pairs * least, ((profile.count() * to) + profile.sum()) * slack};
      least = std::max(least, lightest);
      const std::array<double, 3> key{static_cast<double>(pivots.pool_number(source)), depth,
                                      least};
      if (std::exchange(known, key) != key)
        known_inverses = profile.most_inverses(depth, least, symmetric, 4 * (slack - 1) * to);
      double inverses = known_inverses;
      for (std::size_t step = 0; step < steps && !graph.weighted; ++step) {
        const double within = std::min(pairs, walks[step][source]);
        distances.lower -= within;
        inverses += within / static_cast<double>((step + 1) * (step + 2));
      }
      distances.lower = std::max(
          {distances.lower / slack, (profile.sum() / slack) - (profile.count() * depth * slack),
           symmetric ? (profile.count() * to / slack) - (profile.sum() * slack) : 0});
      // The mean of the inverses is at least the inverse of the mean.
      ranges[at] = {
          pairs,
          {distances, {has_zeros ? 0 : pairs * pairs / distances.upper, inverses * slack}},
          graph.weighted ? -std::log(least) : std::log(walks.back()[source])};
    }
  });
  return ranges;
}

}  // namespace hunch::detail
