#include "hunch/reduce/hierarchy.hpp"

#include <set>

#include "hunch/kernels/betweenness.hpp"
#include "hunch/kernels/closeness.hpp"
#include "hunch/kernels/diameter.hpp"
#include "hunch/kernels/distances.hpp"
#include "hunch/kernels/pagerank.hpp"
#include "support/methods.hpp"
#include "support/references.hpp"

namespace {

// A grid with gaps, self-loops and an island; by turns of the seed with one-way streets, and with
// no weights, whole ones that tie, or tenths whose sums are rounded.
Sample street_sample(unsigned seed, Vertex rows, Vertex columns, bool zero_weights) {
  std::mt19937 random(seed);
  Sample sample{(rows * columns) + 3, seed % 2 == 1, seed % 3 != 0};
  const auto add = [&](Vertex from, Vertex to) {
    const double weight =
        static_cast<double>((random() % 3) + (zero_weights ? 0 : 1)) * (seed % 3 == 2 ? 0.1 : 1);
    if (random() % 12 != 0) sample.edges.push_back({from, to, sample.weighted ? weight : 1});
  };
  for (Vertex at = 0; at < rows * columns; ++at) {
    for (const Vertex next : {(at + 1) % columns == 0 ? at : at + 1, at + columns}) {
      if (next >= rows * columns) continue;
      add(at, next);
      if (sample.directed) add(next, at);
    }
  }
  sample.edges.push_back({sample.count - 1, sample.count - 2, 1});
  return sample;
}

Sample small_sample(unsigned seed, bool zero_weights) {
  if (seed % 4 != 3) return street_sample(seed / 4 + seed, 3 + (seed % 5), 7, zero_weights);
  Sample sample = random_sample(seed);
  for (Edge& edge : sample.edges) edge.weight += zero_weights ? 0 : 1;
  return sample;
}

bool is_near(double found, double right) {
  return found == right || std::abs(found - right) <= 1e-12 * std::min(found, right);
}

bool is_shortest_path(const Sample::Rows& rows, const std::vector<Vertex>& path,
                      std::pair<Vertex, Vertex> ends, double distance) {
  if (distance == infinity || path.empty()) return distance == infinity && path.empty();
  double length = 0;
  for (std::size_t at = 1; at < path.size(); ++at) length += rows[path[at - 1]].at(path[at]);
  return std::pair(path.front(), path.back()) == ends && is_near(length, distance) &&
         std::set(path.begin(), path.end()).size() == path.size();
}

std::size_t count_wrong(const Sample& sample, const hunch::PairDistances& found) {
  const auto rows = sample.rows();
  std::map<Vertex, std::vector<double>> from;
  std::size_t wrong = 0;
  for (std::size_t at = 0; at < found.distances.size(); ++at) {
    const auto [source, target] = found.pair(at);
    if (!from.contains(source)) from[source] = reference::distances(rows, source);
    const double right = from[source][target];
    const bool has_path =
        found.paths.empty() || is_shortest_path(rows, found.paths[at], {source, target}, right);
    wrong += is_near(found.distances[at], right) && has_path ? 0 : 1;
  }
  return wrong;
}

std::vector<Vertex> some_vertices(Vertex count, std::size_t size, std::mt19937& random) {
  std::vector<Vertex> vertices(size);
  for (Vertex& vertex : vertices) vertex = static_cast<Vertex>(random() % count);
  return vertices;
}

// Over ordered pairs, by weight.
std::vector<double> plain_brandes(const Sample::Rows& rows) {
  std::vector<double> scores(rows.size());
  for (Vertex source = 0; source < rows.size(); ++source) {
    const auto distances = reference::distances(rows, source);
    std::vector<Edge> tight;
    for (Vertex from = 0; from < rows.size(); ++from) {
      for (const auto& [to, weight] : rows[from]) {
        if (distances[from] < infinity && is_near(distances[from] + weight, distances[to]))
          tight.push_back({from, to, distances[from]});
      }
    }
    std::ranges::sort(tight, {}, &Edge::weight);
    std::vector<double> paths(rows.size());
    std::vector<double> onward(rows.size());
    paths[source] = 1;
    for (const Edge& edge : tight) paths[edge.target] += paths[edge.source];
    for (auto edge = tight.rbegin(); edge != tight.rend(); ++edge)
      onward[edge->source] += (1 / paths[edge->target]) + onward[edge->target];
    for (Vertex via = 0; via < rows.size(); ++via)
      scores[via] += via == source ? 0 : paths[via] * onward[via];
  }
  return scores;
}

}  // namespace

