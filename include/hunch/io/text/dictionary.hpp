// Gives each distinct name a number: on one thread, or from many at once.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <mutex>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "hunch/core/buffer.hpp"
#include "hunch/core/errors.hpp"
#include "hunch/core/hash.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/core/types.hpp"

namespace hunch::detail {

/// Numbers names from 0, as they come.
class NameTable {
 public:
  HUNCH_COLD NameTable() : starts_(1) { grow(); }

  /// Names of one size up to this are equal if their codes are.
  static constexpr std::size_t told_by_code = 8;

  [[gnu::always_inline]] static std::uint64_t code_of(std::string_view name) {
    const std::size_t size = name.size();
    const auto bytes_at = [&]<std::unsigned_integral Word>(std::size_t at, Word word) {
      std::memcpy(&word, name.data() + at, sizeof word);
      return std::uint64_t{word};
    };
    std::uint64_t code = size * golden_gamma;
    // The last piece overlaps the one before it.
    if (size > told_by_code) {
      for (std::size_t at = 0; at + 8 < size; at += 8) code = mix(code ^ bytes_at(at, code));
      code ^= bytes_at(size - 8, code);
    } else if (size >= 4) {
      code ^= (bytes_at(0, std::uint32_t{}) << 32) | bytes_at(size - 4, std::uint32_t{});
    } else {
      for (std::size_t at = 0; at < size; ++at) code ^= bytes_at(at, std::uint8_t{}) << (8 * at);
    }
    return mix(code);
  }

  Vertex size() const { return static_cast<Vertex>(starts_.size() - 1); }
  /// With what it takes to sort the names, and to keep them in a graph.
  std::uint64_t bytes() const { return (3 * text_.size()) + (144 * std::uint64_t{size()}); }
  /// Valid until the next new name.
  std::string_view name(std::size_t entry) const {
    return {text_.data() + starts_[entry], text_.data() + starts_[entry + 1]};
  }

  /// no_vertex if it is absent.
  HUNCH_APART Vertex find(std::string_view wanted) const {
    return slots_[place(wanted, static_cast<std::uint32_t>(code_of(wanted)))].entry;
  }
  bool has(std::string_view wanted) const { return find(wanted) != no_vertex; }

  Vertex intern(std::string_view wanted) {
    return intern(wanted, static_cast<std::uint32_t>(code_of(wanted)));
  }
  HUNCH_APART Vertex intern(std::string_view wanted, std::uint32_t code) {
    const std::size_t at = place(wanted, code);
    return slots_[at].entry == no_vertex ? add(wanted, code, at) : slots_[at].entry;
  }

  void expect(std::uint32_t code) const { prefetch(&slots_[code & (slots_.size() - 1)]); }

  [[noreturn]] HUNCH_COLD static void fail_full() {
    throw InputError("there are more names than 32-bit ids can number");
  }

 private:
  static constexpr std::size_t short_name = 7;

  struct Slot {
    std::uint32_t code;
    Vertex entry;
    /// All of a short name, which is then found with one miss of the cache and not three.
    std::uint64_t start;
  };

  static std::uint64_t start_of(std::string_view name) {
    std::uint64_t start = name.size() > short_name ? short_name + 1 : name.size();
    for (std::size_t at = 0; at < short_name && at < name.size(); ++at)
      start = (start << 8) | static_cast<unsigned char>(name[at]);
    return start;
  }

  std::size_t place(std::string_view wanted, std::uint32_t code) const {
    const std::size_t mask = slots_.size() - 1;
    const std::uint64_t start = start_of(wanted);
    for (std::size_t at = code & mask;; at = (at + 1) & mask) {
      const Slot& slot = slots_[at];
      if (slot.entry == no_vertex || (slot.code == code && slot.start == start &&
                                      (wanted.size() <= short_name || name(slot.entry) == wanted)))
        return at;
    }
  }

  HUNCH_APART Vertex add(std::string_view wanted, std::uint32_t code, std::size_t at) {
    const Vertex entry = size();
    if (entry >= max_vertices) fail_full();
    slots_[at] = {code, entry, start_of(wanted)};
    text_ += wanted;
    starts_.push_back(text_.size());
    if (3 * starts_.size() > 2 * slots_.size()) grow();
    return entry;
  }

