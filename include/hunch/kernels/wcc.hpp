// Weakly connected components, each labelled by its smallest vertex. The tuned path is Afforest
// (Sutton, Ben-Nun and Barak, 2018): two edges of each vertex join most of the largest component,
// whose other edges then need no visit.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/core/metrics.hpp"
#include "hunch/engine/run/solve.hpp"
#include "hunch/kernels/wcc/live_forest.hpp"
#include "hunch/kernels/wcc/stretches.hpp"

namespace hunch {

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
      return detail::solve<false, false>(*this, graph, rounds, std::move(start));
    const detail::Team& team = detail::team_of(rounds);
    const Adjacency& out = graph.out();
    std::vector<Vertex> labels = detail::large_vector<Vertex>(count);
    const detail::Forest forest{labels.data()};
    const bool started = rounds.next();
    if (detail::Stretches stretches(graph, team); started && !is_dense(graph) && stretches.suit()) {
      stretches.label(forest);
      rounds.count(out.arc_count());
      rounds.end(1);
      const bool done = rounds.next();
      if (done) stretches.link_the_rest(forest);
      forest.flatten(count, team);
      if (done) rounds.end(0);
      return {{std::move(labels)}, done ? Guarantee::exact(metric) : Guarantee{}, done};
    }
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

  HUNCH_LAZY std::unique_ptr<detail::Repair<Answer>> track(const Graph& graph, const Answer& answer,
                                                           Rounds& rounds) const {
    return std::make_unique<detail::LiveForest<>>(detail::live_graph_for(*this, graph, {}, rounds),
                                                  answer, Guarantee::exact(metric));
  }

  HUNCH_LAZY static Accuracy accuracy(const Graph& /*graph*/, const Answer& found,
                                      const Answer& truth, std::size_t /*top*/) {
    return detail::partition_accuracy(found.values, truth.values);
  }

 private:
  static constexpr std::size_t grain = 4096;

  static bool is_dense(const Graph& graph) {
    return graph.out().arc_count() > 4 * EdgeIndex{graph.vertex_count()};
  }

  // Skipping a component that holds most vertices pays, though the rest must then look both ways.
  HUNCH_LAZY static void link_the_rest(const Graph& graph, detail::Forest forest, Rounds& rounds) {
    const Vertex count = graph.vertex_count();
    const Vertex giant = forest.commonest_root(count);
    const bool skips = is_dense(graph);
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
