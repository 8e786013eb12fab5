// Users' vertex programs, unchanged; limits; and faults on one rank.
#include <atomic>
#include <cmath>
#include <stdexcept>

#include "distributed/on_ranks.hpp"
#include "hunch/kernels/scc.hpp"
#include "hunch/reduce/sparsify.hpp"

namespace {

// Each vertex has a term of its own, so a wrong id shows.
struct Seeded {
  using Value = double;
  static constexpr hunch::Traits traits{.linear = true};
  double alpha;
  double claimed;
  Vertex fails_at = hunch::no_vertex;

  static double initial(Vertex /*vertex*/) { return 0; }
  static double gather(double score, const Edge& /*edge*/) { return score; }
  static double identity() { return 0; }
  static double combine(double left, double right) { return left + right; }
  double apply(Vertex vertex, double score, double sum) const {
    if (vertex == fails_at && score > 0) throw std::runtime_error("the kernel gave up");
    return (vertex % 5) + 1 + (alpha * sum);
  }
  double contraction() const { return claimed; }
};

// Entering a vertex costs a toll, so an offer is no value. It has no priorities.
struct Tolls {
  using Value = float;
  static constexpr hunch::Traits traits{.family = hunch::Family::monotone, .weights = true};

  static float initial(Vertex vertex) { return vertex == 0 ? 0 : HUGE_VALF; }
  static float gather(float cost, const Edge& edge) {
    return cost + static_cast<float>(edge.weight + (edge.source % 2));
  }
  static float identity() { return HUGE_VALF; }
  static float combine(float left, float right) { return std::min(left, right); }
  static float apply(Vertex vertex, float cost, float offer) {
    return std::min(cost, offer + static_cast<float>(vertex % 3));
  }
};

// Shortest paths, but for one vertex: it gives a rebate, and is never dearer than `cap`.
struct Shop {
  using Value = double;
  static constexpr hunch::Traits traits{.family = hunch::Family::monotone, .weights = true};
  Vertex shop;
  double rebate;
  double cap;

  static double initial(Vertex vertex) { return vertex == 0 ? 0 : infinity; }
  static double gather(double cost, const Edge& edge) { return cost + edge.weight; }
  static double identity() { return infinity; }
  static double combine(double left, double right) { return std::min(left, right); }
  double apply(Vertex vertex, double cost, double offer) const {
    return vertex == shop ? std::min({cost, offer - rebate, cap}) : std::min(cost, offer);
  }
  static double priority(Vertex /*vertex*/, double cost) { return cost; }
};

// It collects its messages, both ways, and its values have an odd size.
struct Median {
  using Value = std::array<std::uint8_t, 3>;
  static constexpr hunch::Traits traits{.family = hunch::Family::labels, .flow = hunch::Flow::both};

  static Value initial(Vertex vertex) { return {static_cast<std::uint8_t>(vertex * 37), 1, 2}; }
  static Value gather(Value value, const Edge& /*edge*/) { return value; }
  static Value apply(Vertex /*vertex*/, Value value, std::span<Value> seen) {
    std::sort(seen.begin(), seen.end());
    return seen.empty() ? value : seen[seen.size() / 2];
  }
};

// PageRank as a user writes it, with the hooks that see everything.
struct Surfer {
  using Value = double;
  const hunch::Adjacency* out;
  double teleport = 0;

  double initial(Vertex /*vertex*/) const { return 1.0 / out->vertex_count(); }
  void before_round(std::span<const double> ranks) {
    double dangling = 0;
    for (Vertex vertex = 0; vertex < ranks.size(); ++vertex)
      dangling += out->degree(vertex) == 0 ? ranks[vertex] : 0;
    teleport = (0.15 + (0.85 * dangling)) / out->vertex_count();
  }
  double gather(double rank, const Edge& edge) const {
    return rank / static_cast<double>(out->degree(edge.source));
  }
  static double identity() { return 0; }
  static double combine(double left, double right) { return left + right; }
  double apply(Vertex /*vertex*/, double /*rank*/, double sum) const {
    return teleport + (0.85 * sum);
  }
  static double contraction() { return 0.85; }
};
struct Surfing {
  static Surfer bind(const Graph& graph, hunch::Rounds& /*rounds*/) { return {&graph.out()}; }
};

}  // namespace

