// The engine's side of a run: goals, limits, the filter, progress and statistics. Every loop, the
// engine's or a kernel's own, is `while (rounds.next()) { ...; if (rounds.end(...)) break; }`.
#pragma once

#include <algorithm>
#include <chrono>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "hunch/core/lazy.hpp"
#include "hunch/core/parallel.hpp"
#include "hunch/core/tally.hpp"
#include "hunch/engine/peers.hpp"
#include "hunch/engine/plan.hpp"
#include "hunch/engine/result.hpp"

namespace hunch {

class Rounds;

namespace detail {

inline constexpr double default_error = 1e-6;

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

/// The statistics and the clock of a run, which all its stages share.
class Ledger {
 public:
  using Phase = double Seconds::*;

  /// The time from here on counts for `phase`.
  HUNCH_APART void enter(Phase phase) {
    const double now = clock.seconds();
    stats.seconds.*std::exchange(phase_, phase) += now - std::exchange(entered_, now);
  }
  HUNCH_LAZY HUNCH_COLD void note(std::string text) {
    if (std::ranges::count(stats.notes, text) == 0) stats.notes.push_back(std::move(text));
  }

  Stats stats;
  Stopwatch clock;
  /// Whether a filter has dropped edges, and no round has run without it since.
  bool filtered = false;
  /// Whether the kernel let a filter choose its edges.
  bool filter_used = false;
  bool seed_used = false;
  /// Whether the answer rests on a random sample.
  bool sampled = false;
  bool built_hierarchy = false;
  /// Set before a kernel's finish().
  Guarantee proved;

 private:
  Phase phase_ = &Seconds::prepare;
  double entered_ = 0;
};

/// Ranges small enough to balance the threads, and the same for any number of them.
inline std::size_t sweep_grain(const Adjacency& edges) {
  const std::size_t count = edges.vertex_count();
  constexpr std::size_t tile = 256;   // the least that repays a task
  constexpr std::size_t most = 8192;  // and the least work that repays the threads
  constexpr std::size_t ranges = 64;
  if (count + edges.arc_count() < most) return most;
  return std::clamp(count / ranges / tile * tile, tile, most);
}

/// What the engine and the built-in kernels know of one stage of a run, beyond what Rounds shows.
struct RoundState {
  HUNCH_APART RoundState(const Plan& asked, Ledger& kept)
      : plan_(asked), ledger_(kept), team_(asked.threads) {}

  const Plan& plan_;
  Ledger& ledger_;
  Team team_;
  RoundEdges edges_;
  std::unique_ptr<EdgeFilter> filter_;
  std::optional<double> seconds_left_;
  /// With a start: the only vertices that may be unsettled, where that is known.
  const SharedArray<Vertex>* affected = nullptr;
  /// Whether a filter must keep the weights.
  bool weighted = true;
  /// On a reduced graph: the original vertex of each one.
  std::span<const Vertex> origin;
  /// Whether a reducer made the graph, so that what the kernel vouches for need not hold on it.
  bool reduced = false;
  /// Where the graph is one process's part of a larger one.
  const Peers* peers = nullptr;
};

inline RoundState& state_of(Rounds& rounds);
inline const RoundState& state_of(const Rounds& rounds);
HUNCH_LAZY HUNCH_COLD void open_edges(Rounds& rounds, FilterContext context);

}  // namespace detail

class Rounds : private detail::RoundState {
 public:
  using RoundState::RoundState;

  /// The error that was asked for, or `otherwise`.
  double error(double otherwise = detail::default_error) const {
    return plan_.error.value_or(otherwise);
  }
  std::uint64_t seed() const {
    detail::store(ledger_.seed_used, true);
    return plan_.seed;
  }
  bool deterministic() const { return plan_.deterministic; }
  std::size_t workers() const { return team_.size(); }

  /// Names the graph whose edges() the rounds read. Only then does a filter apply.
  HUNCH_COLD void visit(const Graph& graph, Flow flow = Flow::along, Influence influence = {}) {
    detail::open_edges(*this, {.graph = graph,
                               .needs_out = flow == Flow::both && graph.directed(),
                               .influence = std::move(influence)});
  }

