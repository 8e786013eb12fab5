// PageRank and HITS on the ranks.
#pragma once

#include <algorithm>
#include <vector>

#include "hunch/distributed/loops/boundary.hpp"
#include "hunch/distributed/loops/program.hpp"
#include "hunch/kernels/hits.hpp"
#include "hunch/kernels/pagerank.hpp"

namespace hunch::detail::mpi {

/// Collective: the factor that makes the teleport weights sum to 1.
inline double teleport_scale(const Stage& stage, const std::vector<double>& weights) {
  require_own(stage.part, weights.size(), "teleport weights");
  double most = 0;
  for (Vertex index = 0; index < stage.own_count; ++index) {
    most = std::max(most, weights[index]);
    if (weights[index] >= 0 && weights[index] <= 1e250) continue;
    throw InputError("the teleport weight of " + stage.part.named.name(index) + " is " +
                     number_text(weights[index]) + ", expected 0 to 1e250");
  }
  if (stage.ranks.largest(most) < 1e-250)
    throw InputError("every teleport weight is 0, or nearly; expected one above 1e-250");
  return 1 / stage.ranks.sum(
                 careful_sum(stage.own_count, stage.team, [&](Vertex at) { return weights[at]; }));
}

/// The textbook iteration, from `values` that sum to 1.
HUNCH_LAZY HUNCH_COLD Solution<Values<double>> iterate_ranks(const RankModel& model,
                                                             std::vector<double> values,
                                                             Rounds& rounds) {
  const Plan& plan = plan_of(rounds);
  // With only a number of rounds given, it takes them all.
  const double tolerance = plan.rounds && !plan.has_goal() ? 0 : goal_of(rounds);
  std::vector<double> next(values.size());
  double bound = RankModel::ceiling;
  while (rounds.next()) {
    // The next round would change at most the damping times what this one did.
    bound = model.bound(model.damping * step_ranks(model, values, next.data(), rounds), 1);
    values.swap(next);
    if (rounds.end(bound, tolerance) && (plan.precision == 0 || proves_top(values, bound, rounds)))
      break;
    if (tolerance == 0 || !is_at_floor<double>(bound, model.damping)) continue;
    if (plan.precision > 0) note_tied_top(rounds);
    break;
  }
  return {{std::move(values)}, Guarantee::certified("l1", bound), bound <= goal_of(rounds)};
}

HUNCH_LAZY HUNCH_COLD Solution<Values<double>> solve(Stage& stage, const PageRank& kernel,
                                                     const std::vector<Id>& from,
                                                     const Values<double>& given) {
  check_rows(stage, PageRank{kernel.damping, kernel.weighted});
  RankModel model{stage.graph, kernel.damping, stage.weighted};
  model.peers = &stage;
  if (from.size() > 1)
    throw UsageError("PageRank takes one source; give several as teleport weights");
  if (!from.empty() || kernel.source)
    model.source = places_of(stage.part, from.empty() ? std::vector<Id>{*kernel.source} : from)[0];
  if (stage.part.vertex_count() == 0) return {{}, Guarantee::certified(PageRank::metric, 0)};
  model.teleport_scale = 1 / stage.vertex_count;
  std::vector<double> teleport;
  if (stage.ranks.any(!kernel.teleport.empty())) {
    if (model.source) throw UsageError("give PageRank a source or teleport weights, not both");
    model.teleport_scale = teleport_scale(stage, kernel.teleport);
    model.teleport = teleport = stage.part.by_place(kernel.teleport, 0.0);
  }
  std::vector<double> start;
  if (!given.values.empty()) start = stage.part.by_place(given.values, 0.0);
  stage.ledger.enter(&Seconds::compute);

  Solution<Values<double>> solution;
  if (!start.empty() || is_plain(stage.rounds)) start.resize(stage.own_count);
  if (is_plain(stage.rounds)) {
    normalise_ranks(model, start, stage.team);
    solution = iterate_ranks(model, std::move(start), stage.rounds);
  } else {
    HeldBoundary<> boundary(stage);
    solution = sweep_ranks(model, std::move(start), stage.rounds);
  }
  if (solution.guarantee.kind == Guarantee::Kind::none)
    solution.guarantee = Guarantee::certified(PageRank::metric, RankModel::ceiling);
  solution.answer.values = stage.part.by_index(solution.answer.values);
  return solution;
}

/// The kernel's own rounds, which take their sums and products from the stage.
HUNCH_LAZY Solution<HubsAndAuthorities> solve(Stage& stage, const Hits& kernel,
                                              const std::vector<Id>& /*from*/,
                                              const HubsAndAuthorities& start) {
  check_rows(stage, kernel);
  if (stage.ranks.any(!start.values.empty()))
    stage.rounds.note("it started afresh, as the answer that it reaches may depend on the start");
  stage.ledger.enter(&Seconds::compute);
  Solution<HubsAndAuthorities> solution = Hits{stage.weighted}.solve(stage.graph, stage.rounds, {});
  solution.answer.values = stage.part.by_index(solution.answer.values);
  solution.answer.hubs = stage.part.by_index(solution.answer.hubs);
  return solution;
}

}  // namespace hunch::detail::mpi
