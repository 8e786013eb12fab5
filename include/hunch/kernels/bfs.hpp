// Breadth-first search: the fewest edges from the nearest source to each vertex. Always exact.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/core/metrics.hpp"
#include "hunch/engine/checks.hpp"
#include "hunch/engine/run/solve.hpp"

namespace hunch {
namespace detail {

struct HopProgram {
  using Value = std::uint32_t;
  static constexpr Value unreachable = std::numeric_limits<Value>::max();

  static constexpr bool ignores_ends = true;

  /// Rising.
  std::vector<Vertex> sources;
  Value cutoff;

  Value initial(Vertex vertex) const {
    return std::binary_search(sources.begin(), sources.end(), vertex) ? 0 : unreachable;
  }
  std::span<const Vertex> start_vertices() const { return sources; }
  std::size_t most_levels() const { return cutoff; }
  static bool active(Vertex /*vertex*/, Value hops) { return hops != unreachable; }
  /// On a reduced graph, a weight may be the hops that its edge stands for.
  Value gather(Value hops, const Edge& edge) const {
    const std::int64_t offer = hops + static_cast<std::int64_t>(edge.weight);
    return hops != unreachable && offer <= cutoff ? static_cast<Value>(offer) : unreachable;
  }
  static Value identity() { return unreachable; }
  static Value combine(Value left, Value right) { return std::min(left, right); }
  static Value apply(Vertex /*vertex*/, Value hops, Value offer) { return std::min(hops, offer); }
  static double priority(Vertex /*vertex*/, Value hops) { return hops; }
};

struct ReducedHops;

}  // namespace detail

struct BreadthFirst {
  using Value = std::uint32_t;
  static constexpr Value unreachable = std::numeric_limits<Value>::max();

  Vertex source = 0;
  /// In place of `source`.
  std::vector<Vertex> sources{};
  /// What is more hops away stays unreachable, and is not visited.
  std::optional<Value> cutoff{};

  using Answer = Values<Value>;
  static constexpr const char* metric = "stretch";
  static constexpr Traits traits{.family = Family::monotone,
                                 .weights = true,
                                 .join = Join::sum,
                                 .first_offer_final = true,
                                 .selective = true};

  HUNCH_LAZY HUNCH_COLD void describe(Needs& needs) const {
    needs.weighted = false;
    needs.pinned = detail::listed_sources(source, sources);
  }
  HUNCH_LAZY void check(const Graph& graph) const {
    detail::require_sources(graph, source, sources);
  }
  HUNCH_LAZY HUNCH_COLD detail::HopProgram bind(const Graph& /*graph*/, Rounds& /*rounds*/) const {
    return {detail::listed_sources(source, sources),
            std::min(cutoff.value_or(unreachable), unreachable - 1)};
  }
  HUNCH_LAZY detail::ReducedHops on(const Reduction& reduction) const;

  HUNCH_LAZY HUNCH_COLD static Accuracy accuracy(const Graph& /*graph*/, const Answer& found,
                                                 const Answer& truth, std::size_t /*top*/) {
    const auto distances = [](const Answer& answer) {
      std::vector<double> hops(answer.values.begin(), answer.values.end());
      std::replace(hops.begin(), hops.end(), static_cast<double>(unreachable), infinity);
      return hops;
    };
    return detail::ratio_accuracy(distances(found), distances(truth), infinity, "stretch");
  }
};

namespace detail {

struct ReducedHops : BreadthFirst {
  bool weights_are_hops = false;

  HUNCH_LAZY HUNCH_COLD void describe(Needs& needs) const {
    BreadthFirst::describe(needs);
    needs.weighted = weights_are_hops;
  }
  HUNCH_LAZY ReducedHops on(const Reduction& reduction) const {
    const Needs& made = recipe_of(reduction).needs;
    ReducedHops reduced{{.sources = listed_sources(source, sources), .cutoff = cutoff},
                        made.traits.join == Join::sum && made.weighted == weights_are_hops};
    for (Vertex& start : reduced.sources) start = reduction.image[start];
    return reduced;
  }
};

}  // namespace detail

template <class>
detail::ReducedHops BreadthFirst::on(const Reduction& reduction) const {
  return detail::ReducedHops{*this}.on(reduction);
}

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
