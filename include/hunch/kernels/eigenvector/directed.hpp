// The leading eigenvector of a directed graph, class by class (Rothblum, 1975). The classes with
// the largest eigenvalue are *basic*. One that reaches no other has an eigenvector: its own, and
// what flows from there downstream. On the whole graph at once, an iteration may be slow where
// basic classes follow each other, and is misled by long acyclic parts.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <span>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/linear/sums.hpp"
#include "hunch/engine/spectral/perron_vector.hpp"
#include "hunch/kernels/eigenvector/classes.hpp"

namespace hunch::detail {

class ClassSpectra {
 public:
  /// `graph` has weights only if they count, and one above 0.
  HUNCH_LAZY HUNCH_COLD ClassSpectra(const Graph& graph, double tolerance, Rounds& rounds)
      : out_(graph.out()),
        in_(in_edges(rounds, graph)),
        tolerance_(tolerance),
        rounds_(rounds),
        classes_(class_labels(graph, rounds), team_of(rounds)),
        own_(large_vector(graph.vertex_count(), 1.0)),
        ceilings_(classes_.count()) {
    solve_classes();
  }

  double radius() const { return radius_; }
  /// Each class's own vector, which is 0 unless the class is basic.
  HUNCH_LAZY std::vector<double> basic_vectors() const {
    std::vector<double> vector = large_vector<double>(own_.size());
    for (Vertex vertex = 0; vertex < own_.size(); ++vertex)
      vector[vertex] = is_basic(classes_.home[vertex]) ? own_[vertex] : 0;
    return vector;
  }

  /// Where several classes have an eigenvector, it takes those that end the longest chains of basic
  /// classes, as the power iteration would.
  HUNCH_LAZY std::vector<double> eigenvector(bool& unique) {
    const std::vector<Vertex> order = downstream_order();
    std::vector<Vertex> heights(classes_.count());
    std::vector<bool> reaches_basic(classes_.count());
    if (basic_count_ > 1) weigh_chains(order, heights, reaches_basic);
    const Vertex highest = std::ranges::max(heights);
    std::vector<double> vector = large_vector<double>(own_.size());
    std::size_t ends = 0;
    for (const Vertex group : order) {
      if (!is_basic(group) || reaches_basic[group]) continue;
      ++ends;
      if (heights[group] < highest) continue;
      double sum = 0;
      for (const Vertex member : classes_.of(group)) sum += own_[member];
      for (const Vertex member : classes_.of(group)) vector[member] = sum * own_[member];
    }
    unique = ends == 1;
    flow_down(order, vector);
    return vector;
  }

 private:
  /// Eigenvalues this close count as equal, however small their residuals.
  static constexpr double least_gap = 1e-12;

  bool is_basic(Vertex group) const { return ceilings_[group] >= floor_; }

  // No eigenvalue of a class is above its largest in-weight, or out-weight.
  HUNCH_LAZY void solve_classes() {
    team_of(rounds_).for_each(
        classes_.count(),
        [&](Vertex group) {
          const std::span<const Vertex> members = classes_.of(group);
          if (members.size() == 1) {
            in_.for_each_edge(members[0], [&](Vertex other, double weight) {
              ceilings_[group] += other == members[0] ? weight : 0;
            });
            return;
          }
          std::array<double, 2> most{};
          for (const Vertex member : members) {
            most[0] = std::max(most[0], total_weight(in_, in_.weighted(), member));
            most[1] = std::max(most[1], total_weight(out_, in_.weighted(), member));
          }
          ceilings_[group] = std::min(most[0], most[1]);
        },
        2048);
    std::vector<Vertex> open;
    for (Vertex group = 0; group < classes_.count(); ++group) {
      if (classes_.of(group).size() > 1) open.push_back(group);
      if (classes_.of(group).size() == 1) take(group, ceilings_[group], 0);
    }
    std::ranges::sort(open, {}, [&](Vertex group) { return std::pair(-ceilings_[group], group); });
    for (const Vertex group : open) {
      if (!is_basic(group)) break;
      if (group == open[0] || !rounds_.interrupted()) solve(group, group == open[0]);
    }
    for (Vertex group = 0; group < classes_.count(); ++group) basic_count_ += is_basic(group);
  }

  void take(Vertex group, double value, double residual) {
    const double doubt = std::min(0.5, (2 * residual) + least_gap);
    ceilings_[group] = value * (1 + doubt);
    floor_ = std::max(floor_, value * (1 - doubt));
    radius_ = std::max(radius_, value);
  }

  // Most classes take one restart, and share a round.
  HUNCH_LAZY void solve(Vertex group, bool is_first) {
    // Restarts with no gain after which some are cautious, and after which it gives up.
    constexpr std::size_t patience = 4;
    const Team& team = team_of(rounds_);
    const std::span<const Vertex> members = classes_.of(group);
    const Adjacency rows = rows_of(members);
    const double scale = 1 / ceilings_[group];
    const auto times = [&](const double* from, double* to) {
      multiply(rows, rows.weighted(), from, to, team);
      if (rows.weighted()) team.for_each(members.size(), [&](std::size_t at) { to[at] *= scale; });
      rounds_.count(rows.arc_count());
    };
    const double unit = rows.weighted() ? ceilings_[group] : 1;
    // A small class is solved to the end at once, which settles ties.
    const double tolerance = members.size() <= Hessenberg::most ? 1e-14 : tolerance_;
    PerronSearch<> search(members.size(), team);
    Stall stall;
    double residual = search.measure(times);
    for (std::size_t done = 0; residual > tolerance; ++done) {
      const std::size_t stalled = stall.after(residual);
      if (stalled > (residual < 1e-11 ? 2 * patience : 1000 + members.size())) break;
      const bool counts = is_first || done > 1;
      if (counts && !rounds_.next()) break;
      search.improve(times, tolerance / 2, stalled > patience);
      residual = search.measure(times);
      if (counts) rounds_.end(residual);
    }
    for (std::size_t at = 0; at < members.size(); ++at) own_[members[at]] = search.vector()[at];
    take(group, search.value() * unit, residual);
  }

