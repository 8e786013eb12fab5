// The edge loops of a path search, whatever orders its vertices.
//
// In a dense graph nearly all edges leave vertices that are settled within a short range of keys,
// and lead to such vertices too. So a search may set a horizon: offers beyond it are dropped by
// their weight alone, with no look at the target, and the few vertices left beyond it then pull.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>

#include "hunch/engine/gather.hpp"

namespace hunch::detail {

/// A smaller key is a better path.
template <class R>
concept PathRule = LockFree<typename R::Key> && requires(const R& rule, typename R::Key key) {
  { rule.extend(key, 1) } -> std::same_as<typename R::Key>;
  /// Only a vertex whose key is above this should take the extended one.
  { rule.bar(key, 1) } -> std::same_as<typename R::Key>;
  { rule.bucket(Vertex{}, key) } -> std::same_as<std::uint64_t>;
  /// Whether relaxing the vertex is of any use.
  { rule.expands(Vertex{}, key) } -> std::same_as<bool>;
};

/// Its buckets follow the keys alone. horizon(key) is the one to set there, if any is of use.
template <class R>
concept HasHorizon = PathRule<R> && requires(const R& rule, typename R::Key key) {
  { rule.horizon(key) } -> std::same_as<std::optional<typename R::Key>>;
};

template <LockFree Key>
struct PathEntry {
  Vertex vertex;
  Key key;
};

template <PathRule Rule>
class EdgeRelaxer {
 public:
  using Key = typename Rule::Key;
  using Entry = PathEntry<Key>;

  EdgeRelaxer(const Graph& graph, Key* keys, Rule rule)
      : graph_(graph), out_(graph.out()), keys_(keys), rule_(rule) {}

  const Rule& rule() const { return rule_; }
  const Adjacency& out() const { return out_; }
  Key key(Vertex vertex) const { return load(keys_[vertex]); }

  void expect(Vertex vertex) const {
    prefetch_offset(out_, vertex);
    prefetch(keys_ + vertex);
  }

  /// The horizon for a search that is at `key`, and has visited that many edges.
  std::optional<Key> horizon_at(Key key, EdgeIndex visited) const {
    if constexpr (HasHorizon<Rule>) {
      if (visited > 1024 + (out_.arc_count() / 256)) return rule_.horizon(key);
    }
    return std::nullopt;
  }

  /// Sends on the entries that are not out of date, whose keys must be below any `horizon`. Calls
  /// file(entry) for each vertex that improves, and returns the edges visited. A thread that is
  /// `alone` needs no atomic exchange.
  template <std::invocable<Entry> File>
  EdgeIndex relax(std::span<const Entry> entries, std::optional<Key> horizon, bool alone,
                  const File& file) const {
    EdgeIndex visited = 0;
    const auto take = [&](std::span<const Entry> offers) { improve(offers, alone, file); };
    with_weights([&](auto weights) {
      if constexpr (HasHorizon<Rule>) {
        if (horizon) {
          visited = offer_near(entries, weights, *horizon, take);
          return;
        }
      }
      visited = offer_better(entries, weights, take);
    });
    return visited;
  }

  /// Makes up for the offers that `horizon` dropped. Calls file(entry, worker) for each vertex that
  /// improves and may improve another, and returns the number of those that cannot.
  template <std::invocable<Entry, std::size_t> File>
  std::uint64_t pull(Key horizon, Rounds& rounds, const File& file) const {
    const Adjacency& in = in_edges(rounds, graph_);
    const Tally tally = team_of(rounds).sum_ranges(
        in.vertex_count(), sweep_grain(in), [&](Vertex first, Vertex last, std::size_t worker) {
          Tally part;
          in.with_weights([&](auto weights) {
            part = pull_range(in, weights, first, last, horizon,
                              [&](Entry entry) { file(entry, worker); });
          });
          return part;
        });
    rounds.count(tally.edges);
    return static_cast<std::uint64_t>(tally.change);
  }

 private:
  static constexpr EdgeIndex piece = 128;

  // Whole keys go with whole weights only, which spares compiling the other loops.
  template <GenericCallable Body>
  void with_weights(const Body& body) const {
    out_.with_weights([&](auto weights) {
      if constexpr (std::floating_point<Key> || std::integral<decltype(+weights[0])>) body(weights);
    });
  }

  /// The arcs of a vertex that is to be sent on.
  struct Row {
    EdgeIndex first;
    EdgeIndex last;
    Key key;
  };

