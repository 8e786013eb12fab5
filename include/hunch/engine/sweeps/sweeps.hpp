// Rounds in which every vertex of a vertex program pulls: synchronous, or in place.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/filtered/guessed_sweeps.hpp"
#include "hunch/engine/sweeps/contraction.hpp"

namespace hunch::detail {

/// Rounds after which a run that has stopped improving is given up, as one that oscillates.
inline constexpr std::size_t longest_stall = 1000;
/// Labels that swing between two states do so at once and for good.
inline constexpr std::size_t longest_swing = 100;
/// A reduced graph may undo a contraction, and the values would then soon overflow.
inline constexpr std::size_t longest_growth = 20;

template <VertexProgram P>
class Sweeps {
 public:
  using Value = typename P::Value;
  using Sent = SentOf<P>;

  HUNCH_COLD Sweeps(Gatherer<P>& gatherer, std::vector<Value>& values, Rounds& rounds)
      : gatherer_(gatherer),
        values_(values),
        rounds_(rounds),
        all_(gatherer.all_edges(rounds)),
        shown_(values.size()) {}

  /// Runs until the change is within `tolerance`. False if it stopped for another reason.
  /// With a `contraction`, what is held against the tolerance is the error that the change implies.
  HUNCH_COLD bool run(bool in_place, double tolerance,
                      std::optional<double> contraction = std::nullopt) {
    open();
    // Only synchronous rounds on the kernel's own graph are those that it vouches for.
    const bool vouched = contraction && !in_place && !state_of(rounds_).reduced && !HasChange<P>;
    double before = infinity;
    const bool monotone = gatherer_.traits().family == Family::monotone;
    std::size_t patience =
        gatherer_.traits().family == Family::labels ? longest_swing : longest_stall;
    if (contraction && state_of(rounds_).reduced) patience = longest_growth;
    Stall stall;
    show();
    while (rounds_.next()) {
      const double moved = take_round(rounds_.edges(), in_place);
      const double change =
          contraction ? moved * *contraction / (1 - *contraction) : measure(moved);
      if (rounds_.end(change, tolerance)) {
        complete_ = rounds_.edges().complete && change <= tolerance;
        return true;
      }
      if (vouched && rounds_.edges().complete && !(moved <= *contraction * before) &&
          before < infinity &&
          !bears_out(*contraction, before, moved, round_rounding(gatherer_, values_, rounds_)))
        break;
      before = rounds_.edges().complete ? moved : infinity;
      if (!monotone && !plan_of(rounds_).rounds && !settles && stall.after(change) > patience) {
        rounds_.note("stopped, as the rounds no longer settle");
        break;
      }
    }
    return false;
  }

  /// Whether run() ended on all the edges.
  bool complete() const { return complete_; }

  /// What one more synchronous round on all the edges would change. It changes nothing.
  double residual() {
    show();
    rounds_.count(all_.in.arc_count() + all_.out.arc_count());
    return measure(for_all(all_, [&](Vertex vertex, std::size_t worker) {
      return gatherer_.change(
          values_[vertex],
          gatherer_.template next<false>(all_, shown_.data(), vertex, values_[vertex], worker));
    }));
  }

  /// Makes one synchronous round on all the edges, and returns the L1 distance that it went.
  double advance() {
    show();
    rounds_.count(all_.in.arc_count() + all_.out.arc_count());
    // before_round() may have kept the span, so no value changes while the round lasts.
    std::vector<Value> next = large_copy(values_);
    const double distance = for_all(all_, [&](Vertex vertex, std::size_t worker) {
      next[vertex] =
          gatherer_.template next<false>(all_, shown_.data(), vertex, values_[vertex], worker);
      return gatherer_.distance(values_[vertex], next[vertex]);
    });
    values_.swap(next);
    return distance;
  }

  /// Synchronous rounds in which only `vertices` change.
  void recover(std::span<const Vertex> vertices, std::size_t times) {
    for (std::size_t round = 0; round < times && !vertices.empty(); ++round) {
      show();
      rounds_.count(team_of(rounds_).sum_ranges(
          vertices.size(), 1024, [&](std::size_t first, std::size_t last, std::size_t worker) {
            EdgeIndex edges = 0;
            for (const Vertex vertex : vertices.subspan(first, last - first)) {
              values_[vertex] = gatherer_.template next<false>(all_, shown_.data(), vertex,
                                                               values_[vertex], worker);
              edges += all_.in.degree(vertex);
            }
            return edges;
          }));
    }
  }

 private:
  static constexpr bool hooked = HasBeforeRound<P>;
  static constexpr bool settles = AlwaysSettles<P>;

  void open() {
    FilterContext context{.graph = gatherer_.graph(),
                          .needs_out = gatherer_.both_ways(),
                          .monotone = gatherer_.traits().family == Family::monotone,
                          .selects = Guesses<P>,
                          .takes_samples = true};
    if constexpr (Guesses<P>) {
      context.influence = [this](Vertex vertex, bool out, std::span<float> result) {
        gatherer_.influence(all_, shown_.data(), vertex, values_[vertex], out, result);
      };
    }
    open_edges(rounds_, std::move(context));
    const Plan& plan = plan_of(rounds_);
    if (plan.order == Order::frontier && !plan.filter && !hooked) {
      awake_ = team_of(rounds_).filled<std::uint8_t>(values_.size(), 1);
      woken_ = zeroed<std::uint8_t>(values_.size());
    }
  }

  double measure(double change) const {
    if constexpr (HasRoundMeasure<P>) return gatherer_.program().round_measure(change);
    return change;
  }

