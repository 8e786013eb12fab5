// Path lengths from every source, or from a sample that grows until its interval meets the goal.
// Only the pairs that a pivot joins are sampled, as their number is known. The others are few, or
// lie in small parts of the graph, and are searched exactly.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/answers.hpp"
#include "hunch/engine/sampling/forecast.hpp"
#include "hunch/graph/direction.hpp"
#include "hunch/kernels/pathlength/source_sample.hpp"

namespace hunch::detail {

class PathLengthSolver {
 public:
  static constexpr const char* metric = "relative";

  HUNCH_LAZY HUNCH_COLD PathLengthSolver(const Graph& graph, bool weighted, bool finds_quantile,
                                         Rounds& rounds)
      : graph_(searched(graph, weighted, team_of(rounds))),
        rounds_(rounds),
        count_(graph.vertex_count()),
        error_(rounds.error(0)),
        lightest_(lightest_above_zero(graph_)),
        has_zeros_(graph_.weighted && survey_of(graph).min_weight == 0),
        searches_(graph_, hierarchy_for(graph_, rounds, expected_searches()), rounds) {
    // Smaller graphs get as many bins, which spares them a second pass.
    constexpr std::size_t fewest_bins = 1 << 16;
    window_.whole = graph_.whole;
    window_.least = lightest_ < infinity ? window_.key(lightest_) : 1;
    window_.bins =
        finds_quantile ? std::max(fewest_bins, std::bit_ceil(4 * std::size_t{count_})) : 0;
  }

  HUNCH_LAZY HUNCH_COLD Solution<DistanceSummary> run() {
    const bool may_sample = (error_ > 0 || has_limit(rounds_)) && lightest_ < infinity;
    if (may_sample && !rounds_.limited()) sample();
    if (bound_ > error_ && !rounds_.limited() && search_all())
      return {answer_, Guarantee::exact(metric)};
    if (bound_ == infinity) return {answer_, {}, false};
    return {answer_,
            {Guarantee::Kind::probabilistic, metric, bound_, plan_of(rounds_).confidence},
            bound_ <= error_};
  }

 private:
  using Vertices = std::span<const Vertex>;
  /// Beyond this median depth, scattered sources share nothing in a search by bits.
  static constexpr double mesh_depth = 32;
  /// A sample's distances count this many times their odds, which are rounded to whole numbers.
  static constexpr double odds_unit = 16;

  // Road files list each street in both directions, and the ranges gain much from knowing that.
  HUNCH_LAZY HUNCH_COLD static SearchGraph searched(const Graph& graph, bool weighted,
                                                    const Team& team) {
    SearchGraph found(graph, weighted, team);
    if (is_symmetric(graph, weighted, team)) found.in = found.out;
    return found;
  }
  double expected_searches() const {
    constexpr double at_an_error_of_one = 15;
    return std::min<double>(error_ > 0 ? at_an_error_of_one / error_ : infinity, count_);
  }
  /// Of the pair that has 90% of them at or before it.
  static double rank_in(double pairs) { return pairs - std::floor(pairs / 10); }

  void summarise(const PairSums& sums) {
    answer_.pairs = sums.pairs;
    answer_.mean = sums.pairs > 0 ? sums.distances / sums.pairs : 0;
    answer_.efficiency = count_ > 1 ? sums.inverses / count_ / (count_ - 1.0) : 0;
  }
  void estimate_quantile(const DistanceCounts& counts) {
    const DistanceCounts::Window bin = counts.bin_of(rank_in(answer_.pairs));
    answer_.effective_diameter = bin.distance(bin.most);
  }

  /// Adds the sums of each vertex for which is_source(vertex). False if a limit came first.
  HUNCH_LAZY bool add_exactly(const std::function<bool(Vertex)>& is_source,
                              const SourceSums::Request& request, PairSums& total) {
    std::vector<Vertex> sources;
    for (Vertex vertex = 0; vertex < count_; ++vertex) {
      const Adjacency& edges = request.side == forward ? graph_.out : graph_.in;
      if (edges.degree(vertex) > 0 && is_source(vertex)) sources.push_back(vertex);
    }
    searches_.use_bits(true);
    if (searches_.uses_bits() && sources.size() > BitSearch::lanes)
      sources = in_clusters(graph_, sources);
    const std::size_t least = searches_.least_sources();
    Forecast forecast;
    for (std::size_t done = 0; done < sources.size();) {
      const std::size_t size =
          std::min(sources.size() - done, std::clamp(done, 2 * least, 16 * least));
      if (!rounds_.next()) return false;
      const auto sums = searches_.search(Vertices(sources).subspan(done, size), request);
      if (sums.empty()) return false;
      PairSums part;
      for (const PairSums& some : sums) part += some;
      total += part;
      const auto left = static_cast<double>(sources.size() - (done += size));
      forecast.end(rounds_, static_cast<double>(size), left, bound_ < infinity ? bound_ : left);
    }
    return true;
  }

