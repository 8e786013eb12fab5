// The way that every run takes: reduce, rounds, lift, refine, certify.
#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/core/ranking.hpp"
#include "hunch/engine/run/lift.hpp"
#include "hunch/engine/run/report.hpp"

namespace hunch::detail {

/// `plan` with no policy left: the tuned path, under the same goals and limits.
HUNCH_COLD inline Plan without_policies(Plan plan) {
  plan.order = Order::tuned;
  plan.reducers.clear();
  plan.filter = nullptr;
  return plan;
}

HUNCH_LAZY HUNCH_COLD void check_plan(const Plan& plan, const Traits& traits) {
  const auto refuse = [](bool wrong, const std::string& message) {
    if (wrong) throw UsageError(message);
  };
  refuse(
      plan.queue && (plan.filter || (plan.order != Order::automatic && plan.order != Order::tuned)),
      "the queue " + plan.queue_name + " orders the work itself, so it cannot go with " +
          plan.method);
  refuse(plan.queue && plan.deterministic &&
             (traits.family != Family::monotone || (plan.rounds && !plan.buckets)),
         "the queue " + plan.queue_name +
             " takes tasks in no fixed order, so this run cannot be deterministic");
  refuse(plan.filter && plan.order == Order::frontier && !plan.filters_frontier,
         "this edge filter needs sweeps, so it cannot go with frontier; graphguess can");
  refuse(plan.order == Order::deferred && !traits.defers,
         "this kernel cannot defer its changes; pagerank, labelprop and bp can");
}

HUNCH_LAZY HUNCH_COLD void check_request(const Plan& plan, const Traits& traits,
                                         std::size_t start_size, const Graph& graph) {
  if (plan.precision > 0 && !traits.bounds_l1) {
    throw UsageError(
        "a precision needs a bound on the L1 error, which this kernel lacks; give an error");
  }
  if (start_size > 0 && start_size != graph.vertex_count()) {
    throw UsageError("the start has " + std::to_string(start_size) +
                     " values, expected one for each of " + std::to_string(graph.vertex_count()) +
                     " vertices");
  }
}

/// The kinds of policy that a call's options may have put in its plan. A program compiles the
/// engine's paths for those alone.
struct Named {
  bool reducers = true;
  /// A filter, a queue, or an order of execution.
  bool orders = true;
};

/// The state of a stage: a solution, and whether its monotone values are safe bounds.
template <Answer A>
struct Stage {
  Solution<A> solution;
  bool safe = true;
};

template <Kernel K>
std::vector<Vertex> best_of(const K& kernel, const AnswerOf<K>& answer, std::size_t k,
                            const Team& team) {
  return best_vertices(static_cast<Vertex>(answer.values.size()), k, team,
                       [&](Vertex vertex) { return score_of(kernel, answer, vertex); });
}

template <Kernel K>
HUNCH_COLD Top top_of(const K& kernel, const Solution<AnswerOf<K>>& solution, std::size_t k,
                      const Team& team) {
  Top top{best_of(kernel, solution.answer, 2 * k, team)};
  std::vector<double> scores(top.vertices.size());
  for (std::size_t at = 0; at < scores.size(); ++at)
    scores[at] = score_of(kernel, solution.answer, top.vertices[at]);
  top.vertices.resize(std::min(k, top.vertices.size()));
  const Guarantee& guarantee = solution.guarantee;
  if (guarantee.kind == Guarantee::Kind::exact) top.certain = top.vertices.size();
  if (guarantee.kind == Guarantee::Kind::certified && guarantee.metric == "l1" &&
      (traits_of<K>().bounds_l1 || !Contracts<K>))
    top.certain = certain_by_l1(scores, k, guarantee.bound);
  if constexpr (HasCertain<K, AnswerOf<K>>) {
    if (guarantee.kind != Guarantee::Kind::exact && guarantee.kind != Guarantee::Kind::none)
      top.certain = kernel.certain(solution.answer, top.vertices);
  }
  return top;
}

template <std::floating_point Real>
bool all_finite(const std::vector<Real>& values) {
  return std::all_of(values.begin(), values.end(), [](double value) { return is_finite(value); });
}

/// Drops a start that could change which answer is reached, or that is no use.
template <Kernel K>
HUNCH_COLD void vet_start(const K& kernel, const Graph& graph, AnswerOf<K>& start, Ledger& ledger) {
  if (start.values.empty()) return;
  bool accepted = true;
  if constexpr (HasAcceptsStart<K, AnswerOf<K>>) accepted = kernel.accepts_start(graph, start);
  if (!accepted)
    ledger.note("it started afresh, as the answer that it reaches may depend on the start");
  if constexpr (std::floating_point<typename AnswerOf<K>::Value> &&
                traits_of<K>().family == Family::scores) {
    if (accepted && !all_finite(start.values)) {
      ledger.note("it started afresh, as the start had values that are not finite");
      accepted = false;
    }
  }
  if (!accepted) start = {};
}

template <Named May>
class Execution {
 public:
  explicit Execution(Ledger& ledger) : ledger_(ledger) {}

