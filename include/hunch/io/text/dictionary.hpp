// Gives each distinct name a number, from many threads at once.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <mutex>
#include <string>
#include <string_view>
#include <vector>

#include "hunch/core/errors.hpp"
#include "hunch/core/memory.hpp"
#include "hunch/core/types.hpp"

namespace hunch::detail {

/// The numbers depend on timing and have gaps; they only stand in until the names are sorted.
class Dictionary {
 public:
  Vertex intern(std::string_view name) {
    const std::uint64_t code = std::hash<std::string_view>{}(name);
    const std::size_t index = code % shard_count;
    Shard& shard = shards_[index];
    const std::scoped_lock lock(shard.mutex);
    const std::uint64_t id =
        (shard.intern(name, static_cast<std::uint32_t>(code / shard_count)) * shard_count) + index;
    if (id >= max_vertices) throw InputError("there are more names than 32-bit ids can number");
    return static_cast<Vertex>(id);
  }

  /// Not while another thread interns.
  std::string_view name(Vertex id) const {
    return shards_[id % shard_count].name(id / shard_count);
  }

  std::vector<Vertex> ids() const {
    std::vector<Vertex> all;
    for (std::size_t index = 0; index < shard_count; ++index) {
      for (std::size_t entry = 0; entry + 1 < shards_[index].starts.size(); ++entry) {
        all.push_back(static_cast<Vertex>((entry * shard_count) + index));
      }
    }
    return all;
  }

 private:
  static constexpr std::size_t shard_count = 64;

  struct Slot {
    std::uint32_t code = 0;
    std::uint32_t entry = no_vertex;
  };

  struct alignas(cache_line) Shard {
    std::mutex mutex;
    std::string text;
    std::vector<std::uint64_t> starts{0};
    std::vector<Slot> slots;

    std::string_view name(std::size_t entry) const {
      return std::string_view(text).substr(starts[entry], starts[entry + 1] - starts[entry]);
    }

    std::uint64_t intern(std::string_view wanted, std::uint32_t code) {
      if (2 * starts.size() > slots.size()) grow();
      std::size_t at = code & (slots.size() - 1);
      for (; slots[at].entry != no_vertex; at = (at + 1) & (slots.size() - 1)) {
        if (slots[at].code == code && name(slots[at].entry) == wanted) return slots[at].entry;
      }
      slots[at] = {code, static_cast<std::uint32_t>(starts.size() - 1)};
      text += wanted;
      starts.push_back(text.size());
      return slots[at].entry;
    }

    void grow() {
      std::vector<Slot> larger(std::max<std::size_t>(16, 2 * slots.size()));
      for (const Slot slot : slots) {
        if (slot.entry == no_vertex) continue;
        std::size_t at = slot.code & (larger.size() - 1);
        while (larger[at].entry != no_vertex) at = (at + 1) & (larger.size() - 1);
        larger[at] = slot;
      }
      slots.swap(larger);
    }
  };

  std::array<Shard, shard_count> shards_;
};

}  // namespace hunch::detail
