// The one loop of the linear kernels: in-place sweeps with Anderson acceleration, each of which
// measures what a certificate needs.
//
// It solves for x times a scale, in which the fixed terms sum to `base`. A sweep reads each
// neighbour as it was before or after its own update. So a synchronous round at the same base would
// change the new x by at most `moved`: each vertex's change, times its column. That holds in any
// order, on any threads and whatever x the sweep began with, so the acceleration can cost time but
// never truth.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "hunch/engine/linear/anderson.hpp"
#include "hunch/engine/linear/safeguard.hpp"
#include "hunch/engine/linear/system.hpp"

namespace hunch::detail {

/// What a sweep found.
struct Swept {
  /// The L1 norm of x, and how much of it the edges do not pass on.
  KeptSum total{};
  KeptSum kept{};
  double moved = 0;
  /// Under Norm::max: the largest change of a vertex that passes anything on.
  double largest = 0;

  /// The base at which the errors of x cancel in sum, if nothing is negative.
  double balanced_base() const { return kept.value(); }
  Swept& operator+=(const Swept& other) {
    total += other.total;
    kept += other.kept;
    moved += other.moved;
    largest = std::max(largest, other.largest);
    return *this;
  }
};

template <std::floating_point Real>
class LinearSweeps {
 public:
  /// `start(first, size, x)` gives a tile of the first x, in the kernel's own scale.
  LinearSweeps(const Coefficients<Real>& coefficients, const FixedTerms& fixed,
               std::optional<FillFixed> start, Rounds& rounds)
      : coefficients_(coefficients),
        rows_(coefficients.rows),
        rounds_(rounds),
        team_(team_of(rounds)),
        fixed_(fixed.terms.placed<Real>(rows_, fixed.extent, 1 / fixed.norm, team_)),
        nonnegative_(coefficients.is_nonnegative() && fixed.extent.least >= 0),
        balances_(nonnegative_ && coefficients.norm == Norm::l1 &&
                  coefficients.found.column.most < 1),
        shares_(rows_.blank<Real>(0, team_)),
        anderson_(std::in_place, shares_.size(), nonnegative_),
        base_(rows_.edges().vertex_count()) {
    begin(fixed, start);
    if (rounds.deterministic()) pending_ = zeroed<Real>(shares_.size());
  }

  bool is_nonnegative() const { return nonnegative_; }
  /// Whether the base follows x. That removes the slowest error, which is one of scale.
  bool balances() const { return balances_; }
  /// The base of the last sweep.
  double base() const { return base_; }
  double value(Vertex vertex) const {
    const std::size_t place = rows_.place(vertex);
    const double value = static_cast<double>(shares_[place]) * coefficients_.spread[place];
    return nonnegative_ && value < 1e6 * faintest_ ? 0 : value;
  }

  /// Improves on the last measured sweep, as a start for the next.
  void mix(const Swept& last, const Safeguard& safeguard) {
    follows_ = follows_ && !safeguard.is_stuck();
    if (balances_ && follows_) base_ = last.balanced_base();
    if (!safeguard.accelerates()) return anderson_->restart();
    const double mixed = anderson_->advance(shares_.data(), base_, team_);
    if (balances_) base_ = mixed;
  }
  /// Frees the acceleration's memory. No sweep may follow.
  void end() { anderson_.reset(); }

  Swept sweep(bool measured = true) {
    rounds_.count(rows_.edges().arc_count());
    const std::size_t tasks = rows_.task_count();
    if (pending_.empty()) return sweep_tasks(0, tasks, shares_.data(), measured);
    // Deterministic: the threads share one phase at a time, and its values are shown when it ends.
    constexpr std::size_t phases = 8;
    const std::size_t length = Team::range_count(tasks, phases);
    Swept swept;
    for (std::size_t task = 0; task < tasks; task += length) {
      const std::size_t last = std::min(tasks, task + length);
      swept += sweep_tasks(task, last, pending_.data(), measured);
      const std::size_t first = std::size_t{rows_.first_tile(task)} * tile_size;
      team_.for_each((std::size_t{rows_.first_tile(last)} * tile_size) - first,
                     [&](std::size_t at) { shares_[first + at] = pending_[first + at]; });
    }
    return swept;
  }