  /// Applies the reducers from `level` on, then solves. `origin` names the vertices of `graph` for
  /// a program that keeps the original ids.
  template <Kernel K>
  HUNCH_COLD Stage<AnswerOf<K>> descend(const K& kernel, const Graph& graph, const Plan& plan,
                                        std::size_t level, std::span<const Vertex> origin,
                                        AnswerOf<K> start) {
    std::optional<Plan> with_hierarchy;
    if constexpr (May.reducers) {
      Needs needs = needs_of(kernel);
      if (!origin.empty()) needs.pinned = renamed(needs.pinned, origin);
      for (; level < plan.reducers.size(); ++level) {
        const auto reduction = usable_reduction(graph, plan, level, needs);
        if (!reduction) continue;
        if (!recipe_of(*reduction).hierarchy)
          return through(kernel, graph, plan, level, origin, *reduction, needs);
        with_hierarchy.emplace(plan).hierarchy = recipe_of(*reduction).hierarchy;
      }
    }
    ledger_.enter(&Seconds::compute);
    Rounds rounds(with_hierarchy ? *with_hierarchy : plan, ledger_);
    enter(rounds, origin);
    return {detail::solve<May.orders>(kernel, graph, rounds, std::move(start))};
  }

  /// Goes on from an approximate stage, under a plan with no policy.
  template <Kernel K>
  HUNCH_COLD void refine(const K& kernel, const Graph& graph, const Plan& plan,
                         std::span<const Vertex> origin, Stage<AnswerOf<K>>& stage,
                         const SharedArray<Vertex>* affected) {
    Rounds rounds(plan, ledger_);
    enter(rounds, origin);
    if (rounds.limited()) {
      stage.solution.converged = false;
      return;
    }
    // Values that may be too good would never be corrected, so they are no start.
    if (traits_of<K>().family == Family::monotone && !stage.safe) stage.solution.answer = {};
    vet_start(kernel, graph, stage.solution.answer, ledger_);
    state_of(rounds).affected = stage.safe ? affected : nullptr;
    stage = {detail::solve<May.orders>(kernel, graph, rounds, std::move(stage.solution.answer))};
  }

 private:
  void enter(Rounds& rounds, std::span<const Vertex> origin) const {
    state_of(rounds).origin = origin;
    state_of(rounds).reduced = depth_ > 0;
  }

  static std::vector<Vertex> originals(std::vector<Vertex> vertices,
                                       std::span<const Vertex> origin) {
    for (std::size_t at = 0; at < vertices.size() && !origin.empty(); ++at)
      vertices[at] = origin[vertices[at]];
    return vertices;
  }

  static std::vector<Vertex> renamed(const std::vector<Vertex>& vertices,
                                     std::span<const Vertex> origin) {
    std::vector<Vertex> found;
    for (std::size_t small = 0; small < origin.size(); ++small) {
      if (std::ranges::count(vertices, origin[small]) > 0)
        found.push_back(static_cast<Vertex>(small));
    }
    return found;
  }

  HUNCH_COLD std::shared_ptr<const Reduction> usable_reduction(const Graph& graph, const Plan& plan,
                                                               std::size_t level,
                                                               const Needs& needs) {
    ledger_.enter(&Seconds::prepare);
    const bool last = level + 1 == plan.reducers.size();
    const Rounds rounds(plan, ledger_);
    auto reduction = plan.reducers[level](
        graph, {needs, plan.threads, plan.seed, last ? RowOrder::any : RowOrder::sorted,
                [&] { return rounds.interrupted(); },
                last ? side_read(needs, graph, plan) : EdgeSide::both});
    if (recipe_of(*reduction).hierarchy && (plan.filter || !last))
      throw UsageError(
          "a hierarchy holds one graph's distances, so no reducer or filter can follow it");
    // One made earlier is borrowed, and its cost was paid then.
    if (reduction.use_count() > 0)
      ledger_.stats.edges_visited += recipe_of(*reduction).edges_visited;
    check_reduction(*reduction, graph, needs, Team(plan.threads));
    const bool usable = is_usable(*reduction, graph, needs);
    const Graph& solved = usable ? reduction->graph : graph;
    ledger_.stats.reduced = {solved.vertex_count(), solved.edge_count()};
    return usable ? reduction : nullptr;
  }

