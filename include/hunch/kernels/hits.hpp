// Hubs and authorities (Kleinberg, 1999), each summing to 1, from equal hubs. A round makes the
// authorities from the hubs and then the hubs from those. The guarantee is a residual: the L1
// change that one more round would make to the two together.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/core/metrics.hpp"
#include "hunch/engine/answers.hpp"
#include "hunch/engine/checks.hpp"
#include "hunch/engine/linear/sums.hpp"
#include "hunch/engine/run/lift.hpp"
#include "hunch/engine/spectral/leading_vector.hpp"
#include "hunch/engine/spectral/packed_search.hpp"
#include "hunch/engine/sweeps/residual.hpp"
#include "hunch/kernels/hits/guessed.hpp"

namespace hunch {
namespace detail {

class HitsRounds {
 public:
  HitsRounds(const Graph& graph, bool weighted, Rounds& rounds)
      : graph_(graph),
        weighted_(weighted && graph.weighted()),
        rounds_(rounds),
        team_(team_of(rounds)),
        all_{.in = in_edges(rounds, graph), .out = graph.out()},
        peers_(state_of(rounds).peers),
        count_(peers_ == nullptr ? graph.vertex_count() : peers_->own_count) {}

  /// Makes a distribution of `values`; an even one if they are no use.
  HUNCH_LAZY void normalise(std::vector<double>& values) const {
    values.resize(count_);
    const double total = over_all(peers_, team_.sum(values.size(), [&](std::size_t at) {
      return values[at] = values[at] > 0 ? values[at] : 0;
    }));
    const double even =
        1 / (peers_ == nullptr ? std::max<double>(count_, 1) : peers_->vertex_count);
    const bool valid = total > 0 && total < infinity;
    team_.for_each(values.size(),
                   [&](std::size_t at) { values[at] = valid ? values[at] / total : even; });
  }

  /// One round from `now` into `next`; returns the change.
  HUNCH_LAZY double step(const RoundEdges& edges, const HubsAndAuthorities& now,
                         HubsAndAuthorities& next) const {
    half_step(edges.in, now.hubs, next.values);
    half_step(graph_.directed() ? edges.out : edges.in, next.values, next.hubs);
    const double change = team_.sum(now.values.size(), [&](std::size_t at) {
      return std::abs(next.values[at] - now.values[at]) + std::abs(next.hubs[at] - now.hubs[at]);
    });
    return over_all(peers_, change);
  }
  HUNCH_LAZY double step(const HubsAndAuthorities& now, HubsAndAuthorities& next) const {
    return step(all_, now, next);
  }

  /// A round under a rule, whose scores end in `next`.
  HUNCH_LAZY HUNCH_COLD double guess(const RoundEdges& edges, HubsAndAuthorities& now,
                                     HubsAndAuthorities& next) {
    if (!authorities_) {
      authorities_.emplace(all_.in, weighted_, false, rounds_);
      hubs_.emplace(all_.out, weighted_, true, rounds_);
    }
    if (edges.complete) {
      close_guess(now);
      const double change = authorities_->superstep(*edges.rule, now.hubs, now.values, next.values);
      return change + hubs_->superstep(*edges.rule, next.values, now.hubs, next.hubs);
    }
    is_scaled_ = false;
    std::swap(now, next);
    const double change = authorities_->round(*hubs_, next.hubs, next.values);
    return change + hubs_->round(*authorities_, next.values, next.hubs);
  }
  /// The rounds between two supersteps leave the scores unscaled.
  HUNCH_LAZY HUNCH_COLD void close_guess(HubsAndAuthorities& now) {
    if (std::exchange(is_scaled_, true)) return;
    normalise(now.values);
    normalise(now.hubs);
  }

