// gzip files, of any number of members. libarchive reads them too, but checks no checksum.
#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <string>
#include <utility>

#include "hunch/io/bytes/inflaters.hpp"
#include "hunch/io/bytes/source.hpp"

namespace hunch::detail {

#ifdef HUNCH_WITH_ZLIB

template <std::default_initializable Inflater>
class GzipSource final : public Source {
 public:
  HUNCH_COLD GzipSource(ByteStream& packed, SharedNotes notes)
      : packed_(std::move(packed)), notes_(std::move(notes)), input_(transfer_size, '\0') {}

  HUNCH_COLD std::size_t read(char* destination, std::size_t size) override {
    std::span<char> room(destination, std::min<std::size_t>(size, 1U << 30));
    while (room.data() == destination) {
      if (!inside_member_) {
        if (unread_.empty() && !refill()) return 0;
        if (unread_[0] == 0) {  // padding, as tar leaves it
          unread_ = unread_.subspan(1);
          continue;
        }
        if (unread_[0] != 0x1f) return skip_trailer();
      }
      const Inflated step = inflater_.unpack(unread_, room);
      if (step.damage != nullptr) fail({"is damaged (", step.damage, ")"});
      inside_member_ = !step.ended;
      // Only now, as a live pipe must not be waited for while there is output to give.
      if (inside_member_ && room.data() == destination && unread_.empty() && !refill())
        fail({"is truncated"});
    }
    return static_cast<std::size_t>(room.data() - destination);
  }

 private:
  bool refill() {
    unread_ = {input_.data(), packed_.read(input_.data(), input_.size())};
    consumed_ += unread_.size();
    return !unread_.empty();
  }

  // What follows the data is ignored, as gzip does, if it cannot be a damaged member: too few bytes
  // for one, or a little text.
  HUNCH_COLD std::size_t skip_trailer() {
    constexpr std::size_t shortest_member = 20;
    constexpr std::size_t longest_text = 4096;
    const std::uint64_t start = consumed_ - unread_.size();
    bool is_text = true;
    do {
      const std::string_view rest(unread_.data(), unread_.size());
      is_text = is_text && printable(rest, "\t\r\n") == rest;
      if (!notes_ || consumed_ - start >= (is_text ? longest_text : shortest_member))
        fail({"is damaged, or followed by other data,"});
    } while (refill());
    add_note(*notes_, {"ignored ", count_of(consumed_ - start, "byte"), " after the gzip data in ",
                       packed_.name()});
    return 0;
  }

  [[noreturn]] HUNCH_COLD void fail(Phrase what) const {
    packed_.fail({"the gzip data ", joined(what), " at byte ", consumed_ - unread_.size(),
                  "; get the file again"});
  }

  ByteStream packed_;
  SharedNotes notes_;
  std::string input_;
  std::span<char> unread_;
  Inflater inflater_;
  std::uint64_t consumed_ = 0;
  bool inside_member_ = true;
};

/// It takes the stream.
inline std::unique_ptr<Source> gunzip(ByteStream& packed, const SharedNotes& notes) {
  return std::unique_ptr<Source>(new GzipSource<FastestInflater>(packed, notes));
}

#else

inline std::unique_ptr<Source> gunzip(ByteStream& packed, const SharedNotes& /*notes*/) {
  packed.fail(
      {"is a gzip file, and this program was built without zlib; unpack it, or compile with "
       "-DHUNCH_WITH_ZLIB and link with -lz"});
}

#endif

}  // namespace hunch::detail
