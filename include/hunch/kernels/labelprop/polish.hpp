// Settles the few vertices that sweeps would leave for last. Those lie in tight groups far from any
// label, so passing residuals on where they are too large costs far less than more sweeps.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/classes.hpp"
#include "hunch/engine/linear/sums.hpp"

namespace hunch::detail {

HUNCH_LAZY class LabelPolish {
 public:
  /// `next` is one round after `now`. It is set back, and then improved by run().
  LabelPolish(const Graph& graph, const std::vector<Label>& labels, double damping, bool weighted,
              const ClassScores& now, ClassScores& next, Rounds& rounds)
      : out_(graph.out()),
        weighted_(weighted && graph.weighted()),
        // Overshooting is sure to settle only where the system is symmetric.
        stride_(graph.directed() ? 1 : 1.5),
        classes_(now.classes),
        scores_(next.scores),
        rounds_(rounds),
        rows_((classes_ + 2) * graph.vertex_count()) {
    const Adjacency& in = in_edges(rounds, graph);
    team_of(rounds).for_each(graph.vertex_count(), [&](Vertex vertex) {
      double* const row = row_of(vertex);
      for (std::size_t at = 0; at < classes_; ++at) {
        const std::size_t place = (vertex * classes_) + at;
        row[at] = std::exchange(scores_[place], now.scores[place]) - now.scores[place];
      }
      const double total = total_weight(in, weighted_, vertex);
      row[classes_] = labels[vertex] == no_label && total > 0 ? damping / total : 0;
      row[classes_ + 1] = 0;
    });
  }

  /// Until no residual is above `tolerance`, or it has cost as much as `most_rounds` rounds. True
  /// in the first case.
  bool run(double tolerance, double most_rounds) {
    const Buffer<Vertex> first = team_of(rounds_).select(
        out_.vertex_count(), [&](Vertex vertex) { return residual(row_of(vertex)) > tolerance; });
    std::vector<Vertex> due(first.begin(), first.end());
    for (const Vertex vertex : due) row_of(vertex)[classes_ + 1] = 1;
    const double budget = most_rounds * static_cast<double>(out_.arc_count() + out_.vertex_count());
    std::vector<Vertex> turn;
    std::vector<double> moved(classes_);
    EdgeIndex edges = 0;
    while (!due.empty() && static_cast<double>(edges) < budget && !rounds_.interrupted()) {
      std::swap(turn, due);
      due.clear();
      for (const Vertex vertex : turn) edges += 1 + push(vertex, tolerance, moved.data(), due);
    }
    rounds_.count(edges);
    return due.empty();
  }

 private:
  /// The residual of each class, then the vertex's gain, and 1 if it is due: one miss of the cache.
  double* row_of(Vertex vertex) { return &rows_[vertex * (classes_ + 2)]; }

  double residual(const double* row) const {
    double sum = 0;
    for (std::size_t at = 0; at < classes_; ++at) sum += std::abs(row[at]);
    return sum;
  }

  EdgeIndex push(Vertex vertex, double tolerance, double* __restrict moved,
                 std::vector<Vertex>& due) {
    const auto watch = [&](Vertex other, double* row) {
      if (row[classes_ + 1] != 0 || residual(row) <= tolerance) return;
      row[classes_ + 1] = 1;
      due.push_back(other);
    };
    double* const own = row_of(vertex);
    own[classes_ + 1] = 0;
    if (residual(own) <= tolerance) return 0;
    for (std::size_t at = 0; at < classes_; ++at) {
      double& score = scores_[(vertex * classes_) + at];
      moved[at] = std::max(stride_ * own[at], -score);
      score += moved[at];
      own[at] -= moved[at];
    }
    for (EdgeIndex arc = out_.offset(vertex); arc < out_.offset(vertex + 1); ++arc) {
      const Vertex target = out_.targets()[arc];
      double* const row = row_of(target);
      const double share = row[classes_] * (weighted_ ? out_.weight(arc) : 1);
      for (std::size_t at = 0; at < classes_; ++at) row[at] += share * moved[at];
      watch(target, row);
    }
    watch(vertex, own);
    return out_.degree(vertex);
  }

  const Adjacency& out_;
  bool weighted_;
  double stride_;
  std::size_t classes_;
  std::vector<double>& scores_;
  Rounds& rounds_;
  Buffer<double> rows_;
};

}  // namespace hunch::detail
