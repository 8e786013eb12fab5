// Label propagation on the ranks, by the kernel's own update of a vertex.
//
// A vertex takes at most `damping` times any change in its neighbours' scores. So the residual on
// the whole graph is at most that of a round on the ghosts as they are, plus the damping times the
// largest change that was held back.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "hunch/distributed/loops/levels.hpp"
#include "hunch/distributed/loops/program.hpp"
#include "hunch/kernels/labelprop.hpp"

namespace hunch::detail::mpi {

class LabelSweeps {
 public:
  /// `kernel` and `now` go by place.
  LabelSweeps(Stage& stage, const LabelPropagation& kernel, ClassScores& now)
      : stage_(stage),
        kernel_(kernel),
        halo_(stage.sources()),
        spreader_(stage.graph, kernel.labels, kernel.classes, kernel.damping, stage.weighted,
                  stage.rounds),
        now_(now),
        width_(kernel.classes),
        shown_(halo_.boundary().size() * width_),
        marked_(stage.own_count) {}

  /// Returns the residual of the scores that it leaves.
  HUNCH_LAZY double run() {
    Rounds& rounds = stage_.rounds;
    const Plan& plan = stage_.plan;
    const bool plain = is_plain(rounds);
    // With only a number of rounds given, the textbook iteration takes them all.
    const double tolerance = plain && plan.rounds && !plan.error ? 0 : rounds.error();
    const RoundEdges edges{.in = stage_.own.in};
    ClassScores next;
    Stall stall;
    double change = infinity;
    for (bool ending = false;;) {
      const double held = kernel_.damping * show(plain ? 0 : held_share * tolerance);
      ending = ending || !rounds.next();
      if (!ending && !plain && !rounds.deterministic() && change > tolerance) {
        change = stage_.ranks.largest(sweep_in_place());
      } else {
        change = stage_.ranks.largest(spreader_.step(&edges, now_, next)) + held;
        if (change <= tolerance || ending) {
          if (!ending) rounds.end(change);
          return change;
        }
        std::copy_n(next.scores.begin(), stage_.own_count * width_, now_.scores.begin());
      }
      rounds.end(change);
      ending = !plan.rounds && stall.after(change) > longest_stall / 4;
      if (ending) rounds.note("stopped, as the rounds no longer settle");
    }
  }

 private:
  /// Changes up to this share of the goal are held back, and leave the rest to the sweeps.
  static constexpr double held_share = 0.25;
  /// A faint score still decides a class, so a change that is held back is small beside it too.
  static constexpr double held_part_of_scores = 1.0 / 64;

  HUNCH_LAZY double sweep_in_place() {
    stage_.rounds.count(stage_.own.in.arc_count());
    const auto sweep_range = [&](Vertex first, Vertex last, std::size_t worker) {
      Largest most;
      for (Vertex vertex = first; vertex < last; ++vertex)
        most += Largest{spreader_.update_in_place(now_.scores.data(), vertex, worker)};
      return most;
    };
    return stage_.team.sum_ranges(stage_.own_count, sweep_grain(stage_.own.in), sweep_range).value;
  }

  /// Sends the boundary's changes but for those up to `allowed`, and returns the largest such.
  double show(double allowed) {
    const std::vector<Vertex>& boundary = halo_.boundary();
    double held = 0;
    for (std::size_t at = 0; at < boundary.size(); ++at) {
      double change = 0;
      double size = 0;
      for (std::size_t label = 0; label < width_; ++label) {
        change += std::abs(now_.of(boundary[at])[label] - shown_[(at * width_) + label]);
        size += now_.of(boundary[at])[label];
      }
      marked_[boundary[at]] = change > std::min(allowed, held_part_of_scores * size) ? 1 : 0;
      if (marked_[boundary[at]] == 0) held = std::max(held, change);
    }
    const bool sent_all = halo_.show(now_.scores.data(), marked_.data(), width_);
    for (std::size_t at = 0; at < boundary.size(); ++at) {
      if (sent_all || marked_[boundary[at]] != 0)
        std::ranges::copy(now_.of(boundary[at]), shown_.data() + (at * width_));
    }
    return stage_.ranks.largest(sent_all ? 0 : held);
  }

