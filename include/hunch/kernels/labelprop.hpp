// Label propagation (Zhu and Ghahramani, 2002): a labelled vertex keeps the score 1 for its class,
// and any other has `damping` times the mean of its in-neighbours' scores. The guarantee is a
// residual: the most that one more round would change any vertex's scores, in L1.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/linear/several.hpp"
#include "hunch/engine/sweeps/deferred.hpp"
#include "hunch/engine/sweeps/residual.hpp"
#include "hunch/kernels/labelprop/faint.hpp"
#include "hunch/kernels/labelprop/guessed.hpp"
#include "hunch/kernels/labelprop/polish.hpp"
#include "hunch/kernels/labelprop/rounds.hpp"

namespace hunch {

struct LabelPropagation {
  /// The known class of each vertex, or no_label.
  std::vector<Label> labels{};
  /// 1 is the method as published; less lets far labels fade, and settles much sooner.
  double damping = 0.99;
  bool weighted = false;
  /// By default, one more than the largest label.
  std::size_t classes = 0;

  using Answer = ClassScores;
  static constexpr const char* metric = "max";
  static constexpr Traits traits{.weights = true,
                                 .merge = Merge::sum,
                                 .defers = true,
                                 .has_influence = true,
                                 .lifts_locally = true};

  void describe(Needs& needs) const {
    needs.weighted = weighted;
    needs.pinned = detail::labelled_vertices(labels);
  }
  HUNCH_LAZY HUNCH_COLD void check(const Graph& graph) const {
    detail::require_range(damping > 0 && damping <= 1, "the damping", damping,
                          "above 0, and at most 1");
    detail::require_per_vertex(graph, labels.size(), 1, "labels");
    if (weighted) detail::require_scoring_weights(graph);
    detail::require_memory(60.0 * static_cast<double>(width()) * graph.vertex_count(),
                           "scoring " + std::to_string(width()) + " classes");
  }
  static void check_error(double error) { detail::require_reachable_residual(error); }
  static bool accepts_start(const Graph& /*graph*/, const Answer& start) {
    detail::require_finite_start(start);
    return true;
  }
  HUNCH_LAZY void grow_to(Vertex count) { labels.resize(count, no_label); }

  HUNCH_LAZY HUNCH_LIGHT Solution<Answer> solve(const Graph& graph, Rounds& rounds,
                                                Answer now) const {
    detail::LabelSpreader spreader = spreader_for(graph, rounds);
    const bool warm = !now.scores.empty();
    begin(graph, now);
    if (warm) forget_unreached(graph, now, rounds);
    if (detail::plan_of(rounds).order == detail::Order::deferred) {
      const auto update = [&](Vertex vertex, std::size_t worker) {
        return spreader.update_in_place(now.scores.data(), vertex, worker);
      };
      detail::DeferredUpdates(graph, rounds, update).run(rounds.error() / 2, 100000);
    }
    detail::open_edges(rounds,
                       {.graph = graph, .influence = spreader.influence(now), .selects = true});
    detail::GuessedLabels guessed(graph, labels, damping, weighted, rounds);
    double tolerance = detail::residual_for_classes(rounds.error(), damping) / 2;
    int attempts = detail::is_plain(rounds) ? 0 : 4;
    std::optional<detail::LinearRows> rows;
    if (attempts > 0 && detail::plan_of(rounds).order != detail::Order::deferred)
      sweep(graph, rows, now, tolerance, rounds);
    Solution<Answer> solution = detail::settle_residual(
        rounds, metric, now,
        [&](const RoundEdges* edges, const Answer& from, Answer& to) {
          if (edges != nullptr && edges->rule != nullptr) return guessed.step(*edges, now, to);
          return spreader.step(edges, from, to);
        },
        [&](const Answer& from, Answer& to) {
          if (attempts-- <= 0) return;
          // A number of rounds is a limit on the work too.
          const bool polished =
              !detail::plan_of(rounds).rounds &&
              detail::LabelPolish<>(graph, labels, damping, weighted, from, to, rounds)
                  .run(0.95 * rounds.error(), 10);
          // The classes' changes add up where they meet at a vertex.
          if (!polished) sweep(graph, rows, to, tolerance /= 3, rounds);
        });
    detail::choose_classes(solution.answer, graph.vertex_count(), detail::team_of(rounds));
    if ((warm || !detail::is_plain(rounds)) && solution.guarantee.bound < infinity &&
        !detail::state_of(rounds).reduced) {
      detail::FaintScores(graph, weighted, damping, solution.answer, rounds)
          .choose_classes(labels, solution.guarantee.bound, warm);
    }
    return solution;
  }

