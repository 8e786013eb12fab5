// The classes of the vertices whose scores are too faint for the residual to vouch for. There,
// what acceleration or an old answer left is noise. So those scores are made again from zero by
// plain sweeps, outward from the trusted ones, which can only fall short of the truth.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/classes.hpp"

namespace hunch::detail {

/// The share of an error that a round removes, or a hundredth where the damping is too near 1 to
/// tell.
inline double fading_of(double damping) { return std::max(1 - damping, 0.01); }

/// The residual to sweep to. Above this most scores would be faint, and making them again by plain
/// sweeps costs more than the accelerated ones that spare it.
inline double residual_for_classes(double error, double damping) {
  return std::min(error, fading_of(damping) / 10);
}

class FaintScores {
 public:
  FaintScores(const Graph& graph, bool weighted, double damping, ClassScores& answer,
              Rounds& rounds)
      : graph_(graph),
        in_(in_edges(rounds, graph)),
        weighted_(weighted && graph.weighted()),
        damping_(damping),
        fading_(fading_of(damping)),
        answer_(answer),
        rounds_(rounds) {}

  /// After a run from no start, the sweeps here at most double the work.
  HUNCH_LAZY void choose_classes(const std::vector<Label>& labels, double residual, bool warm) {
    const EdgeIndex budget = warm ? ~EdgeIndex{0} : ledger_of(rounds_).stats.edges_visited;
    const Buffer<Vertex> low = team_of(rounds_).select(graph_.vertex_count(), [&](Vertex vertex) {
      return labels[vertex] == no_label && is_low(vertex, residual);
    });
    if (low.empty() || residual == 0) return;
    list_outward(low);
    if (!order_.empty()) settle(most_sweeps(residual), budget);
  }

  /// Whether the vertex's scores are within the error that the residual allows.
  bool is_low(Vertex vertex, double residual) const { return top_of(vertex) <= residual / fading_; }

  /// Whether one more round would move the scores by a negligible part of themselves.
  HUNCH_LAZY bool is_steady(Vertex vertex) const {
    double change = 0;
    for (std::size_t at = 0; at < answer_.classes; ++at) {
      double sum = 0;
      for_each_share(vertex,
                     [&](Vertex from, double share) { sum += share * answer_.of(from)[at]; });
      change += std::abs(sum - answer_.of(vertex)[at]);
    }
    return change < top_of(vertex) * fading_ / 8;
  }

  /// A sweep outward makes up for two of the textbook's rounds, or more.
  std::size_t most_sweeps(double residual) const {
    const auto sweeps =
        static_cast<std::size_t>(std::clamp(-std::log(residual) / fading_ / 6, 8.0, 1000.0));
    return std::min(sweeps, plan_of(rounds_).rounds.value_or(sweeps));
  }
  /// The sweeps end sooner once no score grows by this factor.
  double least_growth() const { return 1 + (fading_ / 16); }
  /// A smaller score stays 0, as it would become a slow subnormal.
  static constexpr double least_score = 1e-200;

 private:
  /// This many classes share a walk over the links.
  static constexpr std::size_t lanes = 4;
  using Scores = std::array<double, lanes>;
  static constexpr Vertex trusted = no_vertex;
  static constexpr Vertex unlisted = no_vertex - 1;

  double top_of(Vertex vertex) const {
    const auto row = answer_.of(vertex);
    return *std::max_element(row.begin(), row.end());
  }

  /// Calls visit(neighbour, the share of its scores that the vertex takes).
  template <std::invocable<Vertex, double> Visit>
  void for_each_share(Vertex vertex, const Visit& visit) const {
    const double total = total_weight(in_, weighted_, vertex);
    in_.for_each_edge(vertex, [&](Vertex from, double weight) {
      if (total > 0) visit(from, damping_ * (weighted_ ? weight : 1) / total);
    });
  }

