// What betweenness scores: every vertex, and after them every edge if those are asked for.
#pragma once

#include <algorithm>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/traversal/serial_search.hpp"

namespace hunch::detail {

class ScoredItems {
 public:
  /// With `edges`, each list of the graph must rise strictly.
  HUNCH_LAZY ScoredItems(const Graph& graph, bool weighted, bool edges, const Team& team)
      : graph_(graph, weighted, team), directed_(graph.directed()), size_(graph.vertex_count()) {
    if (!edges) return;
    const Adjacency& out = graph.out();
    item_of_.resize(out.arc_count());
    for (Vertex source = 0; source < graph.vertex_count(); ++source) {
      for (EdgeIndex arc = out.offset(source); arc < out.offset(source + 1); ++arc) {
        const Vertex target = out.targets()[arc];
        item_of_[arc] = is_listed(source, target) ? size_++ : item_of_[arc_between(target, source)];
      }
    }
  }

  const SearchGraph& graph() const { return graph_; }
  std::size_t size() const { return size_; }
  bool has_edges() const { return !item_of_.empty(); }
  /// Whether the searches by hops that score only vertices will do.
  bool is_plain() const { return !graph_.weighted && !has_edges(); }
  /// The two arcs of an undirected edge are one item.
  std::size_t item_of(EdgeIndex arc) const { return item_of_[arc]; }

  /// Takes the edges' scores off those of the items, and gives each as its edge's weight.
  HUNCH_LAZY std::vector<Edge> take_edges(std::vector<double>& scores) const {
    std::vector<Edge> edges;
    for (Vertex source = 0; source < graph_.vertex_count() && has_edges(); ++source) {
      for (const Vertex target : graph_.out.neighbors(source)) {
        if (is_listed(source, target))
          edges.push_back({source, target, scores[graph_.vertex_count() + edges.size()]});
      }
    }
    scores.resize(graph_.vertex_count());
    return edges;
  }

 private:
  bool is_listed(Vertex source, Vertex target) const { return directed_ || source <= target; }
  EdgeIndex arc_between(Vertex source, Vertex target) const {
    const auto list = graph_.out.neighbors(source);
    const auto place = std::lower_bound(list.begin(), list.end(), target);
    if (place == list.end() || *place != target) {
      throw InputError("the undirected graph lists the edge from vertex " + std::to_string(target) +
                       " to " + std::to_string(source) + " in one direction only");
    }
    return graph_.out.offset(source) + static_cast<EdgeIndex>(place - list.begin());
  }

  SearchGraph graph_;
  bool directed_;
  std::size_t size_;
  std::vector<std::size_t> item_of_;
};

}  // namespace hunch::detail
