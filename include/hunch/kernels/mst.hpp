// A minimum spanning forest, by Boruvka's rounds (1926): each tree takes the lightest edge that
// leaves it. Direction is ignored. With an error E, weights within a ratio of 1 + E may count as
// equal, and the forest weighs at most 1 + E times the least; negative weights make it exact.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <unordered_set>
#include <utility>
#include <vector>

#include "hunch/core/atomic.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/core/metrics.hpp"
#include "hunch/engine/answers.hpp"
#include "hunch/engine/kernel.hpp"
#include "hunch/engine/search/coarse_weights.hpp"

namespace hunch {
namespace detail {

struct AnyEdge {
  bool operator()(Vertex /*source*/, Vertex /*target*/) const { return true; }
};

class Boruvka {
 public:
  Boruvka(const Graph& graph, CoarseWeights coarse, Rounds& rounds)
      : graph_(graph),
        coarse_(coarse),
        rounds_(rounds),
        team_(team_of(rounds)),
        offers_(graph.vertex_count()),
        best_(team_.filled(graph.vertex_count(), no_vertex)) {
    forest_.values = large_vector<Vertex>(graph.vertex_count());
    std::iota(forest_.values.begin(), forest_.values.end(), Vertex{0});
    reserve_large(forest_.edges, graph.vertex_count());
    open_edges(
        rounds,
        {.graph = graph, .needs_out = graph.directed(), .monotone = true, .takes_samples = true});
  }

  /// Adds an edge, unless it would close a cycle. grow() must follow.
  void join(const Edge& edge) {
    std::vector<Vertex>& trees = forest_.values;
    const auto root = [&](Vertex vertex) {
      while (trees[vertex] != vertex) vertex = trees[vertex] = trees[trees[vertex]];
      return vertex;
    };
    const Vertex left = root(edge.source);
    const Vertex right = root(edge.target);
    if (left == right) return;
    trees[std::max(left, right)] = std::min(left, right);
    forest_.edges.push_back(
        {std::min(edge.source, edge.target), std::max(edge.source, edge.target), edge.weight});
    forest_.weight += edge.weight;
  }

  /// Grows the forest by the edges that are `allowed`, of the vertices that `looks` marks, or of
  /// all. False if a limit ended it.
  template <std::predicate<Vertex, Vertex> Allowed>
  bool grow(const Allowed& allowed, double weight_limit = infinity,
            const std::uint8_t* looks = nullptr) {
    const auto everyone = [&] {
      return team_.select(graph_.vertex_count(), [looks](Vertex vertex) {
        return looks == nullptr || looks[vertex] != 0;
      });
    };
    if (!forest_.edges.empty()) flatten();
    live_ = everyone();
    for (bool fresh = true; rounds_.next(); fresh = false) {
      const RoundEdges& edges = rounds_.edges();
      // A vertex that a sample of blocks visits sees all its edges, so what it finds stands.
      const bool by_blocks = !edges.sample.is_whole();
      if (!edges.complete && !by_blocks && !fresh) live_ = everyone();
      complete_ = complete_ && edges.complete;
      collect_offers(edges, fresh || (!complete_ && !by_blocks), allowed);
      const bool stops = rounds_.end(static_cast<double>(join_trees()));
      if (by_blocks ? live_.empty() : stops) return true;
      if (forest_.weight > weight_limit) {
        complete_ = false;
        return true;
      }
    }
    return false;
  }

  /// Whether every round saw all the edges.
  bool complete() const { return complete_; }
  SpanningEdges take() && { return std::move(forest_); }

 private:
  /// The lightest edge from a vertex out of its tree. Its two ends break ties, in one order for
  /// all.
  struct Offer {
    double weight;
    Vertex target;
  };

  template <std::predicate<Vertex, Vertex> Allowed>
  Offer lightest_exit(const RoundEdges& edges, Vertex vertex, const Allowed& allowed) const {
    const Vertex* const trees = forest_.values.data();
    const Vertex tree = trees[vertex];
    Offer best{infinity, no_vertex};
    double least = infinity;
    for (const Adjacency* side : {&edges.in, &edges.out}) {
      if (side->vertex_count() == 0) continue;
      side->for_each_edge(vertex, [&](Vertex target, double weight) {
        const double key = coarse_(weight);
        if (key > least || (key == least && target >= best.target &&
                            (target > best.target || weight >= best.weight)))
          return;
        if (trees[target] == tree || !allowed(vertex, target)) return;
        best = {weight, target};
        least = key;
      });
    }
    return best;
  }

