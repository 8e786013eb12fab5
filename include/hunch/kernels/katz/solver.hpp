// Solves x = 1 + alpha A x by the engine's linear sweeps, and proves the error in a weighted norm.
// If v > 0 and s = v - alpha A v > 0, then alpha is below its limit, and an x whose residual is
// within c s is within c v of the truth. x itself serves as v, with s near 1.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/answers.hpp"
#include "hunch/engine/linear/settle.hpp"
#include "hunch/engine/sweeps/contraction.hpp"
#include "hunch/kernels/katz/limit.hpp"

namespace hunch::detail {

class KatzSolver {
 public:
  static constexpr const char* metric = "relative_l1";

  /// `graph` has weights only if they count, and one above 0.
  KatzSolver(const Graph& graph, std::optional<double> alpha, Rounds& rounds)
      : graph_(graph), given_(alpha), rounds_(rounds), image_(graph.vertex_count()) {}

  HUNCH_LAZY HUNCH_COLD Solution<KatzScores> run(std::vector<double> x) {
    // Only the first two digits of the radius count.
    constexpr double rough = 3e-3;
    alpha_ = given_ ? *given_ : safe_alpha(spectral_radius(graph_, rough, rounds_).value);
    // The proof's own sums round too.
    const auto bound_of = [](double error, double total) {
      return error < total ? error * (1 + 1e-6) / (total - (error * (1 + 1e-6))) : infinity;
    };
    const bool symmetric = is_symmetric(graph_, true, team_of(rounds_));
    Proof proof;
    const auto prove = [&](std::span<const double> values) {
      proof = examine(values, {});
      return bound_of(proof.error(symmetric), proof.total);
    };
    while (!settle({}, x, rounds_.error(), prove)) x.clear();
    if (x.empty()) x.assign(graph_.vertex_count(), 1);
    if (!is_examined_) prove(x);
    double error = proof.error(symmetric);
    if (bound_of(error, proof.total) > rounds_.error() && !rounds_.limited())
      error = std::min(error, error_by_second_vector(x, proof));
    const double bound = bound_of(error, proof.total);
    if (error == infinity && !rounds_.limited() && !check_limit(true)) return run({});
    if (bound > rounds_.error() && !rounds_.limited()) note_floor(rounds_);
    KatzScores scores{{std::move(x)}, alpha_, error * (1 + 1e-6)};
    if (bound == infinity) return {std::move(scores), {}, false};
    return {std::move(scores), Guarantee::certified(metric, bound), bound <= rounds_.error()};
  }

 private:
  /// The share of a vertex's terms by which rounding can hide its residual.
  static constexpr double roundoff = sum_roundoff<double> + (8 * unit_roundoff<double>);
  /// Beyond this, the sweeps' own numbers could overflow.
  static constexpr double largest_total = 1e140;

  /// What one product shows of a vector, and of its residual r, with the rounding counted.
  struct Proof {
    double total = 0;
    /// The sum of |r| times the vector.
    double weighed = 0;
    /// The largest |r| over the fixed term, and over the vector.
    Largest over_fixed{};
    Largest over_own{};

    Proof& operator+=(const Proof& other) {
      total += other.total;
      weighed += other.weighed;
      over_fixed += other.over_fixed;
      over_own += other.over_own;
      return *this;
    }
    /// In L1. In a symmetric system, a residual adds its own vertex's true score times itself.
    double error(bool symmetric) const {
      if (over_fixed.value >= 1 || total == 0) return infinity;
      return (symmetric ? weighed : over_fixed.value * total) / (1 - over_fixed.value);
    }
  };

  double safe_alpha(double radius) const {
    return default_alpha(radius, survey_of(graph_).max_weight);
  }

  /// No `fixed` terms stand for ones.
  HUNCH_LAZY Proof examine(std::span<const double> values, std::span<const double> fixed) {
    const Team& team = team_of(rounds_);
    multiply(in_edges(rounds_, graph_), graph_.weighted(), values.data(), image_.data(), team);
    rounds_.count(graph_.out().arc_count());
    is_examined_ = true;
    const Proof proof = team.sum(values.size(), [&](std::size_t at) {
      const double term = fixed.empty() ? 1 : fixed[at];
      const double next = term + (alpha_ * image_[at]);
      const double gap = std::abs(next - values[at]) + (roundoff * (next + values[at]));
      // The test also catches a value that is not a number.
      const bool is_positive = values[at] > 0 && gap < infinity;
      return Proof{values[at],
                   gap * values[at],
                   {is_positive ? gap / term : infinity},
                   {is_positive ? gap / values[at] : infinity}};
    });
    is_safe_ = is_safe_ || proof.over_fixed.value < 1;
    is_at_floor_ = proof.over_own.value < 3 * roundoff;
    return proof;
  }

  // Where scores are huge, their rounding alone is more than s = 1 allows. Then v solves the same
  // system with x in place of the ones, so that s is near x.
  HUNCH_LAZY HUNCH_COLD double error_by_second_vector(const std::vector<double>& x,
                                                      const Proof& first) {
    constexpr double enough = 0.05;
    if (first.over_own.value == infinity) return infinity;
    Proof second;
    std::vector<double> v;
    const auto prove = [&](std::span<const double> values) {
      return (second = examine(values, x)).over_fixed.value;
    };
    if (!settle(x, v, enough, prove) || v.empty() || second.over_fixed.value >= 1) return infinity;
    return first.over_own.value * second.total / (1 - second.over_fixed.value);
  }

