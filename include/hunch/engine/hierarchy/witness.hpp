// Finds the shortcuts that the removal of a vertex needs. A pair of its neighbours needs none if a
// *witness*, a path around the vertex, is short enough. Missing a witness only costs an arc.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/hierarchy/overlay.hpp"
#include "hunch/engine/traversal/small_search.hpp"

namespace hunch::detail {

/// A shortcut from `source` to `target`. In a symmetric graph it stands for both directions.
struct Bridge {
  double length;
  Vertex source;
  Vertex target;
};

class WitnessSearch {
 public:
  /// How many shortcuts it needs if only witnesses of one or two arcs count. That is quick to find.
  HUNCH_APART std::size_t estimate(const Overlay& graph, Vertex vertex, double margin) {
    if (near_.size() != graph.vertex_count()) near_.assign(graph.vertex_count(), infinity);
    const auto ins = graph.arcs(backward, vertex);
    std::size_t needed = 0;
    for (std::size_t at = 0; at < ins.size(); ++at) {
      const auto outs = targets_of(graph, vertex, at);
      if (outs.empty()) continue;
      const auto first_steps = steps_of(graph, forward, ins[at].end);
      for (const Shortcut& step : first_steps) near_[step.end] = step.length;
      near_[vertex] = infinity;
      near_[ins[at].end] = -infinity;
      for (const Shortcut& out : outs) {
        double best = near_[out.end];
        const auto last_steps = steps_of(graph, backward, out.end);
        for (const Shortcut& step : last_steps)
          best = std::min(best, near_[step.end] + step.length);
        needed += best <= ins[at].length + out.length - margin ? 0 : 1;
        visited_ += 1 + last_steps.size();
      }
      for (const Shortcut& step : first_steps) near_[step.end] = infinity;
      near_[ins[at].end] = infinity;
    }
    return needed;
  }

  /// Appends the shortcuts. A witness is at least `margin` shorter. Of the vertices that are
  /// `leaving` together, it passes only through those of a higher number, as if they left later.
  HUNCH_APART void find_bridges(const Overlay& graph, Vertex vertex, double margin,
                                const std::uint8_t* leaving, std::vector<Bridge>& bridges) {
    const auto ins = graph.arcs(backward, vertex);
    for (std::size_t at = 0; at < ins.size(); ++at) {
      const std::size_t first = bridges.size();
      for (const Shortcut& out : targets_of(graph, vertex, at)) {
        if (out.end != ins[at].end)
          bridges.push_back({ins[at].length + out.length, ins[at].end, out.end});
      }
      if (bridges.size() == first) continue;
      search_.start(graph.vertex_count(), ins[at].end);
      const std::size_t most = settled_for_each_arc * (ins.size() + 1);
      for (std::size_t settled = 0; bridges.size() > first && settled < most; ++settled) {
        double farthest = 0;
        for (std::size_t open = first; open < bridges.size();) {
          if (search_.distance(bridges[open].target) <= bridges[open].length - margin) {
            bridges[open] = bridges.back();
            bridges.pop_back();
          } else {
            farthest = std::max(farthest, bridges[open++].length - margin);
          }
        }
        if (bridges.size() == first || search_.radius() > farthest) break;
        const Vertex next = search_.settle();
        if (next == no_vertex || (leaving[next] != 0 && next <= vertex)) continue;
        const double distance = search_.distance(next);
        for (const Shortcut& arc : steps_of(graph, forward, next)) {
          if (distance + arc.length <= farthest) search_.offer(arc.end, distance + arc.length);
        }
        visited_ += steps_of(graph, forward, next).size() + (bridges.size() - first);
      }
    }
  }

  EdgeIndex take_visited() { return std::exchange(visited_, 0); }

 private:
  // Longer searches find few more witnesses on roads.
  static constexpr std::size_t settled_for_each_arc = 30;
  // Each neighbour of a hub would read all its arcs, so no witness is sought through one.
  static constexpr std::size_t hub_degree = 256;

  static std::span<const Shortcut> steps_of(const Overlay& graph, Side side, Vertex vertex) {
    const auto arcs = graph.arcs(side, vertex);
    return arcs.first(arcs.size() < hub_degree ? arcs.size() : 0);
  }

  // In a symmetric graph, each pair is taken once.
  static std::span<const Shortcut> targets_of(const Overlay& graph, Vertex vertex,
                                              std::size_t source) {
    return graph.arcs(forward, vertex).subspan(graph.symmetric() ? source + 1 : 0);
  }

  SmallSearch search_;
  std::vector<double> near_;
  EdgeIndex visited_ = 0;
};

}  // namespace hunch::detail
