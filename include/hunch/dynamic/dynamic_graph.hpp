// An exact graph under batches of updates. A batch becomes one sorted run of changes, and runs of
// like size are merged, so its cost follows its own size (times a logarithm, averaged over
// batches).
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <bit>
#include <cmath>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/dynamic/snapshot.hpp"
#include "hunch/graph/direction.hpp"
#include "hunch/graph/merge.hpp"
#include "hunch/graph/update.hpp"

namespace hunch {

/// What a batch did, all told: an edge that it inserts and then removes counts for neither.
struct BatchReport {
  EdgeIndex inserted = 0;
  EdgeIndex removed = 0;
  EdgeIndex reweighed = 0;
  /// Updates that changed nothing when their turn came.
  EdgeIndex ignored = 0;
  Vertex new_vertices = 0;
};

struct DynamicOptions {
  /// For the edges that the first graph's input repeated.
  Merge merge = Merge::lightest;
  int threads = 0;
};

namespace detail {

struct AppliedBatch : BatchReport {
  SharedRun changes{};
};

class ChangingGraph {
 public:
  /// With `keeps_parallel`, a view's repeated edges stay apart until an update names them.
  HUNCH_LAZY explicit ChangingGraph(const Graph& first = {}, const DynamicOptions& options = {},
                                    bool keeps_parallel = false)
      : now_(
            snapshot_of(resting(simple(first, options), options.threads,
                                keeps_parallel ? parallel_edges_of(first) : SharedArray<Edge>()))) {
  }

  Snapshot snapshot() const { return now_; }

  /// Throws InputError for a bad update, and then leaves the graph as it was.
  HUNCH_LAZY AppliedBatch apply(const Batch& batch) {
    Version next = moment_of(now_).is_flat ? folded(now_) : version_of(now_);
    const Vertex before = next.vertices;
    next.vertices = checked_vertices(batch, next);
    // Folding the runs into the base takes linear time, which this many changes have paid for.
    const std::size_t most_pending = 4096 + ((next.base.edge_count() + next.vertices) / 2);
    if (next.runs.empty()) changed_ = std::make_shared<KeyFilter>(most_pending);
    AppliedBatch report = resolve(batch.updates, next, *changed_);
    report.new_vertices = next.vertices - before;
    next.parallel = without_updated(next.parallel, batch.updates, next.base.directed());
    next.edges += report.inserted - report.removed;
    if (!batch.new_names.empty())
      next.new_names.emplace_back(
          before, std::make_shared<const std::vector<std::string>>(batch.new_names));

    if (!report.changes->empty()) add_run(next, report.changes);
    std::size_t pending = 1024 * next.new_names.size();
    for (const SharedRun& run : next.runs) pending += run->size();
    const bool folds = pending > most_pending;
    Snapshot made = snapshot_of(std::move(next));
    now_ = folds ? snapshot_of(folded(made)) : std::move(made);
    return report;
  }

 private:
  struct Entry {
    std::uint64_t key;
    std::size_t index;
  };

  /// Runs whose sizes have as many digits in this base are merged once there are that many.
  static constexpr std::size_t fan_in = 8;

  HUNCH_LAZY static void add_run(Version& version, const SharedRun& run) {
    std::vector<SharedRun>& runs = version.runs;
    const auto tier = [](const SharedRun& some) {
      return std::bit_width(some->size()) / std::countr_zero(fan_in);
    };
    runs.push_back(run);
    for (;;) {
      auto first = runs.end() - 1;
      while (first != runs.begin() && tier(*(first - 1)) <= tier(runs.back())) --first;
      const std::span<const SharedRun> alike(first, runs.end());
      if (alike.size() < fan_in) return;
      *first = combined(alike, Team(version.threads));
      runs.erase(first + 1, runs.end());
    }
  }

  static Version resting(const Graph& graph, int threads, SharedArray<Edge> parallel) {
    return {.base = graph,
            .vertices = graph.vertex_count(),
            .edges = graph.edge_count(),
            .threads = threads,
            .parallel = std::move(parallel)};
  }
  static Version folded(const Snapshot& snapshot) {
    snapshot.graph();
    const Moment& moment = moment_of(snapshot);
    return resting(moment.flat, moment.version.threads, moment.version.parallel);
  }

  // Sorted rows with no repeats, as the merges need.
  HUNCH_LAZY static Graph simple(Graph graph, const DynamicOptions& options) {
    const Team team(options.threads);
    if (!survey_of(graph).sorted ||
        (graph.directed() && parts_of(graph).in && !survey(graph.in(), {}, team).sorted)) {
      graph = build_from_blocks(
          blocks_of_graph(graph, graph.weighted(), team, [](const Edge& /*edge*/) { return true; }),
          graph.vertex_count(), graph.weighted(), without_edges(graph, graph.directed()), team);
    }
    graph = merged_by(graph, options.merge, team);
    if (parts_of(graph).repeats.empty()) return graph;
    GraphParts parts = parts_of(graph);
    parts.repeats = {};
    return {std::move(parts), team};
  }

