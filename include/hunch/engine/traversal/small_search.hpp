// The state of a Dijkstra search that settles few vertices, and is run very often.
#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/core/types.hpp"

namespace hunch::detail {

class SmallSearch {
 public:
  struct Entry {
    double distance;
    Vertex vertex;
  };

  /// It costs only what the last search reached.
  HUNCH_APART void start(Vertex count, Vertex source) {
    if (distances_.size() != count) distances_.assign(count, infinity);
    for (const Vertex vertex : reached_) distances_[vertex] = infinity;
    reached_.clear();
    heap_.clear();
    offer(source, 0);
  }

  /// Infinite where it has had no offer.
  double distance(Vertex vertex) const { return distances_[vertex]; }
  std::span<const Vertex> reached() const { return reached_; }
  /// No vertex that is still to be settled is nearer.
  double radius() const { return heap_.empty() ? infinity : heap_.front().distance; }

  /// Whether it is the best so far.
  [[gnu::always_inline]] bool offer(Vertex vertex, double distance) {
    if (!(distance < distances_[vertex])) return false;
    improve(vertex, distance);
    return true;
  }

  /// The nearest vertex, or no_vertex for an offer that a better one has replaced.
  HUNCH_APART Vertex settle() {
    const Entry nearest = heap_.front();
    const Entry last = heap_.back();
    heap_.pop_back();
    std::size_t hole = 0;
    for (std::size_t child = 1; child < heap_.size(); child = (2 * hole) + 1) {
      const std::size_t other = std::min(child + 1, heap_.size() - 1);
      child += heap_[other].distance < heap_[child].distance ? 1 : 0;
      heap_[std::exchange(hole, child)] = heap_[child];
    }
    if (!heap_.empty()) raise(hole, last);
    return nearest.distance == distances_[nearest.vertex] ? nearest.vertex : no_vertex;
  }

 private:
  HUNCH_APART void improve(Vertex vertex, double distance) {
    if (std::exchange(distances_[vertex], distance) == infinity) reached_.push_back(vertex);
    heap_.emplace_back();
    raise(heap_.size() - 1, {distance, vertex});
  }

  void raise(std::size_t hole, Entry entry) {
    for (; hole > 0 && entry.distance < heap_[(hole - 1) / 2].distance; hole = (hole - 1) / 2)
      heap_[hole] = heap_[(hole - 1) / 2];
    heap_[hole] = entry;
  }

  std::vector<double> distances_;
  std::vector<Vertex> reached_;
  std::vector<Entry> heap_;
};

}  // namespace hunch::detail
