// Lets groups form before the true rule applies, under which the smallest label would flood those
// that have not. Ties fall at random, and a large group's votes are cut by those that its size
// alone would bring it, as in modularity. Pieces of one group, which votes cannot unite, join.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/kernels/communities/voters.hpp"

namespace hunch::detail {

class GroupForming {
 public:
  /// Each vertex must have itself as its label.
  HUNCH_LAZY explicit GroupForming(Voters& voters)
      : voters_(voters),
        total_(voters.team.sum(voters.count, [&](Vertex vertex) { return strength(vertex); })),
        own_sizes_(voters.count),
        sizes_(voters.count) {
    voters.team.for_each(voters.count, [&](Vertex vertex) {
      sizes_[vertex] = own_sizes_[vertex] =
          total_ == 0 ? 0 : static_cast<std::int64_t>(strength(vertex) / total_ * whole);
    });
    if (voters.weighted) voters.rounds.count(2 * voters.edges.arc_count());
  }

  /// Ends with each group named after its smallest vertex, and all awake.
  HUNCH_LAZY void run() {
    const double enough = std::max(voters_.rounds.error(0), 0.02);
    const auto choose = [&](Vertex vertex, std::size_t worker) {
      return best_group(vertex, worker);
    };
    const auto moving = [&](const LabelMove& move) {
      fetch_add(sizes_[voters_.labels[move.vertex]], -own_sizes_[move.vertex]);
      fetch_add(sizes_[move.label], own_sizes_[move.vertex]);
    };
    double moved = 1;
    for (int round = 0, joins = 0; round < 30 && voters_.rounds.next(); ++round) {
      moved = voters_.move_all(moved > 0.2, choose, moving);
      voters_.rounds.end(moved);
      if (moved <= enough && (++joins > 4 || join_pieces() <= enough)) break;
    }
    Buffer<Vertex> names = voters_.team.filled(voters_.count, no_vertex);
    for (Vertex vertex = 0; vertex < voters_.count; ++vertex) {
      Vertex& name = names[voters_.labels[vertex]];
      voters_.labels[vertex] = name = std::min(name, vertex);
      voters_.awake[vertex] = 1;
    }
  }

 private:
  /// The size of the whole graph. Sizes are whole numbers, to add up alike in any order.
  static constexpr double whole = 0x1p60;

  static double part(std::int64_t size) { return static_cast<double>(size) / whole; }

  HUNCH_LAZY double strength(Vertex vertex) const {
    const BothWays& edges = voters_.edges;
    if (!voters_.weighted) return static_cast<double>(edges.degree(vertex));
    double sum = 0;
    const auto add = [&](Vertex /*other*/, double weight) { sum += weight; };
    edges.out.for_each_edge(vertex, add);
    if (edges.directed) edges.in.for_each_edge(vertex, add);
    return sum;
  }

  HUNCH_LAZY LabelMove best_group(Vertex vertex, std::size_t worker) {
    const Vertex own = voters_.labels[vertex];
    const EdgeIndex degree = voters_.edges.degree(vertex);
    const double weight = part(own_sizes_[vertex]) * total_;
    Vote best{.label = own, .weight = -total_};
    double staying = 0;
    for (Vote vote : voters_.votes({&vertex, 1}, degree, worker)) {
      if (vote.weight == 0 || (vote.weight < best.weight && vote.label != own)) continue;
      const double size = part(sizes_[vote.label] - (vote.label == own ? own_sizes_[vertex] : 0));
      // Groups too small to expect a quarter of a vote stay tied: it is by chance that they grow.
      if (static_cast<double>(degree) * size > 0.25) vote.weight -= weight * size;
      if (vote.label == own) staying = vote.weight;
      vote.place = static_cast<std::uint32_t>(
          mix(voters_.toss + vote.label + (std::uint64_t{vertex} << 32)));
      if (vote.weight > best.weight || (vote.weight == best.weight && vote.place > best.place))
        best = vote;
    }
    return {best.label, vertex, (best.weight - staying) * static_cast<double>(degree) > weight / 2};
  }

  /// The weight between two groups beyond most of what chance gives. Pieces of one group have less
  /// between them than a random cut would, as the votes have sought a light one.
  double bond(Vertex group, Vertex other, double weight) const {
    return weight - (0.7 * total_ * part(sizes_[group]) * part(sizes_[other]));
  }

  /// The group with the strongest bond, unless that is slight beside the weight inside this one.
  HUNCH_LAZY Vote partner_among(std::span<const Vote> votes, Vertex group) const {
    Vote partner;
    double inside = 0;
    double strongest = 0;
    for (const Vote& vote : votes) {
      if (vote.label == group) {
        inside = vote.weight;
      } else if (const double offered = bond(group, vote.label, vote.weight); offered > strongest) {
        strongest = offered;
        partner = vote;
      }
    }
    return partner.weight < inside / 4 ? Vote{} : partner;
  }

  /// Returns the share of the vertices that moved.
  HUNCH_LAZY double join_pieces() {
    const std::span<Vertex> labels = voters_.labels;
    std::vector<Vertex> starts(labels.size() + 2);
    for (const Vertex label : labels) ++starts[label + std::size_t{2}];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    Buffer<Vertex> sorted(labels.size());
    for (Vertex vertex = 0; vertex < voters_.count; ++vertex)
      sorted[starts[labels[vertex] + 1]++] = vertex;
    const auto members = [&](Vertex group) {
      return std::span(sorted.data() + starts[group], sorted.data() + starts[group + 1]);
    };

    const Buffer<Vertex> groups =
        voters_.team.select(voters_.count, [&](Vertex group) { return sizes_[group] > 0; });
    std::vector<Vote> partners(groups.size());
    const auto find_partners = [&](std::size_t first, std::size_t last, std::size_t worker) {
      EdgeIndex visited = 0;
      for (std::size_t at = first; at < last; ++at) {
        EdgeIndex degree = 0;
        for (const Vertex member : members(groups[at])) degree += voters_.edges.degree(member);
        partners[at] =
            partner_among(voters_.votes(members(groups[at]), degree, worker), groups[at]);
        visited += degree;
      }
      return visited;
    };
    const std::size_t ranges = Team::range_count(voters_.count, sweep_grain(voters_.edges.out));
    voters_.rounds.count(
        voters_.team.sum_ranges(groups.size(), 1 + (groups.size() / (ranges + 1)), find_partners));

    std::size_t moved = 0;
    std::vector<bool> grown(labels.size());
    for (std::size_t at = 0; at < groups.size(); ++at) {
      const Vertex group = groups[at];
      if (partners[at].label == no_vertex || grown[group]) continue;
      // The partner may have joined another by now.
      const Vertex other = labels[members(partners[at].label).front()];
      if (bond(group, other, partners[at].weight) <= 0) continue;
      grown[other] = true;
      sizes_[other] += std::exchange(sizes_[group], 0);
      for (const Vertex member : members(group)) {
        labels[member] = other;
        voters_.awake[member] = 1;
      }
      moved += members(group).size();
    }
    return voters_.share(moved);
  }

  Voters& voters_;
  double total_;
  /// The share of all the weight that lies at each vertex, and at each label.
  Buffer<std::int64_t> own_sizes_;
  Buffer<std::int64_t> sizes_;
};

}  // namespace hunch::detail
