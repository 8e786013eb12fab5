// One rank's part of a graph.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "hunch/distributed/layout/directory.hpp"
#include "hunch/distributed/ranks/halo.hpp"
#include "hunch/graph/graph.hpp"
#include "hunch/graph/merge.hpp"

namespace hunch::detail::mpi {

/// Of the whole graph, and the same on every rank.
struct Facts {
  bool directed = true;
  bool weighted = false;
  EdgeIndex edges = 0;
  EdgeIndex loops = 0;
  EdgeIndex merged_edges = 0;
  std::vector<std::string> notes{};
};

/// The rows of one direction, and the ghosts at their other ends.
struct Side {
  std::shared_ptr<const Halo> halo;
  /// The copies of arcs that lost to the lightest, each from its row.
  std::vector<Edge> repeats;
};

/// A vertex here has two numbers. Its *index* counts the own vertices by rising id, and is what
/// callers see. Its *place* is its number in `local`.
struct Part {
  std::shared_ptr<Ranks> ranks;
  Directory directory{};
  Facts facts{};

  /// The own vertices with all their edges, then the ghosts with no rows, then one spare vertex.
  Graph local{};
  /// By place; no_id for the spare.
  std::vector<Id> ids{};
  /// By index.
  std::vector<Vertex> places{};
  /// By index, with no edges.
  Graph named{};
  Side out{};
  Side in{};
  std::shared_ptr<const Halo> all_ghosts{};
  /// Whether the places go by falling degree, and not by id.
  bool hubs_first = false;

  Id vertex_count() const { return directory.layout.size(); }
  Vertex own_count() const { return static_cast<Vertex>(places.size()); }
  /// It stands in for a vertex that a kernel names and another rank owns.
  Vertex spare() const { return local.vertex_count() - 1; }

  /// The index of the first own vertex whose id is at least this.
  Vertex index_from(Id id) const {
    const auto found =
        std::ranges::partition_point(places, [&](Vertex place) { return ids[place] < id; });
    return static_cast<Vertex>(found - places.begin());
  }
  std::optional<Vertex> index_of(Id id) const {
    const Vertex index = index_from(id);
    return index < own_count() && ids[places[index]] == id ? std::optional(index) : std::nullopt;
  }

  /// `width` items for each own vertex, from the order of the places into that of the indices.
  template <std::copyable T>
  std::vector<T> by_index(const std::vector<T>& items, std::size_t width = 1) const {
    std::vector<T> ordered = large_vector<T>(own_count() * width);
    for (std::size_t index = 0; index < own_count(); ++index) {
      for (std::size_t at = 0; at < width; ++at)
        ordered[(index * width) + at] = items[(places[index] * width) + at];
    }
    return ordered;
  }
  /// The reverse, with `blank` for the ghosts and the spare.
  template <std::copyable T>
  std::vector<T> by_place(const std::vector<T>& items, const T& blank,
                          std::size_t width = 1) const {
    std::vector<T> placed = large_vector<T>(local.vertex_count() * width, blank);
    for (std::size_t index = 0; index < own_count(); ++index) {
      for (std::size_t at = 0; at < width; ++at)
        placed[(places[index] * width) + at] = items[(index * width) + at];
    }
    return placed;
  }

  /// `local`, with repeated edges merged by `rule`.
  Graph merged(Merge rule, const Team& team) const {
    if (rule == Merge::lightest || (out.repeats.empty() && in.repeats.empty())) return local;
    GraphParts parts = parts_of(local);
    parts.out = merge_into(local.out(), out.repeats, rule, true, false, team);
    if (facts.directed) parts.in = merge_into(local.in(), in.repeats, rule, true, false, team);
    return {std::move(parts), team};
  }
};

/// A graph with no edges, to carry names.
inline Graph only_names(VertexNames names, Vertex count) {
  const Adjacency none({.offsets = SharedArray(zeroed<EdgeIndex>(std::size_t{count} + 1))});
  return {{.directed = false, .out = none, .names = std::move(names)}, Team(1)};
}

/// The rows of the first `count` vertices, whose arcs may lead to any.
inline Adjacency first_rows(const Adjacency& edges, Vertex count) {
  AdjacencyArrays arrays = arrays_of(edges);
  arrays.offsets = SharedArray(arrays.offsets.span().first(std::size_t{count} + 1),
                               std::make_shared<Adjacency>(edges));
  return Adjacency(std::move(arrays));
}

}  // namespace hunch::detail::mpi
