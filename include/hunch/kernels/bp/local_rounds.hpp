// Synchronous rounds of belief propagation on only the vertices that still move. Most of a large
// graph settles long before a few regions do. They take nearly the way of full rounds, and the same
// on any number of threads; only a full round measures the residual.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/kernels/bp/messages.hpp"

namespace hunch::detail {

/// Counts the rounds in a row in which some belief turns over whole.
class Flips {
 public:
  void note(double change) { rounds_ = change > 1.9 ? rounds_ + 1 : 0; }
  bool persist() const { return rounds_ >= 40; }

 private:
  std::size_t rounds_ = 0;
};

class LocalRounds {
 public:
  LocalRounds(const Graph& graph, Messages& messages, std::size_t states, Rounds& rounds)
      : all_{.in = graph.out()},
        messages_(messages),
        states_(states),
        rounds_(rounds),
        team_(team_of(rounds)),
        tolerance_(rounds.error() / 4) {}

  /// After a full round that made `beliefs`. It does nothing while much of the graph moves.
  HUNCH_LAZY void run(std::vector<double>& beliefs, Flips& flips) {
    const Adjacency& edges = all_.in;
    Buffer<float>& held = messages_.changes();
    const EdgeIndex moving = team_.sum(edges.vertex_count(), [&](Vertex vertex) {
      return held[vertex] > tolerance_ ? edges.degree(vertex) : 0;
    });
    if (rounds_left_ == 0 || 3 * moving > edges.arc_count()) return;
    if (awake_.empty()) awake_ = team_.filled<std::uint8_t>(edges.vertex_count(), 0);
    next_.reset(beliefs.size());
    Buffer<Vertex> active = team_.select(edges.vertex_count(),
                                         [&](Vertex vertex) { return held[vertex] > tolerance_; });
    for (Stall stall; rounds_left_ > 0 && !flips.persist(); --rounds_left_) {
      active = wake_around(active);
      if (active.empty() || !rounds_.next()) return;
      const Tally tally = update(active, beliefs);
      rounds_.count(tally.edges);
      rounds_.end(tally.largest);
      flips.note(tally.largest);
      if (stall.after(tally.largest) > 250) rounds_left_ = 1;
      if (tally.largest <= 3 * tolerance_ || 4 * tally.edges > 3 * edges.arc_count()) return;
    }
  }

 private:
  // A change is held until it is large enough, so that many small ones are not lost.
  HUNCH_LAZY Buffer<Vertex> wake_around(const Buffer<Vertex>& vertices) {
    Buffer<float>& held = messages_.changes();
    rounds_.count(team_.sum(
        vertices.size(),
        [&, awake = awake_.data()](std::size_t at) {
          const Vertex vertex = vertices[at];
          if (held[vertex] <= tolerance_) return EdgeIndex{0};
          held[vertex] = 0;
          store(awake[vertex], 1);
          for (const Vertex other : all_.in.neighbors(vertex)) store(awake[other], 1);
          return all_.in.degree(vertex);
        },
        1024));
    return team_.select(all_.in.vertex_count(), [&](Vertex vertex) { return awake_[vertex] != 0; });
  }

  HUNCH_LAZY Tally update(const Buffer<Vertex>& vertices, std::vector<double>& beliefs) {
    const Tally tally = team_.sum_ranges(
        vertices.size(), 256, [&](std::size_t first, std::size_t last, std::size_t worker) {
          Tally part;
          for (std::size_t at = first; at < last; ++at) {
            if (at + 2 < last) messages_.expect(vertices[at + 2]);
            const Vertex vertex = vertices[at];
            const double change =
                messages_.update(all_, beliefs.data(), next_.data(), vertex, worker);
            messages_.changes()[vertex] += static_cast<float>(change);
            awake_[vertex] = 0;
            part.add(change);
            part.edges += all_.in.degree(vertex);
          }
          return part;
        });
    team_.for_each(vertices.size(), [&](std::size_t at) {
      std::copy_n(&next_[vertices[at] * states_], states_, &beliefs[vertices[at] * states_]);
    });
    return tally;
  }

  RoundEdges all_;
  Messages& messages_;
  std::size_t states_;
  Rounds& rounds_;
  Team team_;
  double tolerance_;
  Buffer<std::uint8_t> awake_;
  Buffer<double> next_;
  /// Beliefs that swing for ever are left to the full rounds, which notice it.
  std::size_t rounds_left_ = 2000;
};

}  // namespace hunch::detail
