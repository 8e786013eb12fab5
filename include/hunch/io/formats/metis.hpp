// METIS: "n m [fmt [ncon]]", then the neighbours of vertex i on the i-th line that is no comment.
#pragma once

#include <algorithm>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "hunch/core/hash.hpp"
#include "hunch/io/formats/declared.hpp"
#include "hunch/io/formats/symmetric.hpp"

namespace hunch::detail {

struct MetisHeader {
  std::uint64_t vertices = 0;
  std::uint64_t edges = 0;
  bool edge_weights = false;
  /// The vertex's size and weights, which open each line.
  std::uint64_t leading = 0;

  static std::optional<MetisHeader> parse(std::string_view line) {
    std::vector<std::uint64_t> numbers;
    for (const std::string_view word : words_of(line)) {
      const auto number = parse_number<std::uint64_t>(word);
      if (!number) return std::nullopt;
      numbers.push_back(*number);
    }
    if (numbers.size() < 2 || numbers.size() > 4) return std::nullopt;
    numbers.resize(4);
    const std::uint64_t flags = numbers[2];
    if (flags > 111 || flags % 10 > 1 || flags / 10 % 10 > 1 || numbers[3] > longest_row)
      return std::nullopt;
    return MetisHeader{
        numbers[0], numbers[1], flags % 10 == 1,
        (flags / 100) + ((flags / 10 % 10) * std::max<std::uint64_t>(1, numbers[3]))};
  }
};

/// Whether `text` fits its own first line as METIS. A file with lines of one length is an edge list
/// as well, so that needs `whole` text that adds up exactly.
inline bool is_metis(std::string_view text, bool whole, bool named_as_edges) {
  std::optional<MetisHeader> header;
  std::set<std::size_t> widths;
  std::uint64_t vertex = 0;
  std::uint64_t arcs = 0;
  std::uint64_t balance = 0;
  while (!text.empty()) {
    const std::string_view line = take_line(text);
    const auto words = words_of(line);
    if (is_comment(line) || (words.empty() && (!header || vertex >= header->vertices))) continue;
    if (!words.empty()) widths.insert(words.size());
    if (!header) {
      header = MetisHeader::parse(line);
      if (!header) return false;
      continue;
    }
    if (++vertex > header->vertices) return false;
    for (std::size_t at = header->leading; at < words.size(); at += header->edge_weights ? 2 : 1) {
      const auto id = parse_number<std::uint64_t>(words[at]);
      if (!id || *id == 0 || *id > header->vertices) return false;
      balance += mix((vertex << 32) + *id) - mix((*id << 32) + vertex);
      ++arcs;
    }
  }
  if (!header || vertex == 0) return false;
  if (widths.size() >= 4) return true;
  if (!whole) return widths.size() == 3;
  return arcs == 2 * header->edges && balance == 0 && (widths.size() > 1 || !named_as_edges);
}

struct MetisBlock {
  /// Sources count from the block's first vertex.
  EdgeBlock edges;
  std::vector<std::uint64_t> line_of_vertex;
  /// How many of its lines come before the blank ones at its end.
  std::size_t filled = 0;
};

inline MetisBlock parse_metis_block(const TextReader& reader, const MetisHeader& header,
                                    const TextBlock& text, EdgeBlock& edges) {
  edges.arcs.reset(text.text.size() / 2);
  edges.weights.reset(header.edge_weights ? edges.arcs.size() : 0);
  MetisBlock block;
  std::size_t size = 0;
  std::string_view rest = text.text;
  for (std::uint64_t number = text.first_line; !rest.empty(); ++number) {
    std::string_view line = take_line(rest);
    if (is_comment(line)) continue;
    const auto source = static_cast<Vertex>(block.line_of_vertex.size());
    block.line_of_vertex.push_back(number);
    if (trimmed(line).empty()) continue;
    block.filled = block.line_of_vertex.size();
    const auto take_weight = [&] {
      const std::string_view word = take_word(line);
      if (const auto weight = parse_number<double>(word)) return *weight;
      reader.fail(number, "found " + (word.empty() ? "the end of the line" : in_quotes(word)) +
                              ", expected a weight, as the header's format code says");
    };
    for (std::uint64_t skipped = 0; skipped < header.leading; ++skipped) take_weight();
    for (auto word = take_word(line); !word.empty(); word = take_word(line)) {
      const auto id = parse_number<std::uint64_t>(word);
      if (!id || *id == 0 || *id > header.vertices) {
        reader.fail(number, "found the neighbour " + in_quotes(word) + ", expected 1 to " +
                                std::to_string(header.vertices) +
                                " in a METIS file; for an edge list, say --format edgelist");
      }
      if (header.edge_weights) edges.weights[size] = take_weight();
      edges.arcs[size++] = {source, static_cast<Vertex>(*id - 1)};
    }
  }
  block.edges = edges.first(size);
  return block;
}

inline Graph read_metis(TextReader& reader, GraphParts parts, const Team& team) {
  reader.allow_long_lines();
  std::optional<std::string_view> first = reader.next_line();
  while (first && (is_comment(*first) || trimmed(*first).empty())) first = reader.next_line();
  const auto parsed_header = MetisHeader::parse(first.value_or(""));
  if (!parsed_header) {
    reader.fail("found " + in_quotes(first.value_or("")) +
                ", expected the METIS header 'VERTICES EDGES [FORMAT [WEIGHTS]]'; for an edge "
                "list, say --format edgelist");
  }
  const MetisHeader header = *parsed_header;
  const std::uint64_t header_line = reader.line();
  check_declared(reader.name(), header_line, header.vertices, header.edges);
  PerWorker<EdgeBlock> scratch(team);
  auto parsed =
      reader.parse_blocks<MetisBlock>(team, [&](const TextBlock& text, std::size_t worker) {
        return parse_metis_block(reader, header, text, scratch[worker]);
      });

  std::vector<EdgeBlock> blocks;
  std::vector<std::uint64_t> lines;
  std::uint64_t filled = 0;
  std::uint64_t arcs = 0;
  for (MetisBlock& block : parsed) {
    if (block.filled > 0) filled = lines.size() + block.filled;
    for (Arc& arc : block.edges.arcs) arc.source += static_cast<Vertex>(lines.size());
    arcs += block.edges.arcs.size();
    lines.insert(lines.end(), block.line_of_vertex.begin(), block.line_of_vertex.end());
    blocks.push_back(std::move(block.edges));
  }
  // Editors drop blank lines at the end, so they may be missing if the edges add up.
  if (filled > header.vertices || (lines.size() < header.vertices && arcs != 2 * header.edges)) {
    fail_count(reader, header_line, header.vertices, filled, "vertices");
  }
  if (header.leading > 0) parts.notes.emplace_back("ignored the vertex weights");
  parts.names.first = 1;
  const Graph graph = build_from_blocks(std::move(blocks), static_cast<Vertex>(header.vertices),
                                        header.edge_weights, std::move(parts), team);
  if (const auto arc = one_way_arc(graph)) {
    reader.fail(lines[arc->source],
                "vertex " + graph.name(arc->source) + " lists " + graph.name(arc->target) +
                    ", which does not list it; METIS has each edge at both ends");
  }
  const std::uint64_t found = (arcs + graph.loop_count()) / 2;
  if (found != header.edges && arcs != 2 * header.edges)
    fail_count(reader, header_line, header.edges, found, "edges");
  return join_opposites(graph, team);
}

}  // namespace hunch::detail
