// A tracker that mends its answer in place and knows where, so that a stream can report what
// changed at no cost in the graph's size.
#pragma once

#include <array>
#include <concepts>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "hunch/engine/incremental/live_graph.hpp"
#include "hunch/engine/search/frontier.hpp"

namespace hunch::detail {

/// Each vertex once, in the order of its first insertion. Clearing costs what was inserted.
class VertexSet {
 public:
  void grow(Vertex count) { has_.resize(count); }
  void insert(Vertex vertex) {
    if (std::exchange(has_[vertex], 1) == 0) listed_.push_back(vertex);
  }
  void clear() {
    for (const Vertex vertex : listed_) has_[vertex] = 0;
    listed_.clear();
  }
  const std::vector<Vertex>& listed() const { return listed_; }

 private:
  std::vector<std::uint8_t> has_;
  std::vector<Vertex> listed_;
};

template <Answer A>
class Repair : public Tracker<A> {
 public:
  bool follow(std::span<const EdgeChange> changes, Vertex vertices) final {
    return (may_grow || vertices == edges_.vertex_count()) && edges_.follow(changes, vertices);
  }
  Solution<A> settle(Rounds& rounds) final {
    const std::optional<Guarantee> guarantee = repair(rounds);
    return guarantee ? Solution<A>{answer_, *guarantee} : Solution<A>{{}, {}, false};
  }
  /// Values from before a deletion may be too good, so they are no start.
  A last() const override { return {}; }

  /// Brings answer() up to date. Nothing if it gave up, which leaves the answer of no use.
  std::optional<Guarantee> repair(Rounds& rounds) {
    touched.grow(edges_.vertex_count());
    for (auto vertex = static_cast<Vertex>(answer_.values.size()); vertex < edges_.vertex_count();
         ++vertex)
      touched.insert(vertex);
    std::optional<Guarantee> guarantee = mend(edges_.take_changes(), rounds);
    rounds.count(edges_.work());
    return guarantee;
  }
  const A& answer() const { return answer_; }

  /// Where a value may have changed since this was last cleared.
  VertexSet touched;
  /// False if the program has data for each vertex, so that new vertices need a new one.
  bool may_grow = true;

 protected:
  Repair(LiveGraph edges, A answer) : edges_(std::move(edges)), answer_(std::move(answer)) {}

  /// The edges have the `changes` already. The answer still lacks the new vertices.
  virtual std::optional<Guarantee> mend(std::span<const EdgeChange> changes, Rounds& rounds) = 0;

  LiveGraph edges_;
  A answer_;
};

template <Kernel K>
HUNCH_COLD LiveGraph live_graph_for(const K& kernel, const Graph& graph, WeightRange weights,
                                    const Rounds& rounds) {
  return {graph, needs_of(kernel).weighted ? std::optional(weights) : std::nullopt,
          traits_of<K>().flow, rounds};
}

/// Grows breadth-first trees on the base graph, from `frontier`, in parallel. A vertex with no
/// parent takes the first sender for which joins(sender, vertex, weight). A root is its own parent.
template <std::predicate<Vertex, Vertex, double> Joins>
void grow_trees(const LiveGraph& edges, std::vector<Vertex> frontier, std::span<Vertex> parents,
                Rounds& rounds, const Joins& joins) {
  // Small enough for the hubs of one level to spread over the threads.
  constexpr std::size_t grain = 256;
  const Team& team = team_of(rounds);
  const Graph& graph = edges.base();
  const std::array sides{graph.out(), in_edges(rounds, graph)};
  const std::size_t side_count = graph.directed() && edges.is_two_way() ? 2 : 1;
  PerWorker<std::vector<Vertex>> found(team);
  const auto send = [&](std::size_t first, std::size_t last, std::size_t worker) {
    EdgeIndex visited = 0;
    for (const Vertex sender : std::span(frontier).subspan(first, last - first)) {
      for (const Adjacency& side : std::span(sides).first(side_count)) {
        visited += side.degree(sender);
        side.for_each_edge(sender, [&, parent = parents.data()](Vertex vertex, double weight) {
          if (load(parent[vertex]) != no_vertex ||
              !joins(sender, vertex, edges.weighted() ? weight : 1))
            return;
          for (Vertex none = no_vertex; none == no_vertex;) {
            if (replace(parent[vertex], none, sender)) return found[worker].push_back(vertex);
          }
        });
      }
    }
    return visited;
  };
  while (!frontier.empty()) {
    rounds.count(team.sum_ranges(frontier.size(), grain, send));
    take_found(found, frontier);
  }
}

}  // namespace hunch::detail
