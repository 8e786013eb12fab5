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
#include <span>
#include <utility>
#include <vector>

#include "hunch/core/buffer.hpp"
#include "hunch/core/parallel.hpp"
#include "hunch/core/radix_sort.hpp"
#include "hunch/graph/adjacency.hpp"

namespace hunch::detail {

struct NoWeight {};

template <class W>
concept StoredWeight = std::same_as<W, NoWeight> || std::same_as<W, std::int32_t> ||
                       std::same_as<W, float> || std::same_as<W, double>;

/// What becomes of arcs that join the same two vertices.
enum class Repeats : std::uint8_t { keep, merge, merge_undirected };

struct SortedArcs {
  Adjacency edges;
  EdgeIndex merged = 0;
  std::vector<Edge> repeats;
};

template <StoredWeight W>
class ArcSorter {
 public:
  ArcSorter(Vertex vertices, EdgeIndex expected_arcs, Repeats repeats, const Team& team)
      : team_(team),
        vertices_(vertices),
        repeats_(repeats),
        target_bits_(static_cast<unsigned>(std::bit_width(vertices))) {
    constexpr EdgeIndex arcs_in_cache = 1 << 15;
    constexpr int most_bucket_bits = 11;
    const int bucket_bits =
        std::min(most_bucket_bits, static_cast<int>(std::bit_width(expected_arcs / arcs_in_cache)));
    shift_ = static_cast<unsigned>(std::clamp(static_cast<int>(target_bits_) - bucket_bits, 0, 16));
    buckets_.resize((std::size_t{vertices} >> shift_) + 1);
  }

  /// emit(part, add) calls add(source, target, weight) for each arc of a part, the same both times
  /// that it is asked; release(part) follows the second.
  template <GenericCallable Emit, std::invocable<std::size_t> Release>
  SortedArcs sort(std::size_t parts, const Emit& emit, const Release& release) {
    const unsigned shift = shift_;
    std::vector<std::vector<EdgeIndex>> cursors(parts, std::vector<EdgeIndex>(buckets_.size()));
    team_.for_tasks(parts, [&](std::size_t part, std::size_t /*worker*/) {
      EdgeIndex* const counts = cursors[part].data();
      emit(part, [=](Vertex source, Vertex /*target*/, double) { ++counts[source >> shift]; });
    });
    allocate(cursors);
    team_.for_tasks(parts, [&](std::size_t part, std::size_t /*worker*/) {
      EdgeIndex* const next = cursors[part].data();
      emit(part, [this, next, shift](Vertex source, Vertex target, [[maybe_unused]] double weight) {
        const EdgeIndex arc = next[source >> shift]++;
        low_sources_[arc] = static_cast<std::uint16_t>(source & ((1U << shift) - 1));
        targets_[arc] = target;
        if constexpr (has_weights) weights_[arc] = static_cast<W>(weight);
      });
      release(part);
    });
    return finish();
  }

 private:
  static constexpr bool has_weights = !std::same_as<W, NoWeight>;

  struct Item {
    std::uint64_t key;
    [[no_unique_address]] W weight;
  };
  struct Scratch {
    Buffer<Item> items;
    Buffer<Item> spare;
    Buffer<Vertex> next;
  };
  struct Bucket {
    EdgeIndex start = 0;
    EdgeIndex size = 0;
    EdgeIndex merged = 0;
    std::vector<Edge> repeats;
  };

  // Turns each part's counts into the places where it writes.
  void allocate(std::vector<std::vector<EdgeIndex>>& cursors) {
    EdgeIndex total = 0;
    for (std::size_t index = 0; index < buckets_.size(); ++index) {
      buckets_[index].start = total;
      for (auto& part : cursors) total += std::exchange(part[index], total);
      buckets_[index].size = total - buckets_[index].start;
    }
    low_sources_ = Buffer<std::uint16_t>(total);
    targets_ = Buffer<Vertex>(total);
    if constexpr (has_weights) weights_ = Buffer<W>(total);
    offsets_ = Buffer<EdgeIndex>(std::size_t{vertices_} + 1);
  }

  std::pair<std::size_t, std::size_t> sources_of(std::size_t index) const {
    return {index << shift_, std::min<std::size_t>(vertices_, (index + 1) << shift_)};
  }

  // Where each source's targets come rising, as from a sorted file or a transposition, they need
  // only be dealt to their rows. False if they do not. It leaves each source's degree in offsets_.
  bool deal_bucket(std::size_t index, Scratch& scratch) {
    const auto [first, last] = sources_of(index);
    const EdgeIndex start = buckets_[index].start;
    const std::span<const std::uint16_t> sources(low_sources_.data() + start, buckets_[index].size);
    if (sources.size() > no_vertex) return false;
    Vertex* const ends = targets_.data() + start;
    EdgeIndex* const degrees = offsets_.data() + first;
    scratch.next.reset(last - first);
    Vertex* const next = scratch.next.data();
    std::fill_n(degrees, last - first, 0);
    std::fill_n(next, last - first, 0);
    for (std::size_t at = 0; at < sources.size(); ++at) {
      if (std::exchange(next[sources[at]], ends[at] + 1) > ends[at]) return false;
      ++degrees[sources[at]];
    }
    if (std::is_sorted(sources.begin(), sources.end())) return true;
    for (Vertex source = 0, total = 0; source < last - first; ++source) {
      next[source] = total;
      total += static_cast<Vertex>(degrees[source]);
    }
    scratch.items.reset(sources.size());
    Item* const items = scratch.items.data();
    for (std::size_t at = 0; at < sources.size(); ++at) {
      Item& item = items[next[sources[at]]++];
      item.key = ends[at];
      if constexpr (has_weights) item.weight = weights_[start + at];
    }
    for (std::size_t at = 0; at < sources.size(); ++at) {
      ends[at] = static_cast<Vertex>(items[at].key);
      if constexpr (has_weights) weights_[start + at] = items[at].weight;
    }
    return true;
  }