  // A block of entries is sifted with no branch, and its rows are asked for before any is read.
  template <bool Targets, WeightArray W, std::invocable<Row> Visit>
  [[gnu::always_inline]] EdgeIndex for_each_row(std::span<const Entry> entries, const W weights,
                                                const Visit& visit) const {
    constexpr std::size_t block = 16;
    const Rule rule = rule_;
    EdgeIndex visited = 0;
    for (const Entry entry : entries.first(std::min(block, entries.size()))) expect(entry.vertex);
    while (!entries.empty()) {
      const std::size_t size = std::min(block, entries.size());
      std::array<Row, block> rows;
      std::size_t live = 0;
      for (const auto [vertex, key] : entries.first(size)) {
        rows[live] = {out_.offset(vertex), out_.offset(vertex + 1), key};
        live += static_cast<std::size_t>(load(keys_[vertex]) == key) &
                static_cast<std::size_t>(rule.expands(vertex, key));
      }
      for (const Row& row : std::span(rows).first(live)) {
        if constexpr (Targets) prefetch(out_.targets().data() + row.first);
        if constexpr (std::is_pointer_v<W>) prefetch(weights + row.first);
        visited += row.last - row.first;
      }
      entries = entries.subspan(size);
      for (const Entry entry : entries.first(std::min(block, entries.size()))) expect(entry.vertex);
      for (std::size_t at = 0; at < live; ++at) {
        if (at + 2 < live) ask_for_rest<Targets>(rows[at + 2], weights);
        visit(rows[at]);
      }
    }
    return visited;
  }

  template <bool Targets, WeightArray W>
  [[gnu::always_inline]] void ask_for_rest(const Row& row, const W weights) const {
    for (EdgeIndex arc = row.first + 16; arc < std::min(row.last, row.first + piece); arc += 16) {
      if constexpr (Targets) prefetch(out_.targets().data() + arc);
      if constexpr (std::is_pointer_v<W>) prefetch(weights + arc);
    }
  }

  // Improvements are noted with no branch and made later, so that the reads of many edges overlap.
  // Keys that are too many for the cache are asked for first, and compared a piece later.
  template <WeightArray W, std::invocable<std::span<const Entry>> Take>
  EdgeIndex offer_better(std::span<const Entry> entries, const W weights, const Take& take) const {
    const Rule rule = rule_;
    const Key* const keys = keys_;
    const Vertex* const ends = out_.targets().data();
    const EdgeIndex arc_count = out_.arc_count();
    const bool distant = distant_;
    std::array<Entry, 2 * piece> offers;
    std::array<Key, 2 * piece> bars;
    const auto flush = [&](std::size_t size) {
      std::size_t better = distant ? 0 : size;
      for (std::size_t at = better; at < size; ++at) {
        offers[better] = offers[at];
        better += bars[at] < load(keys[offers[at].vertex]) ? 1 : 0;
      }
      take({offers.data(), better});
    };
    std::size_t noted = 0;
    const auto note = [&](EdgeIndex arc, Key key, bool wanted) {
      const Vertex target = ends[arc];
      offers[noted] = {target, rule.extend(key, weights[arc])};
      noted += static_cast<std::size_t>(wanted) &
               static_cast<std::size_t>(rule.bar(key, weights[arc]) < load(keys[target]));
    };
    const EdgeIndex visited = for_each_row<true>(entries, weights, [&](const Row row) {
      for (EdgeIndex arc = row.first; arc < row.last;) {
        const EdgeIndex stop = std::min(row.last, arc + piece);
        for (; distant && arc < stop; ++arc) {
          prefetch(keys + ends[arc]);
          bars[noted] = rule.bar(row.key, weights[arc]);
          offers[noted++] = {ends[arc], rule.extend(row.key, weights[arc])};
        }
        // Four at a time, as the end of a short list would be mispredicted.
        for (; arc < stop && arc + 4 <= arc_count; arc += 4) {
          note(arc, row.key, true);
          note(arc + 1, row.key, arc + 1 < stop);
          note(arc + 2, row.key, arc + 2 < stop);
          note(arc + 3, row.key, arc + 3 < stop);
        }
        for (; arc < stop; ++arc) note(arc, row.key, true);
        if (noted >= piece) flush(std::exchange(noted, 0));
      }
    });
    flush(noted);
    return visited;
  }

