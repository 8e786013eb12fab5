#include "hunch/kernels/closeness.hpp"

#include "hard_samples.hpp"
#include "hunch/graph/generators.hpp"
#include "support/methods.hpp"
#include "support/references.hpp"

namespace {

double plain_closeness(const Sample::Rows& back, Vertex vertex, const hunch::Closeness& kernel) {
  double reachers = -1;
  double sum = 0;
  double inverses = 0;
  for (const double distance : reference::distances(back, vertex, !kernel.weighted)) {
    if (distance == infinity) continue;
    ++reachers;
    sum += distance;
    inverses += distance > 0 ? 1 / distance : 0;
  }
  if (kernel.harmonic) return inverses;
  return sum == 0 ? 0 : reachers * reachers / sum / static_cast<double>(back.size() - 1);
}

std::vector<double> plain_closeness(const Sample& sample, const hunch::Closeness& kernel) {
  const auto back = reversed(sample.rows());
  std::vector<double> scores(sample.count);
  for (Vertex at = 0; at < sample.count; ++at) scores[at] = plain_closeness(back, at, kernel);
  return scores;
}

bool keeps_its_word(const hunch::Result<hunch::ClosenessScores>& result,
                    const std::vector<double>& truth) {
  for (std::size_t at = 0; at < truth.size() && result.guarantee.kind != Kind::none; ++at) {
    const double slack = 1e-12 * truth[at];
    if (!(std::abs(result.values[at] - truth[at]) <= (result.guarantee.bound * truth[at]) + slack))
      return false;
    if (result.guarantee.kind == Kind::probabilistic &&
        (truth[at] < result.lower[at] - slack || truth[at] > result.upper[at] + slack))
      return false;
  }
  return true;
}

}  // namespace

TEST_CASE("closeness is within its bound under every method", "[kernels]") {
  for (unsigned seed = 0; seed < seeds(30); ++seed) {
    const Sample sample = random_sample(seed);
    const hunch::Closeness kernel{.harmonic = seed % 4 < 2, .weighted = seed % 7 < 4};
    const auto truth = plain_closeness(sample, kernel);
    check_every_method(sample.graph(), kernel, seed % 3 == 0 ? 0 : 0.2, seed,
                       [&](const auto& result) { REQUIRE(keeps_its_word(result, truth)); });
  }
}

TEST_CASE("a search in bits gives each source's levels, on any instructions", "[kernels]") {
  using namespace hunch::detail;
  for (const Vectors vectors : {Vectors::portable, best_vectors()}) {
    const Sample sample = random_sample(2, 700);
    const auto rows = sample.rows();
    const SearchGraph graph(sample.graph(), false, Team(1));
    BitSearch search;
    for (const Vertex size : {512U, 70U}) {
      std::vector<Vertex> sources(size);
      std::iota(sources.begin(), sources.end(), size / 4);
      std::vector<std::array<Vertex, BitSearch::lanes>> levels;
      for (search.start(graph, sources, vectors); search.step();)
        levels.push_back(search.level_sizes());
      for (std::size_t lane = size % 13; lane < size; lane += 13) {
        const auto hops = reference::distances(rows, sources[lane], true);
        for (std::size_t depth = 0; depth <= levels.size(); ++depth) {
          REQUIRE(std::ranges::count(hops, depth + 1.0) ==
                  (depth < levels.size() ? levels[depth][lane] : 0));
        }
      }
    }
  }
}

TEST_CASE("a serial search finds distances in a ring of any size, and in a heap", "[kernels]") {
  using namespace hunch::detail;
  for (const unsigned most : {3U, 63U, 64U, 5000U, 131000U, 10000000U}) {
    const Sample sample = with_weights(random_sample(most % 2 + 1, 200), most);
    const SearchGraph graph(sample.graph(), true, Team(1));
    SerialSearch search;
    for (const Vertex source : {0U, 1U, 2U, 3U}) {
      const auto truth = reference::distances(sample.rows(), source);
      search.run(graph, source, source % 2 == 0 ? 60 : SerialSearch::no_budget);
      for (Vertex at = 0; at < sample.count; ++at) {
        if (truth[at] != search.radius())
          REQUIRE(search.distance(at) == (truth[at] < search.radius() ? truth[at] : infinity));
      }
    }
  }
}

