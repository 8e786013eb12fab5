// The inner loop of the scoring kernels: a weighted sum over a vertex's neighbours. Its shape
// bounds the rounding error, which the certificates count.
#pragma once

#include <array>
#include <concepts>
#include <limits>
#include <type_traits>

#include "hunch/core/atomic.hpp"
#include "hunch/engine/gather.hpp"

namespace hunch::detail {

template <std::floating_point Real>
inline constexpr double unit_roundoff =
    static_cast<double>(std::numeric_limits<Real>::epsilon()) / 2;

/// A sum of terms of one sign is off by at most this share. Up to 64 terms are added in Real, with
/// 19 roundings at most on the way of any. Such pieces are added in double, 128 in a row, and
/// longer lists are halved.
template <std::floating_point Real>
inline constexpr double sum_roundoff = (19 * unit_roundoff<Real>)+(160 * unit_roundoff<double>);

/// How a loop may read ahead: not at all, past the end of a list, or to prefetch values too.
enum class Reach : std::uint8_t { exact, padded, distant };

/// Everything is passed by value: an atomic load makes compilers reload what lies behind a
/// reference.
template <std::floating_point Real, WeightArray W, Reach How>
struct NeighborSum {
  static constexpr std::ptrdiff_t piece = 64;
  static constexpr std::ptrdiff_t longest_run = 128 * piece;
  /// The hardware does not follow the stream of targets across pages.
  static constexpr EdgeIndex stream_distance = 256;

  const Real* values;
  const Vertex* ends;
  [[no_unique_address]] W weights;

  [[gnu::always_inline]] const Real& value(const Vertex* end) const {
    if constexpr (How == Reach::distant) prefetch(values + end[prefetch_distance]);
    return values[*end];
  }

  [[gnu::always_inline]] Real term(const Vertex* end) const {
    if constexpr (std::same_as<W, UnitWeights>) {
      return load(value(end));
    } else {
      return load(value(end)) * static_cast<Real>(weights[static_cast<EdgeIndex>(end - ends)]);
    }
  }

  // The last four terms are masked, which spares the branch that short lists mispredict most.
  [[gnu::always_inline]] Real short_sum(const Vertex* at, const Vertex* last) const {
    static constexpr std::array<Real, 8> masks{1, 1, 1, 1, 0, 0, 0, 0};
    Real even = 0;
    Real odd = 0;
    if constexpr (How == Reach::exact) {
      for (; last - at > 4; at += 4) {
        even += term(at) + term(at + 1);
        odd += term(at + 2) + term(at + 3);
      }
      for (; at < last; ++at) std::swap(even += term(at), odd);
    } else {
      prefetch(at + stream_distance);
      for (; at + 4 < last; at += 4) {
        even += term(at) + term(at + 1);
        odd += term(at + 2) + term(at + 3);
      }
      const Real* const mask = masks.data() + 4 - (last - at);
      even += (term(at) * mask[0]) + (term(at + 1) * mask[1]);
      odd += (term(at + 2) * mask[2]) + (term(at + 3) * mask[3]);
    }
    return even + odd;
  }

  [[gnu::noinline]] static double long_sum(const NeighborSum sum, const Vertex* at,
                                           const Vertex* last) {
    if (last - at > longest_run) {
      const Vertex* const middle = at + ((last - at) / 2);
      const double left = long_sum(sum, at, middle);
      return left + long_sum(sum, middle, last);
    }
    double total = 0;
    for (; last - at > piece; at += piece) {
      std::array<Real, 4> parts{};
      for (const Vertex* row = at; row < at + piece; row += 16) {
        if constexpr (How != Reach::exact) prefetch(row + stream_distance);
        for (std::size_t lane = 0; lane < 4; ++lane) {
          const Vertex* const four = row + (4 * lane);
          parts[lane] +=
              (sum.term(four) + sum.term(four + 1)) + (sum.term(four + 2) + sum.term(four + 3));
        }
      }
      total += (parts[0] + parts[1]) + (parts[2] + parts[3]);
    }
    return total + sum.short_sum(at, last);
  }

