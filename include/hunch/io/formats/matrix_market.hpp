// Matrix Market coordinate files. Entry (i, j) is an edge from i to j; a rectangular matrix is a
// bipartite graph.
#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "hunch/io/formats/declared.hpp"
#include "hunch/io/text/table.hpp"

namespace hunch::detail {

/// Network Repository writes one '%' where the specification has two.
inline bool is_matrix_market(std::string_view text) {
  const std::string line = lowercase(trimmed(take_line(text)));
  const std::size_t start = line.find_first_not_of("% ");
  return line.starts_with('%') && start != std::string::npos &&
         line.substr(start).starts_with("matrixmarket");
}

struct MatrixBanner {
  bool pattern = false;
  std::string symmetry;
};

inline MatrixBanner read_matrix_banner(TextReader& reader) {
  std::optional<std::string_view> first = reader.next_line();
  while (first && trimmed(*first).empty()) first = reader.next_line();
  const std::string line = lowercase(first.value_or(""));
  const auto words = words_of(line);
  const auto says = [&](std::string_view word) { return std::ranges::count(words, word) > 0; };
  if (!is_matrix_market(line))
    reader.fail("found " + in_quotes(line) + ", expected the banner %%MatrixMarket");
  if (says("complex") || says("hermitian")) {
    reader.fail(
        "the matrix has complex values, expected real, integer or pattern; save their magnitudes");
  }
  if (says("array"))
    reader.fail(
        "the matrix is a dense array, expected the coordinate form; save it as a sparse matrix");
  const bool has_field = says("pattern") || says("real") || says("integer") || says("double");
  if (!says("matrix") || !says("coordinate") || !has_field ||
      !is_one_of(words.back(), "general symmetric skew-symmetric")) {
    reader.fail("found the banner " + in_quotes(line) +
                ", expected 'matrix coordinate', then real, integer or pattern, then general, "
                "symmetric or skew-symmetric");
  }
  return {says("pattern"), std::string(words.back())};
}

/// Reads up to the first entry. Network Repository puts the size line in a comment.
inline Declared read_matrix_size(TextReader& reader, const MatrixBanner& banner) {
  const TableSample table = sample_table(reader, {.separator = ' '});
  const auto is_size = [](const SampleRow& row) {
    return row.fields.size() == 3 && std::ranges::all_of(row.fields, is_number);
  };
  SampleRow size = table.rows.empty() ? SampleRow{reader.line() + 1, {}} : table.rows.front();
  if (!table.comments.empty()) {
    const SampleRow comment = split_row(table.comments.back()[0], ' ', table.comments.back().line);
    // A true size line bounds the entries below it; a first entry seldom does.
    const auto bounds_the_rest = [&] {
      const auto value = [](std::string_view text) {
        return parse_number<double>(text).value_or(0);
      };
      return value(size[2]) + 1 >= static_cast<double>(table.rows.size()) &&
             std::ranges::all_of(table.rows, [&](const SampleRow& row) {
               return value(row[0]) <= value(size[0]) && value(row[1]) <= value(size[1]);
             });
    };
    if (is_size(comment) && (!is_size(size) || (!banner.pattern && !bounds_the_rest())))
      size = comment;
  }
  if (size.fields.size() != 3)
    reader.fail(size.line, "expected the size line: rows, columns and entries");
  skip_to_line(reader, size.line + 1);
  Declared header{.line = size.line,
                  .rows = read_count(reader, size.line, size[0], "rows"),
                  .entries = read_count(reader, size.line, size[2], "entries")};
  const std::uint64_t columns = read_count(reader, size.line, size[1], "columns");
  if (columns != header.rows) header.columns = columns;
  if (header.columns && banner.symmetry != "general") {
    reader.fail(size.line, "a " + banner.symmetry + " matrix must be square; correct the header");
  }
  return header;
}

inline void append_mirror_images(std::vector<EdgeBlock>& blocks, double factor) {
  for (std::size_t index = blocks.size(); index-- > 0;) {
    EdgeBlock mirror = blocks[index].first(blocks[index].arcs.size());
    std::size_t size = 0;
    for (std::size_t edge = 0; edge < mirror.arcs.size(); ++edge) {
      const Arc arc = mirror.arcs[edge];
      if (arc.source == arc.target) continue;
      if (!mirror.weights.empty()) mirror.weights[size] = factor * mirror.weights[edge];
      mirror.arcs[size++] = {arc.target, arc.source};
    }
    blocks.push_back(mirror.first(size));
  }
}

inline Graph read_matrix_market(TextReader& reader, GraphParts parts, const ReadOptions& options,
                                const Team& team) {
  const MatrixBanner banner = read_matrix_banner(reader);
  const Declared header = read_matrix_size(reader, banner);
  RowLayout layout{.weight = banner.pattern ? no_column : 2, .width = banner.pattern ? 2U : 3U};
  apply_weighting(layout, options);
  auto blocks = read_declared_rows(reader, header, layout, team, parts);
  const bool skew = banner.symmetry == "skew-symmetric";
  if (skew) append_mirror_images(blocks, layout.unit_weights ? 1 : -1);
  const bool symmetric = banner.symmetry == "symmetric";
  parts.directed = !symmetric && options.directed.value_or(!header.columns);
  return build_from_blocks(std::move(blocks), header.vertices(), layout.weighted(),
                           std::move(parts), team);
}

}  // namespace hunch::detail
