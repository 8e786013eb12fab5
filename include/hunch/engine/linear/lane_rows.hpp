// The inner loop of sweeps that carry several vectors side by side. A vertex's values fill half a
// cache line or a whole one, so one load serves every vector.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstring>
#include <span>

#include "hunch/core/atomic.hpp"
#include "hunch/engine/linear/anderson.hpp"
#include "hunch/engine/linear/lanes.hpp"

namespace hunch::detail {

/// A fixed term of one unit.
struct UnitTerm {
  Vertex vertex;
  std::uint32_t lane;

  auto operator<=>(const UnitTerm&) const = default;
};

/// What a sweep found in each lane; see Swept.
template <std::size_t Width>
struct LaneTotals {
  std::array<double, Width> total{};
  std::array<double, Width> kept{};
  std::array<double, Width> moved{};
  std::array<double, Width> largest{};
};

/// One tile's part of a sweep. The coefficients are by place in the tile.
template <std::floating_point Real, std::size_t Width>
struct LaneTile {
  const Adjacency* edges;
  bool weighted;
  bool measured;
  Vertex first;
  Vertex size;
  const Real* gain;
  const Real* column;
  /// Negative for a vertex that passes nothing on.
  const Real* spread;
  const Real* returning;
  /// From the tile's first on, and ending with one beyond every vertex.
  const UnitTerm* terms;
  const Real* bases;
  Real faintest;
  const Real* shares;
  Real* written;
  /// For each lane in turn, the signed sums of eight steps.
  std::array<Real, tile_size / 8>* sketches;
};

/// Other threads write the values meanwhile. Single numbers are atomic. C++ has no atomic vectors,
/// but x86 moves each aligned lane whole, and `volatile` holds the compiler to one such move.
template <std::floating_point Real, std::size_t Lanes>
struct SharedVector;

template <std::floating_point Real>
struct SharedVector<Real, 1> {
  using Type = Real;
  [[gnu::always_inline]] static void read(Type& to, const Real* from) { to = load(*from); }
  [[gnu::always_inline]] static void write(Real* to, const Type& from) { store(*to, from); }
};

#ifdef HUNCH_DETAIL_X86_VECTORS
template <std::floating_point Real, std::size_t Lanes>
struct SharedVector {
  using Type = typename VectorOf<Real, Lanes>::Type;
  [[gnu::always_inline]] static void read(Type& to, const Real* from) {
    to = *reinterpret_cast<const volatile Type*>(from);
  }
  [[gnu::always_inline]] static void write(Real* to, const Type& from) {
    *reinterpret_cast<volatile Type*>(to) = from;
  }
};
#endif

/// It works on `Lanes` numbers at a time.
template <std::floating_point Real, std::size_t Width, std::size_t Lanes>
class LaneRows {
 public:
  [[gnu::always_inline]] static void sweep(const LaneTile<Real, Width>& tile,
                                           LaneTotals<Width>& totals) {
    const auto with = [&](auto weights)
                          __attribute__((always_inline)) { walk(tile, weights, totals); };
    // Floats take no weights.
    if constexpr (std::same_as<Real, double>) {
      if (tile.weighted) return arrays_of(*tile.edges).weights.visit(with);
    }
    with(UnitWeights{});
  }

 private:
  using Shared = SharedVector<Real, Lanes>;
  using Vector = typename Shared::Type;
  static constexpr std::size_t parts = Width / Lanes;
  /// Not a std::array, which would drop the vector's attributes.
  struct Row {
    Vector part[parts];  // NOLINT(modernize-avoid-c-arrays)
  };

  /// So many terms are added in a row. Such pieces are added with compensation, so a hub rounds no
  /// more than a short list: within sum_roundoff.
  static constexpr EdgeIndex piece = 32;
  /// So many vertices are measured in Real, and those sums are added in double.
  static constexpr Vertex group = 8;
  /// In arcs. A value is a whole cache line, so fewer are on their way than in a plain sweep.
  static constexpr EdgeIndex ahead = 24;

  template <WeightArray W>
  struct Terms {
    const Real* shares;
    const Vertex* ends;
    [[no_unique_address]] W weights;

    [[gnu::always_inline]] void add(Row& sum, EdgeIndex arc, Real mask = 1) const {
      const Real* const row = shares + (std::size_t{ends[arc]} * Width);
#pragma GCC unroll 16
      for (std::size_t at = 0; at < parts; ++at) {
        Vector term;
        Shared::read(term, row + (at * Lanes));
        sum.part[at] += term * (mask * static_cast<Real>(weights[arc]));
      }
    }
    [[gnu::always_inline]] void expect_four(EdgeIndex arc) const {
#pragma GCC unroll 4
      for (EdgeIndex at = 0; at < 4; ++at)
        prefetch(shares + (std::size_t{ends[arc + ahead + at]} * Width));
    }

    // The last four terms are masked, which spares the branch that short lists mispredict most.
    [[gnu::always_inline]] void add_piece(Row& sum, EdgeIndex arc, EdgeIndex last) const {
      static constexpr std::array<Real, 8> masks{1, 1, 1, 1, 0, 0, 0, 0};
      Row odd{};
      for (; arc + 4 < last; arc += 4) {
        expect_four(arc);
        add(sum, arc), add(odd, arc + 1), add(sum, arc + 2), add(odd, arc + 3);
      }
      const Real* const mask = masks.data() + 4 - (last - arc);
      expect_four(arc);
      add(sum, arc, mask[0]), add(odd, arc + 1, mask[1]);
      add(sum, arc + 2, mask[2]), add(odd, arc + 3, mask[3]);
#pragma GCC unroll 16
      for (std::size_t at = 0; at < parts; ++at) sum.part[at] += odd.part[at];
    }