 private:
  // What each arc would add to x if all carried the same flow: a far better start than none. For
  // now, the shares are the in-degrees.
  double even_flow() const {
    const Swept found = sum_places([&](Vertex first, Vertex /*size*/) {
      Tile<Real> passed;
      const Real* const spread = &coefficients_.spread[first];
      for (std::size_t at = 0; at < tile_size; ++at) passed[at] = spread[at] > 0 ? 1 : 0;
      coefficients_.column.multiply(first, passed.data());
      const Real* const degrees = &shares_[first];
      Tile<Real> kept;
      for (std::size_t at = 0; at < tile_size; ++at) kept[at] = (1 - passed[at]) * degrees[at];
      return Swept{.total = {lane_sum<Real>(passed)}, .kept = {lane_sum<Real>(kept)}};
    });
    return found.kept.value() > 0 ? found.total.value() / found.kept.value() : 0;
  }

  void begin(const FixedTerms& fixed, std::optional<FillFixed> start) {
    const bool flows =
        !start && balances_ && fixed.extent.is_level() && coefficients_.found.gain.is_level();
    const Adjacency& in = rows_.edges();
    sum_tiles(in.vertex_count(), team_, [&](Vertex first, Vertex size) {
      Tile<double> x;
      if (flows) {
        total_weights(in, false, first, size, x);
      } else {
        if (start) {
          (*start)(first, size, x);
        } else {
          x.fill(1);
          fixed.terms.multiply(first, x.data());
        }
        const double least = nonnegative_ ? 0 : -infinity;
        const double scale = base_ / fixed.norm;
        for (Vertex at = 0; at < size; ++at) x[at] = scale * (x[at] > least ? x[at] : least);
      }
      rows_.put(first, size, x.data(), shares_.data());
      return 0;
    });
    // Level fixed terms are 1 at this base.
    const auto own = static_cast<Real>(flows ? 1 : 0);
    const auto flow = static_cast<Real>(flows ? even_flow() : 1);
    const Swept first_x = sum_places([&, own, flow](Vertex first, Vertex size) {
      const Real* const spread = &coefficients_.spread[first];
      Real* const __restrict shares = &shares_[first];
      for (std::size_t at = 0; at < tile_size; ++at)
        shares[at] = (own + (flow * shares[at])) / spread[at];
      std::fill(shares + size, shares + tile_size, 0);
      Swept part;
      measure_tile(first, shares, shares, part);
      return part;
    });
    if (balances_ && first_x.balanced_base() > 0) base_ = first_x.balanced_base();
  }

  template <std::invocable<Vertex, Vertex> Body>
  Swept sum_places(const Body& body) const {
    return rows_.sum_places(team_, [&](Vertex first, Vertex size) {
      Swept part;
      with_vectors(rows_.vectors(), [&] { part = body(first, size); });
      return part;
    });
  }

  // Only the sums run row by row. All else is done for a tile at once, while it is in the nearest
  // cache.
  Swept sweep_tasks(std::size_t first_task, std::size_t last_task, Real* written, bool measured) {
    const auto sweep_task = [&](std::size_t task) {
      Swept swept;
      const Vertex last = rows_.first_tile(first_task + task + 1);
      for (Vertex tile = rows_.first_tile(first_task + task); tile < last; ++tile) {
        const Vertex first = tile * tile_size;
        if (tile + 1 < last) expect_tile(first + tile_size);
        alignas(cache_line) Tile<Real> before;
        alignas(cache_line) AffineTerms<Real> terms;
        with_vectors(rows_.vectors(), [&] { set_terms(first, before, terms); });
        rows_.sum(shares_.data(), first, terms, written + first);
        if (measured)
          with_vectors(rows_.vectors(),
                       [&] { measure_tile(first, before.data(), written + first, swept); });
      }
      return swept;
    };
    return team_.sum(last_task - first_task, sweep_task, 1);
  }

  void expect_tile(Vertex first) const {
    for (std::size_t at = first; at < first + tile_size; at += cache_line / sizeof(Real)) {
      prefetch(&shares_[at]);
      prefetch(&coefficients_.spread[at]);
      if (!coefficients_.returning.empty()) prefetch(&coefficients_.returning[at]);
    }
    fixed_.expect(first);
    coefficients_.gain.expect(first);
  }

