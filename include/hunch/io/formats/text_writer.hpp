// Writes a graph as lines of text: SNAP, CSV, TSV, GAP's lists and Matrix Market.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "hunch/graph/graph.hpp"
#include "hunch/io/bytes/output.hpp"
#include "hunch/io/text/fields.hpp"
#include "hunch/io/text/numbers.hpp"

namespace hunch::detail {

HUNCH_APART inline void append_name(std::string& row, const VertexNames& names, Vertex vertex,
                                    char separator) {
  if (names.is_text()) {
    append_field(row, names.text_of(vertex), separator);
  } else {
    append_number(row, names.number_of(vertex));
  }
}

struct EdgeStyle {
  VertexNames names;
  char separator = ' ';
  bool weights = false;
  /// Matrix Market keeps the lower triangle of a symmetric matrix.
  bool larger_first = false;
  std::string line_end = "\n";
};

/// An undirected edge is written once. With weights, so are the copies that were merged away.
inline void write_edges(const Graph& graph, const EdgeStyle& style, Output& output,
                        const Team& team) {
  const auto append = [&](std::string& text, Vertex source, Vertex target, double weight) {
    if (style.larger_first && !graph.directed()) std::swap(source, target);
    append_name(text, style.names, source, style.separator);
    text += style.separator;
    append_name(text, style.names, target, style.separator);
    if (style.weights) append_number(text += style.separator, weight);
    text += style.line_end;
  };
  output.write_each(graph.vertex_count(), 4096, team, [&](std::size_t index, std::string& text) {
    const auto source = static_cast<Vertex>(index);
    EdgeIndex arc = graph.out().offset(source);
    for (const Vertex target : graph.out().neighbors(source)) {
      if (graph.directed() || source <= target)
        append(text, source, target, graph.out().weight(arc));
      ++arc;
    }
  });
  const auto& repeats = parts_of(graph).repeats;
  output.write_each(
      style.weights ? repeats.size() : 0, 65536, team, [&](std::size_t index, std::string& text) {
        append(text, repeats[index].source, repeats[index].target, repeats[index].weight);
      });
}

inline Vertex count_isolated(const Graph& graph, const Team& team) {
  const Adjacency& in = graph.in(static_cast<int>(team.size()));
  return team.sum(graph.vertex_count(), [&](Vertex vertex) {
    return static_cast<Vertex>(graph.out().degree(vertex) + in.degree(vertex) == 0);
  });
}

/// Returns what the format could not hold.
HUNCH_COLD inline std::vector<std::string> write_text_graph(const Graph& graph,
                                                            const std::string& format,
                                                            Output& output, const Team& team) {
  std::vector<std::string> losses;
  const VertexNames& names = parts_of(graph).names;
  EdgeStyle style{.names = names, .weights = graph.weighted()};
  const std::string rows = std::to_string(graph.edge_count() + parts_of(graph).repeats.size());
  const Vertex isolated = format == "mtx" ? 0 : count_isolated(graph, team);
  if (format == "mtx") {
    const std::string size = std::to_string(graph.vertex_count()) + " ";
    output.write(std::string("%%MatrixMarket matrix coordinate ") +
                 (graph.weighted() ? "real " : "pattern ") +
                 (graph.directed() ? "general\n" : "symmetric\n") + size + size + rows + "\n");
    style.names = {.first = 1};
    style.larger_first = true;
    if (names.is_text() || !names.numbers.empty() || names.first != 1)
      losses.emplace_back("the vertices are numbered from 1 in place of their names");
  } else if (format == "csv" || format == "tsv") {
    const std::string gap(1, style.separator = format == "csv" ? ',' : '\t');
    output.write("source" + gap + "target" + (graph.weighted() ? gap + "weight" : "") +
                 (graph.directed() ? "" : gap + "type") + "\n");
    if (!graph.directed()) style.line_end = gap + "undirected\n";
  } else if (format == "el" || format == "wel") {
    style.weights = format == "wel";
    if (graph.weighted() && !style.weights) losses.emplace_back("the weights are left out");
    if (!graph.directed())
      losses.emplace_back("the file does not say that it is undirected: read it with --undirected");
  } else {
    style.separator = '\t';
    output.write(std::string(graph.directed() ? "# Directed" : "# Undirected") +
                 " graph\n# Nodes: " + std::to_string(graph.vertex_count() - isolated) +
                 " Edges: " + rows + "\n# FromNodeId\tToNodeId" +
                 (graph.weighted() ? "\tWeight\n" : "\n"));
  }
  write_edges(graph, style, output, team);
  if (isolated > 0)
    losses.push_back("vertices without an edge are left out: " + std::to_string(isolated));
  if (!parts_of(graph).coordinates.empty()) losses.emplace_back("the coordinates are left out");
  return losses;
}

}  // namespace hunch::detail
