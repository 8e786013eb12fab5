// Components of a sparse graph whose edges go both ways, mostly between vertices with close
// numbers, as in roads and meshes. In one pass with no branch, each vertex of a stretch takes the
// label of its first neighbour; only the edges whose labels then differ need a link.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "hunch/core/hash.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/graph/graph.hpp"
#include "hunch/kernels/wcc/forest.hpp"

namespace hunch::detail {

HUNCH_LAZY class Stretches {
 public:
  Stretches(const Graph& graph, const Team& team) : graph_(graph), team_(team) {}

  bool suit() const { return hold_most_edges() && goes_both_ways(); }

  /// Makes the forest afresh.
  void label(Forest forest) {
    open_.resize(Team::range_count(graph_.vertex_count(), size));
    team_.for_ranges(graph_.vertex_count(), size, [&](Vertex first, Vertex last, std::size_t) {
      open_[first / size] = label_stretch(forest.parents, first, last);
    });
  }

  void link_the_rest(Forest forest) const {
    team_.for_tasks(open_.size(), [&](std::size_t index, std::size_t /*worker*/) {
      const Forest own = forest;
      for (const Pair pair : open_[index]) own.link(pair.left, pair.right);
    });
  }

 private:
  static constexpr Vertex size = 1 << 14;

  struct Pair {
    Vertex left;
    Vertex right;
  };

  // By a sample.
  bool hold_most_edges() const {
    EdgeIndex inside = 0;
    EdgeIndex all = 0;
    for (std::size_t index = 0; index < 32; ++index) {
      const auto vertex = static_cast<Vertex>(hash(0, index) % graph_.vertex_count());
      const auto ends = graph_.out().neighbors(vertex);
      for (const Vertex other : ends.first(std::min<std::size_t>(ends.size(), 8))) {
        inside += other / size == vertex / size ? 1 : 0;
        ++all;
      }
    }
    return 3 * inside >= 2 * all;
  }

  // A vertex is a target as often as it has in-edges, so equal targets make equal offsets.
  bool goes_both_ways() const {
    if (!graph_.directed()) return true;
    const std::optional<Adjacency>& in = parts_of(graph_).in;
    if (!in) return false;
    const Vertex* const ends = graph_.out().targets().data();
    const auto differs = [&](EdgeIndex first, EdgeIndex last, std::size_t /*worker*/) {
      return std::equal(ends + first, ends + last, in->targets().data() + first) ? 0 : 1;
    };
    return team_.sum_ranges(graph_.out().arc_count(), 1 << 16, differs) == 0;
  }

  // An edge is the task of its higher end. Returns the labels that are yet to be linked.
  std::vector<Pair> label_stretch(Vertex* const labels, const Vertex first,
                                  const Vertex last) const {
    constexpr std::size_t batch = 1024;
    const Adjacency& edges = graph_.out();
    const Vertex* const ends = edges.targets().data();
    std::vector<Pair> open;
    std::array<Pair, batch + 4> pairs;
    std::size_t count = 0;
    const auto label_of = [&](Vertex other) {
      const Vertex inside = labels[std::max(other, first)];
      return other < first ? other : inside;
    };
    const auto keep_differing = [&] {
      std::size_t kept = 0;
      for (const Pair pair : std::span(pairs).first(std::exchange(count, 0))) {
        const Pair found{labels[pair.left], label_of(pair.right)};
        pairs[kept] = found;
        kept += static_cast<std::size_t>(found.left != found.right);
      }
      open.insert(open.end(), pairs.data(), pairs.data() + kept);
    };
    EdgeIndex row = edges.offset(first);
    for (Vertex vertex = first; vertex < last; ++vertex) {
      const EdgeIndex stop = edges.offset(vertex + 1);
      EdgeIndex arc = std::exchange(row, stop);
      labels[vertex] = vertex;
      if (arc == stop) continue;
      labels[vertex] = label_of(std::min(vertex, ends[arc++]));
      do {
        for (EdgeIndex ahead = 0; ahead < 3; ++ahead) {
          const Vertex other = ends[std::min(arc + ahead, stop - 1)];
          pairs[count] = {vertex, other};
          count += static_cast<std::size_t>(other < vertex) &
                   static_cast<std::size_t>(arc + ahead < stop);
        }
        if (count >= batch) keep_differing();
        arc += 3;
      } while (arc < stop);
    }
    keep_differing();
    return open;
  }

  const Graph& graph_;
  const Team& team_;
  std::vector<std::vector<Pair>> open_;
};

}  // namespace hunch::detail
