// The built-in kernels as plain data, for the thin header. Each has the fields of the kernel of its
// name, in the same order and with the same defaults; kernels/ says what they mean.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "hunch/engine/answers.hpp"
#include "hunch/engine/policy.hpp"

// Outside hunch, so that the kernels themselves hide these where a file has both.
namespace hunch_plain {

using hunch::Label;
using hunch::Vertex;

struct PageRank {
  using Answer = hunch::Values<double>;
  double damping = 0.85;
  bool weighted = false;
  std::optional<Vertex> source{};
  std::vector<double> teleport{};
};
struct PersonalRanks {
  using Answer = hunch::BestForSources;
  std::vector<Vertex> sources{};
  std::size_t top = 10;
  double damping = 0.85;
  bool weighted = false;
};
struct Hits {
  using Answer = hunch::HubsAndAuthorities;
  bool weighted = false;
};
struct BeliefPropagation {
  using Answer = hunch::ClassScores;
  std::size_t states = 2;
  std::vector<double> priors{};
  std::vector<Label> labels{};
  double label_confidence = 0.9;
  double coupling = 1.5;
  std::vector<double> coupling_matrix{};
  double damping = 0.1;
};
struct LabelPropagation {
  using Answer = hunch::ClassScores;
  std::vector<Label> labels{};
  double damping = 0.99;
  bool weighted = false;
  std::size_t classes = 0;
};
struct Communities {
  using Answer = hunch::Partition;
  bool weighted = false;
};
struct BreadthFirst {
  using Answer = hunch::Values<std::uint32_t>;
  static constexpr std::uint32_t unreachable = UINT32_MAX;
  Vertex source = 0;
  std::vector<Vertex> sources{};
  std::optional<std::uint32_t> cutoff{};
};
struct ShortestPaths {
  using Answer = hunch::Distances;
  Vertex source = 0;
  bool predecessors = false;
  std::vector<Vertex> sources{};
  std::optional<double> cutoff{};
};
struct WidestPaths {
  using Answer = hunch::Values<double>;
  Vertex source = 0;
};
struct AStar {
  using Answer = hunch::Route;
  Vertex source = 0;
  Vertex target = 0;
  std::function<double(Vertex)> heuristic{};
};
struct Components {
  using Answer = hunch::Values<Vertex>;
};
struct StrongComponents {
  using Answer = hunch::Values<Vertex>;
};
struct Coloring {
  using Answer = hunch::Values<Label>;
};
struct SpanningForest {
  using Answer = hunch::SpanningEdges;
};
struct Betweenness {
  using Answer = hunch::Centrality;
  std::size_t samples = 0;
  std::vector<Vertex> sources{};
  bool normalize = false;
  bool weighted = false;
  bool edges = false;
};
struct Closeness {
  using Answer = hunch::ClosenessScores;
  bool harmonic = false;
  bool weighted = false;
};
struct Triangles {
  using Answer = hunch::TriangleCount;
  bool per_vertex = false;
};
struct Clustering {
  using Answer = hunch::Coefficients;
  bool mean_only = false;
};
struct Diameter {
  using Answer = hunch::DiameterRange;
  bool weighted = false;
};
struct DistanceTable {
  using Answer = hunch::PairDistances;
  std::vector<std::pair<Vertex, Vertex>> pairs{};
  std::vector<Vertex> sources{};
  std::vector<Vertex> targets{};
  bool paths = false;
};
struct Leiden {
  using Answer = hunch::Partition;
  double resolution = 1;
  bool weighted = false;
};
struct CoreNumbers {
  using Answer = hunch::CoreDecomposition;
};
struct PathLength {
  using Answer = hunch::DistanceSummary;
  bool weighted = false;
  bool means_only = false;
};
struct Eccentricity {
  using Answer = hunch::EccentricityBounds;
  bool weighted = false;
};
struct KatzCentrality {
  using Answer = hunch::KatzScores;
  std::optional<double> alpha{};
  bool weighted = false;
};
struct EigenvectorCentrality {
  using Answer = hunch::LeadingEigenvector;
  bool weighted = false;
};

}  // namespace hunch_plain

namespace hunch::detail {

/// Only hunch::compiled defines it. `suits` says whether the options apply to a kernel.
template <class Data, Answer A>
Result<A> run_plain(const Graph& graph, const Data& data, Plan& plan, A& start,
                    bool (*suits)(Traits));

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
