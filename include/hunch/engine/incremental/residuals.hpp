// Keeps a linear program's bound up under updates. Each vertex holds the sum of its messages, so
// its residual is one call of `apply`. A change moves the sums at its ends, and the vertices with
// the most residual for their edges then take their next values, until the bound holds again.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/incremental/repair.hpp"
#include "hunch/engine/run/solve.hpp"

namespace hunch::detail {

template <HasRealValues P, Answer A>
class KeptResiduals final : public Repair<A> {
 public:
  /// With no `contraction`, the guarantee is the residual itself.
  KeptResiduals(P program, LiveGraph edges, A answer, std::optional<double> contraction,
                std::string metric)
      : Repair<A>(std::move(edges), std::move(answer)),
        program_(std::move(program)),
        contraction_(contraction),
        metric_(std::move(metric)) {}

  A last() const override { return answer_; }

 private:
  using Message = MessageOf<P>;
  using Repair<A>::answer_;
  using Repair<A>::edges_;
  using Repair<A>::touched;

  /// Of a term of a residual: in the program's members, with room to spare.
  static constexpr double roundings = 64;
  static constexpr double roundoff = 2 * unit_roundoff<double>;
  /// A wave takes the vertices that are worth this share of the best one, or more.
  static constexpr double wave_share = 0.25;

  struct State {
    double sum = 0;
    /// How far rounding may have moved the sum.
    double slack = 0;
    /// At least what a round would change the value by.
    double residual = 0;
    /// The sum of the gains along its out-edges, if there is a contraction to check.
    double gains = 0;
    SentOf<P> shown = 0;
  };

  std::optional<Guarantee> mend(std::span<const EdgeChange> changes, Rounds& rounds) override {
    if (states_.empty()) sum_messages(rounds);
    moved_.grow(edges_.vertex_count());
    listed_.grow(edges_.vertex_count());
    listed_.clear();
    for (auto vertex = static_cast<Vertex>(states_.size()); vertex < edges_.vertex_count();
         ++vertex) {
      answer_.values.push_back(program_.initial(vertex));
      states_.push_back({.shown = sent(program_, vertex, answer_.values[vertex])});
      moved_.insert(vertex);
    }
    for (const EdgeChange& change : changes) {
      change_arc(change.source, change.target, change);
      if (edges_.is_two_way() && change.source != change.target)
        change_arc(change.target, change.source, change);
    }
    if constexpr (HasEdgeChanged<P>) tell_program(changes);
    for (const EdgeChange& change : changes) {
      if (passes_too_much(change.source) || passes_too_much(change.target)) return std::nullopt;
    }
    while (assess_moved() && !(bound() <= rounds.error())) {
      if (edges_.is_exhausted() || !push_wave()) return std::nullopt;
    }
    if (!adds_ || !(bound() <= rounds.error())) return std::nullopt;
    return contraction_ ? Guarantee::certified("l1", bound())
                        : Guarantee::residual(metric_, bound());
  }

  double bound() const {
    const double shrink = 1 - contraction_.value_or(0);
    return shrink > 0 && shrink <= 1 ? (total_ + total_slack_) * (1 + 1e-6) / shrink : infinity;
  }
  double message(Vertex sender, Vertex vertex, double weight, SentOf<P> shown) const {
    return program_.gather(shown, Edge{sender, vertex, weight});
  }
  /// What the vertex gains for each unit that the edge's sender shows, by a probe.
  double gain(Vertex sender, Vertex vertex, double weight) const {
    // It is large, so that the fixed term does not blur it.
    constexpr Message probe = 0x1p60;
    const double slope = (program_.apply(vertex, 0, probe) - program_.apply(vertex, 0, 0)) / probe;
    return contraction_ ? std::abs(slope * message(sender, vertex, weight, 1)) : 0;
  }
  /// New edges may have outgrown the contraction. A run then tests it, and says so.
  bool passes_too_much(Vertex vertex) const {
    constexpr double margin = 1 + 1e-6;
    return states_[vertex].gains * std::abs(sent(program_, vertex, 1)) >
           contraction_.value_or(1) * margin;
  }
  /// False if the program combines these two otherwise.
  bool add(State& state, double term) const {
    const auto left = static_cast<Message>(state.sum);
    const auto right = static_cast<Message>(term);
    state.sum += term;
    state.slack += roundoff * (std::abs(state.sum) + std::abs(term));
    return program_.combine(left, right) == left + right;
  }

