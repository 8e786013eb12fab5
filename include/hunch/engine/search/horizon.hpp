// The edge loops of a search that has set a horizon.
//
// In a dense graph nearly all edges leave vertices that are settled within a short range of
// priorities, and lead to such vertices too. So a search may set a horizon: offers beyond it are
// dropped with no look at the target, and are only combined into one. A vertex that this one does
// not improve has missed nothing, whatever the priorities. The few others then pull.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <span>
#include <utility>

#include "hunch/engine/search/rows.hpp"

namespace hunch::detail {

/// Only the weights are scanned, if the program reads no more; the few near arcs are then looked
/// up together.
template <Searches P, WeightArray W>
void offer_within(const SearchRows<P>& rows, const Adjacency& edges,
                  std::span<const SearchEntry<typename P::Value>> entries, const W weights,
                  const double horizon, typename P::Value& all_dropped,
                  typename SearchRows<P>::Taker& taker) {
  using Value = typename P::Value;
  using Entry = SearchEntry<Value>;
  using Offer = typename SearchRows<P>::Offer;
  using Row = typename SearchRows<P>::Row;
  constexpr EdgeIndex piece = SearchRows<P>::piece;
  const Calls<P> calls = rows.calls();
  const Value* const values = rows.values();
  const Vertex* const ends = edges.targets().data();
  std::array<EdgeIndex, 2 * piece> arcs;
  std::array<Offer, 2 * piece> offers;
  std::size_t noted = 0;
  const Value nothing = calls.program->identity();
  Value dropped = nothing;
  const auto look_up = [&] {
    for (std::size_t at = 0; at < noted; ++at) {
      offers[at].vertex = ends[arcs[at]];
      prefetch(values + offers[at].vertex);
    }
    std::size_t better = 0;
    for (const Offer offer : std::span(offers).first(std::exchange(noted, 0))) {
      offers[better] = offer;
      better += calls.improves(offer.vertex, load(values[offer.vertex]), offer.message);
    }
    taker.take({offers.data(), better});
  };
  // Whole priorities are compared as they are, which spares a conversion for each edge.
  using Priority = decltype(calls.program->priority(0, std::declval<Value>()));
  using Limit =
      std::conditional_t<std::integral<Priority> && sizeof(Priority) <= 4, std::int64_t, double>;
  const auto limit =
      static_cast<Limit>(std::integral<Limit> ? std::ceil(std::min(horizon, 0x1p62)) : horizon);
  const auto offer_along = [&](EdgeIndex arc, Entry from) {
    return calls.program->gather(from.value, calls.edge(from.vertex, ends[arc], weights[arc]));
  };
  taker.relaxed.edges +=
      rows.template for_each_row<false>(edges, entries, weights, [&](const Row row) {
        const Entry from = row.from;
        const EdgeIndex last = row.last;
        for (EdgeIndex first = row.first; first < last; first += piece) {
          for (EdgeIndex arc = first + piece; arc < std::min(last, first + (2 * piece)); arc += 16)
            prefetch(weights + arc);
          std::size_t found = noted;
          Value best = dropped;
          for (EdgeIndex arc = first, stop = std::min(last, first + piece); arc < stop; ++arc) {
            const Value offer = offer_along(arc, from);
            const bool near =
                static_cast<Limit>(calls.program->priority(calls.named(ends[arc]), offer)) < limit;
            arcs[found] = arc;
            found += static_cast<std::size_t>(near);
            // Picked by index, as a branch here would be a coin toss.
            const std::array<Value, 2> given{offer, nothing};
            best = calls.program->combine(best, given[static_cast<std::size_t>(near)]);
          }
          dropped = best;
          for (; noted < found; ++noted) {
            prefetch(ends + arcs[noted]);
            offers[noted].message = offer_along(arcs[noted], from);
          }
          if (noted >= piece) look_up();
        }
      });
  look_up();
  for (Value seen = load(all_dropped);;) {
    const Value joined = calls.program->combine(seen, dropped);
    if (same_bits(joined, seen) || replace(all_dropped, seen, joined)) return;
  }
}

/// The rows of a block are fetched in stages, each of which asks for what the next one reads.
template <Searches P, WeightArray W, std::invocable<SearchEntry<typename P::Value>> Filer>
SearchCounts pull_beyond(const SearchRows<P>& rows, const Adjacency& in, const W weights,
                         Vertex first, Vertex last, const typename P::Value dropped,
                         const Filer& file) {
  using Value = typename P::Value;
  constexpr Vertex block = 64;  // vertices whose cache misses overlap
  const Calls<P> calls = rows.calls();
  Value* const values = rows.values();
  const Vertex* const ends = in.targets().data();
  SearchCounts tally;
  for (; first < last; first += std::min(block, last - first)) {
    std::array<Vertex, block> beyond;
    std::size_t size = 0;
    for (Vertex vertex = first; vertex < first + std::min(block, last - first); ++vertex) {
      beyond[size] = vertex;
      size += calls.improves(vertex, load(values[vertex]), dropped) &
              static_cast<std::size_t>(in.degree(vertex) > 0);
    }
    for (const Vertex vertex : std::span(beyond).first(size)) {
      prefetch(ends + in.offset(vertex));
      prefetch(weights + in.offset(vertex));
    }
    for (const Vertex vertex : std::span(beyond).first(size)) {
      for (const Vertex from : in.neighbors(vertex)) prefetch(values + from);
    }
    for (const Vertex vertex : std::span(beyond).first(size)) {
      const Value before = load(values[vertex]);
      const EdgeIndex stop = in.offset(vertex + 1);
      Value best = before;
      for (EdgeIndex arc = in.offset(vertex); arc < stop; ++arc) {
        const Edge edge = calls.edge(ends[arc], vertex, weights[arc]);
        best = calls.apply(vertex, best, calls.program->gather(load(values[ends[arc]]), edge));
      }
      tally.edges += in.degree(vertex);
      if (!calls.differ(before, best)) continue;
      store(values[vertex], best);
      tally.fresh += static_cast<std::uint64_t>(calls.is_blank(before));
      // In an undirected graph, the vertices that it could improve are in the cache now.
      std::size_t helps = rows.gatherer().graph().directed() ? 1 : 0;
      for (EdgeIndex arc = helps == 0 ? in.offset(vertex) : stop; arc < stop; ++arc) {
        const Edge edge = calls.edge(vertex, ends[arc], weights[arc]);
        helps |=
            calls.improves(ends[arc], load(values[ends[arc]]), calls.program->gather(best, edge));
      }
      if (helps != 0) {
        file({vertex, best});
      } else {
        ++tally.tasks;
      }
    }
  }
  return tally;
}

}  // namespace hunch::detail
