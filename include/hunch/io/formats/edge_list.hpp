// Edge lists: SNAP, CSV and TSV, GAP's .el and .wel, and Graphalytics' .e with its .v.
#pragma once

#include <optional>
#include <string>
#include <utility>

#include "hunch/io/formats/declared.hpp"
#include "hunch/io/formats/edge_columns.hpp"
#include "hunch/io/formats/graphalytics.hpp"
#include "hunch/io/formats/naming.hpp"

namespace hunch::detail {

/// What SNAP's opening comments say.
struct SnapHeader {
  bool undirected = false;
  std::uint64_t line = 0;
  std::optional<std::uint64_t> nodes;
  std::optional<std::uint64_t> edges;

  HUNCH_COLD explicit SnapHeader(const TableSample& table) {
    for (const SampleRow& comment : table.comments) {
      const std::string text = lowercase(comment[0]);
      const auto words = words_of(text);
      undirected = undirected || text.starts_with("undirected");
      if (words.size() < 4 || words[0] != "nodes:" || words[2] != "edges:") continue;
      line = comment.line;
      nodes = parse_number<std::uint64_t>(words[1]);
      edges = parse_number<std::uint64_t>(words[3]);
    }
  }
};

/// Names the vertices of a Graphalytics graph, with those of its .v file, and checks the counts.
HUNCH_COLD inline Vertex name_graphalytics(const TextReader& reader, const Input& input,
                                           ParsedEdges& parsed, const ReadOptions& options,
                                           const Team& team, GraphParts& parts) {
  const GraphProperties properties = read_properties(input);
  check_property(properties, properties.edges, parsed.edge_count, "edges", reader.name());
  if (properties.undirected && !options.directed) parts.directed = false;
  std::optional<ByteStream> stream = input.sibling(".v");
  if (!stream) return name_vertices(parsed, options.names, reader.name(), team, parts);
  TextReader list(std::move(*stream));
  const std::size_t first = parsed.blocks.size();
  const EdgeIndex edges = parsed.edge_count;
  BlockLoop::run(list, VertexFileParser(list, sample_table(list, {}).separator), team, parsed);
  parsed.edge_count = edges;
  const Vertex vertices = name_vertices(parsed, options.names, reader.name(), team, parts);
  check_vertex_file(parsed, first, vertices, parts.names, reader.name(), list.name());
  check_property(properties, properties.vertices, vertices, "vertices", list.name());
  return vertices;
}

HUNCH_COLD inline Graph read_edge_list(TextReader& reader, const Table& table, const Input& input,
                                       GraphParts& parts, const ReadOptions& options,
                                       const Team& team) {
  for (const std::string& note : table.notes) parts.notes.push_back(note);
  const SnapHeader snap(table);
  RowLayout layout = EdgeColumns::find(reader.name(), table, options, parts.notes);
  apply_weighting(layout, options);
  if (snap.edges) check_declared(reader.name(), snap.line, 0, *snap.edges);
  skip_to_line(reader, table.head_end + 1);

  ParsedEdges parsed;
  parse_edge_rows(reader, layout, team, parsed, parts.notes);
  const EdgeIndex rows = parsed.edge_count;
  if (rows == 0) add_note(parts.notes, {"the file has no edges"});
  if (rows > 0 && !options.weight.empty() && layout.weight == no_column)
    WeightChoice(options).fail_absent(reader.name());
  parts.directed = options.directed.value_or(!snap.undirected && !layout.undirected);
  const Vertex vertices = extension(input.path()) == "e"
                              ? name_graphalytics(reader, input, parsed, options, team, parts)
                              : name_vertices(parsed, options.names, reader.name(), team, parts);
  if (snap.nodes && *snap.nodes != vertices)
    add_note(parts.notes,
             {"the header says ", *snap.nodes, " nodes, and the edges name ", vertices});

  Graph graph = build_parsed(parsed.take_edges(), vertices, layout.weighted(), parts, team);
  // SNAP's count is of lines in most files, and of distinct or undirected edges in some.
  const std::uint64_t declared = snap.edges.value_or(rows);
  if (declared != rows && declared != graph.edge_count() &&
      2 * declared != rows + graph.loop_count() && 2 * declared != rows) {
    fail_count(reader, snap.line, declared, rows, "edges");
  }
  return graph;
}

}  // namespace hunch::detail
