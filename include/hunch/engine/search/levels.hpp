// A monotone vertex program whose first offer is final: each vertex takes one offer, from any
// neighbour in the level before it, and so the search may look for that from either end.
#pragma once

#include <optional>
#include <vector>

#include "hunch/engine/search/frontier.hpp"
#include "hunch/engine/traversal/traversal.hpp"

namespace hunch::detail {

/// Whether it ended by itself. Nothing, if the search must be made in another way: an edge offers
/// nothing, or a deterministic run would depend on whose offer is taken.
template <Pushes P>
  requires std::same_as<MessageOf<P>, typename P::Value>
std::optional<bool> search_by_levels(Gatherer<P>& gatherer, std::vector<typename P::Value>& values,
                                     Rounds& rounds) {
  using Value = typename P::Value;
  const Graph& graph = gatherer.graph();
  const Calls<P> calls = gatherer.calls();
  const Buffer<Vertex> first = first_frontier(gatherer, values, true, true, rounds);
  if (first.empty()) return true;
  // While a whole level has one value, as hops do, no parent's value is read.
  Value level = values[first[0]];
  bool mixed = !std::all_of(first.begin(), first.end(),
                            [&](Vertex vertex) { return same_bits(values[vertex], level); });
  Traversal traversal(graph.out(), in_edges(rounds, graph), Bitmap(graph.vertex_count()),
                      std::span<const Vertex>(first), team_of(rounds));
  const auto offered = [calls](Value from, Vertex parent, Vertex vertex) {
    const Value before = HasStartVertices<P> ? calls.program->identity()
                                             : calls.program->initial(calls.named(vertex));
    return calls.apply(vertex, before, calls.program->gather(from, calls.edge(parent, vertex, 1)));
  };
  std::size_t levels_left = SIZE_MAX;
  if constexpr (HasMostLevels<P>) levels_left = gatherer.program().most_levels();
  bool blank = false;
  for (; traversal.frontier_size() > 0 && levels_left > 0; --levels_left) {
    if (!rounds.next()) return false;
    Value* const places = values.data();
    const Value next = calls.program->gather(level, calls.edge(first[0], first[0], 1));
    const bool reads = mixed || calls.is_blank(next);
    // Where all take the one offer just as it is, it does not matter who made it.
    if (IgnoresEnds<P> && HasStartVertices<P> && !reads &&
        same_bits(offered(level, first[0], first[0]), next)) {
      rounds.count(traversal.step([places, next](Vertex vertex) { places[vertex] = next; }));
    } else {
      rounds.count(traversal.step([=, &mixed, &blank](Vertex vertex, Vertex parent) {
        const Value value = offered(reads ? places[parent] : level, parent, vertex);
        places[vertex] = value;
        if (!reads && same_bits(value, next)) return;
        if (!load(mixed)) store(mixed, true);
        if (calls.is_blank(value)) store(blank, true);
      }));
    }
    if (blank || (mixed && rounds.deterministic())) return std::nullopt;
    level = next;
    rounds.end(traversal.frontier_size());
  }
  return true;
}

}  // namespace hunch::detail
