// Betweenness within an error, from random shortest paths. A pilot sample plans the stages and
// shares the allowed chance of failure among the vertices, most to those that look central. The
// main sample is independent of it, so Chernoff's bound holds for each vertex at each stage.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "hunch/core/atomic.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/engine/sampling/confidence.hpp"
#include "hunch/engine/sampling/forecast.hpp"
#include "hunch/kernels/betweenness/hierarchy_sampler.hpp"
#include "hunch/kernels/betweenness/path_sampler.hpp"
#include "hunch/kernels/betweenness/scored_items.hpp"
#include "hunch/kernels/betweenness/weighted_sampler.hpp"

namespace hunch::detail {

class SampledCentrality {
 public:
  HUNCH_LAZY SampledCentrality(const ScoredItems& items, Rounds& rounds)
      : items_(items),
        out_(items.graph().out),
        in_(items.graph().in),
        rounds_(rounds),
        team_(team_of(rounds)),
        vertices_(out_.vertex_count()),
        count_(items.size()),
        sources_(team_.select(vertices_, [&](Vertex vertex) { return out_.degree(vertex) > 0; })),
        targets_(team_.select(vertices_, [&](Vertex vertex) { return in_.degree(vertex) > 0; })),
        samplers_(team_),
        pairs_(static_cast<double>(sources_.size()) * static_cast<double>(targets_.size())),
        scale_(pairs_ / ((vertices_ - 1.0) * (vertices_ - 2.0))),
        failure_(1 - plan_of(rounds).confidence) {}

  /// Counts over ordered pairs; nothing, where the exact answer is cheaper.
  HUNCH_LAZY HUNCH_COLD std::optional<Solution<Values<double>>> run(double error) {
    // Brandes passes over about half of the arcs twice, and a sampler's visit costs about double.
    // By weight it passes over all of them once, and a visit costs about four times as much.
    const double exact_cost = static_cast<double>(sources_.size()) *
                              static_cast<double>(out_.arc_count() + vertices_) /
                              (items_.is_plain() ? 2 : 4);
    if (exact_cost < 1e5 || error == 0 || vertices_ > INT32_MAX) return std::nullopt;
    // On roads it takes about 6 / error^2 paths, each for half a search, and fewer than the
    // sources.
    const double searches = std::min<double>(3 / (error * error), vertices_);
    hierarchy_ = hierarchy_for(items_.graph(), rounds_, searches, true);
    if (!items_.is_plain() && !hierarchy_) {
      const LightestFirst forward(out_, items_.graph().weighted, team_);
      const bool symmetric = out_.targets().data() == in_.targets().data();
      sides_ = {forward, symmetric ? forward : LightestFirst(in_, items_.graph().weighted, team_)};
    }
    hits_.assign(count_, 0);
    const EdgeIndex before = ledger_of(rounds_).stats.edges_visited;
    if (!draw(pilot_size, infinity))
      return Solution<Values<double>>{{std::vector<double>(count_)}, {}, false};
    Solution<Values<double>> best = solution(bound(0.04));
    reached_ = best.guarantee.bound;
    if (rounds_.end(reached_, error)) return best;
    const double needed = plan_stages(error);
    sample_cost_ =
        50 + (static_cast<double>(ledger_of(rounds_).stats.edges_visited - before) / pilot_size);
    if (needed * sample_cost_ > exact_cost) return std::nullopt;

    hits_.assign(count_, 0);
    samples_ = 0;
    // The early stages serve a run that a limit ends. The shares of all stages sum to 1.
    for (int stage = -4;; ++stage) {
      const double size = needed * (stage < 0 ? std::pow(3, stage) : std::pow(1.2, stage));
      if (size < pilot_size && stage < 0) continue;
      if (!draw(static_cast<std::uint64_t>(size) + 1 -
                    std::min(samples_, static_cast<std::uint64_t>(size)),
                std::max(needed, size)))
        break;
      const double reached = bound(stage < 0 ? 0.01 : std::ldexp(0.46, -stage));
      if (reached < best.guarantee.bound) best = solution(reached);
      reached_ = best.guarantee.bound;
      if (rounds_.end(reached, error)) return best;
    }
    best.converged = false;
    return best;
  }

 private:
  static constexpr std::uint64_t pilot_size = 512;

  struct Samplers {
    PathSampler by_hops;
    WeightedSampler by_arcs;
    HierarchySampler by_shortcuts;
  };

