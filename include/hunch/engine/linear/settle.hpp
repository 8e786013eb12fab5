// Sweeps a linear system until its L1 error is proved: in floats where they serve, else in doubles.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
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
  // The change is itself a sum, in floats at worst.
  constexpr double summing_slack = 1 + 1e-4;
  return ((summing_slack * change) + (sweep_roundoff<Real> * total)) / (1 - contraction);
}

/// Whether a bound, as a share of x's norm, is nearly all rounding: half the floor is the least.
template <std::floating_point Real>
bool is_at_floor(double bound, double contraction) {
  constexpr double near_least = 0.6;
  return bound < near_least * rounding_floor<Real>(contraction);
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

/// Within how many plain sweeps the bound is sure to fall.
inline std::size_t patience_for(std::optional<double> contraction) {
  constexpr double for_the_start = 20;  // the bound may rise while values spread
  constexpr double with_no_contraction = 200;
  constexpr double most = 1e6;
  // The error shrinks by e^2 in the second term's sweeps.
  return static_cast<std::size_t>(
      contraction ? std::min(for_the_start + (2 / (1 - *contraction)), most) : with_no_contraction);
}

inline bool is_precise(std::size_t certain, std::size_t listed, double precision) {
  return static_cast<double>(certain) >= (precision * static_cast<double>(listed)) - 1e-9;
}

struct LinearRequest {
  const Graph& graph;
  /// False for a graph without weights.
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
};

/// Whether `values`, with this L1 error, prove as much of the top as the plan asks.
HUNCH_LAZY HUNCH_APART bool proves_top(const std::vector<double>& values, double bound,
                                       const Rounds& rounds) {
  const Plan& plan = plan_of(rounds);
  const auto best_of = [&](const std::vector<double>& scores) {
    std::vector<double> best(std::min(2 * plan.top, scores.size()));
    std::partial_sort_copy(scores.begin(), scores.end(), best.begin(), best.end(), std::greater());
    return best;
  };
  std::vector<double> best = best_of(values);
  if (const Peers* const peers = state_of(rounds).peers) best = best_of(peers->joined(best));
  return is_precise(certain_by_l1(best, plan.top, bound), std::min(plan.top, best.size()),
                    plan.precision);
}

/// With a precision to reach and no error, any bound will do that proves the top.
inline double goal_of(const Rounds& rounds) {
  return rounds.error(plan_of(rounds).precision > 0 ? infinity : default_error);
}

/// Sweeps in one precision and on one kind of rows. `values` is empty or a start, and receives the
/// answer of any sweep. With `may_pack`, it ends as soon as it has packed the `rows`.
template <std::floating_point Real>
HUNCH_COLD LinearOutcome sweep_until_proved(const LinearRequest& request, LinearRows& rows,
                                            bool may_pack, std::vector<double>& values,
                                            Rounds& rounds) {
  using End = LinearOutcome::End;
  // A kernel may round its coefficients, even to floats; the bound then takes the true factor.
  constexpr double column_slack = 1e-6;
  // The first sweeps understate the rate, and packing on the way loses the mix's memory.
  const std::size_t trial_sweeps = values.empty() ? 12 : 4;
  constexpr double fewest_left_to_pack = 3 * fewest_to_repay;
  // The boundary may hold back this share of the goal, which costs a small part of a sweep. Far
  // from the goal, it may hold back that share of a bound that is still several sweeps away.
  constexpr double held_share = 1.0 / 6;
  constexpr double bound_ahead = 1.0 / 50;

  const LinearRows swept_rows = rows;
  const Coefficients<Real> coefficients(request.graph, swept_rows, Norm::l1, request.coefficients,
                                        rounds);
  const double column = coefficients.found.column.most;
  if (!coefficients.is_in_range()) return {End::unfit};
  if (request.contraction && column > (*request.contraction * (1 + column_slack)) + 1e-12)
    return {End::contradicted};
  LinearSweeps<Real> sweeps(coefficients, request.fixed, {values.empty() ? nullptr : values.data()},
                            rounds);
  const double exact_column = column * (1 - (32 * unit_roundoff<double>));
  const double contraction = request.contraction ? std::max(*request.contraction, exact_column) : 0;
  if (contraction >= 1 || (request.total && !sweeps.balances())) return {End::unfit};

  const double goal = goal_of(rounds) * (1 - request.reserve);
  Safeguard safeguard(patience_for(request.contraction));
  LinearOutcome outcome;
  Swept last;
  double bound = infinity;
  double scale = 1;
  std::size_t done = 0;
  while (outcome.end == End::short_of_it && rounds.next()) {
    if (done++ > 0) sweeps.mix(last, safeguard);
    const double aim = std::clamp(goal < infinity ? goal : 0, bound * bound_ahead, bound);
    last = sweeps.sweep(done > 1 ? held_share * aim * (1 - contraction) / scale : 0);
    const double total = last.total.value();
    const double base = sweeps.balances() ? last.balanced_base() : sweeps.base();
    scale = request.total ? *request.total / total : request.fixed.norm / base;
    // Terms of both signs may be far larger than their sum.
    const double size = scale * (sweeps.is_nonnegative() ? total : total + base);
    const double change = scale * (std::abs(base - sweeps.base()) + last.moved);
    const double before =
        std::exchange(bound, scale > 0 ? l1_bound<Real>(change, size, contraction) : infinity);
    outcome.bound = std::min(bound, request.ceiling);
    bool met = rounds.end(outcome.bound, goal);
    if (met && plan_of(rounds).precision > 0) {
      values.resize(rows.vertex_count());
      sweeps.write({values.data()}, scale);
      met = proves_top(values, outcome.bound / (1 - request.reserve), rounds);
    }
    const double sweeps_left = bound < before && goal < bound
                                   ? std::log(goal / bound) / std::log(bound / before)
                                   : infinity;
    if (met) {
      outcome.end = End::met;
    } else if (is_at_floor<Real>(bound / size, contraction)) {
      outcome.end = End::floor;
    } else if (may_pack && done >= trial_sweeps && sweeps_left >= fewest_left_to_pack) {
      may_pack = false;
      rows = rows_for(request.graph, true, request.weighted, sweeps_left, rounds);
      if (rows.is_packed()) outcome.end = End::unpacked;
    }
    safeguard.after(bound);
    if (safeguard.gives_up<Real>() || !is_finite(bound)) break;
  }
  if (done == 0) return outcome;
  sweeps.end();
  if (values.empty()) values = large_vector<double>(rows.vertex_count());
  sweeps.write({values.data()}, scale);
  return outcome;
}

/// From no start, on a real graph: a sweep gains about as much as five of the textbook's rounds.
HUNCH_COLD inline double expected_sweeps(const LinearRequest& request, const Rounds& rounds) {
  constexpr double rounds_in_sweep = 5;
  constexpr double usual_contraction = 0.85;
  constexpr double error_that_proves_top = 1e-4;
  const double factor = request.contraction.value_or(usual_contraction);
  const double size = request.fixed.norm / (1 - factor);
  const double goal = plan_of(rounds).precision > 0 ? error_that_proves_top : rounds.error() / size;
  return factor > 0 ? std::log(goal) / (rounds_in_sweep * std::log(factor)) : 1;
}

HUNCH_COLD inline void note_tied_top(Rounds& rounds) {
  rounds.note(
      "stopped at the rounding floor: the scores at the edge of the top are tied, or nearly");
}

/// `values` is empty or a start. It receives the answer, if the outcome has a finite bound. Among
/// several processes, each has its own vertices' values, and all reach the same outcome.
HUNCH_LAZY HUNCH_COLD LinearOutcome settle_linear(const LinearRequest& request,
                                                  std::vector<double>& values, Rounds& rounds) {
  using End = LinearOutcome::End;
  // Beyond this, the scale of x could leave the range of double.
  constexpr double largest_norm = 1e200;
  // From smaller fixed terms, scores may fade to what would be slow subnormals in floats.
  constexpr double least_float_term = 1e-6;
  const Plan& plan = plan_of(rounds);
  const FixedTerms& fixed = request.fixed;
  const bool alone = state_of(rounds).peers == nullptr;
  if (!fixed.extent.is_finite() || !(fixed.norm > 1 / largest_norm && fixed.norm < largest_norm))
    return {End::unfit};
  // Floats halve the memory traffic, and the bytes that are sent.
  bool floats =
      request.contraction && !request.weighted && plan.precision == 0 &&
      fixed.extent.least > least_float_term * fixed.extent.most &&
      floats_serve(*request.contraction, rounds.error() * (1 - *request.contraction) / fixed.norm);
  // How good a start is, only its first sweeps can tell. Processes do not wait for that, as one
  // that packed on the way would make them all begin again.
  const double sweeps = values.empty() || !alone ? expected_sweeps(request, rounds) : 0;
  LinearRows rows = rows_for(request.graph, true, request.weighted, sweeps, rounds);
  LinearOutcome outcome;
  for (;;) {
    const auto sweep = floats ? sweep_until_proved<float> : sweep_until_proved<double>;
    const std::size_t done = ledger_of(rounds).stats.rounds;
    const LinearOutcome next = sweep(request, rows, alone && !rows.is_packed(), values, rounds);
    // A limit may come before the next sweep, and then the values keep the bound that they had.
    if (next.end == End::short_of_it && ledger_of(rounds).stats.rounds == done) break;
    outcome = next;
    if (outcome.end == End::met || rounds.limited()) break;
    if (outcome.end != End::unpacked && !std::exchange(floats, false)) break;
  }
  if (outcome.end == End::floor && plan.precision > 0 && outcome.bound <= rounds.error(infinity))
    note_tied_top(rounds);
  return outcome;
}

}  // namespace hunch::detail
