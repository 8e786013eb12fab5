// Builds a small graph straight from the original's rows: each small vertex gathers the edges of
// its members. No edge list is made, and the result is the same on any number of threads.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstring>
#include <numeric>
#include <utility>
#include <variant>
#include <vector>

#include "hunch/core/hash.hpp"
#include "hunch/engine/policy.hpp"
#include "hunch/engine/rounds.hpp"
#include "hunch/engine/traversal.hpp"
#include "hunch/graph/both_ways.hpp"

namespace hunch::detail {

/// The weight of an edge that several become.
enum class Blend : std::uint8_t { none, lightest, widest, sum, mean };

inline Blend blend_for(const Needs& needs, const Graph& graph) {
  if (!needs.weighted || !graph.weighted()) return Blend::none;
  if (needs.traits.merge == Merge::sum) return Blend::sum;
  return needs.traits.merge == Merge::widest ? Blend::widest : Blend::lightest;
}

/// The vertices of the small graph, and where each original one goes.
struct Grouping {
  /// The small vertex that takes over a vertex's edges, or no_vertex.
  std::vector<Vertex> home;
  std::vector<Vertex> origin;
  std::vector<Vertex> member_offsets;
  std::vector<Vertex> members;
  Bitmap leads;

  /// `leader` names for each vertex itself, a vertex that names itself, or no_vertex.
  explicit Grouping(std::vector<Vertex> leader, const Team& team)
      : home(std::move(leader)), leads(static_cast<Vertex>(home.size())) {
    const auto count = static_cast<Vertex>(home.size());
    Buffer<Vertex> small(count);
    for (Vertex vertex = 0; vertex < count; ++vertex) {
      if (home[vertex] != vertex) continue;
      small[vertex] = static_cast<Vertex>(origin.size());
      origin.push_back(vertex);
      leads.set(vertex);
    }
    team.for_each(count, [&](Vertex vertex) {
      home[vertex] = home[vertex] == no_vertex ? no_vertex : small[home[vertex]];
    });
    member_offsets.resize(origin.size() + 2);
    for (const Vertex group : home) {
      if (group != no_vertex) ++member_offsets[group + 2];
    }
    std::partial_sum(member_offsets.begin(), member_offsets.end(), member_offsets.begin());
    members.resize(member_offsets.back());
    for (Vertex vertex = 0; vertex < count; ++vertex) {
      if (home[vertex] != no_vertex) members[member_offsets[home[vertex] + 1]++] = vertex;
    }
  }

  Vertex count() const { return static_cast<Vertex>(origin.size()); }
  std::span<const Vertex> of(Vertex group) const {
    return {members.data() + member_offsets[group], members.data() + member_offsets[group + 1]};
  }
  double pairs(Vertex left, Vertex right) const {
    return static_cast<double>(of(left).size()) * static_cast<double>(of(right).size());
  }
};

inline std::vector<Vertex> each_alone(Vertex count) {
  std::vector<Vertex> leader(count);
  std::iota(leader.begin(), leader.end(), Vertex{0});
  return leader;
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

  /// `growth` bounds how many times larger a kept weight may be than the graph's largest.
  Graph build(double growth = 1) {
    const bool whole_input = !weighted_ || std::holds_alternative<SharedArray<std::int32_t>>(
                                               graph_.out().arrays().weights);
    const double largest =
        weighted_ ? std::max(graph_.survey().max_weight, -graph_.survey().min_weight) : 1;
    whole_ = whole_input && (blend_ == Blend::lightest || blend_ == Blend::widest) &&
             largest * growth < 0x1p31;
    GraphParts parts{.directed = graph_.directed(), .out = side(graph_.out(), false)};
    if (graph_.directed()) parts.in = side(graph_.in(static_cast<int>(team_.size())), true);
    return {std::move(parts), team_};
  }

 private:
  static constexpr std::size_t grain = 1024;

  struct Scratch {
    /// Edges to leaders arrive in order, so only the others need a sort.
    std::vector<Link> ordered;
    std::vector<Link> stray;
    std::vector<Link> all;
  };
  struct Arrays {
    Buffer<EdgeIndex> offsets;
    Buffer<Vertex> targets;
    Buffer<std::int32_t> whole;
    Buffer<double> real;
  };

  std::span<const Link> gather(const Adjacency& edges, bool reversed, Vertex group,
                               Scratch& scratch) const {
    scratch.ordered.clear();
    scratch.stray.clear();
    const Vertex* const home = groups_.home.data();
    const Vertex* const ends = edges.targets().data();
    for (const Vertex member : groups_.of(group)) {
      const bool in_order = member == groups_.origin[group] && graph_.survey().sorted;
      const EdgeIndex last = edges.offset(member + 1);
      const EdgeIndex ahead = last + 16 <= edges.arc_count() ? 16 : 0;
      for (EdgeIndex arc = edges.offset(member); arc < last; ++arc) {
        prefetch(home + ends[arc + ahead]);
        const Vertex other = ends[arc];
        Edge edge{reversed ? other : member, reversed ? member : other,
                  weighted_ ? edges.weight(arc) : 1};
        if (home[other] == no_vertex || !keep_(edge)) continue;
        (in_order && groups_.leads[other] ? scratch.ordered : scratch.stray)
            .push_back({home[other], edge.weight});
      }
    }
    if (scratch.stray.empty()) return scratch.ordered;
    std::ranges::sort(scratch.stray, {}, &Link::vertex);
    scratch.all.resize(scratch.ordered.size() + scratch.stray.size());
    std::ranges::merge(scratch.ordered, scratch.stray, scratch.all.begin(), {}, &Link::vertex,
                       &Link::vertex);
    return scratch.all;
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
  Adjacency side(const Adjacency& edges, bool reversed) const {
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
            write(gather(edges, reversed, group, scratch[worker]), reversed, group, arrays, next);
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

template <std::predicate<Edge&> Keep>
Graph contract(const Graph& graph, const Grouping& groups, Blend blend, bool weighted,
               const Team& team, const Keep& keep, double growth = 1) {
  return Contraction(graph, groups, blend, weighted, team, keep,
                     [](Vertex /*source*/, Vertex /*target*/, EdgeIndex /*count*/) { return true; })
      .build(growth);
}

/// The arcs that one pass over both directions reads.
inline EdgeIndex both_sides(const Graph& graph) {
  return graph.out().arc_count() * (graph.directed() ? 2 : 1);
}

/// `small` has the same vertices as the original; the original itself means that nothing changed.
inline Reduction on_same_vertices(const Graph& small, EdgeIndex visited = 0) {
  return {.graph = small,
          .image = each_alone(small.vertex_count()),
          .origin = each_alone(small.vertex_count()),
          .plan = {.edges_visited = visited}};
}

/// Only the leaders keep a value; the other vertices are left to be recovered.
inline Reduction of_leaders(Graph small, Grouping groups) {
  Reduction reduction{.graph = std::move(small),
                      .image = std::move(groups.home),
                      .origin = std::move(groups.origin)};
  for (Vertex vertex = 0; vertex < reduction.image.size(); ++vertex) {
    if (groups.leads[vertex]) continue;
    reduction.image[vertex] = no_vertex;
    reduction.recovered.push_back(vertex);
  }
  return reduction;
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
