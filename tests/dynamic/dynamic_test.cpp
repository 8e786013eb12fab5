#include <thread>

#include "hunch/dynamic/reference_graph.hpp"
#include "hunch/graph/generators.hpp"
#include "hunch/kernels/labelprop.hpp"
#include "hunch/kernels/pagerank.hpp"
#include "hunch/stream.hpp"
#include "model.hpp"
#include "support/methods.hpp"
#include "support/references.hpp"

TEST_CASE("after any batches the graph is the one built afresh, and old snapshots stand",
          "[dynamic]") {
  for (unsigned seed = 0; seed < seeds(32); ++seed) {
    CAPTURE(seed);
    Model model(seed, seed < 30 ? 40 : 3000);
    hunch::DynamicGraph graph(model.now().graph());
    std::vector<std::pair<hunch::Snapshot, Sample>> history;
    for (std::size_t batch = 0; batch < 12; ++batch) {
      graph.apply(model.step(seed < 30 ? batch * 3 : 5000));
      history.emplace_back(graph.snapshot(), model.now());
      if (batch == seed % 16) graph.snapshot().graph();
    }
    for (const auto& [snapshot, sample] : history) {
      REQUIRE((snapshot.edge_count() == sample.edges.size() &&
               snapshot.vertex_count() == sample.count));
      REQUIRE(std::ranges::all_of(sample.edges, [&, &now = snapshot](const Edge& edge) {
        return now.weight(edge.source, edge.target) == edge.weight;
      }));
      REQUIRE((rows_of(snapshot.graph().out()) == sample.rows() &&
               rows_of(snapshot.graph().in()) == reversed(sample.rows())));
    }
  }
}

TEST_CASE("updates take effect in their order, and a bad batch not at all", "[dynamic]") {
  hunch::DynamicGraph graph(hunch::build_graph({{0, 1, 5}, {1, 2, 6}}));
  const auto report = graph.apply({{{UpdateKind::insert, 0, 1},
                                    {UpdateKind::remove, 2, 0},
                                    {UpdateKind::insert, 2, 1},
                                    {UpdateKind::remove, 2, 1},
                                    {UpdateKind::remove, 1, 2},
                                    {UpdateKind::insert, 1, 2, 7},
                                    {UpdateKind::insert, 0, 3}},
                                   {"fresh"}});
  REQUIRE((report.inserted == 1 && report.removed == 0 && report.reweighed == 1 &&
           report.ignored == 2 && report.new_vertices == 1));
  const Sample::Rows rows{{{1, 5}, {3, 1}}, {{2, 7}}, {}, {}};
  REQUIRE_THROWS_WITH(
      graph.apply({{{UpdateKind::remove, 0, 1}, {UpdateKind::insert, 9, 1, infinity}}}),
      has_text("update 2"));
  REQUIRE((rows_of(graph.snapshot().graph().out()) == rows));
  REQUIRE(graph.snapshot().graph().vertex("fresh") == 3);
}

TEST_CASE("a kernel reads a snapshot while later batches are applied", "[dynamic]") {
  Model model(2, 2000);
  hunch::DynamicGraph graph(model.now().graph(), {.threads = 1});
  graph.apply(model.step(500));
  const auto truth = reference::pagerank(model.now().rows(), 0.85, false, {});
  std::vector<double> ranks;
  std::thread reader([&ranks, snapshot = graph.snapshot()] {
    ranks = hunch::run(snapshot.graph(), hunch::PageRank{}, hunch::Threads{1}).values;
  });
  for (int batch = 0; batch < 20; ++batch) graph.apply(model.step(500));
  reader.join();
  REQUIRE(reference::l1(ranks, truth) <= 1e-6);
}

TEST_CASE("after any batches the reference graph counts the edges between its clusters",
          "[dynamic]") {
  for (unsigned seed = 0; seed < seeds(30); ++seed) {
    CAPTURE(seed);
    Model model(seed, 60);
    hunch::detail::ChangingGraph graph(model.now().graph());
    const hunch::KeepCompressed options{.hashes = 1, .eligible = 1};
    const hunch::detail::CompressionRules rules{options};
    hunch::detail::ReferenceGraph reference(
        graph.snapshot().graph(), rules.first_clusters(graph.snapshot().graph(), {}), 0, rules);
    for (int batch = 0; batch < 8; ++batch) {
      reference.follow(graph.apply(model.step(25)));
      const auto made = reference.compressed(graph.snapshot().graph(), options);
      const auto& cluster_of = made.image;
      REQUIRE(std::ranges::max(hunch::detail::member_counts(made)) <= options.chunk);
      Sample::Rows counts(made.origin.size());
      const Sample::Rows rows = model.now().rows();
      for (Vertex source = 0; source < rows.size(); ++source) {
        for (const auto& [target, weight] : rows[source])
          ++counts[cluster_of[source]][cluster_of[target]];
      }
      REQUIRE((rows_of(reference.counts().graph().out()) == counts));
    }
  }
}

