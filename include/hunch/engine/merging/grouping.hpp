// Which vertices of a graph become which vertex of a smaller one.
#pragma once

#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/core/parallel.hpp"
#include "hunch/engine/merging/leader_ranks.hpp"

namespace hunch::detail {

/// The vertices of the small graph, and where each original one goes.
struct Grouping {
  /// The small vertex that takes over a vertex's edges, or no_vertex.
  std::vector<Vertex> home;
  std::vector<Vertex> origin;
  std::vector<Vertex> member_offsets;
  std::vector<Vertex> members;
  LeaderRanks leads;

  /// `leader` names for each vertex itself, a vertex that names itself, or no_vertex.
  HUNCH_LAZY explicit Grouping(std::vector<Vertex> leader, const Team& team)
      : home(std::move(leader)) {
    const auto count = static_cast<Vertex>(home.size());
    const Buffer<Vertex> leaders =
        team.select(count, [&](Vertex vertex) { return home[vertex] == vertex; });
    origin.assign(leaders.begin(), leaders.end());
    leads = LeaderRanks(origin, count);
    team.for_each(count, [&](Vertex vertex) {
      home[vertex] = home[vertex] == no_vertex ? no_vertex : leads.rank(home[vertex]);
    });
    member_offsets.resize(origin.size() + 2);
    for (const Vertex group : home) {
      if (group != no_vertex) ++member_offsets[group + 2];
    }
    std::partial_sum(member_offsets.begin(), member_offsets.end(), member_offsets.begin());
    members.resize(member_offsets.back());
    for (Vertex vertex = 0; vertex < count; ++vertex) {
      if (home[vertex] != no_vertex) members[member_offsets[home[vertex] + 1]++] = vertex;
    }
  }

  Vertex count() const { return static_cast<Vertex>(origin.size()); }
  bool merges() const { return members.size() > origin.size(); }
  std::span<const Vertex> of(Vertex group) const {
    return {members.data() + member_offsets[group], members.data() + member_offsets[group + 1]};
  }
  double pairs(Vertex left, Vertex right) const {
    return static_cast<double>(of(left).size()) * static_cast<double>(of(right).size());
  }
};

inline std::vector<Vertex> each_alone(Vertex count) {
  // It becomes the groups' `home`, which is read at random.
  std::vector<Vertex> leader = large_vector<Vertex>(count);
  std::iota(leader.begin(), leader.end(), Vertex{0});
  return leader;
}

}  // namespace hunch::detail
