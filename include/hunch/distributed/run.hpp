// run() on a distributed graph: the same kernels, options and guarantees as on one machine.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <string>
#include <utility>
#include <vector>

#include "hunch/distributed/graph.hpp"
#include "hunch/distributed/kernels/components.hpp"
#include "hunch/distributed/kernels/labels.hpp"
#include "hunch/distributed/kernels/paths.hpp"
#include "hunch/distributed/kernels/scores.hpp"
#include "hunch/distributed/loops/refusals.hpp"
#include "hunch/engine/run/report.hpp"
#include "hunch/run.hpp"

namespace hunch {
namespace distributed {

/// The sources of a built-in kernel, in place of its own, whose 32 bits may be too few.
struct From {
  std::vector<Id> sources;
};

struct Ranked {
  Id id = 0;
  std::string name{};
  double score = 0;
};

/// The answer has the values of this rank's own vertices, by their indices. All else is of the
/// whole graph, and the same on every rank but for the threads. The seconds are the slowest rank's.
template <Answer A>
struct Result : hunch::Result<A> {
  /// The top K. `top.vertices` has their ids too, if the graph's fit 32 bits.
  std::vector<Ranked> best{};
  int ranks = 1;
  /// By all the ranks together, in this run.
  std::uint64_t bytes_sent = 0;
};

}  // namespace distributed

namespace detail::mpi {

template <class K>
concept TakesSources = OneOf<K, PageRank, BreadthFirst, ShortestPaths, WidestPaths>;
template <class K>
concept IsBuiltIn = TakesSources<K> || OneOf<K, Hits, LabelPropagation, Components>;
/// Its answer is its vertex program's values, with nothing made of the whole before or after.
template <class K>
concept IsOnlyProgram = HasProgram<K> && !HasReadAs<K> && !HasFinish<K, AnswerOf<K>> &&
                        std::same_as<AnswerOf<K>, Values<typename ProgramOf<K>::Value>>;

template <Kernel K>
auto solve_any(Stage& stage, const K& kernel, const std::vector<Id>& from,
               const AnswerOf<K>& start) {
  if (!TakesSources<K> && !from.empty())
    throw UsageError("From gives the sources of pagerank, bfs, sssp and sswp, and of no other");
  if constexpr (IsBuiltIn<K>) {
    return mpi::solve(stage, kernel, from, start);
  } else if constexpr (IsOnlyProgram<K>) {
    if constexpr (HasAcceptsStart<K, AnswerOf<K>>) {
      if (stage.ranks.any(!start.values.empty()))
        stage.rounds.note(
            "it started afresh, as the answer that it reaches may depend on the start");
      return run_by_ids(stage, kernel, {});
    } else {
      return run_by_ids(stage, kernel, start);
    }
  } else {
    throw UsageError(std::string("this kernel does not run on several ranks; those that do are ") +
                     kernels_that_apply + ", and any vertex program with no read_as() or finish()");
    return Solution<AnswerOf<K>>{};
  }
}

/// Throws unless the plan's method runs on several ranks.
inline void require_method(const Plan& plan) {
  const bool ordered = plan.order == Order::automatic || plan.order == Order::tuned ||
                       plan.order == Order::synchronous;
  if (!ordered || !plan.reducers.empty() || plan.filter) refuse_method(plan.method);
  if (plan.queue && !plan.buckets) refuse_queue(plan.queue_name);
}

/// Ranks that took different turns would wait for each other for ever.
inline void require_alike(Ranks& ranks, const Plan& plan) {
  const std::array<double, 6> own{plan.error.value_or(-1),
                                  plan.rounds ? static_cast<double>(*plan.rounds) : -1,
                                  static_cast<double>(plan.top),
                                  plan.precision,
                                  plan.order == Order::synchronous ? 1.0 : 0.0,
                                  plan.deterministic ? 1.0 : 0.0};
  if (ranks.from_each(own)[0] != own)
    throw UsageError("the ranks were given different goals or methods, expected the same on all");
}

template <Kernel K, Answer A>
void rank_the_best(const Stage& stage, const K& kernel, distributed::Result<A>& result) {
  const std::size_t k = stage.plan.top;
  std::vector<Scored> best = stage.best(2 * k, [&](Vertex index) {
    if constexpr (std::same_as<A, AnswerOf<K>>) {
      return score_of(kernel, result, index);
    } else {
      return static_cast<double>(result.values[index]);
    }
  });
  const Guarantee& guarantee = result.guarantee;
  if (guarantee.kind == Guarantee::Kind::certified && traits_of<K>().bounds_l1)
    result.top.certain = certain_among(best, k, guarantee.bound);
  best.resize(std::min(k, best.size()));
  if (guarantee.kind == Guarantee::Kind::exact) result.top.certain = best.size();
  std::vector<Id> ids(best.size());
  std::ranges::transform(best, ids.begin(), &Scored::id);
  const VertexNames names = stage.part.directory.names_of(stage.ranks, ids);
  for (Vertex at = 0; at < best.size(); ++at)
    result.best.push_back({best[at].id, names.name(at), best[at].score});
  if (stage.part.vertex_count() <= max_vertices) result.top.vertices.assign(ids.begin(), ids.end());
}

template <Kernel K, Answer A>
distributed::Result<A> conclude(Stage& stage, const K& kernel, Solution<A> solution) {
  stage.ledger.enter(&Seconds::finish);
  if (fast_math) withdraw(solution.guarantee, stage.ledger);
  if (solution.guarantee.metric.empty()) solution.guarantee.metric = metric_of<K>();
  distributed::Result<A> result{
      {std::move(solution.answer), solution.guarantee, solution.converged}};
  Plan plan = stage.plan;
  if constexpr (traits_of<K>().has_score) {
    if (plan.top > 0) rank_the_best(stage, kernel, result);
  }
  if (plan.has_goal()) {
    result.converged = result.guarantee.kind != Guarantee::Kind::none &&
                       result.guarantee.bound <= plan.error.value_or(infinity) &&
                       is_precise(result.top.certain, result.best.size(), plan.precision);
  }
  if (plan.certify && result.guarantee.kind != Guarantee::Kind::none)
    stage.rounds.note("certifying had no effect: the run has a guarantee of its own");
  stage.ledger.stats.edges_visited = stage.ranks.sum(stage.ledger.stats.edges_visited);
  // The report names the limit that the ranks agreed on.
  const Stop stop = stage.ranks.stop();
  plan.cancel_flag = CancelFlag(bool{stop.cancelled});
  if (stop.late) plan.deadline = 0;
  plan.reason = plan.has_method() ? "" : "the tuned path is the one that runs on several ranks";
  close_report(plan, result.guarantee, result.converged, stage.ledger);
  result.stats = std::move(stage.ledger.stats);
  result.stats.seconds =
      std::ranges::max(stage.ranks.from_each(result.stats.seconds), {}, &Seconds::run);
  result.ranks = static_cast<int>(stage.ranks.size());
  return result;
}

template <Kernel K>
auto run_plan(const distributed::Graph& graph, const K& kernel, const Plan& plan,
              const std::vector<Id>& from = {}, const AnswerOf<K>& start = {}) {
  const Part& part = part_of(graph);
  Ranks& ranks = *part.ranks;
  return ranks.guarded([&] {
    const std::uint64_t sent = ranks.bytes_sent();
    require_method(plan);
    check_plan(plan, traits_of<K>());
    if constexpr (HasCheckError<K>) kernel.check_error(plan.error.value_or(default_error));
    if (plan.precision > 0 && !traits_of<K>().bounds_l1) {
      throw UsageError(
          "a precision needs a bound on the L1 error, which this kernel lacks; give an error");
    }
    require_alike(ranks, plan);
    if (ranks.any(!start.values.empty()))
      require_own(part, start.values.size(), "values to start from");
    Stage stage(part, plan, needs_of(kernel));
    const Watch watch(stage);
    auto result = conclude(stage, kernel, solve_any(stage, kernel, from, start));
    result.bytes_sent = ranks.sum(ranks.bytes_sent() - sent);
    return result;
  });
}

template <class O>
concept RunOption = Option<O> || std::same_as<O, distributed::From>;

}  // namespace detail::mpi

/// Collective, with the same kernel and options on every rank. A deadline or a cancellation on any
/// rank ends the run on all, and an exception on any is thrown on all.
template <Kernel K, detail::mpi::RunOption... Options>
auto run(const distributed::Graph& graph, const K& kernel, const Options&... options) {
  detail::Plan plan;
  std::vector<distributed::Id> from;
  detail::AnswerOf<K> start;
  [[maybe_unused]] const auto take = [&]<detail::mpi::RunOption O>(const O& option) {
    if constexpr (std::same_as<O, distributed::From>) {
      from = option.sources;
    } else {
      detail::require_suited<K, O>();
      detail::apply(plan, option);
      if constexpr (requires { option.answer; }) start = option.answer;
    }
  };
  detail::mpi::part_of(graph).ranks->guarded([&] { (take(options), ...); });
  return detail::mpi::run_plan(graph, kernel, plan, from, start);
}

namespace distributed {

using hunch::run;

}  // namespace distributed
}  // namespace hunch

#include "hunch/core/restore_macros.inc"
