// The links of a generated web graph. Pages lie in sections, and sections in sites, of sizes that
// vary widely. A page copies its site's menu and its section's links, as a template would.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <cstdint>

#include "hunch/core/hash.hpp"
#include "hunch/core/types.hpp"

namespace hunch::detail {

class WebLinks {
 public:
  /// Each page draws this many links. One that it leaves unused comes back as a loop.
  static constexpr EdgeIndex slots = 16;

  WebLinks(std::uint64_t pages, std::uint64_t seed) : pages_(pages), key_(mix(seed + 2)) {}

  Edge operator()(EdgeIndex index) const {
    const auto page = static_cast<Vertex>(index / slots);
    const auto slot = static_cast<Vertex>(index % slots);
    const Stretch site = site_of(page);
    const Stretch section = part_of(page, site, 6, 48, 50);
    const std::uint64_t draw = hash(key_, index);
    const Vertex menu = 1 + static_cast<Vertex>(site.key % 8);
    const Vertex copied = std::min(slots_to_copy - menu, static_cast<Vertex>(section.key % 32));
    // Every page is listed somewhere, and the lists are what has many links.
    if (slot == slots - 1)
      return {chance(draw, 90) ? section.first : site.page(site.key >> 16U), page};
    const bool links_nowhere = hash(~key_, page) % 100 < (site.key >> 8U) % 3 * 26;
    if (links_nowhere || (slot >= menu + copied && slot < slots_to_copy)) return {page, page};
    if (slot < menu) return {page, slot == 0 ? site.first : site.page(mix(site.key + slot) % 64)};
    if (slot < slots_to_copy) return {page, section.page((section.key >> 48U) + slot)};
    // A closed site traps the surfer, which is what makes PageRank slow on the web.
    const bool leaves = chance(mix(site.key), 50) && chance(draw, 40);
    if (!leaves)
      return {page,
              chance(mix(draw), 50) ? site.page(draw >> 16U) : site.page(page - site.first + 1)};
    const std::uint64_t far_draw = chance(mix(draw), 70) ? section.key : draw;
    return {page, site_of(static_cast<Vertex>((far_draw >> 16U) % pages_)).first};
  }

 private:
  static constexpr Vertex slots_to_copy = slots - 2;

  struct Stretch {
    Vertex first;
    Vertex size;
    std::uint64_t key;

    Vertex page(std::uint64_t offset) const { return first + static_cast<Vertex>(offset % size); }
  };

  static bool chance(std::uint64_t draw, unsigned percent) { return draw % 100 < percent; }

  /// Splits `whole` at random, and then the side that has the page, until it is of at most `least`
  /// pages. From `most` down, it stops by chance.
  static Stretch part_of(Vertex page, Stretch whole, Vertex least, Vertex most, unsigned percent) {
    for (;;) {
      whole.key = hash(whole.key, whole.first);
      if (whole.size <= least || (whole.size <= most && chance(mix(whole.key), percent)))
        return whole;
      const auto left = static_cast<Vertex>(1 + (((whole.key >> 32U) * (whole.size - 1)) >> 32U));
      const bool right = page - whole.first >= left;
      whole.first += right ? left : 0;
      whole.size = right ? whole.size - left : left;
    }
  }

  Stretch site_of(Vertex page) const {
    constexpr Vertex largest = 1 << 15;
    const Vertex first = page / largest * largest;
    const auto size = static_cast<Vertex>(std::min<std::uint64_t>(largest, pages_ - first));
    return part_of(page, {first, size, key_}, 8, largest, 10);
  }

  std::uint64_t pages_;
  std::uint64_t key_;
};

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