  Stage& stage_;
  const LabelPropagation& kernel_;
  const Halo& halo_;
  LabelSpreader spreader_;
  ClassScores& now_;
  std::size_t width_;
  /// What the ghosts of the boundary hold.
  std::vector<double> shown_;
  std::vector<std::uint8_t> marked_;
};

/// Collective: the kernel's own count, with the rounding of the longest row on any rank.
HUNCH_LAZY std::size_t count_certain(Stage& stage, const LabelPropagation& kernel,
                                     ClassScores& answer, double residual) {
  EdgeIndex longest = 0;
  for (Vertex vertex = 0; vertex < stage.own_count; ++vertex)
    longest = std::max(longest, stage.own.in.degree(vertex));
  stage.ledger.proved.bound =
      residual + (static_cast<double>(stage.ranks.largest(longest)) * 0x1p-51);
  // It would also pass classes on, within this rank alone.
  const std::vector<Label> chosen = answer.values;
  kernel.finish(stage.graph, answer, stage.rounds);
  answer.values = chosen;
  return stage.ranks.sum(answer.certain);
}

/// Collective: each open vertex that a path of open ones leads to from one with a class takes the
/// class that is fewest edges away. Returns them, nearest first.
HUNCH_LAZY HUNCH_APART std::vector<Vertex> spread_classes(Stage& stage, std::vector<Label>& classes,
                                                          std::vector<std::uint8_t> is_open) {
  if (!stage.ranks.any(std::count(is_open.begin(), is_open.begin() + stage.own_count, 1) > 0))
    return {};
  std::vector<Vertex> classed;
  for (Vertex vertex = 0; vertex < stage.own_count; ++vertex) {
    if (classes[vertex] != no_label) classed.push_back(vertex);
  }
  std::vector<Id> numbers(classes.begin(), classes.end());
  const auto follow = [&](const std::vector<Vertex>& level, Offer offer) {
    EdgeIndex edges = 0;
    for (const Vertex from : level) {
      for (const Vertex to : stage.own.out.neighbors(from)) {
        if (is_open[to] != 0) offer(to, numbers[from]);
      }
      edges += stage.own.out.degree(from);
    }
    return edges;
  };
  std::vector<Vertex> reached =
      spread_by_levels(stage, std::move(classed), numbers, is_open, follow);
  for (const Vertex vertex : reached) classes[vertex] = static_cast<Label>(numbers[vertex]);
  return reached;
}

/// Collective: the same, for all the vertices that have no class.
HUNCH_LAZY std::vector<Vertex> take_nearest_classes(Stage& stage, std::vector<Label>& classes) {
  std::vector<std::uint8_t> is_open(classes.size());
  for (Vertex vertex = 0; vertex < stage.own_count; ++vertex)
    is_open[vertex] = classes[vertex] == no_label ? 1 : 0;
  return spread_classes(stage, classes, std::move(is_open));
}

/// Collective: the scores to choose the classes by. As on one machine, those below the residual are
/// made again from zero, in the order of their distance from the trusted ones.
HUNCH_LAZY ClassScores with_faint_repaired(Stage& stage, const LabelPropagation& kernel,
                                           ClassScores answer, double residual) {
  const FaintScores faint(stage.graph, stage.weighted, kernel.damping, answer, stage.rounds);
  std::vector<Label> trusted(kernel.labels.size(), 0);
  std::vector<std::uint8_t> steady(trusted.size());
  const auto classify = [&](Vertex vertex) {
    if (kernel.labels[vertex] != no_label || !faint.is_low(vertex, residual)) return EdgeIndex{0};
    trusted[vertex] = no_label;
    steady[vertex] = faint.is_steady(vertex) ? 1 : 0;
    return stage.own.in.degree(vertex);
  };
  const EdgeIndex arcs = stage.team.sum(stage.own_count, classify, 1024);
  stage.rounds.count(arcs);
  if (!stage.ranks.any(arcs > 0)) return answer;
  // A low score is trusted too if it is steady, and has a steady way back to a high one.
  spread_classes(stage, trusted, std::move(steady));
  const std::vector<Vertex> order = take_nearest_classes(stage, trusted);
  std::vector<std::uint8_t> is_faint(stage.own_count);
  for (const Vertex vertex : order) {
    is_faint[vertex] = 1;
    std::fill_n(&answer.scores[vertex * answer.classes], answer.classes, 0);
  }

  LabelSpreader spreader(stage.graph, kernel.labels, kernel.classes, kernel.damping, stage.weighted,
                         stage.rounds);
  std::vector<double> before(answer.classes);
  for (std::size_t turn = 1;; ++turn) {
    stage.sources().show(answer.scores.data(), is_faint.data(), answer.classes);
    bool grows = false;
    for (const Vertex vertex : order) {
      double* const row = &answer.scores[vertex * answer.classes];
      std::copy_n(row, answer.classes, before.data());
      spreader.update_in_place(answer.scores.data(), vertex, 0);
      stage.rounds.count(stage.own.in.degree(vertex));
      for (std::size_t at = 0; at < answer.classes; ++at) {
        if (row[at] <= FaintScores::least_score) row[at] = 0;
        grows = grows || row[at] > before[at] * faint.least_growth();
      }
    }
    if (!stage.ranks.any(grows) || turn >= faint.most_sweeps(residual) || stage.ranks.stop())
      return answer;
  }
}

HUNCH_LAZY Solution<ClassScores> solve(Stage& stage, LabelPropagation kernel,
                                       const std::vector<Id>& /*from*/, const ClassScores& start) {
  const Part& part = stage.part;
  require_own(part, kernel.labels.size(), "labels");
  kernel.classes = stage.ranks.largest(std::max(kernel.classes, count_classes(kernel.labels)));
  kernel.labels = part.by_place(kernel.labels, no_label);
  check_rows(stage, kernel);
  if (stage.ranks.any(!start.values.empty()))
    stage.rounds.note("the start had no effect: on several ranks, the scores rise from 0");
  stage.ledger.enter(&Seconds::compute);
  ClassScores answer;
  answer.classes = kernel.classes;
  answer.scores = large_vector<double>(kernel.labels.size() * kernel.classes);
  for (const Vertex vertex : labelled_vertices(kernel.labels))
    answer.scores[(vertex * kernel.classes) + kernel.labels[vertex]] = 1;
  const double residual = LabelSweeps(stage, kernel, answer).run();

  stage.ledger.enter(&Seconds::finish);
  if (is_plain(stage.rounds) || residual == 0 || stage.ledger.stats.rounds == 0) {
    choose_classes(answer, stage.own_count, stage.team);
  } else {
    ClassScores repaired = with_faint_repaired(stage, kernel, answer, residual);
    choose_classes(repaired, stage.own_count, stage.team);
    answer.values = std::move(repaired.values);
  }
  answer.values.resize(kernel.labels.size(), no_label);
  answer.certain = count_certain(stage, kernel, answer, residual);
  take_nearest_classes(stage, answer.values);
  answer.values = part.by_index(answer.values);
  answer.scores = part.by_index(answer.scores, answer.classes);
  return {std::move(answer), Guarantee::residual(LabelPropagation::metric, residual),
          residual <= stage.rounds.error()};
}

}  // namespace hunch::detail::mpi
