// Strongly connected components, each labelled by its smallest vertex. The largest is found in
// parallel, as what a hub both reaches and is reached from (Fleischer, Hendrickson and Pinar,
// 2000), and the rest by Tarjan's search (1972) on a stack of its own, which is linear on long
// chains.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/core/metrics.hpp"
#include "hunch/engine/kernel.hpp"
#include "hunch/engine/traversal/traversal.hpp"

namespace hunch {
namespace detail {

class Tarjan {
 public:
  /// Labels the vertices that are still no_vertex.
  Tarjan(const Adjacency& edges, std::vector<Vertex>& labels)
      : edges_(edges), labels_(labels), low_(zeroed<Vertex>(labels.size())) {}

  HUNCH_LAZY EdgeIndex run() {
    for (Vertex root = 0; root < labels_.size(); ++root) {
      if (labels_[root] != no_vertex) continue;
      enter(root);
      while (!calls_.empty()) step();
    }
    return visited_;
  }

 private:
  struct Call {
    Vertex vertex;
    Vertex order;
    EdgeIndex arc;
  };

  void enter(Vertex vertex) {
    low_[vertex] = ++entered_;
    calls_.push_back({vertex, entered_, edges_.offset(vertex)});
    open_.push_back(vertex);
    visited_ += edges_.degree(vertex);
  }

  // A call stays at its arc while the callee runs, and then meets that vertex as an entered one.
  HUNCH_LAZY void step() {
    Call& call = calls_.back();
    for (const EdgeIndex last = edges_.offset(call.vertex + 1); call.arc < last; ++call.arc) {
      const Vertex target = edges_.targets()[call.arc];
      if (labels_[target] != no_vertex) continue;
      if (low_[target] == 0) return enter(target);
      low_[call.vertex] = std::min(low_[call.vertex], low_[target]);
    }
    if (low_[call.vertex] == call.order) {
      const auto first = std::find(open_.rbegin(), open_.rend(), call.vertex).base() - 1;
      const Vertex label = *std::min_element(first, open_.end());
      std::for_each(first, open_.end(), [&](Vertex member) { labels_[member] = label; });
      open_.erase(first, open_.end());
    }
    calls_.pop_back();
  }

  const Adjacency& edges_;
  std::vector<Vertex>& labels_;
  Buffer<Vertex> low_;
  std::vector<Call> calls_;
  std::vector<Vertex> open_;
  Vertex entered_ = 0;
  EdgeIndex visited_ = 0;
};

}  // namespace detail

struct StrongComponents {
  using Answer = Values<Vertex>;
  static constexpr const char* metric = "misplaced";
  static constexpr Traits traits{
      .family = Family::structure, .flow = Flow::both, .names_vertices = true};

  /// Whatever edges its rounds see, the vertices that it groups are strongly connected.
  HUNCH_LAZY static Solution<Answer> solve(const Graph& graph, Rounds& rounds,
                                           const Answer& /*start*/) {
    std::vector<Vertex> labels = detail::large_vector(graph.vertex_count(), no_vertex);
    detail::open_edges(rounds,
                       {.graph = graph, .needs_out = graph.directed(), .takes_samples = true});
    bool complete = true;
    const auto next = [&] {
      const bool started = rounds.next();
      complete = complete && rounds.edges().complete;
      return started;
    };
    bool done = labels.empty();
    if (!done && next()) {
      label_largest(graph, rounds, labels);
      rounds.end(1);
      done = next();
      if (done) rounds.count(detail::Tarjan(rounds.edges().in, labels).run());
      if (done) rounds.end(0);
    }
    for (Vertex vertex = 0; !done && vertex < labels.size(); ++vertex)
      labels[vertex] = std::min(labels[vertex], vertex);
    return {{std::move(labels)}, done && complete ? Guarantee::exact(metric) : Guarantee{}, done};
  }

  HUNCH_LAZY static Accuracy accuracy(const Graph& /*graph*/, const Answer& found,
                                      const Answer& truth, std::size_t /*top*/) {
    return detail::partition_accuracy(found.values, truth.values);
  }

 private:
  HUNCH_LAZY static detail::Bitmap reach(const Adjacency& forward, const Adjacency& backward,
                                         detail::Bitmap closed, Vertex pivot, Rounds& rounds) {
    detail::Traversal traversal(forward, backward, std::move(closed), pivot,
                                detail::team_of(rounds));
    while (traversal.frontier_size() > 0) rounds.count(traversal.step([](Vertex /*vertex*/) {}));
    return std::move(traversal).take_closed();
  }

  HUNCH_LAZY static void label_largest(const Graph& graph, Rounds& rounds,
                                       std::vector<Vertex>& labels) {
    const Vertex count = graph.vertex_count();
    const Adjacency& in = rounds.edges().in;
    const Adjacency& out = graph.directed() ? rounds.edges().out : in;
    const Vertex pivot =
        detail::best_vertices(count, 1, detail::team_of(rounds), [&](Vertex vertex) {
          return static_cast<double>(in.degree(vertex)) * static_cast<double>(out.degree(vertex));
        }).front();
    detail::Bitmap reached = reach(out, in, detail::Bitmap(count), pivot, rounds);
    detail::Bitmap unreached(count);
    std::ranges::transform(reached.words(), unreached.words().begin(),
                           [](std::uint64_t word) { return ~word; });
    const detail::Bitmap closed = reach(in, out, std::move(unreached), pivot, rounds);
    const auto is_member = [&](Vertex vertex) { return reached[vertex] && closed[vertex]; };
    Vertex smallest = 0;
    while (!is_member(smallest)) ++smallest;
    // The searches above read few of the edges, so a sample only spares Tarjan's some vertices.
    const detail::BlockSample sample = rounds.edges().sample;
    detail::team_of(rounds).for_each(count, [&](Vertex vertex) {
      if (is_member(vertex)) {
        labels[vertex] = smallest;
      } else if (in.degree(vertex) == 0 || out.degree(vertex) == 0 || !sample.has(vertex)) {
        labels[vertex] = vertex;
      }
    });
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
