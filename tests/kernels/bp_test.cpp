#include "hunch/kernels/bp.hpp"
#include "hunch/graph/view.hpp"
#include "support/methods.hpp"
#include "support/references.hpp"

namespace {

// The textbook's rounds, on a map of messages.
struct PlainBeliefs {
  using Row = std::vector<double>;

  hunch::BeliefPropagation model;
  /// heard[v][u] is the message from u to v.
  std::vector<std::map<Vertex, Row>> heard;

  PlainBeliefs(const Sample& sample, hunch::BeliefPropagation kernel)
      : model(std::move(kernel)), heard(sample.count) {
    for (const Edge& edge : sample.edges) {
      if (edge.source == edge.target) continue;
      heard[edge.source][edge.target] = heard[edge.target][edge.source] =
          scaled(Row(model.states, 1));
    }
  }

  static Row scaled(Row row) {
    const double total = std::accumulate(row.begin(), row.end(), 0.0);
    for (double& entry : row) entry /= total;
    return row;
  }

  Row belief(Vertex vertex, Vertex without = hunch::no_vertex) const {
    const double* const prior = &model.priors[vertex * model.states];
    Row row(prior, prior + model.states);
    for (const auto& [from, message] : heard[vertex]) {
      for (std::size_t at = 0; from != without && at < row.size(); ++at)
        row[at] *= message[at] * static_cast<double>(model.states);
    }
    return scaled(row);
  }

  Row beliefs() const {
    Row all;
    for (Vertex vertex = 0; vertex < heard.size(); ++vertex)
      std::ranges::copy(belief(vertex), std::back_inserter(all));
    return all;
  }

  /// Returns the largest change of a message or a belief.
  double round() {
    const PlainBeliefs before = *this;
    double most = 0;
    for (Vertex vertex = 0; vertex < heard.size(); ++vertex) {
      for (auto& [from, message] : heard[vertex]) {
        const Row cavity = before.belief(from, vertex);
        Row fresh(model.states);
        for (std::size_t at = 0; at < model.coupling_matrix.size(); ++at)
          fresh[at / model.states] += model.coupling_matrix[at] * cavity[at % model.states];
        fresh = scaled(fresh);
        for (std::size_t at = 0; at < fresh.size(); ++at)
          fresh[at] += model.damping * (message[at] - fresh[at]);
        most = std::max(most, reference::l1(std::exchange(message, fresh), fresh));
      }
      most = std::max(most, reference::l1(before.belief(vertex), belief(vertex)));
    }
    return most;
  }
};

// An odd seed gives a coupling that only tells equal states from unequal ones.
hunch::BeliefPropagation random_model(Vertex count, std::size_t states, double strength,
                                      unsigned seed) {
  std::mt19937 random(seed);
  std::uniform_real_distribution<> unit;
  hunch::BeliefPropagation kernel{.states = states,
                                  .coupling_matrix = std::vector<double>(states * states, 1)};
  for (std::size_t at = 0; at < count * states; ++at) kernel.priors.push_back(0.01 + unit(random));
  for (std::size_t row = 0; row < states; ++row) {
    for (std::size_t column = seed % 2 == 1 ? row : 0; column <= row; ++column) {
      kernel.coupling_matrix[(row * states) + column] =
          kernel.coupling_matrix[(column * states) + row] =
              1 + (strength * (seed % 2 == 1 ? 1 : unit(random)));
    }
  }
  return kernel;
}

hunch::detail::PairwiseModel pairwise_model(const hunch::BeliefPropagation& kernel) {
  hunch::detail::PairwiseModel model{.states = kernel.states,
                                     .priors = hunch::detail::Buffer<double>(kernel.priors.size()),
                                     .coupling = kernel.coupling_matrix,
                                     .damping = kernel.damping};
  std::ranges::copy(kernel.priors, model.priors.begin());
  for (double& entry : model.coupling) entry /= std::ranges::max(kernel.coupling_matrix);
  return model;
}

}  // namespace

TEST_CASE("beliefs are the textbook's, for any number of states", "[kernels]") {
  for (unsigned seed = 1; seed < 15; ++seed) {
    const Sample sample = random_sample(seed, 25);
    const auto kernel = random_model(sample.count, 2 + (seed / 2), seed == 5 ? -0.2 : 0.2, seed);
    CAPTURE(seed);
    PlainBeliefs plain(sample, kernel);
    for (int round = 0; round < 3; ++round) plain.round();
    const auto sync = hunch::run(sample.graph(), kernel, hunch::Synchronous{}, hunch::MaxRounds{3});
    REQUIRE(hunch::detail::max_distance(sync.scores, plain.beliefs()) < 1e-13);
    const auto few = hunch::run(sample.graph(), kernel, hunch::MaxRounds{3});
    REQUIRE(hunch::detail::max_distance(few.scores, plain.beliefs()) < 1e-6);
    REQUIRE(sync.guarantee.bound == Approx(plain.round()).margin(1e-13));
    while (plain.round() > 1e-12) continue;
    for (const double error : {1e-6, 1e-11}) {
      const auto tuned = hunch::run(sample.graph(), kernel, hunch::MaxError{error});
      REQUIRE(tuned.converged);
      REQUIRE(hunch::detail::max_distance(tuned.scores, plain.beliefs()) < 10 * error);
    }
  }
}

