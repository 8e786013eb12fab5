#include "hunch/graph/generators.hpp"
#include "hunch/kernels/color.hpp"
#include "hunch/kernels/communities.hpp"
#include "hunch/kernels/mst.hpp"
#include "hunch/kernels/scc.hpp"
#include "hunch/kernels/wcc.hpp"
#include "support/methods.hpp"
#include "support/references.hpp"

namespace {

constexpr unsigned structure_seeds = 44;
Sample structure_case(unsigned seed) { return random_sample(seed, seed < 40 ? 40 : 3000); }

}  // namespace

TEST_CASE("weak and strong components are exact under every method", "[kernels]") {
  for (unsigned seed = 0; seed < structure_seeds; ++seed) {
    const Sample sample = structure_case(seed);
    const auto weak = reference::components(sample.rows(hunch::Merge::lightest, true));
    const auto strong = reference::components(sample.rows());
    check_every_method(sample.graph(), hunch::Components{}, 0.1, seed, [&](const auto& result) {
      REQUIRE((result.guarantee.kind == Kind::none || result.values == weak));
    });
    check_every_method(sample.graph(), hunch::StrongComponents{}, 0.1, seed,
                       [&](const auto& result) {
                         REQUIRE((result.guarantee.kind == Kind::none || result.values == strong));
                       });
  }
}

TEST_CASE("components of large graphs are right on several threads", "[kernels]") {
  for (unsigned seed = 0; seed < 4; ++seed) {
    const Sample sample = random_sample(seed, 40000);
    REQUIRE(hunch::run(sample.graph(), hunch::Components{}, hunch::Threads{4}).values ==
            reference::components(sample.rows(hunch::Merge::lightest, true)));
    REQUIRE(hunch::run(sample.graph(), hunch::StrongComponents{}, hunch::Threads{4}).values ==
            reference::components(sample.rows()));
  }
}

TEST_CASE("a long chain needs no deep recursion", "[kernels]") {
  Sample chain = path_sample(300000, true);
  REQUIRE(hunch::run(chain.graph(), hunch::StrongComponents{}).values.back() == 299999);
  chain.edges.push_back({299999, 5});
  REQUIRE(hunch::run(chain.graph(), hunch::StrongComponents{}).values.back() == 5);
}

TEST_CASE("a colouring that is called exact is proper", "[kernels]") {
  for (unsigned seed = 0; seed < structure_seeds; ++seed) {
    const Sample sample = structure_case(seed);
    check_every_method(sample.graph(), hunch::Coloring{}, 0.1, seed, [&](const auto& result) {
      const auto clashes = [&](const Edge& edge) {
        return edge.source != edge.target &&
               result.values[edge.source] == result.values[edge.target];
      };
      REQUIRE((result.guarantee.kind == Kind::none || std::ranges::none_of(sample.edges, clashes)));
    });
  }
}

TEST_CASE("a deterministic colouring is the serial one, largest degree first", "[kernels]") {
  const Graph graph = hunch::kron_graph(11);
  std::vector<Vertex> order(graph.vertex_count());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {},
                    [&](Vertex vertex) { return std::pair(~graph.out().degree(vertex), vertex); });
  std::vector<hunch::Label> colors(order.size(), hunch::no_label);
  for (const Vertex vertex : order) {
    hunch::Label color = 0;
    while (std::ranges::any_of(graph.out().neighbors(vertex),
                               [&](Vertex other) { return colors[other] == color; }))
      ++color;
    colors[vertex] = color;
  }
  REQUIRE(hunch::run(graph, hunch::Coloring{}, hunch::Deterministic{}, hunch::Threads{3}).values ==
          colors);
  REQUIRE(hunch::run(graph, hunch::Coloring{}, hunch::Synchronous{}).values == colors);
}

TEST_CASE("the residual of communities is the share that one more round changes", "[kernels]") {
  for (unsigned seed = 0; seed < 42; ++seed) {
    const Sample sample = random_sample(seed, seed < 40 ? 40 : 1000);
    check_every_method(sample.graph(), hunch::Communities{}, seed % 3 == 0 ? 0.1 : 0, seed,
                       [&](const auto& result) {
                         const auto next = reference::vote(sample, result.values);
                         const double changed =
                             std::inner_product(next.begin(), next.end(), result.values.begin(),
                                                0.0, std::plus{}, std::not_equal_to{});
                         REQUIRE(result.guarantee.kind == Kind::residual);
                         REQUIRE(changed / sample.count == Approx(result.guarantee.bound));
                       });
  }
}

TEST_CASE("communities settle where synchronous rounds swing", "[kernels]") {
  const Graph pair = path_sample(2, false).graph();
  REQUIRE(
      hunch::run(pair, hunch::Communities{}, hunch::Synchronous{}, hunch::MaxRounds{3}).values ==
      std::vector<Vertex>{1, 0});
  REQUIRE(!hunch::run(pair, hunch::Communities{}, hunch::Synchronous{}).converged);
  for (const auto& result : {hunch::run(pair, hunch::Communities{}),
                             hunch::run(pair, hunch::Communities{}, hunch::Deterministic{})}) {
    REQUIRE((result.converged && result.values[0] == result.values[1]));
  }
}

TEST_CASE("a forest spans the graph within its bound under every method", "[kernels]") {
  for (unsigned seed = 0; seed < structure_seeds; ++seed) {
    Sample sample = structure_case(seed);
    for (Edge& edge : sample.edges) edge.weight -= seed % 7 == 1 ? 5 : 0;
    const Sample::Rows rows = sample.rows(hunch::Merge::lightest, true);
    const auto trees = reference::components(rows);
    const double least = reference::forest_weight(sample);
    check_every_method(
        sample.graph(), hunch::SpanningForest{}, std::array{0.0, 0.01, 0.1, 0.5}[seed / 2 % 4],
        seed, [&](const auto& result) {
          if (result.guarantee.kind == Kind::none) return;
          double weight = 0;
          for (const Edge& edge : result.edges) weight += rows[edge.source].at(edge.target);
          REQUIRE(weight == result.weight);
          REQUIRE(
              (weight >= least && weight <= least + (std::abs(least) * result.guarantee.bound)));
          REQUIRE(result.edges.size() + hunch::detail::count_distinct(trees) == sample.count);
          REQUIRE((result.values == trees &&
                   reference::components(Sample{sample.count, false, false, result.edges}.rows()) ==
                       trees));
        });
  }
}
