// Lists of any length from each rank to each other, for traffic whose pattern is new each time.
// PETSc finds who sends to whom, and only those ranks exchange messages.
#pragma once

#include <algorithm>
#include <cstring>
#include <span>
#include <string_view>
#include <vector>

#include "hunch/core/buffer.hpp"
#include "hunch/core/lazy.hpp"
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

/// Collective: how many bytes each other rank has for this one.
HUNCH_COLD inline std::vector<std::uint64_t> announce(
    Ranks& ranks, const std::vector<std::span<const char>>& lists) {
  std::vector<PetscMPIInt> receivers;
  std::vector<std::uint64_t> sent;
  for (std::size_t rank = 0; rank < ranks.size(); ++rank) {
    if (rank == ranks.rank() || lists[rank].empty()) continue;
    receivers.push_back(static_cast<PetscMPIInt>(rank));
    sent.push_back(lists[rank].size());
    ranks.count_sent(sizeof(std::uint64_t) + lists[rank].size());
  }
  std::vector<std::uint64_t> sizes(ranks.size());
  if (!ranks.any(!sent.empty())) return sizes;
  PetscMPIInt count = 0;
  PetscMPIInt* senders = nullptr;
  std::uint64_t* received = nullptr;
  require(PetscCommBuildTwoSided(ranks.communicator(), 1, MPI_UINT64_T,
                                 static_cast<PetscMPIInt>(sent.size()), receivers.data(),
                                 sent.data(), &count, &senders, static_cast<void*>(&received)));
  for (PetscMPIInt at = 0; at < count; ++at)
    sizes[static_cast<std::size_t>(senders[at])] = received[at];
  require(PetscFree(senders));
  require(PetscFree(received));
  return sizes;
}

/// Collective. A list goes in messages of at most `piece` bytes, as MPI counts in 32 bits.
HUNCH_COLD inline Inbox<char> deliver_bytes(Ranks& ranks,
                                            const std::vector<std::span<const char>>& lists,
                                            std::size_t piece = std::size_t{1} << 30) {
  const std::size_t own = ranks.rank();
  std::vector<std::uint64_t> sizes = announce(ranks, lists);
  sizes[own] = lists[own].size();
  std::size_t total = 0;
  std::size_t messages = 0;
  for (std::size_t rank = 0; rank < ranks.size(); ++rank) {
    total += sizes[rank];
    messages +=
        Team::range_count(sizes[rank], piece) + Team::range_count(lists[rank].size(), piece);
  }
  Inbox<char> inbox{Buffer<char>(total), std::vector<std::span<const char>>(ranks.size())};
  std::vector<MPI_Request> requests(messages, MPI_REQUEST_NULL);
  ranks.meet();
  PetscMPIInt tag = 0;
  require(PetscCommGetNewTag(ranks.communicator(), &tag));
  MPI_Request* request = requests.data();
  char* next = inbox.bytes.data();
  for (std::size_t rank = 0; rank < ranks.size(); next += sizes[rank++]) {
    inbox.from[rank] = {next, sizes[rank]};
    if (rank == own) {
      std::copy(lists[own].begin(), lists[own].end(), next);
      continue;
    }
    for (std::size_t at = 0; at < sizes[rank]; at += piece) {
      MPI_Irecv(next + at, static_cast<int>(std::min<std::size_t>(piece, sizes[rank] - at)),
                MPI_BYTE, static_cast<int>(rank), tag, ranks.communicator(), request++);
    }
    for (std::size_t at = 0; at < lists[rank].size(); at += piece) {
      MPI_Isend(lists[rank].data() + at, static_cast<int>(std::min(piece, lists[rank].size() - at)),
                MPI_BYTE, static_cast<int>(rank), tag, ranks.communicator(), request++);
    }
  }
  MPI_Waitall(static_cast<int>(messages), requests.data(), MPI_STATUSES_IGNORE);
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
