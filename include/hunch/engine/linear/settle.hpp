// Sweeps a linear system until its L1 error is proved: in floats where they serve, else in doubles.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/core/ranking.hpp"
#include "hunch/engine/linear/sweeps.hpp"

namespace hunch::detail {

/// The share of x's norm by which rounding can hide a round's change: the sums over neighbours and
/// vertices, the coefficients' own rounding, and a few operations for each vertex, with room to
/// spare.
template <std::floating_point Real>
inline constexpr double sweep_roundoff = (40 * unit_roundoff<Real>)+(1024 * unit_roundoff<double>);

/// No bound below this share of x's norm can be proved in `Real`.
template <std::floating_point Real>
double rounding_floor(double contraction) {
  return 2 * sweep_roundoff<Real> / (1 - contraction);
}

/// The L1 error of an x of norm `total` that one round would change by at most `change`.
template <std::floating_point Real>
double l1_bound(double change, double total, double contraction) {
  constexpr double summing_slack = 1 + 1e-4;
  return ((summing_slack * change) + (sweep_roundoff<Real> * total)) / (1 - contraction);
}

/// Whether floats can prove `error` for an x of norm 1. The nearer the contraction is to 1, the
/// more a self-loop's closed form and the acceleration amplify their rounding, until they stall.
inline bool floats_serve(double contraction, double error) {
  constexpr double most_contraction = 0.95;
  // The rounding term then takes under a quarter of the error.
  constexpr double least_floors = 2.25;
  return contraction <= most_contraction &&
         error >= least_floors * rounding_floor<float>(contraction);
}

/// Plain sweeps shrink the error by e^2 in this many, and a few more let a start's noise pass.
inline std::size_t patience_for(std::optional<double> contraction) {
  return static_cast<std::size_t>(contraction ? std::min(20 + (2 / (1 - *contraction)), 1e6) : 200);
}

inline bool is_precise(std::size_t certain, std::size_t listed, double precision) {
  return static_cast<double>(certain) >= (precision * static_cast<double>(listed)) - 1e-9;
}

struct LinearRequest {
  const Graph& graph;
  bool weighted;
  const FixedTerms& fixed;
  FillCoefficients coefficients;
  /// With none, the bound is on the change of one more round, and not on the error.
  std::optional<double> contraction{};
  /// What the edges lose comes back in proportion to the fixed terms, so that x sums to this.
  std::optional<double> total{};
  /// A bound that holds for any x.
  double ceiling = infinity;
  /// The share of the goal that the caller needs for terms of its own.
  double reserve = 0;
};

struct LinearOutcome {
  enum class End : std::uint8_t {
    met,
    /// No smaller bound can be proved in this precision.
    floor,
    /// At a limit, or no longer settling.
    short_of_it,
    /// So many sweeps remain that the rows should be packed first.
    unpacked,
    /// The coefficients are out of range, and nothing was done.
    unfit,
    /// A column is above the contraction, and nothing was done.
    contradicted,
  };

  End end = End::short_of_it;
  /// Infinite if no sweep was made.
  double bound = infinity;
  /// The values solve the system whose fixed terms are multiplied by this.
  double fixed_factor = 1;
  double largest_column = 0;
};

template <std::floating_point Real>
class LinearRun {
 public:
  using End = LinearOutcome::End;

  /// `values` is empty or a start, and receives the answer.
  static LinearOutcome settle(const LinearRequest& request, LinearRows& rows, bool may_pack,
                              std::vector<double>& values, Rounds& rounds) {
    const Coefficients<Real> coefficients(request.graph, rows, Norm::l1, request.coefficients,
                                          rounds);
    const double column = coefficients.found.column.most;
    if (!coefficients.is_in_range()) return {End::unfit};
    // A kernel may round its coefficients, even to floats; the bound then takes the true factor.
    if (request.contraction && column > *request.contraction * (1 + 1e-6) + 1e-12)
      return {.end = End::contradicted, .largest_column = column};
    const auto copy = [&](Vertex first, Vertex size, Tile<double>& x) {
      std::copy_n(&values[first], size, x.data());
    };
    LinearSweeps<Real> sweeps(coefficients, request.fixed,
                              values.empty() ? std::nullopt : std::optional<FillFixed>(copy),
                              rounds);
    const double exact_column = column * (1 - (32 * unit_roundoff<double>));
    const double factor = request.contraction ? std::max(*request.contraction, exact_column) : 0;
    if (factor >= 1 || (request.total && !sweeps.balances())) return {End::unfit};
    return LinearRun(request, sweeps, factor, rounds).run(rows, may_pack, values);
  }

 private:
  LinearRun(const LinearRequest& request, LinearSweeps<Real>& sweeps, double contraction,
            Rounds& rounds)
      : request_(request),
        sweeps_(sweeps),
        contraction_(contraction),
        rounds_(rounds),
        plan_(plan_of(rounds)),
        goal_(rounds.error(plan_.precision > 0 ? infinity : default_error) * (1 - request.reserve)),
        scale_(request.fixed.norm / sweeps.base()) {}

