// A set of vertices that also counts the members before each. At two bits a vertex it stays in the
// cache, where an array of the new numbers would not.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "hunch/core/types.hpp"

namespace hunch::detail {

class LeaderRanks {
 public:
  LeaderRanks() = default;
  /// `members` rise, and are below `count`.
  LeaderRanks(std::span<const Vertex> members, Vertex count)
      : words_((std::size_t{count} / 32) + 1) {
    for (const Vertex vertex : members) words_[vertex / 32].bits |= 1U << (vertex % 32);
    for (std::size_t at = 1; at < words_.size(); ++at)
      words_[at].before = words_[at - 1].before + ones(words_[at - 1].bits);
  }

  bool operator[](Vertex vertex) const {
    return ((words_[vertex / 32].bits >> (vertex % 32)) & 1) != 0;
  }
  Vertex rank(Vertex vertex) const {
    const Word word = words_[vertex / 32];
    return word.before + ones(word.bits & ((1U << (vertex % 32)) - 1));
  }

 private:
  struct Word {
    std::uint32_t bits = 0;
    Vertex before = 0;
  };

  // std::popcount is a call into the runtime, unless the build targets a newer processor.
  static Vertex ones(std::uint32_t bits) {
    bits -= (bits >> 1) & 0x55555555U;
    bits = (bits & 0x33333333U) + ((bits >> 2) & 0x33333333U);
    return (((bits + (bits >> 4)) & 0x0f0f0f0fU) * 0x01010101U) >> 24;
  }

  std::vector<Word> words_;
};

}  // namespace hunch::detail
