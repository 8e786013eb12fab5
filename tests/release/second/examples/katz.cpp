// Katz centrality as a kernel of your own. It is linear and contracts, so it gets the engine's
// accelerated sweeps and a certified bound on its L1 error.
#include <algorithm>
#include <hunch/hunch.hpp>
#include <iostream>

struct Katz {
  using Value = double;
  static constexpr hunch::Traits traits{.linear = true};
  double alpha;
  double most_edges;

  static double initial(hunch::Vertex /*vertex*/) { return 1; }
  static double gather(double score, const hunch::Edge& /*edge*/) { return score; }
  static double identity() { return 0; }
  static double combine(double left, double right) { return left + right; }
  double apply(hunch::Vertex /*vertex*/, double /*score*/, double sum) const {
    return 1 + (alpha * sum);
  }
  // No vertex passes on more than this share of a change.
  double contraction() const { return alpha * most_edges; }
};

int main(int argc, char** argv) {
  auto graph = argc > 1 ? hunch::read_graph(argv[1]) : hunch::kron_graph(10);
  double most = 1;
  for (hunch::Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex)
    most = std::max(most, static_cast<double>(graph.out().degree(vertex)));
  auto scores = hunch::run(graph, Katz{0.9 / most, most}, hunch::MaxError{1e-3}, hunch::TopK{3});
  for (auto best : scores.top.vertices)
    std::cout << graph.name(best) << ' ' << scores.values[best] << '\n';
  std::cout << to_string(scores.guarantee.kind) << ": L1 error at most " << scores.guarantee.bound
            << '\n';
}
