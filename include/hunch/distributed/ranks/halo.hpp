// The exchange of boundary values. In an array of values, a rank's own vertices come first, and
// then its *ghosts*: copies of the neighbours that other ranks own.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <span>
#include <vector>

#include "hunch/core/callback.hpp"
#include "hunch/distributed/ranks/mail.hpp"

namespace hunch::detail::mpi {

struct Places {
  Vertex first = 0;
  Vertex last = no_vertex;
};

/// Where the `places` begin and end in a rising list.
HUNCH_APART inline Places positions_in(const std::vector<Vertex>& vertices, Places places) {
  const auto position = [&](Vertex vertex) {
    return static_cast<Vertex>(std::lower_bound(vertices.begin(), vertices.end(), vertex) -
                               vertices.begin());
  };
  return {position(places.first), position(places.last)};
}

/// Every call that moves values is collective. A vertex has `width` of them, side by side.
class Halo {
 public:
  /// The ghost at own_count + ghosts[i] copies owners[i]. Both lists rise.
  Halo(Ranks& ranks, Vertex own_count, std::vector<PetscInt> ghosts,
       std::vector<PetscSFNode> owners)
      : ranks_(ranks), own_count_(own_count), shown_to_(ranks.size()), copied_from_(ranks.size()) {
    ranks.meet();
    forest_ = StarForest(ranks.communicator(), own_count, ghosts, owners);
    // PETSc 3.22 narrowed the type of the count.
    const auto list = [&]<std::integral Count, class... Unused>(
                          PetscErrorCode (*get)(PetscSF, Count*, const PetscMPIInt**,
                                                const PetscInt**, const PetscInt**, Unused...),
                          Vertex shift, Lists& lists) {
      Count count = 0;
      const PetscMPIInt* others = nullptr;
      const PetscInt* offsets = nullptr;
      const PetscInt* vertices = nullptr;
      require(get(forest_.get(), &count, &others, &offsets, &vertices, Unused{}...));
      for (Count at = 0; at < count; ++at) {
        std::vector<Vertex>& found = lists[static_cast<std::size_t>(others[at])];
        found.assign(vertices + offsets[at], vertices + offsets[at + 1]);
        for (Vertex& vertex : found) vertex += shift;
      }
    };
    list(PetscSFGetLeafRanks, 0, shown_to_);
    list(PetscSFGetRootRanks, own_count, copied_from_);
    std::vector<bool> is_shown(own_count);
    for (const std::vector<Vertex>& vertices : shown_to_) {
      copies_ += vertices.size();
      for (const Vertex vertex : vertices) is_shown[vertex] = true;
    }
    for (Vertex vertex = 0; vertex < own_count; ++vertex) {
      if (is_shown[vertex]) boundary_.push_back(vertex);
    }
    all_copies_ = ranks.sum(copies_);
    const std::uint64_t ghost_span = ghosts.empty() ? 0 : ghosts.back() + 1;
    longest_ = ranks.meet(std::max<std::uint64_t>({own_count, ghost_span, copies_}));
    boundary_share_ =
        static_cast<double>(boundary_.size()) /
        static_cast<double>(std::max<std::uint64_t>(1, ranks.sum<std::uint64_t>(boundary_.size())));
  }

  /// The own vertices that another rank has a ghost of, and their share of all such.
  const std::vector<Vertex>& boundary() const { return boundary_; }
  double boundary_share() const { return boundary_share_; }

  /// An item of so many bytes for each own vertex, and one for each ghost.
  struct Items {
    const void* own;
    void* ghosts;
    std::size_t size;
  };

  /// Brings every ghost up to date.
  template <Plain T>
  void show_all(T* values, std::size_t width = 1) const {
    copy_all({values, values + (own_count_ * width), sizeof(T) * width});
  }

  /// Brings the ghosts of the `marked` vertices up to date. True if it was cheaper to do them all.
  template <Plain T>
  bool show(T* values, const std::uint8_t* marked, std::size_t width = 1) const {
    return show_items({values, values + (own_count_ * width), sizeof(T) * width}, marked, {});
  }
  /// The same, for those among `places`.
  HUNCH_APART bool show_items(Items items, const std::uint8_t* marked, Places places) const {
    // Above this share, saying which are sent costs more than sending the rest.
    constexpr double dense_share = 7.0 / 8;
    std::uint64_t count = 0;
    for (const std::vector<Vertex>& vertices : shown_to_) {
      const Places span = positions_in(vertices, places);
      for (Vertex at = span.first; at < span.last; ++at) count += marked[vertices[at]];
    }
    const bool dense =
        static_cast<double>(ranks_.sum(count)) >= dense_share * static_cast<double>(all_copies_);
    dense ? copy_all(items) : copy_marked(items, marked, places);
    return dense;
  }

  /// Sends the values of the `marked` ghosts to their owners, which call take(vertex, value).
  template <Plain T, std::invocable<Vertex, const T&> Take>
  void send_back(const T* values, const std::uint8_t* marked, const Take& take) const {
    send(copied_from_, shown_to_, values, sizeof(T), marked, {},
         [&](std::span<const Vertex> vertices, std::span<const char> bytes) {
           for (const Vertex vertex : vertices) take(vertex, unpack<T>(bytes));
         });
  }

 private:
  /// For each rank, the vertices that the two share, in an order that both know.
  using Lists = std::vector<std::vector<Vertex>>;

