// Greedy colouring, largest degree first (Welsh and Powell, 1967). Direction and loops are ignored.
// Colours count from 0, and `exact` means that no edge joins two of one colour.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <bit>
#include <span>
#include <thread>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/core/metrics.hpp"
#include "hunch/core/radix_sort.hpp"
#include "hunch/engine/kernel.hpp"
#include "hunch/graph/both_ways.hpp"

namespace hunch {
namespace detail {

/// The arcs that are no loops, and as `change`, those of them whose ends have one colour.
HUNCH_LAZY Tally count_clashes(const Adjacency& out, const std::vector<Label>& colors,
                               const Team& team) {
  return team.sum(
      out.vertex_count(),
      [&](Vertex vertex) {
        Tally part;
        for (const Vertex other : out.neighbors(vertex)) {
          part.edges += other != vertex ? 1 : 0;
          part.change += other != vertex && colors[other] == colors[vertex] ? 1 : 0;
        }
        return part;
      },
      4096);
}

/// Each vertex takes the least colour that no neighbour before it has (Jones and Plassmann, 1993).
struct ColorProgram {
  using Value = Label;
  static constexpr bool always_settles = true;

  BothWays edges;

  static Label initial(Vertex /*vertex*/) { return 0; }
  Label gather(Label color, const Edge& edge) const {
    const bool earlier = std::pair(edges.degree(edge.target), edge.source) <
                         std::pair(edges.degree(edge.source), edge.target);
    return earlier ? color : no_label;
  }
  HUNCH_LAZY static Label apply(Vertex /*vertex*/, Label /*color*/, std::span<Label> taken) {
    std::ranges::sort(taken);
    Label color = 0;
    for (const Label used : taken) color += used == color ? 1 : 0;
    return color;
  }
};

/// Threads colour stretches of the order at once. Two neighbours clash only if each saw the other
/// uncoloured, so only those that saw an uncoloured one before them are checked again.
class GreedyColoring {
 public:
  GreedyColoring(const BothWays& edges, std::vector<Label>& colors, Rounds& rounds)
      : edges_(edges), colors_(colors), rounds_(rounds), workers_(team_of(rounds)) {}

  /// Colours `vertices`, given the colours of all others.
  HUNCH_LAZY void run(Buffer<Vertex> vertices) {
    order_by_degree(vertices);
    const Team& team = team_of(rounds_);
    // Until it is coloured, a vertex holds its place in the order, above every colour.
    const auto count = static_cast<Vertex>(vertices.size());
    const Label waiting = no_label - count;
    const bool marks = waiting > std::ranges::max(colors_) && waiting > edges_.degree(vertices[0]);
    team.for_each(count, [&](Vertex place) {
      colors_[vertices[place]] = marks ? waiting + place : no_label;
    });
    const Team ordered = marks ? team.in_order() : Team(1);
    rounds_.count(
        ordered.sum_ranges(count, 128, [&](Vertex first, Vertex last, std::size_t worker) {
          EdgeIndex visited = 0;
          for (Vertex place = first; place < last; ++place) {
            if (place + 4 < last) prefetch(edges_.out.neighbors(vertices[place + 4]).data());
            while (!paint(vertices[place], waiting, marks ? place : 0, workers_[worker]))
              std::this_thread::yield();
            visited += edges_.degree(vertices[place]);
          }
          return visited;
        }));
    for (std::size_t worker = 0; worker < workers_.size(); ++worker) {
      for (const auto& [vertex, other] : workers_[worker].doubts) {
        if (colors_[vertex] == colors_[other]) paint(vertex, waiting, 0, workers_[worker]);
      }
    }
  }

 private:
  struct Worker {
    /// Holds the current stamp, for each colour that a neighbour has.
    std::vector<std::uint32_t> taken;
    std::uint32_t stamp = 0;
    std::vector<std::pair<Vertex, Vertex>> doubts;
  };