  HUNCH_APART void show() {
    is_shown_ = true;
    if constexpr (hooked) gatherer_.program().before_round(std::span<const Value>(values_));
    team_of(rounds_).for_each(static_cast<Vertex>(values_.size()), [&](Vertex vertex) {
      shown_[vertex] = gatherer_.send(vertex, values_[vertex]);
    });
  }

  template <std::invocable<Vertex, std::size_t> Update>
  double for_all(const RoundEdges& edges, const Update& update) const {
    return team_of(rounds_).sum_ranges(edges.in.vertex_count(), sweep_grain(edges.in),
                                       [&](Vertex first, Vertex last, std::size_t worker) {
                                         double change = 0;
                                         edges.sample.for_each_run(
                                             first, last, [&](Vertex start, Vertex stop) {
                                               double part = 0;
                                               for (Vertex vertex = start; vertex < stop; ++vertex)
                                                 part += update(vertex, worker);
                                               change += part;
                                             });
                                         return change;
                                       });
  }

  double take_round(const RoundEdges& edges, bool in_place) {
    if constexpr (Guesses<P>) {
      if (edges.rule != nullptr) return guess(*edges.rule, edges.complete, in_place);
    }
    const double moved = sweep(edges, in_place);
    if (!in_place || !LockFree<Sent> || hooked) show();
    return moved;
  }

  HUNCH_COLD double guess(const EdgeRule& rule, bool superstep, bool in_place)
    requires Guesses<P>
  {
    if (!guessed_) guessed_ = std::make_shared<GuessedSweeps<P>>(gatherer_, all_, rounds_);
    auto& guessed = *static_cast<GuessedSweeps<P>*>(guessed_.get());
    if (!is_shown_ && (superstep || !rule.carries)) show();
    if (!superstep) {
      is_shown_ = !hooked;
      return guessed.round(values_.data(), shown_.data(), in_place);
    }
    const double moved = guessed.superstep(rule, values_.data(), shown_.data());
    show();
    return moved;
  }

  double sweep(const RoundEdges& edges, bool in_place) {
    if (!awake_.empty())
      return in_place ? sweep_awake<LockFree<Sent>>(edges) : sweep_awake<false>(edges);
    edges.sample.for_each_run(0, edges.in.vertex_count(), [&](Vertex start, Vertex stop) {
      rounds_.count(edges.in.offset(stop) - edges.in.offset(start));
      if (edges.out.arc_count() > 0)
        rounds_.count(edges.out.offset(stop) - edges.out.offset(start));
    });
    if constexpr (LockFree<Sent>) {
      if (in_place) {
        return for_all(edges, [&](Vertex vertex, std::size_t worker) {
          const Value after =
              gatherer_.template next<true>(edges, shown_.data(), vertex, values_[vertex], worker);
          store(shown_[vertex], gatherer_.send(vertex, after));
          return gatherer_.change(std::exchange(values_[vertex], after), after);
        });
      }
    }
    return for_all(edges, [&](Vertex vertex, std::size_t worker) {
      const Value after =
          gatherer_.template next<false>(edges, shown_.data(), vertex, values_[vertex], worker);
      return gatherer_.change(std::exchange(values_[vertex], after), after);
    });
  }

  template <bool InPlace>
  double sweep_awake(const RoundEdges& edges) {
    const auto sweep_range = [&](Vertex first, Vertex last, std::size_t worker) {
      std::uint8_t* const awake = awake_.data();
      const bool both_ways = gatherer_.both_ways();
      Tally part;
      for (Vertex vertex = first; vertex < last; ++vertex) {
        if (std::exchange(awake[vertex], 0) == 0) continue;
        const Value after =
            gatherer_.template next<InPlace>(edges, shown_.data(), vertex, values_[vertex], worker);
        if constexpr (InPlace) store(shown_[vertex], gatherer_.send(vertex, after));
        const double change = gatherer_.change(std::exchange(values_[vertex], after), after);
        part.change += change;
        part.edges += edges.in.degree(vertex) + (both_ways ? edges.out.degree(vertex) : 0) +
                      (change != 0 ? wake_around(vertex) : 0);
      }
      return part;
    };
    const Tally tally =
        team_of(rounds_).sum_ranges(edges.in.vertex_count(), sweep_grain(edges.in), sweep_range);
    awake_.swap(woken_);
    rounds_.count(tally.edges);
    return tally.change;
  }

  EdgeIndex wake_around(Vertex vertex) {
    std::uint8_t* const woken = woken_.data();
    const auto wake = [woken](std::span<const Vertex> others) {
      for (const Vertex other : others) store(woken[other], 1);
      return others.size();
    };
    store(woken[vertex], 1);
    return wake(gatherer_.graph().out().neighbors(vertex)) +
           (gatherer_.both_ways() ? wake(all_.in.neighbors(vertex)) : 0);
  }

  Gatherer<P>& gatherer_;
  std::vector<Value>& values_;
  Rounds& rounds_;
  RoundEdges all_;
  Buffer<Sent> shown_;
  bool complete_ = false;
  /// False while what before_round() finds is carried, like the dropped edges.
  bool is_shown_ = false;
  /// A GuessedSweeps, for a program that can have one.
  std::shared_ptr<void> guessed_;
  /// With a frontier: the vertices that have a neighbour which changed, in the last round and this.
  Buffer<std::uint8_t> awake_;
  Buffer<std::uint8_t> woken_;
};

}  // namespace hunch::detail
