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
#include "hunch/graph/adjacency.hpp"
#include "hunch/kernels/betweenness/path_count.hpp"

namespace hunch::detail {

class Brandes {
 public:
  /// `ends` says how many targets each vertex stands for; empty for one each.
  HUNCH_LAZY void search(const Adjacency& out, const Adjacency& in, std::span<const double> ends,
                         Vertex source) {
    out_ = &out;
    in_ = &in;
    ends_ = ends;
    if (order_.empty()) allocate(out.vertex_count());
    for_each_reached([&](Vertex vertex) {
      marks_[vertex] = unseen;
      states_[vertex] = {};
    });
    if (count_paths(source)) {
      gather_dependencies();
    } else {
      gather_with_wide_counts();
    }
    states_[source].paths = 0;
  }

  /// The source first.
  std::span<const Vertex> reached() const { return {order_.data(), size_}; }
  /// Calls take(vertex, dependency) for at least the vertices that have one.
  template <std::invocable<Vertex, double> Take>
  void for_each_dependency(const Take& take) const {
    for_each_reached([&](Vertex vertex) { take(vertex, states_[vertex].paths); });
  }
  EdgeIndex take_visited() { return std::exchange(visited_, 0); }

 private:
  static constexpr std::uint8_t unseen = 0xff;

  /// `flow` is (ends + dependency) / paths once known; `paths` then becomes the dependency.
  struct State {
    double paths = 0;
    double flow = 0;
  };
  struct Level {
    std::size_t first;
    std::size_t last;
    EdgeIndex out_edges;
    EdgeIndex in_edges;
  };

  // A byte for each vertex fits the cache. Only the two levels in play have a mark of their own.
  static std::uint8_t mark_of(std::size_t depth) { return static_cast<std::uint8_t>(depth & 1); }
  static constexpr std::uint8_t retired = 2;

  // Once much is reached, all the vertices in order are quicker than those alone.
  template <std::invocable<Vertex> Visit>
  void for_each_reached(const Visit& visit) const {
    if (size_ < marks_.size() / 4)
      return static_cast<void>(std::ranges::for_each(reached(), visit));
    for (Vertex vertex = 0; vertex < marks_.size(); ++vertex) visit(vertex);
  }

  void allocate(Vertex count) {
    order_ = Buffer<Vertex>(std::size_t{count} + 1);
    marks_ = Buffer<std::uint8_t>(count);
    states_ = Buffer<State>(count);
    std::fill(marks_.begin(), marks_.end(), unseen);
    std::fill(states_.begin(), states_.end(), State{});
  }

  std::span<const Vertex> vertices(const Level& level) const {
    return {order_.data() + level.first, order_.data() + level.last};
  }
  void mark(const Level& level, std::uint8_t value) {
    for (const Vertex vertex : vertices(level)) marks_[vertex] = value;
  }
  double ends_at(Vertex vertex) const { return ends_.empty() ? 1 : ends_[vertex]; }

  // Calls visit(vertex, its list) along a level, fetching the lists a few vertices ahead.
  template <std::invocable<Vertex, std::span<const Vertex>> Visit>
  [[gnu::always_inline]] void walk(const Adjacency& edges, const Level& level,
                                   const Visit& visit) const {
    for (std::size_t at = level.first; at < level.last; ++at) {
      if (at + 12 < level.last) {
        prefetch_offset(edges, order_[at + 12]);
        prefetch(&states_[order_[at + 12]]);
      }
      if (at + 6 < level.last) prefetch(edges.neighbors(order_[at + 6]).data());
      visit(order_[at], edges.neighbors(order_[at]));
    }
  }

  // False if a count grew too large for a double.
  HUNCH_LAZY bool count_paths(Vertex source) {
    order_[0] = source;
    size_ = 1;
    marks_[source] = mark_of(0);
    states_[source].paths = 1;
    levels_.clear();
    EdgeIndex unseen_edges = in_->arc_count();
    // On a sparse graph pulling never pays, and the in-edges are best left out of the cache.
    const bool sparse = unseen_edges < 4 * marks_.size();
    bool in_range = true;
    for (std::size_t first = 0; first < size_;) {
      Level level{first, size_, 0, 0};
      for (const Vertex vertex : vertices(level)) {
        level.out_edges += out_->degree(vertex);
        level.in_edges += (sparse ? out_ : in_)->degree(vertex);
        prefetch(out_->neighbors(vertex).data());
        in_range = in_range && states_[vertex].paths < 1e280;
      }
      unseen_edges -= level.in_edges;
      if (!sparse && unseen_edges + (marks_.size() / 4) < level.out_edges) {
        pull_paths(mark_of(levels_.size()));
        visited_ += unseen_edges;
      } else {
        push_paths(level, mark_of(levels_.size() + 1));
        visited_ += level.out_edges;
      }
      mark(level, retired);
      levels_.push_back(level);
      first = level.last;
    }
    return in_range;
  }

  HUNCH_LAZY void push_paths(const Level& level, std::uint8_t next) {
    std::uint8_t* const marks = marks_.data();
    State* const states = states_.data();
    Vertex* end = order_.data() + size_;
    // Multiplied in, as a branch here would be a coin toss.
    static constexpr std::array<double, 2> factors{0, 1};
    walk(*out_, level, [&](Vertex vertex, std::span<const Vertex> targets) {
      const double paths = states[vertex].paths;
      for (const Vertex target : targets) {
        const std::uint8_t seen = marks[target];
        const bool follows = static_cast<int>(seen == unseen) + static_cast<int>(seen == next) != 0;
        marks[target] =
            static_cast<std::uint8_t>(seen - (static_cast<int>(seen == unseen) * (unseen - next)));
        *end = target;
        end += seen == unseen ? 1 : 0;
        states[target].paths += std::min(paths, 1e300) * factors[static_cast<std::size_t>(follows)];
      }
    });
    size_ = static_cast<std::size_t>(end - order_.data());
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

  void pull_paths(std::uint8_t current) {
    for (Vertex vertex = 0; vertex < marks_.size(); ++vertex) {
      if (marks_[vertex] != unseen) continue;
      const double paths = sum_marked<&State::paths>(in_->neighbors(vertex), current);
      if (paths == 0) continue;
      states_[vertex].paths = paths;
      marks_[vertex] = current ^ 1;
      order_[size_++] = vertex;
    }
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
  Buffer<Vertex> order_;
  Buffer<std::uint8_t> marks_;
  Buffer<State> states_;
  std::vector<Level> levels_;
  std::vector<double> scratch_;
  std::size_t size_ = 0;
  EdgeIndex visited_ = 0;
};

}  // namespace hunch::detail