  HUNCH_LAZY HUNCH_COLD bool search_all() {
    // A thread may keep this many distances, and a few more for each vertex.
    constexpr std::size_t least_room = 1 << 20;
    const std::size_t room = least_room + (16 * std::size_t{count_});
    const auto all = [](Vertex /*vertex*/) { return true; };
    DistanceCounts::Window window = window_;
    if (graph_.weighted && window.bins > 0 && std::size_t{count_} * count_ <= room)
      window.room = room;
    for (searches_.recount(window);; searches_.recount(window)) {
      PairSums total;
      const bool done = add_exactly(all, {}, total);
      DistanceCounts counts = searches_.recount({});
      if (!done && (bound_ < infinity || window.most < UINT64_MAX)) return false;
      summarise(total);
      estimate_quantile(counts);
      if (!done || window.bins == 0) return done;
      const double rank = rank_in(total.pairs);
      const double rounding = graph_.rounding();
      if (const auto distance = counts.distance_of(rank, rounding)) {
        answer_.effective_diameter = *distance;
        return true;
      }
      window = counts.bin_of(rank);
      window.room = room;
    }
  }

  // On a deep graph, a source's distances to a few vertices tell much of its distances to all.
  HUNCH_LAZY Buffer<SourceSample::Landmarks> landmarks(const Pivots& pivots) {
    const std::vector<Vertex>& sources = pivots.sources();
    Buffer<SourceSample::Landmarks> found(sources.size());
    PerWorker<SerialSearch> searches(team_of(rounds_));
    const SearchGraph back = graph_.reversed();
    const double unit = std::max(pivots.median_depth(), lightest_);
    const auto search = [&](std::size_t index, std::size_t /*last*/, std::size_t worker) {
      searches[worker].run(back, sources[hash(rounds_.seed() + 1, index) % sources.size()]);
      for (std::size_t at = 0; at < sources.size(); ++at) {
        const double distance = searches[worker].distance(sources[at]) / unit;
        found[at][index] = distance < 1e30 ? static_cast<float>(distance) : 0;
      }
      return searches[worker].take_visited();
    };
    rounds_.count(team_of(rounds_).sum_ranges(SourceSample::landmark_count, 1, search));
    return found;
  }

