#include "hunch/kernels/communities.hpp"

#include <fstream>
#include <map>
#include <numeric>
#include <random>

#include "hunch/graph/generators.hpp"
#include "support/methods.hpp"
#include "support/references.hpp"

namespace {

Sample undirected_fixture(const std::string& name) {
  std::ifstream file(HUNCH_SOURCE_DIR "/tests/kernels/fixtures/" + name);
  file.ignore(100, '\n');
  Sample sample{0, false};
  for (Vertex source = 0, target = 0; file >> source >> target;) {
    sample.edges.push_back({source, target});
    sample.count = std::max({sample.count, source + 1, target + 1});
  }
  return sample;
}

/// Seed 0 keeps the order of the ids, and 1 reverses it. Returns each vertex's new id.
std::vector<Vertex> renumber(Sample& sample, unsigned seed) {
  std::vector<Vertex> ids(sample.count);
  std::iota(ids.begin(), ids.end(), 0);
  if (seed == 1) std::ranges::reverse(ids);
  if (seed > 1) std::ranges::shuffle(ids, std::mt19937(seed));
  for (Edge& edge : sample.edges) edge = {ids[edge.source], ids[edge.target], edge.weight};
  return ids;
}

double share_outvoted(const Sample& sample, const std::vector<Vertex>& labels) {
  std::vector<std::map<Vertex, double>> votes(sample.count);
  const Sample::Rows rows = sample.rows(hunch::Merge::sum);
  for (Vertex from = 0; from < sample.count; ++from) {
    for (const auto& [to, weight] : rows[from]) {
      if (weight > 0) votes[to][labels[from]] += weight;
      if (weight > 0 && sample.directed) votes[from][labels[to]] += weight;
    }
  }
  double outvoted = 0;
  for (Vertex vertex = 0; vertex < sample.count; ++vertex) {
    const auto most =
        std::ranges::max_element(votes[vertex], {}, &std::pair<const Vertex, double>::second);
    outvoted += most != votes[vertex].end() && most->first != labels[vertex] ? 1 : 0;
  }
  return outvoted / sample.count;
}

// By the definition, over all pairs.
double pairwise_modularity(const Sample& sample, const std::vector<Vertex>& labels) {
  Sample::Rows rows = sample.rows(hunch::Merge::sum);
  std::vector<double> out(sample.count);
  std::vector<double> in(sample.count);
  for (Vertex from = 0; from < sample.count; ++from) {
    rows[from][from] *= sample.directed ? 1 : 2;
    for (const auto& [to, weight] : rows[from]) {
      out[from] += weight;
      in[to] += weight;
    }
  }
  const double total = std::accumulate(out.begin(), out.end(), 0.0);
  double sum = 0;
  for (Vertex from = 0; from < sample.count && total > 0; ++from) {
    for (Vertex to = 0; to < sample.count; ++to)
      sum +=
          labels[from] == labels[to] ? (rows[from][to] - (out[from] * in[to] / total)) / total : 0;
  }
  return sum;
}

}  // namespace

TEST_CASE("planted groups are found in any order of the ids", "[kernels]") {
  for (const auto& [name, groups] : {std::pair{"planted-20.txt", 20U}, {"two-clusters.txt", 2U}}) {
    for (unsigned order = 0; order < 4; ++order) {
      Sample sample = undirected_fixture(name);
      const std::vector<Vertex> ids = renumber(sample, order);
      const auto found = hunch::run(sample.graph(), hunch::Communities{});
      CAPTURE(name, order);
      REQUIRE(hunch::detail::count_distinct(found.values) == groups);
      const Vertex size = sample.count / groups;
      Vertex strays = 0;
      for (Vertex vertex = 0; vertex < sample.count; ++vertex)
        strays += found.values[ids[vertex]] == found.values[ids[vertex / size * size]] ? 0 : 1;
      REQUIRE(strays <= sample.count / 100);
    }
  }
}

TEST_CASE("weights part two groups that the edges alone do not", "[kernels]") {
  const Sample sample{6,
                      false,
                      true,
                      {{0, 1, 9},
                       {1, 2, 9},
                       {0, 2, 9},
                       {3, 4, 9},
                       {4, 5, 9},
                       {3, 5, 9},
                       {0, 3, 1},
                       {1, 4, 1},
                       {2, 5, 1},
                       {0, 4, 1}}};
  for (unsigned seed = 0; seed < 20; ++seed) {
    const auto found =
        hunch::run(sample.graph(), hunch::Communities{.weighted = true}, hunch::Seed{seed});
    REQUIRE(found.values == std::vector<Vertex>{0, 0, 0, 3, 3, 3});
    REQUIRE(found.modularity == Approx((54.0 / 58) - 0.5));
  }
  REQUIRE_THROWS_WITH(
      hunch::run(Sample{2, true, true, {{0, 1, -1}}}.graph(), hunch::Communities{true}),
      has_text("weight -1"));
}

TEST_CASE("weighted communities have their residual and modularity under every method",
          "[kernels]") {
  for (unsigned seed = 0; seed < seeds(15); ++seed) {
    const Sample sample = random_sample(seed);
    check_every_method(
        sample.graph(), hunch::Communities{.weighted = true}, seed % 4 == 0 ? 0.1 : 0, seed,
        [&](const auto& result) {
          REQUIRE(share_outvoted(sample, result.values) == Approx(result.guarantee.bound));
          REQUIRE(result.modularity ==
                  Approx(pairwise_modularity(sample, result.values)).margin(1e-12));
        });
  }
}

TEST_CASE("communities cost work in proportion to what changes", "[kernels]") {
  for (unsigned order = 0; order < 4; ++order) {
    Sample sample = path_sample(10000, false);
    // A hub beside the path, which must not vote again at each step along it.
    for (Vertex vertex = 50; order == 3 && vertex < sample.count; vertex += 50)
      sample.edges.push_back({0, vertex});
    renumber(sample, order);
    const auto found = hunch::run(sample.graph(), hunch::Communities{});
    CAPTURE(order);
    REQUIRE(share_outvoted(sample, found.values) == 0);
    REQUIRE(found.stats.rounds < 50);
    REQUIRE(found.stats.edges_visited < 50 * sample.edges.size());
  }
}

TEST_CASE("neither the threads nor a reducer's start change the communities", "[kernels]") {
  const Graph graph = hunch::grid_graph(50);
  const hunch::Communities kernel{.weighted = true};
  const auto fresh = hunch::run(graph, kernel, hunch::Threads{1});
  REQUIRE(hunch::run(graph, kernel, hunch::Threads{3}).values == fresh.values);
  REQUIRE(run_by(graph, kernel, "jaccard:threshold=0.2", hunch::MaxError{0}).values ==
          fresh.values);
}

TEST_CASE("a note says when one community has most of the vertices", "[kernels]") {
  const auto notes_of = [](Vertex first, Vertex second) {
    Sample cliques{first + second, false};
    for (Vertex from = 0; from < cliques.count; ++from) {
      for (Vertex to = from < first ? 0 : first; to < from; ++to)
        cliques.edges.push_back({from, to});
    }
    return hunch::run(cliques.graph(), hunch::Communities{}).stats.notes;
  };
  REQUIRE(notes_of(8, 8).empty());
  REQUIRE_THAT(notes_of(12, 4).at(0), has_text("one community has 12 of the 16 vertices"));
}