  LinearOutcome run(LinearRows& rows, bool may_pack, std::vector<double>& values) {
    Safeguard safeguard(patience_for(request_.contraction));
    std::optional<Swept> last;
    End end = End::short_of_it;
    // The first sweeps understate the rate, and packing on the way loses the mix's memory.
    const std::size_t trial = values.empty() ? 12 : 4;
    std::size_t measured = 0;
    while (end == End::short_of_it && rounds_.next()) {
      if (last) sweeps_.mix(*last, safeguard);
      const double before = bound_;
      last = sweeps_.sweep();
      const double floor = measure(*last);
      const double rate = bound_ / before;
      if (rounds_.end(std::min(bound_, request_.ceiling), goal_) && is_precise_enough()) {
        end = End::met;
      } else if (bound_ < 0.6 * floor) {
        end = End::floor;
      } else if (may_pack && ++measured >= trial && sweeps_left(rate) >= 3 * fewest_to_repay) {
        may_pack = false;
        rows = rows_for(request_.graph, true, request_.weighted, sweeps_left(rate), rounds_);
        if (rows.is_packed()) end = End::unpacked;
      }
      safeguard.after(bound_);
      if (safeguard.gives_up<Real>() || !is_finite(bound_)) break;
    }
    sweeps_.end();
    if (values.empty()) values = large_vector<double>(request_.graph.vertex_count());
    team_of(rounds_).for_each(request_.graph.vertex_count(), [&](Vertex vertex) {
      values[vertex] = sweeps_.value(vertex) * scale_;
    });
    return {end, last ? std::min(bound_, request_.ceiling) : infinity,
            scale_ * base_ / request_.fixed.norm};
  }

  double sweeps_left(double rate) const {
    return rate < 1 && goal_ < bound_ ? std::log(goal_ / bound_) / std::log(rate) : infinity;
  }

  /// Sets the scale and the bound, and returns the rounding floor.
  double measure(const Swept& swept) {
    const double total = swept.total.value();
    base_ = sweeps_.balances() ? swept.balanced_base() : sweeps_.base();
    scale_ = request_.total ? *request_.total / total : request_.fixed.norm / base_;
    // Terms of both signs may be far larger than their sum.
    const double size = scale_ * (sweeps_.is_nonnegative() ? total : total + base_);
    const double change = scale_ * (std::abs(base_ - sweeps_.base()) + swept.moved);
    bound_ = scale_ > 0 ? l1_bound<Real>(change, size, contraction_) : infinity;
    return size * rounding_floor<Real>(contraction_);
  }

  bool is_precise_enough() const {
    if (plan_.precision == 0) return true;
    const auto score = [&](Vertex vertex) { return sweeps_.value(vertex) * scale_; };
    std::vector<double> best;
    for (const Vertex vertex :
         best_vertices(request_.graph.vertex_count(), 2 * plan_.top, team_of(rounds_), score))
      best.push_back(score(vertex));
    const double bound = std::min(bound_, request_.ceiling) / (1 - request_.reserve);
    return is_precise(certain_by_l1(best, plan_.top, bound), std::min(plan_.top, best.size()),
                      plan_.precision);
  }

  const LinearRequest& request_;
  LinearSweeps<Real>& sweeps_;
  double contraction_;
  Rounds& rounds_;
  const Plan& plan_;
  double goal_;
  double scale_;
  double base_ = sweeps_.base();
  double bound_ = infinity;
};

/// From no start, on a real graph: a sweep gains about as much as five of the textbook's rounds.
inline double expected_sweeps(const LinearRequest& request, const Rounds& rounds) {
  const double factor = request.contraction.value_or(0.85);
  const double size = request.fixed.norm / (1 - factor);
  const double goal = plan_of(rounds).precision > 0 ? 1e-4 * size : rounds.error();
  return factor > 0 ? std::log(goal / size) / (5 * std::log(factor)) : 1;
}

/// Floats halve the memory traffic, and serve while their rounding is a small part of the error.
HUNCH_LAZY LinearOutcome settle_linear(const LinearRequest& request, std::vector<double>& values,
                                       Rounds& rounds) {
  using End = LinearOutcome::End;
  const Plan& plan = plan_of(rounds);
  const FixedTerms& fixed = request.fixed;
  if (!fixed.extent.is_finite() || !(fixed.norm > 1e-200 && fixed.norm < 1e200))
    return {End::unfit};
  // Scores that fade to nothing would be slow subnormals in floats.
  const bool floats =
      request.contraction && !(request.weighted && request.graph.weighted()) &&
      fixed.extent.least > 1e-6 * fixed.extent.most && plan.precision == 0 &&
      floats_serve(*request.contraction, rounds.error() * (1 - *request.contraction) / fixed.norm);
  // How good a start is, only its first sweeps can tell.
  const double sweeps = values.empty() ? expected_sweeps(request, rounds) : 0;
  LinearRows rows = rows_for(request.graph, true, request.weighted, sweeps, rounds);
  const auto settle = [&]<std::floating_point Real>() {
    const LinearOutcome first =
        LinearRun<Real>::settle(request, rows, !rows.is_packed(), values, rounds);
    if (first.end != End::unpacked) return first;
    const std::size_t done = ledger_of(rounds).stats.rounds;
    // A limit may come before the next sweep, and then the values must be the ones with a bound.
    std::vector<double> resumed = large_copy(values);
    const LinearOutcome rest = LinearRun<Real>::settle(request, rows, false, resumed, rounds);
    if (ledger_of(rounds).stats.rounds == done) return first;
    values = std::move(resumed);
    return rest;
  };
  LinearOutcome outcome;
  if (floats) {
    outcome = settle.template operator()<float>();
    if (outcome.end == End::met || (outcome.bound < infinity && rounds.limited())) return outcome;
  }
  outcome = settle.template operator()<double>();
  if (outcome.end == End::floor && plan.precision > 0 && outcome.bound <= rounds.error(infinity)) {
    rounds.note(
        "stopped at the rounding floor: the scores at the edge of the top are tied, or nearly");
  }
  return outcome;
}

}  // namespace hunch::detail
