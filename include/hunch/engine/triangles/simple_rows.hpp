// A graph's neighbours with direction, loops and repeats set aside, each list in rising order.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/graph/graph.hpp"

namespace hunch::detail {

class SimpleRows {
 public:
  HUNCH_LAZY SimpleRows(const Graph& graph, const Team& team) : edges_(graph.out()) {
    if (!graph.directed() && survey_of(graph).sorted && graph.loop_count() == 0) return;
    const Adjacency& in = graph.in(static_cast<int>(team.size()));
    const Vertex count = graph.vertex_count();
    Buffer<EdgeIndex> offsets = zeroed<EdgeIndex>(std::size_t{count} + 1);
    Buffer<Vertex> targets;
    // Once to count, and once to write.
    const auto merge_range = [&](Vertex first, Vertex last, std::size_t /*worker*/) {
      std::vector<Vertex> spare_to;
      std::vector<Vertex> spare_from;
      for (Vertex vertex = first; vertex < last; ++vertex) {
        const auto to = rising(graph.out().neighbors(vertex), spare_to);
        const auto from = rising(in.neighbors(vertex), spare_from);
        EdgeIndex size = 0;
        for (std::size_t left = 0, right = 0; left < to.size() || right < from.size();) {
          const Vertex next_to = left < to.size() ? to[left] : no_vertex;
          const Vertex next_from = right < from.size() ? from[right] : no_vertex;
          const Vertex other = std::min(next_to, next_from);
          left += next_to == other ? 1 : 0;
          right += next_from == other ? 1 : 0;
          if (other == vertex) continue;
          if (!targets.empty()) {
            targets[offsets[vertex] + size] = other;
            ways_[offsets[vertex] + size] = next_to == next_from ? 2 : 1;
          }
          ++size;
        }
        if (targets.empty()) offsets[vertex + 1] = size;
      }
    };
    team.for_ranges(count, 1024, merge_range);
    std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
    targets = Buffer<Vertex>(offsets[count]);
    ways_ = Buffer<std::uint8_t>(offsets[count]);
    if (!targets.empty()) team.for_ranges(count, 1024, merge_range);
    edges_ = Adjacency(
        {.offsets = SharedArray(std::move(offsets)), .targets = SharedArray(std::move(targets))});
  }

  const Adjacency& edges() const { return edges_; }
  /// In how many directions the arc's ends are joined: 2 in an undirected graph.
  unsigned ways(EdgeIndex arc) const { return ways_.empty() ? 2 : ways_[arc]; }
  /// The pairs of its neighbours.
  double wedges(Vertex vertex) const {
    const auto degree = static_cast<double>(edges_.degree(vertex));
    return degree < 2 ? 0 : degree * (degree - 1) / 2;
  }

 private:
  // Only a view can have lists that are out of order or repeat a neighbour.
  HUNCH_LAZY static std::span<const Vertex> rising(std::span<const Vertex> list,
                                                   std::vector<Vertex>& spare) {
    if (std::adjacent_find(list.begin(), list.end(), std::greater_equal{}) == list.end())
      return list;
    spare.assign(list.begin(), list.end());
    std::sort(spare.begin(), spare.end());
    spare.erase(std::unique(spare.begin(), spare.end()), spare.end());
    return spare;
  }

  Adjacency edges_;
  Buffer<std::uint8_t> ways_;
};

}  // namespace hunch::detail
