// Decides how a table of edges, labels or updates is laid out: its separator, its titles and
// header, whether it has row names, and whether a '#' starts a comment.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "hunch/io/text/sample.hpp"

namespace hunch::detail {

/// What a line such as "#tag,b" is, if it is as wide as the rows.
enum class Marks : std::uint8_t { comment, name, doubt };

/// `rows` are those below the header.
struct Table : TableSample {
  /// A field for each column; that above row names is empty. No fields if there is no header.
  SampleRow header{};
  Words keys{};
  EndColumns ends{};
  /// 1 if the first column only numbers or names the rows, as R and pandas write it; else 0.
  std::size_t first_column = 0;
  std::size_t width = 0;
  /// The last line that is a title, a header or a comment above the rows, or 0.
  std::uint64_t head_end = 0;
  Marks marks = Marks::comment;

  bool has_header() const { return !header.fields.empty(); }
};

struct TableRequest : TableHints {
  /// Whether a row is about one vertex, and not about an edge.
  bool of_vertices = false;
  /// The columns that the caller will ask for, by name or number.
  Words columns{};
  bool text_names = false;
};

class TablePlanner {
 public:
  HUNCH_COLD static Table plan(TextReader& reader, const TableRequest& request) {
    Table table{sample_table(reader, request)};
    TablePlanner(reader, request, table).decide();
    return table;
  }

 private:
  static constexpr std::size_t most_head_rows = 5;

  TablePlanner(const TextReader& reader, const TableRequest& request, Table& table)
      : reader_(reader), request_(request), table_(table), rows_(table.rows) {}

  HUNCH_COLD void decide() {
    if (request_.of_vertices) admit_marked_rows();
    if (request_.options.header != false) find_head();
    for (std::size_t index = 0; index < first_; ++index) {
      table_.head_end = rows_[index].line;
      if (rows_[index].line == table_.header.line) continue;
      add_note(table_.notes,
               {"took line ", rows_[index].line, " (", cite(rows_[index][0]), ") for a title"});
    }
    rows_.erase(rows_.begin(), rows_.begin() + static_cast<std::ptrdiff_t>(first_));
    if (!table_.has_header() && request_.options.header != false) find_header_in_comment();
    table_.width = table_.has_header() ? table_.header.size() : table_.usual_width();
    // The last column may have no name.
    if (table_.width < table_.header.slots && table_.usual_width() == table_.header.slots) {
      table_.width = table_.header.slots;
      table_.header.fields.resize(table_.width);
    }
    if (!request_.of_vertices) admit_marked_rows();
    find_row_names();
    table_.keys = column_keys(table_.header.fields);
    table_.ends = find_ends(table_.keys);
    for (const SampleRow& comment : table_.comments) {
      if (comment.line > table_.head_end && (rows_.empty() || comment.line < rows_[0].line))
        table_.head_end = comment.line;
    }
    if (!table_.has_header() && !request_.options.header) note_possible_header();
  }

  bool is_vertex(std::string_view name) const {
    return request_.graph != nullptr && request_.graph->has(name);
  }

  HUNCH_COLD static bool has_number(const SampleRow& row) {
    for (const std::string& field : row.fields) {
      if (is_number(field)) return true;
    }
    return false;
  }

  // Whether one of the first two fields is a vertex, by the graph or by the rows below.
  HUNCH_COLD bool names_a_vertex(std::size_t index) const {
    const SampleRow& row = rows_[index];
    if (request_.of_vertices) return is_vertex(row[0]);
    NameTable below;
    table_.collect(0, index + 1, below);
    table_.collect(1, index + 1, below);
    return below.has(row[0]) || below.has(row[1]) || is_vertex(row[0]) || is_vertex(row[1]);
  }

