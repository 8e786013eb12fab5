// Moves labels by the true rule until few enough are outvoted: all together at first, and then one
// at a time. That must end, as each move adds agreeing weight, or keeps it and lowers a label.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/kernels/communities/voters.hpp"

namespace hunch::detail {

/// Asks all who are awake, and lets them sleep. Returns the moves of those who are outvoted.
HUNCH_LAZY std::vector<LabelMove> poll_voters(Voters& voters, std::span<const Vertex> awake) {
  std::vector<LabelMove> moves(awake.size());
  voters.rounds.count(voters.team.sum_ranges(
      awake.size(), 512, [&](std::size_t first, std::size_t last, std::size_t worker) {
        EdgeIndex visited = 0;
        for (std::size_t at = first; at < last; ++at) {
          moves[at] = {voters.winner(awake[at], worker), awake[at]};
          voters.awake[awake[at]] = 0;
          visited += voters.edges.degree(awake[at]);
        }
        return visited;
      }));
  std::erase_if(moves,
                [&](const LabelMove& move) { return move.label == voters.labels[move.vertex]; });
  return moves;
}

/// The smallest label goes first and as far as it can, so that a path is crossed once and not by
/// every label. A hub waits for the next round, or it would vote again at each step. Adds those who
/// wait to `waiting`, and returns the edges that it visited.
HUNCH_LAZY EdgeIndex move_in_turn(Voters& voters, std::vector<LabelMove>& outvoted,
                                  std::vector<Vertex>& waiting) {
  std::ranges::sort(outvoted, {},
                    [](const LabelMove& move) { return std::pair(move.label, move.vertex); });
  const BothWays& edges = voters.edges;
  std::vector<Vertex> queue;
  const auto wake = [&](Vertex vertex, std::vector<Vertex>& list) {
    if (std::exchange(voters.awake[vertex], 1) == 0) list.push_back(vertex);
  };
  EdgeIndex visited = 0;
  for (const LabelMove& first : outvoted) {
    queue.clear();
    wake(first.vertex, queue);
    for (std::size_t at = 0; at < queue.size(); ++at) {
      const Vertex vertex = queue[at];
      voters.awake[vertex] = 0;
      const Vertex label = voters.winner(vertex, 0);
      visited += edges.degree(vertex);
      if (std::exchange(voters.labels[vertex], label) == label) continue;
      // The cap on a round's work lets the limits be checked.
      const EdgeIndex hub = visited > 8 * edges.arc_count() ? 0 : 16 + (4 * edges.degree(vertex));
      edges.for_each(vertex, [&](Vertex other) {
        if (voters.labels[other] != label) wake(other, edges.degree(other) > hub ? waiting : queue);
      });
      visited += edges.degree(vertex);
    }
  }
  voters.rounds.count(visited);
  return visited;
}

/// Returns the share of the labels that one synchronous round would change.
HUNCH_LAZY double settle_votes(Voters& voters) {
  Rounds& rounds = voters.rounds;
  const double goal = rounds.error(0);
  const auto choose = [&](Vertex vertex, std::size_t worker) {
    return LabelMove{voters.winner(vertex, worker), vertex};
  };
  double moved = 1;
  for (int round = 0; round < 8 && moved > std::max(goal, 1e-3) && rounds.next(); ++round) {
    moved = voters.move_all(false, choose, [](const LabelMove& /*move*/) {});
    rounds.end(moved);
  }
  std::vector<LabelMove> outvoted = poll_voters(
      voters,
      voters.team.select(voters.count, [&](Vertex vertex) { return voters.awake[vertex] != 0; }));
  for (EdgeIndex visited = 0; voters.share(outvoted.size()) > goal && rounds.next();) {
    std::vector<Vertex> waiting;
    visited += move_in_turn(voters, outvoted, waiting);
    outvoted = poll_voters(voters, waiting);
    // Rounded sums of weights might break the argument that the moves end.
    if (!rounds.end(voters.share(outvoted.size()), goal) && voters.weighted &&
        visited > 1000 * voters.edges.arc_count()) {
      rounds.note("stopped, as the rounds no longer settle");
      break;
    }
  }
  return voters.share(outvoted.size());
}

}  // namespace hunch::detail