  HUNCH_LAZY static Vertex checked_vertices(const Batch& batch, const Version& version) {
    std::uint64_t vertices = version.vertices + batch.new_names.size();
    for (std::size_t index = 0; index < batch.updates.size(); ++index) {
      const Update& update = batch.updates[index];
      const auto fail = [&](const std::string& what) {
        throw InputError("update " + std::to_string(index + 1) + " of the batch " + what);
      };
      const double weight = update.weight.value_or(1);
      if (!is_finite(weight))
        fail("has weight " + number_text(weight) + ", expected a finite number");
      if (update.kind == Update::Kind::reweigh && !update.weight)
        fail("gives no weight, expected the new one");
      if (update.kind != Update::Kind::remove && weight != 1 && !version.base.weighted())
        fail("has a weight, and the graph is unweighted");
      if (update.kind == Update::Kind::insert)
        vertices = std::max(vertices, std::uint64_t{std::max(update.source, update.target)} + 1);
      if (vertices > max_vertices) fail("names a vertex beyond the range of 32-bit ids");
    }
    require_memory(16.0 * static_cast<double>(vertices),
                   "a graph of " + std::to_string(vertices) + " vertices");
    return static_cast<Vertex>(vertices);
  }

  static double outcome(const Update& update, double weight) {
    if (update.kind == Update::Kind::remove) return absent;
    if (is_nan(weight))
      return update.kind == Update::Kind::insert ? update.weight.value_or(1) : weight;
    return update.weight.value_or(weight);
  }

  HUNCH_LAZY static AppliedBatch resolve(const std::vector<Update>& updates, const Version& version,
                                         KeyFilter& changed) {
    AppliedBatch report;
    Buffer<Entry> entries(updates.size());
    std::size_t size = 0;
    for (std::size_t index = 0; index < updates.size(); ++index) {
      const auto [low, high] = std::minmax(updates[index].source, updates[index].target);
      const std::uint64_t key = version.base.directed()
                                    ? edge_key(updates[index].source, updates[index].target)
                                    : edge_key(low, high);
      if (high < version.vertices) entries[size++] = {key, index};
    }
    entries.shrink(size);
    sort_by_edge(entries, version.vertices);

    ChangeRun run(size);
    Buffer<std::size_t> starts(size + 1);
    std::size_t edges = 0;
    for (std::size_t at = 0; at < size; ++at) {
      if (at > 0 && entries[at - 1].key == entries[at].key) continue;
      starts[edges++] = at;
    }
    starts[edges] = size;
    run.shrink(edges);
    const auto play = [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
      for (std::size_t at = first; at < last; ++at) run[at] = {entries[starts[at]].key, 0, 0};
      find_weights(version, std::span(run).subspan(first, last - first), &changed);
      EdgeIndex effective = 0;
      for (std::size_t at = first; at < last; ++at) {
        constexpr std::size_t ahead = 16;
        if (at + ahead < last) prefetch(&updates[entries[starts[at + ahead]].index]);
        double& weight = run[at].after = run[at].before;
        for (std::size_t turn = starts[at]; turn < starts[at + 1]; ++turn) {
          const double before =
              std::exchange(weight, outcome(updates[entries[turn].index], weight));
          effective += same_weight(before, weight) ? 0 : 1;
        }
      }
      return effective;
    };
    report.ignored = updates.size() - Team(version.threads).sum_ranges(run.size(), 4096, play);
    drop_idle(run);
    for (const Change& change : run) {
      report.inserted += change.edges_added() > 0 ? 1 : 0;
      report.removed += change.edges_added() < 0 ? 1 : 0;
    }
    report.reweighed = run.size() - report.inserted - report.removed;
    report.changes = std::make_shared<const ChangeRun>(std::move(run));
    return report;
  }

  Snapshot now_;
  /// It has the keys of the pending runs. Copies of this share it, which only adds to them.
  std::shared_ptr<KeyFilter> changed_;
};

}  // namespace detail

/// One thread applies batches and takes snapshots; any thread may read those.
class DynamicGraph {
 public:
  /// It keeps the direction of `first`, and has weights if that does.
  explicit DynamicGraph(const Graph& first = {}, const DynamicOptions& options = {})
      : graph_(first, options) {}

  Snapshot snapshot() const { return graph_.snapshot(); }
  /// Throws InputError for a bad update, and then leaves the graph as it was.
  BatchReport apply(const Batch& batch) { return graph_.apply(batch); }

 private:
  detail::ChangingGraph graph_;
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