TEST_CASE("distances and paths are Dijkstra's, with a hierarchy and without", "[reduce]") {
  for (unsigned seed = 0; seed < seeds(60); ++seed) {
    const Sample sample = small_sample(seed, true);
    if (sample.count == 0) continue;
    std::mt19937 random(seed);
    const auto some = [&](std::size_t size) { return some_vertices(sample.count, size, random); };
    std::vector<std::pair<Vertex, Vertex>> pairs;
    for (const Vertex target : some(60))
      pairs.emplace_back(target % 2 == 0 ? 0 : some(1)[0], target);
    const std::vector<std::pair<hunch::DistanceTable, std::size_t>> asked{
        {{pairs}, 60},
        {{.pairs = pairs, .paths = true}, 60},
        {{.sources = some(19)}, 19 * sample.count},
        {{.sources = some(40), .targets = some(18)}, 720},
        {{.sources = some(3), .targets = some(4), .paths = true}, 12}};
    for (const auto& [kernel, size] : asked) {
      for (const std::string method : {"exact", "hierarchy"}) {
        CAPTURE(seed, size, method);
        const auto found =
            run_by(sample.graph(), kernel, method, hunch::Threads{1 + static_cast<int>(seed % 3)});
        REQUIRE((found.guarantee.kind == Kind::exact && found.stats.notes.empty()));
        REQUIRE(
            (found.distances.size() == size && found.paths.size() == (kernel.paths ? size : 0)));
        REQUIRE(count_wrong(sample, found) == 0);
      }
    }
  }
}

TEST_CASE("a hierarchy that keeps ties names every vertex on a shortest path", "[reduce]") {
  for (unsigned seed = 0; seed < seeds(24); ++seed) {
    const Sample sample = small_sample(seed, false);
    const hunch::Reduction made =
        hunch::reduce(sample.graph(), hunch::Betweenness{.weighted = true}, hunch::Hierarchy{});
    const auto& hierarchy = *hunch::detail::recipe_of(made).hierarchy;
    std::vector<std::vector<double>> between(sample.count);
    for (Vertex source = 0; source < sample.count; ++source)
      between[source] = reference::distances(sample.rows(), source);
    hunch::detail::PairSearch search;
    std::size_t missed = 0;
    std::size_t needed = 0;
    std::size_t named = 0;
    for (Vertex source = 0; source < sample.count; source += 3) {
      for (Vertex target = 0; target < sample.count; ++target) {
        if (search.distance(hierarchy, source, target, hierarchy.slack) == infinity) continue;
        std::vector<std::uint8_t> marks(sample.count);
        std::vector<Vertex> found;
        search.find_tied(hierarchy, marks.data(), found);
        for (Vertex via = 0; via < sample.count; ++via) {
          const bool tied =
              is_near(between[source][via] + between[via][target], between[source][target]);
          missed += tied && marks[via] == 0 ? 1 : 0;
          needed += tied ? 1 : 0;
        }
        named += found.size();
      }
    }
    CAPTURE(seed);
    REQUIRE(missed == 0);
    REQUIRE(named <= 2 * needed);
  }
}

TEST_CASE("paths drawn from a hierarchy pass each vertex as often as Brandes says", "[reduce]") {
  for (unsigned seed = 0; seed < 6; ++seed) {
    const Sample sample = street_sample(seed, 5, 6, false);
    const Graph graph = sample.graph();
    const hunch::Reduction made =
        hunch::reduce(graph, hunch::Betweenness{.weighted = true}, hunch::Hierarchy{});
    const hunch::detail::SearchGraph searched(graph, true, hunch::detail::Team(1));
    hunch::detail::HierarchySampler sampler;
    hunch::detail::Random random(seed);
    std::vector<double> hits(sample.count);
    for (Vertex draw = 0; draw < 4 * sample.count * sample.count; ++draw) {
      const Vertex source = draw % sample.count;
      sampler.sample(searched, *hunch::detail::recipe_of(made).hierarchy, source,
                     draw / sample.count % sample.count, random,
                     [&](auto /*arc*/, Vertex from) { hits[from] += from == source ? 0 : 0.25; });
    }
    CAPTURE(seed);
    // Under 300 pairs have a choice at any vertex, so this is over four standard deviations.
    REQUIRE(hunch::detail::max_distance(hits, plain_brandes(sample.rows())) < 18);
  }
  const Sample sample = street_sample(5, 12, 30, false);
  const auto found = run_by(sample.graph(), hunch::Betweenness{.weighted = true}, "hierarchy",
                            hunch::MaxError{0.2}, hunch::Confidence{0.999});
  REQUIRE(found.stats.method == "hierarchy+sampled");
  REQUIRE(hunch::detail::max_distance(found.values, plain_brandes(sample.rows())) <=
          found.guarantee.bound * (sample.count - 1) * (sample.count - 2));
}

