// How a stream answers: by the kernel's tracker, on kept clusters, or by a run on the whole graph.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/dynamic/reference_graph.hpp"
#include "hunch/tune/run_plan.hpp"

namespace hunch::detail {

struct StreamSettings {
  Plan plan{};
  std::optional<KeepCompressed> compression{};
  /// The plan for a graph that has changed, if `plan` holds a reduction of the first.
  std::optional<Plan> later{};
};

template <Kernel K, Option... Options>
StreamSettings settings_of(const Options&... options) {
  require_suited<K, Options...>();
  StreamSettings settings;
  if constexpr ((std::same_as<Options, Reduction> || ...)) settings.later.emplace();
  [[maybe_unused]] const auto take = [&]<Option O>(const O& option) {
    if constexpr (std::same_as<O, KeepCompressed>) {
      settings.compression = option;
    } else if constexpr (std::same_as<O, Reduction>) {
      apply_made(settings.plan, std::make_shared<const Reduction>(option));
    } else {
      detail::apply(settings.plan, option);
      if (settings.later) detail::apply(*settings.later, option);
    }
  };
  (take(options), ...);
  return settings;
}

HUNCH_LAZY std::vector<EdgeChange> edge_changes(const ChangeRun& run) {
  const auto weight_of = [](const double& weight) {
    return is_nan(weight) ? std::nullopt : std::optional(weight);
  };
  std::vector<EdgeChange> changes;
  changes.reserve(run.size());
  for (const Change& change : run)
    changes.push_back(
        {change.source(), change.target(), weight_of(change.before), weight_of(change.after)});
  return changes;
}

template <Kernel K>
class Queries {
 public:
  using Answer = AnswerOf<K>;

  Queries(const Graph& first, K kernel, StreamSettings settings, Answer start = {})
      : kernel_(std::move(kernel)),
        plan_(std::move(settings.plan)),
        later_(std::move(settings.later)),
        compression_(settings.compression),
        graph_(first, {.merge = traits_of<K>().merge, .threads = plan_.threads}, true),
        last_(compression_ ? Answer{} : std::move(start)) {
    if (compression_ && needs_of(kernel_).weighted)
      throw UsageError("keepcompressed counts edges, so in a stream it cannot go with weights");
    // A reduction knows the graph as it was given, and a view's rows may since have been sorted.
    if (later_) first_ = first;
  }

  BatchReport apply(const Batch& batch) {
    AppliedBatch report = graph_.apply(batch);
    const Vertex count = snapshot().vertex_count();
    if (report.new_vertices > 0) {
      if constexpr (HasGrowTo<K>) kernel_.grow_to(count);
    }
    if (first_ && (!batch.updates.empty() || report.new_vertices > 0)) {
      plan_ = *later_;
      first_.reset();
    }
    if (reference_) reference_->follow(report);
    if (tracker_ && !tracker_->follow(edge_changes(*report.changes), count)) stop_tracking();
    return report;
  }

  Result<Answer> query() {
    Ledger ledger;
    if (later_ && !first_)
      ledger.note("the reduction had no effect: it was made before the graph changed");
    if (auto tracked = track(ledger)) return std::move(*tracked);
    if (compression_) return compressed_query(std::move(ledger));
    const Graph graph = whole_graph();
    if (!last_.values.empty() && last_.values.size() < graph.vertex_count())
      last_.values.resize(graph.vertex_count());
    Result<Answer> result = run_plan(graph, kernel_, plan_, last_, std::move(ledger));
    if (starts_warm()) last_ = result;
    if constexpr (HasTrack<K, Answer>) start_tracking(graph, result);
    return result;
  }

  Snapshot snapshot() const { return graph_.snapshot(); }
  const K& kernel() const { return kernel_; }
  double drift() const { return reference_ ? reference_->drift() : 0; }
  void recluster() {
    reference_.reset();
    if (compression_) last_ = {};
  }

 private:
  Graph whole_graph() const { return first_ ? *first_ : snapshot().graph(); }

  /// The textbook iteration has a start of its own.
  bool starts_warm() const {
    return traits_of<K>().family == Family::scores && plan_.order != Order::synchronous;
  }

  void cluster(Ledger& ledger) {
    const ReduceContext context{needs_of(kernel_), plan_.threads, plan_.seed};
    const Graph graph = whole_graph();
    // Its counts follow the changes, which know each edge once.
    const Graph simple = first_ ? graph : moment_of(snapshot()).flat;
    const CompressionRules rules{*compression_};
    reference_.emplace(simple, rules.leaders(simple, context), plan_.threads,
                       rules.newcomers ? std::optional(rules) : std::nullopt, plan_.seed);
    ledger.stats.edges_visited += (rules.hashes + 3) * both_sides(graph);
  }

  Result<Answer> compressed_query(Ledger ledger) {
    if (drift() > compression_->drift_limit) {
      ledger.note("clustered again, at a drift of " + rounded_text(drift()));
      recluster();
    }
    if (!reference_) cluster(ledger);
    // Only a proof needs the whole graph.
    const bool local = traits_of<K>().lifts_locally && !plan_.has_goal() && !plan_.certify;
    Plan plan = plan_;
    if (starts_warm()) plan.reduced_answer = &last_;
    plan.method = plan.method.empty() ? "keepcompressed" : "keepcompressed+" + plan.method;
    plan.reducers.insert(
        plan.reducers.begin(), [&](const Graph& seen, const ReduceContext& context) {
          Reduction reduction = reference_->compressed(seen, *compression_, context.needs, local);
          if (!seen.directed())
            reduction.graph = as_undirected(reduction.graph, Team(context.threads));
          return std::make_shared<const Reduction>(std::move(reduction));
        });
    const Graph graph = local ? reference_->member_edges() : whole_graph();
    return run_plan(graph, kernel_, plan, {}, std::move(ledger));
  }

  std::optional<Result<Answer>> track(Ledger& ledger) {
    if (!tracker_) return std::nullopt;
    ledger.enter(&Seconds::compute);
    Plan plan = plan_;
    plan.method = "incremental";
    plan.reason = "the last answer is kept up, and only what the batch moved is worked on";
    Rounds rounds(plan, ledger);
    Solution<Answer> solution = tracker_->settle(rounds);
    if (!solution.converged && !rounds.limited()) {
      stop_tracking();
      return std::nullopt;
    }
    ledger.enter(&Seconds::finish);
    return conclude(kernel_, std::move(solution), plan, ledger);
  }

  void stop_tracking() {
    last_ = tracker_->last();
    tracker_.reset();
  }

  void start_tracking(const Graph& graph, Result<Answer>& result) {
    if (plan_.has_method() || plan_.precision > 0 || !survey_of(graph).sorted) return;
    Ledger ledger;
    Rounds rounds(plan_, ledger);
    tracker_ = kernel_.track(graph, result, rounds);
    result.stats.seconds.finish += ledger.clock.seconds();
    result.stats.edges_visited += ledger.stats.edges_visited;
  }

  K kernel_;
  Plan plan_;
  std::optional<Plan> later_;
  std::optional<Graph> first_;
  std::optional<KeepCompressed> compression_;
  ChangingGraph graph_;
  std::optional<ReferenceGraph> reference_;
  std::unique_ptr<Tracker<Answer>> tracker_;
  /// With KeepCompressed, on the clusters.
  Answer last_;
};

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