  auto rank(Vertex vertex) const {
    const Offer& offer = offers_[vertex];
    return std::tuple(coarse_(offer.weight), std::min(vertex, offer.target),
                      std::max(vertex, offer.target), vertex);
  }

  // An offer stands until its target joins the tree. A vertex that must wait offers itself.
  template <std::predicate<Vertex, Vertex> Allowed>
  void collect_offers(const RoundEdges& edges, bool afresh, const Allowed& allowed) {
    const std::vector<Vertex>& trees = forest_.values;
    rounds_.count(team_.sum(
        live_.size(),
        [&](std::size_t at) {
          const Vertex vertex = live_[at];
          if (!afresh && trees[offers_[vertex].target] != trees[vertex]) return EdgeIndex{0};
          if (!edges.sample.has(vertex)) {
            offers_[vertex] = {infinity, vertex};
            return EdgeIndex{0};
          }
          offers_[vertex] = lightest_exit(edges, vertex, allowed);
          return edges.in.degree(vertex) + (graph_.directed() ? edges.out.degree(vertex) : 0);
        },
        1024));
    live_.shrink(static_cast<std::size_t>(
        std::remove_if(live_.begin(), live_.end(),
                       [&](Vertex vertex) { return offers_[vertex].target == no_vertex; }) -
        live_.begin()));
    team_.for_each(
        live_.size(),
        [&](std::size_t at) {
          const Vertex vertex = live_[at];
          if (offers_[vertex].target == vertex) return;
          Vertex& best = best_[trees[vertex]];
          for (Vertex seen = load(best);
               (seen == no_vertex || rank(vertex) < rank(seen)) && !replace(best, seen, vertex);) {
          }
        },
        4096);
  }

  // A parent is smaller than its child, so it is final when the child is met.
  void flatten() {
    for (Vertex& tree : forest_.values) tree = forest_.values[tree];
  }

  HUNCH_LAZY std::size_t join_trees() {
    const std::size_t before = forest_.edges.size();
    for (const Vertex tree : team_.select(
             graph_.vertex_count(), [&](Vertex vertex) { return best_[vertex] != no_vertex; })) {
      const Vertex vertex = std::exchange(best_[tree], no_vertex);
      join({vertex, offers_[vertex].target, offers_[vertex].weight});
    }
    flatten();
    return forest_.edges.size() - before;
  }

  const Graph& graph_;
  CoarseWeights coarse_;
  Rounds& rounds_;
  Team team_;
  SpanningEdges forest_;
  Buffer<Offer> offers_;
  /// For each tree, the vertex with its best offer.
  Buffer<Vertex> best_;
  Buffer<Vertex> live_;
  bool complete_ = true;
};

/// It stops growing at `weight_limit`.
HUNCH_LAZY Solution<SpanningEdges> span_forest(const Graph& graph, double weight_limit,
                                               Rounds& rounds) {
  const CoarseWeights coarse(survey_of(graph).min_weight < 0 ? 0 : rounds.error(0));
  Boruvka forest(graph, coarse, rounds);
  const bool done = forest.grow(AnyEdge{}, weight_limit);
  Guarantee guarantee;
  if (done && forest.complete())
    guarantee = coarse.error() == 0 ? Guarantee::exact("weight")
                                    : Guarantee::certified("weight", coarse.error());
  return {std::move(forest).take(), guarantee, done};
}

struct LimitedForest;

}  // namespace detail

struct SpanningForest {
  using Answer = SpanningEdges;
  static constexpr const char* metric = "weight";
  static constexpr Traits traits{.family = Family::structure, .flow = Flow::both, .weights = true};

  HUNCH_LAZY static Solution<Answer> solve(const Graph& graph, Rounds& rounds,
                                           const Answer& /*start*/) {
    return detail::span_forest(graph, infinity, rounds);
  }

  static detail::LimitedForest on(const Reduction& reduction);

