// The engine's linear sweeps across ranks, for an equation whose edges pass on one share of every
// value and whose loss comes back in proportion to the fixed terms, as PageRank's does.
//
// A sweep reads a neighbour as it was before or after its update, or as it was last sent before the
// sweep. So a synchronous round would change the new x by at most each vertex's change, plus what
// was held back of it, times the share that it passes on.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "hunch/distributed/loops/stage.hpp"
#include "hunch/engine/linear/settle.hpp"
#include "hunch/kernels/pagerank/model.hpp"

namespace hunch::detail::mpi {

template <std::floating_point Real>
class SharedSweeps {
 public:
  using End = LinearOutcome::End;

  SharedSweeps(Stage& stage, const RankModel& model)
      : stage_(stage),
        model_(model),
        halo_(stage.sources()),
        count_(stage.own_count),
        padded_(Team::range_count(count_, tile_size) * tile_size),
        plain_(is_plain(stage.rounds)),
        shares_(zeroed<Real>(std::size_t{model.count()} + tile_size)),
        spread_(padded_),
        returning_(!plain_ && model.graph.loop_count() > 0 ? padded_ : 0),
        teleport_(model.uniform() ? 0 : padded_),
        pending_(plain_ || stage.rounds.deterministic() ? padded_ : 0),
        base_(stage.vertex_count) {
    if (!plain_) anderson_.emplace(count_, true);
  }

  /// `values` is a start for the own vertices or else null, and `answer` receives theirs.
  LinearOutcome run(const std::vector<double>* values, std::vector<double>& answer) {
    const Plan& plan = stage_.plan;
    Rounds& rounds = stage_.rounds;
    const double goal = rounds.error(plan.precision > 0 ? infinity : default_error);
    // With only a number of rounds given, the textbook iteration takes them all.
    const double tolerance = plain_ && plan.rounds && !plan.has_goal() ? 0 : goal;
    const double damping = model_.damping;
    choose_phases();
    Sums sums = begin(values);
    LinearOutcome outcome{.bound = RankModel::ceiling};
    Safeguard safeguard(patience_for(damping));
    bool follows = true;
    for (double bound = infinity; outcome.end == End::short_of_it && rounds.next();) {
      double held = 0;
      double budget = 0;
      if (follows) base_ = sums.total - sums.passed;
      if (bound < infinity) {
        if (anderson_ && safeguard.accelerates()) base_ = mix();
        if (anderson_ && !safeguard.accelerates()) anderson_->restart();
        const double allowed = goal < infinity ? std::max(goal, bound / 50) : bound / 50;
        if (!plain_) budget = std::min(allowed, bound) * (1 - damping) * sums.total / 6;
        held = show(budget, {0, count_});
      }
      sums = sweep(held, budget);
      const double change = std::abs(sums.total - sums.passed - base_) + sums.moved;
      bound = sums.total > 0 ? l1_bound<Real>(change / sums.total, 1, damping) : infinity;
      outcome.bound = std::min(bound, RankModel::ceiling);
      if (rounds.end(outcome.bound, tolerance) && is_precise_enough(outcome.bound, sums.total)) {
        outcome.end = End::met;
      } else if (tolerance > 0 && bound < 0.6 * rounding_floor<Real>(damping)) {
        outcome.end = End::floor;
      }
      if (plain_) continue;
      safeguard.after(bound);
      follows = follows && !safeguard.is_stuck();
      if (safeguard.gives_up<Real>() || !is_finite(bound)) break;
    }
    if (outcome.bound <= goal && plan.precision == 0) outcome.end = End::met;
    answer = large_vector<double>(count_);
    stage_.team.for_each(count_, [&](Vertex index) {
      answer[index] = value(stage_.part.places[index]) / sums.total;
    });
    return outcome;
  }

 private:
  /// Over the whole graph: the L1 norm of x, what the edges pass on, and what a round could change.
  struct Sums {
    double total = 0;
    double passed = 0;
    double moved = 0;
  };

  double value(Vertex vertex) const {
    return std::abs(static_cast<double>(shares_[vertex]) * spread_[vertex]);
  }

