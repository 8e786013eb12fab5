// Which pairs of vertices may be sampled. Each large component has a pivot: a source that reaches
// it reaches every vertex that it reaches, and by a way no longer than the one through it. So for
// those pairs the number of terms is known, and so is their range.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "hunch/core/hash.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/engine/rounds.hpp"
#include "hunch/engine/traversal/serial_search.hpp"

namespace hunch::detail {

class Pivots {
 public:
  /// A component's sources that are sampled.
  struct Pool {
    double size = 0;
    /// From the farthest of them to the pivot.
    double depth = 0;
    double drawn = 0;
  };

  HUNCH_LAZY Pivots(const SearchGraph& graph, Rounds& rounds)
      : graph_(graph),
        back_(graph.reversed()),
        pool_of_(graph.vertex_count(), no_vertex),
        to_pivot_(graph.vertex_count(), infinity),
        from_pivot_(graph.vertex_count(), infinity) {
    std::vector<bool> seen(graph.vertex_count());
    std::vector<Vertex> members;
    const auto join = [&](Vertex vertex) {
      if (!seen[vertex]) members.push_back(vertex);
      seen[vertex] = true;
    };
    for (Vertex first = 0; first < graph.vertex_count(); ++first) {
      members.clear();
      join(first);
      for (std::size_t at = 0; at < members.size(); ++at) {
        std::ranges::for_each(graph.out.neighbors(members[at]), join);
        if (!is_symmetric()) std::ranges::for_each(graph.in.neighbors(members[at]), join);
      }
      if (members.size() >= least_pool) add_pool(members);
    }
    rounds.count((2 * graph.out.arc_count()) + from_.take_visited() + to_.take_visited());
  }

  /// Takes about `count` of the farthest sources out of the pools, which narrows every range.
  HUNCH_LAZY void spare_farthest(std::size_t count) {
    const double share =
        std::min(0.125, static_cast<double>(count) / static_cast<double>(sources_.size()));
    std::vector<Vertex> kept;
    auto first = sources_.begin();
    for (Pool& pool : pools_) {
      const auto last = first + static_cast<std::ptrdiff_t>(pool.size);
      const auto cut = last - static_cast<std::ptrdiff_t>(share * pool.size);
      kept.insert(kept.end(), first, cut);
      for (const Vertex source : std::span(cut, last)) to_pivot_[source] = infinity;
      pool = {static_cast<double>(cut - first), to_pivot_[kept.back()]};
      first = last;
    }
    sources_ = std::move(kept);
  }

  /// Those of all the pools.
  const std::vector<Vertex>& sources() const { return sources_; }
  /// Pool after pool, each by rising distance from its pivot.
  const std::vector<Vertex>& targets() const { return targets_; }
  bool has_pool(Vertex vertex) const { return pool_of_[vertex] != no_vertex; }
  /// That of the vertex's component.
  Pool& pool(Vertex vertex) { return pools_[pool_of_[vertex]]; }
  bool is_source(Vertex vertex) const { return to_pivot_[vertex] < infinity; }
  /// Whether all the sources of its pool reach it.
  bool is_target(Vertex vertex) const { return from_pivot_[vertex] < infinity; }
  /// No source of its pool is farther from the target.
  double longest_to(Vertex target) const {
    return (pools_[pool_of_[target]].depth + from_pivot_[target]) * graph_.rounding();
  }
  std::size_t pool_count() const { return pools_.size(); }
  Vertex pool_number(Vertex vertex) const { return pool_of_[vertex]; }
  double to_pivot(Vertex vertex) const { return to_pivot_[vertex]; }
  double from_pivot(Vertex vertex) const { return from_pivot_[vertex]; }
  /// Whether the graph is undirected.
  bool is_symmetric() const { return graph_.out.targets().data() == graph_.in.targets().data(); }
  /// Of a typical source of the pools.
  double median_depth() const { return to_pivot_[sources_[sources_.size() / 2]]; }

 private:
  static constexpr std::size_t least_pool = 128;

  HUNCH_LAZY double pairs_through(Vertex pivot) {
    from_.run(graph_, pivot);
    if (!is_symmetric()) to_.run(back_, pivot);
    return static_cast<double>(from_.reached().size()) * static_cast<double>(to().reached().size());
  }
  const SerialSearch& to() const { return is_symmetric() ? from_ : to_; }

  // The best-linked vertex may lie outside the largest strong component, so others get a try.
  HUNCH_LAZY void add_pool(const std::vector<Vertex>& members) {
    Vertex pivot = std::ranges::max(members, {}, [&](Vertex vertex) {
      return std::min(graph_.out.degree(vertex), graph_.in.degree(vertex));
    });
    const auto size = static_cast<double>(members.size());
    double most = pairs_through(pivot);
    if (most < size * size / 4) {
      for (std::uint64_t attempt = 0; attempt < 12; ++attempt) {
        const Vertex other = members[hash(1, attempt) % members.size()];
        const double pairs = pairs_through(other);
        if (pairs > most) pivot = other;
        most = std::max(most, pairs);
      }
      pairs_through(pivot);
    }
    if (std::min(from_.reached().size(), to().reached().size()) < least_pool) return;
    for (const Vertex vertex : members) {
      pool_of_[vertex] = static_cast<Vertex>(pools_.size());
      to_pivot_[vertex] = to().distance(vertex);
      from_pivot_[vertex] = from_.distance(vertex);
    }
    sources_.insert(sources_.end(), to().reached().begin(), to().reached().end());
    targets_.insert(targets_.end(), from_.reached().begin(), from_.reached().end());
    pools_.push_back({static_cast<double>(to().reached().size()), to().farthest()});
  }

  SearchGraph graph_;
  SearchGraph back_;
  SerialSearch from_;
  SerialSearch to_;
  std::vector<Pool> pools_;
  /// Pool after pool, each by rising distance to its pivot.
  std::vector<Vertex> sources_;
  std::vector<Vertex> targets_;
  std::vector<Vertex> pool_of_;
  std::vector<double> to_pivot_;
  std::vector<double> from_pivot_;
};

}  // namespace hunch::detail
