// The edge loops of an ordered search, whatever orders its vertices.
//
// In a dense graph nearly all edges leave vertices that are settled within a short range of
// priorities, and lead to such vertices too. So a search may set a horizon: offers beyond it are
// dropped with no look at the target, and the few vertices left beyond it then pull.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>

#include "hunch/engine/callback.hpp"
#include "hunch/engine/frontier.hpp"
#include "hunch/engine/search/step_control.hpp"

namespace hunch::detail {

template <class P>
concept Searches =
    Pushes<P> && HasPriority<P> && Plain<MessageOf<P>> &&
    std::default_initializable<MessageOf<P>> && std::default_initializable<typename P::Value>;

/// An offer is a value, so it has a priority of its own.
template <class P>
concept OffersValues = std::same_as<MessageOf<P>, typename P::Value> && Number<typename P::Value>;

/// A vertex that is to be sent on, unless its value has improved since.
template <LockFree Value>
struct SearchEntry {
  Vertex vertex;
  Value value;
};

template <LockFree Value>
struct Improvement {
  SearchEntry<Value> entry;
  Value before;
};

template <Searches P>
class Relaxer {
 public:
  using Value = typename P::Value;
  using Entry = SearchEntry<Value>;
  using File = Callback<void, std::span<const Improvement<Value>>>;

  Relaxer(const Gatherer<P>& gatherer, Value* values, double reach)
      : gatherer_(gatherer),
        out_(gatherer.graph().out()),
        calls_(gatherer.calls()),
        values_(values),
        reach_(reach) {}

  const Adjacency& out() const { return out_; }
  Entry entry(Vertex vertex) const { return {vertex, load(values_[vertex])}; }
  bool is_current(Entry entry) const { return same_bits(load(values_[entry.vertex]), entry.value); }
  double priority(Entry entry) const { return calls_.priority(entry.vertex, entry.value); }

  void expect(Vertex vertex) const {
    prefetch_offset(out_, vertex);
    prefetch(values_ + vertex);
  }

  /// The horizon for a search that is at `priority`, and has visited that many edges.
  std::optional<double> horizon_at(double priority, EdgeIndex visited) const {
    if (visited <= 1024 + (out_.arc_count() / 256) || !(priority + reach_ > priority))
      return std::nullopt;
    return priority + reach_;
  }

  /// Sends on the entries that are not out of date, and files each vertex that improves. A thread
  /// that is `alone` needs no atomic exchange.
  SearchCounts relax(std::span<const Entry> entries, std::optional<double> horizon, bool alone,
                     File file) const {
    Taker taker{*this, alone, file};
    for (int side = 0; side < (gatherer_.both_ways() ? 2 : 1); ++side) {
      const Adjacency& edges = side == 0 ? out_ : gatherer_.graph().in();
      with_weights(edges, [&]<WeightArray W>(W weights) {
        if constexpr (OffersValues<P> && !HasPriorityStep<P> && std::is_pointer_v<W>) {
          if (horizon) return offer_within(edges, entries, weights, *horizon, taker);
        }
        offer_better(edges, entries, weights, taker);
      });
    }
    return taker.relaxed;
  }

  /// Makes up for the offers that `horizon` dropped. Calls file(entry, worker) for each vertex that
  /// improves and may improve another. Each of the others counts as a task done.
  SearchCounts pull(double horizon, Rounds& rounds, Callback<void, Entry, std::size_t> file) const {
    const Adjacency& in = in_edges(rounds, gatherer_.graph());
    const SearchCounts tally = team_of(rounds).sum_ranges(
        in.vertex_count(), sweep_grain(in), [&](Vertex first, Vertex last, std::size_t worker) {
          SearchCounts part;
          with_weights(in, [&]<WeightArray W>(W weights) {
            if constexpr (OffersValues<P> && !HasPriorityStep<P> && std::is_pointer_v<W>)
              part = pull_range(in, weights, first, last, horizon,
                                [&](Entry entry) { file(entry, worker); });
          });
          return part;
        });
    rounds.count(tally.edges);
    return tally;
  }

 private:
  using Message = MessageOf<P>;
  static constexpr EdgeIndex piece = 128;

  struct Offer {
    Vertex vertex;
    Message message;
  };

  struct Taker {
    const Relaxer& relaxer;
    bool alone;
    File file;
    SearchCounts relaxed{};

