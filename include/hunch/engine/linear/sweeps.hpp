// The one loop of the linear kernels: in-place (Gauss-Seidel) sweeps with Anderson acceleration,
// each of which measures what a certificate needs.
//
// It solves for x times a scale, in which the fixed terms sum to `base`. A sweep reads each
// neighbour as it was before or after its own update, or as another process last sent it. So a
// synchronous round at the same base would change the new x by at most `moved`: each vertex's
// change, and what was held back of it as the sweep began, times its column. That holds in any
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

/// Every `stride`th number from `first` on: the values of one system, by vertex.
struct Strided {
  double* first = nullptr;
  std::size_t stride = 1;

  double& operator[](Vertex vertex) const { return first[vertex * stride]; }
};

/// The threads of a deterministic sweep share one phase at a time, and see its values when it ends.
/// With this many, most of the gain of sweeping in place is kept.
inline constexpr std::size_t deterministic_phases = 8;

/// Added to each x in floats that may fade, which would else become slow subnormals.
template <std::floating_point Real>
inline constexpr Real faint_term = std::same_as<Real, float> ? 1e-18F : 0;
/// What that adds up to along the paths to a vertex stays below this many of it.
inline constexpr float noise_margin = 1e6;

/// Adds up body(task), in parallel.
HUNCH_LAZY HUNCH_APART Swept sum_tasks(std::size_t first, std::size_t last, const Team& team,
                                       Callback<Swept, std::size_t> body) {
  return team.sum(last - first, [&](std::size_t task) { return body(first + task); }, 1);
}

template <std::floating_point Real>
class LinearSweeps {
 public:
  /// `start` is null, or the first x in the kernel's own scale.
  LinearSweeps(const Coefficients<Real>& coefficients, const FixedTerms& fixed, Strided start,
               Rounds& rounds)
      : coefficients_(coefficients),
        rows_(coefficients.rows),
        rounds_(rounds),
        team_(team_of(rounds)),
        peers_(state_of(rounds).peers),
        fixed_(fixed.terms.placed<Real>(rows_, fixed.extent, 1 / fixed.norm, team_)),
        nonnegative_(coefficients.is_nonnegative && fixed.extent.least >= 0),
        balances_(nonnegative_ && coefficients.norm == Norm::l1 &&
                  coefficients.found.column.most < 1),
        shares_(rows_.blank<Real>(0, team_, coefficients.ghosts)),
        pending_(rounds.deterministic() ? zeroed<Real>(rows_.place_count()) : Buffer<Real>()),
        anderson_(std::in_place, rows_.first_ghost(), nonnegative_),
        base_(peers_ == nullptr ? rows_.vertex_count() : peers_->vertex_count) {
    begin(fixed, start);
  }

  bool is_nonnegative() const { return nonnegative_; }
  /// Whether the base follows x. That removes the slowest error, which is one of scale.
  bool balances() const { return balances_; }
  /// The base of the last sweep.
  double base() const { return base_; }

  /// Writes x times `scale`.
  HUNCH_APART void write(Strided values, double scale) const {
    const double least = nonnegative_ ? noise_margin * faintest_ : -infinity;
    for_tiles(rows_.vertex_count(), team_, [&, values, scale, least](Vertex first, Vertex size) {
      for (Vertex vertex = first; vertex < first + size; ++vertex) {
        const std::size_t place = rows_.place(vertex);
        const double value = static_cast<double>(shares_[place]) * coefficients_.spread[place];
        values[vertex] = (value < least ? 0 : value) * scale;
      }
    });
  }

  /// Improves on the last measured sweep, as a start for the next.
  HUNCH_APART void mix(const Swept& last, const Safeguard& safeguard) {
    follows_ = follows_ && !safeguard.is_stuck();
    if (balances_ && follows_) base_ = last.balanced_base();
    if (!safeguard.accelerates()) return anderson_->restart();
    const double mixed = anderson_->advance(shares_.data(), base_, team_, peers_);
    if (balances_) base_ = mixed;
  }
  /// Frees the acceleration's memory. No sweep may follow.
  void end() { anderson_.reset(); }

