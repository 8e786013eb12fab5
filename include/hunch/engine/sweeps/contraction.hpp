// What a kernel's contraction() proves, and the check that its rounds bear it out.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/gather.hpp"
#include "hunch/engine/linear/sums.hpp"

namespace hunch::detail {

/// How a loop over a vertex program's values ended.
struct Settled {
  Guarantee guarantee{};
  bool converged = false;
};

/// The rounding of one operation in the narrowest type that the program computes in.
template <VertexProgram P>
inline constexpr double program_roundoff =
    std::same_as<typename P::Value, float> || std::same_as<SentOf<P>, float> ||
            std::same_as<MessageOf<P>, float>
        ? unit_roundoff<float>
        : unit_roundoff<double>;

[[noreturn]] HUNCH_COLD inline void refuse_contraction(double claimed, double seen) {
  throw UsageError("the kernel's contraction() is " + rounded_text(claimed, 6) +
                   ", but a round on this graph leaves " + rounded_text(seen, 6) +
                   " times the L1 distance between two vectors");
}

HUNCH_COLD inline void note_floor(Rounds& rounds) {
  rounds.note(
      "stopped at the rounding floor: no smaller error can be proved for values this large");
}

HUNCH_LAZY double l1_norm(const std::vector<double>& values, const Team& team) {
  return team.sum(values.size(), [&](std::size_t at) { return std::abs(values[at]); });
}

/// The most edges that one vertex reads.
HUNCH_LAZY HUNCH_APART double largest_degree_read(const RoundEdges& edges, const Team& team) {
  const bool both_ways = edges.out.vertex_count() > 0;
  const auto length = [&](Vertex vertex) {
    return Largest{
        static_cast<double>(edges.in.degree(vertex) + (both_ways ? edges.out.degree(vertex) : 0))};
  };
  return team.sum(edges.in.vertex_count(), length).value;
}

/// How far rounding may move a round's L1 change, when each vertex adds its messages in a row.
template <VertexProgram P>
double round_rounding(const Gatherer<P>& gatherer, const std::vector<typename P::Value>& values,
                      const Rounds& rounds) {
  constexpr double other_roundings = 64;  // in the program's members, with room to spare
  const double norm = team_of(rounds).sum(values.size(), [&](std::size_t at) {
    return gatherer.distance(typename P::Value{}, values[at]);
  });
  return (largest_degree_read(gatherer.all_edges(rounds), team_of(rounds)) + other_roundings) *
         program_roundoff<P> * norm;
}

/// Takes the changes of two synchronous rounds in a row. False if they are too small to tell
/// anything; throws if the second is larger than the contraction allows.
inline bool bears_out(double contraction, double first, double second, double rounding) {
  const double allowed = contraction * first * (1 + 1e-6);
  if (second <= allowed) return true;
  if (second <= allowed + (2 * rounding) && rounding < infinity) return first > rounding;
  refuse_contraction(contraction, second / first);
}

}  // namespace hunch::detail