    [[gnu::noinline]] void take(std::span<const Offer> offers) {
      const Calls<P> calls = relaxer.calls_;
      Value* const values = relaxer.values_;
      std::array<Improvement<Value>, (2 * piece) + 1> improved;
      std::size_t size = 0;
      if (alone) {
        for (const Offer offer : offers) {
          const Value before = load(values[offer.vertex]);
          const Value after = calls.apply(offer.vertex, before, offer.message);
          const bool differs = calls.differ(before, after);
          store(values[offer.vertex], differs ? after : before);
          improved[size] = {{offer.vertex, after}, before};
          size += static_cast<std::size_t>(differs);
        }
      } else {
        for (const Offer offer : offers) prefetch_for_writing(values + offer.vertex);
        for (const Offer offer : offers) {
          for (Value before = load(values[offer.vertex]);;) {
            const Value after = calls.apply(offer.vertex, before, offer.message);
            if (!calls.differ(before, after)) break;
            if (!replace(values[offer.vertex], before, after)) continue;
            improved[size++] = {{offer.vertex, after}, before};
            break;
          }
        }
      }
      std::uint64_t fresh = 0;
      for (std::size_t at = 0; at < size; ++at)
        fresh += static_cast<std::uint64_t>(calls.is_blank(improved[at].before));
      relaxed.fresh += fresh;
      if (size > 0) file({improved.data(), size});
    }
  };

  template <GenericCallable Body>
  void with_weights(const Adjacency& edges, const Body& body) const {
    if (!gatherer_.traits().weights || !edges.weighted()) return body(UnitWeights{});
    edges.with_weights([&]<WeightArray W>(W weights) {
      if constexpr (std::is_pointer_v<W> &&
                    (!ReadsWholeWeights<P> || std::integral<std::remove_pointer_t<W>>)) {
        body(weights);
      } else {
        throw UsageError("the kernel says whole_weights, and the graph has others");
      }
    });
  }

  /// The arcs of a vertex that is to be sent on.
  struct Row {
    EdgeIndex first;
    EdgeIndex last;
    Entry from;
  };

  /// Whether sending the vertex on could still help the goal.
  bool is_useful(Entry from) const {
    if constexpr (HasGoalVertex<P>) {
      if (calls_.origin == nullptr)
        return priority(from) < priority(entry(calls_.program->goal_vertex()));
    }
    return true;
  }

  // A block of entries is sifted with no branch, and its rows are asked for before any is read.
  template <bool Targets, WeightArray W, std::invocable<Row> Visit>
  [[gnu::always_inline]] EdgeIndex for_each_row(const Adjacency& edges,
                                                std::span<const Entry> entries, const W weights,
                                                const Visit& visit) const {
    constexpr std::size_t block = 16;
    EdgeIndex visited = 0;
    for (const Entry from : entries.first(std::min(block, entries.size()))) expect(from.vertex);
    while (!entries.empty()) {
      const std::size_t size = std::min(block, entries.size());
      std::array<Row, block> rows;
      std::size_t live = 0;
      for (const Entry from : entries.first(size)) {
        rows[live] = {edges.offset(from.vertex), edges.offset(from.vertex + 1), from};
        live +=
            static_cast<std::size_t>(is_current(from)) & static_cast<std::size_t>(is_useful(from));
      }
      for (const Row& row : std::span(rows).first(live)) {
        if constexpr (Targets) prefetch(edges.targets().data() + row.first);
        if constexpr (std::is_pointer_v<W>) prefetch(weights + row.first);
        visited += row.last - row.first;
      }
      entries = entries.subspan(size);
      for (const Entry from : entries.first(std::min(block, entries.size()))) expect(from.vertex);
      for (std::size_t at = 0; at < live; ++at) {
        if (at + 2 < live) ask_for_rest<Targets>(edges, rows[at + 2], weights);
        visit(rows[at]);
      }
    }
    return visited;
  }

  template <bool Targets, WeightArray W>
  [[gnu::always_inline]] static void ask_for_rest(const Adjacency& edges, const Row& row,
                                                  const W weights) {
    for (EdgeIndex arc = row.first + 16; arc < std::min(row.last, row.first + piece); arc += 16) {
      if constexpr (Targets) prefetch(edges.targets().data() + arc);
      if constexpr (std::is_pointer_v<W>) prefetch(weights + arc);
    }
  }

