// The `auto` method: picks from what a kernel says of itself and from cheap facts about the graph.
// The lossy methods cost more to prepare than they save over stopping early, so it takes none.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <string>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/kernel.hpp"
#include "hunch/engine/policy.hpp"
#include "hunch/reduce/lossless.hpp"

namespace hunch::detail {

/// The share of the vertices with an edge that have just one neighbour.
HUNCH_LAZY double leaf_share(const Graph& graph, const Team& team) {
  const Adjacency& in = graph.in(static_cast<int>(team.size()));
  const Tally found = team.sum(graph.vertex_count(), [&](Vertex vertex) {
    const auto from = in.neighbors(vertex);
    const auto to = graph.out().neighbors(vertex);
    const bool leaf =
        from.size() + to.size() == 1 || (from.size() == 1 && to.size() == 1 && from[0] == to[0]);
    return Tally{.edges = from.size() + to.size() > 0 ? 1U : 0U, .change = leaf ? 1.0 : 0.0};
  });
  return found.edges == 0 ? 0 : found.change / static_cast<double>(found.edges);
}

HUNCH_LAZY const char* tuned_path_of(const Traits& traits) {
  if (traits.linear)
    return "the kernel is linear, so it is swept in place, accelerated, and stopped as soon as the "
           "goal is proved";
  if (traits.first_offer_final)
    return "the first offer is final, so each level is searched from whichever end is cheaper";
  if (traits.has_priority && traits.family == Family::monotone)
    return "the kernel has priorities, so it is searched in their order, by buckets that adapt";
  return "the tuned path on the whole graph, stopped as soon as the goal is proved, is the fastest "
         "known for this kernel";
}

template <Kernel K>
HUNCH_COLD void choose(const Graph& graph, const K& kernel, Plan& plan, bool has_start = false) {
  if (plan.has_method()) return;
  constexpr Traits traits = traits_of<K>();
  const Needs needs = needs_of(kernel);
  plan.reason = tuned_path_of(traits);
  plan.may_build_hierarchy = traits.takes_hierarchy;
  if (traits.defers && needs.may_stay_local && plan.precision == 0 && !has_start &&
      graph.vertex_count() >= 4096) {
    set_order(plan, Order::deferred, "graphguess:mode=deferred");
    plan.defers_locally = true;
    plan.reason =
        "the answer may stay near its source, so changes are pushed for as long as they reach few "
        "vertices";
  }
  // The trait is asked first so that no other kernel compiles the reducer.
  if constexpr (traits.counts_paths && LosslessReduction::suits(traits)) {
    if (plan.error)
      plan.reason = "a pilot sample of paths tells whether sampling or the exact answer is cheaper";
    // A limit could stop it early, and then only plain sources give a bound.
    if (plan.error || plan.rounds || plan.deadline || !needs.searches_from_all) return;
    const double leaves = leaf_share(graph, Team(plan.threads));
    plan.reason = rounded_text(100 * leaves, 2) + "% of the vertices are leaves, ";
    const bool peels = leaves >= 0.03 && graph.vertex_count() >= 64;
    plan.reason +=
        peels ? "and each one peeled spares a whole search" : "too few for peeling to pay";
    if (peels) detail::apply(plan, LosslessReduction{});
  }
}

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
