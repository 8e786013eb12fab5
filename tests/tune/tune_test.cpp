#include "hunch/compare.hpp"
#include "hunch/graph/generators.hpp"
#include "hunch/kernels/betweenness.hpp"
#include "hunch/kernels/pagerank.hpp"
#include "support/methods.hpp"
#include "support/samples.hpp"

TEST_CASE("auto names what ran, and why", "[tune]") {
  const auto peeled = hunch::run(random_sample(5, 400).graph(), hunch::Betweenness{});
  REQUIRE(peeled.stats.method == "input-reduction:lossless=1");
  REQUIRE_THAT(peeled.stats.reason, has_text("leaves"));
  REQUIRE(hunch::run(hunch::grid_graph(10), hunch::Betweenness{}).stats.method == "exact");
  REQUIRE(hunch::run(hunch::grid_graph(10), hunch::PageRank{}, hunch::Synchronous{})
              .stats.reason.empty());
}

TEST_CASE("a comparison has the baselines, true bounds and a Pareto front", "[tune]") {
  const auto rows = hunch::compare(hunch::kron_graph(8), hunch::PageRank{});
  const auto has_row = [&](const std::string& flags) {
    return std::ranges::any_of(rows, [&](const auto& row) { return row.flags.starts_with(flags); });
  };
  REQUIRE((rows.front().flags == "--method exact" && has_row("--method sync") &&
           has_row("--method exact --rounds") && has_row("--method vcombiner")));
  for (const hunch::Comparison& row : rows) {
    CAPTURE(row.flags);
    REQUIRE(row.accuracy.error <= row.guarantee.bound + 1e-9);
    const auto beats = [&](const auto& other) {
      return other.speedup > row.speedup && other.accuracy.error < row.accuracy.error;
    };
    REQUIRE((!row.pareto || std::ranges::none_of(rows, beats)));
  }
  REQUIRE(std::ranges::max(rows, {}, &hunch::Comparison::speedup).pareto);
}

TEST_CASE("a wrong method or parameter lists the right ones", "[tune]") {
  const Graph graph = hunch::grid_graph(4);
  const auto by = [&](const std::string& method) {
    return run_by(graph, hunch::PageRank{}, method);
  };
  REQUIRE(by("sparsify:strength=1e+0,floor=0.5+partial").stats.method == "sparsify+partial");
  REQUIRE_THROWS_WITH(by("level-weights"), has_text("does not apply") && has_text("vcombiner"));
  REQUIRE_THROWS_WITH(by("vcombiner+"), has_text("no method"));
  REQUIRE_THROWS_WITH(by("vcombiner:p=1"), has_text("alpha, beta, pi"));
  REQUIRE_THROWS_WITH(by("kcore:k=-1"), has_text("whole number"));
  REQUIRE_THROWS_WITH(by("graphguess:mode=x"), has_text("adaptive, sp"));
  REQUIRE_THROWS_WITH(by("partial+graphguess"), has_text("one edge filter"));
  REQUIRE_THROWS_WITH(by("@snug"), has_text("no queue"));
}
