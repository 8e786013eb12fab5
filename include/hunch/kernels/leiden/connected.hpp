// Splits each community into its connected parts, which never lowers the modularity. As in Afforest
// (Sutton, Ben-Nun and Barak, 2018), a few edges of each vertex join most of a community, and only
// the vertices outside that part read all theirs.
#pragma once

#include <span>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/merging/summed_rows.hpp"
#include "hunch/kernels/wcc/forest.hpp"

namespace hunch::detail {

/// Each label is a vertex. Returns the smallest vertex of each one's part.
HUNCH_LAZY std::vector<Vertex> connected_parts(const Sides& sides, std::span<const Vertex> labels,
                                               Rounds& rounds) {
  constexpr EdgeIndex first_links = 2;
  const Team& team = team_of(rounds);
  const Vertex count = sides.vertex_count();
  std::vector<Vertex> roots = each_alone(count);
  const Forest forest{roots.data()};
  const auto link = [&](Vertex vertex, EdgeIndex most) {
    EdgeIndex visited = 0;
    for (const Adjacency& edges : sides.lists) {
      for (const Vertex other : edges.neighbors(vertex)) {
        ++visited;
        if (labels[other] != labels[vertex]) continue;
        forest.link(vertex, other);
        if (--most == 0) return visited;
      }
    }
    return visited;
  };
  const std::size_t grain = sweep_grain(sides.lists[0]);
  rounds.count(team.sum(count, [&](Vertex vertex) { return link(vertex, first_links); }, grain));
  forest.flatten(count, team);

  // Boyer and Moore's vote finds the part that has most of a community, if one has.
  struct Vote {
    Vertex root;
    Vertex lead;
  };
  Buffer<Vote> votes = team.filled(count, Vote{});
  for (Vertex vertex = 0; vertex < count; ++vertex) {
    Vote& vote = votes[labels[vertex]];
    vote.root = vote.lead == 0 ? roots[vertex] : vote.root;
    vote.lead += vote.root == roots[vertex] ? 1 : no_vertex;
  }
  const Buffer<Vertex> outside =
      team.select(count, [&](Vertex at) { return roots[at] != votes[labels[at]].root; });
  rounds.count(team.sum(
      outside.size(), [&](std::size_t at) { return link(outside[at], UINT64_MAX); }, grain));
  forest.flatten(count, team);
  return roots;
}

}  // namespace hunch::detail
