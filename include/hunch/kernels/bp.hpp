// Loopy belief propagation (Pearl, 1988) on an undirected pairwise model: the probability of each
// state at each vertex, exact on a tree. Direction and loops are ignored. The guarantee is a
// residual: the most that one more round would change any belief or message, in L1.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "hunch/core/hash.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/engine/classes.hpp"
#include "hunch/engine/sweeps/deferred.hpp"
#include "hunch/engine/sweeps/residual.hpp"
#include "hunch/kernels/bp/in_place.hpp"
#include "hunch/kernels/bp/mean_field.hpp"
#include "hunch/kernels/bp/neighbours.hpp"

namespace hunch {

struct BeliefPropagation {
  /// Raised to the number of classes in `labels`.
  std::size_t states = 2;
  /// `states` for each vertex in turn, in any scale. With neither these nor labels, they are
  /// seeded.
  std::vector<double> priors{};
  /// A labelled vertex has `label_confidence` for its class; any other has even priors.
  std::vector<Label> labels{};
  double label_confidence = 0.9;
  /// How many times likelier two neighbours are in one state than in any two different ones.
  double coupling = 1.5;
  /// In place of `coupling`: the likelihood of each pair of states, row by row. It is symmetric.
  std::vector<double> coupling_matrix{};
  /// The share of the old message that a new one keeps.
  double damping = 0.1;

  using Answer = ClassScores;
  static constexpr const char* metric = "max";
  static constexpr Traits traits{.flow = Flow::both,
                                 .defers = true,
                                 .has_influence = true,
                                 .has_priority = true,
                                 .lifts_locally = true};

  void describe(Needs& needs) const { needs.pinned = detail::labelled_vertices(labels); }
  HUNCH_LAZY static Graph read_as(const Graph& graph, int threads) {
    return detail::neighbours_of(graph, detail::Team(threads));
  }
  static void check_error(double error) { detail::require_reachable_residual(error); }
  HUNCH_LAZY HUNCH_COLD void grow_to(Vertex count) {
    if (!labels.empty()) labels.resize(count, no_label);
    if (!priors.empty()) priors.resize(count * states, 1);
  }

  HUNCH_COLD bool accepts_start(const Graph& graph, const Answer& start) const {
    detail::require_finite_start(start);
    return has_one_fixed_point(graph);
  }

  HUNCH_LAZY HUNCH_COLD void check(const Graph& graph) const {
    const auto count = static_cast<double>(width());
    detail::require_range(states >= 2 && width() <= 4096, "the number of states",
                          std::max<double>(static_cast<double>(states), states < 2 ? 0 : count),
                          "2 to 4096");
    detail::require_range(damping >= 0 && damping < 1, "the damping", damping,
                          "0 or more, and below 1");
    detail::require_range(coupling >= 1e-12 && coupling <= 1e12, "the coupling", coupling,
                          "1e-12 to 1e12");
    detail::require_range(label_confidence > 0 && label_confidence <= 1, "the label confidence",
                          label_confidence, "above 0, and at most 1");
    if (!priors.empty() && !labels.empty())
      throw UsageError("give belief propagation priors or labels, not both");
    if (!labels.empty()) detail::require_per_vertex(graph, labels.size(), 1, "labels");
    if (!priors.empty()) check_priors(graph);
    if (!coupling_matrix.empty()) check_matrix();
    require_room(graph, true);
  }

  HUNCH_LAZY HUNCH_LIGHT Solution<Answer> solve(const Graph& graph, Rounds& rounds,
                                                Answer now) const {
    const detail::Plan& plan = detail::plan_of(rounds);
    const detail::PairwiseModel model = model_of(graph, rounds.seed(), detail::team_of(rounds));
    const bool defers = plan.order == detail::Order::deferred || plan.queue;
    const bool compact =
        !defers && !detail::is_plain(rounds) && detail::may_be_compact(model, rounds.error());
    require_room(graph, compact);
    detail::Messages messages(graph, model, compact, rounds);
    const bool warm = now.classes == model.states && !now.scores.empty();
    now.classes = model.states;
    if (warm) {
      // A start may lack the newest vertices.
      now.scores.resize(graph.vertex_count() * model.states, 1 / static_cast<double>(model.states));
      messages.follow(now.scores.data());
    } else {
      now.scores = priors_of(graph, model, detail::team_of(rounds));
    }
    if (defers) {
      detail::PerWorker<std::vector<std::vector<double>>> scratch(detail::team_of(rounds));
      const auto update = [&](Vertex vertex, std::size_t worker) {
        return messages.pull(now.scores.data(), vertex, scratch[worker]);
      };
      detail::DeferredUpdates(graph, rounds, update).run(rounds.error() / 2, 500);
    }
    detail::open_edges(
        rounds, {.graph = graph,
                 .needs_places = true,
                 .influence = [&](Vertex vertex, bool /*out*/,
                                  std::span<float> result) { messages.influence(vertex, result); },
                 .holds_messages = true});
    Solution<Answer> solution;
    if (detail::is_plain(rounds)) {
      solution = detail::settle_residual(
          rounds, metric, now, [&](const RoundEdges* edges, const Answer& from, Answer& to) {
            to.classes = from.classes;
            to.scores.resize(from.scores.size());
            return messages.step(edges == nullptr ? messages.all() : *edges, from.scores.data(),
                                 to.scores.data());
          });
    } else {
      const double residual =
          plan.rounds && *plan.rounds <= few_rounds
              ? messages.take_rounds(now.scores.data())
              : detail::InPlaceBeliefs(messages, model, now.scores, rounds).run(defers);
      solution = {std::move(now), Guarantee::residual(metric, residual),
                  residual <= rounds.error()};
    }
    detail::choose_classes(solution.answer, graph.vertex_count(), detail::team_of(rounds));
    return solution;
  }

