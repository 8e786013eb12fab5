// KeepCompressed's reference graph: the number of edges between each two clusters, kept up under
// updates with no reclustering. It is fed what the exact graph really changed, so a repeated
// insertion or the removal of an absent edge cannot skew a count, and edges inside a cluster count
// on its loop.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <bit>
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
  /// With `rules`, a vertex that gets its first edges may join a cluster; else it is one of its
  /// own.
  HUNCH_LAZY ReferenceGraph(const Graph& graph, Clusters clusters, int threads,
                            std::optional<CompressionRules> rules = {}, std::uint64_t seed = 1)
      : team_(threads),
        rules_(rules),
        seed_(seed),
        vertices_(graph.vertex_count()),
        first_edges_(graph.edge_count()) {
    Grouping groups(std::move(clusters.leader), team_);
    counts_ = contract(graph, groups, Blend::sum, false, team_, KeepsAll{});
    for (Vertex group = 0; group < groups.count(); ++group)
      sizes_.push_back(static_cast<Vertex>(groups.of(group).size()));
    cluster_of_ = std::move(groups.home);
    origin_ = std::move(groups.origin);
    if (!rules_) return;
    open_.resize(std::bit_ceil(std::max<std::size_t>(least_open, 2 * std::size_t{vertices_})));
    for (const Signature& member : clusters.signatures) {
      if (sizes_[cluster_of_[member.vertex]] < rules_->chunk)
        open_for(member.key) = {static_cast<std::uint32_t>(member.key >> 32),
                                cluster_of_[member.vertex]};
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

  /// The compressed graph of this moment, by the threshold rule. `original` is the exact graph.
  HUNCH_LAZY Reduction compressed(const Graph& original, const KeepCompressed& options,
                                  const Needs& needs = {}) {
    catch_up();
    Reduction reduction{
        .graph = joined_clusters(counts_, sizes_, options.threshold, needs.scales_counts, team_),
        .image = cluster_of_,
        .origin = origin_,
        .recovered = each_alone(vertices_),
        .recovery_rounds = options.recovery_rounds.value_or(1)};
    recipe_of(reduction) = {.original = original,
                            .needs = needs,
                            .method = std::string(KeepCompressed::name),
                            .counts_edges = true,
                            .edges_visited = both_sides(counts_)};
    return reduction;
  }

 private:
  /// So that a stream that starts small can still tell its newcomers apart.
  static constexpr std::size_t least_open = 1 << 16;

  /// The cluster that takes newcomers with some signature. Another signature may evict it.
  struct Open {
    std::uint32_t check = 0;
    Vertex cluster = no_vertex;
  };

  struct Step {
    std::uint64_t key;
    int edges;
  };

  Version counts_version() const {
    return {.base = counts_, .vertices = counts_.vertex_count(), .edges = counts_.edge_count()};
  }

  Open& open_for(std::uint64_t key) { return open_[key & (open_.size() - 1)]; }

  HUNCH_LAZY Vertex new_cluster(Vertex first_member) {
    origin_.push_back(first_member);
    sizes_.push_back(1);
    return cluster_of_[first_member] = static_cast<Vertex>(origin_.size() - 1);
  }

  /// Gives a cluster to each vertex whose first edges are in `run`.
  HUNCH_LAZY void place_arrivals(std::span<const Change> run) {
    cluster_of_.resize(vertices_, no_vertex);
    std::vector<Vertex> place(vertices_, no_vertex);
    for (const Change& change : run) place[change.source()] = place[change.target()] = 0;
    std::vector<Vertex> arrivals;
    for (Vertex vertex = 0; vertex < vertices_; ++vertex) {
      const bool arrives = place[vertex] == 0 && cluster_of_[vertex] == no_vertex;
      place[vertex] = arrives ? static_cast<Vertex>(arrivals.size()) : no_vertex;
      if (arrives) arrivals.push_back(vertex);
    }
    if (rules_ && !arrivals.empty()) {
      for (const Signature& arrival : rules_->signatures_in(run, arrivals, place, seed_)) {
        Open& open = open_for(arrival.key);
        const auto check = static_cast<std::uint32_t>(arrival.key >> 32);
        if (open.cluster != no_vertex && open.check == check &&
            sizes_[open.cluster] < rules_->chunk) {
          ++sizes_[cluster_of_[arrival.vertex] = open.cluster];
        } else {
          open = {check, new_cluster(arrival.vertex)};
        }
      }
    }
    for (const Vertex vertex : arrivals) {
      if (cluster_of_[vertex] == no_vertex) new_cluster(vertex);
    }
  }

  HUNCH_LAZY void catch_up() {
    if (pending_.empty() && cluster_of_.size() == vertices_) return;
    const SharedRun run = combined(pending_, team_);
    pending_.clear();
    waiting_ = 0;
    place_arrivals(*run);
    update_counts(*run);
  }

  HUNCH_LAZY void update_counts(const ChangeRun& run) {
    ChangeRun pairs(run.size());
    std::size_t size = 0;
    for (const Step& step : steps_of(run)) {
      if (size == 0 || pairs[size - 1].key != step.key) pairs[size++] = {step.key, 0, 0};
      pairs[size - 1].after += step.edges;
    }
    pairs.shrink(size);
    drop_idle(pairs);
    const Version before = counts_version();
    team_.for_ranges(pairs.size(), 4096, [&](std::size_t first, std::size_t last, std::size_t) {
      const std::span some = std::span(pairs).subspan(first, last - first);
      find_weights(before, some);
      for (Change& pair : some) {
        pair.after += is_nan(pair.before) ? 0 : pair.before;
        if (pair.after == 0) pair.after = absent;
      }
    });
    GraphParts parts;
    merge_edges(counts_, pairs, static_cast<Vertex>(origin_.size()), team_, parts);
    counts_ = {std::move(parts), team_};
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
  /// A vertex has none until it has an edge.
  std::vector<Vertex> cluster_of_;
  std::vector<Open> open_;
  std::vector<Vertex> origin_;
  std::vector<Vertex> sizes_;
  std::vector<SharedRun> pending_;
  std::size_t waiting_ = 0;
  Vertex vertices_;
  EdgeIndex first_edges_;
  EdgeIndex changed_edges_ = 0;
};

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
