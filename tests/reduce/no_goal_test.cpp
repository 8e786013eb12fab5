// The reducers with no goal, so that no refinement can hide what they do: worked examples, and
// floors on what each removes and on how accurate it stays.
#include <set>

#include "hunch/kernels/betweenness.hpp"
#include "hunch/kernels/bp.hpp"
#include "hunch/kernels/communities.hpp"
#include "hunch/kernels/hits.hpp"
#include "hunch/kernels/pagerank.hpp"
#include "hunch/kernels/sssp.hpp"
#include "hunch/tune/methods.hpp"
#include "support/methods.hpp"
#include "support/web_sample.hpp"

TEST_CASE("each reducer removes its share of the edges, and keeps the top", "[reduce]") {
  struct Floor {
    const char* method;
    double most_left;
    double least_ranks;
    double least_authorities;
  };
  const Sample web = web_sample();
  const Graph graph = web.graph();
  const auto ranks = reference::pagerank(web.rows(), 0.85, false, {});
  const auto authorities = plain_authorities(web.rows());
  for (const auto& [method, most_left, least_ranks, least_authorities] :
       {Floor{"vcombiner", 0.2, 0.95, 0.9}, Floor{"keepcompressed", 0.65, 0.95, 0.9},
        Floor{"mdl", 0.6, 0.95, 0.9}, Floor{"sparsify", 0.87, 0.85, 0.8},
        Floor{"kcore", 0.9, 0.95, 0.9}, Floor{"jaccard", 0.75, 0.95, 0}}) {
    CAPTURE(method);
    const auto found = run_by(graph, hunch::PageRank{}, method);
    CHECK(found.guarantee.kind == Kind::none);
    CHECK(share_of(found.stats.reduced->edges, graph.edge_count()) < most_left);
    CHECK(top_kept(found.values, ranks) >= least_ranks);
    if (least_authorities > 0)
      CHECK(top_kept(run_by(graph, hunch::Hits{}, method).values, authorities) >=
            least_authorities);
  }
}

TEST_CASE("each round of recovery brings every kernel nearer", "[reduce]") {
  const Sample web = web_sample();
  const Graph graph = web.graph();
  const auto check = [&](const auto& kernel, const auto& scores_of) {
    const auto truth = scores_of(run_by(graph, kernel, "sync"));
    const auto error = [&](const std::string& parameters) {
      return reference::l1(scores_of(run_by(graph, kernel, "vcombiner:" + parameters)), truth);
    };
    CHECK(error("recovery-rounds=1") < 0.95 * error("recovery-rounds=0"));
    CHECK(error("recovery-rounds=3") < 0.9 * error("recovery-rounds=1"));
    CHECK(error("recover-all=0") < error("recovery-rounds=0"));
  };
  check(hunch::PageRank{}, [](const auto& result) { return result.values; });
  check(hunch::Hits{}, [](const auto& result) { return result.values; });
  check(web_labels(web.count), [](const auto& result) { return result.scores; });
  check(hunch::BeliefPropagation{.coupling = 1.05},
        [](const auto& result) { return result.scores; });
}

TEST_CASE("V-Combiner takes the paper's parameters for the kernel, unless it is given some",
          "[reduce]") {
  const Graph graph = web_sample().graph();
  const auto kept = [&](const auto& kernel, const hunch::VCombiner& merger) {
    return hunch::reduce(graph, kernel, merger).origin;
  };
  CHECK(kept(hunch::Hits{}, {}) == kept(hunch::Hits{}, {0.65, 0.7, 0.6}));
  CHECK(kept(hunch::BeliefPropagation{}, {}) ==
        kept(hunch::BeliefPropagation{}, {0.85, 0.95, 0.7}));
  CHECK(kept(hunch::Hits{}, {.pi = 0.6}) != kept(hunch::Hits{}, {}));
}

