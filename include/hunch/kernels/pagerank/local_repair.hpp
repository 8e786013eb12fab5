// Keeps PageRank's bound up through a batch at a cost that follows the batch: the sums that make
// the bound are amended at the vertices that change, and only what lies around those is pushed.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/kernels/pagerank/pushes.hpp"

namespace hunch::detail {

class RepairedRanks : public RankPushes {
 public:
  using RankPushes::RankPushes;

  HUNCH_LAZY void grow(Vertex count) {
    if (count != count_) sums_.reset();
    RankPushes::grow(count);
  }

  HUNCH_LAZY void change_arc(Vertex source, Vertex target, double change) {
    if (!sums_) return RankPushes::change_arc(source, target, change);
    const auto account_ends = [&](double sign) {
      account(source, sign);
      if (target != source) account(target, sign);
    };
    account_ends(-1);
    RankPushes::change_arc(source, target, change);
    account_ends(1);
    ++sums_->edges;
    list(source);
    list(target);
  }

  /// As settle(), which it falls back on.
  template <OutArcs Arcs>
  Guarantee repair(const Arcs& arcs, EdgeIndex widest, double goal, Rounds& rounds) {
    if (sums_) push_around(arcs, goal, rounds);
    if (!sums_ || bound() > goal) {
      // Passes over all the vertices leave room, so that the next batches need none.
      settle(arcs, widest, goal, rounds, headroom);
      restart();
    }
    total_ = sums_->total;
    return Guarantee::certified("l1", bound());
  }

  /// The one cost that follows the graph and not the batch: a copy of the ranks, scaled.
  HUNCH_LAZY std::vector<double> values() const {
    if (!sums_ || !(sums_->total > 0)) return RankPushes::values();
    std::vector<double> ranks = large_copy(held_);
    team_.for_each(count_, [rank = ranks.data(), total = sums_->total](Vertex vertex) {
      rank[vertex] = std::max(0.0, rank[vertex]) / total;
    });
    return ranks;
  }

  /// After start_from().
  HUNCH_LAZY void survey_first() {
    surveyed_ = survey();
    restart();
  }

 private:
  static constexpr double headroom = 0.6;

  HUNCH_LAZY void restart() {
    sums_ = surveyed_;
    total_ = sums_->total;
    amended_ = false;
    slack_ = 0;
    for (const Vertex vertex : listed_) is_listed_[vertex] = 0;
    listed_.clear();
    is_listed_.resize(count_);
    held_.resize(count_);
    team_.for_each(count_, [&](Vertex vertex) { held_[vertex] = value(vertex); });
  }

  double bound() const { return amended_ ? bound_of(*sums_, slack_) : sums_->bound; }

  void account(Vertex vertex, double sign) {
    const State& state = states_[vertex];
    const double held = held_[vertex] = value(vertex);
    sums_->total += sign * held;
    sums_->magnitude += sign * std::abs(held);
    sums_->passing += sign * state.share * state.weight;
    sums_->residual += sign * std::abs(residual(vertex, base_));
    slack_ += 8 * unit_roundoff<double> * (sums_->magnitude + sums_->residual + std::abs(held));
    amended_ = true;
  }

  void list(Vertex vertex) {
    if (std::exchange(is_listed_[vertex], 1) == 0) listed_.push_back(vertex);
  }

  /// The residual for each edge that pushing it would cost.
  double worth(Vertex vertex) const {
    return std::abs(residual(vertex, base_)) / states_[vertex].cost;
  }

  // The bar falls from the most worthwhile push, until a pass over all would gain more for its
  // time.
  template <OutArcs Arcs>
  void push_around(const Arcs& arcs, double goal, Rounds& rounds) {
    const auto budget = static_cast<EdgeIndex>(sums_->edges / 64) + 4096;
    const double least = 64 * sums_->residual / sums_->edges;
    double bar = 0;
    for (const Vertex vertex : listed_) bar = std::max(bar, worth(vertex));
    for (EdgeIndex spent = 0; bound() > goal && bar > least && spent < budget && rounds.next();) {
      bar = std::max(least, bar / 4);
      const EdgeIndex before = spent;
      // The list grows on the way.
      for (std::size_t at = 0; at != listed_.size() && spent < budget && bound() > goal; ++at) {
        ++spent;
        while (worth(listed_[at]) > bar && spent < budget)
          spent += push_one(arcs, listed_[at], least);
      }
      rounds.count(spent - before);
      rounds.end(bound());
    }
  }

  template <OutArcs Arcs>
  EdgeIndex push_one(const Arcs& arcs, Vertex vertex, double least) {
    State& state = states_[vertex];
    const double step = residual(vertex, base_) / ((1.0 - state.returning) * spread(state));
    account(vertex, -1);
    state.share += step;
    account(vertex, 1);
    if (state.weight <= 0) return 1;
    const double flow = model_.damping * step;
    double* const inflow = inflow_[0].data();
    double gained = 0;
    // What the roundings on the way are relative to.
    double added = std::abs(value(vertex)) + (std::abs(flow) * arcs.gross(vertex, state.weight));
    double measured = 0;
    arcs.for_each(
        vertex,
        [&](Vertex target, double weight) {
          const double before = std::abs(residual(target, base_));
          inflow[target] += flow * weight;
          const double after = std::abs(residual(target, base_));
          gained += after - before;
          added += std::abs(inflow[target]);
          measured += after + before + std::abs(gained);
          if (after > least * states_[target].cost) list(target);
        },
        [&](Vertex target) {
          prefetch(&states_[target]);
          for (const Buffer<double>& lane : inflow_) prefetch(&lane[target]);
        });
    sums_->residual += gained;
    drift_ += 4 * unit_roundoff<double> * added;
    slack_ += 4 * unit_roundoff<double> * (measured + std::abs(sums_->residual));
    return 1 + arcs.degree(vertex);
  }

  /// The last survey, as amended; nothing once new vertices have moved every residual.
  std::optional<Survey> sums_;
  bool amended_ = false;
  /// Each vertex's value, side by side.
  std::vector<double> held_;
  /// How far rounding may have moved those sums.
  double slack_ = 0;
  /// The vertices whose residual may stand out.
  std::vector<Vertex> listed_;
  std::vector<std::uint8_t> is_listed_;
};

}  // namespace hunch::detail
