// Shortest paths as a breadth-first search (Singh and Nasre, 2018): the graph becomes its BFS tree
// from the source, and all the edges between two levels take one weight.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <string_view>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/graph/builder.hpp"
#include "hunch/reduce/parts/contraction.hpp"

namespace hunch {

struct LevelWeights {
  /// False: the weight is a mean in which an edge counts inversely to its weight. True: it is the
  /// graph's heaviest, so hops times that is a safe start, from which the exact distances are
  /// found.
  bool start = false;

  static constexpr std::string_view name = "level-weights";
  static constexpr bool suits(Traits traits) { return traits.recovery == Recovery::paths; }

  HUNCH_LAZY Reduction reduce(const Graph& graph, const ReduceContext& context) const {
    if (context.needs.pinned.empty() || graph.vertex_count() == 0)
      return detail::on_same_vertices(graph);
    const detail::Team team(context.threads);
    const Vertex count = graph.vertex_count();
    const Adjacency& in = graph.in(context.threads);
    const Vertex source = context.needs.pinned.front();
    detail::Buffer<Vertex> levels = team.filled(count, no_vertex);
    levels[source] = 0;
    detail::Traversal traversal(graph.out(), in, detail::Bitmap(count), source, team);
    EdgeIndex visited = in.arc_count();
    Vertex depth = 1;
    for (; traversal.frontier_size() > 0; ++depth)
      visited +=
          traversal.step([level = levels.data(), depth](Vertex vertex) { level[vertex] = depth; });

    detail::Buffer<detail::Link> parents = team.filled(count, detail::Link{no_vertex, infinity});
    team.for_each(
        count,
        [&](Vertex vertex) {
          in.for_each_edge(vertex, [&](Vertex from, double weight) {
            if (weight < parents[vertex].weight && levels[from] != no_vertex &&
                levels[from] + 1 == levels[vertex])
              parents[vertex] = {from, weight};
          });
        },
        2048);
    std::vector<std::pair<double, double>> sums(depth);
    for (Vertex vertex = 0; vertex < count; ++vertex) {
      if (parents[vertex].vertex == no_vertex || parents[vertex].weight == 0) continue;
      sums[levels[vertex]].first += 1;
      sums[levels[vertex]].second += 1 / parents[vertex].weight;
    }
    auto blocks = detail::make_blocks(count, true, team, [&](EdgeIndex index) {
      const auto vertex = static_cast<Vertex>(index);
      if (parents[vertex].vertex == no_vertex) return Edge{no_vertex, no_vertex};
      const auto [edges, inverses] = sums[levels[vertex]];
      const double mean = edges == 0 ? 0 : edges / inverses;
      return Edge{parents[vertex].vertex, vertex,
                  start ? detail::survey_of(graph).max_weight : mean};
    });
    Reduction reduction = detail::on_same_vertices(
        detail::build_from_blocks(std::move(blocks), count, true, {}, team), visited);
    detail::recipe_of(reduction).sound = detail::recipe_of(reduction).two_phase = start;
    const detail::Survey& survey = detail::survey_of(graph);
    if (!start && context.needs.weighted && survey.max_weight > safe_spread * survey.min_weight) {
      detail::recipe_of(reduction).warning =
          "the weights vary too much for level-weights, so expect these distances to be of no "
          "use; start=1 makes them exact";
    }
    return reduction;
  }

 private:
  /// A distance, true or found, lies between hops times the lightest weight and hops times the
  /// heaviest. Up to this ratio of the two, it is therefore off by a quarter at most.
  static constexpr double safe_spread = 1.25;
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
