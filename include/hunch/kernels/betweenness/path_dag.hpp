// The shortest paths from one source by weight, on one thread, and its share of betweenness
// (Brandes, 2001). The search keeps a log of the arcs that might lie on one, so the edges are read
// only once.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <span>
#include <vector>

#include "hunch/core/hash.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/engine/traversal/serial_search.hpp"
#include "hunch/kernels/betweenness/path_count.hpp"

namespace hunch::detail {

class PathDag {
 public:
  /// Weights are above 0. If `within` is not empty, only the vertices that it marks are entered.
  HUNCH_LAZY void search(const SearchGraph& graph, Vertex source,
                         std::span<const std::uint8_t> within = {}) {
    if (states_.empty()) states_ = Team(1).filled(graph.vertex_count(), State{});
    search_.for_each_reached([&](Vertex vertex) { states_[vertex] = {}; });
    links_.clear();
    const double tie = tie_factor(graph);
    search_.by_weight(graph, source, SerialSearch::no_budget, tie,
                      [this, within](Vertex from, Vertex to, EdgeIndex arc, double offer) {
                        if (!within.empty() && within[to] == 0) return false;
                        links_.push_back({from, to, arc, offer});
                        return true;
                      });
    std::size_t kept = 0;
    for (const Link link : links_) {
      const double distance = search_.distance(link.to);
      links_[kept] = link;
      kept += static_cast<std::size_t>(link.offer <= distance * tie) &
              static_cast<std::size_t>(search_.distance(link.from) < distance);
    }
    links_.resize(kept);
    // The links into a vertex come before those out of it.
    states_[source].paths = {1};
    for (std::size_t at = 0; at < kept; ++at) {
      prefetch_ends(std::min(at + ahead, kept - 1));
      states_[links_[at].to].paths += states_[links_[at].from].paths;
    }
  }

  /// `ends` says how many targets each vertex stands for; empty for one each.
  HUNCH_LAZY void gather_dependencies(std::span<const double> ends) {
    for (std::size_t at = links_.size(); at-- > 0;) {
      prefetch_ends(at - std::min(at, ahead));
      Link& link = links_[at];
      const State& below = states_[link.to];
      State& above = states_[link.from];
      link.offer =
          (above.paths / below.paths) * ((ends.empty() ? 1 : ends[link.to]) + below.dependency);
      above.dependency += link.offer;
    }
    states_[reached().front()].dependency = 0;
  }

  /// The source first.
  std::span<const Vertex> reached() const { return search_.reached(); }
  template <std::invocable<Vertex, double> Take>
  void for_each_dependency(const Take& take) const {
    search_.for_each_reached([&](Vertex vertex) { take(vertex, states_[vertex].dependency); });
  }
  template <std::invocable<EdgeIndex, double> Take>
  void for_each_arc_dependency(const Take& take) const {
    for (const Link& link : links_) take(link.arc, link.offer);
  }

  /// Draws one of the shortest paths to a target that was reached, uniformly, and calls
  /// step(arc, its source) from the last arc back.
  template <std::invocable<EdgeIndex, Vertex> Step>
  void draw_path(Vertex target, Random& random, const Step& step) const {
    for (std::size_t end = links_.size(); target != reached().front(); target = links_[end].from) {
      double left = random.unit();
      for (std::size_t at = end; at-- > 0 && left >= 0;) {
        if (links_[at].to != target) continue;
        end = at;
        left -= states_[links_[at].from].paths / states_[target].paths;
      }
      step(links_[end].arc, links_[end].from);
    }
  }

  EdgeIndex take_visited() { return search_.take_visited(); }

 private:
  struct Link {
    Vertex from;
    Vertex to;
    EdgeIndex arc;
    /// The length of the way through it, and in the end its dependency.
    double offer;
  };
  struct State {
    PathCount paths;
    double dependency = 0;
  };

  static constexpr std::size_t ahead = 16;

  [[gnu::always_inline]] void prefetch_ends(std::size_t link) const {
    prefetch(&states_[links_[link].from]);
    prefetch(&states_[links_[link].to]);
  }

  SerialSearch search_;
  Buffer<State> states_;
  std::vector<Link> links_;
};

}  // namespace hunch::detail
