// Brandes' search from eight sources at once. Their path counts at a vertex fill one cache line, so
// where the searches overlap, as on any graph of small diameter, one visit of an edge serves them
// all.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <concepts>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "hunch/core/buffer.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/graph/adjacency.hpp"

namespace hunch::detail {

class BatchedBrandes {
 public:
  static constexpr std::size_t lanes = 8;
  /// Of working memory, for each vertex.
  static constexpr std::size_t bytes = 220;
  /// A bit for each source.
  using Mask = std::uint8_t;
  using Row = std::array<double, lanes>;

  /// `ends` says how many targets each vertex stands for; empty for one each. False if a count of
  /// paths grew too large for a double.
  HUNCH_LAZY bool search(const Adjacency& out, const Adjacency& in, std::span<const double> ends,
                         std::span<const Vertex> sources) {
    out_ = &out;
    in_ = &in;
    if (seen_.empty()) allocate(out.vertex_count());
    for (const Vertex vertex : reached_) {
      seen_[vertex] = 0;
      paths_[vertex] = flows_[vertex] = {};
    }
    reached_.clear();
    if (!count_paths(sources)) return false;
    for (std::size_t depth = levels_.size(); depth-- > 1;) gather_level(depth, ends);
    for (std::size_t lane = 0; lane < sources.size(); ++lane) paths_[sources[lane]][lane] = 0;
    return true;
  }

  std::span<const Vertex> reached() const { return reached_; }
  Mask reached_by(Vertex vertex) const { return seen_[vertex]; }
  const Row& dependencies(Vertex vertex) const { return paths_[vertex]; }
  EdgeIndex take_visited() { return std::exchange(visited_, 0); }

 private:
  struct Entry {
    Vertex vertex;
    Mask mask;
  };
  struct Level {
    std::size_t first;
    std::size_t last;
    EdgeIndex out_edges;
    EdgeIndex in_edges;
  };

  HUNCH_COLD void allocate(Vertex count) {
    seen_ = zeroed<Mask>(count);
    front_ = zeroed<Mask>(count);
    paths_ = Buffer<Row>(count);
    flows_ = Buffer<Row>(count);
    sums_ = Buffer<Row>(count);
    std::fill(paths_.begin(), paths_.end(), Row{});
    std::fill(flows_.begin(), flows_.end(), Row{});
  }

  [[gnu::always_inline]] static void add(Row& sum, const Row& terms, Mask mask) {
    for (unsigned bits = mask; bits != 0; bits &= bits - 1)
      sum[std::countr_zero(bits)] += terms[std::countr_zero(bits)];
  }

  std::span<const Entry> entries(const Level& level) const {
    return {entries_.data() + level.first, entries_.data() + level.last};
  }
  void show(const Level& level, bool shown) {
    for (const Entry entry : entries(level)) front_[entry.vertex] = shown ? entry.mask : 0;
  }

  // Calls take(neighbor) for those that pass, which are first picked out with no branch.
  template <std::predicate<Vertex> Passes, std::invocable<Vertex> Take>
  [[gnu::always_inline]] static void for_passing(std::span<const Vertex> list, const Row* rows,
                                                 const Passes passes, const Take& take) {
    constexpr std::size_t piece = 256;
    constexpr std::size_t ahead = 12;
    for (std::size_t first = 0; first < list.size(); first += piece) {
      std::array<Vertex, piece> picked;
      std::size_t size = 0;
      for (const Vertex other : list.subspan(first, std::min(piece, list.size() - first))) {
        picked[size] = other;
        size += passes(other) ? 1 : 0;
      }
      for (std::size_t at = 0; at < std::min(size, ahead); ++at) prefetch(rows + picked[at]);
      for (std::size_t at = 0; at < size; ++at) {
        prefetch(rows + picked[std::min(at + ahead, size - 1)]);
        take(picked[at]);
      }
    }
  }

  /// The rows of the neighbours that are in the shown level for one of the `wanted` sources, summed
  /// in all lanes; and those sources.
  HUNCH_LAZY Mask sum_shown(std::span<const Vertex> list, const Row* rows, Mask wanted,
                            Row& result) const {
    const Mask* const front = front_.data();
    Row sum{};
    unsigned found = 0;
    for_passing(
        list, rows, [=](Vertex other) { return (front[other] & wanted) != 0; },
        [&](Vertex other) {
          found |= front[other];
          for (std::size_t lane = 0; lane < lanes; ++lane) sum[lane] += rows[other][lane];
        });
    result = sum;
    return static_cast<Mask>(found & wanted);
  }

