// The filters with no goal, so that no refinement can hide what they do.
#include "hunch/filter/graphguess.hpp"
#include "hunch/filter/partial.hpp"
#include "hunch/kernels/bp.hpp"
#include "hunch/kernels/hits.hpp"
#include "hunch/kernels/mst.hpp"
#include "hunch/kernels/pagerank.hpp"
#include "hunch/kernels/scc.hpp"
#include "hunch/kernels/sssp.hpp"
#include "hunch/kernels/wcc.hpp"
#include "support/methods.hpp"
#include "support/web_sample.hpp"

namespace {

template <class K>
hunch::EdgeIndex edges_in_round(std::size_t round, const Graph& graph, const K& kernel,
                                const std::string& method) {
  std::vector<hunch::EdgeIndex> totals{0};
  run_by(
      graph, kernel, method, hunch::MaxRounds{round},
      hunch::OnProgress{[&](const hunch::Progress& now) { totals.push_back(now.edges_visited); }});
  return totals.at(round) - totals.at(round - 1);
}

}  // namespace

TEST_CASE("the running sum keeps the first of many equal edges, and the finished sum none",
          "[filter]") {
  Sample star{21};
  for (Vertex fan = 1; fan <= 20; ++fan) star.edges.push_back({fan, 0});
  const std::string paper = "graphguess:alpha=1,theta=0.24,carry=0,epsilon=0";
  // A sample, a superstep, and then the edges whose influence was 1, 1/2, 1/3 and 1/4.
  CHECK(edges_in_round(2, star.graph(), hunch::PageRank{}, paper) == 20);
  CHECK(edges_in_round(3, star.graph(), hunch::PageRank{}, paper) == 4);
  CHECK(edges_in_round(3, star.graph(), hunch::PageRank{}, paper + ",running-sum=0") == 0);
}

TEST_CASE("GraphGuess keeps the top on a part of the edges, as it carries the rest", "[filter]") {
  const Sample web = web_sample();
  const Graph graph = web.graph();
  const auto check = [&](const auto& kernel, const auto& scores_of,
                         const std::vector<double>& truth, double most_work, double most_error) {
    const auto guessed = run_by(graph, kernel, "graphguess");
    const auto plain = run_by(graph, kernel, "sync", hunch::MaxRounds{guessed.stats.rounds});
    CHECK(share_of(guessed.stats.edges_visited, plain.stats.edges_visited) < most_work);
    CHECK(top_kept(scores_of(guessed), truth) > 0.95);
    const double scale = std::accumulate(truth.begin(), truth.end(), 0.0);
    const double error = reference::l1(scores_of(guessed), truth) / scale;
    CHECK(error < most_error);
    CHECK(reference::l1(scores_of(run_by(graph, kernel, "graphguess:carry=0")), truth) / scale >
          3 * error);
  };
  const auto values = [](const auto& result) { return result.values; };
  const auto scores = [](const auto& result) { return result.scores; };
  check(hunch::PageRank{}, values, reference::pagerank(web.rows(), 0.85, false, {}), 0.45, 0.02);
  check(hunch::Hits{}, values, plain_authorities(web.rows()), 0.45, 0.02);
  const auto labels = web_labels(web.count);
  check(labels, scores, run_by(graph, labels, "sync").scores, 0.5, 0.02);
  const hunch::BeliefPropagation beliefs{.coupling = 1.05};
  check(beliefs, scores, run_by(graph, beliefs, "sync").scores, 1.1, 0.001);
}

TEST_CASE("a vertex that has hardly moved rests until the next superstep", "[filter]") {
  const Graph graph = web_sample().graph();
  const auto edges_at = [&](const std::string& epsilon) {
    return edges_in_round(2, graph, hunch::PageRank{}, "graphguess:epsilon=" + epsilon);
  };
  CHECK(share_of(edges_at("0"), graph.edge_count()) == Approx(0.3).margin(0.02));
  CHECK(share_of(edges_at("4"), edges_at("0")) < 0.8);
  CHECK(edges_at("1e6") == 0);
}

