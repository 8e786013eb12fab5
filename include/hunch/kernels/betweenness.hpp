// Betweenness: for each vertex, the shares of the shortest paths between other pairs that pass
// through it, summed; for an edge, those of all pairs. An undirected pair counts once. Sampled
// scores are scaled to match, and an error is about the normalised scores, all at once.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/core/metrics.hpp"
#include "hunch/engine/answers.hpp"
#include "hunch/engine/checks.hpp"
#include "hunch/engine/run/lift.hpp"
#include "hunch/graph/builder.hpp"
#include "hunch/kernels/betweenness/solver.hpp"
#include "hunch/kernels/betweenness/tree_weights.hpp"

namespace hunch {
namespace detail {
struct ReducedBetweenness;
}

struct Betweenness {
  /// Takes this many random sources in place of all; 0 for all.
  std::size_t samples = 0;
  /// Takes these sources in place of random ones.
  std::vector<Vertex> sources{};
  /// Divides by the number of pairs, so that scores run from 0 to 1.
  bool normalize = false;
  /// Sums the weights along a path, in place of counting its hops. They must be above 0.
  bool weighted = false;
  /// Scores the edges too.
  bool edges = false;

  using Answer = Centrality;
  static constexpr const char* metric = detail::BetweennessSolver::metric;
  static constexpr Traits traits{.family = Family::structure,
                                 .weights = true,
                                 .recovery = Recovery::trees,
                                 .counts_paths = true,
                                 .takes_hierarchy = true};

  void describe(Needs& needs) const {
    needs.weighted = weighted;
    needs.searches_from_all = samples == 0 && sources.empty() && !edges;
  }

  HUNCH_LAZY void check(const Graph& graph) const {
    for (const Vertex source : sources) detail::require_vertex(graph, source, "source");
    if (samples > 0 && !sources.empty())
      throw UsageError("give betweenness a number of samples or its sources, not both");
    if (weighted) require_lengths(graph);
  }

  /// Until finish(), the scores count ordered pairs.
  HUNCH_LAZY Solution<Answer> solve(const Graph& graph, Rounds& rounds,
                                    const Answer& /*start*/) const {
    return solve_for({}, graph, rounds);
  }

  HUNCH_LAZY detail::ReducedBetweenness on(const Reduction& reduction) const;

  HUNCH_LAZY Solution<Answer> lift(const Graph& graph, const Reduction& reduction,
                                   Solution<Answer> reduced, Rounds& rounds) const {
    const auto& recipe = detail::recipe_of(reduction);
    const auto kept = static_cast<std::ptrdiff_t>(reduction.origin.size());
    const auto spread = [&](std::ptrdiff_t part) {
      const auto first = reduced.answer.values.begin() + (part * kept);
      return detail::spread_rows(reduction, std::vector(first, first + kept), 1, 0.0,
                                 detail::team_of(rounds));
    };
    Answer answer{{spread(0)}};
    if (recipe.elimination) {
      detail::Reaches outside{spread(1), spread(2)};
      detail::add_tree_paths(*recipe.elimination, outside, answer.values);
      const bool exact = reduced.guarantee.kind == Guarantee::Kind::exact;
      return {std::move(answer), exact ? reduced.guarantee : Guarantee{}, reduced.converged};
    }
    // The members of a cluster share its paths, of which the whole graph has more.
    const std::vector<Vertex> members = detail::member_counts(reduction);
    const double growth = detail::pairs_around(graph) / detail::pairs_around(reduction.graph);
    // With weights, it is those that are rounded.
    const double buckets =
        weighted && graph.weighted() ? 0 : static_cast<double>(recipe.score_buckets);
    const double step =
        buckets == 0 || answer.values.empty() ? 0 : std::ranges::max(answer.values) / buckets;
    for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex) {
      double& score = answer.values[vertex];
      if (score > 0) score *= growth / members[reduction.image[vertex]];
      if (step > 0) score = std::round(score / step) * step;
    }
    return {std::move(answer), {}, reduced.converged};
  }

  void finish(const Graph& graph, Answer& answer, Rounds& /*rounds*/) const {
    const double once = graph.directed() ? 1 : 0.5;
    for (double& score : answer.values) score *= normalize ? 1 / detail::pairs_around(graph) : once;
    for (Edge& edge : answer.edges) edge.weight *= normalize ? 1 / all_pairs(graph) : once;
  }

  static double score(const Answer& answer, Vertex vertex) { return answer.values[vertex]; }

  /// Errors are of the normalised scores: those of the edges, if they were asked for.
  HUNCH_LAZY HUNCH_COLD Accuracy accuracy(const Graph& graph, const Answer& found,
                                          const Answer& truth, std::size_t top) const {
    const auto scores_of = [&](const Answer& answer) {
      std::vector<double> scores(answer.edges.size());
      std::ranges::transform(answer.edges, scores.begin(), &Edge::weight);
      return edges ? scores : answer.values;
    };
    const std::vector<double> ours = scores_of(found);
    const std::vector<double> right = scores_of(truth);
    const double pairs = edges ? all_pairs(graph) : detail::pairs_around(graph);
    const double scale = normalize ? 1 : (graph.directed() ? 1 : 2) / pairs;
    const double worst = scale * detail::max_distance(ours, right);
    return {worst,
            {{"max_error", worst},
             {"mean_error", scale * detail::l1_distance(ours, right) /
                                std::max(1.0, static_cast<double>(ours.size()))},
             {"top_overlap", detail::top_overlap(ours, right, top)}}};
  }

