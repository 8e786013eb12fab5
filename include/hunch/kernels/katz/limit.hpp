// The limit on Katz's alpha, which is the inverse of the spectral radius.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/kernels/eigenvector.hpp"

namespace hunch::detail {

struct SpectralRadius {
  /// An estimate; 0 for a graph with no cycle.
  double value = 0;
  /// Nonnegative, and near an eigenvector for it.
  std::vector<double> vector{};
  /// A symmetric graph's estimate is never too large.
  bool is_floor = false;
};

/// It obeys the run's deadline, and takes none of its rounds.
HUNCH_LAZY HUNCH_COLD SpectralRadius spectral_radius(const Graph& graph, double tolerance,
                                                     Rounds& rounds) {
  Plan plan = plan_of(rounds);
  plan.rounds.reset();
  if (plan.every_round) plan.progress = nullptr;
  Ledger ledger;
  ledger.clock = ledger_of(rounds).clock;
  Rounds own(plan, ledger);
  SpectralRadius radius{.is_floor = is_symmetric(graph, true, team_of(own))};
  if (radius.is_floor) {
    radius.vector = symmetric_leading(graph, tolerance, own);
    const Buffer<double> image = image_of_unit(graph, radius.vector, own);
    radius.value = rayleigh_quotient(radius.vector, image, team_of(own));
  } else {
    const ClassSpectra classes(graph, tolerance, own);
    radius = {classes.radius(), classes.basic_vectors()};
  }
  rounds.count(ledger.stats.edges_visited);
  return radius;
}

/// Whether the estimate is `least` or more, and the radius surely within a millionth of that. It is
/// if a nonnegative vector grows by that factor (Collatz, 1942), so entries that do not are
/// lowered.
HUNCH_LAZY bool surely_reaches(const Graph& graph, SpectralRadius radius, double least,
                               Rounds& rounds) {
  constexpr int tries = 64;
  constexpr double room = 1e-6;
  if (radius.is_floor || radius.value < least) return radius.value >= least;
  std::vector<double>& vector = radius.vector;
  Buffer<double> image(vector.size());
  for (int done = 0; done < tries && !rounds.interrupted(); ++done) {
    multiply(in_edges(rounds, graph), graph.weighted(), vector.data(), image.data(),
             team_of(rounds));
    rounds.count(graph.out().arc_count());
    bool holds = true;
    for (std::size_t at = 0; at < vector.size(); ++at) {
      if (image[at] >= least * (1 - room) * vector[at]) continue;
      vector[at] = image[at] / least;
      holds = false;
    }
    if (holds) return std::ranges::max(vector) > 0;
  }
  return false;
}

/// A share of the limit, rounded down to two digits so that it is easy to give again.
HUNCH_COLD inline double default_alpha(double radius, double heaviest) {
  constexpr double share = 0.85;  // as PageRank's damping
  // With no cycle there is no limit, and this is NetworkX's default.
  constexpr double with_no_limit = 0.1;
  const double alpha = radius > 0 ? share / radius : with_no_limit / heaviest;
  const double factor = std::pow(10, 1 - std::floor(std::log10(alpha)));
  return std::floor(alpha * factor * (1 + 1e-9)) / factor;
}

[[noreturn]] HUNCH_COLD inline void fail_alpha(double alpha, double radius) {
  throw UsageError("alpha is " + number_text(alpha) + ", expected one below " +
                   rounded_text(1 / radius, 6) + ", the inverse of the graph's spectral radius " +
                   rounded_text(radius, 6) + "; leave it out to get a safe one");
}

}  // namespace hunch::detail
