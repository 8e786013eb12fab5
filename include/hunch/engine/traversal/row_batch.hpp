// Turns many short rows into one flat list, as the end of each would be mispredicted.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstring>
#include <utility>

#include "hunch/graph/adjacency.hpp"

namespace hunch::detail {

/// Calls visit(sources, targets, size) on the arcs of vertex_at(0) to vertex_at(count - 1), in
/// order. It may overwrite both lists. `sources` is filled only `WithSources`.
template <bool WithSources, std::invocable<std::size_t> VertexAt,
          std::invocable<Vertex*, Vertex*, std::size_t> Visit>
[[gnu::always_inline]] inline void for_batches_of_arcs(const Adjacency& edges, std::size_t count,
                                                       const VertexAt& vertex_at,
                                                       const Visit& visit) {
  constexpr std::size_t batch = 256;  // arcs: the lists stay in L1
  constexpr EdgeIndex piece = 8;      // arcs: one vector's copy covers most short rows
  const Vertex* const ends = edges.targets().data();
  const EdgeIndex arc_count = edges.arc_count();
  std::array<Vertex, batch + piece> sources;
  std::array<Vertex, batch + piece> targets;
  std::size_t size = 0;
  for (std::size_t at = 0; at < count; ++at) {
    const Vertex vertex = vertex_at(at);
    const EdgeIndex last = edges.offset(vertex + 1);
    EdgeIndex arc = edges.offset(vertex);
    do {
      // What lies past the row's end is copied too, and overwritten.
      if (arc + piece <= arc_count) [[likely]] {
        std::memcpy(&targets[size], ends + arc, piece * sizeof(Vertex));
      } else {
        std::copy(ends + arc, ends + last, &targets[size]);
      }
      if constexpr (WithSources) std::fill_n(&sources[size], piece, vertex);
      size += std::min(piece, last - arc);
      if (size >= batch) visit(sources.data(), targets.data(), std::exchange(size, 0));
      arc += piece;
    } while (arc < last);
  }
  visit(sources.data(), targets.data(), size);
}

}  // namespace hunch::detail
