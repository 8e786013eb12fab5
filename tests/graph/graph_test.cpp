#include "hunch/graph/generators.hpp"
#include "hunch/graph/view.hpp"
#include "support/catch.hpp"
#include "support/samples.hpp"

TEST_CASE("the builder gives the rows of a plain map, by each merge rule", "[graph]") {
  for (unsigned seed = 0; seed < seeds(64); ++seed) {
    CAPTURE(seed);
    const Sample sample = random_sample(seed, seed < 60 ? 40 : 12000);
    for (const auto merge : {hunch::Merge::lightest, hunch::Merge::widest, hunch::Merge::sum}) {
      const Graph graph = hunch::detail::merged_by(sample.graph(), merge, hunch::detail::Team());
      const Sample::Rows rows = sample.rows(merge);
      REQUIRE((rows_of(graph.out()) == rows));
      REQUIRE((rows_of(graph.in()) == reversed(rows)));
      REQUIRE(hunch::detail::survey_of(graph).sorted);
      REQUIRE(graph.edge_count() + graph.merged_edge_count() == sample.edges.size());
    }
  }
}

TEST_CASE("the builder names a bad edge", "[graph]") {
  REQUIRE_THROWS_WITH(hunch::build_graph({{0, 5}}, {.vertices = 3}), has_text("from 0 to 5"));
  REQUIRE_THROWS_WITH(hunch::build_graph({{0, 1, 2}, {0, 1, std::nan("")}}),
                      has_text("from 0 to 1 has weight"));
  REQUIRE_THROWS_AS(hunch::build_graph({{0, hunch::no_vertex}}), hunch::InputError);
}

TEST_CASE("a view reads the caller's arrays in place", "[graph]") {
  const std::vector<int> narrow{0, 2, 3, 3};
  const std::vector<std::uint64_t> wide{0, 2, 3, 3};
  const std::vector<Vertex> targets{2, 1, 2};
  const std::vector<float> weights{0.5F, 2, 3};
  for (const Graph& view : {Graph(hunch::GraphView{narrow, targets, weights}),
                            Graph(hunch::GraphView{wide, targets, weights})}) {
    REQUIRE(view.out().neighbors(0).data() == targets.data());
    REQUIRE((rows_of(view.in()) == Sample::Rows{{}, {{0, 2}}, {{0, 0.5}, {1, 3}}}));
  }
  const std::vector<int> back{0, 0, 1, 3};
  const std::vector<Vertex> sources{0, 1, 0};
  REQUIRE(hunch::GraphView(hunch::GraphView{wide, targets}, hunch::GraphView{back, sources})
              .in()
              .targets()
              .data() == sources.data());
  STATIC_REQUIRE(!std::is_constructible_v<hunch::GraphView, std::vector<int>, std::vector<int>>);
}

TEST_CASE("a view refuses arrays that are no graph", "[graph]") {
  const std::vector<int> offsets{0, 1, 2};
  const std::vector<int> falling{0, 3, 2};
  const std::vector<int> targets{1, 1};
  const std::vector<int> negative{1, -1};
  REQUIRE_THROWS_WITH((hunch::GraphView{falling, targets}), has_text("offsets fall"));
  REQUIRE_THROWS_WITH((hunch::GraphView{offsets, negative}), has_text("neighbour"));
  REQUIRE_THROWS_WITH((hunch::GraphView{offsets, targets, offsets}), has_text("3 weights"));
  REQUIRE_THROWS_WITH((hunch::GraphView{offsets, targets, {.directed = false}}),
                      has_text("one end only"));
}

TEST_CASE("generators depend on the seed, and not on the threads", "[graph]") {
  for (const auto generate : {hunch::kron_graph, hunch::uniform_graph, hunch::grid_graph}) {
    const Graph graph = generate(11, {.threads = 1});
    REQUIRE((rows_of(graph.out()) == rows_of(generate(11, {.threads = 3}).out())));
    REQUIRE((rows_of(graph.out()) != rows_of(generate(11, {.seed = 2}).out())));
    REQUIRE((rows_of(graph.out()) == reversed(rows_of(graph.out()))));
    REQUIRE(graph.loop_count() == 0);
    REQUIRE((hunch::detail::survey_of(graph).min_weight >= 1 &&
             hunch::detail::survey_of(graph).max_weight <= 255));
    REQUIRE_THROWS_AS(generate(0, {}), hunch::UsageError);
  }
  REQUIRE(hunch::grid_graph(11).edge_count() == 220);
  REQUIRE(hunch::detail::survey_of(hunch::kron_graph(11)).max_degree > 500);
  REQUIRE(hunch::detail::survey_of(hunch::uniform_graph(11)).max_degree < 70);
}

TEST_CASE("the web generator is directed, local and skewed, as a crawl is", "[graph]") {
  const Graph graph = hunch::web_graph(12, {.threads = 1});
  const Sample::Rows rows = rows_of(graph.out());
  REQUIRE((rows == rows_of(hunch::web_graph(12, {.threads = 3}).out())));
  REQUIRE((rows != rows_of(hunch::web_graph(12, {.seed = 2}).out())));
  REQUIRE((rows_of(graph.in()) == reversed(rows)));
  REQUIRE((graph.directed() && graph.loop_count() == 0));
  std::size_t local = 0;
  std::size_t copied = 0;
  for (Vertex page = 1; page < rows.size(); ++page) {
    for (const auto& [target, weight] : rows[page]) {
      local += std::max(page, target) - std::min(page, target) < 128 ? 1 : 0;
      copied += rows[page - 1].count(target);
    }
  }
  REQUIRE(graph.edge_count() > 6 * rows.size());
  REQUIRE(std::min(local, copied) > graph.edge_count() / 2);
  REQUIRE(hunch::web_graph(1).vertex_count() == 2);
}