  // Leaves the best answer that it reached in answer_ and bound_.
  HUNCH_LAZY void sample() {
    const Pivots pivots(graph_, rounds_);
    const std::size_t pooled = pivots.sources().size();
    if (pooled == 0) return;
    const bool is_deep = graph_.weighted || pivots.median_depth() > mesh_depth;
    searches_.use_bits(!is_deep);
    const std::size_t step = std::max<std::size_t>(64, searches_.least_sources());
    // What the exact answer costs, in draws. On a mesh its sources share much, and a sample's none.
    const std::size_t cost =
        pooled / (is_deep && !graph_.weighted && !searches_.uses_hierarchy() ? 8 : 1);
    // No range lets fewer draws than about this, over the error, prove it.
    constexpr double fewest_draws = 2;
    if (cost < 2 * step ||
        (!has_limit(rounds_) && error_ * static_cast<double>(cost) < 2 * fewest_draws))
      return;

    std::vector<std::uint8_t> is_source(count_);
    std::vector<std::uint8_t> is_target(count_);
    for (const Vertex source : pivots.sources()) is_source[source] = 1;
    for (const Vertex target : pivots.targets()) is_target[target] = 1;
    searches_.recount(window_);
    PairSums known;
    if (!add_exactly([&](Vertex at) { return is_source[at] == 0; }, {}, known) ||
        !add_exactly([&](Vertex at) { return pivots.has_pool(at) && is_target[at] == 0; },
                     {backward, is_source}, known))
      return;
    DistanceCounts counts = searches_.recount(window_);
    searches_.use_bits(!is_deep);

    SourceSample sample(pivots, source_ranges(graph_, pivots, lightest_, has_zeros_, rounds_),
                        is_deep ? landmarks(pivots) : Buffer<SourceSample::Landmarks>(), rounds_);
    const Stopwatch clock;
    while (bound_ > error_ && rounds_.next()) {
      const std::size_t size = step * (1 + (sample.size() / step / 16));
      if (!draw(pivots, size, pivots.is_symmetric() ? std::span<std::uint8_t>() : is_target,
                sample))
        break;
      assess(sample, known);
      const auto drawn = static_cast<double>(sample.size());
      const double pace = clock.seconds() / drawn;
      // The bound falls no faster than the draws rise.
      const double counted = drawn - SourceSample::first_fit;
      const double needed = error_ > 0 ? counted * std::min(bound_, 1.0) / error_ : infinity;
      rounds_.expect(pace *
                     std::max(0.0, std::min<double>(needed - drawn, static_cast<double>(cost))));
      rounds_.end(bound_);
      const double time_left =
          plan_of(rounds_).deadline.value_or(infinity) - ledger_of(rounds_).clock.seconds();
      const bool exact_fits = pace * static_cast<double>(cost) < time_left;
      const bool is_hopeless = needed > static_cast<double>(cost) && sample.size() >= cost / 32;
      if (sample.size() >= cost || (exact_fits && (is_hopeless || sample.size() >= cost / 2)))
        break;
    }
    if (sample.size() == 0) return;
    const DistanceCounts drawn = searches_.recount({});
    if (drawn.total() > 0) counts.merge(drawn, sample.pairs() / drawn.total());
    estimate_quantile(counts);
  }

  // A source that is drawn twice in a stage is searched once.
  HUNCH_LAZY bool draw(const Pivots& pivots, std::size_t size,
                       std::span<const std::uint8_t> counted, SourceSample& sample) {
    std::vector<std::size_t> drawn(size);
    for (std::size_t& source : drawn) source = sample.draw();
    std::vector<std::size_t> distinct = drawn;
    std::ranges::sort(distinct);
    distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
    const auto place_of = [&](std::size_t source) {
      return static_cast<std::size_t>(std::ranges::lower_bound(distinct, source) -
                                      distinct.begin());
    };
    std::vector<Vertex> sources(distinct.size());
    std::vector<double> times(distinct.size());
    for (const std::size_t source : drawn) {
      sources[place_of(source)] = pivots.sources()[source];
      times[place_of(source)] += std::round(odds_unit * sample.odds(source));
    }
    const std::vector<PairSums> sums = searches_.search(sources, {forward, counted, times});
    if (sums.empty()) return false;
    for (const std::size_t source : drawn) sample.add(source, sums[place_of(source)], error_);
    return true;
  }

  HUNCH_LAZY HUNCH_COLD void assess(const SourceSample& sample, const PairSums& known) {
    // The constant covers the rounding of the sums.
    const double slack = graph_.rounding() * (1 + (0x1p-48 * (count_ + 8.0)));
    std::array<double, 2> sums{known.distances, known.inverses};
    bound_ = 0;
    for (std::size_t kind = 0; kind < 2; ++kind) {
      const Interval drawn = sample.interval(kind);
      const Interval whole{(sums[kind] + drawn.lower) / slack, (sums[kind] + drawn.upper) * slack};
      sums[kind] = std::min(std::max(sums[kind] + sample.estimate(kind), whole.lower), whole.upper);
      // Of the values that the interval proves, it takes the nearest to the estimate.
      const double aim = error_ * (1 - 1e-9);
      if (whole.upper * (1 - aim) <= whole.lower * (1 + aim))
        sums[kind] = std::clamp(sums[kind], whole.upper * (1 - aim), whole.lower * (1 + aim));
      bound_ = std::max(bound_, whole.relative_error(sums[kind]));
    }
    summarise({known.pairs + sample.pairs(), sums[0], sums[1]});
  }

  SearchGraph graph_;
  Rounds& rounds_;
  Vertex count_;
  double error_;
  double lightest_;
  bool has_zeros_;
  SourceSums searches_;
  /// That of the first pass.
  DistanceCounts::Window window_;
  DistanceSummary answer_;
  double bound_ = infinity;
};

}  // namespace hunch::detail
