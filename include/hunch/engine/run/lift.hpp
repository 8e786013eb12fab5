// Carries a kernel down to a reduced graph, and its answer back up.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/run/solve.hpp"

namespace hunch::detail {

/// `kernel` with its sources, labels and so on restated for the small graph, if it has any.
template <Kernel K>
auto restated(const K& kernel, const Reduction& reduction, std::uint64_t seed) {
  if constexpr (HasSeededOn<K>) {
    return kernel.on(reduction, seed);
  } else if constexpr (HasOn<K>) {
    return kernel.on(reduction);
  } else {
    return kernel;
  }
}

/// A vertex program that is not restated still speaks of the original vertices.
template <class K>
concept KeepsIds = VertexProgram<K> && !HasOn<K>;

/// Whether the kernel asks the same question on the small graph. One that only binds may not.
template <class K>
concept Restates = VertexProgram<K> || HasOn<K>;

/// Each original vertex takes the row of its image, or `absent`.
template <std::copyable T>
std::vector<T> spread_rows(const Reduction& reduction, const std::vector<T>& small,
                           std::size_t width, const T& absent, const Team& team) {
  std::vector<T> rows = large_vector(reduction.image.size() * width, absent);
  team.for_each(reduction.image.size(), [&](std::size_t vertex) {
    const Vertex image = reduction.image[vertex];
    if (image == no_vertex) return;
    if (width == 1) {
      rows[vertex] = small[image];
    } else {
      std::copy_n(small.data() + (image * width), width, rows.data() + (vertex * width));
    }
  });
  return rows;
}

/// The original vertices that the reduction names are corrected by the program's own operator.
template <HasProgram K>
HUNCH_COLD void recover(const K& kernel, const Graph& graph, const Reduction& reduction,
                        AnswerOf<K>& answer, Rounds& rounds) {
  if (reduction.recovered.empty()) return;
  auto gatherer = gatherer_for(kernel, graph, rounds);
  Sweeps(gatherer, answer.values, rounds).recover(reduction.recovered, reduction.recovery_rounds);
}

/// Each vertex takes its image's value, or else the initial one.
template <Kernel K>
AnswerOf<K> lift_values(const K& kernel, const Graph& graph, const Reduction& reduction,
                        const AnswerOf<K>& small, Rounds& rounds) {
  constexpr Traits traits = traits_of<K>();
  AnswerOf<K> answer;
  if constexpr (HasProgram<K>) {
    gatherer_for(kernel, graph, rounds).initialise(answer.values, team_of(rounds));
  } else {
    answer.values.resize(graph.vertex_count());
  }
  team_of(rounds).for_each(graph.vertex_count(), [&](Vertex vertex) {
    const Vertex image = reduction.image[vertex];
    if constexpr (traits.names_vertices && !KeepsIds<K>) {
      answer.values[vertex] = image == no_vertex ? vertex : reduction.origin[small.values[image]];
    } else if (image != no_vertex) {
      answer.values[vertex] = small.values[image];
    }
  });
  if constexpr (HasProgram<K>) recover(kernel, graph, reduction, answer, rounds);
  return answer;
}

/// The guarantee is lost on the way, unless the kernel's own `lift` keeps one.
template <Kernel K>
HUNCH_COLD Solution<AnswerOf<K>> lift(const K& kernel, const Graph& graph,
                                      const Reduction& reduction, Solution<AnswerOf<K>> small,
                                      Rounds& rounds) {
  if constexpr (HasLift<K, AnswerOf<K>>) {
    return kernel.lift(graph, reduction, std::move(small), rounds);
  } else {
    return {lift_values(kernel, graph, reduction, small.answer, rounds), {}, small.converged};
  }
}

/// Whether monotone values found on the small graph are bounds for this kernel on the original.
HUNCH_LAZY HUNCH_COLD bool is_sound_for(const Reduction& reduction, const Needs& needs) {
  const Needs& made = recipe_of(reduction).needs;
  const auto is_kept = [&](Vertex vertex) { return reduction.image[vertex] != no_vertex; };
  return recipe_of(reduction).sound && made.traits.family == needs.traits.family &&
         made.traits.join == needs.traits.join && made.traits.merge == needs.traits.merge &&
         made.traits.flow == needs.traits.flow && made.weighted == needs.weighted &&
         (recipe_of(reduction).elimination || std::ranges::all_of(needs.pinned, is_kept));
}

/// A hierarchy serves every kernel that measures distances as the one that it was `made` for.
HUNCH_LAZY HUNCH_COLD void check_hierarchy(const Needs& made, const Graph& graph,
                                           const Needs& needs) {
  const auto refuse = [](bool wrong, const char* cause) {
    if (wrong)
      throw UsageError(std::string("the hierarchy ") + cause +
                       "; reduce the graph for this kernel");
  };
  if (!needs.traits.takes_hierarchy)
    throw UsageError(
        "a hierarchy serves only distances, closeness, pathlength, diameter, eccentricity and "
        "betweenness");
  refuse(graph.weighted() && made.weighted != needs.weighted,
         made.weighted ? "sums weights, and this run counts hops"
                       : "counts hops, and this run sums weights");
  refuse(graph.directed() && made.traits.flow != needs.traits.flow,
         "and this run differ in whether they follow the direction of edges");
  refuse(needs.traits.counts_paths && !made.traits.counts_paths,
         "keeps one of the paths that tie, and this run needs them all");
}

/// Refuses a reduction that cannot be lifted safely, such as a faulty one from a user's policy.
HUNCH_LAZY void check_reduction(const Reduction& reduction, const Graph& graph, const Needs& needs,
                                const Team& team) {
  const Vertex small = reduction.graph.vertex_count();
  const auto is_original = [&](Vertex vertex) { return vertex < graph.vertex_count(); };
  const auto is_outside = [&](std::size_t vertex) {
    return static_cast<Vertex>(reduction.image[vertex] >= small &&
                               reduction.image[vertex] != no_vertex);
  };
  if (reduction.image.size() != graph.vertex_count() || reduction.origin.size() != small ||
      team.sum(reduction.image.size(), is_outside) != 0 ||
      !std::ranges::all_of(reduction.origin, is_original) ||
      !std::ranges::all_of(reduction.recovered, is_original)) {
    throw UsageError(
        "the reduction's image, origin or recovered vertices do not fit the two graphs");
  }
  const Needs& made = recipe_of(reduction).needs;
  if (recipe_of(reduction).hierarchy) check_hierarchy(made, graph, needs);
  if (recipe_of(reduction).elimination &&
      (made.traits.recovery != needs.traits.recovery || made.weighted != needs.weighted ||
       made.gain != needs.gain)) {
    throw UsageError(
        "the lossless reduction was made for another kernel, or other parameters; reduce the graph "
        "for this one");
  }
}

}  // namespace hunch::detail
