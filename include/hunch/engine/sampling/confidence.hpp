// How far the truth may be from what a random sample shows. docs/guarantees.md has the proofs.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "hunch/core/lazy.hpp"
#include "hunch/core/types.hpp"

namespace hunch::detail {

/// The error over the truth; 1 for any error where that is 0.
inline double relative_gap(double found, double truth) {
  return found == truth ? 0 : std::abs(found - truth) / (truth > 0 ? truth : found);
}

/// Holds a true value, which is 0 or more.
struct Interval {
  double lower = 0;
  double upper = infinity;

  /// The least E for which `estimate` is within a factor 1 ± E of whatever it holds.
  double relative_error(double estimate) const {
    if (lower == upper && estimate == lower) return 0;
    return lower > 0 ? std::max((estimate / lower) - 1, 1 - (estimate / upper)) : infinity;
  }
};

/// How far the true mean of values in [0, 1] may be from their `mean` in `samples` draws, with or
/// without replacement, but for a chance of 2 * exp(-log_odds).
inline double mean_radius(double mean, double samples, double log_odds) {
  const double unit = log_odds / samples;
  const double widest = std::sqrt(unit / 2);
  if (mean + widest >= 0.5) return widest;
  // The divergence of `mean` from a larger p is at least (p - mean)^2 / (2 p (1 - p)) up to p =
  // 1/2.
  return ((unit * (1 - (2 * mean))) + std::sqrt(unit * (unit + (2 * mean * (1 - mean))))) /
         (1 + (2 * unit));
}

/// The same from the variance of the draws, which is far tighter where they lie close together.
class VarianceRadius {
 public:
  /// It fails with a chance of `failure` at most, for a number of draws that is fixed beforehand.
  explicit VarianceRadius(double failure) : log_odds_(std::log(2 * rates.size() / failure)) {
    for (std::size_t at = 0; at < rates.size(); ++at)
      penalties_[at] = -std::log1p(-rates[at]) - rates[at];
  }

  /// For each rate, the error t has rate * t - penalty * (variance + t^2) < log_odds / samples.
  double operator()(double variance, double samples) const {
    double radius = 1;
    for (std::size_t at = 0; at < rates.size(); ++at) {
      const double rate = rates[at];
      const double room = (log_odds_ / samples) + (penalties_[at] * variance);
      // Unless t = 1 is ruled out, t may lie beyond the larger root.
      if (room >= rate - penalties_[at] || room >= radius * rate) continue;
      radius = std::min(radius,
                        2 * room / (rate + std::sqrt((rate * rate) - (4 * penalties_[at] * room))));
    }
    return radius;
  }

 private:
  static constexpr std::array<double, 8> rates{0.75, 0.55, 0.33, 0.17, 0.08, 0.035, 0.014, 0.005};
  double log_odds_;
  std::array<double, rates.size()> penalties_{};
};

/// The mean of independent draws, from an empirical Bernstein martingale (Howard and others, 2021).
/// It holds after every draw at once, so that sampling may stop by any rule.
class RunningMean {
 public:
  /// The next draws lie within `reach` below and above `centre`. The rest only tunes the interval:
  /// it is tightest at a radius of `aim` if they stray by about `spread`.
  void expect(double centre, std::array<double, 2> reach, double spread, double aim) {
    constexpr double boldest = 0.9;  // nearer to 1, one draw at the end of the range costs much
    centre_ = centre;
    for (std::size_t side = 0; side < 2; ++side) {
      Bet& bet = bets_[side];
      bet.reach = std::max({reach[side], centre * 1e-9, 1e-200});
      const double gain = aim / bet.reach;
      const double risk = std::pow(spread / bet.reach, 2);
      bet.rate = risk > 0 ? std::min(boldest, gain / (gain + risk)) : boldest;
    }
  }
  double centre() const { return centre_; }

  /// A draw, less the centre.
  void add(double miss) {
    for (Bet& bet : bets_) {
      bet.stakes += bet.rate / bet.reach;
      bet.sum += bet.rate / bet.reach * (centre_ + miss);
      bet.penalty += (-std::log1p(-bet.rate) - bet.rate) * std::pow(miss / bet.reach, 2);
    }
  }

  /// Each end fails with a chance of exp(-log_odds) at most.
  Interval interval(double log_odds) const {
    const auto& [low, high] = bets_;
    return {low.stakes > 0 ? (low.sum - low.penalty - log_odds) / low.stakes : 0,
            high.stakes > 0 ? (high.sum + high.penalty + log_odds) / high.stakes : infinity};
  }

 private:
  struct Bet {
    double reach = 1;
    double rate = 0;
    double stakes = 0;
    double sum = 0;
    double penalty = 0;
  };

  double centre_ = 0;
  std::array<Bet, 2> bets_{};
};

/// The chance of a hit in independent trials. It holds after every trial at once, but for a chance
/// of `failure`, so that sampling may stop by any rule. It is tightest at a relative error of
/// `aim`.
HUNCH_LAZY Interval chance_interval(double hits, double trials, double aim, double failure) {
  Interval chance{0, 1};
  const auto narrow = [&](double rate, double share) {
    const double log_odds = std::log(2 / (failure * share));
    chance.lower = std::max(chance.lower, ((rate * hits) - log_odds) / (trials * std::expm1(rate)));
    chance.upper =
        std::min(chance.upper, ((rate * hits) + log_odds) / (trials * -std::expm1(-rate)));
  };
  if (trials == 0) return chance;
  narrow(std::log1p(std::clamp(aim, 1e-9, 2.0)), 0.9);
  // These serve a sample that ends early.
  for (int halvings = 0; halvings < 10; ++halvings) narrow(std::ldexp(1.0, -halvings), 0.01);
  return chance;
}

}  // namespace hunch::detail
