// Turns arcs in any order into sorted adjacency arrays. Arcs are first dealt into buckets of
// neighbouring sources, small enough to be sorted in cache, so no step needs an atomic and the
// result is the same on any number of threads.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <bit>
#include <concepts>
#include <cstdint>
#include <cstring>
#include <utility>
#include <vector>

#include "hunch/core/buffer.hpp"
#include "hunch/core/callback.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/core/parallel.hpp"
#include "hunch/core/radix_sort.hpp"
#include "hunch/graph/adjacency.hpp"

namespace hunch::detail {

/// What becomes of arcs that join the same two vertices. Floats are only ever kept.
enum class Repeats : std::uint8_t { keep, merge, merge_undirected };

struct SortedArcs {
  Adjacency edges;
  EdgeIndex merged = 0;
  std::vector<Edge> repeats;
};

/// A weight of any type travels as its bits.
[[gnu::always_inline]] inline std::uint64_t bits_at(const char* weights, std::size_t width,
                                                    EdgeIndex arc) {
  std::uint32_t narrow = 0;
  std::uint64_t wide = 0;
  if (width == 4) std::memcpy(&narrow, weights + (4 * arc), 4);
  if (width == 8) std::memcpy(&wide, weights + (8 * arc), 8);
  return narrow | wide;
}

/// Deals the arcs of one part to the buckets. It is a handful of pointers, for a loop to copy.
struct ArcDealer {
  EdgeIndex* next;
  std::uint16_t* low_sources;
  Vertex* targets;
  char* weights;
  std::size_t width;
  unsigned shift;

