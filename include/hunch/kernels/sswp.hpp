// Widest paths from one source: the largest capacity that some path has on all its edges. The
// source's width is infinite, and an unreachable vertex's is 0. With an error E, capacities are
// rounded down, so each width is from 1 / (1 + E) to 1 times the true one.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <bit>
#include <memory>
#include <span>

#include "hunch/core/lazy.hpp"
#include "hunch/core/metrics.hpp"
#include "hunch/engine/checks.hpp"
#include "hunch/engine/incremental/dependence_tree.hpp"
#include "hunch/engine/search/coarse_weights.hpp"
#include "hunch/engine/search/distances.hpp"

namespace hunch {
namespace detail {

struct WidthProgram {
  using Value = double;
  static constexpr bool ignores_ends = true;

  Vertex source;
  CoarseWeights coarse;

  double initial(Vertex vertex) const { return vertex == source ? infinity : 0; }
  std::span<const Vertex> start_vertices() const { return {&source, 1}; }
  static bool active(Vertex /*vertex*/, double width) { return width > 0; }
  double gather(double width, const Edge& edge) const {
    return std::min(width, coarse(edge.weight));
  }
  static double identity() { return 0; }
  static double combine(double left, double right) { return std::max(left, right); }
  static double apply(Vertex /*vertex*/, double width, double offer) {
    return std::max(width, offer);
  }
  /// Doubles of one sign sort as their bits do, which makes a logarithmic scale of 32 steps for
  /// each power of two.
  static double priority(Vertex /*vertex*/, double width) {
    return -static_cast<double>(std::bit_cast<std::int64_t>(width)) * 0x1p-47;
  }
  static double priority_step() { return 1; }
  Guarantee final_guarantee() const {
    return coarse.error() == 0 ? Guarantee::exact("ratio")
                               : Guarantee::certified("ratio", coarse.error());
  }
};

}  // namespace detail

struct WidestPaths {
  Vertex source = 0;

  using Answer = Values<double>;
  static constexpr const char* metric = "ratio";
  static constexpr Traits traits{.family = Family::monotone,
                                 .weights = true,
                                 .merge = Merge::widest,
                                 .join = Join::min,
                                 .selective = true};

  void describe(Needs& needs) const { needs.pinned = {source}; }
  HUNCH_LAZY HUNCH_COLD void check(const Graph& graph) const {
    detail::require_sources(graph, source, {});
    detail::require_weights(graph, 0, infinity);
  }
  detail::WidthProgram bind(const Graph& /*graph*/, Rounds& rounds) const {
    return {source, detail::CoarseWeights(detail::search_error(rounds))};
  }
  HUNCH_LAZY std::unique_ptr<detail::Repair<Answer>> track(const Graph& graph, const Answer& answer,
                                                           Rounds& rounds) const {
    return detail::track_dependence(*this, graph, answer, {0, infinity}, rounds);
  }
  WidestPaths on(const Reduction& reduction) const { return {reduction.image[source]}; }

  HUNCH_LAZY static Accuracy accuracy(const Graph& /*graph*/, const Answer& found,
                                      const Answer& truth, std::size_t /*top*/) {
    return detail::ratio_accuracy(found.values, truth.values, 0, "ratio");
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
