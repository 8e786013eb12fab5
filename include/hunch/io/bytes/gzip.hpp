// gzip, through zlib: libarchive reads it too, but does not check its checksum.
#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "hunch/io/bytes/source.hpp"

#ifdef HUNCH_WITH_ZLIB
#include <zlib.h>
#endif

namespace hunch::detail {

#ifdef HUNCH_WITH_ZLIB

inline constexpr int gzip_window_bits = 15 + 16;

class GzipSource final : public Source {
 public:
  explicit GzipSource(ByteStream packed) : packed_(std::move(packed)), input_(transfer_size) {
    if (inflateInit2(&state_, gzip_window_bits) != Z_OK) throw std::bad_alloc();
  }
  ~GzipSource() override { inflateEnd(&state_); }

  std::size_t read(char* destination, std::size_t size) override {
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
      const int status = inflate(&state_, Z_NO_FLUSH);
      inside_member_ = status != Z_STREAM_END;
      if (status == Z_STREAM_END) {
        inflateReset(&state_);
      } else if (status == Z_BUF_ERROR) {
        fail("is truncated");
      } else if (status != Z_OK) {
        fail(std::string("is damaged (") + (state_.msg == nullptr ? "bad data" : state_.msg) + ")");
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

  [[noreturn]] void fail(const std::string& what) const {
    packed_.fail("the gzip data " + what + " at byte " +
                 std::to_string(consumed_ - state_.avail_in) + "; get the file again");
  }

  ByteStream packed_;
  std::vector<char> input_;
  z_stream state_{};
  std::uint64_t consumed_ = 0;
  bool inside_member_ = true;
};

inline ByteStream gunzip(ByteStream packed) {
  const std::string name = packed.name();
  return {std::make_unique<GzipSource>(std::move(packed)), name};
}

#else

inline ByteStream gunzip(ByteStream&& packed) {
  packed.fail(
      "is a gzip file, and this program was built without zlib; unpack it, or compile with "
      "-DHUNCH_WITH_ZLIB and link with -lz");
}

#endif

}  // namespace hunch::detail