  HUNCH_COLD bool is_usable(const Reduction& reduction, const Graph& graph, const Needs& needs) {
    const std::string& method = recipe_of(reduction).method;
    if (recipe_of(reduction).hierarchy) return true;
    if (recipe_of(reduction).failure != nullptr) {
      ledger_.note(method + " was given up: " + recipe_of(reduction).failure);
      return false;
    }
    if (&parts_of(reduction.graph) == &parts_of(graph) && recipe_of(reduction).score_buckets == 0) {
      ledger_.note(method + " found nothing to remove");
      return false;
    }
    const auto is_lost = [&](Vertex vertex) { return reduction.image[vertex] == no_vertex; };
    if (!recipe_of(reduction).elimination && std::ranges::any_of(needs.pinned, is_lost)) {
      ledger_.note(method + " removed a vertex that this run starts from, so it was not used");
      return false;
    }
    return true;
  }

  template <Kernel K>
  HUNCH_COLD Stage<AnswerOf<K>> through(const K& kernel, const Graph& graph, const Plan& plan,
                                        std::size_t level, std::span<const Vertex> origin,
                                        const Reduction& reduction, const Needs& needs) {
    constexpr Family family = traits_of<K>().family;
    const ReductionPlan& how = recipe_of(reduction);
    if (!how.warning.empty() && !plan.has_goal()) ledger_.note(how.warning);
    Plan inner = plan;
    inner.precision = 0;
    // Phase two starts from the affected vertices alone, so phase one must leave no slack.
    if (how.two_phase && family == Family::monotone) inner.error.reset();
    // The small graph's answer is only a start for scores, and no use beyond the graph's own error.
    if (family == Family::scores && !how.elimination && (how.two_phase || plan.has_goal()))
      inner.error = std::max(plan.error.value_or(0), how.two_phase ? 0.05 : 1e-3);
    if (how.first_phase_rounds)
      inner.rounds =
          std::min(plan.rounds.value_or(SIZE_MAX), ledger_.stats.rounds + *how.first_phase_rounds);
    std::vector<Vertex> inner_origin;
    if constexpr (KeepsIds<K>) inner_origin = originals(reduction.origin, origin);
    const auto reduced_kernel = restated(kernel, reduction, plan.seed);
    auto* const kept = static_cast<AnswerOf<K>*>(std::exchange(inner.reduced_answer, nullptr));
    AnswerOf<K> start = kept == nullptr ? AnswerOf<K>{} : std::move(*kept);
    if (!start.values.empty()) start.values.resize(reduction.graph.vertex_count());
    // With no goal, a lossy method does not promise which answer it reaches.
    if (plan.has_goal() || plan.certify) vet_start(reduced_kernel, reduction.graph, start, ledger_);
    ++depth_;
    Stage<AnswerOf<K>> small =
        descend(reduced_kernel, reduction.graph, inner, level + 1, inner_origin, std::move(start));
    --depth_;
    if constexpr (std::copyable<AnswerOf<K>> && family == Family::scores) {
      if (kept != nullptr) *kept = small.solution.answer;
    }

    ledger_.enter(&Seconds::finish);
    const bool settled = small.solution.guarantee.kind == Guarantee::Kind::exact;
    const Plan tuned = without_policies(plan);
    Rounds rounds(tuned, ledger_);
    enter(rounds, origin);
    Stage<AnswerOf<K>> stage{lift(kernel, graph, reduction, std::move(small.solution), rounds),
                             small.safe && Restates<K> && is_sound_for(reduction, needs)};
    const double goal = plan.error.value_or(family == Family::scores ? default_error : 0);
    if (how.two_phase && (stage.solution.guarantee.bound > goal || plan.precision > 0)) {
      // Phase two has the solver of phase one, unless labels from a start could not meet the goal.
      Plan second = tuned;
      if (family != Family::labels || !plan.has_goal()) second.order = plan.order;
      refine(kernel, graph, second, origin, stage,
             settled && how.affected ? &*how.affected : nullptr);
    }
    return stage;
  }

