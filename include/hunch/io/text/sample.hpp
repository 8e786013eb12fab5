// The start of a table, split into comments and rows.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "hunch/io/options.hpp"
#include "hunch/io/text/reader.hpp"
#include "hunch/io/text/separator.hpp"

namespace hunch::detail {

struct SampleRow {
  std::uint64_t line = 0;
  Words fields{};
  /// The number of fields, with the empty ones at the end.
  std::size_t slots = 0;
  bool first_quoted = false;
  bool second_quoted = false;

  std::size_t size() const { return fields.size(); }
  std::string_view operator[](std::size_t index) const {
    return index < fields.size() ? std::string_view(fields[index]) : std::string_view();
  }
};

using SampleRows = std::vector<SampleRow>;

struct TableSample {
  char separator = ' ';
  /// The first comments above the first row, and the last: each in one field, without its mark.
  SampleRows comments;
  SampleRows rows;
  /// Lines such as "#tag,b", which may be comments or rows.
  SampleRows marked;
  /// Whether the file has no more rows.
  bool is_whole = false;
  Notes notes;

  /// The commonest number of fields in the rows from `first` on; of equals, the later.
  HUNCH_COLD std::size_t usual_width(std::size_t first = 0) const {
    std::vector<std::uint64_t> counts(1);
    std::size_t usual = 0;
    for (std::size_t row = first; row < rows.size() && row < first + judged_rows; ++row) {
      const std::size_t width = rows[row].size();
      if (width >= counts.size()) counts.resize(width + 1);
      if (++counts[width] >= counts[usual]) usual = width;
    }
    return usual;
  }

  /// Whether at least half of the values in `column`, from row `first` on, are numbers.
  HUNCH_COLD bool is_numeric(std::size_t column, std::size_t first = 0) const {
    std::size_t numbers = 0;
    std::size_t values = 0;
    for (std::size_t row = first; row < rows.size() && values < judged_rows; ++row) {
      numbers += is_number(rows[row][column]) ? 1 : 0;
      values += is_missing(rows[row][column]) ? 0 : 1;
    }
    return numbers > 0 && 2 * numbers >= values;
  }

  /// Adds the values of `column`, from row `first` on.
  HUNCH_COLD void collect(std::size_t column, std::size_t first, NameTable& values) const {
    for (std::size_t row = first; row < rows.size(); ++row) values.intern(rows[row][column]);
  }

  static constexpr std::size_t judged_rows = 100;
};

HUNCH_LIGHT inline SampleRow split_row(std::string_view text, char separator, std::uint64_t line) {
  Fields fields;
  if (!fields.split(text, separator)) return {line, Words(1, std::string(text)), 1};
  return {line, fields.words(), fields.slots(), fields.is_quoted(0), fields.is_quoted(1)};
}

/// What is known of a table before it is looked at.
struct TableHints {
  TableOptions options{};
  /// The file's extension.
  std::string suffix{};
  const KnownNames* graph = nullptr;
  /// For a live pipe, which must not be waited on for more rows than these. 0 is no limit.
  std::size_t rows = 0;
};

HUNCH_COLD inline void find_separator(const TextReader& reader, std::string_view text,
                                      const TableHints& hints, TableSample& table) {
  std::vector<std::string_view> lines;
  std::vector<std::string_view> marked;
  std::uint64_t first_line = 0;
  for (std::uint64_t number = reader.line() + 1;
       !text.empty() && lines.size() < TableSample::judged_rows; ++number) {
    const std::string_view line = take_line(text);
    if (is_marked(line) && marked.size() < TableSample::judged_rows) marked.push_back(line);
    if (is_filler(line)) continue;
    if (lines.empty()) first_line = number;
    lines.push_back(line);
  }
  const SeparatorChoice choice =
      choose_separator(lines.empty() ? marked : lines, hints.suffix, hints.graph);
  table.separator = choice.separator;
  if (choice.rival == 0 || lines.empty()) return;
  const char* const chosen = separator_name(choice.separator);
  const char* const rival = separator_name(choice.rival);
  // --separator is the graph's, and not that of the files that go with it.
  const std::string advice = hints.graph == nullptr
                                 ? joined({"say --separator ", chosen, " or --separator ", rival})
                                 : joined({"put the line 'sep=",
                                           {&choice.separator, 1, Piece::Kind::text},
                                           "' or 'sep=",
                                           {&choice.rival, 1, Piece::Kind::text},
                                           "' at the top"});
  if (choice.is_tied)
    reader.fail(first_line, {"a ", chosen, " or a ", rival, " may part the fields; ", advice});
  add_note(table.notes, {"parted the fields at each ", chosen, ", though a ", rival,
                         " fits too; to be sure, ", advice});
}

/// Reads nothing but Excel's "sep=;" line, so that the rows can then be parsed from the top.
HUNCH_COLD inline TableSample sample_table(TextReader& reader, const TableHints& hints) {
  constexpr std::size_t most_rows = 1000;
  TableSample table;
  if (hints.options.separator) reader.assume_separator(*hints.options.separator);
  std::string_view text = hints.rows == 0 ? reader.sample() : reader.sample_rows(hints.rows);
  if (text.starts_with("sep=") && text.find('\n') == 5) {
    if (!hints.options.separator) reader.assume_separator(text[4]);
    reader.next_line();
    text = hints.rows == 0 ? reader.sample() : reader.sample_rows(hints.rows);
  }
  table.separator = reader.assumed_separator();
  if (table.separator == 0) find_separator(reader, text, hints, table);

  for (std::uint64_t line = reader.line() + 1; table.rows.size() < most_rows;) {
    std::size_t end = first_record_end(text, table.separator);
    if (end == std::string_view::npos) end = text.find('\n');
    if (end == std::string_view::npos) break;
    const std::string_view record = text.substr(0, end);
    text.remove_prefix(end + 1);
    if (is_marked(record) && table.marked.size() < most_rows)
      table.marked.push_back(split_row(record, table.separator, line));
    if (!record.empty() && !is_comment(record)) {
      table.rows.push_back(split_row(record, table.separator, line));
      if (table.rows.back().fields.empty()) table.rows.pop_back();
    } else if (!record.empty() && table.rows.empty()) {
      const std::size_t start = std::min(record.size(), record.find_first_not_of("#%/ \t"));
      if (table.comments.size() == most_rows) table.comments.pop_back();
      table.comments.push_back({line, Words(1, std::string(record.substr(start)))});
    }
    line += 1 + count_lines(record);
  }
  table.is_whole = text.empty() && reader.sample_is_all();
  return table;
}

/// Reads past the lines above `line`.
HUNCH_COLD inline void skip_to_line(TextReader& reader, std::uint64_t line) {
  while (reader.line() + 1 < line && reader.next_line()) {
  }
}

}  // namespace hunch::detail
