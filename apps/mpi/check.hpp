// The findings and --check's measures, of answers that no rank has whole.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <vector>

#include "hunch/distributed/run.hpp"
#include "shared_job.hpp"

namespace hunch::driver {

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
  return detail::share(std::min(world.sum(right), k - wrong), k);
}

/// Joins what a kernel measured on each rank. Its means are over `count` of the rank's vertices.
inline Accuracy joined_accuracy(Ranks& world, Accuracy own, std::size_t count) {
  const auto mean = [&](double value, double weight) {
    const double total = world.sum(weight);
    const double sum = world.sum(value * weight);
    return total > 0 ? sum / total : value;
  };
  const auto all = static_cast<double>(count);
  double missed = 0;
  for (const Measure& measure : own.measures)
    missed += measure.name == "missed" ? measure.value : 0;
  own.error = own.measures[0].name == "l1" ? world.sum(own.error) : mean(own.error, all);
  for (Measure& measure : own.measures) {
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

/// A label's members are counted on the rank that its remainder names.
inline std::vector<Finding> components_of(Ranks& world, std::vector<Id> labels) {
  using Count = std::array<std::uint64_t, 2>;
  std::sort(labels.begin(), labels.end());
  detail::mpi::Mail<Count> mail(world.size());
  for (const Id label : labels) {
    std::vector<Count>& counts = mail[label % world.size()];
    if (counts.empty() || counts.back()[0] != label) counts.push_back({label, 0});
    ++counts.back()[1];
  }
  const auto inbox = deliver(world, mail);
  std::vector<Count> counts;
  for (const auto list : inbox.from) counts.insert(counts.end(), list.begin(), list.end());
  std::sort(counts.begin(), counts.end());
  double components = 0;
  std::uint64_t largest = 0;
  for (std::size_t at = 0; at < counts.size(); ++at) {
    if (at > 0 && counts[at][0] == counts[at - 1][0]) {
      counts[at][1] += counts[at - 1][1];
    } else {
      ++components;
    }
    largest = std::max(largest, counts[at][1]);
  }
  return {{"components", world.sum(components)},
          {"largest", static_cast<double>(world.largest(largest))}};
}

inline Accuracy score_accuracy(SharedJob& job, const std::vector<double>& found,
                               const std::vector<double>& truth) {
  const double l1 = job.world().sum(detail::l1_distance(found, truth));
  const std::uint64_t k = job.request().count("--top").value_or(0);
  return {l1, {{"l1", l1}, {"top_overlap", top_overlap(job.world(), found, truth, k)}}};
}

template <Kernel K, Answer A>
Accuracy accuracy_of(SharedJob& job, const K& kernel, const A& found, const A& truth) {
  Ranks& world = job.world();
  if constexpr (std::same_as<K, PageRank>) {
    return score_accuracy(job, found.values, truth.values);
  } else if constexpr (std::same_as<K, Hits>) {
    Accuracy both = score_accuracy(job, found.values, truth.values);
    const Accuracy hubs = score_accuracy(job, found.hubs, truth.hubs);
    both.measures[0].value = both.error += hubs.error;
    both.measures.push_back({"top_hub_overlap", hubs.measures[1].value});
    return both;
  } else if constexpr (std::same_as<K, LabelPropagation>) {
    return joined_accuracy(world, kernel.accuracy({}, found, truth, 0),
                           std::ranges::count(kernel.labels, no_label));
  } else if constexpr (std::same_as<K, Components>) {
    // A vertex is placed right once it has its component's smallest.
    std::uint64_t right = 0;
    for (std::size_t at = 0; at < truth.values.size(); ++at)
      right += found.values[at] == truth.values[at] ? 1 : 0;
    const double placed = detail::share(world.sum(right), job.vertex_count());
    return {1 - placed,
            {{"components", components_of(world, found.values)[0].value},
             {"true_components", components_of(world, truth.values)[0].value},
             {"placed_right", placed}}};
  } else {
    const double unreached = std::same_as<K, BreadthFirst>  ? BreadthFirst::unreachable
                             : std::same_as<K, WidestPaths> ? 0
                                                            : infinity;
    std::size_t counted = 0;
    for (std::size_t at = 0; at < truth.values.size(); ++at)
      counted += found.values[at] == unreached && truth.values[at] == unreached ? 0 : 1;
    return joined_accuracy(world, K::accuracy({}, {{found.values}}, {{truth.values}}, 0), counted);
  }
}

}  // namespace hunch::driver