TEST_CASE("closeness from a hierarchy is within its bound of the definition", "[reduce]") {
  for (unsigned seed = 0; seed < seeds(24); ++seed) {
    const bool samples = seed < 2;
    const Sample sample =
        samples ? street_sample(seed + 1, 12, 60, true) : small_sample(seed, true);
    const auto rows = reversed(sample.rows());
    const bool harmonic = (seed / 4 + seed) % 2 == 1;
    const auto found = run_by(sample.graph(), hunch::Closeness{harmonic, true}, "hierarchy",
                              hunch::MaxError{samples ? 0.5 : 0});
    CAPTURE(seed, found.stats.method);
    for (Vertex target = 0; target < sample.count; target += samples ? 7 : 1) {
      double reachers = -1;
      double sum = 0;
      for (const double distance : reference::distances(rows, target)) {
        reachers += distance < infinity ? 1 : 0;
        if (distance > 0 && distance < infinity) sum += harmonic ? 1 / distance : distance;
      }
      const double right =
          harmonic || sum == 0 ? sum : reachers * reachers / sum / (sample.count - 1);
      REQUIRE(std::abs(found.values[target] - right) <= (found.guarantee.bound + 1e-12) * right);
    }
  }
}

TEST_CASE("a hierarchy finds the diameter of a ring in far fewer rounds", "[reduce]") {
  Sample ring{601, true, true};
  for (Vertex at = 0; at < ring.count; ++at)
    ring.edges.push_back({at, (at + 1) % ring.count, at == 77 ? 0.3 : 0.1});
  const auto plain = run_by(ring.graph(), hunch::Diameter{true}, "exact", hunch::Threads{2});
  const auto swept = run_by(ring.graph(), hunch::Diameter{true}, "hierarchy", hunch::Threads{2});
  REQUIRE((swept.guarantee.kind == Kind::exact && is_near(swept.lower, 30.1)));
  REQUIRE(2 * swept.stats.rounds < plain.stats.rounds);
}

TEST_CASE("auto builds a hierarchy only for many searches of a road-like graph", "[reduce]") {
  std::mt19937 random(1);
  const Sample streets = street_sample(1, 6, 200, true);
  const auto table = [&](const Sample& sample, std::size_t size, const auto&... options) {
    const auto ends = some_vertices(sample.count, size, random);
    return hunch::run(sample.graph(), hunch::DistanceTable{.sources = ends, .targets = ends},
                      options...);
  };
  auto many = table(streets, 200);
  REQUIRE(many.stats.method == "hierarchy");
  many.distances.resize(4000);
  REQUIRE(count_wrong(streets, many) == 0);
  REQUIRE(table(streets, 20).stats.method == "exact");

  Sample social{1200, false, true};
  for (const Vertex end : some_vertices(1200, 3600, random))
    social.edges.push_back({static_cast<Vertex>(social.edges.size() / 3), end, 2});
  const auto plain = table(social, 200);
  REQUIRE((plain.stats.method == "exact" && plain.stats.notes.empty()));
  REQUIRE(plain.stats.edges_visited <= 200 * 7200);

  const auto late = table(streets, 200, hunch::Hierarchy{}, hunch::Deadline{0});
  REQUIRE((!late.converged && late.guarantee.kind == Kind::none && std::isnan(late.distances[0])));
  REQUIRE(late.stats.notes.at(0) == "hierarchy was given up: a limit came first");
}

TEST_CASE("a hierarchy is reused only by runs that measure distance as it does", "[reduce]") {
  const Sample sample = street_sample(1, 5, 6, false);
  const Graph graph = sample.graph();
  const hunch::Reduction made = hunch::reduce(graph, hunch::DistanceTable{}, hunch::Hierarchy{});
  const auto found = hunch::run(graph, hunch::DistanceTable{.sources = {3, 9}}, made);
  REQUIRE((found.stats.method == "hierarchy" && count_wrong(sample, found) == 0));
  REQUIRE(hunch::run(graph, hunch::Closeness{.weighted = true}, made).converged);
  REQUIRE_THROWS_WITH(hunch::run(graph, hunch::Closeness{}, made), Catch::Contains("counts hops"));
  REQUIRE_THROWS_WITH(hunch::run(graph, hunch::Diameter{true}, made), Catch::Contains("direction"));
  REQUIRE_THROWS_WITH(hunch::run(graph, hunch::Betweenness{.weighted = true}, made),
                      Catch::Contains("tie"));
  REQUIRE_THROWS_WITH(hunch::run(graph, hunch::PageRank{}, made), Catch::Contains("serves only"));
  REQUIRE_THROWS_WITH(
      hunch::run(street_sample(7, 5, 6, false).graph(), hunch::DistanceTable{}, made),
      Catch::Contains("another graph"));
  REQUIRE_THROWS_WITH(run_by(graph, hunch::Closeness{}, "hierarchy+partial"),
                      Catch::Contains("can follow it"));
}
