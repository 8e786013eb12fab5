// KeepCompressed (Heidarshenas, 2021): vertices with the same MinHash form small clusters, and the
// kernel runs on the graph between the clusters. As a policy it reduces a static graph; given to a
// Stream, the clusters are kept while the graph changes.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <cmath>
#include <string_view>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/dynamic/changes.hpp"
#include "hunch/reduce/parts/similarity.hpp"

namespace hunch {

struct KeepCompressed {
  /// The most vertices in a cluster.
  std::size_t chunk = 6;
  /// Two clusters are joined if at least this share of their pairs of members is.
  double threshold = 0.25;
  /// The MinHashes in which a cluster's members agree. The paper has one; more make finer clusters.
  std::size_t hashes = 2;
  /// Only vertices among this share with the lowest degree join clusters. The paper has 1.
  double eligible = 0.8;
  /// In a Stream: clusters again once the drift passes this. The paper never does.
  double drift_limit = infinity;
  /// In a Stream: the vertices that arrive between two queries form clusters among themselves. In
  /// the paper each stays alone.
  bool newcomers = true;

  static constexpr std::string_view name = "keepcompressed";
  static constexpr bool suits(Traits traits) { return traits.family == Family::scores; }

  HUNCH_LAZY Reduction reduce(const Graph& graph, const ReduceContext& context) const;
};

namespace detail {

/// KeepCompressed's two rules, which a stream applies apart.
struct CompressionRules : KeepCompressed {
  bool joins(double edges, double pairs) const {
    return edges >= std::ceil((pairs * threshold) - 1e-9);
  }

  HUNCH_LAZY std::vector<Vertex> leaders(const Graph& graph, const ReduceContext& context) const {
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
    std::vector<Vertex> leader = each_alone(graph.vertex_count());
    for_similar_groups(
        edges, context.seed, hashes, Team(context.threads),
        [&](Vertex vertex) { return !pinned[vertex] && edges.degree(vertex) <= most; },
        [&](std::span<Vertex> group, std::size_t /*worker*/) { cut_up(group, leader); });
    return leader;
  }

  /// The same among the vertices from `first` to `last`, numbered from 0, all of whose edges `run`
  /// inserts.
  HUNCH_LAZY std::vector<Vertex> newcomer_leaders(const ChangeRun& run, Vertex first, Vertex last,
                                                  std::uint64_t seed, const Team& team) const {
    const std::size_t width = hashes + 1;
    std::vector<std::uint64_t> salts(width);
    for (std::size_t round = 0; round < width; ++round) salts[round] = hash(seed, round);
    std::vector<EdgeIndex> degrees(last - first);
    std::vector<std::uint64_t> least(degrees.size() * width, UINT64_MAX);
    const auto meet = [&](Vertex vertex, Vertex other) {
      if (vertex < first) return;
      ++degrees[vertex - first];
      std::uint64_t* place = &least[(vertex - first) * width];
      for (const std::uint64_t salt : salts) *place = std::min(*place, mix(salt + other)), ++place;
    };
    for (const Change& change : run) {
      meet(change.source(), change.target());
      meet(change.target(), change.source());
    }
    const EdgeIndex most = eligible_degree(degrees);
    const auto chosen = team.select(last - first, [&](Vertex vertex) {
      return degrees[vertex] > 0 && degrees[vertex] <= most;
    });
    Buffer<Signature> signatures(chosen.size());
    std::ranges::transform(chosen, signatures.begin(), [&](Vertex vertex) {
      return Signature::of(vertex, hashes,
                           [&](std::size_t round) { return least[(vertex * width) + round]; });
    });
    std::vector<Vertex> leader = each_alone(last - first);
    for_equal_keys(std::move(signatures), team,
                   [&](std::span<Vertex> group, std::size_t /*worker*/) { cut_up(group, leader); });
    return leader;
  }

 private:
  void cut_up(std::span<const Vertex> group, std::vector<Vertex>& leader) const {
    for (std::size_t at = 0; at < group.size(); ++at) leader[group[at]] = group[at / chunk * chunk];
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
  const detail::CompressionRules rules{*this};
  const detail::Grouping groups(rules.leaders(graph, context), detail::Team(context.threads));
  return detail::compress(graph, groups, context, (hashes + 1) * detail::both_sides(graph),
                          [&](double edges, double pairs) { return rules.joins(edges, pairs); });
}

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
