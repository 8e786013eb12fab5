// Draws one shortest path between two vertices, uniformly, by a balanced search from both ends
// (Borassi and Natale, KADABRA, 2016).
#pragma once

#include <array>
#include <concepts>
#include <cstdint>
#include <span>
#include <utility>

#include "hunch/core/buffer.hpp"
#include "hunch/core/hash.hpp"
#include "hunch/core/parallel.hpp"
#include "hunch/graph/adjacency.hpp"
#include "hunch/kernels/betweenness/path_count.hpp"

namespace hunch::detail {

/// Counts paths in `Count`: double, or PathCount where that could overflow.
template <class Count>
  requires std::same_as<Count, double> || std::same_as<Count, PathCount>
class MeetingSearch {
 public:
  EdgeIndex visited() const { return visited_; }

  /// Calls inside(vertex) for the path's inner vertices. False, with no call, if `Count` is too
  /// narrow.
  template <std::invocable<Vertex> Inside>
  bool sample(const Adjacency& out, const Adjacency& in, Vertex source, Vertex target,
              Random& random, const Inside& inside) {
    if (marks_.empty()) {
      marks_ = zeroed<std::int32_t>(out.vertex_count());
      paths_ = Team(1).filled(out.vertex_count(), Count{});
      for (Side& side : sides_) side.queue = Buffer<Vertex>(std::size_t{out.vertex_count()} + 1);
    }
    met_ = false;
    fits_ = true;
    visited_ = 0;
    total_ = {};
    std::array<const Adjacency*, 2> edges{&out, &in};
    start(0, source, out);
    start(1, target, in);
    while (!met_ && fits_ && !sides_[0].exhausted() && !sides_[1].exhausted()) {
      const std::size_t side = sides_[0].edges <= sides_[1].edges ? 0 : 1;
      expand(side, *edges[side], random);
    }
    for (std::size_t side = 0; side < 2 && met_; ++side) {
      for (Vertex vertex = meeting_[side]; vertex != sides_[side].queue[0];
           vertex = step_back(side, *edges[1 - side], vertex, random))
        inside(vertex);
    }
    for (const Side& side : sides_) {
      for (const Vertex vertex : std::span(side.queue).first(side.size)) {
        marks_[vertex] = 0;
        paths_[vertex] = {};
      }
    }
    return fits_;
  }

 private:
  struct Side {
    Buffer<Vertex> queue;
    std::size_t size = 0;
    std::size_t level = 0;
    EdgeIndex edges = 0;

    bool exhausted() const { return level == size; }
  };

  // A mark is the depth plus one, negated on the target's side; 0 for a vertex not seen.
  static std::int32_t sign(std::size_t side) { return side == 0 ? 1 : -1; }

  void start(std::size_t side, Vertex vertex, const Adjacency& edges) {
    sides_[side].queue[0] = vertex;
    sides_[side].size = 1;
    sides_[side].level = 0;
    sides_[side].edges = edges.degree(vertex);
    marks_[vertex] = sign(side);
    paths_[vertex] = {1};
  }

  // Keeps each edge between the two sides with a chance in proportion to the paths through it.
  void meet(std::size_t side, Vertex vertex, Vertex other, Random& random) {
    met_ = true;
    const Count through = paths_[vertex] * paths_[other];
    total_ += through;
    if (random.unit() >= through / total_) return;
    meeting_[side] = vertex;
    meeting_[1 - side] = other;
  }

  // With no branch on whether a neighbour is new, or on this level, which is a coin toss.
  void expand(std::size_t side, const Adjacency& edges, Random& random) {
    Side& own = sides_[side];
    const std::size_t last = own.size;
    const std::int32_t direction = sign(side);
    const std::int32_t next = marks_[own.queue[own.level]] + direction;
    std::int32_t* const marks = marks_.data();
    Count* const paths = paths_.data();
    Vertex* const queue = own.queue.data();
    std::size_t size = last;
    visited_ += std::exchange(own.edges, 0);
    for (std::size_t at = std::exchange(own.level, last); at < last; ++at) {
      if (at + 4 < last) prefetch(edges.neighbors(queue[at + 4]).data());
      const Vertex vertex = queue[at];
      const std::array<Count, 2> passed{Count{}, paths[vertex]};
      bool grows = !met_;
      for (const Vertex other : edges.neighbors(vertex)) {
        const std::int32_t mark = marks[other];
        if (mark * direction < 0) [[unlikely]] {
          meet(side, vertex, other, random);
          grows = false;  // no new vertex is of use now
        }
        if (!grows) continue;
        const auto fresh = static_cast<std::int32_t>(mark == 0);
        const std::int32_t now = mark + (fresh * next);
        queue[size] = other;
        size += static_cast<std::size_t>(fresh);
        marks[other] = now;
        paths[other] += passed[static_cast<std::size_t>(now == next)];
      }
    }
    own.size = size;
    for (std::size_t at = last; at < size && !met_; ++at) {
      own.edges += edges.degree(queue[at]);
      if constexpr (std::same_as<Count, double>) fits_ = fits_ && paths[queue[at]] < 1e140;
    }
  }

  Vertex step_back(std::size_t side, const Adjacency& reversed, Vertex vertex, Random& random) {
    const std::int32_t before = marks_[vertex] - sign(side);
    if (before == sign(side)) return sides_[side].queue[0];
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
  Buffer<Count> paths_;
  std::array<Side, 2> sides_;
  std::array<Vertex, 2> meeting_{};
  Count total_{};
  bool met_ = false;
  bool fits_ = true;
  EdgeIndex visited_ = 0;
};

class PathSampler {
 public:
  /// Calls inside(vertex) for the path's inner vertices, and returns the edges visited.
  template <std::invocable<Vertex> Inside>
  EdgeIndex sample(const Adjacency& out, const Adjacency& in, Vertex source, Vertex target,
                   Random& random, const Inside& inside) {
    if (source == target) return 0;

    if (narrow_.sample(out, in, source, target, random, inside)) return narrow_.visited();
    wide_.sample(out, in, source, target, random, inside);
    return narrow_.visited() + wide_.visited();
  }

 private:
  MeetingSearch<double> narrow_;
  MeetingSearch<PathCount> wide_;
};

}  // namespace hunch::detail