  HUNCH_COLD Guarantee certify(const Graph& graph, const Answer& answer, Rounds& rounds) const {
    Answer next;
    return Guarantee::residual(metric, spreader_for(graph, rounds).step(nullptr, answer, next));
  }

  HUNCH_LAZY HUNCH_COLD LabelPropagation on(const Reduction& reduction) const {
    return {detail::restated_labels(labels, reduction), damping,
            weighted || detail::recipe_of(reduction).counts_edges, width()};
  }

  HUNCH_LAZY Solution<Answer> lift(const Graph& graph, const Reduction& reduction,
                                   const Solution<Answer>& small, Rounds& rounds) const {
    Answer answer;
    answer.classes = width();
    answer.scores =
        detail::spread_rows(reduction, small.answer.scores, width(), 0.0, detail::team_of(rounds));
    begin(graph, answer);
    detail::LabelSpreader spreader = spreader_for(graph, rounds);
    Answer next;
    for (std::size_t round = 0; round < reduction.recovery_rounds && !reduction.recovered.empty();
         ++round) {
      spreader.step(nullptr, answer, next);
      detail::copy_rows(next, reduction.recovered, answer, detail::team_of(rounds));
    }
    detail::choose_classes(answer, graph.vertex_count(), detail::team_of(rounds));
    return {std::move(answer), {}, small.converged};
  }

  /// A vertex too far from any label to have a score takes the class that is fewest edges away.
  HUNCH_LAZY void finish(const Graph& graph, Answer& answer, Rounds& rounds) const {
    answer.certain = count_certain(graph, answer, rounds);
    std::vector<Vertex> queue = detail::labelled_vertices(answer.values);
    if (queue.size() == answer.values.size()) return;
    for (std::size_t at = 0; at != queue.size();) {
      const Vertex vertex = queue[at++];
      rounds.count(graph.out().degree(vertex));
      for (const Vertex target : graph.out().neighbors(vertex)) {
        if (answer.values[target] != no_label) continue;
        answer.values[target] = answer.values[vertex];
        queue.push_back(target);
      }
    }
  }

  HUNCH_LAZY HUNCH_COLD Accuracy accuracy(const Graph& /*graph*/, const Answer& found,
                                          const Answer& truth, std::size_t /*top*/) const {
    const double equal = detail::class_agreement(found, truth, labels);
    return {1 - equal,
            {{"class_agreement", equal},
             {"max_error", detail::max_distance(found.scores, truth.scores)}}};
  }

 private:
  std::size_t width() const { return std::max(classes, detail::count_classes(labels)); }

  detail::LabelSpreader spreader_for(const Graph& graph, Rounds& rounds) const {
    return {graph, labels, width(), damping, weighted, rounds};
  }

