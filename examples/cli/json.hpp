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
    for (const char letter : hunch::detail::as_utf8(given)) {
      const auto byte = static_cast<unsigned char>(letter);
      if (letter == '"' || letter == '\\') text_ += '\\';
      if (byte < 0x20 || byte == 0x7f) {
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
