// PageRank (Brin and Page, 1998): where a surfer spends its time who follows an edge with
// probability `damping`, and otherwise, or at a dangling vertex, teleports. The values sum to 1,
// and the guarantee is a proved bound on their L1 error.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/core/metrics.hpp"
#include "hunch/engine/checks.hpp"
#include "hunch/engine/run/lift.hpp"
#include "hunch/kernels/pagerank/pushes.hpp"
#include "hunch/kernels/pagerank/recovery.hpp"
#include "hunch/kernels/pagerank/tracker.hpp"

namespace hunch {
namespace detail {

class RankProgram {
 public:
  using Value = double;

  HUNCH_LAZY RankProgram(RankModel model, const Team& team)
      : model_(std::move(model)), team_(team), inverse_(model_.count()) {
    team.for_each(model_.count(), [&](Vertex vertex) {
      const double weight = model_.out_weight(vertex);
      inverse_[vertex] = weight > 0 ? 1 / weight : 0;
    });
  }

  double initial(Vertex vertex) const { return model_.teleport_to(vertex); }
  HUNCH_LAZY void before_round(std::span<const double> values) {
    const double dangling = careful_sum(model_.count(), team_, [&](Vertex vertex) {
      return inverse_[vertex] == 0 ? values[vertex] : 0;
    });
    base_ = 1 - model_.damping + (model_.damping * dangling);
  }
  double send(Vertex vertex, double value) const { return value * inverse_[vertex]; }
  double gather(double share, const Edge& edge) const {
    return model_.weighted ? share * edge.weight : share;
  }
  static double identity() { return 0; }
  static double combine(double left, double right) { return left + right; }
  static double rescale(double inflow, double factor) { return inflow * factor; }
  double apply(Vertex vertex, double /*value*/, double inflow) const {
    return (base_ * model_.teleport_to(vertex)) + (model_.damping * inflow);
  }
  static double influence(double /*value*/, double share, double inflow) {
    return inflow > 0 ? share / inflow : 0;
  }
  /// The bound that a synchronous round's change implies.
  double round_measure(double change) const {
    return change * model_.damping / (1 - model_.damping);
  }

 private:
  RankModel model_;
  Team team_;
  Buffer<double> inverse_;
  double base_ = 0;
};

}  // namespace detail

struct PageRank {
  double damping = 0.85;
  /// Follow edges in proportion to their weights.
  bool weighted = false;
  /// Personalised: always teleport here.
  std::optional<Vertex> source{};
  /// Personalised: a teleport weight for each vertex, in any scale.
  std::vector<double> teleport{};

  using Answer = Values<double>;
  static constexpr const char* metric = "l1";
  static constexpr Traits traits{.weights = true,
                                 .merge = Merge::sum,
                                 .recovery = Recovery::linear,
                                 .defers = true,
                                 .linear = true,
                                 .bounds_l1 = true,
                                 .lifts_locally = true};

  void describe(Needs& needs) const {
    needs.weighted = weighted;
    needs.gain = damping;
    needs.only_pulls = !weighted;
    if (source) needs.pinned = {*source};
    needs.may_stay_local = source.has_value();
  }
  HUNCH_LAZY void grow_to(Vertex count) {
    if (!teleport.empty()) teleport.resize(count);
  }

  HUNCH_LAZY void check(const Graph& graph) const {
    detail::check_damping(damping);
    if (source && !teleport.empty())
      throw UsageError("give PageRank a source or teleport weights, not both");
    if (source) detail::require_vertex(graph, *source, "source");
    if (weighted) detail::require_scoring_weights(graph);
    if (teleport.empty()) return;
    detail::require_per_vertex(graph, teleport.size(), 1, "teleport weights");
    for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex) {
      if (teleport[vertex] >= 0 && teleport[vertex] <= 1e250) continue;
      throw InputError("the teleport weight of " + graph.name(vertex) + " is " +
                       detail::number_text(teleport[vertex]) + ", expected 0 to 1e250");
    }
    if (std::ranges::max(teleport) < 1e-250)
      throw InputError("every teleport weight is 0, or nearly; expected one above 1e-250");
  }

  HUNCH_COLD void check_error(double error) const { detail::check_rank_error(damping, error); }

  HUNCH_LAZY detail::RankProgram bind(const Graph& graph, Rounds& rounds) const {
    return {model(graph, detail::team_of(rounds)), detail::team_of(rounds)};
  }

  HUNCH_LAZY HUNCH_COLD Solution<Answer> solve(const Graph& graph, Rounds& rounds,
                                               Answer start) const {
    if (graph.vertex_count() == 0) return {{}, Guarantee::certified(metric, 0)};
    const detail::RankModel ranks = model(graph, detail::team_of(rounds));
    if (detail::plan_of(rounds).order == detail::Order::deferred) {
      Solution<Answer> pushed = solve_deferred(ranks, rounds, std::move(start.values));
      if (pushed.converged || rounds.limited()) return pushed;
      start = std::move(pushed.answer);
      if (detail::plan_of(rounds).defers_locally)
        rounds.note("the ranks spread too far to stay local, so sweeps took over");
    }
    return detail::sweep_ranks(ranks, std::move(start.values), rounds);
  }