  HUNCH_APART void grow() {
    Buffer<Slot> larger(slots_.empty() ? 16 : 2 * slots_.size());
    for (Slot& slot : larger) slot = {0, no_vertex, 0};
    for (const Slot& slot : slots_) {
      if (slot.entry == no_vertex) continue;
      std::size_t next = slot.code & (larger.size() - 1);
      while (larger[next].entry != no_vertex) next = (next + 1) & (larger.size() - 1);
      larger[next] = slot;
    }
    slots_.swap(larger);
  }

  std::string text_;
  std::vector<std::uint64_t> starts_;
  Buffer<Slot> slots_;
};

struct CodedName {
  std::string_view name;
  std::uint64_t code;
};

/// The numbers depend on timing and have gaps; they only stand in until the names are sorted.
class Dictionary {
 public:
  HUNCH_APART Vertex intern(std::string_view name) {
    const std::uint64_t code = NameTable::code_of(name);
    const std::scoped_lock lock(shards_[code % shard_count].mutex);
    return intern_locked({name, code});
  }

  /// The id of each. A shard is locked once, and its misses of the cache overlap.
  HUNCH_APART Buffer<Vertex> intern(std::span<const CodedName> names) {
    constexpr std::size_t lead = 8;
    std::array<std::size_t, shard_count + 2> starts{};
    for (const CodedName& one : names) ++starts[(one.code % shard_count) + 2];
    for (std::size_t index = 2; index < starts.size(); ++index) starts[index] += starts[index - 1];
    Buffer<std::uint32_t> order(names.size());
    for (std::uint32_t place = 0; place < names.size(); ++place)
      order[starts[(names[place].code % shard_count) + 1]++] = place;

    Buffer<Vertex> ids(names.size());
    for (std::size_t turn = 0; turn < shard_count && !names.empty(); ++turn) {
      // Threads start at different shards.
      const std::size_t index = (names[0].code + turn) % shard_count;
      const std::size_t last = starts[index + 1];
      const std::scoped_lock lock(shards_[index].mutex);
      for (std::size_t at = starts[index]; at < last; ++at) {
        prefetch(&names[order[std::min(at + (2 * lead), last - 1)]]);
        const CodedName& soon = names[order[std::min(at + lead, last - 1)]];
        prefetch(soon.name.data());
        shards_[index].names.expect(static_cast<std::uint32_t>(soon.code / shard_count));
        ids[order[at]] = intern_locked(names[order[at]]);
      }
    }
    return ids;
  }

  HUNCH_COLD std::uint64_t bytes() {
    std::uint64_t total = 0;
    for (Shard& shard : shards_) {
      const std::scoped_lock lock(shard.mutex);
      total += shard.names.bytes();
    }
    return total;
  }

  /// These three, not while another thread interns. Every id is below id_limit().
  HUNCH_COLD std::size_t id_limit() const {
    std::size_t most = 0;
    for (const Shard& shard : shards_) most = shard.names.size() > most ? shard.names.size() : most;
    return most * shard_count;
  }
  bool has(std::size_t id) const {
    return id / shard_count < shards_[id % shard_count].names.size();
  }
  std::string_view name(std::size_t id) const {
    return shards_[id % shard_count].names.name(id / shard_count);
  }

 private:
  static constexpr std::size_t shard_count = 64;

  struct alignas(cache_line) Shard {
    std::mutex mutex;
    NameTable names;
  };

  Vertex intern_locked(const CodedName& one) {
    const std::size_t index = one.code % shard_count;
    const std::uint64_t entry =
        shards_[index].names.intern(one.name, static_cast<std::uint32_t>(one.code / shard_count));
    if ((entry * shard_count) + index >= max_vertices) NameTable::fail_full();
    return static_cast<Vertex>((entry * shard_count) + index);
  }

  std::array<Shard, shard_count> shards_;
};

}  // namespace hunch::detail
