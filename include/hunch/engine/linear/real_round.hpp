// One synchronous round of a program's own members, which assumes nothing of them and changes no
// value. It certifies what the linear sweeps found.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "hunch/engine/sweeps/contraction.hpp"

namespace hunch::detail {

template <class P>
concept HasRealValues = Combines<P> && std::floating_point<typename P::Value> &&
                        std::floating_point<SentOf<P>> && std::floating_point<MessageOf<P>>;

/// What a round would add to the values, in L1 and with signs, and how far rounding may move that.
struct RoundChange {
  double change = 0;
  double surplus = 0;
  double rounding = 0;

  RoundChange& operator+=(const RoundChange& other) {
    return *this = {change + other.change, surplus + other.surplus, rounding + other.rounding};
  }
  /// On the L1 error of the values.
  double bound(double contraction) const {
    return ((change * (1 + 1e-6)) + rounding) / (1 - contraction);
  }
};

/// Messages are combined in runs, and the runs by halves, so a hub rounds no more than a short row.
template <HasRealValues P>
struct RowCombiner {
  static constexpr EdgeIndex longest_run = 32;
  /// Of any one term: in its run, on the way up from there, and in the program's other members.
  static constexpr double most_roundings = longest_run + 32;

  Calls<P> calls;
  const Adjacency& in;
  const SentOf<P>* shown;
  bool weighted;

  [[gnu::always_inline]] MessageOf<P> over(Vertex vertex, EdgeIndex first, EdgeIndex last) const {
    if (last - first > longest_run) return by_halves(vertex, first, last);
    const Vertex* const ends = in.targets().data();
    const EdgeIndex ahead = last + prefetch_distance <= in.arc_count() ? prefetch_distance : 0;
    MessageOf<P> total = calls.program->identity();
    for (EdgeIndex arc = first; arc < last; ++arc) {
      prefetch(shown + ends[arc + ahead]);
      const Edge edge = calls.edge(ends[arc], vertex, weighted ? in.weight(arc) : 1);
      total = calls.program->combine(total, calls.program->gather(shown[ends[arc]], edge));
    }
    return total;
  }

  [[gnu::noinline]] MessageOf<P> by_halves(Vertex vertex, EdgeIndex first, EdgeIndex last) const {
    const EdgeIndex middle =
        first + (Team::range_count(last - first, 2 * longest_run) * longest_run);
    return calls.program->combine(over(vertex, first, middle), over(vertex, middle, last));
  }
};

template <HasRealValues P>
RoundChange real_round(Gatherer<P>& gatherer, const std::vector<typename P::Value>& values,
                       Rounds& rounds) {
  const Team& team = team_of(rounds);
  const Adjacency& in = in_edges(rounds, gatherer.graph());
  if constexpr (HasBeforeRound<P>) gatherer.program().before_round(std::span(values));
  Buffer<SentOf<P>> shown(values.size());
  team.for_each(in.vertex_count(),
                [&](Vertex vertex) { shown[vertex] = gatherer.send(vertex, values[vertex]); });
  rounds.count(in.arc_count());
  const RowCombiner<P> rows{gatherer.calls(), in, shown.data(),
                            gatherer.traits().weights && in.weighted()};
  const auto change_at = [&](Vertex vertex) {
    const double before = values[vertex];
    const double after = rows.calls.apply(
        vertex, values[vertex], rows.over(vertex, in.offset(vertex), in.offset(vertex + 1)));
    return RoundChange{std::abs(after - before), after - before, std::abs(before)};
  };
  RoundChange found = team.sum(in.vertex_count(), change_at, sweep_grain(in));
  found.rounding =
      RowCombiner<P>::most_roundings * program_roundoff<P> * (found.rounding + found.change);
  return found;
}

}  // namespace hunch::detail