  HUNCH_COLD bool is_known_header(const SampleRow& row) const {
    const Words keys = column_keys(row.fields);
    if (request_.of_vertices)
      return find_vertex_column(keys) != no_column && !has_number(row) && !is_vertex(row[0]);
    bool names_asked = false;
    for (const std::string& name : request_.columns) {
      if (is_number(name)) continue;
      names_asked = index_of(row.fields, name) != no_column;
      if (!names_asked) break;
    }
    return names_asked || find_ends(keys).trust == EndColumns::Trust::sure;
  }

  // "u,v" or "node1,node2", unless the rows below use such words as names.
  HUNCH_COLD bool is_likely_header(std::size_t index) const {
    const SampleRow& row = rows_[index];
    const EndColumns ends = find_ends(column_keys(row.fields));
    if (ends.trust != EndColumns::Trust::perhaps_names || has_number(row) || names_a_vertex(index))
      return false;
    if (index > 0 && (rows_[index - 1].size() == row.size() || has_number(rows_[index - 1])))
      return false;
    if (index + 1 == rows_.size()) return request_.rows > 0;  // the rest has yet to come
    const std::string_view name = row[ends.source];
    const std::string_view stem = name.substr(0, name.find_first_of("0123456789"));
    return stem == name || !rows_[index + 1][ends.source].starts_with(stem);
  }

