// The k-core: what is left once vertices of degree below k are removed, again and again. They get
// their values afterwards from their own edges, by the kernel's operator.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <string_view>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/traversal/peeling.hpp"
#include "hunch/reduce/parts/merging.hpp"

namespace hunch {
namespace detail {

class CorePeeler {
 public:
  HUNCH_LAZY CorePeeler(const Graph& graph, const ReduceContext& context)
      : edges_(graph, context.threads),
        team_(context.threads),
        pinned_(pinned_vertices(graph, context.needs)),
        leader_(each_alone(graph.vertex_count())),
        peeling_(edges_, degrees(), team_) {}

  /// Peels down to the k-core, and returns the share of the edges that it has.
  HUNCH_LAZY double peel(EdgeIndex k) {
    for (const Vertex vertex : peeling_.peel(static_cast<Vertex>(std::min<EdgeIndex>(k, pin) - 1)))
      leader_[vertex] = no_vertex;
    visited_ += peeling_.take_visited();
    const EdgeIndex left = team_.sum(static_cast<Vertex>(leader_.size()), [&](Vertex vertex) {
      return EdgeIndex{leader_[vertex] == vertex ? peeling_.degree(vertex) % pin : 0};
    });
    return static_cast<double>(left) /
           static_cast<double>(std::max<EdgeIndex>(1, edges_.arc_count()));
  }

  const std::vector<Vertex>& leaders() const { return leader_; }
  EdgeIndex visited() const { return visited_; }

 private:
  /// Added to the degree of a vertex that must stay.
  static constexpr Peeling::Degree pin = 1U << 31;

  HUNCH_LAZY Buffer<Peeling::Degree> degrees() const {
    Buffer<Peeling::Degree> found(leader_.size());
    team_.for_each(static_cast<Vertex>(leader_.size()), [&](Vertex vertex) {
      found[vertex] = static_cast<Vertex>(edges_.degree(vertex)) + (pinned_[vertex] ? pin : 0);
    });
    return found;
  }

  BothWays edges_;
  Team team_;
  Bitmap pinned_;
  std::vector<Vertex> leader_;
  Peeling peeling_;
  EdgeIndex visited_ = 0;
};

}  // namespace detail

struct KCore {
  /// In-edges and out-edges both count. 0 takes about the largest k that leaves `keep` of the
  /// edges.
  std::size_t k = 0;
  double keep = 0.8;
  std::size_t recovery_rounds = 3;

  static constexpr std::string_view name = "kcore";
  static constexpr bool suits(Traits traits) { return traits.family == Family::scores; }

  HUNCH_LAZY Reduction reduce(const Graph& graph, const ReduceContext& context) const {
    detail::require_range(keep > 0 && keep <= 1, "keep", keep, "above 0, and at most 1");
    const detail::Team team(context.threads);
    detail::CorePeeler peeler(graph, context);
    if (k > 0) peeler.peel(k);
    std::vector<Vertex> leader = peeler.leaders();
    for (EdgeIndex tried = 1;
         k == 0 && tried <= 2 * EdgeIndex{graph.vertex_count()} && peeler.peel(tried) >= keep;
         tried += 1 + (tried / 4)) {
      leader = peeler.leaders();
    }
    detail::Grouping groups(std::move(leader), team);
    if (groups.count() == graph.vertex_count())
      return detail::on_same_vertices(graph, peeler.visited());
    Graph small = detail::merged_graph(graph, groups, {detail::blend_for(context.needs, graph)},
                                       context, detail::KeepsAll{});
    Reduction reduction = detail::of_leaders(std::move(small), std::move(groups), team);
    reduction.recovered = detail::removed_vertices(reduction, team);
    reduction.recovery_rounds = recovery_rounds;
    detail::recipe_of(reduction).edges_visited = peeler.visited() + detail::both_sides(graph);
    return reduction;
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
