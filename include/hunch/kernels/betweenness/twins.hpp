// Twins have the same neighbours, but perhaps for each other. No shortest path from one passes
// through another, and both see the rest of the graph alike, so one search serves them all.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "hunch/core/hash.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/core/radix_sort.hpp"
#include "hunch/engine/rounds.hpp"
#include "hunch/kernels/betweenness/tree_centrality.hpp"

namespace hunch::detail {

class Twins {
 public:
  /// Each list of the graph must rise strictly.
  HUNCH_LAZY Twins(const Graph& graph, bool weighted, const Reaches& stands_for, Rounds& rounds)
      : sides_{graph.out(), in_edges(rounds, graph)},
        side_count_(graph.directed() ? 2 : 1),
        weighted_(weighted),
        stands_for_(stands_for),
        first_(graph.vertex_count()),
        sizes_(graph.vertex_count(), 1) {
    std::iota(first_.begin(), first_.end(), Vertex{0});
    for (const bool adjacent : {false, true}) gather(adjacent, team_of(rounds));
    rounds.count(2 * side_count_ * graph.out().arc_count());
  }

  /// The twin that searches for `vertex`.
  Vertex first(Vertex vertex) const { return first_[vertex]; }
  /// How many a vertex searches for, itself included; 0 if another does it.
  Vertex size(Vertex vertex) const { return sizes_[vertex]; }

  Vertex largest() const { return std::ranges::max(sizes_); }

  /// Gives each twin an equal part of what they have together.
  HUNCH_LAZY void share(std::span<double> values) const {
    for (Vertex vertex = 0; vertex < values.size(); ++vertex) {
      if (first_[vertex] != vertex) values[first_[vertex]] += values[vertex];
    }
    for (Vertex vertex = 0; vertex < values.size(); ++vertex)
      values[vertex] =
          sizes_[vertex] > 0 ? values[vertex] / sizes_[vertex] : values[first_[vertex]];
  }

 private:
  struct Keyed {
    std::uint64_t key;
    Vertex vertex;
  };

  // Twins that are `adjacent` have equal lists once each is put in its own.
  HUNCH_LAZY void gather(bool adjacent, const Team& team) {
    const Buffer<Vertex> alone = team.select(
        static_cast<Vertex>(first_.size()),
        [&](Vertex vertex) { return sizes_[vertex] == 1 && sides_[0].degree(vertex) > 0; });
    Buffer<Keyed> keyed(alone.size());
    const auto sign = [&](std::size_t at) {
      const Vertex vertex = alone[at];
      std::uint64_t key =
          stands_for_.to.empty() ? 0 : mix(std::bit_cast<std::uint64_t>(stands_for_.to[vertex]));
      for (std::size_t side = 0; side < side_count_; ++side) {
        key = mix(key) + (adjacent ? hash(side, vertex) : 0);
        for (const Vertex other : sides_[side].neighbors(vertex))
          key += other == vertex ? 0 : hash(side, other);
      }
      keyed[at] = {key >> 20, vertex};
    };
    team.for_each(alone.size(), sign, 2048);
    Buffer<Keyed> spare;
    radix_sort(keyed, spare, 0, 44, [](const Keyed& item) { return item.key; });
    for (std::size_t start = 0, at = 1; at < keyed.size(); ++at) {
      const Vertex first = keyed[start].vertex;
      if (keyed[at].key != keyed[start].key) {
        start = at;
      } else if (are_twins(first, keyed[at].vertex)) {
        first_[keyed[at].vertex] = first;
        sizes_[keyed[at].vertex] = 0;
        ++sizes_[first];
      }
    }
  }

  // Whether exchanging the two leaves the graph as it is, loops aside.
  HUNCH_LAZY bool are_twins(Vertex left, Vertex right) const {
    if (!stands_for_.to.empty() && (stands_for_.to[left] != stands_for_.to[right] ||
                                    stands_for_.from[left] != stands_for_.from[right]))
      return false;
    for (std::size_t side = 0; side < side_count_; ++side) {
      if (row_beside(sides_[side], left, right) != row_beside(sides_[side], right, left))
        return false;
    }
    return true;
  }

  /// The edges of `vertex`, with that to `twin` last.
  HUNCH_LAZY std::vector<std::pair<Vertex, double>> row_beside(const Adjacency& edges,
                                                               Vertex vertex, Vertex twin) const {
    std::vector<std::pair<Vertex, double>> row;
    double to_twin = 0;
    edges.for_each_edge(vertex, [&](Vertex other, double weight) {
      if (other == vertex) return;
      if (other == twin) return void(to_twin = weighted_ ? weight : 1);
      row.emplace_back(other, weighted_ ? weight : 1);
    });
    row.emplace_back(no_vertex, to_twin);
    return row;
  }

  std::array<Adjacency, 2> sides_;
  std::size_t side_count_;
  bool weighted_;
  const Reaches& stands_for_;
  std::vector<Vertex> first_;
  std::vector<Vertex> sizes_;
};

}  // namespace hunch::detail
