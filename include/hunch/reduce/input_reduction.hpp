// Input reduction (Kusum, Vora, Gupta and Neamtiu, 2016): one pass of local transformations makes a
// smaller graph, phase one solves that, and phase two corrects the answer on the original.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <cstddef>
#include <string>
#include <string_view>

#include "hunch/core/lazy.hpp"
#include "hunch/reduce/parts/merging.hpp"
#include "hunch/reduce/parts/transformations.hpp"

namespace hunch {

struct InputReduction {
  /// The share of the edges to keep; the transformations stop once it is about reached.
  double keep = 0.2;
  /// Which of T1 to T6 may be applied. T4 and T5 cost phase two more than they save phase one.
  std::string transformations = "1236";
  /// The in-degree above which T4 and T6 apply. 0 is the paper's 1000 for T4, and 3 for T6.
  std::size_t hub_degree = 0;
  /// Ends phase one after this many rounds; 0 lets it converge.
  std::size_t first_phase_rounds = 0;

  static constexpr std::string_view name = "input-reduction";
  static constexpr bool suits(Traits traits) { return traits.has_program; }

  HUNCH_LAZY HUNCH_COLD Reduction reduce(const Graph& graph, const ReduceContext& context) const {
    detail::require_share("keep", keep);
    if (transformations.find_first_not_of("123456") != std::string::npos) {
      throw UsageError("the transformations are '" + transformations +
                       "', expected digits from 1 to 6");
    }
    detail::Transformations chosen(graph, context, hub_degree > 0 ? hub_degree : 3,
                                   hub_degree > 0 ? hub_degree : 1000);
    for (std::size_t number = 1; number <= 6; ++number) {
      if (transformations.find(static_cast<char>('0' + number)) != std::string::npos &&
          !chosen.apply(number, keep))
        break;
    }
    Reduction reduction = build(graph, context, chosen);
    if (reduction.graph.vertex_count() == graph.vertex_count() &&
        reduction.graph.edge_count() == graph.edge_count()) {
      return detail::on_same_vertices(graph, detail::recipe_of(reduction).edges_visited);
    }
    if (first_phase_rounds > 0)
      detail::recipe_of(reduction).first_phase_rounds = first_phase_rounds;
    return reduction;
  }

 private:
  /// The vertices that lose an edge along which they would have read.
  HUNCH_LAZY static void mark_ends(const Graph& graph, const ReduceContext& context,
                                   const detail::ArcMasks& dropped,
                                   detail::Buffer<std::uint8_t>& cut) {
    const Adjacency& in = graph.in(context.threads);
    const bool reads_out = !graph.directed() || context.needs.traits.flow == Flow::both;
    detail::Team(context.threads).for_each(graph.vertex_count(), [&](Vertex vertex) {
      cut[vertex] =
          static_cast<std::uint8_t>(dropped.in.any(in.offset(vertex), in.offset(vertex + 1)) ||
                                    (reads_out && dropped.out.any(graph.out().offset(vertex),
                                                                  graph.out().offset(vertex + 1))));
    });
  }

  HUNCH_LAZY static Reduction build(const Graph& graph, const ReduceContext& context,
                                    detail::Transformations& chosen) {
    const Needs& needs = context.needs;
    const detail::Team team(context.threads);
    const bool monotone = needs.traits.family == Family::monotone;
    detail::Blend blend = detail::blend_for(needs, graph);
    if (chosen.joins_weights() && blend == detail::Blend::none)
      blend = needs.traits.join == Join::min ? detail::Blend::widest : detail::Blend::lightest;

    detail::Buffer<std::uint8_t> cut =
        team.filled<std::uint8_t>(monotone ? graph.vertex_count() : 0, 0);
    detail::Grouping groups(chosen.leaders(), team);
    // An edge may take on the weights of a merged vertex at each end.
    const detail::MergeRules rules{blend, 3, chosen.take_shortcuts()};
    if (monotone) mark_ends(graph, context, rules.skipped, cut);
    Graph small = detail::merged_graph(
        graph, groups, rules, context, [&, thins = chosen.thins()](Edge& edge) {
          if (!thins && groups.leads[edge.source] && groups.leads[edge.target]) return true;
          const bool kept = chosen.keeps(edge);
          if (!kept && monotone) {
            detail::store(cut[edge.target], 1);
            if (needs.traits.flow == Flow::both) detail::store(cut[edge.source], 1);
          }
          return kept;
        });

    Reduction reduction = detail::of_leaders(std::move(small), std::move(groups), team);
    if (monotone) {
      const detail::BothWays edges(graph, context.threads);
      const std::vector<Vertex> removed = detail::removed_vertices(reduction, team);
      team.for_each(
          removed.size(),
          [&](std::size_t at) {
            detail::store(cut[removed[at]], 1);
            edges.for_each(removed[at], [&](Vertex other) { detail::store(cut[other], 1); });
          },
          1024);
      detail::recipe_of(reduction).affected = detail::SharedArray(
          team.select(graph.vertex_count(), [&](Vertex vertex) { return cut[vertex] != 0; }));
    }
    detail::recipe_of(reduction).sound = true;
    detail::recipe_of(reduction).two_phase = true;
    detail::recipe_of(reduction).edges_visited = chosen.visited() + detail::both_sides(graph);
    return reduction;
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
