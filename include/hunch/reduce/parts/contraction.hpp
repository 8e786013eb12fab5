// Builds a small graph straight from the original's rows: each small vertex gathers the edges of
// its members. No edge list is made, and the result is the same on any number of threads.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <concepts>
#include <cstring>
#include <numeric>
#include <utility>
#include <variant>
#include <vector>

#include "hunch/core/hash.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/core/radix_sort.hpp"
#include "hunch/engine/merging/grouping.hpp"
#include "hunch/engine/policy.hpp"
#include "hunch/engine/rounds.hpp"
#include "hunch/engine/traversal/traversal.hpp"
#include "hunch/graph/both_ways.hpp"
#include "hunch/reduce/parts/arc_mask.hpp"

namespace hunch::detail {

/// The weight of an edge that several become.
enum class Blend : std::uint8_t { none, lightest, widest, sum, mean };

inline Blend blend_for(const Needs& needs, const Graph& graph) {
  if (!needs.weighted || !graph.weighted()) return Blend::none;
  if (needs.traits.merge == Merge::sum) return Blend::sum;
  return needs.traits.merge == Merge::widest ? Blend::widest : Blend::lightest;
}

/// keep(edge) says whether an original edge stays, and may change its weight; for an undirected
/// graph it must say the same of both directions. admit(source, target, count) says whether the
/// small edge that `count` of them became stays.
template <std::predicate<Edge&> Keep, std::predicate<Vertex, Vertex, EdgeIndex> Admit>
class Contraction {
 public:
  Contraction(const Graph& graph, const Grouping& groups, Blend blend, bool weighted,
              const Team& team, Keep keep, Admit admit)
      : graph_(graph),
        groups_(groups),
        blend_(blend),
        weighted_(weighted && graph.weighted()),
        team_(team),
        keep_(keep),
        admit_(admit) {}

  /// `growth` bounds how many times larger a kept weight may be than the graph's largest. The arcs
  /// in `skipped` go unseen.
  HUNCH_COLD Graph build(double growth = 1, const ArcMasks& skipped = {}) {
    const bool whole_input = !weighted_ || has_whole_weights(graph_);
    const double largest =
        weighted_ ? std::max(survey_of(graph_).max_weight, -survey_of(graph_).min_weight) : 1;
    whole_ = whole_input && (blend_ == Blend::lightest || blend_ == Blend::widest) &&
             largest * growth < 0x1p31;
    GraphParts parts{.directed = graph_.directed(), .out = side(graph_.out(), false, skipped.out)};
    if (graph_.directed())
      parts.in = side(graph_.in(static_cast<int>(team_.size())), true, skipped.in);
    return {std::move(parts), team_};
  }

 private:
  static constexpr std::size_t grain = 1024;

  struct Scratch {
    /// Edges to leaders arrive in order, so only the others need a sort.
    Buffer<Link> ordered;
    Buffer<Link> stray;
    Buffer<Link> spare;
  };

  struct Arrays {
    Buffer<EdgeIndex> offsets;
    Buffer<Vertex> targets;
    Buffer<std::int32_t> whole;
    Buffer<double> real;
  };

  // The arcs are parted with no branch; within a part, `keep` then mostly takes the same way.
  void gather_member(const Adjacency& edges, bool reversed, const ArcMask& skipped, Vertex member,
                     Link*& ordered, Link*& stray) const {
    constexpr EdgeIndex piece = 128;
    const Vertex* const home = groups_.home.data();
    const Vertex* const ends = edges.targets().data();
    const auto append = [&](std::span<const EdgeIndex> arcs, Link* next, const auto& home_of) {
      for (const EdgeIndex arc : arcs) {
        const Vertex other = ends[arc];
        Edge edge{reversed ? other : member, reversed ? member : other,
                  weighted_ ? edges.weight(arc) : 1};
        const Vertex group = home_of(other);
        const bool kept = group != no_vertex && keep_(edge);
        *next = {group, edge.weight};
        next += kept ? 1 : 0;
      }
      return next;
    };
    const bool in_order = groups_.leads[member] && survey_of(graph_).sorted;
    const EdgeIndex last = edges.offset(member + 1);

    for (EdgeIndex arc = edges.offset(member); arc < last;) {
      std::array<EdgeIndex, piece> to_leaders;
      std::array<EdgeIndex, piece> to_others;
      std::size_t leaders = 0;
      std::size_t others = 0;
      for (const EdgeIndex stop = std::min(last, arc + piece); arc < stop; ++arc) {
        const auto wanted = static_cast<std::size_t>(!skipped[arc]);
        const auto leads = static_cast<std::size_t>(groups_.leads[ends[arc]]);
        to_leaders[leaders] = to_others[others] = arc;
        leaders += wanted & leads;
        others += wanted & (leads ^ 1);
      }
      for (const EdgeIndex other : std::span(to_others).first(others)) prefetch(home + ends[other]);
      Link*& first = in_order ? ordered : stray;
      first = append({to_leaders.data(), leaders}, first,
                     [&](Vertex other) { return groups_.leads.rank(other); });
      stray =
          append({to_others.data(), others}, stray, [home](Vertex other) { return home[other]; });
    }
  }

