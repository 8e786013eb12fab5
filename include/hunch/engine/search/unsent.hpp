// A search looks only at the vertices that it starts from or improves. This last pass confirms
// that a plain round would find nothing at the others.
#pragma once

#include <span>

#include "hunch/engine/search/frontier.hpp"

namespace hunch::detail {

/// Whether a vertex that holds identity() may yet have an offer to make. A program with `active`
/// has said which have, and so has one that lists its starts and reads only the edges' weights.
template <Pushes P>
bool blanks_may_send(const Gatherer<P>& gatherer) {
  if constexpr (HasActive<P> || !std::convertible_to<MessageOf<P>, typename P::Value>) {
    return false;
  } else {
    const Survey& survey = survey_of(gatherer.graph());
    const Calls<P> calls = gatherer.calls();
    const auto sends = [&](double weight) {
      const Edge edge{0, 0, gatherer.traits().weights ? weight : 1};
      return !calls.is_blank(calls.program->gather(calls.program->identity(), edge));
    };
    return !IgnoresEnds<P> || !gatherer.start_vertices() || sends(survey.min_weight) ||
           sends(survey.max_weight);
  }
}

/// Lets each vertex apply no offer at all. Returns those that this improves, and those that hold
/// identity() and yet would improve a neighbour. The values were `cold` before the search.
template <Pushes P>
std::vector<Vertex> find_unsent(const Gatherer<P>& gatherer, std::span<typename P::Value> values,
                                bool cold, Rounds& rounds) {
  const Calls<P> calls = gatherer.calls();
  const auto nothing = calls.program->identity();
  const auto moves = [&](Vertex vertex) { return calls.improves(vertex, values[vertex], nothing); };
  const bool blanks = blanks_may_send(gatherer);
  if constexpr (IgnoresEnds<P> && HasStartVertices<P>) {
    // Any other vertex holds identity(), or what `apply` has made already.
    const auto starts = gatherer.start_vertices();
    if (starts && cold && !blanks && calls.improves(0, nothing, nothing) == 0 &&
        std::none_of(starts->begin(), starts->end(), moves))
      return {};
  }
  const Team& team = team_of(rounds);
  const bool weighted = gatherer.traits().weights;
  const auto offers = [&](const Adjacency& side, Vertex vertex) {
    std::size_t found = 0;
    side.for_each_edge(vertex, [&](Vertex target, double weight) {
      const auto offer =
          calls.program->gather(values[vertex], calls.edge(vertex, target, weighted ? weight : 1));
      if (!same_bits<MessageOf<P>>(offer, nothing))
        found |= calls.improves(target, values[target], offer);
    });
    return found != 0;
  };
  PerWorker<std::vector<Vertex>> found(team);
  const auto look = [&](Vertex first, Vertex last, std::size_t worker) {
    for (Vertex vertex = first; vertex < last; ++vertex) {
      if (moves(vertex) != 0 || (blanks && calls.is_blank(values[vertex]) &&
                                 (offers(gatherer.graph().out(), vertex) ||
                                  (gatherer.both_ways() && offers(gatherer.graph().in(), vertex)))))
        found[worker].push_back(vertex);
    }
  };
  team.for_ranges(static_cast<Vertex>(values.size()), Team::default_grain, look);
  std::vector<Vertex> unsent;
  take_found(found, unsent);
  for (const Vertex vertex : unsent) values[vertex] = calls.apply(vertex, values[vertex], nothing);
  return unsent;
}

}  // namespace hunch::detail
