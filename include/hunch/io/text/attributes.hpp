// The dictionary that NetworkX writes after an edge: {'weight': 2.5, 'kind': 'a, b'}.
#pragma once

#include <string_view>

#include "hunch/io/text/strings.hpp"

namespace hunch::detail {

/// Takes the text up to `end` or a closing brace, outside quotes and brackets, and that mark.
HUNCH_APART inline std::string_view take_python_value(std::string_view& text, char end) {
  std::size_t depth = 0;
  std::size_t at = 0;
  for (char quote = 0; at < text.size(); ++at) {
    const char letter = text[at];
    if (quote != 0) {
      if (letter == '\\') ++at;
      if (letter == quote) quote = 0;
    } else if (depth == 0 && (letter == end || letter == '}')) {
      break;
    } else if (letter == '\'' || letter == '"') {
      quote = letter;
    } else if (letter == '(' || letter == '[' || letter == '{') {
      ++depth;
    } else if (depth > 0 && (letter == ')' || letter == ']' || letter == '}')) {
      --depth;
    }
  }
  std::string_view value = trimmed(text.substr(0, at));
  text.remove_prefix(std::min(text.size(), at + 1));
  // NumPy 2 shows a number as np.float64(2.5).
  if (const std::size_t open = value.find('(');
      value.starts_with("np.") && open != std::string_view::npos && value.ends_with(')'))
    value = value.substr(open + 1, value.size() - open - 2);
  const bool is_quoted =
      value.size() >= 2 && (value[0] == '\'' || value[0] == '"') && value.back() == value[0];
  return is_quoted ? value.substr(1, value.size() - 2) : value;
}

/// Takes the next key and value off `dictionary`. False at its end.
inline bool take_attribute(std::string_view& dictionary, std::string_view& key,
                           std::string_view& value) {
  if (dictionary.starts_with('{')) dictionary.remove_prefix(1);
  key = take_python_value(dictionary, ':');
  if (dictionary.empty()) return false;
  value = take_python_value(dictionary, ',');
  return true;
}

}  // namespace hunch::detail
