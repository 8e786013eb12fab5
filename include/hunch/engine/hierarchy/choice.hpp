// Which hierarchy a kernel searches: the run's own, one that `auto` builds now, or none.
#pragma once

#include <algorithm>
#include <memory>
#include <string>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/hierarchy/builder.hpp"
#include "hunch/engine/rounds.hpp"

namespace hunch::detail {

using SharedHierarchy = std::shared_ptr<const ContractionHierarchy>;

/// Where a probe starts that reaches a good part of the graph; no_vertex if a few tries find none.
HUNCH_LAZY HUNCH_COLD Vertex far_reaching(const SearchGraph& graph, SerialSearch& search) {
  constexpr std::uint64_t tries = 4;
  for (std::uint64_t at = 0; at < tries && graph.vertex_count() > 0; ++at) {
    const auto source = static_cast<Vertex>(at * graph.vertex_count() / tries);
    search.run(graph, source);
    if (search.reached().size() >= graph.vertex_count() / 8) return source;
  }
  return no_vertex;
}

/// Sparse, with no hubs, and deep. Other graphs have no small separators, and fill with shortcuts.
HUNCH_LAZY HUNCH_COLD bool looks_like_roads(const SearchGraph& graph) {
  constexpr Vertex fewest_vertices = 1024;  // below which any search is quick
  constexpr EdgeIndex highest_mean_degree = 10;
  constexpr EdgeIndex hub_degree = 64;
  constexpr double least_depth = 32;
  const Vertex count = graph.vertex_count();
  if (count < fewest_vertices || graph.out.arc_count() > highest_mean_degree * count) return false;
  EdgeIndex at_hubs = 0;
  for (Vertex vertex = 0; vertex < count; ++vertex) {
    const EdgeIndex degree = std::max(graph.out.degree(vertex), graph.in.degree(vertex));
    at_hubs += degree > hub_degree ? degree : 0;
  }
  if (at_hubs > graph.out.arc_count() / 200) return false;
  SearchGraph by_hops = graph;
  by_hops.weighted = false;
  SerialSearch search;
  return far_reaching(by_hops, search) != no_vertex && search.farthest() >= least_depth;
}

/// Paths that tie with the shortest are less than this much longer.
inline double tie_slack(const SearchGraph& graph, double distance) {
  return graph.whole ? 0.5 : path_tie_share(graph) * distance;
}

/// It serves most pairs. One that is farther apart than this guess needs a plain search.
HUNCH_LAZY HUNCH_COLD double slack_for_ties(const SearchGraph& graph) {
  SerialSearch search;
  const bool reaches = !graph.whole && far_reaching(graph, search) != no_vertex;
  return tie_slack(graph, reaches ? 2 * search.farthest() : graph.heaviest);
}

/// Null where the kernel should take its `searches` plain searches of the whole graph.
HUNCH_LAZY HUNCH_COLD SharedHierarchy hierarchy_for(const SearchGraph& graph, Rounds& rounds,
                                                    double searches, bool keeps_ties = false) {
  // On roads, a build costs about 70 searches by weight, and 170 by hops.
  const double fewest_searches = graph.weighted ? 160 : 400;
  // What a search pays for an arc, in visits of the build.
  const double arc_cost = graph.weighted ? 4 : 1;
  const Plan& plan = plan_of(rounds);
  if (plan.hierarchy) return plan.hierarchy;
  // A limit on the rounds may end the run long before a build has paid.
  if (!plan.may_build_hierarchy || plan.rounds || searches < fewest_searches ||
      !looks_like_roads(graph))
    return nullptr;
  // Each thread's lanes and sums. A deterministic run must choose alike on any number of threads.
  constexpr std::uint64_t bytes_for_a_vertex = 160;
  const std::uint64_t threads = plan.deterministic ? 2 : rounds.workers();
  if (bytes_for_a_vertex * threads * graph.vertex_count() > available_memory() / 2) return nullptr;
  Ledger& ledger = ledger_of(rounds);
  const double now = ledger.clock.seconds();
  // Plain searches must be left time to give an answer.
  const double latest = now + ((plan.deadline.value_or(infinity) - now) / 3);
  const HierarchyRequest request{
      .slack = keeps_ties ? slack_for_ties(graph) : 0,
      .most_visits = std::min(searches * arc_cost / 2, most_visits_for_an_arc) *
                     static_cast<double>(graph.out.arc_count()),
      .interrupted = [&] { return plan.is_cancelled() || ledger.clock.seconds() >= latest; }};
  ledger.enter(&Seconds::prepare);
  const BuiltHierarchy built = HierarchyBuilder(graph, request, team_of(rounds)).build();
  ledger.enter(&Seconds::compute);
  rounds.count(built.edges_visited);
  ledger.built_hierarchy = built.hierarchy != nullptr;
  if (!built.hierarchy) rounds.note(std::string("a hierarchy was given up: ") + built.failure);
  return built.hierarchy;
}

}  // namespace hunch::detail