  // The start is in proportion to the in-degree, as if all arcs carried the same flow.
  Sums begin(const std::vector<double>* start) {
    struct Passing {
      double vertices = 0;
      double arcs = 0;
      double all_arcs = 0;

      Passing& operator+=(const Passing& other) {
        return *this = {vertices + other.vertices, arcs + other.arcs, all_arcs + other.all_arcs};
      }
    };
    const Adjacency& in = stage_.own.in;
    const double damping = model_.damping;
    const Passing found = over_all(&stage_, stage_.team.sum(count_, [&](Vertex vertex) {
      const double weight = model_.out_weight(vertex);
      spread_[vertex] = static_cast<Real>(weight > 0 ? weight : -1);
      if (!teleport_.empty()) teleport_[vertex] = static_cast<Real>(model_.teleport_to(vertex));
      if (!returning_.empty()) {
        const double back = damping * loop_weight(model_.graph, model_.weighted, vertex);
        returning_[vertex] = static_cast<Real>(back < weight * (1 - 1e-6) ? back : 0);
      }
      const double degree = total_weight(in, false, vertex);
      return weight > 0 ? Passing{damping, damping * degree, degree} : Passing{0, 0, degree};
    }));
    std::fill(spread_.data() + count_, spread_.end(), -1);
    for (Buffer<Real>* const unused : {&returning_, &teleport_})
      std::fill(unused->data() + std::min<std::size_t>(count_, unused->size()), unused->end(), 0);
    const bool flows = !plain_ && model_.uniform() && found.all_arcs > found.arcs;
    const double flow = flows ? found.vertices / (found.all_arcs - found.arcs) : 0;
    stage_.team.for_each(count_, [&](Vertex vertex) {
      const double x = start != nullptr ? base_ * (*start)[vertex]
                                        : (base_ * model_.teleport_to(vertex)) +
                                              (flow * total_weight(in, false, vertex));
      shares_[vertex] = static_cast<Real>(x) / std::abs(spread_[vertex]);
    });
    if (!model_.source) halo_.show_all(shares_.data());
    for (const Vertex vertex : halo_.boundary())
      shown_.push_back(model_.source ? 0 : shares_[vertex]);
    marked_.resize(count_);
    changes_.resize(shown_.size());
    if (model_.source) show(0, {0, count_});
    return summed(sum_tiles(count_, stage_.team, [&](Vertex first, Vertex size) {
      Swept part;
      add_totals(first, tile_at(shares_.data() + first, size), part);
      return part;
    }));
  }

  Sums summed(const Swept& swept) const {
    const double total = swept.total.value();
    return over_all(&stage_, Sums{total, total - swept.kept.value(), swept.moved});
  }

  double mix() { return anderson_->advance(shares_.data(), base_, stage_.team, &stage_); }

  /// Sends the changes of the boundary's vertices in `stretch`, but for the least, which pass on at
  /// most `budget` over all the ranks. Returns this rank's part of that.
  double show(double budget, Places stretch) {
    const std::vector<Vertex>& boundary = halo_.boundary();
    const auto position = [&](Vertex vertex) {
      return static_cast<std::size_t>(std::ranges::lower_bound(boundary, vertex) -
                                      boundary.begin());
    };
    const std::size_t begin = position(stretch.first);
    const std::size_t end = position(stretch.last);
    for (std::size_t at = begin; at < end; ++at) {
      const double gap = static_cast<double>(shares_[boundary[at]]) - shown_[at];
      changes_[at] = std::abs(gap) * model_.damping * std::max<double>(0, spread_[boundary[at]]);
    }
    const double threshold = holding_threshold(std::span(changes_).subspan(begin, end - begin),
                                               budget * halo_.boundary_share());
    double held = 0;
    for (std::size_t at = begin; at < end; ++at) {
      const bool sends = changes_[at] >= threshold && changes_[at] > 0;
      marked_[boundary[at]] = sends ? 1 : 0;
      held += sends ? 0 : changes_[at];
      shown_[at] = sends ? shares_[boundary[at]] : shown_[at];
    }
    if (!halo_.show(shares_.data(), marked_.data(), 1, stretch)) return held;
    for (std::size_t at = 0; at < boundary.size(); ++at) shown_[at] = shares_[boundary[at]];
    return 0;
  }

  /// Where much of the graph is boundary, a sweep has four phases, and the ranks show each other
  /// what one has changed before the next. The ranks start at different phases, so that two
  /// neighbours seldom move in the same phase. That keeps the gain of sweeping in place.
  void choose_phases() {
    const Adjacency& in = stage_.own.in;
    const auto boundary = static_cast<double>(stage_.ranks.sum<Id>(halo_.boundary().size()));
    const EdgeIndex phases = plain_ || 8 * boundary < stage_.vertex_count ? 1 : 4;
    const auto work = [&](Vertex vertex) { return in.offset(vertex) + (4 * EdgeIndex{vertex}); };
    Vertex last = 0;
    for (EdgeIndex phase = 1; phase <= phases; ++phase) {
      const Vertex first = last;
      while (last < count_ && work(last) * phases < work(count_) * phase)
        last += std::min(tile_size, count_ - last);
      phases_.push_back({first, last});
    }
    const std::ptrdiff_t start = std::array{0, 2, 1, 3}[stage_.ranks.rank() % phases];
    std::rotate(phases_.begin(), phases_.begin() + start, phases_.end());
  }

  /// `held` is what the ghosts lack as it begins.
  Sums sweep(double held, double budget) {
    stage_.rounds.count(stage_.own.in.arc_count());
    Swept swept{.moved = held};
    for (const Places& phase : phases_) {
      swept += sweep_over(phase);
      if (&phase != &phases_.back()) show(budget, phase);
    }
    return summed(swept);
  }