  /// The round starts from messages that are put in step with the beliefs, as a warm start does.
  HUNCH_LAZY HUNCH_COLD Guarantee certify(const Graph& graph, const Answer& answer,
                                          Rounds& rounds) const {
    const detail::PairwiseModel model = model_of(graph, rounds.seed(), detail::team_of(rounds));
    require_room(graph, false);
    detail::Messages messages(graph, model, false, rounds);
    messages.follow(answer.scores.data());
    return Guarantee::residual(metric, messages.residual(answer.scores.data()));
  }

  /// A small vertex has the mean of its members' priors.
  HUNCH_LAZY BeliefPropagation on(const Reduction& reduction, std::uint64_t seed) const {
    const Graph& original = detail::recipe_of(reduction).original;
    const detail::PairwiseModel model = model_of(original, seed, detail::Team(1));
    BeliefPropagation small{
        .states = model.states, .coupling_matrix = model.coupling, .damping = damping};
    small.priors.assign(reduction.origin.size() * model.states, std::numeric_limits<double>::min());
    for (Vertex vertex = 0; vertex < original.vertex_count(); ++vertex) {
      const Vertex image = reduction.image[vertex];
      for (std::size_t state = 0; image != no_vertex && state < model.states; ++state)
        small.priors[(image * model.states) + state] += model.prior(vertex)[state];
    }
    return small;
  }

  HUNCH_LAZY Solution<Answer> lift(const Graph& graph, const Reduction& reduction,
                                   const Solution<Answer>& small, Rounds& rounds) const {
    const detail::PairwiseModel model = model_of(graph, rounds.seed(), detail::team_of(rounds));
    Answer answer;
    answer.classes = model.states;
    answer.scores =
        detail::spread_rows(reduction, small.answer.scores, model.states,
                            1.0 / static_cast<double>(model.states), detail::team_of(rounds));
    // A goal leads on to a run on the original.
    const bool checks = !detail::plan_of(rounds).has_goal() && !detail::state_of(rounds).reduced;
    if (detail::recipe_of(reduction).counts_edges && has_one_fixed_point(graph)) {
      for (std::size_t round = 0; round < reduction.recovery_rounds; ++round)
        detail::follow_neighbours(graph, model, answer.scores, rounds);
    } else if (checks || !reduction.recovered.empty()) {
      require_room(graph, false);
      detail::Messages messages(graph, model, false, rounds);
      messages.follow(answer.scores.data());
      Answer next = answer;
      for (std::size_t round = 0; round < reduction.recovery_rounds && !reduction.recovered.empty();
           ++round) {
        messages.step(messages.all(), answer.scores.data(), next.scores.data());
        detail::copy_rows(next, reduction.recovered, answer, detail::team_of(rounds));
      }
      if (checks) note_lifted(graph, messages.residual(answer.scores.data()), rounds);
    }
    detail::choose_classes(answer, graph.vertex_count(), detail::team_of(rounds));
    return {std::move(answer), {}, small.converged};
  }

  /// Vertices are ranked by their belief in the last state.
  static double score(const Answer& answer, Vertex vertex) { return answer.of(vertex).back(); }

  HUNCH_LAZY HUNCH_COLD Accuracy accuracy(const Graph& graph, const Answer& found,
                                          const Answer& truth, std::size_t top) const {
    const auto ranking = [&](const Answer& answer) {
      std::vector<double> scores(graph.vertex_count());
      for (Vertex vertex = 0; vertex < scores.size(); ++vertex)
        scores[vertex] = score(answer, vertex);
      return scores;
    };
    const double equal = detail::class_agreement(found, truth, labels);
    return {1 - equal,
            {{"class_agreement", equal},
             {"top_overlap", detail::top_overlap(ranking(found), ranking(truth), top)},
             {"max_error", detail::max_distance(found.scores, truth.scores)}}};
  }

 private:
  /// So few rounds are synchronous: in place, they would leave the small changes unsent.
  static constexpr std::size_t few_rounds = 16;

