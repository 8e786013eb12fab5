// Ligra's (PBBS) adjacency format: a title, n, m, n offsets, m targets, and perhaps m weights.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hunch/io/formats/declared.hpp"

namespace hunch::detail {

HUNCH_COLD inline bool is_ligra(std::string_view text) {
  std::string_view line = take_line(text);
  return is_one_of(take_word(line), "AdjacencyGraph WeightedAdjacencyGraph");
}

/// The words of a text, whatever lines they are on.
class WordReader {
 public:
  explicit WordReader(TextReader& reader) : reader_(reader) {}

  /// Empty at the end.
  HUNCH_APART std::string_view next() {
    for (auto word = take_word(line_);; word = take_word(line_)) {
      if (!word.empty()) return word;
      const auto line = reader_.next_line();
      if (!line) return {};
      line_ = *line;
    }
  }

  HUNCH_APART std::uint64_t count(const char* what, std::uint64_t least, std::uint64_t most) {
    const std::string_view word = next();
    const auto value = parse_number<std::uint64_t>(word);
    if (value && *value >= least && *value <= most) return *value;
    fail(word, {what, " from ", least, " to ", most});
  }

  double weight() {
    const std::string_view word = next();
    if (const auto value = parse_number<double>(word)) return *value;
    fail(word, {"a weight"});
  }

 private:
  [[noreturn]] HUNCH_COLD void fail(std::string_view word, Phrase expected) const {
    if (word.empty())
      reader_.fail({"the file ends, expected ", joined(expected), "; get the whole file"});
    reader_.fail({"found ", cite(word), ", expected ", joined(expected)});
  }

  TextReader& reader_;
  std::string_view line_;
};

HUNCH_APART inline void read_ligra_edges(WordReader& words, std::uint64_t vertices,
                                         std::uint64_t edges, std::vector<EdgeBlock>& blocks) {
  // The arrays grow with what the file holds, not with what its header claims.
  std::vector<EdgeIndex> offsets;
  for (EdgeIndex offset = 0; offsets.size() < vertices; offsets.push_back(offset))
    offset = words.count("an offset", offset, offsets.empty() ? 0 : edges);
  Vertex source = 0;
  for (EdgeIndex edge = 0; edge < edges; ++edge) {
    EdgeBlock& block = blocks[edge / edges_in_block];
    if (block.arcs.empty()) block.reset(std::min<EdgeIndex>(edges_in_block, edges - edge), false);
    while (source + 1 < vertices && offsets[source + 1] <= edge) ++source;
    block.arcs[edge % edges_in_block] = {
        source, static_cast<Vertex>(words.count("a target", 0, vertices - 1))};
  }
}

HUNCH_APART inline void read_ligra_weights(WordReader& words, EdgeBlock& block) {
  block.weights.reset(block.arcs.size());
  for (double& weight : block.weights) weight = words.weight();
}

HUNCH_COLD inline Graph read_ligra(TextReader& reader, GraphParts& parts,
                                   const ReadOptions& options, const Team& team) {
  reader.allow_long_lines();
  WordReader words(reader);
  const std::string_view title = words.next();
  if (!is_ligra(title))
    reader.fail({"found ", cite(title), ", expected AdjacencyGraph or WeightedAdjacencyGraph"});
  const bool weighted = title != "AdjacencyGraph";
  const auto vertices = words.count("a number of vertices", 0, UINT64_MAX);
  const auto edges = words.count("a number of edges", 0, vertices == 0 ? 0 : UINT64_MAX);
  check_declared(reader.name(), reader.line(), vertices, edges);

  std::vector<EdgeBlock> blocks(Team::range_count(edges, edges_in_block));
  read_ligra_edges(words, vertices, edges, blocks);
  for (std::size_t index = 0; weighted && index < blocks.size(); ++index)
    read_ligra_weights(words, blocks[index]);
  if (const std::string_view extra = words.next(); !extra.empty()) {
    reader.fail({"found ", cite(extra), " after the last of ", count_of(edges, "edge"),
                 "; correct the header"});
  }
  parts.directed = options.directed.value_or(true);
  return build_parsed(std::move(blocks), static_cast<Vertex>(vertices), weighted, parts, team);
}

}  // namespace hunch::detail
