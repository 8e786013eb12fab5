// The one breadth-first search on a single thread, for kernels that give each thread a source. Each
// level is crossed from whichever side is cheaper, and a search costs only what it reaches.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "hunch/core/buffer.hpp"
#include "hunch/graph/adjacency.hpp"

namespace hunch::detail {

/// What a search does beside finding the levels. One that `counts` sees every arc from a level to
/// the next, and any other only each vertex.
template <class V>
concept LevelVisitor = requires(V visitor, Vertex vertex) {
  { V::counts } -> std::convertible_to<bool>;
  visitor.enter(vertex, std::size_t{});
};

class SerialLevels {
 public:
  static constexpr EdgeIndex no_budget = UINT64_MAX;

  /// By rising distance, from the source on.
  std::span<const Vertex> reached() const { return {order_.data(), size_}; }
  EdgeIndex take_visited() { return std::exchange(visited_, 0); }

 protected:
  /// A byte for each vertex fits the cache. In a search that counts, the two levels in play are
  /// marked 0 and 1, and the earlier ones `retired`.
  static constexpr std::uint8_t unseen = 0xff;
  static constexpr std::uint8_t retired = 2;

  struct Level {
    std::size_t first;
    std::size_t last;
    EdgeIndex out_edges = 0;
    /// Only in a search that counts.
    EdgeIndex in_edges = 0;
  };

  std::span<const Vertex> vertices(const Level& level) const {
    return {order_.data() + level.first, order_.data() + level.last};
  }
  void mark(const Level& level, std::uint8_t value) {
    for (const Vertex vertex : vertices(level)) marks_[vertex] = value;
  }

  /// Once much is reached, all the vertices in order are quicker than those alone.
  bool reached_few() const { return size_ < order_.size() / 4; }

  /// Calls reset(vertex) for at least the vertices of the last search, and for all before the
  /// first.
  template <std::invocable<Vertex> Reset>
  void forget(Vertex count, const Reset& reset) {
    if (order_.empty()) {
      order_ = Buffer<Vertex>(std::size_t{count} + 1);
      marks_ = Buffer<std::uint8_t>(size_ = count);
    }
    if (reached_few()) {
      for (const Vertex vertex : reached()) reset(vertex);
      for (const Vertex vertex : reached()) marks_[vertex] = unseen;
    } else {
      for (Vertex vertex = 0; vertex < count; ++vertex) reset(vertex);
      std::fill(marks_.begin(), marks_.end(), unseen);
    }
    size_ = 0;
  }

  /// Calls visit(vertex, its list) along a level, and ask(vertex) some way ahead of that.
  template <std::invocable<Vertex> Ask, std::invocable<Vertex, std::span<const Vertex>> Visit>
  [[gnu::always_inline]] void walk(const Adjacency& edges, const Level& level, const Ask& ask,
                                   const Visit& visit) const {
    constexpr std::size_t lead = 6;  // vertices, which about covers a miss
    for (std::size_t at = level.first; at < level.last; ++at) {
      if (at + (2 * lead) < level.last) {
        prefetch_offset(edges, order_[at + (2 * lead)]);
        ask(order_[at + (2 * lead)]);
      }
      if (at + lead < level.last) prefetch(edges.neighbors(order_[at + lead]).data());
      visit(order_[at], edges.neighbors(order_[at]));
    }
  }

