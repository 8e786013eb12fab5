// Matrix Market, sparse or dense. Entry (i, j) is an edge from i to j; a rectangular matrix is a
// bipartite graph.
#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "hunch/io/formats/declared.hpp"
#include "hunch/io/text/sample.hpp"

namespace hunch::detail {

/// Network Repository writes one '%' where the specification has two.
HUNCH_COLD inline bool is_matrix_market(std::string_view text) {
  const std::string line = lowercase(trimmed(take_line(text)).substr(0, 100));
  const std::size_t start = line.find_first_not_of("% ");
  return line.starts_with('%') && start != std::string::npos &&
         line.substr(start).starts_with("matrixmarket");
}

struct MatrixBanner {
  bool pattern = false;
  bool dense = false;
  bool symmetric = false;
  bool skew = false;
};

HUNCH_COLD inline MatrixBanner read_matrix_banner(TextReader& reader) {
  std::optional<std::string_view> first = reader.next_line();
  while (first && trimmed(*first).empty()) first = reader.next_line();
  const std::string line = lowercase(trimmed(first.value_or("")));
  if (is_one_of("complex", line) || is_one_of("hermitian", line)) {
    reader.fail(
        {"the matrix has complex values, expected real, integer or pattern; save their "
         "magnitudes"});
  }
  const MatrixBanner banner{is_one_of("pattern", line), is_one_of("array", line),
                            is_one_of("symmetric", line), is_one_of("skew-symmetric", line)};
  const bool has_field = is_one_of("real", line) || is_one_of("integer", line) ||
                         is_one_of("double", line) || is_one_of("unsigned-integer", line) ||
                         (banner.pattern && !banner.dense);
  if (!is_one_of("matrix", line) || banner.dense == is_one_of("coordinate", line) || !has_field ||
      !is_one_of(line.substr(line.find_last_of(" \t") + 1), "general symmetric skew-symmetric")) {
    reader.fail(
        {"found the banner ", cite(line),
         ", expected 'matrix', then coordinate or array, then real, integer or pattern, then "
         "general, symmetric or skew-symmetric"});
  }
  return banner;
}

HUNCH_COLD inline bool is_size_line(const SampleRow& row) {
  return row.size() == 3 && is_number(row[0]) && is_number(row[1]) && is_number(row[2]);
}

/// A true size line bounds the entries below it; a first entry seldom does.
HUNCH_COLD inline bool first_row_bounds_the_rest(const SampleRows& rows) {
  for (std::size_t column = 0; column < 2; ++column) {
    const double bound = parse_real(rows[0][column]).value_or(0);
    for (const SampleRow& row : rows) {
      if (parse_real(row[column]).value_or(0) > bound) return false;
    }
  }
  return parse_real(rows[0][2]).value_or(0) + 1 >= static_cast<double>(rows.size());
}

/// Reads up to the first entry. Network Repository puts the size line in a comment.
HUNCH_COLD inline Declared read_matrix_size(TextReader& reader, const TableSample& table,
                                            const MatrixBanner& banner) {
  SampleRow size = table.rows.empty() ? SampleRow{reader.line() + 1} : table.rows.front();
  if (!table.comments.empty() && !banner.dense) {
    const SampleRow comment = split_row(table.comments.back()[0], ' ', table.comments.back().line);
    if (is_size_line(comment) &&
        (!is_size_line(size) || (!banner.pattern && !first_row_bounds_the_rest(table.rows))))
      size = comment;
  }
  if (size.size() != (banner.dense ? 2U : 3U))
    reader.fail(size.line, {"expected the size line: rows",
                            banner.dense ? " and columns" : ", columns and entries"});
  skip_to_line(reader, size.line + 1);
  Declared header{.line = size.line, .rows = read_count(reader, size.line, size[0], "rows")};
  if (!banner.dense) header.entries = read_count(reader, size.line, size[2], "entries");
  const std::uint64_t columns = read_count(reader, size.line, size[1], "columns");
  if (columns != header.rows) header.columns = columns;
  if (header.columns && (banner.symmetric || banner.skew))
    reader.fail(size.line, {"a symmetric matrix must be square; correct the header"});
  return header;
}

/// The values stand column by column; of a symmetric matrix, only the lower triangle. A zero is no
/// edge.
HUNCH_LIGHT inline void parse_dense_matrix(TextReader& reader, const Declared& header,
                                           const MatrixBanner& banner, const IdRange& range,
                                           ParsedEdges& parsed) {
  const bool triangle = banner.symmetric || banner.skew;
  const std::uint64_t rows = range.sources;
  const std::uint64_t cells =
      triangle ? rows * (banner.skew ? rows - 1 : rows + 1) / 2 : rows * range.targets;
  std::vector<Edge> edges;
  std::uint64_t found = 0;
  Vertex column = 0;
  Vertex row = banner.skew ? 1 : 0;
  while (const auto line = reader.next_line()) {
    std::string_view rest = is_comment(*line) ? "" : *line;
    for (auto word = take_word(rest); !word.empty(); word = take_word(rest)) {
      const auto value = parse_number<double>(word);
      if (!value) reader.fail({"found ", cite(word), ", expected a finite number"});
      if (found++ < cells && *value != 0)
        edges.push_back({row, column + range.target_offset, *value});
      if (++row < rows) continue;
      ++column;
      row = triangle ? column + (banner.skew ? 1 : 0) : 0;
    }
    reader.require_room(2 * bytes_to_build(edges.size(), true), reader.line());
  }
  if (found != cells) fail_count(reader, header.line, cells, found, "values");
  parsed.blocks.emplace_back().edges.hold(edges, true);
}

HUNCH_APART inline void mirror_edges(const EdgeBlock& edges, double factor, EdgeBlock& mirror) {
  mirror.arcs.reset(edges.arcs.size());
  mirror.weights.reset(edges.weights.size());
  std::size_t size = 0;
  for (std::size_t edge = 0; edge < edges.arcs.size(); ++edge) {
    const Arc arc = edges.arcs[edge];
    if (arc.source == arc.target) continue;
    if (!edges.weights.empty()) mirror.weights[size] = factor * edges.weights[edge];
    mirror.arcs[size++] = {arc.target, arc.source};
  }
  mirror.arcs.shrink(size);
  if (!edges.weights.empty()) mirror.weights.shrink(size);
}

HUNCH_COLD inline Graph read_matrix_market(TextReader& reader, GraphParts& parts,
                                           const ReadOptions& options, const Team& team) {
  const bool has_banner = is_matrix_market(without_blank_start(reader.sample()));
  MatrixBanner banner = has_banner ? read_matrix_banner(reader) : MatrixBanner{};
  const TableSample table = sample_table(reader, {.options = {.separator = ' '}});
  if (!has_banner) {
    banner.pattern = table.usual_width(1) < 3;
    add_note(parts.notes,
             {"the file has no %%MatrixMarket banner, so it was taken for 'coordinate ",
              banner.pattern ? "pattern" : "real", " general'"});
  }
  const Declared header = read_matrix_size(reader, table, banner);
  RowLayout layout{.weight = banner.pattern ? no_column : 2, .width = banner.pattern ? 2U : 3U};
  apply_weighting(layout, options);
  adopt_header(reader, header, layout, parts);
  ParsedEdges parsed;
  if (banner.dense) {
    parse_dense_matrix(reader, header, banner, *layout.range, parsed);
  } else {
    parse_edge_rows(reader, layout, team, parsed, parts.notes);
    if (!has_banner && parsed.edge_count != header.entries) {
      reader.fail(header.line,
                  {"the size line declares ", header.entries, " entries, and the file has ",
                   parsed.edge_count,
                   "; get the whole file, or say --format edgelist if that line is an edge"});
    }
    check_entries(reader, header, parsed.edge_count);
  }
  for (std::size_t index = banner.skew ? parsed.blocks.size() : 0; index-- > 0;) {
    EdgeBlock& mirror = parsed.blocks.emplace_back().edges;
    mirror_edges(parsed.blocks[index].edges, banner.pattern ? 1 : -1, mirror);
  }
  parts.directed = !banner.symmetric && options.directed.value_or(!header.columns);
  return build_parsed(parsed.take_edges(), header.vertices(), layout.weighted(), parts, team);
}

}  // namespace hunch::detail
