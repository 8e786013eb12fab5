#include "hunch/graph/generators.hpp"
#include "hunch/kernels/astar.hpp"
#include "hunch/kernels/bfs.hpp"
#include "hunch/kernels/sssp.hpp"
#include "hunch/kernels/sswp.hpp"
#include "support/methods.hpp"
#include "support/references.hpp"

namespace {

// With `toll`, an unreached vertex offers that too, so it may not be passed over.
struct OwnPaths {
  using Value = double;
  static constexpr hunch::Traits traits{.family = hunch::Family::monotone, .weights = true};
  Vertex source = 0;
  double toll = infinity;

  double initial(Vertex vertex) const { return vertex == source ? 0 : infinity; }
  double gather(double distance, const Edge& edge) const {
    return std::min(distance, toll) + edge.weight;
  }
  static double identity() { return infinity; }
  static double combine(double left, double right) { return std::min(left, right); }
  static double apply(Vertex /*vertex*/, double distance, double offer) {
    return std::min(distance, offer);
  }
  static double priority(Vertex /*vertex*/, double distance) { return distance; }
};

// The hops in the high half, and the parent in the low.
struct OwnTree {
  using Value = std::uint64_t;
  static constexpr hunch::Traits traits{.family = hunch::Family::monotone,
                                        .first_offer_final = true};
  static constexpr Value none = ~Value{0};
  Vertex source = 0;
  Vertex closed = hunch::no_vertex;

  Value initial(Vertex vertex) const { return vertex == source ? 0 : none; }
  Value gather(Value from, const Edge& edge) const {
    return from == none || edge.target == closed ? none : (((from >> 32) + 1) << 32) | edge.source;
  }
  static Value identity() { return none; }
  static Value combine(Value left, Value right) { return std::min(left, right); }
  static Value apply(Vertex /*vertex*/, Value own, Value offer) { return std::min(own, offer); }
};

// The hop is added as an offer is taken, and not as it is made.
struct LateHops {
  using Value = unsigned;
  static constexpr hunch::Traits traits{.family = hunch::Family::monotone,
                                        .first_offer_final = true};
  static constexpr bool ignores_ends = true;
  static constexpr Value none = ~0U;
  Vertex source = 0;

  Value initial(Vertex vertex) const { return vertex == source ? 0 : none; }
  static Value gather(Value hops, const Edge& /*edge*/) { return hops; }
  static Value identity() { return none; }
  static Value combine(Value left, Value right) { return std::min(left, right); }
  static Value apply(Vertex /*vertex*/, Value hops, Value offer) {
    return offer == none ? hops : std::min(hops, offer + 1);
  }
  std::span<const Vertex> start_vertices() const { return {&source, 1}; }
};

template <class Weight>
Sample weighed_grid(int side, const Weight& weight) {
  Sample sample = sample_of(hunch::grid_graph(side));
  std::mt19937 random(1);
  for (Edge& edge : sample.edges)
    edge.weight = weight(std::uniform_real_distribution<>()(random), edge.weight);
  return sample;
}

// On several threads, the work depends on how they interleave.
constexpr hunch::Threads one_thread{1};

double visits_per_arc(const Graph& graph, const hunch::Stats& stats) {
  return static_cast<double>(stats.edges_visited) / static_cast<double>(graph.out().arc_count());
}

}  // namespace

TEST_CASE("a level passes on what its vertices took, not what they were offered", "[engine]") {
  const auto hops = hunch::run(hunch::grid_graph(30), LateHops{});
  for (Vertex vertex = 0; vertex < 900; ++vertex)
    REQUIRE(hops.values[vertex] == (vertex / 30) + (vertex % 30));
}

TEST_CASE("buckets adapt to the weights that a search meets", "[engine]") {
  const Sample close = weighed_grid(150, [](double unit, double) { return 1 + (unit / 100); });
  const auto widths = hunch::run(close.graph(), hunch::WidestPaths{0}, one_thread);
  REQUIRE(widths.values == reference::widths(close.rows(), 0));
  REQUIRE(visits_per_arc(close.graph(), widths.stats) < 3);

  const Sample apart = weighed_grid(
      150, [](double unit, double weight) { return unit < 0.55 ? weight * 1e6 : weight; });
  const auto truth = reference::distances(apart.rows(), 0);
  const auto ours = hunch::run(apart.graph(), hunch::ShortestPaths{0}, one_thread);
  const auto own = hunch::run(apart.graph(), OwnPaths{0}, one_thread);
  REQUIRE((ours.values == truth && own.values == truth && own.stats.tasks));
  REQUIRE(visits_per_arc(apart.graph(), ours.stats) < 2.5);
  REQUIRE(visits_per_arc(apart.graph(), own.stats) < 2.5);
}

TEST_CASE("a user's shortest paths are exact behind a horizon, under any queue", "[engine]") {
  const Sample sample = sample_of(hunch::kron_graph(10));
  for (const bool directed : {false, true}) {
    const Sample taken{sample.count, directed, true, sample.edges};
    const Graph graph = taken.graph();
    const Vertex source = sample.edges[sample.edges.size() / 9].source;
    const auto truth = reference::distances(taken.rows(), source);
    for (const char* method : {"auto", "@buckets:step=3", "@snug", "@strict"})
      REQUIRE(run_by(graph, OwnPaths{source}, method).values == truth);
  }
}

