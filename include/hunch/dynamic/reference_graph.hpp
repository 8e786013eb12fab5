// KeepCompressed's reference graph: the number of edges between each two clusters, kept up under
// updates with no reclustering. It is fed what the exact graph really changed, so a repeated
// insertion or the removal of an absent edge cannot skew a count, and edges inside a cluster count
// on its loop. It also keeps the edges of the clusters' members, which correct their values.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/dynamic/dynamic_graph.hpp"
#include "hunch/dynamic/keep_compressed.hpp"

namespace hunch::detail {

class ReferenceGraph {
 public:
  /// `leader` names each vertex's cluster by one of its members. With `rules`, the vertices that
  /// arrive between two queries form clusters among themselves; else each is one of its own.
  HUNCH_LAZY ReferenceGraph(const Graph& graph, std::vector<Vertex> leader, int threads,
                            std::optional<CompressionRules> rules = {}, std::uint64_t seed = 1)
      : team_(threads),
        rules_(rules),
        seed_(seed),
        vertices_(graph.vertex_count()),
        first_edges_(graph.edge_count()) {
    const Grouping groups(std::move(leader), team_);
    counts_ = contract(graph, groups, Blend::sum, false, team_,
                       [](const Edge& /*edge*/) { return true; });
    add_clusters(groups);
    members_ = contract(graph, Grouping(each_alone(vertices_), team_), Blend::none, false, team_,
                        [&](const Edge& edge) { return touches_member(edge.source, edge.target); });
    for (Vertex vertex = 0; vertex < vertices_; ++vertex) {
      out_degrees_.push_back(static_cast<Vertex>(graph.out().degree(vertex)));
      in_degrees_.push_back(static_cast<Vertex>(graph.in(threads).degree(vertex)));
    }
  }

  /// The work waits for the next query, unless much is waiting.
  HUNCH_LAZY void follow(const AppliedBatch& report) {
    vertices_ += report.new_vertices;
    changed_edges_ += report.inserted + report.removed;
    if (!report.changes->empty()) pending_.push_back(report.changes);
    waiting_ += report.changes->size();
    if (waiting_ > 4096 + counts_.out().arc_count() + vertices_) catch_up();
  }

  /// The edges inserted or removed since the clustering, over those that the graph had then.
  double drift() const {
    return static_cast<double>(changed_edges_) /
           static_cast<double>(std::max<EdgeIndex>(1, first_edges_));
  }
  /// Each weight is a count of arcs.
  HUNCH_LAZY Snapshot counts() {
    catch_up();
    return snapshot_of(counts_version());
  }
  /// All the vertices, and the edges that have an end in a cluster of two or more.
  HUNCH_LAZY Graph member_edges() {
    catch_up();
    return members_;
  }

  /// The compressed graph of this moment, by the threshold rule. `original` is the exact graph, or
  /// with `local`, member_edges().
  HUNCH_LAZY Reduction compressed(const Graph& original, const KeepCompressed& options,
                                  const Needs& needs = {}, bool local = false) {
    catch_up();
    Reduction reduction{
        .graph = joined_clusters(counts_, sizes_, options.threshold, needs.scales_counts, team_),
        .image = cluster_of_,
        .origin = origin_};
    for (Vertex vertex = 0; vertex < vertices_; ++vertex) {
      if (!local || is_member_[vertex] != 0) reduction.recovered.push_back(vertex);
    }
    recipe_of(reduction) = {.original = original,
                            .needs = needs,
                            .method = std::string(KeepCompressed::name),
                            .counts_edges = true,
                            .edges_visited = both_sides(counts_)};
    if (!local) return reduction;
    recipe_of(reduction).out_degrees = out_degrees_;
    recipe_of(reduction).in_degrees = counts_.directed() ? in_degrees_ : out_degrees_;
    return reduction;
  }

 private:
  struct Step {
    std::uint64_t key;
    int edges;
  };

  bool touches_member(Vertex source, Vertex target) const {
    return (is_member_[source] | is_member_[target]) != 0;
  }
  Version counts_version() const {
    return {.base = counts_, .vertices = counts_.vertex_count(), .edges = counts_.edge_count()};
  }

  /// `groups` are of the vertices that have no cluster yet, numbered from 0.
  HUNCH_LAZY void add_clusters(const Grouping& groups) {
    const auto first_vertex = static_cast<Vertex>(cluster_of_.size());
    const auto first_cluster = static_cast<Vertex>(origin_.size());
    for (const Vertex group : groups.home) {
      cluster_of_.push_back(first_cluster + group);
      is_member_.push_back(groups.of(group).size() > 1 ? 1 : 0);
    }
    for (Vertex group = 0; group < groups.count(); ++group) {
      origin_.push_back(first_vertex + groups.origin[group]);
      sizes_.push_back(static_cast<Vertex>(groups.of(group).size()));
    }
  }

