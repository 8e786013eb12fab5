#include "hunch/graph/generators.hpp"
#include "hunch/kernels/hits.hpp"
#include "hunch/kernels/mst.hpp"
#include "hunch/kernels/pagerank.hpp"
#include "hunch/kernels/sssp.hpp"
#include "hunch/kernels/sswp.hpp"
#include "hunch/tune/methods.hpp"
#include "support/methods.hpp"
#include "support/references.hpp"

namespace {

// The small graph's edges, between the original vertices that its own stand for.
Sample::Rows in_original_ids(const hunch::Reduction& reduction) {
  Sample::Rows rows(reduction.image.size());
  for (const Edge& edge : sample_of(reduction.graph).edges)
    rows[reduction.origin[edge.source]][reduction.origin[edge.target]] = edge.weight;
  return rows;
}

// Vertex 2 beside vertex 3, which 6 to 15 make the only one of high degree. All others are pinned.
Sample::Rows merged_case(std::vector<Edge> edges, bool directed, hunch::Flow flow,
                         bool hub_points_out) {
  hunch::ReduceContext context{{.traits = {.flow = flow}, .pinned = {1, 4}}};
  for (Vertex other = 6; other < 16; ++other) {
    edges.push_back(hub_points_out || !directed ? Edge{3, other} : Edge{other, 3});
    context.needs.pinned.push_back(other);
  }
  Sample::Rows rows = in_original_ids(hunch::VCombiner{.alpha = 0.7, .beta = 1, .pi = 0.7}.reduce(
      hunch::build_graph(edges, {.directed = directed}), context));
  rows.resize(5);
  std::erase_if(rows[3], [](const auto& edge) { return edge.first >= 6; });
  return rows;
}

}  // namespace

TEST_CASE("V-Combiner merges as in the paper's figures", "[reduce]") {
  using Rows = Sample::Rows;
  REQUIRE((merged_case({{1, 2}, {2, 3}, {2, 4}, {4, 6}, {4, 7}, {1, 8}, {1, 9}}, true,
                       hunch::Flow::along, false)[1] == Rows::value_type{{3, 1}, {8, 1}, {9, 1}}));
  REQUIRE((merged_case({{1, 2}, {2, 3}, {2, 4}}, true, hunch::Flow::along, false) ==
           Rows{{}, {{3, 1}}, {}, {}, {}}));
  REQUIRE((merged_case({{2, 1}, {3, 2}, {4, 2}}, true, hunch::Flow::both, true) ==
           Rows{{}, {}, {}, {{1, 1}}, {}}));
  REQUIRE((merged_case({{1, 2}, {2, 3}, {2, 4}}, false, hunch::Flow::both, true) ==
           Rows{{}, {{3, 1}}, {}, {{4, 1}}, {}}));
}

TEST_CASE("each transformation keeps the guarantees of Kusum's Table 1", "[reduce]") {
  std::array<int, 7> applied{};
  for (unsigned seed = 0; seed < seeds(48); ++seed) {
    const Sample sample = random_sample(seed, 120);
    const Graph graph = sample.graph();
    const Sample::Rows rows = sample.rows();
    const auto before = reference::components(sample.rows(hunch::Merge::lightest, true));
    for (std::size_t number = 1; number <= 6; ++number) {
      CAPTURE(seed, number);
      const auto reduction = hunch::InputReduction{0, std::to_string(number), 12}.reduce(graph, {});
      if (&hunch::detail::parts_of(reduction.graph) == &hunch::detail::parts_of(graph)) continue;
      ++applied[number];
      REQUIRE(reduction.graph.edge_count() <= graph.edge_count());
      REQUIRE((number <= 4 ? reduction.graph.vertex_count() < sample.count
                           : reduction.graph.vertex_count() == sample.count));
      const Sample small = sample_of(reduction.graph);
      const auto is_old = [&](const Edge& edge) {
        return rows[reduction.origin[edge.source]].contains(reduction.origin[edge.target]);
      };
      REQUIRE((number == 3 || number == 4 || std::ranges::all_of(small.edges, is_old)));
      const auto after = reference::components(small.rows(hunch::Merge::lightest, true));
      std::map<Vertex, Vertex> piece_of;
      bool merged = false;
      bool split = false;
      for (Vertex vertex = 0; vertex < small.count; ++vertex) {
        merged =
            merged || before[reduction.origin[vertex]] != before[reduction.origin[after[vertex]]];
        split =
            split ||
            piece_of.try_emplace(before[reduction.origin[vertex]], after[vertex]).first->second !=
                after[vertex];
      }
      REQUIRE(!merged);
      REQUIRE((!split || number < 3 || number == 6));
    }
  }
  REQUIRE(std::ranges::count(applied, 0) == 1);
}

