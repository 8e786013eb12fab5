#include <numeric>

#include "hard_samples.hpp"
#include "hunch/graph/generators.hpp"
#include "hunch/kernels/eigenvector.hpp"
#include "hunch/kernels/katz.hpp"
#include "support/methods.hpp"
#include "support/references.hpp"

namespace spectral_test {

Sample::Rows matrix_of(const Sample& sample, bool weighted) {
  Sample::Rows rows = sample.rows(hunch::Merge::sum);
  for (auto& row : rows) {
    for (auto& entry : row) entry.second = weighted ? entry.second : 1;
  }
  return rows;
}

double relative_l1(const std::vector<double>& found, const std::vector<double>& truth) {
  return reference::l1(found, truth) / std::accumulate(truth.begin(), truth.end(), 0.0);
}

double residual_of(const Sample::Rows& rows, const hunch::LeadingEigenvector& found) {
  std::vector<double> gaps(rows.size());
  for (Vertex from = 0; from < rows.size(); ++from) {
    gaps[from] -= found.eigenvalue * found.values[from];
    for (const auto& [to, weight] : rows[from]) gaps[to] += weight * found.values[from];
  }
  return std::sqrt(std::inner_product(gaps.begin(), gaps.end(), gaps.begin(), 0.0)) /
         (found.eigenvalue > 0 ? found.eigenvalue : 1);
}

/// Layers of `width` vertices, each joined to all of the layer before it in number.
Sample layers(Vertex count, Vertex width) {
  Sample sample{count * width, true};
  for (Vertex from = width; from < sample.count; ++from) {
    for (Vertex to = 0; to < width; ++to)
      sample.edges.push_back({from, ((from / width) - 1) * width + to});
  }
  return sample;
}

TEST_CASE("katz is within its bound up to the limit on alpha, and refuses one beyond",
          "[kernels]") {
  for (unsigned seed = 0; seed < seeds(80); ++seed) {
    const Sample sample = random_sample(seed);
    const bool weighted = seed % 4 != 0;
    const auto rows = matrix_of(sample, weighted);
    const double radius = reference::spectral_radius(rows);
    const Graph graph = sample.graph();
    for (const double share : {0.3, 0.9, 0.999}) {
      const hunch::KatzCentrality kernel{share / (radius > 0 ? radius : 1), weighted};
      const std::vector<double> truth = reference::katz(rows, *kernel.alpha);
      for (const double error : {0.1, 1e-8}) {
        CAPTURE(seed, radius, share, error);
        const auto found = hunch::run(graph, kernel, hunch::MaxError{error});
        REQUIRE((found.converged && found.guarantee.bound <= error));
        REQUIRE(relative_l1(found.values, truth) <= found.guarantee.bound);
        const auto cut =
            hunch::run(graph, kernel, hunch::MaxError{error}, hunch::MaxRounds{seed % 5});
        REQUIRE(relative_l1(cut.values, truth) <= cut.guarantee.bound);
      }
    }
    CAPTURE(seed, radius);
    const auto chosen = hunch::run(graph, hunch::KatzCentrality{.weighted = weighted});
    REQUIRE(relative_l1(chosen.values, reference::katz(rows, chosen.alpha)) <= 1e-6);
    if (radius == 0) continue;
    REQUIRE((chosen.alpha * radius > 0.75 && chosen.alpha * radius < 0.9));
    for (const double share : {1.0, 1.001, 50.0}) {
      CAPTURE(share);
      REQUIRE_THROWS_AS(hunch::run(graph, hunch::KatzCentrality{share / radius, weighted}),
                        hunch::UsageError);
    }
  }
}

TEST_CASE("an alpha that is too large is told the limit", "[kernels]") {
  REQUIRE_THROWS_WITH(hunch::run(star_sample(17).graph(), hunch::KatzCentrality{0.3}),
                      Catch::Matchers::StartsWith("alpha is 0.3, expected one below 0.25,"));
  REQUIRE_THROWS_AS(hunch::run(star_sample(17).graph(), hunch::KatzCentrality{-0.1}),
                    hunch::UsageError);
}

TEST_CASE("katz is certified where scores are too large for their rounding", "[kernels]") {
  // With no cycle there is no limit. The layers' scores are 1, 4, 13, 40, and at last 2e28.
  const auto found =
      hunch::run(layers(60, 3).graph(), hunch::KatzCentrality{1}, hunch::MaxError{1e-9});
  std::vector<double> truth(180);
  for (Vertex at = 0; at < 180; ++at) truth[at] = (std::pow(3, 60 - (at / 3)) - 1) / 2;
  REQUIRE((found.converged && found.guarantee.kind == Kind::certified));
  REQUIRE(relative_l1(found.values, truth) <= found.guarantee.bound);
  REQUIRE_THROWS_WITH(hunch::run(layers(400, 3).graph(), hunch::KatzCentrality{1}),
                      Catch::Matchers::StartsWith("the scores pass 1e+140"));
}

TEST_CASE("katz is certified on a cycle along which scores rise and fall steeply", "[kernels]") {
  // The weights of this cycle multiply to 1, but vectors nearly fit any eigenvalue up to 2.
  Sample cycle{160, true, true};
  for (Vertex at = 0; at < 160; ++at)
    cycle.edges.push_back({(at + 1) % 160, at, at < 80 ? 2 : 0.5});
  const auto found = hunch::run(cycle.graph(), hunch::KatzCentrality{0.9, true});
  REQUIRE(found.converged);
  REQUIRE(relative_l1(found.values, reference::katz(cycle.rows(), 0.9)) <= found.guarantee.bound);
}

TEST_CASE("katz's top is certain only as far as its error allows", "[kernels]") {
  // The hub leads by far, and the leaves tie.
  const auto found = hunch::run(star_sample(50).graph(), hunch::KatzCentrality{}, hunch::TopK{3});
  REQUIRE((found.top.vertices[0] == 0 && found.top.certain == 1));
}

TEST_CASE("the eigenvector has the largest eigenvalue, and the residual that it reports",
          "[kernels]") {
  for (unsigned seed = 0; seed < seeds(200); ++seed) {
    const Sample sample = random_sample(seed, seed % 40 >= 38 ? 100 : 40);
    const bool weighted = seed % 7 < 4;
    const auto rows = matrix_of(sample, weighted);
    CAPTURE(seed);
    const hunch::EigenvectorCentrality kernel{weighted};
    const auto found = hunch::run(sample.graph(), kernel, hunch::MaxError{1e-10});
    REQUIRE((found.converged && std::ranges::min(found.values) >= 0));
    REQUIRE(std::inner_product(found.values.begin(), found.values.end(), found.values.begin(),
                               0.0) == Approx(1).epsilon(1e-12));
    REQUIRE(found.eigenvalue == Approx(reference::spectral_radius(rows)).epsilon(1e-7));
    REQUIRE(residual_of(rows, found) <= 1e-10);
    const auto cut = hunch::run(sample.graph(), kernel, hunch::MaxRounds{seed % 3});
    REQUIRE(cut.guarantee.bound == Approx(residual_of(rows, cut)).margin(1e-13));
  }
}

TEST_CASE("the eigenvector is found on bipartite and periodic graphs", "[kernels]") {
  const auto star = hunch::run(star_sample(17).graph(), hunch::EigenvectorCentrality{});
  REQUIRE(
      (star.unique && star.eigenvalue == Approx(4) && star.values[0] == Approx(std::sqrt(0.5))));
  // This one takes enough rounds for the packed rows and their polynomial.
  const auto grid =
      hunch::run(hunch::grid_graph(80), hunch::EigenvectorCentrality{}, hunch::MaxError{1e-10});
  const double angle = std::acos(-1.0) / 81;
  REQUIRE((grid.converged && grid.unique && grid.eigenvalue == Approx(4 * std::cos(angle))));
  for (Vertex at = 0; at < 6400; at += 37) {
    const Vertex row = at / 80;
    const double truth = std::sin(angle * (row + 1)) * std::sin(angle * ((at % 80) + 1)) * 2 / 81;
    REQUIRE(grid.values[at] == Approx(truth).margin(1e-7));
  }
  // Every cycle has a length of 30.
  Sample ring = layers(30, 2);
  ring.edges.push_back({0, 58});
  ring.edges.push_back({1, 59});
  const auto found =
      hunch::run(ring.graph(), hunch::EigenvectorCentrality{}, hunch::MaxError{1e-10});
  REQUIRE((found.converged && found.unique && found.eigenvalue == Approx(std::pow(2, 29.0 / 30))));
}

TEST_CASE("the eigenvector says when it is not unique", "[kernels]") {
  const auto of = [](const Sample& sample) {
    return hunch::run(sample.graph(), hunch::EigenvectorCentrality{sample.weighted});
  };
  // A star of four leaves and a triangle both have the eigenvalue 2.
  Sample parts = star_sample(5);
  add_clique(parts, std::exchange(parts.count, 8), 3);
  REQUIRE((!of(parts).unique && of(parts).stats.notes.at(0).starts_with("the eigenvector is not")));
  parts.edges.push_back({0, parts.count++});
  REQUIRE((of(parts).unique && of(parts).stats.notes.empty()));
  // An edge of weight 0 joins nothing.
  REQUIRE(!of({4, false, true, {{0, 1, 2}, {1, 2, 0}, {2, 3, 2}}}).unique);

  // Of two cycles in a row, only the second has a vector. Side by side, each has.
  Sample cycles{5, true, false, {{0, 1}, {1, 0}, {2, 3}, {3, 2}, {3, 4}}};
  REQUIRE(!of(cycles).unique);
  cycles.edges.push_back({1, 2});
  const auto chained = of(cycles);
  REQUIRE((chained.unique && chained.values[0] == 0 &&
           chained.values[4] == Approx(std::sqrt(1 / 3.0))));

  const auto acyclic = of({4, true, false, {{0, 1}, {1, 2}, {0, 3}}});
  REQUIRE((!acyclic.unique && acyclic.eigenvalue == 0 &&
           acyclic.values == std::vector{0.0, 0.0, 1.0, 0.0}));
  REQUIRE(of(path_sample(5, true)).unique);
}

TEST_CASE("scores that grow downstream without end do not overflow", "[kernels]") {
  Sample sample = layers(900, 3);
  sample.edges.push_back({sample.count - 1, sample.count - 1});
  const auto found = hunch::run(sample.graph(), hunch::EigenvectorCentrality{});
  REQUIRE((found.converged && found.eigenvalue == 1));
  REQUIRE(found.values[0] == Approx(std::sqrt(8 / 27.0)));
}

}  // namespace spectral_test
