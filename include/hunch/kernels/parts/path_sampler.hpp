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

  // Keeps each edge between the two sides with a chance in proportion to the paths through it.
  void meet(std::size_t side, Vertex vertex, Vertex other, Random& random) {
    const PathCount through = paths_[vertex] * paths_[other];
    total_ += through;
    if (random.unit() >= through / total_) return;
    meeting_[side] = vertex;
    meeting_[1 - side] = other;
  }

  // Once the sides have met, no new vertex is of use.
  void expand(std::size_t side, const Adjacency& edges, Random& random) {
    Side& own = sides_[side];
    const std::size_t last = own.queue.size();
    const std::int32_t direction = sign(side);
    const std::int32_t next = marks_[own.queue[own.level]] + direction;
    std::int32_t* const marks = marks_.data();
    visited_ += std::exchange(own.edges, 0);
    for (; own.level < last; ++own.level) {
      if (own.level + 4 < last) prefetch(edges.neighbors(own.queue[own.level + 4]).data());
      const Vertex vertex = own.queue[own.level];
      const PathCount paths = paths_[vertex];
      for (const Vertex other : edges.neighbors(vertex)) {
        const std::int32_t mark = marks[other];
        if (mark * direction < 0) meet(side, vertex, other, random);
        if (total_.mantissa > 0 || (mark != 0 && mark != next)) continue;
        if (mark == 0) own.queue.push_back(other);
        marks[other] = next;
        paths_[other] = mark == 0 ? paths : paths_[other] += paths;
      }
    }
    for (std::size_t at = last; at < own.queue.size() && total_.mantissa == 0; ++at)
      own.edges += edges.degree(own.queue[at]);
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
