#include <numeric>

#include "hunch/graph/generators.hpp"
#include "support/methods.hpp"
#include "support/references.hpp"

namespace {

// x[v] = fixed[v] + gain[v] * (the sum of weight * shown[u] * x[u]) + fed_back * (the sum of x).
struct Affine {
  using Value = double;
  static constexpr hunch::Traits traits{
      .weights = true, .merge = hunch::Merge::sum, .linear = true};
  std::vector<double> fixed;
  std::vector<double> gain;
  std::vector<double> shown;
  double factor = 0;
  double fed_back = 0;
  double cap = infinity;
  double total = 0;

  static double initial(Vertex /*vertex*/) { return 1; }
  double send(Vertex vertex, double value) const { return shown[vertex] * value; }
  static double gather(double share, const Edge& edge) { return share * edge.weight; }
  static double identity() { return 0; }
  static double combine(double left, double right) { return left + right; }
  double apply(Vertex vertex, double /*value*/, double sum) const {
    return std::min(cap, fixed[vertex] + (gain[vertex] * sum) + (fed_back * total));
  }
  static double influence(double /*value*/, double message, double sum) {
    return sum == 0 ? 0 : std::min(1.0, std::abs(message / sum));
  }
  double contraction() const { return factor; }
};

struct FedBack : Affine {
  void before_round(std::span<const double> values) {
    total = std::accumulate(values.begin(), values.end(), 0.0);
  }
};

// By turns of the seed: level or varied coefficients, of one sign or both, some of them 0.
Affine affine_for(const Sample::Rows& rows, unsigned seed, double factor) {
  std::mt19937 random(seed);
  const auto draw = [&](bool varied, bool is_signed) {
    const double size = varied ? static_cast<double>(random() % 9) / 4 : 1;
    return is_signed && random() % 3 == 0 ? -size : size;
  };
  Affine kernel{.fixed = {}, .gain = {}, .shown = {}, .factor = factor};
  for (std::size_t vertex = 0; vertex < rows.size(); ++vertex) {
    kernel.fixed.push_back(draw(seed % 4 == 1, seed % 5 == 2) / static_cast<double>(rows.size()));
    kernel.gain.push_back(draw(seed % 4 == 3, seed % 7 == 3));
  }
  for (const auto& row : rows) {
    double column = 0;
    for (const auto& [target, weight] : row) column += std::abs(kernel.gain[target] * weight);
    kernel.shown.push_back(
        column == 0 ? 1 : factor / column * std::min(1.0, draw(seed % 3 == 2, false)));
  }
  return kernel;
}

std::vector<double> affine_truth(const Sample::Rows& rows, const Affine& kernel) {
  std::vector<long double> now(rows.size());
  for (int round = 0; round < 260; ++round) {
    std::vector<long double> sums(rows.size());
    for (Vertex source = 0; source < rows.size(); ++source) {
      for (const auto& [target, weight] : rows[source])
        sums[target] += now[source] * kernel.shown[source] * weight;
    }
    const long double total = std::accumulate(now.begin(), now.end(), 0.0L);
    for (Vertex vertex = 0; vertex < rows.size(); ++vertex) {
      now[vertex] = std::min<long double>(
          kernel.cap,
          kernel.fixed[vertex] + (kernel.gain[vertex] * sums[vertex]) + (kernel.fed_back * total));
    }
  }
  return {now.begin(), now.end()};
}

bool has_note(const hunch::Stats& stats, const std::string& words) {
  return std::ranges::any_of(
      stats.notes, [&](const std::string& note) { return note.find(words) != std::string::npos; });
}

}  // namespace

TEST_CASE("a user's certified bound holds under every policy", "[engine]") {
  for (unsigned seed = 0; seed < 42; ++seed) {
    const Sample sample = random_sample(seed, seed < 41 ? 40 : 700);
    const Sample::Rows rows = sample.rows(hunch::Merge::sum);
    const Affine kernel = affine_for(rows, seed, seed % 2 == 0 ? 0.85 : 0.5);
    const auto truth = affine_truth(rows, kernel);
    check_every_method(sample.graph(), kernel, std::array{1e-2, 1e-9, 1e-5}[seed / 3 % 3], seed,
                       [&](const auto& result) {
                         REQUIRE(result.guarantee.kind == Kind::certified);
                         REQUIRE(reference::l1(result.values, truth) <= result.guarantee.bound);
                       });
  }
}

