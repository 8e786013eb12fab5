// KeepCompressed (Heidarshenas, 2021): vertices with the same MinHash form small clusters, and the
// kernel runs on the graph between the clusters. As a policy it reduces a static graph; given to a
// Stream, the clusters are kept while the graph changes.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string_view>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/dynamic/changes.hpp"
#include "hunch/reduce/parts/similarity.hpp"

namespace hunch {

struct KeepCompressed {
  /// The most vertices in a cluster. With this and the next three left as they are, a built-in
  /// kernel gets those that suit it, which compress much harder.
  std::size_t chunk = 6;
  /// Two clusters are joined if at least this share of their pairs of members is.
  double threshold = 0.25;
  /// The MinHashes in which a cluster's members agree. The paper has one; more make finer clusters.
  std::size_t hashes = 2;
  /// Only vertices among this share with the lowest degree join clusters. The paper has 1.
  double eligible = 0.8;
  /// In a Stream: clusters again once the drift passes this. The paper never does.
  double drift_limit = infinity;
  /// In a Stream: a vertex that gets its first edges joins a cluster of its kind that has room. In
  /// the paper it stays alone.
  bool newcomers = true;
  /// The rounds on the whole graph that correct the members' values; by default, as
  /// many as suit the kernel. The paper has one.
  std::optional<std::size_t> recovery_rounds{};

  static constexpr std::string_view name = "keepcompressed";
  static constexpr bool suits(Traits traits) { return traits.family == Family::scores; }

  HUNCH_LAZY Reduction reduce(const Graph& graph, const ReduceContext& context) const;
};

namespace detail {

struct Clusters {
  /// Each vertex's cluster, by one of its members.
  std::vector<Vertex> leader;
  /// Of the vertices that may share one.
  std::vector<Signature> signatures{};
};

/// KeepCompressed's two rules, which a stream applies apart.
struct CompressionRules : KeepCompressed {
  /// Fills in what was left to the kernel.
  HUNCH_LAZY HUNCH_COLD static CompressionRules of(KeepCompressed asked, const Needs& needs) {
    const KeepCompressed usual;
    const KeepCompressed own = suited_to(needs);
    if (asked.chunk == usual.chunk && asked.threshold == usual.threshold &&
        asked.hashes == usual.hashes && asked.eligible == usual.eligible) {
      asked = {own.chunk,         own.threshold,   own.hashes,           own.eligible,
               asked.drift_limit, asked.newcomers, asked.recovery_rounds};
    }
    if (!asked.recovery_rounds) asked.recovery_rounds = own.recovery_rounds;
    return {asked};
  }

  bool joins(double edges, double pairs) const {
    return edges >= std::ceil((pairs * threshold) - 1e-9);
  }

  HUNCH_LAZY Clusters cluster(const Graph& graph, const ReduceContext& context) const {
    require_range(chunk >= 1 && chunk <= 64, "the chunk", static_cast<double>(chunk), "1 to 64");
    require_range(hashes >= 1 && hashes <= 16, "hashes", static_cast<double>(hashes), "1 to 16");
    require_share("the threshold", threshold);
    require_share("eligible", eligible);
    require_range(drift_limit >= 0, "the drift limit", drift_limit, "0 or more");
    const BothWays edges(graph, context.threads);
    const Bitmap pinned = pinned_vertices(graph, context.needs);
    std::vector<EdgeIndex> degrees(graph.vertex_count());
    for (Vertex vertex = 0; vertex < degrees.size(); ++vertex)
      degrees[vertex] = edges.degree(vertex);
    const EdgeIndex most = eligible_degree(std::move(degrees));
    const Team team(context.threads);
    Buffer<Signature> signatures = signatures_of(
        edges, context.seed, hashes, team,
        [&](Vertex vertex) { return !pinned[vertex] && edges.degree(vertex) <= most; });
    Clusters made{each_alone(graph.vertex_count()), {signatures.begin(), signatures.end()}};
    for_equal_keys(std::move(signatures), team,
                   [&](std::span<Vertex> group, std::size_t /*worker*/) {
                     for (std::size_t at = 0; at < group.size(); ++at)
                       made.leader[group[at]] = group[at / chunk * chunk];
                   });
    return made;
  }

