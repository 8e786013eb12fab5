// Splits a row into fields, and writes a field so that it reads back the same.
#pragma once

#include <algorithm>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "hunch/io/text/strings.hpp"

namespace hunch::detail {

inline bool is_comment(std::string_view line) {
  line = trimmed(line);
  // A spreadsheet's error in the first cell is a damaged row.
  if (line.starts_with('#') && is_one_of(line.substr(0, line.find_first_of(" \t,;|")),
                                         "#N/A #DIV/0! #REF! #VALUE! #NAME? #NUM! #NULL!"))
    return false;
  return line.starts_with('#') || line.starts_with('%') || line.starts_with("// ");
}

/// The '\n' that ends the first row, or npos. With a separator, quoted fields may span lines.
inline std::size_t first_record_end(std::string_view text, char separator) {
  const std::size_t line_end = text.find('\n');
  if (separator == 0 || line_end == std::string_view::npos) return line_end;
  const std::string_view line = text.substr(0, line_end);
  if (line.find('"') == std::string_view::npos || is_comment(line)) return line_end;
  bool may_open = true;
  bool inside = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    if (inside) {
      inside = letter != '"';  // a doubled quote closes and opens again
    } else if (letter == '\n') {
      return at;
    } else if (letter == '"' && may_open) {
      inside = true;
    } else {
      may_open = letter == separator || (may_open && letter == ' ');
    }
  }
  return std::string_view::npos;
}

/// The '\n' that ends the last whole row, or npos.
inline std::size_t last_record_end(std::string_view text, char separator) {
  if (separator == 0 || text.find('"') == std::string_view::npos) return text.rfind('\n');
  for (std::size_t start = 0;;) {
    const std::size_t end = first_record_end(text.substr(start), separator);
    if (end == std::string_view::npos) return start - 1;
    start += end + 1;
  }
}

/// A spreadsheet would run such a field as a formula.
inline bool looks_like_formula(std::string_view text) {
  const std::size_t first = text.find_first_not_of('\'');
  if (first == std::string_view::npos) return false;
  const std::string_view rest = text.substr(first);
  if (rest.find_first_of("=@\t\r") == 0) return true;
  return rest.find_first_of("+-") == 0 &&
         rest.find_first_not_of("0123456789.", 1) != std::string_view::npos;
}

/// The fields of one row: trimmed, unquoted, and without the empty ones at its end.
class Fields {
 public:
  /// A space for `separator` means any run of blanks. False if a quote is out of place.
  bool split(std::string_view row, char separator) {
    fields_.clear();
    unescaped_.clear();
    const bool by_blanks = separator == ' ';
    for (bool more = true; more;) {
      while (!row.empty() && is_blank(row.front()) && (by_blanks || row.front() != separator)) {
        row.remove_prefix(1);
      }
      if (by_blanks && fields_.size() >= 2 && (row.starts_with("# ") || row.starts_with("% ")))
        break;
      std::string_view field;
      const bool is_quoted = row.starts_with('"');
      if (is_quoted && !take_quoted(row, field)) return false;
      const std::size_t end = by_blanks ? row.find_first_of(" \t") : row.find(separator);
      const std::string_view bare = trimmed(row.substr(0, end));
      if (is_quoted && !bare.empty()) return false;
      if (!is_quoted) field = bare;
      if (field.starts_with('\'') && looks_like_formula(field)) field.remove_prefix(1);
      fields_.push_back(field);
      more = end != std::string_view::npos;
      if (more) row.remove_prefix(end + 1);
    }
    while (!fields_.empty() && fields_.back().empty()) fields_.pop_back();
    return true;
  }

  std::size_t size() const { return fields_.size(); }
  bool empty() const { return fields_.empty(); }
  /// Empty past the end.
  std::string_view operator[](std::size_t index) const {
    return index < fields_.size() ? fields_[index] : std::string_view();
  }

 private:
  bool take_quoted(std::string_view& row, std::string_view& field) {
    std::size_t close = row.find('"', 1);
    bool doubled = false;
    while (close != std::string_view::npos && row.substr(close).starts_with("\"\"")) {
      doubled = true;
      close = row.find('"', close + 2);
    }
    if (close == std::string_view::npos) return false;
    field = row.substr(1, close - 1);
    row.remove_prefix(close + 1);
    if (!doubled) return true;
    std::string& plain = unescaped_.emplace_back();
    for (std::size_t at = 0; at < field.size(); at += field[at] == '"' ? 2 : 1) plain += field[at];
    field = plain;
    return true;
  }

  std::vector<std::string_view> fields_;
  std::deque<std::string> unescaped_;
};

inline constexpr const char* misplaced_quote =
    "a quote is out of place; put the whole field in quotes, and double each quote inside it";

/// Appends `text` as a field that Fields reads back, and that a spreadsheet takes for text.
inline void append_field(std::string& row, std::string_view text, char separator) {
  const bool guard = looks_like_formula(text) && (separator != ' ' || text.starts_with('\''));
  const auto is_special = [&](char letter) {
    return letter == separator || letter == '"' || letter == ',' || letter == ';' ||
           letter == '|' || static_cast<unsigned char>(letter) < ' ';
  };
  // A map cell's name has a comma, which is plain enough between tabs.
  const bool is_cell =
      separator == '\t' && text.find_first_not_of("0123456789,") == std::string_view::npos;
  const bool quote = text.empty() || (!is_cell && std::ranges::any_of(text, is_special)) ||
                     trimmed(text) != text || is_comment(text);
  if (quote) row += '"';
  if (guard) row += '\'';
  for (const char letter : text) row.append(letter == '"' ? 2 : 1, letter);
  if (quote) row += '"';
}

}  // namespace hunch::detail