  /// Reaches the limit of the rounds in far fewer of them, where the two largest singular values
  /// are close.
  HUNCH_LAZY void accelerate(HubsAndAuthorities& now, double goal, bool from_hubs) const {
    const EdgeIndex edges = peers_ == nullptr ? graph_.edge_count() : peers_->edge_count;
    if (edges == 0 || rounds_.limited()) return;
    if (from_hubs) half_step(all_.in, now.hubs, now.values);
    std::vector<double>& hubs = now.hubs;
    // The heaviest weight is scaled to 1, as the product squares it.
    const double heaviest = peers_ == nullptr ? survey_of(graph_).max_weight : peers_->max_weight;
    const double scale = weighted_ && heaviest > 0 ? 1 / heaviest : 1;
    const auto times = [&](const double* from, double* to) {
      product(all_.out, from, hubs.data());
      if (scale != 1)
        team_.for_each(hubs.size(), [&](std::size_t at) { hubs[at] *= scale * scale; });
      product(all_.in, hubs.data(), to);
      rounds_.count(2 * all_.in.arc_count());
    };
    // Most graphs need too few rounds to repay packing.
    const bool prepared = layout_of(graph_) != nullptr && !graph_.directed() && !weighted_;
    if (prepared ||
        !leading_vector(now.values, {goal / 2}, rounds_, times, peers_ == nullptr ? 16 : SIZE_MAX))
      PackedSearch<>(graph_, weighted_, scale, rounds_).improve(now.values, {goal / 2});
    // The sign is lost when the search leaps from one part of the graph to a better one.
    for (double& authority : now.values) authority = std::abs(authority);
    normalise(now.values);
    half_step(all_.out, now.values, now.hubs);
  }

  HUNCH_LAZY Influence influence(const HubsAndAuthorities& now) const {
    return [this, &now](Vertex vertex, bool out, std::span<float> result) {
      const Adjacency& edges = out ? all_.out : all_.in;
      const std::vector<double>& scores = out ? now.values : now.hubs;
      double total = 0;
      edges.for_each_edge(vertex, [&](Vertex other, double weight) {
        total += scores[other] * (weighted_ ? weight : 1);
      });
      float* place = result.data();
      edges.for_each_edge(vertex, [&](Vertex other, double weight) {
        *place++ =
            total > 0 ? static_cast<float>(scores[other] * (weighted_ ? weight : 1) / total) : 0;
      });
    };
  }

 private:
  HUNCH_LAZY void product(const Adjacency& edges, const double* from, double* to) const {
    if (peers_ != nullptr) return peers_->multiply(edges, weighted_, from, to);
    multiply(edges, weighted_, from, to, team_);
  }

  HUNCH_LAZY HUNCH_COLD void half_step(const Adjacency& edges, const std::vector<double>& from,
                                       std::vector<double>& to) const {
    if (to.empty()) to = large_vector<double>(count_);
    product(edges, from.data(), to.data());
    rounds_.count(edges.arc_count());
    normalise(to);
  }

  const Graph& graph_;
  bool weighted_;
  Rounds& rounds_;
  Team team_;
  RoundEdges all_;
  const Peers* peers_;
  Vertex count_;
  std::optional<GuessedHalfStep> authorities_;
  std::optional<GuessedHalfStep> hubs_;
  bool is_scaled_ = true;
};

}  // namespace detail

struct Hits {
  bool weighted = false;

  using Answer = HubsAndAuthorities;
  static constexpr const char* metric = "l1";
  static constexpr Traits traits{.flow = Flow::both,
                                 .weights = true,
                                 .merge = Merge::sum,
                                 .has_influence = true,
                                 .lifts_locally = true};

  void describe(Needs& needs) const {
    needs.weighted = weighted;
    needs.scales_counts = true;
  }
  HUNCH_LAZY void check(const Graph& graph) const {
    if (weighted) detail::require_scoring_weights(graph);
  }
  static void check_error(double error) { detail::require_reachable_residual(error); }
  /// A start may lack the leading vector, or weigh several that tie otherwise than equal hubs do.
  static bool accepts_start(const Graph& /*graph*/, const Answer& /*start*/) { return false; }

