// The best few of many scores, and how many of them an error bound proves.
#pragma once

#include <algorithm>
#include <concepts>
#include <span>
#include <utility>
#include <vector>

#include "hunch/core/parallel.hpp"
#include "hunch/core/types.hpp"

namespace hunch::detail {

/// The `k` vertices of highest score(vertex), best first; of equals, the smaller id.
template <std::invocable<Vertex> Score>
std::vector<Vertex> best_vertices(Vertex count, std::size_t k, const Team& team,
                                  const Score& score) {
  using Entry = std::pair<double, Vertex>;  // negated, so that the best sorts first
  k = std::min<std::size_t>(k, count);
  if (k == 0) return {};
  const auto keep_best = [k](std::vector<Entry>& entries) {
    if (entries.size() < k) return infinity;
    std::nth_element(entries.begin(), entries.begin() + static_cast<std::ptrdiff_t>(k - 1),
                     entries.end());
    entries.resize(k);
    return entries.back().first;
  };
  const std::size_t grain = Team::range_count(count, team.size());
  std::vector<std::vector<Entry>> parts(team.size());
  team.for_ranges(count, grain, [&](Vertex first, Vertex last, std::size_t /*worker*/) {
    std::vector<Entry> entries;
    double cutoff = infinity;
    for (Vertex vertex = first; vertex < last; ++vertex) {
      const double key = -static_cast<double>(score(vertex));
      if (key >= cutoff && entries.size() >= k) continue;
      entries.emplace_back(key, vertex);
      if (entries.size() >= (2 * k) + 64) cutoff = keep_best(entries);
    }
    parts[first / grain] = std::move(entries);
  });
  std::vector<Entry> all;
  for (const auto& part : parts) all.insert(all.end(), part.begin(), part.end());
  keep_best(all);
  std::sort(all.begin(), all.end());
  std::vector<Vertex> best(all.size());
  std::ranges::transform(all, best.begin(), &Entry::second);
  return best;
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