  [[gnu::always_inline]] void count(Vertex source) const { ++next[source >> shift]; }
  [[gnu::always_inline]] void deal(Vertex source, Vertex target, std::uint64_t bits) const {
    const EdgeIndex arc = next[source >> shift]++;
    low_sources[arc] = static_cast<std::uint16_t>(source & ((1U << shift) - 1));
    targets[arc] = target;
    if (width != 0) weigh(arc, bits);
  }
  [[gnu::always_inline]] void weigh(EdgeIndex arc, std::uint64_t bits) const {
    const auto narrow = static_cast<std::uint32_t>(bits);
    if (width == 4) {
      std::memcpy(weights + (4 * arc), &narrow, 4);
    } else {
      std::memcpy(weights + (8 * arc), &bits, 8);
    }
  }
};

HUNCH_LAZY class ArcSorter {
 public:
  using Pass = Callback<void, std::size_t, ArcDealer>;

  HUNCH_COLD ArcSorter(Vertex vertices, EdgeIndex expected_arcs, WeightType type, Repeats repeats,
                       const Team& team)
      : team_(team),
        vertices_(vertices),
        type_(type),
        repeats_(repeats),
        target_bits_(static_cast<unsigned>(std::bit_width(vertices))),
        shift_(shift_for(target_bits_, expected_arcs)),
        buckets_((std::size_t{vertices} >> shift_) + 1) {}
  HUNCH_COLD ~ArcSorter() = default;

  /// count(part, dealer) counts each arc of a part, and deal(part, dealer) then deals the same.
  HUNCH_COLD SortedArcs sort(std::size_t parts, Pass count, Pass deal) {
    // No two parts share a cache line.
    const std::size_t stride = (buckets_.size() | 15) + 1;
    Buffer<EdgeIndex> cursors = zeroed<EdgeIndex>(parts * stride);
    const Pass* pass = &count;
    const auto of_part = [&](std::size_t part, std::size_t /*worker*/) {
      (*pass)(part, dealer(cursors.data() + (part * stride)));
    };
    team_.for_tasks(parts, of_part);
    allocate(place_buckets(cursors, stride));
    pass = &deal;
    team_.for_tasks(parts, of_part);

    PerWorker<Scratch> scratch(team_);
    team_.for_tasks(buckets_.size(), [&](std::size_t index, std::size_t worker) {
      if (deal_bucket(index, scratch[worker])) return;
      if (type_ == WeightType::unit) return sort_bucket(index, scratch[worker].keys);
      sort_bucket(index, scratch[worker].items);
    });
    low_sources_ = {};
    return finish();
  }

 private:
  struct Weighted {
    std::uint64_t key;
    std::uint64_t bits;
  };
  template <Plain Item>
  struct Room {
    Buffer<Item> items;
    Buffer<Item> spare;
  };
  struct Scratch {
    Room<std::uint64_t> keys;
    Room<Weighted> items;
    Buffer<Vertex> next;
    Buffer<Vertex> ends;
  };
  struct Bucket {
    EdgeIndex start = 0;
    EdgeIndex size = 0;
    EdgeIndex merged = 0;
    std::vector<Edge> repeats;
  };

  static std::uint64_t key_of(std::uint64_t key) { return key; }
  static std::uint64_t key_of(const Weighted& item) { return item.key; }

  static unsigned shift_for(unsigned target_bits, EdgeIndex arcs) {
    constexpr EdgeIndex arcs_in_cache = 1 << 15;
    constexpr int most_bucket_bits = 11;
    const int bucket_bits =
        std::min(most_bucket_bits, static_cast<int>(std::bit_width(arcs / arcs_in_cache)));
    return static_cast<unsigned>(std::clamp(static_cast<int>(target_bits) - bucket_bits, 0, 16));
  }

  ArcDealer dealer(EdgeIndex* next = nullptr) {
    return {next, low_sources_.data(), targets_.data(), weights_.data(), width_of(type_), shift_};
  }
  std::size_t first_source(std::size_t index) const {
    return std::min<std::size_t>(vertices_, index << shift_);
  }

  // Turns each part's counts into the places where it writes, and returns their total.
  HUNCH_APART EdgeIndex place_buckets(Buffer<EdgeIndex>& cursors, std::size_t stride) {
    EdgeIndex total = 0;
    for (std::size_t index = 0; index < buckets_.size(); ++index) {
      buckets_[index].start = total;
      for (std::size_t at = index; at < cursors.size(); at += stride)
        total += std::exchange(cursors[at], total);
      buckets_[index].size = total - buckets_[index].start;
    }
    return total;
  }

  HUNCH_COLD void allocate(EdgeIndex arcs) {
    low_sources_.reset(arcs);
    targets_.reset(arcs);
    weights_.reset(arcs * width_of(type_));
    offsets_.reset(std::size_t{vertices_} + 1);
  }

  // Where each source's targets come rising, as from a sorted file or a transposition, they need
  // only be dealt to their rows. False if they do not. It leaves each source's degree in offsets_.
  HUNCH_APART bool deal_bucket(std::size_t index, Scratch& scratch) {
    const std::size_t rows = first_source(index + 1) - first_source(index);
    const EdgeIndex start = buckets_[index].start;
    const EdgeIndex size = buckets_[index].size;
    if (size > no_vertex) return false;
    const std::uint16_t* const sources = low_sources_.data() + start;
    Vertex* const ends = targets_.data() + start;
    EdgeIndex* const degrees = offsets_.data() + first_source(index);
    scratch.next.reset(rows);
    Vertex* const next = scratch.next.data();
    std::fill_n(degrees, rows, 0);
    std::fill_n(next, rows, 0);
    for (std::size_t at = 0; at < size; ++at) {
      if (std::exchange(next[sources[at]], ends[at] + 1) > ends[at]) return false;
      ++degrees[sources[at]];
    }
    if (std::is_sorted(sources, sources + size)) return true;
    for (Vertex source = 0, total = 0; source < rows; ++source) {
      next[source] = total;
      total += static_cast<Vertex>(degrees[source]);
    }
    const ArcDealer held = dealer();
    scratch.ends.reset(size);
    scratch.keys.spare.reset(held.width == 0 ? 0 : size);
    ArcDealer dealt = held;
    dealt.targets = scratch.ends.data();
    dealt.weights = reinterpret_cast<char*>(scratch.keys.spare.data());
    for (std::size_t at = 0; at < size; ++at) {
      const Vertex place = next[sources[at]]++;
      dealt.targets[place] = ends[at];
      if (held.width != 0) dealt.weigh(place, bits_at(held.weights, held.width, start + at));
    }
    std::memcpy(ends, dealt.targets, size * sizeof(Vertex));
    if (held.width != 0)
      std::memcpy(held.weights + (start * held.width), dealt.weights, size * held.width);
    return true;
  }

  // Likewise for any bucket. Its repeats merge, and leave a gap at its end.
  template <Plain Item>
  HUNCH_APART void sort_bucket(std::size_t index, Room<Item>& room) {
    constexpr bool has_weights = std::same_as<Item, Weighted>;
    Bucket& bucket = buckets_[index];
    const ArcDealer held = dealer();
    const unsigned bits = target_bits_;
    const EdgeIndex start = bucket.start;
    room.items.reset(bucket.size);
    EdgeIndex next = start;
    for (Item& item : room.items) {
      const std::uint64_t ends =
          (std::uint64_t{held.low_sources[next]} << bits) | held.targets[next];
      if constexpr (has_weights) {
        item = {ends, bits_at(held.weights, held.width, next)};
      } else {
        item = ends;
      }
      ++next;
    }
    const auto key = [](const Item& item) { return key_of(item); };
    const auto by_key = [&](const Item& left, const Item& right) { return key(left) < key(right); };
    if (!std::is_sorted(room.items.begin(), room.items.end(), by_key)) {
      const unsigned low_bit = std::is_sorted(held.targets + start, held.targets + next) ? bits : 0;
      radix_sort(room.items, room.spare, low_bit, bits + shift_, key);
    }

    const std::size_t first = first_source(index);
    EdgeIndex* const degrees = offsets_.data();
    std::fill(degrees + first, degrees + first_source(index + 1), 0);
    const Repeats repeats = repeats_;
    next = start;
    std::uint64_t previous = ~std::uint64_t{0};
    for (const Item item : room.items) {
      const auto source = static_cast<Vertex>(first + (key(item) >> bits));
      const auto target = static_cast<Vertex>(key(item) & ((std::uint64_t{1} << bits) - 1));
      if (std::exchange(previous, key(item)) != key(item) || repeats == Repeats::keep) {
        ++degrees[source];
        if constexpr (has_weights) held.weigh(next, item.bits);
        held.targets[next++] = target;
        continue;
      }
      const bool counts = repeats == Repeats::merge || source <= target;
      bucket.merged += counts ? 1 : 0;
      if constexpr (has_weights) {
        const double kept = value_of(bits_at(held.weights, held.width, next - 1));
        const double other = value_of(item.bits);
        if (counts) bucket.repeats.push_back({source, target, std::max(kept, other)});
        if (other < kept) held.weigh(next - 1, item.bits);
      }
    }
    bucket.size = next - start;
  }

  double value_of(std::uint64_t bits) const {
    return type_ == WeightType::int32 ? static_cast<std::int32_t>(bits)
                                      : std::bit_cast<double>(bits);
  }

  // Closes the gaps that merging left, and returns the number of arcs.
  HUNCH_APART EdgeIndex close_gaps(SortedArcs& result) {
    const ArcDealer held = dealer();
    EdgeIndex total = 0;
    for (Bucket& bucket : buckets_) {
      if (bucket.start != total) {
        std::memmove(held.targets + total, held.targets + bucket.start,
                     bucket.size * sizeof(Vertex));
      }
      if (bucket.start != total && held.width != 0) {
        std::memmove(held.weights + (total * held.width),
                     held.weights + (bucket.start * held.width), bucket.size * held.width);
      }
      bucket.start = std::exchange(total, total + bucket.size);
      result.merged += bucket.merged;
      const std::vector<Edge> repeats = std::move(bucket.repeats);
      for (const Edge& repeat : repeats) result.repeats.push_back(repeat);
    }
    return total;
  }

  HUNCH_APART void sum_degrees(std::size_t index) {
    EdgeIndex next = buckets_[index].start;
    const std::size_t last = first_source(index + 1);
    for (std::size_t source = first_source(index); source < last; ++source)
      next += std::exchange(offsets_[source], next);
  }

  HUNCH_COLD SortedArcs finish() {
    SortedArcs result;
    const EdgeIndex total = close_gaps(result);
    team_.for_tasks(buckets_.size(),
                    [&](std::size_t index, std::size_t /*worker*/) { sum_degrees(index); });
    offsets_[vertices_] = total;
    targets_.shrink(total);
    weights_.shrink(total * width_of(type_));
    result.edges = Adjacency({.offsets = SharedArray(std::move(offsets_)),
                              .targets = SharedArray(std::move(targets_)),
                              .weights = {type_, SharedArray(std::move(weights_))}});
    return result;
  }

  const Team& team_;
  Vertex vertices_;
  WeightType type_;
  Repeats repeats_;
  unsigned target_bits_;
  unsigned shift_;
  std::vector<Bucket> buckets_;
  Buffer<std::uint16_t> low_sources_;
  Buffer<Vertex> targets_;
  Buffer<char> weights_;
  Buffer<EdgeIndex> offsets_;
};

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