TEST_CASE("a bypass takes its weight from the kernel's rule, and spares the source", "[reduce]") {
  const Graph chain = hunch::build_graph({{0, 1, 2}, {1, 2, 5}});
  const hunch::InputReduction bypass{.keep = 0, .transformations = "3"};
  REQUIRE(in_original_ids(hunch::reduce(chain, hunch::ShortestPaths{0}, bypass))[0].at(2) == 7);
  REQUIRE(in_original_ids(hunch::reduce(chain, hunch::WidestPaths{0}, bypass))[0].at(2) == 2);
  REQUIRE(hunch::reduce(chain, hunch::ShortestPaths{1}, bypass).graph.vertex_count() == 3);
  const auto joined = [&](hunch::Join join) {
    return in_original_ids(bypass.reduce(
        chain,
        {{.traits = {.family = hunch::Family::monotone, .join = join}, .weighted = true}}))[0];
  };
  REQUIRE(joined(hunch::Join::max).at(2) == 5);
  REQUIRE(joined(hunch::Join::equal).at(2) == 2);
  REQUIRE(joined(hunch::Join::infinite).empty());
}

TEST_CASE("reducers keep about the share that they are asked to", "[reduce]") {
  const Graph graph = hunch::kron_graph(11);
  const auto kept = [&](const auto& reducer) {
    return static_cast<double>(
               hunch::reduce(graph, hunch::PageRank{}, reducer).graph.edge_count()) /
           static_cast<double>(graph.edge_count());
  };
  REQUIRE(kept(hunch::InputReduction{.keep = 0.6}) == Approx(0.6).margin(0.06));
  REQUIRE(kept(hunch::Sparsify{.strength = 0.1, .floor = 0.6}) == Approx(0.6).margin(0.02));
  REQUIRE(kept(hunch::KCore{.keep = 0.8}) == Approx(0.85).margin(0.05));
}

TEST_CASE("a reducer gives the same sound graph on any number of threads", "[reduce]") {
  for (unsigned seed = 1; seed < seeds(3); ++seed) {
    const Graph graph = random_sample(seed, 9000).graph();
    const auto check = [&]<class K>(const K& kernel) {
      for (const std::string& method :
           test_catalogue().names(hunch::detail::traits_of<K>(), false)) {
        CAPTURE(seed, method);
        hunch::detail::Plan plan{.threads = 1};
        apply_method(plan, method, hunch::detail::traits_of<K>());
        if (plan.reducers.empty()) continue;
        const auto one = hunch::detail::reduce_by(graph, kernel, plan);
        plan.threads = 2;
        const auto two = hunch::detail::reduce_by(graph, kernel, plan);
        REQUIRE((one.image == two.image && rows_of(one.graph.out()) == rows_of(two.graph.out())));
        REQUIRE((rows_of(one.graph.in()) == reversed(rows_of(one.graph.out()))));
        REQUIRE(one.graph.edge_count() <= 3 * graph.edge_count());
      }
    };
    check(hunch::PageRank{});
    check(hunch::Hits{});
    check(hunch::ShortestPaths{});
  }
}

TEST_CASE("the k-core has no vertex of lower degree, and drops none that it need not", "[reduce]") {
  const Graph graph =
      hunch::build_graph({{0, 1}, {1, 2}, {2, 0}, {2, 3}, {3, 4}}, {.directed = false});
  const auto core = hunch::reduce(graph, hunch::PageRank{}, hunch::KCore{.k = 2});
  REQUIRE(
      (core.origin == std::vector<Vertex>{0, 1, 2} && core.recovered == std::vector<Vertex>{3, 4}));
}

