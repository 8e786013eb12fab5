// Edge lists: SNAP, CSV and TSV, GAP's .el and .wel, and Graphalytics' .e with its .v.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "hunch/io/bytes/input.hpp"
#include "hunch/io/formats/declared.hpp"
#include "hunch/io/formats/edge_columns.hpp"
#include "hunch/io/formats/naming.hpp"

namespace hunch::detail {

/// What SNAP's opening comments say.
struct SnapHeader {
  bool undirected = false;
  std::uint64_t line = 0;
  std::optional<std::uint64_t> nodes;
  std::optional<std::uint64_t> edges;

  explicit SnapHeader(const TableSample& table) {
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

/// Graphalytics keeps the direction in a .properties file.
inline bool properties_say_undirected(const Input& input) {
  std::optional<ByteStream> stream = input.sibling(".properties");
  if (!stream) return false;
  TextReader reader(std::move(*stream));
  while (const auto line = reader.next_line()) {
    std::string text = lowercase(*line);
    std::erase_if(text, is_blank);
    if (!is_comment(text) && text.ends_with(".directed=false")) return true;
  }
  return false;
}

/// Each vertex of a .v file as a loop, so that it is named along with the ends of the edges.
inline ParsedBlock read_vertex_file(TextReader reader, Dictionary& dictionary) {
  std::vector<std::string> names;
  Fields fields;
  const char separator = sample_table(reader, {}).separator;
  while (const auto line = reader.next_line()) {
    if (is_comment(*line)) continue;
    if (!fields.split(*line, separator)) reader.fail(misplaced_quote);
    if (!fields.empty()) names.emplace_back(fields[0]);
  }
  for (const bool interned : {false, true}) {
    ParsedBlock block{.edges = {.arcs = Buffer<Arc>(names.size())}, .interned = interned};
    NameCoder coder(dictionary, block);
    std::size_t coded = 0;
    for (; coded < names.size(); ++coded) {
      const auto id = coder.code(names[coded], 0);
      if (!id) break;
      block.edges.arcs[coded] = {*id, *id};
    }
    block.words = 0;
    if (coded == names.size()) return block;
  }
  return {};
}

/// Takes the vertex file's block off `parsed`, and checks that it lists every vertex.
inline void check_vertex_file(ParsedEdges& parsed, const Naming& naming,
                              const std::string& edge_file, const std::string& vertex_file) {
  std::vector<bool> listed(naming.count);
  for (const Arc loop : parsed.blocks.back().edges.arcs) listed[loop.source] = true;
  parsed.blocks.pop_back();
  for (Vertex vertex = 0; vertex < naming.count; ++vertex) {
    if (listed[vertex]) continue;
    throw InputError(edge_file, 0,
                     "an edge names the vertex " + in_quotes(naming.names.name(vertex)) +
                         ", which " + vertex_file + " does not list; add it there");
  }
}

inline Graph read_edge_list(TextReader& reader, const Input& input, const ReadOptions& options,
                            const Team& team) {
  GraphParts parts{.notes = input.notes()};
  const TableSample table = sample_table(reader, options.table);
  const SnapHeader snap(table);
  const EdgeColumns columns(reader, table, options, parts.notes);
  RowLayout layout = columns.layout();
  apply_weighting(layout, options);
  if (snap.edges) check_declared(reader.name(), snap.line, 0, *snap.edges);
  skip_to_line(reader, columns.last_head_line() + 1);

  ParsedEdges parsed;
  parse_edge_rows(reader, layout, team, parsed, parts.notes);
  const EdgeIndex rows = parsed.count();
  const bool graphalytics = extension(input.path()) == "e";
  std::optional<ByteStream> vertices = graphalytics ? input.sibling(".v") : std::nullopt;
  const std::string vertex_file = vertices ? vertices->name() : "";
  if (vertices)
    parsed.blocks.push_back(read_vertex_file(TextReader(std::move(*vertices)), parsed.dictionary));
  if (rows == 0) parts.notes.emplace_back("the file has no edges");
  Naming naming = name_vertices(parsed, options.names, reader.name(), team, parts.notes);
  if (vertices) check_vertex_file(parsed, naming, reader.name(), vertex_file);
  if (snap.nodes && *snap.nodes != naming.count) {
    parts.notes.push_back("the header says " + std::to_string(*snap.nodes) +
                          " nodes, and the edges name " + std::to_string(naming.count));
  }

  parts.names = std::move(naming.names);
  parts.directed = options.directed.value_or(!snap.undirected && !layout.undirected &&
                                             !(graphalytics && properties_say_undirected(input)));
  Graph graph = build_from_blocks(parsed.take_edges(), naming.count, layout.weighted(),
                                  std::move(parts), team);
  // SNAP's count is of lines in most files, and of distinct or undirected edges in some.
  const std::uint64_t declared = snap.edges.value_or(rows);
  if (declared != rows && declared != graph.edge_count() &&
      2 * declared != rows + graph.loop_count() && 2 * declared != rows) {
    fail_count(reader, snap.line, declared, rows, "edges");
  }
  return graph;
}

}  // namespace hunch::detail