  /// The kernel whose answer this one's is measured against.
  Betweenness reference() const {
    return {.normalize = normalize, .weighted = weighted, .edges = edges};
  }

 protected:
  HUNCH_LAZY Solution<Answer> solve_for(const detail::Reaches& stands_for, const Graph& given,
                                        Rounds& rounds, std::size_t buckets = 0,
                                        bool real_ties = false) const {
    if (edges && detail::plan_of(rounds).filter)
      throw UsageError("the scores of edges need every edge, so they cannot go with a filter");
    const detail::Team& team = detail::team_of(rounds);
    Graph graph = edges && !detail::survey_of(given).sorted ? rebuilt(given, team) : given;
    if (weighted && (real_ties || !detail::has_exact_sums(graph)) &&
        detail::survey_of(graph).sorted)
      graph = detail::with_weightless_trees(graph, team);
    const detail::ScoredItems items(graph, weighted, edges, team);
    auto [scores, guarantee, converged] =
        detail::BetweennessSolver{graph, items, stands_for, rounds, buckets}.solve(samples,
                                                                                   sources);
    std::vector<Edge> scored = edges ? items.take_edges(scores.values) : std::vector<Edge>();
    return {{std::move(scores), std::move(scored)}, std::move(guarantee), converged};
  }

 private:
  static double all_pairs(const Graph& graph) {
    return std::max(1.0, graph.vertex_count() * (graph.vertex_count() - 1.0));
  }

  // A view may repeat an edge, which then has one score.
  HUNCH_LAZY static Graph rebuilt(const Graph& view, const detail::Team& team) {
    return detail::build_from_blocks(
        detail::blocks_of_graph(view, view.weighted(), team, [](const Edge&) { return true; }),
        view.vertex_count(), view.weighted(), {.directed = view.directed()}, team);
  }

  // An edge of no length could be crossed to and fro, so paths would have no count.
  HUNCH_LAZY static void require_lengths(const Graph& graph) {
    for (Vertex source = 0;
         source < graph.vertex_count() && detail::survey_of(graph).min_weight <= 0; ++source) {
      graph.out().for_each_edge(source, [&](Vertex target, double weight) {
        if (weight > 0) return;
        throw InputError(detail::edge_text(detail::parts_of(graph).names, source, target) +
                         " has weight " + detail::number_text(weight) +
                         ", and weighted betweenness takes no zero or negative weight; correct it, "
                         "or leave out --weighted to count hops");
      });
    }
    detail::require_scoring_weights(graph);
  }
};

namespace detail {

struct ReducedBetweenness : Betweenness {
  /// On the core of a peeled graph, the sources and targets that each vertex stands for.
  Reaches stands_for{};
  /// The scores will be rounded into so many; 0 for none.
  std::size_t buckets = 0;
  /// The original's sums are not exact, so they tie with a tolerance even if the core's are.
  bool real_ties = false;

  HUNCH_LAZY Solution<Answer> solve(const Graph& graph, Rounds& rounds,
                                    const Answer& /*start*/) const {
    return solve_for(stands_for, graph, rounds, buckets, real_ties);
  }
  ReducedBetweenness on(const Reduction& reduction) const {
    if (!stands_for.to.empty())
      throw UsageError("betweenness cannot reduce a graph again after a lossless reduction");
    return Betweenness::on(reduction);
  }
  void reference() const = delete;
};

}  // namespace detail

template <class>
detail::ReducedBetweenness Betweenness::on(const Reduction& reduction) const {
  if (edges)
    throw UsageError("the scores of edges need every edge, so they cannot go with a reducer");
  detail::ReducedBetweenness reduced{{.samples = samples, .weighted = weighted}};
  const auto& peeled = detail::recipe_of(reduction).elimination;
  if (!peeled) {
    if (!weighted || !reduction.graph.weighted())
      reduced.buckets = detail::recipe_of(reduction).score_buckets;
    for (const Vertex source : sources) {
      if (reduction.image[source] != no_vertex) reduced.sources.push_back(reduction.image[source]);
    }
    return reduced;
  }
  if (samples > 0 || !sources.empty())
    throw UsageError(
        "a lossless reduction gives exact betweenness, so it cannot go with samples or sources");
  reduced.real_ties = !detail::has_exact_sums(detail::recipe_of(reduction).original);
  const detail::Reaches all = detail::tree_reaches(*peeled, {});
  for (const Vertex vertex : reduction.origin) {
    reduced.stands_for.from.push_back(all.from[vertex]);
    reduced.stands_for.to.push_back(all.to[vertex]);
  }
  return reduced;
}

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
