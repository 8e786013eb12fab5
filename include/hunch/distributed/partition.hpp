// Shares a graph's vertices out again, by one of PETSc's partitioners.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <string>
#include <vector>

#include "hunch/distributed/layout/loose.hpp"
// After the settings in ranks/petsc.hpp.
#include <petscmat.h>

namespace hunch {
namespace detail::mpi {

/// The graph as a partitioner wants it: with no direction and no loops, and numbered rank by rank.
struct Pattern {
  std::vector<PetscInt> offsets{0};
  std::vector<PetscInt> neighbors;

  Pattern(const Part& part, const Layout& layout) {
    std::vector<PetscInt> numbers(part.local.vertex_count());
    std::iota(numbers.begin(), numbers.begin() + part.own_count(),
              static_cast<PetscInt>(layout.first()));
    part.all_ghosts->show_all(numbers.data());
    for (Vertex vertex = 0; vertex < part.own_count(); ++vertex) {
      for (const Adjacency* const edges : {&part.local.out(), &part.local.in()}) {
        for (const Vertex other : edges->neighbors(vertex)) {
          if (other != vertex) neighbors.push_back(numbers[other]);
        }
      }
      const auto row = neighbors.begin() + offsets.back();
      std::sort(row, neighbors.end());
      neighbors.erase(std::unique(row, neighbors.end()), neighbors.end());
      offsets.push_back(petsc_count(neighbors.size(), "arcs on one rank"));
    }
  }
};

/// A copy in memory that PETSc will free.
inline PetscInt* petsc_copy(const std::vector<PetscInt>& numbers) {
  PetscInt* copy = nullptr;
  require(PetscMalloc1(numbers.size() + 1, &copy));
  std::ranges::copy(numbers, copy);
  return copy;
}

/// Collective: the new rank of each own vertex, by place.
inline std::vector<Vertex> chosen_ranks(const Part& part, const std::string& partitioner) {
  Ranks& ranks = *part.ranks;
  ranks.meet();
  const Layout layout(ranks.communicator(), static_cast<PetscInt>(part.own_count()), PETSC_DECIDE);
  const Pattern pattern(part, layout);
  // A partitioner adds these up, perhaps in 32 bits.
  const EdgeIndex unit = 1 + ((2 * part.facts.edges) >> 28);
  std::vector<PetscInt> weights(part.own_count());
  for (Vertex vertex = 0; vertex < weights.size(); ++vertex) {
    const EdgeIndex ends = part.local.out().degree(vertex) +
                           (part.facts.directed ? part.local.in().degree(vertex) : 0);
    weights[vertex] = static_cast<PetscInt>(1 + (ends / unit));
  }
  ranks.meet();
  Mat matrix = nullptr;
  require(MatCreateMPIAdj(ranks.communicator(), static_cast<PetscInt>(part.own_count()),
                          static_cast<PetscInt>(layout.size()), petsc_copy(pattern.offsets),
                          petsc_copy(pattern.neighbors), nullptr, &matrix));
  const Owned<Mat, MatDestroy> own_matrix(matrix);
  MatPartitioning method = nullptr;
  require(MatPartitioningCreate(ranks.communicator(), &method));
  const Owned<MatPartitioning, MatPartitioningDestroy> own_method(method);
  require(MatPartitioningSetAdjacency(method, matrix));
  require(MatPartitioningSetType(method, partitioner.c_str()));
  require(MatPartitioningSetVertexWeights(method, petsc_copy(weights)));
  IS chosen = nullptr;
  require(MatPartitioningApply(method, &chosen));
  const Owned<IS, ISDestroy> own_chosen(chosen);
  const PetscInt* numbers = nullptr;
  require(ISGetIndices(chosen, &numbers));
  std::vector<Vertex> found(numbers, numbers + part.own_count());
  require(ISRestoreIndices(chosen, &numbers));
  return found;
}

inline void require_partitioner(const std::string& name) {
  std::string known;
#ifdef PETSC_HAVE_PTSCOTCH
  if (name == "ptscotch") return;
  known = "ptscotch";
#endif
#ifdef PETSC_HAVE_PARMETIS
  if (name == "parmetis") return;
  known += known.empty() ? "parmetis" : " and parmetis";
#endif
  throw UsageError("there is no partitioner '" + name + "'; this PETSc has " +
                   (known.empty() ? "neither ptscotch nor parmetis" : known));
}

/// Collective: the edges of `part`, each once, bound for the ranks `chosen` by place.
inline LooseEdges loosened(const Part& part, const std::vector<Vertex>& chosen, const Team& team) {
  struct Move {
    Id id;
    std::uint64_t rank;
  };
  const Layout& layout = part.directory.layout;
  Mail<Move> mail(part.ranks->size());
  for (Vertex vertex = 0; vertex < part.own_count(); ++vertex)
    mail[layout.rank_of(part.ids[vertex])].push_back({part.ids[vertex], chosen[vertex]});
  const Inbox<Move> inbox = deliver(*part.ranks, mail);
  std::vector<Vertex> owners(layout.own_count());
  for (const auto list : inbox.from) {
    for (const Move move : list) owners[move.id - layout.first()] = static_cast<Vertex>(move.rank);
  }
  GraphParts rows{.out = part.local.out(), .repeats = SharedArray(part.out.repeats)};
  const auto is_first = [&](const Edge& edge) {
    return part.facts.directed || part.ids[edge.source] <= part.ids[edge.target];
  };
  LooseEdges loose{
      blocks_of_graph(Graph(std::move(rows), team), part.facts.weighted, team, is_first),
      {part.ids.begin(), part.ids.end() - 1},
      part.directory,
      part.facts,
      std::move(owners)};
  // Building the rows merges these again, and counts them.
  loose.facts.merged_edges -=
      part.ranks->sum(static_cast<EdgeIndex>(std::ranges::count_if(part.out.repeats, is_first)));
  return loose;
}

}  // namespace detail::mpi

namespace distributed {

/// Collective: the same graph, with fewer edges between the ranks and about as many on each. The
/// partitioner is "ptscotch" or "parmetis", where PETSc has it. It takes far longer than a run.
inline Graph partitioned(const Graph& graph, const std::string& partitioner = "ptscotch",
                         int threads = 0) {
  const detail::mpi::Part& part = detail::mpi::part_of(graph);
  return part.ranks->guarded([&] {
    detail::mpi::require_partitioner(partitioner);
    // The partitioners cannot bear a rank with nothing.
    if (part.ranks->size() == 1 ||
        part.ranks->any(part.local.out().arc_count() <= part.local.loop_count()))
      return graph;
    const detail::Team team(part.ranks->threads(threads));
    return Graph(detail::mpi::Assembly::build(
        part.ranks, loosened(part, chosen_ranks(part, partitioner), team), team));
  });
}

}  // namespace distributed
}  // namespace hunch

#include "hunch/core/restore_macros.inc"
