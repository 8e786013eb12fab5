// The k-core: what is left once vertices of degree below k are removed, again and again. They get
// their values afterwards from their own edges, by the kernel's operator.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <string_view>
#include <vector>

#include "hunch/core/lazy.hpp"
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
        degrees_(graph.vertex_count()),
        fallen_(team_) {
    team_.for_each(graph.vertex_count(),
                   [&](Vertex vertex) { degrees_[vertex] = edges_.degree(vertex); });
  }

  /// Peels down to the k-core, and returns the share of the edges that it has.
  HUNCH_LAZY double peel(EdgeIndex k) {
    const auto count = static_cast<Vertex>(leader_.size());
    const auto first = team_.select(count, [&](Vertex vertex) {
      return leader_[vertex] == vertex && degrees_[vertex] < k && !pinned_[vertex];
    });
    for (std::vector<Vertex> wave(first.begin(), first.end()); !wave.empty();) {
      for (const Vertex vertex : wave) leader_[vertex] = no_vertex;
      visited_ += team_.sum_ranges(
          wave.size(), 512, [&](std::size_t start, std::size_t end, std::size_t worker) {
            EdgeIndex arcs = 0;
            for (std::size_t at = start; at < end; ++at) {
              arcs += edges_.degree(wave[at]);
              edges_.for_each(wave[at], [&](Vertex other) {
                if (leader_[other] == other && fetch_add(degrees_[other], ~EdgeIndex{0}) == k &&
                    !pinned_[other])
                  fallen_[worker].push_back(other);
              });
            }
            return arcs;
          });
      wave.clear();
      for (std::size_t worker = 0; worker < fallen_.size(); ++worker) {
        wave.insert(wave.end(), fallen_[worker].begin(), fallen_[worker].end());
        fallen_[worker].clear();
      }
    }
    const EdgeIndex left = team_.sum(
        count, [&](Vertex vertex) { return leader_[vertex] == vertex ? degrees_[vertex] : 0; });
    return static_cast<double>(left) /
           static_cast<double>(std::max<EdgeIndex>(1, edges_.arc_count()));
  }

  const std::vector<Vertex>& leaders() const { return leader_; }
  EdgeIndex visited() const { return visited_; }

 private:
  BothWays edges_;
  Team team_;
  Bitmap pinned_;
  std::vector<Vertex> leader_;
  Buffer<EdgeIndex> degrees_;
  PerWorker<std::vector<Vertex>> fallen_;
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
