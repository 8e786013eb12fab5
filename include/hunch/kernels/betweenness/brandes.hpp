// One source's share of betweenness (Brandes, 2001), on one thread, so that threads take a source
// each and share nothing. Each level is crossed from whichever side has fewer edges.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstdint>
#include <span>
#include <vector>

#include "hunch/core/buffer.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/engine/traversal/serial_levels.hpp"
#include "hunch/kernels/betweenness/path_count.hpp"

namespace hunch::detail {

class Brandes : public SerialLevels {
 public:
  /// `ends` says how many targets each vertex stands for; empty for one each.
  HUNCH_LAZY void search(const Adjacency& out, const Adjacency& in, std::span<const double> ends,
                         Vertex source) {
    out_ = &out;
    in_ = &in;
    ends_ = ends;
    states_.reset(out.vertex_count());
    forget(out.vertex_count(), [states = states_.data()](Vertex vertex) { states[vertex] = {}; });
    states_[source].paths = 1;
    Counter counter{this, states_.data()};
    search_levels(out, in, source, no_budget, counter);
    if (counter.in_range) {
      gather_dependencies();
    } else {
      gather_with_wide_counts();
    }
    states_[source].paths = 0;
  }

  /// Calls take(vertex, dependency) for at least the vertices that have one.
  template <std::invocable<Vertex, double> Take>
  void for_each_dependency(const Take& take) const {
    if (reached_few()) {
      for (const Vertex vertex : reached()) take(vertex, states_[vertex].paths);
    } else {
      for (Vertex vertex = 0; vertex < states_.size(); ++vertex)
        take(vertex, states_[vertex].paths);
    }
  }

 private:
  /// `flow` is (ends + dependency) / paths once known; `paths` then becomes the dependency.
  struct State {
    double paths = 0;
    double flow = 0;
  };

  /// Counts the shortest paths to each vertex.
  struct Counter {
    static constexpr bool counts = true;
    const Brandes* search;
    State* states;
    /// False once a count has grown too large for a double.
    bool in_range = true;

    void enter(Vertex vertex, std::size_t /*depth*/) {
      in_range = in_range && states[vertex].paths < 1e280;
    }
    void expect(Vertex vertex) const { prefetch(states + vertex); }
    double sent(Vertex vertex) const { return std::min(states[vertex].paths, 1e300); }
    void receive(Vertex vertex, double paths, bool follows) const {
      // Multiplied in, as a branch here would be a coin toss.
      static constexpr std::array<double, 2> factors{0, 1};
      states[vertex].paths += paths * factors[static_cast<std::size_t>(follows)];
    }
    bool pull(Vertex vertex, std::span<const Vertex> sources, std::uint8_t level) const {
      const double paths = search->sum_marked<&State::paths>(sources, level);
      if (paths != 0) states[vertex].paths = paths;
      return paths != 0;
    }
  };

  double ends_at(Vertex vertex) const { return ends_.empty() ? 1 : ends_[vertex]; }

  template <std::invocable<Vertex, std::span<const Vertex>> Visit>
  [[gnu::always_inline]] void walk(const Adjacency& edges, const Level& level,
                                   const Visit& visit) const {
    SerialLevels::walk(edges, level, [&](Vertex vertex) { prefetch(&states_[vertex]); }, visit);
  }

  // Sums member `Field` over the neighbours with a mark. Those are first picked out with no branch,
  // as it would be mispredicted, and their states then load side by side.
  template <double State::* Field>
  double sum_marked(std::span<const Vertex> list, std::uint8_t wanted) const {
    constexpr std::size_t piece = 256;
    const std::uint8_t* const marks = marks_.data();
    const State* const states = states_.data();
    double sum = 0;
    for (std::size_t first = 0; first < list.size(); first += piece) {
      std::array<Vertex, piece> picked;
      std::size_t size = 0;
      for (const Vertex other : list.subspan(first, std::min(piece, list.size() - first))) {
        picked[size] = other;
        size += marks[other] == wanted ? 1 : 0;
      }
      for (std::size_t at = 0; at < size; ++at) sum += states[picked[at]].*Field;
    }
    return sum;
  }

  HUNCH_LAZY void gather_dependencies() {
    State* const states = states_.data();
    for (std::size_t depth = levels_.size(); depth-- > 1;) {
      const Level& level = levels_[depth];
      if (depth + 1 < levels_.size()) {
        const Level& below = levels_[depth + 1];
        if (level.out_edges <= 2 * below.in_edges + 1024) {
          pull_flow(level, below);
        } else {
          push_flow(level, below);
        }
      }
      for (const Vertex vertex : vertices(level)) {
        const auto [paths, inflow] = states[vertex];
        states[vertex] = {paths * inflow, (ends_at(vertex) / paths) + inflow};
      }
    }
  }

  HUNCH_LAZY void pull_flow(const Level& level, const Level& below) {
    visited_ += level.out_edges;
    State* const states = states_.data();
    // Only the level below has any flow yet, so a sparse level can add all its neighbours',
    // unmarked.
    if (level.out_edges < 8 * (level.last - level.first)) {
      scratch_.resize(level.last - level.first);
      double* next = scratch_.data();
      walk(*out_, level, [&](Vertex /*vertex*/, std::span<const Vertex> targets) {
        double sum = 0;
        for (const Vertex target : targets) sum += states[target].flow;
        *next++ = sum;
      });
      next = scratch_.data();
      for (const Vertex vertex : vertices(level)) states[vertex].flow = *next++;
      return;
    }
    mark(below, 0);
    walk(*out_, level, [&](Vertex vertex, std::span<const Vertex> targets) {
      states[vertex].flow = sum_marked<&State::flow>(targets, 0);
    });
    mark(below, retired);
  }

  HUNCH_LAZY void push_flow(const Level& level, const Level& below) {
    visited_ += below.in_edges;
    const std::uint8_t* const marks = marks_.data();
    State* const states = states_.data();
    mark(level, 0);
    walk(*in_, below, [&](Vertex vertex, std::span<const Vertex> sources) {
      const double flow = states[vertex].flow;
      for (const Vertex source : sources) {
        if (marks[source] == 0) states[source].flow += flow;
      }
    });
    mark(level, retired);
  }

  // The levels stand; only the counts are taken again.
  HUNCH_LAZY void gather_with_wide_counts() {
    std::vector<PathCount> paths(marks_.size());
    paths[order_[0]] = {1};
    const auto for_each_link = [&](std::size_t depth, const auto& visit) {
      mark(levels_[depth + 1], 0);
      walk(*out_, levels_[depth], [&](Vertex vertex, std::span<const Vertex> targets) {
        for (const Vertex target : targets) {
          if (marks_[target] == 0) visit(vertex, target);
        }
      });
      mark(levels_[depth + 1], retired);
      visited_ += levels_[depth].out_edges;
    };
    for (std::size_t depth = 0; depth + 1 < levels_.size(); ++depth)
      for_each_link(depth, [&](Vertex from, Vertex to) { paths[to] += paths[from]; });
    for (const Vertex vertex : reached()) states_[vertex].paths = 0;
    for (std::size_t depth = levels_.size() - 1; depth-- > 1;) {
      for_each_link(depth, [&](Vertex from, Vertex to) {
        states_[from].paths += (paths[from] / paths[to]) * (ends_at(to) + states_[to].paths);
      });
    }
  }

  const Adjacency* out_ = nullptr;
  const Adjacency* in_ = nullptr;
  std::span<const double> ends_;
  Buffer<State> states_;
  std::vector<double> scratch_;
};

}  // namespace hunch::detail
