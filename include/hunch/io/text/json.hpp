// JSON as a stream of values, through YAJL. Several values may follow each other, as in JSON Lines.
#pragma once

#ifdef HUNCH_WITH_YAJL

#include <yajl/yajl_parse.h>

#include <cstdint>
#include <exception>
#include <new>
#include <string>
#include <string_view>

#include "hunch/io/text/column_names.hpp"
#include "hunch/io/text/reader.hpp"

namespace hunch::detail {

/// A format derives from this, and is told of each value along with the keys that lead to it.
class JsonReader {
 public:
  JsonReader(const JsonReader&) = delete;
  JsonReader& operator=(const JsonReader&) = delete;

  HUNCH_COLD void read() {
    static constexpr yajl_callbacks callbacks{on_null,   on_boolean,    nullptr,        nullptr,
                                              on_number, on_string,     on_open_object, on_key,
                                              on_close,  on_open_array, on_close};
    parser_ = yajl_alloc(&callbacks, nullptr, this);
    if (parser_ == nullptr) throw std::bad_alloc();
    yajl_config(parser_, yajl_allow_multiple_values, 1);
    yajl_config(parser_, yajl_dont_validate_strings, 1);
    line_ = reader_.line() + 1;
    for (std::string_view bytes = reader_.next_bytes(); !bytes.empty();
         bytes = reader_.next_bytes()) {
      quote_words(bytes);
      const auto* const data = reinterpret_cast<const unsigned char*>(chunk_.data());
      if (yajl_parse(parser_, data, chunk_.size()) != yajl_status_ok) fail_syntax();
      line_ += count_lines(std::string_view(chunk_).substr(counted_));
      since_event_ += chunk_.size();
      chunk_.clear();
      counted_ = 0;
      if (since_event_ > 2 * longest_token)
        fail({"a value is longer than ", longest_token >> 20, " MiB, which is the limit"});
    }
    const bool complete = yajl_complete_parse(parser_) == yajl_status_ok;
    if (failure_) std::rethrow_exception(failure_);
    if (!complete || depth() > 0 || in_string_) fail({"the JSON ends early; get the whole file"});
  }

 protected:
  enum class Event : std::uint8_t { object, array, close, key, null, number, text };

  HUNCH_COLD explicit JsonReader(TextReader& reader)
      : reader_(reader), keys_(deepest_nesting + 1) {}
  HUNCH_COLD ~JsonReader() {
    if (parser_ != nullptr) yajl_free(parser_);
  }

  /// Any event but a key. The depth is that outside an object or array, as it opens or closes.
  virtual void take(Event event, std::string_view text) = 0;

  std::size_t depth() const { return kinds_.size(); }
  /// The current key of the object at `level`, from 1; empty for an array.
  const std::string& key(std::size_t level) const { return keys_[level]; }
  bool is_array(std::size_t level) const { return level > 0 && kinds_[level - 1] == '['; }
  HUNCH_APART std::uint64_t line() {
    const std::size_t consumed = std::min(chunk_.size(), yajl_get_bytes_consumed(parser_));
    for (; counted_ < consumed; ++counted_) line_ += chunk_[counted_] == '\n' ? 1 : 0;
    return line_;
  }
  [[noreturn]] HUNCH_COLD void fail(Phrase message) { reader_.fail(line(), message); }

 private:
  // Python writes NaN and Infinity, which JSON lacks. In quotes, they harm only where they are
  // used.
  HUNCH_APART void quote_words(std::string_view bytes) {
    for (const char letter : bytes) {
      if (in_string_) {
        in_string_ = escaped_ || letter != '"';
        escaped_ = !escaped_ && letter == '\\';
      } else {
        if (in_word_ && (letter < 'A' || letter > 'z' || letter == ']')) {
          chunk_ += '"';
          in_word_ = false;
        } else if (!in_word_ && (letter == 'N' || letter == 'I')) {
          if (chunk_.ends_with('-')) chunk_.pop_back();
          chunk_ += '"';
          in_word_ = true;
        }
        in_string_ = letter == '"';
      }
      chunk_ += letter;
    }
  }

  // An exception must not cross C code.
  HUNCH_APART static int handle(void* self, Event event, const void* text = "",
                                std::size_t size = 0) {
    auto& json = *static_cast<JsonReader*>(self);
    try {
      json.follow(event, {static_cast<const char*>(text), size});
      return 1;
    } catch (...) {
      json.failure_ = std::current_exception();
      return 0;
    }
  }

  void follow(Event event, std::string_view text) {
    since_event_ = 0;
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

  static int on_null(void* self) { return handle(self, Event::null); }
  static int on_boolean(void* self, int value) {
    return value != 0 ? handle(self, Event::text, "true", 4)
                      : handle(self, Event::text, "false", 5);
  }
  static int on_number(void* self, const char* text, std::size_t size) {
    return handle(self, Event::number, text, size);
  }
  static int on_string(void* self, const unsigned char* text, std::size_t size) {
    return handle(self, Event::text, text, size);
  }
  static int on_key(void* self, const unsigned char* text, std::size_t size) {
    return handle(self, Event::key, text, size);
  }
  static int on_open_object(void* self) { return handle(self, Event::object); }
  static int on_open_array(void* self) { return handle(self, Event::array); }
  static int on_close(void* self) { return handle(self, Event::close); }

  [[noreturn]] HUNCH_COLD void fail_syntax() {
    if (failure_) std::rethrow_exception(failure_);
    unsigned char* const error = yajl_get_error(parser_, 0, nullptr, 0);
    const std::string reason = error == nullptr ? "" : reinterpret_cast<const char*>(error);
    yajl_free_error(parser_, error);
    fail({"the JSON is broken: ", std::string_view(reason).substr(0, reason.find('\n'))});
  }

  TextReader& reader_;
  yajl_handle parser_ = nullptr;
  std::exception_ptr failure_;
  std::string chunk_;
  bool in_string_ = false;
  bool escaped_ = false;
  bool in_word_ = false;
  // The lines are counted up to this byte of the chunk.
  std::size_t counted_ = 0;
  std::uint64_t line_ = 1;
  std::size_t since_event_ = 0;
  // The open brackets, and a key for each.
  std::string kinds_;
  Words keys_;
};

}  // namespace hunch::detail

#endif
