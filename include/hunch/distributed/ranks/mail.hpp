// Lists of any length from each rank to each other, through a star forest of blocks.
#pragma once

#include <algorithm>
#include <bit>
#include <cstring>
#include <span>
#include <string_view>
#include <vector>

#include "hunch/core/buffer.hpp"
#include "hunch/distributed/ranks/ranks.hpp"

namespace hunch::detail::mpi {

/// A list for each rank.
template <Plain T>
using Mail = std::vector<std::vector<T>>;

/// What each rank has sent to this one.
template <Plain T>
struct Inbox {
  Buffer<char> bytes;
  std::vector<std::span<const T>> from;
};

inline Inbox<char> deliver_bytes(Ranks& ranks, const std::vector<std::span<const char>>& lists) {
  struct Parcel {
    std::uint64_t first_block = 0;
    std::uint64_t bytes = 0;
  };
  const std::size_t own = ranks.rank();
  std::vector<Parcel> sent(ranks.size());
  std::vector<Parcel> received(ranks.size());
  std::uint64_t longest = 0;
  for (std::size_t rank = 0; rank < ranks.size(); ++rank) {
    sent[rank].bytes = rank == own ? 0 : lists[rank].size();
    longest = std::max(longest, sent[rank].bytes);
  }
  longest = ranks.meet(longest);
  // Each block costs an index, and the last one of a list is padded: this evens the two out.
  const std::size_t block = std::size_t{16} << (std::bit_width(longest / 32) / 2);
  std::size_t block_count = 0;
  for (Parcel& parcel : sent) {
    parcel.first_block = block_count;
    block_count += Team::range_count(parcel.bytes, block);
  }
  if (longest > 0) {
    MPI_Alltoall(sent.data(), 2, MPI_UINT64_T, received.data(), 2, MPI_UINT64_T,
                 ranks.communicator());
    ranks.count_sent((sizeof(Parcel) * (ranks.size() - 1)) +
                     (block_count * (block + sizeof(PetscInt))));
  }

  std::vector<PetscSFNode> roots;
  std::vector<std::size_t> starts(ranks.size());
  for (std::size_t rank = 0; rank < ranks.size(); ++rank) {
    starts[rank] = roots.size() * block;
    for (std::size_t at = 0; at < Team::range_count(received[rank].bytes, block); ++at) {
      PetscSFNode& root = roots.emplace_back();
      root.rank = static_cast<PetscMPIInt>(rank);
      root.index = static_cast<PetscInt>(received[rank].first_block + at);
    }
  }
  starts[own] = roots.size() * block;
  received[own].bytes = lists[own].size();
  Inbox<char> inbox{Buffer<char>(starts[own] + lists[own].size()), {}};
  std::ranges::copy(lists[own], inbox.bytes.data() + starts[own]);
  for (std::size_t rank = 0; rank < ranks.size(); ++rank)
    inbox.from.emplace_back(inbox.bytes.data() + starts[rank], received[rank].bytes);
  if (longest == 0) return inbox;

  Buffer<char> blocks(block_count * block);
  for (std::size_t rank = 0; rank < ranks.size(); ++rank) {
    char* const start = blocks.data() + (sent[rank].first_block * block);
    std::fill(std::copy_n(lists[rank].data(), sent[rank].bytes, start),
              start + (Team::range_count(sent[rank].bytes, block) * block), 0);
  }
  MPI_Datatype unit = ranks.unit(block);
  ranks.meet();
  StarForest(ranks.communicator(), block_count, {}, roots)
      .copy_to_leaves(unit, blocks.data(), inbox.bytes.data());
  return inbox;
}

/// Collective.
template <Plain T>
Inbox<T> deliver(Ranks& ranks, const Mail<T>& mail) {
  static_assert(alignof(T) <= 16);
  std::vector<std::span<const char>> lists;
  lists.reserve(mail.size());
  for (const std::vector<T>& list : mail)
    lists.emplace_back(reinterpret_cast<const char*>(list.data()), list.size() * sizeof(T));
  Inbox<char> bytes = deliver_bytes(ranks, lists);
  Inbox<T> inbox{std::move(bytes.bytes), {}};
  for (const std::span<const char> list : bytes.from)
    inbox.from.emplace_back(reinterpret_cast<const T*>(list.data()), list.size() / sizeof(T));
  return inbox;
}

/// For a list of bytes that holds items of several kinds, or text.
template <Plain T>
void pack(std::vector<char>& bytes, const T& item) {
  const char* const start = reinterpret_cast<const char*>(&item);
  bytes.insert(bytes.end(), start, start + sizeof item);
}
inline void pack(std::vector<char>& bytes, std::string_view text) {
  pack(bytes, static_cast<std::uint32_t>(text.size()));
  bytes.insert(bytes.end(), text.begin(), text.end());
}

/// Takes the next item off `bytes`. Text stays where it is.
template <Plain T>
T unpack(std::span<const char>& bytes) {
  if constexpr (std::same_as<T, std::string_view>) {
    const std::size_t size = unpack<std::uint32_t>(bytes);
    return {std::exchange(bytes, bytes.subspan(size)).data(), size};
  } else {
    T item;
    std::memcpy(&item, bytes.data(), sizeof item);
    bytes = bytes.subspan(sizeof item);
    return item;
  }
}

}  // namespace hunch::detail::mpi
