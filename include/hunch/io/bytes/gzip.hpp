// gzip, through zlib: libarchive reads it too, but does not check its checksum.
#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <utility>

#include "hunch/io/bytes/source.hpp"

#ifdef HUNCH_WITH_ZLIB
#include <zlib.h>
#endif

namespace hunch::detail {

#ifdef HUNCH_WITH_ZLIB

inline constexpr int gzip_window_bits = 15 + 16;

class GzipSource final : public Source {
 public:
  HUNCH_COLD GzipSource(ByteStream& packed, SharedNotes notes)
      : packed_(std::move(packed)), notes_(std::move(notes)), input_(transfer_size, '\0') {
    if (inflateInit2(&state_, gzip_window_bits) != Z_OK) throw std::bad_alloc();
  }
  ~GzipSource() override { inflateEnd(&state_); }

  HUNCH_COLD std::size_t read(char* destination, std::size_t size) override {
    const auto room = static_cast<uInt>(std::min<std::size_t>(size, 1U << 30));
    state_.next_out = reinterpret_cast<Bytef*>(destination);
    state_.avail_out = room;
    while (state_.avail_out == room) {
      if (state_.avail_in == 0 && !refill() && !inside_member_) return 0;
      if (!inside_member_ && *state_.next_in == 0) {  // padding, as tar leaves it
        ++state_.next_in;
        --state_.avail_in;
        continue;
      }
      if (!inside_member_ && *state_.next_in != 0x1f) return skip_trailer();
      const int status = inflate(&state_, Z_NO_FLUSH);
      inside_member_ = status != Z_STREAM_END;
      if (status == Z_STREAM_END) {
        inflateReset(&state_);
      } else if (status == Z_BUF_ERROR) {
        fail({"is truncated"});
      } else if (status != Z_OK) {
        fail({"is damaged (", state_.msg == nullptr ? "bad data" : state_.msg, ")"});
      }
    }
    return room - state_.avail_out;
  }

 private:
  bool refill() {
    state_.next_in = reinterpret_cast<Bytef*>(input_.data());
    state_.avail_in = static_cast<uInt>(packed_.read(input_.data(), input_.size()));
    consumed_ += state_.avail_in;
    return state_.avail_in > 0;
  }

  // What follows the data is ignored, as gzip does, if it cannot be a damaged member: too few bytes
  // for one, or a little text.
  HUNCH_COLD std::size_t skip_trailer() {
    constexpr std::size_t shortest_member = 20;
    constexpr std::size_t longest_text = 4096;
    const std::uint64_t start = consumed_ - state_.avail_in;
    bool is_text = true;
    do {
      const std::string_view rest(reinterpret_cast<const char*>(state_.next_in), state_.avail_in);
      is_text = is_text && printable(rest, "\t\r\n") == rest;
      if (!notes_ || consumed_ - start >= (is_text ? longest_text : shortest_member))
        fail({"is damaged, or followed by other data,"});
    } while (refill());
    add_note(*notes_, {"ignored ", count_of(consumed_ - start, "byte"), " after the gzip data in ",
                       packed_.name()});
    return 0;
  }

  [[noreturn]] HUNCH_COLD void fail(Phrase what) const {
    packed_.fail({"the gzip data ", joined(what), " at byte ", consumed_ - state_.avail_in,
                  "; get the file again"});
  }

  ByteStream packed_;
  SharedNotes notes_;
  std::string input_;
  z_stream state_{};
  std::uint64_t consumed_ = 0;
  bool inside_member_ = true;
};

/// It takes the stream.
inline std::unique_ptr<Source> gunzip(ByteStream& packed, const SharedNotes& notes) {
  return std::unique_ptr<Source>(new GzipSource(packed, notes));
}

#else

inline std::unique_ptr<Source> gunzip(ByteStream& packed, const SharedNotes& /*notes*/) {
  packed.fail(
      {"is a gzip file, and this program was built without zlib; unpack it, or compile with "
       "-DHUNCH_WITH_ZLIB and link with -lz"});
}

#endif

}  // namespace hunch::detail
