// A looser error never costs much more than a tighter one.
#include <fstream>

#include "hunch/kernels/astar.hpp"
#include "hunch/kernels/betweenness.hpp"
#include "hunch/kernels/bp.hpp"
#include "hunch/kernels/closeness.hpp"
#include "hunch/kernels/clustering.hpp"
#include "hunch/kernels/communities.hpp"
#include "hunch/kernels/diameter.hpp"
#include "hunch/kernels/hits.hpp"
#include "hunch/kernels/labelprop.hpp"
#include "hunch/kernels/mst.hpp"
#include "hunch/kernels/pagerank.hpp"
#include "hunch/kernels/sssp.hpp"
#include "hunch/kernels/sswp.hpp"
#include "hunch/kernels/triangles.hpp"
#include "hunch/run.hpp"
#include "support/catch.hpp"
#include "support/references.hpp"
#include "support/slow_shapes.hpp"

namespace looser_error {

constexpr std::array residuals{1e-7, 1e-5, 1e-4, 1e-3, 1e-2, 0.03, 0.1, 0.3};
constexpr std::array ratios{0.0, 1e-3, 0.01, 0.1, 0.5, 2.0};
constexpr std::array sampled{0.01, 0.03, 0.06, 0.1, 0.2, 0.5};
constexpr std::array dampings{0.5, 0.85, 0.95, 0.99, 0.999, 0.9999};

// The errors rise. Each run is held against the cheapest of those before it.
template <hunch::Kernel K>
void require_no_dearer(const Graph& graph, const K& kernel, std::span<const double> errors) {
  double cheapest = infinity;
  for (const double error : errors) {
    const auto found = hunch::run(graph, kernel, hunch::MaxError{error}, hunch::Threads{1});
    const auto work = static_cast<double>(found.stats.edges_visited);
    CAPTURE(error, graph.vertex_count(), graph.edge_count());
    CHECK(work <= 2 * cheapest);
    if (found.converged) cheapest = std::min(cheapest, work);
  }
  REQUIRE(cheapest < infinity);
}

template <std::invocable<const Graph&, unsigned> Body>
void for_shapes(unsigned count, Vertex most, const Body& body) {
  for (unsigned seed = 0; seed < seeds(count); ++seed) {
    CAPTURE(seed);
    body(slow_shape(seed, seed % 5 == 0 ? most : most / 8).graph(), seed);
  }
}

std::vector<hunch::Label> some_labels(const Graph& graph, unsigned seed) {
  const Vertex step = std::array{5U, 23U, graph.vertex_count() / 2}[seed % 3];
  std::vector labels(graph.vertex_count(), hunch::no_label);
  for (Vertex vertex = 0; vertex < labels.size(); vertex += step)
    labels[vertex] = vertex / step % 3;
  return labels;
}

Sample fixture(const std::string& name, Vertex count) {
  std::ifstream file(std::string(HUNCH_SOURCE_DIR) + "/tests/engine/fixtures/" + name);
  Sample sample{count};
  for (Edge edge; file >> edge.source >> edge.target;) sample.edges.push_back(edge);
  REQUIRE(file.eof());
  return sample;
}

// A walk that loses what reaches a vertex with no way out.
struct Walk {
  using Value = double;
  static constexpr hunch::Traits traits{.linear = true};
  const hunch::Adjacency* out;
  double damping;

