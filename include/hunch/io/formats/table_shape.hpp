// Tells a table of edges from the other shapes that a table gives a graph.
#pragma once

#include <string_view>

#include "hunch/io/options.hpp"
#include "hunch/io/text/table.hpp"

namespace hunch::detail {

/// Whether the cells from column `first` on are numbers or empty, with some numbers.
HUNCH_COLD inline bool has_only_numbers(const Table& table, std::size_t first) {
  constexpr std::size_t most = 30;
  bool any = false;
  for (std::size_t row = 0; row < table.rows.size() && row < most; ++row) {
    const SampleRow& cells = table.rows[row];
    for (std::size_t column = first; column < cells.size() && column < most; ++column) {
      if (is_missing(cells[column]) || is_one_of(cells[column], "inf Inf True False TRUE FALSE -"))
        continue;
      if (!is_number(cells[column])) return false;
      any = true;
    }
  }
  return any;
}

HUNCH_LIGHT inline bool has_only_whole_numbers(const Table& table) {
  for (const SampleRow& row : table.rows) {
    for (const std::string& field : row.fields) {
      if (!whole_number(field)) return false;
    }
  }
  return true;
}

/// Of a small square of numbers: an empty diagonal, only ones and zeros, or symmetry. Three
/// weighted edges often show one of these by chance, so a square of three needs the first and one
/// more.
HUNCH_COLD inline bool has_matrix_pattern(const Table& table, std::size_t first) {
  const std::size_t size = table.rows.size();
  bool no_loops = true;
  bool binary = true;
  bool symmetric = true;
  for (std::size_t row = 0; row < size; ++row) {
    for (std::size_t column = 0; column < size; ++column) {
      const std::string_view cell = table.rows[row][first + column];
      const double value = DecimalReader().parse(cell, 0).value_or(0);
      no_loops = no_loops && (row != column || value == 0);
      binary = binary && (value == 0 || value == 1);
      symmetric = symmetric && cell == table.rows[column][first + row];
    }
  }
  return size > 3 ? no_loops || binary || symmetric : no_loops && (binary || symmetric);
}

/// 1 if each row of a matrix starts with its name, else 0.
HUNCH_COLD inline std::size_t matrix_first_column(const Table& table) {
  if (table.first_column == 1 || table.rows.empty()) return table.first_column;
  return is_number(table.rows[0][0]) || is_missing(table.rows[0][0]) ? 0 : 1;
}

/// R makes "Old.Town" of "Old Town", and "V7" or "X7" of 7, where it names a column.
HUNCH_COLD inline bool is_column_of(std::string_view column, std::string_view row) {
  const std::string key = column_key(column);
  const std::string name = column_key(row);
  return !name.empty() && (key == name || key == "v" + name || key == "x" + name);
}

/// Named rows of ones and zeros, or of counts with many zeros, under columns of other names. The
/// ends of edges are never so.
HUNCH_COLD inline bool is_two_mode_matrix(const Table& table) {
  if (!table.has_header() || table.width < 4 || table.rows.size() < 2 ||
      table.ends.trust > EndColumns::Trust::easily_names || !has_only_numbers(table, 1))
    return false;
  NameTable names;
  std::size_t zeros = 0;
  std::size_t ones = 0;
  for (const SampleRow& row : table.rows) {
    names.intern(row[0]);
    for (std::size_t column = 1; column < table.width; ++column) {
      zeros += row[column].empty() || is_one_of(row[column], "0 0.0 False FALSE") ? 1 : 0;
      ones += is_one_of(row[column], "1 1.0 True TRUE") ? 1 : 0;
    }
  }
  const std::size_t cells = table.rows.size() * (table.width - 1);
  if (names.size() < table.rows.size() || matrix_first_column(table) == 0) return false;
  return zeros + ones == cells || (!table.is_numeric(0) && table.width > 4 && 3 * zeros >= cells);
}

HUNCH_COLD inline bool is_matrix(const Table& table) {
  if (is_two_mode_matrix(table)) return true;
  const std::size_t first = matrix_first_column(table);
  const std::size_t rows = table.rows.size();
  if (table.width < first + 2 || rows == 0 || table.ends.trust == EndColumns::Trust::sure)
    return false;
  const std::size_t columns = table.width - first;
  if ((table.is_whole ? rows != columns : rows > columns) || !has_only_numbers(table, first))
    return false;
  if (first == 1 && table.has_header()) {
    for (std::size_t row = 0; row < rows; ++row) {
      const std::string_view name = table.rows[row][0];
      if (!is_column_of(table.header[row + 1], name) &&
          index_of(table.header.fields, name) == no_column)
        return false;
    }
    // pandas and R number the rows and columns of a short edge list just so.
    if (!is_one_of(table.keys[1], "0 v1 x1")) return true;
  } else if (columns == 2 || table.ends.trust == EndColumns::Trust::perhaps_names) {
    return false;
  }
  return columns >= 6 || has_matrix_pattern(table, first);
}

/// A matrix's header may look like a comment ("#tag,b,c") or like one more row ("5,6,7").
HUNCH_COLD inline void find_matrix_header(Table& table) {
  if (table.has_header() || table.width < 4 || table.separator == ' ') return;
  const bool is_marked = !table.marked.empty() && table.marked[0].line == table.head_end;
  if (!is_marked && table.rows.size() != table.width + 1) return;
  const std::uint64_t head_end = table.head_end;
  SampleRow none = std::exchange(table.header, is_marked ? table.marked[0] : table.rows[0]);
  table.head_end = table.header.line;
  if (!is_marked) table.rows.erase(table.rows.begin(), table.rows.begin() + 1);
  NameTable names;
  for (const std::string& name : table.header.fields) names.intern(name);
  if (names.size() == table.width && is_matrix(table) &&
      (is_marked || has_matrix_pattern(table, 0)))
    return;
  // It was no header after all.
  SampleRow row = std::exchange(table.header, std::move(none));
  if (!is_marked) table.rows.insert(table.rows.begin(), std::move(row));
  table.head_end = head_end;
}

/// Whether the middle of three columns is a relation, as in "A pp B", and not a vertex.
HUNCH_COLD inline bool is_sif(const Table& table) {
  if (table.has_header() || table.width < 3 || table.rows.empty()) return false;
  NameTable sources;
  NameTable relations;
  table.collect(0, 0, sources);
  bool usual_relations = true;
  bool targets_recur = false;
  for (const SampleRow& row : table.rows) {
    if (row.size() == 1) continue;
    if (row.size() == 2 || is_number(row[1]) || sources.has(row[1])) return false;
    relations.intern(row[1]);
    usual_relations = usual_relations && is_one_of(row[1], "pp pd pr rc cr gl pm mp");
    targets_recur = targets_recur || sources.has(row[2]);
  }
  // Users, items and ratings have numbers at both ends too, and so have many relations.
  return usual_relations || (targets_recur && !table.is_numeric(2) && table.separator != ',' &&
                             2 * std::size_t{relations.size()} <= table.rows.size());
}

/// Four or five on a side, or three with an empty diagonal.
HUNCH_COLD inline bool is_doubtful_square(const Table& table) {
  const std::size_t first = table.first_column;
  const SampleRows& rows = table.rows;
  if (!table.is_whole || rows.size() < 3 || rows.size() + first != table.width ||
      table.ends.trust == EndColumns::Trust::sure || !has_only_numbers(table, first))
    return false;
  return rows.size() > 3 ||
         (parse_real(rows[1][first + 1]) == 0.0 && parse_real(rows[2][first + 2]) == 0.0);
}

/// Gephi, Cytoscape and Neo4j export the nodes as a table of their own: an id, and what describes
/// it.
HUNCH_COLD inline void refuse_node_table(const TextReader& reader, const Table& table) {
  if (table.rows.empty()) return;
  const SampleRow& header = table.has_header() ? table.header : table.rows[0];
  const Words keys = column_keys(header.fields);
  const std::size_t id = find_column(keys, "id nodeid node vertex vertexid suid");
  if (id > table.first_column || find_column(keys, "label name labels title") == no_column ||
      find_ends(keys).trust > EndColumns::Trust::easily_names)
    return;
  reader.fail(
      header.line,
      {"this is a table of nodes, with the columns ", listed(header.fields),
       "; give the table of edges, or say --columns SOURCE,TARGET if these rows are edges"});
}

/// Whether the file's extension or SNAP's comments call it a list of edges.
HUNCH_COLD inline bool is_called_edge_list(const Table& table, std::string_view suffix) {
  for (const SampleRow& comment : table.comments) {
    if (comment[0].starts_with("Nodes: ") || comment[0].starts_with("FromNodeId")) return true;
  }
  return is_one_of(suffix, "el wel e edges edgelist ncol");
}

/// Columns such as "e1" and "e2" may be the ends, but hardly if they hold only zeros and ones.
HUNCH_COLD inline void refuse_binary_ends(const TextReader& reader, const Table& table) {
  if (table.ends.trust != EndColumns::Trust::easily_names || table.width < 4 ||
      table.rows.size() < 3)
    return;
  for (const SampleRow& row : table.rows) {
    if (!is_one_of(row[table.ends.source], "0 1") || !is_one_of(row[table.ends.target], "0 1"))
      return;
  }
  reader.fail(table.header.line,
              {"the columns ", listed(table.header.fields),
               " may be a matrix or edges; keep only the rows' names, first, and the numbers, or "
               "say --format edgelist"});
}

/// Format::edge_list, matrix, edge_index or sif.
HUNCH_COLD inline Format shape_of(TextReader& reader, const Table& table, Notes& notes) {
  const bool has_long_rows =
      !table.is_whole && table.rows.size() <= 2 && !table.has_header() &&
      reader.ahead().find_first_not_of("0123456789.e+ \t,;\n") == std::string::npos &&
      (table.rows.empty() ? reader.sample().back() != '\n' : table.width > 1000);
  const bool has_two_rows = table.is_whole && table.rows.size() == 2 && table.width >= 5 &&
                            !table.has_header() && table.rows[0].size() == table.rows[1].size() &&
                            has_only_whole_numbers(table);
  if (has_two_rows && table.width < 8) {
    reader.fail(table.rows[0].line,
                {"found 2 rows of ", table.width,
                 " numbers; say --format edge-index if they are a row of sources and a row of "
                 "targets, or --format edgelist if they are 2 edges"});
  }
  Format shape = Format::edge_index;
  const char* name = "a row of sources and a row of targets";
  if (!has_long_rows && !has_two_rows) {
    shape = is_matrix(table) ? Format::matrix : Format::sif;
    name = shape == Format::matrix ? "an adjacency matrix" : "rows of source, relation and target";
    if (shape == Format::sif && !is_sif(table)) {
      refuse_binary_ends(reader, table);
      if (is_doubtful_square(table))
        add_note(notes, {"took the square table for edges; --format matrix says otherwise"});
      return Format::edge_list;
    }
  }
  add_note(notes, {"took the table for ", name, "; --format edgelist says otherwise"});
  return shape;
}

HUNCH_COLD inline bool is_neo4j_export(const Table& table) {
  const SampleRow& row = table.has_header() || table.rows.empty() ? table.header : table.rows[0];
  return row[0] == "_id" && index_of(row.fields, "_start") != no_column &&
         index_of(row.fields, "_end") != no_column;
}

/// Plans a table that holds a graph, and settles its `shape` unless that is given. The shape stays
/// Format::detect only for Neo4j's export, which has no name among the formats.
HUNCH_COLD inline Table plan_graph_table(TextReader& reader, const std::string& suffix,
                                         const ReadOptions& options, Format& shape, Notes& notes) {
  TableRequest request;
  request.options = options.table;
  request.suffix = suffix;
  request.columns = options.columns;
  request.text_names = options.names == Names::text;
  Table table = TablePlanner::plan(reader, request);
  if (shape == Format::detect && is_neo4j_export(table)) return table;
  if (shape == Format::detect && options.table.header != false) refuse_node_table(reader, table);
  if (shape == Format::detect && is_called_edge_list(table, suffix)) shape = Format::edge_list;
  if (shape != Format::edge_list && !options.table.header) find_matrix_header(table);
  if (shape == Format::detect) shape = shape_of(reader, table, notes);
  return table;
}

}  // namespace hunch::detail