  HUNCH_LAZY void order_by_degree(Buffer<Vertex>& vertices) const {
    const auto degree = [&](Vertex vertex) {
      return std::min<EdgeIndex>(edges_.degree(vertex), no_vertex);
    };
    const auto most = static_cast<EdgeIndex>(
        team_of(rounds_)
            .sum(vertices.size(),
                 [&](std::size_t at) { return Largest{static_cast<double>(degree(vertices[at]))}; })
            .value);
    Buffer<Vertex> spare;
    radix_sort(vertices, spare, 0, static_cast<unsigned>(std::bit_width(most)),
               [&](Vertex vertex) { return most - degree(vertex); });
  }

  // False if the run is deterministic and a neighbour before it has no colour yet.
  HUNCH_LAZY bool paint(Vertex vertex, Label waiting, Vertex place, Worker& worker) {
    const auto beyond =
        static_cast<Label>(std::min<EdgeIndex>(edges_.degree(vertex) + 1, colors_.size()));
    if (worker.taken.size() <= beyond || worker.stamp == UINT32_MAX) {
      worker.taken.assign(std::size_t{beyond} + 1, 0);
      worker.stamp = 0;
    }
    const std::uint32_t stamp = ++worker.stamp;
    std::uint32_t* const taken = worker.taken.data();
    const Label* const colors = colors_.data();
    const bool waits = rounds_.deterministic();
    bool blocked = false;
    edges_.for_each(vertex, [=, &worker, &blocked](Vertex other) {
      const Label color = load(colors[other]);
      taken[std::min(color, beyond)] = stamp;
      if (color - waiting >= place) return;
      blocked = waits;
      if (!waits) worker.doubts.emplace_back(vertex, other);
    });
    if (blocked) return false;
    Label color = 0;
    while (color < beyond && taken[color] == stamp) ++color;
    store(colors_[vertex], color);
    return true;
  }

  const BothWays& edges_;
  std::vector<Label>& colors_;
  Rounds& rounds_;
  PerWorker<Worker> workers_;
};

}  // namespace detail

struct Coloring {
  using Answer = Values<Label>;
  static constexpr const char* metric = "improper";
  static constexpr Traits traits{.family = Family::labels, .flow = Flow::both};
  static constexpr bool exact_or_nothing = true;

  static detail::ColorProgram bind(const Graph& graph, Rounds& rounds) {
    return {{graph, static_cast<int>(rounds.workers())}};
  }

  /// From a start, only the vertices that clash are coloured again.
  HUNCH_LAZY static Solution<Answer> solve(const Graph& graph, Rounds& rounds, Answer start) {
    const detail::BothWays edges(graph, static_cast<int>(rounds.workers()));
    std::vector<Label>& colors = start.values;
    const bool cold = colors.empty();
    if (cold) colors = detail::large_vector<Label>(graph.vertex_count());
    if (!rounds.next()) return {std::move(start), {}, false};
    detail::Buffer<Vertex> open =
        detail::team_of(rounds).select(graph.vertex_count(), [&](Vertex vertex) {
          bool clashes = cold;
          if (!cold)
            edges.for_each(vertex, [&](Vertex other) {
              clashes = clashes || (other < vertex && colors[other] == colors[vertex]);
            });
          return clashes;
        });
    if (!cold) rounds.count(2 * edges.arc_count());
    if (!open.empty()) detail::GreedyColoring(edges, colors, rounds).run(std::move(open));
    rounds.end(0);
    return {std::move(start), Guarantee::exact(metric)};
  }

  HUNCH_LAZY HUNCH_COLD static Guarantee certify(const Graph& graph, const Answer& answer,
                                                 Rounds& rounds) {
    rounds.count(graph.out().arc_count());
    const bool proper =
        detail::count_clashes(graph.out(), answer.values, detail::team_of(rounds)).change == 0;
    return proper ? Guarantee::exact(metric) : Guarantee{};
  }

  HUNCH_LAZY HUNCH_COLD static Accuracy accuracy(const Graph& graph, const Answer& found,
                                                 const Answer& truth, std::size_t /*top*/) {
    const detail::Tally arcs = detail::count_clashes(graph.out(), found.values, detail::Team(1));
    const double proper =
        detail::share(arcs.edges - static_cast<EdgeIndex>(arcs.change), arcs.edges);
    return {1 - proper,
            {{"colors", static_cast<double>(detail::count_distinct(found.values))},
             {"accurate_colors", static_cast<double>(detail::count_distinct(truth.values))},
             {"proper_edges", proper}}};
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
