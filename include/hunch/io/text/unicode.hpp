// UTF-8, and the way to it from Windows-1252.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "hunch/core/lazy.hpp"

namespace hunch::detail {

HUNCH_APART inline void append_utf8(std::string& text, std::uint32_t code) {
  constexpr std::array<std::uint32_t, 4> leads{0, 0xc0, 0xe0, 0xf0};
  const unsigned tail =
      (code >= 0x80 ? 1 : 0) + (code >= 0x800 ? 1 : 0) + (code >= 0x10000 ? 1 : 0);
  text += static_cast<char>(leads[tail] | (code >> (6 * tail)));
  for (unsigned left = tail; left-- > 0;) {
    text += static_cast<char>(0x80 | ((code >> (6 * left)) & 0x3f));
  }
}

/// The bytes in the first character of a text that is not empty, or 0 if that is not UTF-8.
inline std::size_t utf8_length(std::string_view text) {
  const auto byte = [&](std::size_t index) { return static_cast<unsigned char>(text[index]); };
  const unsigned lead = byte(0);
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const std::size_t length = 2 + (lead >= 0xe0 ? 1 : 0) + (lead >= 0xf0 ? 1 : 0);
  if (text.size() < length) return 0;
  for (std::size_t index = 1; index < length; ++index) {
    if ((byte(index) & 0xc0) != 0x80) return 0;
  }
  const bool overlong = (lead == 0xe0 && byte(1) < 0xa0) || (lead == 0xf0 && byte(1) < 0x90);
  const bool unassigned = (lead == 0xed && byte(1) >= 0xa0) || (lead == 0xf4 && byte(1) >= 0x90);
  return overlong || unassigned ? 0 : length;
}

HUNCH_APART inline bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    const std::size_t length = utf8_length(text);
    if (length == 0) return false;
    text.remove_prefix(length);
  }
  return true;
}

inline std::uint32_t code_in_1252(unsigned char byte) {
  // Where Windows-1252 differs from Latin-1: the bytes 0x80 to 0x9f.
  static constexpr std::array<std::uint16_t, 32> upper{
      0x20ac, 0x0081, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
      0x2039, 0x0152, 0x008d, 0x017d, 0x008f, 0x0090, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
      0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0x009d, 0x017e, 0x0178};
  return byte >= 0x80 && byte < 0xa0 ? upper[byte - 0x80] : byte;
}

/// `text`, with each byte that is no part of a UTF-8 character read as Windows-1252.
HUNCH_APART inline std::string as_utf8(std::string_view text) {
  if (is_utf8(text)) return std::string(text);
  std::string converted;
  while (!text.empty()) {
    const std::size_t length = utf8_length(text);
    const auto byte = static_cast<unsigned char>(text.front());
    if (length == 0) append_utf8(converted, code_in_1252(byte));
    converted += text.substr(0, length);
    text.remove_prefix(std::max<std::size_t>(1, length));
  }
  return converted;
}

/// `text` in UTF-8, with '?' for each letter beyond ASCII and each letter with a combining accent.
/// The two spellings of an accented word have the same outline.
HUNCH_LIGHT inline std::string outline_of(std::string_view text, bool& has_combining) {
  std::string outline;
  while (!text.empty()) {
    const std::string_view letter = text.substr(0, std::max<std::size_t>(1, utf8_length(text)));
    text.remove_prefix(letter.size());
    const bool combines = (letter >= "\xcc\x80" && letter <= "\xcd\xaf") ||
                          letter == "\xe3\x82\x99" || letter == "\xe3\x82\x9a";
    has_combining = has_combining || combines;
    if (combines && !outline.empty()) outline.pop_back();
    outline += letter.size() == 1 ? letter.front() : '?';
  }
  return outline;
}

/// `text` as a reader sees it: every kind of space is a plain one, and what is invisible is gone.
HUNCH_LIGHT inline std::string as_seen(std::string_view text) {
  std::string seen;
  while (!text.empty()) {
    const std::string_view letter = text.substr(0, std::max<std::size_t>(1, utf8_length(text)));
    text.remove_prefix(letter.size());
    const bool is_space = letter == "\xc2\xa0" || letter == "\xe2\x80\xaf" ||
                          (letter >= "\xe2\x80\x80" && letter <= "\xe2\x80\x8a");
    const bool is_invisible = letter == "\xc2\xad" || letter == "\xef\xbb\xbf" ||
                              letter == "\xe2\x81\xa0" ||
                              (letter >= "\xe2\x80\x8b" && letter <= "\xe2\x80\x8f");
    if (!is_invisible) seen += is_space ? " " : letter;
  }
  return seen;
}

}  // namespace hunch::detail
