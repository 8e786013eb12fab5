// A contraction hierarchy (Geisberger, Sanders, Schultes and Delling, 2008). Vertices are removed
// one by one, and shortcuts keep the distances between the rest. Every shortest path then has a
// form that first rises in that order, and then falls.
#pragma once

#include <algorithm>
#include <array>
#include <compare>
#include <span>
#include <vector>

#include "hunch/core/types.hpp"

namespace hunch::detail {

/// An edge or a shortcut, as one of its ends holds it.
struct Shortcut {
  double length;
  Vertex end;
  /// The vertex whose removal made it; no_vertex for an edge.
  Vertex via;
};

/// One more vertex through which a shortcut is as short, or within the slack of that.
struct TiedWay {
  Vertex source;
  Vertex target;
  Vertex via;

  auto operator<=>(const TiedWay&) const = default;
};

/// A search goes along the edges, or against them.
enum Side : std::uint8_t { forward, backward };
constexpr Side opposite(Side side) { return side == forward ? backward : forward; }

/// Its vertices go by *position*. Of the ends of an arc, the one that was removed later is
/// *higher*, and has the smaller position.
struct ContractionHierarchy {
  /// The arcs between each position and higher ones, in CSR.
  struct Rows {
    std::vector<EdgeIndex> offsets{0};
    std::vector<Shortcut> arcs;

    std::span<const Shortcut> operator[](Vertex position) const {
      return {arcs.data() + offsets[position], arcs.data() + offsets[position + 1]};
    }
  };

  std::vector<Vertex> vertex_at;
  std::vector<Vertex> position_of;
  /// Those that leave a position, and those that enter it. A symmetric graph has only the first.
  std::array<Rows, 2> rows;
  bool symmetric = false;
  /// No sum is rounded, and no distance is above `longest`.
  bool whole = false;
  double longest = 0;
  /// Above 0, it keeps every path that is less than this much longer than the shortest.
  double slack = 0;
  /// Sorted. In a symmetric graph each is listed from both ends.
  std::vector<TiedWay> tied_ways;

  Vertex vertex_count() const { return static_cast<Vertex>(vertex_at.size()); }
  const Rows& rising(Side side) const { return rows[symmetric ? forward : side]; }
  EdgeIndex arc_count() const { return rows[forward].arcs.size() + rising(backward).arcs.size(); }

  /// The arc from one position to another, or null.
  const Shortcut* find(Vertex source, Vertex target) const {
    const auto arcs = source > target ? rising(forward)[source] : rising(backward)[target];
    const auto found = std::ranges::find(arcs, std::min(source, target), &Shortcut::end);
    return found == arcs.end() ? nullptr : &*found;
  }
};

}  // namespace hunch::detail
