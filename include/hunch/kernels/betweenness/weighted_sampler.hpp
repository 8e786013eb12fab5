// Draws one shortest path by weight, uniformly. A search from both ends finds the few vertices that
// can lie on one. It reads an arc only once its middle is within the radius (after Wilson and
// Zwick, 2015), so it never comes to most of a hub's. The exact search then runs on those vertices
// alone, and so ties just as it does on the whole graph.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstdint>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/traversal/monotone_queue.hpp"
#include "hunch/kernels/betweenness/path_dag.hpp"

namespace hunch::detail {

/// One direction of a graph, with each vertex's arcs by rising weight.
struct LightestFirst {
  struct Arc {
    double weight;
    Vertex target;
  };

  Adjacency edges;
  /// In place of those of `edges`; empty where hops are counted.
  SharedArray<Arc> arcs;

  HUNCH_LAZY LightestFirst(const Adjacency& given, bool weighted, const Team& team) : edges(given) {
    if (!weighted) return;
    Buffer<Arc> sorted(given.arc_count());
    const auto sort_row = [&](Vertex vertex) {
      Arc* const first = sorted.data() + given.offset(vertex);
      Arc* last = first;
      given.for_each_edge(vertex,
                          [&](Vertex target, double weight) { *last++ = {weight, target}; });
      std::sort(first, last,
                [](const Arc& left, const Arc& right) { return left.weight < right.weight; });
    };
    team.for_each(given.vertex_count(), sort_row, 1024);
    arcs = SharedArray(std::move(sorted));
  }

  Arc operator[](EdgeIndex arc) const {
    return arcs.empty() ? Arc{1, edges.targets()[arc]} : arcs[arc];
  }
};

class WeightedSampler {
 public:
  /// The out-edges and the in-edges.
  using Sides = std::array<LightestFirst, 2>;

  /// Calls step(arc, its source) for the path's arcs, and returns the edges visited.
  template <std::invocable<EdgeIndex, Vertex> Step>
  EdgeIndex sample(const SearchGraph& graph, const Sides& sides, Vertex source, Vertex target,
                   Random& random, const Step& step) {
    if (source == target) return 0;
    if (find_candidates(graph, sides, source, target)) {
      dag_.search(graph, source, within_);
      dag_.draw_path(target, random, step);
    }
    return work_[0] + work_[1] + dag_.take_visited();
  }

 private:
  /// A vertex as one side knows it.
  struct Label {
    double distance = infinity;
    /// The key of its next arc: twice the distance to that arc's middle.
    double due = 0;
    double lightest = infinity;
    EdgeIndex next = 0;
  };
  using State = std::array<Label, 2>;

  HUNCH_LAZY void allocate(const Sides& sides) {
    const Vertex count = sides[0].edges.vertex_count();
    states_ = Team(1).filled(count, State{});
    within_ = zeroed<std::uint8_t>(count);
    for (Vertex vertex = 0; vertex < count; ++vertex) {
      for (std::size_t side = 0; side < 2; ++side) {
        if (sides[side].edges.degree(vertex) > 0)
          states_[vertex][side].lightest = sides[side][sides[side].edges.offset(vertex)].weight;
      }
    }
  }

  // Marks them in within_. False if there is no path.
  HUNCH_LAZY bool find_candidates(const SearchGraph& graph, const Sides& sides, Vertex source,
                                  Vertex target) {
    if (states_.empty()) allocate(sides);
    for (const Vertex vertex : touched_) {
      states_[vertex][0].distance = states_[vertex][1].distance = infinity;
      within_[vertex] = 0;
    }
    touched_.clear();
    meetings_.clear();
    best_ = infinity;
    work_ = {};
    for (MonotoneQueue& queue : queues_) queue.reset(3 * graph.lead());
    offer(0, source, 0);
    offer(1, target, 0);
    const double slack = path_tie_share(graph);
    while (!queues_[0].empty() && !queues_[1].empty() &&
           queues_[0].least() + queues_[1].least() <= 2 * best_ * (1 + slack)) {
      const std::size_t side = work_[0] <= work_[1] ? 0 : 1;
      const auto [key, vertex] = queues_[side].pop();
      prefetch(&states_[queues_[side].coming(2, vertex)]);
      if (key == states_[vertex][side].due) read_arcs(side, sides[side], vertex);
    }
    if (best_ == infinity) return false;
    for (std::size_t side = 0; side < 2; ++side) trace_back(side, sides[1 - side], best_ * slack);
    return true;
  }

  [[gnu::always_inline]] void offer(std::size_t side, Vertex vertex, double distance) {
    Label& label = states_[vertex][side];
    if (distance >= label.distance) return;
    const double other = states_[vertex][1 - side].distance;
    if (other < infinity) {
      meetings_.push_back(vertex);
      best_ = std::min(best_, distance + other);
    } else if (label.distance == infinity) {
      touched_.push_back(vertex);
    }
    label = {distance, (2 * distance) + label.lightest, label.lightest, 0};
    if (label.due < infinity) queues_[side].push(label.due, vertex);
  }

  // Reading an arc early does no harm, and spares the queue.
  HUNCH_LAZY void read_arcs(std::size_t side, const LightestFirst& arcs, Vertex vertex) {
    constexpr EdgeIndex few = 4;
    Label& label = states_[vertex][side];
    const EdgeIndex first = arcs.edges.offset(vertex) + label.next;
    const EdgeIndex last = arcs.edges.offset(vertex + 1);
    EdgeIndex end = std::min(last, first + few);
    while (end < last && arcs[end].weight == arcs[first].weight) ++end;
    for (EdgeIndex arc = first; arc < std::min(end, first + 16); ++arc)
      prefetch(&states_[arcs[arc].target]);
    for (EdgeIndex arc = first; arc < end; ++arc)
      offer(side, arcs[arc].target, label.distance + arcs[arc].weight);
    work_[side] += end - first;
    label.next += end - first;
    label.due = end < last ? (2 * label.distance) + arcs[end].weight : infinity;
    if (end < last) queues_[side].push(label.due, vertex);
  }

  // From where the sides meet, back along every arc that nearly ties.
  HUNCH_LAZY void trace_back(std::size_t side, const LightestFirst& reversed, double slack) {
    const auto bit = static_cast<std::uint8_t>(1U << side);
    const auto enter = [&](Vertex vertex) {
      if ((within_[vertex] & bit) == 0) waiting_.push_back(vertex);
      within_[vertex] |= bit;
    };
    for (const Vertex vertex : meetings_) {
      if (states_[vertex][0].distance + states_[vertex][1].distance <= best_ + slack) enter(vertex);
    }
    while (!waiting_.empty()) {
      const Vertex vertex = waiting_.back();
      waiting_.pop_back();
      const double most = states_[vertex][side].distance + slack;
      for (EdgeIndex arc = reversed.edges.offset(vertex);
           arc < reversed.edges.offset(vertex + 1) && reversed[arc].weight <= most; ++arc) {
        const auto [weight, other] = reversed[arc];
        if (states_[other][side].distance + weight <= most) enter(other);
        ++work_[side];
      }
    }
  }

  Buffer<State> states_;
  Buffer<std::uint8_t> within_;
  std::array<MonotoneQueue, 2> queues_;
  std::array<EdgeIndex, 2> work_{};
  /// The vertices with a label, and those with two.
  std::vector<Vertex> touched_;
  std::vector<Vertex> meetings_;
  std::vector<Vertex> waiting_;
  double best_ = infinity;
  PathDag dag_;
};

}  // namespace hunch::detail
