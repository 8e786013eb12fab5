// One direction of a graph, as compressed sparse rows.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <concepts>
#include <cstdint>
#include <span>
#include <utility>
#include <variant>

#include "hunch/core/buffer.hpp"
#include "hunch/core/types.hpp"

namespace hunch {

class Adjacency;

namespace detail {

/// Stands in for the weight array of an unweighted graph.
struct UnitWeights {
  constexpr std::int32_t operator[](EdgeIndex /*edge*/) const { return 1; }
};

template <class W>
concept WeightArray = requires(W weights) { static_cast<double>(weights[EdgeIndex{}]); };

/// Built graphs hold int32 where that loses nothing, else double. Views may also hold float.
using Weights =
    std::variant<UnitWeights, SharedArray<std::int32_t>, SharedArray<float>, SharedArray<double>>;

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
  explicit Adjacency(detail::AdjacencyArrays arrays) : arrays_(std::move(arrays)) {}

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

  bool weighted() const { return arrays_.weights.index() != 0; }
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
    if (const auto* whole = std::get_if<1>(&arrays_.weights)) {
      body(whole->data());
    } else if (const auto* narrow = std::get_if<2>(&arrays_.weights)) {
      body(narrow->data());
    } else if (const auto* wide = std::get_if<3>(&arrays_.weights)) {
      body(wide->data());
    } else {
      body(detail::UnitWeights{});
    }
  }

 private:
  friend const detail::AdjacencyArrays& detail::arrays_of(const Adjacency& edges);

  detail::AdjacencyArrays arrays_;
};

namespace detail {

[[gnu::always_inline]] inline const AdjacencyArrays& arrays_of(const Adjacency& edges) {
  return edges.arrays_;
}

[[gnu::always_inline]] inline void prefetch_offset(const Adjacency& edges, Vertex vertex) {
  const SharedArray<EdgeIndex>& offsets = arrays_of(edges).offsets;
  if (!offsets.empty()) prefetch(offsets.data() + vertex);
}

}  // namespace detail
}  // namespace hunch

#include "hunch/core/restore_macros.inc"
