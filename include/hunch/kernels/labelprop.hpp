// Label propagation (Zhu and Ghahramani, 2002): a labelled vertex keeps the score 1 for its class,
// and any other has `damping` times the mean of its in-neighbours' scores. The guarantee is a
// residual: the most that one more round would change any vertex's scores, in L1.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "hunch/engine/classes.hpp"
#include "hunch/engine/deferred.hpp"
#include "hunch/engine/linear/anderson.hpp"
#include "hunch/engine/residual.hpp"

namespace hunch {
namespace detail {

class LabelSpreader {
 public:
  LabelSpreader(const Graph& graph, const std::vector<Label>& labels, std::size_t classes,
                double damping, bool weighted, Rounds& rounds)
      : labels_(labels),
        classes_(classes),
        damping_(damping),
        weighted_(weighted && graph.weighted()),
        rounds_(rounds),
        in_(in_edges(rounds, graph)),
        sums_(team_of(rounds)) {}

  /// One round from `now` into `next`; returns the largest change.
  double step(const RoundEdges* edges, const ClassScores& now, ClassScores& next) {
    const Adjacency& in = edges == nullptr ? in_ : edges->in;
    next.classes = classes_;
    if (next.scores.empty()) next.scores = large_vector<double>(now.scores.size());
    rounds_.count(in.arc_count());
    return team_of(rounds_)
        .sum_ranges(in.vertex_count(), sweep_grain(in),
                    [&](Vertex first, Vertex last, std::size_t worker) {
                      Largest most;
                      with_width([&](auto width) {
                        for (Vertex vertex = first; vertex < last; ++vertex)
                          most += Largest{update<false>(in, now.scores.data(), next.scores.data(),
                                                        vertex, width, worker)};
                      });
                      return most;
                    })
        .value;
  }

  /// Recomputes one vertex where it stands, while other threads do the same to others.
  double update_in_place(double* scores, Vertex vertex, std::size_t worker) {
    return update<true>(in_, scores, scores, vertex, classes_, worker);
  }

  Influence influence(const ClassScores& now) const {
    return [this, &now](Vertex vertex, bool /*out*/, std::span<float> result) {
      float total = 0;
      float* place = result.data();
      in_.for_each_edge(vertex, [&](Vertex other, double weight) {
        const auto row = now.of(other);
        // An edge that has brought nothing yet still may.
        total += * place++ = static_cast<float>(
            (std::accumulate(row.begin(), row.end(), 0.0) + 1e-6) * (weighted_ ? weight : 1));
      });
      for (float& share : result)
        share = total > 0 && labels_[vertex] == no_label ? share / total : 0;
    };
  }

 private:
  // With a few classes known at compile time, the sums stay in registers.
  template <GenericCallable Body>
  void with_width(const Body& body) const {
    if (classes_ == 2) return body(std::integral_constant<std::size_t, 2>{});
    if (classes_ == 3) return body(std::integral_constant<std::size_t, 3>{});
    if (classes_ == 4) return body(std::integral_constant<std::size_t, 4>{});
    body(classes_);
  }

  template <bool Shared, std::convertible_to<std::size_t> Width>
  double update(const Adjacency& in, const double* from, double* to, Vertex vertex, Width width,
                std::size_t worker) {
    std::array<double, 4> few{};
    if (width > few.size()) sums_[worker].assign(width, 0);
    double* const __restrict sums = width > few.size() ? sums_[worker].data() : few.data();
    double total = 0;
    if (labels_[vertex] != no_label) {
      sums[labels_[vertex]] = 1;
      total = damping_;
    } else {
      const Vertex* const ends = in.targets().data();
      const EdgeIndex last = in.offset(vertex + 1);
      const EdgeIndex ahead = last + 16 <= in.arc_count() ? 16 : 0;
      for (EdgeIndex arc = in.offset(vertex); arc < last; ++arc) {
        prefetch(from + (ends[arc + ahead] * std::size_t{width}));
        const double* const row = from + (ends[arc] * std::size_t{width});
        const double weight = weighted_ ? in.weight(arc) : 1;
        total += weight;
        for (std::size_t at = 0; at < width; ++at)
          sums[at] += weight * (Shared ? load(row[at]) : row[at]);
      }
    }
    const double scale = total > 0 ? damping_ / total : 0;
    const std::size_t start = vertex * std::size_t{width};
    double change = 0;
    for (std::size_t at = 0; at < width; ++at) {
      change += std::abs((scale * sums[at]) - (Shared ? load(from[start + at]) : from[start + at]));
      store(to[start + at], scale * sums[at]);
    }
    return change;
  }

  const std::vector<Label>& labels_;
  std::size_t classes_;
  double damping_;
  bool weighted_;
  Rounds& rounds_;
  const Adjacency& in_;
  PerWorker<std::vector<double>> sums_;
};

/// Mixes the rounds of an iteration over a flat array, for as long as that helps.
class Mixer {
 public:
  Mixer(std::size_t size, const Team& team) : team_(team), anderson_(size) {}

