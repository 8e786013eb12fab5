#include "hunch/kernels/triangles.hpp"

#include <set>

#include "hard_samples.hpp"
#include "hunch/graph/generators.hpp"
#include "hunch/graph/view.hpp"
#include "hunch/kernels/clustering.hpp"
#include "support/methods.hpp"

namespace {

// From every pair of neighbours.
struct PlainTriangles {
  std::vector<double> at;
  std::vector<double> coefficients;
  double total = 0;
  double transitivity = 0;

  explicit PlainTriangles(const Sample& sample) : at(sample.count), coefficients(sample.count) {
    const auto out = sample.rows();
    auto around = sample.rows(hunch::Merge::lightest, true);
    double wedges = 0;
    for (Vertex centre = 0; centre < sample.count; ++centre) {
      around[centre].erase(centre);
      const auto degree = static_cast<double>(around[centre].size());
      wedges += degree * (degree - 1) / 2;
      for (const auto& [first, weight] : around[centre]) {
        for (const auto& [second, other_weight] : around[first]) {
          if (second == first || !around[centre].contains(second)) continue;
          at[centre] += 0.5;
          coefficients[centre] += out[first].contains(second) ? 1 / (degree * (degree - 1)) : 0;
        }
      }
    }
    total = std::accumulate(at.begin(), at.end(), 0.0) / 3;
    transitivity = total > 0 ? 3 * total / wedges : 0;
  }

  bool agrees(const hunch::Result<hunch::TriangleCount>& result) const {
    const double bound = result.guarantee.bound + 1e-12;
    return bound == infinity ||
           (std::abs(result.triangles - total) <= bound * total &&
            std::abs(result.transitivity - transitivity) <= bound * transitivity);
  }
  bool agrees(const hunch::Result<hunch::Coefficients>& result) const {
    return hunch::detail::max_distance(result.values, coefficients) <=
           result.guarantee.bound + 1e-9;
  }
};

}  // namespace

TEST_CASE("triangles and clustering are within their bounds under every method", "[kernels]") {
  for (unsigned seed = 0; seed < seeds(40); ++seed) {
    const Sample sample = random_sample(seed, seed % 10 == 3 ? 300 : 40);
    const PlainTriangles truth(sample);
    const double error = seed % 3 == 0 ? 0 : 0.3;
    check_every_method(
        sample.graph(), hunch::Triangles{.per_vertex = true}, error, seed, [&](const auto& result) {
          REQUIRE(truth.agrees(result));
          REQUIRE((result.guarantee.kind != Kind::exact || result.values == truth.at));
        });
    check_every_method(sample.graph(), hunch::Clustering{}, error, seed,
                       [&](const auto& result) { REQUIRE(truth.agrees(result)); });
    for (const std::string& method : methods_for(hunch::Triangles::traits)) {
      const auto result =
          run_by(sample.graph(), hunch::Triangles{}, method, hunch::MaxError{error});
      REQUIRE((result.converged && truth.agrees(result)));
    }
  }
}

TEST_CASE("triangles are counted on a graph with hubs", "[kernels]") {
  const Graph graph = hunch::kron_graph(8);
  REQUIRE(hunch::run(graph, hunch::Triangles{}).triangles ==
          PlainTriangles(sample_of(graph)).total);
}

TEST_CASE("a view's repeated and unsorted edges make no more triangles", "[kernels]") {
  const std::vector<hunch::EdgeIndex> offsets{0, 4, 6, 7, 7};
  const std::vector<Vertex> targets{2, 1, 2, 3, 2, 1, 1};
  const Graph graph = hunch::GraphView(offsets, targets);
  REQUIRE(hunch::run(graph, hunch::Triangles{}).triangles == 1);
  const auto result = hunch::run(graph, hunch::Clustering{});
  REQUIRE(result.values == std::vector<double>{2.0 / 6, 0.5, 0.5, 0});
  REQUIRE(result.mean == Approx(1.0 / 3));
}