TEST_CASE("two deletions from five of six edges take the edge between two clusters", "[dynamic]") {
  // The dissertation's clusters A = {2, 3, 4}, B = {5, 6, 7} and C = {11, 12}.
  hunch::detail::ChangingGraph graph(hunch::build_graph(
      {{2, 11}, {3, 11}, {4, 11}, {2, 12}, {3, 12}, {1, 5}}, {.directed = false}));
  hunch::detail::ReferenceGraph reference(graph.snapshot().graph(),
                                          {{0, 1, 2, 2, 2, 5, 5, 5, 8, 9, 10, 11, 11}}, 1);
  const auto compressed = [&] {
    return reference.compressed(graph.snapshot().graph(), {.threshold = 0.75});
  };
  const auto cluster_of = compressed().image;
  const Vertex first = cluster_of[2];
  const Vertex third = cluster_of[11];
  REQUIRE(reference.counts().weight(first, third) == 5);
  REQUIRE(rows_of(compressed().graph.out())[first].contains(third));
  reference.follow(graph.apply({{{UpdateKind::insert, 5, 12}, {UpdateKind::insert, 5, 12}}}));
  REQUIRE(reference.counts().weight(cluster_of[5], third) == 1);
  reference.follow(graph.apply(
      {{{UpdateKind::remove, 2, 11}, {UpdateKind::remove, 4, 11}, {UpdateKind::remove, 4, 12}}}));
  REQUIRE(reference.counts().weight(third, first) == 3);
  REQUIRE(!rows_of(compressed().graph.out())[first].contains(third));
  REQUIRE(reference.drift() == 0.5);
}

TEST_CASE("a stream's bound is about the graph as it is now", "[dynamic]") {
  const unsigned streams = seeds(50);
  unsigned incremental = 0;
  for (unsigned seed = 0; seed < streams; ++seed) {
    Model model(seed, seed < 48 ? 40 : 3000);
    const double error = seed % 4 == 0 ? 1e-9 : 1e-4;
    hunch::PageRank kernel{.weighted = seed % 5 == 1};
    if (seed % 7 == 3) kernel.source = 0;
    hunch::Stream plain(model.now().graph(), kernel, hunch::MaxError{error});
    hunch::Stream compressed(model.now().graph(), hunch::PageRank{.source = kernel.source},
                             hunch::MaxError{error}, hunch::KeepCompressed{.hashes = 1});
    for (int batch = 0; batch < 6; ++batch) {
      CAPTURE(seed, batch);
      std::vector<double> teleport(kernel.source ? model.shape.count : 0);
      if (kernel.source) teleport[0] = 1;
      for (auto* stream : {&plain, &compressed}) {
        const auto result = stream->query();
        REQUIRE((result.converged && result.guarantee.bound <= error));
        REQUIRE(reference::l1(result.values,
                              reference::pagerank(model.now().rows(), 0.85,
                                                  stream->kernel().weighted, teleport)) <=
                result.guarantee.bound);
        incremental += result.stats.method == "incremental" ? 1 : 0;
      }
      const hunch::Batch updates = model.step(10);
      plain.apply(updates);
      compressed.apply(updates);
    }
  }
  REQUIRE(incremental > 3 * streams);
}

TEST_CASE("a stream clusters again when it has drifted, or is asked to", "[dynamic]") {
  Model model(1, 500);
  hunch::LabelPropagation kernel{std::vector(500, hunch::no_label), 0.8};
  kernel.labels[0] = 0;
  kernel.labels[1] = 1;
  hunch::Stream stream(model.now().graph(), kernel, hunch::KeepCompressed{.drift_limit = 0.1},
                       hunch::MaxError{1e-8});
  stream.query();
  stream.apply(model.step(20));
  stream.query();
  REQUIRE((stream.drift() > 0 && stream.drift() < 0.1));
  stream.recluster();
  stream.query();
  REQUIRE(stream.drift() == 0);
  stream.apply(model.step(1500));
  const auto result = stream.query();
  REQUIRE_THAT(result.stats.notes.at(0), has_text("clustered again"));
  REQUIRE(hunch::detail::max_distance(
              result.scores,
              hunch::run(model.now().graph(), stream.kernel(), hunch::Synchronous{}).scores) <
          1e-5);
}

TEST_CASE("many long runs of changes merge and fold into the right graph", "[dynamic]") {
  for (unsigned seed = 0; seed < 4; ++seed) {
    CAPTURE(seed);
    Sample first = sample_of(hunch::grid_graph(110));
    first.directed = seed % 2 == 0;
    first.weighted = seed < 2;
    Model model(first.graph(), seed);
    hunch::DynamicGraph graph(model.now().graph());
    for (int batch = 0; batch < 30; ++batch) graph.apply(model.step(batch % 9 == 0 ? 9000 : 700));
    const Sample::Rows rows = model.now().rows();
    REQUIRE((rows_of(graph.snapshot().graph().out()) == rows));
    REQUIRE((rows_of(graph.snapshot().graph().in()) == reversed(rows)));
    REQUIRE(graph.snapshot().edge_count() == model.edges.size());
  }
}
