// Gauss-Seidel sweeps of one linear system with several sets of fixed terms, each set in a vector
// lane. Each lane has its own Anderson mix, and its own measures, which mean what they do in
// sweeps.hpp. Nothing is negative, and the fixed terms are few.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <utility>
#include <vector>

#include "hunch/engine/linear/lane_rows.hpp"
#include "hunch/engine/linear/sweeps.hpp"

namespace hunch::detail {

/// As many as fill a cache line.
template <std::floating_point Real>
inline constexpr std::size_t most_lanes = cache_line / sizeof(Real);

template <std::floating_point Real, std::size_t Width = most_lanes<Real>>
class LaneSweeps {
 public:
  using Found = std::array<Swept, Width>;

  /// The coefficients are of plain rows, and must outlive this.
  LaneSweeps(const Coefficients<Real>& coefficients, Rounds& rounds)
      : coefficients_(coefficients),
        rows_(coefficients.rows),
        rounds_(rounds),
        team_(team_of(rounds)),
        size_(std::size_t{rows_.vertex_count()} * Width),
        balances_(coefficients.norm == Norm::l1 && coefficients.found.column.most < 1),
        shares_(size_),
        pending_(rounds.deterministic() ? size_ : 0),
        past_(depth * size_) {
    for (std::size_t lane = 0; lane < Width; ++lane) sketches_.emplace_back(rows_.vertex_count());
  }

  /// Begins anew, with each term worth `base`. `start` has the first x of the first `lanes`,
  /// at the base 1, or is null for zeros.
  HUNCH_APART void begin(std::vector<UnitTerm> terms, double base, Strided start = {},
                         std::size_t lanes = 0) {
    terms_ = std::move(terms);
    std::ranges::sort(terms_);
    terms_.push_back({no_vertex, 0});
    bases_.fill(base);
    mixes_ = 0;
    follows_ = true;
    for (StepSketches<>& sketches : sketches_) sketches.restart();
    team_.for_each(rows_.vertex_count(), [&, start, lanes, base](Vertex vertex) {
      Real* const row = &shares_[vertex * Width];
      std::fill_n(row, Width, faintest_);
      const double scale = base / std::abs(coefficients_.spread[vertex]);
      for (std::size_t lane = 0; lane < lanes; ++lane)
        row[lane] += static_cast<Real>(std::max(0.0, (&start[vertex])[lane]) * scale);
    });
  }

  /// The base of the last sweep.
  double base(std::size_t lane) const { return bases_[lane]; }
  /// What a sweep adds to x in all, so that fading floats never become slow subnormals.
  double noise() const { return 2.0 * faintest_ * rows_.vertex_count(); }

  /// Calls take(vertex, x) for the vertices from `first` to `last`. What is mostly noise is 0.
  template <std::invocable<Vertex, const std::array<Real, Width>&> Take>
  void read(Vertex first, Vertex last, const Take& take) const {
    const Real least = noise_margin * faintest_;
    for (Vertex vertex = first; vertex < last; ++vertex) {
      std::array<Real, Width> x;
      const Real spread = std::abs(coefficients_.spread[vertex]);
      for (std::size_t lane = 0; lane < Width; ++lane) {
        const Real value = shares_[(vertex * Width) + lane] * spread;
        x[lane] = value < least ? 0 : value;
      }
      take(vertex, x);
    }
  }

  /// Unless it is `measured`, it finds nothing, and no mix may follow it.
  HUNCH_COLD Found sweep(bool measured = true) {
    measured_ = measured;
    rounds_.count(rows_.edges().arc_count());
    const std::size_t phases = pending_.empty() ? 1 : deterministic_phases;
    Sums sums;
    for (std::size_t phase = 0; phase < phases; ++phase)
      sums += sweep_tasks(rows_.task_count() * phase / phases,
                          rows_.task_count() * (phase + 1) / phases);
    return sums.lanes;
  }

  /// Improves on the last sweep, as a start for the next.
  HUNCH_COLD void mix(const Found& last, const Safeguard& safeguard) {
    follows_ = follows_ && !safeguard.is_stuck();
    std::array<std::array<Real, Width>, depth> weights{};
    for (std::size_t lane = 0; lane < Width; ++lane) {
      if (balances_ && follows_) bases_[lane] = last[lane].balanced_base();
      if (!safeguard.accelerates()) sketches_[lane].restart();
      double base = bases_[lane];
      const StepSketches<>::Row own = sketches_[lane].take_weights(base, team_);
      if (balances_) bases_[lane] = base;
      for (std::size_t age = 0; age < depth; ++age)
        weights[age][lane] = static_cast<Real>(own[age + 1]);
    }
    blend(weights);
    ++mixes_;
  }

 private:
  static constexpr std::size_t depth = StepSketches<>::depth;
  static constexpr Real faintest_ = faint_term<Real>;