  /// The same, with no cluster yet for a vertex that has no edge and is not pinned.
  HUNCH_LAZY Clusters first_clusters(const Graph& graph, const ReduceContext& context) const {
    Clusters made = cluster(graph, context);
    const BothWays edges(graph, context.threads);
    const Bitmap pinned = pinned_vertices(graph, context.needs);
    // One vertex stays, so that the compressed graph is not empty.
    for (Vertex vertex = 1; vertex < graph.vertex_count(); ++vertex) {
      if (edges.degree(vertex) == 0 && !pinned[vertex]) made.leader[vertex] = no_vertex;
    }
    return made;
  }

  /// Of those of the `arrivals` that may join a cluster. `run` inserts all their edges, and
  /// `place` has each one's index among them, or no_vertex.
  HUNCH_LAZY std::vector<Signature> signatures_in(std::span<const Change> run,
                                                  std::span<const Vertex> arrivals,
                                                  std::span<const Vertex> place,
                                                  std::uint64_t seed) const {
    std::vector<std::uint64_t> salts(hashes);
    for (std::size_t round = 0; round < hashes; ++round) salts[round] = hash(seed, round);
    std::vector<EdgeIndex> degrees(arrivals.size());
    std::vector<std::uint64_t> least(arrivals.size() * hashes, UINT64_MAX);
    const auto meet = [&](Vertex vertex, Vertex other) {
      if (place[vertex] == no_vertex) return;
      ++degrees[place[vertex]];
      std::uint64_t* own = &least[place[vertex] * hashes];
      for (const std::uint64_t salt : salts) *own = std::min(*own, mix(salt + other)), ++own;
    };
    for (const Change& change : run) {
      meet(change.source(), change.target());
      meet(change.target(), change.source());
    }
    const EdgeIndex most = eligible_degree(degrees);
    std::vector<Signature> signatures;
    for (std::size_t at = 0; at < arrivals.size(); ++at) {
      const auto least_in = [&](std::size_t round) {
        return least[(at * hashes) + (round % hashes)];
      };
      if (degrees[at] <= most) signatures.push_back(Signature::of(arrivals[at], hashes, least_in));
    }
    return signatures;
  }

 private:
  HUNCH_LAZY HUNCH_COLD static KeepCompressed suited_to(const Needs& needs) {
    const Traits& traits = needs.traits;
    // A user's kernel may not read the counts, and then needs clusters of near twins.
    if (!traits.lifts_locally) return {.recovery_rounds = 4};
    // A dropped edge, or a hub in a cluster, can change which singular vector leads.
    if (needs.scales_counts)
      return {.chunk = 64, .threshold = 0, .hashes = 1, .eligible = 0.99, .recovery_rounds = 3};
    KeepCompressed hard{.chunk = 16, .threshold = 0.03, .hashes = 1, .eligible = 0.99};
    // A round of belief propagation is costly.
    hard.recovery_rounds = traits.flow == Flow::both ? 2 : 8;
    if (traits.flow == Flow::both || traits.linear) return hard;
    // Label propagation takes hundreds of rounds, and its classes turn on small differences.
    hard.eligible = 1;
    hard.recovery_rounds = 32;
    return hard;
  }

  HUNCH_LAZY EdgeIndex eligible_degree(std::vector<EdgeIndex> degrees) const {
    std::erase(degrees, 0);
    const auto rank = static_cast<std::ptrdiff_t>(eligible * static_cast<double>(degrees.size()));
    if (rank == 0) return 0;
    std::ranges::nth_element(degrees, degrees.begin() + rank - 1);
    return degrees[static_cast<std::size_t>(rank - 1)];
  }
};

}  // namespace detail

template <class>
Reduction KeepCompressed::reduce(const Graph& graph, const ReduceContext& context) const {
  const auto rules = detail::CompressionRules::of(*this, context.needs);
  const detail::Grouping groups(rules.cluster(graph, context).leader,
                                detail::Team(context.threads));
  Reduction reduction =
      detail::compress(graph, groups, context, (rules.hashes + 1) * detail::both_sides(graph),
                       [&](double edges, double pairs) { return rules.joins(edges, pairs); });
  reduction.recovery_rounds = rules.recovery_rounds.value_or(1);
  return reduction;
}

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
