// A monotone vertex program, by the engine's ordered search on each rank's rows.
//
// In a round, every rank searches up to one priority. A ghost collects the offers to its vertex,
// and sends the best to the owner once the round ends. An offer that would not improve the ghost is
// never sent, and the program's `hedged_offer` holds back those that improve it too little.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "hunch/distributed/loops/stage.hpp"
#include "hunch/engine/run/solve.hpp"

namespace hunch::detail::mpi {

template <class P>
concept SearchesInParts = Pushes<P> && std::same_as<MessageOf<P>, typename P::Value> &&
                          std::default_initializable<typename P::Value>;

/// The program as one rank sees it. The spare vertex is the search's goal, and its priority is the
/// round's limit, so that the engine sends on only what lies below that.
template <SearchesInParts P>
struct Bordered {
  using Value = typename P::Value;
  static constexpr bool whole_weights = ReadsWholeWeights<P>;

  Calls<P> calls;
  Vertex own_count;
  Vertex spare;
  double limit = 0;

  Value initial(Vertex /*vertex*/) const { return identity(); }
  Value identity() const { return calls.program->identity(); }
  Value combine(Value left, Value right) const { return calls.program->combine(left, right); }
  Value gather(Value value, const Edge& edge) const {
    return calls.program->gather(value, named(edge));
  }
  /// With no word on what a hedge costs, no offer is skipped, and the answer is exact.
  Value hedged_offer(Value value, const Edge& edge) const
    requires HasHedgedOffer<P> && HasFinalGuarantee<P>
  {
    return calls.program->hedged_offer(value, named(edge));
  }
  Value apply(Vertex vertex, Value value, Value offer) const {
    return vertex < own_count ? calls.apply(vertex, value, offer) : combine(value, offer);
  }
  double change(Value before, Value after) const
    requires HasChange<P>
  {
    return calls.program->change(before, after);
  }
  /// Finite, so that some limit lies beyond it. A program with none has one round's worth.
  double priority(Vertex vertex, [[maybe_unused]] Value value) const {
    if (vertex >= own_count) return limit;
    if constexpr (HasPriority<P>) {
      const double priority = calls.priority(vertex, value);
      constexpr double most = 1e300;
      return priority < most ? std::max(priority, -most) : most;
    }
    return 0;
  }
  Vertex goal_vertex() const { return spare; }
  // These two spare the engine's work for what the rounds here do themselves.
  static bool active(Vertex /*vertex*/, Value /*value*/) { return true; }
  static double priority_step() { return 1; }

 private:
  Edge named(const Edge& edge) const { return calls.edge(edge.source, edge.target, edge.weight); }
};

template <SearchesInParts P>
class BorderedSearch {
 public:
  using Value = typename P::Value;

  /// `values` receives the answer, by place.
  BorderedSearch(Stage& stage, const Gatherer<P>& gatherer, std::vector<Value>& values)
      : stage_(stage),
        gatherer_(gatherer),
        values_(values),
        plan_(own_plan(stage)),
        rounds_(plan_, ledger_),
        bordered_({gatherer.calls(), stage.own_count, stage.part.spare()}, stage.graph,
                  gatherer.traits(), rounds_),
        marked_(stage.graph.vertex_count()) {
    ledger_.clock = stage.ledger.clock;
  }

  /// True once nothing is left to send on any rank.
  bool run() {
    begin();
    const EdgeIndex enough = (stage_.part.facts.edges / wanted_rounds) + least_round_edges;
    double widening = 1;
    for (bool first = true;; first = false) {
      const Outlook all = outlook();
      if (!first) stage_.rounds.end(static_cast<double>(all.waiting));
      if (all.waiting == 0) return true;
      if (!stage_.rounds.next()) return false;
      // Wide rounds are few, and narrow ones seldom send on a value that is later improved.
      if (all.edges < enough) widening = std::min(2 * widening, widest);
      if (all.edges > 4 * enough) widening = std::max(widening / 4, 1.0);
      search_below(std::max(all.least + (widening * all.step), std::nextafter(all.least, infinity)),
                   all.step);
      exchange();
    }
  }

 private:
  /// A round aims at this part of the edges, or up to four times it: the exchanges then cost little
  /// beside the searches.
  static constexpr EdgeIndex wanted_rounds = 32;
  /// An exchange takes as long as about so many edges.
  static constexpr EdgeIndex least_round_edges = 4096;
  /// In steps. It keeps a round's limit finite.
  static constexpr double widest = 1e30;

  struct Outlook {
    std::uint64_t waiting = 0;
    /// Visited in the last round.
    EdgeIndex edges = 0;
    double least = infinity;
    double step = 0;
  };

