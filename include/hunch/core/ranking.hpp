// The best few of many scores, and how many of them an error bound proves.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <span>
#include <utility>
#include <vector>

#include "hunch/core/callback.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/core/parallel.hpp"
#include "hunch/core/types.hpp"

namespace hunch::detail {

/// The `k` vertices of highest score, best first; of equals, the smaller id. fill(first, scores)
/// gives those of the vertices from `first` on.
HUNCH_LAZY HUNCH_APART std::vector<Vertex> best_of_blocks(
    Vertex count, std::size_t k, const Team& team, Callback<void, Vertex, std::span<double>> fill) {
  constexpr Vertex block = 256;
  using Entry = std::pair<double, Vertex>;  // negated, so that the best sorts first
  k = std::min<std::size_t>(k, count);
  if (k == 0) return {};
  const auto keep_best = [k](std::vector<Entry>& entries) {
    if (entries.size() < k) return infinity;
    std::nth_element(entries.data(), entries.data() + k - 1, entries.data() + entries.size());
    entries.erase(entries.begin() + static_cast<std::ptrdiff_t>(k), entries.end());
    return entries.back().first;
  };
  const std::size_t grain = Team::range_count(count, team.size());
  Slots<std::vector<Entry>> parts(team.size());
  team.for_ranges(count, grain, [&](Vertex first, Vertex last, std::size_t /*worker*/) {
    std::vector<Entry> entries;
    double cutoff = infinity;
    std::array<double, block> scores;
    for (Vertex vertex = first; vertex < last; ++vertex) {
      const Vertex at = (vertex - first) % block;
      if (at == 0) fill(vertex, {scores.data(), std::min(block, last - vertex)});
      const double key = -scores[at];
      if (key >= cutoff && entries.size() >= k) continue;
      const Entry entry{key, vertex};
      entries.push_back(entry);
      if (entries.size() >= (2 * k) + 64) cutoff = keep_best(entries);
    }
    parts[first / grain] = std::move(entries);
  });
  std::vector<Entry> all;
  for (std::size_t part = 0; part < parts.size(); ++part) {
    for (const Entry& entry : parts[part]) all.push_back(entry);
  }
  keep_best(all);
  std::sort(all.data(), all.data() + all.size());
  std::vector<Vertex> best(all.size());
  for (std::size_t at = 0; at < all.size(); ++at) best[at] = all[at].second;
  return best;
}

/// The same, by score(vertex).
template <std::invocable<Vertex> Score>
std::vector<Vertex> best_vertices(Vertex count, std::size_t k, const Team& team,
                                  const Score& score) {
  return best_of_blocks(count, k, team, [&](Vertex first, std::span<double> scores) {
    for (double& one : scores) one = static_cast<double>(score(first++));
  });
}

/// How many of the top `k` belong there, given the best 2k scores in falling order and an L1 bound.
/// For j members to be wrong, j outsiders must catch up with them, and the cheapest way pairs the
/// j lowest inside with the j highest outside.
inline std::size_t certain_by_l1(std::span<const double> best, std::size_t k, double bound) {
  k = std::min(k, best.size());
  std::size_t wrong = 0;
  double gaps = 0;
  for (; wrong < k && k + wrong < best.size(); ++wrong) {
    gaps += best[k - 1 - wrong] - best[k + wrong];
    if (gaps * (1 - 1e-9) > bound) break;
  }
  return k - wrong;
}

}  // namespace hunch::detail
