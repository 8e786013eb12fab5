// Finds every triangle once (after Latapy, 2008). Vertices are ranked by falling degree. A triangle
// is found at its middle vertex, which marks its higher neighbours; each lower neighbour then reads
// the marks of those of its own that rank above the middle, which are few.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <functional>
#include <numeric>
#include <optional>
#include <vector>

#include "hunch/core/atomic.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/engine/sampling/forecast.hpp"
#include "hunch/engine/triangles/simple_rows.hpp"

namespace hunch::detail {

/// How many of the entries of `list` before `end` have a mark; those rise, and `end` is among them.
inline std::uint64_t count_marked(const Vertex* list, Vertex end, const std::uint8_t* marks) {
  std::uint64_t count = 0;
  for (; *list != end; ++list) count += marks[*list] != 0 ? 1 : 0;
  return count;
}

class RankedRows {
 public:
  /// With `directions`, an edge counts for the ways in which it runs; else each counts once.
  HUNCH_LAZY RankedRows(const SimpleRows& rows, bool directions, Rounds& rounds)
      : rounds_(rounds),
        count_(rows.edges().vertex_count()),
        vertices_(count_),
        offsets_(std::size_t{count_} + 1),
        higher_(count_),
        ranks_(rows.edges().arc_count() + lookahead),
        ways_(directions ? rows.edges().arc_count() : 0) {
    const Buffer<Vertex> rank_of = rank_by_degree(rows.edges());
    std::fill(ranks_.end() - lookahead, ranks_.end(), 0);
    team_of(rounds).for_ranges(count_, 256, [&](Vertex first, Vertex last, std::size_t /*worker*/) {
      std::vector<std::uint64_t> row;
      for (Vertex vertex = first; vertex < last; ++vertex) write_row(rows, vertex, rank_of, row);
    });
    rounds.count(rows.edges().arc_count());
  }

  Vertex vertex(Vertex rank) const { return vertices_[rank]; }
  /// How many marks the rank reads as a lowest vertex.
  double reads(Vertex rank) const { return higher_[rank] * (higher_[rank] - 1.0) / 2; }

  /// Nothing if a limit came first.
  HUNCH_LAZY std::optional<std::uint64_t> count() {
    std::uint64_t total = 0;
    const bool done = for_each_middle([&](Vertex middle, Worker& worker) {
      std::uint64_t found = 0;
      for_each_lower(middle, [&](EdgeIndex /*arc*/, Vertex lower) {
        found += count_marked(&ranks_[offsets_[lower]], middle, worker.marks.data());
      });
      if (found > 0) fetch_add(total, found);
    });
    return done ? std::optional(total) : std::nullopt;
  }

  /// Adds up, for each rank, the edges between its neighbours. The ranks above `first` get only a
  /// part, for less work. False if a limit came first.
  HUNCH_LAZY bool count_at_each(Vertex first, Buffer<std::uint64_t>& totals) {
    return for_each_middle([&](Vertex middle, Worker& worker) {
      if (worker.credits.empty()) worker.credits = zeroed<std::uint64_t>(count_);
      worker.hits.reset(std::size_t{higher_[middle]} + 1);
      const std::uint8_t* const marks = worker.marks.data();
      std::uint64_t* const credits = worker.credits.data();
      const Vertex** const hits = worker.hits.data();
      std::uint64_t own = 0;
      for_each_lower(middle, [&](EdgeIndex arc, Vertex lower) {
        if (lower < first) return;
        std::size_t size = 0;
        for (const Vertex* entry = &ranks_[offsets_[lower]]; *entry != middle; ++entry) {
          hits[size] = entry;
          size += marks[*entry] != 0 ? 1 : 0;
        }
        const unsigned across = ways(arc);
        std::uint64_t lowers = 0;
        for (const Vertex* const entry : std::span(hits, size)) {
          credits[*entry] += across;
          own += ways(static_cast<EdgeIndex>(entry - ranks_.data()));
          lowers += marks[*entry];
        }
        if (lowers > 0) fetch_add(totals[lower], lowers);
      });
      if (own == 0) return;
      fetch_add(totals[middle], own);
      for (const Vertex top : std::span(&ranks_[offsets_[middle]], higher_[middle])) {
        if (credits[top] > 0) fetch_add(totals[top], std::exchange(credits[top], 0));
      }
    });
  }

 private:
  static constexpr std::size_t lookahead = 16;  // rows, which about covers a miss

  struct Worker {
    Buffer<std::uint8_t> marks;
    Buffer<std::uint64_t> credits;
    Buffer<const Vertex*> hits;
  };

  unsigned ways(EdgeIndex arc) const { return ways_.empty() ? 1 : ways_[arc]; }