  // Improvements are noted with no branch and made later, so that the reads of many edges overlap.
  // Values that are too many for the cache are asked for first, and compared a piece later.
  template <WeightArray W>
  void offer_better(const Adjacency& edges, std::span<const Entry> entries, const W weights,
                    Taker& taker) const {
    const Calls<P> calls = calls_;
    const Value* const values = values_;
    const Vertex* const ends = edges.targets().data();
    const EdgeIndex arc_count = edges.arc_count();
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
    // Past the end of its row, a vertex offers along its last arc again, or along the next row's if
    // the program cannot tell. That is not kept.
    const auto note = [&](EdgeIndex arc, Entry from, bool wanted) {
      const Vertex target = ends[arc];
      const Edge edge = calls.edge(from.vertex, target, weights[arc]);
      offers[noted] = {target, calls.program->gather(from.value, edge)};
      noted += static_cast<std::size_t>(wanted) &
               calls.improves(target, load(values[target]), calls.hedged(from.value, edge));
    };
    taker.relaxed.edges += for_each_row<true>(edges, entries, weights, [&](const Row row) {
      for (EdgeIndex arc = row.first; arc < row.last;) {
        const EdgeIndex stop = std::min(row.last, arc + piece);
        for (; distant && arc < stop; ++arc) {
          prefetch(values + ends[arc]);
          const Edge edge = calls.edge(row.from.vertex, ends[arc], weights[arc]);
          if constexpr (HasHedgedOffer<P>) hedged[noted] = calls.hedged(row.from.value, edge);
          offers[noted++] = {ends[arc], calls.program->gather(row.from.value, edge)};
        }
        // Four at a time, as the end of a short list would be mispredicted.
        for (; arc < stop && arc + 4 <= arc_count; arc += 4) {
          const auto at = [&](EdgeIndex ahead) {
            return IgnoresEnds<P> ? arc + ahead : std::min(arc + ahead, stop - 1);
          };
          note(arc, row.from, true);
          note(at(1), row.from, arc + 1 < stop);
          note(at(2), row.from, arc + 2 < stop);
          note(at(3), row.from, arc + 3 < stop);
        }
        for (; arc < stop; ++arc) note(arc, row.from, true);
        if (noted >= piece) flush(std::exchange(noted, 0));
      }
    });
    flush(noted);
  }

  // Only the weights are scanned, if the program reads no more; the few near arcs are then looked
  // up together.
  template <WeightArray W>
  void offer_within(const Adjacency& edges, std::span<const Entry> entries, const W weights,
                    const double horizon, Taker& taker) const {
    const Calls<P> calls = calls_;
    const Value* const values = values_;
    const Vertex* const ends = edges.targets().data();
    std::array<EdgeIndex, 2 * piece> arcs;
    std::array<Offer, 2 * piece> offers;
    std::size_t noted = 0;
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
    taker.relaxed.edges += for_each_row<false>(edges, entries, weights, [&](const Row row) {
      const Entry from = row.from;
      const EdgeIndex last = row.last;
      for (EdgeIndex first = row.first; first < last; first += piece) {
        for (EdgeIndex arc = first + piece; arc < std::min(last, first + (2 * piece)); arc += 16)
          prefetch(weights + arc);
        std::size_t found = noted;
        for (EdgeIndex arc = first, stop = std::min(last, first + piece); arc < stop; ++arc) {
          arcs[found] = arc;
          found += static_cast<Limit>(calls.program->priority(calls.named(ends[arc]),
                                                              offer_along(arc, from))) < limit
                       ? 1
                       : 0;
        }
        for (; noted < found; ++noted) {
          prefetch(ends + arcs[noted]);
          offers[noted].message = offer_along(arcs[noted], from);
        }
        if (noted >= piece) look_up();
      }
    });
    look_up();
  }

  // The rows of a block are fetched in stages, each of which asks for what the next one reads.
  template <WeightArray W, std::invocable<Entry> Filer>
  SearchCounts pull_range(const Adjacency& in, const W weights, Vertex first, Vertex last,
                          const double horizon, const Filer& file) const {
    constexpr Vertex block = 64;
    const Calls<P> calls = calls_;
    Value* const values = values_;
    const Vertex* const ends = in.targets().data();
    SearchCounts tally;
    for (; first < last; first += std::min(block, last - first)) {
      std::array<Vertex, block> beyond;
      std::size_t size = 0;
      for (Vertex vertex = first; vertex < first + std::min(block, last - first); ++vertex) {
        beyond[size] = vertex;
        size +=
            static_cast<std::size_t>(!(calls.priority(vertex, load(values[vertex])) < horizon)) &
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
        std::size_t helps = gatherer_.graph().directed() ? 1 : 0;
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

  const Gatherer<P>& gatherer_;
  const Adjacency& out_;
  Calls<P> calls_;
  Value* values_;
  double reach_;
  bool distant_ = out_.vertex_count() * sizeof(Value) > (1U << 22);
};

}  // namespace hunch::detail
