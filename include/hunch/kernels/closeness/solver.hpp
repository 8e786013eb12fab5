// Closeness from sampled sources, in stages, until few scores are still in doubt; those are then
// found exactly (after Cohen, Delling, Pajor and Werneck, 2014). An exact run is the same with no
// stage, or with one that serves it if it is cancelled.
#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/core/ranking.hpp"
#include "hunch/engine/answers.hpp"
#include "hunch/engine/sampling/confidence.hpp"
#include "hunch/engine/sampling/forecast.hpp"
#include "hunch/engine/sampling/pivots.hpp"
#include "hunch/kernels/closeness/distance_sums.hpp"

namespace hunch::detail {

class ClosenessSolver {
 public:
  static constexpr const char* metric = "relative";

  HUNCH_LAZY HUNCH_COLD ClosenessSolver(const SearchGraph& graph, bool harmonic, Vectors vectors,
                                        Rounds& rounds)
      : graph_(graph),
        harmonic_(harmonic),
        rounds_(rounds),
        count_(graph.vertex_count()),
        error_(rounds.error(0)),
        searches_(graph, harmonic, vectors, rounds),
        known_(count_),
        sampled_(count_),
        exact_(count_) {
    answer_.values.resize(count_);
  }

  HUNCH_LAZY Solution<ClosenessScores> run() {
    searches_.use_hierarchy(hierarchy_for(graph_, rounds_, expected_searches(count_)));
    const bool done = plan_sampling() ? sample() : finish_from(those([](Vertex) { return true; }));
    if (done && bound_ == 0) return {{{std::move(answer_.values)}}, Guarantee::exact(metric)};
    if (bound_ == infinity) return {{{std::move(answer_.values)}}, {}, false};
    return {std::move(answer_),
            {Guarantee::Kind::probabilistic, metric, bound_, plan_of(rounds_).confidence},
            done};
  }

 private:
  using Vertices = std::span<const Vertex>;

  std::vector<Vertex> those(const std::function<bool(Vertex)>& keep) const {
    std::vector<Vertex> found;
    for (Vertex vertex = 0; vertex < count_; ++vertex) {
      if (keep(vertex)) found.push_back(vertex);
    }
    return found;
  }

  double expected_searches(std::size_t sources) const {
    return std::min(error_ > 0 ? 200 / error_ : infinity, static_cast<double>(sources));
  }

  // Sets the stages, before anything is drawn. False where the exact answer is as cheap.
  HUNCH_LAZY bool plan_sampling() {
    const bool limited = has_limit(rounds_);
    if (rounds_.limited() || (error_ == 0 && !limited && plan_of(rounds_).cancel == nullptr))
      return false;
    const std::size_t pooled = pivots_.emplace(graph_, rounds_).sources().size();
    if (pooled == 0) return false;
    // On a mesh, scattered sources share nothing, while those of the exact answer share much.
    const bool mesh =
        !graph_.weighted && !searches_.uses_hierarchy() && pivots_->median_depth() > 32;
    searches_.use_bits(!mesh);
    const std::size_t step = std::max<std::size_t>(64, searches_.least_sources());
    const auto outside = those([&](Vertex vertex) {
                           return graph_.in.degree(vertex) > 0 && !pivots_->is_target(vertex);
                         }).size();
    std::size_t most = limited ? pooled * 7 / 8 : pooled / (mesh ? 16 : 2);
    if (!limited && error_ == 0) most = outside < count_ / 8 && 32 * step < pooled ? step : 0;
    if (!limited && error_ > 0 && error_ * static_cast<double>(most) < 16) most = 0;
    for (std::size_t size = step; size <= most; size += std::max(step, size / 3 / step * step))
      stages_.push_back(size);
    if (!stages_.empty()) pivots_->spare_farthest(step);
    return !stages_.empty();
  }

