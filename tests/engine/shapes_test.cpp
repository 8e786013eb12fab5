#include "hunch/engine/traversal/marks.hpp"
#include "hunch/graph/generators.hpp"
#include "hunch/kernels/bfs.hpp"
#include "hunch/kernels/sssp.hpp"
#include "hunch/kernels/wcc.hpp"
#include "support/methods.hpp"
#include "support/references.hpp"

namespace {

// A grid that has lost a share of its edges, with a few hubs and long edges.
Sample road_sample(int side, unsigned lost_percent, bool directed) {
  Sample roads = sample_of(hunch::grid_graph(side));
  std::mt19937 random(lost_percent);
  std::erase_if(roads.edges, [&](const Edge&) { return random() % 100 < lost_percent; });
  for (Vertex extra = 0; extra < 60; ++extra) {
    roads.edges.push_back(
        {roads.count - 1 - (extra % 5 * 999), static_cast<Vertex>(random() % roads.count), 5000});
  }
  roads.directed = directed;
  for (const Edge& edge : directed ? roads.edges : std::vector<Edge>())
    roads.edges.push_back({edge.target, edge.source, edge.weight});
  return roads;
}

bool hops_match(double least, std::uint32_t hops) {
  return hops == hunch::BreadthFirst::unreachable ? least == infinity : hops == least;
}

}  // namespace

TEST_CASE("roads in many pieces have their components, one-way streets or not", "[engine]") {
  // More vertices than one stretch holds.
  Sample roads = road_sample(135, 48, true);
  for (int turn = 0; turn < 3; ++turn) {
    CAPTURE(turn);
    if (turn == 1) roads.directed = false;
    if (turn == 2) {
      roads.directed = true;
      std::erase_if(roads.edges, [](const Edge& edge) { return edge.source == edge.target + 1; });
    }
    const Graph graph = roads.graph();
    const auto found = hunch::run(graph, hunch::Components{}, hunch::Threads{2});
    REQUIRE((found.values == reference::components(roads.rows(hunch::Merge::lightest, true))));
    // Where edges go both ways, one pass over them is enough.
    REQUIRE((turn == 2 || found.stats.edges_visited == graph.out().arc_count()));
  }
}

TEST_CASE("distances on roads are right when workers go ahead of each other", "[engine]") {
  const Sample roads = road_sample(110, 25, false);
  const Graph graph = roads.graph();
  const Vertex source = roads.count - 1;
  const auto truth = reference::distances(roads.rows(), source);
  for (const int threads : {1, 2, 3}) {
    const hunch::Threads team{threads};
    REQUIRE((hunch::run(graph, hunch::ShortestPaths{source}, team).values == truth));
    const auto rough = hunch::run(graph, hunch::ShortestPaths{source}, team, hunch::MaxError{0.2});
    REQUIRE(std::ranges::equal(rough.values, truth, [](double found, double least) {
      return found >= least && found <= 1.2 * least;
    }));
  }
}

TEST_CASE("a level search does not look for what it cannot reach", "[engine]") {
  // Wide levels, as in a web crawl, beside a dense part that no path enters.
  Sample crawl{5000, true};
  std::mt19937 random(1);
  const auto in_level = [&](Vertex level) {
    return static_cast<Vertex>(1 + (400 * level) + (random() % 400));
  };
  for (Vertex vertex = 1; vertex <= 400; ++vertex) crawl.edges.push_back({0, vertex});
  for (Vertex level = 0; level < 8; ++level) {
    for (int edge = 0; edge < 6000; ++edge)
      crawl.edges.push_back({in_level(level), in_level(level + 1)});
  }
  for (int edge = 0; edge < 25000; ++edge) crawl.edges.push_back({in_level(10), in_level(11)});
  const Graph graph = crawl.graph();
  const auto truth = reference::distances(crawl.rows(), 0, true);
  for (const int threads : {1, 3}) {
    const auto found = hunch::run(graph, hunch::BreadthFirst{0}, hunch::Threads{threads});
    REQUIRE(std::ranges::equal(truth, found.values, hops_match));
    REQUIRE((threads > 1 || found.stats.edges_visited < graph.out().arc_count()));
  }
}

TEST_CASE("a graph too large for marks is searched from both ends", "[engine]") {
  Sample sample = sample_of(hunch::kron_graph(12));
  sample.directed = true;
  const Vertex source = sample.edges[0].source;
  const auto truth = reference::distances(sample.rows(), source, true);
  sample.count = (1U << 19) + 1;
  REQUIRE(!hunch::detail::NeighbourMarks::fit(sample.count));
  for (Vertex leaf = 5000; leaf < 75000; ++leaf) sample.edges.push_back({source, leaf});
  const auto found = hunch::run(sample.graph(), hunch::BreadthFirst{source}, hunch::Threads{2});
  REQUIRE(std::equal(truth.begin(), truth.end(), found.values.begin(), hops_match));
  REQUIRE(std::count(found.values.begin() + 5000, found.values.end(), 1) == 70000);
}
