// Puts a sample on the ranks, and brings an answer back whole. What a test asserts is then the same
// on every rank, so that they fail together.
#pragma once

#include <vector>

#include "hunch/distributed/build.hpp"
#include "hunch/distributed/partition.hpp"
#include "hunch/distributed/run.hpp"
#include "hunch/distributed/session.hpp"
#include "support/catch.hpp"
#include "support/references.hpp"

namespace distributed = hunch::distributed;

inline hunch::detail::mpi::Ranks& world() {
  static const distributed::Session session;
  static hunch::detail::mpi::Ranks ranks(MPI_COMM_WORLD);
  return ranks;
}

// The edges are dealt out in turn, or for some seeds all given to the last rank.
inline distributed::Graph spread(const Sample& sample, unsigned seed = 0) {
  std::vector<Edge> own;
  for (std::size_t at = 0; at < sample.edges.size(); ++at) {
    if ((seed % 5 == 4 ? world().size() - 1 : at % world().size()) == world().rank())
      own.push_back(sample.edges[at]);
  }
  const distributed::Graph graph = distributed::build_graph(
      world().communicator(), own, {sample.count, sample.directed, sample.weighted});
  return seed % 7 == 3 && sample.count > 100 ? distributed::partitioned(graph) : graph;
}

template <hunch::detail::Plain T>
std::vector<T> whole(const distributed::Graph& graph, const std::vector<T>& own,
                     std::size_t width = 1) {
  std::vector<distributed::Id> ids(graph.own_count());
  for (Vertex index = 0; index < graph.own_count(); ++index) ids[index] = graph.id(index);
  ids = world().joined(ids);
  const std::vector<T> parts = world().joined(own);
  REQUIRE(parts.size() == graph.vertex_count() * width);
  std::vector<T> all(parts.size());
  for (std::size_t at = 0; at < parts.size(); ++at)
    all[(ids[at / width] * width) + (at % width)] = parts[at];
  return all;
}

template <std::copyable T>
std::vector<T> own_part(const distributed::Graph& graph, const std::vector<T>& all) {
  std::vector<T> own(graph.own_count());
  for (Vertex index = 0; index < graph.own_count(); ++index) own[index] = all[graph.id(index)];
  return own;
}

// From one vertex to a few hundred: the first seeds have fewer vertices than ranks.
inline Sample seeded_sample(unsigned seed) {
  return random_sample(seed, seed < 6 ? 3 : seed % 4 == 3 ? 300 : 40);
}

// A square of streets, whose ids keep neighbours close.
inline Sample streets(Vertex side) {
  Sample sample{side * side, false, true};
  std::mt19937 random(side);
  const auto length = [&] { return static_cast<double>(1 + (random() % 99)); };
  for (Vertex vertex = 0; vertex < sample.count; ++vertex) {
    if (vertex % side > 0) sample.edges.push_back({vertex - 1, vertex, length()});
    if (vertex >= side) sample.edges.push_back({vertex - side, vertex, length()});
  }
  return sample;
}

inline Sample shuffled_streets() {
  Sample sample = streets(32);
  for (Edge& edge : sample.edges) edge = {edge.source * 389 % 1024, edge.target * 389 % 1024};
  return sample;
}
