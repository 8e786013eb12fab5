#include "hunch/filter/graphguess.hpp"
#include "hunch/filter/partial.hpp"
#include "hunch/graph/generators.hpp"
#include "hunch/kernels/bp.hpp"
#include "hunch/kernels/hits.hpp"
#include "hunch/kernels/pagerank.hpp"
#include "hunch/kernels/sssp.hpp"
#include "hunch/kernels/wcc.hpp"
#include "support/methods.hpp"
#include "support/samples.hpp"

TEST_CASE("a superstep finds the bridge of a dumbbell that the sample missed", "[filter]") {
  Sample dumbbell{60, false, false, {{29, 30}}};
  for (Vertex left = 0; left < 30; ++left) {
    for (Vertex right = 0; right < left; ++right)
      dumbbell.edges.insert(dumbbell.edges.end(), {{left, right}, {left + 30, right + 30}});
  }
  int missed = 0;
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    const auto by = [&](hunch::GraphGuess::Mode mode) {
      return hunch::run(dumbbell.graph(), hunch::Components{}, hunch::GraphGuess{.mode = mode},
                        hunch::Seed{seed});
    };
    const auto sampled = by(hunch::GraphGuess::Mode::sp);
    missed += sampled.values.back() == 30 ? 1 : 0;
    REQUIRE(sampled.guarantee.kind == Kind::none);
    for (const auto& result :
         {by(hunch::GraphGuess::Mode::adaptive), by(hunch::GraphGuess::Mode::sms)}) {
      REQUIRE(
          (result.values == std::vector<Vertex>(60, 0) && result.guarantee.kind == Kind::exact));
    }
  }
  REQUIRE(missed >= 3);
}

TEST_CASE("with every edge kept, GraphGuess is the synchronous iteration", "[filter]") {
  const hunch::GraphGuess all{.sigma = 1, .theta = 0};
  for (unsigned seed = 0; seed < 4; ++seed) {
    const Graph graph = random_sample(seed, 300).graph();
    const auto check = [&](const auto& kernel, const auto& values_of) {
      const auto guessed = hunch::run(graph, kernel, all);
      const auto plain = hunch::run(graph, kernel, hunch::Synchronous{});
      REQUIRE(guessed.stats.rounds == plain.stats.rounds);
      REQUIRE(values_of(guessed) == values_of(plain));
    };
    check(hunch::PageRank{}, [](const auto& result) { return result.values; });
    check(hunch::Hits{}, [](const auto& result) { return result.hubs; });
    check(hunch::BeliefPropagation{}, [](const auto& result) { return result.scores; });
    check(hunch::ShortestPaths{}, [](const auto& result) { return result.values; });
  }
}

TEST_CASE("partial processing gives every edge the same chance, afresh in each round", "[filter]") {
  const Graph graph = random_sample(2, 200).graph();
  const auto filter = hunch::PartialProcessing{0.3}.start({.graph = graph, .needs_places = true});
  std::vector<double> estimates(graph.in().arc_count());
  hunch::EdgeIndex read = 0;
  for (int round = 0; round < 1000; ++round) {
    const hunch::RoundEdges edges = filter->next(read);
    for (Vertex vertex = 0; vertex < 200; ++vertex) {
      for (hunch::EdgeIndex arc = edges.in.offset(vertex); arc < edges.in.offset(vertex + 1);
           ++arc) {
        const hunch::EdgeIndex original = graph.in().offset(vertex) + edges.in_places[arc];
        if (edges.in.targets()[arc] == graph.in().targets()[original] &&
            edges.in.weight(arc) == graph.in().weight(original))
          estimates[original] += edges.scale / 1000;
      }
    }
  }
  REQUIRE((std::ranges::min(estimates) > 0.8 && std::ranges::max(estimates) < 1.2));
  REQUIRE(static_cast<double>(read) ==
          Approx(300.0 * static_cast<double>(estimates.size())).epsilon(0.01));
}

TEST_CASE("deferring reaches the bound in fewer edge visits than sweeps in place", "[filter]") {
  const Graph graph = hunch::grid_graph(60);
  const hunch::PageRank kernel{.source = 0};
  const auto deferred =
      run_by(graph, kernel, "graphguess:mode=deferred", hunch::MaxError{1e-4}, hunch::Threads{1});
  REQUIRE(2 * deferred.stats.edges_visited <
          hunch::run(graph, kernel, hunch::InPlace{}, hunch::MaxError{1e-4}, hunch::Threads{1})
              .stats.edges_visited);
}