  static double initial(Vertex /*vertex*/) { return 0; }
  double send(Vertex vertex, double value) const {
    return value / std::max(1.0, static_cast<double>(out->degree(vertex)));
  }
  static double gather(double share, const Edge& /*edge*/) { return share; }
  static double identity() { return 0; }
  static double combine(double left, double right) { return left + right; }
  double apply(Vertex vertex, double /*value*/, double sum) const {
    return ((1 - damping) * (1 + (vertex % 3)) / out->vertex_count()) + (damping * sum);
  }
  double contraction() const { return damping; }
};

TEST_CASE("PageRank takes few rounds where floats would stall", "[engine]") {
  const Sample sample = fixture("loops-10.el", 10);
  const auto rounds_at = [&](double error) {
    const auto found = hunch::run(sample.graph(), hunch::PageRank{.damping = 0.9999},
                                  hunch::MaxError{error}, hunch::Threads{1});
    REQUIRE(reference::l1(found.values, reference::pagerank(sample.rows(), 0.9999, false, {})) <=
            found.guarantee.bound);
    REQUIRE(found.guarantee.bound <= error);
    return found.stats.rounds;
  };
  REQUIRE(rounds_at(0.3) <= rounds_at(0.1));
  REQUIRE(rounds_at(0.1) <= 5);
}

TEST_CASE("PageRank stays accelerated after a stall", "[engine]") {
  const Sample sample = fixture("personal-5000.el", 5000);
  const auto found = hunch::run(sample.graph(), hunch::PageRank{.damping = 0.99, .source = 3880},
                                hunch::MaxError{1e-6}, hunch::Threads{1});
  // Plain sweeps take over 500.
  REQUIRE(found.stats.rounds < 80);
  // One textbook round bounds the error.
  std::vector<double> step(5000);
  const Sample::Rows rows = sample.rows();
  for (Vertex from = 0; from < 5000; ++from) {
    step[3880] += (rows[from].empty() ? 1 : 0.01) * found.values[from];
    for (const auto& [to, weight] : rows[from])
      step[to] += 0.99 * found.values[from] / static_cast<double>(rows[from].size());
  }
  REQUIRE(reference::l1(found.values, step) / 0.01 <= found.guarantee.bound);
  REQUIRE(found.guarantee.bound <= 1e-6);
}

TEST_CASE("a looser error is no dearer for the linear kernels", "[engine]") {
  for_shapes(48, 400, [](const Graph& graph, unsigned seed) {
    for (const double damping : dampings) {
      CAPTURE(damping);
      hunch::PageRank ranks{.damping = damping, .weighted = seed % 7 == 0};
      if (seed % 3 == 0) ranks.source = seed % graph.vertex_count();
      require_no_dearer(graph, ranks, residuals);
      INFO("a user's kernel");
      require_no_dearer(graph, Walk{&graph.out(), damping}, residuals);
    }
  });
}

TEST_CASE("a looser error is no dearer for labelprop", "[engine]") {
  for_shapes(32, 400, [](const Graph& graph, unsigned seed) {
    for (const double damping : {0.85, 0.99, 1.0}) {
      CAPTURE(damping);
      require_no_dearer(graph,
                        hunch::LabelPropagation{some_labels(graph, seed), damping, seed % 7 == 0},
                        residuals);
    }
  });
}

TEST_CASE("a looser error is no dearer for the other iterations", "[engine]") {
  for_shapes(48, 400, [](const Graph& graph, unsigned seed) {
    INFO("hits");
    require_no_dearer(graph, hunch::Hits{seed % 3 == 0}, residuals);
    INFO("bp");
    require_no_dearer(
        graph,
        hunch::BeliefPropagation{
            .states = 3, .labels = some_labels(graph, seed), .coupling = seed % 2 == 0 ? 1.5 : 3},
        residuals);
    INFO("communities");
    require_no_dearer(graph, hunch::Communities{}, residuals);
  });
}

TEST_CASE("a looser error is no dearer for the searches", "[engine]") {
  for_shapes(48, 2000, [](const Graph& graph, unsigned seed) {
    const Vertex source = graph.in().targets()[seed % graph.edge_count()];
    INFO("sssp");
    require_no_dearer(graph, hunch::ShortestPaths{source}, ratios);
    INFO("sswp");
    require_no_dearer(graph, hunch::WidestPaths{source}, ratios);
    INFO("astar");
    require_no_dearer(graph, hunch::AStar{source, graph.vertex_count() / 2}, ratios);
    INFO("mst");
    require_no_dearer(graph, hunch::SpanningForest{}, ratios);
    INFO("diameter");
    require_no_dearer(graph, hunch::Diameter{seed % 3 != 0}, ratios);
  });
}

TEST_CASE("a looser error is no dearer for the sampled measures", "[engine]") {
  for_shapes(24, 1200, [](const Graph& graph, unsigned seed) {
    INFO("betweenness");
    require_no_dearer(graph, hunch::Betweenness{.weighted = seed % 3 == 1}, sampled);
    INFO("closeness");
    require_no_dearer(graph, hunch::Closeness{seed % 2 == 0, seed % 3 == 1}, sampled);
    INFO("triangles");
    require_no_dearer(graph, hunch::Triangles{}, sampled);
    INFO("clustering");
    require_no_dearer(graph, hunch::Clustering{}, sampled);
  });
}

}  // namespace looser_error
