// Checks of input that several kernels share.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "hunch/core/errors.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/graph/graph.hpp"

namespace hunch::detail {

HUNCH_COLD inline void require_vertex(const Graph& graph, Vertex vertex, const char* role) {
  if (vertex < graph.vertex_count()) return;
  throw InputError(std::string("the ") + role + " is vertex " + std::to_string(vertex) +
                   ", and the graph has only " + std::to_string(graph.vertex_count()));
}

/// `several`, in rising order, or else `one`.
HUNCH_LAZY std::vector<Vertex> listed_sources(Vertex one, std::vector<Vertex> several) {
  std::sort(several.begin(), several.end());
  return several.empty() ? std::vector{one} : several;
}

/// An empty graph needs none.
HUNCH_LAZY HUNCH_COLD void require_sources(const Graph& graph, Vertex one,
                                           const std::vector<Vertex>& several) {
  if (graph.vertex_count() > 0)
    require_vertex(graph, listed_sources(one, several).back(), "source");
}

HUNCH_COLD inline void require_per_vertex(const Graph& graph, std::size_t size, std::size_t width,
                                          const char* what) {
  if (size == graph.vertex_count() * width) return;
  throw UsageError("there are " + std::to_string(size) + " " + what + ", expected " +
                   std::to_string(width) + " for each of " + std::to_string(graph.vertex_count()) +
                   " vertices");
}

/// Names the first edge whose weight is negative, or outside [least, most] and not 0.
HUNCH_LAZY HUNCH_COLD void require_weights(const Graph& graph, double least, double most) {
  const Survey& survey = survey_of(graph);
  if (survey.min_weight >= least && survey.max_weight <= most) return;
  for (Vertex source = 0; source < graph.vertex_count(); ++source) {
    graph.out().for_each_edge(source, [&](Vertex target, double weight) {
      if (weight == 0 || (weight >= least && weight <= most)) return;
      throw InputError(
          edge_text(parts_of(graph).names, source, target) + " has weight " + number_text(weight) +
          (weight < 0 ? ", expected 0 or more; correct it, or ignore the weights with --unweighted"
                      : ", expected 0 or one from " + number_text(least) + " to " +
                            number_text(most) + "; rescale the weights"));
    });
  }
}

/// Weights that are summed and divided by must stay far from the ends of a double's range.
HUNCH_LAZY HUNCH_COLD void require_scoring_weights(const Graph& graph) {
  require_weights(graph, 1e-100, 1e100);
}

/// No sum of up to 2^32 such weights overflows.
inline constexpr double heaviest_path_weight = 1e290;

HUNCH_LAZY void require_path_weights(const Graph& graph) {
  require_weights(graph, 0, heaviest_path_weight);
}

}  // namespace hunch::detail
