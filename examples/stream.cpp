// Certified ranks on a graph that changes.
#include <hunch/graph/generators.hpp>
#include <hunch/tune/stream.hpp>
#include <iostream>

int main() {
  hunch::Stream stream(hunch::kron_graph(10), hunch::PageRank{}, hunch::MaxError{1e-4});
  for (hunch::Vertex fan = 1; fan <= 3; ++fan) {
    stream.apply({{{hunch::Update::Kind::insert, fan, 0}}});
    auto ranks = stream.query();
    std::cout << "rank " << ranks.values[0] << " by " << ranks.stats.method << ", error at most "
              << ranks.guarantee.bound << '\n';
  }
}
