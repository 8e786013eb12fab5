// A kernel of your own: the chance that a message survives the most reliable route to each vertex.
#include <algorithm>
#include <hunch/graph/builder.hpp>
#include <hunch/schedule/snug.hpp>
#include <hunch/tune/run.hpp>
#include <iostream>

struct Reliability {
  using Value = double;
  static constexpr hunch::Traits traits{
      .family = hunch::Family::monotone, .weights = true, .merge = hunch::Merge::widest};
  hunch::Vertex source = 0;

  double initial(hunch::Vertex vertex) const { return vertex == source ? 1 : 0; }
  static double gather(double chance, const hunch::Edge& edge) { return chance * edge.weight; }
  static double identity() { return 0; }
  static double combine(double left, double right) { return std::max(left, right); }
  static double apply(hunch::Vertex /*vertex*/, double chance, double offer) {
    return std::max(chance, offer);
  }
  // Optional: it lets the kernel take a scheduler.
  static double priority(hunch::Vertex /*vertex*/, double chance) { return -chance; }
};

int main() {
  auto graph = hunch::build_graph({{0, 1, 0.9}, {1, 2, 0.8}, {0, 2, 0.5}});
  auto routes = hunch::run(graph, Reliability{.source = 0}, hunch::Snug{});
  std::cout << routes.values[2] << ' ' << to_string(routes.guarantee.kind) << '\n';  // 0.72 exact
}