  /// Goes after forget(). It stops before the first level, but the source's, whose arcs would pass
  /// the `budget`, and then returns that level's depth; else 0.
  template <LevelVisitor Visitor>
  std::size_t search_levels(const Adjacency& out, const Adjacency& in, Vertex source,
                            EdgeIndex budget, Visitor& visitor) {
    order_[size_++] = source;
    marks_[source] = 0;
    levels_.clear();
    EdgeIndex spent = 0;
    EdgeIndex unseen_edges = in.arc_count();
    // On a sparse graph a count is never pulled, and the in-edges are best left out of the cache.
    const bool sparse = unseen_edges < 4 * marks_.size();
    for (std::size_t first = 0, depth = 0; first < size_; ++depth) {
      Level level{std::exchange(first, size_), size_};
      for (const Vertex vertex : vertices(level)) {
        visitor.enter(vertex, depth);
        level.out_edges += out.degree(vertex);
        if constexpr (Visitor::counts) level.in_edges += (sparse ? out : in).degree(vertex);
        prefetch(out.neighbors(vertex).data());
      }
      spent += level.out_edges;
      if (spent > budget && depth > 0) return depth;
      if constexpr (Visitor::counts) {
        const auto current = static_cast<std::uint8_t>(depth % 2);
        unseen_edges -= level.in_edges;
        const bool pulls = !sparse && unseen_edges + (marks_.size() / 4) < level.out_edges;
        pulls ? pull_counts(in, current, visitor) : push_counts(out, level, current ^ 1, visitor);
        visited_ += pulls ? unseen_edges : level.out_edges;
        mark(level, retired);
        levels_.push_back(level);
      } else if (level.out_edges > marks_.size() + ((out.arc_count() - spent) / 8)) {
        // A vertex that pulls stops at its first parent, and so reads a small part of its arcs.
        pull(in);
      } else {
        push(out, level);
      }
    }
    return 0;
  }

  Buffer<Vertex> order_;
  Buffer<std::uint8_t> marks_;
  /// Only of a search that counts.
  std::vector<Level> levels_;
  std::size_t size_ = 0;
  EdgeIndex visited_ = 0;

 private:
  void push(const Adjacency& out, const Level& level) {
    std::uint8_t* const marks = marks_.data();
    Vertex* end = order_.data() + size_;
    for (const Vertex vertex : vertices(level)) {
      for (const Vertex target : out.neighbors(vertex)) {
        *end = target;
        end += std::exchange(marks[target], std::uint8_t{0}) & 1;
      }
    }
    size_ = static_cast<std::size_t>(end - order_.data());
    visited_ += level.out_edges;
  }

  // A neighbour that was seen is in the last level, or this vertex would have been seen too.
  void pull(const Adjacency& in) {
    const std::size_t first = size_;
    EdgeIndex arcs = 0;
    for (Vertex vertex = 0; vertex < marks_.size(); ++vertex) {
      if (marks_[vertex] != unseen) continue;
      for (const Vertex other : in.neighbors(vertex)) {
        ++arcs;
        if (marks_[other] == unseen) continue;
        order_[size_++] = vertex;
        break;
      }
    }
    mark({first, size_}, 0);
    visited_ += arcs;
  }

  // With no branch on whether a neighbour is new, which is a coin toss.
  template <LevelVisitor Visitor>
  void push_counts(const Adjacency& out, const Level& level, std::uint8_t next,
                   const Visitor visitor) {
    std::uint8_t* const marks = marks_.data();
    Vertex* end = order_.data() + size_;
    const auto ask = [&](Vertex vertex) { visitor.expect(vertex); };
    walk(out, level, ask, [&](Vertex vertex, std::span<const Vertex> targets) {
      const auto sent = visitor.sent(vertex);
      for (const Vertex target : targets) {
        const std::uint8_t seen = marks[target];
        const int fresh = static_cast<int>(seen == unseen);
        marks[target] = static_cast<std::uint8_t>(seen - (fresh * (unseen - next)));
        *end = target;
        end += fresh;
        visitor.receive(target, sent, fresh + static_cast<int>(seen == next) != 0);
      }
    });
    size_ = static_cast<std::size_t>(end - order_.data());
  }

  template <LevelVisitor Visitor>
  void pull_counts(const Adjacency& in, std::uint8_t current, const Visitor& visitor) {
    for (Vertex vertex = 0; vertex < marks_.size(); ++vertex) {
      if (marks_[vertex] != unseen || !visitor.pull(vertex, in.neighbors(vertex), current))
        continue;
      marks_[vertex] = current ^ 1;
      order_[size_++] = vertex;
    }
  }
};

}  // namespace hunch::detail