  /// Each class is a linear system of its own, with the same coefficients. The first call makes the
  /// `rows`, and goes as far as it can in floats.
  HUNCH_LAZY void sweep(const Graph& graph, std::optional<detail::LinearRows>& rows, Answer& answer,
                        double tolerance, Rounds& rounds) const {
    using Tile = detail::Tile<double>;
    if (rounds.limited()) return;
    const Adjacency& in = detail::in_edges(rounds, graph);
    const auto fill = [&](Vertex first, Vertex size, Tile& gain, Tile& spread) {
      spread.fill(1);
      for (Vertex at = 0; at < size; ++at) {
        const double total = detail::total_weight(in, weighted, first + at);
        gain[at] = labels[first + at] == no_label && total > 0 ? damping / total : 0;
      }
    };
    std::vector<detail::UnitTerm> terms;
    for (const Vertex vertex : detail::labelled_vertices(labels))
      terms.push_back({vertex, labels[vertex]});
    const detail::TermSets sets{terms, answer.classes, answer.scores};
    constexpr double float_tolerance = 4e-7;
    const bool floats = !rows && !(weighted && graph.weighted());
    const auto classes = static_cast<double>(answer.classes);
    // Once the mean is well within the goal, what is left is for the polish.
    const detail::ChangeGoal goal{
        tolerance, rows || detail::plan_of(rounds).rounds ? 0 : 0.4 * tolerance / classes};
    if (!rows && answer.classes > detail::most_sets_alone)
      rows.emplace(in, weighted && graph.weighted());
    if (!rows)
      rows = detail::rows_for(graph, true, weighted, -2 * std::log(tolerance) * classes, rounds);
    if (floats) {
      detail::settle_several<float>({graph, *rows, detail::Norm::max, fill, rounds}, sets,
                                    {std::max(tolerance, float_tolerance), goal.mean}, rounds);
      // Floats are kept a little above 0 everywhere.
      forget_unreached(graph, answer, rounds);
    }
    if (!floats || tolerance < float_tolerance) {
      detail::settle_several<double>({graph, *rows, detail::Norm::max, fill, rounds}, sets, goal,
                                     rounds);
    }
    begin(graph, answer);
  }

  /// Old scores would fade where no label reaches, but never to 0.
  HUNCH_LAZY void forget_unreached(const Graph& graph, Answer& answer, Rounds& rounds) const {
    const std::vector<Vertex> given = detail::labelled_vertices(labels);
    detail::Traversal traversal(graph.out(), detail::in_edges(rounds, graph),
                                detail::Bitmap(graph.vertex_count()), std::span(given),
                                detail::team_of(rounds));
    while (traversal.frontier_size() > 0) rounds.count(traversal.step([](Vertex /*vertex*/) {}));
    const detail::Bitmap reached = std::move(traversal).take_closed();
    detail::team_of(rounds).for_each(graph.vertex_count(), [&](Vertex vertex) {
      if (!reached[vertex])
        std::fill_n(answer.scores.data() + (vertex * answer.classes), answer.classes, 0);
    });
  }

  /// A round shrinks every error by the damping, so no vertex's scores are further from the true
  /// ones, in L1, than the residual over 1 - damping. A larger lead proves the class.
  HUNCH_LAZY std::size_t count_certain(const Graph& graph, const Answer& answer,
                                       Rounds& rounds) const {
    const Adjacency& in = detail::in_edges(rounds, graph);
    const auto degree = [&](Vertex vertex) {
      return detail::Largest{static_cast<double>(in.degree(vertex))};
    };
    const double rounding =
        (detail::team_of(rounds).sum(graph.vertex_count(), degree).value + 16) * 0x1p-51;
    const double error = (detail::ledger_of(rounds).proved.bound + rounding) / (1 - damping);
    return detail::team_of(rounds).sum(graph.vertex_count(), [&](Vertex vertex) -> std::size_t {
      const Label chosen = answer.values[vertex];
      if (labels[vertex] != no_label || chosen == no_label)
        return labels[vertex] != no_label ? 1 : 0;
      double rival = 0;
      for (Label other = 0; other < answer.classes; ++other)
        rival = std::max(rival, other == chosen ? 0 : answer.of(vertex)[other]);
      return !detail::fast_math && answer.of(vertex)[chosen] - rival > error ? 1 : 0;
    });
  }

  HUNCH_LAZY void begin(const Graph& graph, Answer& answer) const {
    // A start may lack the newest vertices.
    const bool fits = !answer.scores.empty() && answer.classes == width();
    answer.classes = width();
    const std::size_t size = graph.vertex_count() * answer.classes;
    if (!fits) answer.scores = detail::large_vector<double>(size);
    answer.scores.resize(size);
    for (const Vertex vertex : detail::labelled_vertices(labels)) {
      for (std::size_t at = 0; at < answer.classes; ++at)
        answer.scores[(vertex * answer.classes) + at] = at == labels[vertex] ? 1 : 0;
    }
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