  void mix(const std::vector<double>& now, std::vector<double>& next) {
    if (!anderson_) return;
    constexpr std::size_t tile = Anderson<double>::tile;
    const double moved = team_.sum_ranges(
        now.size(), 32 * tile, [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
          double squares = 0;
          for (; first < last; first += tile) {
            Anderson<double>::Tile step{};
            for (std::size_t at = 0; at < std::min(tile, last - first); ++at)
              step[at] = 1e4 * (next[first + at] - now[first + at]);
            for (const double part : step) squares += part * part;
            anderson_->record(first, step);
          }
          return squares;
        });
    if (stall_.after(moved) > 20) return anderson_.reset();
    anderson_->advance(next.data(), 1, team_);
  }

 private:
  Team team_;
  std::optional<Anderson<double>> anderson_;
  Stall stall_;
};

}  // namespace detail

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
  static constexpr Traits traits{
      .weights = true, .merge = Merge::sum, .defers = true, .has_influence = true};

  void describe(Needs& needs) const {
    needs.weighted = weighted;
    needs.pinned = detail::labelled_vertices(labels);
  }
  void check(const Graph& graph) const {
    detail::require_range(damping > 0 && damping <= 1, "the damping", damping,
                          "above 0, and at most 1");
    detail::require_per_vertex(graph, labels.size(), 1, "labels");
    if (weighted) detail::require_scoring_weights(graph);
    detail::require_memory(44.0 * static_cast<double>(width()) * graph.vertex_count(),
                           "scoring " + std::to_string(width()) + " classes");
  }
  static void check_goal(const detail::Plan& plan) { detail::require_reachable_residual(plan); }

  Solution<Answer> solve(const Graph& graph, Rounds& rounds, Answer now) const {
    detail::LabelSpreader spreader = spreader_for(graph, rounds);
    begin(graph, now);
    if (detail::plan_of(rounds).order == detail::Order::deferred) {
      const auto update = [&](Vertex vertex, std::size_t worker) {
        return spreader.update_in_place(now.scores.data(), vertex, worker);
      };
      detail::DeferredUpdates(graph, rounds, update).run(rounds.error() / 2, 100000);
    }
    rounds.visit(graph, Flow::along, spreader.influence(now));
    std::optional<detail::Mixer> mixer;
    if (!detail::is_plain(rounds)) mixer.emplace(now.scores.size(), detail::team_of(rounds));
    Solution<Answer> solution = detail::settle_residual(
        rounds, metric, now,
        [&](const RoundEdges* edges, const Answer& from, Answer& to) {
          return spreader.step(edges, from, to);
        },
        [&](const Answer& from, Answer& to) {
          if (mixer) mixer->mix(from.scores, to.scores);
        });
    detail::choose_classes(solution.answer, graph.vertex_count(), detail::team_of(rounds));
    return solution;
  }

  Guarantee certify(const Graph& graph, const Answer& answer, Rounds& rounds) const {
    Answer next;
    return Guarantee::residual(metric, spreader_for(graph, rounds).step(nullptr, answer, next));
  }

  LabelPropagation on(const Reduction& reduction) const {
    return {detail::restated_labels(labels, reduction), damping,
            weighted || detail::recipe_of(reduction).counts_edges, width()};
  }

  Solution<Answer> lift(const Graph& graph, const Reduction& reduction,
                        const Solution<Answer>& small, Rounds& rounds) const {
    Answer answer;
    answer.scores =
        detail::spread_rows(reduction, small.answer.scores, width(), 0.0, detail::team_of(rounds));
    begin(graph, answer);
    detail::LabelSpreader spreader = spreader_for(graph, rounds);
    Answer next;
    for (std::size_t round = 0; round < reduction.recovery_rounds && !reduction.recovered.empty();
         ++round) {
      spreader.step(nullptr, answer, next);
      for (const Vertex vertex : reduction.recovered)
        std::ranges::copy(next.of(vertex), answer.scores.data() + (vertex * answer.classes));
    }
    detail::choose_classes(answer, graph.vertex_count(), detail::team_of(rounds));
    return {std::move(answer), {}, small.converged};
  }

  /// A vertex too far from any label to have a score takes the class that is fewest edges away.
  static void finish(const Graph& graph, Answer& answer, Rounds& rounds) {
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

  Accuracy accuracy(const Graph& /*graph*/, const Answer& found, const Answer& truth,
                    std::size_t /*top*/) const {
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

  void begin(const Graph& graph, Answer& answer) const {
    answer.classes = width();
    const std::size_t size = graph.vertex_count() * answer.classes;
    if (answer.scores.size() != size) answer.scores = detail::large_vector<double>(size);
    for (const Vertex vertex : detail::labelled_vertices(labels)) {
      for (std::size_t at = 0; at < answer.classes; ++at)
        answer.scores[(vertex * answer.classes) + at] = at == labels[vertex] ? 1 : 0;
    }
  }
};

}  // namespace hunch
