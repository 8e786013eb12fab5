// The rows of a table that says something of each vertex.
#pragma once

#include <algorithm>
#include <cfloat>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "hunch/io/bytes/input.hpp"
#include "hunch/io/name_index.hpp"
#include "hunch/io/text/table.hpp"

namespace hunch::detail {

/// Rows of a vertex and its values, below an optional title and header.
class VertexRows {
 public:
  /// Where a header has more columns, the value is in the one that `value_keys` name. With
  /// `of_pairs`, the vertex is a source and the value its target, as in a table of edges.
  HUNCH_COLD VertexRows(const std::string& path, const Graph& graph, const TableOptions& options,
                        std::string_view value_keys, bool of_pairs = false)
      : input_(path),
        reader_(std::move(input_.stream())),
        index_(graph),
        decimals_(options.decimal) {
    TableRequest request;
    request.options = options;
    request.suffix = extension(input_.path());
    request.graph = &index_;
    request.of_vertices = !of_pairs;
    const Table table = TablePlanner::plan(reader_, request);
    notes_ = table.notes;
    separator_ = table.separator;
    width_ = table.width;
    name_column_ = of_pairs ? table.ends.source : find_vertex_column(table.keys);
    if (name_column_ == no_column) name_column_ = has_own_index(table) ? 1 : 0;
    const std::size_t named = of_pairs ? table.ends.target : find_column(table.keys, value_keys);
    for (std::size_t column = 0; column < width_; ++column) {
      const bool is_value = named == no_column || named == name_column_
                                ? column >= table.first_column &&
                                      (!table.has_header() || !table.header[column].empty())
                                : column == named;
      if (is_value && column != name_column_) columns_.push_back(column);
    }
    if (!table.rows.empty()) first_line_ = table.rows[0].line;
    skip_to_line(reader_, table.head_end + 1);
    reader_.allow_quoted_breaks(separator_);
  }

  /// Once the rows are read.
  HUNCH_COLD Notes take_notes() {
    for (const std::string& note : input_.take_notes()) notes_.push_back(note);
    return std::move(notes_);
  }

  std::size_t value_count() const { return columns_.size(); }

  HUNCH_COLD void require_values(bool valid, const std::string& expected) const {
    if (first_line_ == 0) reader_.fail(0, {"has no rows, expected ", expected, " on each line"});
    if (!valid)
      reader_.fail(first_line_,
                   {"found ", count_of(columns_.size() + 1, "column"), ", expected ", expected});
  }

  /// For a graph that has only some of the names: a row of another goes to skip(name), and is no
  /// error.
  void on_unknown(std::function<void(std::string_view)> skip) { skip_ = std::move(skip); }
  std::uint64_t line() const { return reader_.line(); }

  /// The vertex of the next row, if there is one.
  HUNCH_APART std::optional<Vertex> next() {
    while (const auto line = reader_.next_line()) {
      if (!fields_.split(*line, separator_) && !is_comment(*line)) fail({misplaced_quote});
      const auto vertex = index_.find(fields_[name_column_]);
      if (fields_.empty() || (is_comment(*line) && (!vertex || name_column_ != 0))) continue;
      if (!vertex && skip_) {
        skip_(fields_[name_column_]);
        continue;
      }
      if (!vertex) fail_unknown(fields_[name_column_]);
      if (fields_.size() > width_ || (!columns_.empty() && fields_.slots() <= columns_.back())) {
        fail({"found ", cite(*line), ", expected ", count_of(width_, "field"),
              " as in the other lines"});
      }
      return vertex;
    }
    decimals_.check(reader_.name(), separator_);
    return std::nullopt;
  }

  std::string_view text(std::size_t value) const { return fields_[columns_[value]]; }
  Vertex vertex(std::size_t value) const {
    const auto found = index_.find(text(value));
    if (!found) fail_unknown(text(value));
    return *found;
  }
  /// Empty, or a word such as NA with no quotes around it.
  bool lacks(std::size_t value) const {
    return text(value).empty() || (is_missing(text(value)) && !fields_.is_quoted(columns_[value]));
  }
  HUNCH_APART double amount(std::size_t value) {
    const auto number = decimals_.parse(text(value), reader_.line());
    if (!number || *number < 0)
      fail({"found ", cite(text(value)), ", expected a finite number, 0 or more"});
    return *number;
  }
  [[noreturn]] HUNCH_COLD void fail(Phrase message) const { reader_.fail(message); }
  [[noreturn]] HUNCH_COLD void fail_repeat() const {
    fail({"the vertex ", cite(fields_[name_column_]),
          " has another value on an earlier line; keep one"});
  }