  /// Throws if alpha is too large, or else returns whether it stays. After the sweeps
  /// `have_failed`, an estimate of the radius is evidence enough.
  HUNCH_LAZY HUNCH_COLD bool check_limit(bool have_failed) {
    constexpr double fine = 1e-11;
    if (!radius_) radius_ = spectral_radius(graph_, fine, rounds_);
    const double least = (1 - (have_failed ? 1e-6 : 1e-10)) / alpha_;
    if (rounds_.interrupted()) return true;
    if (have_failed ? radius_->value < least : !surely_reaches(graph_, *radius_, least, rounds_))
      return true;
    if (given_) fail_alpha(alpha_, radius_->value);
    // The rough estimate had missed a small part of the graph.
    given_ = alpha_ = safe_alpha(radius_->value);
    return false;
  }

  /// Sweeps until prove(values) is within `goal`, or cannot get there, and leaves the values
  /// proved. False if alpha has changed.
  HUNCH_LAZY HUNCH_COLD bool settle(std::span<const double> fixed, std::vector<double>& values,
                                    double goal, Callback<double, std::span<const double>> prove) {
    // Most runs are done in fewer sweeps, and need not know the radius.
    constexpr std::size_t sweeps_on_trust = 64;
    // An estimate that alpha is too large is believed after this many, even with no proof.
    constexpr std::size_t sweeps_in_doubt = 5000;
    constexpr double growth_on_trust = 1e9;
    constexpr double sweeps_for_a_digit = 2;
    const Vertex count = graph_.vertex_count();
    const FixedTerms terms = fixed_terms(fixed);
    const LinearRows rows =
        rows_for(graph_, true, graph_.weighted(), -sweeps_for_a_digit * std::log10(goal), rounds_);
    const Coefficients<double> coefficients(graph_, rows, Norm::l1, Gains{alpha_}, rounds_);
    LinearSweeps<double> sweeps(coefficients, terms, {values.empty() ? nullptr : values.data()},
                                rounds_);
    std::size_t patience = patience_for({});
    Safeguard safeguard(patience);
    Swept last;
    // A sweep's change foretells the bound, by a factor that each proof corrects.
    double factor = 2;
    double scale = 1;
    const auto write_and_prove = [&] {
      if (values.empty()) values = large_vector<double>(count);
      sweeps.write({values.data()}, scale);
      return prove(values);
    };
    is_examined_ = false;
    std::size_t done = 0;
    Stall stall;
    for (std::size_t due = sweeps_on_trust; rounds_.next();) {
      if (done++ > 0) sweeps.mix(last, safeguard);
      last = sweeps.sweep();
      is_examined_ = false;
      const double base = sweeps.balances() ? last.balanced_base() : sweeps.base();
      scale = terms.norm / base;
      const double total = scale * last.total.value();
      const double change = (std::abs(base - sweeps.base()) + last.moved) / last.total.value();
      safeguard.after(change);
      if (!(total < largest_total)) {
        if (!check_limit(true)) return false;
        throw InputError("the scores pass " + number_text(largest_total) + " at an alpha of " +
                         number_text(alpha_) + "; give a smaller one");
      }
      const bool grows = !is_safe_ && !radius_ && total > growth_on_trust * terms.norm;
      // The largest scores may have settled while others have not, which only a proof can tell.
      const bool is_still = change < 1e-15 && done % 8 == 0;
      const bool proves = factor * change <= goal || is_still || done >= due || grows;
      const double bound = proves ? write_and_prove() : infinity;
      rounds_.end(proves && bound < infinity ? bound : factor * change);
      if (proves && (bound <= goal || is_at_floor_)) break;
      if (proves && !is_safe_ && !radius_ && (grows || done >= sweeps_on_trust)) {
        if (!check_limit(false)) return false;
        safeguard = Safeguard(patience = patience_for(std::min(alpha_ * radius_->value, 1 - 1e-9)));
      }
      if (proves) factor = bound < infinity && change > 0 ? 1.5 * bound / change : 100 * factor;
      if (proves) due = std::max(sweeps_on_trust, done + (done / 4));
      if (!is_safe_ && done == sweeps_in_doubt && !check_limit(true)) return false;
      // On a long path, the change does not fall until the scores have come to its end. One as
      // small as rounding gets less time, as it may be just that.
      const std::size_t travel =
          std::min<std::size_t>(count, change > 1e-12 ? count : sweeps_in_doubt);
      if (stall.after(change) > (2 * patience) + travel) break;
    }
    if (done > 0 && !is_examined_) write_and_prove();
    return true;
  }

  struct Gains {
    double alpha;

    void operator()(Vertex /*first*/, Vertex /*size*/, Tile<double>& gains,
                    Tile<double>& spreads) const {
      gains.fill(alpha);
      spreads.fill(1);
    }
  };

  HUNCH_LAZY FixedTerms fixed_terms(std::span<const double> fixed) const {
    const auto fill = [&](Vertex first, Vertex size, Tile<double>& tile) {
      tile.fill(fixed.empty() ? 1 : fixed[first]);
      if (!fixed.empty()) std::copy_n(&fixed[first], size, tile.begin());
    };
    return {graph_.vertex_count(), fill, team_of(rounds_)};
  }

  const Graph& graph_;
  std::optional<double> given_;
  Rounds& rounds_;
  Buffer<double> image_;
  double alpha_ = 0;
  std::optional<SpectralRadius> radius_;
  /// A proof has shown that alpha is below its limit.
  bool is_safe_ = false;
  /// The last proof is of the latest values.
  bool is_examined_ = false;
  /// In that proof, each residual was mostly rounding.
  bool is_at_floor_ = false;
};

}  // namespace hunch::detail
