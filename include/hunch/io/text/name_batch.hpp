// Gathers the names of one block of text, so that the dictionary is asked for them all at once.
#pragma once

#include <algorithm>
#include <bit>
#include <concepts>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "hunch/io/text/dictionary.hpp"

namespace hunch::detail {

/// A name that comes again soon, as most do in a sorted file, is listed only once.
class NameBatch {
 public:
  struct Listed {
    std::uint64_t code;
    std::uint32_t size;
    /// Its place in the batch.
    std::uint32_t place : 31;
    std::uint32_t is_word : 1;
  };

  /// At most so many names will come.
  HUNCH_APART void expect(std::size_t names) {
    recent_.reset(std::min<std::size_t>(std::bit_ceil(names + 1), 1 << 13));
    for (Listed& slot : recent_) slot = {};
    names_.reset(names);
  }

  /// `name` is not empty. Unless it `stays` until resolve(), it is copied.
  template <std::predicate<std::string_view> IsWord>
  [[gnu::always_inline]] Listed list(std::string_view name, bool stays, const IsWord& is_word) {
    const std::uint64_t code = NameTable::code_of(name);
    Listed& slot = recent_[code & (recent_.size() - 1)];
    if (slot.code == code && slot.size == name.size() &&
        (name.size() <= NameTable::told_by_code || names_[slot.place].name == name))
      return slot;
    slot = {code, static_cast<std::uint32_t>(name.size()),
            static_cast<std::uint32_t>(count_) & 0x7fffffffU, is_word(name)};
    names_[count_++] = {stays ? name : kept(name), code};
    return slot;
  }

  /// The dictionary's id for each place.
  Buffer<Vertex> resolve(Dictionary& dictionary) const {
    return dictionary.intern(std::span(names_.data(), count_));
  }

 private:
  HUNCH_APART std::string_view kept(std::string_view name) {
    if (name.size() > room_) {
      room_ = std::max<std::size_t>(name.size(), 1 << 16);
      copies_.push_back(std::string(room_, '\0'));
    }
    room_ -= name.size();
    char* const copy = copies_.back().data() + room_;
    return {copy, name.copy(copy, name.size())};
  }

  Buffer<Listed> recent_;
  Buffer<CodedName> names_;
  std::size_t count_ = 0;
  // They are too long to move when the vector grows.
  std::vector<std::string> copies_;
  std::size_t room_ = 0;
};

}  // namespace hunch::detail
