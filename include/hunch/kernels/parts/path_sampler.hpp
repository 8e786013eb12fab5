// Draws one shortest path between two vertices, uniformly, by a balanced search from both ends
// (Borassi and Natale, KADABRA, 2016).
#pragma once

#include <array>
#include <concepts>
#include <cstdint>
#include <vector>

#include "hunch/core/buffer.hpp"
#include "hunch/core/hash.hpp"
#include "hunch/graph/adjacency.hpp"
#include "hunch/kernels/parts/path_count.hpp"

namespace hunch::detail {

class PathSampler {
 public:
  /// Calls inside(vertex) for the path's inner vertices, and returns the edges visited.
  template <std::invocable<Vertex> Inside>
  EdgeIndex sample(const Adjacency& out, const Adjacency& in, Vertex source, Vertex target,
                   Random& random, const Inside& inside) {
    if (source == target) return 0;
    if (marks_.empty()) {
      marks_ = zeroed<std::int32_t>(out.vertex_count());
      paths_ = Buffer<PathCount>(out.vertex_count());
    }
    visited_ = 0;
    total_ = {};
    std::array<const Adjacency*, 2> edges{&out, &in};
    start(0, source, out);
    start(1, target, in);
    while (total_.mantissa == 0 && !sides_[0].exhausted() && !sides_[1].exhausted()) {
      const std::size_t side = sides_[0].edges <= sides_[1].edges ? 0 : 1;
      expand(side, *edges[side], random);
    }
    for (std::size_t side = 0; side < 2 && total_.mantissa > 0; ++side) {
      for (Vertex vertex = meeting_[side]; vertex != sides_[side].queue.front();
           vertex = step_back(side, *edges[1 - side], vertex, random))
        inside(vertex);
    }
    for (const Side& side : sides_) {
      for (const Vertex vertex : side.queue) marks_[vertex] = 0;
    }
    return visited_;
  }

 private:
  struct Side {
    std::vector<Vertex> queue;
    std::size_t level = 0;
    EdgeIndex edges = 0;

    bool exhausted() const { return level == queue.size(); }
  };

  // A mark is the depth plus one, negated on the target's side; 0 for a vertex not seen.
  static std::int32_t sign(std::size_t side) { return side == 0 ? 1 : -1; }

  void start(std::size_t side, Vertex vertex, const Adjacency& edges) {
    sides_[side].queue.assign(1, vertex);
    sides_[side].level = 0;
    sides_[side].edges = edges.degree(vertex);
    marks_[vertex] = sign(side);
    paths_[vertex] = {1};
  }

  // Whether any edge of the level leads to the other side: if so, no new vertex is of use.
  void meet(std::size_t side, const Adjacency& edges, Random& random) {
    const Side& own = sides_[side];
    const std::int32_t direction = sign(side);
    for (std::size_t at = own.level; at < own.queue.size(); ++at) {
      const Vertex vertex = own.queue[at];
      for (const Vertex other : edges.neighbors(vertex)) {
        if (marks_[other] * direction >= 0) continue;
        const PathCount through = paths_[vertex] * paths_[other];
        total_ += through;
        if (random.unit() >= through / total_) continue;
        meeting_[side] = vertex;
        meeting_[1 - side] = other;
      }
    }
    visited_ += own.edges;
  }

  void expand(std::size_t side, const Adjacency& edges, Random& random) {
    meet(side, edges, random);
    if (total_.mantissa > 0) return;
    Side& own = sides_[side];
    const std::size_t last = own.queue.size();
    const std::int32_t next = marks_[own.queue[own.level]] + sign(side);
    visited_ += std::exchange(own.edges, 0);
    for (; own.level < last; ++own.level) {
      const PathCount paths = paths_[own.queue[own.level]];
      for (const Vertex other : edges.neighbors(own.queue[own.level])) {
        if (marks_[other] == next) paths_[other] += paths;
        if (marks_[other] != 0) continue;
        marks_[other] = next;
        paths_[other] = paths;
        own.queue.push_back(other);
        own.edges += edges.degree(other);
      }
    }
  }

  Vertex step_back(std::size_t side, const Adjacency& reversed, Vertex vertex, Random& random) {
    const std::int32_t before = marks_[vertex] - sign(side);
    if (before == sign(side)) return sides_[side].queue.front();
    double left = random.unit();
    Vertex chosen = vertex;
    for (const Vertex other : reversed.neighbors(vertex)) {
      ++visited_;
      if (marks_[other] != before) continue;
      chosen = other;
      left -= paths_[other] / paths_[vertex];
      if (left < 0) break;
    }
    return chosen;
  }

  Buffer<std::int32_t> marks_;
  Buffer<PathCount> paths_;
  std::array<Side, 2> sides_;
  std::array<Vertex, 2> meeting_{};
  PathCount total_;
  EdgeIndex visited_ = 0;
};

}  // namespace hunch::detail
