// The bounds of sampling, against chances of failure that are summed exactly.
#include "hunch/engine/sampling/confidence.hpp"

#include <cmath>
#include <vector>

#include "support/catch.hpp"

TEST_CASE("the radius from the variance fails no more often than it may", "[kernels]") {
  // Two values are the hard case: a sample that misses the rare one has no variance at all.
  const double failure = 0.1;
  const hunch::detail::VarianceRadius radius(failure);
  for (const int samples : {5, 40, 1000}) {
    for (double chance = 0.0005; chance < 0.6; chance *= 1.3) {
      double failed = 0;
      for (int hits = 0; hits <= samples; ++hits) {
        const double mean = 1.0 * hits / samples;
        if (std::abs(mean - chance) <= radius(mean * (1 - mean), samples)) continue;
        failed += std::exp(std::lgamma(samples + 1) - std::lgamma(hits + 1) -
                           std::lgamma(samples - hits + 1) + (hits * std::log(chance)) +
                           ((samples - hits) * std::log1p(-chance)));
      }
      CAPTURE(samples, chance);
      REQUIRE(failed <= failure);
    }
  }
  REQUIRE(radius(0, 1000) < 0.01);
}

TEST_CASE("the interval of a chance holds after every trial at once", "[kernels]") {
  const double failure = 0.3;
  for (const double chance : {0.02, 0.2, 0.9}) {
    // For each number of hits, the chance of having them with no failure so far.
    std::vector<double> alive{1};
    double failed = 0;
    for (int trials = 1; trials <= 400; ++trials) {
      alive.push_back(0);
      for (int hits = trials; hits >= 0; --hits) {
        alive[hits] = (alive[hits] * (1 - chance)) + (hits > 0 ? alive[hits - 1] * chance : 0);
        if (alive[hits] < 1e-9) continue;
        const auto [lower, upper] = hunch::detail::chance_interval(hits, trials, 0.4, failure);
        if (chance < lower || chance > upper) failed += std::exchange(alive[hits], 0);
      }
    }
    CAPTURE(chance);
    REQUIRE(failed <= failure);
    if (chance == 0.2) REQUIRE(failed > failure / 4);
  }
}
