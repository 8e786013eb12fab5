// Builds a merged or thinned graph with no sort. Each range of small vertices copies its members'
// rows through the renaming; a prefix sum over the ranges then says where each belongs. The rows
// are in the members' order, so the result is the same on any number of threads.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/reduce/parts/contraction.hpp"

namespace hunch::detail {

/// A side of the small graph whose ranges of rows still have gaps between them.
struct LooseRows {
  std::size_t grain;
  /// Where each range would start if every arc stayed.
  std::vector<EdgeIndex> starts;
  /// Each row's end, from the start of its range.
  Buffer<EdgeIndex> offsets;
  Buffer<Vertex> targets;
  Buffer<double> weights;

  HUNCH_LAZY LooseRows(const Adjacency& edges, const Grouping& groups, bool weighted,
                       const Team& team)
      : grain(std::min<std::size_t>(sweep_grain(edges), UINT16_MAX)),
        starts(Team::range_count(groups.count(), grain) + 1),
        offsets(std::size_t{groups.count()} + 1) {
    team.for_ranges(groups.count(), grain, [&](Vertex first, Vertex last, std::size_t /*worker*/) {
      EdgeIndex room = 0;
      for (Vertex at = groups.member_offsets[first]; at < groups.member_offsets[last]; ++at)
        room += edges.degree(groups.members[at]);
      starts[(first / grain) + 1] = room;
    });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    targets.reset(starts.back());
    weights.reset(weighted ? starts.back() : 0);
  }

  /// Closes the gaps. The weights take the `type`, which loses nothing.
  HUNCH_LAZY Adjacency close(WeightType type, const Team& team) && {
    const std::size_t count = offsets.size() - 1;
    std::vector<EdgeIndex> places(starts.size());
    for (std::size_t range = 1; range < places.size(); ++range)
      places[range] = places[range - 1] + offsets[std::min(count, range * grain)];
    Buffer<Vertex> ends(places.back());
    Buffer<std::int32_t> whole(type == WeightType::int32 ? places.back() : 0);
    Buffer<double> real(type == WeightType::float64 ? places.back() : 0);
    offsets[0] = 0;
    team.for_ranges(count, grain, [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
      const EdgeIndex from = starts[first / grain];
      const EdgeIndex to = places[first / grain];
      const EdgeIndex size = offsets[last];
      std::copy_n(targets.data() + from, size, ends.data() + to);
      if (!real.empty()) std::copy_n(weights.data() + from, size, real.data() + to);
      for (EdgeIndex at = 0; at < size && !whole.empty(); ++at)
        whole[to + at] = static_cast<std::int32_t>(weights[from + at]);
      for (std::size_t row = first; row < last; ++row) offsets[row + 1] += to;
    });
    AdjacencyArrays arrays{.offsets = SharedArray(std::move(offsets)),
                           .targets = SharedArray(std::move(ends))};
    if (type == WeightType::int32) arrays.weights = SharedArray(std::move(whole));
    if (type == WeightType::float64) arrays.weights = SharedArray(std::move(real));
    return Adjacency(std::move(arrays));
  }
};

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
/// repeats. Without, only the first does.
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
        stamps_(team_),
        keep_(keep) {}

  HUNCH_COLD Graph build() {
    GraphParts parts{.directed = graph_.directed(), .out = side<false>(graph_.out())};
    if (graph_.directed()) parts.in = side<true>(graph_.in(static_cast<int>(team_.size())));
    return {std::move(parts), team_};
  }

 private:
  /// A row's number within its range, from 1.
  using Stamp = std::uint16_t;

  HUNCH_COLD WeightType weight_type() const {
    if (rules_.blend == Blend::none) return WeightType::unit;
    const Survey& survey = survey_of(graph_);
    const double largest = reads_weights_ ? std::max(survey.max_weight, -survey.min_weight) : 1;
    const bool whole = !reads_weights_ || has_whole_weights(graph_);
    return whole && largest * rules_.growth < 0x1p31 ? WeightType::int32 : WeightType::float64;
  }

