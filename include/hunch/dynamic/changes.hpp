// Sorted runs of changes to edges.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <limits>
#include <memory>
#include <span>
#include <vector>

#include "hunch/core/finite.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/core/radix_sort.hpp"
#include "hunch/graph/graph.hpp"

namespace hunch::detail {

/// The weight of an edge that does not exist.
inline constexpr double absent = std::numeric_limits<double>::quiet_NaN();

inline std::uint64_t edge_key(Vertex source, Vertex target) {
  return (std::uint64_t{source} << 32) | target;
}
inline bool same_weight(double left, double right) {
  return left == right || (is_nan(left) && is_nan(right));
}

/// An undirected edge has source <= target.
struct Change {
  std::uint64_t key;
  double before;
  double after;

  Vertex source() const { return static_cast<Vertex>(key >> 32); }
  Vertex target() const { return static_cast<Vertex>(key); }
  /// 1, 0 or -1.
  int edges_added() const {
    return static_cast<int>(is_nan(before)) - static_cast<int>(is_nan(after));
  }
};

/// Sorted by key, each key once.
using ChangeRun = Buffer<Change>;
using SharedRun = std::shared_ptr<const ChangeRun>;

/// Writes one run with the effect of both, and returns its end. Changes that cancel are dropped.
HUNCH_APART inline Change* combine(std::span<const Change> earlier, std::span<const Change> later,
                                   Change* to) {
  const Change* old = earlier.data();
  const Change* young = later.data();
  while (old != earlier.data() + earlier.size() && young != later.data() + later.size()) {
    if (old->key == young->key) {
      *to = {old->key, (old++)->before, (young++)->after};
      to += same_weight(to->before, to->after) ? 0 : 1;
      continue;
    }
    // Which comes first is not to be guessed, so there is no branch on it.
    const auto is_old = static_cast<std::size_t>(old->key < young->key);
    *to++ = *std::array{young, old}[is_old];
    old += is_old;
    young += 1 - is_old;
  }
  return std::copy(young, later.data() + later.size(),
                   std::copy(old, earlier.data() + earlier.size(), to));
}

/// The same for any number, oldest first, by halves. `spare` is as large as all of them.
HUNCH_APART inline Change* combine(std::span<const std::span<const Change>> runs, Change* to,
                                   Change* spare) {
  if (runs.size() <= 2)
    return combine(runs[0], runs.size() == 2 ? runs[1] : std::span<const Change>(), to);
  const auto half = [&](std::span<const std::span<const Change>> some) {
    if (some.size() == 1) return some[0];
    const Change* const first = spare;
    return std::span(first, spare = combine(some, spare, to));
  };
  const std::span<const Change> earlier = half(runs.first(runs.size() / 2));
  return combine(earlier, half(runs.subspan(runs.size() / 2)), to);
}

/// One run with the effect of all, oldest first. The threads take ranges of keys.
HUNCH_LAZY SharedRun combined(std::span<const SharedRun> runs, const Team& team) {
  // So many changes of the longest run, and the others' among them, stay in the cache.
  constexpr std::size_t grain = 4096;
  if (runs.size() <= 1) return runs.empty() ? std::make_shared<const ChangeRun>() : runs[0];
  const ChangeRun& longest = **std::ranges::max_element(runs, {}, &ChangeRun::size);
  std::size_t size = 0;
  for (const SharedRun& run : runs) size += run->size();
  ChangeRun all(size);
  std::vector<std::span<Change>> pieces(Team::range_count(longest.size(), grain));
  PerWorker<ChangeRun> spares(team);
  team.for_ranges(longest.size(), grain,
                  [&](std::size_t first, std::size_t last, std::size_t worker) {
                    std::vector<std::span<const Change>> parts;
                    Change* to = all.data();
                    std::size_t room = 0;
                    for (const SharedRun& run : runs) {
                      const auto at = [&](std::size_t index) {
                        if (index == 0 || index == longest.size())
                          return index == 0 ? run->begin() : run->end();
                        return std::ranges::lower_bound(*run, longest[index].key, {}, &Change::key);
                      };
                      room += parts.emplace_back(at(first), at(last)).size();
                      to += parts.back().data() - run->data();
                    }
                    spares[worker].reset(std::bit_ceil(room));
                    pieces[first / grain] = {to, combine(parts, to, spares[worker].data())};
                  });
  Change* end = all.data();
  for (const std::span<Change> piece : pieces)
    end = piece.data() == end ? end + piece.size() : std::ranges::copy(piece, end).out;
  all.shrink(static_cast<std::size_t>(end - all.data()));
  return std::make_shared<const ChangeRun>(std::move(all));
}

/// Drops the changes that change nothing.
inline void drop_idle(ChangeRun& run) {
  const auto is_idle = [](const Change& change) {
    return same_weight(change.before, change.after);
  };
  run.shrink(run.size() - std::ranges::remove_if(run, is_idle).size());
}

/// Stable, and by the bits that ids below `vertices` use.
template <Plain T>
void sort_by_edge(Buffer<T>& items, Vertex vertices) {
  const auto bits = static_cast<unsigned>(std::bit_width(vertices));
  Buffer<T> spare;
  radix_sort(items, spare, 0, 2 * bits, [bits](const T& item) {
    return ((item.key >> 32) << bits) | static_cast<Vertex>(item.key);
  });
}

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