  // The residual is largest at an end of the sum's range, as `apply` is affine.
  double residual_at(Vertex vertex) const {
    const State& state = states_[vertex];
    const auto value = answer_.values[vertex];
    const double slack = state.slack + (program_roundoff<P> * std::abs(state.sum));
    const auto change = [&](double sum) {
      return std::abs(double{program_.apply(vertex, value, static_cast<Message>(sum))} - value);
    };
    const double most = std::max(change(state.sum - slack), change(state.sum + slack));
    return most + (roundings * program_roundoff<P> * (std::abs(value) + most));
  }

  HUNCH_APART void sum_messages(Rounds& rounds) {
    const Team& team = team_of(rounds);
    const Adjacency& in = in_edges(rounds, edges_.base());
    states_ = large_vector<State>(in.vertex_count());
    team.for_each(in.vertex_count(), [&](Vertex vertex) {
      states_[vertex].shown = sent(program_, vertex, answer_.values[vertex]);
    });
    const auto sum_at = [&](Vertex vertex) {
      State summed;
      bool adds = program_.identity() == 0;
      in.for_each_edge(vertex, [&](Vertex sender, double weight) {
        const double term =
            message(sender, vertex, edges_.weighted() ? weight : 1, states_[sender].shown);
        adds = add(summed, term) && adds;
      });
      edges_.base().out().for_each_edge(vertex, [&](Vertex target, double weight) {
        summed.gains += gain(vertex, target, edges_.weighted() ? weight : 1);
      });
      states_[vertex].gains = summed.gains;
      states_[vertex].sum = summed.sum;
      states_[vertex].slack = summed.slack;
      return states_[vertex].residual = adds ? residual_at(vertex) : infinity;
    };
    total_ = team.sum(in.vertex_count(), sum_at, sweep_grain(in));
    total_slack_ = roundoff * in.vertex_count() * total_;
    rounds.count(2 * in.arc_count());
  }

  void deliver(Vertex vertex, double term) {
    adds_ = add(states_[vertex], term) && adds_;
    moved_.insert(vertex);
  }
  void change_arc(Vertex sender, Vertex vertex, const EdgeChange& change) {
    const SentOf<P> shown = states_[sender].shown;
    for (const auto& [weight, sign] : {std::pair(change.before, -1), std::pair(change.after, 1)}) {
      if (!weight) continue;
      deliver(vertex, sign * message(sender, vertex, *weight, shown));
      states_[sender].gains += sign * gain(sender, vertex, *weight);
    }
  }

  void tell_program(std::span<const EdgeChange> changes) {
    for (const EdgeChange& change : changes) program_.edge_changed(change);
    if constexpr (HasContraction<P>) contraction_ = program_.contraction();
    for (const EdgeChange& change : changes) {
      show(change.source);
      show(change.target);
    }
  }

  HUNCH_APART void show(Vertex sender) {
    moved_.insert(sender);
    const SentOf<P> now = sent(program_, sender, answer_.values[sender]);
    const SentOf<P> before = std::exchange(states_[sender].shown, now);
    if (now == before) return;
    edges_.for_each_edge(sender, false, [&](Vertex vertex, double weight) {
      deliver(vertex,
              message(sender, vertex, weight, now) - message(sender, vertex, weight, before));
    });
  }

  HUNCH_APART bool assess_moved() {
    for (const Vertex vertex : moved_.listed()) {
      const double now = residual_at(vertex);
      const double before = std::exchange(states_[vertex].residual, now);
      total_ += now - before;
      total_slack_ += roundoff * (std::abs(total_) + now + before);
      listed_.insert(vertex);
    }
    moved_.clear();
    return adds_ && is_finite(total_);
  }

  HUNCH_APART bool push_wave() {
    const auto worth = [&](Vertex vertex) {
      return states_[vertex].residual / static_cast<double>(1 + edges_.base_degree(vertex, false));
    };
    double best = 0;
    for (const Vertex vertex : listed_.listed()) best = std::max(best, worth(vertex));
    edges_.spend(listed_.listed().size());
    for (const Vertex vertex : listed_.listed()) {
      if (worth(vertex) < wave_share * best || edges_.is_exhausted()) continue;
      auto& value = answer_.values[vertex];
      value = program_.apply(vertex, value, static_cast<Message>(states_[vertex].sum));
      touched.insert(vertex);
      show(vertex);
    }
    return best > 0;
  }

  P program_;
  std::optional<double> contraction_;
  std::string metric_;
  std::vector<State> states_;
  /// Their residuals are out of date.
  VertexSet moved_;
  /// Those that this repair has come by.
  VertexSet listed_;
  double total_ = 0;
  double total_slack_ = 0;
  bool adds_ = true;
};

}  // namespace hunch::detail
