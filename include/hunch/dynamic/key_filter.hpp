// A blocked Bloom filter of edges. It spares an update the search of every pending run.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <bit>
#include <cstdint>

#include "hunch/core/atomic.hpp"
#include "hunch/core/buffer.hpp"
#include "hunch/core/hash.hpp"

namespace hunch::detail {

/// Any thread may call any member.
class KeyFilter {
 public:
  explicit KeyFilter(std::size_t most_keys)
      : words_(zeroed<std::uint64_t>(std::bit_ceil((most_keys / keys_in_word) + 1))) {}

  void expect(std::uint64_t key) const { prefetch(&words_[word_of(mix(key))]); }
  /// False only if the key was not in it.
  bool insert(std::uint64_t key) {
    const std::uint64_t hashed = mix(key);
    const auto bit = [hashed](int from) { return std::uint64_t{1} << ((hashed >> from) & 63); };
    const std::uint64_t bits = bit(58) | bit(52) | bit(46);
    return (fetch_or(words_[word_of(hashed)], bits) & bits) == bits;
  }

 private:
  /// A full filter then errs for about one key in 25.
  static constexpr std::size_t keys_in_word = 8;

  std::size_t word_of(std::uint64_t hashed) const { return hashed & (words_.size() - 1); }

  Buffer<std::uint64_t> words_;
};

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
