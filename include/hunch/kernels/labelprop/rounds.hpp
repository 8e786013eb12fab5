// The textbook round of label propagation, over all the classes at once. Filters and deferred
// updates work with it, and it measures the residual.
#pragma once

#include <array>
#include <cmath>
#include <numeric>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/classes.hpp"

namespace hunch::detail {

class LabelSpreader {
 public:
  LabelSpreader(const Graph& graph, const std::vector<Label>& labels, std::size_t classes,
                double damping, bool weighted, Rounds& rounds)
      : labels_(labels),
        classes_(classes),
        damping_(damping),
        weighted_(weighted && graph.weighted()),
        rounds_(rounds),
        in_(in_edges(rounds, graph)),
        sums_(team_of(rounds)) {}

  /// One round from `now` into `next`; returns the largest change.
  HUNCH_LAZY double step(const RoundEdges* edges, const ClassScores& now, ClassScores& next) {
    const Adjacency& in = edges == nullptr ? in_ : edges->in;
    next.classes = classes_;
    if (next.scores.empty()) next.scores = large_vector<double>(now.scores.size());
    rounds_.count(in.arc_count());
    return team_of(rounds_)
        .sum_ranges(in.vertex_count(), sweep_grain(in),
                    [&](Vertex first, Vertex last, std::size_t worker) {
                      Largest most;
                      with_width([&](auto width) {
                        for (Vertex vertex = first; vertex < last; ++vertex)
                          most += Largest{update<false>(in, now.scores.data(), next.scores.data(),
                                                        vertex, width, worker)};
                      });
                      return most;
                    })
        .value;
  }

  /// Recomputes one vertex where it stands, while other threads do the same to others.
  double update_in_place(double* scores, Vertex vertex, std::size_t worker) {
    return update<true>(in_, scores, scores, vertex, classes_, worker);
  }

  HUNCH_LAZY Influence influence(const ClassScores& now) const {
    return [this, &now](Vertex vertex, bool /*out*/, std::span<float> result) {
      float total = 0;
      float* place = result.data();
      in_.for_each_edge(vertex, [&](Vertex other, double weight) {
        const auto row = now.of(other);
        // An edge that has brought nothing yet still may.
        total += * place++ = static_cast<float>(
            (std::accumulate(row.begin(), row.end(), 0.0) + 1e-6) * (weighted_ ? weight : 1));
      });
      for (float& share : result)
        share = total > 0 && labels_[vertex] == no_label ? share / total : 0;
    };
  }

 private:
  // With a few classes known at compile time, the sums stay in registers.
  template <GenericCallable Body>
  void with_width(const Body& body) const {
    if (classes_ == 2) return body(std::integral_constant<std::size_t, 2>{});
    if (classes_ == 3) return body(std::integral_constant<std::size_t, 3>{});
    if (classes_ == 4) return body(std::integral_constant<std::size_t, 4>{});
    body(classes_);
  }

  template <bool Shared, std::convertible_to<std::size_t> Width>
  double update(const Adjacency& in, const double* from, double* to, Vertex vertex, Width width,
                std::size_t worker) {
    std::array<double, 4> few{};
    if (width > few.size()) sums_[worker].assign(width, 0);
    double* const __restrict sums = width > few.size() ? sums_[worker].data() : few.data();
    double total = 0;
    if (labels_[vertex] != no_label) {
      sums[labels_[vertex]] = 1;
      total = damping_;
    } else {
      const Vertex* const ends = in.targets().data();
      const EdgeIndex last = in.offset(vertex + 1);
      const EdgeIndex ahead = last + 16 <= in.arc_count() ? 16 : 0;
      const auto add_up = [&](auto weights) {
        for (EdgeIndex arc = in.offset(vertex); arc < last; ++arc) {
          prefetch(from + (ends[arc + ahead] * std::size_t{width}));
          const double* const row = from + (ends[arc] * std::size_t{width});
          const double weight = weights[arc];
          total += weight;
          for (std::size_t at = 0; at < width; ++at)
            sums[at] += weight * (Shared ? load(row[at]) : row[at]);
        }
      };
      weighted_ ? arrays_of(in).weights.visit(add_up) : add_up(UnitWeights{});
    }
    const double scale = total > 0 ? damping_ / total : 0;
    const std::size_t start = vertex * std::size_t{width};
    double change = 0;
    for (std::size_t at = 0; at < width; ++at) {
      change += std::abs((scale * sums[at]) - (Shared ? load(from[start + at]) : from[start + at]));
      store(to[start + at], scale * sums[at]);
    }
    return change;
  }

  const std::vector<Label>& labels_;
  std::size_t classes_;
  double damping_;
  bool weighted_;
  Rounds& rounds_;
  const Adjacency& in_;
  PerWorker<std::vector<double>> sums_;
};

}  // namespace hunch::detail
