// Adjacency lists: a vertex and then its neighbours, on each line.
#pragma once

#include <string>
#include <string_view>

#include "hunch/io/formats/naming.hpp"
#include "hunch/io/text/sample.hpp"

namespace hunch::detail {

/// NetworkX opens an adjacency list with three comments: the command, the time, and a name.
HUNCH_COLD inline bool is_networkx_list(std::string_view text) {
  return take_line(text).starts_with('#') && take_line(text).starts_with("# GMT ") &&
         take_line(text).starts_with('#');
}

/// Each line gives a loop, which only names its vertex, and then its edges. A block's places are
/// those of the loops.
class AdjacencyParser final : public BlockParser {
 public:
  /// A `bare` list has no comments and no quotes.
  AdjacencyParser(const TextReader& reader, char separator, bool bare)
      : reader_(reader), separator_(separator), bare_(bare) {}

  bool parse(const TextBlock& text, Dictionary& dictionary, EdgeBlock& scratch,
             ParsedBlock& block) const override {
    scratch.arcs.reset((text.text.size() / 2) + 1);
    std::size_t size = 0;
    Fields fields;
    std::string_view rest = text.text;
    for (std::uint64_t number = text.first_line; !rest.empty(); ++number) {
      const std::string_view line = take_line(rest);
      if (is_comment(line) && !(bare_ && is_marked(line))) {
        ++block.counts.comments;
        continue;
      }
      if (bare_) fields.split_bare(line, separator_);
      if (!bare_ && !fields.split(line, separator_)) reader_.fail(number, {misplaced_quote});
      if (!fields.empty()) block.places.push_back(size);
      for (std::size_t index = 0; index < fields.size(); ++index, ++size) {
        std::string_view name = fields[index];
        if (index == 0 && !bare_ && name.ends_with(':')) name.remove_suffix(1);
        if (name.empty()) reader_.fail(number, {"a field is empty, expected a name"});
        const Vertex id = code_name(name, number, block, dictionary);
        if (id == no_vertex) return false;
        scratch.arcs[size] = {index == 0 ? id : scratch.arcs[size - 1].source, id};
      }
    }
    block.counts.vertex_lines = block.places.size();
    block.words *= 2;  // as if each name were both ends of an edge
    block.edges = scratch.first(size);
    return true;
  }

 private:
  const TextReader& reader_;
  char separator_;
  bool bare_;
};

HUNCH_APART inline void drop_naming_loops(ParsedBlock& block) {
  Buffer<Arc>& arcs = block.edges.arcs;
  for (const std::uint64_t place : block.places) arcs[place].source = no_vertex;
  std::size_t size = 0;
  for (const Arc arc : arcs) {
    if (arc.source != no_vertex) arcs[size++] = arc;
  }
  arcs.shrink(size);
}

HUNCH_COLD inline Graph read_adjacency_list(TextReader& reader, GraphParts& parts,
                                            const ReadOptions& options, const Team& team) {
  reader.allow_long_lines();
  const bool bare = is_networkx_list(reader.sample());
  if (bare) skip_to_line(reader, 4);
  const TableSample table = sample_table(reader, {.options = options.table, .suffix = "adjlist"});
  for (const std::string& note : table.notes) parts.notes.push_back(note);
  if (!bare && !table.comments.empty()) skip_to_line(reader, table.comments.back().line + 1);
  ParsedEdges parsed;
  BlockLoop::run(reader, AdjacencyParser(reader, table.separator, bare), team, parsed);
  if (parsed.counts.comments > 0)
    add_note(parts.notes, {"ignored ", count_of(parsed.counts.comments, "comment line")});
  const Names names = bare && options.names == Names::detect ? Names::text : options.names;
  const Vertex vertices = name_vertices(parsed, names, reader.name(), team, parts);
  if (bare && options.format == Format::detect && vertices != parsed.counts.vertex_lines) {
    reader.fail(
        0, {"NetworkX writes a line for each vertex, and here ", parsed.counts.vertex_lines,
            " lines name ", vertices,
            "; if names have spaces, write the graph as GraphML; else say --format adjacency"});
  }
  for (ParsedBlock& block : parsed.blocks) drop_naming_loops(block);
  parts.directed = options.directed.value_or(true);
  return build_parsed(parsed.take_edges(), vertices, false, parts, team);
}

}  // namespace hunch::detail
