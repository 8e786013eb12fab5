// The files beside a Graphalytics .e file: its vertices in .v, and its facts in .properties.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "hunch/io/bytes/input.hpp"
#include "hunch/io/formats/blocks.hpp"
#include "hunch/io/text/sample.hpp"

namespace hunch::detail {

struct GraphProperties {
  std::string file;
  bool undirected = false;
  std::optional<std::uint64_t> vertices;
  std::optional<std::uint64_t> edges;
};

/// Java's format: '=', ':' or a blank follows the key.
HUNCH_COLD inline GraphProperties read_properties(const Input& input) {
  GraphProperties properties;
  std::optional<ByteStream> stream = input.sibling(".properties");
  if (!stream) return properties;
  TextReader reader(std::move(*stream));
  properties.file = reader.name();
  // A file may describe several graphs.
  const std::string own = "graph." + without_extension(base_name(input.path())) + ".";
  const bool names_own = lowercase(reader.sample()).find(own) != std::string::npos;
  while (const auto line = reader.next_line()) {
    const std::string text = lowercase(trimmed(*line));
    const std::size_t end = text.find_first_of("=: \t");
    const std::size_t start = text.find_first_not_of("=: \t", end);
    if (start == std::string::npos || is_comment(text) || text.starts_with('!') ||
        (names_own && !text.starts_with(own)))
      continue;
    const std::string_view key(text.data(), end);
    const std::string_view value = std::string_view(text).substr(start);
    if (key.ends_with(".directed")) properties.undirected = value == "false";
    if (key.ends_with(".meta.vertices")) properties.vertices = parse_number<std::uint64_t>(value);
    if (key.ends_with(".meta.edges")) properties.edges = parse_number<std::uint64_t>(value);
  }
  return properties;
}

HUNCH_COLD inline void check_property(const GraphProperties& properties,
                                      std::optional<std::uint64_t> declared, std::uint64_t found,
                                      const char* what, const std::string& file) {
  if (!declared || *declared == found) return;
  fail_at(file, 0,
          {properties.file, " declares ", *declared, " ", what, ", and the file has ", found,
           "; get the whole file, or correct the count"});
}

/// Makes a loop of each vertex of a .v file, so that it is named along with the ends of the edges.
class VertexFileParser final : public BlockParser {
 public:
  VertexFileParser(const TextReader& reader, char separator)
      : reader_(reader), separator_(separator) {}

  bool parse(const TextBlock& text, Dictionary& dictionary, EdgeBlock& scratch,
             ParsedBlock& block) const override {
    scratch.arcs.reset(text.lines);
    std::size_t size = 0;
    Fields fields;
    std::string_view rest = text.text;
    for (std::uint64_t number = text.first_line; !rest.empty(); ++number) {
      const std::string_view line = take_line(rest);
      if (is_filler(line)) continue;
      if (!fields.split(line, separator_)) reader_.fail(number, {misplaced_quote});
      if (fields.empty()) continue;
      const Vertex id = code_name(fields[0], number, block, dictionary);
      if (id == no_vertex) return false;
      scratch.arcs[size++] = {id, id};
    }
    block.words = 0;
    block.edges = scratch.first(size);
    return true;
  }

 private:
  const TextReader& reader_;
  char separator_;
};

/// Takes the vertex file's blocks, from `first` on, off `parsed`. They must list every vertex.
HUNCH_LIGHT inline void check_vertex_file(ParsedEdges& parsed, std::size_t first, Vertex vertices,
                                          const VertexNames& names, const std::string& edge_file,
                                          const std::string& vertex_file) {
  std::string is_listed(vertices, '\0');
  for (; parsed.blocks.size() > first; parsed.blocks.pop_back()) {
    for (const Arc loop : parsed.blocks.back().edges.arcs) is_listed[loop.source] = 1;
  }
  const std::size_t lacking = is_listed.find('\0');
  if (lacking == std::string::npos) return;
  fail_at(edge_file, 0,
          {"an edge names the vertex ", cite(names.name(static_cast<Vertex>(lacking))), ", which ",
           vertex_file, " does not list; add it there"});
}

}  // namespace hunch::detail
