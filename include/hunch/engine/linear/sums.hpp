// The inner loop of the linear kernels: a weighted sum over a vertex's neighbours. Its shape
// bounds the rounding error, which the certificates count.
#pragma once

#include <array>
#include <concepts>
#include <limits>
#include <type_traits>

#include "hunch/core/atomic.hpp"
#include "hunch/core/callback.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/engine/gather.hpp"
#include "hunch/graph/packed/layout.hpp"

namespace hunch::detail {

template <std::floating_point Real>
inline constexpr double unit_roundoff =
    static_cast<double>(std::numeric_limits<Real>::epsilon()) / 2;

/// A sum of terms of one sign is off by at most this share. Up to 64 terms are added in Real, with
/// 19 roundings at most on the way of any. Such pieces are added in double, 128 in a row, and
/// longer lists are halved.
template <std::floating_point Real>
inline constexpr double sum_roundoff = (19 * unit_roundoff<Real>)+(160 * unit_roundoff<double>);

/// A sum that keeps its rounding error, so that it stays exact enough on any graph.
struct KeptSum {
  double high = 0;
  double low = 0;

  void add(double term) {
    const double sum = high + term;
    const double taken = sum - high;
    low += (high - (sum - taken)) + (term - taken);
    high = sum;
  }
  KeptSum& operator+=(const KeptSum& other) {
    add(other.high);
    low += other.low;
    return *this;
  }
  double value() const { return high + low; }
};

template <std::floating_point Real>
using Tile = std::array<Real, tile_size>;
/// A tile of numbers to add, and then one of factors.
template <std::floating_point Real>
using AffineTerms = std::array<Real, 2 * std::size_t{tile_size}>;

/// The hardware does not follow the stream of targets across pages.
inline constexpr EdgeIndex arcs_ahead = 256;
static_assert(arcs_ahead >= prefetch_distance + 4);

/// Everything is passed by value: an atomic load makes compilers reload what lies behind a
/// reference. It reads past the end of a list, and if `Distant` prefetches the values there.
template <std::floating_point Real, WeightArray W, bool Distant>
struct NeighborSum {
  static constexpr std::ptrdiff_t piece = 64;
  static constexpr std::ptrdiff_t longest_run = 128 * piece;

  const Real* values;
  const Vertex* ends;
  [[no_unique_address]] W weights;

  [[gnu::always_inline]] Real term(const Vertex* end) const {
    if constexpr (Distant) prefetch(values + end[prefetch_distance]);
    if constexpr (std::same_as<W, UnitWeights>) {
      return load(values[*end]);
    } else {
      return load(values[*end]) * static_cast<Real>(weights[static_cast<EdgeIndex>(end - ends)]);
    }
  }

  // The last four terms are masked, which spares the branch that short lists mispredict most.
  [[gnu::always_inline]] Real short_sum(const Vertex* at, const Vertex* last) const {
    static constexpr std::array<Real, 8> masks{1, 1, 1, 1, 0, 0, 0, 0};
    Real even = 0;
    Real odd = 0;
    prefetch(at + arcs_ahead);
    for (; at + 4 < last; at += 4) {
      even += term(at) + term(at + 1);
      odd += term(at + 2) + term(at + 3);
    }
    const Real* const mask = masks.data() + 4 - (last - at);
    even += (term(at) * mask[0]) + (term(at + 1) * mask[1]);
    odd += (term(at + 2) * mask[2]) + (term(at + 3) * mask[3]);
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
    for (; at < last; at += std::min(piece, last - at))
      total += sum.short_sum(at, at + std::min(piece, last - at));
    return total;
  }

