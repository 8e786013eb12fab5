// Gives each distinct name a number: on one thread, or from many at once.
#pragma once

#include <array>
#include <cstdint>
#include <mutex>
#include <string>
#include <string_view>
#include <vector>

#include "hunch/core/errors.hpp"
#include "hunch/core/memory.hpp"
#include "hunch/core/types.hpp"
#include "hunch/io/cold.hpp"

namespace hunch::detail {

/// Numbers names from 0, as they come.
class NameTable {
 public:
  HUNCH_COLD NameTable() : starts_(1), slots_(16, vacant) {}

  static std::uint64_t code_of(std::string_view name) {
    return std::hash<std::string_view>{}(name);
  }

  Vertex size() const { return static_cast<Vertex>(starts_.size() - 1); }
  /// With what it takes to sort the names, and to keep them in a graph.
  std::uint64_t bytes() const { return (3 * text_.size()) + (96 * std::uint64_t{size()}); }
  /// Valid until the next new name.
  std::string_view name(std::size_t entry) const {
    return {text_.data() + starts_[entry], text_.data() + starts_[entry + 1]};
  }

  /// no_vertex if it is absent.
  HUNCH_APART Vertex find(std::string_view wanted) const {
    return static_cast<Vertex>(slots_[place(wanted, static_cast<std::uint32_t>(code_of(wanted)))]);
  }
  bool has(std::string_view wanted) const { return find(wanted) != no_vertex; }

  Vertex intern(std::string_view wanted) {
    return intern(wanted, static_cast<std::uint32_t>(code_of(wanted)));
  }
  HUNCH_APART Vertex intern(std::string_view wanted, std::uint32_t code) {
    const std::size_t at = place(wanted, code);
    return slots_[at] == vacant ? add(wanted, code, at) : static_cast<Vertex>(slots_[at]);
  }

  [[noreturn]] HUNCH_COLD static void fail_full() {
    throw InputError("there are more names than 32-bit ids can number");
  }

 private:
  // A slot has a name's code in its upper half, and its number in the lower.
  static constexpr std::uint64_t vacant = no_vertex;

  std::size_t place(std::string_view wanted, std::uint32_t code) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t at = code & mask;
    while (slots_[at] != vacant &&
           (slots_[at] >> 32 != code || name(static_cast<Vertex>(slots_[at])) != wanted))
      at = (at + 1) & mask;
    return at;
  }

  HUNCH_APART Vertex add(std::string_view wanted, std::uint32_t code, std::size_t at) {
    const Vertex entry = size();
    if (entry >= max_vertices) fail_full();
    slots_[at] = (std::uint64_t{code} << 32) | entry;
    text_ += wanted;
    starts_.push_back(text_.size());
    if (2 * starts_.size() <= slots_.size()) return entry;
    std::vector<std::uint64_t> larger(2 * slots_.size(), vacant);
    for (const std::uint64_t slot : slots_) {
      if (slot == vacant) continue;
      std::size_t next = (slot >> 32) & (larger.size() - 1);
      while (larger[next] != vacant) next = (next + 1) & (larger.size() - 1);
      larger[next] = slot;
    }
    slots_.swap(larger);
    return entry;
  }

  std::string text_;
  std::vector<std::uint64_t> starts_;
  std::vector<std::uint64_t> slots_;
};

/// The numbers depend on timing and have gaps; they only stand in until the names are sorted.
class Dictionary {
 public:
  HUNCH_APART Vertex intern(std::string_view name) {
    const std::uint64_t code = NameTable::code_of(name);
    const std::size_t index = code % shard_count;
    Shard& shard = shards_[index];
    const std::scoped_lock lock(shard.mutex);
    const std::uint64_t entry =
        shard.names.intern(name, static_cast<std::uint32_t>(code / shard_count));
    if ((entry * shard_count) + index >= max_vertices) NameTable::fail_full();
    return static_cast<Vertex>((entry * shard_count) + index);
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

  std::array<Shard, shard_count> shards_;
};

}  // namespace hunch::detail
