// Hops, shortest paths and widest paths on the ranks: each kernel's own vertex program, with its
// sources restated as places.
#pragma once

#include <algorithm>
#include <vector>

#include "hunch/distributed/loops/program.hpp"
#include "hunch/kernels/bfs.hpp"
#include "hunch/kernels/sssp.hpp"
#include "hunch/kernels/sswp.hpp"

namespace hunch {
namespace distributed {

struct Distances : Values<double> {
  /// On request: the vertex before each on its path; no_id for a source and the unreached.
  std::vector<Id> predecessors{};
};

}  // namespace distributed

namespace detail::mpi {

inline std::vector<Id> source_ids(const std::vector<Id>& from, Vertex one,
                                  const std::vector<Vertex>& several) {
  const std::vector<Vertex> listed = listed_sources(one, several);
  return from.empty() ? std::vector<Id>(listed.begin(), listed.end()) : from;
}

/// `values` receives the answer, by place.
template <HasBind K>
Settled run_placed(Stage& stage, const K& placed,
                   std::vector<typename ProgramOf<K>::Value>& values) {
  check_rows(stage, placed);
  stage.ledger.enter(&Seconds::compute);
  return run_program(stage, placed, placed.bind(stage.graph, stage.rounds), values);
}

HUNCH_LAZY Solution<BreadthFirst::Answer> solve(Stage& stage, BreadthFirst kernel,
                                                const std::vector<Id>& from,
                                                const BreadthFirst::Answer& /*start*/) {
  kernel.sources = places_of(stage.part, source_ids(from, kernel.source, kernel.sources));
  std::vector<BreadthFirst::Value> hops;
  const Settled settled = run_placed(stage, kernel, hops);
  return {{stage.part.by_index(hops)}, settled.guarantee, settled.converged};
}

HUNCH_LAZY Solution<Values<double>> solve(Stage& stage, WidestPaths kernel,
                                          const std::vector<Id>& from,
                                          const Values<double>& /*start*/) {
  if (from.size() > 1) throw UsageError("widest paths take one source");
  kernel.source = places_of(stage.part, source_ids(from, kernel.source, {}))[0];
  std::vector<double> widths;
  const Settled settled = run_placed(stage, kernel, widths);
  return {{stage.part.by_index(widths)}, settled.guarantee, settled.converged};
}

/// Collective. The ghosts' `distances` are their owners'. Of the neighbours that are strictly
/// nearer, a vertex takes the one that one machine does. Over edges of no length, it takes one that
/// had a predecessor an exchange earlier, which keeps them free of cycles.
HUNCH_LAZY std::vector<Id> find_predecessors(Stage& stage, const std::vector<double>& distances,
                                             const std::vector<Vertex>& sources) {
  const std::vector<Id>& ids = stage.part.ids;
  std::vector<Id> before(stage.own_count, no_id);
  std::vector<std::uint8_t> has_path(stage.graph.vertex_count());
  for (const Vertex source : sources) has_path[source] = 1;
  Buffer<Vertex> orphans = stage.team.select(stage.own_count, [&](Vertex vertex) {
    return has_path[vertex] == 0 && distances[vertex] < infinity;
  });
  for (std::vector<std::uint8_t> fresh = has_path;; std::ranges::fill(fresh, 0)) {
    const auto adopt = [&](std::size_t at) {
      const Vertex vertex = orphans[at];
      std::pair<double, Id> best{infinity, no_id};
      stage.own.in.for_each_edge(vertex, [&](Vertex from, double weight) {
        const bool precedes = distances[from] < distances[vertex] ||
                              (distances[from] == distances[vertex] && has_path[from] != 0);
        if (precedes && supports(distances[from], weight, distances[vertex]))
          best = std::min(best, {distances[from] + weight, ids[from]});
      });
      before[vertex] = best.second;
      return stage.own.in.degree(vertex);
    };
    stage.rounds.count(stage.team.sum(orphans.size(), adopt, 1024));
    std::size_t left = 0;
    for (const Vertex vertex : orphans) {
      if (before[vertex] == no_id) orphans[left++] = vertex;
      if (before[vertex] != no_id) has_path[vertex] = fresh[vertex] = 1;
    }
    orphans.shrink(left);
    if (!stage.ranks.any(left > 0) || !stage.ranks.any(std::ranges::count(fresh, 1) > 0))
      return before;
    stage.sources().show(has_path.data(), fresh.data());
  }
}

HUNCH_LAZY Solution<distributed::Distances> solve(Stage& stage, ShortestPaths kernel,
                                                  const std::vector<Id>& from,
                                                  const Distances& /*start*/) {
  kernel.sources = places_of(stage.part, source_ids(from, kernel.source, kernel.sources));
  Distances found;
  Settled settled = run_placed(stage, kernel, found.values);
  stage.ledger.enter(&Seconds::finish);
  if (kernel.predecessors || !settled.converged)
    stage.part.all_ghosts->show_all(found.values.data());
  if (!settled.converged) {
    const double stretch =
        stage.ranks.largest(kernel.certify(stage.graph, found, stage.rounds).bound);
    if (stretch < infinity) settled = {Guarantee::certified(ShortestPaths::metric, stretch)};
    if (stretch == 0) settled = {Guarantee::exact(ShortestPaths::metric), true};
  }
  distributed::Distances answer{{stage.part.by_index(found.values)}};
  if (kernel.predecessors)
    answer.predecessors =
        stage.part.by_index(find_predecessors(stage, found.values, kernel.sources));
  return {std::move(answer), settled.guarantee, settled.converged};
}

}  // namespace detail::mpi
}  // namespace hunch
