// Graphs from arrays, and from other graphs. It is compiled with the builder, and optimised.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "hunch/graph/graph.hpp"
#include "hunch/io/options.hpp"

namespace hunch::detail {
struct ParsedEdges;
}

namespace hunch::driver {

/// `weights` has one for each edge where `weighted`.
Graph graph_of_edges(std::span<const Vertex> sources, const Vertex* targets, const double* weights,
                     bool weighted, Vertex vertices, const detail::GraphParts& parts, int threads);
/// Names the vertices as in a file. The blocks from `edge_blocks` on only list further vertices.
Graph graph_of_parsed(detail::ParsedEdges& parsed, std::size_t edge_blocks, bool has_text,
                      bool weighted, detail::GraphParts parts, int threads);
/// It shares in the arrays, so whatever is made from it keeps them alive. Nothing where a row is
/// unsorted or repeats an edge.
std::optional<Graph> graph_of_rows(const detail::AdjacencyArrays& arrays, bool directed,
                                   int threads);
/// With the direction and the weighting that `options` ask for.
Graph graph_as_asked(const Graph& graph, const ReadOptions& options);
Graph graph_of_parts(const detail::GraphParts& parts);
std::vector<std::int64_t> name_numbers(const Graph& graph);

}  // namespace hunch::driver
