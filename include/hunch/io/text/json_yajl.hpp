// Parses JSON through YAJL, for a build that has no nlohmann/json.
#pragma once

#if defined(HUNCH_WITH_YAJL) && !defined(HUNCH_WITH_NLOHMANN_JSON)

#include <yajl/yajl_parse.h>

#include <exception>
#include <memory>
#include <new>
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
    using enum JsonEvent;
    static constexpr yajl_callbacks callbacks{
        on<null>,         on_boolean,     nullptr,    nullptr,
        on<number, char>, on<text, Byte>, on<object>, on<JsonEvent::key, Byte>,
        on<close>,        on<array>,      on<close>};
    parser_.reset(yajl_alloc(&callbacks, nullptr, this));
    if (!parser_) throw std::bad_alloc();
    yajl_config(parser_.get(), yajl_allow_multiple_values, 1);
    for (std::string_view piece = text_.next(); !piece.empty(); piece = text_.next()) {
      const auto* const data = reinterpret_cast<const Byte*>(piece.data());
      if (yajl_parse(parser_.get(), data, piece.size()) != yajl_status_ok) fail_syntax();
    }
    const bool complete = yajl_complete_parse(parser_.get()) == yajl_status_ok;
    if (failure_) std::rethrow_exception(failure_);
    if (!complete) listener_.refuse("");
  }
  /// In the text's current piece.
  std::size_t place() const { return yajl_get_bytes_consumed(parser_.get()); }

 private:
  using Byte = unsigned char;

  // An exception must not cross C code.
  HUNCH_APART static int handle(void* self, JsonEvent event, std::string_view text) {
    auto& json = *static_cast<JsonParser*>(self);
    try {
      json.listener_.follow(event, text);
      return 1;
    } catch (...) {
      json.failure_ = std::current_exception();
      return 0;
    }
  }
  template <JsonEvent Event>
  static int on(void* self) {
    return handle(self, Event, {});
  }
  template <JsonEvent Event, std::integral Letter>
  static int on(void* self, const Letter* text, std::size_t size) {
    return handle(self, Event, {reinterpret_cast<const char*>(text), size});
  }
  static int on_boolean(void* self, int value) {
    return handle(self, JsonEvent::text, value != 0 ? "true" : "false");
  }

  HUNCH_COLD void fail_syntax() {
    if (failure_) std::rethrow_exception(failure_);
    Byte* const error = yajl_get_error(parser_.get(), 0, nullptr, 0);
    const std::string reason = error == nullptr ? "?" : reinterpret_cast<const char*>(error);
    yajl_free_error(parser_.get(), error);
    listener_.refuse(std::string_view(reason).substr(0, reason.find('\n')));
  }

  JsonText& text_;
  JsonListener& listener_;
  std::unique_ptr<yajl_handle_t, void (*)(yajl_handle)> parser_{nullptr, yajl_free};
  std::exception_ptr failure_;
};

}  // namespace hunch::detail

#endif
