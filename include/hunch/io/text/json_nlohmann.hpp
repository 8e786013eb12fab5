// Parses JSON through the SAX interface of nlohmann/json, which builds no document.
#pragma once

#ifdef HUNCH_WITH_NLOHMANN_JSON

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <nlohmann/json.hpp>
#include <string>
#include <string_view>

#include "hunch/io/text/json_events.hpp"
#include "hunch/io/text/json_text.hpp"

namespace hunch::detail {

class JsonParser {
 public:
  JsonParser(JsonText& text, JsonListener& listener) : text_(text), listener_(listener) {}

  /// Several values may follow each other, as in JSON Lines.
  HUNCH_COLD void parse() {
    using Json = nlohmann::json;
    do {
      Json::sax_parse(Bytes{this}, Bytes{}, this, Json::input_format_t::json, false);
      while (has_more() && (is_blank(piece_[place_]) || piece_[place_] == '\n')) ++place_;
    } while (has_more());
  }
  /// In the text's current piece. The parser has read one byte past a number.
  std::size_t place() const { return place_ - (place_ > 0 ? 1 : 0); }

  // The library calls these.
  bool null() { return report(JsonEvent::null); }
  bool boolean(bool value) { return report(JsonEvent::text, value ? "true" : "false"); }
  bool number_integer(std::int64_t value) { return number(std::to_string(value)); }
  bool number_unsigned(std::uint64_t value) { return number(std::to_string(value)); }
  bool number_float(double /*value*/, std::string text) {
    // The library spells it with the locale's decimal mark.
    std::replace(text.begin(), text.end(), ',', '.');
    return number(text);
  }
  bool string(const std::string& text) { return report(JsonEvent::text, text); }
  static bool binary(const nlohmann::json::binary_t& /*bytes*/) { return false; }
  bool key(const std::string& text) { return report(JsonEvent::key, text); }
  bool start_object(std::size_t /*size*/) { return report(JsonEvent::object); }
  bool start_array(std::size_t /*size*/) { return report(JsonEvent::array); }
  bool end_object() { return report(JsonEvent::close); }
  bool end_array() { return report(JsonEvent::close); }
  HUNCH_COLD bool parse_error(std::size_t /*place*/, const std::string& /*token*/,
                              const std::exception& error) {
    std::string_view reason = error.what();
    const std::size_t dash = reason.find(" - ");
    reason.remove_prefix(dash == std::string_view::npos ? reason.find(']') + 2 : dash + 3);
    listener_.refuse(piece_.empty() ? "" : reason.substr(0, reason.find("; last read")));
    return false;
  }

 private:
  // One with no parser is the end.
  struct Bytes {
    using iterator_category = std::input_iterator_tag;
    using value_type = char;
    using difference_type = std::ptrdiff_t;
    using pointer = const char*;
    using reference = char;

    JsonParser* parser = nullptr;

    char operator*() const { return parser->piece_[parser->place_]; }
    Bytes& operator++() {
      ++parser->place_;
      return *this;
    }
    bool operator==(const Bytes& /*end*/) const { return !parser->has_more(); }
  };

  bool has_more() {
    if (place_ < piece_.size()) return true;
    piece_ = text_.next();
    place_ = 0;
    return !piece_.empty();
  }
  bool number(const std::string& text) { return report(JsonEvent::number, text); }
  bool report(JsonEvent event, std::string_view text = {}) {
    listener_.follow(event, text);
    return true;
  }

  JsonText& text_;
  JsonListener& listener_;
  std::string_view piece_;
  std::size_t place_ = 0;
};

}  // namespace hunch::detail

#endif
