// JSON as a stream of values, each with the keys that lead to it.
#pragma once

#if defined(HUNCH_WITH_NLOHMANN_JSON) || defined(HUNCH_WITH_YAJL)
#define HUNCH_DETAIL_READS_JSON

#include <cstdint>
#include <string>
#include <string_view>

#include "hunch/io/text/column_names.hpp"
#include "hunch/io/text/json_nlohmann.hpp"
#include "hunch/io/text/json_yajl.hpp"

namespace hunch::detail {

/// A format derives from this.
class JsonReader : JsonListener {
 public:
  JsonReader(const JsonReader&) = delete;
  JsonReader& operator=(const JsonReader&) = delete;

  HUNCH_COLD void read() {
    parser_.parse();
    if (depth() > 0 || text_.ends_in_string()) refuse("");
  }

 protected:
  using Event = JsonEvent;

  HUNCH_COLD explicit JsonReader(TextReader& reader)
      : reader_(reader), text_(reader), parser_(text_, *this), keys_(deepest_nesting + 1) {}
  HUNCH_COLD ~JsonReader() = default;

  /// Any event but a key. The depth is that outside an object or array, as it opens or closes.
  virtual void take(Event event, std::string_view text) = 0;

  std::size_t depth() const { return kinds_.size(); }
  /// The current key of the object at `level`, from 1; empty for an array.
  const std::string& key(std::size_t level) const { return keys_[level]; }
  bool is_array(std::size_t level) const { return level > 0 && kinds_[level - 1] == '['; }
  std::uint64_t line() { return text_.line_at(parser_.place()); }
  bool has_1252() const { return text_.has_1252(); }
  [[noreturn]] HUNCH_COLD void fail(Phrase message) { reader_.fail(line(), message); }

 private:
  HUNCH_APART void follow(Event event, std::string_view text) final {
    if (event == Event::key) {
      keys_[depth()] = text.substr(0, longest_row);
      return;
    }
    if (event == Event::close) kinds_.pop_back();
    take(event, text);
    if (event != Event::object && event != Event::array) return;
    if (depth() == deepest_nesting)
      fail({"brackets are nested more than ", deepest_nesting, " deep, which is the limit"});
    kinds_ += event == Event::array ? '[' : '{';
    keys_[depth()].clear();
  }

  HUNCH_COLD void refuse(std::string_view reason) final {
    if (reason.empty()) fail({"the JSON ends early; get the whole file"});
    fail({"the JSON is broken: ", printable(reason.substr(0, 200))});
  }

  TextReader& reader_;
  JsonText text_;
  JsonParser parser_;
  // The open brackets, and a key for each.
  std::string kinds_;
  Words keys_;
};

}  // namespace hunch::detail

#endif
