// Widest paths from one source: the largest capacity that some path has on all its edges. The
// source's width is infinite, and an unreachable vertex's is 0. With an error E, capacities are
// rounded down, so each width is from 1 / (1 + E) to 1 times the true one.
#pragma once

#include <algorithm>
#include <bit>
#include <utility>
#include <vector>

#include "hunch/core/metrics.hpp"
#include "hunch/engine/checks.hpp"
#include "hunch/engine/coarse_weights.hpp"
#include "hunch/engine/solve.hpp"
#include "hunch/kernels/parts/delta_stepping.hpp"

namespace hunch {
namespace detail {

struct WidthProgram {
  using Value = double;

  Vertex source;
  CoarseWeights coarse;

  double initial(Vertex vertex) const { return vertex == source ? infinity : 0; }
  static bool active(Vertex /*vertex*/, double width) { return width > 0; }
  static double gather(double width, const Edge& edge) { return std::min(width, edge.weight); }
  static double identity() { return 0; }
  static double combine(double left, double right) { return std::max(left, right); }
  static double apply(Vertex /*vertex*/, double width, double offer) {
    return std::max(width, offer);
  }
  bool tolerates(double width, double from, const Edge& edge) const {
    return std::min(from, coarse(edge.weight)) <= width;
  }
  /// Doubles of one sign sort as their bits do, which makes a logarithmic scale of 32 steps for
  /// each power of two.
  static double priority(Vertex /*vertex*/, double width) {
    return -static_cast<double>(std::bit_cast<std::int64_t>(width)) * 0x1p-47;
  }
  Guarantee guarantee() const {
    return coarse.error() == 0 ? Guarantee::exact("ratio")
                               : Guarantee::certified("ratio", coarse.error());
  }
};

/// Keys are widths negated.
struct WidthRule {
  using Key = double;
  CoarseWeights coarse;

  double extend(double key, double weight) const { return std::max(key, -coarse(weight)); }
  double bar(double key, double weight) const { return extend(key, weight); }
  static std::uint64_t bucket(Vertex /*vertex*/, double key) {
    return ~std::bit_cast<std::uint64_t>(key) >> 47;
  }
  static bool expands(Vertex /*vertex*/, double /*key*/) { return true; }
};

}  // namespace detail

struct WidestPaths {
  Vertex source = 0;

  using Answer = Values<double>;
  static constexpr const char* metric = "ratio";
  static constexpr Traits traits{
      .family = Family::monotone, .weights = true, .merge = Merge::widest, .join = Join::min};

  void describe(Needs& needs) const { needs.pinned = {source}; }
  void check(const Graph& graph) const {
    if (graph.vertex_count() > 0) detail::require_vertex(graph, source, "source");
    detail::require_weights(graph, 0, infinity);
  }
  detail::WidthProgram bind(const Graph& /*graph*/, Rounds& rounds) const {
    return {source, detail::CoarseWeights(rounds.deterministic() ? 0 : rounds.error(0))};
  }
  WidestPaths on(const Reduction& reduction) const { return {reduction.image[source]}; }

  Solution<Answer> solve(const Graph& graph, Rounds& rounds, Answer start) const {
    const detail::Plan& plan = detail::plan_of(rounds);
    if (plan.deterministic && plan.rounds && !plan.queue)
      return detail::solve_program(*this, graph, rounds, std::move(start));
    auto gatherer = detail::gatherer_for(*this, graph, rounds);
    std::vector<double>& widths = start.values;
    gatherer.initialise(widths, detail::team_of(rounds));
    const auto first = detail::first_frontier(gatherer, widths, rounds);
    const auto negate = [&] {
      return detail::team_of(rounds).sum(graph.vertex_count(), [&](Vertex vertex) {
        return static_cast<std::uint64_t>((widths[vertex] = -widths[vertex]) != 0);
      });
    };
    negate();
    detail::DeltaStepping search(graph, widths.data(), detail::WidthRule{gatherer.program().coarse},
                                 rounds);
    const bool done = search.run(first);
    detail::TaskMeter::add_tasks(detail::ledger_of(rounds).stats, search.tasks(), negate());
    return {std::move(start), done ? gatherer.program().guarantee() : Guarantee{}, done};
  }

  static Accuracy accuracy(const Graph& /*graph*/, const Answer& found, const Answer& truth,
                           std::size_t /*top*/) {
    return detail::ratio_accuracy(found.values, truth.values, 0, "ratio");
  }
};

}  // namespace hunch