  // False if a limit came first; the hits are then of no use. `planned` is the likely last sample.
  HUNCH_LAZY bool draw(std::uint64_t size, double planned) {
    // Costly samples take several rounds, so that progress shows.
    const auto most = static_cast<std::uint64_t>(std::max(512.0, 0x1p27 / sample_cost_));
    for (; size > most; size -= most) {
      if (!draw_round(most)) return false;
      forecast_.end(rounds_, static_cast<double>(most), left_of(planned), reached_);
    }
    if (!draw_round(size)) return false;
    forecast_.note(rounds_, static_cast<double>(size), left_of(planned));
    return true;
  }
  double left_of(double planned) const {
    return std::max(0.0, planned - static_cast<double>(samples_));
  }

  HUNCH_LAZY bool draw_round(std::uint64_t size) {
    if (!rounds_.next()) return false;
    rounds_.count(team_.sum_ranges(
        size, 32, [&](std::uint64_t first, std::uint64_t last, std::size_t worker) {
          EdgeIndex visited = 0;
          for (std::uint64_t index = first; index < last && !rounds_.interrupted(); ++index)
            visited += draw_path(samplers_[worker], Random(rounds_.seed(), drawn_ + index));
          return visited;
        }));
    drawn_ += size;
    samples_ += size;
    return !rounds_.interrupted();
  }

  HUNCH_LAZY EdgeIndex draw_path(Samplers& samplers, Random random) {
    const Vertex source = sources_[random.below(sources_.size())];
    const Vertex target = targets_[random.below(targets_.size())];
    const auto hit = [&](std::size_t item) { fetch_add(hits_[item], 1); };
    const auto step = [&](EdgeIndex arc, Vertex from) {
      if (from != source) hit(from);
      if (items_.has_edges()) hit(items_.item_of(arc));
    };
    if (hierarchy_)
      return samplers.by_shortcuts.sample(items_.graph(), *hierarchy_, source, target, random,
                                          step);
    if (!sides_) return samplers.by_hops.sample(out_, in_, source, target, random, hit);
    return samplers.by_arcs.sample(items_.graph(), *sides_, source, target, random, step);
  }

  double items() const { return static_cast<double>(count_); }
  double mean(std::size_t item) const {
    return static_cast<double>(hits_[item]) / static_cast<double>(samples_);
  }
  double log_odds(std::size_t item, double share) const {
    return std::log(2 / (failure_ * share * (shares_.empty() ? 1 / items() : shares_[item])));
  }

  HUNCH_LAZY double bound(double share) const {
    const auto samples = static_cast<double>(samples_);
    const double unseen = mean_radius(0, samples, std::log(8 * items() / (failure_ * share)));
    return scale_ *
           team_
               .sum(count_,
                    [&](std::size_t item) {
                      return Largest{hits_[item] == 0
                                         ? unseen
                                         : mean_radius(mean(item), samples, log_odds(item, share))};
                    })
               .value;
  }

  // Sets the shares, and returns the samples that the pilot says are needed.
  HUNCH_LAZY double plan_stages(double error) {
    const auto weight = [&](std::size_t item) {
      return static_cast<double>(hits_[item] * hits_[item] * hits_[item]);
    };
    const double total = std::max(1.0, team_.sum(count_, weight));
    shares_.resize(count_);
    team_.for_each(count_, [&](std::size_t item) {
      shares_[item] = (0.25 / items()) + (0.75 * weight(item) / total);
    });
    const double radius = error / scale_;
    const double unseen = 2 * std::log(8 * items() / (failure_ * 0.46)) / radius;
    return team_
        .sum(count_,
             [&](std::size_t item) {
               const double high = std::min(mean(item) + radius, 0.5);
               return Largest{hits_[item] == 0 ? unseen
                                               : 2 * high * (1 - high) * log_odds(item, 0.46) /
                                                     (radius * radius)};
             })
        .value;
  }

  HUNCH_LAZY Solution<Values<double>> solution(double reached) const {
    std::vector<double> values(count_);
    team_.for_each(count_, [&](std::size_t item) { values[item] = mean(item) * pairs_; });
    return {{std::move(values)}, {Guarantee::Kind::probabilistic, "max", reached, 1 - failure_}};
  }

  const ScoredItems& items_;
  const Adjacency& out_;
  const Adjacency& in_;
  Rounds& rounds_;
  Team team_;
  Vertex vertices_;
  /// Of the items. An edge's score is divided by more pairs than a vertex's, so one scale is safe.
  std::size_t count_;
  Buffer<Vertex> sources_;
  Buffer<Vertex> targets_;
  PerWorker<Samplers> samplers_;
  std::optional<WeightedSampler::Sides> sides_;
  SharedHierarchy hierarchy_;
  double pairs_;
  /// From the share of samples to the normalised score.
  double scale_;
  double failure_;
  std::vector<std::uint64_t> hits_;
  std::vector<double> shares_;
  std::uint64_t drawn_ = 0;
  std::uint64_t samples_ = 0;
  double sample_cost_ = 1;
  double reached_ = infinity;
  Forecast forecast_;
};

}  // namespace hunch::detail