  /// A rank's own search may end at a limit before the others hear of it. Where it is cut short
  /// depends on its order, so a deterministic one has a single thread.
  static Plan own_plan(const Stage& stage) {
    return {.deadline = stage.asked.deadline,
            .cancel = stage.asked.cancel,
            .threads = stage.plan.deterministic && stage.plan.rounds ? 1 : stage.plan.threads,
            .cancel_flag = stage.asked.cancel_flag};
  }

  double priority(Vertex vertex) const {
    return bordered_.program().priority(vertex, values_[vertex]);
  }
  void wait(Vertex vertex) {
    if (std::exchange(marked_[vertex], 1) == 0) waiting_.push_back(vertex);
  }

  void begin() {
    const P& program = gatherer_.program();
    [[maybe_unused]] const bool blanks = blanks_may_send(gatherer_);
    values_ = large_vector<Value>(stage_.graph.vertex_count(), program.identity());
    for (Vertex vertex = 0; vertex < stage_.own_count; ++vertex) {
      const Value initial = program.initial(gatherer_.named(vertex));
      // A synchronous round applies the program even where no offer arrives.
      values_[vertex] = gatherer_.calls().apply(vertex, initial, program.identity());
      bool sends = gatherer_.calls().differ(initial, values_[vertex]);
      if constexpr (HasActive<P>) {
        sends = sends || program.active(gatherer_.named(vertex), initial);
      } else {
        sends = sends || blanks || !gatherer_.calls().is_blank(initial);
      }
      if (sends) wait(vertex);
    }
    seen_ = large_copy(values_);
  }

  Outlook outlook() {
    Outlook own{waiting_.size(), std::exchange(ledger_.stats.edges_visited, 0)};
    stage_.rounds.count(own.edges);
    Vertex best = 0;
    for (const Vertex vertex : waiting_) {
      if (priority(vertex) < own.least) own.least = priority(best = vertex);
    }
    if constexpr (Searches<P>) {
      if (step_ == 0 && !waiting_.empty()) step_ = scale_of(gatherer_, values_[best]).step;
    }
    own.step = step_;
    Outlook all;
    for (const Outlook& one : stage_.ranks.from_each(own)) {
      all = {all.waiting + one.waiting, all.edges + one.edges, std::min(all.least, one.least),
             std::max(all.step, one.step)};
    }
    step_ = all.step;
    if (!(all.step > 0)) all.step = 1;
    return all;
  }

  void search_below(double limit, double step) {
    bordered_.program().limit = limit;
    std::vector<Vertex> first;
    for (const Vertex vertex : waiting_) {
      if (priority(vertex) < limit) first.push_back(vertex);
    }
    if (first.empty()) return;
    // With no horizon, and in buckets that never widen, as they do on the way to a goal.
    const Relaxer<Bordered<P>> relaxer(bordered_, values_.data(), 0);
    const bool done = BucketSearch<Bordered<P>>(relaxer, {step, 0, step}, rounds_).run(first);
    const auto is_sent = [&](Vertex vertex) { return done && priority(vertex) < limit; };
    std::erase_if(waiting_, [&](Vertex vertex) {
      marked_[vertex] = is_sent(vertex) ? 0 : 1;
      return marked_[vertex] == 0;
    });
    const Buffer<Vertex> changed = stage_.team.select(
        stage_.graph.vertex_count(),
        [&](Vertex vertex) { return !same_bits(values_[vertex], seen_[vertex]); });
    for (const Vertex vertex : changed) {
      seen_[vertex] = values_[vertex];
      if (vertex >= stage_.own_count) {
        marked_[vertex] = 1;
      } else if (!is_sent(vertex)) {
        wait(vertex);
      }
    }
  }

  void exchange() {
    const Calls<P> calls = gatherer_.calls();
    stage_.targets().send_back(values_.data(), marked_.data(), [&](Vertex vertex, Value offer) {
      const Value after = calls.apply(vertex, values_[vertex], offer);
      if (!calls.differ(values_[vertex], after)) return;
      seen_[vertex] = values_[vertex] = after;
      wait(vertex);
    });
    std::fill(marked_.begin() + stage_.own_count, marked_.end(), 0);
  }

  Stage& stage_;
  const Gatherer<P>& gatherer_;
  std::vector<Value>& values_;
  Plan plan_;
  Ledger ledger_;
  Rounds rounds_;
  Gatherer<Bordered<P>> bordered_;
  /// The own vertices that are yet to be sent on.
  std::vector<Vertex> waiting_;
  /// Those, and the ghosts that have a new offer.
  std::vector<std::uint8_t> marked_;
  /// The values before this round's search.
  std::vector<Value> seen_;
  double step_ = 0;
};

}  // namespace hunch::detail::mpi
