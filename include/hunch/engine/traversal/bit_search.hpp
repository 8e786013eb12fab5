// Breadth-first search from 512 sources at once, on one thread (Then et al., 2014). Each source is
// one bit of a cache line at each vertex, so one visit of an edge serves all that cross it then.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <bitset>
#include <cstdint>
#include <cstring>
#include <span>
#include <utility>
#include <vector>

#include "hunch/core/buffer.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/core/system.hpp"
#include "hunch/engine/traversal/serial_search.hpp"
#include "hunch/engine/vectors.hpp"

namespace hunch::detail {

class BitSearch {
 public:
  static constexpr std::size_t lanes = 512;  // a cache line of bits for each vertex

  /// Whether the machine has room for one on each thread of the team.
  static bool fits(Vertex count, const Team& team) {
    constexpr double bytes = 250;  // for each vertex: three sets of lanes, and the lists
    return bytes * count * static_cast<double>(team.size()) <
           static_cast<double>(available_memory()) / 2;
  }

  struct Arrival {
    Vertex vertex;
    /// How many of the searches came there in the last step.
    std::uint32_t searches;
  };

  /// At most `lanes` different sources. The search before must have run to its end.
  HUNCH_LAZY void start(const SearchGraph& graph, std::span<const Vertex> sources,
                        Vectors vectors) {
    graph_ = &graph;
    vectors_ = vectors;
    if (seen_.empty()) allocate(graph.vertex_count());
    for (const Vertex vertex : reached_) {
      seen_[vertex] = Bits{};
      missing_[vertex] = 0;
    }
    reached_.clear();
    width_ = static_cast<std::uint16_t>(sources.size());
    open_arcs_ = graph.in.arc_count();
    for (std::size_t lane = 0; lane < sources.size(); ++lane) {
      Words own{};
      own[lane / 64] = std::uint64_t{1} << (lane % 64);
      arrive(sources[lane], std::bit_cast<Bits>(own));
    }
    turn();
  }

  /// Goes one hop further. False, at the end, if that reached nothing new.
  HUNCH_LAZY bool step() {
    vectors_ == Vectors::portable ? advance() : advance_with_avx2();
    return !level_.empty();
  }
  std::span<const Arrival> level() const { return level_; }

  /// Which searches came to any vertex in the last step.
  HUNCH_LAZY std::bitset<lanes> moving() const {
    Bits any{};
    for (const Arrival arrival : level_) merge(any, front_[arrival.vertex]);
    const auto all = std::bit_cast<Words>(any);
    std::bitset<lanes> moved;
    for (std::size_t lane = 0; lane < width_; ++lane)
      moved[lane] = ((all[lane / 64] >> (lane % 64)) & 1) != 0;
    return moved;
  }

  /// How many vertices each search came to in the last step; of the `counted` ones, if given.
  HUNCH_LAZY std::array<Vertex, lanes> level_sizes(
      std::span<const std::uint8_t> counted = {}) const {
    std::array<Vertex, lanes> sizes{};
    // Each byte counts one lane, until it could overflow.
    for (std::size_t first = 0; first < level_.size(); first += 255) {
      std::array<Words, 8> bytes{};
      for (std::size_t at = first; at < std::min(level_.size(), first + 255); ++at) {
        if (!counted.empty() && counted[level_[at].vertex] == 0) continue;
        const auto bits = std::bit_cast<Words>(front_[level_[at].vertex]);
        for (std::size_t shift = 0; shift < 8; ++shift) {
          for (std::size_t word = 0; word < words; ++word)
            bytes[shift][word] += (bits[word] >> shift) & 0x0101010101010101U;
        }
      }
      for (std::size_t lane = 0; lane < width_; ++lane)
        sizes[lane] += static_cast<std::uint8_t>(bytes[lane % 8][lane / 64] >> (lane & 56));
    }
    return sizes;
  }

  EdgeIndex take_visited() { return std::exchange(visited_, 0); }

 private:
  static constexpr std::size_t words = lanes / 64;
  static constexpr std::size_t ahead = 16;  // arcs, which about covers a miss
  using Words = std::array<std::uint64_t, words>;
#ifdef __GNUC__
  using Half [[gnu::vector_size(32)]] = std::uint64_t;
#else
  using Half = std::bitset<lanes / 2>;
#endif
  /// Compilers keep two named halves in registers, but not an array of words.
  struct alignas(cache_line) Bits {
    Half low;
    Half high;
  };

  void allocate(Vertex count) {
    for (Buffer<Bits>* const rows : {&seen_, &front_, &next_})
      *rows = Team(1).filled(count, Bits{});
    missing_ = zeroed<std::uint16_t>(count);
    offered_ = zeroed<std::uint8_t>(count);
    level_store_ = Buffer<Arrival>(count);
    next_level_ = Buffer<Arrival>(count);
    offers_ = Buffer<Vertex>(std::size_t{count} + 1);
  }

  [[gnu::always_inline]] static void merge(Bits& into, const Bits& from) {
    into.low |= from.low;
    into.high |= from.high;
  }