TEST_CASE("sampled triangles fail no more often than their confidence allows", "[kernels]") {
  // Most wedges lie at the star's hub, and are open.
  Sample star = star_sample(200);
  add_clique(star, 1, 45);
  for (const Sample& sample : {tailed_clique(30, 600, 500), star}) {
    const Graph graph = sample.graph();
    const PlainTriangles truth(sample);
    require_rare_failures(100, [&](unsigned seed) {
      const auto result = hunch::run(graph, hunch::Triangles{}, hunch::MaxError{0.25},
                                     hunch::Confidence{low_confidence}, hunch::Seed{seed});
      REQUIRE((result.guarantee.kind == Kind::probabilistic && result.guarantee.bound <= 0.25));
      return truth.agrees(result);
    });
  }
}

TEST_CASE("a few triangles in a large sparse graph are counted, not sampled", "[kernels]") {
  for (Sample sample : {path_sample(3000, false), star_sample(3000)}) {
    for (const double triangles : {0, 1, 2}) {
      require_rare_failures(10, [&, graph = sample.graph()](unsigned seed) {
        const auto result = hunch::run(graph, hunch::Triangles{}, hunch::MaxError{0.5},
                                       hunch::Confidence{low_confidence}, hunch::Seed{seed});
        REQUIRE(result.guarantee.kind == Kind::exact);
        return result.triangles == triangles;
      });
      const auto corner = static_cast<Vertex>(100 + (10 * triangles));
      sample.edges.push_back({corner, corner + 2});
    }
  }
}

TEST_CASE("a count of triangles that is cut short has the bound of its sample", "[kernels]") {
  const Sample sample = tailed_clique(70, 50, 50);
  const auto result = hunch::run(sample.graph(), hunch::Triangles{}, hunch::MaxRounds{1});
  REQUIRE((!result.converged && result.guarantee.kind == Kind::probabilistic));
  REQUIRE(PlainTriangles(sample).agrees(result));
}

TEST_CASE("the sampled mean clustering fails no more often than its confidence allows",
          "[kernels]") {
  // The mean lies in a few vertices, in half of them, and in pairs that are joined one way.
  Sample one_way = tailed_clique(90, 10, 10);
  one_way.directed = true;
  for (const Sample& sample : {tailed_clique(30, 600, 500), tailed_clique(60, 30, 30), one_way}) {
    const Graph graph = sample.graph();
    const hunch::Clustering kernel{.mean_only = true};
    const auto exact = hunch::run(graph, hunch::Clustering{});
    REQUIRE(PlainTriangles(sample).agrees(exact));
    REQUIRE(hunch::run(graph, kernel).mean == exact.mean);
    require_rare_failures(100, [&](unsigned seed) {
      const auto result = hunch::run(graph, kernel, hunch::MaxError{0.07},
                                     hunch::Confidence{low_confidence}, hunch::Seed{seed});
      REQUIRE((result.guarantee.kind == Kind::probabilistic && result.guarantee.bound <= 0.07));
      return std::abs(result.mean - exact.mean) <= result.guarantee.bound;
    });
  }
}

TEST_CASE("sampled clustering fails no more often than its confidence allows", "[kernels]") {
  // A dense core, where sampling pays, with a hub above it and a tail below.
  Sample sample = tailed_clique(150, 40, 60);
  std::mt19937 random(1);
  std::erase_if(sample.edges,
                [&](const Edge& edge) { return edge.target < 150 && random() % 6 == 0; });
  for (Vertex other = 1; other < sample.count; ++other) sample.edges.push_back({other, 0});
  for (const bool directed : {false, true}) {
    sample.directed = directed;
    const Graph graph = sample.graph();
    const PlainTriangles truth(sample);
    require_rare_failures(14, [&](unsigned seed) {
      const auto result = hunch::run(graph, hunch::Clustering{}, hunch::MaxError{0.2},
                                     hunch::Confidence{low_confidence}, hunch::Seed{seed});
      REQUIRE((result.guarantee.kind == Kind::probabilistic && result.guarantee.bound <= 0.2));
      return truth.agrees(result);
    });
  }
}
