// Runs a kernel by every method of a catalogue that applies, and measures each against the truth.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <any>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/core/metrics.hpp"
#include "hunch/tune/any_kernel.hpp"
#include "hunch/tune/catalogue.hpp"

namespace hunch {

struct Comparison {
  /// The command-line options that give this row.
  std::string flags;
  Stats stats;
  Guarantee guarantee;
  bool converged = true;
  Accuracy accuracy;
  /// The time of the `exact` row over this one's.
  double speedup = 1;
  /// No other row is at least as fast and as accurate, and better in one.
  bool pareto = false;
  /// The time is the median of this many runs.
  std::size_t runs = 1;
};

namespace detail {

template <class K>
concept Measurable = Kernel<K> && HasAccuracy<K, AnswerOf<K>>;

/// The threads and seed of `plan`, and nothing else.
inline Plan accurate_plan(const Plan& plan) {
  return {.cancel = plan.cancel,
          .threads = plan.threads,
          .seed = plan.seed,
          .deterministic = plan.deterministic,
          .order = Order::tuned,
          .cancel_flag = plan.cancel_flag};
}

/// The answer that errors are measured against. For scores it goes on from `accurate` until it is
/// far nearer the truth than any error that is asked for.
HUNCH_LAZY std::any truth_of(const Graph& graph, const AnyKernel& kernel, const Plan& plan,
                             std::any accurate) {
  if (kernel.traits.family != Family::scores) return accurate;
  Plan tight = accurate_plan(plan);
  for (tight.error = std::clamp(plan.error.value_or(1) / 100, 1e-12, 1e-9);
       *tight.error < default_error; *tight.error *= 3) {
    try {
      return kernel.run(graph, tight, accurate, {}).answer;
    } catch (const UsageError&) {
      continue;  // below the kernel's rounding floor
    }
  }
  return accurate;
}

HUNCH_LAZY Seconds median_of(std::vector<Seconds> seconds) {
  std::sort(seconds.begin(), seconds.end(),
            [](const Seconds& left, const Seconds& right) { return left.run() < right.run(); });
  return seconds[seconds.size() / 2];
}

/// The run of median time among `times`.
template <std::invocable Run>
std::invoke_result_t<Run> median_run(std::size_t times, const Run& run) {
  auto result = run();
  std::vector<Seconds> seconds{result.stats.seconds};
  while (seconds.size() < times) {
    result = {};
    result = run();
    seconds.push_back(result.stats.seconds);
  }
  result.stats.seconds = median_of(std::move(seconds));
  return result;
}

struct Trial {
  std::string method = "exact";
  std::string queue{};
  std::optional<double> error{};
  std::optional<std::size_t> rounds{};