  HUNCH_LAZY HUNCH_LIGHT Solution<Answer> solve(const Graph& graph, Rounds& rounds,
                                                Answer now) const {
    detail::HitsRounds hits(graph, weighted, rounds);
    // Only a stream's query on clusters brings a start. It gets a little of every other vector.
    if (!now.hubs.empty()) {
      now.hubs.resize(graph.vertex_count());
      for (double& hub : now.hubs) hub += 0.01 / graph.vertex_count();
    }
    hits.normalise(now.values);
    hits.normalise(now.hubs);
    // Accelerating costs two rounds of its own, so a loose goal first sees how the plain ones go.
    const double goal = rounds.error();
    if (!detail::is_plain(rounds) && goal < 1e-3) hits.accelerate(now, goal, true);
    int attempts = detail::is_plain(rounds) ? 0 : 8;
    double before = infinity;
    double change = infinity;
    detail::open_edges(rounds, {.graph = graph,
                                .needs_out = graph.directed(),
                                .influence = hits.influence(now),
                                .selects = true});
    Solution<Answer> solution = detail::settle_residual(
        rounds, metric, now,
        [&](const RoundEdges* edges, const Answer& from, Answer& to) {
          if (edges != nullptr && edges->rule != nullptr) return hits.guess(*edges, now, to);
          before = change;
          return change = edges == nullptr ? hits.step(from, to) : hits.step(*edges, from, to);
        },
        [&](const Answer& /*from*/, Answer& to) {
          if (attempts == 0 || change * std::pow(change / before, 5) <= goal) return;
          --attempts;
          change = infinity;
          hits.accelerate(to, goal, false);
        });
    hits.close_guess(solution.answer);
    // Dropped edges may have led the rounds to another vector, however small its residual.
    if (detail::ledger_of(rounds).filtered && !detail::state_of(rounds).reduced)
      solution.guarantee = {};
    return solution;
  }

  HUNCH_LAZY HUNCH_COLD Guarantee certify(const Graph& graph, const Answer& answer,
                                          Rounds& rounds) const {
    Answer next;
    const double residual = detail::HitsRounds(graph, weighted, rounds).step(answer, next);
    if (residual > 1e-4 || graph.edge_count() == 0) return Guarantee::residual(metric, residual);
    // Every singular vector has no residual, so one this small needs a fresh run beside it.
    const Solution<Answer> fresh = solve(graph, rounds, {});
    if (fresh.converged && detail::l1_distance(answer.values, fresh.answer.values) < 0.1)
      return Guarantee::residual(metric, residual);
    rounds.note(
        "the method's answer is steady, but is not known to be the one that equal hubs lead to");
    return {};
  }

  Hits on(const Reduction& reduction) const {
    return {weighted || detail::recipe_of(reduction).counts_edges};
  }

  HUNCH_LAZY Solution<Answer> lift(const Graph& graph, const Reduction& reduction,
                                   Solution<Answer> small, Rounds& rounds) const {
    const detail::HitsRounds hits(graph, weighted, rounds);
    const detail::ReductionPlan& how = detail::recipe_of(reduction);
    if (how.counts_edges) {
      const std::vector<Vertex> members = detail::member_counts(reduction);
      for (std::size_t at = 0; at < members.size(); ++at) {
        const double parts = how.needs.scales_counts ? std::sqrt(members[at]) : members[at];
        small.answer.values[at] /= parts;
        small.answer.hubs[at] /= parts;
      }
    }
    Answer answer;
    answer.values =
        detail::spread_rows(reduction, small.answer.values, 1, 0.0, detail::team_of(rounds));
    answer.hubs =
        detail::spread_rows(reduction, small.answer.hubs, 1, 0.0, detail::team_of(rounds));
    hits.normalise(answer.values);
    hits.normalise(answer.hubs);
    // Scores have no scale but their sum, so the removed vertices cannot be recovered apart.
    Answer next;
    for (std::size_t round = 0; round < reduction.recovery_rounds && !reduction.recovered.empty();
         ++round) {
      hits.step(answer, next);
      std::swap(answer, next);
    }
    return {std::move(answer), {}, small.converged};
  }

  static double score(const Answer& answer, Vertex vertex) { return answer.values[vertex]; }

  HUNCH_LAZY HUNCH_COLD static Accuracy accuracy(const Graph& /*graph*/, const Answer& found,
                                                 const Answer& truth, std::size_t top) {
    const double l1 = detail::l1_distance(found.values, truth.values) +
                      detail::l1_distance(found.hubs, truth.hubs);
    return {l1,
            {{"l1", l1},
             {"top_overlap", detail::top_overlap(found.values, truth.values, top)},
             {"top_hub_overlap", detail::top_overlap(found.hubs, truth.hubs, top)}}};
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
