// The exchange of boundary values. In an array of values, a rank's own vertices come first, and
// then its *ghosts*: copies of the neighbours that other ranks own.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <span>
#include <vector>

#include "hunch/distributed/ranks/mail.hpp"

namespace hunch::detail::mpi {

struct Places {
  Vertex first = 0;
  Vertex last = no_vertex;
};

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

  /// Brings every ghost up to date.
  template <Plain T>
  void show_all(T* values, std::size_t width = 1) const {
    if (width == 0 || all_copies_ == 0) return;
    if (!StarForest::can_index(longest_, sizeof(T) * width))
      return show_marked(values, std::vector<std::uint8_t>(own_count_, 1).data(), width, {});
    MPI_Datatype unit = ranks_.unit(sizeof(T) * width);
    ranks_.meet();
    forest_.copy_to_leaves(unit, values, values + (own_count_ * width));
    ranks_.count_sent(copies_ * sizeof(T) * width);
  }

  /// Brings the ghosts of the `marked` vertices among `places` up to date. True if it was cheaper
  /// to do them all.
  template <Plain T>
  bool show(T* values, const std::uint8_t* marked, std::size_t width = 1,
            Places places = {}) const {
    std::uint64_t count = 0;
    for (const std::vector<Vertex>& vertices : shown_to_) {
      const Places span = positions(vertices, places);
      for (Vertex at = span.first; at < span.last; ++at) count += marked[vertices[at]];
    }
    if (8 * ranks_.sum(count) >= 7 * all_copies_) {
      show_all(values, width);
      return true;
    }
    show_marked(values, marked, width, places);
    return false;
  }

  /// Sends the values of the `marked` ghosts to their owners, which call take(vertex, value).
  template <Plain T, std::invocable<Vertex, const T&> Take>
  void send_back(const T* values, const std::uint8_t* marked, const Take& take) const {
    send(copied_from_, shown_to_, values, marked, 1, {}, [&](Vertex vertex, const char* bytes) {
      std::span<const char> item(bytes, sizeof(T));
      take(vertex, unpack<T>(item));
    });
  }

 private:
  /// For each rank, the vertices that the two share, in an order that both know.
  using Lists = std::vector<std::vector<Vertex>>;

  /// Which of a list's vertices are sent is said by their positions, or else by a bit for each.
  static bool is_listed(std::size_t sent, std::size_t all) { return 32 * sent < all; }
  static std::size_t head_bytes(std::size_t sent, std::size_t all) {
    return is_listed(sent, all) ? sizeof(Vertex) * sent : (all + 7) / 8;
  }

  static Places positions(const std::vector<Vertex>& vertices, Places places) {
    return {
        static_cast<Vertex>(std::ranges::lower_bound(vertices, places.first) - vertices.begin()),
        static_cast<Vertex>(std::ranges::lower_bound(vertices, places.last) - vertices.begin())};
  }

  template <Plain T>
  static std::vector<char> encoded(const std::vector<Vertex>& vertices, const T* values,
                                   const std::uint8_t* marked, std::size_t width, Places places) {
    const Places span = positions(vertices, places);
    Buffer<Vertex> chosen(span.last - span.first + 1);
    Vertex count = 0;
    for (Vertex at = span.first; at < span.last; ++at) {
      chosen[count] = at;
      count += marked[vertices[at]];
    }
    if (count == 0) return {};
    const std::size_t size = sizeof(T) * width;
    std::vector<char> bytes(sizeof count + head_bytes(count, vertices.size()) + (count * size));
    std::memcpy(bytes.data(), &count, sizeof count);
    auto* const head = reinterpret_cast<unsigned char*>(bytes.data() + sizeof count);
    if (is_listed(count, vertices.size())) {
      std::memcpy(head, chosen.data(), sizeof(Vertex) * count);
    } else {
      for (Vertex at = 0; at < count; ++at) head[chosen[at] / 8] |= 1U << (chosen[at] % 8);
    }
    unsigned char* const body = head + head_bytes(count, vertices.size());
    for (Vertex at = 0; at < count; ++at) {
      std::memcpy(body + (at * size), values + (vertices[chosen[at]] * width),
                  width == 1 ? sizeof(T) : size);
    }
    return bytes;
  }

  template <Plain T>
  void show_marked(T* values, const std::uint8_t* marked, std::size_t width, Places places) const {
    send(shown_to_, copied_from_, values, marked, width, places,
         [&](Vertex ghost, const char* bytes) {
           std::memcpy(static_cast<void*>(values + (ghost * width)), bytes,
                       width == 1 ? sizeof(T) : sizeof(T) * width);
         });
  }

  template <Plain T, std::invocable<Vertex, const char*> Take>
  void send(const Lists& senders, const Lists& receivers, const T* values,
            const std::uint8_t* marked, std::size_t width, Places places, const Take& take) const {
    Mail<char> mail;
    for (const std::vector<Vertex>& vertices : senders)
      mail.push_back(encoded(vertices, values, marked, width, places));
    const Inbox<char> inbox = deliver(ranks_, mail);
    const std::size_t size = sizeof(T) * width;
    for (std::size_t rank = 0; rank < receivers.size(); ++rank) {
      std::span<const char> bytes = inbox.from[rank];
      if (bytes.empty()) continue;
      const std::vector<Vertex>& vertices = receivers[rank];
      const auto count = unpack<Vertex>(bytes);
      const std::size_t head = head_bytes(count, vertices.size());
      const char* body = bytes.data() + head;
      if (is_listed(count, vertices.size())) {
        for (Vertex at = 0; at < count; ++at, body += size)
          take(vertices[unpack<Vertex>(bytes)], body);
        continue;
      }
      for (std::size_t at = 0; at < head; ++at) {
        for (unsigned bits = static_cast<unsigned char>(bytes[at]); bits != 0; bits &= bits - 1) {
          take(vertices[(8 * at) + static_cast<std::size_t>(std::countr_zero(bits))], body);
          body += size;
        }
      }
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
inline double holding_threshold(std::span<const double> changes, double budget) {
  std::array<double, 2048> by_exponent{};
  for (const double change : changes)
    by_exponent[(std::bit_cast<std::uint64_t>(change) >> 52) & 2047] += change;
  std::uint64_t exponent = 0;
  while (exponent < 2047 && (budget -= by_exponent[exponent]) >= 0) ++exponent;
  return std::bit_cast<double>(exponent << 52);
}

}  // namespace hunch::detail::mpi