TEST_CASE("A user's contraction is certified, with changes held back") {
  for (unsigned seed = 0; seed < 20; ++seed) {
    CAPTURE(seed);
    const Sample sample = seeded_sample(seed);
    const distributed::Graph graph = spread(sample, seed);
    const Sample::Rows rows = sample.rows();
    double most = 1;
    for (const auto& row : rows) most = std::max(most, static_cast<double>(row.size()));
    std::vector<double> truth(sample.count);
    for (int round = 0; round < 60; ++round) {
      std::vector<double> next(sample.count);
      for (Vertex from = 0; from < sample.count; ++from) {
        next[from] += (from % 5) + 1;
        for (const auto& [to, weight] : rows[from]) next[to] += 0.5 / most * truth[from];
      }
      truth = next;
    }
    for (const double error : {1.0, 1e-3, 1e-7}) {
      const auto result = run(graph, Seeded{0.5 / most, 0.5}, hunch::MaxError{error});
      REQUIRE(result.guarantee.kind == hunch::Guarantee::Kind::certified);
      REQUIRE(reference::l1(whole(graph, result.values), truth) <= result.guarantee.bound);
      REQUIRE(result.guarantee.bound <= error);
    }
  }
}

TEST_CASE("A user's kernel sends less at a looser error, round for round") {
  const distributed::Graph graph = spread(shuffled_streets());
  const auto four_rounds = [&](double error) {
    return run(graph, Seeded{0.24, 0.96}, hunch::MaxError{error}, hunch::MaxRounds{4});
  };
  const auto tight = four_rounds(1e-3);
  const auto loose = four_rounds(0.9 * tight.guarantee.bound);
  REQUIRE(loose.stats.rounds == 4);
  if (world().size() > 1) REQUIRE(loose.bytes_sent < tight.bytes_sent);
}

TEST_CASE("A contraction that the rounds contradict is refused") {
  REQUIRE_THROWS_WITH(run(spread(streets(8)), Seeded{0.24, 0.1}), has_text("contraction() is 0.1"));
}

TEST_CASE("Users' programs see the ids of the whole graph") {
  for (unsigned seed = 0; seed < 20; ++seed) {
    CAPTURE(seed);
    const Sample sample = seeded_sample(seed);
    const distributed::Graph graph = spread(sample, seed);
    Sample::Rows tolled = sample.rows();
    for (Vertex from = 0; from < sample.count; ++from) {
      for (auto& [to, weight] : tolled[from]) weight += (from % 2) + (to % 3);
    }
    const auto costs = run(graph, Tolls{});
    const std::vector<float> found = whole(graph, costs.values);
    REQUIRE(costs.guarantee.kind == hunch::Guarantee::Kind::exact);
    REQUIRE(std::vector<double>(found.begin(), found.end()) == reference::distances(tolled, 0));

    const Sample::Rows out = sample.rows();
    const Sample::Rows in = sample.directed ? reversed(out) : Sample::Rows(sample.count);
    std::vector<Median::Value> values(sample.count);
    for (Vertex vertex = 0; vertex < sample.count; ++vertex)
      values[vertex] = Median::initial(vertex);
    for (int round = 0; round < 3; ++round) {
      const std::vector<Median::Value> before = values;
      for (Vertex vertex = 0; vertex < sample.count; ++vertex) {
        std::vector<Median::Value> seen;
        for (const auto& row : {out[vertex], in[vertex]}) {
          for (const auto& [other, weight] : row) seen.push_back(before[other]);
        }
        values[vertex] = Median::apply(vertex, before[vertex], seen);
      }
    }
    REQUIRE((whole(graph, run(graph, Median{}, hunch::MaxRounds{3}).values) == values));

    if (seed % 3 != 1) continue;
    const auto ranks = run(graph, Surfing{}, hunch::MaxError{1e-4});
    const auto truth = reference::pagerank(out, 0.85, false, std::vector(sample.count, 1.0));
    REQUIRE(reference::l1(whole(graph, ranks.values), truth) <= ranks.guarantee.bound);
    REQUIRE(ranks.converged);
    REQUIRE(ranks.stats.notes.size() == (world().size() > 1 ? 2 : 0));
  }
}

