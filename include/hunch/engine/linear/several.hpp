// Sweeps one linear system with several sets of fixed terms, until no value changes by much.
#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <vector>

#include "hunch/engine/linear/sweeps.hpp"

namespace hunch::detail {

/// A set is done once a sweep changes no value by more than `largest`, or them all by at most
/// `mean` on average.
struct ChangeGoal {
  double largest;
  double mean = 0;
};

/// Sweeps with no gain, where no contraction says how long one may take. The caller's own rounds go
/// on after such a stall.
inline constexpr std::size_t patience_with_no_contraction = 125;

/// `rows` has a value for each set at each vertex in turn: the start, and then the answer. A round
/// sweeps for each set that is not done.
template <std::floating_point Real>
HUNCH_COLD void settle_several(const Coefficients<Real>& coefficients,
                               std::span<const FixedTerms> sets, std::span<double> rows,
                               ChangeGoal goal, Rounds& rounds) {
  struct Unsettled {
    std::optional<LinearSweeps<Real>> sweeps{};
    std::optional<Swept> last{};
    Safeguard safeguard{patience_with_no_contraction};
  };
  const std::size_t width = sets.size();
  std::vector<Unsettled> all(width);
  std::size_t left = 0;
  for (std::size_t set = 0; set < width; ++set) {
    if (!(sets[set].norm > 0)) continue;
    all[set].sweeps.emplace(coefficients, sets[set], Strided{&rows[set], width}, rounds);
    ++left;
  }
  while (left > 0) {
    const bool limited = !rounds.next();
    double most = 0;
    for (std::size_t set = 0; set < width; ++set) {
      auto& [sweeps, last, safeguard] = all[set];
      if (!sweeps) continue;
      const double scale = sets[set].norm / sweeps->base();
      if (!limited) {
        if (last) sweeps->mix(*last, safeguard);
        // The first sweep needs no measuring, and the mix gains more from two than from one.
        if (last && !plan_of(rounds).rounds) sweeps->sweep(0, false);
        last = sweeps->sweep();
        safeguard.after(last->moved);
        most = std::max(most, last->largest * scale);
        const double mean = last->moved * scale / coefficients.rows.vertex_count();
        if (last->largest * scale > goal.largest && mean > goal.mean &&
            !safeguard.template gives_up<Real>())
          continue;
      }
      sweeps->write({&rows[set], width}, scale);
      sweeps.reset();
      --left;
    }
    if (!limited) rounds.end(most);
  }
}

}  // namespace hunch::detail
