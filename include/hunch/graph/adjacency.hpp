// One direction of a graph, as compressed sparse rows.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <span>
#include <utility>

#include "hunch/core/buffer.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/core/types.hpp"
#include "hunch/graph/weights.hpp"

namespace hunch {

class Adjacency;

namespace detail {

/// What a temporary gives in place of a span: it keeps the items alive.
template <Plain T>
class KeptSpan : public std::span<const T> {
 public:
  explicit KeptSpan(const SharedArray<T>& all) : KeptSpan(all.span(), all) {}
  KeptSpan(std::span<const T> items, SharedArray<T> all)
      : std::span<const T>(items), all_(std::move(all)) {}

 private:
  SharedArray<T> all_;
};

struct AdjacencyArrays {
  SharedArray<EdgeIndex> offsets{};
  /// Stands in for `offsets` in a view over 32-bit ones.
  SharedArray<std::uint32_t> narrow_offsets{};
  SharedArray<Vertex> targets{};
  Weights weights{};
};

inline const AdjacencyArrays& arrays_of(const Adjacency& edges);

}  // namespace detail

/// The neighbours of each vertex. Copies share the arrays.
class Adjacency {
 public:
  Adjacency() = default;
  HUNCH_APART explicit Adjacency(detail::AdjacencyArrays arrays) : arrays_(std::move(arrays)) {}
  // Each counts four references, which is too much code to repeat at every use.
  HUNCH_APART Adjacency(const Adjacency&) = default;
  HUNCH_APART Adjacency(Adjacency&&) noexcept = default;
  HUNCH_APART Adjacency& operator=(const Adjacency&) = default;
  HUNCH_APART Adjacency& operator=(Adjacency&&) noexcept = default;
  HUNCH_APART ~Adjacency() = default;

  Vertex vertex_count() const {
    const std::size_t offsets = arrays_.offsets.size() + arrays_.narrow_offsets.size();
    return offsets == 0 ? 0 : static_cast<Vertex>(offsets - 1);
  }
  /// An undirected edge is two arcs, and a loop one.
  EdgeIndex arc_count() const { return arrays_.targets.size(); }

  /// The arcs of `vertex` are those from offset(vertex) up to offset(vertex + 1).
  [[gnu::always_inline]] EdgeIndex offset(Vertex vertex) const {
    const EdgeIndex* const wide = arrays_.offsets.data();
    return wide != nullptr ? wide[vertex] : arrays_.narrow_offsets[vertex];
  }
  [[gnu::always_inline]] EdgeIndex degree(Vertex vertex) const {
    return offset(vertex + 1) - offset(vertex);
  }
  std::span<const Vertex> targets() const& { return arrays_.targets.span(); }
  detail::KeptSpan<Vertex> targets() const&& { return detail::KeptSpan(arrays_.targets); }
  [[gnu::always_inline]] std::span<const Vertex> neighbors(Vertex vertex) const& {
    return {arrays_.targets.data() + offset(vertex), arrays_.targets.data() + offset(vertex + 1)};
  }
  detail::KeptSpan<Vertex> neighbors(Vertex vertex) const&& {
    return {neighbors(vertex), arrays_.targets};
  }

  bool weighted() const { return arrays_.weights.type() != detail::WeightType::unit; }
  /// 1 in an unweighted graph.
  double weight(EdgeIndex arc) const {
    double value = 0;
    with_weights([&](auto weights) { value = weights[arc]; });
    return value;
  }

  /// Calls visit(neighbor, weight) for each arc of `vertex`.
  template <std::invocable<Vertex, double> Visit>
  void for_each_edge(Vertex vertex, const Visit& visit) const {
    const Vertex* const ends = arrays_.targets.data();
    const EdgeIndex first = offset(vertex);
    const EdgeIndex last = offset(vertex + 1);
    with_weights([&](auto weights) {
      for (EdgeIndex arc = first; arc < last; ++arc) {
        visit(ends[arc], static_cast<double>(weights[arc]));
      }
    });
  }

  /// Calls body(weights), where weights[arc] has the stored type: a hot loop then tests it once.
  template <detail::GenericCallable Body>
  void with_weights(const Body& body) const {
    arrays_.weights.visit(body);
  }

 private:
  friend const detail::AdjacencyArrays& detail::arrays_of(const Adjacency& edges);

  detail::AdjacencyArrays arrays_;
};

namespace detail {

[[gnu::always_inline]] inline const AdjacencyArrays& arrays_of(const Adjacency& edges) {
  return edges.arrays_;
}

/// For a sorted row.
HUNCH_APART inline bool lists(std::span<const Vertex> row, Vertex vertex) {
  return std::binary_search(row.data(), row.data() + row.size(), vertex);
}

/// The weight of a vertex's self-loops.
HUNCH_LAZY HUNCH_APART double own_weight(const Adjacency& edges, bool is_sorted, Vertex vertex) {
  const Vertex* const ends = edges.targets().data();
  EdgeIndex arc = edges.offset(vertex);
  EdgeIndex last = edges.offset(vertex + 1);
  // A search with no branch on the comparison, which is a coin toss.
  for (; is_sorted && last - arc > 1;) {
    const EdgeIndex half = (last - arc) / 2;
    const EdgeIndex size = last - arc - half;
    arc += ends[arc + half] <= vertex ? half : 0;
    last = arc + size;
  }
  double weight = 0;
  for (; arc < last; ++arc) weight += ends[arc] == vertex ? edges.weight(arc) : 0;
  return weight;
}

[[gnu::always_inline]] inline void prefetch_offset(const Adjacency& edges, Vertex vertex) {
  const SharedArray<EdgeIndex>& offsets = arrays_of(edges).offsets;
  if (!offsets.empty()) prefetch(offsets.data() + vertex);
}

}  // namespace detail
}  // namespace hunch

#include "hunch/core/restore_macros.inc"
