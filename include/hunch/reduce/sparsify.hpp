// Sparsification by degree, as V-Combiner's authors compare with it: an edge stays with probability
// strength * mean degree / the smaller degree at its ends, raised evenly to meet a floor.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <string_view>

#include "hunch/core/lazy.hpp"
#include "hunch/reduce/parts/merging.hpp"

namespace hunch {

struct Sparsify {
  double strength = 0.9;
  /// The least share of the edges that is expected to stay.
  double floor = 0.7;

  static constexpr std::string_view name = "sparsify";
  static constexpr bool suits(Traits traits) { return traits.family == Family::scores; }

  HUNCH_LAZY Reduction reduce(const Graph& graph, const ReduceContext& context) const {
    detail::require_range(strength > 0 && strength < infinity, "the strength", strength, "above 0");
    detail::require_share("the floor", floor);
    const detail::Team team(context.threads);
    const Adjacency& out = graph.out();
    const Adjacency& in = graph.in(context.threads);
    const auto arcs = static_cast<double>(out.arc_count());
    const double budget = strength * arcs / std::max<Vertex>(1, graph.vertex_count());
    const auto loss = [&](Vertex source, Vertex target) {
      const auto own = static_cast<double>(out.degree(source));
      return own <= budget
                 ? 0
                 : std::max(0.0,
                            1 - (budget / std::min(own, static_cast<double>(in.degree(target)))));
    };
    const double lost = team.sum(
        graph.vertex_count(),
        [&](Vertex source) {
          double sum = 0;
          for (const Vertex target : out.neighbors(source)) sum += loss(source, target);
          return sum;
        },
        2048);
    if (lost == 0 || floor == 1) return detail::on_same_vertices(graph, out.arc_count());
    const double restraint = std::min(1.0, (1 - floor) * arcs / lost);
    const detail::Grouping groups(detail::each_alone(graph.vertex_count()), team);
    const Graph small = detail::merged_graph(
        graph, groups, {detail::blend_for(context.needs, graph)}, context, [&](const Edge& edge) {
          const double draw = detail::edge_draw(graph, context.seed, edge.source, edge.target);
          return draw >= restraint || draw >= restraint * loss(edge.source, edge.target);
        });
    return detail::on_same_vertices(small, out.arc_count() + detail::both_sides(graph));
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