 private:
  [[noreturn]] HUNCH_COLD void fail_unknown(std::string_view name) const {
    fail({"found ", cite(name),
          ", expected the name of a vertex of the graph; correct the line or remove it"});
  }

  // Whether the row names only number the rows, before a column of vertices and one of values.
  HUNCH_COLD bool has_own_index(const Table& table) const {
    if (table.first_column == 0 || table.width < 3) return false;
    for (const SampleRow& row : table.rows) {
      if (!index_.has(row[1])) return false;
    }
    return true;
  }

  Input input_;
  Notes notes_;
  TextReader reader_;
  NameIndex index_;
  DecimalReader decimals_;
  Fields fields_;
  char separator_ = ' ';
  std::size_t width_ = 0;
  std::size_t name_column_ = 0;
  std::vector<std::size_t> columns_;
  std::uint64_t first_line_ = 0;
  std::function<void(std::string_view)> skip_;
};

/// The entries of `classes`: numbers in rising order, then text.
inline std::vector<Label> in_order(const NameTable& classes) {
  std::vector<Label> order(classes.size());
  std::vector<double> values(classes.size());
  for (Label label = 0; label < order.size(); ++label) {
    order[label] = label;
    values[label] = parse_number<double>(classes.name(label)).value_or(DBL_MAX);
  }
  std::sort(order.begin(), order.end(), [&](Label left, Label right) {
    return values[left] != values[right] ? values[left] < values[right]
                                         : classes.name(left) < classes.name(right);
  });
  return order;
}

/// `vertex weight` rows, for `count` vertices. take() keeps the row that was read last.
struct WeightTable {
  HUNCH_COLD WeightTable(const std::string& path, const Graph& graph, const TableOptions& options,
                         Vertex count)
      : rows(path, graph, options, "weight teleport value score"),
        weights(count),
        seen(count, '\0') {
    rows.require_values(rows.value_count() <= 1, "a vertex and a weight");
  }

  void take(Vertex vertex) {
    const double weight = rows.value_count() == 0 ? 1 : rows.amount(0);
    if (seen[vertex] != 0 && weights[vertex] != weight) rows.fail_repeat();
    seen[vertex] = 1;
    weights[vertex] = weight;
  }

  VertexRows rows;
  std::vector<double> weights;
  std::string seen;
};

/// `vertex label` rows, likewise.
struct LabelTable {
  HUNCH_COLD LabelTable(const std::string& path, const Graph& graph, const TableOptions& options,
                        Vertex count)
      : rows(path, graph, options, "label class category community group"),
        labels(count, no_label) {
    rows.require_values(rows.value_count() == 1, "a vertex and a label");
  }

  void take(Vertex vertex) {
    if (rows.lacks(0)) {
      if (missing.empty()) missing = rows.text(0);
      return;
    }
    const std::string name = as_utf8(rows.text(0));
    if (name != rows.text(0) && notes.empty())
      notes.push_back("read labels as Windows-1252, such as " + in_quotes(name));
    const Label label = classes.intern(name);
    if (labels[vertex] != no_label && labels[vertex] != label) rows.fail_repeat();
    labels[vertex] = label;
  }

  /// Numbers the classes in their order, and returns their names.
  std::vector<std::string> finish() {
    for (const std::string& note : rows.take_notes()) notes.push_back("labels: " + note);
    if (!missing.empty())
      add_note(notes, {"took the label ", cite(missing), " for none; in quotes, it is a class"});
    std::vector<std::string> names;
    std::vector<Label> sorted(classes.size());
    for (const Label label : in_order(classes)) {
      sorted[label] = static_cast<Label>(names.size());
      names.emplace_back(classes.name(label));
    }
    for (Label& label : labels) label = label == no_label ? no_label : sorted[label];
    return names;
  }

  VertexRows rows;
  std::vector<Label> labels;
  NameTable classes;
  Notes notes;
  std::string missing;
};

}  // namespace hunch::detail