  /// The answer always has the graph's own edges, at their true weights.
  HUNCH_LAZY static Solution<Answer> lift(const Graph& graph, const Reduction& reduction,
                                          Solution<Answer> small, Rounds& rounds) {
    if (detail::recipe_of(reduction).same_edges)
      return reweighed(graph, detail::recipe_of(reduction).weight_ratio, std::move(small), rounds);
    if (detail::recipe_of(reduction).clusters_touch)
      return completed(graph, reduction, small, rounds);
    std::unordered_set<std::uint64_t> chosen;
    const auto pair = [](Vertex left, Vertex right) {
      return (std::uint64_t{std::min(left, right)} << 32) | std::max(left, right);
    };
    for (const Edge& edge : small.answer.edges) chosen.insert(pair(edge.source, edge.target));
    detail::Boruvka forest(graph, detail::CoarseWeights(0), rounds);
    const std::vector<Vertex>& image = reduction.image;
    const bool done = forest.grow([&](Vertex source, Vertex target) {
      return image[source] == image[target] || chosen.contains(pair(image[source], image[target]));
    }) && forest.grow(detail::AnyEdge{});
    return {std::move(forest).take(), {}, done && small.converged};
  }

  HUNCH_COLD static Accuracy accuracy(const Graph& /*graph*/, const Answer& found,
                                      const Answer& truth, std::size_t /*top*/) {
    const double gap = found.weight == truth.weight ? 0
                                                    : std::abs(found.weight - truth.weight) /
                                                          std::max(std::abs(truth.weight), 1e-300);
    const auto missing = static_cast<double>(truth.edges.size() - found.edges.size());
    return {std::max(gap, missing / std::max<double>(1, static_cast<double>(truth.edges.size()))),
            {{"weight", found.weight}, {"least_weight", truth.weight}, {"missing_edges", missing}}};
  }

 private:
  /// Keeps the small forest's edges between vertices that were left alone. Only the merged
  /// vertices, and those that the forest joined to them, then look for edges.
  HUNCH_LAZY static Solution<Answer> completed(const Graph& graph, const Reduction& reduction,
                                               const Solution<Answer>& small, Rounds& rounds) {
    const std::vector<Vertex> members = detail::member_counts(reduction);
    detail::Buffer<std::uint8_t> looks(graph.vertex_count());
    detail::team_of(rounds).for_each(graph.vertex_count(), [&](Vertex vertex) {
      looks[vertex] = members[reduction.image[vertex]] > 1 ? 1 : 0;
    });
    detail::Boruvka forest(graph, detail::CoarseWeights(0), rounds);
    for (const auto& [from, to, weight] : small.answer.edges) {
      const Edge edge{reduction.origin[from], reduction.origin[to], weight};
      if (members[from] == 1 && members[to] == 1) {
        forest.join(edge);
      } else {
        looks[edge.source] = looks[edge.target] = 1;
      }
    }
    const bool done = forest.grow(detail::AnyEdge{}, infinity, looks.data());
    return {std::move(forest).take(), {}, done && small.converged};
  }

  HUNCH_LAZY static Solution<Answer> reweighed(const Graph& graph, double ratio,
                                               Solution<Answer> small, Rounds& rounds) {
    const Adjacency& in = detail::in_edges(rounds, graph);
    std::vector<Edge>& edges = small.answer.edges;
    rounds.count(detail::team_of(rounds).sum(
        edges.size(),
        [&](std::size_t at) {
          Edge& edge = edges[at];
          const bool from_source = in.degree(edge.source) + graph.out().degree(edge.source) <
                                   in.degree(edge.target) + graph.out().degree(edge.target);
          const Vertex near = from_source ? edge.source : edge.target;
          const Vertex far = from_source ? edge.target : edge.source;
          edge.weight = infinity;
          for (const Adjacency* side : {&graph.out(), &in}) {
            side->for_each_edge(near, [&](Vertex other, double weight) {
              edge.weight = other == far ? std::min(edge.weight, weight) : edge.weight;
            });
          }
          return in.degree(near) + graph.out().degree(near);
        },
        1024));
    small.answer.weight = 0;
    for (const Edge& edge : edges) small.answer.weight += edge.weight;
    const bool bounded = ratio > 0 && small.guarantee.kind == Guarantee::Kind::exact;
    small.guarantee = bounded ? Guarantee::certified(metric, ratio - 1) : Guarantee{};
    return small;
  }
};

namespace detail {

/// On a reduced graph, whose reducer may stop the forest at a weight.
struct LimitedForest : SpanningForest {
  double weight_limit = infinity;

  HUNCH_LAZY Solution<Answer> solve(const Graph& graph, Rounds& rounds,
                                    const Answer& /*start*/) const {
    return span_forest(graph, weight_limit, rounds);
  }
};

}  // namespace detail

inline detail::LimitedForest SpanningForest::on(const Reduction& reduction) {
  return {{}, detail::recipe_of(reduction).weight_limit};
}

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
