#include "hunch/graph/generators.hpp"
#include "hunch/kernels/bp.hpp"
#include "hunch/kernels/hits.hpp"
#include "hunch/kernels/labelprop.hpp"
#include "support/methods.hpp"
#include "support/references.hpp"

TEST_CASE("the residual of HITS is what one more round changes", "[kernels]") {
  for (unsigned seed = 0; seed < 21; ++seed) {
    const Sample sample = random_sample(seed, seed < 20 ? 40 : 1000);
    const Sample::Rows rows = sample.rows();
    check_every_method(
        sample.graph(), hunch::Hits{}, seed % 2 == 0 ? 1e-7 : 0.05, seed, [&](const auto& result) {
          // A method may end on a lesser singular vector, which then gets no residual.
          if (result.guarantee.kind == Kind::none) {
            REQUIRE(std::ranges::count_if(result.stats.notes, [](const std::string& note) {
                      return note.find("answer is steady") != std::string::npos;
                    }) == 1);
            return;
          }
          const auto [authorities, hubs] = reference::hits_round(rows, result.hubs);
          REQUIRE(reference::l1(authorities, result.values) + reference::l1(hubs, result.hubs) ==
                  Approx(result.guarantee.bound).margin(1e-12));
          REQUIRE(std::accumulate(result.values.begin(), result.values.end(), 0.0) == Approx(1));
        });
  }
}

TEST_CASE("HITS has the limit of the plain rounds, also where singular values tie", "[kernels]") {
  for (unsigned seed = 0; seed < 30; ++seed) {
    CAPTURE(seed);
    Sample sample = random_sample(seed, 20);
    for (const Edge& edge : std::vector(sample.edges))
      sample.edges.push_back({edge.target + sample.count, edge.source + sample.count, edge.weight});
    sample.count *= 2;
    const Sample::Rows rows = sample.rows();
    std::pair<std::vector<double>, std::vector<double>> truth{{},
                                                              std::vector<double>(sample.count, 1)};
    for (int round = 0; round < 2000; ++round) truth = reference::hits_round(rows, truth.second);
    REQUIRE(reference::l1(hunch::run(sample.graph(), hunch::Hits{}, hunch::MaxError{1e-10}).values,
                          truth.first) < 1e-5);
  }
}

TEST_CASE("HITS finds the best of many places that nearly tie, as on roads", "[kernels]") {
  const Sample grid = sample_of(hunch::grid_graph(30, {.weighted = false}));
  for (unsigned seed = 0; seed < seeds(20); ++seed) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    Sample roads = grid;
    std::erase_if(roads.edges, [&](const Edge&) { return random() % 2 == 0; });
    const auto found = hunch::run(roads.graph(), hunch::Hits{}, hunch::MaxError{1e-9});
    const auto plain =
        hunch::run(roads.graph(), hunch::Hits{}, hunch::Synchronous{}, hunch::MaxRounds{1000});
    REQUIRE(found.converged);
    // No vector is stretched more than the true one.
    const auto stretch = [rows = roads.rows()](const std::vector<double>& scores) {
      double before = 0;
      double after = 0;
      for (Vertex vertex = 0; vertex < scores.size(); ++vertex) {
        double sum = 0;
        for (const auto& edge : rows[vertex]) sum += scores[edge.first];
        before += scores[vertex] * scores[vertex];
        after += sum * sum;
      }
      return after / before;
    };
    REQUIRE(stretch(found.values) >= stretch(plain.values) - 1e-9);
  }
}