  struct Sums {
    Found lanes{};

    Sums& operator+=(const Sums& other) {
      for (std::size_t lane = 0; lane < Width; ++lane) lanes[lane] += other.lanes[lane];
      return *this;
    }
  };

  HUNCH_APART void sweep_tile(Vertex first, const std::array<Real, Width>& bases, Found& found) {
    alignas(cache_line) static constexpr Tile<Real> no_loops{};
    std::array<Tile<Real>, 2> scratch;
    std::array<std::array<Real, StepSketches<>::folded>, Width> steps;
    LaneTotals<Width> totals;
    sweep_lane_tile<Real, Width>(
        rows_.vectors(),
        {&rows_.edges(), rows_.weighted(), measured_, first, rows_.filled(first),
         coefficients_.gain.tile(first, scratch[0]), coefficients_.column.tile(first, scratch[1]),
         &coefficients_.spread[first],
         coefficients_.returning.empty() ? no_loops.data() : &coefficients_.returning[first],
         &*std::ranges::lower_bound(terms_, first, {}, &UnitTerm::vertex), bases.data(), faintest_,
         shares_.data(), pending_.empty() ? shares_.data() : pending_.data(), steps.data()},
        totals);
    for (std::size_t lane = 0; lane < Width && measured_; ++lane) {
      sketches_[lane].record(first, steps[lane]);
      found[lane] +=
          {{totals.total[lane]}, {totals.kept[lane]}, totals.moved[lane], totals.largest[lane]};
    }
  }

  HUNCH_APART Sums sweep_tasks(std::size_t first_task, std::size_t last_task) {
    std::array<Real, Width> bases;
    for (std::size_t lane = 0; lane < Width; ++lane)
      bases_[lane] = bases[lane] = static_cast<Real>(bases_[lane]);
    const auto sweep_task = [&](std::size_t at) {
      Sums part;
      for (Vertex tile = rows_.first_tile(first_task + at);
           tile < rows_.first_tile(first_task + at + 1); ++tile)
        sweep_tile(tile * tile_size, bases, part.lanes);
      return part;
    };
    const Sums sums = team_.sum(last_task - first_task, sweep_task, 1);
    if (pending_.empty()) return sums;
    const std::size_t start = Width * rows_.vertices_before(rows_.first_tile(first_task));
    const std::size_t end = Width * rows_.vertices_before(rows_.first_tile(last_task));
    team_.for_each(end - start,
                   [&](std::size_t at) { shares_[start + at] = pending_[start + at]; });
    return sums;
  }

  // The newest g(x) takes the place of the oldest.
  HUNCH_APART void blend(const std::array<std::array<Real, Width>, depth>& weights) {
    constexpr std::size_t grain = 2048;
    const auto past_at = [&](std::size_t age) {
      return &past_[size_ * ((mixes_ + depth - age) % depth)];
    };
    // An age that is not kept yet stands in as the newest, which adds nothing.
    std::array<const Real*, depth> past;
    for (std::size_t age = 1; age <= depth; ++age)
      past[age - 1] = age <= mixes_ ? past_at(age) : shares_.data();
    const auto blend_rows = [=, oldest = past_at(depth), shares = shares_.data()](
                                std::size_t first, std::size_t last) {
      for (std::size_t row = first * Width; row < last * Width; row += Width) {
        std::array<Real, Width> newest;
        std::array<Real, Width> mixed;
#pragma GCC unroll 1
        for (std::size_t lane = 0; lane < Width; ++lane) {
          Real value = newest[lane] = shares[row + lane];
          for (std::size_t age = 0; age < depth; ++age)
            value += weights[age][lane] * (past[age][row + lane] - newest[lane]);
          mixed[lane] = value > 0 ? value : 0;
        }
        std::memcpy(oldest + row, newest.data(), sizeof newest);
        std::memcpy(shares + row, mixed.data(), sizeof mixed);
      }
    };
    team_.for_ranges(size_ / Width, grain, [&](std::size_t first, std::size_t last, std::size_t) {
      with_vectors(best_vectors(), [&] { blend_rows(first, last); });
    });
  }

  const Coefficients<Real>& coefficients_;
  const LinearRows& rows_;
  Rounds& rounds_;
  const Team& team_;
  std::size_t size_;
  bool balances_;
  bool follows_ = true;
  bool measured_ = true;
  /// x = share * |spread|, a row of lanes for each vertex.
  Buffer<Real> shares_;
  Buffer<Real> pending_;
  Buffer<Real> past_;
  std::vector<StepSketches<>> sketches_;
  std::vector<UnitTerm> terms_;
  std::array<double, Width> bases_{};
  std::size_t mixes_ = 0;
};

}  // namespace hunch::detail
