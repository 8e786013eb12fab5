// KONECT: "% sym|asym|bip TYPE", perhaps "% EDGES LEFT RIGHT", then "u v [weight [time]]".
#pragma once

#include <algorithm>
#include <string>
#include <utility>

#include "hunch/io/formats/declared.hpp"
#include "hunch/io/text/table.hpp"

namespace hunch::detail {

inline bool is_konect(std::string_view text) {
  const std::string line = lowercase(trimmed(take_line(text)));
  const auto words = words_of(std::string_view(line).substr(std::min<std::size_t>(1, line.size())));
  return line.starts_with('%') && !words.empty() && is_one_of(words[0], "sym asym bip");
}

/// Without counts, a bipartite file has the vertices that its edges name, on each side.
inline Naming name_both_sides(ParsedEdges& parsed, const TextReader& reader, const Team& team) {
  team.for_tasks(parsed.blocks.size(), [&](std::size_t index, std::size_t /*worker*/) {
    ParsedBlock& block = parsed.blocks[index];
    const auto named = [&](char side, Vertex id) {
      return parsed.dictionary.intern(std::string(1, side).append(std::to_string(id + 1)));
    };
    for (Arc& arc : block.edges.arcs) arc = {named('r', arc.source), named('c', arc.target)};
    block.interned = true;
  });
  std::vector<std::string> no_notes;
  return name_vertices(parsed, Names::text, reader.name(), team, no_notes);
}

inline Graph read_konect(TextReader& reader, GraphParts parts, const ReadOptions& options,
                         const Team& team) {
  const TableSample table = sample_table(reader, options.table);
  if (table.comments.empty()) reader.fail(1, "the first line is too long for a KONECT header");
  const std::string banner = lowercase(table.comments.front()[0]);
  const bool bipartite = banner.starts_with("bip");
  parts.directed = options.directed.value_or(banner.starts_with("asym"));
  RowLayout layout{.separator = table.separator, .width = 4};
  const std::size_t width = table.usual_width();
  if (width > 2 && banner.find("unweighted") == std::string::npos) layout.weight = 2;
  if (width > 3) parts.notes.emplace_back("ignored the times in column 4");
  apply_weighting(layout, options);
  skip_to_line(reader, table.comments.back().line + 1);

  const auto counts = words_of(table.comments.size() > 1 ? table.comments[1][0] : "");
  if (counts.size() == 3 && std::ranges::all_of(counts, is_number)) {
    const std::uint64_t line = table.comments[1].line;
    Declared header{.line = line,
                    .rows = read_count(reader, line, counts[1], "vertices"),
                    .entries = read_count(reader, line, counts[0], "edges")};
    const std::uint64_t second = read_count(reader, line, counts[2], "vertices");
    if (bipartite) header.columns = second;
    if (!bipartite) header.rows = std::max(header.rows, second);
    auto blocks = read_declared_rows(reader, header, layout, team, parts);
    return build_from_blocks(std::move(blocks), header.vertices(), layout.weighted(),
                             std::move(parts), team);
  }

  if (bipartite) layout.range = IdRange{max_vertices, max_vertices, 0};
  ParsedEdges parsed;
  parse_edge_rows(reader, layout, team, parsed, parts.notes);
  Naming naming = bipartite
                      ? name_both_sides(parsed, reader, team)
                      : name_vertices(parsed, options.names, reader.name(), team, parts.notes);
  parts.names = std::move(naming.names);
  return build_from_blocks(parsed.take_edges(), naming.count, layout.weighted(), std::move(parts),
                           team);
}

}  // namespace hunch::detail
