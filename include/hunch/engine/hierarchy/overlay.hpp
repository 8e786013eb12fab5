// The graph that is left while a hierarchy is built: lists of arcs that shrink and grow.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "hunch/core/buffer.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/engine/hierarchy/hierarchy.hpp"

namespace hunch::detail {

/// Memory for one thread's lists. None is freed until all is.
class ArcArena {
 public:
  HUNCH_APART Shortcut* take(std::size_t size) {
    constexpr std::size_t block = 1 << 14;
    if (size > left_) {
      left_ = std::max(size, std::min(block, 64 + taken_));
      taken_ += left_;
      next_ = blocks_.emplace_back(left_).data();
    }
    left_ -= size;
    return std::exchange(next_, next_ + size);
  }
  std::size_t bytes() const { return taken_ * sizeof(Shortcut); }

 private:
  std::vector<Buffer<Shortcut>> blocks_;
  Shortcut* next_ = nullptr;
  std::size_t left_ = 0;
  std::size_t taken_ = 0;
};

struct ArcList {
  Shortcut* first = nullptr;
  Vertex size = 0;
  Vertex room = 0;

  std::span<Shortcut> arcs() const { return {first, size}; }

  void assign(std::span<const Shortcut> arcs, ArcArena& arena) {
    size = static_cast<Vertex>(arcs.size());
    if (size > room) {
      // A list that has grown once will grow again.
      room = room == 0 ? size + 1 : size + (size / 2);
      first = arena.take(room);
    }
    std::ranges::copy(arcs, first);
  }
};

/// Each vertex's arcs out and in. A symmetric graph has one list for both.
class Overlay {
 public:
  Overlay(Vertex count, bool symmetric) : count_(count), sides_(symmetric ? 1 : 2) {
    lists_.resize(std::size_t{count} * sides_);
  }

  Vertex vertex_count() const { return count_; }
  bool symmetric() const { return sides_ == 1; }
  std::span<const Side> sides() const {
    static constexpr std::array both{forward, backward};
    return std::span(both).first(sides_);
  }
  ArcList& list(Side side, Vertex vertex) { return lists_[index(side, vertex)]; }
  std::span<const Shortcut> arcs(Side side, Vertex vertex) const {
    return lists_[index(side, vertex)].arcs();
  }

 private:
  std::size_t index(Side side, Vertex vertex) const {
    return (vertex * sides_) + (side & (sides_ - 1));
  }

  Vertex count_;
  std::size_t sides_;
  std::vector<ArcList> lists_;
};

}  // namespace hunch::detail
