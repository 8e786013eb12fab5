// Two formats that give a vertex a line, and then a line to each of its neighbours: NetworkX's
// multi-line adjacency list, and LGL, which igraph writes.
#pragma once

#include <string_view>

#include "hunch/io/formats/adjacency_list.hpp"
#include "hunch/io/formats/collector.hpp"
#include "hunch/io/text/attributes.hpp"

namespace hunch::detail {

/// Takes the last word off `line`, if a name stands before it.
HUNCH_LIGHT inline std::string_view take_last_word(std::string_view& line) {
  const std::size_t gap = line.find_last_of(" \t");
  if (gap == std::string_view::npos) return {};
  const std::string_view word = line.substr(gap + 1);
  line = trimmed(line.substr(0, gap));
  return word;
}

HUNCH_COLD inline bool is_multiline_list(std::string_view text) {
  return is_networkx_list(text) && (text.find(" {}\n") != std::string_view::npos ||
                                    text.find(" {'") != std::string_view::npos);
}

/// "NAME COUNT", and then COUNT lines of "NAME {ATTRIBUTES}".
HUNCH_LIGHT inline void collect_multiline_list(TextReader& reader, Collector& graph) {
  skip_to_line(reader, 4);
  Vertex source = 0;
  std::uint64_t left = 0;
  while (const auto next = reader.next_line()) {
    std::string_view line = trimmed(*next);
    graph.line = reader.line();
    if (line.empty()) continue;
    if (left == 0) {
      const auto count = parse_number<std::uint64_t>(take_last_word(line));
      if (!count)
        graph.fail({"found ", cite(*next), ", expected a name and a count of neighbours"});
      source = graph.vertex(line);
      left = *count;
      continue;
    }
    --left;
    const std::size_t end = std::min(line.size(), line.find(" {"));
    std::string_view dictionary = trimmed(line.substr(end));
    for (std::string_view key, value; take_attribute(dictionary, key, value);) {
      if (value != "None") graph.attribute(key, value);
    }
    graph.add_edge(source, graph.vertex(line.substr(0, end)));
  }
  if (left > 0)
    graph.fail(
        {"the file ends, expected ", count_of(left, "more neighbour"), "; get the whole file"});
}

/// "# NAME", and then lines of "NAME [WEIGHT]".
HUNCH_LIGHT inline void collect_lgl(TextReader& reader, Collector& graph) {
  Vertex source = no_vertex;
  while (const auto next = reader.next_line()) {
    const std::string_view line = trimmed(*next);
    graph.line = reader.line();
    if (line.starts_with("# ")) {
      source = graph.vertex(trimmed(line.substr(1)));
    } else if (!line.empty()) {
      if (source == no_vertex) graph.fail({"found ", cite(line), ", expected '# NAME'"});
      std::string_view name = line;
      const std::string_view weight = take_last_word(name);
      const bool weighted = is_number(weight) || is_one_of(lowercase(weight), "nan inf -inf");
      if (weighted) graph.attribute("weight", weight);
      graph.add_edge(source, graph.vertex(weighted ? name : line));
    }
  }
}

}  // namespace hunch::detail