TEST_CASE("sampled closeness fails no more often than its confidence allows", "[kernels]") {
  // A few sources hold most of the distance to the star, and most of the inverses to each other.
  Sample remote = with_weights(star_sample(420), 3);
  for (Vertex leaf = 1; leaf < 4; ++leaf) remote.edges[leaf].weight = 5000;
  for (Vertex leaf = 9; leaf < 14; ++leaf) remote.edges.push_back({leaf, leaf + 1, 0.001});
  // The sources of this one differ in what they reach.
  Sample parts = with_weights(random_sample(2, 600), 9);
  for (const Sample& sample : {with_weights(tailed_clique(12, 330, 80), 2), remote, parts}) {
    for (const bool harmonic : {false, true}) {
      const hunch::Closeness kernel{.harmonic = harmonic, .weighted = true};
      const Graph graph = sample.graph();
      const auto truth = plain_closeness(sample, kernel);
      CAPTURE(sample.count, harmonic);
      require_rare_failures(12, [&](unsigned seed) {
        const auto result = hunch::run(graph, kernel, hunch::MaxError{0.5}, hunch::Threads{2},
                                       hunch::Confidence{low_confidence}, hunch::Seed{seed});
        REQUIRE((result.guarantee.kind == Kind::probabilistic && result.guarantee.bound <= 0.5));
        return keeps_its_word(result, truth);
      });
    }
  }
}

TEST_CASE("closeness by hops samples batches, and is sure of the top", "[kernels]") {
  const Graph graph = hunch::kron_graph(13);
  const auto back = rows_of(graph.in());
  for (const bool harmonic : {false, true}) {
    const hunch::Closeness kernel{.harmonic = harmonic};
    const auto exact = hunch::run(graph, kernel, hunch::TopK{10});
    for (const Vertex vertex : {exact.top.vertices[0], 77U})
      REQUIRE(exact.values[vertex] == Approx(plain_closeness(back, vertex, kernel)).epsilon(1e-12));
    const auto on = [&](int threads) {
      return hunch::run(graph, kernel, hunch::MaxError{0.2}, hunch::TopK{10},
                        hunch::Deterministic{}, hunch::Threads{threads});
    };
    const auto sampled = on(3);
    REQUIRE(
        (sampled.guarantee.kind == Kind::probabilistic && keeps_its_word(sampled, exact.values)));
    REQUIRE((sampled.top.certain == 10 && sampled.top.vertices == exact.top.vertices));
    REQUIRE((sampled.values == on(1).values));
    if (is_quick_run()) break;
  }
}

TEST_CASE("closeness at a limit gives the bound reached, and tells the time left", "[kernels]") {
  // Two components, each with its own pivot, and one of them a mesh.
  Sample sample = path_sample(260, false);
  sample.count = 500;
  for (Vertex leaf = 261; leaf < 500; ++leaf) sample.edges.push_back({260, leaf});
  for (const hunch::Closeness kernel : {hunch::Closeness{}, {.harmonic = true}}) {
    const auto truth = plain_closeness(sample, kernel);
    std::vector<Kind> kinds;
    for (std::size_t rounds = 1; kinds.empty() || kinds.back() != Kind::exact; ++rounds) {
      bool timed = false;
      const hunch::OnProgress progress{[&](const auto& now) { timed = timed || now.seconds_left; }};
      const auto result =
          hunch::run(sample.graph(), kernel, hunch::MaxRounds{rounds}, hunch::Threads{2}, progress);
      REQUIRE((timed && keeps_its_word(result, truth)));
      REQUIRE(result.converged == (result.guarantee.kind == Kind::exact));
      kinds.push_back(result.guarantee.kind);
    }
    REQUIRE(std::ranges::count(kinds, Kind::probabilistic) > 0);
  }
}

TEST_CASE("a vertex is certain only if fewer than k others can beat it", "[kernels]") {
  const hunch::ClosenessScores scores{{{9, 7, 6, 1}}, {8, 6.5, 5, 1}, {10, 7.5, 7, 1}};
  const std::vector<Vertex> order{0, 1, 2, 3};
  for (const auto& [k, certain] : {std::pair(1U, 1U), {2U, 1U}, {3U, 3U}, {4U, 4U}})
    REQUIRE(hunch::Closeness::certain(scores, std::span(order).first(k)) == certain);
}
