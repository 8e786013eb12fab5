// Looks at the start of a table: its separator, its comments and its first rows.
#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "hunch/io/options.hpp"
#include "hunch/io/text/fields.hpp"
#include "hunch/io/text/numbers.hpp"
#include "hunch/io/text/reader.hpp"

namespace hunch::detail {

struct SampleRow {
  std::uint64_t line = 0;
  std::vector<std::string> fields;

  std::string_view operator[](std::size_t index) const {
    return index < fields.size() ? std::string_view(fields[index]) : std::string_view();
  }
};

struct TableSample {
  char separator = ' ';
  /// The comments above the first row, each whole in one field, without its mark.
  std::vector<SampleRow> comments;
  std::vector<SampleRow> rows;

  /// The commonest number of fields in the rows from `first` on; of equals, the later.
  std::size_t usual_width(std::size_t first = 0) const {
    std::map<std::size_t, std::size_t> counts;
    std::size_t usual = 0;
    for (std::size_t row = first; row < rows.size(); ++row) {
      const std::size_t width = rows[row].fields.size();
      if (++counts[width] >= counts[usual]) usual = width;
    }
    return usual;
  }

  /// Whether at least half of the rows from `first` on have a number in `column`.
  bool is_numeric(std::size_t column, std::size_t first) const {
    std::size_t numbers = 0;
    for (std::size_t row = first; row < rows.size(); ++row)
      numbers += is_number(rows[row][column]) ? 1 : 0;
    return numbers > 0 && 2 * numbers >= rows.size() - first;
  }
};

/// A column's name in lower case, with only its letters and digits.
inline std::string column_key(std::string_view name) {
  std::string key = lowercase(name.substr(0, name.find_first_of("([")));
  std::erase_if(key,
                [](char letter) { return !is_digit(letter) && (letter < 'a' || letter > 'z'); });
  return key;
}

inline SampleRow split_row(std::string_view text, char separator, std::uint64_t line) {
  Fields fields;
  SampleRow row{.line = line, .fields = {}};
  if (!fields.split(text, separator)) return {line, {std::string(text)}};
  for (std::size_t index = 0; index < fields.size(); ++index)
    row.fields.emplace_back(fields[index]);
  return row;
}

/// The first candidate that parts at least half of the lines, else blanks.
inline char guess_separator(const std::vector<std::string_view>& lines) {
  // "1 2" or "1,2" as a first field shows that the candidate is part of some later field.
  const auto is_pair = [](std::string_view field, char candidate) {
    const std::size_t gap = field.find_first_of(candidate == '\t' ? " " : " \t,");
    return gap != std::string_view::npos && is_number(field.substr(0, gap)) &&
           is_number(words_of(std::string(field.substr(gap + 1)) + " .").front());
  };
  Fields fields;
  for (const char candidate : {'\t', ';', ',', '|'}) {
    std::size_t parted = 0;
    std::size_t pairs = 0;
    for (const std::string_view line : lines) {
      if (!fields.split(line, candidate) || fields.size() < 2) continue;
      const bool paired = !line.starts_with('"') && is_pair(fields[0], candidate) &&
                          (candidate != ';' || fields[0].find(',') == std::string_view::npos);
      ++(paired ? pairs : parted);
      // Tabs and spaces between numbers alike: the file was typed.
      const auto words = words_of(line);
      if (candidate == '\t' && words.size() > fields.size() &&
          std::ranges::all_of(words, is_number))
        return ' ';
    }
    if (parted > pairs && 2 * parted >= lines.size()) return candidate;
  }
  return ' ';
}

/// Reads nothing but Excel's "sep=;" line, so that the rows can then be parsed from the top.
inline TableSample sample_table(TextReader& reader, const TableOptions& options,
                                std::size_t bytes = 1 << 18) {
  constexpr std::size_t most_rows = 1000;
  TableSample table;
  std::optional<char> separator = options.separator;
  std::string_view text = reader.sample(bytes);
  if (text.starts_with("sep=") && text.find('\n') == 5) {
    separator = separator.value_or(text[4]);
    reader.next_line();
    text = reader.sample(bytes);
  }
  std::vector<std::string_view> lines;
  for (std::string_view rest = text; !rest.empty() && lines.size() < most_rows;) {
    const std::string_view line = take_line(rest);
    if (line.find_first_not_of(" \t,;") != std::string_view::npos && !is_comment(line))
      lines.push_back(line);
  }
  table.separator = separator ? *separator : guess_separator(lines);
  reader.allow_quoted_breaks(table.separator);

  for (std::uint64_t line = reader.line() + 1; table.rows.size() < most_rows;) {
    const std::size_t end = first_record_end(text, table.separator);
    if (end == std::string_view::npos) break;
    const std::string_view record = text.substr(0, end);
    text.remove_prefix(end + 1);
    if (!is_comment(record)) {
      SampleRow row = split_row(record, table.separator, line);
      if (!row.fields.empty()) table.rows.push_back(std::move(row));
    } else if (table.rows.empty()) {
      const std::size_t start = std::min(record.size(), record.find_first_not_of("#%/ \t"));
      table.comments.push_back({line, {std::string(record.substr(start))}});
    }
    line += 1 + static_cast<std::uint64_t>(std::ranges::count(record, '\n'));
  }
  return table;
}

/// Reads past the lines above `line`.
inline void skip_to_line(TextReader& reader, std::uint64_t line) {
  while (reader.line() + 1 < line && reader.next_line()) {
  }
}

}  // namespace hunch::detail
