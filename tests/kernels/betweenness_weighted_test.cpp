#include "hard_samples.hpp"
#include "hunch/graph/generators.hpp"
#include "hunch/graph/view.hpp"
#include "hunch/kernels/betweenness.hpp"
#include "support/methods.hpp"
#include "support/references.hpp"

namespace {

// From the definition, for weights whose sums are exact: a vertex or an edge has the paths that
// lead to it times those that lead on.
struct PlainBetweenness {
  std::vector<double> vertices;
  std::map<std::pair<Vertex, Vertex>, double> edges;

  PlainBetweenness(const Sample& sample, bool weighted) : vertices(sample.count) {
    const auto rows = sample.rows();
    const double count = sample.count;
    for (Vertex source = 0; source < sample.count; ++source) {
      const auto distances = reference::distances(rows, source, !weighted);
      std::vector<Edge> tight;
      for (Vertex from = 0; from < sample.count; ++from) {
        for (const auto& [to, weight] : rows[from]) {
          if (source == 0 && (sample.directed || from <= to)) edges[{from, to}] = 0;
          if (distances[to] < infinity &&
              distances[from] + (weighted ? weight : 1) == distances[to])
            tight.push_back({from, to, distances[from]});
        }
      }
      std::ranges::sort(tight, {}, &Edge::weight);
      std::vector<double> paths(sample.count);
      std::vector<double> onward(sample.count);
      paths[source] = 1;
      for (const Edge& edge : tight) paths[edge.target] += paths[edge.source];
      for (auto edge = tight.rbegin(); edge != tight.rend(); ++edge) {
        const auto [from, to, distance] = *edge;
        const double beyond = (1 / paths[to]) + onward[to];
        onward[from] += beyond;
        edges.at(sample.directed || from < to ? std::pair(from, to) : std::pair(to, from)) +=
            paths[from] * beyond / count / (count - 1);
        if (from != source) vertices[from] += paths[from] * beyond / (count - 1) / (count - 2);
      }
    }
  }

  bool agrees(const hunch::Result<hunch::Centrality>& result) const {
    double worst = hunch::detail::max_distance(result.values, vertices);
    for (const Edge& edge : result.edges)
      worst = std::max(worst, std::abs(edge.weight - edges.at({edge.source, edge.target})));
    return worst <= result.guarantee.bound + 1e-12;
  }
};

Sample with_no_zero(Sample sample) {
  for (Edge& edge : sample.edges) edge.weight = std::fmod(edge.weight, 4) + 1;
  return sample;
}

}  // namespace

TEST_CASE("weighted betweenness is within its bound under every method", "[kernels]") {
  for (unsigned seed = 0; seed < seeds(30); ++seed) {
    const Sample sample = with_no_zero(random_sample(seed));
    const PlainBetweenness truth(sample, true);
    check_every_method(sample.graph(), hunch::Betweenness{.normalize = true, .weighted = true},
                       seed % 4 == 0 ? 0 : 0.2, seed,
                       [&](const auto& result) { REQUIRE(truth.agrees(result)); });
  }
}

TEST_CASE("each edge has a score, by hops or by weight", "[kernels]") {
  for (unsigned seed = 0; seed < seeds(40); ++seed) {
    const Sample sample = with_no_zero(random_sample(seed, seed % 20 < 2 ? 150 : 40));
    const hunch::Betweenness kernel{.normalize = true, .weighted = seed % 4 < 2, .edges = true};
    const PlainBetweenness truth(sample, kernel.weighted);
    CAPTURE(seed);
    const auto result = hunch::run(sample.graph(), kernel);
    REQUIRE((result.guarantee.kind == Kind::exact && result.edges.size() == truth.edges.size()));
    REQUIRE(truth.agrees(result));
    REQUIRE(truth.agrees(hunch::run(sample.graph(), kernel, hunch::MaxRounds{2})));
  }
  const Graph path = path_sample(4, false).graph();
  const hunch::Betweenness kernel{.edges = true};
  REQUIRE(hunch::run(path, kernel).edges == std::vector<Edge>{{0, 1, 3}, {1, 2, 4}, {2, 3, 3}});
  for (const char* const method : {"partial", "input-reduction:lossless=1"})
    REQUIRE_THROWS_WITH(run_by(path, kernel, method), has_text("need every edge"));
  const std::vector<hunch::EdgeIndex> offsets{0, 3, 3, 3};
  const std::vector<Vertex> targets{2, 1, 2};
  REQUIRE(hunch::run(hunch::GraphView(offsets, targets), kernel).edges ==
          std::vector<Edge>{{0, 1, 1}, {0, 2, 1}});
}

TEST_CASE("sums that differ only in their rounding tie, and a zero weight is refused",
          "[kernels]") {
  const auto middle = [](double first, double second, double direct) {
    const Sample triangle{3, false, true, {{0, 1, first}, {1, 2, second}, {0, 2, direct}}};
    return hunch::run(triangle.graph(), hunch::Betweenness{.weighted = true}).values[1];
  };
  REQUIRE(middle(1, 1, 10) == 1);
  REQUIRE(middle(0.1, 0.2, 0.3) == 0.5);
  REQUIRE(middle(0.1, 0.2, 0.30000001) == 1);
  REQUIRE(middle(1e9, 1e9, 2e9 - 1) == 0);
  REQUIRE_THROWS_WITH(middle(1, 0, 2), has_text("the edge from 1 to 2 has weight 0"));
  REQUIRE_THROWS_WITH(middle(1, -1, 2), has_text("has weight -1"));
  // The light edge is lost in the sum, and still leads on.
  const Sample lopsided{4, true, true, {{0, 1, 1e30}, {1, 2, 1}, {2, 3, 1}}};
  REQUIRE(hunch::run(lopsided.graph(), hunch::Betweenness{.weighted = true}).values ==
          std::vector<double>{0, 2, 2, 0});
}