  std::span<const Link> gather(const Adjacency& edges, bool reversed, const ArcMask& skipped,
                               Vertex group, Scratch& scratch) const {
    const std::span<const Vertex> members = groups_.of(group);
    EdgeIndex room = 1;
    for (const Vertex member : members) {
      prefetch(edges.neighbors(member).data());
      room += edges.degree(member);
    }
    for (Buffer<Link>* const links : {&scratch.ordered, &scratch.stray, &scratch.spare})
      links->reset(std::bit_ceil(room));
    Link* ordered = scratch.ordered.data();
    Link* stray = scratch.stray.data();
    for (const Vertex member : members)
      gather_member(edges, reversed, skipped, member, ordered, stray);
    scratch.ordered.shrink(static_cast<std::size_t>(ordered - scratch.ordered.data()));
    scratch.stray.shrink(static_cast<std::size_t>(stray - scratch.stray.data()));
    if (scratch.stray.empty()) return scratch.ordered;
    const auto vertex_of = [](const Link& link) { return link.vertex; };
    if (scratch.stray.size() > 128) {
      radix_sort(scratch.stray, scratch.spare, 0,
                 static_cast<unsigned>(std::bit_width(groups_.count())), vertex_of);
    } else {
      std::ranges::sort(scratch.stray, {}, vertex_of);
    }
    scratch.spare.reset(scratch.ordered.size() + scratch.stray.size());
    std::ranges::merge(scratch.ordered, scratch.stray, scratch.spare.begin(), {}, vertex_of,
                       vertex_of);
    return scratch.spare;
  }

  double blended(std::span<const Link> copies) const {
    double weight = copies.front().weight;
    for (const Link copy : copies.subspan(1)) {
      if (blend_ == Blend::lightest) weight = std::min(weight, copy.weight);
      if (blend_ == Blend::widest) weight = std::max(weight, copy.weight);
      if (blend_ == Blend::sum || blend_ == Blend::mean) weight += copy.weight;
    }
    return blend_ == Blend::mean ? weight / static_cast<double>(copies.size()) : weight;
  }

  EdgeIndex write(std::span<const Link> links, bool reversed, Vertex group, Arrays& arrays,
                  EdgeIndex next) const {
    for (std::size_t first = 0, last = 0; first < links.size(); first = last) {
      const Vertex other = links[first].vertex;
      while (last < links.size() && links[last].vertex == other) ++last;
      if (!admit_(reversed ? other : group, reversed ? group : other, last - first)) continue;
      if (whole_)
        arrays.whole[next] = static_cast<std::int32_t>(blended(links.subspan(first, last - first)));
      if (!arrays.real.empty()) arrays.real[next] = blended(links.subspan(first, last - first));
      arrays.targets[next++] = other;
    }
    return next;
  }

