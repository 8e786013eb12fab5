#include "hunch/hunch.hpp"
#include "support/methods.hpp"
#include "support/samples.hpp"
#include "support/scratch.hpp"

namespace {

template <class Body>
void for_each_kernel(const Graph& graph, const Body& body) {
  const Vertex source = graph.edge_count() == 0 ? 0 : graph.out().targets().front();
  std::vector<hunch::Label> labels(graph.vertex_count(), hunch::no_label);
  for (std::size_t vertex = 0; vertex < labels.size(); vertex += 9) labels[vertex] = vertex % 2;
  body("pagerank", hunch::PageRank{});
  body("hits", hunch::Hits{});
  body("bp", hunch::BeliefPropagation{.coupling = 1.01});
  body("labelprop", hunch::LabelPropagation{labels, 0.8});
  body("communities", hunch::Communities{});
  body("bfs", hunch::BreadthFirst{source});
  body("sssp", hunch::ShortestPaths{source});
  body("sswp", hunch::WidestPaths{source});
  body("astar", hunch::AStar{source, 0});
  body("wcc", hunch::Components{});
  body("scc", hunch::StrongComponents{});
  body("color", hunch::Coloring{});
  body("mst", hunch::SpanningForest{});
  body("betweenness", hunch::Betweenness{.samples = graph.vertex_count() > 1 ? 20U : 0U});
  body("closeness", hunch::Closeness{.harmonic = true});
  body("triangles", hunch::Triangles{.per_vertex = true});
  body("clustering", hunch::Clustering{});
  body("diameter", hunch::Diameter{});
  body("distances", hunch::DistanceTable{.sources = std::vector(labels.empty() ? 0 : 1, source)});
  body("leiden", hunch::Leiden{});
  body("cores", hunch::CoreNumbers{});
  body("pathlength", hunch::PathLength{});
  body("eccentricity", hunch::Eccentricity{});
  body("katz", hunch::KatzCentrality{});
  body("eigenvector", hunch::EigenvectorCentrality{});
  body("ppr", hunch::PersonalRanks{std::vector(labels.empty() ? 0 : 1, source)});
}

bool has_values(const std::string& kernel) {
  return kernel != "diameter" && kernel != "distances" && kernel != "ppr" && kernel != "pathlength";
}

}  // namespace

TEST_CASE("every kernel and method takes an empty or a one-vertex graph", "[kernels]") {
  for (const Graph& graph :
       {Graph(), Sample{1}.graph(), Sample{1, false, true, {{0, 0, 2}}}.graph()}) {
    for_each_kernel(graph, [&]<class K>(const std::string& name, const K& kernel) {
      for (const std::string& method : methods_for(hunch::detail::traits_of<K>())) {
        CAPTURE(name, method, graph.vertex_count());
        const auto result = run_by(graph, kernel, method, hunch::MaxError{0.01});
        REQUIRE((result.converged &&
                 result.values.size() == (has_values(name) ? graph.vertex_count() : 0)));
      }
    });
  }
}

TEST_CASE("a deterministic run gives the same bits on any number of threads", "[kernels]") {
  const Graph graph = random_sample(2, is_quick_run() ? 500 : 4000).graph();
  for_each_kernel(graph, [&]<class K>(const std::string& name, const K& kernel) {
    const std::vector<std::string> names =
        test_catalogue().names(hunch::detail::traits_of<K>(), false);
    for (const std::string& method : names) {
      if (name == "betweenness" && method.starts_with("input")) continue;
      CAPTURE(name, method);
      const auto on = [&](int threads) {
        return run_by(graph, kernel, method, hunch::Deterministic{}, hunch::MaxRounds{6},
                      hunch::Threads{threads})
            .values;
      };
      REQUIRE((on(1) == on(3)));
    }
  });
}

TEST_CASE("every kernel stops at a deadline that has passed", "[kernels]") {
  const Graph graph = hunch::grid_graph(20);
  for_each_kernel(graph, [&](const std::string& name, const auto& kernel) {
    CAPTURE(name);
    const auto result = hunch::run(graph, kernel, hunch::Deadline{0});
    REQUIRE((!result.converged && result.stats.rounds == 0 &&
             result.values.size() == (has_values(name) ? 400 : 0) &&
             result.guarantee.kind != Kind::exact));
  });
}

TEST_CASE("the manual's table of kernels and methods is true", "[tune]") {
  std::string table = "| method |";
  std::string rule = "|---|";
  for_each_kernel(Graph(), [&](const std::string& name, const auto& /*kernel*/) {
    table.append(" ").append(name).append(" |");
    rule += ":-:|";
  });
  table += "\n" + rule + "\n";
  for (const hunch::detail::Method& method : test_catalogue().methods) {
    table += std::string("| `") + (method.is_queue ? "--queue " : "") + method.name + "` |";
    for_each_kernel(Graph(), [&]<class K>(const std::string& /*name*/, const K& /*kernel*/) {
      table += method.suits(hunch::detail::traits_of<K>()) ? " yes |" : " |";
    });
    table += '\n';
  }
  INFO(table);
  REQUIRE(Scratch::content(HUNCH_SOURCE_DIR "/docs/methods.md").find(table) != std::string::npos);
}
