// Approximate attributes (Singh and Nasre, 2018): each weight becomes the nearest power of a base,
// within the range that the weights had. For betweenness, which reads no weight, the scores are
// rounded into buckets.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <cmath>
#include <string_view>

#include "hunch/core/lazy.hpp"
#include "hunch/reduce/parts/contraction.hpp"

namespace hunch {

struct RoundWeights {
  double base = 2;
  /// Stops a spanning forest once it outweighs (vertices - 1) * the mean weight, rounded likewise.
  bool threshold = false;
  std::size_t buckets = 10;

  static constexpr std::string_view name = "round-weights";
  static constexpr bool suits(Traits traits) {
    return (traits.weights && traits.family != Family::scores) || traits.counts_paths;
  }

  HUNCH_LAZY Reduction reduce(const Graph& graph, const ReduceContext& context) const {
    detail::require_range(base >= 1.001 && base <= 1e6, "the base", base, "1.001 to 1e6");
    detail::require_range(buckets >= 1, "buckets", 0, "1 or more");
    Reduction reduction = detail::on_same_vertices(graph);
    if (context.needs.traits.counts_paths) detail::recipe_of(reduction).score_buckets = buckets;
    if (!context.needs.weighted || !graph.weighted() || detail::survey_of(graph).max_weight <= 0)
      return reduction;

    const detail::Team team(context.threads);
    const Adjacency& out = graph.out();
    const double heaviest = detail::survey_of(graph).max_weight;
    const double lightest =
        1 / team.sum(out.arc_count(),
                     [&](EdgeIndex arc) {
                       return detail::Largest{out.weight(arc) > 0 ? 1 / out.weight(arc) : 0};
                     })
                .value;
    const double scale = 1 / std::log2(base);
    const double top = std::floor(std::log2(heaviest) * scale);
    const double bottom = std::min(top, std::ceil(std::log2(std::max(lightest, 1e-300)) * scale));
    const auto rounded = [&](double weight) {
      return weight <= 0
                 ? weight
                 : std::pow(base, std::clamp(std::round(std::log2(weight) * scale), bottom, top));
    };

    detail::GraphParts parts{.directed = graph.directed(), .out = with_weights(out, rounded, team)};
    if (graph.directed()) parts.in = with_weights(graph.in(context.threads), rounded, team);
    reduction.graph = Graph(std::move(parts), team);
    detail::recipe_of(reduction).same_edges = true;
    detail::recipe_of(reduction).edges_visited = out.arc_count() + detail::both_sides(graph);
    // The classes at the two ends also take the weights beyond them.
    const double widest = std::max(
        {base, heaviest / std::pow(base, top - 0.5), std::pow(base, bottom + 0.5) / lightest});
    if (detail::survey_of(graph).min_weight >= 0)
      detail::recipe_of(reduction).weight_ratio =
          (top == bottom ? heaviest / lightest : widest) * (1 + 1e-9);
    if (threshold) {
      const double mean = team.sum(out.arc_count(), [&](EdgeIndex arc) {
        return out.weight(arc);
      }) / static_cast<double>(out.arc_count());
      if (mean > 0)
        detail::recipe_of(reduction).weight_limit =
            std::pow(base, std::round(std::log2(mean * (graph.vertex_count() - 1.0)) * scale));
    }
    return reduction;
  }

 private:
  template <std::invocable<double> Round>
  static Adjacency with_weights(const Adjacency& edges, const Round& rounded,
                                const detail::Team& team) {
    // Small whole weights are common, and a logarithm for each would cost more than the kernel.
    std::vector<double> known(4096);
    for (std::size_t weight = 0; weight < known.size(); ++weight)
      known[weight] = rounded(static_cast<double>(weight));
    detail::Buffer<double> weights(edges.arc_count());
    team.for_each(edges.arc_count(), [&](EdgeIndex arc) {
      const double weight = edges.weight(arc);
      const bool small = weight >= 0 && weight < static_cast<double>(known.size()) &&
                         weight == static_cast<int>(weight);
      weights[arc] = small ? known[static_cast<std::size_t>(weight)] : rounded(weight);
    });
    detail::AdjacencyArrays arrays = detail::arrays_of(edges);
    arrays.weights = detail::SharedArray(std::move(weights));
    return Adjacency(std::move(arrays));
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
