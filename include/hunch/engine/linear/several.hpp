// Sweeps one linear system with several sets of fixed terms, until no value changes by much.
#pragma once

#include <algorithm>
#include <deque>
#include <optional>
#include <span>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/linear/sweeps.hpp"

namespace hunch::detail {

/// `rows` has a value for each set at each vertex in turn: the start, and then the answer. A round
/// sweeps once for each set that still changes a value by more than `tolerance`.
HUNCH_LAZY void settle_several(const Coefficients<double>& coefficients,
                               std::span<const FixedTerms> sets, std::span<double> rows,
                               double tolerance, Rounds& rounds) {
  struct Unsettled {
    std::size_t set;
    std::optional<LinearSweeps<double>> sweeps{};
    std::optional<Swept> last{};
    Stall stall{};
  };
  const std::size_t width = sets.size();
  std::deque<Unsettled> all;
  for (std::size_t set = 0; set < width; ++set) {
    const auto start = [&](Vertex first, Vertex size, Tile<double>& x) {
      for (Vertex at = 0; at < size; ++at) x[at] = rows[((first + at) * width) + set];
    };
    if (sets[set].norm > 0)
      all.emplace_back(Unsettled{set}).sweeps.emplace(coefficients, sets[set], start, rounds);
  }
  const auto scale_of = [&](const Unsettled& one) {
    return sets[one.set].norm / one.sweeps->base();
  };
  const auto write_back = [&](Unsettled& one) {
    team_of(rounds).for_each(coefficients.graph.vertex_count(),
                             [&, scale = scale_of(one)](Vertex vertex) {
                               rows[(vertex * width) + one.set] = one.sweeps->value(vertex) * scale;
                             });
    one.sweeps.reset();
  };
  for (std::size_t left = all.size(); left > 0 && rounds.next();) {
    double most = 0;
    for (Unsettled& one : all) {
      if (!one.sweeps) continue;
      if (one.last) one.sweeps->mix(*one.last);
      // The sweeps between need no measuring, and the mix gains more from three than from one.
      for (int turn = 0; turn < 2 && one.last && !plan_of(rounds).rounds; ++turn)
        one.sweeps->sweep(false);
      one.last = one.sweeps->sweep();
      const double change = one.last->largest * scale_of(one);
      most = std::max(most, change);
      const std::size_t stalled = one.stall.after(one.last->moved);
      if (stalled > 20) one.sweeps->stop_mixing();
      if (change > tolerance && stalled < 250) continue;
      write_back(one);
      --left;
    }
    rounds.end(most);
  }
  for (Unsettled& one : all) {
    if (one.sweeps) write_back(one);
  }
}

}  // namespace hunch::detail
