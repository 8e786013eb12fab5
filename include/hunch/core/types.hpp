// Ids, and the concepts that every layer shares.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <type_traits>

namespace hunch {

/// A vertex, from 0 to vertex_count() - 1. What a file calls it is its name.
using Vertex = std::uint32_t;
/// A position in a graph's edge arrays, or a count of edges.
using EdgeIndex = std::uint64_t;

inline constexpr Vertex no_vertex = std::numeric_limits<Vertex>::max();
inline constexpr std::uint64_t max_vertices = no_vertex - 1;

/// A class of vertices, counted from 0.
using Label = std::uint32_t;
inline constexpr Label no_label = std::numeric_limits<Label>::max();

inline constexpr double infinity = std::numeric_limits<double>::infinity();

struct Edge {
  Vertex source = 0;
  Vertex target = 0;
  double weight = 1;

  friend bool operator==(const Edge&, const Edge&) = default;
};

namespace detail {

/// Safe to copy as bytes and to leave uninitialised.
template <class T>
concept Plain = std::is_trivially_copyable_v<T> && std::is_trivially_destructible_v<T>;

template <class T>
concept Number = std::integral<T> || std::floating_point<T>;

/// A lambda whose arguments are generic, so that no signature can be named.
template <class T>
concept GenericCallable = std::is_class_v<std::remove_cvref_t<T>>;

}  // namespace detail
}  // namespace hunch
