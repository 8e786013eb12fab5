// Estimates the sums of distances, and of their inverses, from sources drawn with replacement. A
// source is likelier the wider its range is, so a rare far vertex does not widen the interval. The
// draws so far give a guess for every source, and only the guesses' errors are left to chance.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "hunch/core/hash.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/engine/sampling/linear_fit.hpp"
#include "hunch/kernels/pathlength/source_ranges.hpp"
#include "hunch/kernels/pathlength/source_sums.hpp"

namespace hunch::detail {

class SourceSample {
 public:
  static constexpr std::size_t landmark_count = 8;
  using Landmarks = std::array<float, landmark_count>;

  /// `landmarks` is empty, or has each source's distances to a few vertices, in any unit.
  HUNCH_LAZY SourceSample(const Pivots& pivots, Buffer<SourceRange> ranges,
                          Buffer<Landmarks> landmarks, Rounds& rounds)
      : pivots_(pivots),
        ranges_(std::move(ranges)),
        landmarks_(std::move(landmarks)),
        team_(team_of(rounds)),
        random_(rounds.seed()),
        log_odds_(std::log(4 / (1 - plan_of(rounds).confidence))),
        tickets_(ranges_.size() + 1) {
    for (const SourceRange& range : ranges_) {
      pairs_ += range.pairs;
      for (std::size_t kind = 0; kind < 2; ++kind) {
        sure_[kind].lower += range.sums[kind].lower;
        sure_[kind].upper += range.sums[kind].upper;
      }
    }
    // Whole tickets make the chances exact. A source of the mean width has this many.
    constexpr double usual = 1024;
    const auto count = static_cast<double>(ranges_.size());
    tickets_[0] = 0;
    for (std::size_t at = 0; at < ranges_.size(); ++at) {
      double share = 0.5;
      for (std::size_t kind = 0; kind < 2; ++kind) {
        const double all = width(sure_[kind]);
        if (all > 0) share = std::max(share, count * width(ranges_[at].sums[kind]) / all);
      }
      tickets_[at + 1] = tickets_[at] + static_cast<std::uint64_t>(usual * share);
    }
  }

  double pairs() const { return pairs_; }
  std::size_t size() const { return seen_.size(); }

  /// A place among the pivots' sources.
  std::size_t draw() {
    const std::uint64_t ticket = random_.below(tickets_[ranges_.size()]);
    return static_cast<std::size_t>(std::ranges::upper_bound(tickets_, ticket) - tickets_.begin() -
                                    1);
  }
  /// One over its chance.
  double odds(std::size_t source) const {
    return static_cast<double>(tickets_[ranges_.size()]) /
           static_cast<double>(tickets_[source + 1] - tickets_[source]);
  }

  /// Takes the draws in their order. The interval is tightest at a relative error of `aim`.
  HUNCH_LAZY void add(std::size_t source, const PairSums& found, double aim) {
    const Seen seen{source, {found.distances, found.inverses}};
    for (std::size_t kind = 0; kind < 2; ++kind) {
      if (size() >= first_fit) means_[kind].add(miss(kind, seen));
      // Both are fitted as a mean distance, the second as the harmonic one.
      const double mean = seen.sums[kind] / ranges_[source].pairs;
      if (mean > 0) fits_[kind].add(features(source), kind == 0 ? mean : 1 / mean);
    }
    seen_.push_back(seen);
    if (size() < next_fit_) return;
    next_fit_ *= 4;
    for (std::size_t kind = 0; kind < 2; ++kind) refit(kind, aim);
  }

  /// Of the sum of the distances, or for kind 1 of their inverses.
  Interval interval(std::size_t kind) const {
    const Interval drawn = means_[kind].interval(log_odds_);
    return {std::max(drawn.lower, sure_[kind].lower), std::min(drawn.upper, sure_[kind].upper)};
  }
  /// With the last guesses, on all the draws.
  HUNCH_LAZY double estimate(std::size_t kind) const {
    double missed = 0;
    for (const Seen& seen : seen_) missed += miss(kind, seen);
    return means_[kind].centre() + (missed / static_cast<double>(size()));
  }

  /// The draws before this many only teach the first guesses.
  static constexpr std::size_t first_fit = 48;

 private:
  using Fit = LinearFit<3 + landmark_count>;

  struct Seen {
    std::size_t source;
    std::array<double, 2> sums;
  };

  static double width(const Interval& range) { return range.upper - range.lower; }

  Fit::Row features(std::size_t source) const {
    Fit::Row row{1, pivots_.to_pivot(pivots_.sources()[source]), ranges_[source].crowding};
    if (!landmarks_.empty()) std::ranges::copy(landmarks_[source], row.begin() + 3);
    return row;
  }

  double guess(std::size_t kind, std::size_t source) const {
    const SourceRange& range = ranges_[source];
    const double mean = Fit::dot(coefficients_[kind], features(source));
    const double sum = kind == 0 ? range.pairs * mean : range.pairs / mean;
    // Written so that a sum that is not a number becomes the lower end.
    return sum > range.sums[kind].lower ? std::min(sum, range.sums[kind].upper)
                                        : range.sums[kind].lower;
  }
  double miss(std::size_t kind, const Seen& seen) const {
    return (seen.sums[kind] - guess(kind, seen.source)) * odds(seen.source);
  }

  struct Guessed {
    double total = 0;
    Largest below{};
    Largest above{};

    Guessed& operator+=(const Guessed& other) {
      return *this = {total + other.total, below += other.below, above += other.above};
    }
  };

  HUNCH_LAZY void refit(std::size_t kind, double aim) {
    coefficients_[kind] = fits_[kind].coefficients();
    const Guessed guessed = team_.sum(ranges_.size(), [&](std::size_t source) {
      const double sum = guess(kind, source);
      const Interval& range = ranges_[source].sums[kind];
      return Guessed{
          sum, {(sum - range.lower) * odds(source)}, {(range.upper - sum) * odds(source)}};
    });
    // In the unit of the total, as squares of sums could overflow.
    const double unit = std::max(guessed.total, sure_[kind].upper * 0x1p-50);
    double squares = 0;
    for (const Seen& seen : seen_) squares += std::pow(miss(kind, seen) / unit, 2);
    const auto count = static_cast<double>(size());
    const double spread = std::sqrt(squares / (count - std::tuple_size_v<Fit::Row>));
    // With no error to aim at, it aims at what the draws up to the next fit can show.
    const double soon = spread * std::sqrt(log_odds_ / count / 2);
    means_[kind].expect(guessed.total, {guessed.below.value, guessed.above.value}, unit * spread,
                        unit * (aim > 0 ? aim : soon));
  }

  const Pivots& pivots_;
  Buffer<SourceRange> ranges_;
  Buffer<Landmarks> landmarks_;
  const Team& team_;
  Random random_;
  double log_odds_;
  /// Those of the sources before each.
  Buffer<std::uint64_t> tickets_;
  double pairs_ = 0;
  std::array<Interval, 2> sure_{{{0, 0}, {0, 0}}};
  std::vector<Seen> seen_;
  std::size_t next_fit_ = first_fit;
  std::array<Fit, 2> fits_{};
  std::array<Fit::Row, 2> coefficients_{};
  std::array<RunningMean, 2> means_{};
};

}  // namespace hunch::detail
