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
#include "hunch/engine/linear/system.hpp"

namespace hunch::detail {

/// A sum that keeps its rounding error, so that it stays exact enough on any graph.
struct KeptSum {
  double high = 0;
  double low = 0;

  void add(double term) {
    const double sum = high + term;
    const double taken = sum - high;
    low += (high - (sum - taken)) + (term - taken);
    high = sum;
  }
  KeptSum& operator+=(const KeptSum& other) {
    add(other.high);
    low += other.low;
    return *this;
  }
  double value() const { return high + low; }
};

/// What a sweep found.
struct Swept {
  /// The L1 norm of x, and how much of it the edges pass on.
  KeptSum total{};
  KeptSum passed{};
  double moved = 0;
  /// Under Norm::max: the largest change of a vertex that passes anything on.
  double largest = 0;

  /// The base at which the errors of x cancel in sum, if nothing is negative.
  double balanced_base() const { return total.value() - passed.value(); }
  Swept& operator+=(const Swept& other) {
    total += other.total;
    passed += other.passed;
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
        fixed_(fixed),
        rounds_(rounds),
        team_(team_of(rounds)),
        in_(in_edges(rounds, coefficients.graph)),
        count_(in_.vertex_count()),
        grain_(sweep_grain(in_)),
        nonnegative_(coefficients.is_nonnegative() && fixed.extent.least >= 0),
        balances_(nonnegative_ && coefficients.norm == Norm::l1 &&
                  coefficients.found.column.most < 1),
        shares_(coefficients.spread.size()),
        anderson_(std::in_place, count_, nonnegative_),
        base_(count_) {
    begin(start);
    if (rounds.deterministic()) pending_ = zeroed<Real>(shares_.size());
  }

  bool is_nonnegative() const { return nonnegative_; }
  /// Whether the base follows x. That removes the slowest error, which is one of scale.
  bool balances() const { return balances_; }
  /// The base of the last sweep.
  double base() const { return base_; }
  double value(Vertex vertex) const {
    const double value = static_cast<double>(shares_[vertex]) * coefficients_.spread[vertex];
    return nonnegative_ && value < 0 ? 0 : value;
  }

  /// Improves on the last measured sweep, as a start for the next.
  void mix(const Swept& last) {
    if (balances_ && follows_) base_ = last.balanced_base();
    if (!anderson_) return;
    const double mixed = anderson_->advance(shares_.data(), base_, team_);
    if (balances_) base_ = mixed;
  }
  void stop_mixing() { anderson_.reset(); }
  /// Plain sweeps at one base are sure to settle, if slowly.
  void hold_base() { follows_ = false; }

  Swept sweep(bool measured = true) {
    rounds_.count(in_.arc_count());
    if (pending_.empty()) return sweep_range(0, count_, shares_.data(), measured);
    // Deterministic: the threads share one phase at a time, and its values are shown when it ends.
    constexpr std::size_t phases = 8;
    const std::size_t length =
        Team::range_count(Team::range_count(count_, phases), grain_) * grain_;
    Swept swept;
    for (std::size_t first = 0; first < count_; first += length) {
      const auto size = static_cast<Vertex>(std::min(length, count_ - first));
      swept += sweep_range(static_cast<Vertex>(first), size, pending_.data(), measured);
      team_.for_each(size, [&](Vertex at) { shares_[first + at] = pending_[first + at]; });
    }
    return swept;
  }

 private:
  double fixed_scale() const { return base_ / fixed_.norm; }

  // What each arc would add to x if all carried the same flow: a far better start than none.
  double even_flow() const {
    if (!balances_ || !fixed_.extent.is_level() || !coefficients_.found.gain.is_level()) return 0;
    const Swept found = sum_tiles(count_, team_, [&](Vertex first, Vertex size) {
      Tile<Real> passed = passing_of(first);
      const Real* const spread = &coefficients_.spread[first];
      for (std::size_t at = 0; at < tile_size; ++at) passed[at] /= spread[at];
      Tile<Real> kept{};
      for (Vertex at = 0; at < size; ++at)
        kept[at] = (1 - passed[at]) * static_cast<Real>(total_weight(in_, false, first + at));
      return Swept{.total = {lane_sum<Real>(kept)}, .passed = {lane_sum<Real>(passed)}};
    });
    return found.total.value() > 0 ? fixed_.extent.most * found.passed.value() / found.total.value()
                                   : 0;
  }

  void begin(std::optional<FillFixed> start) {
    const double flow = start ? 0 : even_flow();
    const double scale = fixed_scale();
    const Swept first_x = sum_tiles(count_, team_, [&](Vertex first, Vertex size) {
      Tile<double> x;
      if (start) {
        (*start)(first, size, x);
      } else {
        Tile<double> scratch;
        const double* const fixed = fixed_.terms.tile(first, scratch);
        for (Vertex at = 0; at < size; ++at)
          x[at] = fixed[at] + (flow * total_weight(in_, false, first + at));
      }
      std::fill(x.begin() + size, x.end(), 0);
      const double least = nonnegative_ ? 0 : -infinity;
      const Real* const spread = &coefficients_.spread[first];
      Real* const shares = &shares_[first];
      for (double& value : x) value = value > least ? value : least;
      for (std::size_t at = 0; at < tile_size; ++at)
        shares[at] = static_cast<Real>(scale * x[at]) / spread[at];
      Swept part;
      add_totals(first, shares, passing_of(first), part);
      return part;
    });
    if (balances_ && first_x.balanced_base() > 0) base_ = first_x.balanced_base();
  }

  Swept sweep_range(Vertex start, Vertex size, Real* written, bool measured) {
    return team_.sum_ranges(size, grain_, [&](Vertex first, Vertex last, std::size_t /*worker*/) {
      Swept swept;
      for (std::size_t at = first; at < last; at += tile_size) {
        const auto from = static_cast<Vertex>(start + at);
        if (at + tile_size < last) expect_tile(from + tile_size);
        alignas(cache_line) Tile<Real> before;
        if (measured) std::copy_n(&shares_[from], tile_size, before.data());
        sweep_tile(from, static_cast<Vertex>(std::min<std::size_t>(tile_size, last - at)), written);
        if (measured) measure_tile(from, before, written + from, swept);
      }
      return swept;
    });
  }

  void expect_tile(Vertex first) const {
    for (std::size_t at = first; at < first + tile_size; at += cache_line / sizeof(Real)) {
      prefetch(&shares_[at]);
      prefetch(&coefficients_.spread[at]);
    }
  }

  // Only the sums run vertex by vertex; all else is done for the tile at once, in vector registers.
  void sweep_tile(Vertex first, Vertex size, Real* written) {
    alignas(cache_line) AffineTerms<Real> terms;
    Real* const fixed = terms.data();
    Real* const gain = terms.data() + tile_size;
    const Real* const spread = &coefficients_.spread[first];
    const double scale = fixed_scale();
    if (fixed_.terms.varies(first)) {
      Tile<double> unused;
      const double* const given = fixed_.terms.tile(first, unused);
      for (Vertex at = 0; at < tile_size; ++at) fixed[at] = static_cast<Real>(scale * given[at]);
    } else {
      std::fill_n(fixed, tile_size, static_cast<Real>(scale * fixed_.terms[first]));
    }
    if (coefficients_.returning.empty()) {
      for (std::size_t at = 0; at < tile_size; ++at) gain[at] = 1 / spread[at];
    } else {
      const Real* const returning = &coefficients_.returning[first];
      const Real* const shares = &shares_[first];
      for (std::size_t at = 0; at < tile_size; ++at) {
        fixed[at] -= returning[at] * shares[at];
        gain[at] = 1 / (spread[at] - returning[at]);
      }
    }
    for (std::size_t at = 0; at < tile_size; ++at) fixed[at] *= gain[at];
    coefficients_.gain.multiply(first, gain);
    sum_neighbors(in_, coefficients_.weighted, shares_.data(), first, size, terms, written + first);
  }

  /// How much of a unit of each vertex's share reaches the others.
  Tile<Real> passing_of(Vertex first) const {
    const Real* const spread = &coefficients_.spread[first];
    alignas(cache_line) Tile<Real> passing;
    // Two loops, as compilers will not vectorise a product that depends on a choice.
    for (std::size_t at = 0; at < tile_size; ++at) passing[at] = spread[at] > 0 ? spread[at] : 0;
    coefficients_.column.multiply(first, passing.data());
    return passing;
  }

  void add_totals(Vertex first, const Real* shares, const Tile<Real>& passing, Swept& swept) const {
    const Real* const spread = &coefficients_.spread[first];
    alignas(cache_line) Tile<Real> values;
    alignas(cache_line) Tile<Real> passed;
    for (std::size_t at = 0; at < tile_size; ++at) {
      values[at] = std::abs(shares[at] * spread[at]);
      passed[at] = shares[at] * passing[at];
    }
    swept.total.add(lane_sum<double>(values));
    swept.passed.add(lane_sum<double>(passed));
  }

  void measure_tile(Vertex first, const Tile<Real>& before, const Real* after, Swept& swept) {
    alignas(cache_line) const Tile<Real> passing = passing_of(first);
    alignas(cache_line) Tile<Real> moves;
    for (std::size_t at = 0; at < tile_size; ++at)
      moves[at] = (after[at] - before[at]) * passing[at];
    if (anderson_) anderson_->record(first, moves);
    for (Real& move : moves) move = std::abs(move);
    swept.moved += lane_sum<Real>(moves);
    if (coefficients_.norm == Norm::l1) return add_totals(first, after, passing, swept);
    for (std::size_t half = tile_size / 2; half > 0; half /= 2) {
      for (std::size_t at = 0; at < half; ++at)
        moves[at] = moves[at] > moves[half + at] ? moves[at] : moves[half + at];
    }
    swept.largest = std::max<double>(swept.largest, moves[0]);
  }

  const Coefficients<Real>& coefficients_;
  const FixedTerms& fixed_;
  Rounds& rounds_;
  Team team_;
  const Adjacency& in_;
  Vertex count_;
  std::size_t grain_;
  bool nonnegative_;
  bool balances_;
  bool follows_ = true;
  /// x[v] = shares_[v] * spread[v].
  Buffer<Real> shares_;
  Buffer<Real> pending_;
  std::optional<Anderson<Real>> anderson_;
  double base_;
};

}  // namespace hunch::detail
