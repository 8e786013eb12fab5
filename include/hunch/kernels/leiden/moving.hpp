// Local moving: each vertex goes to the community that gains the most modularity. A vertex is
// visited again only once its neighbours' moves may have used up the lead of its community.
#pragma once

#include <algorithm>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/kernels/leiden/level.hpp"

namespace hunch::detail {

/// What the steps of one run share.
template <Number Sum>
struct LeidenShared {
  Rounds& rounds;
  /// Of all the edges.
  double weight;
  /// The resolution over that weight.
  double penalty;
  Random random;
  PerWorker<GroupSums<Sum>> sums;
};

template <Number Sum>
class LocalMoving {
 public:
  /// Each label is a vertex of the level.
  LocalMoving(const LeidenLevel& level, std::span<Vertex> labels, LeidenShared<Sum>& shared)
      : level_(level),
        labels_(labels),
        shared_(shared),
        team_(team_of(shared.rounds)),
        order_(level.sides, shared.random),
        totals_(level.volumes.by(labels, level.count())),
        leads_(team_.filled(level.count(), -1.0F)) {}

  /// Leaves alone each vertex for which is_settled(vertex), until a neighbour moves.
  template <std::predicate<Vertex> IsSettled>
  void skip(const IsSettled& is_settled) {
    team_.for_each(level_.count(),
                   [&](Vertex vertex) { leads_[vertex] = is_settled(vertex) ? 0 : -1; });
  }

  /// Sweeps until one gains no more modularity than `tolerance`, and returns the sum of the gains.
  /// From single vertices, nearly all move at first, so they are all visited twice.
  HUNCH_APART double run(double tolerance, bool from_singles) {
    double total = 0;
    for (int sweep = 0; sweep < most_sweeps && !shared_.rounds.interrupted(); ++sweep) {
      tells_ = !from_singles || sweep > 0;
      const Tally swept = shared_.rounds.deterministic() ? sweep_in_turns() : sweep_in_place();
      shared_.rounds.count(swept.edges);
      total += swept.change / shared_.weight;
      // A pass is one round, and on a large graph too long to go without a word.
      if (!plan_of(shared_.rounds).every_round) shared_.rounds.end(swept.change / shared_.weight);
      if (swept.change <= (tells_ ? tolerance * shared_.weight : 0)) break;
    }
    return total;
  }

 private:
  /// Threads that move two neighbours at once may undo each other for ever.
  static constexpr int most_sweeps = 64;
  /// A deterministic sweep has this many turns, whose blocks do not see each other's moves. A
  /// level of fewer vertices than the next takes one thread, as its vertices are heavy.
  static constexpr std::size_t turns = 64;
  static constexpr Vertex fewest_for_turns = 16384;

  struct Choice {
    Vertex label;
    double gain;
  };

  template <std::invocable<Vertex> LabelOf>
  [[gnu::always_inline]] Choice choose(Vertex vertex, GroupSums<Sum>& sums, LabelOf label_of) {
    // Smaller gains may be rounding.
    constexpr double least_gain = 1e-12;
    const Volumes::View totals = totals_.view();
    const Volumes::Pair volume = level_.volumes.view()[vertex];
    const Volumes::Pair scaled{volume.out * shared_.penalty, volume.in * shared_.penalty};
    const Vertex own = label_of(vertex);
    sums.add(level_.sides, vertex, label_of);
    // Its own is then no rival, with no branch in the loop.
    const Sum inside = std::exchange(sums[own], std::numeric_limits<Sum>::lowest());
    const double staying = inside - crossed(scaled, totals[own]) + crossed(scaled, volume);
    // The community of its own name is usually empty, and so lets it stand alone.
    Vertex rival = vertex;
    double best = staying < 0 && own != vertex ? -crossed(scaled, totals[vertex]) : -infinity;
    double second = 0;
    sums.drain([&](Vertex label, Sum sum) {
      const double score = sum - crossed(scaled, totals[label]);
      second = std::max(second, std::min(best, score));
      rival = score > best ? label : rival;
      best = std::max(best, score);
    });
    sums[own] = 0;
    const bool moves = best > staying + (least_gain * (volume.out + volume.in));
    const double lead = moves ? best - std::max(second, staying) : staying - std::max(best, 0.0);
    if (tells_) store(leads_[vertex], static_cast<float>(std::max(0.0, lead) / shared_.weight));
    return moves ? Choice{rival, best - staying} : Choice{own, 0};
  }

  void shift_volume(Vertex vertex, Vertex from, Vertex to) {
    const Volumes::Pair volume = level_.volumes.view()[vertex];
    totals_.view().add_shared(from, {-volume.out, -volume.in});
    totals_.view().add_shared(to, volume);
  }

