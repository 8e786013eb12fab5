// Communities by label propagation (Raghavan, Albert and Kumara, 2007): each vertex takes the most
// frequent label among its neighbours, of equals the smallest. Synchronous rounds are Graphalytics'
// CDLP, and may swing for ever. The tuned path goes on from two of them one vertex at a time, which
// must end: each move adds agreeing edges, or lowers a label and keeps them.
#pragma once

#include <algorithm>
#include <bit>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "hunch/core/hash.hpp"
#include "hunch/core/metrics.hpp"
#include "hunch/engine/kernel.hpp"
#include "hunch/graph/both_ways.hpp"

namespace hunch {
namespace detail {

struct VoteProgram {
  using Value = Vertex;
  double vertices;

  static Vertex initial(Vertex vertex) { return vertex; }
  static Vertex gather(Vertex label, const Edge& /*edge*/) { return label; }
  static Vertex apply(Vertex /*vertex*/, Vertex label, std::span<Vertex> votes) {
    std::ranges::sort(votes);
    std::size_t most = 0;
    for (std::size_t at = 0; at + most < votes.size(); ++at) {
      while (at + most < votes.size() && votes[at + most] == votes[at]) {
        label = votes[at];
        ++most;
      }
    }
    return label;
  }
  double measure(double changed) const { return changed == 0 ? 0 : changed / vertices; }
};

/// Counts one vertex's votes in a hash table that is sized for it.
class Ballot {
 public:
  Vertex winner(const BothWays& edges, const Vertex* labels, Vertex vertex) {
    const EdgeIndex degree = std::min<EdgeIndex>(edges.degree(vertex), no_vertex);
    if (degree == 0) return load(labels[vertex]);
    const auto bits = static_cast<unsigned>(std::bit_width(degree)) + 1;
    const std::size_t mask = (std::size_t{1} << bits) - 1;
    if (slots_.size() <= mask) slots_.resize(mask + 1);
    std::uint64_t* const slots = slots_.data();
    std::fill_n(slots, mask + 1, 0);
    // A slot is the count above the label inverted, so the largest one wins.
    std::uint64_t best = 0;
    edges.for_each(vertex, [=, &best](Vertex other) {
      const Vertex key = ~load(labels[other]);
      std::size_t at = (key * golden_gamma) >> (64 - bits);
      while (slots[at] != 0 && static_cast<Vertex>(slots[at]) != key) at = (at + 1) & mask;
      slots[at] = (slots[at] | key) + (std::uint64_t{1} << 32);
      best = std::max(best, slots[at]);
    });
    return ~static_cast<Vertex>(best);
  }

 private:
  std::vector<std::uint64_t> slots_;
};

class Voting {
 public:
  Voting(const Graph& graph, std::vector<Vertex>& labels, Rounds& rounds)
      : edges_(graph, static_cast<int>(rounds.workers())),
        labels_(labels),
        rounds_(rounds),
        team_(rounds.team()),
        count_(graph.vertex_count()),
        ballots_(team_),
        wanted_(count_),
        unsettled_(team_.filled<std::uint8_t>(count_, 1)) {}

  /// Returns the share of the labels that one synchronous round would change.
  double run(std::size_t synchronous) {
    const double goal = rounds_.error(0);
    double last = infinity;
    for (std::size_t round = 0; rounds_.next(); ++round) {
      if (round < synchronous || rounds_.deterministic()) {
        last = poll();
        if (last > goal) move_some(round < synchronous ? 0 : round + 1);
      } else {
        // Threads could in principle keep two neighbours swapping; one thread cannot.
        last = move_each(round < 100 ? team_ : Team(1));
        if (last <= goal) last = poll();
      }
      if (rounds_.end(last, goal)) return last;
    }
    return poll();
  }