  HUNCH_LAZY bool sample() {
    Pivots& pivots = *pivots_;
    std::vector<Vertex> sources = pivots.sources();
    ahead_ = expected_searches(sources.size());
    const auto targets = those([&](Vertex vertex) { return pivots.is_target(vertex); });
    if (harmonic_ && !find_near(targets)) return false;
    if (!add_from(those([&](Vertex at) { return pivots.has_pool(at) && !pivots.is_source(at); })) ||
        !settle(those([&](Vertex vertex) { return !pivots.is_target(vertex); })))
      return false;

    const VarianceRadius radius((1 - plan_of(rounds_).confidence) /
                                static_cast<double>(targets.size() * stages_.size()));
    answer_.lower = answer_.upper = answer_.values;
    Random random(rounds_.seed());
    std::vector<Vertex> doubtful;
    std::size_t drawn = 0;
    for (const std::size_t size : stages_) {
      const std::size_t before = drawn;
      for (; drawn < size; ++drawn) {
        std::swap(sources[drawn], sources[drawn + random.below(sources.size() - drawn)]);
        ++pivots.pool(sources[drawn]).drawn;
      }
      ahead_ = std::max(0.0, ahead_ - static_cast<double>(size - before));
      if (!in_rounds(Vertices(sources).subspan(before, size - before),
                     [&](Vertices some) { return searches_.from(some, sampled_); }))
        return false;
      team_of(rounds_).for_each(targets.size(),
                                [&](std::size_t at) { assess(targets[at], radius); });
      doubtful = review();
      if (doubtful.size() <= size / 2) break;
      const double growth = error_ > 0 ? std::pow(bound_ / error_, 1.5) - 1 : infinity;
      ahead_ =
          std::min(growth * static_cast<double>(size), static_cast<double>(sources.size() - size));
    }
    ahead_ = 0;
    if (doubtful.size() >= sources.size() - drawn) {
      for (const Vertex target : targets) known_[target] += sampled_[target];
      return finish_from({sources.begin() + static_cast<std::ptrdiff_t>(drawn), sources.end()});
    }
    add_contenders(doubtful, drawn);
    if (doubtful.size() > 16 * searches_.least_sources()) searches_.use_bits(true);
    const bool done = settle(std::move(doubtful));
    review();
    return done;
  }

  // The inverses of the nearest distances are too large to be left to chance.
  HUNCH_LAZY HUNCH_COLD bool find_near(Vertices targets) {
    const double share = searches_.uses_hierarchy() ? 10 : 50;
    const double vertices = searches_.uses_bits() ? 2 : share / (error_ > 0 ? error_ : 0.5);
    const auto budget = static_cast<EdgeIndex>(std::min(vertices / count_, 1.0 / 16) *
                                               static_cast<double>(graph_.in.arc_count()));
    if (!rounds_.next() || !searches_.near_to(targets, budget, known_)) return false;
    forecast_.end(rounds_, std::min(vertices, count_ / 16.0), ahead_, ahead_);
    return true;
  }

  HUNCH_LAZY bool in_rounds(Vertices all, const std::function<bool(Vertices)>& search) {
    const std::size_t least = searches_.least_sources();
    for (std::size_t done = 0; done < all.size();) {
      const std::size_t size = std::min(all.size() - done, std::clamp(done, 2 * least, 8 * least));
      if (!rounds_.next() || !search(all.subspan(done, size))) return false;
      done += size;
      const double left = static_cast<double>(all.size() - done) + ahead_;
      forecast_.end(rounds_, static_cast<double>(size), left, bound_ < infinity ? bound_ : left);
    }
    return true;
  }

  // Those with no edge to search along are dropped.
  HUNCH_LAZY std::vector<Vertex> lined_up(std::vector<Vertex> vertices,
                                          const Adjacency& edges) const {
    std::erase_if(vertices, [&](Vertex vertex) { return edges.degree(vertex) == 0; });
    return searches_.uses_bits() ? in_clusters(graph_, vertices) : vertices;
  }

  HUNCH_LAZY bool add_from(std::vector<Vertex> sources) {
    return in_rounds(lined_up(std::move(sources), graph_.out),
                     [&](Vertices some) { return searches_.from(some, known_); });
  }

  // `sources` are all that known_ lacks.
  HUNCH_LAZY bool finish_from(std::vector<Vertex> sources) {
    searches_.use_bits(true);
    forecast_ = {};
    const bool done = add_from(std::move(sources));
    if (done) bound_ = 0;
    for (Vertex vertex = 0; vertex < count_ && (done || bound_ == infinity); ++vertex) {
      if (!exact_[vertex]) answer_.values[vertex] = score(known_[vertex].count, known_[vertex].sum);
    }
    return done;
  }

