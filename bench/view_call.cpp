// For an undirected .hunch file, a line of JSON: the seconds of PageRank on arrays such as SciPy's,
// with the view of them made for the call, and made before. Python's call is measured against it.
#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <functional>
#include <vector>

#include "hunch/graph/view.hpp"
#include "hunch/kernels/pagerank.hpp"
#include "hunch/run.hpp"
#include "open_graph.hpp"

namespace view_call {

double median_seconds(const std::function<hunch::Graph()>& graph) {
  std::vector<double> seconds(7);
  for (double& taken : seconds) {
    const hunch::detail::Stopwatch clock;
    hunch::run(graph(), hunch::PageRank{}, hunch::MaxError{1e-4});
    taken = clock.seconds();
  }
  std::ranges::sort(seconds);
  return seconds[seconds.size() / 2];
}

}  // namespace view_call

int main(int count, char** arguments) {
  if (count != 2) return 2;
  const hunch::Graph file = open_graph(arguments[1]);
  const auto ends = file.out().targets();
  const std::vector<std::int32_t> targets(ends.begin(), ends.end());
  std::vector<std::int32_t> offsets(file.vertex_count() + 1);
  for (hunch::Vertex vertex = 0; vertex < offsets.size(); ++vertex)
    offsets[vertex] = static_cast<std::int32_t>(file.out().offset(vertex));
  const auto view = [&](bool directed) -> hunch::Graph {
    return hunch::GraphView(offsets, targets, {.directed = directed});
  };
  const hunch::Graph made = view(false);
  const double directed = view_call::median_seconds([&] { return view(true); });
  const double undirected = view_call::median_seconds([&] { return view(false); });
  std::printf("{\"directed\": %g, \"undirected\": %g, \"made\": %g}\n", directed, undirected,
              view_call::median_seconds([&] { return hunch::Graph(made); }));
}