  HUNCH_LAZY Buffer<Vertex> rank_by_degree(const Adjacency& edges) {
    EdgeIndex most = 0;
    for (Vertex vertex = 0; vertex < count_; ++vertex) most = std::max(most, edges.degree(vertex));
    std::vector<Vertex> next(most + 2);
    for (Vertex vertex = 0; vertex < count_; ++vertex) ++next[most - edges.degree(vertex) + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    Buffer<Vertex> rank_of(count_);
    offsets_[0] = 0;
    for (Vertex vertex = 0; vertex < count_; ++vertex) {
      const Vertex rank = rank_of[vertex] = next[most - edges.degree(vertex)]++;
      vertices_[rank] = vertex;
      offsets_[rank + 1] = edges.degree(vertex);
    }
    std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
    return rank_of;
  }

  // The higher neighbours come first, in order, and then the lower ones.
  HUNCH_LAZY void write_row(const SimpleRows& rows, Vertex vertex, const Buffer<Vertex>& rank_of,
                            std::vector<std::uint64_t>& row) {
    const Vertex rank = rank_of[vertex];
    const Vertex* const targets = rows.edges().targets().data();
    const EdgeIndex first = rows.edges().offset(vertex);
    const std::size_t size = rows.edges().degree(vertex);
    if (row.size() < size) row.resize(size);
    std::size_t higher = 0;
    for (std::size_t at = 0; at < size; ++at) {
      prefetch(&rank_of[targets[std::min(first + at + lookahead, rows.edges().arc_count() - 1)]]);
      const Vertex other = rank_of[targets[first + at]];
      row[higher] = row[size - 1 - (at - higher)] =
          (std::uint64_t{other} << 2) | rows.ways(first + at);
      higher += other < rank ? 1 : 0;
    }
    std::sort(row.data(), row.data() + higher);
    higher_[rank] = static_cast<Vertex>(higher);
    Vertex* const ranks = &ranks_[offsets_[rank]];
    for (std::size_t at = 0; at < size; ++at) ranks[at] = static_cast<Vertex>(row[at] >> 2);
    for (std::size_t at = 0; at < size && !ways_.empty(); ++at)
      ways_[offsets_[rank] + at] = row[at] & 3;
  }

  template <std::invocable<EdgeIndex, Vertex> Visit>
  void for_each_lower(Vertex middle, const Visit& visit) const {
    const EdgeIndex last = offsets_[middle + 1];
    for (EdgeIndex arc = offsets_[middle] + higher_[middle]; arc < last; ++arc) {
      prefetch(&offsets_[ranks_[arc + lookahead]]);
      const EdgeIndex coming = offsets_[ranks_[arc + (lookahead / 2)]];
      for (const EdgeIndex line : {0, 16, 32, 48})
        prefetch(&ranks_[std::min(coming + line, ranks_.size() - 1)]);
      visit(arc, ranks_[arc]);
    }
  }

  // Rounds take turns along the ranks, so that each has an even share of the work.
  HUNCH_LAZY bool for_each_middle(const std::function<void(Vertex, Worker&)>& visit) {
    constexpr std::size_t grain = 32;  // small, as a hub has much of the work
    // A part is a round, so that the limits are checked; each must still balance the threads.
    constexpr std::size_t part_arcs = 1 << 21;
    constexpr std::size_t part_ranges = 1024;
    const std::size_t ranges = Team::range_count(count_, grain);
    const std::size_t parts =
        std::clamp<std::size_t>(ranks_.size() / part_arcs, 1, (ranges / part_ranges) + 1);
    PerWorker<Worker> workers(team_of(rounds_));
    Forecast forecast;
    for (std::size_t part = 0; part < parts; ++part) {
      if (!rounds_.next()) return false;
      const auto take = [&](std::size_t task, std::size_t thread) {
        Worker& worker = workers[thread];
        if (worker.marks.empty()) worker.marks = zeroed<std::uint8_t>(count_);
        const std::size_t first = ((task * parts) + part) * grain;
        for (auto middle = static_cast<Vertex>(first);
             middle < std::min<std::size_t>(count_, first + grain); ++middle) {
          const EdgeIndex begin = offsets_[middle];
          const EdgeIndex end = begin + higher_[middle];
          if (begin == end || end == offsets_[middle + 1]) continue;
          for (EdgeIndex arc = begin; arc < end; ++arc)
            worker.marks[ranks_[arc]] = static_cast<std::uint8_t>(ways(arc));
          visit(middle, worker);
          for (EdgeIndex arc = begin; arc < end; ++arc) worker.marks[ranks_[arc]] = 0;
        }
      };
      team_of(rounds_).in_order().for_tasks(Team::range_count(ranges - part, parts), take);
      rounds_.count(offsets_[count_] / parts);
      const auto left = static_cast<double>(parts - 1 - part);
      forecast.end(rounds_, 1, left, left);
    }
    return true;
  }

  Rounds& rounds_;
  Vertex count_;
  /// All of these are by rank.
  Buffer<Vertex> vertices_;
  Buffer<EdgeIndex> offsets_;
  Buffer<Vertex> higher_;
  Buffer<Vertex> ranks_;
  Buffer<std::uint8_t> ways_;
};

}  // namespace hunch::detail