  // Only the weights are scanned; the few light arcs are then looked up together.
  template <WeightArray W, std::invocable<std::span<const Entry>> Take>
  EdgeIndex offer_near(std::span<const Entry> entries, const W weights, const Key horizon,
                       const Take& take) const {
    const Rule rule = rule_;
    const Vertex* const ends = out_.targets().data();
    std::array<EdgeIndex, 2 * piece> arcs;
    std::array<Entry, 2 * piece> offers;
    std::size_t noted = 0;
    const auto look_up = [&] {
      for (std::size_t at = 0; at < noted; ++at) {
        offers[at].vertex = ends[arcs[at]];
        prefetch(keys_ + offers[at].vertex);
      }
      std::size_t better = 0;
      for (const Entry offer : std::span(offers).first(std::exchange(noted, 0))) {
        offers[better] = offer;
        better += offer.key < load(keys_[offer.vertex]) ? 1 : 0;
      }
      take({offers.data(), better});
    };
    const EdgeIndex visited = for_each_row<false>(entries, weights, [&](const Row row) {
      const Key key = row.key;
      const EdgeIndex last = row.last;
      for (EdgeIndex first = row.first; first < last; first += piece) {
        if constexpr (std::is_pointer_v<W>) {
          for (EdgeIndex arc = first + piece; arc < std::min(last, first + (2 * piece)); arc += 16)
            prefetch(weights + arc);
        }
        std::size_t found = noted;
        for (EdgeIndex arc = first, stop = std::min(last, first + piece); arc < stop; ++arc) {
          arcs[found] = arc;
          found += rule.extend(key, weights[arc]) < horizon ? 1 : 0;
        }
        for (; noted < found; ++noted) {
          prefetch(ends + arcs[noted]);
          offers[noted].key = rule.extend(key, weights[arcs[noted]]);
        }
        if (noted >= piece) look_up();
      }
    });
    look_up();
    return visited;
  }

  template <std::invocable<Entry> File>
  void improve(std::span<const Entry> offers, bool alone, const File file) const {
    if (!alone) {
      for (const Entry offer : offers) prefetch_for_writing(keys_ + offer.vertex);
    }
    for (const Entry offer : offers) {
      Key& key = keys_[offer.vertex];
      if (alone ? offer.key >= load(key) : !lower(key, offer.key)) continue;
      if (alone) store(key, offer.key);
      file(offer);
    }
  }

  // The rows of a block are fetched in stages, each of which asks for what the next one reads.
  template <WeightArray W, std::invocable<Entry> File>
  Tally pull_range(const Adjacency& in, const W weights, Vertex first, Vertex last,
                   const Key horizon, const File& file) const {
    constexpr Vertex block = 64;
    const Rule rule = rule_;
    Key* const keys = keys_;
    const Vertex* const ends = in.targets().data();
    Tally tally;
    for (; first < last; first += std::min(block, last - first)) {
      std::array<Vertex, block> beyond;
      std::size_t size = 0;
      for (Vertex vertex = first; vertex < first + std::min(block, last - first); ++vertex) {
        beyond[size] = vertex;
        size += static_cast<std::size_t>(load(keys[vertex]) >= horizon) &
                static_cast<std::size_t>(in.degree(vertex) > 0);
      }
      for (const Vertex vertex : std::span(beyond).first(size)) {
        prefetch(ends + in.offset(vertex));
        if constexpr (std::is_pointer_v<W>) prefetch(weights + in.offset(vertex));
      }
      for (const Vertex vertex : std::span(beyond).first(size)) {
        for (const Vertex from : in.neighbors(vertex)) prefetch(keys + from);
      }
      for (const Vertex vertex : std::span(beyond).first(size)) {
        const Key before = load(keys[vertex]);
        Key best = before;
        Key farthest{};
        for (EdgeIndex arc = in.offset(vertex), stop = in.offset(vertex + 1); arc < stop; ++arc) {
          const Key from = load(keys[ends[arc]]);
          farthest = std::max(farthest, from);
          best = std::min(best, from < horizon ? rule.extend(from, weights[arc]) : before);
        }
        tally.edges += in.degree(vertex);
        if (best == before) continue;
        store(keys[vertex], best);
        if (graph_.directed() || farthest >= horizon || best < horizon) {
          file({vertex, best});
        } else {
          ++tally.change;
        }
      }
    }
    return tally;
  }

  const Graph& graph_;
  const Adjacency& out_;
  Key* keys_;
  Rule rule_;
  bool distant_ = out_.vertex_count() * sizeof(Key) > (1U << 22);
};

}  // namespace hunch::detail
