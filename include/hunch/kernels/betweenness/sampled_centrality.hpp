// Betweenness within an error, from random shortest paths. A pilot sample plans the stages and
// shares the allowed chance of failure among the vertices, most to those that look central. The
// main sample is independent of it, so Chernoff's bound holds for each vertex at each stage.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "hunch/core/atomic.hpp"
#include "hunch/engine/confidence.hpp"
#include "hunch/engine/rounds.hpp"
#include "hunch/kernels/betweenness/path_sampler.hpp"

namespace hunch::detail {

class SampledCentrality {
 public:
  SampledCentrality(const Graph& graph, Rounds& rounds)
      : out_(graph.out()),
        in_(in_edges(rounds, graph)),
        rounds_(rounds),
        team_(team_of(rounds)),
        count_(graph.vertex_count()),
        sources_(team_.select(count_, [&](Vertex vertex) { return out_.degree(vertex) > 0; })),
        targets_(team_.select(count_, [&](Vertex vertex) { return in_.degree(vertex) > 0; })),
        samplers_(team_),
        pairs_(static_cast<double>(sources_.size()) * static_cast<double>(targets_.size())),
        scale_(pairs_ / ((count_ - 1.0) * (count_ - 2.0))),
        failure_(1 - plan_of(rounds).confidence) {}

  /// Counts over ordered pairs; nothing, where the exact answer is cheaper.
  std::optional<Solution<Values<double>>> run(double error) {
    // Brandes passes over about half of the arcs twice, and a sampler's visit costs about double.
    const double exact_cost =
        static_cast<double>(sources_.size()) * static_cast<double>(out_.arc_count() + count_) / 2;
    if (exact_cost < 1e5 || error == 0 || count_ > INT32_MAX) return std::nullopt;
    hits_.assign(count_, 0);
    const EdgeIndex before = ledger_of(rounds_).stats.edges_visited;
    if (!draw(pilot_size))
      return Solution<Values<double>>{{std::vector<double>(count_)}, {}, false};
    Solution<Values<double>> best = solution(bound(0.04));
    if (rounds_.end(best.guarantee.bound, error)) return best;
    const double needed = plan_stages(error);
    const auto sample_cost =
        50 + (static_cast<double>(ledger_of(rounds_).stats.edges_visited - before) / pilot_size);
    if (needed * sample_cost > exact_cost) return std::nullopt;

    hits_.assign(count_, 0);
    samples_ = 0;
    // The early stages serve a run that a limit ends. The shares of all stages sum to 1.
    for (int stage = -4;; ++stage) {
      const double size = needed * (stage < 0 ? std::pow(3, stage) : std::pow(1.2, stage));
      if (size < pilot_size && stage < 0) continue;
      if (!draw(static_cast<std::uint64_t>(size) + 1 -
                std::min(samples_, static_cast<std::uint64_t>(size))))
        break;
      const double reached = bound(stage < 0 ? 0.01 : std::ldexp(0.46, -stage));
      if (reached < best.guarantee.bound) best = solution(reached);
      if (rounds_.end(reached, error)) return best;
    }
    best.converged = false;
    return best;
  }

 private:
  static constexpr std::uint64_t pilot_size = 512;

  // False if a limit came first; the hits are then of no use.
  bool draw(std::uint64_t size) {
    if (!rounds_.next()) return false;
    rounds_.count(team_.sum_ranges(
        size, 32, [&](std::uint64_t first, std::uint64_t last, std::size_t worker) {
          EdgeIndex visited = 0;
          for (std::uint64_t index = first; index < last && !rounds_.interrupted(); ++index) {
            Random random(rounds_.seed(), drawn_ + index);
            const Vertex source = sources_[random.below(sources_.size())];
            const Vertex target = targets_[random.below(targets_.size())];
            visited +=
                samplers_[worker].sample(out_, in_, source, target, random,
                                         [&](Vertex vertex) { fetch_add(hits_[vertex], 1); });
          }
          return visited;
        }));
    drawn_ += size;
    samples_ += size;
    return !rounds_.interrupted();
  }

  double mean(Vertex vertex) const {
    return static_cast<double>(hits_[vertex]) / static_cast<double>(samples_);
  }
  double log_odds(Vertex vertex, double share) const {
    return std::log(2 / (failure_ * share * (shares_.empty() ? 1.0 / count_ : shares_[vertex])));
  }

  double bound(double share) const {
    const auto samples = static_cast<double>(samples_);
    const double unseen = mean_radius(0, samples, std::log(8.0 * count_ / (failure_ * share)));
    return scale_ * team_
                        .sum(count_,
                             [&](Vertex vertex) {
                               return Largest{hits_[vertex] == 0
                                                  ? unseen
                                                  : mean_radius(mean(vertex), samples,
                                                                log_odds(vertex, share))};
                             })
                        .value;
  }

  // Sets the shares, and returns the samples that the pilot says are needed.
  double plan_stages(double error) {
    const auto weight = [&](Vertex vertex) {
      return static_cast<double>(hits_[vertex] * hits_[vertex] * hits_[vertex]);
    };
    const double total = std::max(1.0, team_.sum(count_, weight));
    shares_.resize(count_);
    team_.for_each(count_, [&](Vertex vertex) {
      shares_[vertex] = (0.25 / count_) + (0.75 * weight(vertex) / total);
    });
    const double radius = error / scale_;
    const double unseen = 2 * std::log(8.0 * count_ / (failure_ * 0.46)) / radius;
    return team_
        .sum(count_,
             [&](Vertex vertex) {
               const double high = std::min(mean(vertex) + radius, 0.5);
               return Largest{hits_[vertex] == 0 ? unseen
                                                 : 2 * high * (1 - high) * log_odds(vertex, 0.46) /
                                                       (radius * radius)};
             })
        .value;
  }

  Solution<Values<double>> solution(double reached) const {
    std::vector<double> values(count_);
    team_.for_each(count_, [&](Vertex vertex) { values[vertex] = mean(vertex) * pairs_; });
    return {{std::move(values)}, {Guarantee::Kind::probabilistic, "max", reached, 1 - failure_}};
  }

  const Adjacency& out_;
  const Adjacency& in_;
  Rounds& rounds_;
  Team team_;
  Vertex count_;
  Buffer<Vertex> sources_;
  Buffer<Vertex> targets_;
  PerWorker<PathSampler> samplers_;
  double pairs_;
  /// From the share of samples to the normalised score.
  double scale_;
  double failure_;
  std::vector<std::uint64_t> hits_;
  std::vector<double> shares_;
  std::uint64_t drawn_ = 0;
  std::uint64_t samples_ = 0;
};

}  // namespace hunch::detail