TEST_CASE("A search is exact for a kernel that behaves otherwise at one vertex") {
  for (unsigned seed = 0; seed < 24; ++seed) {
    CAPTURE(seed);
    Sample sample = seed % 2 == 0 ? streets(12) : random_sample(seed + 1, 300);
    sample.weighted = true;
    const Shop kernel{1 + (seed * 37 % (sample.count - 1)), 1499, seed % 3 == 0 ? infinity : 20};
    // The rebate is less than any edge that leads there. With some seeds, none does.
    std::erase_if(sample.edges,
                  [&](const Edge& edge) { return seed % 4 == 1 && edge.target == kernel.shop; });
    for (Edge& edge : sample.edges) {
      if (edge.target == kernel.shop || (!sample.directed && edge.source == kernel.shop))
        edge.weight += 1500;
    }
    Sample::Rows rows = sample.rows();
    for (auto& row : rows) {
      if (row.contains(kernel.shop)) row[kernel.shop] -= kernel.rebate;
    }
    double& direct = rows[0].try_emplace(kernel.shop, infinity).first->second;
    direct = std::min(direct, kernel.cap);
    const distributed::Graph graph = spread(sample, seed);
    const auto found = run(graph, kernel);
    REQUIRE(found.guarantee.kind == hunch::Guarantee::Kind::exact);
    REQUIRE(whole(graph, found.values) == reference::distances(rows, 0));
  }
}

TEST_CASE("An exception in a kernel on one rank is thrown on all, and the graph still serves") {
  const distributed::Graph graph = spread(streets(10));
  for (const Vertex vertex : {0U, 99U}) {
    REQUIRE_THROWS_WITH(run(graph, Seeded{0.2, 0.8, vertex}, hunch::Threads{2}),
                        "the kernel gave up");
  }
  REQUIRE(run(graph, Seeded{0.2, 0.8}).converged);
}

TEST_CASE("A rank that fails just before a call takes the others with it") {
  const auto fail_then_build = [] {
    if (world().rank() == 0) throw hunch::OutputError("no room");
    spread(streets(3));
  };
  REQUIRE_THROWS_AS(world().guarded(fail_then_build), hunch::OutputError);
  const distributed::Graph graph = spread(streets(3));
  const auto fail_then_run = [&] {
    if (world().rank() == 0) throw hunch::OutputError("no room");
    run(graph, hunch::Components{});
  };
  REQUIRE_THROWS_AS(world().guarded(fail_then_run), hunch::OutputError);
}

TEST_CASE("A limit on one rank stops them all, in the same round") {
  const distributed::Graph graph = spread(streets(30));
  const bool is_last = world().rank() + 1 == world().size();
  const auto stops = [&](const auto& kernel) {
    std::atomic<bool> flag{false};
    const hunch::OnProgress cancel{[&](const hunch::Progress& /*now*/) { flag = is_last; }};
    const auto cancelled = run(graph, kernel, hunch::Cancel{flag}, cancel);
    REQUIRE_FALSE(cancelled.converged);
    REQUIRE(world().largest(cancelled.stats.rounds) <= 2);
    REQUIRE(cancelled.stats.notes.back() == "stopped, as the run was cancelled");
    const auto late = run(graph, kernel, hunch::Deadline{is_last ? 0 : 1e9});
    REQUIRE(late.stats.rounds == 0);
    REQUIRE(late.stats.notes.back() == "stopped at the deadline");
  };
  stops(hunch::PageRank{});
  stops(hunch::Hits{});
  stops(hunch::BreadthFirst{});
  stops(Seeded{0.2, 0.8});
  std::vector labels(900, hunch::no_label);
  labels[0] = 0;
  stops(hunch::LabelPropagation{own_part(graph, labels)});
}

TEST_CASE("What does not apply, or is wrong on one rank, is refused on all") {
  const distributed::Graph graph = spread({4, true, true, {{0, 1, 1}, {1, 2, 1}, {3, 0, -2}}});
  REQUIRE_THROWS_WITH(run(graph, hunch::StrongComponents{}), has_text("pagerank, hits, labelprop"));
  REQUIRE_THROWS_WITH(run(graph, hunch::PageRank{}, hunch::Sparsify{}),
                      has_text("those that do are auto, exact and sync"));
  REQUIRE_THROWS_WITH(run(graph, hunch::ShortestPaths{}),
                      has_text("the edge from 3 to 0 has weight -2"));
  REQUIRE_THROWS_AS(run(graph, hunch::BreadthFirst{4}), hunch::InputError);
  REQUIRE_THROWS_WITH(run(graph, hunch::LabelPropagation{std::vector(5, 0U)}),
                      has_text("has 5 labels"));
  if (world().size() == 1) return;
  REQUIRE_THROWS_WITH(run(graph, hunch::PageRank{}, hunch::MaxRounds{world().rank()}),
                      has_text("different goals"));
}
