// A view may repeat an edge, and kernels then take the copies for parallel edges. A changing graph
// holds each edge once, so a stream keeps the copies beside it, and means what a run would.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/graph/direction.hpp"
#include "hunch/graph/transpose.hpp"
#include "hunch/graph/update.hpp"

namespace hunch::detail {

inline bool ends_before(const Edge& left, const Edge& right) {
  return std::pair(left.source, left.target) < std::pair(right.source, right.target);
}

/// Every copy of each repeated edge, sorted; an undirected one has source <= target.
HUNCH_LAZY SharedArray<Edge> parallel_edges_of(const Graph& graph) {
  std::vector<Edge> copies;
  std::vector<Edge> row;
  for (Vertex source = 0; source < graph.vertex_count() && !survey_of(graph).sorted; ++source) {
    row.clear();
    graph.out().for_each_edge(source, [&](Vertex target, double weight) {
      if (graph.directed() || source <= target) row.push_back({source, target, weight});
    });
    std::sort(row.begin(), row.end(), ends_before);
    for (std::size_t at = 0; at < row.size(); ++at) {
      if ((at > 0 && row[at - 1].target == row[at].target) ||
          (at + 1 < row.size() && row[at + 1].target == row[at].target))
        copies.push_back(row[at]);
    }
  }
  return SharedArray(std::move(copies));
}

/// How many edges `copies` add to a graph that has one of each.
inline EdgeIndex extra_copies(std::span<const Edge> copies) {
  EdgeIndex extra = 0;
  for (std::size_t at = 1; at < copies.size(); ++at)
    extra += ends_before(copies[at - 1], copies[at]) ? 0 : 1;
  return extra;
}

/// An update that removes an edge, or gives it a weight, speaks for all its copies.
HUNCH_LAZY SharedArray<Edge> without_updated(const SharedArray<Edge>& copies,
                                             const std::vector<Update>& updates, bool directed) {
  if (copies.empty()) return copies;
  std::vector<Edge> named;
  for (const Update& update : updates) {
    const bool swaps = !directed && update.source > update.target;
    if (update.kind == Update::Kind::remove || update.weight)
      named.push_back(swaps ? Edge{update.target, update.source}
                            : Edge{update.source, update.target});
  }
  std::sort(named.begin(), named.end(), ends_before);
  std::vector<Edge> kept;
  for (const Edge& copy : copies) {
    if (!std::binary_search(named.begin(), named.end(), copy, ends_before)) kept.push_back(copy);
  }
  return SharedArray(std::move(kept));
}

HUNCH_LAZY Graph with_parallel_edges(const Graph& graph, std::span<const Edge> copies,
                                     int threads) {
  if (copies.empty()) return graph;
  std::vector<EdgeIndex> offsets{0};
  std::vector<Vertex> targets;
  std::vector<double> weights;
  for (Vertex source = 0; source < graph.vertex_count(); ++source) {
    graph.out().for_each_edge(source, [&](Vertex target, double weight) {
      const Edge edge = graph.directed() || source <= target ? Edge{source, target, weight}
                                                             : Edge{target, source, weight};
      const auto [first, last] = std::equal_range(copies.begin(), copies.end(), edge, ends_before);
      for (const Edge& copy : first == last ? std::span(&edge, 1) : std::span(first, last)) {
        targets.push_back(target);
        weights.push_back(copy.weight);
      }
    });
    offsets.push_back(targets.size());
  }
  AdjacencyArrays arrays{.offsets = SharedArray(std::move(offsets)),
                         .targets = SharedArray(std::move(targets))};
  if (graph.weighted()) arrays.weights = SharedArray(std::move(weights));
  GraphParts parts = without_edges(graph, graph.directed());
  parts.out = Adjacency(std::move(arrays));
  parts.transpose = transpose;
  return {std::move(parts), Team(threads)};
}

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
