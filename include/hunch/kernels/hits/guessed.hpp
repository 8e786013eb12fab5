// Half of a round of HITS under an EdgeRule: the authorities from the hubs, or the other way.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/filtered/kept_edges.hpp"
#include "hunch/engine/linear/sums.hpp"

namespace hunch::detail {

class GuessedHalfStep {
 public:
  GuessedHalfStep(const Adjacency& edges, bool weighted, bool outward, Rounds& rounds)
      : edges_(edges),
        rounds_(rounds),
        kept_(edges, weighted, outward),
        carried_(edges.vertex_count()),
        weighted_(weighted) {}

  /// On all the edges. `from` and `before` sum to 1, and so will `to`. Returns the change.
  HUNCH_LAZY double superstep(const EdgeRule& rule, const std::vector<double>& from,
                              const std::vector<double>& before, std::vector<double>& to) {
    const Team& team = team_of(rounds_);
    const Vertex count = edges_.vertex_count();
    if (to.empty()) to = large_vector<double>(count);
    AffineTerms<double> plain{};
    std::fill(plain.begin() + tile_size, plain.end(), 1);
    // A tile's vertices choose while its edges are still in the cache.
    const auto sum_range = [&](Vertex first, Vertex last, std::size_t /*worker*/) {
      double total = 0;
      for (Vertex size = 0; first < last; first += size) {
        size = std::min(tile_size, last - first);
        sum_neighbors(edges_, weighted_, from.data(), first, size, plain, carried_.data() + first);
        for (Vertex vertex = first; vertex < first + size; ++vertex) {
          total += carried_[vertex];
          if (kept_.is_due(rule, vertex)) choose(rule, vertex, from.data());
        }
      }
      return total;
    };
    const double total = team.sum_ranges(count, sweep_grain(edges_), sum_range);
    scale_ = total > 1e-300 && total < infinity ? 1 / total : 0;
    sum_ = 1;
    const auto scale = [&](Vertex vertex) {
      to[vertex] = scale_ > 0 ? carried_[vertex] * scale_ : 1.0 / count;
      return std::abs(to[vertex] - before[vertex]);
    };
    const double change = active_.superstep(edges_, rule.epsilon, team, scale).change;
    const auto carry = [&](Vertex vertex, Moves& part) {
      kept_.activate(rule, vertex, active_.change(vertex), to[vertex]);
      carried_[vertex] =
          rule.carries ? std::max(0.0, carried_[vertex] - kept_sum(vertex, from.data(), part)) : 0;
    };
    rounds_.count(edges_.arc_count() + active_.round<Moves>(team, &kept_, carry).edges);
    return change;
  }

  /// The active vertices, on their kept edges. The others rest, so the scores keep the superstep's
  /// scale, and `other` tells what those in `from` now sum to.
  HUNCH_LAZY double round(const GuessedHalfStep& other, const std::vector<double>& from,
                          std::vector<double>& scores) {
    if (scale_ == 0) return 0;
    const double shrink = 1 / std::max(1.0, other.sum_);
    const auto update = [&](Vertex vertex, Moves& part) {
      const double after =
          (carried_[vertex] + (kept_sum(vertex, from.data(), part) * shrink)) * scale_;
      const double move = after - std::exchange(scores[vertex], after);
      part.net += move;
      part.change += std::abs(move);
    };
    const Moves moves = active_.round<Moves>(team_of(rounds_), &kept_, update);
    rounds_.count(moves.edges);
    sum_ += moves.net;
    return moves.change;
  }

 private:
  struct Moves {
    EdgeIndex edges = 0;
    double change = 0;
    double net = 0;

    Moves& operator+=(const Moves& other) {
      return *this = {edges + other.edges, change + other.change, net + other.net};
    }
  };

  HUNCH_LAZY void choose(const EdgeRule& rule, Vertex vertex, const double* scores) {
    double whole = rule.running ? 0 : carried_[vertex];
    kept_.choose(
        rule, vertex,
        [&, grows = zero_if(!rule.running)](Vertex other, double weight, const auto& keeps) {
          const double term = scores[other] * weight;
          keeps(term, (whole += term * grows) + 1e-300);
        });
  }

  double kept_sum(Vertex vertex, const double* scores, Moves& part) const {
    double total = 0;
    part.edges += kept_.for_each(
        vertex, [&](Vertex other, double weight) { total += scores[other] * weight; });
    return total;
  }

  const Adjacency& edges_;
  Rounds& rounds_;
  KeptEdges kept_;
  ActiveVertices active_;
  Buffer<double> carried_;
  bool weighted_;
  double scale_ = 0;
  double sum_ = 1;
};

}  // namespace hunch::detail