  /// Starts a round, unless a limit is reached.
  HUNCH_APART bool next() {
    if (limited()) return false;
    ++ledger_.stats.rounds;
    if (filter_) edges_ = filter_->next(ledger_.stats.edges_visited);
    ledger_.filtered = filter_ && (ledger_.filtered || !edges_.complete);
    return true;
  }

  const RoundEdges& edges() const { return edges_; }

  /// Calls update(vertex, worker) for each vertex of the visited graph, in parallel, and returns
  /// the sum and the largest of what it returns. worker < workers().
  template <std::invocable<Vertex, std::size_t> Update>
  std::pair<double, double> sweep(const Update& update) {
    const detail::Tally tally =
        team_.sum_ranges(edges_.in.vertex_count(), detail::sweep_grain(edges_.in),
                         [&](Vertex first, Vertex last, std::size_t worker) {
                           detail::Tally part;
                           for (Vertex vertex = first; vertex < last; ++vertex)
                             part.add(update(vertex, worker));
                           return part;
                         });
    count(edges_.in.arc_count() + edges_.out.arc_count());
    return {tally.change, tally.largest};
  }

  void count(EdgeIndex edges_visited) { ledger_.stats.edges_visited += edges_visited; }

  /// How long the run may still take, for the progress that the next end() reports.
  void expect(double seconds_left) { seconds_left_ = seconds_left; }

  /// Ends a round that leaves `measure` to do. True if the loop should stop: the measure is within
  /// `tolerance` on all the edges, or the filter sees no use in going on.
  HUNCH_APART bool end(double measure, double tolerance = 0) {
    if (plan_.progress)
      plan_.progress({ledger_.stats.rounds, ledger_.stats.edges_visited, ledger_.clock.seconds(),
                      measure, std::exchange(seconds_left_, std::nullopt)});
    if (edges_.complete && measure <= tolerance) return true;
    return filter_ && filter_->settled(measure, tolerance);
  }

  /// Whether the deadline has passed or the run is cancelled. Any thread may ask, inside a round.
  bool interrupted() const {
    return plan_.is_cancelled() || (plan_.deadline && ledger_.clock.seconds() >= *plan_.deadline);
  }
  /// Whether next() would refuse.
  HUNCH_APART bool limited() const {
    return (plan_.rounds && ledger_.stats.rounds >= *plan_.rounds) || interrupted();
  }

  /// Adds a phrase to the statistics, for the user to read.
  HUNCH_COLD void note(std::string text) { ledger_.note(std::move(text)); }

 private:
  friend RoundState& detail::state_of(Rounds& rounds);
  friend const RoundState& detail::state_of(const Rounds& rounds);
};

namespace detail {

inline RoundState& state_of(Rounds& rounds) { return rounds; }
inline const RoundState& state_of(const Rounds& rounds) { return rounds; }
inline const Team& team_of(const Rounds& rounds) { return state_of(rounds).team_; }
inline const Plan& plan_of(const Rounds& rounds) { return state_of(rounds).plan_; }
inline Ledger& ledger_of(const Rounds& rounds) { return state_of(rounds).ledger_; }

HUNCH_APART inline const Adjacency& in_edges(const Rounds& rounds, const Graph& graph) {
  return graph.in(static_cast<int>(rounds.workers()));
}

/// Whether the kernel should take plain rounds, as published, over its tuned path.
inline bool is_plain(const Rounds& rounds) {
  return plan_of(rounds).order == Order::synchronous || plan_of(rounds).filter;
}

/// Rounds::visit, with all that a filter can be told.
template <class>
void open_edges(Rounds& rounds, FilterContext context) {
  RoundState& state = state_of(rounds);
  context.threads = static_cast<int>(rounds.workers());
  context.seed = state.plan_.seed;
  context.weighted = state.weighted;
  state.edges_ = {.in = context.graph.in(context.threads),
                  .out = context.needs_out ? context.graph.out() : Adjacency()};
  if (!state.plan_.filter) return;
  state.filter_ = state.plan_.filter(context);
  state.ledger_.filter_used = true;
}

}  // namespace detail
}  // namespace hunch
