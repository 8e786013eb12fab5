// Finds each source's ranks by local pushes if they stay near it, and else by sweeps that carry a
// cache line of sources at a time.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/linear/lane_sweeps.hpp"
#include "hunch/engine/sampling/forecast.hpp"
#include "hunch/kernels/ppr/local_push.hpp"

namespace hunch::detail {

HUNCH_LAZY class ManySources {
 public:
  ManySources(const RankModel& model, std::span<const Vertex> sources, std::size_t top,
              Rounds& rounds)
      : model_(model), sources_(sources), top_(top), rounds_(rounds), found_(sources.size()) {}

  HUNCH_COLD std::vector<SourceRanks> run() {
    push_all();
    if (!model_.weighted && floats_serve(model_.damping, rounds_.error())) sweep_all<float>();
    sweep_all<double>();
    return std::move(found_);
  }

 private:
  /// The pushes' budget follows how the block of sources before fared.
  static constexpr std::size_t block = 16;
  /// A lane's share of the sweeps costs about as much as pushing along the graph's size over this.
  static constexpr EdgeIndex lane_cost = 3;
  /// Where most sources spread far, pushes look only for those that go nowhere.
  static constexpr EdgeIndex quick_look = 128;

  HUNCH_LIGHT void push_all() {
    const Team& team = team_of(rounds_);
    const EdgeIndex size = model_.graph.out().arc_count() + model_.count();
    PerWorker<LocalPush<>> pushes(team);
    // With few sources, a sweep has empty lanes, and each that is used costs more.
    const EdgeIndex empty_lanes =
        most_lanes<float> / std::clamp<std::size_t>(sources_.size(), 4, most_lanes<float>);
    bool stays_local = true;
    for (std::size_t first = 0; first < sources_.size() && rounds_.next(); first += block) {
      const std::span ranks =
          std::span(found_).subspan(first, std::min(block, sources_.size() - first));
      const EdgeIndex budget = size * empty_lanes / (stays_local ? lane_cost : quick_look);
      rounds_.count(
          team.sum_ranges(ranks.size(), 1, [&](std::size_t at, std::size_t, std::size_t worker) {
            if (auto pushed =
                    pushes[worker].run(model_, sources_[first + at], rounds_.error(), top_, budget))
              ranks[at] = std::move(*pushed);
            return pushes[worker].work();
          }));
      // A block that was given too little may still have been local, so some get another chance.
      constexpr std::size_t blocks_between_tries = 32;
      const auto done =
          std::ranges::count_if(ranks, [](const SourceRanks& own) { return own.bound < infinity; });
      stays_local = 2 * static_cast<std::size_t>(done) >= ranks.size() ||
                    (first / block + 1) % blocks_between_tries == 0;
      rounds_.end(static_cast<double>(sources_.size() - first - ranks.size()), -1);
    }
  }

  template <std::floating_point Real>
  HUNCH_COLD void sweep_all() {
    std::vector<std::size_t> left;
    for (std::size_t at = 0; at < found_.size(); ++at) {
      if (found_[at].bound > rounds_.error()) left.push_back(at);
    }
    if (left.empty() || rounds_.limited()) return;
    // The shares, the mix's three past ones, and those of a deterministic sweep.
    require_memory(5.5 * cache_line * model_.count(), "sweeping for many sources");
    const LinearRows rows(in_edges(rounds_, model_.graph), model_.weighted);
    const auto followed = [&](Vertex, Vertex, Tile<double>& gain, Tile<double>& /*spread*/) {
      gain.fill(model_.damping);
    };
    const Coefficients<Real> coefficients(model_.graph, rows, Norm::l1, followed, rounds_);
    LaneSweeps<Real> sweeps(coefficients, rounds_);
    for (std::span<const std::size_t> rest = left; !rest.empty() && !rounds_.limited();) {
      const std::span some = rest.first(std::min(most_lanes<Real>, rest.size()));
      rest = rest.subspan(some.size());
      settle(sweeps, some);
    }
  }

  template <std::floating_point Real>
  HUNCH_COLD void settle(LaneSweeps<Real>& sweeps, std::span<const std::size_t> some) {
    constexpr std::size_t width = most_lanes<Real>;
    // A lane with no source of its own repeats one.
    std::vector<UnitTerm> terms;
    terms.reserve(width);
    for (std::uint32_t lane = 0; lane < width; ++lane)
      terms.push_back({sources_[some[lane % some.size()]], lane});
    // The mix wants values that are near 1 on average.
    sweeps.begin(std::move(terms), model_.count());
    Safeguard safeguard(patience_for(model_.damping));
    typename LaneSweeps<Real>::Found last{};
    std::array<double, width> bounds{};
    std::size_t done = 0;
    for (; rounds_.next(); ++done) {
      if (done > 0) sweeps.mix(last, safeguard);
      // A mix moves as many bytes as a sweep of a sparse graph, so it comes after every other one.
      if (!plan_of(rounds_).rounds) sweeps.sweep(false);
      last = sweeps.sweep();
      for (std::size_t lane = 0; lane < width; ++lane) {
        const double change = std::abs(last[lane].balanced_base() - sweeps.base(lane)) +
                              last[lane].moved + (noise_margin * sweeps.noise());
        bounds[lane] =
            std::min(RankModel::ceiling,
                     l1_bound<Real>(change / last[lane].total.value(), 1, model_.damping));
      }
      const double worst = std::ranges::max(bounds);
      safeguard.after(worst);
      if (rounds_.end(worst, rounds_.error()) || is_at_floor<Real>(worst, model_.damping) ||
          safeguard.gives_up<Real>()) {
        ++done;
        break;
      }
    }
    if (done == 0) return;
    std::vector<BestScores> best = best_in(sweeps);
    for (std::size_t lane = 0; lane < some.size(); ++lane) {
      if (bounds[lane] < found_[some[lane]].bound)
        found_[some[lane]] = {best[lane].take(1 / last[lane].total.value()), bounds[lane]};
    }
  }

  template <std::floating_point Real>
  HUNCH_APART std::vector<BestScores> best_in(const LaneSweeps<Real>& sweeps) const {
    constexpr std::size_t width = most_lanes<Real>;
    std::vector<BestScores> best(width, BestScores(top_));
    std::array<Real, width> bars{};
    sweeps.read(0, model_.count(), [&](Vertex vertex, const std::array<Real, width>& x) {
      int passes = 0;
#pragma GCC unroll 1
      for (std::size_t lane = 0; lane < width; ++lane) passes |= x[lane] > bars[lane] ? 1 : 0;
      for (std::size_t lane = 0; passes != 0 && lane < width; ++lane) {
        if (x[lane] <= bars[lane]) continue;
        best[lane].offer(vertex, x[lane]);
        bars[lane] = static_cast<Real>(best[lane].bar());
      }
    });
    return best;
  }

  const RankModel& model_;
  std::span<const Vertex> sources_;
  std::size_t top_;
  Rounds& rounds_;
  std::vector<SourceRanks> found_;
};

}  // namespace hunch::detail