TEST_CASE("MDL joins two clusters where most of their pairs are, as in the dissertation",
          "[reduce]") {
  // Five of the six pairs between {0, 1, 2} and {3, 4}; vertex 5 knows one of the three.
  const Graph graph =
      hunch::build_graph({{0, 3}, {1, 3}, {2, 3}, {0, 4}, {1, 4}, {5, 2}}, {.directed = false});
  const auto made = hunch::MdlClustering{10}.reduce(graph, {{.pinned = {5}}});
  CHECK((made.image[0] == made.image[1] && made.image[3] == made.image[4]));
  CHECK(made.image[0] != made.image[3]);
  CHECK(rows_of(made.graph.out())[made.image[0]].contains(made.image[3]));
}

TEST_CASE("KeepCompressed cuts equal vertices into chunks, and drops thin links", "[reduce]") {
  // Twelve equal fans of 0 and 1.
  Sample fans{14};
  for (Vertex fan = 2; fan < 14; ++fan) fans.edges.insert(fans.edges.end(), {{fan, 0}, {fan, 1}});
  const auto made =
      hunch::reduce(fans.graph(), hunch::PageRank{}, hunch::KeepCompressed{.threshold = 0.5});
  CHECK((made.graph.vertex_count() == 4 && made.graph.edge_count() == 4));
  CHECK(rows_of(made.graph.out())[made.image[2]].at(made.image[0]) == 6);

  const Graph web = web_sample().graph();
  CHECK(hunch::reduce(web, hunch::PageRank{}, hunch::KeepCompressed{.threshold = 0.5})
            .graph.edge_count() <
        hunch::reduce(web, hunch::PageRank{}, hunch::KeepCompressed{.threshold = 0})
            .graph.edge_count());
}

TEST_CASE("by the counts, HITS on clusters of twins is exact before any recovery", "[reduce]") {
  // Six fans of 0 outweigh the two of 1, and 10 links to both.
  Sample sample{11, true, false, {{8, 1}, {9, 1}, {10, 0}, {10, 1}}};
  for (Vertex fan = 2; fan < 8; ++fan) sample.edges.push_back({fan, 0});
  const Graph graph = sample.graph();
  auto made =
      hunch::reduce(graph, hunch::Hits{}, hunch::KeepCompressed{.hashes = 16, .eligible = 0.75});
  REQUIRE(made.graph.vertex_count() == 5);
  made.recovery_rounds = 0;
  const auto found = hunch::run(graph, hunch::Hits{}, made);
  const auto truth = reference::hits_round(sample.rows(), found.hubs);
  CHECK(reference::l1(found.values, plain_authorities(sample.rows())) < 1e-5);
  CHECK(reference::l1(found.hubs, truth.second) < 1e-5);
}

TEST_CASE("T4 merges every in-neighbour of a hub, as in Kusum's Algorithm 3", "[reduce]") {
  // 1 to 5 point to the hub 0, whatever their own degree; 6 points to 1, and 1 to 7, 8 and 9.
  const Graph graph =
      hunch::build_graph({{1, 0}, {2, 0}, {3, 0}, {4, 0}, {5, 0}, {6, 1}, {1, 7}, {1, 8}, {1, 9}});
  const auto made = hunch::InputReduction{0, "4", 4}.reduce(graph, {});
  CHECK(made.origin == std::vector<Vertex>{0, 6, 7, 8, 9});
  CHECK(
      (rows_of(made.graph.out()) == Sample::Rows{{{2, 1}, {3, 1}, {4, 1}}, {{0, 1}}, {}, {}, {}}));
}

TEST_CASE("phase two starts a removed vertex at its initial value", "[reduce]") {
  const Graph graph = hunch::build_graph({{0, 1}, {1, 2}, {2, 0}, {1, 0}, {3, 0}});
  const auto lifted = hunch::run(graph, hunch::PageRank{}, hunch::InputReduction{0, "1"},
                                 hunch::Synchronous{}, hunch::MaxRounds{2});
  CHECK(lifted.values[3] == Approx(0.25));
}

