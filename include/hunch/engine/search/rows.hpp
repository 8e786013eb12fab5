// What the edge loops of an ordered search share: its values, the rows of the vertices that it
// sends on, and the taking of offers.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstdint>
#include <span>

#include "hunch/core/callback.hpp"
#include "hunch/engine/search/frontier.hpp"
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
class SearchRows {
 public:
  using Value = typename P::Value;
  using Entry = SearchEntry<Value>;
  using File = Callback<void, std::span<const Improvement<Value>>>;

  SearchRows(const Gatherer<P>& gatherer, Value* values)
      : gatherer_(gatherer),
        out_(gatherer.graph().out()),
        calls_(gatherer.calls()),
        values_(values) {}

  const Gatherer<P>& gatherer() const { return gatherer_; }
  Calls<P> calls() const { return calls_; }
  Value* values() const { return values_; }
  const Adjacency& out() const { return out_; }
  Entry entry(Vertex vertex) const { return {vertex, load(values_[vertex])}; }
  bool is_current(Entry entry) const { return same_bits(load(values_[entry.vertex]), entry.value); }
  double priority(Entry entry) const { return calls_.priority(entry.vertex, entry.value); }

  void expect(Vertex vertex) const {
    prefetch_offset(out_, vertex);
    prefetch(values_ + vertex);
  }

  using Message = MessageOf<P>;
  /// Offers are taken this many at a time: their cache misses overlap, and they fit in L1.
  static constexpr EdgeIndex piece = 128;

  struct Offer {
    Vertex vertex;
    Message message;
  };

  struct Taker {
    const SearchRows& rows;
    bool alone;
    File file;
    SearchCounts relaxed{};

    [[gnu::noinline]] void take(std::span<const Offer> offers) {
      const Calls<P> calls = rows.calls_;
      Value* const values = rows.values_;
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
      for (std::size_t at = 0; at < size; ++at)
        relaxed.fresh += static_cast<std::uint64_t>(calls.is_blank(improved[at].before));
      if (size > 0) file(std::span(improved.data(), size));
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
    constexpr std::size_t block = 16;  // rows: about as many misses as a core has in flight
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

 private:
  template <bool Targets, WeightArray W>
  [[gnu::always_inline]] static void ask_for_rest(const Adjacency& edges, const Row& row,
                                                  const W weights) {
    for (EdgeIndex arc = row.first + 16; arc < std::min(row.last, row.first + piece); arc += 16) {
      if constexpr (Targets) prefetch(edges.targets().data() + arc);
      if constexpr (std::is_pointer_v<W>) prefetch(weights + arc);
    }
  }

  const Gatherer<P>& gatherer_;
  const Adjacency& out_;
  Calls<P> calls_;
  Value* values_;
};

}  // namespace hunch::detail