  HUNCH_LAZY void catch_up() {
    const auto known = static_cast<Vertex>(cluster_of_.size());
    if (pending_.empty() && known == vertices_) return;
    // In pairs, so that many small batches cost little more than one large.
    for (std::size_t gap = 1; gap < pending_.size(); gap *= 2) {
      for (std::size_t at = 0; at + gap < pending_.size(); at += 2 * gap)
        pending_[at] = std::make_shared<ChangeRun>(combined(*pending_[at], *pending_[at + gap]));
    }
    const auto run = pending_.empty() ? std::make_shared<const ChangeRun>() : pending_.front();
    pending_.clear();
    waiting_ = 0;
    if (known < vertices_) {
      add_clusters(Grouping(rules_ ? rules_->newcomer_leaders(*run, known, vertices_, seed_, team_)
                                   : each_alone(vertices_ - known),
                            team_));
    }
    update_counts(*run);
    update_members(*run);
  }

  HUNCH_LAZY void update_counts(const ChangeRun& run) {
    ChangeRun pairs;
    reserve_large(pairs, run.size());
    for (const Step& step : steps_of(run)) {
      if (pairs.empty() || pairs.back().key != step.key) pairs.push_back({step.key, 0, 0});
      pairs.back().after += step.edges;
    }
    std::erase_if(pairs, [](const Change& pair) { return pair.after == 0; });
    const Version before = counts_version();
    team_.for_ranges(pairs.size(), 4096, [&](std::size_t first, std::size_t last, std::size_t) {
      const std::span some = std::span(pairs).subspan(first, last - first);
      find_weights(before, some);
      for (Change& pair : some) {
        pair.after += is_nan(pair.before) ? 0 : pair.before;
        if (pair.after == 0) pair.after = absent;
      }
    });
    counts_ = changed(counts_, pairs, static_cast<Vertex>(origin_.size()));
  }

  HUNCH_LAZY void update_members(const ChangeRun& run) {
    out_degrees_.resize(vertices_);
    in_degrees_.resize(vertices_);
    ChangeRun touching;
    reserve_large(touching, run.size());
    std::vector<Vertex>& at_targets = counts_.directed() ? in_degrees_ : out_degrees_;
    for (const Change& change : run) {
      const auto added = static_cast<Vertex>(change.edges_added());
      out_degrees_[change.source()] += added;
      if (counts_.directed() || change.source() != change.target())
        at_targets[change.target()] += added;
      if (added != 0 && touches_member(change.source(), change.target()))
        touching.push_back(change);
    }
    members_ = changed(members_, touching, vertices_);
  }

  HUNCH_LAZY Graph changed(const Graph& graph, const ChangeRun& run, Vertex vertices) const {
    GraphParts parts;
    merge_edges(graph, run, vertices, team_, parts);
    return {std::move(parts), team_};
  }

  HUNCH_LAZY Buffer<Step> steps_of(const ChangeRun& changes) const {
    Buffer<Step> steps(changes.size());
    team_.for_each(changes.size(), [&, directed = counts_.directed()](std::size_t at) {
      const Change& change = changes[at];
      const Vertex source = cluster_of_[change.source()];
      const Vertex target = cluster_of_[change.target()];
      const bool inside = !directed && source == target && change.source() != change.target();
      steps[at] = {
          directed || source < target ? edge_key(source, target) : edge_key(target, source),
          change.edges_added() * (inside ? 2 : 1)};
    });
    sort_by_edge(steps, static_cast<Vertex>(origin_.size()));
    return steps;
  }

  Team team_;
  std::optional<CompressionRules> rules_;
  std::uint64_t seed_;
  Graph counts_;
  Graph members_;
  std::vector<Vertex> cluster_of_;
  std::vector<std::uint8_t> is_member_;
  std::vector<Vertex> out_degrees_;
  std::vector<Vertex> in_degrees_;
  std::vector<Vertex> origin_;
  std::vector<Vertex> sizes_;
  std::vector<std::shared_ptr<const ChangeRun>> pending_;
  std::size_t waiting_ = 0;
  Vertex vertices_;
  EdgeIndex first_edges_;
  EdgeIndex changed_edges_ = 0;
};

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
