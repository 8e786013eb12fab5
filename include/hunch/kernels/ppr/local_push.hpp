// Personalised PageRank from one source by forward pushes (Andersen, Chung and Lang, 2006). It
// costs only what it reaches. The true ranks are those held, plus the ranks of the residuals, so
// the sum of the residuals is the L1 error.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/kernels/pagerank/model.hpp"
#include "hunch/kernels/ppr/best.hpp"

namespace hunch::detail {

HUNCH_LAZY class LocalPush {
 public:
  /// Nothing if it would cost more than `budget` arcs.
  HUNCH_APART std::optional<SourceRanks> run(const RankModel& model, Vertex source, double goal,
                                             std::size_t top, EdgeIndex budget) {
    if (place_.empty()) place_ = zeroed<Vertex>(model.count());
    for (const State& state : states_) place_[state.vertex] = 0;
    states_.clear();
    work_ = 0;
    state_of(model, source).residual = 1;
    double left = 1;
    double bar = share_of_mean / states_[0].cost;
    while (bound(left) > goal) {
      // Pushing only what is above the mean for an arc gains the most for the work.
      for (std::size_t at = 0; at < states_.size() && work_ <= budget; ++at) {
        if (states_[at].residual > bar * states_[at].cost) push(model, at);
      }
      double cost = left = 0;
      for (const State& state : states_) {
        left += state.residual;
        cost += state.cost;
      }
      bar = share_of_mean * left / cost;
      work_ += 1 + (states_.size() / scans_for_an_arc);
      if (work_ > budget) return std::nullopt;
    }
    BestScores best(top);
    for (const State& state : states_) best.offer(state.vertex, state.rank);
    return SourceRanks{best.take(1), bound(left)};
  }

  EdgeIndex work() const { return work_; }

 private:
  static constexpr double share_of_mean = 0.7;
  /// The states lie side by side, so looking at one is cheaper than following an arc.
  static constexpr std::size_t scans_for_an_arc = 2;

  struct State {
    Vertex vertex;
    /// One more than its arcs.
    float cost;
    double residual = 0;
    double rank = 0;
  };

  /// Each arc and each state adds a few roundings of numbers that are at most 1.
  double bound(double left) const {
    return left + (8 * unit_roundoff<double> * static_cast<double>(work_ + states_.size() + 32));
  }

  State& state_of(const RankModel& model, Vertex vertex) {
    if (place_[vertex] == 0) [[unlikely]] {
      states_.push_back({vertex, static_cast<float>(1 + model.graph.out().degree(vertex))});
      place_[vertex] = static_cast<Vertex>(states_.size());
    }
    return states_[place_[vertex] - 1];
  }

  void push(const RankModel& model, std::size_t at) {
    const Vertex vertex = states_[at].vertex;
    const double residual = std::exchange(states_[at].residual, 0);
    const double weight = model.out_weight(vertex);
    const Adjacency& out = model.graph.out();
    states_[at].rank += (1 - model.damping) * residual;
    work_ += 1 + out.degree(vertex);
    // At a dangling vertex, the surfer returns to the source.
    if (!(weight > 0)) {
      states_[0].residual += model.damping * residual;
      return;
    }
    const double share = model.damping * residual / weight;
    out.for_each_edge(vertex, [&](Vertex target, double own) {
      state_of(model, target).residual += model.weighted ? share * own : share;
    });
  }

  /// One more than the index of each vertex's state, or 0.
  Buffer<Vertex> place_;
  std::vector<State> states_;
  EdgeIndex work_ = 0;
};

}  // namespace hunch::detail
