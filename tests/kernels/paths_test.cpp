#include "hunch/graph/generators.hpp"
#include "hunch/kernels/astar.hpp"
#include "hunch/kernels/bfs.hpp"
#include "hunch/kernels/sssp.hpp"
#include "hunch/kernels/sswp.hpp"
#include "support/methods.hpp"
#include "support/references.hpp"

namespace {

constexpr unsigned path_seeds = 44;
Sample path_case(unsigned seed) { return random_sample(seed, seed < 42 ? 40 : 2500); }
double path_error(unsigned seed) { return std::array{0.0, 0.01, 0.1, 0.5}[seed / 2 % 4]; }

// Whether low <= high <= (1 + bound) * low everywhere.
bool within_ratio(const std::vector<double>& low, const std::vector<double>& high,
                  const hunch::Guarantee& guarantee) {
  return guarantee.kind == Kind::none ||
         std::ranges::equal(low, high, [&](double least, double most) {
           return least <= most && most <= least * (1 + guarantee.bound);
         });
}

}  // namespace

TEST_CASE("distances are within their stretch under every method", "[kernels]") {
  for (unsigned seed = 0; seed < path_seeds; ++seed) {
    const Sample sample = path_case(seed);
    const Sample::Rows rows = sample.rows();
    const Vertex source = seed % sample.count;
    const auto truth = reference::distances(rows, source);
    check_every_method(
        sample.graph(), hunch::ShortestPaths{source, true}, path_error(seed), seed,
        [&](const auto& result) {
          REQUIRE(within_ratio(truth, result.values, result.guarantee));
          for (Vertex end = 0;
               end < std::min<Vertex>(sample.count, 40) && result.guarantee.kind != Kind::none;
               ++end) {
            double length = 0;
            Vertex vertex = end;
            for (Vertex steps = 0;
                 result.predecessors[vertex] != hunch::no_vertex && steps < sample.count; ++steps) {
              length += rows[result.predecessors[vertex]].at(vertex);
              vertex = result.predecessors[vertex];
            }
            if (truth[end] < infinity && (vertex != source || length > result.values[end]))
              FAIL("no short path leads to " << end);
          }
        });
  }
}

TEST_CASE("hops are exact under every method", "[kernels]") {
  for (unsigned seed = 0; seed < path_seeds; ++seed) {
    const Sample sample = path_case(seed);
    std::vector<std::uint32_t> truth;
    for (const double hops : reference::distances(sample.rows(), 0, true))
      truth.push_back(hops < infinity ? static_cast<std::uint32_t>(hops)
                                      : hunch::BreadthFirst::unreachable);
    check_every_method(sample.graph(), hunch::BreadthFirst{0}, 0.1, seed, [&](const auto& result) {
      REQUIRE((result.guarantee.kind == Kind::none || result.values == truth));
    });
  }
}

TEST_CASE("widths are within their ratio under every method", "[kernels]") {
  for (unsigned seed = 0; seed < path_seeds; ++seed) {
    const Sample sample = path_case(seed);
    const auto truth = reference::widths(sample.rows(hunch::Merge::widest), 0);
    check_every_method(
        sample.graph(), hunch::WidestPaths{0}, path_error(seed), seed,
        [&](const auto& result) { REQUIRE(within_ratio(result.values, truth, result.guarantee)); });
  }
}

TEST_CASE("A* is within its stretch, also with a heuristic that is not consistent", "[kernels]") {
  for (unsigned seed = 0; seed < path_seeds; ++seed) {
    const Sample sample = path_case(seed);
    const Sample::Rows rows = sample.rows();
    const Vertex target = (seed * 7) % sample.count;
    const auto left = reference::distances(reversed(rows), target);
    const hunch::AStar kernel{0, target,
                              [&](Vertex vertex) { return vertex % 3 == 0 ? 0 : left[vertex]; }};
    check_every_method(sample.graph(), kernel, path_error(seed), seed, [&](const auto& result) {
      REQUIRE(within_ratio({left[0]}, {result.distance}, result.guarantee));
      if (result.guarantee.kind == Kind::none || left[0] == infinity) return;
      double length = 0;
      for (std::size_t at = 1; at < result.path.size(); ++at)
        length += rows[result.path[at - 1]].at(result.path[at]);
      REQUIRE(
          (result.path.at(0) == 0 && result.path.back() == target && length <= result.distance));
    });
  }
}

