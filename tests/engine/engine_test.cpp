#include <set>

#include "hunch/filter/graphguess.hpp"
#include "hunch/graph/generators.hpp"
#include "hunch/kernels/pagerank.hpp"
#include "support/methods.hpp"
#include "support/references.hpp"

namespace {

// A user's kernels, with no more members than they need.
struct OwnHops {
  using Value = double;
  static constexpr hunch::Traits traits{.family = hunch::Family::monotone};
  Vertex source = 0;

  double initial(Vertex vertex) const { return vertex == source ? 0 : infinity; }
  static double gather(double hops, const Edge& /*edge*/) { return hops + 1; }
  static double identity() { return infinity; }
  static double combine(double left, double right) { return std::min(left, right); }
  static double apply(Vertex /*vertex*/, double hops, double offer) {
    return std::min(hops, offer);
  }
  static double priority(Vertex /*vertex*/, double hops) { return hops; }
};

struct OwnKatz {
  using Value = double;

  static double initial(Vertex /*vertex*/) { return 1; }
  static double gather(double score, const Edge& /*edge*/) { return score; }
  static double identity() { return 0; }
  static double combine(double left, double right) { return left + right; }
  static double apply(Vertex vertex, double /*score*/, double sum) {
    return 1 + (vertex % 3) + (0.02 * sum);
  }
  static double influence(double /*score*/, double message, double sum) { return message / sum; }
};

struct OwnIdentityReducer {
  static constexpr std::string_view name = "own";
  static constexpr bool suits(hunch::Traits /*traits*/) { return true; }
  static hunch::Reduction reduce(const Graph& /*graph*/, const hunch::ReduceContext& /*context*/) {
    return {};
  }
};

}  // namespace

TEST_CASE("a user's monotone kernel is exact under every policy", "[engine]") {
  for (unsigned seed = 0; seed < 30; ++seed) {
    const Sample sample = random_sample(seed, seed < 28 ? 40 : 3000);
    const OwnHops kernel{seed % sample.count};
    const auto truth = reference::distances(sample.rows(), kernel.source, true);
    check_every_method(sample.graph(), kernel, 0, seed, [&](const auto& result) {
      REQUIRE((result.guarantee.kind == Kind::none || result.values == truth));
    });
  }
}

TEST_CASE("a user's scoring kernel has a true residual under every policy", "[engine]") {
  for (unsigned seed = 0; seed < 20; ++seed) {
    const Sample sample = random_sample(seed);
    const Sample::Rows in = reversed(sample.rows());
    check_every_method(sample.graph(), OwnKatz{}, 1e-7, seed, [&](const auto& result) {
      double change = 0;
      for (Vertex vertex = 0; vertex < sample.count; ++vertex) {
        double sum = 0;
        for (const auto& [from, weight] : in[vertex]) sum += result.values[from];
        change += std::abs(OwnKatz::apply(vertex, 0, sum) - result.values[vertex]);
      }
      REQUIRE(result.guarantee.kind == Kind::residual);
      REQUIRE(change == Approx(result.guarantee.bound).margin(1e-12));
    });
  }
}

TEST_CASE("a user may replace the rule that keeps an edge", "[engine]") {
  const Graph graph = hunch::grid_graph(6);
  std::set<double> seen;
  const hunch::GraphGuess guess{.keep = [&](const Edge& edge, double influence) {
    seen.insert(influence);
    return edge.source < edge.target;
  }};
  hunch::run(graph, OwnKatz{}, guess, hunch::Threads{1});
  REQUIRE((seen.size() > 10 && *seen.begin() > 0 && *seen.rbegin() < 1));
}

TEST_CASE("limits end a run with the bound that it reached", "[engine]") {
  const Sample sample = sample_of(hunch::kron_graph(9));
  const Graph graph = sample.graph();
  const auto truth = reference::pagerank(sample.rows(), 0.85, false, {});
  std::atomic<bool> stop{false};
  std::vector<hunch::Progress> seen;
  const hunch::OnProgress watch{[&](const hunch::Progress& now) {
    seen.push_back(now);
    stop = now.round == 3;
  }};
  const auto cancelled = hunch::run(graph, hunch::PageRank{}, watch, hunch::Cancel{stop});
  REQUIRE((seen.size() == 3 && cancelled.stats.rounds == 3 &&
           seen.back().measure == cancelled.guarantee.bound));
  REQUIRE(seen.back().edges_visited == 3 * graph.out().arc_count());
  for (const auto& result : {cancelled, hunch::run(graph, hunch::PageRank{}, hunch::Deadline{0}),
                             hunch::run(graph, hunch::PageRank{}, hunch::MaxRounds{2})}) {
    REQUIRE((!result.converged && result.guarantee.kind == Kind::certified));
    REQUIRE(reference::l1(result.values, truth) <= result.guarantee.bound);
  }
}

TEST_CASE("requests that make no sense are refused", "[engine]") {
  const Graph graph = hunch::grid_graph(3);
  REQUIRE_THROWS_WITH(hunch::run(graph, OwnKatz{}, hunch::MaxError{-1}), has_text("0 or more"));
  REQUIRE_THROWS_WITH(hunch::run(graph, OwnKatz{}, hunch::Synchronous{}, hunch::InPlace{}),
                      has_text("one order"));
  REQUIRE_THROWS_WITH(hunch::run(graph, OwnKatz{}, hunch::TopK{3, 1}), has_text("precision"));
  REQUIRE_THROWS_WITH(hunch::run(graph, OwnKatz{}, OwnIdentityReducer{}), has_text("do not fit"));
  REQUIRE_THROWS_WITH(run_by(graph, OwnKatz{}, "graphguess:mode=deferred"),
                      has_text("does not apply"));
  STATIC_REQUIRE(!hunch::detail::suits<hunch::GraphGuess>(hunch::detail::traits_of<OwnHops>()));
}

TEST_CASE("a run is safe inside the caller's parallel region", "[engine]") {
  const Graph graph = hunch::grid_graph(80);
  std::vector<double> corners(3);
  hunch::detail::Team(3).for_tasks(3, [&](std::size_t task, std::size_t) {
    corners[task] =
        hunch::run(graph, OwnHops{static_cast<Vertex>(task)}, hunch::Threads{2}).values.back();
  });
  REQUIRE(corners == std::vector<double>{158, 157, 156});
}
