// PageRank on the ranks of MPI. Start it with mpirun.
#include <hunch/distributed.hpp>
#include <iostream>

int main(int argc, char** argv) {
  const hunch::distributed::Session session;
  auto graph = argc > 1 ? hunch::distributed::read_graph(MPI_COMM_WORLD, argv[1])
                        : hunch::distributed::kron_graph(MPI_COMM_WORLD, 12);
  auto ranks = hunch::run(graph, hunch::PageRank{}, hunch::MaxError{1e-4}, hunch::TopK{10});
  for (const auto& page : ranks.best) {
    if (graph.index_of(page.id)) std::cout << page.name << ' ' << page.score << '\n';
  }
}