  /// Changes that add at most `budget` to `moved` may be held back from other processes.
  HUNCH_COLD Swept sweep(double budget = 0, bool measured = true) {
    rounds_.count(rows_.edges().arc_count());
    const Boundary* const boundary = peers_ == nullptr ? nullptr : peers_->boundary;
    const std::size_t exchanges = boundary == nullptr ? 1 : boundary->phases;
    const std::size_t phases = rounds_.deterministic() ? deterministic_phases : exchanges;
    const std::size_t start = boundary == nullptr ? 0 : boundary->first_phase * phases / exchanges;
    const std::size_t tasks = rows_.task_count();
    Swept swept{.moved = show(budget, 0, tasks)};
    for (std::size_t turn = 0; turn < phases; ++turn) {
      const std::size_t phase = (start + turn) % phases;
      const std::size_t first = tasks * phase / phases;
      const std::size_t last = tasks * (phase + 1) / phases;
      swept += sweep_tasks(first, last, measured);
      if (exchanges > 1 && turn + 1 < phases) show(budget, first, last);
    }
    return over_all(peers_, swept);
  }

 private:
  /// Adds up body(first) over the tiles of places, and over the processes.
  HUNCH_APART Swept sum_places(Callback<Swept, Vertex> body) const {
    return over_all(peers_, sum_tasks(0, rows_.task_count(), team_, [&](std::size_t task) {
                      Swept part;
                      for (Vertex tile = rows_.first_tile(task); tile < rows_.first_tile(task + 1);
                           ++tile)
                        part += body(tile * tile_size);
                      return part;
                    }));
  }

  // What each arc would add to x if all carried the same flow: a start that spares a sweep or two.
  // For now, the shares are the in-degrees.
  double even_flow() const {
    const Swept found = sum_places([&](Vertex first) {
      Tile<Real> scratch;
      const Real* const column = coefficients_.column.tile(first, scratch);
      const Real* const spread = &coefficients_.spread[first];
      const Real* const degrees = &shares_[first];
      Tile<Real> passed;
      Tile<Real> kept;
      for (std::size_t at = 0; at < tile_size; ++at) {
        const Real share = column[at];
        passed[at] = spread[at] > 0 ? share : 0;
      }
      for (std::size_t at = 0; at < tile_size; ++at) kept[at] = (1 - passed[at]) * degrees[at];
      return Swept{.total = {lane_sum<Real>(passed)}, .kept = {lane_sum<Real>(kept)}};
    });
    return found.kept.value() > 0 ? found.total.value() / found.kept.value() : 0;
  }

  HUNCH_APART void begin(const FixedTerms& fixed, Strided start) {
    const bool flows = over_all(peers_, start.first == nullptr ? 0.0 : 1.0) == 0 && balances_ &&
                       fixed.extent.is_level() && coefficients_.found.gain.is_level();
    const double least = nonnegative_ ? 0 : -infinity;
    const double scale = base_ / fixed.norm;
    for_tiles(rows_.vertex_count(), team_, [&, least, scale](Vertex first, Vertex size) {
      Tile<double> x;
      for (Vertex at = 0; flows && at < size; ++at)
        x[at] = total_weight(rows_.edges(), false, first + at);
      for (Vertex at = 0; !flows && at < size; ++at) {
        const double given = start.first == nullptr ? fixed.terms[first + at] : start[first + at];
        x[at] = scale * (given > least ? given : least);
      }
      rows_.put(first, size, x, shares_.data());
    });
    // Level fixed terms are 1 at this base.
    const auto own = static_cast<Real>(flows ? 1 : 0);
    const auto flow = static_cast<Real>(flows ? even_flow() : 1);
    const auto share_out = [&, own, flow](Vertex first) {
      const Real* const spread = &coefficients_.spread[first];
      Real* const __restrict shares = &shares_[first];
      for (std::size_t at = 0; at < tile_size; ++at)
        shares[at] = (own + (flow * shares[at])) / spread[at];
      std::fill(shares + rows_.filled(first), shares + tile_size, 0);
      Swept part;
      measure(first, shares, shares, part);
      return part;
    };
    const Swept first_x = sum_places(share_out);
    if (balances_ && first_x.balanced_base() > 0) base_ = first_x.balanced_base();
    if (peers_ != nullptr) peers_->boundary->clear();
  }

