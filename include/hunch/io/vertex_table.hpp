// Files that say something of each vertex: labels, weights or probabilities.
#pragma once

#include <algorithm>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "hunch/graph/graph.hpp"
#include "hunch/io/bytes/input.hpp"
#include "hunch/io/formats/edge_columns.hpp"
#include "hunch/io/formats/naming.hpp"

namespace hunch {
namespace detail {

/// Finds many vertices by their names, spelled as an edge list may spell them.
class NameIndex {
 public:
  explicit NameIndex(Graph graph) : graph_(std::move(graph)) {
    const VertexNames& names = graph_.parts().names;
    if (!names.is_text()) return;
    by_text_.reserve(graph_.vertex_count());
    for (Vertex vertex = 0; vertex < graph_.vertex_count(); ++vertex)
      by_text_.emplace(names.text_of(vertex), vertex);
  }

  std::optional<Vertex> find(std::string_view name) const {
    const VertexNames& names = graph_.parts().names;
    if (!names.is_text()) {
      const auto number = whole_number(name);
      return number ? names.find_number(*number, graph_.vertex_count()) : std::nullopt;
    }
    const auto found = by_text_.find(as_utf8(name));
    return found == by_text_.end() ? std::nullopt : std::optional(found->second);
  }

 private:
  Graph graph_;
  std::unordered_map<std::string_view, Vertex> by_text_;
};

/// Rows of a vertex and its values, below an optional title and header.
class VertexRows {
 public:
  /// Where a header has more columns, the value is in the one that `value_keys` name.
  VertexRows(const std::string& path, const Graph& graph, const TableOptions& options,
             std::string_view value_keys)
      : reader_(std::move(Input(path).stream())), index_(graph), decimals_(options.decimal) {
    const TableSample table = sample_table(reader_, options);
    separator_ = table.separator;
    const std::size_t first =
        options.header == false ? 0 : count_head_rows(table, options.header == true);
    width_ = table.usual_width(first);
    if (first > 0) {
      const SampleRow& header = table.rows[first - 1];
      if (vertex_column(header) != no_column) {
        name_column_ = vertex_column(header);
        width_ = header.fields.size();
      }
      const std::size_t named = find_column(header, value_keys);
      if (named != no_column && named != name_column_) columns_ = {named};
      skip_to_line(reader_, header.line + 1);
    }
    const bool chosen = !columns_.empty();
    for (std::size_t column = 0; column < width_ && !chosen; ++column) {
      if (column != name_column_ && (first == 0 || !table.rows[first - 1][column].empty() ||
                                     table.rows[first - 1].fields.size() != width_))
        columns_.push_back(column);
    }
    if (first < table.rows.size()) first_line_ = table.rows[first].line;
  }

  std::size_t value_count() const { return columns_.size(); }

  void require_values(bool valid, const std::string& expected) const {
    if (first_line_ == 0) reader_.fail(0, "has no rows, expected " + expected + " on each line");
    if (!valid)
      reader_.fail(first_line_,
                   "found " + counted(columns_.size() + 1, "column") + ", expected " + expected);
  }

  /// The vertex of the next row, if there is one.
  std::optional<Vertex> next() {
    while (const auto line = reader_.next_line()) {
      if (!fields_.split(*line, separator_) && !is_comment(*line)) fail(misplaced_quote);
      const auto vertex = index_.find(fields_[name_column_]);
      if (fields_.empty() || (is_comment(*line) && (!vertex || name_column_ != 0))) continue;
      if (!vertex)
        fail("found " + in_quotes(fields_[name_column_]) +
             ", expected the name of a vertex of the graph; correct the line or remove it");
      const auto is_missing = [&](std::size_t column) { return fields_[column].empty(); };
      if (fields_.size() > width_ || std::ranges::any_of(columns_, is_missing)) {
        fail("found " + in_quotes(*line) + ", expected " + counted(width_, "field") +
             " as in the other lines");
      }
      return vertex;
    }
    decimals_.check(reader_.name(), separator_);
    return std::nullopt;
  }

  std::string_view text(std::size_t value) const { return fields_[columns_[value]]; }
  double amount(std::size_t value) {
    const auto number = decimals_.parse(text(value), reader_.line());
    if (!number || *number < 0)
      fail("found " + in_quotes(text(value)) + ", expected a finite number, 0 or more");
    return *number;
  }
  [[noreturn]] void fail(const std::string& message) const { reader_.fail(message); }
  [[noreturn]] void fail_repeat() const {
    fail("the vertex " + in_quotes(fields_[name_column_]) +
         " has another value on an earlier line; keep one");
  }

 private:
  static std::size_t vertex_column(const SampleRow& row) {
    return find_column(row, "vertex node vertexid nodeid id name page");
  }

  // A misspelt name in the first row must be an error, so words alone do not make a header.
  std::size_t count_head_rows(const TableSample& table, bool has_header) const {
    const std::size_t head = std::min<std::size_t>(5, table.rows.size());
    std::size_t titles = 0;
    for (std::size_t index = 0; index < head; ++index) {
      const SampleRow& row = table.rows[index];
      if (is_number(row[0]) || index_.find(row[0])) break;
      const bool has_numbers = std::ranges::any_of(row.fields, is_number);
      if (vertex_column(row) != no_column && !has_numbers) return index + 1;
      const bool unlike = row.fields.size() != table.usual_width(index + 1) ||
                          table.is_numeric(0, index + 1) ||
                          (!has_numbers && table.is_numeric(1, index + 1));
      if (unlike && titles == index && index + 1 < table.rows.size()) ++titles;
    }
    return has_header ? std::max(titles, std::min<std::size_t>(1, head)) : titles;
  }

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

/// `vertex label` lines.
inline Labels read_labels(const std::filesystem::path& path, const Graph& graph,
                          const TableOptions& options = {}) {
  detail::VertexRows rows(path.string(), graph, options, "label class category community group");
  rows.require_values(rows.value_count() == 1, "a vertex and a label");
  Labels labels{std::vector<Label>(graph.vertex_count(), no_label), {}};
  std::map<std::pair<double, std::string>, Label> classes;
  while (const auto vertex = rows.next()) {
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
    if (total == 0) rows.fail("every probability is 0, expected one above 0");
    seen[*vertex] = true;
  }
  return priors;
}

}  // namespace hunch