  // pandas calls columns without a name 0, 1 and so on.
  HUNCH_COLD static bool is_counting(const SampleRow& row) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      if (parse_plain_integer(row[column]) != static_cast<std::int64_t>(column)) return false;
    }
    return row.size() >= 2;
  }

  HUNCH_COLD bool is_as_wide(const SampleRow& row, std::size_t first) const {
    return row.size() == table_.usual_width(first) ||
           (first < rows_.size() && row.size() >= rows_[first].size() &&
            row.size() <= rows_[first].slots);
  }

  // Words where the rows below have numbers, or the reverse; or a lone phrase above wider rows.
  HUNCH_COLD bool is_unlike_the_rest(std::size_t index) const {
    const SampleRow& row = rows_[index];
    const std::size_t below = index + 1;
    const bool numbered = table_.is_numeric(0, below);
    if (is_counting(row) && !numbered && !is_vertex(row[0]))
      return request_.of_vertices || !table_.is_numeric(1, below);
    if (is_number(row[0]) || (request_.graph != nullptr && names_a_vertex(index))) return false;
    // An update may add two vertices, and have a weight that the removals below it lack.
    if (request_.graph != nullptr && !request_.of_vertices && row.size() >= 3 && row.size() <= 4 &&
        names_an_action(row[0]) && (is_one_of(row[0], "+ -") || has_number(row)))
      return false;
    // Below a full header, empty cells at a row's end do not make it a title.
    if (index > 0 && row.size() < row.slots && row.slots >= 4 &&
        rows_[index - 1].size() == row.slots)
      return false;
    if (row[0].empty()) return !rows_[below][0].empty() && is_as_wide(row, below);
    const std::size_t width = table_.usual_width(below);
    if (row.size() == 1 && width > 1)
      return table_.separator != ' ' || numbered || request_.graph != nullptr;
    // R quotes its header, and the row names that it leaves out of it.
    if (row.size() + 1 == width && row.second_quoted && rows_[below].first_quoted &&
        (rows_[below][0] == "1" || !rows_[below].second_quoted))
      return true;
    if (!is_as_wide(row, below))
      return numbered || request_.of_vertices ||
             (table_.is_numeric(width - 1, below) && !names_a_vertex(index));
    if (request_.of_vertices && numbered) return true;
    if (has_number(row)) return false;
    if (numbered || table_.is_numeric(1, below)) return true;
    // Between names, a lone bad weight must not pass for a header.
    for (std::size_t column = 2; column < row.size() && column < 20; ++column) {
      const std::string key = column_key(row[column]);
      if (is_missing(row[column]) || is_digit(row[column][0]) || is_one_of(key, "inf infinity") ||
          !table_.is_numeric(column, below))
        continue;
      return weight_rank(key) != no_weight || !names_a_vertex(index);
    }
    return false;
  }

  // The header of a matrix whose rows are named as its columns. They may be shorter, in a triangle.
  HUNCH_COLD bool is_matrix_header(std::size_t index) const {
    const SampleRow& row = rows_[index];
    if (request_.graph != nullptr || row.size() < 4 || is_number(row[0])) return false;
    const std::size_t below = std::min(rows_.size() - index - 1, row.size() - 1);
    for (std::size_t at = 1; at <= below; ++at) {
      if (lowercase(rows_[index + at][0]) != lowercase(row[at])) return false;
    }
    return below >= 3;
  }

  HUNCH_COLD void find_head() {
    const std::size_t head = std::min(rows_.size(), std::size_t{most_head_rows});
    for (std::size_t index = 0; index < head; ++index) {
      const SampleRow& row = rows_[index];
      if (is_number(row[0]) && (request_.of_vertices || is_number(row[1]))) break;
      if (request_.of_vertices && is_vertex(row[0])) break;
      if (!is_known_header(row) && !is_likely_header(index) && !is_matrix_header(index)) continue;
      table_.header = row;
      first_ = index + 1;
      return;
    }
    while (first_ < head && first_ + 1 < rows_.size() && is_unlike_the_rest(first_)) ++first_;
    if (request_.options.header == true && first_ == 0 && head > 0) first_ = 1;
    if (first_ == 0) return;
    const SampleRow& last = rows_[first_ - 1];
    const bool above_row_names = first_ < rows_.size() && last.first_quoted &&
                                 rows_[first_].first_quoted &&
                                 last.size() + 1 == rows_[first_].size();
    if (is_as_wide(last, first_) || above_row_names || first_ == rows_.size()) table_.header = last;
  }

  HUNCH_COLD void find_header_in_comment() {
    SampleRow row;
    if (!table_.comments.empty())
      row = split_row(table_.comments.back()[0], table_.separator, table_.comments.back().line);
    // Below a title, it is not among the opening comments.
    for (const SampleRow& marked : table_.marked) {
      if (first_ == 0 || rows_.empty() || marked.line + 1 != rows_[0].line) continue;
      row = marked;
      row.fields[0].erase(0, 1);
    }
    if (row.fields.empty()) return;
    // "# u v d" says no more than the order of the columns does.
    const EndColumns ends = find_ends(column_keys(row.fields));
    // Any sentence has words between blanks, but seldom one for each of a table's tabs or commas.
    const bool is_parted = table_.separator != ' ';
    const auto least =
        is_parted ? EndColumns::Trust::easily_names : EndColumns::Trust::perhaps_names;
    const bool may_name = !has_number(row) && !request_.of_vertices;
    const bool is_likely = may_name && ends.trust >= least && (row.size() > 3 || ends.source != 0);
    // The last columns may be empty in most rows.
    if (row.size() != table_.usual_width() && (rows_.empty() || row.size() != rows_[0].slots))
      return;
    if (!is_known_header(row) && !is_likely) {
      if (may_name && is_parted && row.size() > 3) {
        add_note(table_.notes,
                 {"took line ", row.line, " for a comment, and the first two columns ",
                  "for the ends; --columns says otherwise"});
      }
      return;
    }
    table_.header = row;
    table_.head_end = std::max(table_.head_end, row.line);
  }

  // R names one column fewer than its rows have; pandas leaves the first name empty.
  HUNCH_COLD void find_row_names() {
    if (rows_.empty()) return;
    SampleRow& header = table_.header;
    if (table_.has_header() && (header[0].empty() || header[0] == "Unnamed: 0")) {
      table_.first_column = 1;
      return;
    }
    const std::size_t width = rows_[0].slots;
    if (width < 3 ||
        (table_.has_header() ? rows_[0].size() != header.size() + 1 : !rows_[0].first_quoted))
      return;
    bool counts = true;
    for (std::size_t row = 0; row < rows_.size() && counts; ++row)
      counts = rows_[row].slots == width && rows_[row][0] == std::to_string(row + 1);
    const bool unlike = !table_.is_numeric(1) && !table_.is_numeric(2);
    if (!table_.has_header()) {
      if (!counts || rows_[0].second_quoted || rows_.size() < 2) return;
    } else if (!(header.first_quoted && rows_[0].first_quoted) &&
               !(counts && (unlike || rows_.size() >= 20 || request_.of_vertices))) {
      if (!counts) return;
      table_.width = width;
      if (!request_.columns.empty() || request_.graph != nullptr) return;
      reader_.fail(
          header.line,
          {"the header names ", count_of(header.size(), "column"), " and the rows have ", width,
           "; say --columns 2,3 if the first numbers the rows, or --columns 1,2,3"});
    }
    if (table_.has_header()) header.fields.insert(header.fields.begin(), std::string());
    table_.first_column = 1;
    table_.width = width;
    add_note(table_.notes, {"took the first column for the names of the rows"});
  }

  // Whether a line such as "#tag b" shows itself to be a row.
  HUNCH_COLD bool is_marked_row(const SampleRow& row, const NameTable& names) const {
    if (request_.of_vertices) return is_vertex(row[0]);
    if (is_marked(row[1]) || names.has(row[0]) || is_vertex(row[0])) return true;
    if (names.has(row[0].substr(1))) return false;  // an edge that was commented out
    return names.has(row[1]) || is_number(row[2]) || row[2].starts_with('{') || has_no_comments();
  }

  // What writes a CSV with a header does not write comments, nor quote a '#'.
  bool has_no_comments() const {
    return table_.has_header() && table_.separator != ' ' &&
           (table_.comments.empty() || table_.comments.back().line < table_.header.line);
  }

  HUNCH_COLD void admit_marked_rows() {
    if (!request_.of_vertices && !request_.text_names && table_.is_numeric(0)) return;
    NameTable names;
    table_.collect(0, 0, names);
    table_.collect(1, 0, names);
    bool are_names = request_.text_names;
    bool commented_out = false;
    for (const SampleRow& row : rows_) are_names = are_names || is_marked(row[1]);
    for (const SampleRow& row : table_.marked) {
      if (table_.width == 0 && is_marked(row[1])) table_.width = row.size();
      const bool fits = row.size() == table_.width || row.slots == table_.width;
      if (row.line <= table_.head_end || (!fits && !request_.of_vertices)) continue;
      commented_out = commented_out || names.has(row[0].substr(1));
      if (!is_marked_row(row, names) && (request_.of_vertices || !request_.text_names)) {
        if (request_.graph == nullptr && !rows_.empty() && row.line < rows_[0].line) {
          add_note(table_.notes, {"took line ", row.line, " (", cite(row[0]),
                                  ") for a comment; say --names text if it is an edge"});
        }
        continue;
      }
      are_names = true;
      std::size_t place = rows_.size();
      while (place > 0 && rows_[place - 1].line > row.line) --place;
      rows_.insert(rows_.begin() + static_cast<std::ptrdiff_t>(place), SampleRow(row));
    }
    const bool has_attributes = !rows_.empty() && rows_[0][2].starts_with('{');
    if (are_names || (!commented_out && (has_no_comments() || has_attributes))) {
      table_.marks = Marks::name;
    } else if (!commented_out || table_.separator != ' ') {
      table_.marks = Marks::doubt;
    }
  }

  HUNCH_COLD void note_possible_header() {
    if (rows_.size() < 2 || request_.graph != nullptr || has_number(rows_[0]) ||
        rows_[0][2].starts_with('{') || names_a_vertex(0))
      return;
    add_note(table_.notes, {"took line ", rows_[0].line, " for an edge from ", cite(rows_[0][0]),
                            " to ", cite(rows_[0][1]), "; say --header if it names the columns"});
  }

  const TextReader& reader_;
  const TableRequest& request_;
  Table& table_;
  SampleRows& rows_;
  // The first of the sampled rows that is no title or header.
  std::size_t first_ = 0;
};

}  // namespace hunch::detail
