// Takes a byte-order mark off a stream, and turns UTF-16 and UTF-32 into UTF-8.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "hunch/io/bytes/source.hpp"
#include "hunch/io/text/unicode.hpp"

namespace hunch::detail {

class WideTextSource final : public Source {
 public:
  WideTextSource(ByteStream wide, std::size_t width, bool big_endian)
      : wide_(std::move(wide)), width_(width), big_endian_(big_endian) {}

  std::size_t read(char* destination, std::size_t size) override {
    while (text_.empty()) {
      const std::string_view bytes = wide_.peek(transfer_size);
      if (bytes.empty() && high_ == 0) return 0;
      if (bytes.size() < width_) fail("ends inside a character");
      const std::size_t whole = bytes.size() / width_ * width_;
      for (std::size_t at = 0; at < whole; at += width_) decode(bytes.substr(at, width_));
      wide_.skip(whole);
    }
    const std::size_t count = text_.copy(destination, size);
    text_.erase(0, count);
    return count;
  }

 private:
  void decode(std::string_view bytes) {
    std::uint32_t unit = 0;
    for (std::size_t index = 0; index < width_; ++index) {
      unit =
          (unit << 8) | static_cast<unsigned char>(bytes[big_endian_ ? index : width_ - 1 - index]);
    }
    const bool is_low = unit >= 0xdc00 && unit < 0xe000;
    if (is_low != (high_ != 0) || unit > 0x10ffff) fail("has an invalid character");
    offset_ += width_;
    if (unit >= 0xd800 && unit < 0xdc00) {
      high_ = unit;
      return;
    }
    append_utf8(text_, is_low ? 0x10000 + ((high_ - 0xd800) << 10) + (unit - 0xdc00) : unit);
    high_ = 0;
  }

  [[noreturn]] HUNCH_COLD void fail(const std::string& what) const {
    wide_.fail({"the UTF-", 8 * width_, " text ", what, " at byte ", offset_,
                "; save it again, as UTF-8"});
  }

  ByteStream wide_;
  std::size_t width_;
  bool big_endian_;
  std::uint32_t high_ = 0;
  std::uint64_t offset_ = 0;
  std::string text_;
};

HUNCH_COLD inline ByteStream widened(ByteStream& stream, std::size_t width, bool big_endian,
                                     std::size_t mark) {
  stream.skip(mark);
  const std::string name = stream.name();
  return {std::unique_ptr<Source>(new WideTextSource(std::move(stream), width, big_endian)), name};
}

HUNCH_COLD inline ByteStream decoded(ByteStream stream) {
  using namespace std::string_view_literals;
  const std::string_view start = stream.signature();
  if (start.starts_with("\xef\xbb\xbf")) {
    stream.skip(3);
    return stream;
  }
  if (start.starts_with("\xff\xfe\0\0"sv)) return widened(stream, 4, false, 4);
  if (start.starts_with("\0\0\xfe\xff"sv)) return widened(stream, 4, true, 4);
  if (start.starts_with("\xff\xfe")) return widened(stream, 2, false, 2);
  if (start.starts_with("\xfe\xff")) return widened(stream, 2, true, 2);
  // With no mark, UTF-16 shows as a zero in every other byte.
  std::size_t little = 0;
  std::size_t big = 0;
  for (std::size_t at = 0; at + 1 < start.size(); at += 2) {
    little += start[at] != 0 && start[at + 1] == 0 ? 1 : 0;
    big += start[at] == 0 && start[at + 1] != 0 ? 1 : 0;
  }
  if (std::max(little, big) * 5 > start.size() * 2) return widened(stream, 2, big > little, 0);
  return stream;
}

}  // namespace hunch::detail
