// XML as a stream of elements, through Expat. Nothing outside the file is ever read.
#pragma once

#ifdef HUNCH_WITH_EXPAT

#include <expat.h>

#include <cstdint>
#include <exception>
#include <new>
#include <string>
#include <string_view>

#include "hunch/io/text/reader.hpp"

namespace hunch::detail {

/// A format derives from this, and is told of each element by its name without a prefix.
class XmlReader {
 public:
  XmlReader(const XmlReader&) = delete;
  XmlReader& operator=(const XmlReader&) = delete;

  HUNCH_COLD void read() {
    // TextReader has made UTF-8 of wide text, whatever the declaration still says.
    const std::string_view start = reader_.ahead().substr(0, 400);
    const std::size_t lead = std::min(start.size(), start.find_first_not_of(" \t\n"));
    const std::string declaration = lowercase(start.substr(0, start.find('>')));
    parser_ = XML_ParserCreate(declaration.find("utf") == std::string::npos ? nullptr : "UTF-8");
    if (parser_ == nullptr) throw std::bad_alloc();
    lines_before_ = reader_.line() + count_lines(start.substr(0, lead));
    XML_SetUserData(parser_, this);
    XML_SetElementHandler(parser_, on_open, on_close);
    XML_SetCharacterDataHandler(parser_, on_text);
    XML_SetEntityDeclHandler(parser_, on_entity);
    XML_SetSkippedEntityHandler(parser_, on_unknown_entity);
    XML_SetUnknownEncodingHandler(parser_, on_encoding, nullptr);
    for (std::string_view bytes = reader_.next_bytes().substr(lead);;
         bytes = reader_.next_bytes()) {
      const bool is_last = bytes.empty() && reader_.sample_is_all();
      const bool parsed = XML_Parse(parser_, bytes.data(), static_cast<int>(bytes.size()),
                                    is_last ? 1 : 0) == XML_STATUS_OK;
      if (failure_) std::rethrow_exception(failure_);
      if (!parsed) fail_syntax(is_last);
      if (is_last) return;
      since_event_ += bytes.size();
      // Some of those bytes may lie before the tag, so take() has the exact check.
      if (since_event_ > 2 * longest_token) fail_long_tag();
    }
  }

 protected:
  HUNCH_COLD explicit XmlReader(TextReader& reader) : reader_(reader) {}
  HUNCH_COLD ~XmlReader() { XML_ParserFree(parser_); }

  virtual void open(std::string_view element) = 0;
  virtual void close(std::string_view element) = 0;

  /// Of the element that opens; empty if it has none of that name.
  HUNCH_APART std::string_view attribute(std::string_view name) const {
    for (const char** pair = attributes_; *pair != nullptr; pair += 2) {
      if (name == pair[0]) return pair[1];
    }
    return {};
  }
  /// 1 while the root opens or closes.
  std::size_t depth() const { return depth_; }
  std::uint64_t line() const { return lines_before_ + XML_GetCurrentLineNumber(parser_); }
  /// Keeps the text directly inside the element that opens, for text() when it closes.
  void keep_text() {
    text_depth_ = depth_;
    text_.clear();
  }
  const std::string& text() const { return text_; }
  [[noreturn]] HUNCH_COLD void fail(Phrase message) const { reader_.fail(line(), message); }

 private:
  enum class Event : std::uint8_t { open, close, text, entity };

  // An exception must not cross C code.
  HUNCH_APART static void handle(void* self, Event event, std::string_view text) {
    auto& xml = *static_cast<XmlReader*>(self);
    if (xml.failure_) return;
    try {
      xml.take(event, text);
    } catch (...) {
      xml.failure_ = std::current_exception();
      XML_StopParser(xml.parser_, XML_FALSE);
    }
  }

  void take(Event event, std::string_view text) {
    since_event_ = 0;
    if (event == Event::entity) {
      fail({"the XML has the entity ", cite(text),
            ", and entities are not followed; put its text in its place"});
    }
    if (event == Event::text) {
      if (depth_ == text_depth_) text_ += text;
      if (text_.size() > longest_token)
        fail({"a value is longer than ", longest_token >> 20, " MiB, which is the limit"});
      return;
    }
    if (static_cast<std::size_t>(XML_GetCurrentByteCount(parser_)) > longest_token) fail_long_tag();
    const std::string_view element = text.substr(text.find(':') + 1);
    if (event == Event::close) {
      close(element);
      if (depth_-- == text_depth_) text_depth_ = 0;
    } else if (++depth_ > deepest_nesting) {
      fail({"elements are nested more than ", deepest_nesting, " deep, which is the limit"});
    } else {
      open(element);
    }
  }

  static void on_open(void* self, const char* name, const char** attributes) {
    static_cast<XmlReader*>(self)->attributes_ = attributes;
    handle(self, Event::open, name);
  }
  static void on_close(void* self, const char* name) { handle(self, Event::close, name); }
  static void on_text(void* self, const char* text, int size) {
    handle(self, Event::text, {text, static_cast<std::size_t>(size)});
  }
  static void on_entity(void* self, const char* name, int, const char*, int, const char*,
                        const char*, const char*, const char*) {
    handle(self, Event::entity, name);
  }
  static void on_unknown_entity(void* self, const char* name, int) {
    handle(self, Event::entity, name);
  }

  HUNCH_COLD static int on_encoding(void* /*data*/, const char* name, XML_Encoding* encoding) {
    if (!is_one_of(lowercase(name), "windows-1252 cp1252 latin1 latin-1 ascii"))
      return XML_STATUS_ERROR;
    for (std::size_t byte = 0; byte < 256; ++byte)
      encoding->map[byte] = static_cast<int>(code_in_1252(static_cast<unsigned char>(byte)));
    encoding->convert = nullptr;
    return XML_STATUS_OK;
  }

  [[noreturn]] HUNCH_COLD void fail_long_tag() const {
    fail({"a tag is longer than ", longest_token >> 20, " MiB, which is the limit"});
  }

  [[noreturn]] HUNCH_COLD void fail_syntax(bool at_end) const {
    const XML_Error error = XML_GetErrorCode(parser_);
    if (error == XML_ERROR_NO_MEMORY) throw std::bad_alloc();
    if (error == XML_ERROR_UNKNOWN_ENCODING)
      fail({"the XML declares an encoding that is not read; save it as UTF-8"});
    const bool is_cut = error == XML_ERROR_NO_ELEMENTS || error == XML_ERROR_UNCLOSED_TOKEN;
    if (at_end && is_cut) fail({"the XML ends early; get the whole file"});
    fail({"the XML is broken at column ", XML_GetCurrentColumnNumber(parser_) + 1, ": ",
          XML_ErrorString(error),
          error == XML_ERROR_INVALID_TOKEN ? "; escape what stands there, or save the file as UTF-8"
                                           : ""});
  }

  TextReader& reader_;
  XML_Parser parser_ = nullptr;
  std::exception_ptr failure_;
  const char** attributes_ = nullptr;
  std::uint64_t lines_before_ = 0;
  std::size_t since_event_ = 0;
  std::size_t depth_ = 0;
  std::size_t text_depth_ = 0;
  std::string text_;
};

}  // namespace hunch::detail

#endif