  HUNCH_LAZY Adjacency rows_of(std::span<const Vertex> members) {
    if (members.size() == own_.size()) return in_;
    if (names_.empty()) names_ = large_vector(own_.size(), no_vertex);
    for (Vertex at = 0; at < members.size(); ++at) names_[members[at]] = at;
    Adjacency rows = rows_among(
        in_, members, [names = names_.data()](Vertex at) { return names[at]; }, team_of(rounds_));
    for (const Vertex member : members) names_[member] = no_vertex;
    return rows;
  }

  /// Calls visit(class) for each edge that leaves the class.
  template <std::invocable<Vertex> Visit>
  void for_each_exit(Vertex group, const Visit& visit) {
    for (const Vertex member : classes_.of(group)) {
      rounds_.count(out_.degree(member));
      out_.for_each_edge(member, [&](Vertex other, double weight) {
        if (classes_.home[other] != group && weight > 0) visit(classes_.home[other]);
      });
    }
  }

  // The basic classes and all that they reach, in topological order, by a depth-first search.
  HUNCH_LAZY std::vector<Vertex> downstream_order() {
    if (classes_.count() == 1) return {0};
    std::vector<Vertex> order;
    std::vector<std::uint8_t> entered(classes_.count());
    // A class, and whether this entry is its end.
    std::vector<std::pair<Vertex, bool>> stack;
    for (Vertex group = 0; group < classes_.count(); ++group) {
      if (is_basic(group)) stack.emplace_back(group, false);
    }
    while (!stack.empty()) {
      const auto [group, ends] = stack.back();
      stack.pop_back();
      if (ends) order.push_back(group);
      if (std::exchange(entered[group], 1) != 0) continue;
      stack.emplace_back(group, true);
      for_each_exit(group, [&](Vertex next) {
        if (entered[next] == 0) stack.emplace_back(next, false);
      });
    }
    std::ranges::reverse(order);
    return order;
  }

  // A class's height is the most basic classes on a path to it.
  HUNCH_LAZY void weigh_chains(std::span<const Vertex> order, std::vector<Vertex>& heights,
                               std::vector<bool>& reaches_basic) {
    for (const Vertex group : order) {
      heights[group] += is_basic(group) ? 1 : 0;
      for_each_exit(group,
                    [&](Vertex next) { heights[next] = std::max(heights[next], heights[group]); });
    }
    for (std::size_t at = order.size(); at-- > 0;) {
      for_each_exit(order[at], [&](Vertex next) {
        if (is_basic(next) || reaches_basic[next]) reaches_basic[order[at]] = true;
      });
    }
  }

  // Gauss-Seidel on each class in turn. It converges, as the class's eigenvalue is the smaller.
  HUNCH_LAZY void flow_down(std::span<const Vertex> order, std::vector<double>& vector) {
    // Scores may grow along a path without end, and are scaled back from here.
    constexpr double too_large = 1e30;
    std::vector<Vertex> scored;
    for (const Vertex group : order) {
      if (is_basic(group)) std::ranges::copy(classes_.of(group), std::back_inserter(scored));
    }
    for (const Vertex group : order) {
      if (is_basic(group)) continue;
      const std::span<const Vertex> members = classes_.of(group);
      double largest = 0;
      for (bool settled = false; !settled;) {
        double change = 0;
        for (const Vertex member : members) {
          double inflow = 0;
          double loop = 0;
          in_.for_each_edge(member, [&](Vertex other, double weight) {
            (other == member ? loop : inflow) += other == member ? weight : weight * vector[other];
          });
          const double score = inflow / (radius_ - loop);
          change += std::abs(score - std::exchange(vector[member], score));
          largest = std::max(largest, score);
          rounds_.count(in_.degree(member));
        }
        settled =
            members.size() == 1 || !(change > tolerance_ / 4 * largest) || rounds_.interrupted();
      }
      scored.insert(scored.end(), members.begin(), members.end());
      if (largest < too_large) continue;
      for (const Vertex vertex : scored) vector[vertex] /= largest;
      std::erase_if(scored, [&](Vertex vertex) { return vector[vertex] == 0; });
    }
  }

  Adjacency out_;
  Adjacency in_;
  double tolerance_;
  Rounds& rounds_;
  Grouping classes_;
  /// Within each class that was solved, its own vector.
  std::vector<double> own_;
  /// Above each class's eigenvalue, and below the largest.
  std::vector<double> ceilings_;
  double floor_ = 0;
  double radius_ = 0;
  std::size_t basic_count_ = 0;
  /// Within the class at hand.
  std::vector<Vertex> names_;
};

}  // namespace hunch::detail
