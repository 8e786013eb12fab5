#include <hunch/hunch.hpp>
#include <iostream>

int main(int argc, char** argv) {
  auto graph = argc > 1 ? hunch::read_graph(argv[1]) : hunch::kron_graph(12);
  auto ranks = hunch::run(graph, hunch::PageRank{}, hunch::MaxError{1e-4}, hunch::TopK{3});
  for (auto page : ranks.top.vertices)
    std::cout << graph.name(page) << ' ' << ranks.values[page] << '\n';
  std::cout << "L1 error at most " << ranks.guarantee.bound << '\n';
}
