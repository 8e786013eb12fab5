// Distances from one source, on one thread, for kernels that search from many: threads take a
// source each and share nothing. A search costs only what it reaches.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstdint>
#include <span>
#include <type_traits>
#include <utility>

#include "hunch/core/buffer.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/engine/traversal/monotone_queue.hpp"
#include "hunch/graph/graph.hpp"

namespace hunch::detail {

/// Whether every path's weight is a whole number that a double holds, doubled too.
inline bool has_exact_sums(const Graph& graph) {
  return has_whole_weights(graph) && survey_of(graph).max_weight * graph.vertex_count() < 0x1p50;
}

/// A graph as searches see it: by its weights, which are 0 or more, or by hops.
struct SearchGraph {
  Adjacency out;
  Adjacency in;
  bool weighted;
  double heaviest;
  /// No sum is rounded.
  bool whole;

  HUNCH_LAZY SearchGraph(const Graph& graph, bool by_weight, const Team& team)
      : out(graph.out()),
        in(graph.in(static_cast<int>(team.size()))),
        weighted(by_weight && graph.weighted()),
        heaviest(weighted ? survey_of(graph).max_weight : 1),
        whole(!weighted || has_exact_sums(graph)) {}

  Vertex vertex_count() const { return out.vertex_count(); }
  SearchGraph reversed() const {
    SearchGraph back = *this;
    std::swap(back.out, back.in);
    return back;
  }
  /// For a MonotoneQueue that holds distances.
  double lead() const { return whole && out.arc_count() < UINT32_MAX / 2 ? heaviest : infinity; }
  /// A sum along a path, times or over this, is on the safe side of the true one.
  double rounding() const { return whole ? 1 : 1 + (0x1p-50 * (vertex_count() + 8.0)); }
};

class SerialSearch {
 public:
  static constexpr EdgeIndex no_budget = UINT64_MAX;

  /// With a budget of arcs it may stop early, but only at a radius above 0.
  HUNCH_LAZY void run(const SearchGraph& graph, Vertex source, EdgeIndex budget = no_budget) {
    if (!graph.weighted) return by_hops(graph, source, budget);
    by_weight(graph, source, budget, 1, [](Vertex, Vertex, EdgeIndex, double) { return true; });
  }

  /// Dijkstra's search. An arc whose offer is within a factor `tie` of its target's distance so far
  /// is followed if admit(from, to, arc, offer). With a tie above 1, no arc is lost in rounding:
  /// its offer is above the distance of its source.
  template <std::predicate<Vertex, Vertex, EdgeIndex, double> Admit>
  void by_weight(const SearchGraph& graph, Vertex source, EdgeIndex budget, double tie,
                 const Admit& admit) {
    start(graph, source);
    queue_.reset(graph.lead());
    queue_.push(0, source);
    const auto search = [&](auto weights) {
      double* const distances = distances_.data();
      const Vertex* const targets = graph.out.targets().data();
      // The queue is then short, and a vertex comes up soon after its offer.
      const bool sparse = graph.out.arc_count() < 5 * EdgeIndex{graph.vertex_count()};
      EdgeIndex spent = 0;
      while (!queue_.empty()) {
        const auto [distance, vertex] = queue_.pop();
        const Vertex later = queue_.coming(10, vertex);
        prefetch_offset(graph.out, later);
        prefetch(distances + later);
        prefetch_arcs(graph.out, weights, queue_.coming(4, vertex));
        if (distance != distances[vertex]) continue;
        const EdgeIndex last = graph.out.offset(vertex + 1);
        EdgeIndex arc = graph.out.offset(vertex);
        if (spent + (last - arc) > budget && distance > 0) {
          radius_ = distance;
          distances[vertex] = infinity;
          break;
        }
        spent += last - arc;
        order_[size_++] = vertex;
        const double least = tie > 1 ? distance * (1 + 0x1p-52) : 0;
        while (arc < last) {
          // Few offers are any good, and a branch on each would often be mispredicted.
          std::array<EdgeIndex, 64> picked;
          std::size_t size = 0;
          for (const EdgeIndex end = std::min(last, arc + picked.size()); arc < end; ++arc) {
            picked[size] = arc;
            size += static_cast<std::size_t>(distance + static_cast<double>(weights[arc]) <=
                                             distances[targets[arc]] * tie);
          }
          for (const EdgeIndex good : std::span(picked.data(), size)) {
            const Vertex target = targets[good];
            const double offer = std::max(distance + static_cast<double>(weights[good]), least);
            if (!admit(vertex, target, good, offer) || offer >= distances[target]) continue;
            distances[target] = offer;
            queue_.push(offer, target);
            if (sparse) prefetch_arcs(graph.out, weights, target);
          }
        }
      }
      visited_ += spent;
    };
    graph.weighted ? graph.out.with_weights(search) : search(UnitWeights{});
    while (!queue_.empty()) {
      const auto [distance, vertex] = queue_.pop();
      if (distance == distances_[vertex]) distances_[vertex] = infinity;
    }
  }

