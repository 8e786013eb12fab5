// PageRank's tuned path: in-place sweeps with Anderson acceleration, certified by the sweep itself.
//
// A sweep sets x[v] = base * teleport[v] + damping * inflow[v], reading each neighbour as it was
// before or after its own update. So the step of the new x differs from it by at most
//     |new base - base| + damping * (the change of the vertices that have out-edges),
// where a vector's base is what it teleports: its total less damping times what it passes on. That
// holds in any order, on any threads and whatever x the sweep began with, so the acceleration can
// cost time but never truth. The equation is homogeneous, and x is scaled only at the end.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <vector>

#include "hunch/engine/execute.hpp"
#include "hunch/engine/linear/anderson.hpp"
#include "hunch/kernels/pagerank/model.hpp"

namespace hunch::detail {

template <std::floating_point Real>
class RankSweeps {
 public:
  RankSweeps(const RankModel& model, Rounds& rounds)
      : model_(model),
        rounds_(rounds),
        team_(team_of(rounds)),
        in_(in_edges(rounds, model.graph)),
        count_(model.count()),
        grain_(sweep_grain(in_)),
        shares_(Team::range_count(count_, tile) * tile),
        spread_(shares_.size()),
        returning_(model.graph.loop_count() > 0 ? shares_.size() : 0) {}

  Solution<Values<double>> run(std::vector<double> start) {
    begin(std::move(start));
    const Plan& plan = plan_of(rounds_);
    const double goal = rounds_.error(plan.precision > 0 ? infinity : default_error);
    const auto patience = static_cast<std::size_t>(std::min(20 + (2 / (1 - model_.damping)), 1e6));
    std::optional<Totals> last;
    Stall stall;
    bool met = false;
    double rate = 0;
    while (!met && rounds_.next()) {
      if (last) {
        base_ = last->base(model_.damping);
        if (anderson_) base_ = anderson_->advance(shares_.data(), base_, team_);
      }
      const double before = bound_;
      const int sweeps = 1 + coast(goal, rate);
      last = sweep<true>();
      // Sums of old values round in proportion to them, and they exceed the new by `moved` at most.
      const double unsettled = (model_.damping + rank_roundoff<Real>)*last->moved;
      bound_ = model_.template bound<Real>(std::abs(last->base(model_.damping) - base_) + unsettled,
                                           last->total());
      rate = std::pow(bound_ / before, 1.0 / sweeps);
      met = rounds_.end(bound_, goal) && is_precise_enough(last->total());
      const std::size_t stalled = stall.after(bound_);
      if (stalled > 8) anderson_.reset();
      if (!met && (stalled > patience || bound_ < 0.6 * rounding_floor<Real>(model_.damping))) {
        if (bound_ <= goal)
          rounds_.note(
              "stopped at the rounding floor: the scores at the edge of the top are tied, or "
              "nearly");
        break;
      }
    }
    anderson_.reset();
    const double total = last ? last->total() : total_;
    std::vector<double> values = large_vector<double>(count_);
    team_.for_each(count_, [&, scale = 1 / total](Vertex vertex) {
      values[vertex] = std::max(0.0, value(vertex)) * scale;
    });
    return {{std::move(values)}, last ? Guarantee::certified("l1", bound_) : Guarantee{}, met};
  }

 private:
  static constexpr Vertex tile = Anderson<Real>::tile;
  static constexpr std::size_t lanes = 8;
  using Tile = typename Anderson<Real>::Tile;

  struct Totals {
    // Sums over tiles are kept with their rounding error, so they stay exact enough on any graph.
    struct Sum {
      double high = 0;
      double low = 0;
      void add(double term) {
        const double sum = high + term;
        const double taken = sum - high;
        low += (high - (sum - taken)) + (term - taken);
        high = sum;
      }
    };
    Sum all;
    Sum passing;
    double moved = 0;

    double total() const { return all.high + all.low; }
    double base(double damping) const { return total() - (damping * (passing.high + passing.low)); }
    Totals& operator+=(const Totals& other) {
      for (const auto member : {&Totals::all, &Totals::passing}) {
        (this->*member).add((other.*member).high);
        (this->*member).low += (other.*member).low;
      }
      moved += other.moved;
      return *this;
    }
  };

  double value(Vertex vertex) const {
    return static_cast<double>(shares_[vertex]) * spread_[vertex];
  }

