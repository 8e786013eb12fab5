// Adjacency lists: a vertex and then its neighbours, on each line.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "hunch/io/formats/naming.hpp"
#include "hunch/io/text/table.hpp"

namespace hunch::detail {

/// Each line gives a loop, which only names its vertex, and then its edges; `heads` are the places
/// of those loops.
struct AdjacencyBlock {
  ParsedBlock parsed;
  std::vector<std::size_t> heads;
};

inline std::optional<AdjacencyBlock> parse_adjacency_block(const TextReader& reader, char separator,
                                                           const TextBlock& text, bool interned,
                                                           Dictionary& dictionary) {
  AdjacencyBlock block{.parsed = {.interned = interned}, .heads = {}};
  NameCoder coder(dictionary, block.parsed);
  std::vector<Arc> arcs;
  Fields fields;
  std::string_view rest = text.text;
  for (std::uint64_t number = text.first_line; !rest.empty(); ++number) {
    const std::string_view line = take_line(rest);
    if (is_comment(line)) continue;
    if (!fields.split(line, separator)) reader.fail(number, misplaced_quote);
    if (!fields.empty()) block.heads.push_back(arcs.size());
    for (std::size_t index = 0; index < fields.size(); ++index) {
      std::string_view name = fields[index];
      if (index == 0 && name.ends_with(':')) name.remove_suffix(1);
      if (name.empty()) reader.fail(number, "a field is empty, expected a name");
      const auto id = coder.code(name, number);
      if (!id) return std::nullopt;
      arcs.push_back({index == 0 ? *id : arcs.back().source, *id});
    }
  }
  block.parsed.edges.arcs = Buffer<Arc>(arcs.size());
  std::ranges::copy(arcs, block.parsed.edges.arcs.begin());
  block.parsed.words *= 2;  // as if each name were both ends of an edge
  return block;
}

inline Graph read_adjacency_list(TextReader& reader, GraphParts parts, const ReadOptions& options,
                                 const Team& team) {
  reader.allow_long_lines();
  const char separator = sample_table(reader, options.table).separator;
  ParsedEdges parsed;
  auto blocks =
      reader.parse_blocks<AdjacencyBlock>(team, [&](const TextBlock& text, std::size_t /*worker*/) {
        auto block = parse_adjacency_block(reader, separator, text, false, parsed.dictionary);
        if (!block) block = parse_adjacency_block(reader, separator, text, true, parsed.dictionary);
        return std::move(block).value_or(AdjacencyBlock{});
      });
  for (AdjacencyBlock& block : blocks) parsed.blocks.push_back(std::move(block.parsed));
  Naming naming = name_vertices(parsed, options.names, reader.name(), team, parts.notes);
  for (std::size_t index = 0; index < blocks.size(); ++index) {
    Buffer<Arc>& arcs = parsed.blocks[index].edges.arcs;
    for (const std::size_t head : blocks[index].heads) arcs[head].source = no_vertex;
    const Arc* const end =
        std::remove_if(arcs.begin(), arcs.end(), [](Arc arc) { return arc.source == no_vertex; });
    arcs.shrink(static_cast<std::size_t>(end - arcs.begin()));
  }
  parts.names = std::move(naming.names);
  parts.directed = options.directed.value_or(true);
  return build_from_blocks(parsed.take_edges(), naming.count, false, std::move(parts), team);
}

}  // namespace hunch::detail
