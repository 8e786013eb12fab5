// A breadth-first search across the ranks that passes numbers on, under no limit. It serves the
// last steps of a run, which on one machine are serial too.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "hunch/distributed/loops/stage.hpp"

namespace hunch::detail::mpi {

using Offer = Callback<void, Vertex, Id>;

/// Collective. follow(level, offer) calls offer(target, number) for edges out of a level, and
/// returns the edges visited. An open vertex takes the least number of the first level that offers
/// it any, and is then closed and in the next. Returns the own vertices that did, level by level.
/// `numbers` and `is_open` go by place; the ghosts' need not be set.
HUNCH_LAZY HUNCH_APART std::vector<Vertex> spread_by_levels(
    Stage& stage, std::vector<Vertex> level, std::vector<Id>& numbers,
    std::vector<std::uint8_t>& is_open,
    Callback<EdgeIndex, const std::vector<Vertex>&, Offer> follow) {
  std::fill(is_open.begin() + stage.own_count, is_open.end(), 1);
  std::vector<std::uint8_t> offered(is_open.size());
  std::vector<Vertex> reached;
  while (stage.ranks.any(!level.empty())) {
    std::vector<Vertex> next;
    const auto offer = [&](Vertex target, Id number) {
      if (is_open[target] == 0) return;
      const bool first = std::exchange(offered[target], 1) == 0;
      if (first) next.push_back(target);
      numbers[target] = first ? number : std::min(numbers[target], number);
    };
    stage.rounds.count(follow(level, offer));
    stage.targets().send_back(numbers.data(), offered.data(), Offer(offer));
    level.clear();
    for (const Vertex vertex : next) {
      is_open[vertex] = offered[vertex] = 0;
      if (vertex >= stage.own_count) continue;
      level.push_back(vertex);
      reached.push_back(vertex);
    }
  }
  return reached;
}

}  // namespace hunch::detail::mpi