TEST_CASE("a user's bound holds where a hook feeds the values back", "[engine]") {
  for (unsigned seed = 0; seed < 120; ++seed) {
    CAPTURE(seed);
    const Sample sample = random_sample(seed);
    const Sample::Rows rows = sample.rows(hunch::Merge::sum);
    FedBack kernel{affine_for(rows, seed, 0.6)};
    kernel.fed_back = (seed % 11 == 0 ? -0.2 : 0.2) / sample.count;
    kernel.factor = 0.8;
    const double error = seed % 2 == 0 ? 1e-2 : 1e-8;
    const auto result = hunch::run(sample.graph(), kernel, hunch::MaxError{error});
    REQUIRE((result.converged && result.guarantee.kind == Kind::certified));
    REQUIRE(reference::l1(result.values, affine_truth(rows, kernel)) <= result.guarantee.bound);
  }
}

TEST_CASE("a linear kernel takes far fewer rounds than the textbook's", "[engine]") {
  const Graph graph = hunch::grid_graph(40);
  const Affine kernel = affine_for(sample_of(graph).rows(), 0, 0.95);
  const auto tuned = hunch::run(graph, kernel, hunch::MaxError{1e-8}, hunch::Threads{1});
  const auto plain = hunch::run(graph, kernel, hunch::MaxError{1e-8}, hunch::Synchronous{});
  REQUIRE(3 * tuned.stats.rounds < plain.stats.rounds);
  REQUIRE(hunch::run(graph, kernel, hunch::TopK{5, 1}).top.certain == 5);
}

TEST_CASE("a kernel that is not linear after all keeps a true bound", "[engine]") {
  const Sample sample = sample_of(hunch::kron_graph(6));
  Affine kernel = affine_for(sample.rows(), 0, 0.8);
  kernel.cap = 0.05;
  const auto result = hunch::run(sample.graph(), kernel, hunch::MaxError{1e-8});
  REQUIRE((result.converged && std::ranges::max(result.values) == kernel.cap));
  REQUIRE(reference::l1(result.values, affine_truth(sample.rows(), kernel)) <=
          result.guarantee.bound);
}

TEST_CASE("a contraction that the rounds contradict throws", "[engine]") {
  const Graph graph = hunch::grid_graph(12);
  for (const double truth : {0.9, 1.5}) {
    FedBack kernel{affine_for(sample_of(graph).rows(), 0, truth)};
    kernel.factor = 0.5;
    for (const char* method : {"auto", "sync", "in-place", "graphguess", "kcore"}) {
      CAPTURE(truth, method);
      const hunch::MaxError error{1e-6};
      REQUIRE_THROWS_WITH(run_by<Affine>(graph, kernel, method, error),
                          has_text("contraction() is 0.5"));
      REQUIRE_THROWS_WITH(run_by(graph, kernel, method, error), has_text("contraction() is 0.5"));
    }
    kernel.factor = 1;
    REQUIRE_THROWS_WITH(hunch::run(graph, kernel), has_text("below 1"));
  }
}

TEST_CASE("an error below the rounding of a user's values is not claimed", "[engine]") {
  const Graph graph = hunch::grid_graph(12);
  Affine kernel = affine_for(sample_of(graph).rows(), 0, 0.8);
  for (double& fixed : kernel.fixed) fixed *= 1e12;
  for (const char* method : {"auto", "sync"}) {
    const auto asked = run_by(graph, kernel, method, hunch::MaxError{1e-6});
    REQUIRE((!asked.converged && has_note(asked.stats, "rounding floor")));
    const auto plain = run_by(graph, kernel, method);
    CAPTURE(method, plain.stats.notes);
    REQUIRE(plain.converged);
    REQUIRE(plain.guarantee.bound < 100);
    REQUIRE(reference::l1(plain.values, affine_truth(sample_of(graph).rows(), kernel)) <=
            plain.guarantee.bound);
  }
}
