// V-Combiner (Heidarshenas, Yesil, Skarlatos, Misailovic, Morrison and Torrellas, 2020): vertices
// of low degree (subnodes) merge into a neighbour of fairly high degree (a supernode), and
// afterwards get their values from their own edges, by the kernel's operator.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/reduce/parts/merging.hpp"

namespace hunch {
namespace detail {

/// The three kinds of graph and flow, each with its own meaning of degree.
class MergeRoles {
 public:
  MergeRoles(const Graph& graph, const ReduceContext& context)
      : out_(graph.out()),
        in_(graph.in(context.threads)),
        two_way_(graph.directed() && context.needs.traits.flow == Flow::both) {}

  bool two_way() const { return two_way_; }
  [[gnu::always_inline]] EdgeIndex degree(Vertex vertex) const {
    return in_.degree(vertex) + (two_way_ ? out_.degree(vertex) : 0);
  }
  /// A subnode's must be below pi.
  EdgeIndex bulk(Vertex vertex) const {
    return two_way_ ? degree(vertex) : std::max(in_.degree(vertex), out_.degree(vertex));
  }
  bool takes_forward(Vertex vertex) const {
    return !two_way_ || in_.degree(vertex) >= out_.degree(vertex);
  }

  /// The edges at vertices of each degree and below.
  HUNCH_LAZY std::vector<EdgeIndex> cumulative_edges() const {
    std::vector<EdgeIndex> edges(1);
    for (Vertex vertex = 0; vertex < in_.vertex_count(); ++vertex) {
      const EdgeIndex own = degree(vertex);
      if (own >= edges.size()) edges.resize(own + 1);
      edges[own] += own;
    }
    std::partial_sum(edges.begin(), edges.end(), edges.begin());
    return edges;
  }

  /// How a supernode is preferred: one to merge forward into before any other, then by degree.
  std::uint32_t appeal(Vertex supernode) const {
    return static_cast<std::uint32_t>(std::min<EdgeIndex>(degree(supernode), forward_bit - 1)) |
           (takes_forward(supernode) ? forward_bit : 0);
  }

  /// The supernode of most appeal, then of least id, and whether the merge is forward. Other
  /// vertices have an appeal of 0.
  std::pair<Vertex, bool> supernode_of(Vertex vertex, const std::uint32_t* appeals) const {
    const auto best_of = [appeals](std::span<const Vertex> others, std::uint32_t flip) {
      std::uint64_t best = 0;
      for (const Vertex other : others) {
        // One of the wrong direction ends up without the bit, and loses to any that has it.
        const std::uint32_t appeal = appeals[other];
        const std::uint32_t key = appeal ^ (flip * static_cast<std::uint32_t>(appeal != 0));
        best = std::max(best, (std::uint64_t{key} << 32) | static_cast<Vertex>(~other));
      }
      return (best >> 32) >= forward_bit ? static_cast<Vertex>(~best) : no_vertex;
    };
    const Vertex ahead = best_of(out_.neighbors(vertex), 0);
    if (ahead != no_vertex || !two_way_) return {ahead, true};
    return {best_of(in_.neighbors(vertex), forward_bit), false};
  }

 private:
  static constexpr std::uint32_t forward_bit = 1U << 31;

  const Adjacency& out_;
  const Adjacency& in_;
  bool two_way_;
};

enum class MergeFate : std::uint8_t { stays, forward, reverse, undirected };

/// Which edges outlast the merging. A forward merge keeps the subnode's in-edges and a reverse one
/// its out-edges, so that no new path arises.
struct MergedEdges {
  const Vertex* home;
  const MergeFate* fates;

  static constexpr unsigned pair(MergeFate source, MergeFate target) {
    return (4 * static_cast<unsigned>(source)) + static_cast<unsigned>(target);
  }

  bool may_keep(Vertex vertex, bool in) const {
    return fates[vertex] != (in ? MergeFate::reverse : MergeFate::forward);
  }

  // By a table of bits, as a branch would be mispredicted at every other edge.
  bool operator()(const Edge& edge) const {
    using enum MergeFate;
    constexpr unsigned within = 1U << pair(stays, stays);
    constexpr unsigned between = within | (1U << pair(stays, forward)) |
                                 (1U << pair(reverse, stays)) | (1U << pair(stays, undirected)) |
                                 (1U << pair(undirected, stays)) |
                                 (1U << pair(undirected, undirected));
    const unsigned kept =
        within | (between * static_cast<unsigned>(home[edge.source] != home[edge.target]));
    return ((kept >> pair(fates[edge.source], fates[edge.target])) & 1) != 0;
  }
};

}  // namespace detail

struct VCombiner {
  /// Points on the cumulative distribution of edges over degrees. Supernodes lie between alpha and
  /// beta, and subnodes below pi. With all three left as they are, the kernel gets those that suit
  /// its kind. Else pi is by default the least that removes a seventh of the edges.
  double alpha = 0.85;
  double beta = 0.95;
  std::optional<double> pi{};
  /// More than one, as the in-neighbours of a subnode may be subnodes. A round of HITS takes two
  /// steps along the edges, and so counts as two.
  std::size_t recovery_rounds = 4;
  /// Recovery corrects every vertex, as merging inflates the supernodes. In the paper it corrects
  /// only the subnodes.
  bool recover_all = true;

