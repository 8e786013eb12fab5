// Seeded synthetic graphs: free of loops, with weights from 1 to 255, and the same on any number of
// threads. All but the web graph are undirected.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "hunch/core/errors.hpp"
#include "hunch/core/hash.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/graph/builder.hpp"
#include "hunch/graph/web_links.hpp"

namespace hunch {

struct GeneratorOptions {
  std::uint64_t seed = 1;
  bool weighted = true;
  int threads = 0;
};

/// Graph500's Kronecker graph: 2^scale vertices, 16 edges drawn for each, ids shuffled.
HUNCH_API Graph kron_graph(int scale, const GeneratorOptions& options = {});
/// 2^scale vertices, and for each 16 edges between two vertices drawn uniformly.
HUNCH_API Graph uniform_graph(int scale, const GeneratorOptions& options = {});
/// A square grid, row by row, each vertex joined to the four beside it.
HUNCH_API Graph grid_graph(int side, const GeneratorOptions& options = {});
/// A directed graph like a web crawl: 2^scale pages in sites, with about 9 links each, most of
/// them local and copied.
HUNCH_API Graph web_graph(int scale, const GeneratorOptions& options = {});

namespace detail {

inline constexpr EdgeIndex edge_factor = 16;

/// A generated graph has the edges arc_at(0) to arc_at(count - 1), less loops and repeats. Each
/// depends on its index alone, so any thread or process can draw any of them.
template <std::invocable<EdgeIndex> ArcAt>
struct Draws {
  std::uint64_t vertices;
  EdgeIndex count;
  ArcAt arc_at;
  bool directed = false;
};
template <std::invocable<EdgeIndex> ArcAt>
Draws(std::uint64_t, EdgeIndex, ArcAt) -> Draws<ArcAt>;

/// A weight that depends on the two ends alone, so that both arcs of an edge agree.
inline std::int32_t seeded_weight(std::uint64_t seed, Vertex one, Vertex other) {
  const auto ends = (std::uint64_t{std::min(one, other)} << 32) | std::max(one, other);
  return static_cast<std::int32_t>(1 + (hash(~seed, ends) % 255));
}

/// A seeded permutation of the numbers of `bits` bits: each step can be undone.
inline Vertex shuffled(std::uint64_t id, int bits, std::uint64_t key) {
  const std::uint64_t mask = (std::uint64_t{1} << bits) - 1;
  for (int step = 0; step < 4; ++step) {
    id = ((id + (key >> (8 * step))) * golden_gamma) & mask;
    id ^= id >> ((bits + 1) / 2);
  }
  return static_cast<Vertex>(id);
}

inline std::uint64_t vertices_at_scale(int scale) {
  require_range(scale >= 1 && scale <= 31, "the scale", scale, "1 to 31");
  return std::uint64_t{1} << scale;
}

inline auto kron_draws(int scale, std::uint64_t seed) {
  const std::uint64_t vertices = vertices_at_scale(scale);
  const std::uint64_t key = mix(seed + 1);
  const auto arc_at = [=](EdgeIndex index) {
    // The quadrants have probabilities 0.57, 0.19, 0.19 and 0.05, here out of 2^16.
    constexpr std::uint32_t after_first = 37356;
    constexpr std::uint32_t after_second = 49807;
    constexpr std::uint32_t after_third = 62259;
    Random random(seed, index);
    std::uint64_t row = 0;
    std::uint64_t column = 0;
    for (int level = 0; level < scale; level += 4) {
      const std::uint64_t bits = random.next();
      for (int shift = 0; shift < 64; shift += 16) {
        const auto draw = static_cast<std::uint16_t>(bits >> shift);
        const auto lower = static_cast<unsigned>(draw >= after_second);
        row = (2 * row) + lower;
        column = (2 * column) + (static_cast<unsigned>(draw >= after_first) - lower +
                                 static_cast<unsigned>(draw >= after_third));
      }
    }
    return Arc{shuffled(row & (vertices - 1), scale, key),
               shuffled(column & (vertices - 1), scale, key)};
  };
  return Draws{vertices, edge_factor * vertices, arc_at};
}

inline auto uniform_draws(int scale, std::uint64_t seed) {
  const std::uint64_t vertices = vertices_at_scale(scale);
  const auto arc_at = [=](EdgeIndex index) {
    const std::uint64_t bits = hash(seed, index);
    return Arc{static_cast<Vertex>(bits & (vertices - 1)),
               static_cast<Vertex>((bits >> 32) & (vertices - 1))};
  };
  return Draws{vertices, edge_factor * vertices, arc_at};
}

inline auto web_draws(int scale, std::uint64_t seed) {
  const std::uint64_t vertices = vertices_at_scale(scale);
  const auto arc_at = [links = WebLinks(vertices, seed)](EdgeIndex index) {
    const Edge link = links(index);
    return Arc{link.source, link.target};
  };
  return Draws<decltype(arc_at)>{vertices, WebLinks::slots * vertices, arc_at, true};
}

inline auto grid_draws(int side) {
  require_range(side >= 1 && side <= 65535, "the side", side, "1 to 65535");
  const auto width = static_cast<Vertex>(side);
  const std::uint64_t vertices = std::uint64_t{width} * width;
  const auto arc_at = [=](EdgeIndex index) {
    const auto vertex = static_cast<Vertex>(index / 2);
    const bool across = index % 2 == 0;
    const bool at_border = (across ? vertex % width : vertex / width) + 1 == width;
    const Vertex step = across ? 1 : width;
    return Arc{vertex, at_border ? vertex : vertex + step};
  };
  return Draws{vertices, 2 * vertices, arc_at};
}

}  // namespace detail

#ifndef HUNCH_DECLARATIONS_ONLY
namespace detail {

inline Weights seeded_weights(const Adjacency& edges, std::uint64_t seed, const Team& team) {
  Buffer<char> bytes(edges.arc_count() * sizeof(std::int32_t));
  auto* const weights = reinterpret_cast<std::int32_t*>(bytes.data());
  const auto weigh = [&](Vertex vertex) {
    EdgeIndex arc = edges.offset(vertex);
    for (const Vertex other : edges.neighbors(vertex))
      weights[arc++] = seeded_weight(seed, vertex, other);
  };
  team.for_each(edges.vertex_count(), weigh, 4096);
  return {WeightType::int32, SharedArray(std::move(bytes))};
}

HUNCH_COLD inline void require_room_to_draw(std::uint64_t vertices, EdgeIndex draws) {
  require_memory((20.0 * static_cast<double>(draws)) + (8.0 * static_cast<double>(vertices)),
                 "generating " + std::to_string(draws) + " edges");
}

HUNCH_COLD inline Graph build_drawn(std::vector<EdgeBlock>& blocks, Vertex vertices, bool directed,
                                    const GeneratorOptions& options, const Team& team) {
  const Adjacency edges = sort_blocks(blocks, vertices, directed, false, {}, team).edges;
  AdjacencyArrays arrays = arrays_of(edges);
  if (options.weighted) arrays.weights = seeded_weights(edges, options.seed, team);
  GraphParts parts{.directed = directed, .out = Adjacency(std::move(arrays))};
  if (directed) parts.in = transpose(parts.out, team);
  return {std::move(parts), team};
}

template <std::invocable<EdgeIndex> ArcAt>
Graph generate(const Draws<ArcAt>& drawn, const GeneratorOptions& options) {
  require_room_to_draw(drawn.vertices, drawn.count);
  const Team team(options.threads);
  auto blocks = make_blocks(drawn.count, false, team, [&](EdgeIndex index) {
    const Arc arc = drawn.arc_at(index);
    return Edge{arc.source == arc.target ? no_vertex : arc.source, arc.target};
  });
  return build_drawn(blocks, static_cast<Vertex>(drawn.vertices), drawn.directed, options, team);
}

}  // namespace detail

HUNCH_API Graph kron_graph(int scale, const GeneratorOptions& options) {
  return detail::generate(detail::kron_draws(scale, options.seed), options);
}

HUNCH_API Graph uniform_graph(int scale, const GeneratorOptions& options) {
  return detail::generate(detail::uniform_draws(scale, options.seed), options);
}

HUNCH_API Graph web_graph(int scale, const GeneratorOptions& options) {
  return detail::generate(detail::web_draws(scale, options.seed), options);
}

HUNCH_API Graph grid_graph(int side, const GeneratorOptions& options) {
  return detail::generate(detail::grid_draws(side), options);
}
#endif

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
