// A graph that carries its packed layout, for those who query it often.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <memory>
#include <string>
#include <utility>

#include "hunch/core/lazy.hpp"
#include "hunch/graph/graph.hpp"
#include "hunch/graph/packed/packer.hpp"

namespace hunch {

/// The same graph, with the same vertex numbers and names. Linear kernels that read no weights
/// skip packing on it, and write_graph keeps the layout in a .hunch file.
HUNCH_API Graph prepare(const Graph& graph, int threads = 0);

namespace detail {

inline Graph without_layout(const Graph& graph, int threads) {
  if (parts_of(graph).packed == nullptr) return graph;
  GraphParts parts = parts_of(graph);
  parts.packed = nullptr;
  return {std::move(parts), Team(threads)};
}

/// With the tiles in order, so that a file is the same whatever threads made it.
HUNCH_LAZY PackedRows in_tile_order(PackedRows packed, const Team& team) {
  Buffer<TileWords> tiles(packed.tiles.size());
  std::uint64_t used = 0;
  for (std::size_t tile = 0; tile < tiles.size(); ++tile) {
    tiles[tile] = {used, packed.tiles[tile].count};
    used += tiles[tile].count;
  }
  Buffer<PackedWord> words(used);
  const auto move_tile = [&](std::size_t tile) {
    std::copy_n(packed.words.data() + packed.tiles[tile].first, tiles[tile].count,
                words.data() + tiles[tile].first);
  };
  team.for_each(tiles.size(), move_tile, 16);
  packed.tiles = SharedArray(std::move(tiles));
  packed.words = SharedArray(std::move(words));
  return packed;
}

}  // namespace detail

#ifndef HUNCH_DECLARATIONS_ONLY
HUNCH_API Graph prepare(const Graph& graph, int threads) {
  const detail::Team team(threads);
  if (detail::layout_of(graph) != nullptr) return graph;
  detail::require_range(graph.vertex_count() <= detail::most_packed_vertices,
                        "the number of vertices to prepare", graph.vertex_count(),
                        "at most 2,145,385,473");
  const Adjacency& in = graph.in(threads);
  detail::require_memory((9.0 * static_cast<double>(in.arc_count())) + (12.0 * in.vertex_count()),
                         "preparing " + std::to_string(graph.edge_count()) + " edges");
  detail::GraphParts parts = detail::parts_of(graph);
  if (graph.directed()) parts.in = in;
  parts.packed = std::make_shared<detail::PackedRows>(
      detail::in_tile_order(detail::pack_rows(in, graph.out(), graph.loop_count() > 0,
                                              detail::shape_of(in, graph.out()), team),
                            team));
  return {std::move(parts), team};
}
#endif

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