  // A low score is trusted too if it is steady, and has a steady way back to a high one.
  HUNCH_LAZY void list_outward(const Buffer<Vertex>& low) {
    places_ = team_of(rounds_).filled(graph_.vertex_count(), trusted);
    for (const Vertex vertex : low) places_[vertex] = unlisted;
    std::vector<std::uint8_t> steady(graph_.vertex_count());
    team_of(rounds_).for_each(
        low.size(), [&](std::size_t at) { steady[low[at]] = is_steady(low[at]) ? 1 : 0; }, 1024);
    std::vector<Vertex> open;
    const auto meet = [&](Vertex vertex, bool from_trusted) {
      if (places_[vertex] != unlisted) return;
      const bool trusts = from_trusted && steady[vertex] != 0;
      places_[vertex] = trusts ? trusted : static_cast<Vertex>(order_.size());
      (trusts ? open : order_).push_back(vertex);
    };
    for (const Vertex vertex : low) {
      const auto sources = in_.neighbors(vertex);
      rounds_.count(2 * sources.size());
      if (std::any_of(sources.begin(), sources.end(),
                      [&](Vertex from) { return places_[from] == trusted; }))
        meet(vertex, true);
    }
    for (std::vector<Vertex>* const list : {&open, &order_}) {
      for (std::size_t at = 0; at != list->size();) {
        for (const Vertex target : graph_.out().neighbors((*list)[at++]))
          meet(target, list == &open);
      }
    }
  }

  HUNCH_LAZY void settle(std::size_t sweeps, EdgeIndex budget) {
    const std::size_t size = order_.size();
    const std::size_t groups = Team::range_count(answer_.classes, lanes);
    std::vector<Scores> fixed(size * groups);
    Elimination::Links rows;
    for (std::size_t place = 0; place < size; ++place) {
      for_each_share(order_[place], [&](Vertex from, double share) {
        if (places_[from] < unlisted) rows.links.push_back({places_[from], share});
        for (std::size_t at = 0; places_[from] == trusted && at < answer_.classes; ++at)
          fixed[(at / lanes * size) + place][at % lanes] += share * answer_.of(from)[at];
      });
      rows.offsets.push_back(rows.links.size());
    }
    sweeps = std::min<EdgeIndex>(sweeps, budget / groups / (rows.links.size() + 1));
    std::vector<Scores> scores(fixed.size());
    rounds_.count(team_of(rounds_).sum(
        groups,
        [&](std::size_t at) { return sweep(rows, &fixed[at * size], &scores[at * size], sweeps); },
        1));
    for (std::size_t place = 0; place < size; ++place) {
      Label& chosen = answer_.values[order_[place]] = no_label;
      double best = 0;
      for (std::size_t at = 0; at < answer_.classes; ++at) {
        const double score = scores[(at / lanes * size) + place][at % lanes];
        if (score > best) chosen = static_cast<Label>(at);
        best = std::max(best, score);
      }
    }
  }

  HUNCH_LAZY EdgeIndex sweep(const Elimination::Links& rows, const Scores* fixed, Scores* scores,
                             std::size_t sweeps) const {
    const double growth = least_growth();
    EdgeIndex edges = 0;
    for (std::size_t turn = 0; turn == 0 || (turn < sweeps && !rounds_.interrupted()); ++turn) {
      bool grows = false;
      for (std::size_t place = 0; place < order_.size(); ++place) {
        Scores sums = fixed[place];
        for (const Link link : rows[place]) {
          for (std::size_t lane = 0; lane < lanes; ++lane)
            sums[lane] += link.weight * scores[link.vertex][lane];
        }
        for (std::size_t lane = 0; lane < lanes; ++lane) {
          const double sum = sums[lane] > least_score ? sums[lane] : 0;
          grows = grows || sum > scores[place][lane] * growth;
          scores[place][lane] = sum;
        }
      }
      edges += rows.links.size();
      if (!grows) break;
    }
    return edges;
  }

  const Graph& graph_;
  const Adjacency& in_;
  bool weighted_;
  double damping_;
  double fading_;
  ClassScores& answer_;
  Rounds& rounds_;
  /// The faint vertices that a label reaches, nearest first, and each one's place among them.
  std::vector<Vertex> order_;
  Buffer<Vertex> places_;
};

}  // namespace hunch::detail