  static constexpr std::string_view name = "vcombiner";
  static constexpr bool suits(Traits traits) { return traits.family == Family::scores; }

  HUNCH_LAZY Reduction reduce(const Graph& graph, const ReduceContext& context) const {
    return for_kernel(context.needs.traits).merge(graph, context);
  }

 private:
  static bool is_like_hits(const Traits& traits) {
    return traits.flow == Flow::both && traits.weights;
  }

  VCombiner for_kernel(const Traits& traits) const {
    if (pi || alpha != VCombiner{}.alpha || beta != VCombiner{}.beta) return *this;
    if (is_like_hits(traits)) return {0.65, 0.7, 0.6, recovery_rounds, recover_all};
    if (traits.linear) return {0.7, 0.95, 0.65, recovery_rounds, recover_all};
    return {alpha, beta, 0.7, recovery_rounds, recover_all};
  }

  HUNCH_LAZY Reduction merge(const Graph& graph, const ReduceContext& context) const {
    detail::require_share("alpha", alpha);
    detail::require_range(beta > alpha && beta <= 1, "beta", beta, "above alpha, and at most 1");
    detail::require_range(pi.value_or(0) >= 0 && pi.value_or(0) <= alpha, "pi", pi.value_or(0),
                          "0 to alpha");
    const detail::Team team(context.threads);
    const detail::MergeRoles roles(graph, context);
    const std::vector<EdgeIndex> cumulative = roles.cumulative_edges();
    // The largest degree at and below which no more than that share of the edges lies.
    const auto degree_at = [&](double share) {
      const auto edges = static_cast<EdgeIndex>(share * static_cast<double>(cumulative.back()));
      return static_cast<EdgeIndex>(std::ranges::upper_bound(cumulative, edges) -
                                    cumulative.begin()) -
             1;
    };
    const Vertex count = graph.vertex_count();
    const EdgeIndex lowest = degree_at(alpha);
    const EdgeIndex highest = std::max(degree_at(beta), beta < 1 ? lowest : 0);
    detail::Buffer<std::uint32_t> appeals(count);
    team.for_each(count, [&](Vertex vertex) {
      const EdgeIndex degree = roles.degree(vertex);
      appeals[vertex] = degree > lowest && degree <= highest ? roles.appeal(vertex) : 0;
    });

    std::vector<Vertex> leader = detail::each_alone(count);
    detail::Buffer<detail::MergeFate> fates = team.filled(count, detail::MergeFate::stays);
    const detail::Bitmap pinned = detail::pinned_vertices(graph, context.needs);
    EdgeIndex bulkiest = degree_at(pi.value_or(alpha));
    const EdgeIndex visited = team.sum(
        count,
        [&](Vertex vertex) {
          if (roles.bulk(vertex) > bulkiest || pinned[vertex]) return EdgeIndex{0};
          const auto [supernode, direction] = roles.supernode_of(vertex, appeals.data());
          if (supernode == no_vertex) return graph.out().degree(vertex);
          leader[vertex] = supernode;
          fates[vertex] = !graph.directed() ? detail::MergeFate::undirected
                          : direction       ? detail::MergeFate::forward
                                            : detail::MergeFate::reverse;
          return graph.out().degree(vertex);
        },
        detail::sweep_grain(graph.out()));
    if (!pi) {
      bulkiest = least_bulk(graph, roles, leader, bulkiest);
      team.for_each(count, [&](Vertex vertex) {
        if (roles.bulk(vertex) <= bulkiest) return;
        leader[vertex] = vertex;
        fates[vertex] = detail::MergeFate::stays;
      });
    }

    detail::Grouping groups(std::move(leader), team);
    if (groups.count() == count) return detail::on_same_vertices(graph, visited);
    Graph small =
        detail::merged_graph(graph, groups, {detail::blend_for(context.needs, graph)}, context,
                             detail::MergedEdges{groups.home.data(), fates.data()});
    Reduction reduction = detail::of_leaders(std::move(small), std::move(groups), team);
    reduction.recovered =
        recover_all ? detail::each_alone(count) : detail::removed_vertices(reduction, team);
    const Traits& traits = context.needs.traits;
    reduction.recovery_rounds = is_like_hits(traits) ? (recovery_rounds + 1) / 2 : recovery_rounds;
    detail::recipe_of(reduction).edges_visited = visited + detail::both_sides(graph);
    return reduction;
  }

  HUNCH_LAZY static EdgeIndex least_bulk(const Graph& graph, const detail::MergeRoles& roles,
                                         const std::vector<Vertex>& leader, EdgeIndex bulkiest) {
    std::vector<EdgeIndex> edges(bulkiest + 1);
    for (Vertex vertex = 0; vertex < leader.size(); ++vertex) {
      if (leader[vertex] != vertex) edges[roles.bulk(vertex)] += graph.out().degree(vertex);
    }
    std::partial_sum(edges.begin(), edges.end(), edges.begin());
    return std::min<EdgeIndex>(
        bulkiest,
        static_cast<EdgeIndex>(std::ranges::lower_bound(edges, graph.out().arc_count() / 7) -
                               edges.begin()));
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
