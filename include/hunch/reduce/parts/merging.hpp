// Builds a merged or thinned graph with no sort: each small vertex copies its members' rows through
// the renaming. A row is in the members' order, so it is the same on any number of threads.
#pragma once

#include <algorithm>
#include <bit>
#include <concepts>
#include <cstdint>
#include <utility>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/merging/loose_rows.hpp"
#include "hunch/graph/transpose.hpp"
#include "hunch/reduce/parts/contraction.hpp"

namespace hunch::detail {

/// What a merged graph is to be like.
struct MergeRules {
  Blend blend = Blend::none;
  /// How many times larger a kept weight may be than the graph's largest.
  double growth = 1;
  /// These arcs go unseen.
  ArcMasks skipped{};
};

/// keep(edge) says whether an original edge stays, and may change its weight; for an undirected
/// graph it must say the same of both directions. With weights, arcs that become one stay as
/// repeats. Without, only the first does. It may also offer may_keep(vertex, in), which is false if
/// all the in-edges, or out-edges, of a vertex go.
template <std::predicate<Edge&> Keep>
class Merging {
 public:
  Merging(const Graph& graph, const Grouping& groups, const MergeRules& rules,
          const ReduceContext& context, Keep keep)
      : graph_(graph),
        groups_(groups),
        rules_(rules),
        reads_weights_(context.needs.weighted && graph.weighted()),
        team_(context.threads),
        scratch_(team_),
        keep_(keep) {}

  /// An undirected graph has only the one side.
  HUNCH_COLD Graph build(EdgeSide wanted) {
    LooseRows rows(graph_.out().arc_count(), groups_.count(), sweep_grain(graph_.out()),
                   weight_type());
    GraphParts parts{.directed = graph_.directed(), .transpose = transpose};
    parts.inward = parts.directed && wanted == EdgeSide::in;
    if (parts.directed && wanted != EdgeSide::out)
      parts.in = side<true>(graph_.in(static_cast<int>(team_.size())), rows);
    parts.out =
        parts.inward ? opposite_degrees(parts.stored(), team_) : side<false>(graph_.out(), rows);
    return {std::move(parts), team_};
  }

 private:
  HUNCH_COLD WeightType weight_type() const {
    if (rules_.blend == Blend::none) return WeightType::unit;
    const Survey& survey = survey_of(graph_);
    const double largest = reads_weights_ ? std::max(survey.max_weight, -survey.min_weight) : 1;
    const bool whole = !reads_weights_ || has_whole_weights(graph_);
    return whole && largest * rules_.growth < 0x1p31 ? WeightType::int32 : WeightType::float64;
  }

  template <bool Reversed>
  HUNCH_APART Adjacency side(const Adjacency& edges, LooseRows& rows) {
    const bool weighted = rules_.blend != Blend::none;
    const bool is_plain = !weighted && !reads_weights_ && rules_.skipped.out.empty();
    const auto copy = [&](Vertex first, Vertex last, std::size_t worker) {
      RowScratch& scratch = scratch_[worker];
      if (!weighted && groups_.merges() && scratch.stamps.empty())
        scratch.stamps = zeroed<RowNumber>(std::size_t{groups_.count()} + 1);
      EdgeIndex room = 1;
      for (Vertex at = groups_.member_offsets[first]; at < groups_.member_offsets[last]; ++at)
        room += edges.degree(groups_.members[at]);
      scratch.targets.reset(std::bit_ceil(room));
      scratch.rows.reset(std::bit_ceil(room));
      if (weighted) scratch.weights.reset(std::bit_ceil(room));
      rows.add(first, last,
               is_plain ? rename<Reversed, true>(edges, first, last, scratch)
                        : rename<Reversed, false>(edges, first, last, scratch),
               scratch);
    };
    rows.open();
    team_.for_ranges(groups_.count(), rows.grain(), copy);
    return rows.close(team_);
  }

  // Writes every arc of the range, one that goes as the vertex after the last; returns how many.
  template <bool Reversed, bool IsPlain>
  HUNCH_APART EdgeIndex rename(const Adjacency& edges, Vertex first, Vertex last,
                               RowScratch& scratch) const {
    // The members' rows are scattered. This many rows are time enough to fetch one.
    constexpr Vertex ahead = 4;
    const Keep keep = keep_;
    const ArcMask& skipped = Reversed ? rules_.skipped.in : rules_.skipped.out;
    const Vertex* const home = groups_.home.data();
    const Vertex* const members = groups_.members.data();
    const Vertex* const ends = edges.targets().data();
    const Vertex gone = groups_.count();
    Vertex* const targets = scratch.targets.data();
    double* const weights = scratch.weights.data();
    RowNumber* const numbers = scratch.rows.data();
    const Vertex end = groups_.member_offsets[last];
    EdgeIndex size = 0;
    for (Vertex at = groups_.member_offsets[first]; at < end; ++at) {
      if (end - at > ahead) prefetch(ends + edges.offset(members[at + ahead]));
      const Vertex member = members[at];
      if constexpr (requires { keep.may_keep(member, Reversed); }) {
        if (!keep.may_keep(member, Reversed)) continue;
      }
      const auto number = static_cast<RowNumber>(home[member] - first + 1);
      const EdgeIndex stop = edges.offset(member + 1);
      for (EdgeIndex arc = edges.offset(member); arc < stop; ++arc, ++size) {
        const Vertex other = ends[arc];
        const Vertex target = home[other];
        Edge edge{Reversed ? other : member, Reversed ? member : other,
                  !IsPlain && reads_weights_ ? edges.weight(arc) : 1};
        const auto kept =
            static_cast<Vertex>((IsPlain || !skipped[arc]) && target != no_vertex && keep(edge));
        targets[size] = std::min(target | (kept - 1), gone);
        numbers[size] = number;
        if (!IsPlain && weights != nullptr) weights[size] = edge.weight;
      }
    }
    return size;
  }

  const Graph& graph_;
  const Grouping& groups_;
  const MergeRules& rules_;
  bool reads_weights_;
  Team team_;
  PerWorker<RowScratch> scratch_;
  Keep keep_;
};

/// Whether the kernel gives repeated arcs the meaning that one arc of their `blend` would have.
inline bool bears_repeats(const Traits& traits, Blend blend) {
  if (blend == Blend::sum) return traits.linear || traits.lifts_locally;
  return blend == Blend::none || (blend != Blend::mean && traits.family == Family::monotone);
}

/// The small graph. Its rows are sorted, and their repeats blended, only if its reader needs that.
template <std::predicate<Edge&> Keep>
HUNCH_COLD Graph merged_graph(const Graph& graph, const Grouping& groups, const MergeRules& rules,
                              const ReduceContext& context, const Keep& keep) {
  const Traits& traits = context.needs.traits;
  // Betweenness and the triangles search the rows.
  const bool is_final = (!groups.merges() && survey_of(graph).sorted) ||
                        (context.rows == RowOrder::any && traits.family != Family::structure &&
                         bears_repeats(traits, rules.blend));
  Graph small =
      Merging(graph, groups, rules, context, keep).build(is_final ? context.side : EdgeSide::both);
  if (is_final) return small;
  return sorted_and_blended(small, rules.blend, Team(context.threads));
}

}  // namespace hunch::detail
