// A graph over your own CSR arrays, with no copy.
#include <hunch/graph/view.hpp>
#include <hunch/kernels/sssp.hpp>
#include <hunch/tune/run.hpp>
#include <iostream>
#include <vector>

int main() {
  const std::vector<int> offsets{0, 2, 3, 4, 4};
  const std::vector<int> targets{1, 2, 3, 3};
  const std::vector<float> weights{1, 2, 5, 2};
  auto view = hunch::GraphView{offsets, targets, weights};
  auto paths = hunch::run(view, hunch::ShortestPaths{.source = 0});
  std::cout << "vertex 3: " << paths.values[3] << '\n';  // 4
}
