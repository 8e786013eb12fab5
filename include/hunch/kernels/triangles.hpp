// The number of triangles, with direction and loops ignored. An error is relative.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <cmath>
#include <numeric>
#include <utility>

#include "hunch/core/lazy.hpp"
#include "hunch/core/metrics.hpp"
#include "hunch/engine/answers.hpp"
#include "hunch/engine/filtered/thinned.hpp"
#include "hunch/engine/run/lift.hpp"
#include "hunch/engine/triangles/ranked_rows.hpp"
#include "hunch/kernels/triangles/wedge_sample.hpp"

namespace hunch {

struct Triangles {
  /// Also counts those at each vertex, which no sample can: the answer is then exact.
  bool per_vertex = false;

  using Answer = TriangleCount;
  static constexpr const char* metric = "relative";
  static constexpr Traits traits{.family = Family::structure, .flow = Flow::both};

  HUNCH_LAZY Solution<Answer> solve(const Graph& graph, Rounds& rounds,
                                    const Answer& /*start*/) const {
    const auto thin = detail::thinned(graph, false, rounds);
    if (!thin) return count(graph, rounds);
    Solution<Answer> solution = count(thin->graph, rounds);
    const double growth = std::pow(thin->scale, 3);
    for (double& value : solution.answer.values) value *= growth;
    solution.answer.triangles = std::round(solution.answer.triangles * growth);
    solution.answer.transitivity = std::min(1.0, solution.answer.transitivity * thin->scale);
    return {std::move(solution.answer), {}, solution.converged};
  }

  HUNCH_COLD Solution<Answer> lift(const Graph& /*graph*/, const Reduction& reduction,
                                   Solution<Answer> reduced, Rounds& rounds) const {
    if (per_vertex)
      reduced.answer.values =
          detail::spread_rows(reduction, reduced.answer.values, 1, 0.0, detail::team_of(rounds));
    return {std::move(reduced.answer), {}, reduced.converged};
  }

  HUNCH_COLD static Accuracy accuracy(const Graph& /*graph*/, const Answer& found,
                                      const Answer& truth, std::size_t /*top*/) {
    const double error = detail::relative_gap(found.triangles, truth.triangles);
    return {error, {{"relative_error", error}, {"true_triangles", truth.triangles}}};
  }

 private:
  HUNCH_LAZY Solution<Answer> count(const Graph& graph, Rounds& rounds) const {
    Solution<Answer> solution{.converged = false};
    Answer& answer = solution.answer;
    answer.values.resize(per_vertex ? graph.vertex_count() : 0);
    if (rounds.limited()) return solution;
    const detail::SimpleRows rows(graph, detail::team_of(rounds));
    detail::WedgeSample sample(rows, rounds);
    if (per_vertex && rounds.error(0) > 0)
      rounds.note("the triangles at each vertex cannot be sampled, so all are counted");
    if (!per_vertex) sample.run(rounds.error(0));
    answer.triangles = sample.triangles();
    if (sample.bound() < infinity)
      solution.guarantee = {Guarantee::Kind::probabilistic, metric, sample.bound(),
                            detail::plan_of(rounds).confidence};
    solution.converged = sample.bound() <= rounds.error(0);
    if (!solution.converged && !rounds.limited() && count_all(rows, rounds, answer)) {
      solution.guarantee = Guarantee::exact(metric);
      solution.converged = true;
    }
    if (sample.wedges() > 0) answer.transitivity = 3 * answer.triangles / sample.wedges();
    return solution;
  }

  HUNCH_LAZY bool count_all(const detail::SimpleRows& rows, Rounds& rounds, Answer& answer) const {
    detail::RankedRows ranked(rows, false, rounds);
    if (!per_vertex) {
      const auto total = ranked.count();
      if (total) answer.triangles = static_cast<double>(*total);
      return total.has_value();
    }
    auto totals = detail::zeroed<std::uint64_t>(answer.values.size());
    const bool done = ranked.count_at_each(0, totals);
    for (Vertex rank = 0; rank < totals.size(); ++rank)
      answer.values[ranked.vertex(rank)] = static_cast<double>(totals[rank]);
    answer.triangles = std::accumulate(answer.values.begin(), answer.values.end(), 0.0) / 3;
    return done;
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