  Ledger& ledger_;
  /// How many reductions lie between the graph at hand and the original.
  std::size_t depth_ = 0;
};

template <Kernel K>
HUNCH_COLD bool meets_goal(const K& kernel, const Solution<AnswerOf<K>>& solution,
                           const Plan& plan) {
  if (solution.guarantee.bound > plan.error.value_or(infinity)) return false;
  if constexpr (traits_of<K>().has_score) {
    if (plan.precision > 0) {
      const Top top = top_of(kernel, solution, plan.top, Team(plan.threads));
      return is_precise(top.certain, top.vertices.size(), plan.precision);
    }
  }
  return true;
}

/// Ranks the best, and completes the report.
template <Kernel K>
HUNCH_COLD Result<AnswerOf<K>> conclude(const K& kernel, Solution<AnswerOf<K>> solution,
                                        const Plan& plan, Ledger& ledger) {
  if (fast_math) withdraw(solution.guarantee, ledger);
  Top top;
  if constexpr (traits_of<K>().has_score) {
    if (plan.top > 0) top = top_of(kernel, solution, plan.top, Team(plan.threads));
  }
  if (plan.has_goal()) {
    solution.converged = solution.guarantee.kind != Guarantee::Kind::none &&
                         solution.guarantee.bound <= plan.error.value_or(infinity) &&
                         is_precise(top.certain, top.vertices.size(), plan.precision);
  }
  close_report(plan, solution.guarantee, solution.converged, ledger);
  return {std::move(solution.answer), std::move(solution.guarantee), solution.converged,
          std::move(ledger.stats), std::move(top)};
}

/// The graph as `kernel` reads it, checked.
template <Kernel K>
HUNCH_COLD Graph prepared(const K& kernel, const Graph& given, const Team& team) {
  if constexpr (HasCheck<K>) kernel.check(given);
  const Needs needs = needs_of(kernel);
  if constexpr (HasReadAs<K>) return kernel.read_as(given, static_cast<int>(team.size()));
  return needs.weighted ? merged_by(given, needs.traits.merge, team) : given;
}

/// `ledger` may have been started earlier, to count the choice of the plan.
template <Named May = Named{}, Kernel K>
HUNCH_COLD Result<AnswerOf<K>> execute(const Graph& given, const K& kernel, const Plan& plan,
                                       AnswerOf<K> start = {}, Ledger ledger = {}) {
  const Team team(plan.threads);
  check_plan(plan, traits_of<K>());
  if constexpr (HasCheckError<K>) kernel.check_error(plan.error.value_or(default_error));
  check_request(plan, traits_of<K>(), start.values.size(), given);
  const Graph graph = prepared(kernel, given, team);
  vet_start(kernel, graph, start, ledger);

  Execution<May> execution(ledger);
  Stage<AnswerOf<K>> stage = execution.descend(kernel, graph, plan, 0, {}, std::move(start));
  ledger.enter(&Seconds::finish);
  Solution<AnswerOf<K>>& solution = stage.solution;
  const bool approximate = !plan.reducers.empty() ||
                           (plan.order != Order::automatic && plan.order != Order::tuned) ||
                           plan.filter;
  if (approximate && plan.has_goal() && !meets_goal(kernel, solution, plan))
    execution.refine(kernel, graph, without_policies(plan), {}, stage, nullptr);

  const Plan tuned = without_policies(plan);
  Rounds rounds(tuned, ledger);
  const bool wants_bound =
      plan.certify || plan.has_goal() || (plan.reducers.empty() && !plan.filter);
  if (plan.certify && solution.guarantee.kind != Guarantee::Kind::none)
    ledger.note("certifying had no effect: the run has a guarantee of its own");
  if (solution.guarantee.kind == Guarantee::Kind::none && wants_bound) {
    solution.guarantee = certify(kernel, graph, solution.answer, stage.safe, rounds);
    if (solution.guarantee.kind == Guarantee::Kind::exact) solution.converged = true;
    if (solution.guarantee.kind == Guarantee::Kind::none && plan.certify)
      ledger.note("no bound can be proved for this answer");
  }
  if (solution.guarantee.metric.empty()) solution.guarantee.metric = metric_of<K>();
  ledger.proved = solution.guarantee;
  if constexpr (HasFinish<K, AnswerOf<K>>) kernel.finish(graph, solution.answer, rounds);
  return conclude(kernel, std::move(solution), plan, ledger);
}

}  // namespace hunch::detail
