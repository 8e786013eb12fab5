// Builds a graph from a list of edges, in parallel.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <bit>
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

inline constexpr std::size_t edges_in_block = huge_page / sizeof(Arc);

/// A piece of an edge list. `weights` is as long as `arcs`, or empty for weights of 1.
struct EdgeBlock {
  Buffer<Arc> arcs{};
  Buffer<double> weights{};

  /// Makes room for `size` edges. The old ones are lost.
  HUNCH_APART void reset(std::size_t size, bool weighted) {
    arcs.reset(size);
    weights.reset(weighted ? size : 0);
  }
  void shrink(std::size_t size) {
    arcs.shrink(size);
    if (!weights.empty()) weights.shrink(size);
  }
  HUNCH_APART void hold(std::span<const Edge> edges, bool weighted) {
    reset(edges.size(), weighted);
    for (std::size_t at = 0; at < edges.size(); ++at) {
      arcs[at] = {edges[at].source, edges[at].target};
      if (weighted) weights[at] = edges[at].weight;
    }
  }
  /// A copy of the first `size` edges that takes no more memory than they need.
  HUNCH_APART EdgeBlock first(std::size_t size) const {
    EdgeBlock copy;
    copy.reset(size, !weights.empty());
    std::copy_n(arcs.data(), size, copy.arcs.data());
    std::copy_n(weights.data(), copy.weights.size(), copy.weights.data());
    return copy;
  }
};

/// Whether int32 holds every weight. Throws for one that is not finite, as merging could hide it.
HUNCH_APART inline bool has_whole_weights(const EdgeBlock& block, const VertexNames& names) {
  bool whole = true;
  for (std::size_t edge = 0; edge < block.weights.size(); ++edge) {
    const double weight = block.weights[edge];
    if (std::abs(weight) < 0x1p31 && weight == static_cast<std::int32_t>(weight)) continue;
    require_finite(names, {block.arcs[edge].source, block.arcs[edge].target, weight});
    whole = false;
  }
  return whole;
}

HUNCH_APART inline void count_block(const EdgeBlock& block, bool directed, ArcDealer dealer) {
  for (const auto [source, target] : block.arcs) {
    dealer.count(source);
    if (!directed && source != target) dealer.count(target);
  }
}

HUNCH_APART inline void deal_block(EdgeBlock block, bool directed, ArcDealer dealer) {
  const double* weights = block.weights.empty() ? nullptr : block.weights.data();
  for (const auto [source, target] : block.arcs) {
    const double weight = weights == nullptr ? 1 : *weights++;
    const auto bits = dealer.width == 4
                          ? static_cast<std::uint64_t>(static_cast<std::int32_t>(weight))
                          : std::bit_cast<std::uint64_t>(weight);
    dealer.deal(source, target, bits);
    if (!directed && source != target) dealer.deal(target, source, bits);
  }
}

/// Frees the blocks as it goes. `names` are for the message about a weight that is not finite.
HUNCH_LAZY HUNCH_COLD SortedArcs sort_blocks(std::vector<EdgeBlock>& blocks, Vertex vertices,
                                             bool directed, bool weighted, const VertexNames& names,
                                             const Team& team) {
  bool whole = true;
  team.for_tasks(weighted ? blocks.size() : 0, [&](std::size_t index, std::size_t /*worker*/) {
    if (!has_whole_weights(blocks[index], names)) store(whole, false);
  });
  EdgeIndex edges = 0;
  for (const EdgeBlock& block : blocks) edges += block.arcs.size();
  const std::size_t parts = std::min(blocks.size(), team.size() * 8);
  const auto first_of = [&](std::size_t part) { return blocks.size() * part / parts; };
  const auto count = [&](std::size_t part, ArcDealer dealer) {
    for (std::size_t index = first_of(part); index < first_of(part + 1); ++index)
      count_block(blocks[index], directed, dealer);
  };
  const auto deal = [&](std::size_t part, ArcDealer dealer) {
    for (std::size_t index = first_of(part); index < first_of(part + 1); ++index)
      deal_block(std::move(blocks[index]), directed, dealer);
  };
  const WeightType type = whole ? WeightType::int32 : WeightType::float64;
  return ArcSorter<>(vertices, directed ? edges : 2 * edges, weighted ? type : WeightType::unit,
                     directed ? Repeats::merge : Repeats::merge_undirected, team)
      .sort(parts, count, deal);
}

