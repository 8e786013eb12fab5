// PageRank and HITS on the ranks.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "hunch/distributed/loops/linear.hpp"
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

/// Collective: by place and summing to 1, or nothing if it is no use.
inline std::optional<std::vector<double>> usable_start(const Stage& stage,
                                                       const std::vector<double>& given) {
  if (!stage.ranks.any(!given.empty())) return std::nullopt;
  std::vector<double> start = stage.part.by_place(given, 0.0);
  for (double& value : start) value = value > 0 ? value : 0;
  const double total = stage.ranks.sum(l1_norm(start, stage.team));
  if (!(total > 0 && is_finite(total))) return std::nullopt;
  for (double& value : start) value /= total;
  return start;
}

HUNCH_LAZY Solution<Values<double>> solve(Stage& stage, const PageRank& kernel,
                                          const std::vector<Id>& from,
                                          const Values<double>& given) {
  using End = LinearOutcome::End;
  check_rows(stage, PageRank{kernel.damping, kernel.weighted});
  RankModel model{stage.graph, kernel.damping, stage.weighted};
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
  std::optional<std::vector<double>> start = usable_start(stage, given.values);
  stage.ledger.enter(&Seconds::compute);

  Values<double> answer;
  LinearOutcome outcome;
  const Plan& plan = stage.plan;
  // Floats halve the bytes, and serve while their rounding is a small part of the error.
  if (model.uniform() && !model.weighted && plan.precision == 0 && !is_plain(stage.rounds) &&
      floats_serve(model.damping, stage.rounds.error())) {
    outcome = SharedSweeps<float>(stage, model).run(start ? &*start : nullptr, answer.values);
    if (outcome.end == End::met || stage.rounds.limited()) {
      return {std::move(answer), Guarantee::certified(PageRank::metric, outcome.bound),
              outcome.end == End::met};
    }
    start = usable_start(stage, answer.values);
  }
  outcome = SharedSweeps<double>(stage, model).run(start ? &*start : nullptr, answer.values);
  if (outcome.end == End::floor && plan.precision > 0) {
    stage.rounds.note(
        "stopped at the rounding floor: the scores at the edge of the top are tied, or nearly");
  }
  return {std::move(answer), Guarantee::certified(PageRank::metric, outcome.bound),
          outcome.end == End::met};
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