  HUNCH_LAZY bool count_paths(std::span<const Vertex> sources) {
    const auto everyone = static_cast<Mask>((1U << sources.size()) - 1);
    entries_.clear();
    levels_.clear();
    for (std::size_t lane = 0; lane < sources.size(); ++lane) {
      paths_[sources[lane]][lane] = 1;
      enter(sources[lane], static_cast<Mask>(1U << lane));
    }
    close_entries(0);
    EdgeIndex open_edges = in_->arc_count();
    for (std::size_t first = 0; first < entries_.size(); first = levels_.back().last) {
      Level level{first, entries_.size(), 0, 0};
      bool in_range = true;
      for (const auto [vertex, mask] : entries(level)) {
        if (seen_[vertex] == 0) reached_.push_back(vertex);
        seen_[vertex] |= mask;
        level.out_edges += out_->degree(vertex);
        level.in_edges += in_->degree(vertex);
        open_edges -= seen_[vertex] == everyone ? in_->degree(vertex) : 0;
        // Only a deep search can have so many paths.
        in_range = in_range && (levels_.size() < 12 || std::ranges::max(paths_[vertex]) < 1e280);
      }
      if (!in_range) return false;
      levels_.push_back(level);
      const bool pulls = open_edges + seen_.size() < 3 * level.out_edges;
      visited_ += pulls ? open_edges : level.out_edges;
      pulls ? pull_paths(level, everyone) : push_paths(level);
    }
    return true;
  }

  void enter(Vertex vertex, Mask mask) {
    if (front_[vertex] == 0) entries_.push_back({vertex, 0});
    front_[vertex] |= mask;
  }
  void close_entries(std::size_t first) {
    for (Entry& entry : std::span(entries_).subspan(first))
      entry.mask = std::exchange(front_[entry.vertex], 0);
  }

  HUNCH_LAZY void push_paths(const Level& level) {
    for (std::size_t at = level.first; at < level.last; ++at) {
      const Entry from = entries_[at];
      const Row paths = paths_[from.vertex];
      prefetch(out_->neighbors(entries_[std::min(at + 4, level.last - 1)].vertex).data());
      for_passing(
          out_->neighbors(from.vertex), paths_.data(),
          [seen = seen_.data(), from](Vertex target) { return (from.mask & ~seen[target]) != 0; },
          [&](Vertex target) {
            const auto fresh = static_cast<Mask>(from.mask & ~seen_[target]);
            add(paths_[target], paths, fresh);
            enter(target, fresh);
          });
    }
    close_entries(level.last);
  }

  // In a lane that has not reached the vertex, no neighbour has paths but those of this level.
  HUNCH_LAZY void pull_paths(const Level& level, Mask everyone) {
    show(level, true);
    for (Vertex vertex = 0; vertex < seen_.size(); ++vertex) {
      if (seen_[vertex] == everyone || in_->degree(vertex) == 0) continue;
      const Mask fresh =
          sum_shown(in_->neighbors(vertex), paths_.data(), static_cast<Mask>(~seen_[vertex]),
                    sums_[entries_.size() - level.last]);
      if (fresh != 0) entries_.push_back({vertex, fresh});
    }
    show(level, false);
    for (std::size_t at = level.last; at < entries_.size(); ++at)
      add(paths_[entries_[at].vertex], sums_[at - level.last], entries_[at].mask);
  }

  // Leaves in the level's lanes of flows_ the sum of the flows below.
  HUNCH_LAZY void collect_flows(const Level& level, const Level& below) {
    const bool pulls = level.out_edges <= 3 * below.in_edges;
    visited_ += pulls ? level.out_edges : below.in_edges;
    show(pulls ? below : level, true);
    if (pulls) {
      Row* sum = sums_.data();
      for (std::size_t at = level.first; at < level.last; ++at) {
        prefetch(out_->neighbors(entries_[std::min(at + 4, level.last - 1)].vertex).data());
        sum_shown(out_->neighbors(entries_[at].vertex), flows_.data(), entries_[at].mask, *sum++);
      }
      sum = sums_.data();
      for (const auto [vertex, mask] : entries(level)) add(flows_[vertex], *sum++, mask);
    } else {
      for (const Entry from : entries(below)) {
        const Row flows = flows_[from.vertex];
        for_passing(
            in_->neighbors(from.vertex), flows_.data(),
            [front = front_.data(), from](Vertex source) {
              return (front[source] & from.mask) != 0;
            },
            [&](Vertex source) { add(flows_[source], flows, front_[source] & from.mask); });
      }
    }
    show(pulls ? below : level, false);
  }

  // A flow is (ends + dependency) / paths, and the dependency then takes the place of the paths.
  HUNCH_LAZY void gather_level(std::size_t depth, std::span<const double> ends) {
    if (depth + 1 < levels_.size()) collect_flows(levels_[depth], levels_[depth + 1]);
    for (const auto [vertex, mask] : entries(levels_[depth])) {
      for (unsigned bits = mask; bits != 0; bits &= bits - 1) {
        double& paths = paths_[vertex][std::countr_zero(bits)];
        double& flow = flows_[vertex][std::countr_zero(bits)];
        const double own = (ends.empty() ? 1 : ends[vertex]) / paths;
        paths *= flow;
        flow += own;
      }
    }
  }

  const Adjacency* out_ = nullptr;
  const Adjacency* in_ = nullptr;
  Buffer<Mask> seen_;
  /// All 0, but for the one level that is shown or being entered.
  Buffer<Mask> front_;
  Buffer<Row> paths_;
  Buffer<Row> flows_;
  /// A level's sums wait here, so that its other vertices do not read them.
  Buffer<Row> sums_;
  std::vector<Vertex> reached_;
  std::vector<Entry> entries_;
  std::vector<Level> levels_;
  EdgeIndex visited_ = 0;
};

}  // namespace hunch::detail