  // Not inlined, so that the loop has the registers to itself.
  template <std::invocable<Vertex> Offset, std::invocable<std::size_t, Real> Take>
  [[gnu::noinline]] static void walk(const NeighborSum sum, const Offset offset, std::size_t count,
                                     const Take take) {
    const Vertex* at = sum.ends + offset(0);
    for (std::size_t index = 0; index < count; ++index) {
      const Vertex* const next = sum.ends + offset(index + 1);
      if (next - at <= piece) [[likely]] {
        take(index, sum.short_sum(at, next));
      } else {
        take(index, static_cast<Real>(long_sum(sum, at, next)));
      }
      at = next;
    }
  }
};

/// Values beyond this size miss the nearer caches and their address translations.
inline constexpr std::size_t near_bytes = std::size_t{3} << 20;

/// Calls take(vertex - first, sum of values[neighbor] * weight) for each vertex of [first, last),
/// in order. The values must be finite. `take` is copied, and should capture by value.
template <std::floating_point Real, std::invocable<std::size_t, Real> Take>
void sum_neighbors(const Adjacency& edges, bool weighted, const Real* values, Vertex first,
                   Vertex last, const Take& take) {
  const auto choose = [&]<WeightArray W>(W weights) {
    const Vertex* const ends = edges.targets().data();
    const EdgeIndex* const offsets = arrays_of(edges).offsets.data();
    if (offsets == nullptr || edges.offset(last) + 512 > edges.arc_count()) {
      const auto any = [&edges, first](std::size_t index) {
        return edges.offset(static_cast<Vertex>(first + index));
      };
      return NeighborSum<Real, W, Reach::exact>::walk({values, ends, weights}, any, last - first,
                                                      take);
    }
    const auto wide = [own = offsets + first](std::size_t index) { return own[index]; };
    if (edges.vertex_count() * sizeof(Real) > near_bytes) {
      NeighborSum<Real, W, Reach::distant>::walk({values, ends, weights}, wide, last - first, take);
    } else {
      NeighborSum<Real, W, Reach::padded>::walk({values, ends, weights}, wide, last - first, take);
    }
  };
  if constexpr (std::same_as<Real, double>) {
    if (weighted) return edges.with_weights(choose);
  }
  choose(UnitWeights{});
}

/// result[vertex] = the sum over its neighbours, for every vertex.
inline void multiply(const Adjacency& edges, bool weighted, const double* values, double* result,
                     const Team& team) {
  team.for_ranges(
      edges.vertex_count(), sweep_grain(edges),
      [&](Vertex first, Vertex last, std::size_t /*worker*/) {
        sum_neighbors(edges, weighted, values, first, last,
                      [own = result + first](std::size_t index, double sum) { own[index] = sum; });
      });
}

inline double weight_between(const Adjacency& edges, EdgeIndex arc, EdgeIndex last) {
  if (last - arc > 32)
    return weight_between(edges, arc, (arc + last) / 2) +
           weight_between(edges, (arc + last) / 2, last);
  double sum = 0;
  edges.with_weights([&](auto weights) {
    for (; arc < last; ++arc) sum += weights[arc];
  });
  return sum;
}

/// The degree, or the sum of the weights within sum_roundoff<double>.
inline double total_weight(const Adjacency& edges, bool weighted, Vertex vertex) {
  if (!weighted) return static_cast<double>(static_cast<std::int64_t>(edges.degree(vertex)));
  return weight_between(edges, edges.offset(vertex), edges.offset(vertex + 1));
}

/// Adds term(0) to term(count - 1). With terms of one sign it is off by at most careful_roundoff.
template <std::invocable<Vertex> Term>
double careful_sum(Vertex count, const Team& team, const Term& term) {
  constexpr Vertex run = 64;
  std::vector<double> sums(Team::range_count(count, run));
  team.for_each(
      sums.size(),
      [&](std::size_t index) {
        const auto first = static_cast<Vertex>(index * run);
        double sum = 0;
        for (Vertex vertex = first; vertex < first + std::min(run, count - first); ++vertex)
          sum += term(vertex);
        sums[index] = sum;
      },
      256);
  for (std::size_t gap = 1; gap < sums.size(); gap *= 2) {
    for (std::size_t index = 0; index + gap < sums.size(); index += 2 * gap)
      sums[index] += sums[index + gap];
  }
  return sums.empty() ? 0 : sums.front();
}
inline constexpr double careful_roundoff = 96 * unit_roundoff<double>;

}  // namespace hunch::detail
