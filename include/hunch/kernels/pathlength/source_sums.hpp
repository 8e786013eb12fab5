// The searches of pathlength: for each source, sums over the vertices that it reaches. Each thread
// has searches of its own.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstring>
#include <span>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/hierarchy/choice.hpp"
#include "hunch/engine/hierarchy/downward_sweep.hpp"
#include "hunch/engine/traversal/bit_search.hpp"
#include "hunch/kernels/pathlength/distance_counts.hpp"

namespace hunch::detail {

struct PairSums {
  double pairs = 0;
  double distances = 0;
  /// Of the distances above 0.
  double inverses = 0;

  void add(double times, double distance) {
    *this += {times, times * distance, distance > 0 ? times / distance : 0};
  }
  PairSums& operator+=(const PairSums& other) {
    return *this = {pairs + other.pairs, distances + other.distances, inverses + other.inverses};
  }
};

class SourceSums {
 public:
  struct Request {
    /// Backward, the distances are those to the sources.
    Side side = forward;
    /// If given, only the vertices that are not 0 here count.
    std::span<const std::uint8_t> counted{};
    /// Of a sample: how many times each source's distances count. Otherwise they count once, and
    /// the sums of several sources may be given as the first one's.
    std::span<const double> times{};
  };

  SourceSums(const SearchGraph& graph, SharedHierarchy hierarchy, Rounds& rounds)
      : graphs_{graph, graph.reversed()},
        hierarchy_(std::move(hierarchy)),
        rounds_(rounds),
        workers_(team_of(rounds)) {
    use_bits(true);
  }

  /// Bits serve hops alone, and pay only where the searches of a batch meet at equal depths.
  void use_bits(bool wanted) {
    const Team team = rounds_.deterministic() ? Team(1) : team_of(rounds_);
    bits_ = wanted && !graphs_[0].weighted && !hierarchy_ &&
            BitSearch::fits(graphs_[0].vertex_count(), team);
  }
  bool uses_bits() const { return bits_; }
  bool uses_hierarchy() const { return hierarchy_ != nullptr; }
  /// How many sources keep every thread busy; a fixed number, if the run is deterministic.
  std::size_t least_sources() const {
    return task_size() * (rounds_.deterministic() ? 2 : std::max<std::size_t>(2, workers_.size()));
  }

  /// Returns the counts so far, and starts new ones. A window with no bins counts nothing.
  HUNCH_LAZY DistanceCounts recount(const DistanceCounts::Window& window) {
    DistanceCounts all = std::exchange(workers_[0].counts, DistanceCounts(window));
    for (std::size_t worker = 1; worker < workers_.size(); ++worker)
      all.merge(std::exchange(workers_[worker].counts, DistanceCounts(window)));
    counts_ = window.bins > 0;
    return all;
  }

  /// The sums of different sources; none if it was interrupted.
  HUNCH_LAZY std::vector<PairSums> search(std::span<const Vertex> sources, const Request& request) {
    std::vector<PairSums> sums(sources.size());
    std::atomic<bool> stopped{false};
    const auto search_some = [&](std::size_t first, std::size_t last, std::size_t thread) {
      if (rounds_.interrupted()) stopped = true;
      if (stopped) return EdgeIndex{0};
      Request own = request;
      if (!own.times.empty()) own.times = own.times.subspan(first);
      const Task task{own, sources.subspan(first, last - first), &sums[first], workers_[thread]};
      if (hierarchy_) return in_lanes(task);
      return bits_ ? in_bits(task) : one_by_one(task);
    };
    rounds_.count(team_of(rounds_).in_order().sum_ranges(sources.size(), task_size(), search_some));
    if (stopped) sums.clear();
    return sums;
  }

 private:
  struct Worker {
    BitSearch bits;
    SerialSearch serial;
    DownwardSweep<> sweep;
    DistanceCounts counts;
  };
  struct Task : Request {
    std::span<const Vertex> sources;
    PairSums* sums;
    Worker& worker;

    bool counts(Vertex vertex) const { return counted.empty() || counted[vertex] != 0; }
    double times_of(std::size_t lane) const { return times.empty() ? 1 : times[lane]; }
  };

