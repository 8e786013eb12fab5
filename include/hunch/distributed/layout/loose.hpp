// Edges whose ends are ids already, on their way into a graph.
#pragma once

#include <algorithm>
#include <bit>
#include <memory>
#include <vector>

#include "hunch/distributed/graph.hpp"
#include "hunch/distributed/layout/assemble.hpp"

namespace hunch::detail::mpi {

/// For blocks whose ends are ids below 2^32: lists those that occur, and makes the ends positions
/// in that list.
inline void list_ids(LooseEdges& loose, const Team& team) {
  Buffer<std::uint64_t> used = zeroed<std::uint64_t>((loose.directory.layout.size() / 64) + 1);
  for (const EdgeBlock& block : loose.blocks) {
    for (const Arc arc : block.arcs) {
      for (const Vertex id : {arc.source, arc.target})
        used[id / 64] |= std::uint64_t{1} << (id % 64);
    }
  }
  Buffer<Vertex> below(used.size());
  for (std::size_t word = 0; word < used.size(); ++word) {
    below[word] = static_cast<Vertex>(loose.ids.size());
    for (std::uint64_t bits = used[word]; bits != 0; bits &= bits - 1)
      loose.ids.push_back((64 * word) + static_cast<Id>(std::countr_zero(bits)));
  }
  const auto position = [&](Vertex id) {
    const std::uint64_t lower = used[id / 64] & ((std::uint64_t{1} << (id % 64)) - 1);
    return below[id / 64] + static_cast<Vertex>(std::popcount(lower));
  };
  team.for_tasks(loose.blocks.size(), [&](std::size_t index, std::size_t /*worker*/) {
    for (Arc& arc : loose.blocks[index].arcs) arc = {position(arc.source), position(arc.target)};
  });
}

/// Each undirected edge becomes two opposite ones.
inline void add_opposites(LooseEdges& loose) {
  for (std::size_t index = 0, count = loose.blocks.size(); index < count; ++index) {
    EdgeBlock back = loose.blocks[index].first(loose.blocks[index].arcs.size());
    std::size_t size = 0;
    for (std::size_t at = 0; at < back.arcs.size(); ++at) {
      if (back.arcs[at].source == back.arcs[at].target) continue;
      if (!back.weights.empty()) back.weights[size] = back.weights[at];
      back.arcs[size++] = {back.arcs[at].target, back.arcs[at].source};
    }
    loose.blocks.push_back(back.first(size));
  }
}

/// Collective: the graph of the edges that collect(ranks, team) returns on each rank.
template <std::invocable<Ranks&, const Team&> Collect>
distributed::Graph make_graph(MPI_Comm communicator, int threads, const Collect& collect) {
  const auto ranks = std::make_shared<Ranks>(communicator);
  return ranks->guarded([&] {
    const Team team(ranks->threads(threads));
    return distributed::Graph(Assembly::build(ranks, collect(*ranks, team), team));
  });
}

}  // namespace hunch::detail::mpi
