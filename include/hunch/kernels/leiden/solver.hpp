// Leiden's passes. A climb is the paper's iteration: move, refine and aggregate, level by level. A
// descent then moves the vertices of each level once more, from the top down (Rotta and Noack,
// 2011). It gains about what a second climb would, and builds no graph.
#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/answers.hpp"
#include "hunch/engine/linear/sums.hpp"
#include "hunch/kernels/communities/modularity.hpp"
#include "hunch/kernels/leiden/connected.hpp"
#include "hunch/kernels/leiden/refining.hpp"

namespace hunch::detail {

/// `graph` has weights only if they count. An undirected loop has two ends.
HUNCH_LAZY LeidenLevel first_level(const Graph& graph, Rounds& rounds) {
  LeidenLevel level{{{graph.out()}}, {graph.vertex_count(), graph.directed()}};
  const Adjacency& in = in_edges(rounds, graph);
  if (graph.directed()) level.sides.lists.push_back(in);
  team_of(rounds).for_each(graph.vertex_count(), [&](Vertex vertex) {
    double out = total_weight(graph.out(), graph.weighted(), vertex);
    if (graph.directed())
      return level.volumes.view().add(vertex, {out, total_weight(in, graph.weighted(), vertex)});
    if (graph.loop_count() > 0) out += own_weight(graph.out(), survey_of(graph).sorted, vertex);
    level.volumes.view().add(vertex, {out / 2, out / 2});
  });
  return level;
}

template <Number Sum>
class LeidenSolver {
 public:
  static constexpr const char* metric = "modularity";

  LeidenSolver(const Graph& graph, LeidenLevel first, double weight, double resolution,
               Rounds& rounds)
      : graph_(graph),
        resolution_(resolution),
        rounds_(rounds),
        shared_{rounds, weight, resolution / weight, Random(rounds.seed()),
                PerWorker<GroupSums<Sum>>(team_of(rounds))} {
    floors_.push_back({std::move(first)});
  }

  HUNCH_COLD Solution<Partition> run() {
    const double goal = rounds_.error(infinity);
    Partition best{{each_alone(graph_.vertex_count())}, -infinity};
    double gain = infinity;
    for (bool is_first = true; (is_first || gain > goal) && rounds_.next(); is_first = false) {
      labels_ = best.values;
      climb(is_first);
      const double start = is_first ? modularity_at_top() : best.modularity;
      descend();
      const bool is_whole = !rounds_.interrupted();
      Partition found{{connected_parts(floors_[0].level.sides, labels_, rounds_)}};
      found.modularity = modularity_of(graph_, true, resolution_, found.values, rounds_);
      // Smaller differences are the rounding of the sums.
      constexpr double least_gain = 1e-13;
      if (is_whole) gain = found.modularity > start + least_gain ? found.modularity - start : 0;
      if (found.modularity > best.modularity) best = std::move(found);
      if (!is_whole) break;
      rounds_.end(gain);
    }
    if (best.modularity == -infinity)
      best.modularity = modularity_of(graph_, true, resolution_, best.values, rounds_);
    if (gain == infinity) return {std::move(best), {}, false};
    return {std::move(best), Guarantee::residual(metric, gain), gain <= goal};
  }

 private:
  /// The levels that are kept for the descent hold at most this many times the graph's size.
  static constexpr EdgeIndex most_kept = 3;
  /// A level is left once a sweep gains this little. The descent makes up for what a climb leaves,
  /// and the graph's own level has the dearest sweeps.
  static constexpr double first_gain = 1e-2;
  static constexpr double upper_gain = 1e-3;
  static constexpr double last_gain = 1e-4;

  struct Floor {
    LeidenLevel level;
    /// Each vertex's vertex on the next floor.
    std::vector<Vertex> homes{};
  };

  static EdgeIndex size_of(const LeidenLevel& level) {
    return level.sides.arc_count() + level.count();
  }

  double tolerance(double usual) const { return std::min(usual, rounds_.error(infinity)); }

  HUNCH_APART void climb(bool from_singles) {
    const Team& team = team_of(rounds_);
    for (EdgeIndex kept = 0;; from_singles = false) {
      const LeidenLevel& level = floors_.back().level;
      LocalMoving(level, labels_, shared_)
          .run(tolerance(floors_.size() == 1 ? first_gain : upper_gain), from_singles);
      if (rounds_.interrupted()) return;
      Grouping clusters(Refining(level, labels_, shared_).run(), team);
      if (!clusters.merges() || rounds_.interrupted()) return;
      LeidenLevel next{{{summed_rows(level.sides, clusters, shared_.sums, team)}},
                       level.volumes.by(clusters.home, clusters.count())};
      rounds_.count(level.sides.arc_count());
      rename_labels(clusters.origin, level.count());
      kept += size_of(next);
      if (floors_.size() > 1 && kept > most_kept * size_of(floors_[0].level)) {
        kept -= size_of(level);
        floors_.pop_back();
        for (Vertex& home : floors_.back().homes) home = clusters.home[home];
      } else {
        floors_.back().homes = std::move(clusters.home);
      }
      floors_.push_back({std::move(next)});
    }
  }

  /// Each vertex of another level takes the community of its `source`, of which there are `count`.
  /// The first to do so names it.
  HUNCH_APART void rename_labels(std::span<const Vertex> sources, Vertex count) {
    std::vector<Vertex> names(count, no_vertex);
    std::vector<Vertex> labels = large_vector<Vertex>(sources.size());
    for (Vertex vertex = 0; vertex < sources.size(); ++vertex) {
      Vertex& name = names[labels_[sources[vertex]]];
      labels[vertex] = name = std::min(name, vertex);
    }
    labels_ = std::move(labels);
  }

  HUNCH_APART void descend() {
    while (floors_.size() > 1) {
      const Sides& sides = floors_.back().level.sides;
      Buffer<bool> is_inner(sides.vertex_count());
      const auto look_around = [&](Vertex vertex) {
        is_inner[vertex] = std::ranges::all_of(sides.lists[0].neighbors(vertex), [&](Vertex other) {
          return labels_[other] == labels_[vertex];
        });
      };
      team_of(rounds_).for_each(sides.vertex_count(), look_around, sweep_grain(sides.lists[0]));
      floors_.pop_back();
      const Floor& floor = floors_.back();
      rename_labels(floor.homes, static_cast<Vertex>(is_inner.size()));
      LocalMoving moving(floor.level, labels_, shared_);
      moving.skip([&](Vertex vertex) { return is_inner[floor.homes[vertex]]; });
      moving.run(tolerance(last_gain), false);
    }
  }

  HUNCH_APART double modularity_at_top() const {
    const LeidenLevel& top = floors_.back().level;
    const Volumes totals = top.volumes.by(labels_, top.count());
    double lost = 0;
    for (Vertex vertex = 0; vertex < top.count(); ++vertex) {
      lost += shared_.penalty * crossed(totals.view()[vertex], totals.view()[vertex]);
      top.sides.template for_each<double>(vertex, [&](Vertex other, double weight) {
        lost += labels_[other] == labels_[vertex] ? 0 : weight;
      });
    }
    return 1 - (lost / 2 / shared_.weight);
  }

  const Graph& graph_;
  double resolution_;
  Rounds& rounds_;
  LeidenShared<Sum> shared_;
  std::vector<Floor> floors_;
  /// Of the top floor's vertices.
  std::vector<Vertex> labels_;
};

}  // namespace hunch::detail