TEST_CASE("the tuned searches agree with the reference on large graphs", "[kernels]") {
  for (const Graph& graph :
       {hunch::kron_graph(12), hunch::grid_graph(150), random_sample(6, 30000).graph()}) {
    const Sample::Rows rows = rows_of(graph.out());
    const Vertex source = graph.out().targets().front();
    const auto hops = reference::distances(rows, source, true);
    for (const int threads : {1, 2, 5}) {
      REQUIRE(hunch::run(graph, hunch::ShortestPaths{source}, hunch::Threads{threads}).values ==
              reference::distances(rows, source));
      REQUIRE(std::ranges::equal(
          hunch::run(graph, hunch::BreadthFirst{source}, hunch::Threads{threads}).values, hops,
          [](std::uint32_t found, double truth) {
            return found == std::min<double>(truth, hunch::BreadthFirst::unreachable);
          }));
    }
  }
}

TEST_CASE("distances never wrap, and any range of weights is quick", "[kernels]") {
  Sample chain = path_sample(600, true);
  chain.weighted = true;
  for (const double weight : {16000000.0, 2147483647.0, 0x1p60}) {
    for (Edge& edge : chain.edges) edge.weight = weight;
    REQUIRE(hunch::run(chain.graph(), hunch::ShortestPaths{0}).values.back() == 599 * weight);
  }
  for (Edge& edge : chain.edges) edge.weight = std::ldexp(1, static_cast<int>(edge.source) - 300);
  REQUIRE(hunch::run(chain.graph(), hunch::ShortestPaths{0}).values ==
          reference::distances(chain.rows(), 0));
}

TEST_CASE("a path kernel names a bad weight or source", "[kernels]") {
  const Graph graph = hunch::build_graph({{0, 1, 2}, {1, 2, -3}});
  REQUIRE_THROWS_WITH(hunch::run(graph, hunch::ShortestPaths{0}),
                      has_text("from 1 to 2 has weight -3"));
  REQUIRE_THROWS_WITH(hunch::run(graph, hunch::WidestPaths{0}), has_text("from 1 to 2"));
  REQUIRE_THROWS_WITH(hunch::run(graph, hunch::BreadthFirst{7}), has_text("vertex 7"));
  REQUIRE_THROWS_WITH(
      hunch::run(hunch::grid_graph(3), hunch::AStar{0, 8, [](Vertex) { return -1.0; }}),
      has_text("heuristic"));
}

TEST_CASE("a search that drops heavy edges for a while loses no path", "[kernels]") {
  for (unsigned seed = 0; seed < seeds(12); ++seed) {
    // A dense core, and a fringe of chains that only heavy edges lead to.
    std::mt19937 random(seed);
    const auto below = [&](Vertex limit) { return static_cast<Vertex>(random() % limit); };
    const auto weight = [&] { return below(200) * (seed % 3 == 0 ? 0.125 : 1); };
    Sample sample{600, seed % 2 == 0, true};
    for (int edge = 0; edge < 16000; ++edge)
      sample.edges.push_back({below(300), below(300), weight()});
    for (Vertex vertex = 300; vertex < 590; ++vertex) {
      sample.edges.push_back({below(vertex), vertex, weight() * (seed % 4 == 3 ? 900 : 1)});
      if (vertex % 3 == 0) sample.edges.push_back({vertex, below(590), weight()});
    }
    const Graph graph = sample.graph();
    REQUIRE(hunch::detail::EdgeSample(graph.out(), [&](auto arc) {
              return graph.out().weight(arc);
            }).short_length > 0);
    const auto truth = reference::distances(sample.rows(), 0);
    for (const char* method : {"exact", "exact@buckets:step=1", "exact@snug", "exact@spray"}) {
      for (const double error : {0.0, 0.2}) {
        CAPTURE(seed, method, error);
        const auto result = run_by(graph, hunch::ShortestPaths{0}, method, hunch::MaxError{error},
                                   hunch::Threads{1 + static_cast<int>(seed % 3)});
        REQUIRE(result.converged);
        REQUIRE(within_ratio(truth, result.values, result.guarantee));
      }
    }
  }
}

TEST_CASE("a search agrees with the reference where its keys outgrow the cache", "[kernels]") {
  Sample sample = random_sample(5, 3000);
  const auto truth = reference::distances(sample.rows(), 0);
  sample.count = 600000;
  const auto found = hunch::run(sample.graph(), hunch::ShortestPaths{0}).values;
  REQUIRE(std::equal(truth.begin(), truth.end(), found.begin()));
}
