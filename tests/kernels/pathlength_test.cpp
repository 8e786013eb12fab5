#include "hunch/kernels/pathlength.hpp"

#include "hard_samples.hpp"
#include "hunch/graph/generators.hpp"
#include "support/methods.hpp"
#include "support/references.hpp"

namespace pathlength_test {

hunch::DistanceSummary plain(const Sample& sample, bool weighted) {
  const auto rows = sample.rows();
  std::vector<double> all;
  hunch::DistanceSummary summary;
  for (Vertex source = 0; source < sample.count; ++source) {
    const std::vector<double> distances = reference::distances(rows, source, !weighted);
    for (Vertex target = 0; target < sample.count; ++target) {
      if (target == source || distances[target] == infinity) continue;
      all.push_back(distances[target]);
      summary.mean += distances[target];
      summary.efficiency += distances[target] > 0 ? 1 / distances[target] : 0;
    }
  }
  if (all.empty()) return summary;
  const std::size_t place = (((9 * all.size()) + 9) / 10) - 1;
  std::nth_element(all.data(), all.data() + place, all.data() + all.size());
  const auto pairs = static_cast<double>(all.size());
  return {{},
          summary.mean / pairs,
          summary.efficiency / sample.count / (sample.count - 1),
          all[place],
          pairs};
}

void check_exact(const Sample& sample, bool weighted) {
  const hunch::DistanceSummary truth = plain(sample, weighted);
  for (const char* const method : {"exact", "hierarchy"}) {
    CAPTURE(sample.count, weighted, method);
    const auto found = run_by(sample.graph(), hunch::PathLength{weighted}, method);
    REQUIRE((found.guarantee.kind == Kind::exact && found.pairs == truth.pairs));
    REQUIRE(found.mean == Approx(truth.mean).epsilon(1e-10));
    REQUIRE(found.efficiency == Approx(truth.efficiency).epsilon(1e-10));
    REQUIRE(found.effective_diameter == Approx(truth.effective_diameter).epsilon(1e-12));
  }
}

bool is_within(const hunch::Result<hunch::DistanceSummary>& found,
               const hunch::DistanceSummary& truth) {
  return std::abs((found.mean / truth.mean) - 1) <= found.guarantee.bound &&
         std::abs((found.efficiency / truth.efficiency) - 1) <= found.guarantee.bound;
}

TEST_CASE("exact path lengths are those of plain searches", "[kernels]") {
  for (unsigned seed = 0; seed < seeds(60); ++seed)
    check_exact(random_sample(seed, seed % 15 == 14 ? 600 : 40), seed % 7 < 4);
}

TEST_CASE("the effective diameter is exact where the distances outnumber the bins", "[kernels]") {
  // Its pairs are too many to keep, so that a second pass looks at one bin.
  Sample ring = path_sample(1100, false);
  ring.edges.push_back({0, 700});
  ring = with_weights(ring, 1000000);
  check_exact(ring, true);
  if (is_quick_run()) return;
  for (Edge& edge : ring.edges) edge.weight = std::sqrt(edge.weight);
  check_exact(ring, true);
  for (Edge& edge : ring.edges) edge.weight = 0.1;
  check_exact(ring, true);
}

TEST_CASE("each source's sums lie in its range", "[kernels]") {
  using namespace hunch::detail;
  std::vector<Sample> samples{tailed_clique(30, 100, 90), sample_of(hunch::grid_graph(15))};
  for (unsigned seed = 0; seed < seeds(16); ++seed) samples.push_back(random_sample(seed, 400));
  std::size_t checked = 0;
  for (const Sample& sample : samples) {
    for (const bool weighted : {false, true}) {
      const Plan plan;
      Ledger ledger;
      hunch::Rounds rounds(plan, ledger);
      const Graph graph = sample.graph();
      const SearchGraph searched(graph, weighted, Team(1));
      const Pivots pivots(searched, rounds);
      const auto ranges = source_ranges(searched, pivots, lightest_above_zero(searched),
                                        weighted && survey_of(graph).min_weight == 0, rounds);
      const auto rows = sample.rows();
      for (std::size_t at = 0; at < ranges.size(); ++at, ++checked) {
        const Vertex source = pivots.sources()[at];
        const std::vector<double> distances = reference::distances(rows, source, !weighted);
        PairSums sums;
        for (const Vertex target : pivots.targets()) {
          if (target != source && distances[target] < infinity) sums.add(1, distances[target]);
        }
        const auto& [lengths, inverses] = ranges[at].sums;
        CAPTURE(checked, weighted, sums.distances, sums.inverses);
        REQUIRE((sums.pairs == ranges[at].pairs && lengths.lower <= sums.distances &&
                 sums.distances <= lengths.upper && inverses.lower <= sums.inverses &&
                 sums.inverses <= inverses.upper));
      }
    }
  }
  REQUIRE(checked > 1000);
}

TEST_CASE("a sampled path length seldom misses, with rare far vertices too", "[kernels]") {
  // Three leaves hold most of the sum of the distances, and one pair is far nearer than any other.
  Sample far = with_weights(tailed_clique(12, 500, 0), 9);
  for (Vertex leaf = 0; leaf < 3; ++leaf) far.edges.push_back({leaf, far.count++, 1e4});
  Sample near = with_weights(tailed_clique(12, 500, 0), 9);
  near.edges.push_back({100, 101, 0.02});
  Sample directed = random_sample(22, 900);
  for (Edge& edge : directed.edges) edge.weight += 20;
  const std::vector<std::tuple<Sample, bool, const char*>> cases{
      {far, true, "exact"},
      {near, true, "exact"},
      {directed, true, "exact"},
      {directed, true, "hierarchy"},
      {sample_of(hunch::grid_graph(30)), false, "hierarchy"},
      {tailed_clique(20, 4200, 25), false, "exact"}};
  for (const auto& [sample, weighted, method] : cases) {
    CAPTURE(sample.count, weighted, method);
    const Graph graph = sample.graph();
    // The exact run is checked above.
    const auto truth = hunch::run(graph, hunch::PathLength{weighted});
    require_rare_failures(sample.count < 1000 && method[0] == 'e' ? 40 : 12, [&](unsigned seed) {
      const auto found =
          run_by(graph, hunch::PathLength{weighted}, method, hunch::MaxError{0.15},
                 hunch::Seed{seed}, hunch::Confidence{low_confidence}, hunch::Threads{2});
      REQUIRE((found.guarantee.kind == Kind::probabilistic && found.guarantee.bound <= 0.15));
      REQUIRE(found.pairs == truth.pairs);
      REQUIRE(found.effective_diameter == Approx(truth.effective_diameter).epsilon(0.2));
      return is_within(found, truth);
    });
  }
}

TEST_CASE("a running mean's interval holds at every draw, where rare draws carry it", "[kernels]") {
  require_rare_failures(200, [](unsigned seed) {
    hunch::detail::Random random(seed);
    hunch::detail::RunningMean mean;
    // The draws are 1, but one in 200 is 101. It is told to expect none of those.
    mean.expect(1, {1, 100}, 0, 0.1);
    for (int drawn = 0; drawn < 2000; ++drawn) {
      mean.add(random.below(200) == 0 ? 100 : 0);
      const auto found = mean.interval(std::log(2 / (1 - low_confidence)));
      if (found.lower > 1.5 || found.upper < 1.5) return false;
    }
    return true;
  });
}

TEST_CASE("a limit leaves path lengths with a bound, the same on any threads", "[kernels]") {
  const Graph graph = hunch::grid_graph(50);
  const auto truth = hunch::run(graph, hunch::PathLength{true});
  const auto on = [&](int threads) {
    return hunch::run(graph, hunch::PathLength{true}, hunch::MaxRounds{2}, hunch::Deterministic{},
                      hunch::Threads{threads});
  };
  const auto found = on(1);
  REQUIRE((!found.converged && found.guarantee.kind == Kind::probabilistic));
  REQUIRE((found.guarantee.bound < 2 && is_within(found, truth)));
  const auto again = on(3);
  REQUIRE((found.mean == again.mean && found.efficiency == again.efficiency &&
           found.effective_diameter == again.effective_diameter));
}

}  // namespace pathlength_test
