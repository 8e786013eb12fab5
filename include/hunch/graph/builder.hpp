// Builds a graph from a list of edges, in parallel.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "hunch/core/errors.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/core/parallel.hpp"
#include "hunch/graph/arc_sorter.hpp"
#include "hunch/graph/graph.hpp"
#include "hunch/graph/transpose.hpp"

namespace hunch {
namespace detail {

struct Arc {
  Vertex source;
  Vertex target;
};

/// A piece of an edge list. `weights` is as long as `arcs`, or empty for weights of 1.
struct EdgeBlock {
  Buffer<Arc> arcs{};
  Buffer<double> weights{};

  /// A copy of the first `size` edges that takes no more memory than they need.
  EdgeBlock first(std::size_t size) const {
    EdgeBlock copy{Buffer<Arc>(size), Buffer<double>(weights.empty() ? 0 : size)};
    std::copy_n(arcs.data(), size, copy.arcs.data());
    std::copy_n(weights.data(), copy.weights.size(), copy.weights.data());
    return copy;
  }
};

template <StoredWeight W>
SortedArcs sort_blocks(std::vector<EdgeBlock>& blocks, Vertex vertices, bool directed,
                       const Team& team) {
  EdgeIndex edges = 0;
  for (const EdgeBlock& block : blocks) edges += block.arcs.size();
  const std::size_t parts = std::min(blocks.size(), team.size() * 8);
  const auto blocks_of = [&](std::size_t part) {
    return std::span(blocks.data() + (blocks.size() * part / parts),
                     blocks.data() + (blocks.size() * (part + 1) / parts));
  };
  const auto emit = [&](std::size_t part, const auto& add) {
    for (const EdgeBlock& block : blocks_of(part)) {
      const double* weights = block.weights.empty() ? nullptr : block.weights.data();
      for (const auto [source, target] : block.arcs) {
        const double weight = weights == nullptr ? 1 : *weights++;
        add(source, target, weight);
        if (!directed && source != target) add(target, source, weight);
      }
    }
  };
  const auto release = [&](std::size_t part) {
    for (EdgeBlock& block : blocks_of(part)) block = {};
  };
  return ArcSorter<W>(vertices, directed ? edges : 2 * edges,
                      directed ? Repeats::merge : Repeats::merge_undirected, team)
      .sort(parts, emit, release);
}

/// Whether int32 holds every weight. Throws for one that is not finite, as merging could hide it.
HUNCH_LAZY bool has_whole_weights(const std::vector<EdgeBlock>& blocks, const VertexNames& names,
                                  const Team& team) {
  const auto count_others = [&](std::size_t index) {
    const EdgeBlock& block = blocks[index];
    EdgeIndex others = 0;
    for (std::size_t edge = 0; edge < block.weights.size(); ++edge) {
      const double weight = block.weights[edge];
      if (std::abs(weight) < 0x1p31 && weight == static_cast<std::int32_t>(weight)) continue;
      require_finite(names, {block.arcs[edge].source, block.arcs[edge].target, weight});
      ++others;
    }
    return others;
  };
  return team.sum(blocks.size(), count_others, 1) == 0;
}

/// Fills in the edges of `parts`, which brings the direction, names, coordinates and notes.
/// Every id in `blocks` must be below `vertices`.
HUNCH_LAZY Graph build_from_blocks(std::vector<EdgeBlock> blocks, Vertex vertices, bool weighted,
                                   GraphParts parts, const Team& team) {
  SortedArcs sorted;
  if (!weighted) {
    sorted = sort_blocks<NoWeight>(blocks, vertices, parts.directed, team);
  } else if (has_whole_weights(blocks, parts.names, team)) {
    sorted = sort_blocks<std::int32_t>(blocks, vertices, parts.directed, team);
  } else {
    sorted = sort_blocks<double>(blocks, vertices, parts.directed, team);
  }
  parts.out = std::move(sorted.edges);
  parts.merged_edges = sorted.merged;
  parts.repeats = SharedArray(std::move(sorted.repeats));
  if (parts.directed) parts.in = transpose_built(parts.out, team);
  return {std::move(parts), team};
}

/// Blocks of the edges edge_at(0) to edge_at(count - 1), less those whose source is no_vertex.
template <std::invocable<EdgeIndex> EdgeAt>
std::vector<EdgeBlock> make_blocks(EdgeIndex count, bool weighted, const Team& team,
                                   const EdgeAt& edge_at) {
  constexpr std::size_t block_size = huge_page / sizeof(Arc);
  std::vector<EdgeBlock> blocks(Team::range_count(count, block_size));
  team.for_ranges(count, block_size, [&](EdgeIndex first, EdgeIndex last, std::size_t /*worker*/) {
    EdgeBlock block{Buffer<Arc>(last - first), Buffer<double>(weighted ? last - first : 0)};
    std::size_t size = 0;
    for (EdgeIndex index = first; index < last; ++index) {
      const Edge edge = edge_at(index);
      if (edge.source == no_vertex) continue;
      if (weighted) block.weights[size] = edge.weight;
      block.arcs[size++] = {edge.source, edge.target};
    }
    block.arcs.shrink(size);
    if (weighted) block.weights.shrink(size);
    blocks[first / block_size] = std::move(block);
  });
  return blocks;
}

/// Blocks of the edges that keep(edge) accepts, which may also change them. An undirected edge is
/// offered once, with source <= target; the copies that were merged away are offered too.
template <std::predicate<Edge&> Keep>
std::vector<EdgeBlock> blocks_of_graph(const Graph& graph, bool weighted, const Team& team,
                                       const Keep& keep) {
  constexpr std::size_t grain = 4096;
  const Adjacency& out = graph.out();
  const auto kept = [&](Edge edge) { return keep(edge) ? edge : Edge{no_vertex, no_vertex}; };
  const auto& repeats = parts_of(graph).repeats;
  auto blocks = make_blocks(repeats.size(), weighted, team,
                            [&](EdgeIndex index) { return kept(repeats[index]); });
  const std::size_t start = blocks.size();
  blocks.resize(start + Team::range_count(graph.vertex_count(), grain));
  const bool directed = graph.directed();
  PerWorker<EdgeBlock> scratch(team);
  team.for_ranges(graph.vertex_count(), grain, [&](Vertex first, Vertex last, std::size_t worker) {
    EdgeBlock& found = scratch[worker];
    found.arcs.reset(out.offset(last) - out.offset(first));
    found.weights.reset(weighted ? found.arcs.size() : 0);
    std::size_t size = 0;
    for (Vertex source = first; source < last; ++source) {
      out.for_each_edge(source, [&](Vertex target, double weight) {
        Edge edge{source, target, weight};
        if ((!directed && source > target) || !keep(edge)) return;
        if (weighted) found.weights[size] = edge.weight;
        found.arcs[size++] = {edge.source, edge.target};
      });
    }
    blocks[start + (first / grain)] = found.first(size);
  });
  return blocks;
}

}  // namespace detail

struct BuildOptions {
  /// By default, the largest id plus one.
  std::optional<Vertex> vertices{};
  bool directed = true;
  /// By default, whether any weight differs from 1.
  std::optional<bool> weighted{};
  int threads = 0;
};

/// Loops are kept, and repeated edges are merged.
HUNCH_API Graph build_graph(std::span<const Edge> edges, const BuildOptions& options = {});

inline Graph build_graph(std::initializer_list<Edge> edges, const BuildOptions& options = {}) {
  return build_graph(std::span(edges.begin(), edges.size()), options);
}

#ifndef HUNCH_DECLARATIONS_ONLY
HUNCH_API Graph build_graph(std::span<const Edge> edges, const BuildOptions& options) {
  const detail::Team team(options.threads);
  std::uint64_t needed = 0;
  bool has_weights = false;
  const std::uint64_t limit =
      std::min<std::uint64_t>(options.vertices.value_or(no_vertex), max_vertices);
  for (const Edge& edge : edges) {
    needed = std::max(needed, std::uint64_t{std::max(edge.source, edge.target)} + 1);
    has_weights = has_weights || edge.weight != 1;
    if (needed <= limit) continue;
    throw InputError(detail::edge_text({}, edge.source, edge.target) +
                     " is out of range, expected ids below " + std::to_string(limit));
  }
  const auto vertices = static_cast<Vertex>(options.vertices ? limit : needed);
  detail::require_memory((options.directed ? 16.0 : 8.0) * vertices,
                         "a graph of " + std::to_string(vertices) + " vertices");
  const bool weighted = options.weighted.value_or(has_weights);
  return detail::build_from_blocks(
      detail::make_blocks(edges.size(), weighted, team, [&](EdgeIndex at) { return edges[at]; }),
      vertices, weighted, {.directed = options.directed}, team);
}
#endif

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