  std::string flags() const {
    std::string text = queue.empty() ? "--method " + method : "--queue " + queue;
    if (error) text += " --error " + number_text(*error);
    return rounds ? text + " --rounds " + std::to_string(*rounds) : text;
  }
};

/// `exact` comes first. With an error in `plan`, every method must meet it.
HUNCH_LAZY std::vector<Trial> trials_for(const Catalogue& catalogue, Traits traits,
                                         const Plan& plan) {
  std::vector<Trial> trials;
  for (const Method& method : catalogue.methods) {
    for (const std::string& parameters :
         method.suits(traits) ? method.sweep : std::vector<std::string>()) {
      if (method.is_queue && plan.deterministic) continue;
      trials.push_back({.error = plan.error});
      (method.is_queue ? trials.back().queue : trials.back().method) =
          parameters.empty() ? method.name : method.name + ":" + parameters;
    }
  }
  trials.push_back({.method = "auto", .error = plan.error});
  const auto errors =
      traits.family == Family::scores ? std::vector{1e-4, 1e-2, 0.1} : std::vector{0.01, 0.1};
  for (const double error : errors) {
    if (error != plan.error) trials.push_back({.error = error});
  }
  return trials;
}

HUNCH_LAZY void mark_pareto(std::vector<Comparison>& rows) {
  const auto cost = [](const Comparison& row) {
    return std::pair(row.stats.seconds.run(), row.accuracy.error);
  };
  for (Comparison& row : rows) {
    row.speedup = cost(rows.front()).first / std::max(cost(row).first, 1e-9);
    row.pareto = std::ranges::none_of(rows, [&](const Comparison& other) {
      return cost(other).first <= cost(row).first && cost(other).second <= cost(row).second &&
             cost(other) != cost(row);
    });
  }
}

/// Runs each row `least` times, and a short one until its time stands out of the noise. The rows
/// take turns, so that a change in the machine's speed bears on all. Each gets its median.
template <std::invocable<std::size_t> Run>
void time_again(std::vector<Comparison>& rows, std::size_t least, const Plan& base,
                const Run& run) {
  constexpr double enough_seconds = 0.1;
  constexpr std::size_t most_runs = 15;
  std::vector<std::vector<Seconds>> seconds(rows.size());
  std::vector<double> spent(rows.size());
  for (std::size_t turn = 0; turn < std::max(least, most_runs); ++turn) {
    for (std::size_t row = 0; row < rows.size(); ++row) {
      const bool wanted = turn < least || spent[row] < enough_seconds;
      if (turn > 0 && (!wanted || base.is_cancelled())) continue;
      const Seconds taken = turn == 0 ? rows[row].stats.seconds : run(row);
      if (turn > 0 && base.is_cancelled()) continue;
      seconds[row].push_back(taken);
      spent[row] += taken.run();
    }
  }
  for (std::size_t row = 0; row < rows.size(); ++row) {
    rows[row].runs = seconds[row].size();
    rows[row].stats.seconds = median_of(std::move(seconds[row]));
  }
}

/// `tried` receives the trial of each row.
HUNCH_LAZY HUNCH_COLD std::vector<Comparison> compare_any(const Catalogue& catalogue,
                                                          const Graph& graph,
                                                          const AnyKernel& kernel, const Plan& base,
                                                          std::size_t repeats,
                                                          std::vector<Trial>& tried) {
  if (base.has_method())
    throw UsageError("a comparison runs every method, so it takes no method or queue");
  const std::shared_ptr<AnyKernel> other = kernel.reference();
  const AnyKernel& reference = other ? *other : kernel;
  AnyResult accurate = reference.run(graph, accurate_plan(base));
  const std::any truth = truth_of(graph, reference, base, std::move(accurate.answer));
  std::vector<Trial> trials = trials_for(catalogue, kernel.traits, base);
  // Plain early stopping.
  for (const std::size_t part : {8, 4, 2}) {
    const std::size_t rounds = std::max<std::size_t>(1, accurate.stats.rounds / part);
    if (trials.back().rounds != rounds) trials.push_back({.rounds = rounds});
  }

  std::vector<Comparison> rows;
  std::vector<Plan> plans;
  for (const Trial& trial : trials) {
    if (base.is_cancelled() && !rows.empty()) break;
    Plan plan = base;
    plan.error = trial.error;
    if (trial.rounds) plan.rounds = trial.rounds;
    catalogue.apply(plan, trial.queue.empty() ? trial.method : trial.queue, kernel.traits,
                    !trial.queue.empty());
    try {
      const AnyResult result = kernel.run(graph, plan);
      rows.push_back({trial.flags(), result.stats, result.guarantee, result.converged,
                      kernel.accuracy(graph, result.answer, truth, base.top)});
      tried.push_back(trial);
      plan.progress = nullptr;
      plans.push_back(std::move(plan));
    } catch (const UsageError&) {
      // A method may not go with this kernel's parameters; `exact` goes with any that are valid.
      if (rows.empty()) throw;
    }
  }
  time_again(rows, repeats, base,
             [&](std::size_t row) { return kernel.run(graph, plans[row]).stats.seconds; });
  mark_pareto(rows);
  return rows;
}

template <Measurable K>
std::vector<Comparison> compare_by(const Catalogue& catalogue, const Graph& graph, const K& kernel,
                                   const Plan& base, std::size_t repeats) {
  std::vector<Trial> tried;
  return compare_any(catalogue, graph, *any_kernel(kernel), base, repeats, tried);
}

}  // namespace detail
}  // namespace hunch

#include "hunch/core/restore_macros.inc"
