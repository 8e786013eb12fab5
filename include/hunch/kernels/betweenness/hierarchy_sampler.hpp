// Draws one shortest path, uniformly, with a hierarchy that keeps ties. Its shortcuts name every
// vertex that can lie on one. The exact search then runs on those vertices alone, and so ties just
// as it does on the whole graph.
#pragma once

#include <concepts>
#include <cstdint>
#include <utility>
#include <vector>

#include "hunch/engine/hierarchy/choice.hpp"
#include "hunch/engine/hierarchy/pair_search.hpp"
#include "hunch/kernels/betweenness/path_dag.hpp"

namespace hunch::detail {

class HierarchySampler {
 public:
  /// Calls step(arc, its source) for the path's arcs, and returns the edges visited.
  template <std::invocable<EdgeIndex, Vertex> Step>
  EdgeIndex sample(const SearchGraph& graph, const ContractionHierarchy& hierarchy, Vertex source,
                   Vertex target, Random& random, const Step& step) {
    if (source == target) return 0;
    const double distance = upward_.distance(hierarchy, source, target, hierarchy.slack);
    if (distance == infinity) return upward_.take_visited();
    within_.resize(graph.vertex_count());
    for (const Vertex vertex : candidates_) within_[vertex] = 0;
    candidates_.clear();
    if (tie_slack(graph, distance) <= hierarchy.slack) {
      upward_.find_tied(hierarchy, within_.data(), candidates_);
      dag_.search(graph, source, within_);
    } else {
      dag_.search(graph, source);
    }
    dag_.draw_path(target, random, step);
    return upward_.take_visited() + dag_.take_visited();
  }

 private:
  PairSearch upward_;
  std::vector<std::uint8_t> within_;
  std::vector<Vertex> candidates_;
  PathDag dag_;
};

}  // namespace hunch::detail
