// How a stream answers: by the kernel's tracker, on kept clusters, or by a run on the whole graph.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <any>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/dynamic/reference_graph.hpp"
#include "hunch/tune/any_kernel.hpp"
#include "hunch/tune/repair_credit.hpp"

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

/// It changes its kernel, so nothing else may use that meanwhile.
HUNCH_LAZY class AnyQueries {
 public:
  HUNCH_COLD AnyQueries(const Graph& first, std::shared_ptr<AnyKernel> kernel,
                        StreamSettings settings, std::any start = {})
      : kernel_(std::move(kernel)),
        plan_(std::move(settings.plan)),
        later_(std::move(settings.later)),
        compression_(settings.compression),
        graph_(first, {.merge = kernel_->traits.merge, .threads = plan_.threads}, true) {
    if (compression_ && kernel_->needs().weighted)
      throw UsageError("keepcompressed counts edges, so in a stream it cannot go with weights");
    if (compression_) compression_ = CompressionRules::of(*compression_, kernel_->needs());
    if (!compression_) last_ = std::move(start);
    // A reduction knows the graph as it was given, and a view's rows may since have been sorted.
    if (later_) first_ = first;
  }

  HUNCH_LIGHT BatchReport apply(const Batch& batch) {
    AppliedBatch report = graph_.apply(batch);
    const Vertex count = snapshot().vertex_count();
    if (report.new_vertices > 0) kernel_->grow_to(count);
    if (first_ && (!batch.updates.empty() || report.new_vertices > 0)) {
      plan_ = *later_;
      first_.reset();
    }
    if (reference_) reference_->follow(report);
    unanswered_ += report.changes->size();
    if (kernel_->is_tracking() &&
        !(is_worth_following() && kernel_->follow(edge_changes(*report.changes), count)))
      last_ = kernel_->stop_tracking();
    return report;
  }

  HUNCH_LIGHT AnyResult query() {
    AnyResult result = answer(true);
    if (!std::exchange(has_answered_, true)) kernel_->remember(result.answer);
    return result;
  }
  /// As query(), but an answer that was repaired in place is left out.
  HUNCH_LIGHT AnyResult refresh() {
    AnyResult result = answer(false);
    has_answered_ = true;
    return result;
  }
  /// The ChangedValues of the latest result, since the last call or else the first query().
  std::any changes_in(const AnyResult& latest) { return kernel_->changes_in(latest.answer); }

  Snapshot snapshot() const { return graph_.snapshot(); }
  HUNCH_APART Graph graph() const { return snapshot().graph(); }
  const AnyKernel& kernel() const { return *kernel_; }
  double drift() const { return reference_ ? reference_->drift() : 0; }
  void recluster() {
    reference_.reset();
    if (compression_) last_.reset();
  }

 private:
  Graph whole_graph() const { return first_ ? *first_ : graph(); }

  HUNCH_LIGHT AnyResult answer(bool whole) {
    Ledger ledger;
    if (later_ && !first_)
      ledger.note("the reduction had no effect: it was made before the graph changed");
    const std::size_t changes = std::exchange(unanswered_, 0);
    const bool tries = kernel_->is_tracking();
    if (auto tracked = track(ledger, whole)) {
      if (changes > 0) credit_.repaired();
      return std::move(*tracked);
    }
    tries ? credit_.gave_up(changes) : credit_.did_not_try();
    if (compression_) return compressed_query(std::move(ledger));
    const Graph graph = whole_graph();
    kernel_->pad(last_, graph.vertex_count());
    const bool may_track = !plan_.has_method() && plan_.precision == 0 && survey_of(graph).sorted;
    AnyResult result = may_track && kernel_->repairs() ? run_for_repairs(graph, ledger)
                                                       : kernel_->run(graph, plan_, last_, ledger);
    if (starts_warm()) last_ = result.answer;
    if (may_track) start_tracking(graph, result);
    return result;
  }

  bool is_worth_following() const {
    // No repair takes on this much, so the changes need not be copied for it.
    const bool is_large =
        unanswered_ > 4096 + ((snapshot().edge_count() + snapshot().vertex_count()) / 16);
    return !kernel_->repairs() || (!is_large && credit_.allows(unanswered_));
  }

  /// A repair needs exact monotone values, and scores with room under their bound.
  HUNCH_COLD Plan plan_for_repairs() const {
    constexpr double headroom = 0.5;
    Plan plan = plan_;
    if (kernel_->traits.family != Family::monotone) {
      plan.error = plan.error.value_or(default_error) * headroom;
    } else if (plan.error) {
      plan.error = 0;
    }
    return plan;
  }

  HUNCH_COLD AnyResult run_for_repairs(const Graph& graph, Ledger ledger) {
    AnyResult result = kernel_->run(graph, plan_for_repairs(), last_, ledger);
    if (result.converged || kernel_->traits.family == Family::monotone) return result;
    // The goal itself may be within reach, or met.
    ledger.stats.rounds = result.stats.rounds;
    ledger.stats.edges_visited = result.stats.edges_visited;
    return kernel_->run(graph, plan_, std::move(result.answer), std::move(ledger));
  }

  /// The textbook iteration has a start of its own.
  bool starts_warm() const {
    return kernel_->traits.family == Family::scores && plan_.order != Order::synchronous;
  }

  HUNCH_LIGHT void cluster(Ledger& ledger) {
    const ReduceContext context{kernel_->needs(), plan_.threads, plan_.seed};
    const Graph graph = whole_graph();
    // Its counts follow the changes, which know each edge once.
    const Graph simple = first_ ? graph : moment_of(snapshot()).flat;
    const CompressionRules rules{*compression_};
    reference_.emplace(simple, rules.first_clusters(simple, context), plan_.threads,
                       rules.newcomers ? std::optional(rules) : std::nullopt, plan_.seed);
    ledger.stats.edges_visited += (rules.hashes + 3) * both_sides(graph);
  }

  HUNCH_LIGHT AnyResult compressed_query(Ledger ledger) {
    if (drift() > compression_->drift_limit) {
      ledger.note("clustered again, at a drift of " + rounded_text(drift()));
      recluster();
    }
    if (!reference_) cluster(ledger);
    Plan plan = plan_;
    if (starts_warm()) plan.reduced_answer = kernel_->pad(last_, 0);
    plan.method = plan.method.empty() ? "keepcompressed" : "keepcompressed+" + plan.method;
    plan.reducers.insert(
        plan.reducers.begin(), [&](const Graph& seen, const ReduceContext& context) {
          Reduction reduction = reference_->compressed(seen, *compression_, context.needs);
          if (!seen.directed())
            reduction.graph = as_undirected(reduction.graph, Team(context.threads));
          return std::make_shared<const Reduction>(std::move(reduction));
        });
    return kernel_->run(whole_graph(), plan, {}, std::move(ledger));
  }

  HUNCH_LIGHT std::optional<AnyResult> track(Ledger& ledger, bool whole) {
    if (!kernel_->is_tracking()) return std::nullopt;
    ledger.enter(&Seconds::compute);
    Plan plan = plan_;
    plan.method = "incremental";
    plan.reason = "the last answer is kept up, and only what the batch moved is worked on";
    std::optional<AnyResult> result = kernel_->settle(plan, ledger, whole);
    if (!result) last_ = kernel_->stop_tracking();
    return result;
  }

  HUNCH_COLD void start_tracking(const Graph& graph, AnyResult& result) {
    const bool repairs = kernel_->repairs();
    if (repairs && (!result.converged || (kernel_->traits.family == Family::monotone &&
                                          result.guarantee.kind != Guarantee::Kind::exact)))
      return;
    Ledger ledger;
    const Plan plan = repairs ? plan_for_repairs() : plan_;
    Rounds rounds(plan, ledger);
    kernel_->start_tracking(graph, result.answer, rounds);
    // A repair sets itself up at its first use. Only the first answer waits for that.
    Ledger own;
    if (const auto first = repairs && !has_answered_ ? track(own, false) : std::nullopt)
      ledger.stats.edges_visited += first->stats.edges_visited;
    result.stats.seconds.finish += ledger.clock.seconds();
    result.stats.edges_visited += ledger.stats.edges_visited;
  }

  std::shared_ptr<AnyKernel> kernel_;
  Plan plan_;
  std::optional<Plan> later_;
  std::optional<Graph> first_;
  std::optional<KeepCompressed> compression_;
  ChangingGraph graph_;
  std::optional<ReferenceGraph> reference_;
  /// With KeepCompressed, on the clusters.
  std::any last_;
  bool has_answered_ = false;
  /// The changes to edges since the last answer.
  std::size_t unanswered_ = 0;
  RepairCredit credit_;
};

#ifdef HUNCH_COMPILED
extern template class AnyQueries<>;
#endif

/// A class that does not depend on K would be instantiated wherever this header is read.
template <Kernel K, class Untyped = AnyQueries<>>
class Queries : public Untyped {
 public:
  using Answer = AnswerOf<K>;

  Queries(const Graph& first, K kernel, StreamSettings settings, Answer start = {})
      : Untyped(first, any_kernel(std::move(kernel)), std::move(settings), std::move(start)) {}

  Result<Answer> query() { return typed<Answer>(Untyped::query()); }
  Result<ChangedValues<typename Answer::Value>> changes() {
    AnyResult result = Untyped::refresh();
    result.answer = Untyped::changes_in(result);
    return typed<ChangedValues<typename Answer::Value>>(std::move(result));
  }
  const K& kernel() const { return static_cast<const KernelOf<K>&>(Untyped::kernel()).kernel; }
};

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
