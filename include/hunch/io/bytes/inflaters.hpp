// Unpacks one gzip member at a time: by zlib, or faster by ISA-L.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <span>

#include "hunch/core/lazy.hpp"

#ifdef HUNCH_WITH_ZLIB
#include <zlib.h>

#ifdef HUNCH_WITH_ISAL
// ISA-L makes macros of these, which a user's program may well have as names of its own. One that
// needs ISA-L's includes its header first.
#pragma push_macro("NO_FLUSH")
#pragma push_macro("SYNC_FLUSH")
#pragma push_macro("FULL_FLUSH")
#pragma push_macro("FINISH_FLUSH")
#pragma push_macro("COMP_OK")
#pragma push_macro("INVALID_FLUSH")
#pragma push_macro("INVALID_PARAM")
#undef NO_FLUSH
#undef SYNC_FLUSH
#undef FULL_FLUSH
#undef FINISH_FLUSH
#undef COMP_OK
#undef INVALID_FLUSH
#undef INVALID_PARAM
#include <isa-l/igzip_lib.h>
#pragma pop_macro("NO_FLUSH")
#pragma pop_macro("SYNC_FLUSH")
#pragma pop_macro("FULL_FLUSH")
#pragma pop_macro("FINISH_FLUSH")
#pragma pop_macro("COMP_OK")
#pragma pop_macro("INVALID_FLUSH")
#pragma pop_macro("INVALID_PARAM")
#endif

namespace hunch::detail {

inline constexpr int gzip_window_bits = 15 + 16;

struct Inflated {
  /// The member has ended, and the next call starts another.
  bool ended = false;
  /// What is wrong with the data, if anything is.
  const char* damage = nullptr;
};

class ZlibInflater {
 public:
  ZlibInflater() {
    if (inflateInit2(&state_, gzip_window_bits) != Z_OK) throw std::bad_alloc();
  }
  ZlibInflater(const ZlibInflater&) = delete;
  ZlibInflater& operator=(const ZlibInflater&) = delete;
  ~ZlibInflater() { inflateEnd(&state_); }

  /// Takes what it uses off the front of both. Each is shorter than 4 GiB.
  HUNCH_COLD Inflated unpack(std::span<char>& packed, std::span<char>& room,
                             int flush = Z_NO_FLUSH) {
    state_.next_in = reinterpret_cast<Bytef*>(packed.data());
    state_.avail_in = static_cast<uInt>(packed.size());
    state_.next_out = reinterpret_cast<Bytef*>(room.data());
    state_.avail_out = static_cast<uInt>(room.size());
    const int status = inflate(&state_, flush);
    packed = packed.last(state_.avail_in);
    room = room.last(state_.avail_out);
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    if (status == Z_STREAM_END) reset();
    if (status == Z_OK || status == Z_BUF_ERROR || status == Z_STREAM_END)
      return {.ended = status == Z_STREAM_END};
    return {.damage = state_.msg == nullptr ? "bad data" : state_.msg};
  }

  /// After a call with Z_BLOCK.
  bool is_before_block() const { return (state_.data_type & 128) != 0; }
  void reset() { inflateReset(&state_); }

 private:
  z_stream state_{};
};

#ifdef HUNCH_WITH_ISAL

/// The header is left to zlib, so that both take and refuse the same ones.
class IsalInflater {
 public:
  HUNCH_COLD Inflated unpack(std::span<char>& packed, std::span<char>& room) {
    inflate_state& state = *state_;
    if (!in_body_) {
      const Inflated header = header_.unpack(packed, room, Z_BLOCK);
      if (header.damage != nullptr || !header_.is_before_block()) return header;
      header_.reset();
      isal_inflate_init(&state);
      state.crc_flag = ISAL_GZIP_NO_HDR_VER;
    }
    state.next_in = reinterpret_cast<std::uint8_t*>(packed.data());
    state.avail_in = static_cast<std::uint32_t>(packed.size());
    state.next_out = reinterpret_cast<std::uint8_t*>(room.data());
    state.avail_out = static_cast<std::uint32_t>(room.size());
    const int status = isal_inflate(&state);
    packed = packed.last(state.avail_in);
    room = room.last(state.avail_out);
    in_body_ = state.block_state != ISAL_BLOCK_FINISH;
    if (status == ISAL_INCORRECT_CHECKSUM) return {.damage = "incorrect data check"};
    if (status == ISAL_INVALID_LOOKBACK) return {.damage = "invalid distance too far back"};
    if (status < 0)
      return {.damage = status == ISAL_INVALID_BLOCK ? "invalid block" : "invalid code"};
    return {.ended = !in_body_};
  }

 private:
  ZlibInflater header_;
  std::unique_ptr<inflate_state> state_{new inflate_state{}};
  bool in_body_ = false;
};

using FastestInflater = IsalInflater;
#else
using FastestInflater = ZlibInflater;
#endif

}  // namespace hunch::detail

#endif
