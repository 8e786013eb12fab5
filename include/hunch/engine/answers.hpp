// The answers of the built-in kernels that have more than a value for each vertex.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "hunch/engine/result.hpp"
#include "hunch/graph/adjacency.hpp"

namespace hunch {

/// `values` are the authorities.
struct HubsAndAuthorities : Values<double> {
  std::vector<double> hubs{};
};

/// `values` has the class with the highest score, of equals the first.
struct ClassScores : Values<Label> {
  std::size_t classes = 0;
  /// `classes` scores for each vertex in turn.
  std::vector<double> scores{};
  /// From label propagation: for this many vertices, the class is proved to be the true one.
  std::size_t certain = 0;

  std::span<const double> of(Vertex vertex) const& {
    return {scores.data() + (vertex * classes), classes};
  }
  detail::KeptSpan<double> of(Vertex vertex) const&& {
    const auto row = of(vertex);
    return detail::KeptSpan(detail::SharedArray(std::vector<double>(row.begin(), row.end())));
  }
};

/// Each label is a vertex.
struct Partition : Values<Vertex> {
  /// The share of the weight that lies inside communities, less the share expected by chance.
  double modularity = 0;
};

struct Distances : Values<double> {
  /// On request: the vertex before each on its path; no_vertex for a source and the unreached.
  std::vector<Vertex> predecessors{};
};

struct Route : Values<double> {
  /// Infinite if the target cannot be reached.
  double distance = infinity;
  /// From the source to the target, or empty.
  std::vector<Vertex> path{};
};

/// It has no values.
struct PairDistances : Values<double> {
  /// The ends of the pairs, or the rows and the columns of the table.
  std::vector<Vertex> sources{};
  std::vector<Vertex> targets{};
  bool is_table = false;
  /// In the order asked; a table's row by row. Infinite where there is no path, and NaN where a
  /// limit came first.
  std::vector<double> distances{};
  /// On request: for each distance, the vertices from the source to the target, or none.
  std::vector<std::vector<Vertex>> paths{};

  /// The source and the target of `distances[at]`.
  std::pair<Vertex, Vertex> pair(std::size_t at) const {
    if (!is_table) return {sources[at], targets[at]};
    return {sources[at / targets.size()], targets[at % targets.size()]};
  }
};

/// It has no values.
struct BestForSources : Values<double> {
  /// A source, a vertex and its score: by source in the order asked, and then best first. A vertex
  /// whose score is 0 is not listed.
  std::vector<Edge> best{};
  /// Where each source's entries start, and then their number.
  std::vector<std::size_t> offsets{0};
  /// On each source's L1 error. Infinite where a limit came first.
  std::vector<double> bounds{};

  /// The entries of the source at this index among those asked for.
  std::span<const Edge> of(std::size_t index) const& {
    return {best.data() + offsets[index], best.data() + offsets[index + 1]};
  }
  std::span<const Edge> of(std::size_t index) const&& = delete;
};

/// `values` labels each tree by its smallest vertex.
struct SpanningEdges : Values<Vertex> {
  /// Each with source < target.
  std::vector<Edge> edges{};
  double weight = 0;
};

struct Centrality : Values<double> {
  /// If asked for: each edge once, with its score as its weight.
  std::vector<Edge> edges{};
};

struct ClosenessScores : Values<double> {
  /// Under a probabilistic guarantee, each true score lies between these; else they are empty.
  std::vector<double> lower{};
  std::vector<double> upper{};
};

/// The values are the triangles at each vertex, and empty unless those were asked for.
struct TriangleCount : Values<double> {
  double triangles = 0;
  /// The share of the pairs of edges at one vertex that a third edge closes.
  double transitivity = 0;
};

struct Coefficients : Values<double> {
  /// Over all the vertices; one with fewer than two neighbours has 0.
  double mean = 0;
};

/// It has no values.
struct DiameterRange : Values<double> {
  double lower = 0;
  double upper = 0;
  /// Two vertices that are `lower` apart; no_vertex if no search was made.
  Vertex from = no_vertex;
  Vertex to = no_vertex;
};

/// The values are the core numbers.
struct CoreDecomposition : Values<std::uint32_t> {
  /// The largest of them.
  std::uint32_t degeneracy = 0;
};

/// Over the ordered pairs of different vertices. It has no values.
struct DistanceSummary : Values<double> {
  /// Over the pairs that a path joins; 0 if there are none.
  double mean = 0;
  /// The mean inverse distance over all the pairs. One with no path, or at no distance, adds 0.
  double efficiency = 0;
  /// The least distance that 90% of the joined pairs are within. From a sample it is an estimate.
  double effective_diameter = 0;
  /// How many pairs a path joins.
  double pairs = 0;
};

/// The values are lower bounds, and `radius` and `diameter` are the least and the largest of them.
struct EccentricityBounds : Values<double> {
  /// The same as the values, if the answer is exact.
  std::vector<double> upper{};
  double radius = 0;
  double diameter = 0;
};

struct KatzScores : Values<double> {
  /// The one that was given, or else the one that was chosen.
  double alpha = 0;
  /// A bound on the L1 distance to the true scores.
  double l1_error = infinity;
};

/// The values have a Euclidean length of 1, and none is negative.
struct LeadingEigenvector : Values<double> {
  double eigenvalue = 0;
  /// False if another such vector has the same eigenvalue, or one too near to tell apart.
  bool unique = true;
};

}  // namespace hunch