  // Leaves in next_ those of the searches that are new at the vertex.
  [[gnu::always_inline]] void arrive(Vertex vertex, const Bits& offer) {
    Bits& seen = seen_[vertex];
    const Bits bits{offer.low & ~seen.low, offer.high & ~seen.high};
    merge(seen, bits);
    next_[vertex].low = bits.low;
    next_[vertex].high = bits.high;
    int fresh = 0;
    for (std::size_t word = 0; word < words; ++word) {
      std::uint64_t some = 0;
      std::memcpy(&some, reinterpret_cast<const char*>(&next_[vertex]) + (8 * word), 8);
      fresh += std::popcount(some);
    }
    if (fresh == 0) return;
    if (missing_[vertex] == 0) {
      reached_.push_back(vertex);
      missing_[vertex] = static_cast<std::uint16_t>(width_ + 1);
    }
    missing_[vertex] = static_cast<std::uint16_t>(missing_[vertex] - fresh);
    if (missing_[vertex] == 1) open_arcs_ -= graph_->in.degree(vertex);
    next_arcs_ += graph_->out.degree(vertex);
    next_level_[next_size_++] = {vertex, static_cast<std::uint32_t>(fresh)};
  }

  [[gnu::always_inline]] void turn() {
    for (const Arrival arrival : level_) front_[arrival.vertex] = Bits{};
    front_.swap(next_);
    level_store_.swap(next_level_);
    level_ = {level_store_.data(), std::exchange(next_size_, 0)};
    level_arcs_ = std::exchange(next_arcs_, 0);
  }

  [[HUNCH_DETAIL_AVX2]] void advance_with_avx2() { advance(); }
  [[gnu::always_inline]] void advance() {
    constexpr EdgeIndex push_cost = 3;  // in arcs pulled, which are only read
    const bool pulls = open_arcs_ + (seen_.size() / 2) < push_cost * level_arcs_;
    visited_ += pulls ? open_arcs_ : level_arcs_;
    pulls ? pull() : push();
    turn();
  }

  [[gnu::always_inline]] void push() {
    const Adjacency& out = graph_->out;
    Bits* const next = next_.data();
    std::uint8_t* const offered = offered_.data();
    Vertex* const offers = offers_.data();
    std::size_t size = 0;
    for (std::size_t at = 0; at < level_.size(); ++at) {
      if (at + 8 < level_.size()) {
        prefetch(out.neighbors(level_[at + 8].vertex).data());
        prefetch(&front_[level_[at + 8].vertex]);
      }
      Bits bits{};
      merge(bits, front_[level_[at].vertex]);
      for (const Vertex target : out.neighbors(level_[at].vertex)) {
        merge(next[target], bits);
        offers[size] = target;
        size += 1U - std::exchange(offered[target], std::uint8_t{1});
      }
    }
    for (std::size_t at = 0; at < size; ++at) {
      prefetch(&seen_[offers[std::min(at + ahead, size - 1)]]);
      offered[offers[at]] = 0;
      arrive(offers[at], next[offers[at]]);
    }
  }

  [[gnu::always_inline]] void pull() {
    const Adjacency& in = graph_->in;
    const Vertex* const sources = in.targets().data();
    const Bits* const front = front_.data();
    for (Vertex vertex = 0; vertex < seen_.size(); ++vertex) {
      const EdgeIndex last = in.offset(vertex + 1);
      EdgeIndex arc = in.offset(vertex);
      if (missing_[vertex] == 1 || arc == last) continue;
      const std::size_t later = std::min<std::size_t>(vertex + (ahead / 2), seen_.size() - 1);
      prefetch(&seen_[later]);
      prefetch(&next_[later]);
      Bits bits{};
      for (; arc < last; ++arc) {
        prefetch(front + sources[std::min(arc + ahead, in.arc_count() - 1)]);
        merge(bits, front[sources[arc]]);
      }
      arrive(vertex, bits);
    }
  }

  const SearchGraph* graph_ = nullptr;
  Vectors vectors_ = Vectors::portable;
  std::uint16_t width_ = 0;
  Buffer<Bits> seen_;
  /// All 0, but for the vertices of the level, and of the next one.
  Buffer<Bits> front_;
  Buffer<Bits> next_;
  /// One more than the searches that have yet to come to a vertex, or 0 before the first.
  Buffer<std::uint16_t> missing_;
  Buffer<std::uint8_t> offered_;
  Buffer<Vertex> offers_;
  std::vector<Vertex> reached_;
  std::span<const Arrival> level_;
  Buffer<Arrival> level_store_;
  Buffer<Arrival> next_level_;
  std::size_t next_size_ = 0;
  EdgeIndex level_arcs_ = 0;
  EdgeIndex next_arcs_ = 0;
  /// Into the vertices that some search has yet to come to.
  EdgeIndex open_arcs_ = 0;
  EdgeIndex visited_ = 0;
};

/// `vertices` in an order in which each batch lies close together, so that its searches overlap
/// even on a mesh.
HUNCH_LAZY std::vector<Vertex> in_clusters(const SearchGraph& graph,
                                           std::span<const Vertex> vertices) {
  std::vector<bool> wanted(graph.vertex_count());
  std::vector<bool> taken(graph.vertex_count());
  for (const Vertex vertex : vertices) wanted[vertex] = true;
  std::vector<Vertex> ordered;
  std::vector<Vertex> queue;
  for (Vertex seed = 0; seed < graph.vertex_count(); ++seed) {
    if (!wanted[seed] || taken[seed]) continue;
    const std::size_t full = ((ordered.size() / BitSearch::lanes) + 1) * BitSearch::lanes;
    const auto take = [&](Vertex vertex) {
      if (taken[vertex] || ordered.size() == full) return;
      taken[vertex] = true;
      queue.push_back(vertex);
      if (wanted[vertex]) ordered.push_back(vertex);
    };
    queue.clear();
    take(seed);
    for (std::size_t at = 0; at < queue.size() && ordered.size() < full; ++at) {
      std::ranges::for_each(graph.out.neighbors(queue[at]), take);
      std::ranges::for_each(graph.in.neighbors(queue[at]), take);
    }
  }
  return ordered;
}

}  // namespace hunch::detail
