// The edge loop of an ordered search on a graph whose rows are mostly short, as those of roads are.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <utility>

#include "hunch/engine/search/rows.hpp"

namespace hunch::detail {

inline bool has_short_rows(const Adjacency& edges) {
  constexpr EdgeIndex most_degree = 5;  // on average: four arcs at a time then cover most rows
  return edges.arc_count() <= most_degree * edges.vertex_count();
}

/// Four arcs at a time, with no branch.
template <Searches P, WeightArray W>
[[gnu::noinline]] void offer_short_rows(const SearchRows<P>& search, const Adjacency& edges,
                                        std::span<const SearchEntry<typename P::Value>> entries,
                                        const W weights, typename SearchRows<P>::Taker& taker) {
  using Value = typename P::Value;
  using Row = typename SearchRows<P>::Row;
  using Noted = typename SearchRows<P>::Offer;
  constexpr std::size_t block = 64;  // rows whose cache misses overlap
  const Calls<P> calls = search.calls();
  Value* const values = search.values();
  const Vertex* const ends = edges.targets().data();
  std::array<Noted, SearchRows<P>::piece + 4> noted;
  std::size_t size = 0;
  const auto flush = [&](std::span<const Noted> found) {
    for (const Noted& one : found) prefetch_offset(edges, one.vertex);
    taker.take(found);
  };
  // Past the end of its row, a vertex offers along its last arc again, which is not kept.
  const auto offer = [&](SearchEntry<Value> from, EdgeIndex arc, EdgeIndex last) {
    const Vertex target = ends[std::min(arc, last)];
    const Edge edge = calls.edge(from.vertex, target, weights[std::min(arc, last)]);
    noted[size] = {target, calls.program->gather(from.value, edge)};
    size += calls.improves(target, load(values[target]), calls.hedged(from.value, edge)) &
            static_cast<std::size_t>(arc <= last);
  };
  EdgeIndex visited = 0;
  for (; !entries.empty(); entries = entries.subspan(std::min(block, entries.size()))) {
    std::array<Row, block> rows;
    std::size_t live = 0;
    for (const SearchEntry<Value> from : entries.first(std::min(block, entries.size()))) {
      const EdgeIndex first = edges.offset(from.vertex);
      prefetch(ends + first);
      if constexpr (std::is_pointer_v<W>) prefetch(weights + first);
      rows[live] = {first, edges.offset(from.vertex + 1), from};
      live += static_cast<std::size_t>(same_bits(load(values[from.vertex]), from.value)) &
              static_cast<std::size_t>(search.is_useful(from));
    }
    for (std::size_t at = 0; at < live; ++at) {
      const SearchEntry<Value> from = rows[at].from;
      const EdgeIndex stop = rows[at].last;
      visited += stop - rows[at].first;
      for (EdgeIndex arc = rows[at].first; arc < stop; arc += 4) {
        offer(from, arc, arc);
        offer(from, arc + 1, stop - 1);
        offer(from, arc + 2, stop - 1);
        offer(from, arc + 3, stop - 1);
        if (size >= SearchRows<P>::piece) flush({noted.data(), std::exchange(size, 0)});
      }
    }
  }
  flush({noted.data(), size});
  taker.relaxed.edges += visited;
}

}  // namespace hunch::detail
