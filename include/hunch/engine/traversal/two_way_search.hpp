// A pair's distance and path, by Dijkstra's search from both ends, on one thread.
#pragma once

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/traversal/serial_search.hpp"
#include "hunch/engine/traversal/small_search.hpp"

namespace hunch::detail {

class TwoWaySearch {
 public:
  /// Infinite if there is no path.
  HUNCH_APART double distance(const SearchGraph& graph, Vertex source, Vertex target) {
    ends_ = {source, target};
    for (std::size_t side = 0; side < 2; ++side) {
      searches_[side].start(graph.vertex_count(), ends_[side]);
      parents_[side].reset(graph.vertex_count());
    }
    meeting_ = source;
    double best = source == target ? 0 : infinity;
    // A path that neither side has seen has an arc between their frontiers.
    const double gap = graph.weighted ? 0 : 1;
    std::array<EdgeIndex, 2> work{};
    while (searches_[0].radius() + searches_[1].radius() + gap < best) {
      const std::size_t side = work[0] <= work[1] ? 0 : 1;
      const Vertex at = searches_[side].settle();
      if (at == no_vertex) continue;
      const Adjacency& edges = side == 0 ? graph.out : graph.in;
      for (EdgeIndex arc = edges.offset(at); arc < edges.offset(at + 1); ++arc) {
        const Vertex next = edges.targets()[arc];
        const double offer =
            searches_[side].distance(at) + (graph.weighted ? edges.weight(arc) : 1);
        if (!searches_[side].offer(next, offer)) continue;
        parents_[side][next] = at;
        if (offer + searches_[1 - side].distance(next) < best) {
          best = offer + searches_[1 - side].distance(next);
          meeting_ = next;
        }
      }
      work[side] += edges.degree(at);
    }
    visited_ += work[0] + work[1];
    return best;
  }

  /// Of the last pair, which must have one.
  HUNCH_APART std::vector<Vertex> path() const {
    std::vector<Vertex> path{meeting_};
    for (std::size_t side = 0; side < 2; ++side) {
      while (path.back() != ends_[side]) path.push_back(parents_[side][path.back()]);
      if (side == 0) std::ranges::reverse(path);
    }
    return path;
  }

  EdgeIndex take_visited() { return std::exchange(visited_, 0); }

 private:
  std::array<SmallSearch, 2> searches_;
  std::array<Buffer<Vertex>, 2> parents_;
  std::array<Vertex, 2> ends_{};
  Vertex meeting_ = 0;
  EdgeIndex visited_ = 0;
};

}  // namespace hunch::detail
