// A graph over the caller's own arrays.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <bit>
#include <concepts>
#include <cstdint>
#include <span>  // and the concepts of ranges, without the views that take a second to parse
#include <string>
#include <utility>

#include "hunch/core/errors.hpp"
#include "hunch/core/hash.hpp"
#include "hunch/graph/graph.hpp"
#include "hunch/graph/transpose.hpp"

namespace hunch {
namespace detail {

/// An array that outlives the expression: a temporary vector would leave the view dangling.
template <class R>
concept BorrowedArray = std::ranges::contiguous_range<R> && std::ranges::sized_range<R> &&
                        std::ranges::borrowed_range<R> && Number<std::ranges::range_value_t<R>>;

template <Plain To, BorrowedArray R>
SharedArray<To> borrow(R&& array) {
  const auto items = std::span(std::forward<R>(array));
  return SharedArray<To>(std::span(reinterpret_cast<const To*>(items.data()), items.size()));
}

/// Equal for two adjacencies, one of them `flipped`, when they hold the same weighted arcs.
inline std::uint64_t arc_fingerprint(const Adjacency& edges, bool flipped, const Team& team) {
  const auto of_vertex = [&](Vertex vertex) {
    std::uint64_t sum = 0;
    edges.for_each_edge(vertex, [&](Vertex neighbor, double weight) {
      const std::uint64_t ends = (std::uint64_t{vertex} << 32) | neighbor;
      sum += hash(std::bit_cast<std::uint64_t>(weight + 0.0), flipped ? std::rotl(ends, 32) : ends);
    });
    return sum;
  };
  return team.sum(edges.vertex_count(), of_vertex, 4096);
}

}  // namespace detail

struct ViewOptions {
  /// If false, the arrays hold each edge from both of its ends.
  bool directed = true;
  int threads = 0;
};

/// A Graph that reads the caller's CSR arrays in place. They must outlive it and stay unchanged.
/// Offsets are integers of 32 or 64 bits, targets of 32; weights are int32, float or double.
class GraphView : public Graph {
 public:
  template <detail::BorrowedArray Offsets, detail::BorrowedArray Targets>
  GraphView(Offsets&& offsets, Targets&& targets, const ViewOptions& options = {})
      : Graph(checked(topology(std::forward<Offsets>(offsets), std::forward<Targets>(targets)),
                      options)) {}

  template <detail::BorrowedArray Offsets, detail::BorrowedArray Targets,
            detail::BorrowedArray Weights>
  GraphView(Offsets&& offsets, Targets&& targets, Weights&& weights,
            const ViewOptions& options = {})
      : Graph(checked(
            weighed(topology(std::forward<Offsets>(offsets), std::forward<Targets>(targets)),
                    std::forward<Weights>(weights)),
            options)) {}

  /// A directed graph from views of its out-edges and of its in-edges, so that none are built.
  GraphView(const GraphView& out_edges, const GraphView& in_edges, int threads = 0)
      : Graph(paired(out_edges.out(), in_edges.out(), detail::Team(threads))) {}

 private:
  template <detail::BorrowedArray Offsets, detail::BorrowedArray Targets>
  static detail::AdjacencyArrays topology(Offsets&& offsets, Targets&& targets) {
    using Offset = std::ranges::range_value_t<Offsets>;
    using Target = std::ranges::range_value_t<Targets>;
    static_assert(std::integral<Offset> && (sizeof(Offset) == 4 || sizeof(Offset) == 8),
                  "GraphView: offsets must be integers of 32 or 64 bits");
    static_assert(std::integral<Target> && sizeof(Target) == sizeof(Vertex),
                  "GraphView: targets must be integers of 32 bits; build_graph copies others");
    const std::size_t size = std::ranges::size(offsets);
    if (size == 0 || size - 1 > max_vertices) {
      throw InputError("there are " + std::to_string(size) +
                       " offsets, expected one for each vertex and one more, at most " +
                       std::to_string(max_vertices + 1));
    }
    detail::AdjacencyArrays arrays;
    arrays.targets = detail::borrow<Vertex>(std::forward<Targets>(targets));
    if constexpr (sizeof(Offset) == sizeof(EdgeIndex)) {
      arrays.offsets = detail::borrow<EdgeIndex>(std::forward<Offsets>(offsets));
    } else {
      arrays.narrow_offsets = detail::borrow<std::uint32_t>(std::forward<Offsets>(offsets));
    }
    return arrays;
  }

  template <detail::BorrowedArray Weights>
  static detail::AdjacencyArrays weighed(detail::AdjacencyArrays arrays, Weights&& weights) {
    using Weight = std::ranges::range_value_t<Weights>;
    static_assert(detail::StoredWeight<Weight>,
                  "GraphView: weights must be int32, float or double");
    if (std::ranges::size(weights) != arrays.targets.size()) {
      throw InputError("there are " + std::to_string(std::ranges::size(weights)) +
                       " weights, expected one for each of the " +
                       std::to_string(arrays.targets.size()) + " targets");
    }
    arrays.weights = detail::borrow<Weight>(std::forward<Weights>(weights));
    return arrays;
  }

  HUNCH_LAZY static Graph checked(detail::AdjacencyArrays arrays, const ViewOptions& options) {
    const detail::Team team(options.threads);
    Graph graph({.directed = options.directed,
                 .out = Adjacency(std::move(arrays)),
                 .transpose = detail::transpose},
                team);
    if (!options.directed && !mirrored(graph.out(), graph.out(), team)) {
      throw InputError(
          "an edge is stored from one end only, or with two weights; an undirected view expects "
          "each edge from both ends");
    }
    return graph;
  }

  static Graph paired(const Adjacency& out, const Adjacency& in, const detail::Team& team) {
    if (out.vertex_count() != in.vertex_count() || !mirrored(out, in, team)) {
      throw InputError("the in-edges are not the out-edges reversed");
    }
    return {{.out = out, .in = in}, team};
  }

  static bool mirrored(const Adjacency& out, const Adjacency& in, const detail::Team& team) {
    return detail::arc_fingerprint(out, false, team) == detail::arc_fingerprint(in, true, team);
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
