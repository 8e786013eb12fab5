// The searches of closeness: sums over many sources at every vertex, and over all the sources at a
// few. Each thread has searches of its own.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstring>
#include <span>
#include <thread>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/hierarchy/choice.hpp"
#include "hunch/engine/hierarchy/downward_sweep.hpp"
#include "hunch/engine/rounds.hpp"
#include "hunch/engine/traversal/bit_search.hpp"
#include "hunch/engine/traversal/serial_search.hpp"

namespace hunch::detail {

/// Over the other vertices that reach one. A term is their distance, or its inverse if harmonic.
struct TermSums {
  double count = 0;
  double sum = 0;
  double squares = 0;

  void add(double times, double term) {
    count += times;
    sum += times * term;
    squares += times * term * term;
  }
  TermSums& operator+=(const TermSums& other) {
    count += other.count;
    sum += other.sum;
    squares += other.squares;
    return *this;
  }
};

class DistanceSums {
 public:
  DistanceSums(const SearchGraph& graph, bool harmonic, Vectors vectors, Rounds& rounds)
      : forward_(graph),
        backward_(graph.reversed()),
        harmonic_(harmonic),
        vectors_(vectors),
        rounds_(rounds),
        workers_(team_of(rounds)) {
    use_bits(true);
  }

  /// Bits serve hops alone, and pay only where the searches of a batch meet at equal depths.
  void use_bits(bool wanted) {
    bits_ = wanted && !forward_.weighted && !hierarchy_ &&
            BitSearch::fits(forward_.vertex_count(),
                            rounds_.deterministic() ? Team(1) : team_of(rounds_));
  }
  bool uses_bits() const { return bits_; }
  /// Before any search. Null changes nothing.
  void use_hierarchy(SharedHierarchy hierarchy) {
    hierarchy_ = std::move(hierarchy);
    use_bits(bits_);
  }
  bool uses_hierarchy() const { return hierarchy_ != nullptr; }
  /// How many sources keep every thread busy; a fixed number, if the run is deterministic.
  std::size_t least_sources() const {
    return task_size() * (rounds_.deterministic() ? 2 : std::max<std::size_t>(2, workers_.size()));
  }

  // The next three return false if they were interrupted, and have then done only a part.

  /// Adds the sources' terms at every vertex. Nearer ones count as if at its radius, if it has one.
  HUNCH_LAZY bool from(std::span<const Vertex> sources, std::vector<TermSums>& totals) {
    std::atomic<std::size_t> turn{0};
    std::atomic<bool> failed{false};
    const bool done = for_tasks(sources, [&](std::span<const Vertex> some, Worker& worker) {
      try {
        if (worker.sums.empty()) worker.sums = Team(1).filled(totals.size(), TermSums{});
        if (hierarchy_) {
          spread_lanes(some, worker);
        } else {
          bits_ ? spread_bits(some, worker) : spread_each(some, worker);
        }
      } catch (...) {
        failed = true;
        throw;
      }
      if (!rounds_.deterministic()) return;
      // The order of the sources is then that of the additions.
      const auto first = static_cast<std::size_t>(some.data() - sources.data());
      while (turn != first && !failed && !stopped_) std::this_thread::yield();
      if (turn != first) return;
      hand_in(worker, totals);
      turn = first + some.size();
    });
    for (std::size_t worker = 0; worker < workers_.size(); ++worker)
      hand_in(workers_[worker], totals);
    return done;
  }

  /// Sets the totals of `targets` to the count and sum over all the vertices that reach them.
  HUNCH_LAZY bool to(std::span<const Vertex> targets, std::vector<TermSums>& totals) {
    return for_tasks(targets, [&](std::span<const Vertex> some, Worker& worker) {
      for (const Vertex target : some) totals[target] = {};
      if (hierarchy_) return gather_lanes(some, worker, totals);
      if (!bits_) {
        for (const Vertex target : some) {
          worker.serial.run(backward_, target);
          for (const Vertex source : worker.serial.reached().subspan(1))
            totals[target].add(1, term(worker.serial.distance(source), 0));
        }
        return;
      }
      worker.bits.start(backward_, some, vectors_);
      for (double depth = 1; worker.bits.step(); ++depth) {
        const auto sizes = worker.bits.level_sizes();
        for (std::size_t lane = 0; lane < some.size(); ++lane)
          totals[some[lane]].add(sizes[lane], term(depth, 0));
      }
    });
  }

  /// Gives each target the radius that a search of `budget` arcs reaches, and adds to its total
  /// what from() will then leave out.
  HUNCH_LAZY bool near_to(std::span<const Vertex> targets, EdgeIndex budget,
                          std::vector<TermSums>& totals) {
    radii_.resize(totals.size());
    return for_tasks(targets, [&](std::span<const Vertex> some, Worker& worker) {
      for (const Vertex target : some) {
        worker.serial.run(backward_, target, budget);
        radii_[target] = worker.serial.radius();
        for (const Vertex source : worker.serial.reached()) {
          const double distance = worker.serial.distance(source);
          totals[target].sum += term(distance, 0) - term(distance, radii_[target]);
        }
      }
    });
  }
  double radius(Vertex vertex) const { return radii_.empty() ? 0 : radii_[vertex]; }

 private:
  struct Worker {
    BitSearch bits;
    SerialSearch serial;
    DownwardSweep<> sweep;
    EdgeIndex swept = 0;
    /// With a hierarchy, they go by its positions.
    Buffer<TermSums> sums;
    bool has_swept_sums = false;
    /// Those with any sums.
    std::vector<Vertex> touched;
  };