  /// Which of a list's vertices are sent is said by their positions, or else by a bit for each.
  static bool is_listed(std::size_t sent, std::size_t all) {
    return 8 * sizeof(Vertex) * sent < all;
  }
  static std::size_t head_bytes(std::size_t sent, std::size_t all) {
    return is_listed(sent, all) ? sizeof(Vertex) * sent : (all + 7) / 8;
  }

  // The usual sizes are copied with no call.
  static void copy_item(char* to, const char* from, std::size_t size) {
    if (size == sizeof(float)) return void(std::memcpy(to, from, sizeof(float)));
    if (size == sizeof(double)) return void(std::memcpy(to, from, sizeof(double)));
    std::memcpy(to, from, size);
  }

  HUNCH_APART void copy_all(Items items) const {
    if (items.size == 0 || all_copies_ == 0) return;
    if (!StarForest::can_index(longest_, items.size))
      return copy_marked(items, std::vector<std::uint8_t>(own_count_, 1).data(), {});
    MPI_Datatype unit = ranks_.unit(items.size);
    ranks_.meet();
    forest_.copy_to_leaves(unit, items.own, items.ghosts);
    ranks_.count_sent(copies_ * items.size);
  }

  HUNCH_APART void copy_marked(Items items, const std::uint8_t* marked, Places places) const {
    const auto take = [items, own = own_count_](std::span<const Vertex> ghosts,
                                                std::span<const char> bytes) {
      for (std::size_t at = 0; at < ghosts.size(); ++at) {
        copy_item(static_cast<char*>(items.ghosts) + ((ghosts[at] - own) * items.size),
                  bytes.data() + (at * items.size), items.size);
      }
    };
    send(shown_to_, copied_from_, items.own, items.size, marked, places, take);
  }

  HUNCH_APART static std::vector<char> encoded(const std::vector<Vertex>& list, const char* items,
                                               std::size_t size, const std::uint8_t* marked,
                                               Places places) {
    const Places span = positions_in(list, places);
    const Vertex* const vertices = list.data();
    Buffer<Vertex> room(span.last - span.first + 1);
    Vertex* const chosen = room.data();
    Vertex count = 0;
    for (Vertex at = span.first; at < span.last; ++at) {
      chosen[count] = at;
      count += marked[vertices[at]];
    }
    if (count == 0) return {};
    std::vector<char> bytes(sizeof count + head_bytes(count, list.size()) + (count * size));
    std::memcpy(bytes.data(), &count, sizeof count);
    auto* const head = reinterpret_cast<unsigned char*>(bytes.data() + sizeof count);
    if (is_listed(count, list.size())) {
      std::memcpy(head, chosen, sizeof(Vertex) * count);
    } else {
      for (Vertex at = 0; at < count; ++at) head[chosen[at] / 8] |= 1U << (chosen[at] % 8);
    }
    char* const body = bytes.data() + sizeof count + head_bytes(count, list.size());
    for (Vertex at = 0; at < count; ++at)
      copy_item(body + (at * size), items + (vertices[chosen[at]] * size), size);
    return bytes;
  }

  /// Calls take(vertices, their items) for each rank that has sent any.
  HUNCH_APART void send(const Lists& senders, const Lists& receivers, const void* items,
                        std::size_t size, const std::uint8_t* marked, Places places,
                        Callback<void, std::span<const Vertex>, std::span<const char>> take) const {
    Mail<char> mail(senders.size());
    for (std::size_t rank = 0; rank < senders.size(); ++rank)
      mail[rank] = encoded(senders[rank], static_cast<const char*>(items), size, marked, places);
    const Inbox<char> inbox = deliver(ranks_, mail);
    for (std::size_t rank = 0; rank < receivers.size(); ++rank) {
      std::span<const char> bytes = inbox.from[rank];
      if (bytes.empty()) continue;
      const std::vector<Vertex>& vertices = receivers[rank];
      Buffer<Vertex> chosen(unpack<Vertex>(bytes));
      const std::span<const char> body = bytes.subspan(head_bytes(chosen.size(), vertices.size()));
      if (is_listed(chosen.size(), vertices.size())) {
        for (Vertex& vertex : chosen) vertex = vertices[unpack<Vertex>(bytes)];
      } else {
        Vertex* next = chosen.data();
        for (std::size_t at = 0; next != chosen.end(); ++at) {
          for (unsigned bits = static_cast<unsigned char>(bytes[at]); bits != 0; bits &= bits - 1)
            *next++ = vertices[(8 * at) + static_cast<std::size_t>(std::countr_zero(bits))];
        }
      }
      take(chosen, body);
    }
  }

  Ranks& ranks_;
  Vertex own_count_;
  StarForest forest_;
  Lists shown_to_;
  Lists copied_from_;
  std::vector<Vertex> boundary_;
  /// How many ghosts there are of this rank's vertices, and of all.
  std::uint64_t copies_ = 0;
  std::uint64_t all_copies_ = 0;
  /// The most items that the forest indexes in one array, on any rank.
  std::uint64_t longest_ = 0;
  double boundary_share_ = 0;
};

/// The largest power of two such that the changes below it sum to at most `budget`. Those are the
/// ones to hold back.
HUNCH_APART inline double holding_threshold(std::span<const double> changes, double budget) {
  std::array<double, 2048> by_exponent{};
  for (const double change : changes)
    by_exponent[(std::bit_cast<std::uint64_t>(change) >> 52) & 2047] += change;
  std::uint64_t exponent = 0;
  while (exponent < 2047 && (budget -= by_exponent[exponent]) >= 0) ++exponent;
  return std::bit_cast<double>(exponent << 52);
}

}  // namespace hunch::detail::mpi
