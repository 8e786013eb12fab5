// Measures what kind of graph some rows are, and gives each vertex its place in the packed layout.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <memory>
#include <numeric>
#include <vector>

#include "hunch/core/hash.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/core/parallel.hpp"
#include "hunch/graph/packed/layout.hpp"

namespace hunch::detail {

/// Shares of the arcs, from a sample.
struct RowShape {
  /// From a vertex whose number is close to the row's.
  double local = 0;
  /// Directly after an arc from one of the few vertices before.
  double in_runs = 0;
  /// From a vertex with many times the mean degree.
  double from_hubs = 0;
  bool may_run = true;

  bool is_local() const { return local >= 0.6; }
  /// Moving the hubs together would destroy what locality there is.
  bool wants_hubs_first() const { return !is_local() && in_runs < 0.4 && from_hubs > 0.15; }
  bool wants_runs() const { return may_run && in_runs >= 0.4; }
};

/// `opposite` has the degrees of the same arcs' other ends.
HUNCH_LAZY RowShape shape_of(const Adjacency& rows, const Adjacency& opposite) {
  constexpr std::size_t samples = 256;
  const EdgeIndex arcs = rows.arc_count();
  const Vertex count = rows.vertex_count();
  const Vertex close = std::clamp<Vertex>(count / 32, run_size, 4 * window_size);
  const auto ends = rows.targets();
  RowShape shape;
  for (std::size_t sample = 0; sample < samples && arcs > 0; ++sample) {
    const EdgeIndex arc = ((sample * arcs) + (mix(sample + 1) % arcs)) / samples;
    Vertex row = 0;
    for (Vertex step = std::bit_floor(count); step > 0; step /= 2)
      row += step < count - row && rows.offset(row + step) <= arc ? step : 0;
    const Vertex end = ends[arc];
    shape.local += std::max(end, row) - std::min(end, row) < close ? 1.0 / samples : 0;
    shape.in_runs += arc > rows.offset(row) && end - ends[arc - 1] <= 2 ? 1.0 / samples : 0;
    shape.from_hubs += opposite.degree(end) > 3 * (arcs / count) + 3 ? 1.0 / samples : 0;
  }
  return shape;
}

/// The vertices by falling degree, roughly so among the hubs. Ties keep their order.
HUNCH_LAZY Buffer<Vertex> by_falling_degree(const Adjacency& edges, const Team& team) {
  constexpr std::size_t classes = 512;
  constexpr std::size_t grain = 1 << 15;
  const auto class_of = [&](Vertex vertex) {
    const EdgeIndex degree = std::min<EdgeIndex>(edges.degree(vertex), UINT32_MAX);
    const auto dropped = static_cast<std::size_t>(std::bit_width(degree >> 5U));
    return classes - 1 - ((16 * dropped) + (degree >> dropped));
  };
  const Vertex count = edges.vertex_count();
  std::vector<std::array<Vertex, classes>> next(Team::range_count(count, grain));
  team.for_ranges(count, grain, [&](Vertex first, Vertex last, std::size_t /*worker*/) {
    for (Vertex vertex = first; vertex < last; ++vertex) ++next[first / grain][class_of(vertex)];
  });
  Vertex before = 0;
  for (std::size_t kind = 0; kind < classes; ++kind) {
    for (auto& range : next) before += std::exchange(range[kind], before);
  }
  Buffer<Vertex> order(count);
  team.for_ranges(count, grain, [&](Vertex first, Vertex last, std::size_t /*worker*/) {
    for (Vertex vertex = first; vertex < last; ++vertex)
      order[next[first / grain][class_of(vertex)]++] = vertex;
  });
  return order;
}

/// A placement, and what the packer needs beside it.
struct PlacedRows {
  Placement placement;
  /// Of the ghosts too.
  SharedArray<Vertex> places;
  /// The vertices in the order of their places.
  Buffer<Vertex> order;
  /// A longer row is stored by itself.
  Vertex longest_short;
  bool with_runs;

  const Vertex* vertices_at(Vertex place) const { return &order[place - (place / window_size)]; }
};

/// Deals each 16 rows in turn to two slices. Rows that are alike often feed each other, and those
/// of one slice see only each other's old values: undealt, real graphs took a third more sweeps.
inline Vertex dealt(Vertex rank, Vertex rows) {
  const Vertex within = rank % run_size;
  if (rank - within + run_size - 1 > rows) return rank;
  return rank - within + (within / 2) + (within % 2 * slice_size);
}

/// In a window, the long rows come first, then those that need wide indices, then the rest. The
/// last two kinds are by falling length. Where `opposite` has more vertices than `rows`, those are
/// ghosts: their places follow all the others, and the hubs cannot be first.
HUNCH_LAZY PlacedRows place_rows(const Adjacency& rows, const Adjacency& opposite, bool hubs_first,
                                 bool with_runs, const Team& team) {
  const Vertex count = rows.vertex_count();
  const Vertex longest = with_runs ? most_columns / 2 : most_columns;
  Buffer<Vertex> order = hubs_first ? by_falling_degree(opposite, team) : Buffer<Vertex>(count);
  Buffer<Vertex> places(opposite.vertex_count());
  const Placement bases{SharedArray(std::span<const Vertex>(places.data(), count)), hubs_first};
  std::iota(places.begin() + count, places.end(), bases.place_count());
  const bool may_be_wide = !hubs_first && bases.place_count() > narrow_reach;
  const auto sort_window = [&](Vertex first, Vertex last, std::size_t /*worker*/) {
    const Vertex start = first / window_vertices * window_size;
    const Vertex lowest = bases.base(start) / window_size * window_vertices;
    constexpr Vertex reach = narrow_reach / window_size * window_vertices;
    std::array<Vertex, window_size> vertices;
    std::array<std::uint8_t, window_size> keys;
    std::array<Vertex, (2 * most_columns) + 3> next{};
    for (Vertex at = 0; at < last - first; ++at) {
      if (may_be_wide && at + 16 < last - first)
        prefetch(rows.targets().data() + rows.offset(first + at + 16));
      vertices[at] = hubs_first ? order[first + at] : first + at;
      const auto ends = rows.neighbors(vertices[at]);
      const bool wide = may_be_wide && !ends.empty() &&
                        std::max(ends.front() - lowest, ends.back() - lowest) >= reach;
      const std::size_t short_key =
          (2 * most_columns) + 1 - ends.size() - (wide ? most_columns : 0);
      keys[at] = static_cast<std::uint8_t>(ends.size() > longest ? 0 : short_key);
      ++next[keys[at] + 1];
    }
    for (std::size_t key = 1; key < next.size(); ++key) next[key] += next[key - 1];
    for (Vertex at = 0; at < last - first; ++at) {
      const Vertex rank = dealt(next[keys[at]]++, last - first);
      order[first + rank] = vertices[at];
      places[vertices[at]] = start + rank;
    }
  };
  team.for_ranges(count, window_vertices, sort_window);
  const auto all = std::make_shared<SharedArray<Vertex>>(std::move(places));
  return {{SharedArray(all->span().first(count), all), hubs_first},
          *all,
          std::move(order),
          longest,
          with_runs};
}

}  // namespace hunch::detail
