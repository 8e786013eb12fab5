// The packed layout: a graph's rows, arranged so that sums over them mispredict no row's end and
// read few bytes. It is sliced ELLPACK (Kreutzer and others, 2014), with the vertices moved to
// *places* of its own. docs/formats.md specifies it, as a prepared .hunch file stores it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>

#include "hunch/core/buffer.hpp"
#include "hunch/graph/graph.hpp"

namespace hunch::detail {

/// The unit in which the rows are stored.
using PackedWord = std::uint16_t;
template <Plain T>
inline constexpr std::size_t words_in = sizeof(T) / 2;

/// A slice is this many places, whose rows are stored column by column.
inline constexpr Vertex slice_size = 8;
/// Vertices are summed, and all else about them is done, this many at a time.
inline constexpr Vertex tile_size = 256;
/// The rows of a window are sorted by length. Its last place has no vertex and always holds 0, so
/// that a column can be padded with it.
inline constexpr Vertex window_size = 1024;
inline constexpr Vertex window_vertices = window_size - 1;
/// A narrow index counts up to this many places from its tile's base.
inline constexpr Vertex narrow_reach = 1 << 16;
/// Longer rows are stored by themselves.
inline constexpr Vertex most_columns = 64;
/// The format keeps a place within a signed index.
inline constexpr Vertex most_packed_vertices = (INT32_MAX / window_size) * window_vertices;

/// The first word of a slice. Its long rows come next, and then its columns.
struct SliceHead {
  Vertex columns = 0;
  /// The first lanes of the slice.
  Vertex long_rows = 0;
  bool wide = false;

  static SliceHead of(PackedWord word) { return {word & 255U, (word >> 8U) & 127U, word >= 32768}; }
  PackedWord word() const {
    return static_cast<PackedWord>(columns | (long_rows << 8U) | (wide ? 32768U : 0));
  }
};

/// Starts a long row. Its runs, its narrow columns and its wide ones follow.
struct LongHead {
  std::uint32_t runs = 0;
  std::uint32_t narrow = 0;
  std::uint32_t wide = 0;
};
inline constexpr std::size_t long_head_words = words_in<LongHead>;
/// A run is the first of this many places, and a mask of those among them that are neighbours.
inline constexpr Vertex run_size = 16;
inline constexpr std::size_t run_words = 3;

/// Words lie at any even address.
template <Plain T>
[[gnu::always_inline]] inline T item_at(const PackedWord* at, std::size_t index = 0) {
  T item;
  std::memcpy(static_cast<void*>(&item), at + (index * words_in<T>), sizeof(T));
  return item;
}

/// A column is an index for each lane.
constexpr std::size_t column_words(bool wide) { return std::size_t{slice_size} * (wide ? 2 : 1); }

/// Where the vertices go, and what their narrow indices count from.
struct Placement {
  SharedArray<Vertex> places{};
  /// The vertices that most arcs come from are first, and every base is 0. Otherwise each vertex
  /// stays in its window, and the base lies half the reach before it.
  bool hubs_first = false;

  Vertex vertex_count() const { return static_cast<Vertex>(places.size()); }
  Vertex place_count() const { return places_for(vertex_count()); }
  static Vertex places_for(Vertex vertices) {
    return static_cast<Vertex>((std::uint64_t{vertices} + window_vertices - 1) / window_vertices *
                               window_size);
  }
  /// How many places of the tile at `first` have a vertex. Those come first.
  Vertex filled(Vertex first) const {
    const Vertex in_window =
        std::min(window_vertices, vertex_count() - (first / window_size * window_vertices));
    return std::min(tile_size, in_window - std::min(in_window, first % window_size));
  }
  Vertex base(Vertex place) const {
    const Vertex window = place / window_size * window_size;
    if (hubs_first || place_count() <= narrow_reach) return 0;
    return std::min(window - std::min(window, narrow_reach / 2), place_count() - narrow_reach);
  }
  /// A place with no vertex, within the reach of `place`.
  Vertex padding(Vertex place) const { return (hubs_first ? 0 : place) | window_vertices; }
};

/// The words of one tile's slices.
struct TileWords {
  std::uint64_t first = 0;
  std::uint64_t count = 0;
};

struct PackedRows {
  /// The rows that were packed.
  Adjacency source{};
  Placement placement{};
  SharedArray<TileWords> tiles{};
  SharedArray<PackedWord> words{};
  /// For each slice, a bit for each lane whose vertex has a loop.
  SharedArray<std::uint8_t> loops{};

  /// A graph that is made from the parts of another may have other rows.
  bool is_of(const Adjacency& edges) const {
    return edges.targets().data() == source.targets().data() &&
           edges.arc_count() == source.arc_count() &&
           arrays_of(edges).offsets.data() == arrays_of(source).offsets.data() &&
           edges.vertex_count() == source.vertex_count();
  }
};

/// Null unless the graph is prepared.
inline const PackedRows* layout_of(const Graph& graph) {
  const PackedRows* const packed = parts_of(graph).packed.get();
  return packed != nullptr && packed->is_of(graph.in()) ? packed : nullptr;
}

}  // namespace hunch::detail
