// A stable, serial radix sort, for pieces that one thread owns.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "hunch/core/buffer.hpp"
#include "hunch/core/types.hpp"

namespace hunch::detail {

/// Sorts `items` by bits [low_bit, high_bit) of key(item). `spare` is scratch space.
template <Plain T, std::invocable<const T&> Key>
void radix_sort(Buffer<T>& items, Buffer<T>& spare, unsigned low_bit, unsigned high_bit,
                const Key& key) {
  constexpr unsigned widest_digit = 11;
  if (low_bit >= high_bit) return;
  // A short list does not pay for many counters.
  const unsigned most_bits = items.size() < 1024 ? 8 : widest_digit;
  const unsigned passes = (high_bit - low_bit + most_bits - 1) / most_bits;
  const unsigned width = (high_bit - low_bit + passes - 1) / passes;
  const std::uint64_t mask = (std::uint64_t{1} << width) - 1;
  spare.reset(items.size());
  for (unsigned shift = low_bit; shift < high_bit; shift += width) {
    std::array<std::size_t, std::size_t{1} << widest_digit> next;
    std::fill_n(next.begin(), mask + 1, 0);
    for (const T& item : items) ++next[(key(item) >> shift) & mask];
    std::size_t total = 0;
    for (std::size_t digit = 0; digit <= mask; ++digit) total += std::exchange(next[digit], total);
    T* const sorted = spare.data();
    for (const T item : items) sorted[next[(key(item) >> shift) & mask]++] = item;
    items.swap(spare);
  }
}

}  // namespace hunch::detail