  // Each range of vertices writes where its edges would be if all stayed; the gaps are then closed.
  Adjacency side(const Adjacency& edges, bool reversed, const ArcMask& skipped) const {
    const Vertex count = groups_.count();
    std::vector<EdgeIndex> starts(Team::range_count(count, grain) + 1);
    team_.for_ranges(count, grain, [&](Vertex first, Vertex last, std::size_t /*worker*/) {
      EdgeIndex room = 0;
      for (Vertex at = groups_.member_offsets[first]; at < groups_.member_offsets[last]; ++at)
        room += edges.degree(groups_.members[at]);
      starts[(first / grain) + 1] = room;
    });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    const EdgeIndex room = starts.back();
    Arrays arrays{Buffer<EdgeIndex>(std::size_t{count} + 1), Buffer<Vertex>(room),
                  Buffer<std::int32_t>(whole_ ? room : 0),
                  Buffer<double>(!whole_ && blend_ != Blend::none ? room : 0)};
    PerWorker<Scratch> scratch(team_);
    team_.for_ranges(count, grain, [&](Vertex first, Vertex last, std::size_t worker) {
      EdgeIndex next = starts[first / grain];
      for (Vertex group = first; group < last; ++group) {
        arrays.offsets[group + 1] = next =
            write(gather(edges, reversed, skipped, group, scratch[worker]), reversed, group, arrays,
                  next);
      }
    });
    arrays.offsets[0] = 0;
    for (std::size_t first = 0; first < count; first += grain) {
      const std::size_t last = std::min<std::size_t>(count, first + grain);
      const EdgeIndex from = starts[first / grain];
      const EdgeIndex to = arrays.offsets[first];
      const auto close_gap = [&]<Plain T>(Buffer<T>& items) {
        if (!items.empty())
          std::memmove(items.data() + to, items.data() + from,
                       (arrays.offsets[last] - from) * sizeof(T));
      };
      close_gap(arrays.targets);
      close_gap(arrays.whole);
      close_gap(arrays.real);
      for (std::size_t group = first; group < last; ++group) arrays.offsets[group + 1] -= from - to;
    }
    const auto finished = [total = arrays.offsets[count]]<Plain T>(Buffer<T>& items) {
      items.shrink(total);
      return SharedArray(std::move(items));
    };
    AdjacencyArrays result{.offsets = SharedArray(std::move(arrays.offsets)),
                           .targets = finished(arrays.targets)};
    if (blend_ != Blend::none)
      result.weights = whole_ ? Weights(finished(arrays.whole)) : Weights(finished(arrays.real));
    return Adjacency(std::move(result));
  }

  const Graph& graph_;
  const Grouping& groups_;
  Blend blend_;
  bool weighted_;
  bool whole_ = false;
  Team team_;
  Keep keep_;
  Admit admit_;
};

/// One type, so that its callers share one copy of the code.
struct KeepsAll {
  bool operator()(const Edge& /*edge*/) const { return true; }
};

template <std::predicate<Edge&> Keep>
Graph contract(const Graph& graph, const Grouping& groups, Blend blend, bool weighted,
               const Team& team, const Keep& keep, double growth = 1,
               const ArcMasks& skipped = {}) {
  return Contraction(graph, groups, blend, weighted, team, keep,
                     [](Vertex /*source*/, Vertex /*target*/, EdgeIndex /*count*/) { return true; })
      .build(growth, skipped);
}

HUNCH_LAZY Graph sorted_and_blended(const Graph& graph, Blend blend, const Team& team) {
  return contract(graph, Grouping(each_alone(graph.vertex_count()), team), blend, true, team,
                  KeepsAll{});
}

/// The arcs that one pass over both directions reads.
inline EdgeIndex both_sides(const Graph& graph) {
  return graph.out().arc_count() * (graph.directed() ? 2 : 1);
}

/// `small` has the same vertices as the original; the original itself means that nothing changed.
HUNCH_COLD inline Reduction on_same_vertices(const Graph& small, EdgeIndex visited = 0) {
  Reduction reduction{.graph = small,
                      .image = each_alone(small.vertex_count()),
                      .origin = each_alone(small.vertex_count())};
  recipe_of(reduction).edges_visited = visited;
  return reduction;
}

/// Only the leaders keep a value.
HUNCH_LAZY Reduction of_leaders(Graph small, Grouping groups, const Team& team) {
  Reduction reduction{.graph = std::move(small),
                      .image = std::move(groups.home),
                      .origin = std::move(groups.origin)};
  team.for_each(reduction.image.size(), [&](std::size_t vertex) {
    reduction.image[vertex] |= groups.leads[static_cast<Vertex>(vertex)] ? 0 : no_vertex;
  });
  return reduction;
}

HUNCH_LAZY std::vector<Vertex> removed_vertices(const Reduction& reduction, const Team& team) {
  const Buffer<Vertex> removed =
      team.select(static_cast<Vertex>(reduction.image.size()),
                  [&](Vertex vertex) { return reduction.image[vertex] == no_vertex; });
  return {removed.begin(), removed.end()};
}

inline Bitmap pinned_vertices(const Graph& graph, const Needs& needs) {
  Bitmap pinned(graph.vertex_count());
  for (const Vertex vertex : needs.pinned) {
    if (vertex < graph.vertex_count()) pinned.set(vertex);
  }
  return pinned;
}

/// In [0, 1), and the same for both directions of an undirected edge.
inline double edge_draw(const Graph& graph, std::uint64_t seed, Vertex source, Vertex target) {
  if (!graph.directed() && source > target) std::swap(source, target);
  return Random(seed, (std::uint64_t{source} << 32) | target).unit();
}

inline void require_share(const char* name, double value) {
  require_range(value >= 0 && value <= 1, name, value, "0 to 1");
}

}  // namespace hunch::detail