  /// Sends other processes what the tasks have changed. Returns what that leaves for `moved`.
  HUNCH_COLD double show(double budget, std::size_t first_task, std::size_t last_task) {
    if (peers_ == nullptr) return 0;
    const double column = coefficients_.found.column.most;
    const Shares<Real> shares{shares_.data(), coefficients_.spread.data(), rows_.places(),
                              shares_.data() + rows_.first_ghost()};
    return column * peers_->boundary->show(shares, column > 0 ? budget / column : infinity,
                                           rows_.vertices_before(rows_.first_tile(first_task)),
                                           rows_.vertices_before(rows_.first_tile(last_task)));
  }

  // Only the sums run row by row. All else is done for a tile at once, while it is in the nearest
  // cache.
  HUNCH_APART Swept sweep_tasks(std::size_t first_task, std::size_t last_task, bool measured) {
    Real* const written = pending_.empty() ? shares_.data() : pending_.data();
    const Swept swept = sum_tasks(first_task, last_task, team_, [&](std::size_t task) {
      Swept part;
      for (Vertex tile = rows_.first_tile(task); tile < rows_.first_tile(task + 1); ++tile) {
        const Vertex first = tile * tile_size;
        alignas(cache_line) Tile<Real> before;
        alignas(cache_line) AffineTerms<Real> terms;
        with_vectors(rows_.vectors(), [&] { set_terms(first, before, terms); });
        rows_.sum(shares_.data(), first, terms, written + first);
        if (measured) measure(first, before.data(), written + first, part);
      }
      return part;
    });
    if (pending_.empty() || first_task == last_task) return swept;
    const std::size_t start = std::size_t{rows_.first_tile(first_task)} * tile_size;
    const std::size_t end = std::size_t{rows_.first_tile(last_task)} * tile_size;
    for_tiles(std::min(end, rows_.first_ghost()) - start, team_, [&](Vertex first, Vertex size) {
      std::copy_n(&pending_[start + first], size, &shares_[start + first]);
    });
    return swept;
  }

  void set_terms(Vertex first, Tile<Real>& before, AffineTerms<Real>& terms) const {
    alignas(cache_line) static constexpr Tile<Real> no_loops{};
    Real* const __restrict old = before.data();
    Real* const __restrict fixed = terms.data();
    Real* const __restrict gain = terms.data() + tile_size;
    const Real* const shares = &shares_[first];
    const Real* const spread = &coefficients_.spread[first];
    const Real* const returning =
        coefficients_.returning.empty() ? no_loops.data() : &coefficients_.returning[first];
    const auto base = static_cast<Real>(base_);
    const Real faintest = faintest_;
    const auto set = [&](const auto& given, const auto& gains) {
      for (std::size_t at = 0; at < tile_size; ++at) {
        const Real inverse = 1 / (spread[at] - returning[at]);
        old[at] = shares[at];
        fixed[at] = ((base * given[at]) + faintest - (returning[at] * shares[at])) * inverse;
        gain[at] = gains[at] * inverse;
      }
    };
    if (fixed_.varies(first) || coefficients_.gain.varies(first)) {
      alignas(cache_line) std::array<Tile<Real>, 2> scratch;
      set(fixed_.tile(first, scratch[0]), coefficients_.gain.tile(first, scratch[1]));
    } else {
      set(Level<Real>{fixed_[first]}, Level<Real>{coefficients_.gain[first]});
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

  HUNCH_APART void measure(Vertex first, const Real* before, const Real* after, Swept& swept) {
    // The ghosts in the last tile of plain rows are for their owners to count.
    Tile<Real> own;
    if (std::size_t{first} + tile_size > rows_.first_ghost()) {
      std::fill(std::copy_n(after, rows_.filled(first), own.begin()), own.end(), 0);
      after = own.data();
    }
    with_vectors(rows_.vectors(), [&] { measure_tile(first, before, after, swept); });
  }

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
    alignas(cache_line) std::array<std::array<Real, lanes>, 5> sums;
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
    anderson_->record(first, sums[0]);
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
  const Team& team_;
  const Peers* peers_;
  /// Scaled to a norm of 1.
  TiledArray<Real> fixed_;
  bool nonnegative_;
  bool balances_;
  bool follows_ = true;
  /// Only where nothing is proved from x.
  Real faintest_ = coefficients_.norm == Norm::max ? faint_term<Real> : 0;
  /// x[v] = shares_[v] * spread[v].
  Buffer<Real> shares_;
  Buffer<Real> pending_;
  std::optional<Anderson<Real>> anderson_;
  double base_;
};

}  // namespace hunch::detail