TEST_CASE("a vertex that holds the identity is still sent on if it has an offer", "[engine]") {
  const Graph graph = hunch::build_graph({{0, 1, 1}, {2, 3, 1}, {3, 4, 1}});
  REQUIRE(hunch::run(graph, OwnPaths{0, 7}).values == std::vector<double>{0, 1, infinity, 8, 8});
}

TEST_CASE("a kernel whose first offer is final hears it from a real parent", "[engine]") {
  for (unsigned seed = 0; seed < 16; ++seed) {
    const Sample sample =
        seed == 0 ? sample_of(hunch::kron_graph(11)) : random_sample(seed, seed < 12 ? 40 : 3000);
    if (sample.edges.empty()) continue;
    const OwnTree kernel{sample.edges[0].source,
                         seed % 4 == 1 ? sample.edges[0].target : hunch::no_vertex};
    Sample::Rows rows = sample.rows();
    for (auto& row : rows) row.erase(kernel.closed);
    const auto truth = reference::distances(rows, kernel.source, true);
    const Graph graph = sample.graph();
    const auto tree = hunch::run(graph, kernel);
    REQUIRE(tree.guarantee.kind == Kind::exact);
    for (Vertex vertex = 0; vertex < sample.count; ++vertex) {
      const std::uint64_t value = tree.values[vertex];
      const auto parent = static_cast<Vertex>(value);
      const bool right = value == OwnTree::none
                             ? truth[vertex] == infinity
                             : static_cast<double>(value >> 32) == truth[vertex] &&
                                   (value == 0 || (rows[parent].contains(vertex) &&
                                                   truth[parent] + 1 == truth[vertex]));
      if (!right) FAIL("seed " << seed << ", vertex " << vertex);
    }
    // Looking from the unreached end spares most edges of a dense graph.
    REQUIRE(
        (seed != 0 || visits_per_arc(graph, hunch::run(graph, kernel, one_thread).stats) < 0.5));
    REQUIRE(hunch::run(graph, kernel, hunch::Deterministic{}).values ==
            hunch::run(graph, kernel, hunch::Synchronous{}).values);
  }
}

TEST_CASE("searches take several sources and a cutoff, under every method", "[engine]") {
  for (unsigned seed = 0; seed < 18; ++seed) {
    const Sample sample = random_sample(seed);
    const std::vector<Vertex> sources{seed % sample.count, sample.count - 1, 0, 0};
    const auto nearest = [&](bool hops, double cutoff) {
      std::vector<double> best(sample.count, infinity);
      for (const Vertex source : sources) {
        const auto found = reference::distances(sample.rows(), source, hops);
        for (Vertex vertex = 0; vertex < sample.count; ++vertex)
          best[vertex] = std::min(best[vertex], found[vertex] <= cutoff ? found[vertex] : infinity);
      }
      return best;
    };
    const double cutoff = 2.5 * seed;
    const auto distances = nearest(false, cutoff);
    check_every_method(
        sample.graph(), hunch::ShortestPaths{0, true, sources, cutoff}, 0.1, seed,
        [&](const auto& result) {
          REQUIRE((result.guarantee.kind == Kind::none || result.values == distances));
        });
    const auto hops = nearest(true, seed % 4);
    check_every_method(
        sample.graph(), hunch::BreadthFirst{0, sources, seed % 4}, 0, seed,
        [&](const auto& result) {
          REQUIRE((result.guarantee.kind == Kind::none ||
                   std::ranges::equal(result.values, hops, [](std::uint32_t found, double truth) {
                     return found == hunch::BreadthFirst::unreachable ? truth == infinity
                                                                      : found == truth;
                   })));
        });
  }
}

TEST_CASE("a search touches only what lies within its cutoff", "[engine]") {
  const Graph graph = hunch::grid_graph(100);
  REQUIRE(hunch::run(graph, hunch::BreadthFirst{.source = 5050, .cutoff = 2}, one_thread)
              .stats.edges_visited == 20);
  REQUIRE(hunch::run(graph, hunch::ShortestPaths{.source = 5050, .cutoff = 200.5}, one_thread)
              .stats.edges_visited < 400);
  REQUIRE_THROWS_WITH(hunch::run(graph, hunch::ShortestPaths{.cutoff = -1}), has_text("cutoff"));
  REQUIRE_THROWS_WITH(hunch::run(graph, hunch::BreadthFirst{.sources = {1, 10000}}),
                      has_text("10000"));
}

TEST_CASE("paths and predecessors are whole under every method", "[engine]") {
  for (unsigned seed = 0; seed < 24; ++seed) {
    const Sample sample = random_sample(seed);
    const Sample::Rows rows = sample.rows();
    const Vertex target = sample.count - 1;
    check_every_method(
        sample.graph(), hunch::ShortestPaths{0, true}, 0.1, seed, [&](const auto& result) {
          for (Vertex vertex = 1; vertex < sample.count; ++vertex) {
            const Vertex before = result.predecessors[vertex];
            if (result.values[vertex] < infinity &&
                (before == hunch::no_vertex ||
                 result.values[before] + rows[before].at(vertex) > result.values[vertex]))
              FAIL("no path leads to " << vertex);
          }
        });
    check_every_method(sample.graph(), hunch::AStar{0, target}, 0.1, seed, [&](const auto& route) {
      REQUIRE(route.path.empty() == (route.distance == infinity));
      double length = 0;
      for (std::size_t at = 1; at < route.path.size(); ++at)
        length += rows[route.path[at - 1]].at(route.path[at]);
      REQUIRE((route.path.empty() ||
               (route.path[0] == 0 && route.path.back() == target && length <= route.distance)));
    });
  }
}
