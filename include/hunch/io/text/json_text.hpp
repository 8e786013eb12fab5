// JSON as programs write it, mended into what a strict parser takes.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>

#include "hunch/io/text/reader.hpp"

namespace hunch::detail {

/// Python's NaN and Infinity get quotes, so they harm only where they are used. Bytes that are not
/// UTF-8 are read as Windows-1252, and half of a surrogate pair becomes '?'.
class JsonText {
 public:
  explicit JsonText(TextReader& reader) : reader_(reader), line_(reader.line() + 1) {}

  /// The next piece, or none at the end.
  HUNCH_COLD std::string_view next() {
    line_at(piece_.size());
    piece_.clear();
    counted_ = 0;
    for (bool more = true; more && piece_.empty();) {
      const std::string_view bytes = reader_.next_bytes();
      more = !bytes.empty();
      waiting_ += bytes;
      waiting_.erase(0, mend(more ? lookahead : 0));
    }
    return piece_;
  }

  /// The line of that byte of the piece. Calls must not go back.
  HUNCH_APART std::uint64_t line_at(std::size_t place) {
    place = std::clamp(place, counted_, piece_.size());
    line_ += count_lines(std::string_view(piece_).substr(counted_, place - counted_));
    counted_ = place;
    return line_;
  }
  bool ends_in_string() const { return in_string_; }
  bool has_1252() const { return has_1252_; }

 private:
  // The longest thing that is mended as one: a surrogate pair.
  static constexpr std::size_t lookahead = 12;

  // Returns how many of the waiting bytes it took.
  HUNCH_APART std::size_t mend(std::size_t spared) {
    const std::string_view text = waiting_;
    std::size_t at = 0;
    std::size_t copied = 0;
    const auto replace = [&](std::size_t length, std::string_view with) {
      piece_.append(text.substr(copied, at - copied)).append(with);
      copied = at += length;
    };
    while (at + spared < text.size()) {
      const std::size_t start = at;
      const char letter = text[at];
      if (letter == '"' || (!in_string_ && (letter == ',' || letter == ':'))) {
        in_string_ = in_string_ != (letter == '"');
        token_size_ = 0;
        ++at;
        continue;
      }
      if (!in_string_) {
        const std::string_view word = word_at(text.substr(at));
        word.empty() ? void(++at) : replace(word.size() - 2, word);
      } else if (letter == '\\') {
        const int half = surrogate_half(text.substr(at));
        const bool is_pair = half == 1 && surrogate_half(text.substr(at + 6)) == 2;
        if (half != 0 && !is_pair) replace(6, "?");
        if (half == 0 || is_pair) at = std::min(text.size(), at + (is_pair ? 12 : 2));
      } else if (const std::size_t length = utf8_length(text.substr(at))) {
        at += length;
      } else {
        replace(1, as_utf8(text.substr(at, 1)));
        has_1252_ = true;
      }
      token_size_ += at - start;
      if (token_size_ > longest_token) {
        replace(0, "");
        reader_.fail(line_at(piece_.size()),
                     {"a value is longer than ", longest_token >> 20, " MiB, which is the limit"});
      }
    }
    replace(0, "");
    return at;
  }

  // Python's word that starts `text`, in quotes; or nothing.
  static std::string_view word_at(std::string_view text) {
    if (text.starts_with("NaN")) return "\"NaN\"";
    if (text.starts_with("Infinity")) return "\"Infinity\"";
    return text.starts_with("-Infinity") ? "\"-Infinity\"" : "";
  }

  // 1 or 2 if `text` starts with the escape of that half of a pair; else 0.
  static int surrogate_half(std::string_view text) {
    if (text.size() < 6 || !(text.starts_with("\\ud") || text.starts_with("\\uD"))) return 0;
    if (std::string_view("89abAB").find(text[3]) != std::string_view::npos) return 1;
    return std::string_view("cdefCDEF").find(text[3]) != std::string_view::npos ? 2 : 0;
  }

  TextReader& reader_;
  std::string waiting_;
  std::string piece_;
  std::size_t token_size_ = 0;
  // The lines are counted up to this byte of the piece.
  std::size_t counted_ = 0;
  std::uint64_t line_;
  bool in_string_ = false;
  bool has_1252_ = false;
};

}  // namespace hunch::detail
