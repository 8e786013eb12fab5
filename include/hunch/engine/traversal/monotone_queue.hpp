// The priority queue of a search on one thread, whose keys never fall below the last one taken.
// Whole keys that stay close together lie in a ring of buckets (Dial, 1969), and others in a heap.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/core/memory.hpp"
#include "hunch/core/types.hpp"

namespace hunch::detail {

class MonotoneQueue {
 public:
  struct Entry {
    double key;
    Vertex vertex;
  };

  /// Empties it. A finite `lead` promises whole keys, at most that far above the last one taken.
  HUNCH_LAZY void reset(double lead) {
    while (ringed_ && size_ > 0) pop();
    heap_.clear();
    size_ = 0;
    now_ = 0;
    ringed_ = lead < most_buckets;
    if (!ringed_ || lead < static_cast<double>(heads_.size())) return;
    heads_.assign(std::bit_ceil(static_cast<std::size_t>(lead) + 64), none);
    used_.assign(heads_.size() / 64, 0);
    used_words_.assign((used_.size() + 63) / 64, 0);
  }

  bool empty() const { return size_ == 0; }
  /// Infinite if it is empty. No lower key may be pushed after this.
  HUNCH_LAZY double least() {
    if (empty()) return infinity;
    if (!ringed_) return heap_.front().key;
    if (ready_.empty()) take_bucket();
    return static_cast<double>(now_);
  }

  [[gnu::always_inline]] void push(double key, Vertex vertex) {
    ++size_;
    if (!ringed_) return push_on_heap({key, vertex});
    const std::size_t bucket = bucket_of(static_cast<std::int64_t>(key));
    if (heads_[bucket] == none || nodes_[heads_[bucket]].size == Node::room) add_node(bucket);
    Node& node = nodes_[heads_[bucket]];
    node.vertices[node.size++] = vertex;
  }

  [[gnu::always_inline]] Entry pop() {
    --size_;
    if (!ringed_) return pop_from_heap();
    if (ready_.empty()) take_bucket();
    const Vertex vertex = ready_.back();
    ready_.pop_back();
    return {static_cast<double>(now_), vertex};
  }

  /// For prefetching: a vertex that is likely to come after about `others`, or else `otherwise`.
  Vertex coming(std::size_t others, Vertex otherwise) const {
    if (!ringed_) return others / 2 < size_ ? heap_[others / 2].vertex : otherwise;
    return others < ready_.size() ? ready_[ready_.size() - 1 - others] : otherwise;
  }

 private:
  /// Their heads then fit in L2; a longer lead takes the heap.
  static constexpr double most_buckets = (1 << 17) - 64;
  static constexpr std::uint32_t none = UINT32_MAX;

  struct alignas(cache_line) Node {
    static constexpr std::uint32_t room = 14;  // fills the cache line
    std::uint32_t next;
    std::uint32_t size;
    std::array<Vertex, room> vertices;
  };

  static std::uint64_t bit(std::size_t place) { return std::uint64_t{1} << (place % 64); }
  std::size_t bucket_of(std::int64_t key) const {
    return static_cast<std::size_t>(key) & (heads_.size() - 1);
  }

  HUNCH_LAZY void add_node(std::size_t bucket) {
    if (spare_ == none) {
      spare_ = static_cast<std::uint32_t>(nodes_.size());
      nodes_.push_back({none, 0, {}});
    }
    Node& node = nodes_[spare_];
    const std::uint32_t taken = std::exchange(spare_, node.next);
    node.next = std::exchange(heads_[bucket], taken);
    node.size = 0;
    used_[bucket / 64] |= bit(bucket);
    used_words_[bucket / 4096] |= bit(bucket / 64);
  }

  HUNCH_LAZY void take_bucket() {
    advance();
    const std::size_t bucket = bucket_of(now_);
    for (std::uint32_t at = std::exchange(heads_[bucket], none); at != none;) {
      Node& node = nodes_[at];
      for (std::uint32_t place = 0; place < node.size; ++place)
        ready_.push_back(node.vertices[place]);
      at = std::exchange(node.next, std::exchange(spare_, at));
    }
    used_[bucket / 64] &= ~bit(bucket);
    used_words_[bucket / 4096] &= used_[bucket / 64] == 0 ? ~bit(bucket / 64) : ~std::uint64_t{0};
  }

  HUNCH_LAZY void advance() {
    const std::size_t from = bucket_of(now_);
    if (const std::uint64_t ahead = used_[from / 64] >> (from % 64); ahead != 0) {
      now_ += std::countr_zero(ahead);
      return;
    }
    std::size_t group = from / 4096;
    std::uint64_t words = used_words_[group] & (~std::uint64_t{1} << (from / 64 % 64));
    for (; words == 0; words = used_words_[group]) group = (group + 1) & (used_words_.size() - 1);
    const std::size_t word = (64 * group) + static_cast<std::size_t>(std::countr_zero(words));
    const std::size_t to = (64 * word) + static_cast<std::size_t>(std::countr_zero(used_[word]));
    now_ += static_cast<std::int64_t>((to - from) & (heads_.size() - 1));
  }

  void rise(std::size_t hole, Entry entry) {
    for (; hole > 0 && entry.key < heap_[(hole - 1) / 2].key; hole = (hole - 1) / 2)
      heap_[hole] = heap_[(hole - 1) / 2];
    heap_[hole] = entry;
  }
  void push_on_heap(Entry entry) {
    heap_.push_back(entry);
    rise(heap_.size() - 1, entry);
  }

  // Unlike std::pop_heap, it picks a child with no branch, which would be a coin toss.
  HUNCH_LAZY Entry pop_from_heap() {
    const Entry top = heap_.front();
    std::size_t hole = 0;
    for (std::size_t child = 1; child < size_; child = (2 * hole) + 1) {
      child += static_cast<std::size_t>(heap_[child + 1].key < heap_[child].key);
      heap_[hole] = heap_[child];
      hole = child;
    }
    if (hole < size_) rise(hole, heap_.back());
    heap_.pop_back();
    return top;
  }

  bool ringed_ = false;
  std::size_t size_ = 0;
  std::vector<Entry> heap_;
  std::int64_t now_ = 0;
  /// What is left of the bucket at now_.
  std::vector<Vertex> ready_;
  /// Each bucket is a list of nodes, and so are the spare ones.
  std::vector<std::uint32_t> heads_;
  std::vector<Node> nodes_;
  std::uint32_t spare_ = none;
  /// A bit for each bucket that is in use, and one for each word of those.
  std::vector<std::uint64_t> used_;
  std::vector<std::uint64_t> used_words_;
};

}  // namespace hunch::detail
