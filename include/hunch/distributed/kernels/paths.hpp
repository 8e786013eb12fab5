// Hops, shortest paths and widest paths on the ranks: each kernel's own vertex program, with its
// sources restated as places.
#pragma once

#include <algorithm>
#include <vector>

#include "hunch/distributed/loops/levels.hpp"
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

/// Collective: the predecessors that one machine finds. The ghosts' `distances` are their owners'.
HUNCH_LAZY std::vector<Id> find_predecessors(Stage& stage, const std::vector<double>& distances,
                                             const std::vector<Vertex>& sources) {
  const std::vector<Id>& ids = stage.part.ids;
  std::vector<Id> before(ids.size(), no_id);
  std::vector<std::uint8_t> is_open(ids.size(), 1);
  for (const Vertex source : sources) is_open[source] = 0;
  const auto adopt = [&](Vertex vertex) {
    if (is_open[vertex] != 0 && distances[vertex] < infinity) {
      const Vertex from =
          nearer_neighbor(stage.own.in, distances, vertex, [&](Vertex at) { return ids[at]; });
      if (from == no_vertex) return Vertex{1};
      before[vertex] = ids[from];
    }
    is_open[vertex] = 0;
    return Vertex{0};
  };
  const Vertex orphans = stage.team.sum(stage.own_count, adopt, 1024);
  stage.rounds.count(stage.own.in.arc_count());
  if (!stage.ranks.any(orphans > 0)) return before;

  std::vector<Vertex> level;
  for (Vertex vertex = 0; vertex < stage.own_count; ++vertex) {
    if (distances[vertex] < infinity && is_open[vertex] == 0) level.push_back(vertex);
  }
  spread_by_levels(stage, std::move(level), before, is_open,
                   [&](const std::vector<Vertex>& senders, Offer offer) {
                     return follow_ties(stage.own.out, distances, senders,
                                        [&](Vertex from, Vertex to) { offer(to, ids[from]); });
                   });
  return before;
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
