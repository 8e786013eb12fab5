// Writes one JSON object on one line.
#pragma once

#include <cmath>
#include <concepts>
#include <string>
#include <string_view>
#include <vector>

#include "hunch/io/text/numbers.hpp"

namespace cli {

class Json {
 public:
  /// Takes text, a number (null if it is not finite), a bool, an object, or a vector of these.
  template <std::destructible T>
  Json& add(std::string_view key, const T& value) {
    text_.pop_back();
    if (text_.size() > 1) text_ += ", ";
    append(key);
    text_ += ": ";
    append(value);
    text_ += '}';
    return *this;
  }

  const std::string& text() const { return text_; }

 private:
  void append(const Json& object) { text_ += object.text_; }

  template <hunch::detail::Number T>
  void append(T value) {
    if constexpr (std::same_as<T, bool>) {
      text_ += value ? "true" : "false";
    } else if (std::isfinite(static_cast<double>(value))) {
      hunch::detail::append_number(text_, value);
    } else {
      text_ += "null";
    }
  }

  void append(std::string_view given) {
    constexpr std::string_view digits = "0123456789abcdef";
    text_ += '"';
    const std::string utf8 = hunch::detail::as_utf8(given);
    for (std::size_t at = 0; at < utf8.size(); ++at) {
      // A terminal obeys the C1 controls too, U+0080 to U+009F.
      const bool is_c1 = utf8[at] == '\xc2' && static_cast<unsigned char>(utf8[at + 1]) < 0xa0;
      const char letter = utf8[is_c1 ? ++at : at];
      const auto byte = static_cast<unsigned char>(letter);
      if (letter == '"' || letter == '\\') text_ += '\\';
      if (byte < 0x20 || byte == 0x7f || is_c1) {
        text_ += {'\\', 'u', '0', '0', digits[byte >> 4], digits[byte & 15]};
      } else {
        text_ += letter;
      }
    }
    text_ += '"';
  }

  template <std::destructible T>
  void append(const std::vector<T>& items) {
    text_ += '[';
    for (const T& item : items) {
      if (&item != items.data()) text_ += ", ";
      append(item);
    }
    text_ += ']';
  }

  std::string text_ = "{}";
};

}  // namespace cli