TEST_CASE("Jaccard merging joins twins, at their mean weight", "[reduce]") {
  const Graph graph = hunch::build_graph(
      {{0, 2, 2}, {1, 2, 4}, {0, 3, 1}, {1, 3, 1}, {3, 4, 1}, {3, 5, 1}, {4, 6, 1}});
  const auto merged =
      hunch::reduce(graph, hunch::SpanningForest{}, hunch::JaccardMerging{.threshold = 1});
  REQUIRE((merged.graph.vertex_count() == 6 && merged.image[0] == merged.image[1]));
  REQUIRE(in_original_ids(merged)[merged.origin[merged.image[0]]].at(2) == 3);
}

TEST_CASE("weights are rounded to powers, or to their level's mean", "[reduce]") {
  const Graph graph = hunch::build_graph({{0, 1, 3}, {0, 2, 6}, {1, 3, 11}, {2, 3, 31}});
  const auto distances = [&](const auto& reducer) {
    return hunch::run(graph, hunch::ShortestPaths{0}, reducer).values;
  };
  REQUIRE(distances(hunch::RoundWeights{}) == std::vector<double>{0, 4, 8, 12});
  REQUIRE(distances(hunch::RoundWeights{.base = 3}) == std::vector<double>{0, 3, 9, 12});
  REQUIRE(reference::l1(distances(hunch::LevelWeights{}), {0, 4, 4, 15}) < 1e-12);
  REQUIRE(distances(hunch::LevelWeights{.start = true}) == std::vector<double>{0, 3, 6, 14});
  const auto forest = hunch::run(graph, hunch::SpanningForest{}, hunch::RoundWeights{});
  REQUIRE((forest.weight == 20 && forest.guarantee.kind == Kind::certified));
}

TEST_CASE("one lossless reduction serves every source, with no second phase", "[reduce]") {
  for (unsigned seed = 0; seed < seeds(40); ++seed) {
    CAPTURE(seed);
    const Sample sample = random_sample(seed);
    const Graph graph = sample.graph();
    const auto lossless = hunch::reduce(graph, hunch::ShortestPaths{}, hunch::LosslessReduction{});
    const auto lossy = hunch::reduce(graph, hunch::ShortestPaths{},
                                     hunch::InputReduction{.keep = 0, .hub_degree = 4});
    for (Vertex source = 0; source < sample.count; ++source) {
      const auto truth = reference::distances(sample.rows(), source);
      REQUIRE(hunch::run(graph, hunch::ShortestPaths{source}, lossless).values == truth);
      REQUIRE(hunch::run(graph, hunch::ShortestPaths{source}, lossy).values == truth);
    }
    REQUIRE(hunch::run(graph, hunch::PageRank{}, lossy).guarantee.bound <= 1e-6);
  }
  // A path vanishes whole, so its ranks come from the recovery alone.
  const Sample path = path_sample(60, false);
  const auto ranks = hunch::run(path.graph(), hunch::PageRank{}, hunch::LosslessReduction{});
  REQUIRE((ranks.guarantee.bound < 1e-11 &&
           reference::l1(ranks.values, reference::pagerank(path.rows(), 0.85, false, {})) < 1e-13));
}

TEST_CASE("a reducer says what it could not do", "[reduce]") {
  const Graph graph = hunch::grid_graph(8);
  REQUIRE_THAT(hunch::run(graph, hunch::PageRank{}, hunch::KCore{.k = 2}).stats.notes.at(0),
               has_text("nothing to remove"));
  REQUIRE_THROWS_WITH(hunch::run(graph, hunch::PageRank{}, hunch::VCombiner{.pi = 0.9}),
                      has_text("0 to alpha"));
  const auto lossless = hunch::reduce(graph, hunch::ShortestPaths{}, hunch::LosslessReduction{});
  REQUIRE_THROWS_WITH(hunch::run(graph, hunch::PageRank{}, lossless), has_text("another kernel"));
  REQUIRE_THROWS_WITH(
      hunch::run(hunch::grid_graph(8, {.seed = 2}), hunch::ShortestPaths{}, lossless),
      has_text("another graph"));
}