  // Not inlined, so that the loop has the registers to itself.
  [[gnu::noinline]] static void walk(const NeighborSum sum, const EdgeIndex* offsets,
                                     std::size_t count, const Real* terms, Real* results) {
    const Vertex* at = sum.ends + offsets[0];
    for (std::size_t index = 0; index < count; ++index) {
      const Vertex* const next = sum.ends + offsets[index + 1];
      Real total;
      if (next - at <= piece) [[likely]] {
        total = sum.short_sum(at, next);
      } else {
        total = static_cast<Real>(long_sum(sum, at, next));
      }
      store(results[index], terms[index] + (terms[tile_size + index] * total));
      at = next;
    }
  }
};

/// Values beyond this size miss the nearer caches and their address translations.
inline constexpr std::size_t near_bytes = std::size_t{3} << 20;

/// For each vertex of a tile in turn, sets its result to its terms applied to the sum of
/// values[neighbor] * weight. The values must be finite, and the results may lie among them.
/// Floats take no weights.
template <std::floating_point Real>
HUNCH_APART void sum_neighbors(const Adjacency& edges, bool weighted, const Real* values,
                               Vertex first, Vertex size, const AffineTerms<Real>& terms,
                               Real* results) {
  std::array<EdgeIndex, tile_size + 1> widened;
  const bool wide = !arrays_of(edges).offsets.empty();
  for (Vertex at = 0; !wide && at <= size; ++at) widened[at] = edges.offset(first + at);
  const EdgeIndex* const offsets = wide ? arrays_of(edges).offsets.data() + first : widened.data();
  const Vertex* const ends = edges.targets().data();
  // The last rows have no room to read ahead.
  Vertex roomy = size;
  while (roomy > 0 && offsets[roomy] + arcs_ahead > edges.arc_count()) --roomy;
  const auto walk = [&]<WeightArray W>(W weights) {
    if (edges.vertex_count() * sizeof(Real) > near_bytes)
      return NeighborSum<Real, W, true>::walk({values, ends, weights}, offsets, roomy, terms.data(),
                                              results);
    NeighborSum<Real, W, false>::walk({values, ends, weights}, offsets, roomy, terms.data(),
                                      results);
  };
  if constexpr (std::same_as<Real, double>) {
    if (weighted) edges.with_weights(walk);
  }
  if (!weighted) walk(UnitWeights{});
  for (Vertex at = roomy; at < size; ++at) {
    KeptSum sum;
    for (EdgeIndex arc = offsets[at]; arc < offsets[at + 1]; ++arc)
      sum.add(load(values[ends[arc]]) * (weighted ? edges.weight(arc) : 1));
    store(results[at], terms[at] + (terms[tile_size + at] * static_cast<Real>(sum.value())));
  }
}

/// result[vertex] = the sum over its neighbours, for every vertex.
HUNCH_LAZY void multiply(const Adjacency& edges, bool weighted, const double* values,
                         double* result, const Team& team) {
  AffineTerms<double> plain{};
  std::fill(plain.begin() + tile_size, plain.end(), 1);
  team.for_ranges(std::size_t{edges.vertex_count()}, sweep_grain(edges),
                  [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
                    for (; first < last; first += tile_size) {
                      const auto size =
                          static_cast<Vertex>(std::min<std::size_t>(tile_size, last - first));
                      sum_neighbors(edges, weighted, values, static_cast<Vertex>(first), size,
                                    plain, result + first);
                    }
                  });
}

HUNCH_LAZY HUNCH_APART double weight_between(const Adjacency& edges, EdgeIndex arc,
                                             EdgeIndex last) {
  constexpr EdgeIndex run = 32;  // added in a row, within sum_roundoff
  if (last - arc > run)
    return weight_between(edges, arc, (arc + last) / 2) +
           weight_between(edges, (arc + last) / 2, last);
  double sum = 0;
  edges.with_weights([&](auto weights) {
    for (; arc < last; ++arc) sum += weights[arc];
  });
  return sum;
}

/// The degree, or the sum of the weights within sum_roundoff<double>.
[[gnu::always_inline]] inline double total_weight(const Adjacency& edges, bool weighted,
                                                  Vertex vertex) {
  if (!weighted) return static_cast<double>(static_cast<std::int64_t>(edges.degree(vertex)));
  return weight_between(edges, edges.offset(vertex), edges.offset(vertex + 1));
}

/// The rows whose total_weight() is each vertex's out-weight.
inline const Adjacency& out_weights(const Graph& graph, bool weighted) {
  return weighted ? graph.out() : out_degrees(graph);
}

/// A careful sum adds this many terms in a row, and those sums in pairs.
inline constexpr Vertex careful_run = 64;

HUNCH_LAZY HUNCH_APART double sum_in_pairs(Vertex count, const Team& team,
                                           Callback<double, Vertex, Vertex> sum_between) {
  Buffer<double> sums(Team::range_count(count, careful_run));
  const auto sum_run = [&](std::size_t index) {
    const auto first = static_cast<Vertex>(index * careful_run);
    sums[index] = sum_between(first, first + std::min(careful_run, count - first));
  };
  team.for_each(sums.size(), sum_run, Team::default_grain / careful_run);
  for (std::size_t gap = 1; gap < sums.size(); gap *= 2) {
    for (std::size_t index = 0; index + gap < sums.size(); index += 2 * gap)
      sums[index] += sums[index + gap];
  }
  return sums.empty() ? 0 : sums[0];
}

/// Adds term(0) to term(count - 1). With terms of one sign it is off by at most careful_roundoff.
template <std::invocable<Vertex> Term>
double careful_sum(Vertex count, const Team& team, const Term& term) {
  return sum_in_pairs(count, team, [&](Vertex first, Vertex last) {
    double sum = 0;
    for (Vertex vertex = first; vertex < last; ++vertex) sum += term(vertex);
    return sum;
  });
}
inline constexpr double careful_roundoff = 96 * unit_roundoff<double>;

}  // namespace hunch::detail
