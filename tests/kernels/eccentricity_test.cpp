#include "hunch/kernels/eccentricity.hpp"

#include "hard_samples.hpp"
#include "hunch/graph/generators.hpp"
#include "support/methods.hpp"
#include "support/references.hpp"

namespace eccentricity_test {

void check(const Sample& sample, bool weighted, unsigned seed) {
  const auto rows = sample.rows(hunch::Merge::lightest, true);
  std::vector<double> truth(sample.count);
  for (Vertex source = 0; source < sample.count; ++source) {
    for (const double distance : reference::distances(rows, source, !weighted))
      truth[source] = distance < infinity ? std::max(truth[source], distance) : truth[source];
  }
  const Graph graph = sample.graph();
  for (const char* const method : {"exact", "hierarchy"}) {
    for (const double error : {0.0, 0.1, 0.6}) {
      for (const std::size_t rounds : {std::size_t{1 + (seed % 2)}, SIZE_MAX}) {
        CAPTURE(seed, sample.count, weighted, method, error, rounds);
        const auto found =
            run_by(graph, hunch::Eccentricity{weighted}, method, hunch::MaxError{error},
                   hunch::MaxRounds{rounds}, hunch::Threads{1 + static_cast<int>(seed % 3)});
        REQUIRE((found.converged || rounds < SIZE_MAX));
        // One search of each component is enough for a factor of 2.
        REQUIRE(found.guarantee.bound <= (found.converged ? error : 2.001));
        const double factor = 1 + found.guarantee.bound;
        std::size_t wrong = 0;
        for (Vertex at = 0; at < sample.count; ++at) {
          const bool holds = found.values[at] <= truth[at] && truth[at] <= found.upper[at] &&
                             found.upper[at] <= factor * found.values[at];
          wrong += holds ? 0 : 1;
        }
        REQUIRE(wrong == 0);
        REQUIRE(found.radius == std::ranges::min(found.values));
        REQUIRE(found.diameter == std::ranges::max(found.values));
      }
    }
  }
}

TEST_CASE("each eccentricity lies between its bounds under every method and limit", "[kernels]") {
  for (unsigned seed = 0; seed < seeds(50); ++seed)
    check(random_sample(seed, seed % 10 == 9 ? 300 : 40), seed % 7 < 4, seed);
}

TEST_CASE("eccentricities are found where bounds help little", "[kernels]") {
  // On a deep cycle, a search closes only its own source, and the hierarchy's sweeps take over.
  Sample cycle = path_sample(251, true);
  cycle.edges.push_back({250, 0});
  // These are alike too, but shallow, so that searches go in bits: more than one step of them.
  Sample even = path_sample(is_quick_run() ? 300 : 1300, false);
  for (Vertex at = 0; at < even.count; ++at)
    even.edges.push_back({at, ((at * 37) + 11) % even.count});
  check(cycle, false, 1);
  check(with_weights(cycle, 1000), true, 2);
  check(even, false, 3);
  check(tailed_clique(20, 50, 60), false, 4);
}

TEST_CASE("a few searches find the eccentricities of a grid, with real weights too", "[kernels]") {
  Sample grid = sample_of(hunch::grid_graph(50));
  for (Edge& edge : grid.edges) edge.weight = 0.1;
  const Graph graph = grid.graph();
  const auto found = hunch::run(graph, hunch::Eccentricity{true}, hunch::Threads{1});
  REQUIRE(found.guarantee.kind == Kind::exact);
  REQUIRE(found.stats.edges_visited < 60 * graph.out().arc_count());
  for (Vertex at = 0; at < 2500; ++at) {
    const Vertex hops = std::max(at % 50, 49 - (at % 50)) + std::max(at / 50, 49 - (at / 50));
    REQUIRE(found.values[at] == Approx(0.1 * hops).epsilon(1e-13));
  }
}

}  // namespace eccentricity_test
