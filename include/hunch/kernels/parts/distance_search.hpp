// The tuned search for all distances: in 32 bits where they fit, by buckets or by any queue.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "hunch/kernels/parts/distances.hpp"
#include "hunch/kernels/parts/queued_search.hpp"

namespace hunch::detail {

/// Whole distances in 32 bits, which halves the cache that they need.
template <bool Stretched>
struct NarrowDistanceRule {
  using Key = std::uint32_t;
  static constexpr Key unreached = std::numeric_limits<Key>::max();

  /// The stretch beyond 1, in 1/65536.
  std::uint64_t slack;
  unsigned shift;
  /// A key above this might wrap; the run then sets `overflowed`, and is repeated in double.
  Key highest;
  bool* overflowed;
  /// How far ahead a horizon lies; 0 for none.
  Key reach;

  std::optional<Key> horizon(Key key) const {
    return reach > 0 && std::uint64_t{key} + reach < highest ? std::optional(key + reach)
                                                             : std::nullopt;
  }
  template <Number W>
  static Key extend(Key key, W weight) {
    return key + static_cast<Key>(weight);
  }
  template <Number W>
  Key bar(Key key, W weight) const {
    if constexpr (!Stretched) return extend(key, weight);
    const std::uint64_t stretched =
        extend(key, weight) + ((static_cast<Key>(weight) * slack) >> 16);
    // Saturating at the last key lets a vertex that is unreached take any offer.
    return static_cast<Key>(std::min<std::uint64_t>(stretched, unreached - 1));
  }
  std::uint64_t bucket(Vertex /*vertex*/, Key key) const { return key >> shift; }
  bool expands(Vertex /*vertex*/, Key key) const {
    if (key > highest) store(*overflowed, true);
    return key <= highest;
  }
};

struct WideDistanceRule : DistanceRule {
  double reach;

  std::optional<double> horizon(double key) const {
    return key + reach > key ? std::optional(key + reach) : std::nullopt;
  }
};

class DistanceSearch {
 public:
  DistanceSearch(const Graph& graph, Rounds& rounds)
      : graph_(graph),
        rounds_(rounds),
        sample_(graph.out()),
        stretch_(rounds),
        step_(bucket_step(rounds, sample_.step())),
        // A horizon needs in-edges, and is not worth building them for.
        reach_(!graph.directed() || parts_of(graph).in ? sample_.light_weight : 0) {}

  /// Nothing, if the distances do not fit 32 bits.
  std::optional<Solution<Values<double>>> from_starts(std::span<const Link> starts) {
    const auto is_small = [](Link start) {
      return start.weight < 0x1p30 && start.weight == std::trunc(start.weight);
    };
    if (!has_whole_weights(graph_) || survey_of(graph_).max_weight > 0x1p24 ||
        !std::ranges::all_of(starts, is_small))
      return std::nullopt;
    return stretch_.allowed > 0 ? narrow<true>(starts) : narrow<false>(starts);
  }

  /// Goes on from `distances`, in which only the vertices `first` have yet to be sent on.
  Solution<Values<double>> from_bounds(std::vector<double> distances,
                                       std::span<const Vertex> first) {
    const bool done =
        search(distances.data(), WideDistanceRule{{stretch_.factor, 1 / step_}, reach_}, first);
    const std::uint64_t reached = team_of(rounds_).sum(distances.size(), [&](std::size_t vertex) {
      return static_cast<std::uint64_t>(distances[vertex] < infinity);
    });
    return solution(std::move(distances), reached, done);
  }

 private:
  template <HasHorizon Rule>
  bool search(typename Rule::Key* keys, const Rule& rule, std::span<const Vertex> first) {
    const auto run = [&](auto order) {
      const bool done = order.run(first);
      tasks_ = order.tasks();
      return done;
    };
    if (plan_of(rounds_).queue && !plan_of(rounds_).buckets)
      return run(QueuedSearch(graph_, keys, rule, step_, rounds_));
    return run(DeltaStepping(graph_, keys, rule, rounds_));
  }

  template <bool Stretched>
  std::optional<Solution<Values<double>>> narrow(std::span<const Link> starts) {
    using Rule = NarrowDistanceRule<Stretched>;
    const Team& team = team_of(rounds_);
    Buffer<std::uint32_t> keys = team.filled(graph_.vertex_count(), Rule::unreached);
    std::vector<Vertex> first;
    for (const Link start : starts) {
      if (lower(keys[start.vertex], static_cast<std::uint32_t>(start.weight)))
        first.push_back(start.vertex);
    }
    bool overflowed = false;
    const Rule rule{static_cast<std::uint64_t>((stretch_.factor - 1) * 65536),
                    static_cast<unsigned>(std::clamp(std::round(std::log2(step_)), 0.0, 31.0)),
                    Rule::unreached - 1 - static_cast<std::uint32_t>(survey_of(graph_).max_weight),
                    &overflowed, static_cast<std::uint32_t>(reach_)};
    const bool done = search(keys.data(), rule, first);
    if (overflowed && done) return std::nullopt;
    std::vector<double> values = large_vector<double>(graph_.vertex_count());
    const std::uint64_t reached = team.sum(
        graph_.vertex_count(), [distances = values.data(), found = keys.data()](Vertex vertex) {
          distances[vertex] = found[vertex] == Rule::unreached ? infinity : found[vertex];
          return static_cast<std::uint64_t>(found[vertex] != Rule::unreached);
        });
    return solution(std::move(values), reached, done);
  }

  Solution<Values<double>> solution(std::vector<double> distances, std::uint64_t reached,
                                    bool done) {
    TaskMeter::add_tasks(ledger_of(rounds_).stats, tasks_, reached);
    return {{std::move(distances)}, done ? stretch_.guarantee() : Guarantee{}, done};
  }

  const Graph& graph_;
  Rounds& rounds_;
  EdgeSample sample_;
  Stretch stretch_;
  double step_;
  double reach_;
  std::uint64_t tasks_ = 0;
};

}  // namespace hunch::detail
