// A kernel's answer on a graph that changes: apply a batch, then ask again.
#pragma once

#include <memory>
#include <optional>
#include <utility>

#include "hunch/dynamic/reference_graph.hpp"
#include "hunch/tune/rank_tracker.hpp"
#include "hunch/tune/run.hpp"

namespace hunch {
namespace detail {

/// Gives new vertices their place in whatever a kernel or an answer holds for each vertex.
template <std::movable T>
void grow_to(T& holder, Vertex count) {
  const auto extend = [count](auto& items, std::size_t width, auto filler) {
    if (!items.empty()) items.resize(count * width, filler);
  };
  if constexpr (requires { holder.teleport; }) extend(holder.teleport, 1, 0.0);
  if constexpr (requires { holder.labels; }) extend(holder.labels, 1, no_label);
  if constexpr (requires { holder.priors; }) extend(holder.priors, holder.states, 1.0);
  if constexpr (requires { holder.hubs; }) extend(holder.hubs, 1, 0.0);
  if constexpr (requires { holder.scores; })
    extend(holder.scores, holder.classes,
           1.0 / static_cast<double>(std::max<std::size_t>(1, holder.classes)));
  if constexpr (requires { holder.values; }) extend(holder.values, 1, typename T::Value{});
}

}  // namespace detail

/// Kernels of Family::scores start each query from the answer before; the others start afresh.
template <Kernel K>
class Stream {
 public:
  using Answer = detail::AnswerOf<K>;

  /// The options hold for every query. KeepCompressed among them keeps its clusters between
  /// queries.
  template <detail::Option... Options>
  Stream(const Graph& first, K kernel, const Options&... options)
      : Stream(first, std::move(kernel), settings_of(options...)) {}

  /// Internal.
  struct Settings {
    detail::Plan plan;
    std::optional<KeepCompressed> compression;
  };
  Stream(const Graph& first, K kernel, Settings settings)
      : kernel_(std::move(kernel)),
        plan_(std::move(settings.plan)),
        compression_(settings.compression),
        graph_(first, {.merge = detail::traits_of<K>().merge, .threads = plan_.threads}) {
    if (compression_ && detail::needs_of(kernel_).weighted)
      throw UsageError("keepcompressed counts edges, so in a stream it cannot go with weights");
  }

  /// Throws InputError for a bad update, and then leaves all as it was.
  BatchReport apply(const Batch& batch) {
    BatchReport report = graph_.apply(batch);
    const Vertex count = snapshot().vertex_count();
    detail::grow_to(kernel_, count);
    if (reference_) reference_->follow(report);
    if (tracker_ && !tracker_->follow(*report.changes, count)) stop_tracking();
    return report;
  }

  /// The answer on the graph as it is now, with a guarantee about that graph.
  Result<Answer> query() {
    detail::Ledger ledger;
    if constexpr (std::same_as<K, PageRank>) {
      if (auto tracked = track(ledger)) return std::move(*tracked);
    }
    const Graph graph = snapshot().graph();
    detail::grow_to(last_, graph.vertex_count());
    detail::Plan plan = plan_;
    if (compression_) add_compression(graph, plan, ledger);
    Result<Answer> result = detail::run_plan(graph, kernel_, plan, last_, std::move(ledger));
    // The textbook iteration has a start of its own.
    if (detail::traits_of<K>().family == Family::scores &&
        plan_.order != detail::Order::synchronous)
      last_ = result;
    if constexpr (std::same_as<K, PageRank>) start_tracking(graph, result);
    return result;
  }

  Snapshot snapshot() const { return graph_.snapshot(); }
  /// With the new vertices added to its labels, priors or teleport weights.
  const K& kernel() const { return kernel_; }
  /// With KeepCompressed: the edges changed since the clustering, over those that there were then.
  double drift() const { return reference_ ? reference_->drift() : 0; }
  /// The next query clusters afresh.
  void recluster() { reference_.reset(); }

 private:
  template <detail::Option... Options>
  static Settings settings_of(const Options&... options) {
    static_assert((detail::suits<Options>(detail::traits_of<K>()) && ...),
                  "hunch: one of these options does not apply to this kernel; docs/methods.md has "
                  "the table of what does");
    Settings settings;
    [[maybe_unused]] const auto take = [&]<detail::Option O>(const O& option) {
      if constexpr (std::same_as<O, KeepCompressed>) {
        settings.compression = option;
      } else {
        detail::apply(settings.plan, option);
      }
    };
    (take(options), ...);
    return settings;
  }

  void add_compression(const Graph& graph, detail::Plan& plan, detail::Ledger& ledger) {
    if (drift() > compression_->drift_limit) {
      ledger.note("clustered again, at a drift of " + detail::rounded_text(drift()));
      recluster();
    }
    if (!reference_) {
      reference_.emplace(
          graph, compression_->leaders(graph, {detail::needs_of(kernel_), plan.threads, plan.seed}),
          plan.threads);
      ledger.stats.edges_visited += (compression_->hashes + 2) * detail::both_sides(graph);
    }
    plan.method = plan.method.empty() ? "keepcompressed" : "keepcompressed+" + plan.method;
    plan.reducers.insert(
        plan.reducers.begin(), [this](const Graph& seen, const ReduceContext& context) {
          Reduction reduction = reference_->compressed(seen, *compression_);
          if (!seen.directed())
            reduction.graph = detail::as_undirected(reduction.graph, detail::Team(context.threads));
          return std::make_shared<const Reduction>(std::move(reduction));
        });
  }

  std::optional<Result<Answer>> track(detail::Ledger& ledger)
    requires std::same_as<K, PageRank>
  {
    if (!tracker_) return std::nullopt;
    ledger.enter(&Seconds::compute);
    Rounds rounds(plan_, ledger);
    Solution<Answer> solution = tracker_->settle(rounds);
    if (!solution.converged && !rounds.limited()) {
      stop_tracking();
      return std::nullopt;
    }
    ledger.enter(&Seconds::finish);
    Top top = plan_.top > 0 ? detail::top_of(kernel_, solution, plan_.top, detail::team_of(rounds))
                            : Top{};
    ledger.stats.method = "incremental";
    ledger.stats.reason =
        "the last answer's residuals are kept, and only what the batch moved is pushed";
    ledger.stats.threads = static_cast<int>(rounds.workers());
    ledger.enter(&Seconds::finish);
    return Result<Answer>{std::move(solution.answer), solution.guarantee, solution.converged,
                          ledger.stats, std::move(top)};
  }

  void stop_tracking() {
    if constexpr (std::same_as<K, PageRank>) last_.values = tracker_->values();
    tracker_.reset();
  }

  void start_tracking(const Graph& graph, Result<Answer>& result)
    requires std::same_as<K, PageRank>
  {
    if (plan_.has_method() || compression_ || plan_.precision > 0 ||
        !detail::RankTracker::can_track(kernel_, graph))
      return;
    detail::Ledger ledger;
    Rounds rounds(plan_, ledger);
    tracker_ = std::make_unique<detail::RankTracker>(kernel_, graph, result.values, rounds);
    result.stats.seconds.finish += ledger.clock.seconds();
    result.stats.edges_visited += ledger.stats.edges_visited;
  }

  K kernel_;
  detail::Plan plan_;
  std::optional<KeepCompressed> compression_;
  DynamicGraph graph_;
  std::optional<detail::ReferenceGraph> reference_;
  std::unique_ptr<detail::RankTracker> tracker_;
  Answer last_;
};

}  // namespace hunch
