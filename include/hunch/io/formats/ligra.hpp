// Ligra's (PBBS) adjacency format: a title, n, m, n offsets, m targets, and perhaps m weights.
#pragma once

#include <cfloat>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hunch/io/formats/declared.hpp"

namespace hunch::detail {

inline bool is_ligra(std::string_view text) {
  std::string_view line = take_line(text);
  return is_one_of(take_word(line), "AdjacencyGraph WeightedAdjacencyGraph");
}

/// The words of a text, whatever lines they are on.
class WordReader {
 public:
  explicit WordReader(TextReader& reader) : reader_(reader) {}

  /// Empty at the end.
  std::string_view next() {
    for (auto word = take_word(line_);; word = take_word(line_)) {
      if (!word.empty()) return word;
      const auto line = reader_.next_line();
      if (!line) return {};
      line_ = *line;
    }
  }

  template <Number T>
  T number(const char* what, T least, T most) {
    const std::string_view word = next();
    const auto value = parse_number<T>(word);
    if (value && *value >= least && *value <= most) return *value;
    std::string expected = std::string(", expected ") + what;
    if constexpr (std::integral<T>)
      expected += " from " + std::to_string(least) + " to " + std::to_string(most);
    reader_.fail(word.empty() ? "the file ends" + expected + "; get the whole file"
                              : "found " + in_quotes(word) + expected);
  }

 private:
  TextReader& reader_;
  std::string_view line_;
};

inline Graph read_ligra(TextReader& reader, GraphParts parts, const ReadOptions& options,
                        const Team& team) {
  reader.allow_long_lines();
  WordReader words(reader);
  const std::string title(words.next());
  if (!is_ligra(title))
    reader.fail("found " + in_quotes(title) +
                ", expected AdjacencyGraph or WeightedAdjacencyGraph");
  const bool weighted = title != "AdjacencyGraph";
  const auto vertices = words.number<std::uint64_t>("a number of vertices", 0, UINT64_MAX);
  const auto edges =
      words.number<std::uint64_t>("a number of edges", 0, vertices == 0 ? 0 : UINT64_MAX);
  check_declared(reader.name(), reader.line(), vertices, edges);

  // The arrays grow with what the file holds, not with what its header claims.
  std::vector<EdgeIndex> offsets;
  while (offsets.size() < vertices) {
    offsets.push_back(offsets.empty()
                          ? words.number<EdgeIndex>("an offset", 0, 0)
                          : words.number<EdgeIndex>("an offset", offsets.back(), edges));
  }
  constexpr std::size_t block_size = huge_page / sizeof(Arc);
  std::vector<EdgeBlock> blocks;
  Vertex source = 0;
  for (EdgeIndex edge = 0; edge < edges; ++edge) {
    if (edge % block_size == 0)
      blocks.push_back({.arcs = Buffer<Arc>(std::min<EdgeIndex>(block_size, edges - edge))});
    while (source + 1 < vertices && offsets[source + 1] <= edge) ++source;
    blocks.back().arcs[edge % block_size] = {
        source, words.number<Vertex>("a target", 0, static_cast<Vertex>(vertices - 1))};
  }
  for (EdgeBlock& block : blocks) {
    block.weights = Buffer<double>(weighted ? block.arcs.size() : 0);
    for (double& weight : block.weights)
      weight = words.number<double>("a weight", -DBL_MAX, DBL_MAX);
  }
  if (const std::string_view extra = words.next(); !extra.empty()) {
    reader.fail("found " + in_quotes(extra) + " after the last of " + counted(edges, "edge") +
                "; correct the header");
  }
  parts.directed = options.directed.value_or(true);
  return build_from_blocks(std::move(blocks), static_cast<Vertex>(vertices), weighted,
                           std::move(parts), team);
}

}  // namespace hunch::detail
