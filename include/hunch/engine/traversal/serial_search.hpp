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
#include "hunch/engine/traversal/serial_levels.hpp"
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

  HUNCH_LAZY HUNCH_COLD SearchGraph(const Graph& graph, bool by_weight, const Team& team)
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

/// An arc lies on a shortest path if it leads to a farther vertex, by a way that is within this
/// factor of that vertex's distance. Sums of whole weights are exact, and need none.
inline double tie_factor(const SearchGraph& graph) { return graph.whole ? 1 : 1 + 1e-10; }
/// How much longer a whole path that ties may be, as a share. Each arc may add to its length.
inline double path_tie_share(const SearchGraph& graph) {
  return 2 * (tie_factor(graph) - 1) * graph.vertex_count();
}

/// The most that a path of this `length` can come to, when its weights are added in another order.
inline double rounded_up(const SearchGraph& graph, double length, double lightest) {
  const double edges =
      length < lightest * graph.vertex_count() ? length / lightest : graph.vertex_count();
  return graph.whole ? length : length * (1 + (0x1p-52 * (edges + 2)));
}

class SerialSearch : public SerialLevels {
 public:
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

  /// Calls visit(vertex) for each vertex that was reached, in any order.
  template <std::invocable<Vertex> Visit>
  void for_each_reached(const Visit& visit) const {
    const bool few = reached_few();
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
    distances_.reset(graph.vertex_count());
    forget(graph.vertex_count(),
           [distances = distances_.data()](Vertex vertex) { distances[vertex] = infinity; });
    radius_ = infinity;
    distances_[source] = 0;
  }

  HUNCH_LAZY void by_hops(const SearchGraph& graph, Vertex source, EdgeIndex budget) {
    start(graph, source);
    Depths depths{distances_.data()};
    if (const std::size_t last = search_levels(graph.out, graph.in, source, budget, depths))
      radius_ = static_cast<double>(last + 1);
  }

  struct Depths {
    static constexpr bool counts = false;
    double* distances;

    void enter(Vertex vertex, std::size_t depth) const {
      distances[vertex] = static_cast<Vertex>(depth);
    }
  };

  Buffer<double> distances_;
  MonotoneQueue queue_;
  double radius_ = infinity;
};

}  // namespace hunch::detail
