#include "hunch/kernels/betweenness.hpp"

#include "hunch/graph/generators.hpp"
#include "support/methods.hpp"
#include "support/references.hpp"

namespace {

std::vector<double> normalised_betweenness(const Sample& sample) {
  auto scores = reference::betweenness(sample.rows());
  for (double& score : scores) score /= std::max(1.0, (sample.count - 1.0) * (sample.count - 2.0));
  return scores;
}

}  // namespace

TEST_CASE("betweenness is within its bound under every method", "[kernels]") {
  for (unsigned seed = 0; seed < 64; ++seed) {
    const Sample sample = random_sample(seed, seed < 60 ? 40 : 300);
    const auto truth = normalised_betweenness(sample);
    check_every_method(sample.graph(), hunch::Betweenness{.normalize = true},
                       seed % 3 == 0 ? 0 : 0.2, seed, [&](const auto& result) {
                         REQUIRE(hunch::detail::max_distance(result.values, truth) <=
                                 result.guarantee.bound + 1e-12);
                       });
  }
}

TEST_CASE("an undirected pair counts once", "[kernels]") {
  REQUIRE(hunch::run(path_sample(4, false).graph(), hunch::Betweenness{}).values ==
          std::vector<double>{0, 2, 2, 0});
  REQUIRE(hunch::run(path_sample(4, true).graph(), hunch::Betweenness{}).values ==
          std::vector<double>{0, 2, 2, 0});
}

TEST_CASE("sampled paths meet the error, and sampled sources have the exact scale", "[kernels]") {
  for (unsigned seed = 1; seed < seeds(4); ++seed) {
    const Sample sample = random_sample(seed, 900);
    const Graph graph = sample.graph();
    const auto truth = normalised_betweenness(sample);
    const double total = std::accumulate(truth.begin(), truth.end(), 0.0);
    for (const double error : {0.03, 0.1, 0.5}) {
      CAPTURE(seed, error);
      const auto paths = hunch::run(graph, hunch::Betweenness{.normalize = true},
                                    hunch::MaxError{error}, hunch::Seed{seed});
      REQUIRE((paths.guarantee.kind == Kind::probabilistic && paths.guarantee.bound <= error &&
               paths.guarantee.confidence == Approx(0.95)));
      REQUIRE(hunch::detail::max_distance(paths.values, truth) <= paths.guarantee.bound);
      REQUIRE(std::accumulate(paths.values.begin(), paths.values.end(), 0.0) ==
              Approx(total).epsilon(0.1));
    }
    const auto sources = hunch::run(graph, hunch::Betweenness{.samples = 200, .normalize = true});
    REQUIRE(hunch::detail::max_distance(sources.values, truth) <= sources.guarantee.bound);
    REQUIRE(std::accumulate(sources.values.begin(), sources.values.end(), 0.0) ==
            Approx(total).epsilon(0.1));
  }
}

TEST_CASE("a sampled path is uniform among the shortest", "[kernels]") {
  // Of the 70 paths across a grid of side 5, 36 pass its middle and 1 another corner.
  const Graph graph = hunch::grid_graph(5);
  hunch::detail::PathSampler sampler;
  hunch::detail::Random random(1);
  std::vector<double> shares(25);
  for (int draw = 0; draw < 20000; ++draw)
    sampler.sample(graph.out(), graph.in(), 0, 24, random,
                   [&](Vertex vertex) { shares[vertex] += 1.0 / 20000; });
  REQUIRE(shares[12] == Approx(36.0 / 70).margin(0.015));
  REQUIRE(shares[4] == Approx(1.0 / 70).margin(0.004));
  REQUIRE(std::accumulate(shares.begin(), shares.end(), 0.0) == Approx(7));
}

TEST_CASE("path counts beyond a double do not overflow", "[kernels]") {
  // A chain of diamonds has 2^1200 shortest paths from end to end.
  Sample diamonds{3601, true};
  for (Vertex joint = 0; joint < 3600; joint += 3) {
    for (const Vertex side : {joint + 1, joint + 2})
      diamonds.edges.insert(diamonds.edges.end(), {{joint, side}, {side, joint + 3}});
  }
  const auto one = hunch::run(diamonds.graph(), hunch::Betweenness{.sources = {0}});
  REQUIRE(one.values[1800] / 3600 == Approx(1800));
  REQUIRE(one.values[3499] / 3600 == Approx(50));
  const auto sampled =
      hunch::run(diamonds.graph(), hunch::Betweenness{.normalize = true}, hunch::MaxError{0.15});
  REQUIRE(sampled.values[1800] == Approx(0.25).margin(sampled.guarantee.bound));
  REQUIRE(sampled.values[1801] == Approx(0.125).margin(0.05));
}

TEST_CASE("a sampled mean's radius is as safe as Chernoff's bound, and rises with the mean",
          "[kernels]") {
  const auto divergence = [](double mean, double truth) {
    return (mean == 0 ? 0 : mean * std::log(mean / truth)) +
           ((1 - mean) * std::log((1 - mean) / (1 - truth)));
  };
  for (const double samples : {20.0, 500.0, 1e6}) {
    double before = 0;
    for (int percent = 0; percent < 100; ++percent) {
      const double mean = percent / 100.0;
      const double radius = hunch::detail::mean_radius(mean, samples, 6);
      CAPTURE(samples, mean);
      REQUIRE(radius >= std::exchange(before, radius));
      for (const double truth : {mean - radius, mean + radius})
        REQUIRE((truth <= 0 || truth >= 1 || samples * divergence(mean, truth) >= 6 - 1e-6));
    }
  }
}
