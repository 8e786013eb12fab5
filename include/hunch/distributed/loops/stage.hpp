// What every loop of a distributed run shares: the rank's rows, and rounds whose limits all the
// ranks reach together.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "hunch/core/ranking.hpp"
#include "hunch/distributed/layout/part.hpp"
#include "hunch/engine/linear/sums.hpp"
#include "hunch/engine/rounds.hpp"

namespace hunch::detail::mpi {

struct Scored {
  double score;
  Id id;
};

class Stage final : public Peers {
 public:
  Stage(const Part& held, const Plan& wanted, const Needs& needs)
      : part(held),
        ranks(*held.ranks),
        asked(wanted),
        plan(agreed_plan()),
        rounds(plan, ledger),
        team(team_of(rounds)),
        weighted(needs.weighted && part.facts.weighted),
        both_ways(needs.traits.flow == Flow::both && part.facts.directed),
        graph(weighted ? part.merged(needs.traits.merge, team) : part.local),
        own{.in = first_rows(graph.in(), part.own_count()),
            .out = first_rows(graph.out(), part.own_count())} {
    own_count = part.own_count();
    own_in = own.in;
    vertex_count = static_cast<double>(part.vertex_count());
    edge_count = part.facts.edges;
    max_weight = ranks.largest(graph.out().arc_count() > 0 ? survey_of(graph).max_weight : 0);
    state_of(rounds).peers = this;
    if (!ranks.allows_threads() && ranks.any(asked.threads != 1))
      rounds.note("each rank took one thread, as MPI was started below MPI_THREAD_FUNNELED");
    if (!ranks.any(static_cast<bool>(asked.progress))) return;
    plan.progress = [this](Progress now) {
      now.edges_visited = ranks.sum(now.edges_visited);
      if (asked.progress) asked.progress(now);
    };
  }
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;
  ~Stage() = default;

  /// What this rank would do by itself.
  Stop wish() const {
    return {asked.is_cancelled(), asked.deadline && ledger.clock.seconds() >= *asked.deadline};
  }

  void add_up(std::span<double> numbers) const override { ranks.add_up(numbers); }
  std::vector<double> joined(const std::vector<double>& numbers) const override {
    return ranks.joined(numbers);
  }

  void multiply(const Adjacency& edges, bool reads_weights, const double* values,
                double* result) const override {
    const bool inward = arrays_of(edges).offsets.data() == arrays_of(own.in).offsets.data();
    if (completed_.empty()) completed_ = zeroed<double>(graph.vertex_count());
    std::copy_n(values, own_count, completed_.data());
    (inward ? part.in : part.out).halo->show_all(completed_.data());
    detail::multiply(inward ? own.in : own.out, reads_weights, completed_.data(), result, team);
  }

  /// The ghosts that a vertex gathers from, and those that it sends to.
  const Halo& sources() const { return both_ways ? *part.all_ghosts : *part.in.halo; }
  const Halo& targets() const { return both_ways ? *part.all_ghosts : *part.out.halo; }

  /// Collective: the best `count` vertices of the whole graph, as one machine orders them.
  template <std::invocable<Vertex> Score>
  std::vector<Scored> best(std::size_t count, const Score& score_at_index) const {
    std::vector<Scored> found;
    for (const Vertex index : best_vertices(own_count, count, team, score_at_index))
      found.push_back({score_at_index(index), part.ids[part.places[index]]});
    found = ranks.joined(found);
    std::ranges::sort(found, {}, [](Scored one) { return std::pair(-one.score, one.id); });
    found.resize(std::min(count, found.size()));
    return found;
  }

  const Part& part;
  Ranks& ranks;
  const Plan& asked;
  /// Its one limit beside the rounds is what the ranks last agreed on.
  Plan plan;
  Ledger ledger;
  Rounds rounds;
  Team team;
  bool weighted;
  bool both_ways;
  /// The rank's graph, with repeats merged for the kernel.
  Graph graph;
  /// The rows of the own vertices alone.
  RoundEdges own;

 private:
  Plan agreed_plan() const {
    Plan agreed = asked;
    agreed.threads = ranks.threads(asked.threads);
    agreed.deadline.reset();
    agreed.cancel = nullptr;
    agreed.cancel_flag = CancelFlag(ranks.stop());
    return agreed;
  }

  mutable Buffer<double> completed_;
};

/// While it lives, the ranks hear of each other's limits at every meeting.
class Watch {
 public:
  explicit Watch(const Stage& stage) : ranks_(stage.ranks) {
    ranks_.watch([&stage] { return stage.wish(); });
  }
  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;
  ~Watch() { ranks_.watch(nullptr); }

 private:
  Ranks& ranks_;
};

inline std::size_t certain_among(const std::vector<Scored>& best, std::size_t k, double bound) {
  std::vector<double> scores(best.size());
  std::ranges::transform(best, scores.begin(), &Scored::score);
  return certain_by_l1(scores, k, bound);
}

}  // namespace hunch::detail::mpi
