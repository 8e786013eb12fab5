// Users' kernels that mislead any probe. Each guarantee must hold against plain serial rounds.
#include <cmath>

#include "support/methods.hpp"
#include "support/references.hpp"

namespace generated {

// Synchronous rounds of the kernel's own members, until nothing changes or `most` are made.
template <class K>
std::vector<double> plain_rounds(const Sample::Rows& rows, const K& given, int most) {
  K kernel = given;  // NOLINT(performance-unnecessary-copy-initialization): some hooks change it
  std::vector<double> now(rows.size());
  for (Vertex vertex = 0; vertex < rows.size(); ++vertex) now[vertex] = kernel.initial(vertex);
  for (std::vector<double> before; now != before && most-- > 0;) {
    before = now;
    if constexpr (requires { kernel.before_round(before); }) kernel.before_round(before);
    std::vector<double> messages(rows.size(), kernel.identity());
    for (Vertex from = 0; from < rows.size(); ++from) {
      double sent = before[from];
      if constexpr (requires { kernel.send(from, sent); }) sent = kernel.send(from, sent);
      for (const auto& [to, weight] : rows[from])
        messages[to] = kernel.combine(messages[to], kernel.gather(sent, {from, to, weight}));
    }
    for (Vertex vertex = 0; vertex < rows.size(); ++vertex)
      now[vertex] = kernel.apply(vertex, before[vertex], messages[vertex]);
  }
  return now;
}

enum class Bend : std::uint8_t {
  none,
  cap,
  cap_at_one,
  dead_zone,
  send,
  one_edge,
  own_value,
  count
};

// Says that it is linear, and is a true contraction however it is bent.
struct Scores {
  using Value = double;
  static constexpr hunch::Traits traits{
      .weights = true, .merge = hunch::Merge::sum, .linear = true};
  Bend bend = Bend::none;
  double unit = 1;
  Vertex odd = 0;
  std::vector<double> fixed{};
  std::vector<double> shares{};
  double cap = 1;
  double gain = 0.5;

  static double initial(Vertex /*vertex*/) { return 0; }
  double send(Vertex vertex, double value) const {
    return shares[vertex] * (bend == Bend::send ? unit * std::tanh(value / unit) : value);
  }
  double gather(double share, const Edge& edge) const {
    return share * edge.weight * (bend == Bend::one_edge && edge.target == odd ? -0.5 : 1);
  }
  static double identity() { return 0; }
  static double combine(double left, double right) { return left + right; }
  double apply(Vertex vertex, double value, double sum) const {
    if (bend == Bend::cap || (bend == Bend::cap_at_one && vertex == odd))
      sum = std::min(sum, cap * unit);
    if (bend == Bend::dead_zone) sum = std::max(0.0, sum - unit);
    return (unit * fixed[vertex]) + (gain * sum) + (bend == Bend::own_value ? 0.1 * value : 0);
  }
  static double contraction() { return 0.7; }
};

// The gain falls from 0.5 to 0.4 as one value grows.
struct Crowded : Scores {
  double full = 4;

  void before_round(std::span<const double> values) {
    // A reduced graph has fewer values.
    const double watched = odd < values.size() ? values[odd] : 0;
    gain = 0.5 - (0.1 * std::clamp(watched / (full * unit), 0.0, 1.0));
  }
};

Scores scores_for(const Sample::Rows& rows, unsigned seed) {
  std::mt19937 random(seed);
  Scores kernel{static_cast<Bend>(seed % static_cast<unsigned>(Bend::count)),
                std::pow(10.0, seed % 3 == 0 ? 0 : static_cast<int>(random() % 201) - 100),
                static_cast<Vertex>(random() % rows.size())};
  kernel.cap = seed % 2 == 0 ? 0.5 : 100;
  for (const auto& row : rows) {
    double total = 0;
    for (const auto& [target, weight] : row) total += weight;
    kernel.shares.push_back(total > 0 ? 1 / total : 1);
    kernel.fixed.push_back(seed % 5 < 3 ? 1 : (static_cast<double>(random() % 9) - 2) / 4);
  }
  return kernel;
}

enum class Quirk : std::uint8_t { none, rebate, toll, closed, spring, beacon, count };

// Shortest paths, but for one vertex.
struct Costs {
  using Value = double;
  static constexpr hunch::Traits traits{.family = hunch::Family::monotone, .weights = true};
  Quirk quirk = Quirk::none;
  Vertex odd = 0;
  double amount = 0;
  Vertex source = 0;

  double initial(Vertex vertex) const { return vertex == source ? 0 : infinity; }
  double gather(double cost, const Edge& edge) const {
    return (is(Quirk::beacon, edge.source) ? std::min(cost, amount) : cost) + edge.weight;
  }
  static double identity() { return infinity; }
  static double combine(double left, double right) { return std::min(left, right); }
  double apply(Vertex vertex, double cost, double offer) const {
    if (is(Quirk::rebate, vertex)) offer -= amount;
    if (is(Quirk::toll, vertex)) offer += amount;
    if (is(Quirk::spring, vertex)) offer = std::min(offer, amount);
    return is(Quirk::closed, vertex) ? cost : std::min(cost, offer);
  }
  static double priority(Vertex /*vertex*/, double cost) { return cost; }
  static double influence(double /*cost*/, double offer, double best) { return offer <= best; }

  bool is(Quirk which, Vertex vertex) const { return quirk == which && vertex == odd; }
};

struct ListedCosts : Costs {
  std::span<const Vertex> start_vertices() const { return {&source, 1}; }
  // The hedge would let a search stop short, and no final_guarantee() says by how much.
  double hedged_offer(double cost, const Edge& edge) const { return gather(cost, edge) + hedge; }