TEST_CASE("the residual of label propagation is what one more round changes", "[kernels]") {
  for (unsigned seed = 0; seed < 21; ++seed) {
    const Sample sample = random_sample(seed, seed < 20 ? 40 : 600);
    const Sample::Rows in = reversed(sample.rows(hunch::Merge::sum));
    hunch::LabelPropagation kernel{std::vector(sample.count, hunch::no_label), 0.9, seed % 4 == 1};
    for (Vertex vertex = 0; vertex < sample.count; vertex += 5)
      kernel.labels[vertex] = vertex / 5 % (2 + (seed % 5));
    check_every_method(
        sample.graph(), kernel, seed % 2 == 0 ? 1e-7 : 0.05, seed, [&](const auto& result) {
          double most = 0;
          for (Vertex vertex = 0; vertex < sample.count; ++vertex) {
            double change = 0;
            for (std::size_t label = 0; label < result.classes; ++label) {
              double sum = 0;
              double total = 0;
              for (const auto& [from, weight] : in[vertex]) {
                sum += (kernel.weighted ? weight : 1) * result.of(from)[label];
                total += kernel.weighted ? weight : 1;
              }
              const double spread = total > 0 ? 0.9 * sum / total : 0;
              change += std::abs(
                  (vertex % 5 == 0 ? static_cast<double>(kernel.labels[vertex] == label) : spread) -
                  result.of(vertex)[label]);
            }
            most = std::max(most, change);
          }
          REQUIRE(most == Approx(result.guarantee.bound).margin(1e-12));
        });
  }
}

TEST_CASE("a vertex far from every label takes the nearest", "[kernels]") {
  Sample path = path_sample(3000, false);
  ++path.count;
  hunch::LabelPropagation kernel{std::vector(path.count, hunch::no_label)};
  kernel.labels[0] = 0;
  kernel.labels[2999] = 1;
  const auto classes = hunch::run(path.graph(), kernel).values;
  REQUIRE((classes[1490] == 0 && classes[1510] == 1 && classes[3000] == hunch::no_label));
}

TEST_CASE("beliefs on a tree are its marginals under every method", "[kernels]") {
  for (unsigned seed = 0; seed < 16; ++seed) {
    std::mt19937 random(seed);
    const std::size_t states = 2 + (seed % 2);
    Sample tree{1 + (seed % 8), seed % 3 == 0};
    for (Vertex vertex = 1; vertex < tree.count; ++vertex)
      tree.edges.push_back({static_cast<Vertex>(random() % vertex), vertex});
    hunch::BeliefPropagation kernel{.states = states,
                                    .coupling_matrix = std::vector<double>(states * states),
                                    .damping = 0.25 * (seed % 3)};
    for (std::size_t at = 0; at < tree.count * states; ++at)
      kernel.priors.push_back(at == 3 ? 0 : 1.0 + static_cast<double>(random() % 9));
    for (std::size_t row = 0; row < states; ++row) {
      for (std::size_t column = 0; column <= row; ++column) {
        kernel.coupling_matrix[(row * states) + column] =
            kernel.coupling_matrix[(column * states) + row] =
                1.0 + static_cast<double>(random() % 9);
      }
    }
    const auto truth = reference::marginals(tree, kernel.priors, kernel.coupling_matrix);
    check_every_method(tree.graph(), kernel, 1e-10, seed, [&](const auto& result) {
      REQUIRE(result.guarantee.kind == Kind::residual);
      if (result.guarantee.bound <= 1e-10) REQUIRE(reference::l1(result.scores, truth) < 1e-8);
    });
  }
}

TEST_CASE("on a loopy graph every method finds the same beliefs, and the residual is one round",
          "[kernels]") {
  for (unsigned seed = 1; seed < 4; ++seed) {
    const Graph graph = random_sample(seed, 150).graph();
    const hunch::BeliefPropagation kernel{.coupling = 1.05};
    const auto truth =
        hunch::run(graph, kernel, hunch::Synchronous{}, hunch::MaxError{1e-12}, hunch::Seed{seed});
    check_every_method(graph, kernel, 1e-9, seed, [&](const auto& result) {
      if (result.guarantee.bound <= 1e-9)
        REQUIRE(hunch::detail::max_distance(result.scores, truth.scores) < 1e-7);
    });
    const auto third = hunch::run(graph, kernel, hunch::MaxRounds{3});
    REQUIRE(2 * hunch::detail::max_distance(
                    third.scores, hunch::run(graph, kernel, hunch::MaxRounds{4}).scores) <=
            third.guarantee.bound + 1e-15);
  }
}

