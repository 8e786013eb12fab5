// Seeded random graphs, kept as plain edge lists too, so that references need nothing of the
// library.
#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <random>
#include <utility>
#include <vector>

#include "hunch/graph/builder.hpp"
#include "hunch/graph/merge.hpp"

using hunch::Edge;
using hunch::Graph;
using hunch::infinity;
using hunch::Vertex;

struct Sample {
  Vertex count = 0;
  bool directed = true;
  bool weighted = false;
  std::vector<Edge> edges{};

  Graph graph() const {
    return hunch::build_graph(edges,
                              {.vertices = count, .directed = directed, .weighted = weighted});
  }

  using Rows = std::vector<std::map<Vertex, double>>;

  // The out-edges of each vertex, with repeats merged.
  Rows rows(hunch::Merge merge = hunch::Merge::lightest, bool both_ways = false) const;
};

// Has hubs, chains, twins, loops, repeats, zero weights and unreachable parts, by turns of the
// seed. Real weights are eighths, so that sums of them are exact in any order.
Sample random_sample(unsigned seed, Vertex most = 40);
Sample path_sample(Vertex count, bool directed);
Sample sample_of(const Graph& graph);
Sample::Rows rows_of(const hunch::Adjacency& edges);
Sample::Rows reversed(const Sample::Rows& rows);