  double hedge = 0;
};

// 400 vertices, dense enough for a search to set a horizon, and a shop with two heavy edges.
Sample dense_with_shop(double direct, Vertex via) {
  Sample sample{401, false, true, {{0, 400, direct}, {via, 400, 1500}}};
  for (Vertex from = 0; from < 400; ++from) {
    for (Vertex step = 1; step <= 60; ++step)
      sample.edges.push_back(
          {from, (from + (step * step)) % 400, 1.0 + (((from * 31) + (step * 97)) % 255)});
  }
  return sample;
}

bool has_note(const hunch::Stats& stats, const std::string& words) {
  return std::ranges::any_of(
      stats.notes, [&](const std::string& note) { return note.find(words) != std::string::npos; });
}

template <class K>
void check_scores(const Sample& sample, const K& kernel, unsigned seed) {
  CAPTURE(seed, kernel.unit, kernel.bend);
  const auto truth = plain_rounds(sample.rows(hunch::Merge::sum), kernel, 120);
  const auto holds = [&](const auto& result) {
    REQUIRE(result.guarantee.kind == Kind::certified);
    REQUIRE(reference::l1(result.values, truth) <= result.guarantee.bound);
  };
  const Graph graph = sample.graph();
  const double error = kernel.unit * std::array{1e-2, 1e-8, 1e-5}[seed / 7 % 3];
  if (seed % 10 == 0) check_every_method(graph, kernel, error, seed, holds);
  for (const auto& result :
       {hunch::run(graph, kernel), hunch::run(graph, kernel, hunch::MaxError{error})}) {
    REQUIRE(result.converged);
    holds(result);
  }
  holds(hunch::run(graph, kernel, hunch::MaxError{error}, hunch::MaxRounds{seed % 4}));
}

}  // namespace generated

TEST_CASE("a round of the kernel overrules what probes read off", "[engine]") {
  using namespace generated;
  const Graph cycle = hunch::build_graph({{0, 1}, {1, 0}});
  const Scores linear{.fixed = {1, 1}, .shares = {1, 1}, .cap = 10};
  const auto check = [&](const auto& kernel, double right, bool contradicted) {
    const auto result = hunch::run(cycle, kernel);
    REQUIRE((result.converged && result.guarantee.kind == Kind::certified));
    REQUIRE(2 * std::abs(result.values[0] - right) <= result.guarantee.bound);
    REQUIRE(result.guarantee.bound <= 1e-6 * right);
    REQUIRE(has_note(result.stats, "not linear") == contradicted);
  };
  Scores capped = linear;
  capped.bend = Bend::cap;
  SECTION("a cap") { check(capped, 2, true); }
  // x = 1 + (0.5 - 0.025 x) x
  SECTION("a gain that a hook sets") { check(Crowded{linear}, std::sqrt(140.0) - 10, true); }
  Scores huge = linear;
  huge.unit = 1e35;
  SECTION("huge terms") { check(huge, 2e35, false); }
}

TEST_CASE("the bound of a generated linear kernel holds against plain rounds", "[engine]") {
  using namespace generated;
  for (unsigned seed = 0; seed < seeds(210); ++seed) {
    const Sample sample = random_sample(seed, seed % 50 == 3 ? 600 : 40);
    const Scores kernel = scores_for(sample.rows(hunch::Merge::sum), seed);
    check_scores(sample, kernel, seed);
    // The values sum to under 4 units a vertex, so the hook adds under 0.1 to the contraction.
    check_scores(sample, Crowded{kernel, 4.0 * sample.count}, seed);
  }
}

TEST_CASE("a horizon hides nothing from a vertex that gives a rebate", "[engine]") {
  using namespace generated;
  const Costs kernel{Quirk::rebate, 400, 1499};
  for (Vertex turn = 0; turn < seeds(10); ++turn) {
    const Sample sample = dense_with_shop(1520 + (4 * turn), 1 + (37 * turn));
    const Graph graph = sample.graph();
    const auto truth = plain_rounds(sample.rows(), kernel, 1000);
    for (const char* method : {"auto", "@strict", "@snug"}) {
      CAPTURE(turn, method);
      const auto found = run_by(graph, kernel, method);
      REQUIRE((found.guarantee.kind == Kind::exact && found.values == truth));
    }
  }
}

TEST_CASE("a generated search that is exact equals plain rounds", "[engine]") {
  using namespace generated;
  for (unsigned seed = 0; seed < seeds(60); ++seed) {
    Sample sample = random_sample(seed / 2);
    const auto quirk = static_cast<Quirk>(seed % static_cast<unsigned>(Quirk::count));
    // A rebate is less than any edge, so no cycle gains.
    for (Edge& edge : sample.edges) edge.weight += 1;
    const Costs kernel{quirk, (seed * 7) % sample.count, quirk == Quirk::rebate ? 0.75 : 2.5};
    const auto truth = plain_rounds(sample.rows(), kernel, 1000);
    const auto holds = [&](const auto& result) {
      CAPTURE(quirk);
      REQUIRE((result.guarantee.kind != Kind::exact || result.values == truth));
    };
    const Graph graph = sample.graph();
    if (seed % 12 < 6) {
      check_every_method(graph, kernel, 0, seed, holds);
    } else {
      check_every_method(graph, ListedCosts{kernel}, 0, seed, holds);
    }
    holds(hunch::run(graph, ListedCosts{kernel, 20}));
  }
}
