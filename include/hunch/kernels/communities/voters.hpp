// The vertices with their labels, and a parallel round of moves whose outcome does not depend on
// the number of threads.
#pragma once

#include <concepts>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "hunch/engine/rounds.hpp"
#include "hunch/kernels/communities/ballot.hpp"

namespace hunch::detail {

struct LabelMove {
  Vertex label;
  Vertex vertex;
  /// False for a move that is little more than a toss between equals.
  bool counts = true;
};

class Voters {
 public:
  Voters(const Graph& graph, bool by_weight, std::span<Vertex> start, Rounds& run)
      : edges(graph, static_cast<int>(run.workers())),
        weighted(by_weight && graph.weighted()),
        count(graph.vertex_count()),
        labels(start),
        rounds(run),
        team(team_of(run)),
        awake(team.filled<std::uint8_t>(count, 1)),
        ballots_(team) {}

  double share(std::size_t vertices) const {
    return vertices == 0 ? 0 : static_cast<double>(vertices) / count;
  }

  /// The votes that `members` get along their `degree` edges.
  std::span<const Vote> votes(std::span<const Vertex> members, EdgeIndex degree,
                              std::size_t worker) {
    return ballots_[worker].count(edges, weighted, labels.data(), members,
                                  std::min<EdgeIndex>(degree, count));
  }
  Vertex winner(Vertex vertex, std::size_t worker) {
    return winner_among(votes({&vertex, 1}, edges.degree(vertex), worker), labels[vertex]);
  }

  /// One round. Each vertex that is awake takes choose(vertex, worker), in seeded batches that move
  /// at once; moving(move) comes first. Returns the share that moved. While `most_move`, all stay
  /// awake, which is cheaper than waking them.
  template <std::invocable<Vertex, std::size_t> Choose, std::invocable<LabelMove> Moving>
  double move_all(bool most_move, const Choose& choose, const Moving& moving) {
    toss = hash(rounds.seed(), toss);
    const std::size_t blocks = Team::range_count(count, batches);
    const std::size_t grain = sweep_grain(edges.out) / 4;
    moves_.resize(Team::range_count(blocks, grain));
    Tally tally;
    for (std::size_t batch = 0; batch < batches; ++batch) {
      const auto member_of = [&](std::size_t block) {
        return (block * batches) + ((batch ^ mix(toss + block)) % batches);
      };
      tally += team.sum_ranges(blocks, grain,
                               [&](std::size_t first, std::size_t last, std::size_t worker) {
                                 Tally part;
                                 std::vector<LabelMove> moves = std::move(moves_[first / grain]);
                                 moves.clear();
                                 for (std::size_t block = first; block < last; ++block) {
                                   if (block + 4 < last) prepare(member_of(block + 4));
                                   if (member_of(block) >= count || awake[member_of(block)] == 0)
                                     continue;
                                   const auto vertex = static_cast<Vertex>(member_of(block));
                                   const LabelMove move = choose(vertex, worker);
                                   part.edges += edges.degree(vertex);
                                   if (move.label != labels[vertex]) {
                                     moves.push_back(move);
                                     part.change += move.counts ? 1 : 0;
                                   } else if (!most_move) {
                                     awake[vertex] = 0;
                                   }
                                 }
                                 moves_[first / grain] = std::move(moves);
                                 return part;
                               });
      const auto carry_out = [&](std::size_t range) {
        EdgeIndex visited = 0;
        for (const LabelMove& move : moves_[range]) {
          moving(move);
          store(labels[move.vertex], move.label);
          if (!most_move) visited += wake_neighbors(move);
        }
        return visited;
      };
      tally.edges += team.sum(moves_.size(), carry_out, 4);
    }
    rounds.count(tally.edges);
    return share(static_cast<std::size_t>(tally.change));
  }

  const BothWays edges;
  const bool weighted;
  const Vertex count;
  const std::span<Vertex> labels;
  Rounds& rounds;
  const Team& team;
  /// Whether a vertex may want to move.
  Buffer<std::uint8_t> awake;
  /// This round's random bits.
  std::uint64_t toss = 0;

 private:
  static constexpr std::size_t batches = 8;

  // A batch skips most rows, which the processor would not foresee.
  void prepare(std::size_t vertex) const {
    if (vertex >= count || awake[vertex] == 0) return;
    prefetch(edges.in.neighbors(static_cast<Vertex>(vertex)).data());
    if (edges.directed) prefetch(edges.out.neighbors(static_cast<Vertex>(vertex)).data());
  }

  /// Those that move are still awake, so it does not matter which of their labels is seen.
  EdgeIndex wake_neighbors(LabelMove move) {
    edges.for_each(move.vertex, [move, seen = labels.data(), flags = awake.data()](Vertex other) {
      if (load(flags[other]) == 0 && load(seen[other]) != move.label) store(flags[other], 1);
    });
    return edges.degree(move.vertex);
  }

  PerWorker<Ballot> ballots_;
  std::vector<std::vector<LabelMove>> moves_;
};

}  // namespace hunch::detail
