// METIS: "n m [fmt [ncon]]", then the neighbours of vertex i on the i-th line that is no comment.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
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

  HUNCH_COLD static std::optional<MetisHeader> parse(std::string_view line) {
    std::array<std::uint64_t, 4> numbers{};
    std::size_t count = 0;
    for (auto word = take_word(line); !word.empty(); word = take_word(line)) {
      const auto number = parse_number<std::uint64_t>(word);
      if (!number || count == numbers.size()) return std::nullopt;
      numbers[count++] = *number;
    }
    if (count < 2) return std::nullopt;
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
HUNCH_LIGHT inline bool is_metis(std::string_view text, bool whole, bool named_as_edges) {
  std::optional<MetisHeader> header;
  std::uint64_t widths_seen = 0;
  std::uint64_t vertex = 0;
  std::uint64_t arcs = 0;
  std::uint64_t balance = 0;
  while (!text.empty()) {
    const std::string_view line = take_line(text);
    const auto words = words_of(line);
    if (is_comment(line) || (words.empty() && (!header || vertex >= header->vertices))) continue;
    if (!words.empty()) widths_seen |= std::uint64_t{1} << (words.size() % 64);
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
  const int widths = std::popcount(widths_seen);
  if (widths >= 4) return true;
  if (!whole) return widths == 3;
  // A directed one, as PACE 2022 has them, is known so that its message can name the option.
  if (widths == 3 && arcs == header->edges && vertex == header->vertices) return true;
  return arcs == 2 * header->edges && balance == 0 && (widths > 1 || !named_as_edges);
}

/// A block's sources count from its first vertex. Its places are pairs of such a vertex and its
/// line, one for each run of lines between comments; then the vertex after its last edge.
class MetisParser final : public BlockParser {
 public:
  MetisParser(const TextReader& reader, const MetisHeader& header)
      : reader_(reader), header_(header) {}

  bool parse(const TextBlock& text, Dictionary& /*dictionary*/, EdgeBlock& edges,
             ParsedBlock& block) const override {
    edges.reset(text.text.size() / 2, header_.edge_weights);
    std::size_t size = 0;
    Vertex vertices = 0;
    std::uint64_t filled = 0;
    bool starts_run = true;
    std::string_view rest = text.text;
    for (std::uint64_t number = text.first_line; !rest.empty(); ++number) {
      if (rest.front() == '\n') {
        rest.remove_prefix(1);
        ++vertices;
        continue;
      }
      std::string_view line = take_line(rest);
      if (is_comment(line)) {
        starts_run = true;
        continue;
      }
      const Vertex source = vertices++;
      if (trimmed(line).empty()) continue;
      filled = vertices;
      if (std::exchange(starts_run, false)) {
        block.places.push_back(source);
        block.places.push_back(number);
      }
      for (std::uint64_t skipped = 0; skipped < header_.leading; ++skipped)
        take_weight(line, number);
      for (auto word = take_word(line); !word.empty(); word = take_word(line)) {
        const auto id = parse_number<std::uint64_t>(word);
        if (!id || *id == 0 || *id > header_.vertices) {
          reader_.fail(number,
                       {"found the neighbour ", cite(word), ", expected 1 to ", header_.vertices,
                        " in a METIS file; for an edge list, say --format edgelist"});
        }
        if (header_.edge_weights) edges.weights[size] = take_weight(line, number);
        edges.arcs[size++] = {source, static_cast<Vertex>(*id - 1)};
      }
    }
    block.places.push_back(filled);
    block.counts.vertex_lines = vertices;
    block.edges = edges.first(size);
    return true;
  }

 private:
  HUNCH_APART double take_weight(std::string_view& line, std::uint64_t number) const {
    const std::string_view word = take_word(line);
    if (const auto weight = parse_number<double>(word)) return *weight;
    reader_.fail(number, {"found ", word.empty() ? "the end of the line" : cite(word),
                          ", expected a weight, as the header's format code says"});
  }

  const TextReader& reader_;
  const MetisHeader& header_;
};

/// Makes the sources count from the file's first vertex. Returns the vertex after the last edge.
HUNCH_APART inline std::uint64_t join_metis_blocks(ParsedEdges& parsed) {
  std::uint64_t first = 0;
  std::uint64_t filled = 0;
  for (ParsedBlock& block : parsed.blocks) {
    if (block.places.back() > 0) filled = first + block.places.back();
    for (Arc& arc : block.edges.arcs) arc.source += static_cast<Vertex>(first);
    for (std::size_t run = 0; run + 1 < block.places.size(); run += 2) block.places[run] += first;
    first += block.counts.vertex_lines;
  }
  return filled;
}

/// Of a vertex that has a neighbour.
HUNCH_COLD inline std::uint64_t metis_line(const ParsedEdges& parsed, Vertex vertex) {
  std::uint64_t line = 0;
  for (const ParsedBlock& block : parsed.blocks) {
    for (std::size_t run = 0; run + 1 < block.places.size() && block.places[run] <= vertex;
         run += 2)
      line = block.places[run + 1] + (vertex - block.places[run]);
  }
  return line;
}

HUNCH_COLD inline Graph read_metis(TextReader& reader, GraphParts& parts,
                                   const ReadOptions& options, const Team& team) {
  reader.allow_long_lines();
  std::optional<std::string_view> first = reader.next_line();
  while (first && (is_comment(*first) || trimmed(*first).empty())) first = reader.next_line();
  const auto parsed_header = MetisHeader::parse(first.value_or(""));
  if (!parsed_header) {
    reader.fail({"found ", cite(first.value_or("")),
                 ", expected the METIS header 'VERTICES EDGES [FORMAT [WEIGHTS]]'; for an edge "
                 "list, say --format edgelist"});
  }
  const MetisHeader header = *parsed_header;
  const std::uint64_t header_line = reader.line();
  check_declared(reader.name(), header_line, header.vertices, header.edges);
  ParsedEdges parsed;
  BlockLoop::run(reader, MetisParser(reader, header), team, parsed);
  const std::uint64_t filled = join_metis_blocks(parsed);
  const std::uint64_t arcs = parsed.edge_count;
  // PACE 2022 lists each edge at its source only.
  const bool one_way = options.directed == true && arcs == header.edges;
  // Editors drop blank lines at the end, so they may be missing if the edges add up.
  if (filled > header.vertices || (parsed.counts.vertex_lines < header.vertices &&
                                   arcs != 2 * header.edges && arcs != header.edges))
    fail_count(reader, header_line, header.vertices, filled, "vertices");
  if (header.leading > 0) add_note(parts.notes, {"ignored the vertex weights"});
  parts.names.first = 1;
  Graph graph = build_parsed(parsed.take_edges(), static_cast<Vertex>(header.vertices),
                             header.edge_weights, parts, team);
  if (one_way) return graph;
  const char* const advice =
      arcs == header.edges ? "; for a directed graph, say --format metis --directed" : "";
  if (const auto arc = one_way_arc(graph)) {
    reader.fail(metis_line(parsed, arc->source),
                {"vertex ", graph.name(arc->source), " lists ", graph.name(arc->target),
                 ", which does not list it; METIS has each edge at both ends", advice});
  }
  const std::uint64_t found = (arcs + graph.loop_count()) / 2;
  if (found != header.edges && arcs != 2 * header.edges)
    fail_count(reader, header_line, header.edges, found, "edges");
  return join_opposites(graph, team);
}

}  // namespace hunch::detail
