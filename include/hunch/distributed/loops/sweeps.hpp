// Synchronous rounds of any vertex program.
//
// A change that is held back is not made at all, so every rank always has the same vector, and the
// next round measures that change again. The answer is the vector that the last round measured.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "hunch/distributed/loops/stage.hpp"
#include "hunch/engine/run/solve.hpp"

namespace hunch::detail::mpi {

struct SweepGoal {
  std::string metric;
  std::optional<double> contraction{};
  bool exact_or_nothing = false;
};

template <VertexProgram P>
class ProgramSweeps {
 public:
  using Value = typename P::Value;

  /// `values` go by place, and are empty or a start.
  ProgramSweeps(Stage& stage, Gatherer<P>& gatherer, std::vector<Value>& values, SweepGoal goal)
      : stage_(stage),
        rounds_(stage.rounds),
        gatherer_(gatherer),
        values_(values),
        goal_(std::move(goal)),
        family_(gatherer.traits().family),
        edges_{.in = stage.own.in, .out = stage.both_ways ? stage.own.out : Adjacency()},
        next_(stage.own_count),
        shown_(stage.graph.vertex_count()),
        marked_(stage.own_count) {}

  Settled run() {
    const Plan& plan = stage_.plan;
    const std::optional<double> contraction = goal_.contraction;
    begin();
    double goal = rounds_.error(family_ == Family::labels ? 0 : default_error);
    if (family_ == Family::monotone || (contraction && plan.precision > 0)) goal = 0;
    // With only a number of rounds given, the textbook iteration takes them all.
    const double tolerance = (plan.rounds && !plan.error) || goal_.exact_or_nothing ? 0 : goal;
    const std::size_t patience = family_ == Family::labels ? labels_patience : longest_stall;
    Stall stall;
    std::optional<Step> before;
    for (double held = 0;;) {
      const Step step = measure();
      const double bound = bound_of(step);
      if (before) rounds_.end(bound);
      // What was held back is measured twice.
      const bool tells = !before || !contraction || HasChange<P> ||
                         bears_out(*contraction, before->distance, step.distance - (1.001 * held),
                                   before->rounding + step.rounding);
      const bool at_floor =
          contraction && (!tells || bound * (1 - *contraction) <= 4 * step.rounding);
      const bool stalled = family_ != Family::monotone && !plan.rounds && !AlwaysSettles<P> &&
                           stall.after(bound) > patience;
      // A second round checks the contraction.
      const bool ends = (before || !contraction) && (bound <= tolerance || at_floor);
      if (ends || stalled || !rounds_.next()) {
        if (stalled && !ends) rounds_.note("stopped, as the rounds no longer settle");
        if (at_floor && bound > plan.error.value_or(infinity)) note_floor(rounds_);
        return {guarantee_of(bound), bound <= goal || (at_floor && !plan.error)};
      }
      // In the units of `step.distance`, by proportion.
      const bool holds = family_ == Family::scores && !is_plain(rounds_) && bound > tolerance;
      held = adopt(holds ? held_share * step.distance * tolerance / bound : 0);
      before = step;
    }
  }

 private:
  /// Labels that have not settled further in so many rounds oscillate.
  static constexpr std::size_t labels_patience = 100;
  /// Changes up to this share of the goal are held back, and leave the rest to the rounds.
  static constexpr double held_share = 0.25;
  /// The operations of a vertex's step, beyond one for each message, whose rounding is allowed for.
  static constexpr EdgeIndex other_roundings = 64;

  struct Step {
    double change = 0;
    double distance = 0;
    double rounding = 0;

    Step& operator+=(const Step& other) {
      return *this = {change + other.change, distance + other.distance, rounding + other.rounding};
    }
  };

  void begin() {
    if (values_.empty()) {
      values_ = large_vector<Value>(stage_.graph.vertex_count());
      stage_.team.for_each(stage_.own_count, [&](Vertex vertex) {
        values_[vertex] = gatherer_.program().initial(gatherer_.named(vertex));
      });
    }
    EdgeIndex most = 0;
    for (Vertex vertex = 0; vertex < stage_.own_count && goal_.contraction; ++vertex)
      most = std::max(
          most, edges_.in.degree(vertex) + (stage_.both_ways ? edges_.out.degree(vertex) : 0));
    roundoff_ =
        static_cast<double>(stage_.ranks.largest(most) + other_roundings) * program_roundoff<P>;
    show(true);
  }