TEST_CASE("the residual of beliefs in place is one textbook round from their messages",
          "[kernels]") {
  using namespace hunch::detail;
  for (unsigned seed = 1; seed < 15; ++seed) {
    Sample sample = random_sample(seed, 60);
    sample.directed = false;
    const Graph graph = sample.graph();
    const auto kernel = random_model(sample.count, 2 + (seed / 2), 2, seed);
    const PairwiseModel model = pairwise_model(kernel);
    for (const Vectors vectors : {Vectors::portable, best_vectors()}) {
      CAPTURE(seed, vectors);
      // The last is beyond compact messages, which must then be widened.
      const double error = std::array{1e-2, 1e-6, 1e-12}[seed % 3];
      const Plan plan = plan_of<hunch::BeliefPropagation>(hunch::MaxError{error});
      Ledger ledger;
      hunch::Rounds rounds(plan, ledger);
      Messages messages(graph, model, true, rounds, vectors);
      std::vector<double> beliefs(kernel.priors.size());
      const double residual = InPlaceBeliefs(messages, model, beliefs, rounds).run(false);

      PlainBeliefs plain(sample, kernel);
      hunch::EdgeIndex arc = 0;
      for (Vertex vertex = 0; vertex < sample.count; ++vertex) {
        for (const Vertex from : graph.out().neighbors(vertex)) {
          if (from != vertex) messages.loops().read(arc, plain.heard[vertex][from]);
          ++arc;
        }
      }
      REQUIRE(max_distance(beliefs, plain.beliefs()) < 1e-14);
      REQUIRE(residual <= error);
      REQUIRE(residual == Approx(plain.round()).epsilon(1e-9).margin(1e-14));
    }
  }
}

TEST_CASE("beliefs with many fixed points reach the same one on any number of threads",
          "[kernels]") {
  const Graph graph = random_sample(1, 6000).graph();
  const hunch::BeliefPropagation kernel{.coupling = 3};
  const auto alone = hunch::run(graph, kernel, hunch::Threads{1});
  REQUIRE(alone.converged);
  REQUIRE((alone.scores == hunch::run(graph, kernel, hunch::Threads{3}).scores));
}

TEST_CASE("beliefs are the same on a view whose rows are in any order", "[kernels]") {
  Sample sample = random_sample(3, 40);
  const auto kernel = random_model(sample.count, 3, 0.2, 1);
  for (const bool directed : {false, true}) {
    sample.directed = directed;
    std::vector<std::uint32_t> offsets{0};
    std::vector<Vertex> targets;
    for (const auto& row : sample.rows()) {
      for (const auto& edge : row) targets.push_back(edge.first);
      std::shuffle(targets.begin() + offsets.back(), targets.end(), std::mt19937(offsets.back()));
      offsets.push_back(static_cast<std::uint32_t>(targets.size()));
    }
    PlainBeliefs plain(sample, kernel);
    while (plain.round() > 1e-8) continue;
    const hunch::GraphView view(offsets, targets, {.directed = directed});
    REQUIRE(hunch::detail::max_distance(hunch::run(view, kernel).scores, plain.beliefs()) < 1e-5);
  }
}

TEST_CASE("an arc's opposite is found beyond 32 bits, and a missing one is refused", "[kernels]") {
  using namespace hunch::detail;
  REQUIRE(arc_in_row(0x2fffffff0, 5) == 0x300000005);
  // Each vertex of a one-way ring has as many arcs in as out.
  GraphParts parts = parts_of(hunch::build_graph({{0, 1}, {1, 2}, {2, 0}}));
  parts.directed = false;
  REQUIRE_THROWS_WITH(hunch::run(Graph(parts, Team(1)), hunch::BeliefPropagation{}),
                      has_text("one of its ends only"));
}

TEST_CASE("beliefs that swing are damped, and those that never settle say so", "[kernels]") {
  const hunch::BeliefPropagation repelling{.coupling = 0.01};
  const auto damped = hunch::run(random_sample(1, 100).graph(), repelling);
  REQUIRE(damped.converged);
  REQUIRE_THAT(damped.stats.notes.at(0), has_text("damped"));
  const auto frustrated = hunch::run(random_sample(3, 100).graph(), repelling);
  REQUIRE((!frustrated.converged && frustrated.guarantee.bound > 0.1));
  REQUIRE_THAT(frustrated.stats.notes.back(), has_text("no longer settle"));
}