  // Finds their scores exactly.
  HUNCH_LAZY bool settle(std::vector<Vertex> vertices) {
    return in_rounds(lined_up(std::move(vertices), graph_.in), [&](Vertices some) {
      if (!searches_.to(some, known_)) return false;
      for (const Vertex vertex : some) {
        exact_[vertex] = true;
        answer_.values[vertex] = score(known_[vertex].count, known_[vertex].sum);
        if (!answer_.lower.empty())
          answer_.lower[vertex] = answer_.upper[vertex] = answer_.values[vertex];
      }
      return true;
    });
  }

  double score(double reachers, double sum) const {
    return harmonic_ || sum == 0 ? sum : (reachers / (count_ - 1.0)) * (reachers / sum);
  }

  // A vertex that draws itself has a term of 0, like any other source at no distance.
  HUNCH_LAZY void assess(Vertex target, const VarianceRadius& radius) {
    const Pivots::Pool& pool = pivots_->pool(target);
    const TermSums& known = known_[target];
    const double range = harmonic_ ? 1 / searches_.radius(target) : pivots_->longest_to(target);
    const double mean = sampled_[target].sum / std::max(pool.drawn, 1.0);
    double margin = range;
    if (pool.drawn > 0 && range > 0) {
      const double variance =
          ((sampled_[target].squares / pool.drawn) - (mean * mean)) / range / range;
      // The constant covers the rounding of the sums.
      margin *= radius(variance + (pool.drawn * 0x1p-50), pool.drawn) + (pool.drawn * 0x1p-50);
    }
    const double reachers = known.count + pool.size - (pivots_->is_source(target) ? 1 : 0);
    const double least = known.sum + (pool.size * std::max(0.0, mean - margin));
    const double most = known.sum + (pool.size * std::min(range, mean + margin));
    Interval found{least, most};
    if (!harmonic_ && most > 0)
      found = least > 0 ? Interval{score(reachers, most), score(reachers, least)} : Interval{};
    answer_.values[target] = score(reachers, known.sum + (pool.size * mean));
    answer_.lower[target] = found.lower;
    answer_.upper[target] = found.upper;
  }

  double error_at(Vertex vertex) const {
    return Interval{answer_.lower[vertex], answer_.upper[vertex]}.relative_error(
        answer_.values[vertex]);
  }

  // Sets the bound, and returns the vertices that miss the goal.
  HUNCH_LAZY std::vector<Vertex> review() {
    bound_ = 0;
    return those([&](Vertex vertex) {
      bound_ = std::max(bound_, error_at(vertex));
      return error_at(vertex) > error_;
    });
  }

  // Those that may belong in the top are found exactly too, as far as that costs less than the
  // sample did.
  HUNCH_LAZY void add_contenders(std::vector<Vertex>& doubtful, std::size_t drawn) const {
    if (plan_of(rounds_).top == 0) return;
    const auto best_by = [&](const std::vector<double>& scores, std::size_t size) {
      return best_vertices(count_, size, team_of(rounds_), [&](Vertex at) { return scores[at]; });
    };
    const double entry = answer_.lower[best_by(answer_.lower, plan_of(rounds_).top).back()];
    for (const Vertex vertex : best_by(answer_.upper, drawn / 2)) {
      const double error = error_at(vertex);
      if (answer_.upper[vertex] >= entry && error > 0 && error <= error_)
        doubtful.push_back(vertex);
    }
  }

  SearchGraph graph_;
  bool harmonic_;
  Rounds& rounds_;
  Vertex count_;
  double error_;
  DistanceSums searches_;
  std::optional<Pivots> pivots_;
  /// How many sources have been drawn at the end of each.
  std::vector<std::size_t> stages_;
  /// Over the sources that are not left to chance, and over those drawn.
  std::vector<TermSums> known_;
  std::vector<TermSums> sampled_;
  std::vector<bool> exact_;
  ClosenessScores answer_;
  double bound_ = infinity;
  Forecast forecast_;
  /// How many searches are expected after those under way.
  double ahead_ = 0;
};

}  // namespace hunch::detail