    /// The last lists have no room to read beyond their end, and take one term at a time.
    [[gnu::always_inline]] void add_up(Row& sum, EdgeIndex arc, EdgeIndex last,
                                       EdgeIndex roomy) const {
      if (last - arc <= piece && last < roomy) [[likely]]
        return add_piece(sum, arc, last);
      for (Row lost{}; arc < last;) {
        Row next = lost;
        if (arc + piece < roomy) {
          add_piece(next, arc, std::min(last, arc + piece));
          arc += piece;
        } else {
          add(next, arc++);
        }
#pragma GCC unroll 16
        for (std::size_t at = 0; at < parts; ++at) {
          const Vector before = sum.part[at];
          sum.part[at] += next.part[at];
          lost.part[at] = next.part[at] - (sum.part[at] - before);
        }
      }
    }
  };

  [[gnu::always_inline]] static void add_to(std::array<double, Width>& sums, const Row& row) {
    std::array<Real, Width> numbers;
    std::memcpy(numbers.data(), &row, sizeof row);
    for (std::size_t lane = 0; lane < Width; ++lane) sums[lane] += numbers[lane];
  }

  template <WeightArray W>
  [[gnu::always_inline]] static void walk(const LaneTile<Real, Width> tile, W weights,
                                          LaneTotals<Width>& totals) {
    const Terms<W> neighbors{tile.shares, tile.edges->targets().data(), weights};
    const EdgeIndex roomy = std::max(tile.edges->arc_count(), ahead + 4) - (ahead + 4);
    const UnitTerm* term = tile.terms;
    EdgeIndex arc = tile.edges->offset(tile.first);
    Row largest{};
    for (Vertex start = 0; start < tile_size; start += group) {
      Row total{};
      Row kept{};
      Row moved{};
      Row step{};
      for (Vertex place = start; place < std::min(start + group, tile.size); ++place) {
        const Vertex vertex = tile.first + place;
        const EdgeIndex last = tile.edges->offset(vertex + 1);
        Row sum{};
        neighbors.add_up(sum, std::exchange(arc, last), last, roomy);
        Row fixed{};
        if (term->vertex == vertex) [[unlikely]] {
          std::array<Real, Width> given{};
          for (; term->vertex == vertex; ++term) given[term->lane] = tile.bases[term->lane];
          std::memcpy(&fixed, given.data(), sizeof fixed);
        }
        const Real spread = std::abs(tile.spread[place]);
        const Real passing = (tile.spread[place] + spread) * (tile.column[place] / 2);
        const Real inverse = 1 / (spread - tile.returning[place]);
#pragma GCC unroll 16
        for (std::size_t at = 0; at < parts; ++at) {
          const std::size_t index = (std::size_t{vertex} * Width) + (at * Lanes);
          Vector before;
          Shared::read(before, tile.shares + index);
          const Vector inflow =
              (sum.part[at] * tile.gain[place]) - (before * tile.returning[place]);
          const Vector signed_after = (fixed.part[at] + tile.faintest + inflow) * inverse;
          const Vector after = signed_after > 0 ? signed_after : Vector{};
          Shared::write(tile.written + index, after);
          if (!tile.measured) continue;
          const Vector move = (after - before) * passing;
          const Vector size = move > -move ? move : -move;
          total.part[at] += after * spread;
          kept.part[at] += after * (spread - passing);
          moved.part[at] += size;
          largest.part[at] = largest.part[at] > size ? largest.part[at] : size;
          step.part[at] += move * Anderson<Real>::signs[place];
        }
      }
      if (!tile.measured) continue;
      add_to(totals.total, total);
      add_to(totals.kept, kept);
      add_to(totals.moved, moved);
      std::array<Real, Width> steps;
      std::memcpy(steps.data(), &step, sizeof step);
      for (std::size_t lane = 0; lane < Width; ++lane)
        tile.sketches[lane][start / group] = steps[lane];
    }
    add_to(totals.largest, largest);
  }
};

#ifdef HUNCH_DETAIL_X86_VECTORS
template <std::floating_point Real, std::size_t Width>
[[HUNCH_DETAIL_AVX2, gnu::noinline]] void sweep_lanes_avx2(const LaneTile<Real, Width>& tile,
                                                           LaneTotals<Width>& totals) {
  LaneRows<Real, Width, 32 / sizeof(Real)>::sweep(tile, totals);
}

template <std::floating_point Real, std::size_t Width>
[[HUNCH_DETAIL_AVX512, gnu::noinline]] void sweep_lanes_avx512(const LaneTile<Real, Width>& tile,
                                                               LaneTotals<Width>& totals) {
  LaneRows<Real, Width, 64 / sizeof(Real)>::sweep(tile, totals);
}
#endif

/// `totals` starts as zeros.
template <std::floating_point Real, std::size_t Width>
HUNCH_APART void sweep_lane_tile([[maybe_unused]] Vectors vectors,
                                 const LaneTile<Real, Width>& tile, LaneTotals<Width>& totals) {
#ifdef HUNCH_DETAIL_X86_VECTORS
  if constexpr (Width * sizeof(Real) == 64) {
    if (vectors == Vectors::avx512) return sweep_lanes_avx512(tile, totals);
  }
  if (vectors != Vectors::portable) return sweep_lanes_avx2(tile, totals);
#endif
  LaneRows<Real, Width, 1>::sweep(tile, totals);
}

}  // namespace hunch::detail
