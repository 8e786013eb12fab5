// KONECT: "% sym|asym|bip TYPE", perhaps "% EDGES LEFT RIGHT", then "u v [weight [time]]".
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "hunch/io/formats/declared.hpp"
#include "hunch/io/text/sample.hpp"

namespace hunch::detail {

HUNCH_COLD inline bool is_konect(std::string_view text) {
  const std::string line = lowercase(trimmed(take_line(text)).substr(0, 100));
  std::string_view rest = std::string_view(line).substr(line.empty() ? 0 : 1);
  return line.starts_with('%') && is_one_of(take_word(rest), "sym asym bip");
}

/// Without counts, a bipartite file has the vertices that its edges name, on each side.
HUNCH_LIGHT inline void name_both_sides(ParsedEdges& parsed) {
  std::string name;
  for (ParsedBlock& block : parsed.blocks) {
    for (Arc& arc : block.edges.arcs) {
      for (Vertex* const end : {&arc.source, &arc.target}) {
        name.assign(1, end == &arc.source ? 'r' : 'c');
        append_number(name, std::int64_t{*end} + 1);
        *end = parsed.dictionary.intern(name);
      }
    }
    block.interned = true;
  }
}

/// In a dynamic network, the third column is +1 where an edge comes and -1 where it goes. This
/// reads those lines, and keeps the edges whose last event is their coming.
HUNCH_LIGHT inline void parse_edge_events(TextReader& reader, const RowLayout& layout, bool ordered,
                                          ParsedEdges& parsed, Notes& notes) {
  NameTable pairs;
  // For each pair: its ends, and as its weight the time of its last event.
  std::vector<Edge> edges;
  std::string is_present;
  const IdRange range = layout.range.value_or(IdRange{});
  Fields fields;
  while (const auto line = reader.next_line()) {
    if (is_filler(*line)) continue;
    fields.split_bare(*line, layout.separator);
    const auto source = parse_number<std::uint64_t>(fields[0]).value_or(0) - 1;
    const auto target = parse_number<std::uint64_t>(fields[1]).value_or(0) - 1;
    const auto sign = parse_number<double>(fields[2]).value_or(0);
    const auto time = fields.size() == 3 ? 0.0 : parse_number<double>(fields[3]);
    if (source >= range.sources || target >= range.targets || (sign != 1 && sign != -1) || !time)
      reader.fail({"found ", cite(*line), ", expected two ids from 1 on, +1 or -1, and a time"});
    const Edge edge{static_cast<Vertex>(source), static_cast<Vertex>(target) + range.target_offset,
                    *time};
    const bool turned = !ordered && edge.source > edge.target;
    const std::array<Vertex, 2> key{turned ? edge.target : edge.source,
                                    turned ? edge.source : edge.target};
    const Vertex pair = pairs.intern({reinterpret_cast<const char*>(key.data()), sizeof key});
    if (pair == edges.size()) {
      edges.push_back(edge);
      is_present += '\0';
      reader.require_room(pairs.bytes(), reader.line());
    }
    ++parsed.edge_count;
    if (edge.weight < edges[pair].weight) continue;
    edges[pair] = edge;
    is_present[pair] = sign > 0 ? 1 : 0;
  }
  ParsedBlock& block = parsed.blocks.emplace_back();
  block.edges.arcs.reset(edges.size());
  std::size_t size = 0;
  for (std::size_t pair = 0; pair < edges.size(); ++pair) {
    if (is_present[pair] != 0) block.edges.arcs[size++] = {edges[pair].source, edges[pair].target};
  }
  block.edges.arcs.shrink(size);
  add_note(notes, {"kept the edges as they are after the last event, which leaves out ",
                   edges.size() - size});
}

/// Ids from 0 become the file's numbers again.
HUNCH_APART inline void count_from_one(ParsedBlock& block) {
  for (Arc& arc : block.edges.arcs)
    block.largest_id = std::max(block.largest_id, std::max(++arc.source, ++arc.target));
}

HUNCH_COLD inline RowLayout konect_layout(const TableSample& table, std::string_view banner,
                                          const ReadOptions& options, Notes& notes) {
  RowLayout layout{.separator = table.separator, .width = 4, .optional_weights = true};
  // Where there are no weights, the third column may count the copies of an edge.
  const bool unweighted = banner.find("unweighted") != std::string_view::npos;
  const bool dynamic = banner.find("dynamic") != std::string_view::npos;
  if (!dynamic && (!unweighted || options.weighted == true)) layout.weight = 2;
  bool has_counts = false;
  for (const SampleRow& row : table.rows)
    has_counts = has_counts || (row.size() > 2 && row[2] != "1");
  if (unweighted && has_counts && !options.weighted)
    add_note(notes, {"ignored the counts in column 3; --weighted makes them the weights"});
  if (!dynamic && table.usual_width() > 3) add_note(notes, {"ignored the times in column 4"});
  apply_weighting(layout, options);
  return layout;
}

HUNCH_COLD inline Graph read_konect(TextReader& reader, GraphParts& parts,
                                    const ReadOptions& options, const Team& team) {
  const TableSample table = sample_table(reader, {.options = options.table});
  if (table.comments.empty()) reader.fail(1, {"the first line is too long for a KONECT header"});
  const std::string banner = lowercase(table.comments.front()[0]);
  const bool bipartite = banner.starts_with("bip");
  const bool dynamic = banner.find("dynamic") != std::string::npos;
  parts.directed = options.directed.value_or(banner.starts_with("asym"));
  RowLayout layout = konect_layout(table, banner, options, parts.notes);
  skip_to_line(reader, table.comments.back().line + 1);

  const auto counts = words_of(table.comments.size() > 1 ? table.comments[1][0] : "");
  Declared header;
  if (counts.size() == 3 && is_number(counts[0]) && is_number(counts[1]) && is_number(counts[2])) {
    header.line = table.comments[1].line;
    header.entries = read_count(reader, header.line, counts[0], "edges");
    header.rows = read_count(reader, header.line, counts[1], "vertices");
    const std::uint64_t second = read_count(reader, header.line, counts[2], "vertices");
    if (bipartite) header.columns = second;
    if (!bipartite) header.rows = std::max(header.rows, second);
    adopt_header(reader, header, layout, parts);
  } else if (bipartite || dynamic) {
    layout.range = IdRange{max_vertices, max_vertices, 0};
  }
  ParsedEdges parsed;
  if (dynamic) parse_edge_events(reader, layout, !banner.starts_with("sym"), parsed, parts.notes);
  if (!dynamic) parse_edge_rows(reader, layout, team, parsed, parts.notes);

  Vertex vertices = header.vertices();
  if (header.line != 0) {
    check_entries(reader, header, parsed.edge_count);
  } else {
    if (bipartite) name_both_sides(parsed);
    if (dynamic && !bipartite) count_from_one(parsed.blocks[0]);
    vertices =
        name_vertices(parsed, bipartite ? Names::text : options.names, reader.name(), team, parts);
  }
  return build_parsed(parsed.take_edges(), vertices, layout.weighted(), parts, team);
}

}  // namespace hunch::detail
