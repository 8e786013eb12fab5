// Weakly connected components, each labelled by its smallest vertex. The tuned path is Afforest
// (Sutton, Ben-Nun and Barak, 2018): two edges of each vertex join most of the largest component,
// whose other edges then need no visit.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "hunch/core/hash.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/core/metrics.hpp"
#include "hunch/engine/solve.hpp"

namespace hunch {
namespace detail {

/// Union-find for many threads. A parent is never larger than its child, so a root is the smallest.
struct Forest {
  Vertex* parents;

  HUNCH_LAZY void link(Vertex left, Vertex right) const {
    Vertex* const up = parents;
    left = load(up[left]);
    right = load(up[right]);
    while (left != right) {
      const auto [low, high] = std::pair<Vertex, Vertex>(std::minmax(left, right));
      Vertex above = load(up[high]);
      if (above == low || (above == high && replace(up[high], above, low))) return;
      const Vertex higher = load(up[above]);
      if (higher != above) store(up[high], higher);
      left = higher;
      right = load(up[low]);
    }
  }

  HUNCH_LAZY void flatten(Vertex count, const Team& team) const {
    team.for_ranges(count, Team::default_grain,
                    [up = parents](Vertex first, Vertex last, std::size_t /*worker*/) {
                      Vertex* const own = up;
                      for (Vertex vertex = first; vertex < last; ++vertex) {
                        const Vertex parent = load(own[vertex]);
                        Vertex root = parent;
                        for (Vertex above = load(own[root]); above != root; above = load(own[root]))
                          root = above;
                        if (root != parent) store(own[vertex], root);
                      }
                    });
  }

  HUNCH_LAZY Vertex commonest_root(Vertex count) const {
    std::array<Vertex, 127> roots{};
    for (std::size_t index = 0; index < roots.size(); ++index)
      roots[index] = parents[hash(0, index) % count];
    return *std::ranges::max_element(roots, {},
                                     [&](Vertex root) { return std::ranges::count(roots, root); });
  }
};

}  // namespace detail

struct Components {
  using Value = Vertex;
  using Answer = Values<Vertex>;
  static constexpr const char* metric = "misplaced";
  static constexpr Traits traits{
      .family = Family::monotone, .flow = Flow::both, .join = Join::equal, .names_vertices = true};

  static Vertex initial(Vertex vertex) { return vertex; }
  static Vertex gather(Vertex label, const Edge& /*edge*/) { return label; }
  static Vertex identity() { return no_vertex; }
  static Vertex combine(Vertex left, Vertex right) { return std::min(left, right); }
  static Vertex apply(Vertex vertex, Vertex label, Vertex offer) {
    return std::min({vertex, label, offer});
  }
  /// An edge matters while its two ends disagree.
  static double influence(Vertex label, Vertex offer, Vertex /*least*/) {
    return offer == label ? 0 : 1;
  }

  static Components on(const Reduction& /*reduction*/) { return {}; }

  HUNCH_LAZY Solution<Answer> solve(const Graph& graph, Rounds& rounds, Answer start) const {
    const Vertex count = graph.vertex_count();
    if (!start.values.empty() || count == 0)
      return detail::solve_program(*this, graph, rounds, std::move(start));
    const detail::Team& team = detail::team_of(rounds);
    const Adjacency& out = graph.out();
    std::vector<Vertex> labels = detail::large_vector<Vertex>(count);
    const detail::Forest forest{labels.data()};
    const bool started = rounds.next();
    // A smaller first neighbour is a valid parent as it stands, with no exchange.
    detail::Buffer<Vertex> seconds(count);
    rounds.count(
        team.sum_ranges(count, grain, [&](Vertex first, Vertex last, std::size_t /*worker*/) {
          EdgeIndex edges = 0;
          for (Vertex vertex = first; vertex < last; ++vertex) {
            if (vertex + 16 < last) detail::prefetch(out.neighbors(vertex + 16).data());
            const auto ends = started ? out.neighbors(vertex) : std::span<const Vertex>();
            labels[vertex] = ends.empty() ? vertex : std::min(vertex, ends[0]);
            seconds[vertex] =
                ends.empty() ? vertex : ends[ends.size() > 1 && ends[0] < vertex ? 1 : 0];
            edges += std::min<EdgeIndex>(2, ends.size());
          }
          return edges;
        }));
    if (!started) return {{std::move(labels)}, {}, false};
    forest.flatten(count, team);
    team.for_ranges(count, grain, [&](Vertex first, Vertex last, std::size_t /*worker*/) {
      const detail::Forest own = forest;
      const Vertex* const others = seconds.data();
      for (Vertex vertex = first; vertex < last; ++vertex) {
        if (vertex + 16 < last) detail::prefetch(own.parents + others[vertex + 16]);
        own.link(vertex, others[vertex]);
      }
    });
    forest.flatten(count, team);
    rounds.end(1);
    if (!rounds.next()) return {{std::move(labels)}, {}, false};
    link_the_rest(graph, forest, rounds);
    forest.flatten(count, team);
    rounds.end(0);
    return {{std::move(labels)}, Guarantee::exact(metric)};
  }

  HUNCH_LAZY static Accuracy accuracy(const Graph& /*graph*/, const Answer& found,
                                      const Answer& truth, std::size_t /*top*/) {
    return detail::partition_accuracy(found.values, truth.values);
  }

 private:
  static constexpr std::size_t grain = 4096;

  // Skipping a component that holds most vertices pays, though the rest must then look both ways.
  HUNCH_LAZY static void link_the_rest(const Graph& graph, detail::Forest forest, Rounds& rounds) {
    const Vertex count = graph.vertex_count();
    const Vertex giant = forest.commonest_root(count);
    const bool skips = graph.out().arc_count() > 4 * EdgeIndex{count};
    const Adjacency* const in =
        skips && graph.directed() ? &detail::in_edges(rounds, graph) : nullptr;
    rounds.count(detail::team_of(rounds).sum_ranges(
        count, grain, [&](Vertex first, Vertex last, std::size_t /*worker*/) {
          const detail::Forest own = forest;
          EdgeIndex edges = 0;
          for (Vertex vertex = first; vertex < last; ++vertex) {
            if (skips && detail::load(own.parents[vertex]) == giant) continue;
            const auto ends = graph.out().neighbors(vertex);
            for (std::size_t at = 1; at < ends.size(); ++at) own.link(vertex, ends[at]);
            edges += ends.size();
            if (in == nullptr) continue;
            for (const Vertex other : in->neighbors(vertex)) own.link(vertex, other);
            edges += in->degree(vertex);
          }
          return edges;
        }));
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