TEST_CASE("a path drawn by weight is uniform among those that the exact search counts",
          "[kernels]") {
  using namespace hunch::detail;
  for (unsigned seed = 0; seed < seeds(12); ++seed) {
    // Tenths tie only within the tolerance, and the last weights lie on both sides of it.
    Sample sample = with_weights(
        seed % 2 == 0 ? random_sample(3 + (4 * seed), 100) : sample_of(hunch::grid_graph(7)), 2);
    sample.directed = seed % 4 == 0;
    for (std::size_t at = 0; at < sample.edges.size() && seed % 3 > 0; ++at)
      sample.edges[at].weight *= seed % 3 == 1 ? 0.1 : 1 + (1.5e-10 * static_cast<double>(at % 5));
    const SearchGraph graph(sample.graph(), true, Team(1));
    const WeightedSampler::Sides sides{LightestFirst(graph.out, true, Team(1)),
                                       LightestFirst(graph.in, true, Team(1))};
    WeightedSampler sampler;
    PathDag exact;
    Random random(seed);
    for (const Vertex target : {48U, 31U, 20U}) {
      std::vector<double> ends(sample.count);
      ends[target] = 1;
      exact.search(graph, 1);
      exact.gather_dependencies(ends);
      std::vector<double> gaps(graph.out.arc_count());
      exact.for_each_arc_dependency([&](hunch::EdgeIndex arc, double share) { gaps[arc] = share; });
      for (int draw = 0; draw < 400; ++draw)
        sampler.sample(graph, sides, 1, target, random,
                       [&](hunch::EdgeIndex arc, Vertex /*from*/) { gaps[arc] -= 1.0 / 400; });
      CAPTURE(seed, target);
      REQUIRE(std::max(std::ranges::max(gaps), -std::ranges::min(gaps)) < 0.1);
    }
  }
}

TEST_CASE("sampled betweenness fails no more often than its confidence allows", "[kernels]") {
  for (const Sample& shape : {tailed_clique(20, 800, 80), star_sample(1000)}) {
    const Graph graph = with_weights(shape, 30).graph();
    for (const bool weighted : {true, false}) {
      const hunch::Betweenness kernel{.normalize = true, .weighted = weighted, .edges = true};
      const auto truth = hunch::run(graph, kernel);
      // Only a smaller error goes beyond the pilot, and by hops a star is then cheaper exactly.
      const double error = weighted ? 0.11 : 0.17;
      CAPTURE(shape.count, weighted);
      require_rare_failures(6, [&](unsigned seed) {
        const auto result = hunch::run(graph, kernel, hunch::MaxError{error},
                                       hunch::Confidence{low_confidence}, hunch::Seed{seed});
        REQUIRE((result.guarantee.kind == Kind::probabilistic && result.guarantee.bound <= error));
        return std::max(kernel.accuracy(graph, result, truth, 1).error,
                        hunch::detail::max_distance(result.values, truth.values)) <=
               result.guarantee.bound;
      });
      if (is_quick_run()) break;
    }
  }
}

TEST_CASE("heavy trees change no tie, under any method or limit", "[kernels]") {
  // The two ways round the square differ by 1 in 1e10 or less, seen from a leaf.
  for (const double longer : {1.5, 2.0}) {
    for (const bool directed : {false, true}) {
      Sample sample{90, directed, true, {{0, 1, 1}, {1, 3, 1}, {0, 2, 1}, {2, 3, longer}}};
      for (Vertex leaf = 4; leaf < 90; ++leaf) {
        const Vertex parent = leaf % 3 == 0 ? leaf - 1 : 0;
        sample.edges.push_back(leaf < 50 ? Edge{leaf, parent, 1e10} : Edge{3, leaf, 1});
      }
      const PlainBetweenness truth(sample, true);
      const hunch::Betweenness kernel{.normalize = true, .weighted = true};
      for (const char* method : {"auto", "exact", "input-reduction:lossless=1"})
        REQUIRE(truth.agrees(run_by(sample.graph(), kernel, method)));
      REQUIRE(truth.agrees(hunch::run(sample.graph(), kernel, hunch::MaxRounds{1000})));
      REQUIRE(truth.agrees(hunch::run(sample.graph(), kernel, hunch::MaxError{0.1})));
    }
  }
}

TEST_CASE("a core of whole weights ties as the whole graph does", "[kernels]") {
  // Two ways of about 2e10 differ by 1. The leaf's weight makes the sums real, so they tie.
  Sample sample{23, false, true, {{0, 22, 0.5}}};
  for (Vertex at = 0; at < 22; ++at)
    sample.edges.push_back({at, (at + 1) % 22, at == 0 ? 2e9 + 1 : 2e9});
  Sample tied = sample;
  for (Edge& edge : tied.edges) edge.weight = 1;
  const hunch::Betweenness kernel{.normalize = true, .weighted = true};
  for (const char* method : {"exact", "input-reduction:lossless=1"})
    REQUIRE(PlainBetweenness(tied, true).agrees(run_by(sample.graph(), kernel, method)));
}