  // A lead only spares visits, so it does no harm that two threads may lose one's update.
  void tell_neighbors(Vertex vertex, Vertex from, Vertex to, double factor) {
    level_.sides.for_each<double>(
        vertex, [=, labels = labels_.data(), leads = leads_.data()](Vertex other, double weight) {
          const Vertex label = load(labels[other]);
          const int times = static_cast<int>(label == from) + static_cast<int>(label != to);
          store(leads[other], load(leads[other]) - static_cast<float>(times * weight * factor));
        });
  }

  HUNCH_APART Tally move_blocks(std::size_t first, std::size_t last, std::size_t worker) {
    Tally part;
    if (shared_.rounds.interrupted()) return part;
    GroupSums<Sum>& sums = shared_.sums[worker];
    sums.fit(level_.count());
    const auto label_of = [labels = labels_.data()](Vertex vertex) { return load(labels[vertex]); };
    const double factor = 1 / shared_.weight;
    for (std::size_t block = first; block < last; ++block) {
      for (Vertex vertex = order_.first(block), end = order_.last(block); vertex < end; ++vertex) {
        if (load(leads_[vertex]) >= 0) continue;
        const Vertex own = label_of(vertex);
        const Choice choice = choose(vertex, sums, label_of);
        part.edges += level_.sides.degree(vertex);
        if (choice.label == own) continue;
        part.change += choice.gain;
        store(labels_[vertex], choice.label);
        shift_volume(vertex, own, choice.label);
        if (tells_) tell_neighbors(vertex, own, choice.label, factor);
      }
    }
    return part;
  }

  Tally sweep_in_place() {
    return team_.sum_ranges(order_.size(), order_.grain(),
                            [&](std::size_t first, std::size_t last, std::size_t worker) {
                              return move_blocks(first, last, worker);
                            });
  }

  // A block sees its own moves at once, and the others' when the turn ends.
  HUNCH_APART Tally propose(std::size_t block, std::size_t worker) {
    GroupSums<Sum>& sums = shared_.sums[worker];
    sums.fit(level_.count());
    const Vertex first = order_.first(block);
    const Vertex size = order_.last(block) - first;
    const auto label_of = [=, labels = labels_.data(), proposed = proposed_.data()](Vertex vertex) {
      return (vertex - first < size ? proposed : labels)[vertex];
    };
    Tally part;
    for (Vertex vertex = first; vertex < first + size; ++vertex) {
      if (leads_[vertex] >= 0) continue;
      const Choice choice = choose(vertex, sums, label_of);
      proposed_[vertex] = choice.label;
      part += {.edges = level_.sides.degree(vertex), .change = choice.gain};
    }
    return part;
  }

  HUNCH_APART Tally sweep_in_turns() {
    if (level_.count() < fewest_for_turns) return move_blocks(0, order_.size(), 0);
    if (proposed_.empty()) proposed_.assign(labels_.begin(), labels_.end());
    Tally swept;
    std::vector<Vertex> moved;
    for (std::size_t turn = 0; turn < turns && !shared_.rounds.interrupted(); ++turn) {
      const std::size_t first = order_.size() * turn / turns;
      const std::size_t last = order_.size() * (turn + 1) / turns;
      swept += team_.sum_ranges(last - first, 1,
                                [&](std::size_t at, std::size_t /*end*/, std::size_t worker) {
                                  return propose(first + at, worker);
                                });
      moved.clear();
      for (std::size_t block = first; block < last; ++block) {
        for (Vertex vertex = order_.first(block); vertex < order_.last(block); ++vertex) {
          if (proposed_[vertex] == labels_[vertex]) continue;
          shift_volume(vertex, std::exchange(labels_[vertex], proposed_[vertex]),
                       proposed_[vertex]);
          if (tells_) moved.push_back(vertex);
        }
      }
      // Every thread stores the same, so their order does not matter.
      const auto wake_neighbors = [&](std::size_t at) {
        level_.sides.for_each<Sum>(moved[at], [&](Vertex other, Sum /*weight*/) {
          if (labels_[other] != labels_[moved[at]]) store(leads_[other], -1.0F);
        });
      };
      team_.for_each(moved.size(), wake_neighbors, 256);
    }
    return swept;
  }

  const LeidenLevel& level_;
  std::span<Vertex> labels_;
  LeidenShared<Sum>& shared_;
  const Team& team_;
  BlockOrder order_;
  Volumes totals_;
  /// In modularity, by how much a vertex's community is surely the best; below 0 if that is open.
  Buffer<float> leads_;
  std::vector<Vertex> proposed_;
  bool tells_ = true;
};

}  // namespace hunch::detail
