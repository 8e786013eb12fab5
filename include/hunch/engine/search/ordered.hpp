// A monotone vertex program with priorities: lowest first, by adaptive buckets or by any scheduler.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/search/buckets.hpp"
#include "hunch/engine/search/queued.hpp"
#include "hunch/engine/search/sample.hpp"

namespace hunch::detail {

/// Tries the program on a few edges, as if `value` had reached each.
template <Searches P>
HUNCH_LIGHT SearchScale scale_of(const Gatherer<P>& gatherer, typename P::Value value) {
  if constexpr (HasPriorityStep<P>) {
    return {.step = gatherer.program().priority_step()};
  } else if constexpr (OffersValues<P>) {
    const Graph& graph = gatherer.graph();
    const Adjacency& out = graph.out();
    const Calls<P> calls = gatherer.calls();
    const Traits& traits = gatherer.traits();
    const EdgeSample sample(out, [&](EdgeIndex arc) {
      const Vertex source = source_of(out, arc);
      const Vertex target = out.targets()[arc];
      const auto offer = calls.program->gather(
          value, calls.edge(source, target, traits.weights ? out.weight(arc) : 1));
      return calls.priority(target, offer) - calls.priority(source, value);
    });
    // Beyond a horizon, vertices pull from unreached ones too, where a whole number could wrap.
    const bool saturates = std::floating_point<typename P::Value> || traits.join == Join::sum;
    // That needs in-edges, and is not worth building them for.
    const bool pulls = saturates && traits.weights && graph.weighted() && !gatherer.both_ways() &&
                       (!graph.directed() || parts_of(graph).in);
    return {sample.step(), pulls ? sample.short_length : 0};
  } else {
    return {};
  }
}

/// Sends `first` on, and all that it improves. True once nothing is left.
template <Searches P, bool Queued = true>
HUNCH_COLD bool search_from(const Gatherer<P>& gatherer, std::span<typename P::Value> values,
                            std::span<const Vertex> first, SearchScale scale, Rounds& rounds) {
  // Where a search is cut short depends on its order, so a deterministic one has a single thread.
  Plan plan = plan_of(rounds);
  if (plan.deterministic && (plan.rounds || HasGoalVertex<P>)) plan.threads = 1;
  Rounds own(plan, ledger_of(rounds));
  Rounds& used = plan.threads == plan_of(rounds).threads ? rounds : own;

  const Relaxer<P> relaxer(gatherer, values.data(), scale.reach);
  if constexpr (Queued) {
    if (plan.queue && !plan.buckets) return QueuedSearch<P>(relaxer, scale.step, used).run(first);
  }
  const double step = plan.bucket_step;
  // On the way to a goal, wider buckets would visit more of what lies aside.
  const StepControl control =
      step > 0 ? StepControl{step, step, step}
               : StepControl{scale.step, 0, HasGoalVertex<P> ? scale.step : infinity};
  return BucketSearch<P>(relaxer, control, used).run(first);
}

template <bool Queued = true, Searches P>
HUNCH_COLD bool search_in_order(Gatherer<P>& gatherer, std::vector<typename P::Value>& values,
                                bool cold, Rounds& rounds) {
  const Buffer<Vertex> first = first_frontier(gatherer, values, cold, OffersValues<P>, rounds);
  const SearchScale scale = first.empty() ? SearchScale{} : scale_of(gatherer, values[first[0]]);
  return search_from<P, Queued>(gatherer, values, first, scale, rounds);
}

}  // namespace hunch::detail