 private:
  template <std::invocable<Vertex, Vertex> Take>
  double ask_unsettled(const Team& team, const Take& take) {
    const Tally tally = team.sum_ranges(
        count_, sweep_grain(edges_.out), [&](Vertex first, Vertex last, std::size_t worker) {
          Tally part;
          for (Vertex vertex = first; vertex < last; ++vertex) {
            if (load(unsettled_[vertex]) == 0) continue;
            store(unsettled_[vertex], 0);
            const Vertex label = ballots_[worker].winner(edges_, labels_.data(), vertex);
            part.edges += edges_.degree(vertex);
            if (label == labels_[vertex]) continue;
            ++part.change;
            part.edges += take(vertex, label);
          }
          return part;
        });
    rounds_.count(tally.edges);
    return tally.change == 0 ? 0 : tally.change / count_;
  }

  // Moves in place may race with the marks, so the poll that follows them asks every vertex.
  double poll() {
    if (std::exchange(raced_, false)) std::fill(unsettled_.begin(), unsettled_.end(), 1);
    return ask_unsettled(team_, [&](Vertex vertex, Vertex label) {
      wanted_[vertex] = label;
      store(unsettled_[vertex], wants_to_move);
      return EdgeIndex{0};
    });
  }

  EdgeIndex wake_neighbors(Vertex vertex) {
    edges_.for_each(vertex, [unsettled = unsettled_.data()](Vertex other) {
      if (load(unsettled[other]) == 0) store(unsettled[other], 1);
    });
    return edges_.degree(vertex);
  }

  double move_each(const Team& team) {
    raced_ = raced_ || team.size() > 1;
    return ask_unsettled(team, [&](Vertex vertex, Vertex label) {
      store(labels_[vertex], label);
      return wake_neighbors(vertex);
    });
  }

  // After a poll: all move for a `toss` of 0, else a seeded half, which breaks every swing.
  void move_some(std::uint64_t toss) {
    rounds_.count(team_.sum(
        count_,
        [&](Vertex vertex) {
          if (load(unsettled_[vertex]) != wants_to_move ||
              (toss != 0 && (hash(rounds_.seed() + toss, vertex) & 1) == 0))
            return EdgeIndex{0};
          labels_[vertex] = wanted_[vertex];
          return wake_neighbors(vertex);
        },
        2048));
  }

  static constexpr std::uint8_t wants_to_move = 2;

  BothWays edges_;
  std::vector<Vertex>& labels_;
  Rounds& rounds_;
  Team team_;
  Vertex count_;
  PerWorker<Ballot> ballots_;
  Buffer<Vertex> wanted_;
  Buffer<std::uint8_t> unsettled_;
  bool raced_ = false;
};

}  // namespace detail

struct Communities {
  /// Each label is a vertex.
  using Answer = Values<Vertex>;
  static constexpr const char* metric = "changed";
  static constexpr Traits traits{
      .family = Family::labels, .flow = Flow::both, .names_vertices = true};

  static detail::VoteProgram bind(const Graph& graph, Rounds& /*rounds*/) {
    return {static_cast<double>(graph.vertex_count())};
  }

  static Solution<Answer> solve(const Graph& graph, Rounds& rounds, Answer start) {
    const bool cold = start.values.empty();
    if (cold) {
      start.values = detail::large_vector<Vertex>(graph.vertex_count());
      std::iota(start.values.begin(), start.values.end(), Vertex{0});
    }
    // In place from the start, the first label would flood the graph along the sweep.
    const double changing = detail::Voting(graph, start.values, rounds).run(cold ? 2 : 0);
    return {std::move(start), Guarantee::residual(metric, changing), changing <= rounds.error(0)};
  }

  static Accuracy accuracy(const Graph& /*graph*/, const Answer& found, const Answer& truth,
                           std::size_t /*top*/) {
    const double equal = detail::share(
        std::inner_product(found.values.begin(), found.values.end(), truth.values.begin(),
                           std::size_t{0}, std::plus{}, std::equal_to{}),
        truth.values.size());
    return {1 - equal,
            {{"equal_labels", equal},
             {"communities", static_cast<double>(detail::count_distinct(found.values))}}};
  }
};

}  // namespace hunch