  void set_terms(Vertex first, Tile<Real>& before, AffineTerms<Real>& terms) const {
    Real* const __restrict old = before.data();
    Real* const __restrict fixed = terms.data();
    Real* const __restrict gain = terms.data() + tile_size;
    const Real* const shares = &shares_[first];
    const Real* const spread = &coefficients_.spread[first];
    const auto base = static_cast<Real>(base_);
    const Real faintest = faintest_;
    const auto set = [&](const auto& given, const auto& gains, const auto& returning) {
      for (std::size_t at = 0; at < tile_size; ++at) {
        const Real inverse = 1 / (spread[at] - returning[at]);
        old[at] = shares[at];
        fixed[at] = ((base * given[at]) + faintest - (returning[at] * shares[at])) * inverse;
        gain[at] = gains[at] * inverse;
      }
    };
    const auto set_with_loops = [&](const auto& given, const auto& gains) {
      if (coefficients_.returning.empty()) return set(given, gains, Level<Real>{0});
      set(given, gains, &coefficients_.returning[first]);
    };
    if (fixed_.varies(first) || coefficients_.gain.varies(first)) {
      alignas(cache_line) std::array<Tile<Real>, 2> scratch;
      set_with_loops(fixed_.tile(first, scratch[0]), coefficients_.gain.tile(first, scratch[1]));
    } else {
      set_with_loops(Level<Real>{fixed_[first]}, Level<Real>{coefficients_.gain[first]});
    }
    std::fill(fixed + rows_.filled(first), fixed + tile_size, 0);
  }

  /// What a place adds to a sweep's findings.
  struct Found {
    Real step;
    Real moved;
    Real largest;
    Real total;
    Real kept;

    Found operator+(const Found& other) const {
      return {step + other.step, moved + other.moved,
              largest > other.largest ? largest : other.largest, total + other.total,
              kept + other.kept};
    }
  };

  // Eight places are added in Real, with three roundings, and the rest in double.
  void measure_tile(Vertex first, const Real* before, const Real* after, Swept& swept) {
    constexpr std::size_t lanes = Anderson<Real>::folded;
    const Real* const spread = &coefficients_.spread[first];
    alignas(cache_line) Tile<Real> scratch;
    const Real* const column = coefficients_.column.tile(first, scratch);
    const auto found_at = [&](std::size_t at) {
      // How much of a unit of the place's share reaches the others.
      const Real passing = (spread[at] + std::abs(spread[at])) * (column[at] / 2);
      const Real move = (after[at] - before[at]) * passing;
      const Real value = std::abs(after[at] * spread[at]);
      return Found{move * Anderson<Real>::signs[at], std::abs(move), std::abs(move), value,
                   value - (after[at] * passing)};
    };
    alignas(cache_line) std::array<typename Anderson<Real>::Folded, 5> sums;
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const auto pair = [&](std::size_t row) {
        return found_at((row * lanes) + lane) + found_at(((row + 1) * lanes) + lane);
      };
      const Found found = (pair(0) + pair(2)) + (pair(4) + pair(6));
      sums[0][lane] = found.step;
      sums[1][lane] = found.moved;
      sums[2][lane] = found.largest;
      sums[3][lane] = found.total;
      sums[4][lane] = found.kept;
    }
    if (anderson_) anderson_->record_folded(first, sums[0]);
    swept.moved += lane_sum<Real>(sums[1]);
    if (coefficients_.norm == Norm::max) {
      for (const Real move : sums[2]) swept.largest = move > swept.largest ? move : swept.largest;
    } else {
      swept.total.add(lane_sum<double>(sums[3]));
      swept.kept.add(lane_sum<double>(sums[4]));
    }
  }

  const Coefficients<Real>& coefficients_;
  const LinearRows& rows_;
  Rounds& rounds_;
  Team team_;
  /// Scaled to a norm of 1.
  TiledArray<Real> fixed_;
  bool nonnegative_;
  bool balances_;
  bool follows_ = true;
  /// Added to each x where nothing is proved from it, as floats that fade would be slow subnormals.
  Real faintest_ = std::same_as<Real, float> && coefficients_.norm == Norm::max ? 1e-18F : 0;
  /// x[v] = shares_[v] * spread[v].
  Buffer<Real> shares_;
  Buffer<Real> pending_;
  std::optional<Anderson<Real>> anderson_;
  double base_;
};

}  // namespace hunch::detail
