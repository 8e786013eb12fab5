// Files that say something of each vertex: labels, weights or probabilities.
#pragma once

#include <cfloat>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "hunch/graph/graph.hpp"
#include "hunch/io/bytes/input.hpp"
#include "hunch/io/name_index.hpp"
#include "hunch/io/text/table.hpp"

namespace hunch {
namespace detail {

/// Rows of a vertex and its values, below an optional title and header.
class VertexRows {
 public:
  /// Where a header has more columns, the value is in the one that `value_keys` name.
  HUNCH_COLD VertexRows(const std::string& path, const Graph& graph, const TableOptions& options,
                        std::string_view value_keys)
      : input_(path),
        reader_(std::move(input_.stream())),
        index_(graph),
        decimals_(options.decimal) {
    TableRequest request;
    request.options = options;
    request.suffix = extension(input_.path());
    request.graph = &index_;
    request.of_vertices = true;
    const Table table = TablePlanner::plan(reader_, request);
    notes_ = table.notes;
    separator_ = table.separator;
    width_ = table.width;
    name_column_ = find_vertex_column(table.keys);
    if (name_column_ == no_column) name_column_ = has_own_index(table) ? 1 : 0;
    const std::size_t named = find_column(table.keys, value_keys);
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
  Notes take_notes() {
    for (const std::string& note : input_.take_notes()) notes_.push_back(note);
    return std::move(notes_);
  }

  std::size_t value_count() const { return columns_.size(); }

  void require_values(bool valid, const std::string& expected) const {
    if (first_line_ == 0) reader_.fail(0, {"has no rows, expected ", expected, " on each line"});
    if (!valid)
      reader_.fail(first_line_,
                   {"found ", count_of(columns_.size() + 1, "column"), ", expected ", expected});
  }

  /// The vertex of the next row, if there is one.
  std::optional<Vertex> next() {
    while (const auto line = reader_.next_line()) {
      if (!fields_.split(*line, separator_) && !is_comment(*line)) fail({misplaced_quote});
      const auto vertex = index_.find(fields_[name_column_]);
      if (fields_.empty() || (is_comment(*line) && (!vertex || name_column_ != 0))) continue;
      if (!vertex)
        fail({"found ", cite(fields_[name_column_]),
              ", expected the name of a vertex of the graph; correct the line or remove it"});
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
  /// Empty, or a word such as NA with no quotes around it.
  bool lacks(std::size_t value) const {
    return text(value).empty() || (is_missing(text(value)) && !fields_.is_quoted(columns_[value]));
  }
  double amount(std::size_t value) {
    const auto number = decimals_.parse(text(value), reader_.line());
    if (!number || *number < 0)
      fail({"found ", cite(text(value)), ", expected a finite number, 0 or more"});
    return *number;
  }
  [[noreturn]] void fail(Phrase message) const { reader_.fail(message); }
  [[noreturn]] void fail_repeat() const {
    fail({"the vertex ", cite(fields_[name_column_]),
          " has another value on an earlier line; keep one"});
  }

 private:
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
};

}  // namespace detail

/// `vertex weight` lines: a weight for each vertex, 0 where it has no line. Names alone weigh 1.
inline std::vector<double> read_weights(const std::filesystem::path& path, const Graph& graph,
                                        const TableOptions& options = {}) {
  detail::VertexRows rows(path.string(), graph, options, "weight teleport value score");
  rows.require_values(rows.value_count() <= 1, "a vertex and a weight");
  std::vector<double> weights(graph.vertex_count());
  std::vector<bool> seen(graph.vertex_count());
  while (const auto vertex = rows.next()) {
    const double weight = rows.value_count() == 0 ? 1 : rows.amount(0);
    if (seen[*vertex] && weights[*vertex] != weight) rows.fail_repeat();
    seen[*vertex] = true;
    weights[*vertex] = weight;
  }
  return weights;
}

struct Labels {
  /// The class of each vertex, or no_label.
  std::vector<Label> of_vertex;
  /// What the file calls each class: numbers in rising order, then text.
  std::vector<std::string> names;
  /// What the reader assumed, a phrase each.
  std::vector<std::string> notes{};
};

/// `vertex label` lines. A label that is empty, or NA or the like, is none.
inline Labels read_labels(const std::filesystem::path& path, const Graph& graph,
                          const TableOptions& options = {}) {
  detail::VertexRows rows(path.string(), graph, options, "label class category community group");
  rows.require_values(rows.value_count() == 1, "a vertex and a label");
  Labels labels{std::vector<Label>(graph.vertex_count(), no_label), {}};
  std::map<std::pair<double, std::string>, Label> classes;
  std::string missing;
  while (const auto vertex = rows.next()) {
    if (rows.lacks(0)) {
      if (missing.empty()) missing = rows.text(0);
      continue;
    }
    const std::string name = detail::as_utf8(rows.text(0));
    if (name != rows.text(0) && labels.notes.empty())
      labels.notes.push_back("read labels as Windows-1252, such as " + detail::in_quotes(name));
    const double order = detail::parse_number<double>(name).value_or(DBL_MAX);
    const Label label =
        classes.try_emplace({order, name}, static_cast<Label>(classes.size())).first->second;
    if (labels.of_vertex[*vertex] != no_label && labels.of_vertex[*vertex] != label)
      rows.fail_repeat();
    labels.of_vertex[*vertex] = label;
  }
  for (const std::string& note : rows.take_notes()) labels.notes.push_back("labels: " + note);
  if (!missing.empty()) {
    detail::add_note(labels.notes, {"took the label ", detail::cite(missing),
                                    " for none; in quotes, it is a class"});
  }
  std::vector<Label> sorted(classes.size());
  for (const auto& [key, label] : classes) {
    sorted[label] = static_cast<Label>(labels.names.size());
    labels.names.push_back(key.second);
  }
  for (Label& label : labels.of_vertex) label = label == no_label ? no_label : sorted[label];
  return labels;
}

/// `vertex p1 ... pk` lines: k numbers for each vertex in turn, all 1 where it has no line.
inline std::vector<double> read_priors(const std::filesystem::path& path, const Graph& graph,
                                       const TableOptions& options = {}) {
  detail::VertexRows rows(path.string(), graph, options, "");
  const std::size_t states = rows.value_count();
  rows.require_values(states >= 2, "a vertex and a probability for each of two or more states");
  detail::require_memory(8.0 * static_cast<double>(states) * graph.vertex_count(), path.string());
  std::vector<double> priors(graph.vertex_count() * states, 1);
  std::vector<bool> seen(graph.vertex_count());
  while (const auto vertex = rows.next()) {
    double total = 0;
    for (std::size_t state = 0; state < states; ++state) {
      const double prior = rows.amount(state);
      if (std::exchange(priors[(*vertex * states) + state], prior) != prior && seen[*vertex])
        rows.fail_repeat();
      total += prior;
    }
    if (total == 0) rows.fail({"every probability is 0, expected one above 0"});
    seen[*vertex] = true;
  }
  return priors;
}

}  // namespace hunch