  void begin(std::vector<double> start) {
    const double damping = model_.damping;
    std::fill(shares_.begin() + count_, shares_.end(), 0);
    std::fill(spread_.begin() + count_, spread_.end(), -1);
    if (!returning_.empty()) std::fill(returning_.begin() + count_, returning_.end(), 0);
    // The teleport weight that is passed on, and the arcs that lead to vertices that pass on.
    const Tally passing = team_.sum_ranges(
        count_, Team::default_grain, [&](Vertex first, Vertex last, std::size_t /*worker*/) {
          Tally part;
          for (Vertex vertex = first; vertex < last; ++vertex) {
            const double weight = model_.out_weight(vertex);
            const bool passes = weight > 0;
            spread_[vertex] = static_cast<Real>(passes ? weight : -1);
            if (!returning_.empty())
              returning_[vertex] = static_cast<Real>(damping * model_.loop_weight(vertex));
            part.change += passes ? 1 : 0;
            part.edges += passes ? in_.degree(vertex) : 0;
          }
          return part;
        });
    if (model_.weighted) rounds_.count(in_.arc_count());
    if (!start.empty()) normalise_ranks(model_, start, team_);
    // With no start, every arc is taken to carry the same flow.
    const double per_arc = model_.uniform() && passing.change > 0
                               ? damping * passing.change /
                                     (static_cast<double>(in_.arc_count()) -
                                      (damping * static_cast<double>(passing.edges)))
                               : 0;
    const double scale = count_;
    const Totals mass = team_.sum_ranges(
        count_, Team::default_grain, [&](Vertex first, Vertex last, std::size_t /*worker*/) {
          Totals part;
          for (Vertex vertex = first; vertex < last; ++vertex) {
            const double guess = start.empty() ? (scale * model_.teleport_to(vertex)) +
                                                     (per_arc * total_weight(in_, false, vertex))
                                               : scale * start[vertex];
            shares_[vertex] = static_cast<Real>(guess) / spread_[vertex];
            part.all.high += guess;
            part.passing.high += spread_[vertex] > 0 ? guess : 0;
          }
          return part;
        });
    total_ = mass.total();
    base_ = mass.base(damping);
    anderson_.emplace(count_);
    if (rounds_.deterministic()) pending_ = zeroed<Real>(shares_.size());
  }

  // Where the bound falls slowly, mixing after every third sweep gains as much as after each, and
  // the two between need no measuring. A run that is traced or counts its rounds measures all.
  int coast(double goal, double rate) {
    const Plan& plan = plan_of(rounds_);
    const bool slow =
        rate > 0.55 && rate < 0.9 && bound_ * std::pow(rate, 4) > goal && bound_ < 0.05;
    if (!slow || plan.rounds || plan.every_round) return 0;
    for (int done = 0; done < 2; ++done) {
      sweep<false>();
      if (!rounds_.next()) return done + 1;
    }
    return 2;
  }

  template <bool Measured>
  Totals sweep() {
    rounds_.count(in_.arc_count());
    if (pending_.empty()) return sweep_range<Measured>(0, count_, shares_.data());
    // Deterministic: the threads share one phase at a time, and its values are shown when it ends.
    constexpr std::size_t phases = 8;
    const std::size_t length =
        Team::range_count(Team::range_count(count_, phases), grain_) * grain_;
    Totals totals;
    for (std::size_t first = 0; first < count_; first += length) {
      const auto size = static_cast<Vertex>(std::min(length, count_ - first));
      totals += sweep_range<Measured>(static_cast<Vertex>(first), size, pending_.data());
      team_.for_each(size, [&](Vertex at) { shares_[first + at] = pending_[first + at]; });
    }
    return totals;
  }

  template <bool Measured>
  Totals sweep_range(Vertex start, Vertex size, Real* written) {
    return team_.sum_ranges(size, grain_, [&](Vertex first, Vertex last, std::size_t /*worker*/) {
      Totals totals;
      for (std::size_t at = first; at < last; at += tile) {
        const auto from = static_cast<Vertex>(start + at);
        if (at + tile < last) expect_tile(from + tile);
        alignas(cache_line) Tile before;
        if constexpr (Measured) std::copy_n(&shares_[from], tile, before.data());
        sweep_tile(from, static_cast<Vertex>(std::min<std::size_t>(tile, last - at)), written);
        if constexpr (Measured) measure_tile(from, before, written + from, totals);
      }
      return totals;
    });
  }

  void expect_tile(Vertex first) const {
    for (std::size_t at = first; at < first + tile; at += cache_line / sizeof(Real)) {
      prefetch(&shares_[at]);
      prefetch(&spread_[at]);
    }
  }

