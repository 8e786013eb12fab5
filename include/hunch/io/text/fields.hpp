// Splits a row into fields, and writes a field so that it reads back the same.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <vector>

#include "hunch/io/text/strings.hpp"

namespace hunch::detail {

HUNCH_APART inline bool is_comment(std::string_view line) {
  line = trimmed(line);
  // A spreadsheet's error in the first cell is a damaged row.
  if (line.starts_with('#') && is_one_of(line.substr(0, line.find_first_of(" \t,;|")),
                                         "#N/A #DIV/0! #REF! #VALUE! #NAME? #NUM! #NULL!"))
    return false;
  return line.starts_with('#') || line.starts_with('%') || line.starts_with("// ");
}

/// "#tag" or "%C3": a comment with no blank after its mark, or a name.
HUNCH_APART inline bool is_marked(std::string_view text) {
  return text.size() > 1 && (text[0] == '#' || text[0] == '%') && !is_blank(text[1]) &&
         is_comment(text);
}

/// A comment, or a line with nothing but separators.
HUNCH_APART inline bool is_filler(std::string_view line) {
  return line.find_first_not_of(" \t,;") == std::string_view::npos || is_comment(line);
}

/// The '\n' that ends the first row, or npos. With a separator, quoted fields may span lines.
HUNCH_APART inline std::size_t first_record_end(std::string_view text, char separator) {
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
HUNCH_APART inline std::size_t last_record_end(std::string_view text, char separator) {
  if (separator == 0 || text.find('"') == std::string_view::npos) return text.rfind('\n');
  for (std::size_t start = 0;;) {
    const std::size_t end = first_record_end(text.substr(start), separator);
    if (end == std::string_view::npos) return start - 1;
    start += end + 1;
  }
}

/// A spreadsheet would run such a field as a formula.
HUNCH_APART inline bool looks_like_formula(std::string_view text) {
  const std::size_t first = text.find_first_not_of('\'');
  if (first == std::string_view::npos) return false;
  const std::string_view rest = text.substr(first);
  if (rest.find_first_of("=@\t\r") == 0) return true;
  return rest.find_first_of("+-") == 0 &&
         rest.find_first_not_of("0123456789.", 1) != std::string_view::npos;
}

/// Reads a field that Fields would take just as it stands, and moves `at` past it; else false. The
/// text has a line end to come, and 8 bytes after that.
[[gnu::always_inline]] inline bool take_bare_field(const char*& at, char separator,
                                                   std::string_view& field) {
  if constexpr (std::endian::native != std::endian::little) return false;
  constexpr std::uint64_t ones = 0x0101010101010101ULL;
  // The marks of comments, quotes and brackets all lie below the digits, but for '{'.
  const char* const start = at;
  if (static_cast<unsigned char>(*start) < '0' || *start == '{') return false;
  // Between other separators, a name may have spaces.
  const auto lowest = static_cast<unsigned char>(separator == ' ' ? '#' : ' ');
  for (std::uint64_t stops = 0; stops == 0; at += std::countr_zero(stops) / 8) {
    std::uint64_t bytes = 0;
    std::memcpy(&bytes, at, sizeof bytes);
    const auto equal_to = [&](char letter) {
      const std::uint64_t differences = bytes ^ (ones * static_cast<unsigned char>(letter));
      return (differences - ones) & ~differences;
    };
    stops = (((bytes - (ones * lowest)) & ~bytes) | equal_to(separator) | equal_to('"')) &
            (ones * 0x80);
  }
  field = {start, at};
  const auto is_visible = [](char letter) { return letter > ' ' && letter < 0x7f; };
  return !field.empty() && ((is_visible(*start) && is_visible(field.back())) ||
                            trimmed(field).size() == field.size());
}

/// The fields of one row: trimmed, unquoted, and without the empty ones at its end.
class Fields {
 public:
  /// A space for `separator` means any run of blanks. False if a quote is out of place.
  HUNCH_APART bool split(std::string_view row, char separator) {
    // CSV doubles a quote inside a field; R puts a backslash before it.
    return split(row, separator, '"') || split(row, separator, '\\');
  }
  /// For writers that never quote, so that a quote is part of a name.
  void split_bare(std::string_view row, char separator) { split(row, separator, 0); }

  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  /// With the empty ones at the end.
  std::size_t slots() const { return fields_.size(); }
  bool is_quoted(std::size_t index) const { return index < 64 && ((quoted_ >> index) & 1) != 0; }
  /// Empty past the end.
  std::string_view operator[](std::size_t index) const {
    return index < size_ ? fields_[index] : std::string_view();
  }
  HUNCH_LIGHT std::vector<std::string> words() const {
    return {fields_.data(), fields_.data() + size_};
  }

 private:
  HUNCH_APART bool split(std::string_view row, char separator, char escape) {
    fields_.clear();
    unescaped_.clear();
    quoted_ = size_ = 0;
    const bool by_blanks = separator == ' ';
    const char also = by_blanks ? '\t' : separator;
    for (bool more = true; more;) {
      while (!row.empty() && is_blank(row.front()) && (by_blanks || row.front() != separator))
        row.remove_prefix(1);
      const char first = row.empty() ? ' ' : row.front();
      if (by_blanks && fields_.size() >= 2 && (row.starts_with("# ") || row.starts_with("% ")))
        break;
      std::string_view field;
      const bool is_quoted = first == '"' && escape != 0;
      if (is_quoted && !take_quoted(row, escape, field)) return false;
      std::size_t end =
          !is_quoted && (first == '{' || first == '(') ? bracketed(row, by_blanks) : 0;
      while (end < row.size() && row[end] != separator && row[end] != also) ++end;
      const std::string_view bare = trimmed(row.substr(0, end));
      if (is_quoted && !bare.empty()) return false;
      if (is_quoted && fields_.size() < 64) quoted_ |= std::uint64_t{1} << fields_.size();
      if (!is_quoted) field = bare;
      if (field.starts_with('\'') && looks_like_formula(field)) field.remove_prefix(1);
      fields_.push_back(field);
      if (!field.empty()) size_ = fields_.size();
      more = end < row.size();
      if (more) row.remove_prefix(end + 1);
    }
    if (by_blanks)
      fields_.erase(fields_.begin() + static_cast<std::ptrdiff_t>(size_), fields_.end());
    return true;
  }

  // NetworkX writes a dictionary after two names, and a tuple as a name, with no quotes around
  // them. The length of that, or 0.
  HUNCH_APART std::size_t bracketed(std::string_view row, bool by_blanks) const {
    if (row.front() == '{') {
      const bool has_keys = row.starts_with("{'") || row.starts_with("{\"");
      return fields_.size() >= 2 && has_keys && trimmed(row).ends_with('}') ? row.size() : 0;
    }
    constexpr std::size_t longest_tuple = 200;
    const std::string_view tuple = row.substr(0, row.substr(0, longest_tuple).find(')') + 1);
    return by_blanks && tuple.find(", ") != std::string_view::npos ? tuple.size() : 0;
  }

  HUNCH_APART bool take_quoted(std::string_view& row, char escape, std::string_view& field) {
    const auto is_escape = [&](std::size_t at) {
      return row[at] == escape && at + 1 < row.size() && row[at + 1] == '"';
    };
    std::size_t close = 1;
    bool escaped = false;
    for (; close < row.size(); ++close) {
      if (is_escape(close)) {
        escaped = true;
        ++close;
      } else if (row[close] == '"') {
        break;
      }
    }
    if (close >= row.size()) return false;
    field = {row.data() + 1, close - 1};
    if (escaped) {
      // Room for the whole row, so that earlier fields stay where they are.
      if (unescaped_.empty()) unescaped_.reserve(row.size());
      const std::size_t start = unescaped_.size();
      for (std::size_t at = 1; at < close; ++at) unescaped_ += row[at += is_escape(at) ? 1 : 0];
      field = {unescaped_.data() + start, unescaped_.size() - start};
    }
    row.remove_prefix(close + 1);
    return true;
  }

  std::vector<std::string_view> fields_;
  std::size_t size_ = 0;
  std::uint64_t quoted_ = 0;
  std::string unescaped_;
};

inline constexpr const char* misplaced_quote =
    "a quote is out of place; put the whole field in quotes, and double each quote inside it";

/// Appends `text` as a field that Fields reads back, and that a spreadsheet takes for text.
HUNCH_LAZY void append_field(std::string& row, std::string_view text, char separator) {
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