  /// By rising distance, from the source on.
  std::span<const Vertex> reached() const { return {order_.data(), size_}; }
  /// Calls visit(vertex) for those. Once they are many, the order of their numbers is the quicker.
  template <std::invocable<Vertex> Visit>
  void for_each_reached(const Visit& visit) const {
    const bool few = size_ < distances_.size() / 4;
    for (std::size_t at = 0; at < (few ? size_ : distances_.size()); ++at) {
      const Vertex vertex = few ? order_[at] : static_cast<Vertex>(at);
      if (distances_[vertex] < infinity) visit(vertex);
    }
  }
  /// Infinite for a vertex that was not reached.
  double distance(Vertex vertex) const { return distances_[vertex]; }
  double farthest() const { return distances_[order_[size_ - 1]]; }
  /// Every vertex that is nearer was reached. Infinite unless the budget ran out.
  double radius() const { return radius_; }
  EdgeIndex take_visited() { return std::exchange(visited_, 0); }

 private:
  template <WeightArray W>
  [[gnu::always_inline]] static void prefetch_arcs(const Adjacency& edges, W weights,
                                                   Vertex vertex) {
    const EdgeIndex first = edges.offset(vertex);
    const EdgeIndex last = edges.offset(vertex + 1);
    for (const EdgeIndex arc : {first, std::min(first + 16, last)}) {
      prefetch(edges.targets().data() + arc);
      if constexpr (std::is_pointer_v<W>) prefetch(weights + arc);
    }
  }

  HUNCH_LAZY void start(const SearchGraph& graph, Vertex source) {
    if (order_.empty()) {
      order_ = Buffer<Vertex>(std::size_t{graph.vertex_count()} + 1);
      distances_ = Buffer<double>(graph.vertex_count());
      size_ = graph.vertex_count();
    }
    if (size_ >= distances_.size() / 4) {
      std::fill(distances_.begin(), distances_.end(), infinity);
      std::fill(seen_.begin(), seen_.end(), 0);
    } else {
      for (const Vertex vertex : reached()) distances_[vertex] = infinity;
      for (const Vertex vertex : reached().first(seen_.empty() ? 0 : size_)) seen_[vertex] = 0;
    }
    size_ = 0;
    radius_ = infinity;
    distances_[source] = 0;
  }

  HUNCH_LAZY void by_hops(const SearchGraph& graph, Vertex source, EdgeIndex budget) {
    start(graph, source);
    if (seen_.empty()) seen_ = zeroed<std::uint8_t>(graph.vertex_count());
    order_[size_++] = source;
    seen_[source] = 1;
    EdgeIndex spent = 0;
    double depth = 0;
    for (std::size_t first = 0; first < size_; ++depth) {
      const auto level = reached().subspan(std::exchange(first, size_));
      EdgeIndex arcs = 0;
      for (const Vertex vertex : level) {
        distances_[vertex] = depth;
        arcs += graph.out.degree(vertex);
        prefetch(graph.out.neighbors(vertex).data());
      }
      spent += arcs;
      if (spent > budget && depth > 0) {
        radius_ = depth + 1;
        return;
      }
      const bool pulls = arcs > graph.vertex_count() + ((graph.out.arc_count() - spent) / 8);
      visited_ += pulls ? pull(graph.in) : push(graph.out, level);
    }
  }

  HUNCH_LAZY EdgeIndex push(const Adjacency& out, std::span<const Vertex> level) {
    std::uint8_t* const seen = seen_.data();
    Vertex* end = order_.data() + size_;
    EdgeIndex arcs = 0;
    for (const Vertex vertex : level) {
      const auto targets = out.neighbors(vertex);
      arcs += targets.size();
      for (const Vertex target : targets) {
        *end = target;
        end += 1 - std::exchange(seen[target], std::uint8_t{1});
      }
    }
    size_ = static_cast<std::size_t>(end - order_.data());
    return arcs;
  }

  // A neighbour that was seen is in the last level, or this vertex would have been seen too.
  HUNCH_LAZY EdgeIndex pull(const Adjacency& in) {
    const std::size_t first = size_;
    EdgeIndex arcs = 0;
    for (Vertex vertex = 0; vertex < seen_.size(); ++vertex) {
      if (seen_[vertex] != 0) continue;
      for (const Vertex other : in.neighbors(vertex)) {
        ++arcs;
        if (seen_[other] == 0) continue;
        order_[size_++] = vertex;
        break;
      }
    }
    for (const Vertex vertex : reached().subspan(first)) seen_[vertex] = 1;
    return arcs;
  }

  Buffer<Vertex> order_;
  Buffer<double> distances_;
  /// For hops: a byte for each vertex fits the cache.
  Buffer<std::uint8_t> seen_;
  MonotoneQueue queue_;
  std::size_t size_ = 0;
  double radius_ = infinity;
  EdgeIndex visited_ = 0;
};

}  // namespace hunch::detail
