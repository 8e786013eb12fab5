// The module's loops over a graph. Only these are optimised.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "hunch/graph/graph.hpp"

namespace hunch::driver {

/// `weights` has one for each edge where `weighted`.
Graph graph_of_edges(std::span<const Vertex> sources, const Vertex* targets, const double* weights,
                     bool weighted, Vertex vertices, const detail::GraphParts& parts, int threads);
/// It shares in the arrays, so whatever is made from it keeps them alive. Nothing where a row is
/// unsorted or repeats an edge.
std::optional<Graph> graph_of_rows(const detail::AdjacencyArrays& arrays, bool directed,
                                   int threads);
std::vector<std::int64_t> name_numbers(const Graph& graph);

}  // namespace hunch::driver
