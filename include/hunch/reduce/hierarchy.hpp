// Lossless reduction taken to its end: a contraction hierarchy. The kernel keeps the whole graph,
// and searches the hierarchy in its place. It suits road networks.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <numeric>
#include <string>
#include <string_view>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/checks.hpp"
#include "hunch/engine/hierarchy/choice.hpp"
#include "hunch/graph/direction.hpp"

namespace hunch {

struct Hierarchy {
  static constexpr std::string_view name = "hierarchy";
  static constexpr bool is_lossless = true;
  static constexpr bool suits(Traits traits) { return traits.takes_hierarchy; }

  HUNCH_LAZY HUNCH_COLD static Reduction reduce(const Graph& graph, const ReduceContext& context) {
    // On a small graph, a build is quick however dense it grows.
    constexpr double few_visits = 1e8;
    const detail::Team team(context.threads);
    const Needs& needs = context.needs;
    if (needs.weighted) detail::require_path_weights(graph);
    const bool both_ways = needs.traits.flow == Flow::both && graph.directed();
    const Graph seen = both_ways
                           ? detail::as_undirected(
                                 needs.weighted ? graph : detail::as_unweighted(graph, team), team)
                           : graph;
    const detail::SearchGraph searched(seen, needs.weighted, team);
    const detail::HierarchyRequest request{
        .slack = needs.traits.counts_paths ? detail::slack_for_ties(searched) : 0,
        .most_visits = few_visits + (detail::most_visits_for_an_arc *
                                     static_cast<double>(searched.out.arc_count())),
        .interrupted = context.interrupted};
    const detail::BuiltHierarchy built = detail::HierarchyBuilder(searched, request, team).build();

    std::vector<Vertex> same(graph.vertex_count());
    std::iota(same.begin(), same.end(), Vertex{0});
    Reduction reduction{graph, same, same};
    detail::ReductionPlan& how = detail::recipe_of(reduction);
    how.hierarchy = built.hierarchy;
    how.edges_visited = built.edges_visited;
    if (!built.hierarchy) how.failure = built.failure;
    return reduction;
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
