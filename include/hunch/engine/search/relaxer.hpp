// The edge loops of an ordered search, whatever orders its vertices.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/search/horizon.hpp"
#include "hunch/engine/search/short_rows.hpp"

namespace hunch::detail {

template <Searches P>
class Relaxer : public SearchRows<P> {
 public:
  using Value = typename P::Value;
  using Entry = SearchEntry<Value>;
  using File = typename SearchRows<P>::File;
  using SearchRows<P>::gatherer;
  using SearchRows<P>::out;

  Relaxer(const Gatherer<P>& gatherer, Value* values, double reach)
      : SearchRows<P>(gatherer, values), reach_(reach) {}

  /// The horizon for a search that is at `priority`, and has visited that many edges.
  std::optional<double> horizon_at(double priority, EdgeIndex visited) const {
    if (visited <= least_before_horizon + (out().arc_count() / parts_before_horizon) ||
        !(priority + reach_ > priority))
      return std::nullopt;
    return priority + reach_;
  }

  /// Sends on the entries that are not out of date, and files each vertex that improves. A thread
  /// that is `alone` needs no atomic exchange.
  SearchCounts relax(std::span<const Entry> entries, std::optional<double> horizon, bool alone,
                     File file) const {
    Taker taker{*this, alone, file};
    for (int side = 0; side < (gatherer().both_ways() ? 2 : 1); ++side) {
      const Adjacency& edges = side == 0 ? out() : gatherer().graph().in();
      this->with_weights(edges, [&]<WeightArray W>(W weights) {
        if constexpr (OffersValues<P> && !HasPriorityStep<P> && std::is_pointer_v<W>) {
          if (horizon)
            return offer_within<P>(*this, edges, entries, weights, *horizon, dropped_, taker);
        }
        if (has_short_rows(edges))
          return offer_short_rows<P>(*this, edges, entries, weights, taker);
        offer_better(edges, entries, weights, taker);
      });
    }
    return taker.relaxed;
  }

  /// Makes up for the offers that a horizon dropped. Calls file(entry, worker) for each vertex that
  /// improves and may improve another. Each of the others counts as a task done.
  SearchCounts pull(Rounds& rounds, Callback<void, Entry, std::size_t> file) const {
    const Adjacency& in = in_edges(rounds, gatherer().graph());
    const SearchCounts tally = team_of(rounds).sum_ranges(
        in.vertex_count(), sweep_grain(in), [&](Vertex first, Vertex last, std::size_t worker) {
          SearchCounts part;
          this->with_weights(in, [&]<WeightArray W>(W weights) {
            if constexpr (OffersValues<P> && !HasPriorityStep<P> && std::is_pointer_v<W>)
              part = pull_beyond<P>(*this, in, weights, first, last, dropped_,
                                    [&](Entry entry) { file(entry, worker); });
          });
          return part;
        });
    rounds.count(tally.edges);
    return tally;
  }

 private:
  using Base = SearchRows<P>;
  using Message = MessageOf<P>;
  using Offer = typename Base::Offer;
  using Row = typename Base::Row;
  using Taker = typename Base::Taker;
  static constexpr EdgeIndex piece = Base::piece;
  /// A search that has visited so many arcs, and one in so many more, has reached the dense core.
  static constexpr EdgeIndex least_before_horizon = 1024;
  static constexpr EdgeIndex parts_before_horizon = 256;
  /// Values of more bytes than this mostly miss the cache.
  static constexpr std::size_t cached_bytes = 1U << 22;

  // Improvements are noted with no branch and made later, so that the reads of many edges overlap.
  // Values that are too many for the cache are asked for first, and compared a piece later.
  template <WeightArray W>
  void offer_better(const Adjacency& edges, std::span<const Entry> entries, const W weights,
                    Taker& taker) const {
    const Calls<P> calls = this->calls();
    const Value* const values = this->values();
    const Vertex* const ends = edges.targets().data();
    const bool distant = distant_;
    std::array<Offer, 2 * piece> offers;
    std::array<Message, 2 * piece> hedged;
    const auto flush = [&](std::size_t size) {
      std::size_t better = distant ? 0 : size;
      for (std::size_t at = better; at < size; ++at) {
        const Offer offer = offers[at];
        offers[better] = offer;
        better += calls.improves(offer.vertex, load(values[offer.vertex]),
                                 HasHedgedOffer<P> ? hedged[at] : offer.message);
      }
      taker.take({offers.data(), better});
    };
    std::size_t noted = 0;
    taker.relaxed.edges +=
        this->template for_each_row<true>(edges, entries, weights, [&](const Row row) {
          for (EdgeIndex arc = row.first; arc < row.last;) {
            const EdgeIndex stop = std::min(row.last, arc + piece);
            for (; distant && arc < stop; ++arc) {
              prefetch(values + ends[arc]);
              const Edge edge = calls.edge(row.from.vertex, ends[arc], weights[arc]);
              if constexpr (HasHedgedOffer<P>) hedged[noted] = calls.hedged(row.from.value, edge);
              offers[noted++] = {ends[arc], calls.program->gather(row.from.value, edge)};
            }
            for (; arc < stop; ++arc) {
              const Edge edge = calls.edge(row.from.vertex, ends[arc], weights[arc]);
              offers[noted] = {ends[arc], calls.program->gather(row.from.value, edge)};
              noted += calls.improves(ends[arc], load(values[ends[arc]]),
                                      calls.hedged(row.from.value, edge));
            }
            if (noted >= piece) flush(std::exchange(noted, 0));
          }
        });
    flush(noted);
  }

  double reach_;
  /// All the offers that a horizon dropped, combined.
  mutable Message dropped_ = this->calls().program->identity();
  bool distant_ = out().vertex_count() * sizeof(Value) > cached_bytes;
};

}  // namespace hunch::detail
