// A graph as belief propagation reads it: who is a neighbour of whom, with no direction or weight.
#pragma once

#include <algorithm>
#include <span>
#include <utility>

#include "hunch/core/lazy.hpp"
#include "hunch/graph/direction.hpp"

namespace hunch::detail {

/// std::set_union, with no branch on the values.
inline Vertex* unite_rows(std::span<const Vertex> left, std::span<const Vertex> right, Vertex* to) {
  const Vertex* one = left.data();
  const Vertex* other = right.data();
  while (one != left.data() + left.size() && other != right.data() + right.size()) {
    const Vertex least = std::min(*one, *other);
    one += static_cast<std::size_t>(*one == least);
    other += static_cast<std::size_t>(*other == least);
    *to++ = least;
  }
  while (one != left.data() + left.size()) *to++ = *one++;
  while (other != right.data() + right.size()) *to++ = *other++;
  return to;
}

HUNCH_LAZY Adjacency united_rows(const Adjacency& out, const Adjacency& in, const Team& team) {
  constexpr std::size_t grain = 1024;
  const Vertex count = out.vertex_count();
  const auto room_at = [&](Vertex vertex) { return out.offset(vertex) + in.offset(vertex); };
  Buffer<Vertex> loose(room_at(count));
  Buffer<EdgeIndex> offsets(std::size_t{count} + 1);
  team.for_ranges(count, grain, [&](Vertex first, Vertex last, std::size_t /*worker*/) {
    Vertex* const start = loose.data() + room_at(first);
    Vertex* next = start;
    for (Vertex vertex = first; vertex < last; ++vertex) {
      next = unite_rows(out.neighbors(vertex), in.neighbors(vertex), next);
      offsets[vertex + 1] = static_cast<EdgeIndex>(next - start);
    }
  });
  offsets[0] = 0;
  for (std::size_t first = 0; first < count; first += grain) {
    for (std::size_t at = first; at < std::min<std::size_t>(count, first + grain); ++at)
      offsets[at + 1] += offsets[first];
  }
  Buffer<Vertex> targets(offsets[count]);
  team.for_ranges(count, grain, [&](Vertex first, Vertex last, std::size_t /*worker*/) {
    std::copy_n(loose.data() + room_at(first), offsets[last] - offsets[first],
                targets.data() + offsets[first]);
  });
  return Adjacency(
      {.offsets = SharedArray(std::move(offsets)), .targets = SharedArray(std::move(targets))});
}

/// Merging sorted rows is several times as fast as building the graph again.
HUNCH_LAZY Graph neighbours_of(const Graph& graph, const Team& team) {
  if (!graph.directed()) return graph;
  const Adjacency& out = graph.out();
  const std::optional<Adjacency>& in = parts_of(graph).in;
  const auto falls = [&](Vertex vertex) {
    return std::ranges::is_sorted(in->neighbors(vertex)) ? 0 : 1;
  };
  if (!in || !survey_of(graph).sorted || team.sum(graph.vertex_count(), falls) > 0)
    return as_undirected(graph, team);
  GraphParts parts = without_edges(graph, false);
  // A vertex is a target as often as it has in-edges, so equal targets make equal offsets.
  const bool mutual = std::ranges::equal(out.targets(), in->targets());
  parts.out = mutual ? without_weights(out) : united_rows(out, *in, team);
  return {std::move(parts), team};
}

}  // namespace hunch::detail