  std::size_t task_size() const { return bits_ ? BitSearch::lanes : sweep_lanes; }

  HUNCH_LAZY EdgeIndex in_bits(const Task& task) const {
    BitSearch& search = task.worker.bits;
    search.start(graphs_[task.side], task.sources, best_vectors());
    for (double depth = 1; search.step(); ++depth) {
      double times = 0;
      if (task.times.empty()) {
        EdgeIndex pairs = 0;
        for (const auto [vertex, searches] : search.level())
          pairs += task.counts(vertex) ? searches : 0;
        task.sums[0].add(times = static_cast<double>(pairs), depth);
      } else {
        std::array<Vertex, BitSearch::lanes> sizes;
        with_vectors(best_vectors(), [&] { sizes = search.level_sizes(task.counted); });
        for (std::size_t lane = 0; lane < task.sources.size(); ++lane) {
          task.sums[lane].add(sizes[lane], depth);
          times += sizes[lane] * task.times[lane];
        }
      }
      if (counts_) task.worker.counts.add(depth, times);
    }
    return search.take_visited();
  }

  HUNCH_LAZY EdgeIndex one_by_one(const Task& task) const {
    SerialSearch& search = task.worker.serial;
    for (std::size_t lane = 0; lane < task.sources.size(); ++lane) {
      search.run(graphs_[task.side], task.sources[lane]);
      PairSums sums;
      for (const Vertex vertex : search.reached().subspan(1)) {
        if (!task.counts(vertex)) continue;
        sums.add(1, search.distance(vertex));
        if (counts_) task.worker.counts.add(search.distance(vertex), task.times_of(lane));
      }
      task.sums[lane] = sums;
    }
    return search.take_visited();
  }

  HUNCH_LAZY EdgeIndex in_lanes(const Task& task) const {
    using Piece = Pieces<double>::Piece;
    constexpr std::size_t width = sizeof(Piece) / sizeof(double);
    // A sample's quantile is an estimate anyway, so about this many targets stand for all.
    constexpr std::size_t enough_targets = 16384;
    const Vertex* const vertex_at = hierarchy_->vertex_at.data();
    const std::size_t stride =
        task.times.empty() ? 1 : 1 + (hierarchy_->vertex_count() / enough_targets);
    const auto take = [&](Vertex top, std::span<const SweptDistances> tile) {
      with_vectors(best_vectors(), [&] {
        for (std::size_t first = 0; first < task.sources.size(); first += width) {
          const Piece none{};
          Piece pairs{};
          Piece distances{};
          Piece inverses{};
          for (std::size_t at = 0; at < tile.size(); ++at) {
            if (!task.counts(vertex_at[top + at])) continue;
            Piece some;
            std::memcpy(&some, &tile[at][first], sizeof(Piece));
            pairs += some < infinity ? none + 1 : none;
            distances += some < infinity ? some : none;
            inverses += 1 / (some > 0 ? some : none + infinity);
          }
          for (std::size_t at = 0; at < std::min(width, task.sources.size() - first); ++at)
            task.sums[first + at] += {pairs[at], distances[at], inverses[at]};
        }
      });
      for (std::size_t at = (stride - (top % stride)) % stride; counts_ && at < tile.size();
           at += stride) {
        const Vertex vertex = vertex_at[top + at];
        for (std::size_t lane = 0; lane < task.sources.size() && task.counts(vertex); ++lane) {
          if (tile[at][lane] < infinity && vertex != task.sources[lane])
            task.worker.counts.add(tile[at][lane],
                                   task.times_of(lane) * static_cast<double>(stride));
        }
      }
    };
    const EdgeIndex visited = task.worker.sweep.run(*hierarchy_, task.side, task.sources, take);
    for (std::size_t lane = 0; lane < task.sources.size(); ++lane)
      task.sums[lane].pairs -= task.counts(task.sources[lane]) ? 1 : 0;
    return visited;
  }

  std::array<SearchGraph, 2> graphs_;
  SharedHierarchy hierarchy_;
  Rounds& rounds_;
  PerWorker<Worker> workers_;
  bool bits_ = false;
  bool counts_ = false;
};

}  // namespace hunch::detail
