// Tables of numbers that are no list of edges: an adjacency matrix, and two rows of ends.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "hunch/io/formats/collector.hpp"
#include "hunch/io/formats/symmetric.hpp"
#include "hunch/io/formats/table_shape.hpp"

namespace hunch::detail {

/// Splits the next line that has fields. False at the end.
HUNCH_LIGHT inline bool next_fields(TextReader& reader, char separator, bool has_names,
                                    Fields& fields) {
  while (const auto line = reader.next_line()) {
    if (is_comment(*line) && !(has_names && is_marked(*line))) continue;
    if (!fields.split(*line, separator)) reader.fail({misplaced_quote});
    if (!fields.empty()) return true;
  }
  return false;
}

/// The cell in row i and column j is the edge from i to j; zero or nothing is no edge.
class MatrixReader {
 public:
  HUNCH_COLD MatrixReader(TextReader& reader, const Table& table, const ReadOptions& options,
                          Collector& graph)
      : reader_(reader),
        table_(table),
        graph_(graph),
        first_(matrix_first_column(table)),
        decimals_(options.table.decimal) {}

  /// Whether every edge has the weight 1.
  bool is_binary() const { return binary_; }
  /// Whether one side of the diagonal is full and the other blank, as in a chart of distances.
  bool is_triangle() const {
    const std::uint64_t side = columns_.size() * (columns_.size() - 1) / 2;
    return !is_bipartite_ && side > 1 && std::max(below_, above_) == side &&
           below_ + above_ == side;
  }

  HUNCH_COLD void collect() {
    reader_.allow_long_lines();
    reader_.allow_quoted_breaks(table_.separator);
    skip_to_line(reader_, table_.head_end + 1);
    graph_.line = table_.header.line;
    for (std::size_t column = first_; column < table_.header.size(); ++column) {
      if (graph_.has(table_.header[column]))
        graph_.fail({"two columns are named ", cite(table_.header[column]), "; rename one"});
      columns_.push_back(graph_.list(table_.header[column]));
    }
    std::uint64_t rows = 0;
    for (; next_fields(reader_, table_.separator, first_ == 1, fields_); ++rows) take_row(rows);
    decimals_.check(reader_.name(), table_.separator);
    if (missing_ > 0)
      graph_.note({"took ", count_of(missing_, "cell"), " of NA or inf for no edge"});
    graph_.rules.prefers_labels = !is_bipartite_;
    if (is_bipartite_)
      graph_.note(
          {"the rows and the columns have different names, so they are different vertices"});
    if (rows == columns_.size() || is_bipartite_) return;
    graph_.fail({"the matrix has ", count_of(rows, "row"), " and ",
                 count_of(columns_.size(), "column"),
                 ", expected a square; get the whole file, or say --format edgelist for edges"});
  }

 private:
  HUNCH_LIGHT void take_row(std::uint64_t row) {
    graph_.line = reader_.line();
    // With no header, the columns are numbered, or named as the rows will be.
    for (std::size_t column = first_; row == 0 && !table_.has_header() && column < fields_.slots();
         ++column) {
      if (column + 1 == fields_.slots() && fields_[column].empty()) break;
      columns_.push_back(graph_.list(std::to_string(column - first_)));
    }
    const bool by_name = first_ == 1 && table_.has_header();
    const std::size_t width = first_ + columns_.size();
    // A lower triangle needs nothing from the diagonal on.
    const bool is_short =
        fields_.slots() < width && !(by_name && above_ == 0 && fields_.size() - 1 - row <= 1);
    if (fields_.size() > width || is_short || (!by_name && row >= columns_.size())) {
      graph_.fail({"found ", count_of(fields_.slots() - first_, "cell"), " in row ", row + 1,
                   ", expected a square matrix of size ", columns_.size(),
                   "; correct it, or say --format edgelist for edges"});
    }
    const Vertex source = by_name ? named_row(row) : columns_[row];
    if (first_ == 1) graph_.label(source, fields_[0], true);
    for (std::size_t column = first_; column < fields_.size(); ++column) {
      const std::string_view cell = fields_[column];
      if (column - first_ != row && !is_missing(cell) && cell != "-")
        ++(column - first_ < row ? below_ : above_);
      const double weight = cell == "0" ? 0 : read_cell(cell);
      if (weight == 0) continue;
      binary_ = binary_ && weight == 1;
      graph_.weigh(weight);
      graph_.add_edge(source, columns_[column - first_]);
    }
  }

