// Sweeps one linear system with several sets of fixed terms, until no value changes by much.
#pragma once

#include <algorithm>
#include <deque>
#include <optional>
#include <span>

#include "hunch/engine/linear/sweeps.hpp"

namespace hunch::detail {

/// A set is done once a sweep changes no value by more than `largest`, or them all by at most
/// `mean` on average.
struct ChangeGoal {
  double largest;
  double mean = 0;
};

/// `rows` has a value for each set at each vertex in turn: the start, and then the answer. A round
/// sweeps once for each set that is not done.
template <std::floating_point Real>
void settle_several(const Coefficients<Real>& coefficients, std::span<const FixedTerms> sets,
                    std::span<double> rows, ChangeGoal goal, Rounds& rounds) {
  struct Unsettled {
    std::size_t set;
    std::optional<LinearSweeps<Real>> sweeps{};
    std::optional<Swept> last{};
    Safeguard safeguard{125};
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
      if (one.last) one.sweeps->mix(*one.last, one.safeguard);
      // The first sweep needs no measuring, and the mix gains more from two than from one.
      if (one.last && !plan_of(rounds).rounds) one.sweeps->sweep(false);
      one.last = one.sweeps->sweep();
      const double change = one.last->largest * scale_of(one);
      most = std::max(most, change);
      one.safeguard.after(one.last->moved);
      const double mean = one.last->moved * scale_of(one) / coefficients.graph.vertex_count();
      if (change > goal.largest && mean > goal.mean && !one.safeguard.template gives_up<Real>())
        continue;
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