  void sort_bucket(const Bucket& bucket, Scratch& scratch) const {
    Buffer<Item>& items = scratch.items;
    items.reset(bucket.size);
    for (EdgeIndex index = 0; index < bucket.size; ++index) {
      const EdgeIndex arc = bucket.start + index;
      items[index].key = (std::uint64_t{low_sources_[arc]} << target_bits_) | targets_[arc];
      if constexpr (has_weights) items[index].weight = weights_[arc];
    }
    const auto by_key = [](const Item& left, const Item& right) { return left.key < right.key; };
    if (std::is_sorted(items.begin(), items.end(), by_key)) return;
    const Vertex* const ends = targets_.data() + bucket.start;
    const unsigned low_bit = std::is_sorted(ends, ends + bucket.size) ? target_bits_ : 0;
    radix_sort(items, scratch.spare, low_bit, target_bits_ + shift_,
               [](const Item& item) { return item.key; });
  }

  // Writes a sorted bucket back, and leaves each source's degree in offsets_.
  void store_bucket(std::size_t index, const Buffer<Item>& items) {
    Bucket& bucket = buckets_[index];
    const auto [first, last] = sources_of(index);
    std::fill(offsets_.data() + first, offsets_.data() + last, 0);
    const unsigned bits = target_bits_;
    EdgeIndex next = bucket.start;
    std::uint64_t previous = ~std::uint64_t{0};
    for (const Item& item : items) {
      const auto source = static_cast<Vertex>(first + (item.key >> bits));
      const auto target = static_cast<Vertex>(item.key & ((std::uint64_t{1} << bits) - 1));
      if (item.key != previous || repeats_ == Repeats::keep) {
        previous = item.key;
        ++offsets_[source];
        if constexpr (has_weights) weights_[next] = item.weight;
        targets_[next++] = target;
        continue;
      }
      const bool counts = repeats_ == Repeats::merge || source <= target;
      bucket.merged += counts ? 1 : 0;
      if constexpr (has_weights) {
        W& kept = weights_[next - 1];
        const auto heavier = static_cast<double>(std::max(kept, item.weight));
        if (counts) bucket.repeats.push_back({source, target, heavier});
        kept = std::min(kept, item.weight);
      }
    }
    bucket.size = next - bucket.start;
  }

  SortedArcs finish() {
    PerWorker<Scratch> scratch(team_);
    team_.for_tasks(buckets_.size(), [&](std::size_t index, std::size_t worker) {
      if (deal_bucket(index, scratch[worker])) return;
      sort_bucket(buckets_[index], scratch[worker]);
      store_bucket(index, scratch[worker].items);
    });
    low_sources_ = {};

    // Closes the gaps that merging left.
    SortedArcs result;
    EdgeIndex total = 0;
    for (Bucket& bucket : buckets_) {
      if (bucket.start != total && bucket.size > 0) {
        std::memmove(&targets_[total], &targets_[bucket.start], bucket.size * sizeof(Vertex));
        if constexpr (has_weights) {
          std::memmove(&weights_[total], &weights_[bucket.start], bucket.size * sizeof(W));
        }
      }
      bucket.start = total;
      total += bucket.size;
      result.merged += bucket.merged;
      result.repeats.insert(result.repeats.end(), bucket.repeats.begin(), bucket.repeats.end());
      bucket.repeats = {};
    }
    team_.for_tasks(buckets_.size(), [&](std::size_t index, std::size_t /*worker*/) {
      const auto [first, last] = sources_of(index);
      EdgeIndex next = buckets_[index].start;
      for (std::size_t source = first; source < last; ++source) {
        next += std::exchange(offsets_[source], next);
      }
    });
    offsets_[vertices_] = total;
    targets_.shrink(total);
    AdjacencyArrays arrays{.offsets = SharedArray(std::move(offsets_)),
                           .targets = SharedArray(std::move(targets_))};
    if constexpr (has_weights) {
      weights_.shrink(total);
      arrays.weights = SharedArray(std::move(weights_));
    }
    result.edges = Adjacency(std::move(arrays));
    return result;
  }

  Team team_;
  Vertex vertices_;
  Repeats repeats_;
  unsigned target_bits_;
  unsigned shift_ = 0;
  std::vector<Bucket> buckets_;
  Buffer<std::uint16_t> low_sources_;
  Buffer<Vertex> targets_;
  Buffer<W> weights_;
  Buffer<EdgeIndex> offsets_;
};

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