  /// Lifted beliefs that a round would move by less than this are as good as a reducer promises.
  static constexpr double small_residual = 0.01;

  /// Loops may give the beliefs several fixed points. There is one if a message weakens by more
  /// than it is multiplied on its way (Mooij and Kappen, 2007).
  HUNCH_COLD bool has_one_fixed_point(const Graph& graph) const {
    const auto [least, most] = std::minmax_element(coupling_matrix.begin(), coupling_matrix.end());
    const double ratio = coupling_matrix.empty() ? coupling : *most / *least;
    const auto onward = static_cast<double>(detail::survey_of(graph).max_degree) - 1;
    return onward * std::tanh(std::abs(std::log(ratio)) / 2) < 1;
  }

  /// Every fixed point has no residual, so a small one clears the beliefs only if there is just
  /// one.
  HUNCH_LAZY HUNCH_COLD void note_lifted(const Graph& graph, double residual,
                                         Rounds& rounds) const {
    const bool unique = has_one_fixed_point(graph);
    if (unique && residual <= small_residual) return;
    rounds.note("the lifted beliefs have a residual of " + detail::rounded_text(residual, 2) +
                " on the original graph" +
                (unique ? "" : ", and may be near another fixed point than a plain run's"));
  }

  std::size_t width() const { return std::max(states, detail::count_classes(labels)); }

  HUNCH_LAZY HUNCH_COLD void require_room(const Graph& graph, bool compact) const {
    const auto count = static_cast<double>(width());
    const double message = compact ? 4 * count : (8 * count) + 4;
    detail::require_memory((message * static_cast<double>(graph.out().arc_count())) +
                               (16 * count * graph.vertex_count()),
                           "keeping messages of " + std::to_string(width()) + " states");
  }

  HUNCH_LAZY void check_priors(const Graph& graph) const {
    detail::require_per_vertex(graph, priors.size(), states, "priors");
    for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex) {
      const auto row = std::span(priors).subspan(vertex * states, states);
      const double total = std::accumulate(row.begin(), row.end(), 0.0);
      if (std::ranges::min(row) >= 0 && total > 0 && total < infinity) continue;
      throw InputError("the priors of " + graph.name(vertex) +
                       " are negative, not finite or all 0; expected probabilities");
    }
  }

  HUNCH_LAZY HUNCH_COLD void check_matrix() const {
    const std::size_t count = width();
    if (coupling_matrix.size() != count * count) {
      throw UsageError("the coupling matrix has " + std::to_string(coupling_matrix.size()) +
                       " entries, expected " + std::to_string(count * count));
    }
    const double most = std::ranges::max(coupling_matrix);
    for (std::size_t at = 0; at < coupling_matrix.size(); ++at) {
      const double entry = coupling_matrix[at];
      detail::require_range(entry > 0 && entry >= 1e-12 * most && most < infinity,
                            "an entry of the coupling matrix", entry,
                            "at least 1e-12 of the largest, and above 0");
      if (entry != coupling_matrix[((at % count) * count) + (at / count)])
        throw UsageError("the coupling matrix must be symmetric, as the edges have no direction");
    }
  }

  HUNCH_LAZY detail::PairwiseModel model_of(const Graph& graph, std::uint64_t seed,
                                            const detail::Team& team) const {
    const std::size_t count = width();
    const std::size_t rows = labels.empty() ? graph.vertex_count() : count + 1;
    detail::PairwiseModel model{count, detail::Buffer<double>(rows * count), labels,
                                coupling_matrix, damping};
    if (coupling_matrix.empty()) {
      model.coupling.assign(count * count, 1);
      for (std::size_t state = 0; state < count; ++state)
        model.coupling[state * (count + 1)] = coupling;
    }
    const double most = std::ranges::max(model.coupling);
    for (double& entry : model.coupling) entry /= most;
    team.for_each(rows, [&](std::size_t index) {
      const auto row = std::span(model.priors).subspan(index * count, count);
      if (!priors.empty()) {
        std::copy_n(priors.data() + (index * count), count, row.begin());
      } else if (labels.empty()) {
        detail::Random random(seed, index);
        for (double& prior : row) prior = 0.05 + random.unit();
      } else if (index < count) {
        std::ranges::fill(row, (1 - label_confidence) / static_cast<double>(count - 1));
        row[index] = label_confidence;
      } else {
        std::ranges::fill(row, 1);
      }
      const double total = std::accumulate(row.begin(), row.end(), 0.0);
      for (double& prior : row) prior /= total;
    });
    return model;
  }

  HUNCH_LAZY static std::vector<double> priors_of(const Graph& graph,
                                                  const detail::PairwiseModel& model,
                                                  const detail::Team& team) {
    auto all = detail::large_vector<double>(graph.vertex_count() * model.states);
    team.for_each(graph.vertex_count(), [&](Vertex vertex) {
      std::copy_n(model.prior(vertex), model.states, all.data() + (vertex * model.states));
    });
    return all;
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
