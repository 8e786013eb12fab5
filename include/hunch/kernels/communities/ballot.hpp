// The votes that a vertex, or a group of them, gets from its neighbours' labels.
#pragma once

#include <algorithm>
#include <bit>
#include <span>
#include <vector>

#include "hunch/core/hash.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/graph/both_ways.hpp"

namespace hunch::detail {

struct Vote {
  Vertex label = no_vertex;
  /// Where the vote stands among others: its slot in a ballot, or its place in a list.
  std::uint32_t place = 0;
  double weight = 0;
};

/// The heaviest of totals that each have a label of their own, and of equals the smallest.
inline Vertex winner_among(std::span<const Vote> totals, Vertex otherwise) {
  Vote best{.label = otherwise};
  for (const Vote& total : totals) {
    if (total.weight > best.weight ||
        (total.weight == best.weight && total.weight > 0 && total.label < best.label)) {
      best = total;
    }
  }
  return best.label;
}

/// Adds up votes in a hash table that is sized for the vertex, so that it stays in cache.
class Ballot {
 public:
  /// A total for each label, valid until the next call. In-edges come first, as they do for a
  /// vertex program, so that sums round alike in both.
  HUNCH_LAZY std::span<const Vote> count(const BothWays& edges, bool weighted, const Vertex* labels,
                                         std::span<const Vertex> members, EdgeIndex most_labels) {
    const EdgeIndex most = std::min<EdgeIndex>(most_labels, no_vertex);
    const int bits = std::min(32, static_cast<int>(std::bit_width(most)) + 2);
    const std::size_t mask = (std::size_t{1} << bits) - 1;
    if (slots_.size() <= mask) slots_.resize(mask + 1, no_vertex);
    if (totals_.size() < most) totals_.resize(most);
    Vertex* const slots = slots_.data();
    Vote* const totals = totals_.data();
    Vertex used = 0;
    const auto add = [&](Vertex other, double weight) {
      const Vertex label = labels[other];
      std::size_t at = (label * golden_gamma) >> (64 - bits);
      for (; slots[at] != no_vertex; at = (at + 1) & mask) {
        if (totals[slots[at]].label != label) continue;
        totals[slots[at]].weight += weight;
        return;
      }
      slots[at] = used;
      totals[used++] = {label, static_cast<std::uint32_t>(at), weight};
    };
    for (const Vertex vertex : members) {
      for (const Adjacency* side : {&edges.in, &edges.out}) {
        if (weighted) {
          side->for_each_edge(vertex, add);
        } else {
          for (const Vertex other : side->neighbors(vertex)) add(other, 1);
        }
        if (!edges.directed) break;
      }
    }
    for (Vertex index = 0; index < used; ++index) slots[totals[index].place] = no_vertex;
    return {totals, used};
  }

 private:
  std::vector<Vertex> slots_;
  std::vector<Vote> totals_;
};

}  // namespace hunch::detail
