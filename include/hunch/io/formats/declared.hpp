// What formats with a header share: counts that are checked before and after the body is read.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hunch/io/formats/edge_rows.hpp"
#include "hunch/io/formats/naming.hpp"

namespace hunch::detail {

HUNCH_COLD inline std::uint64_t read_count(const TextReader& reader, std::uint64_t line,
                                           std::string_view text, const char* what) {
  if (const auto count = parse_number<std::uint64_t>(text)) return *count;
  reader.fail(line, {"found ", text.empty() ? "nothing" : cite(text), ", expected the number of ",
                     what, ", a whole number that fits 64 bits"});
}

/// Refuses counts that the ids or the memory cannot hold, before anything is allocated for them.
HUNCH_COLD inline void check_declared(const std::string& file, std::uint64_t line,
                                      std::uint64_t vertices, std::uint64_t edges) {
  if (vertices > max_vertices) {
    fail_at(file, line,
            {"the header declares ", vertices, " vertices, and 32-bit ids hold at most ",
             max_vertices});
  }
  try {
    // Offsets in both directions and one value for each vertex; an edge while it is sorted.
    require_memory((24.0 * static_cast<double>(vertices)) + (14.0 * static_cast<double>(edges)),
                   "the header declares " + std::to_string(vertices) + " vertices and " +
                       std::to_string(edges) + " edges, which");
  } catch (const InputError& error) {
    fail_at(file, line, {error.what()});
  }
}

[[noreturn]] HUNCH_COLD inline void fail_count(const TextReader& reader, std::uint64_t header_line,
                                               std::uint64_t declared, std::uint64_t found,
                                               const char* what) {
  reader.fail(header_line, {"the header declares ", declared, " ", what, ", and the file has ",
                            found, " by its end at line ", reader.line(),
                            found < declared ? "; get the whole file, or correct the header"
                                             : "; correct the header"});
}

/// The header of a file whose vertices are numbered from 1.
struct Declared {
  std::uint64_t line = 0;
  std::uint64_t rows = 0;
  /// The second side of a bipartite graph, whose vertices follow the first side's.
  std::optional<std::uint64_t> columns{};
  std::uint64_t entries = 0;

  Vertex vertices() const { return static_cast<Vertex>(rows + columns.value_or(0)); }
};

/// "r1", "r2" and so on for the rows, then "c1" for the columns.
HUNCH_APART inline VertexNames bipartite_names(std::uint64_t rows, std::uint64_t columns) {
  TextNamesBuilder names;
  std::string name;
  for (std::uint64_t index = 0; index < rows + columns; ++index) {
    name.assign(1, index < rows ? 'r' : 'c');
    append_number(name, static_cast<std::int64_t>(index < rows ? index + 1 : index - rows + 1));
    names.add(name);
  }
  return names.finish();
}

/// Checks the header against the memory, holds `layout` to its ids, and names the vertices.
HUNCH_COLD inline void adopt_header(const TextReader& reader, const Declared& header,
                                    RowLayout& layout, GraphParts& parts) {
  const std::uint64_t columns = header.columns.value_or(0);
  check_declared(reader.name(), header.line, std::max(header.rows, columns), header.entries);
  check_declared(reader.name(), header.line, header.rows + columns, header.entries);
  const auto rows = static_cast<Vertex>(header.rows);
  layout.range =
      header.columns ? IdRange{rows, static_cast<Vertex>(columns), rows} : IdRange{rows, rows, 0};
  if (header.columns) reader.require_room(64 * (header.rows + columns), header.line);
  parts.names = header.columns ? bipartite_names(header.rows, columns) : VertexNames{.first = 1};
}

HUNCH_COLD inline void check_entries(const TextReader& reader, const Declared& header,
                                     std::uint64_t found) {
  if (found != header.entries) fail_count(reader, header.line, header.entries, found, "edges");
}

/// Applies --weighted and --unweighted to what the format says.
HUNCH_COLD inline void apply_weighting(RowLayout& layout, const ReadOptions& options) {
  layout.decimal = options.table.decimal;
  if (options.weighted == false) layout.weight = no_column;
  layout.unit_weights = options.weighted == true;
}

}  // namespace hunch::detail
