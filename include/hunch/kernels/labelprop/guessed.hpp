// Label propagation's rounds under an EdgeRule. An edge's influence is its share of the scores that
// reach a vertex, of all classes together.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/classes.hpp"
#include "hunch/engine/filtered/kept_edges.hpp"

namespace hunch::detail {

class GuessedLabels {
 public:
  GuessedLabels(const Graph& graph, const std::vector<Label>& labels, double damping, bool weighted,
                Rounds& rounds)
      : in_(in_edges(rounds, graph)),
        labels_(labels),
        damping_(damping),
        weighted_(weighted),
        rounds_(rounds) {}

  /// One round, whose scores end in `next`; returns the largest change.
  HUNCH_LAZY HUNCH_COLD double step(const RoundEdges& edges, ClassScores& now, ClassScores& next) {
    if (scales_.empty()) {
      kept_ = KeptEdges(in_, weighted_, false);
      scales_.reset(in_.vertex_count());
      carried_.reset(now.scores.size());
    }
    next.classes = now.classes;
    next.scores.resize(now.scores.size());
    return edges.complete ? superstep(*edges.rule, now, next) : round(now, next);
  }

 private:
  // An edge that has brought nothing yet still may.
  static double brought(std::span<const double> row, double weight) {
    return std::accumulate(row.begin(), row.end(), 1e-6) * weight;
  }

  double scaled(Vertex vertex, const ClassScores& now, double* sums) const {
    double change = 0;
    for (std::size_t at = 0; at < now.classes; ++at)
      change += std::abs((sums[at] *= scales_[vertex]) - now.of(vertex)[at]);
    return change;
  }

  HUNCH_LAZY double superstep(const EdgeRule& rule, const ClassScores& now, ClassScores& next) {
    const std::size_t width = now.classes;
    const auto update = [&](Vertex vertex) {
      double* const __restrict sums = next.scores.data() + (vertex * width);
      double* const __restrict carried = carried_.data() + (vertex * width);
      std::fill_n(sums, width, 0);
      std::fill_n(carried, width, 0);
      if (labels_[vertex] != no_label) return sums[labels_[vertex]] = 1, 0.0;
      double finished = 0;
      if (!rule.running) {
        in_.for_each_edge(vertex, [&](Vertex other, double weight) {
          finished += brought(now.of(other), weighted_ ? weight : 1);
        });
      }
      double so_far = 0;
      double weights = 0;
      double lost = 0;
      kept_.choose(rule, vertex, [&](Vertex other, double weight, const auto& keeps) {
        const std::span<const double> row = now.of(other);
        const double part = brought(row, weight);
        so_far += part;
        const double dropped = weight * zero_if(keeps(part, std::max(so_far, finished)));
        weights += weight;
        lost += dropped;
        for (std::size_t at = 0; at < width; ++at) {
          sums[at] += weight * row[at];
          carried[at] += dropped * row[at];
        }
      });
      scales_[vertex] = weights > 0 ? damping_ / weights : 0;
      const double change = scaled(vertex, now, sums);
      if (rule.carries) return change;
      std::fill_n(carried, width, 0);
      scales_[vertex] = weights - lost > 1e-9 * weights ? damping_ / (weights - lost) : 0;
      return change;
    };
    rounds_.count(in_.arc_count());
    return active_.superstep(in_, rule.epsilon, team_of(rounds_), update).largest;
  }

  HUNCH_LAZY double round(ClassScores& now, ClassScores& next) {
    const std::size_t width = now.classes;
    const Tally tally = active_.round(team_of(rounds_), &kept_, [&](Vertex vertex, Tally& part) {
      double* const __restrict sums = next.scores.data() + (vertex * width);
      if (labels_[vertex] != no_label) return void(std::ranges::copy(now.of(vertex), sums));
      std::copy_n(carried_.data() + (vertex * width), width, sums);
      part.edges += kept_.for_each(vertex, [&](Vertex other, double weight) {
        for (std::size_t at = 0; at < width; ++at) sums[at] += weight * now.of(other)[at];
      });
      part.add(scaled(vertex, now, sums));
    });
    // The resting vertices are not copied: the few that moved go back, and the arrays change
    // places.
    active_.round(team_of(rounds_), nullptr, [&](Vertex vertex, Tally& /*part*/) {
      std::ranges::copy(next.of(vertex), now.scores.data() + (vertex * width));
    });
    std::swap(now.scores, next.scores);
    rounds_.count(tally.edges);
    return tally.largest;
  }

  const Adjacency& in_;
  const std::vector<Label>& labels_;
  double damping_;
  bool weighted_;
  Rounds& rounds_;
  KeptEdges kept_;
  ActiveVertices active_;
  Buffer<double> scales_;
  Buffer<double> carried_;
};

}  // namespace hunch::detail
