#include "hunch/kernels/diameter.hpp"

#include "hard_samples.hpp"
#include "hunch/graph/generators.hpp"
#include "support/methods.hpp"
#include "support/references.hpp"

namespace {

double plain_diameter(const Sample::Rows& rows, bool weighted) {
  double longest = 0;
  for (Vertex source = 0; source < rows.size(); ++source) {
    for (const double distance : reference::distances(rows, source, !weighted))
      longest = distance < infinity ? std::max(longest, distance) : longest;
  }
  return longest;
}

void check_diameter(const Sample& sample, bool weighted, unsigned seed) {
  const auto rows = sample.rows(hunch::Merge::lightest, true);
  const double truth = plain_diameter(rows, weighted);
  const Graph graph = sample.graph();
  for (const std::string& method : methods_for(hunch::Diameter::traits)) {
    if (sample.count > 100 && method != "exact") continue;
    for (const double error : {0.0, 0.1, 0.6}) {
      for (const std::size_t rounds : {std::size_t{seed % 3}, SIZE_MAX}) {
        CAPTURE(seed, sample.count, weighted, method, error, rounds);
        const auto found =
            run_by(graph, hunch::Diameter{weighted}, method, hunch::MaxError{error},
                   hunch::MaxRounds{rounds}, hunch::Threads{1 + static_cast<int>(seed % 3)});
        REQUIRE((found.converged || rounds < SIZE_MAX));
        if (found.guarantee.kind == Kind::none) continue;
        REQUIRE((found.lower <= truth && truth <= found.upper));
        REQUIRE(found.upper <= (1 + found.guarantee.bound) * found.lower);
        if (found.from != hunch::no_vertex)
          REQUIRE(reference::distances(rows, found.from, !weighted)[found.to] ==
                  Approx(found.lower));
      }
    }
  }
}

}  // namespace

TEST_CASE("the diameter lies between its bounds under every method and limit", "[kernels]") {
  for (unsigned seed = 0; seed < seeds(50); ++seed)
    check_diameter(random_sample(seed, seed % 10 == 9 ? 200 : 40), seed % 7 < 4, seed);
}

TEST_CASE("the diameter is found where bounds help little, or the hub misleads", "[kernels]") {
  Sample cycle = path_sample(151, true);
  cycle.edges.push_back({150, 0});
  // The hub's component is the larger, and the other the longer.
  Sample apart = path_sample(30, false);
  apart.count = 130;
  for (Vertex leaf = 31; leaf < 130; ++leaf) apart.edges.push_back({30, leaf});
  // Nearly every vertex is as eccentric as any other, so that searches go in bits.
  Sample even = path_sample(400, false);
  for (Vertex at = 0; at < 400; ++at) even.edges.push_back({at, ((at * 37) + 11) % 400});
  unsigned seed = 0;
  for (const Sample& sample : {cycle, apart, even, tailed_clique(20, 50, 60)})
    check_diameter(sample, false, ++seed);
  check_diameter(with_weights(cycle, 1000000), true, 1);
}

TEST_CASE("a few searches bound the diameter of a grid", "[kernels]") {
  const Graph graph = hunch::grid_graph(60);
  const auto found = hunch::run(graph, hunch::Diameter{}, hunch::Threads{1});
  REQUIRE((found.guarantee.kind == Kind::exact && found.lower == 118 && found.upper == 118));
  REQUIRE(found.stats.edges_visited < 30 * graph.out().arc_count());
}

TEST_CASE("rounding does not keep the diameter's bounds apart", "[kernels]") {
  // Each vertex has four children, to a depth of five.
  Sample tree{1365, false, true};
  for (Vertex child = 1; child < tree.count; ++child)
    tree.edges.push_back({(child - 1) / 4, child});
  const auto whole = hunch::run(tree.graph(), hunch::Diameter{true}, hunch::Threads{1});
  for (const double weight : {0.1, 0.7, 1e-30}) {
    for (Edge& edge : tree.edges) edge.weight = weight;
    const auto real = hunch::run(tree.graph(), hunch::Diameter{true}, hunch::Threads{1});
    REQUIRE((real.guarantee.kind == Kind::exact && real.lower == real.upper));
    REQUIRE(real.lower == Approx(10 * weight).epsilon(1e-14));
    REQUIRE(real.stats.edges_visited <= 2 * whole.stats.edges_visited);
  }
}