  Swept sweep_over(Places stretch) {
    const Adjacency& in = stage_.own.in;
    Real* const written = pending_.empty() ? shares_.data() : pending_.data();
    const auto sweep_range = [&](Vertex first, Vertex last, std::size_t /*worker*/) {
      Swept part;
      for (std::size_t at = first; at < last; at += tile_size) {
        const auto from = static_cast<Vertex>(stretch.first + at);
        const Vertex size = std::min(tile_size, stretch.first + last - from);
        alignas(cache_line) const Tile<Real> before = tile_at(&shares_[from], size);
        sum_neighbors(in, model_.weighted, shares_.data(), from, size, terms_of(from, before),
                      written + from);
        measure(from, before, tile_at(written + from, size), part);
      }
      return part;
    };
    // Where the hubs come first, a few tiles are much of the work.
    const std::size_t grain = stage_.part.hubs_first ? tile_size : sweep_grain(in);
    const Swept swept = stage_.team.sum_ranges(stretch.last - stretch.first, grain, sweep_range);
    if (!pending_.empty())
      std::copy(written + stretch.first, written + stretch.last, shares_.data() + stretch.first);
    return swept;
  }

  /// The last tile is padded with zeros, as the ghosts lie behind it.
  static Tile<Real> tile_at(const Real* shares, Vertex size) {
    Tile<Real> tile;
    std::fill(std::copy_n(shares, size, tile.begin()), tile.end(), 0);
    return tile;
  }

  AffineTerms<Real> terms_of(Vertex first, const Tile<Real>& before) const {
    AffineTerms<Real> terms;
    Real* const fixed = terms.data();
    Real* const gain = terms.data() + tile_size;
    const Real* const spread = &spread_[first];
    if (teleport_.empty()) {
      std::fill_n(fixed, tile_size, static_cast<Real>(base_ * model_.teleport_scale));
    } else {
      for (std::size_t at = 0; at < tile_size; ++at)
        fixed[at] = static_cast<Real>(base_) * teleport_[first + at];
    }
    for (std::size_t at = 0; at < tile_size; ++at) gain[at] = std::abs(spread[at]);
    if (!returning_.empty()) {
      const Real* const returning = &returning_[first];
      for (std::size_t at = 0; at < tile_size; ++at) {
        fixed[at] -= returning[at] * before[at];
        gain[at] -= returning[at];
      }
    }
    const auto damping = static_cast<Real>(model_.damping);
    for (std::size_t at = 0; at < tile_size; ++at) {
      const Real inverse = 1 / gain[at];
      fixed[at] *= inverse;
      gain[at] = damping * inverse;
    }
    return terms;
  }

  /// The out-weight of each vertex.
  Tile<Real> passing_of(Vertex first) const {
    Tile<Real> passing;
    const Real* const spread = &spread_[first];
    for (std::size_t at = 0; at < tile_size; ++at) passing[at] = spread[at] > 0 ? spread[at] : 0;
    return passing;
  }

  void add_totals(Vertex first, const Tile<Real>& shares, Swept& swept) const {
    alignas(cache_line) Tile<Real> passed = passing_of(first);
    alignas(cache_line) Tile<Real> values;
    const Real* const spread = &spread_[first];
    for (std::size_t at = 0; at < tile_size; ++at) {
      values[at] = std::abs(shares[at] * spread[at]);
      passed[at] *= shares[at];
    }
    const double total = lane_sum<double>(values);
    swept.total.add(total);
    swept.kept.add(total - (model_.damping * lane_sum<double>(passed)));
  }

  void measure(Vertex first, const Tile<Real>& before, const Tile<Real>& after, Swept& swept) {
    alignas(cache_line) Tile<Real> moves = passing_of(first);
    for (std::size_t at = 0; at < tile_size; ++at) moves[at] *= after[at] - before[at];
    if (anderson_) anderson_->record(first, moves);
    for (Real& move : moves) move = std::abs(move);
    swept.moved += model_.damping * lane_sum<Real>(moves);
    add_totals(first, after, swept);
  }

  bool is_precise_enough(double bound, double total) const {
    const Plan& plan = stage_.plan;
    if (plan.precision == 0) return true;
    const std::vector<Scored> best = stage_.best(
        2 * plan.top, [&](Vertex index) { return value(stage_.part.places[index]) / total; });
    return is_precise(certain_among(best, plan.top, bound), std::min(plan.top, best.size()),
                      plan.precision);
  }

  Stage& stage_;
  const RankModel& model_;
  const Halo& halo_;
  Vertex count_;
  std::size_t padded_;
  bool plain_;
  /// x[v] = shares_[v] * |spread_[v]|, where -1 marks a vertex that passes nothing on.
  Buffer<Real> shares_;
  Buffer<Real> spread_;
  /// The damping times the weight of a vertex's loop, which a sweep solves in closed form.
  Buffer<Real> returning_;
  Buffer<Real> teleport_;
  Buffer<Real> pending_;
  std::optional<Anderson<Real>> anderson_;
  /// What the fixed terms sum to.
  double base_;
  /// For each vertex of the boundary: what its ghosts hold, and what it has changed by since.
  std::vector<Real> shown_;
  std::vector<double> changes_;
  std::vector<std::uint8_t> marked_;
  std::vector<Places> phases_;
};

}  // namespace hunch::detail::mpi