  // Only the sums run vertex by vertex; all else is done for the tile at once, in vector registers.
  void sweep_tile(Vertex first, Vertex size, Real* written) {
    alignas(cache_line) std::array<Real, 2 * tile> terms;
    Real* const fixed = terms.data();
    Real* const gain = terms.data() + tile;
    const Real* const spread = &spread_[first];
    const auto damping = static_cast<Real>(model_.damping);
    if (model_.uniform()) {
      std::fill_n(fixed, tile, static_cast<Real>(base_ * model_.teleport_scale));
    } else {
      for (Vertex at = 0; at < tile; ++at)
        fixed[at] = at < size ? static_cast<Real>(base_ * model_.teleport_to(first + at)) : 0;
    }
    if (returning_.empty()) {
      for (std::size_t at = 0; at < tile; ++at) gain[at] = 1 / spread[at];
    } else {  // a loop is solved in closed form
      const Real* const returning = &returning_[first];
      const Real* const shares = &shares_[first];
      for (std::size_t at = 0; at < tile; ++at) {
        fixed[at] -= returning[at] * shares[at];
        gain[at] = 1 / (spread[at] - returning[at]);
      }
    }
    for (std::size_t at = 0; at < tile; ++at) {
      fixed[at] *= gain[at];
      gain[at] *= damping;
    }
    sum_neighbors(in_, model_.weighted, shares_.data(), first, first + size,
                  [own = written + first, fixed](std::size_t at, Real sum) {
                    store(own[at], fixed[at] + (fixed[tile + at] * sum));
                  });
  }

  void measure_tile(Vertex first, const Tile& before, const Real* after, Totals& totals) {
    const Real* const spread = &spread_[first];
    alignas(cache_line) Tile moves;
    alignas(cache_line) Tile values;
    alignas(cache_line) Tile passed;
    for (std::size_t at = 0; at < tile; ++at) {
      const Real passing = spread[at] > 0 ? spread[at] : 0;
      moves[at] = (after[at] - before[at]) * passing;
      values[at] = after[at] * spread[at];
      passed[at] = after[at] * passing;
    }
    if (anderson_) anderson_->record(first, moves);
    for (Real& move : moves) move = std::abs(move);
    totals.moved += lane_sum<Real>(moves);
    totals.all.add(lane_sum<double>(values));
    totals.passing.add(lane_sum<double>(passed));
  }

  template <std::floating_point Sum>
  static double lane_sum(const Tile& terms) {
    std::array<Sum, lanes> sums{};
    for (std::size_t at = 0; at < tile; at += lanes) {
      for (std::size_t lane = 0; lane < lanes; ++lane) sums[lane] += terms[at + lane];
    }
    double total = 0;
    for (const Sum sum : sums) total += sum;
    return total;
  }

  bool is_precise_enough(double total) const {
    const Plan& plan = plan_of(rounds_);
    if (plan.precision == 0) return true;
    const auto score = [&, scale = 1 / total](Vertex vertex) { return value(vertex) * scale; };
    std::vector<double> best;
    for (const Vertex vertex : best_vertices(count_, 2 * plan.top, team_, score))
      best.push_back(score(vertex));
    return is_precise(certain_by_l1(best, plan.top, bound_), std::min(plan.top, best.size()),
                      plan.precision);
  }

  const RankModel& model_;
  Rounds& rounds_;
  Team team_;
  const Adjacency& in_;
  Vertex count_;
  std::size_t grain_;
  /// x[v] = shares_[v] * spread_[v], where spread_ is the out-weight, or -1 for a dangling vertex.
  Buffer<Real> shares_;
  Buffer<Real> spread_;
  /// The damping times the weight of the vertex's loop.
  Buffer<Real> returning_;
  Buffer<Real> pending_;
  std::optional<Anderson<Real>> anderson_;
  double base_ = 0;
  double total_ = 0;
  double bound_ = infinity;
};

/// Floats halve the memory traffic, and serve while their rounding is a small part of the error.
inline Solution<Values<double>> sweep_ranks(const RankModel& model, Rounds& rounds,
                                            std::vector<double> start) {
  const bool loose = rounds.error() >= 2.5 * rounding_floor<float>(model.damping) &&
                     plan_of(rounds).precision == 0;
  if (loose && model.uniform() && !model.weighted) {
    auto rough = RankSweeps<float>(model, rounds).run(std::move(start));
    if (rough.converged || rounds.limited()) return rough;
    start = std::move(rough.answer.values);
  }
  return RankSweeps<double>(model, rounds).run(std::move(start));
}

}  // namespace hunch::detail
