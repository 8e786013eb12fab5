#include "hunch/kernels/leiden.hpp"

#include <map>
#include <numeric>

#include "hard_samples.hpp"
#include "hunch/graph/generators.hpp"
#include "support/methods.hpp"
#include "support/references.hpp"

namespace leiden_test {

// An undirected loop is in its row once, and has two ends.
double modularity(const Sample& sample, bool weighted, double resolution,
                  const std::vector<Vertex>& labels) {
  const Sample::Rows rows = sample.rows(hunch::Merge::sum);
  std::map<Vertex, std::pair<double, double>> volumes;
  double total = 0;
  double inside = 0;
  for (Vertex from = 0; from < sample.count; ++from) {
    for (const auto& [to, given] : rows[from]) {
      const double weight = (weighted ? given : 1) * (from == to && !sample.directed ? 2 : 1);
      total += weight;
      inside += labels[from] == labels[to] ? weight : 0;
      volumes[labels[from]].first += weight;
      volumes[labels[to]].second += weight;
    }
  }
  for (const auto& [label, volume] : volumes)
    inside -= total > 0 ? resolution * volume.first * volume.second / total : 0;
  return total > 0 ? inside / total : 0;
}

/// Each vertex's smallest fellow, over the edges inside communities.
std::vector<Vertex> parts(Sample sample, const std::vector<Vertex>& labels) {
  std::erase_if(sample.edges,
                [&](const Edge& edge) { return labels[edge.source] != labels[edge.target]; });
  return reference::components(sample.rows(hunch::Merge::lightest, true));
}

Sample ring_of_cliques(Vertex cliques, Vertex size) {
  Sample sample{cliques * size, false};
  for (Vertex first = 0; first < sample.count; first += size) {
    add_clique(sample, first, size);
    sample.edges.push_back({first, (first + size + 1) % sample.count});
  }
  return sample;
}

TEST_CASE("leiden's communities are connected, and have the modularity that it reports",
          "[kernels]") {
  for (unsigned seed = 0; seed < seeds(90); ++seed) {
    const Sample sample = random_sample(seed, seed % 9 == 8 ? 600 : 40);
    const hunch::Leiden kernel{std::array{1.0, 0.3, 2.5}[seed / 3 % 3], seed % 4 != 0};
    CAPTURE(seed);
    const auto found = hunch::run(sample.graph(), kernel, hunch::Seed{seed},
                                  hunch::Threads{1 + static_cast<int>(seed % 3)});
    REQUIRE(found.converged);
    REQUIRE(found.values == parts(sample, found.values));
    REQUIRE(
        found.modularity ==
        Approx(modularity(sample, kernel.weighted, kernel.resolution, found.values)).margin(1e-12));
  }
}

TEST_CASE("with an error of 0, no single move gains modularity", "[kernels]") {
  for (unsigned seed = 0; seed < seeds(40); ++seed) {
    const Sample sample = random_sample(seed, 30);
    const hunch::Leiden kernel{seed % 4 == 0 ? 2.0 : 1.0, true};
    const auto found = hunch::run(sample.graph(), kernel, hunch::MaxError{0}, hunch::Seed{seed});
    CAPTURE(seed);
    REQUIRE((found.converged && found.guarantee.bound == 0));
    for (const Edge& edge : sample.edges) {
      for (const auto& [mover, host] :
           {std::pair(edge.source, edge.target), std::pair(edge.target, edge.source)}) {
        std::vector<Vertex> labels = found.values;
        labels[mover] = labels[host];
        REQUIRE(modularity(sample, true, kernel.resolution, labels) <= found.modularity + 1e-9);
      }
    }
  }
}

TEST_CASE("the resolution decides whether small cliques merge", "[kernels]") {
  const Graph graph = ring_of_cliques(60, 5).graph();
  const auto count_at = [&](double resolution) {
    return hunch::detail::count_distinct(hunch::run(graph, hunch::Leiden{resolution}).values);
  };
  REQUIRE(count_at(0) == 1);
  // Two neighbouring cliques gain by merging while the resolution is below 1320 / 22^2.
  REQUIRE(count_at(1) < 45);
  REQUIRE(count_at(3) == 60);
  REQUIRE(count_at(1000) == 300);
  REQUIRE_THROWS_WITH(count_at(-1), Catch::Matchers::StartsWith("the resolution is -1"));
}

TEST_CASE("leiden follows the weights, whole or real, and of any size", "[kernels]") {
  for (const double unit : {1.0, 1e8, 1e-90, 1e90}) {
    // Every vertex is joined to every other, and only the weights tell the three groups.
    Sample sample{18, false, true};
    add_clique(sample, 0, 18);
    for (Edge& edge : sample.edges)
      edge.weight = unit * (edge.source % 3 == edge.target % 3 ? 20 : 1);
    const auto found = hunch::run(sample.graph(), hunch::Leiden{.weighted = true});
    for (Vertex vertex = 0; vertex < 18; ++vertex) REQUIRE(found.values[vertex] == vertex % 3);
  }
}

TEST_CASE("a community that has come apart is split", "[kernels]") {
  for (unsigned seed = 0; seed < seeds(20); ++seed) {
    const Sample sample = random_sample(seed, 300);
    const Graph graph = sample.graph();
    std::vector<Vertex> labels(sample.count);
    for (Vertex vertex = 0; vertex < sample.count; ++vertex) labels[vertex] = vertex / 3 % 2;
    const hunch::detail::Plan plan;
    hunch::detail::Ledger ledger;
    hunch::Rounds rounds(plan, ledger);
    const auto sides = hunch::detail::first_level(graph, rounds).sides;
    REQUIRE(hunch::detail::connected_parts(sides, labels, rounds) == parts(sample, labels));
  }
}

TEST_CASE("a seed gives one partition of a large graph on any number of threads", "[kernels]") {
  // Squares of 26 by 26 have a modularity of 0.937.
  const Graph graph = hunch::grid_graph(156);
  const auto on = [&](int threads, std::uint64_t seed) {
    return hunch::run(graph, hunch::Leiden{}, hunch::Deterministic{}, hunch::Threads{threads},
                      hunch::Seed{seed});
  };
  const auto first = on(1, 5);
  REQUIRE(first.modularity > 0.93);
  REQUIRE(first.values == on(3, 5).values);
  REQUIRE(first.values != on(3, 6).values);
}

TEST_CASE("leiden's passes only gain, and a limit leaves connected communities", "[kernels]") {
  const Sample sample = random_sample(3, 2000);
  const Graph graph = sample.graph();
  double before = 0;
  for (const std::size_t passes : {1U, 2U, 3U}) {
    const auto found = hunch::run(graph, hunch::Leiden{}, hunch::MaxError{0},
                                  hunch::MaxRounds{passes}, hunch::Deterministic{});
    REQUIRE((!found.converged && found.guarantee.kind == Kind::residual));
    if (passes > 1) REQUIRE(found.guarantee.bound == Approx(found.modularity - before));
    REQUIRE(found.modularity > std::exchange(before, found.modularity));
  }
  std::size_t reports = 0;
  hunch::run(graph, hunch::Leiden{}, hunch::OnProgress{[&](const hunch::Progress&) { ++reports; }});
  REQUIRE(reports > 3);
  // This flag turns true part of the way through the first pass.
  struct Fuse {
    mutable std::atomic<int> left;
    operator bool() const { return --left < 0; }
  } fuse{20};
  const auto cut = hunch::run(graph, hunch::Leiden{}, hunch::Cancel{fuse}, hunch::Threads{1});
  REQUIRE((!cut.converged && cut.guarantee.kind == Kind::none && cut.modularity > 0));
  REQUIRE(cut.values == parts(sample, cut.values));
}

}  // namespace leiden_test
