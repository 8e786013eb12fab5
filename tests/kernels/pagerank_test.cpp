#include "hunch/kernels/pagerank.hpp"

#include "hunch/graph/generators.hpp"
#include "hunch/graph/view.hpp"
#include "support/methods.hpp"
#include "support/references.hpp"

namespace {

struct RankCase {
  Sample sample;
  hunch::PageRank kernel;
  std::vector<double> truth;

  RankCase(unsigned seed, Vertex most) : sample(random_sample(seed, most)) {
    kernel = {
        .damping = std::array{0.85, 0.5, 0.99, 0.85, 0.0, 0.9, 0.85}[most > 100 ? 0 : seed % 7],
        .weighted = seed % 4 < 2};
    std::vector<double> teleport;
    if (seed / 5 % 3 == 1) {
      kernel.source = seed % sample.count;
      teleport.resize(sample.count);
      teleport[seed % sample.count] = 1;
    } else if (seed / 5 % 3 == 2) {
      for (Vertex vertex = 0; vertex < sample.count; ++vertex)
        teleport.push_back((vertex + 1) * 7 % 4);
      kernel.teleport = teleport;
    }
    truth = reference::pagerank(sample.rows(hunch::Merge::sum), kernel.damping, kernel.weighted,
                                teleport);
  }

  void holds(const hunch::Result<hunch::Values<double>>& result) const {
    REQUIRE(result.guarantee.kind == Kind::certified);
    REQUIRE(reference::l1(result.values, truth) <= result.guarantee.bound);
    REQUIRE(std::accumulate(result.values.begin(), result.values.end(), 0.0) ==
            Approx(1).margin(std::max(1e-6, result.converged ? 0 : result.guarantee.bound)));
  }
};

}  // namespace

TEST_CASE("PageRank's error is within its bound, and that within the request", "[kernels]") {
  for (unsigned seed = 0; seed < seeds(216); ++seed) {
    const RankCase given(seed, seed < 210 ? 40 : 5000);
    const Graph graph = given.sample.graph();
    for (const double error : {0.1, 1e-4, 1e-7, 1e-10}) {
      for (const int threads : {1, 2}) {
        CAPTURE(seed, error, threads);
        const auto result =
            hunch::run(graph, given.kernel, hunch::MaxError{error}, hunch::Threads{threads});
        REQUIRE((result.converged && result.guarantee.bound <= error));
        given.holds(result);
      }
    }
  }
}

TEST_CASE("PageRank's bound holds under every method", "[kernels]") {
  for (unsigned seed = 0; seed < 32; ++seed) {
    const RankCase given(seed, seed < 30 ? 40 : 1500);
    check_every_method(given.sample.graph(), given.kernel, seed % 2 == 0 ? 1e-7 : 0.01, seed,
                       [&](const auto& result) { given.holds(result); });
  }
}

TEST_CASE("PageRank's bound holds at a hub with many neighbours", "[kernels]") {
  // In a star, the hub has (1 + d (n - 1)) / (n (1 + d)).
  Sample star{200001, false};
  for (Vertex leaf = 1; leaf < star.count; ++leaf) star.edges.push_back({0, leaf});
  const double hub = (1 + (0.85 * (star.count - 1))) / (star.count * 1.85);
  std::vector<double> truth(star.count, (1 - hub) / (star.count - 1));
  truth[0] = hub;
  const Graph graph = star.graph();
  for (const double error : {1e-4, 1e-10}) {
    const auto result = hunch::run(graph, hunch::PageRank{}, hunch::MaxError{error});
    REQUIRE((result.converged && reference::l1(result.values, truth) <= result.guarantee.bound));
  }
}

TEST_CASE("the certain members of the top are in the true top", "[kernels]") {
  for (unsigned seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    const RankCase given(seed, 90);
    std::vector<double> sorted = given.truth;
    std::ranges::sort(sorted, std::greater{});
    const auto rough =
        hunch::run(given.sample.graph(), given.kernel, hunch::MaxError{0.05}, hunch::TopK{5});
    const auto precise = hunch::run(given.sample.graph(), given.kernel, hunch::TopK{5, 1});
    for (const auto& top : {rough.top, precise.top}) {
      const double edge = sorted[top.vertices.size() - 1];
      REQUIRE(static_cast<std::size_t>(std::ranges::count_if(top.vertices, [&](Vertex vertex) {
                return given.truth[vertex] >= edge - 1e-15;
              })) >= top.certain);
    }
    if (sorted.size() > 5 && sorted[4] - sorted[5] > 1e-9)
      REQUIRE((precise.converged && precise.top.certain == 5));
  }
}

TEST_CASE("a tie and an error below the rounding floor each get a message", "[kernels]") {
  const auto tied = hunch::run(hunch::build_graph({{0, 1}, {1, 2}, {2, 0}}), hunch::PageRank{},
                               hunch::TopK{1, 1});
  REQUIRE((!tied.converged && tied.top.certain == 0));
  REQUIRE_THAT(tied.stats.notes.at(0), has_text("tied"));
  REQUIRE_THROWS_WITH(hunch::run(Graph(), hunch::PageRank{}, hunch::MaxError{1e-15}),
                      has_text("rounding floor"));
  REQUIRE_THROWS_WITH(hunch::run(Graph(), hunch::PageRank{.damping = 1}), has_text("damping"));
  REQUIRE_THROWS_WITH(
      hunch::run(hunch::build_graph({{0, 1, -2}}), hunch::PageRank{.weighted = true}),
      has_text("from 0 to 1"));
}

TEST_CASE("a view with narrow offsets, unsorted rows and parallel edges ranks as their sum",
          "[kernels]") {
  const std::vector<int> offsets{0, 4, 5, 6};
  const std::vector<int> targets{2, 1, 0, 2, 0, 1};
  const Sample::Rows rows{{{0, 1}, {1, 1}, {2, 2}}, {{0, 1}}, {{1, 1}}};
  for (const std::string& method : methods_for(hunch::detail::traits_of<hunch::PageRank>())) {
    CAPTURE(method);
    const auto result = run_by(hunch::GraphView{offsets, targets}, hunch::PageRank{}, method,
                               hunch::MaxError{1e-9});
    REQUIRE(reference::l1(result.values, reference::pagerank(rows, 0.85, true, {})) <= 1e-9);
  }
}

TEST_CASE("ranks from one source of a large grid touch only its surroundings", "[kernels]") {
  const Graph graph = hunch::grid_graph(400);
  const hunch::PageRank kernel{.source = 80200};
  const auto local = hunch::run(graph, kernel, hunch::MaxError{0.01}, hunch::Threads{1});
  REQUIRE(local.stats.edges_visited < graph.edge_count() / 20);
  REQUIRE(reference::l1(
              local.values,
              hunch::run(graph, kernel, hunch::Synchronous{}, hunch::MaxError{1e-4}).values) <=
          local.guarantee.bound + 1e-4);
}

TEST_CASE("a good start saves rounds", "[kernels]") {
  const Graph graph = random_sample(2, 3000).graph();
  const auto first = hunch::run(graph, hunch::PageRank{}, hunch::MaxError{1e-9});
  REQUIRE(hunch::run(graph, hunch::PageRank{}, hunch::StartFrom{first}, hunch::Threads{1})
              .stats.rounds == 1);
}
