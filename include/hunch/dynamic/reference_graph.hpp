// KeepCompressed's reference graph: the number of edges between each two clusters, kept up under
// updates with no reclustering. It is fed what the exact graph really changed, so a repeated
// insertion or the removal of an absent edge cannot skew a count, and edges inside a cluster count
// on its loop.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/dynamic/dynamic_graph.hpp"
#include "hunch/dynamic/keep_compressed.hpp"

namespace hunch::detail {

class ReferenceGraph {
 public:
  /// `leader` names each vertex's cluster by one of its members.
  HUNCH_LAZY ReferenceGraph(const Graph& graph, std::vector<Vertex> leader, int threads)
      : team_(threads), first_edges_(graph.edge_count()) {
    const Grouping groups(std::move(leader), team_);
    counts_ = DynamicGraph(contract(graph, groups, Blend::sum, false, team_,
                                    [](const Edge& /*edge*/) { return true; }),
                           {.threads = threads});
    cluster_of_ = groups.home;
    origin_ = groups.origin;
    for (Vertex cluster = 0; cluster < groups.count(); ++cluster)
      sizes_.push_back(static_cast<Vertex>(groups.of(cluster).size()));
  }

  /// A new vertex is a cluster of its own.
  HUNCH_LAZY void follow(const AppliedBatch& report) {
    Batch batch;
    for (Vertex added = 0; added < report.new_vertices; ++added) {
      // Only an insertion makes a vertex, so its loop is put in and taken out.
      const auto cluster = static_cast<Vertex>(origin_.size());
      if (added + 1 == report.new_vertices)
        batch.updates = {{Update::Kind::insert, cluster, cluster},
                         {Update::Kind::remove, cluster, cluster}};
      origin_.push_back(static_cast<Vertex>(cluster_of_.size()));
      cluster_of_.push_back(cluster);
      sizes_.push_back(1);
    }
    const Snapshot before = counts_.snapshot();
    const Buffer<Step> steps = steps_of(*report.changes, before.directed());
    ChangeRun pairs;
    for (const Step& step : steps) {
      if (pairs.empty() || pairs.back().key != step.key) pairs.push_back({step.key, 0, 0});
      pairs.back().after += step.edges;
    }
    find_weights(version_of(before), pairs);
    for (const Change& pair : pairs) {
      const double count = (is_nan(pair.before) ? 0 : pair.before) + pair.after;
      batch.updates.push_back({count > 0 ? Update::Kind::insert : Update::Kind::remove,
                               pair.source(), pair.target(), count});
    }
    counts_.apply(batch);
    changed_edges_ += report.inserted + report.removed;
  }

  /// The edges inserted or removed since the clustering, over those that the graph had then.
  double drift() const {
    return static_cast<double>(changed_edges_) /
           static_cast<double>(std::max<EdgeIndex>(1, first_edges_));
  }
  /// Each weight is a count of arcs.
  Snapshot counts() const { return counts_.snapshot(); }

  /// The compressed graph of this moment, by the threshold rule.
  HUNCH_LAZY Reduction compressed(const Graph& exact, const KeepCompressed& options) const {
    const Graph counted = counts().graph();
    const auto joins = [&](const Edge& edge) {
      return CompressionRules{options}.joins(
          edge.weight, static_cast<double>(sizes_[edge.source]) * sizes_[edge.target]);
    };
    const double largest = sizes_.empty() ? 1 : std::ranges::max(sizes_);
    const bool drops = !CompressionRules{options}.joins(1, largest * largest);
    Reduction reduction{
        .graph = drops ? contract(counted, Grouping(each_alone(counted.vertex_count()), team_),
                                  Blend::sum, true, team_, joins)
                       : counted,
        .image = cluster_of_,
        .origin = origin_,
        .recovered = each_alone(exact.vertex_count())};
    recipe_of(reduction) = {.original = exact,
                            .method = std::string(KeepCompressed::name),
                            .counts_edges = true,
                            .edges_visited = both_sides(counted)};
    return reduction;
  }

 private:
  struct Step {
    std::uint64_t key;
    int edges;
  };

  HUNCH_LAZY Buffer<Step> steps_of(const ChangeRun& changes, bool directed) const {
    Buffer<Step> steps(changes.size());
    std::ranges::transform(changes, steps.begin(), [&](const Change& change) {
      const Vertex source = cluster_of_[change.source()];
      const Vertex target = cluster_of_[change.target()];
      if (directed) return Step{edge_key(source, target), change.edges_added()};
      const bool inside = source == target && change.source() != change.target();
      return Step{edge_key(std::min(source, target), std::max(source, target)),
                  change.edges_added() * (inside ? 2 : 1)};
    });
    sort_by_edge(steps, static_cast<Vertex>(origin_.size()));
    return steps;
  }

  Team team_;
  DynamicGraph counts_;
  std::vector<Vertex> cluster_of_;
  std::vector<Vertex> origin_;
  std::vector<Vertex> sizes_;
  EdgeIndex first_edges_;
  EdgeIndex changed_edges_ = 0;
};

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
