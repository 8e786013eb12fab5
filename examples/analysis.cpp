// The calls on the manual's pages for single kernels.
#include <hunch/hunch.hpp>
#include <iostream>

namespace analysis {

void groups(const hunch::Graph& graph) {
  auto parts = hunch::run(graph, hunch::Leiden{.resolution = 1}, hunch::Seed{7});
  std::cout << "modularity " << parts.modularity << '\n';

  auto cores = hunch::run(graph, hunch::CoreNumbers{});
  std::cout << "degeneracy " << cores.degeneracy << '\n';
}

void distances(const hunch::Graph& graph) {
  auto lengths = hunch::run(graph, hunch::PathLength{}, hunch::MaxError{0.01});
  std::cout << "mean " << lengths.mean << '\n';

  auto extents = hunch::run(graph, hunch::Eccentricity{});
  std::cout << "radius " << extents.radius << '\n';
}

void scores(const hunch::Graph& graph) {
  auto walks = hunch::run(graph, hunch::KatzCentrality{.alpha = 0.2}, hunch::TopK{1});
  std::cout << "best " << walks.values[walks.top.vertices[0]] << '\n';

  auto leading = hunch::run(graph, hunch::EigenvectorCentrality{});
  std::cout << "eigenvalue " << leading.eigenvalue << '\n';

  auto near = hunch::run(graph, hunch::PersonalRanks{.sources = {0, 5}, .top = 2});
  for (const hunch::Edge& entry : near.of(1))
    std::cout << entry.target << " has " << entry.weight << '\n';
}

}  // namespace analysis

int main() {
  // Two triangles, and an edge between them.
  const hunch::Graph graph = hunch::build_graph(
      {{0, 1}, {1, 2}, {2, 0}, {2, 3}, {3, 4}, {4, 5}, {5, 3}}, {.directed = false});
  analysis::groups(graph);
  analysis::distances(graph);
  analysis::scores(graph);
}