  std::size_t task_size() const { return bits_ ? BitSearch::lanes : sweep_lanes; }
  double term(double distance, double radius) const {
    return !harmonic_ || distance == 0 ? distance : 1 / std::max(distance, radius);
  }

  template <std::invocable<std::span<const Vertex>, Worker&> Task>
  bool for_tasks(std::span<const Vertex> all, const Task& task) {
    stopped_ = false;
    rounds_.count(team_of(rounds_).in_order().sum_ranges(
        all.size(), task_size(), [&](std::size_t first, std::size_t last, std::size_t thread) {
          Worker& worker = workers_[thread];
          if (rounds_.interrupted()) stopped_ = true;
          if (!stopped_) task(all.subspan(first, last - first), worker);
          return worker.bits.take_visited() + worker.serial.take_visited() +
                 std::exchange(worker.swept, 0);
        }));
    return !stopped_;
  }

  void add(Worker& worker, Vertex vertex, double times, double distance) const {
    if (worker.sums[vertex].count == 0) worker.touched.push_back(vertex);
    worker.sums[vertex].add(times, term(distance, radius(vertex)));
  }

  HUNCH_LAZY void spread_bits(std::span<const Vertex> sources, Worker& worker) const {
    worker.bits.start(forward_, sources, vectors_);
    for (double depth = 1; worker.bits.step(); ++depth) {
      for (const auto [vertex, searches] : worker.bits.level())
        add(worker, vertex, searches, depth);
    }
  }

  HUNCH_LAZY void spread_each(std::span<const Vertex> sources, Worker& worker) const {
    const SerialSearch& search = worker.serial;
    for (const Vertex source : sources) {
      worker.serial.run(forward_, source);
      search.for_each_reached([&](Vertex vertex) {
        if (vertex != source) add(worker, vertex, 1, search.distance(vertex));
      });
    }
  }

  // Four lanes' terms are summed apart, so that the compiler need not keep one order.
  struct LaneSums {
    using Piece = Pieces<double>::Piece;
    static constexpr std::size_t width = sizeof(Piece) / sizeof(double);
    Piece count{};
    Piece sum{};
    Piece squares{};

    [[gnu::always_inline]] void add(const double* distances, bool harmonic, double radius) {
      Piece term;
      std::memcpy(&term, distances, sizeof(Piece));
      const Piece none{};
      count += term < infinity ? none + 1 : none;
      if (harmonic) {
        const Piece least = term > 0 ? none + radius : none + infinity;
        term = 1 / (term > least ? term : least);
      } else {
        term = term < infinity ? term : none;
      }
      sum += term;
      squares += term * term;
    }
    [[gnu::always_inline]] TermSums total() const {
      return {(count[0] + count[2]) + (count[1] + count[3]), (sum[0] + sum[2]) + (sum[1] + sum[3]),
              (squares[0] + squares[2]) + (squares[1] + squares[3])};
    }
  };

  HUNCH_LAZY void spread_lanes(std::span<const Vertex> sources, Worker& worker) const {
    const auto take = [&](Vertex top, std::span<const SweptDistances> tile) {
      with_vectors(vectors_, [&, sums = worker.sums.data() + top, harmonic = harmonic_] {
        for (std::size_t at = 0; at < tile.size(); ++at) {
          const double least = harmonic ? radius(hierarchy_->vertex_at[top + at]) : 0;
          LaneSums lanes;
          for (std::size_t lane = 0; lane < sweep_lanes; lane += LaneSums::width)
            lanes.add(&tile[at][lane], harmonic, least);
          sums[at] += lanes.total();
        }
      });
    };
    worker.has_swept_sums = true;
    worker.swept += worker.sweep.run(*hierarchy_, forward, sources, take);
    for (const Vertex source : sources) --worker.sums[hierarchy_->position_of[source]].count;
  }

  HUNCH_LAZY void gather_lanes(std::span<const Vertex> targets, Worker& worker,
                               std::vector<TermSums>& totals) const {
    constexpr std::size_t width = LaneSums::width;
    const auto take = [&](Vertex /*top*/, std::span<const SweptDistances> tile) {
      with_vectors(vectors_, [&, harmonic = harmonic_] {
        for (std::size_t first = 0; first < targets.size(); first += width) {
          LaneSums lanes;
          for (const SweptDistances& row : tile) lanes.add(&row[first], harmonic, 0);
          for (std::size_t at = 0; at < std::min(width, targets.size() - first); ++at)
            totals[targets[first + at]] += {lanes.count[at], lanes.sum[at], lanes.squares[at]};
        }
      });
    };
    worker.swept += worker.sweep.run(*hierarchy_, backward, targets, take);
    for (const Vertex target : targets) --totals[target].count;
  }

  void hand_in(Worker& worker, std::vector<TermSums>& totals) const {
    for (Vertex at = 0; worker.has_swept_sums && at < totals.size(); ++at)
      totals[hierarchy_->vertex_at[at]] += std::exchange(worker.sums[at], {});
    worker.has_swept_sums = false;
    for (const Vertex vertex : worker.touched)
      totals[vertex] += std::exchange(worker.sums[vertex], {});
    worker.touched.clear();
  }

  SearchGraph forward_;
  SearchGraph backward_;
  bool harmonic_;
  Vectors vectors_;
  Rounds& rounds_;
  PerWorker<Worker> workers_;
  SharedHierarchy hierarchy_;
  std::vector<double> radii_;
  bool bits_ = false;
  std::atomic<bool> stopped_{false};
};

}  // namespace hunch::detail
