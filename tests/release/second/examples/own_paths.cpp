// Shortest paths as a kernel of your own. It is monotone and has priorities, so it gets the
// engine's ordered search, by buckets that adapt to the weights.
#include <algorithm>
#include <hunch/graph/builder.hpp>
#include <hunch/run.hpp>
#include <iostream>

struct Paths {
  using Value = double;
  static constexpr hunch::Traits traits{.family = hunch::Family::monotone, .weights = true};
  static constexpr bool ignores_ends = true;  // optional: it reads only the weight of an edge
  hunch::Vertex source = 0;

  double initial(hunch::Vertex vertex) const { return vertex == source ? 0 : hunch::infinity; }
  static double gather(double distance, const hunch::Edge& edge) { return distance + edge.weight; }
  static double identity() { return hunch::infinity; }
  static double combine(double left, double right) { return std::min(left, right); }
  static double apply(hunch::Vertex /*vertex*/, double distance, double offer) {
    return std::min(distance, offer);
  }
  static double priority(hunch::Vertex /*vertex*/, double distance) { return distance; }
  // Optional: no other vertex has a value at first, so none is looked at.
  std::span<const hunch::Vertex> start_vertices() const { return {&source, 1}; }
};

int main() {
  auto graph = hunch::build_graph({{0, 1, 4}, {1, 2, 3}, {0, 2, 9}});
  auto paths = hunch::run(graph, Paths{.source = 0});
  std::cout << paths.values[2] << ' ' << to_string(paths.guarantee.kind) << '\n';  // 7 exact
}