/// Fills in the edges of `parts`, which brings the direction, names, coordinates and notes.
/// Every id in `blocks` must be below `vertices`.
HUNCH_LAZY HUNCH_COLD Graph build_from_blocks(std::vector<EdgeBlock> blocks, Vertex vertices,
                                              bool weighted, GraphParts parts, const Team& team) {
  SortedArcs sorted = sort_blocks(blocks, vertices, parts.directed, weighted, parts.names, team);
  parts.out = sorted.edges;
  parts.merged_edges = sorted.merged;
  parts.repeats = SharedArray(std::move(sorted.repeats));
  if (parts.directed) parts.in = transpose(parts.out, team);
  return {std::move(parts), team};
}

/// Blocks of the edges edge_at(0) to edge_at(count - 1), less those whose source is no_vertex.
template <std::invocable<EdgeIndex> EdgeAt>
std::vector<EdgeBlock> make_blocks(EdgeIndex count, bool weighted, const Team& team,
                                   const EdgeAt& edge_at) {
  std::vector<EdgeBlock> blocks(Team::range_count(count, edges_in_block));
  team.for_ranges(count, edges_in_block,
                  [&](EdgeIndex first, EdgeIndex last, std::size_t /*worker*/) {
                    EdgeBlock& block = blocks[first / edges_in_block];
                    block.reset(last - first, weighted);
                    std::size_t size = 0;
                    for (EdgeIndex index = first; index < last; ++index) {
                      const Edge edge = edge_at(index);
                      if (edge.source == no_vertex) continue;
                      if (weighted) block.weights[size] = edge.weight;
                      block.arcs[size++] = {edge.source, edge.target};
                    }
                    block.shrink(size);
                  });
  return blocks;
}

/// The edges of some rows; an undirected one where source <= target.
HUNCH_APART inline EdgeBlock block_of_rows(const Graph& graph, Vertex first, Vertex last,
                                           EdgeBlock& scratch) {
  const Adjacency& out = graph.out();
  const Vertex* const targets = out.targets().data();
  const bool directed = graph.directed();
  const bool weighted = graph.weighted();
  scratch.reset(out.offset(last) - out.offset(first), weighted);
  std::size_t size = 0;
  for (Vertex source = first; source < last; ++source) {
    const EdgeIndex end = out.offset(source + 1);
    for (EdgeIndex arc = out.offset(source); arc < end; ++arc) {
      if (weighted) scratch.weights[size] = out.weight(arc);
      scratch.arcs[size] = {source, targets[arc]};
      size += directed || source <= targets[arc] ? 1 : 0;
    }
  }
  return scratch.first(size);
}

/// Each edge once, and the copies that were merged away.
HUNCH_LAZY HUNCH_COLD std::vector<EdgeBlock> blocks_of_graph(const Graph& graph, const Team& team) {
  constexpr std::size_t grain = 4096;
  const auto& repeats = parts_of(graph).repeats;
  const std::size_t start = Team::range_count(repeats.size(), edges_in_block);
  std::vector<EdgeBlock> blocks(start + Team::range_count(graph.vertex_count(), grain));
  std::vector<EdgeBlock> scratch(team.size());
  team.for_ranges(repeats.size(), edges_in_block,
                  [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
                    blocks[first / edges_in_block].hold({repeats.data() + first, last - first},
                                                        graph.weighted());
                  });
  team.for_ranges(graph.vertex_count(), grain, [&](Vertex first, Vertex last, std::size_t worker) {
    blocks[start + (first / grain)] = block_of_rows(graph, first, last, scratch[worker]);
  });
  return blocks;
}

/// Only the edges that keep(edge) accepts, which may also change them.
template <std::predicate<Edge&> Keep>
std::vector<EdgeBlock> blocks_of_graph(const Graph& graph, bool weighted, const Team& team,
                                       const Keep& keep) {
  std::vector<EdgeBlock> blocks = blocks_of_graph(graph, team);
  team.for_tasks(blocks.size(), [&](std::size_t index, std::size_t /*worker*/) {
    EdgeBlock& block = blocks[index];
    if (!weighted) block.weights = {};
    const bool has_weights = !block.weights.empty();
    std::size_t size = 0;
    for (std::size_t at = 0; at < block.arcs.size(); ++at) {
      Edge edge{block.arcs[at].source, block.arcs[at].target, has_weights ? block.weights[at] : 1};
      if (!keep(edge)) continue;
      if (has_weights) block.weights[size] = edge.weight;
      block.arcs[size++] = {edge.source, edge.target};
    }
    block.shrink(size);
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
