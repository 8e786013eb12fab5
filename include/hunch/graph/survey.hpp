// One pass that checks adjacency arrays and notes what the kernels ask about them.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <cmath>
#include <string>

#include "hunch/core/errors.hpp"
#include "hunch/core/finite.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/core/parallel.hpp"
#include "hunch/graph/adjacency.hpp"
#include "hunch/graph/names.hpp"

namespace hunch::detail {

struct Survey {
  EdgeIndex loops = 0;
  /// Of the rows that were surveyed.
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

HUNCH_COLD inline std::string edge_text(const VertexNames& names, Vertex source, Vertex target) {
  return "the edge from " + names.name(source) + " to " + names.name(target);
}

[[noreturn]] HUNCH_COLD inline void fail_weight(const VertexNames& names, const Edge& edge) {
  throw InputError(edge_text(names, edge.source, edge.target) + " has weight " +
                   number_text(edge.weight) + ", expected a finite number");
}

inline void require_finite(const VertexNames& names, const Edge& edge) {
  if (!is_finite(edge.weight)) fail_weight(names, edge);
}

[[noreturn]] HUNCH_COLD inline void fail_offsets(Vertex vertex) {
  throw InputError("the offsets fall after vertex " + std::to_string(vertex) +
                   ", expected them to rise or stay");
}

HUNCH_APART inline void check_rising(const Adjacency& edges, Vertex first, Vertex last) {
  for (Vertex vertex = first; vertex < last; ++vertex) {
    if (edges.offset(vertex) > edges.offset(vertex + 1)) fail_offsets(vertex);
  }
}

HUNCH_COLD inline void check_offsets(const Adjacency& edges, const Team& team) {
  const Vertex count = edges.vertex_count();
  if (edges.offset(0) != 0 || edges.offset(count) != edges.arc_count()) {
    throw InputError("the offsets run from " + std::to_string(edges.offset(0)) + " to " +
                     std::to_string(edges.offset(count)) + ", expected 0 to " +
                     std::to_string(edges.arc_count()) + ", the number of targets");
  }
  team.for_ranges(
      count, Team::default_grain,
      [&](Vertex first, Vertex last, std::size_t /*worker*/) { check_rising(edges, first, last); });
}

[[noreturn]] HUNCH_COLD inline void fail_targets(const Adjacency& edges, Vertex vertex) {
  Vertex largest = 0;
  for (const Vertex end : edges.neighbors(vertex)) largest = std::max(largest, end);
  throw InputError("vertex " + std::to_string(vertex) + " has the neighbour " +
                   std::to_string(largest) + ", expected one below " +
                   std::to_string(edges.vertex_count()));
}

HUNCH_APART inline Survey survey_rows(const Adjacency& edges, const VertexNames& names,
                                      Vertex first, Vertex last) {
  const Vertex count = edges.vertex_count();
  Survey found;
  for (Vertex vertex = first; vertex < last; ++vertex) {
    const auto ends = edges.neighbors(vertex);
    // Counters, not branches, so that the loops are vectorised.
    std::uint32_t loops = 0;
    std::uint32_t falls = 0;
    std::uint32_t outside = 0;
    for (std::size_t index = 0; index < ends.size(); ++index) {
      loops += ends[index] == vertex ? 1 : 0;
      outside |= ends[index] >= count ? 1 : 0;
    }
    for (std::size_t index = 1; index < ends.size(); ++index)
      falls |= ends[index] <= ends[index - 1] ? 1 : 0;
    if (outside != 0) fail_targets(edges, vertex);
    found += {.loops = loops, .max_degree = ends.size(), .sorted = falls == 0};
  }
  if (!edges.weighted()) return found;
  const EdgeIndex end = edges.offset(last);
  EdgeIndex arc = edges.offset(first);
  edges.with_weights([&](auto weights) {
    for (; arc < end && is_finite(weights[arc]); ++arc) {
      found.min_weight = std::min<double>(found.min_weight, weights[arc]);
      found.max_weight = std::max<double>(found.max_weight, weights[arc]);
    }
  });
  if (arc == end) return found;
  while (edges.offset(first + 1) <= arc) ++first;
  fail_weight(names, {first, edges.targets()[arc], edges.weight(arc)});
}

/// Throws InputError unless the arrays are safe to walk and every weight is finite.
HUNCH_COLD inline Survey survey(const Adjacency& edges, const VertexNames& names,
                                const Team& team) {
  check_offsets(edges, team);
  constexpr Vertex grain = 4096;
  const Vertex count = edges.vertex_count();
  Buffer<Survey> parts(Team::range_count(count, grain));
  team.for_ranges(count, grain, [&](Vertex first, Vertex last, std::size_t /*worker*/) {
    parts[first / grain] = survey_rows(edges, names, first, last);
  });
  Survey found;
  for (const Survey& part : parts) found += part;
  if (found.min_weight > found.max_weight) found.min_weight = found.max_weight = 1;
  return found;
}

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
