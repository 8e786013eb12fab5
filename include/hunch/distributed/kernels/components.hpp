// Weakly connected components on the ranks. Each joins its own rows in the kernel's forest, and
// then the trees pass their smallest id across the boundary until none changes.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "hunch/distributed/loops/program.hpp"
#include "hunch/kernels/wcc.hpp"

namespace hunch::detail::mpi {

/// For each place, the root of its tree.
HUNCH_LAZY std::vector<Vertex> local_roots(Stage& stage) {
  std::vector<Vertex> roots = large_vector<Vertex>(stage.graph.vertex_count());
  std::iota(roots.begin(), roots.end(), 0);
  const Forest forest{roots.data()};
  const bool directed = stage.part.facts.directed;
  const auto link_row = [&](Vertex vertex) {
    for (const Vertex other : stage.own.out.neighbors(vertex)) {
      if (directed || other > vertex) forest.link(vertex, other);
    }
  };
  stage.team.for_each(stage.own_count, link_row, 1024);
  stage.rounds.count(stage.own.out.arc_count());
  forest.flatten(stage.graph.vertex_count(), stage.team);
  return roots;
}

HUNCH_LAZY Solution<Values<Id>> solve(Stage& stage, const Components& kernel,
                                      const std::vector<Id>& /*from*/,
                                      const Values<Vertex>& /*start*/) {
  const Part& part = stage.part;
  if (is_plain(stage.rounds)) {
    const Solution<Values<Vertex>> plain = run_by_ids(stage, kernel, {});
    return {{{plain.answer.values.begin(), plain.answer.values.end()}},
            plain.guarantee,
            plain.converged};
  }
  stage.ledger.enter(&Seconds::compute);
  // What each place last had from another rank, or gave to one.
  std::vector<Id> labels = large_copy(part.ids);
  if (!stage.rounds.next()) return {{part.by_index(labels)}, {}, false};
  const std::vector<Vertex> roots = local_roots(stage);
  const Halo& halo = *part.out.halo;
  std::vector<Id> least = large_copy(labels);
  std::vector<std::uint8_t> marked(labels.size());
  for (;;) {
    for (std::size_t place = 0; place < labels.size(); ++place)
      least[roots[place]] = std::min(least[roots[place]], labels[place]);
    std::uint64_t changed = 0;
    for (std::size_t place = 0; place < labels.size(); ++place) {
      changed += marked[place] = least[roots[place]] < labels[place] ? 1 : 0;
      labels[place] = least[roots[place]];
    }
    changed = stage.ranks.sum(changed);
    if (stage.rounds.end(static_cast<double>(changed)))
      return {{part.by_index(labels)}, Guarantee::exact(Components::metric)};
    if (!stage.rounds.next()) return {{part.by_index(labels)}, {}, false};
    // An undirected edge is in the rows of both its ends, so each way is covered by its own ghost.
    if (part.facts.directed) {
      halo.send_back(labels.data(), marked.data(), [&](Vertex vertex, Id label) {
        least[roots[vertex]] = std::min(least[roots[vertex]], label);
      });
    }
    std::vector<Id> shown = labels;
    halo.show(shown.data(), marked.data());
    for (std::size_t ghost = stage.own_count; ghost < labels.size(); ++ghost)
      labels[ghost] = std::min(labels[ghost], shown[ghost]);
  }
}

}  // namespace hunch::detail::mpi