TEST_CASE("rounds that skip the settled vertices reach the beliefs of full ones", "[kernels]") {
  // A ring with chords settles slowly, and the many lone edges at once.
  Sample sample{3000, false};
  for (Vertex vertex = 0; vertex < 100; ++vertex)
    sample.edges.insert(sample.edges.end(),
                        {{vertex, (vertex + 1) % 100}, {vertex, (vertex + 7) % 100}});
  for (Vertex vertex = 100; vertex < 3000; vertex += 2)
    sample.edges.push_back({vertex, vertex + 1});
  const Graph graph = sample.graph();
  for (const std::size_t states : {2U, 3U, 4U}) {
    const hunch::BeliefPropagation kernel{.states = states, .coupling = 2};
    const auto full = hunch::run(graph, kernel, hunch::Synchronous{}, hunch::MaxError{1e-9});
    const auto local = hunch::run(graph, kernel, hunch::MaxError{1e-9}, hunch::Threads{2});
    CAPTURE(states);
    REQUIRE(local.converged);
    REQUIRE(hunch::detail::max_distance(local.scores, full.scores) < 1e-7);
    REQUIRE(local.stats.edges_visited < full.stats.edges_visited);
    REQUIRE((local.scores ==
             hunch::run(graph, kernel, hunch::MaxError{1e-9}, hunch::Threads{1}).scores));
  }
}

TEST_CASE("beliefs that swing between two sides are calmed", "[kernels]") {
  // Each side of a complete bipartite graph leans its own way, and copies the other in every round.
  Sample sides{60, false};
  hunch::BeliefPropagation kernel;
  for (Vertex vertex = 0; vertex < 60; ++vertex) {
    kernel.priors.insert(kernel.priors.end(), {vertex < 30 ? 0.9 : 0.2, vertex < 30 ? 0.1 : 0.8});
    for (Vertex other = 30; vertex < 30 && other < 60; ++other)
      sides.edges.push_back({vertex, other});
  }
  REQUIRE(!hunch::run(sides.graph(), kernel, hunch::Synchronous{}).converged);
  const auto calmed = hunch::run(sides.graph(), kernel);
  REQUIRE(calmed.converged);
  REQUIRE(calmed.values == std::vector<hunch::Label>(60, calmed.values[0]));
}

TEST_CASE("beliefs do not underflow at a hub with a million neighbours", "[kernels]") {
  // The first half pulls one way and the second back; the hub's own prior is what is left.
  Sample star{1000001, false};
  hunch::BeliefPropagation kernel{.priors = {0.3, 0.7}, .coupling = 9, .damping = 0};
  for (Vertex leaf = 1; leaf < star.count; ++leaf) {
    star.edges.push_back({0, leaf});
    kernel.priors.insert(kernel.priors.end(),
                         {leaf <= 500000 ? 0.9 : 0.1, leaf <= 500000 ? 0.1 : 0.9});
  }
  REQUIRE(hunch::run(star.graph(), kernel, hunch::MaxRounds{1}).of(0)[1] ==
          Approx(0.7).margin(1e-4));
}

TEST_CASE("a bad model is refused", "[kernels]") {
  const Graph graph = path_sample(2, false).graph();
  REQUIRE_THROWS_WITH(hunch::run(graph, hunch::BeliefPropagation{.priors = {1, 1, 0, 0}}),
                      has_text("priors of 1"));
  REQUIRE_THROWS_WITH(hunch::run(graph, hunch::BeliefPropagation{.coupling_matrix = {1, 2, 3, 4}}),
                      has_text("symmetric"));
  REQUIRE_THROWS_WITH(hunch::run(graph, hunch::LabelPropagation{{0}}), has_text("1 labels"));
}
