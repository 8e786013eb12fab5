#include "reshape.hpp"

#include <algorithm>
#include <string>

#include "hunch/graph/direction.hpp"
#include "hunch/graph/view.hpp"
#include "hunch/io/as_asked.hpp"
#include "hunch/io/formats/naming.hpp"

namespace hunch::driver {

Graph graph_of_edges(std::span<const Vertex> sources, const Vertex* targets, const double* weights,
                     bool weighted, Vertex vertices, const detail::GraphParts& parts, int threads) {
  const detail::Team team(threads);
  const auto edge_at = [&](EdgeIndex at) {
    const Edge edge{sources[at], targets[at], weighted ? weights[at] : 1};
    if (std::max(edge.source, edge.target) < vertices) return edge;
    throw InputError(detail::edge_text({}, edge.source, edge.target) +
                     " is out of range, expected ids below " + std::to_string(vertices));
  };
  detail::require_memory((parts.directed ? 16.0 : 8.0) * vertices,
                         "a graph of " + std::to_string(vertices) + " vertices");
  return detail::build_from_blocks(detail::make_blocks(sources.size(), weighted, team, edge_at),
                                   vertices, weighted, parts, team);
}

Graph graph_of_parsed(detail::ParsedEdges& parsed, std::size_t edge_blocks, bool has_text,
                      bool weighted, detail::GraphParts parts, int threads) {
  const detail::Team team(threads);
  const std::string origin = "the table";
  const Vertex vertices = has_text
                              ? detail::rank_dictionary(parsed, std::nullopt, origin, team, parts)
                              : detail::name_vertices(parsed, Names::numbers, origin, team, parts);
  parsed.blocks.resize(edge_blocks);
  return detail::build_parsed(parsed.take_edges(), vertices, weighted, parts, team);
}

std::optional<Graph> graph_of_rows(const detail::AdjacencyArrays& arrays, bool directed,
                                   int threads) {
  using detail::arc_fingerprint;
  const detail::Team team(threads);
  const Adjacency out(arrays);
  const auto viewed = [&](bool has_direction) {
    return Graph({.directed = has_direction, .out = out, .transpose = detail::transpose}, team);
  };
  Graph graph = viewed(directed);
  if (!detail::survey_of(graph).sorted) return std::nullopt;
  if (directed || arc_fingerprint(out, false, team) == arc_fingerprint(out, true, team))
    return graph;
  return detail::as_undirected(viewed(true), team);
}

Graph graph_as_asked(const Graph& graph, const ReadOptions& options) {
  return detail::as_asked(graph, options, detail::Team(options.threads));
}

Graph graph_of_parts(const detail::GraphParts& parts) { return {parts, detail::Team(0)}; }

std::vector<std::int64_t> name_numbers(const Graph& graph) {
  std::vector<std::int64_t> numbers(graph.vertex_count());
  for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex)
    numbers[vertex] = detail::parts_of(graph).names.number_of(vertex);
  return numbers;
}

}  // namespace hunch::driver
