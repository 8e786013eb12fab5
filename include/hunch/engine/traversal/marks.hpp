// Finds the neighbours of a large frontier by marking them all, new or not. A mark is one store
// into a thread's own array, where a test and an atomic would cost several times as much.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

#include "hunch/core/parallel.hpp"
#include "hunch/graph/adjacency.hpp"

namespace hunch::detail {

class NeighbourMarks {
 public:
  /// Whether a thread's marks stay in its cache.
  static bool fit(Vertex count) {
    constexpr Vertex most_marks = 1U << 19;  // bytes: half of a usual L2
    return count <= most_marks && std::endian::native == std::endian::little;
  }

  NeighbourMarks(const Adjacency& edges, const Team& team) : edges_(edges), own_(team) {}

  /// Marks the neighbours of the vertices in these words of a bitmap.
  template <bool Parents>
  void mark(const std::uint64_t* front, std::size_t first, std::size_t last, std::size_t worker) {
    Own& own = own_[worker];
    const std::size_t size = 64 * Team::range_count(edges_.vertex_count(), 64);
    if (own.marks.empty()) own.marks = zeroed<std::uint8_t>(size);
    if constexpr (Parents) own.parents.reset(size);
    std::uint8_t* const marks = own.marks.data();
    Vertex* const parents = own.parents.data();
    const Vertex* const ends = edges_.targets().data();
    std::array<Vertex, 64 * block_words> rows;
    std::size_t count = 0;
    for (std::size_t word = first; word < last; ++word) {
      for (std::uint64_t bits = front[word]; bits != 0; bits &= bits - 1) {
        rows[count] = static_cast<Vertex>((word * 64) + std::countr_zero(bits));
        prefetch_offset(edges_, rows[count++]);
      }
    }
    for (std::size_t at = 0; at < count; ++at) {
      const Vertex soon = rows[std::min(at + 8, count - 1)];
      prefetch(ends + edges_.offset(soon));
      prefetch(ends + std::min(edges_.offset(soon) + 16, edges_.offset(soon + 1)));
      const Vertex parent = rows[at];
      const EdgeIndex stop = edges_.offset(parent + 1);
      const auto put = [=](EdgeIndex arc) {
        const Vertex target = ends[arc];
        marks[target] = 1;
        if constexpr (Parents) parents[target] = parent;
      };
      EdgeIndex arc = edges_.offset(parent);
      if (arc == stop) continue;
      for (; arc + 8 < stop; arc += 8) {
        for (EdgeIndex ahead = 0; ahead < 8; ++ahead) put(arc + ahead);
      }
      // The last arc again, in place of a loop whose end would be mispredicted.
      for (EdgeIndex ahead = 0; ahead < 8; ++ahead) put(std::min(arc + ahead, stop - 1));
    }
  }

  /// Those of `open` in one word of a bitmap that this worker has marked. Marks are never taken
  /// off, so a marked vertex must be closed from now on.
  std::uint64_t marked(std::size_t word, std::uint64_t open, std::size_t worker) const {
    if (open == 0 || own_[worker].marks.empty()) return 0;
    std::uint64_t bits = 0;
    for (std::size_t part = 0; part < 8; ++part) {
      std::uint64_t bytes = 0;
      std::memcpy(&bytes, &own_[worker].marks[(64 * word) + (8 * part)], sizeof bytes);
      bits |= ((bytes * 0x0102040810204080ULL) >> 56) << (8 * part);
    }
    return bits & open;
  }
  Vertex parent(Vertex vertex, std::size_t worker) const { return own_[worker].parents[vertex]; }

  static constexpr std::size_t block_words = 32;

 private:
  struct Own {
    Buffer<std::uint8_t> marks;
    Buffer<Vertex> parents;
  };

  const Adjacency& edges_;
  PerWorker<Own> own_;
};

}  // namespace hunch::detail