TEST_CASE("phase two has the solver of phase one, and less to do than a cold run", "[reduce]") {
  Sample web = web_sample();
  web.directed = false;
  web.weighted = true;
  for (Edge& edge : web.edges) edge.weight = 1 + (((edge.source * 31) + (edge.target * 17)) % 100);
  const Graph graph = web.graph();
  const auto check = [&](const auto& kernel, const std::string& solver, double most) {
    const auto made = hunch::reduce(graph, kernel, hunch::InputReduction{});
    CHECK(share_of(made.graph.edge_count(), graph.edge_count()) < 0.5);
    const hunch::Threads one{1};
    const auto cold = run_by(graph, kernel, solver, one);
    std::vector<hunch::EdgeIndex> totals;
    const auto both =
        run_by(graph, kernel, solver, made, one, hunch::OnProgress{[&](const hunch::Progress& now) {
                 if (now.measure == 0) totals.push_back(now.edges_visited);
               }});
    REQUIRE(totals.size() == 2);
    CHECK(share_of(totals[1] - totals[0], cold.stats.edges_visited) < most);
    return std::pair(both.values, cold.values);
  };
  CHECK(check(hunch::ShortestPaths{}, "sync", 0.6).first == reference::distances(web.rows(), 0));
  const auto [found, cold] = check(hunch::Communities{}, "frontier", 0.8);
  CHECK(reference::vote(web, found) == found);
  CHECK(hunch::detail::partition_accuracy(found, cold).error < 0.35);
  // The tuned path takes no start, so there the reduction changes nothing.
  CHECK(run_by(graph, hunch::Communities{}, "input-reduction", hunch::Deterministic{}).values ==
        run_by(graph, hunch::Communities{}, "exact", hunch::Deterministic{}).values);
}

TEST_CASE("rounded betweenness halts once its buckets stop moving", "[reduce]") {
  Sample web = web_sample(900);
  web.directed = false;
  const Graph graph = web.graph();
  const auto exact = run_by(graph, hunch::Betweenness{}, "sync", hunch::Deterministic{});
  const auto rounded = run_by(graph, hunch::Betweenness{}, "round-weights", hunch::Deterministic{});
  CHECK(rounded.converged);
  CHECK(share_of(rounded.stats.edges_visited, exact.stats.edges_visited) < 0.9);
  CHECK(std::set(rounded.values.begin(), rounded.values.end()).size() <= 11);
  CHECK(hunch::detail::max_distance(rounded.values, exact.values) <
        0.15 * std::ranges::max(exact.values));
}

TEST_CASE("twins share one search, and betweenness stays exact", "[reduce]") {
  for (unsigned seed = 0; seed < seeds(24); ++seed) {
    CAPTURE(seed);
    // Each vertex gets two copies: beside it, or joined to it. Some get a leaf, and so differ.
    const Sample base = random_sample(seed, 14);
    Sample sample{4 * base.count, base.directed};
    for (const Edge& edge : base.edges) {
      for (Vertex pair = 0; pair < 9 && edge.source != edge.target; ++pair)
        sample.edges.push_back({(4 * edge.source) + (pair / 3), (4 * edge.target) + (pair % 3)});
    }
    for (Vertex first = 0; first < sample.count; first += 4) {
      for (Vertex pair = 0; pair < 9 && first % 8 == 0; ++pair)
        sample.edges.push_back({first + (pair / 3), first + (pair % 3)});
      if (first % 12 == 0) sample.edges.push_back({first + 3, first});
      if (first % 20 == 0) sample.edges.push_back({first, first + 3});
    }
    const Graph graph = sample.graph();
    std::vector<double> truth = reference::betweenness(sample.rows());
    for (double& score : truth) score /= sample.directed ? 1 : 2;
    for (const char* method : {"exact", "input-reduction:lossless=1"}) {
      const auto found = run_by(graph, hunch::Betweenness{}, method);
      REQUIRE((found.guarantee.kind == Kind::exact && reference::l1(found.values, truth) < 1e-7));
    }
  }
  const Graph web = web_sample(600).graph();
  const auto work = [&](const char* method) {
    return run_by(web, hunch::Betweenness{}, method, hunch::Deterministic{}).stats.edges_visited;
  };
  CHECK(share_of(work("exact"), work("sync")) < 0.9);
}