  void show(bool first) {
    if constexpr (HasBeforeRound<P>) call_before_round();
    stage_.team.for_each(stage_.own_count, [&](Vertex vertex) {
      const SentOf<P> sent = gatherer_.send(vertex, values_[vertex]);
      marked_[vertex] = first || !same_bits(sent, shown_[vertex]) ? 1 : 0;
      shown_[vertex] = sent;
    });
    stage_.sources().show(shown_.data(), marked_.data());
  }

  void call_before_round()
    requires HasBeforeRound<P>
  {
    const auto own = static_cast<std::ptrdiff_t>(stage_.own_count);
    if (stage_.ranks.size() > 1)
      rounds_.note("the kernel's before_round() reads every value, so each rank got them all");
    if (all_ids_.empty()) {
      all_ids_ = stage_.ranks.joined(
          std::vector<Vertex>(stage_.part.ids.begin(), stage_.part.ids.begin() + own));
    }
    const std::vector<Value> parts =
        stage_.ranks.joined(std::vector<Value>(values_.begin(), values_.begin() + own));
    // The program may keep the span.
    all_values_.resize(parts.size());
    for (std::size_t at = 0; at < parts.size(); ++at) all_values_[all_ids_[at]] = parts[at];
    gatherer_.program().before_round(std::span<const Value>(all_values_));
  }

  /// Finds what a round would make of the values, and changes none.
  Step measure() {
    rounds_.count(edges_.in.arc_count() + edges_.out.arc_count());
    const auto step_range = [&](Vertex first, Vertex last, std::size_t worker) {
      Step part;
      for (Vertex vertex = first; vertex < last; ++vertex) {
        const Value& value = values_[vertex];
        next_[vertex] =
            gatherer_.template next<false>(edges_, shown_.data(), vertex, value, worker);
        part += {gatherer_.change(value, next_[vertex]), gatherer_.distance(value, next_[vertex]),
                 goal_.contraction ? roundoff_ * gatherer_.distance(Value{}, value) : 0};
      }
      return part;
    };
    return over_all(&stage_,
                    stage_.team.sum_ranges(stage_.own_count, sweep_grain(edges_.in), step_range));
  }

  double bound_of(const Step& step) const {
    if (goal_.contraction)
      return ((step.distance * (1 + 1e-6)) + step.rounding) / (1 - *goal_.contraction);
    if constexpr (HasRoundMeasure<P>) return gatherer_.program().round_measure(step.change);
    return step.change;
  }

  Guarantee guarantee_of(double bound) const {
    if (family_ == Family::monotone)
      return bound == 0 ? final_guarantee(gatherer_.program(), goal_.metric) : Guarantee{};
    if (!goal_.contraction) return Guarantee::residual(goal_.metric, bound);
    return is_finite(bound) ? Guarantee::certified("l1", bound) : Guarantee{};
  }

  /// Takes the round's values, but for the least changes on the boundary, which sum to at most
  /// `budget` over all the ranks. Returns that sum.
  double adopt(double budget) {
    double held = 0;
    if (budget > 0) {
      const Halo& halo = stage_.sources();
      std::vector<double> changes;
      for (const Vertex vertex : halo.boundary())
        changes.push_back(gatherer_.distance(values_[vertex], next_[vertex]));
      const double threshold = holding_threshold(changes, budget * halo.boundary_share());
      for (std::size_t at = 0; at < changes.size(); ++at) {
        if (!(changes[at] < threshold)) continue;
        held += changes[at];
        next_[halo.boundary()[at]] = values_[halo.boundary()[at]];
      }
      held = stage_.ranks.sum(held);
    }
    std::copy(next_.begin(), next_.end(), values_.begin());
    show(false);
    return held;
  }

  Stage& stage_;
  Rounds& rounds_;
  Gatherer<P>& gatherer_;
  std::vector<Value>& values_;
  SweepGoal goal_;
  Family family_;
  RoundEdges edges_;
  Buffer<Value> next_;
  Buffer<SentOf<P>> shown_;
  std::vector<std::uint8_t> marked_;
  /// The share of the values' norm by which rounding can hide a round's change.
  double roundoff_ = 0;
  std::vector<Vertex> all_ids_;
  std::vector<Value> all_values_;
};

}  // namespace hunch::detail::mpi
