// One pass that checks adjacency arrays and notes what the kernels ask about them.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <cmath>
#include <string>

#include "hunch/core/errors.hpp"
#include "hunch/core/finite.hpp"
#include "hunch/core/parallel.hpp"
#include "hunch/graph/adjacency.hpp"
#include "hunch/graph/names.hpp"

namespace hunch::detail {

struct Survey {
  EdgeIndex loops = 0;
  EdgeIndex max_degree = 0;
  double min_weight = infinity;
  double max_weight = -infinity;
  /// Each list rises strictly, so no edge is repeated. Only a view can lack this.
  bool sorted = true;

  Survey& operator+=(const Survey& other) {
    loops += other.loops;
    max_degree = std::max(max_degree, other.max_degree);
    min_weight = std::min(min_weight, other.min_weight);
    max_weight = std::max(max_weight, other.max_weight);
    sorted = sorted && other.sorted;
    return *this;
  }
};

inline std::string edge_text(const VertexNames& names, Vertex source, Vertex target) {
  return "the edge from " + names.name(source) + " to " + names.name(target);
}

inline void require_finite(const VertexNames& names, const Edge& edge) {
  if (is_finite(edge.weight)) return;
  throw InputError(edge_text(names, edge.source, edge.target) + " has weight " +
                   number_text(edge.weight) + ", expected a finite number");
}

inline void check_offsets(const Adjacency& edges, const Team& team) {
  const Vertex count = edges.vertex_count();
  if (edges.offset(0) != 0 || edges.offset(count) != edges.arc_count()) {
    throw InputError("the offsets run from " + std::to_string(edges.offset(0)) + " to " +
                     std::to_string(edges.offset(count)) + ", expected 0 to " +
                     std::to_string(edges.arc_count()) + ", the number of targets");
  }
  team.for_each(count, [&](Vertex vertex) {
    if (edges.offset(vertex) <= edges.offset(vertex + 1)) return;
    throw InputError("the offsets fall after vertex " + std::to_string(vertex) +
                     ", expected them to rise or stay");
  });
}

inline Survey survey_targets(const Adjacency& edges, Vertex vertex) {
  const auto ends = edges.neighbors(vertex);
  // Counters, not branches, so that the loop is vectorised.
  std::uint32_t loops = 0;
  std::uint32_t falls = 0;
  std::uint32_t outside = 0;
  const Vertex count = edges.vertex_count();
  for (std::size_t index = 0; index < ends.size(); ++index) {
    loops += ends[index] == vertex ? 1 : 0;
    outside |= ends[index] >= count ? 1 : 0;
  }
  for (std::size_t index = 1; index < ends.size(); ++index) {
    falls |= ends[index] <= ends[index - 1] ? 1 : 0;
  }
  if (outside != 0) {
    throw InputError("vertex " + std::to_string(vertex) + " has the neighbour " +
                     std::to_string(*std::max_element(ends.begin(), ends.end())) +
                     ", expected one below " + std::to_string(count));
  }
  return {.loops = loops, .max_degree = ends.size(), .sorted = falls == 0};
}

/// Throws InputError unless the arrays are safe to walk and every weight is finite.
inline Survey survey(const Adjacency& edges, const VertexNames& names, const Team& team) {
  check_offsets(edges, team);
  const auto survey_vertex = [&](Vertex vertex) {
    Survey found = survey_targets(edges, vertex);
    if (!edges.weighted()) return found;
    edges.for_each_edge(vertex, [&](Vertex target, double weight) {
      if (!is_finite(weight)) require_finite(names, {vertex, target, weight});
      found.min_weight = std::min(found.min_weight, weight);
      found.max_weight = std::max(found.max_weight, weight);
    });
    return found;
  };
  Survey found = team.sum(edges.vertex_count(), survey_vertex, 4096);
  if (found.min_weight > found.max_weight) found.min_weight = found.max_weight = 1;
  return found;
}

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
