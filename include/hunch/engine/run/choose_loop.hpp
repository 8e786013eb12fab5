// The one place that chooses a run's loop, from what its kernel can do and what its plan asks for.
#pragma once

#include <cstdint>

#include "hunch/engine/search/rows.hpp"

namespace hunch::detail {

enum class Loop : std::uint8_t {
  /// The kernel's `solve`.
  own,
  /// search/levels.hpp; a frontier if that declines.
  levels,
  /// search/ordered.hpp.
  ordered,
  /// search/frontier.hpp.
  frontier,
  /// filtered/guessed_frontier.hpp.
  guessed_frontier,
  /// linear/program.hpp; sweeps if that declines.
  linear,
  /// sweeps/sweeps.hpp.
  sweeps,
};

/// The loops that a kernel can take, beside sweeps.
struct Abilities {
  bool own = false;
  bool own_under_queues = false;
  bool frontier = false;
  bool guessed_frontier = false;
  bool levels = false;
  bool ordered = false;
  /// An ordered search by a scheduler, in place of the buckets.
  bool queued = true;
  bool has_goal_vertex = false;
  bool linear = false;

  /// Those that are left to a run that may have `orders`, and may take the kernel's `own` loop.
  constexpr Abilities narrowed(bool orders, bool own_loop) const {
    Abilities left = *this;
    left.own = own && own_loop;
    left.guessed_frontier = guessed_frontier && orders;
    left.ordered = ordered && (orders || !levels);
    left.queued = orders || own_under_queues;
    return left;
  }
};

template <HasProgram K>
constexpr Abilities abilities_of() {
  using P = ProgramOf<K>;
  constexpr Traits traits = traits_of<K>();
  constexpr bool pushes = traits.family == Family::monotone && Pushes<P>;
  return {
      .own = HasSolve<K>,
      .own_under_queues = SolvesUnderQueues<K>,
      .frontier = pushes,
      .guessed_frontier = pushes && HasInfluence<P>,
      .levels = pushes && traits.first_offer_final && std::same_as<MessageOf<P>, typename P::Value>,
      .ordered = pushes && Searches<P>,
      .has_goal_vertex = HasGoalVertex<P>,
      // A kernel with a tuned path of its own takes its program only for plain rounds.
      .linear = traits.linear && traits.family != Family::monotone && !HasSolve<K>};
}

/// A run is `by_hops` if it starts from the initial values, and reads no weight and no edge
/// backwards.
inline Loop choose_loop(const Abilities& can, const Plan& plan, bool by_hops) {
  const bool frontier = plan.order == Order::frontier;
  if (can.guessed_frontier && plan.filter && frontier) return Loop::guessed_frontier;
  if (plan.filter || plan.order == Order::synchronous || plan.order == Order::in_place)
    return Loop::sweeps;
  if (can.own && !frontier && (!plan.queue || plan.buckets || can.own_under_queues))
    return Loop::own;
  if (!can.frontier) return can.linear ? Loop::linear : Loop::sweeps;
  if (frontier) return Loop::frontier;
  if (can.levels && !plan.queue) return by_hops ? Loop::levels : Loop::frontier;
  // Frontiers end alike on any number of threads, wherever a limit falls.
  const bool must_end_alike = plan.deterministic && plan.rounds && !can.has_goal_vertex;
  return can.ordered && (plan.queue || !must_end_alike) ? Loop::ordered : Loop::frontier;
}

/// The side of `graph` that a kernel's loop will read. A wrong guess costs only a transposition.
inline EdgeSide side_read(const Needs& needs, const Graph& graph, const Plan& plan) {
  const Traits& traits = needs.traits;
  if (traits.flow == Flow::both || plan.filter) return EdgeSide::both;
  if (traits.family != Family::monotone)
    return needs.only_pulls && plan.order != Order::deferred ? EdgeSide::in : EdgeSide::both;
  if (plan.order == Order::synchronous) return EdgeSide::in;
  const bool searches = traits.has_priority && needs.weighted && graph.weighted() &&
                        (plan.order == Order::automatic || plan.order == Order::tuned);
  return searches ? EdgeSide::out : EdgeSide::both;
}

}  // namespace hunch::detail