TEST_CASE("GraphGuess goes with a frontier, and ends exact in less work than its sweeps",
          "[filter]") {
  hunch::EdgeIndex pushed = 0;
  hunch::EdgeIndex swept = 0;
  unsigned cut_off = 0;
  for (unsigned seed = 0; seed < seeds(16); ++seed) {
    CAPTURE(seed);
    const Sample sample = random_sample(seed, 200);
    const Graph graph = sample.graph();
    const auto truth = reference::distances(sample.rows(), 0);
    const auto paths = run_by(graph, hunch::ShortestPaths{}, "graphguess+frontier");
    REQUIRE((paths.values == truth && paths.guarantee.kind == Kind::exact));
    REQUIRE(run_by(graph, hunch::Components{}, "graphguess+frontier").values ==
            reference::components(sample.rows(hunch::Merge::lightest, true)));
    const auto sampled = run_by(graph, hunch::ShortestPaths{}, "graphguess:mode=sp+frontier");
    REQUIRE(sampled.guarantee.kind == Kind::none);
    cut_off += sampled.values != truth ? 1 : 0;
    pushed += paths.stats.edges_visited;
    swept += run_by(graph, hunch::ShortestPaths{}, "graphguess").stats.edges_visited;
  }
  CHECK(2 * pushed < swept);
  CHECK(cut_off > 0);
  REQUIRE_THROWS_WITH(run_by(path_sample(3, true).graph(), hunch::Components{}, "partial+frontier"),
                      has_text("needs sweeps"));
}

TEST_CASE("a partial round reads its share of the edges once, and keeps the top", "[filter]") {
  const Sample web = web_sample();
  const Graph graph = web.graph();
  CHECK(share_of(edges_in_round(2, graph, hunch::PageRank{}, "partial"), graph.edge_count()) ==
        Approx(0.75).margin(0.05));
  const auto ranks = run_by(graph, hunch::PageRank{}, "partial").values;
  const auto truth = reference::pagerank(web.rows(), 0.85, false, {});
  CHECK(top_kept(ranks, truth) > 0.8);
  CHECK(reference::l1(ranks, truth) < 0.3);
}

TEST_CASE("a cycle of partial rounds takes every block", "[filter]") {
  for (const double share : {0.75, 0.3, 0.01}) {
    constexpr Vertex count = 40001;
    hunch::detail::BlockSample sample(share, count, 7);
    std::vector<std::uint8_t> seen(count);
    for (int round = 0; round <= static_cast<int>(1 / share); ++round, sample.advance()) {
      Vertex taken = 0;
      sample.for_each_run(0, count, [&](Vertex start, Vertex stop) {
        std::fill(seen.begin() + start, seen.begin() + stop, 1);
        taken += stop - start;
      });
      REQUIRE(share_of(taken, count) == Approx(share).margin(0.01));
    }
    CHECK(std::ranges::count(seen, 0) == 0);
  }
}

TEST_CASE("partial rounds carry a search along a path, though some change nothing", "[filter]") {
  const Sample path = path_sample(50, true);
  CHECK(run_by(path.graph(), hunch::ShortestPaths{}, "partial").values ==
        reference::distances(path.rows(), 0));
}

TEST_CASE("under partial, scc and mst copy no edge, and the forest spans", "[filter]") {
  Sample web = web_sample();
  web.weighted = true;
  for (Edge& edge : web.edges) edge.weight = 1 + (((edge.source * 31) + (edge.target * 17)) % 100);
  const Graph graph = web.graph();
  const auto work = [&](const auto& kernel) {
    return share_of(run_by(graph, kernel, "partial").stats.edges_visited,
                    run_by(graph, kernel, "sync").stats.edges_visited);
  };
  CHECK(work(hunch::StrongComponents{}) < 1);
  CHECK(work(hunch::SpanningForest{}) < 1.1);
  const auto forest = run_by(graph, hunch::SpanningForest{}, "partial");
  CHECK(forest.values == reference::components(web.rows(hunch::Merge::lightest, true)));
  CHECK(forest.weight < 1.15 * reference::forest_weight(web));
  CHECK(forest.guarantee.kind == Kind::none);
}

TEST_CASE("deferring holds back the small changes, also where rank starts everywhere", "[filter]") {
  const Graph graph = web_sample().graph();
  const auto deferred =
      run_by(graph, hunch::PageRank{}, "graphguess:mode=deferred", hunch::Threads{1});
  CHECK(share_of(deferred.stats.edges_visited, deferred.stats.rounds * graph.edge_count()) < 0.5);
  CHECK(deferred.guarantee.bound <= 1e-6);
}