  // Rows may all have names of their own, as the other side of a bipartite graph.
  HUNCH_COLD Vertex named_row(std::uint64_t row) {
    const std::string_view name = fields_[0];
    const bool is_column = graph_.has(name) && graph_.vertex(name) < columns_.size();
    const bool is_renamed = !is_column && is_column_of(table_.header[row + 1], name);
    if (row == 0) is_bipartite_ = !is_column && !is_renamed;
    if (is_bipartite_ == (is_column || is_renamed)) {
      graph_.fail({"some rows are named as columns and some are not, as ", cite(name),
                   " shows; spell each name alike in both"});
    }
    return is_renamed ? columns_[row] : graph_.list(name);
  }

  HUNCH_LIGHT double read_cell(std::string_view cell) {
    if (const auto number = decimals_.parse(cell, graph_.line)) return *number;
    if (cell.empty() || is_one_of(cell, "False FALSE -")) return 0;
    if (is_one_of(cell, "True TRUE")) return 1;
    if (!is_missing(cell) && !is_one_of(cell, "inf Inf"))
      graph_.fail({"found the cell ", cite(cell), ", expected a finite number"});
    ++missing_;
    return 0;
  }

  TextReader& reader_;
  const Table& table_;
  Collector& graph_;
  std::size_t first_;
  DecimalReader decimals_;
  Fields fields_;
  std::vector<Vertex> columns_;
  std::uint64_t missing_ = 0;
  // The cells that are not blank, on each side of the diagonal.
  std::uint64_t below_ = 0;
  std::uint64_t above_ = 0;
  bool is_bipartite_ = false;
  bool binary_ = true;
};

HUNCH_COLD inline Graph read_matrix(TextReader& reader, const Table& table, GraphParts& parts,
                                    const ReadOptions& options, const Team& team) {
  // Read as it stands, so that the two halves of a symmetric matrix are not repeats of one edge.
  ReadOptions as_written = options;
  as_written.directed = true;
  Collector collector(reader, as_written, parts);
  MatrixReader matrix(reader, table, options, collector);
  matrix.collect();
  if (matrix.is_binary() && !options.weighted) as_written.weighted = false;
  if (matrix.is_triangle() && !options.directed) {
    collector.note({"half of the matrix is blank, so it is undirected; --directed says otherwise"});
    as_written.directed = false;
    return collector.finish(team);
  }
  Graph graph = collector.finish(team);
  if (options.directed == true || one_way_arc(graph) || count_unequal_opposites(graph) > 0)
    return graph;
  const Graph undirected = join_opposites(graph, team);
  return options.directed
             ? undirected
             : with_note(undirected,
                         "the matrix is symmetric, so it is undirected; --directed says otherwise",
                         team);
}

/// A row of sources, a row of targets, and perhaps a row of weights.
HUNCH_LIGHT inline void collect_edge_index(TextReader& reader, char separator, Collector& graph) {
  reader.allow_long_lines();
  std::vector<Vertex> ends;
  std::size_t count = 0;
  Fields fields;
  std::uint64_t rows = 0;
  for (; next_fields(reader, separator, false, fields); ++rows) {
    graph.line = reader.line();
    if (rows == 0) count = fields.size();
    if (rows > 2 || fields.size() != count) {
      graph.fail({"found ", count_of(fields.size(), "field"), " in row ", rows + 1, ", expected ",
                  count, " sources, as many targets, and perhaps weights"});
    }
    for (std::size_t index = 0; index < count; ++index) {
      if (rows == 2) {
        graph.attribute("weight", fields[index]);
        graph.add_edge(ends[index], ends[count + index]);
        continue;
      }
      // NumPy writes 7 as 7.000000000000000000e+00.
      const bool is_real = fields[index].find('.') != std::string_view::npos;
      const auto number = is_real ? whole_number(fields[index]) : std::nullopt;
      ends.push_back(number ? graph.vertex(std::to_string(*number)) : graph.vertex(fields[index]));
    }
  }
  if (rows == 1) graph.fail({"the file ends, expected a row of targets; get the whole file"});
  for (std::size_t index = 0; rows == 2 && index < count; ++index)
    graph.add_edge(ends[index], ends[count + index]);
}

}  // namespace hunch::detail
