// A method against the same solver without it, and against the tuned path at the same error.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "inputs.hpp"

namespace method_study {

template <hunch::Kernel K>
class Runs {
 public:
  Runs(const Graph& graph, const Settings& settings)
      : kernel_(kernel_for<K>(graph)), graph_(graph_for(kernel_, graph)), settings_(settings) {}

  void measure(const Case& tried) {
    const Plan plain = plan_for<K>(tried.solver, settings_);
    const Baseline& whole = baseline(tried.solver, tried.error);
    Plan plan = plan_for<K>(
        tried.solver == "exact" ? tried.method : tried.method + "+" + tried.solver, settings_);
    plan.error = tried.error;
    double reducing = 0;
    double reduction_edges = 0;
    for (auto& reducer : plan.reducers) {
      reducer = [&, inner = reducer](const Graph& graph, const hunch::ReduceContext& context) {
        const hunch::detail::Stopwatch clock;
        auto made = inner(graph, context);
        reducing += clock.seconds();
        reduction_edges += static_cast<double>(hunch::detail::recipe_of(*made).edges_visited);
        return made;
      };
    }
    std::vector<double> all;
    std::vector<double> reused;
    Result result;
    for (Repeats repeats(settings_); repeats.more();) {
      reducing = reduction_edges = 0;
      result = run(plan);
      all.push_back(result.stats.seconds.run());
      reused.push_back(all.back() - reducing);
    }
    // The filters' papers stop both sides at the same round.
    Plan cut = plain;
    cut.rounds = result.stats.rounds;
    const bool is_cut = plan.filter && !tried.error && family == hunch::Family::scores;
    const Baseline base = is_cut ? timed(cut) : whole;
    const hunch::Accuracy accuracy = accuracy_of(result, whole.result);
    const auto work = static_cast<double>(result.stats.edges_visited);
    const auto base_work = static_cast<double>(base.result.stats.edges_visited);
    const auto left = result.stats.reduced ? result.stats.reduced->edges : graph_.edge_count();
    print(tried,
          {{"ms", 1e3 * median(all)},
           {"speed", base.seconds / median(all)},
           {"reused", base.seconds / median(reused)},
           {"tuned", (tried.error ? whole.seconds : tuned_seconds(accuracy.error)) / median(all)},
           {"work", base_work / work},
           {"reused_work", base_work / std::max(1.0, work - reduction_edges)},
           {"accuracy", share_right(accuracy)},
           {"base_accuracy", share_right(accuracy_of(base.result, whole.result))},
           {"error", accuracy.error},
           {"left", hunch::detail::share(left, graph_.edge_count())},
           {"rounds", static_cast<double>(result.stats.rounds)},
           {"base_rounds", static_cast<double>(whole.result.stats.rounds)}});
  }

 private:
  using Plan = hunch::detail::Plan;
  using Result = hunch::Result<hunch::detail::AnswerOf<K>>;
  static constexpr hunch::Family family = hunch::detail::traits_of<K>().family;

  struct Baseline {
    Result result;
    double seconds = 0;
  };

  /// A long run is timed once.
  class Repeats {
   public:
    explicit Repeats(const Settings& settings) : most_(settings.repeat) {}
    bool more() {
      ++done_;
      return done_ == 1 || (done_ <= most_ && clock_.seconds() < 0.3);
    }

   private:
    std::size_t most_;
    std::size_t done_ = 0;
    hunch::detail::Stopwatch clock_;
  };

  Result run(const Plan& plan) const { return hunch::detail::run_plan(graph_, kernel_, plan); }

  Baseline timed(const Plan& plan) const {
    Baseline found;
    std::vector<double> seconds;
    for (Repeats repeats(settings_); repeats.more();) {
      found.result = run(plan);
      seconds.push_back(found.result.stats.seconds.run());
    }
    found.seconds = median(seconds);
    return found;
  }

  const Baseline& baseline(const std::string& solver, std::optional<double> error = {}) {
    const auto [place, is_new] = baselines_.try_emplace({solver, error});
    Plan plan = plan_for<K>(solver, settings_);
    plan.error = error;
    if (is_new) place->second = timed(plan);
    return place->second;
  }

  hunch::Accuracy accuracy_of(const Result& found, const Result& truth) const {
    // The names of communities do not matter.
    if constexpr (requires { found.modularity; })
      return hunch::detail::partition_accuracy(found.values, truth.values);
    return kernel_.accuracy(graph_, found, truth, 0);
  }

  /// The tuned path at the loosest goal, of a series, whose measured error is within `error`.
  double tuned_seconds(double error) {
    if (settings_.repeat == 0) return 0;
    const Baseline& accurate = baseline("exact");
    if (family != hunch::Family::scores && !hunch::detail::traits_of<K>().counts_paths)
      return accurate.seconds;
    for (std::size_t step = 0; step < 12; ++step) {
      if (step == ladder_.size()) {
        Plan plan = plan_for<K>("exact", settings_);
        plan.error = std::pow(3.0, -static_cast<double>(step));
        const Baseline loose = timed(plan);
        ladder_.emplace_back(accuracy_of(loose.result, accurate.result).error, loose.seconds);
      }
      if (ladder_[step].first <= error) return std::min(ladder_[step].second, accurate.seconds);
    }
    return accurate.seconds;
  }

  K kernel_;
  Graph graph_;
  const Settings& settings_;
  std::map<std::pair<std::string, std::optional<double>>, Baseline> baselines_;
  /// The error and the seconds at each goal.
  std::vector<std::pair<double, double>> ladder_;
};

template <hunch::Kernel K>
void measure_runs(const Graph& graph, const Settings& settings) {
  Runs<K> runs(graph, settings);
  for (const Case& tried : settings.cases) runs.measure(tried);
}

}  // namespace method_study
