// --check's measures, of answers that no rank has whole.
#pragma once

#include <bit>
#include <cmath>
#include <vector>

#include "hunch/core/metrics.hpp"
#include "shared_job.hpp"

namespace cli::mpi {

/// The k-th highest of all the ranks' scores, which are 0 or more. Such doubles sort as their bits.
inline double kth_highest(Ranks& world, const std::vector<double>& scores, std::uint64_t k) {
  std::uint64_t bits = 0;
  for (std::uint64_t bit = std::uint64_t{1} << 62; bit > 0; bit /= 2) {
    const auto tried = std::bit_cast<double>(bits | bit);
    if (world.sum<std::uint64_t>(
            std::ranges::count_if(scores, [&](double score) { return score >= tried; })) >= k)
      bits |= bit;
  }
  return std::bit_cast<double>(bits);
}

/// As on one machine, but that a tie at the edge of `found` counts in its favour.
inline double top_overlap(Ranks& world, const std::vector<double>& found,
                          const std::vector<double>& truth, std::uint64_t k) {
  const auto count = world.sum<std::uint64_t>(truth.size());
  k = std::min(count, k > 0 ? k : std::max<std::uint64_t>(1, count / 100));
  const double least_found = kth_highest(world, found, k);
  const double least_true = kth_highest(world, truth, k) * (1 - 1e-9);
  std::uint64_t wrong = 0;
  std::uint64_t right = 0;
  for (std::size_t at = 0; at < truth.size(); ++at) {
    wrong += found[at] > least_found && truth[at] < least_true ? 1 : 0;
    right += found[at] >= least_found && truth[at] >= least_true ? 1 : 0;
  }
  wrong = world.sum(wrong);
  return hunch::detail::share(std::min(world.sum(right), k - wrong), k);
}

/// Joins what a kernel measured on each rank. Its means are over `count` of the rank's vertices.
inline hunch::Accuracy joined_accuracy(Ranks& world, hunch::Accuracy own, std::size_t count) {
  const auto mean = [&](double value, double weight) {
    const double total = world.sum(weight);
    const double sum = world.sum(value * weight);
    return total > 0 ? sum / total : value;
  };
  const auto all = static_cast<double>(count);
  double missed = 0;
  for (const hunch::Measure& measure : own.measures)
    missed += measure.name == "missed" ? measure.value : 0;
  own.error = own.measures[0].name == "l1" ? world.sum(own.error) : mean(own.error, all);
  for (hunch::Measure& measure : own.measures) {
    if (measure.name == "l1" || measure.name == "missed") {
      measure.value = world.sum(measure.value);
    } else if (measure.name.starts_with("max_")) {
      measure.value = world.largest(measure.value);
    } else {
      measure.value = mean(measure.value, all - missed);
    }
  }
  return own;
}

}  // namespace cli::mpi