  template <bool Reversed>
  HUNCH_APART Adjacency side(const Adjacency& edges) {
    LooseRows rows(edges, groups_, rules_.blend != Blend::none, team_);
    const bool drops_repeats =
        rules_.blend == Blend::none && groups_.members.size() > groups_.count();
    const bool is_plain =
        rules_.blend == Blend::none && !reads_weights_ && rules_.skipped.out.empty();
    team_.for_ranges(groups_.count(), rows.grain,
                     [&](Vertex first, Vertex last, std::size_t worker) {
                       Buffer<Stamp>& stamps = stamps_[worker];
                       if (drops_repeats && stamps.empty())
                         stamps = zeroed<Stamp>(std::size_t{groups_.count()} + 1);
                       is_plain ? copy<Reversed, true>(edges, first, last, stamps.data(), rows)
                                : copy<Reversed, false>(edges, first, last, stamps.data(), rows);
                     });
    return std::move(rows).close(weight_type(), team_);
  }

  // Every arc is written, and the end moves on only if it stays: no branch could foresee that. If
  // repeats are dropped, `stamps` has the last row that listed each small vertex, and a spare
  // place.
  template <bool Reversed, bool IsPlain>
  HUNCH_APART void copy(const Adjacency& edges, Vertex first, Vertex last, Stamp* stamps,
                        LooseRows& rows) const {
    const Keep keep = keep_;
    const ArcMask& skipped = Reversed ? rules_.skipped.in : rules_.skipped.out;
    const Vertex* const home = groups_.home.data();
    const Vertex* const ends = edges.targets().data();
    const Vertex spare = groups_.count();
    const EdgeIndex start = rows.starts[first / rows.grain];
    Vertex* const targets = rows.targets.data() + start;
    double* const weights = rows.weights.empty() ? nullptr : rows.weights.data() + start;
    EdgeIndex size = 0;
    for (Vertex group = first; group < last; ++group) {
      const auto stamp = static_cast<Stamp>(group - first + 1);
      for (const Vertex member : groups_.of(group)) {
        const EdgeIndex stop = edges.offset(member + 1);
        for (EdgeIndex arc = edges.offset(member); arc < stop; ++arc) {
          if (!IsPlain && skipped[arc]) continue;
          const Vertex other = ends[arc];
          const Vertex target = home[other];
          Edge edge{Reversed ? other : member, Reversed ? member : other,
                    !IsPlain && reads_weights_ ? edges.weight(arc) : 1};
          auto kept = static_cast<Vertex>(target != no_vertex && keep(edge));
          if (stamps != nullptr)
            kept &= std::exchange(stamps[std::min(target | (kept - 1), spare)], stamp) != stamp
                        ? 1U
                        : 0U;
          targets[size] = target;
          if (!IsPlain && weights != nullptr) weights[size] = edge.weight;
          size += kept;
        }
      }
      rows.offsets[group + 1] = size;
    }
    for (EdgeIndex at = 0; at < size && stamps != nullptr; ++at) stamps[targets[at]] = 0;
  }

  const Graph& graph_;
  const Grouping& groups_;
  const MergeRules& rules_;
  bool reads_weights_;
  Team team_;
  PerWorker<Buffer<Stamp>> stamps_;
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
  Graph small = Merging(graph, groups, rules, context, keep).build();
  const Traits& traits = context.needs.traits;
  const bool merges = groups.members.size() > groups.count();
  if (!merges && survey_of(graph).sorted) return small;
  // Betweenness and the triangles search the rows.
  if (context.rows == RowOrder::any && traits.family != Family::structure &&
      bears_repeats(traits, rules.blend))
    return small;
  return sorted_and_blended(small, rules.blend, Team(context.threads));
}

}  // namespace hunch::detail
