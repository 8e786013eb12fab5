#include "record.hpp"

#include <cmath>
#include <string_view>
#include <utility>

#include "hunch/io/text/numbers.hpp"

namespace hunch::driver {
namespace {

void append_json(std::string& text, const std::string& given) {
  constexpr std::string_view digits = "0123456789abcdef";
  text += '"';
  const std::string utf8 = detail::as_utf8(given);
  for (std::size_t at = 0; at < utf8.size(); ++at) {
    // A terminal obeys the C1 controls too, U+0080 to U+009F.
    const bool is_c1 = utf8[at] == '\xc2' && static_cast<unsigned char>(utf8[at + 1]) < 0xa0;
    const char letter = utf8[is_c1 ? ++at : at];
    const auto byte = static_cast<unsigned char>(letter);
    if (letter == '"' || letter == '\\') text += '\\';
    if (byte < 0x20 || byte == 0x7f || is_c1) {
      text += {'\\', 'u', '0', '0', digits[byte >> 4], digits[byte & 15]};
    } else {
      text += letter;
    }
  }
  text += '"';
}

void append_json(std::string& text, const Record& record) {
  if (record.shape != Record::Shape::scalar) {
    const bool is_list = record.shape == Record::Shape::list;
    text += is_list ? '[' : '{';
    for (std::size_t at = 0; at < record.items.size(); ++at) {
      if (at > 0) text += ", ";
      if (!is_list) append_json(text, record.keys[at]);
      if (!is_list) text += ": ";
      append_json(text, record.items[at]);
    }
    text += is_list ? ']' : '}';
  } else if (const auto* const flag = std::get_if<bool>(&record.value)) {
    text += *flag ? "true" : "false";
  } else if (const auto* const words = std::get_if<std::string>(&record.value)) {
    append_json(text, *words);
  } else if (const auto* const number = std::get_if<double>(&record.value)) {
    if (std::isfinite(*number)) return detail::append_number(text, *number);
    text += "null";
  } else {
    text += text_of(record.value);
  }
}

}  // namespace

Record& Record::add(const std::string& key, Record item) {
  keys.push_back(key);
  items.push_back(std::move(item));
  return *this;
}

std::string Record::json() const {
  std::string text;
  append_json(text, *this);
  return text + "\n";
}

}  // namespace hunch::driver
