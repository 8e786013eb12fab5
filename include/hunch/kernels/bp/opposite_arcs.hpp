// For each arc of an undirected graph, the one that holds its edge from the other end.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>

#include "hunch/core/hash.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/graph/graph.hpp"

namespace hunch::detail {

/// The arc of a row whose index has these low bits.
[[gnu::always_inline]] inline EdgeIndex arc_in_row(EdgeIndex row_start, std::uint32_t low_bits) {
  return row_start + static_cast<std::uint32_t>(low_bits - static_cast<std::uint32_t>(row_start));
}

/// Each row's places, by rising target.
HUNCH_LAZY Buffer<std::uint32_t> places_by_target(const Adjacency& edges, const Team& team) {
  Buffer<std::uint32_t> places(edges.arc_count());
  team.for_each(edges.vertex_count(), [&](Vertex vertex) {
    const auto ends = edges.neighbors(vertex);
    std::uint32_t* const row = places.data() + edges.offset(vertex);
    std::iota(row, row + ends.size(), 0U);
    std::sort(row, row + ends.size(), [&](std::uint32_t left, std::uint32_t right) {
      return ends[left] != ends[right] ? ends[left] < ends[right] : left < right;
    });
  });
  return places;
}

/// The low 32 bits of each index. As the sources rise, so do their places in a target's row.
HUNCH_LAZY Buffer<std::uint32_t> opposite_arcs(const Graph& graph, const Team& team) {
  const Adjacency& edges = graph.out();
  const Vertex count = edges.vertex_count();
  const Vertex* const ends = edges.targets().data();
  const bool sorted = survey_of(graph).sorted;
  const Buffer<std::uint32_t> places =
      sorted ? Buffer<std::uint32_t>() : places_by_target(edges, team);
  Buffer<std::uint32_t> opposite(edges.arc_count());
  Buffer<std::uint32_t> next(count);
  // Each part takes a range of targets, and must search every row for it.
  const std::size_t parts =
      sorted ? std::clamp<EdgeIndex>(edges.arc_count() / (8 * EdgeIndex{count} + 1), 1, team.size())
             : 1;
  const auto pair_up = [&](std::size_t part) {
    const auto low = static_cast<Vertex>(count * part / parts);
    const auto high = static_cast<Vertex>(count * (part + 1) / parts);
    for (Vertex vertex = low; vertex < high; ++vertex)
      next[vertex] = static_cast<std::uint32_t>(edges.offset(vertex));
    // The two arcs of an edge cancel in this.
    std::uint64_t unpaired = 0;
    for (Vertex vertex = 0; vertex < count; ++vertex) {
      const EdgeIndex first = edges.offset(vertex);
      const EdgeIndex last = edges.offset(vertex + 1);
      EdgeIndex at = low == 0 ? first : std::lower_bound(ends + first, ends + last, low) - ends;
      for (; at < last && ends[at] < high; ++at) {
        const EdgeIndex arc = sorted ? at : first + places[at];
        const Vertex target = ends[arc];
        opposite[arc] = next[target]++;
        unpaired +=
            mix(vertex ^ target) * (std::uint64_t{vertex} - target) * ((vertex + target) | 1U);
      }
    }
    for (Vertex vertex = low; vertex < high; ++vertex) {
      if (next[vertex] != static_cast<std::uint32_t>(edges.offset(vertex + 1)))
        return std::uint64_t{1};
    }
    return unpaired;
  };
  if (team.sum(parts, pair_up, 1) != 0)
    throw InputError("the graph is undirected, but holds an edge from one of its ends only");
  team.for_each(sorted ? 0 : edges.arc_count(), [&](EdgeIndex arc) {
    const EdgeIndex row = edges.offset(ends[arc]);
    opposite[arc] = static_cast<std::uint32_t>(row + places[arc_in_row(row, opposite[arc])]);
  });
  return opposite;
}

}  // namespace hunch::detail
