// Small operations on text, and the forms in which a name is safe to show.
#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/io/text/unicode.hpp"

namespace hunch::detail {

constexpr bool is_blank(char letter) { return letter == ' ' || letter == '\t'; }
constexpr bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

HUNCH_APART inline std::string lowercase(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

HUNCH_APART inline std::string_view without_fillers(std::string_view text) {
  static constexpr std::array<std::string_view, 3> wide{"\xc2\xa0", "\xef\xbb\xbf", "\xe2\x80\x8b"};
  for (std::size_t before = 0; before != text.size();) {
    while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
    while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
    before = text.size();
    for (const std::string_view filler : wide) {
      if (text.starts_with(filler)) text.remove_prefix(filler.size());
      if (text.ends_with(filler)) text.remove_suffix(filler.size());
    }
  }
  return text;
}

/// Without blanks, no-break spaces and stray byte-order marks at either end.
inline std::string_view trimmed(std::string_view text) {
  const bool is_bare = text.empty() || (text.front() > ' ' && text.back() > ' ' &&
                                        text.front() < 0x7f && text.back() < 0x7f);
  return is_bare ? text : without_fillers(text);
}

/// Takes the next run of non-blanks off the front of `text`; it is empty at the end.
inline std::string_view take_word(std::string_view& text) {
  std::size_t first = 0;
  while (first < text.size() && is_blank(text[first])) ++first;
  std::size_t last = first;
  while (last < text.size() && !is_blank(text[last])) ++last;
  const std::string_view word = text.substr(first, last - first);
  text.remove_prefix(last);
  return word;
}

HUNCH_APART inline std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(text.size(), line.size() + 1));
  return line;
}

HUNCH_COLD inline std::string_view without_blank_start(std::string_view text) {
  return text.substr(std::min(text.size(), text.find_first_not_of(" \t\n")));
}

HUNCH_LIGHT inline std::vector<std::string_view> words_of(std::string_view text) {
  std::vector<std::string_view> words;
  for (auto word = take_word(text); !word.empty(); word = take_word(text)) words.push_back(word);
  return words;
}

HUNCH_APART inline std::uint64_t count_lines(std::string_view text) {
  std::uint64_t lines = 0;
  // Byte-wide counters let the compiler compare a whole vector at once.
  for (std::size_t at = 0; at < text.size(); at += 224) {
    std::uint8_t found = 0;
    for (const char letter : text.substr(at, 224)) found += letter == '\n' ? 1 : 0;
    lines += found;
  }
  return lines;
}

/// `choices` are separated by spaces.
HUNCH_APART inline bool is_one_of(std::string_view word, std::string_view choices) {
  while (!choices.empty()) {
    if (take_word(choices) == word) return true;
  }
  return false;
}

/// For a terminal: control characters and broken UTF-8 become \xNN.
HUNCH_LIGHT inline std::string printable(std::string_view text, std::string_view allowed = "") {
  constexpr std::string_view digits = "0123456789abcdef";
  std::string shown;
  while (!text.empty()) {
    const std::size_t length = utf8_length(text);
    const auto byte = static_cast<unsigned char>(text.front());
    const bool is_c1 = length == 2 && byte == 0xc2 && static_cast<unsigned char>(text[1]) < 0xa0;
    if (length == 0 || (byte < 0x20 && allowed.find(text.front()) == std::string_view::npos) ||
        byte == 0x7f || is_c1) {
      shown += {'\\', 'x', digits[byte >> 4], digits[byte & 15]};
      text.remove_prefix(1);
    } else {
      shown += text.substr(0, length);
      text.remove_prefix(length);
    }
  }
  return shown;
}

/// For a message: printable, in quotes, and cut if long.
HUNCH_COLD inline std::string in_quotes(std::string_view text) {
  constexpr std::size_t longest = 60;
  std::string shown = "'";
  return shown + printable(text.substr(0, longest)) + (text.size() > longest ? "...'" : "'");
}

HUNCH_COLD inline std::string listed(const std::vector<std::string>& items) {
  constexpr std::size_t most = 20;
  std::string list;
  for (std::size_t index = 0; index < std::min(most, items.size()); ++index) {
    if (index > 0) list += ", ";
    list += printable(items[index]);
  }
  return items.size() > most ? list + " and " + std::to_string(items.size() - most) + " more"
                             : list;
}

HUNCH_COLD inline std::string counted(std::uint64_t count, const std::string& noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

}  // namespace hunch::detail
