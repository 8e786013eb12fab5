// Removes the vertices of low degree, again and again, in waves (Kabir and Madduri, 2017). In-edges
// and out-edges both count.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>

#include "hunch/core/lazy.hpp"
#include "hunch/core/parallel.hpp"
#include "hunch/graph/both_ways.hpp"

namespace hunch::detail {

class Peeling {
 public:
  using Degree = std::uint32_t;

  /// Each of the `degrees` counts at least the vertex's edges to others.
  Peeling(const BothWays& edges, Buffer<Degree> degrees, const Team& team)
      : edges_(edges),
        team_(team),
        degrees_(std::move(degrees)),
        left_(degrees_.size()),
        sizes_(Team::range_count(degrees_.size(), stretch)),
        order_(degrees_.size() + 1) {}

  /// Removes vertices until none has a degree of `k` or less, and returns them. `k` must rise.
  HUNCH_LAZY HUNCH_APART std::span<const Vertex> peel(Degree k) {
    const std::size_t start = size_;
    const std::size_t grain = degrees_.size() - size_ < stretch ? sizes_.size() + 1 : 1;
    least_ = UINT32_MAX;
    team_.for_each(sizes_.size(), [&](std::size_t index) { sift(index, k); }, grain);
    last_k_ = k;
    for (std::size_t first = start; first < size_;) {
      const std::span<const Vertex> wave(order_.data() + first, order_.data() + size_);
      first = size_;
      if (wave.size() < least_shared || !threads_pay()) {
        remove_alone(wave, k);
        continue;
      }
      visited_ += team_.sum_ranges(wave.size(), 256,
                                   [&](std::size_t from, std::size_t to, std::size_t /*worker*/) {
                                     return remove_shared(wave.subspan(from, to - from), k);
                                   });
    }
    return {order_.data() + start, order_.data() + size_};
  }

  /// Above the last `k` only if the vertex is left, and then among those left.
  Degree degree(Vertex vertex) const { return degrees_[vertex]; }
  /// After a peel that removed nothing, the least degree that is left.
  Degree least_degree() const { return least_; }
  std::size_t left() const { return degrees_.size() - size_; }
  EdgeIndex take_visited() { return std::exchange(visited_, 0); }

 private:
  /// Each stretch of this many vertices keeps its own list of those that are left.
  static constexpr std::size_t stretch = 32768;
  /// An atomic step costs about two plain ones, so only a large wave repays the threads.
  static constexpr std::size_t least_shared = 4096;
  /// So many vertices are put in order_ at a time.
  static constexpr std::size_t piece = 512;

  // Two threads only win back the atomic steps, unless they also overlap misses of the cache.
  bool threads_pay() const {
    constexpr std::size_t cached_degrees = 1 << 19;
    return team_.size() > (degrees_.size() > cached_degrees ? 1 : 2);
  }

  void append(std::span<const Vertex> vertices) {
    std::ranges::copy(vertices, order_.data() + fetch_add(size_, vertices.size()));
  }

  // Drops from a list the vertices that the last peel removed, and those that start this one.
  HUNCH_APART void sift(std::size_t index, Degree k) {
    Vertex* const list = left_.data() + (index * stretch);
    const std::int64_t removed = last_k_;
    const std::size_t size =
        removed < 0 ? std::min(stretch, degrees_.size() - (index * stretch)) : sizes_[index];
    if (removed < 0) std::iota(list, list + size, static_cast<Vertex>(index * stretch));
    const Degree* const degrees = degrees_.data();
    std::size_t kept = 0;
    Degree least = UINT32_MAX;
    for (std::size_t first = 0; first < size; first += piece) {
      std::array<Vertex, piece> fallen;
      std::size_t count = 0;
      for (const Vertex vertex : std::span(list + first, std::min(piece, size - first))) {
        const Degree degree = degrees[vertex];
        list[kept] = fallen[count] = vertex;
        kept += static_cast<std::size_t>(degree > k);
        count += static_cast<std::size_t>(degree <= k) & static_cast<std::size_t>(degree > removed);
        least = std::min(least, degree | (0 - static_cast<Degree>(degree <= k)));
      }
      append({fallen.data(), count});
    }
    sizes_[index] = kept;
    lower(least_, least);
  }

  template <std::invocable<Vertex> Visit>
  [[gnu::always_inline]] EdgeIndex walk(std::span<const Vertex> wave, const Visit& visit) const {
    constexpr std::size_t lead = 6;  // vertices, which about covers a miss
    EdgeIndex arcs = 0;
    for (const Adjacency* const side : {&edges_.out, &edges_.in}) {
      for (std::size_t at = 0; at < wave.size(); ++at) {
        if (at + (2 * lead) < wave.size()) prefetch_offset(*side, wave[at + (2 * lead)]);
        if (at + lead < wave.size()) prefetch(side->neighbors(wave[at + lead]).data());
        const Vertex vertex = wave[at];
        arcs += side->degree(vertex);
        for (const Vertex other : side->neighbors(vertex)) {
          if (other != vertex) visit(other);
        }
      }
      if (!edges_.directed) break;
    }
    return arcs;
  }

  // A vertex that is gone goes on losing degree, which spares a branch that is a coin toss.
  HUNCH_APART void remove_alone(std::span<const Vertex> wave, Degree k) {
    Vertex* end = order_.data() + size_;
    visited_ += walk(wave, [&end, k, degrees = degrees_.data()](Vertex other) {
      *end = other;
      end += --degrees[other] == k ? 1 : 0;
    });
    size_ = static_cast<std::size_t>(end - order_.data());
  }

  // An atomic step is dear, so the neighbours that are gone are sifted out first.
  HUNCH_APART EdgeIndex remove_shared(std::span<const Vertex> wave, Degree k) {
    Degree* const degrees = degrees_.data();
    std::array<Vertex, piece> live;
    std::size_t size = 0;
    const auto flush = [&] {
      std::size_t fallen = 0;
      for (const Vertex other : std::span(live.data(), std::exchange(size, 0))) {
        live[fallen] = other;
        fallen += fetch_add(degrees[other], UINT32_MAX) == k + 1 ? 1 : 0;
      }
      append({live.data(), fallen});
    };
    const EdgeIndex arcs = walk(wave, [&](Vertex other) {
      live[size] = other;
      size += load(degrees[other]) > k ? 1 : 0;
      if (size == piece) flush();
    });
    flush();
    return arcs;
  }

  BothWays edges_;
  Team team_;
  Buffer<Degree> degrees_;
  Buffer<Vertex> left_;
  Buffer<std::size_t> sizes_;
  /// The vertices in the order of their removal.
  Buffer<Vertex> order_;
  std::size_t size_ = 0;
  std::int64_t last_k_ = -1;
  Degree least_ = 0;
  EdgeIndex visited_ = 0;
};

}  // namespace hunch::detail
