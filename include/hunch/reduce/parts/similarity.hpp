// Finds vertices with similar neighbourhoods without comparing all pairs: two have the same MinHash
// with a probability that is their Jaccard coefficient.
#pragma once

#include <algorithm>
#include <concepts>
#include <span>
#include <vector>

#include "hunch/core/hash.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/core/radix_sort.hpp"
#include "hunch/reduce/parts/contraction.hpp"
#include "hunch/reduce/parts/joined_clusters.hpp"

namespace hunch::detail {

/// A vertex with its MinHashes: all but the last in `key`.
struct Signature {
  std::uint64_t key;
  Vertex vertex;
  std::uint32_t next;

  /// least(round) is the vertex's MinHash of that round, up to and with `hashes`.
  template <std::invocable<std::size_t> Least>
  static Signature of(Vertex vertex, std::size_t hashes, const Least& least) {
    std::uint64_t key = 0;
    for (std::size_t round = 0; round < hashes; ++round) key = mix(key + least(round));
    return {key, vertex, static_cast<std::uint32_t>(least(hashes))};
  }
};

/// Calls body(group, worker) in parallel for each group of two or more vertices with one key. A
/// group is in the order of the last MinHash, and may be reordered.
template <std::invocable<std::span<Vertex>, std::size_t> Body>
void for_equal_keys(Buffer<Signature> signatures, const Team& team, const Body& body) {
  constexpr unsigned key_bits = 44;
  const auto key_of = [](const Signature& signature) { return signature.key >> (64 - key_bits); };
  Buffer<Signature> spare;
  radix_sort(signatures, spare, 0, key_bits, key_of);
  const auto starts = team.select(signatures.size(), [&](std::size_t at) {
    return at == 0 || key_of(signatures[at]) != key_of(signatures[at - 1]);
  });
  PerWorker<std::vector<Vertex>> groups(team);
  team.for_ranges(starts.size(), 256, [&](std::size_t first, std::size_t last, std::size_t worker) {
    for (std::size_t index = first; index < last; ++index) {
      const std::span members(
          signatures.data() + starts[index],
          index + 1 < starts.size() ? signatures.data() + starts[index + 1] : signatures.end());
      if (members.size() < 2) continue;
      std::ranges::sort(members, {}, [](const Signature& member) {
        return std::pair(member.next, member.vertex);
      });
      groups[worker].resize(members.size());
      std::ranges::transform(members, groups[worker].begin(), &Signature::vertex);
      body(std::span(groups[worker]), worker);
    }
  });
}

/// Of the `eligible` vertices that have edges, by `hashes` MinHashes of their neighbours.
template <std::predicate<Vertex> Eligible>
Buffer<Signature> signatures_of(const BothWays& edges, std::uint64_t seed, std::size_t hashes,
                                const Team& team, const Eligible& eligible) {
  const auto chosen = team.select(edges.out.vertex_count(), [&](Vertex vertex) {
    return edges.degree(vertex) > 0 && eligible(vertex);
  });
  Buffer<Signature> signatures(chosen.size());
  const auto sign = [&](std::size_t at) {
    signatures[at] = Signature::of(chosen[at], hashes, [&](std::size_t round) {
      const std::uint64_t salt = hash(seed, round);
      std::uint64_t least = UINT64_MAX;
      edges.for_each(chosen[at], [&](Vertex other) { least = std::min(least, mix(salt + other)); });
      return least;
    });
  };
  team.for_each(chosen.size(), sign, 1024);
  return signatures;
}

template <std::predicate<Vertex> Eligible, std::invocable<std::span<Vertex>, std::size_t> Body>
void for_similar_groups(const BothWays& edges, std::uint64_t seed, std::size_t hashes,
                        const Team& team, const Eligible& eligible, const Body& body) {
  for_equal_keys(signatures_of(edges, seed, hashes, team, eligible), team, body);
}

/// How many later members of its group a vertex is compared with.
inline constexpr std::size_t comparison_window = 8;

/// Clusters that grow over several passes, each on the graph that the pass before contracted.
class Clustering {
 public:
  /// The weights of graph() count the original edges.
  HUNCH_LAZY Clustering(const Graph& original, const ReduceContext& context)
      : original_(original),
        team_(context.threads),
        pinned_(pinned_vertices(original, context.needs)),
        groups_(each_alone(original.vertex_count()), team_),
        graph_(original) {
    if (!survey_of(original).sorted) contract_again();
  }

  const Graph& graph() const { return graph_; }
  const Grouping& groups() const { return groups_; }
  bool is_free(Vertex cluster) const { return !pinned_[groups_.origin[cluster]]; }
  double edges_along(const Adjacency& side, EdgeIndex arc) const {
    return contracted_ ? side.weight(arc) : 1;
  }
  EdgeIndex visited() const { return visited_; }

  /// `leader` names the cluster that each joins. With `more` passes to come, graph() follows.
  HUNCH_LAZY void merge(const std::vector<Vertex>& leader, bool more) {
    visited_ += 3 * both_sides(graph_);
    if (std::ranges::equal(leader, each_alone(graph_.vertex_count()))) return;
    std::vector<Vertex> whole(original_.vertex_count());
    team_.for_each(whole.size(), [&](std::size_t vertex) {
      whole[vertex] = groups_.origin[leader[groups_.home[vertex]]];
    });
    groups_ = Grouping(std::move(whole), team_);
    if (more) contract_again();
  }

 private:
  HUNCH_LAZY void contract_again() {
    graph_ = contract(original_, groups_, Blend::sum, false, team_, KeepsAll{});
    visited_ += both_sides(original_);
    contracted_ = true;
  }

  const Graph& original_;
  Team team_;
  Bitmap pinned_;
  Grouping groups_;
  Graph graph_;
  bool contracted_ = false;
  EdgeIndex visited_ = 0;
};

/// Every member takes its cluster's value.
HUNCH_COLD inline Reduction of_clusters(Graph small, const Grouping& groups, EdgeIndex visited) {
  Reduction reduction{.graph = std::move(small), .image = groups.home, .origin = groups.origin};
  recipe_of(reduction).edges_visited = visited;
  return reduction;
}

/// Two clusters are joined where admit(edges between them, pairs of their members). The kernel's
/// operator then corrects every vertex.
template <std::predicate<double, double> Admit>
Reduction compress(const Graph& graph, const Grouping& groups, const ReduceContext& context,
                   EdgeIndex visited, const Admit& admit) {
  if (groups.count() == graph.vertex_count()) return on_same_vertices(graph, visited);
  Graph small = Contraction(
                    graph, groups, Blend::sum, context.needs.weighted, Team(context.threads),
                    [](const Edge& /*edge*/) { return true; },
                    [&](Vertex source, Vertex target, EdgeIndex count) {
                      return admit(static_cast<double>(count), groups.pairs(source, target));
                    })
                    .build();
  Reduction reduction = of_clusters(std::move(small), groups, visited + both_sides(graph));
  if (context.needs.scales_counts) {
    reduction.graph =
        joined_clusters(reduction.graph, member_counts(reduction), 0, true, Team(context.threads));
  }
  reduction.recovered = each_alone(graph.vertex_count());
  recipe_of(reduction).counts_edges = true;
  return reduction;
}

}  // namespace hunch::detail
