// Which tracker a kernel gets in a stream: its own, one of the engine's, or none.
#pragma once

#include <memory>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/incremental/dependence_tree.hpp"
#include "hunch/engine/incremental/residuals.hpp"

namespace hunch::detail {

/// Its answer is its program's values on the graph as given, and no more.
template <class K>
concept IsPlainProgram =
    HasProgram<K> && !HasFinish<K, AnswerOf<K>> && !HasReadAs<K> && !HasGoalVertex<ProgramOf<K>>;

template <class K>
concept TracksDependence = IsPlainProgram<K> && traits_of<K>().selective;

/// Its guarantee is a plain sum of residuals, and a program that was bound hears of each change.
template <class K>
concept TracksResiduals =
    IsPlainProgram<K> && abilities_of<K>().linear && traits_of<K>().flow == Flow::along &&
    HasRealValues<ProgramOf<K>> && (!HasBind<K> || HasEdgeChanged<ProgramOf<K>>) &&
    !HasBeforeRound<ProgramOf<K>> && !HasChange<ProgramOf<K>> && !HasRoundMeasure<ProgramOf<K>> &&
    !HasCertify<K, AnswerOf<K>> && !IsExactOrNothing<K>;

template <class K>
concept Tracks = HasTrack<K, AnswerOf<K>> || TracksDependence<K> || TracksResiduals<K>;

template <HasProgram K>
HUNCH_COLD std::unique_ptr<Repair<AnswerOf<K>>> engine_tracker(const K& kernel, const Graph& graph,
                                                               const AnswerOf<K>& answer,
                                                               Rounds& rounds) {
  const Survey& survey = survey_of(graph);
  const WeightRange checked =
      HasCheck<K> ? WeightRange{survey.min_weight, survey.max_weight} : WeightRange{};
  std::unique_ptr<Repair<AnswerOf<K>>> made;
  if constexpr (TracksDependence<K>) {
    made = track_dependence(kernel, graph, answer, checked, rounds);
    made->may_grow = !HasGrowTo<K>;
  } else {
    ProgramOf<K> program = detail::bind(kernel, graph, rounds);
    const std::optional<double> contraction = contraction_of(kernel, program, rounds);
    made = std::make_unique<KeptResiduals<ProgramOf<K>, AnswerOf<K>>>(
        std::move(program), live_graph_for(kernel, graph, checked, rounds), answer, contraction,
        metric_of<K>());
    made->may_grow = !HasGrowTo<K> && !HasBind<K> && !HasEdgeChanged<ProgramOf<K>>;
  }
  return made;
}

/// It may be null.
template <Tracks K>
auto tracker_for(const K& kernel, const Graph& graph, const AnswerOf<K>& answer, Rounds& rounds) {
  if constexpr (HasTrack<K, AnswerOf<K>>) {
    return kernel.track(graph, answer, rounds);
  } else {
    return engine_tracker(kernel, graph, answer, rounds);
  }
}

template <class K>
concept Repairs = Tracks<K> && requires(const K& kernel, const Graph& graph, Rounds& rounds) {
  {
    tracker_for(kernel, graph, AnswerOf<K>{}, rounds)
  } -> std::same_as<std::unique_ptr<Repair<AnswerOf<K>>>>;
};

}  // namespace hunch::detail
