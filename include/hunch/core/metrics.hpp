// How far an answer is from an accurate one.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "hunch/core/finite.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/core/ranking.hpp"
#include "hunch/core/types.hpp"

namespace hunch {

/// One measured figure, such as "l1" or "top_overlap".
struct Measure {
  std::string name;
  double value = 0;
};

/// What a kernel's `accuracy` member returns.
struct Accuracy {
  /// The kernel's main metric as an error: 0 for a perfect answer.
  double error = 0;
  std::vector<Measure> measures{};
};

namespace detail {

inline double share(std::size_t part, std::size_t whole) {
  return whole == 0 ? 1 : static_cast<double>(part) / static_cast<double>(whole);
}

HUNCH_LAZY double l1_distance(std::span<const double> found, std::span<const double> truth) {
  return Team(1).sum(found.size(), [&](std::size_t at) { return std::abs(found[at] - truth[at]); });
}

inline double max_distance(std::span<const double> found, std::span<const double> truth) {
  double most = 0;
  for (std::size_t at = 0; at < found.size(); ++at)
    most = std::max(most, std::abs(found[at] - truth[at]));
  return most;
}

/// The share of the top `k` of `found` that belong in that of `truth`; a tie at the boundary
/// counts as right. A `k` of 0 means the top 1%.
HUNCH_LAZY double top_overlap(std::span<const double> found, std::span<const double> truth,
                              std::size_t k) {
  const auto count = static_cast<Vertex>(truth.size());
  if (count == 0) return 1;
  if (k == 0) k = std::max<std::size_t>(1, count / 100);
  const Team team(1);
  const double boundary =
      truth[best_vertices(count, k, team, [&](Vertex at) { return truth[at]; }).back()];
  const auto chosen = best_vertices(count, k, team, [&](Vertex at) { return found[at]; });
  // The accurate answer has rounding of its own, which must not part a true tie.
  const auto right = std::ranges::count_if(
      chosen, [&](Vertex at) { return truth[at] >= boundary - (1e-9 * std::abs(boundary)); });
  return share(static_cast<std::size_t>(right), chosen.size());
}

/// For distances or widths: the ratio of the larger value to the smaller, at worst and on average,
/// over the vertices that both answers reach. The error counts a vertex that one misses as 1.
HUNCH_LAZY Accuracy ratio_accuracy(std::span<const double> found, std::span<const double> truth,
                                   double unreached, const std::string& name) {
  std::size_t reached = 0;
  std::size_t missed = 0;
  double worst = 1;
  double sum = 0;
  for (std::size_t at = 0; at < truth.size(); ++at) {
    if (found[at] == unreached && truth[at] == unreached) continue;
    const auto [low, high] = std::minmax(found[at], truth[at]);
    const double ratio = low == high ? 1 : high / low;
    if (!is_finite(ratio)) {
      ++missed;
      continue;
    }
    ++reached;
    worst = std::max(worst, ratio);
    sum += ratio - 1;
  }
  const auto mean = [](double total, std::size_t count) {
    return count == 0 ? 0 : total / static_cast<double>(count);
  };
  return {mean(sum + static_cast<double>(missed), reached + missed),
          {{"max_" + name, worst},
           {"mean_" + name, 1 + mean(sum, reached)},
           {"missed", static_cast<double>(missed)}}};
}

HUNCH_LAZY std::size_t count_distinct(std::span<const Vertex> labels) {
  std::vector<bool> seen(labels.empty() ? 0 : std::size_t{std::ranges::max(labels)} + 1);
  for (const Vertex label : labels) seen[label] = true;
  return static_cast<std::size_t>(std::ranges::count(seen, true));
}

/// A vertex is placed right if it is in the largest overlap of its two parts, and no other overlap
/// has claimed either of them.
HUNCH_LAZY Accuracy partition_accuracy(std::span<const Vertex> found,
                                       std::span<const Vertex> truth) {
  std::vector<std::uint64_t> pairs(truth.size());
  for (std::size_t at = 0; at < truth.size(); ++at)
    pairs[at] = (std::uint64_t{found[at]} << 32) | truth[at];
  std::ranges::sort(pairs);
  std::vector<std::pair<std::size_t, std::uint64_t>> overlaps;
  for (const std::uint64_t pair : pairs) {
    if (overlaps.empty() || overlaps.back().second != pair) overlaps.emplace_back(0, pair);
    ++overlaps.back().first;
  }
  std::ranges::sort(overlaps, std::greater{});
  std::vector<bool> found_claimed(truth.size());
  std::vector<bool> truth_claimed(truth.size());
  std::size_t right = 0;
  for (const auto& [size, pair] : overlaps) {
    if (found_claimed[pair >> 32] || truth_claimed[static_cast<Vertex>(pair)]) continue;
    found_claimed[pair >> 32] = truth_claimed[static_cast<Vertex>(pair)] = true;
    right += size;
  }
  const double placed = share(right, truth.size());
  return {1 - placed,
          {{"components", static_cast<double>(count_distinct(found))},
           {"true_components", static_cast<double>(count_distinct(truth))},
           {"placed_right", placed}}};
}

}  // namespace detail
}  // namespace hunch