  /// Out-weights are kept by adding changes, which is exact only for whole numbers.
  HUNCH_LAZY HUNCH_COLD std::unique_ptr<Tracker<Answer>> track(const Graph& graph,
                                                               const Answer& answer,
                                                               Rounds& rounds) const {
    if (graph.vertex_count() == 0 || (weighted && !detail::has_whole_weights(graph)))
      return nullptr;
    return std::make_unique<detail::RankTracker<>>(model(graph, detail::team_of(rounds)),
                                                   answer.values, rounds);
  }

  HUNCH_LAZY Guarantee certify(const Graph& graph, Answer& answer, Rounds& rounds) const {
    return detail::certify_ranks(model(graph, detail::team_of(rounds)), answer.values, rounds);
  }

  /// A vertex of the small graph teleports for all that it stands for.
  HUNCH_LAZY PageRank on(const Reduction& reduction) const {
    const detail::ReductionPlan& how = detail::recipe_of(reduction);
    PageRank small{.damping = damping, .weighted = weighted || how.counts_edges || how.elimination};
    if (source && !how.elimination) {
      small.source = reduction.image[*source];
      return small;
    }
    const detail::RankModel ranks = model(how.original, detail::Team(1));
    const std::vector<double> forwarded = how.elimination
                                              ? detail::forwarded_teleport(ranks, *how.elimination)
                                              : std::vector<double>();
    small.teleport.resize(reduction.origin.size());
    for (Vertex vertex = 0; vertex < ranks.count(); ++vertex) {
      if (reduction.image[vertex] != no_vertex)
        small.teleport[reduction.image[vertex]] +=
            how.elimination ? forwarded[vertex] : ranks.teleport_to(vertex);
    }
    const bool level =
        std::ranges::adjacent_find(small.teleport, std::not_equal_to{}) == small.teleport.end();
    if (level || std::ranges::max(small.teleport) < 1e-250) small.teleport.clear();
    return small;
  }

  HUNCH_LAZY HUNCH_COLD Solution<Answer> lift(const Graph& graph, const Reduction& reduction,
                                              Solution<Answer> small, Rounds& rounds) const {
    const detail::RankModel ranks = model(graph, detail::team_of(rounds));
    Answer answer;
    if (detail::recipe_of(reduction).elimination) {
      answer.values = detail::substitute_ranks(ranks, reduction, small.answer.values);
      rounds.count(detail::recipe_of(reduction).elimination->in.links.size() +
                   (2 * detail::recipe_of(reduction).elimination->out.links.size()));
      const Guarantee guarantee = certify(graph, answer, rounds);
      return {std::move(answer), guarantee, small.converged};
    }
    answer.values =
        detail::spread_ranks(ranks, reduction, small.answer.values, detail::team_of(rounds));
    detail::recover(*this, graph, reduction, answer, rounds);
    detail::normalise_ranks(ranks, answer.values, detail::team_of(rounds));
    return {std::move(answer), {}, small.converged};
  }

  /// A filter loses rank on the way; what is left is scaled back to 1.
  HUNCH_LAZY HUNCH_COLD void finish(const Graph& graph, Answer& answer, Rounds& rounds) const {
    if (detail::ledger_of(rounds).filtered)
      detail::normalise_ranks(model(graph, detail::team_of(rounds)), answer.values,
                              detail::team_of(rounds));
  }

  static double score(const Answer& answer, Vertex vertex) { return answer.values[vertex]; }

  HUNCH_LAZY HUNCH_COLD static Accuracy accuracy(const Graph& /*graph*/, const Answer& found,
                                                 const Answer& truth, std::size_t top) {
    const double l1 = detail::l1_distance(found.values, truth.values);
    return {l1,
            {{"l1", l1}, {"top_overlap", detail::top_overlap(found.values, truth.values, top)}}};
  }

 private:
  /// It borrows the teleport weights.
  HUNCH_LAZY detail::RankModel model(const Graph& graph, const detail::Team& team) const {
    const double total = teleport.empty()
                             ? graph.vertex_count()
                             : detail::careful_sum(graph.vertex_count(), team,
                                                   [&](Vertex vertex) { return teleport[vertex]; });
    return {graph,  damping,  weighted && graph.weighted(),
            source, teleport, total > 0 ? 1 / total : 0};
  }

  HUNCH_LAZY HUNCH_COLD static Solution<Answer> solve_deferred(const detail::RankModel& ranks,
                                                               Rounds& rounds,
                                                               std::vector<double> start) {
    const Graph& graph = ranks.graph;
    detail::RankPushes pushes(ranks,
                              rounds.deterministic() ? detail::Team(1) : detail::team_of(rounds));
    if (start.empty()) {
      pushes.start_empty();
    } else {
      detail::normalise_ranks(ranks, start, detail::team_of(rounds));
      pushes.start_from(start, rounds);
    }
    const EdgeIndex widest =
        detail::survey_of(graph).sorted ? graph.vertex_count() : graph.out().arc_count();
    const Guarantee guarantee =
        pushes.settle(detail::StaticArcs(graph, ranks.weighted), widest, rounds.error(), rounds);
    return {{pushes.values()}, guarantee, guarantee.bound <= rounds.error()};
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
