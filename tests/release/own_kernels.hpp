// A user's kernels, which between them have every member of docs/writing-a-kernel.md.
#pragma once

#include <algorithm>
#include <cmath>
#include <hunch/tune/run.hpp>
#include <span>
#include <utility>
#include <vector>

namespace release {

using hunch::Edge;
using hunch::Graph;
using hunch::Vertex;

/// The least cost from a source, with every field of Traits in its order.
struct Cheapest {
  using Value = double;
  static constexpr hunch::Traits traits{.family = hunch::Family::monotone,
                                        .flow = hunch::Flow::along,
                                        .weights = true,
                                        .merge = hunch::Merge::lightest,
                                        .join = hunch::Join::sum,
                                        .recovery = hunch::Recovery::paths,
                                        .names_vertices = false,
                                        .counts_paths = false,
                                        .defers = false,
                                        .has_influence = false,
                                        .has_priority = false,
                                        .has_program = false,
                                        .has_score = false};
  Vertex source = 0;
  bool hops = false;

  double initial(Vertex vertex) const { return vertex == source ? 0 : hunch::infinity; }
  static double gather(double cost, const Edge& edge) { return cost + edge.weight; }
  static double identity() { return hunch::infinity; }
  static double combine(double left, double right) { return std::min(left, right); }
  static double apply(Vertex /*vertex*/, double cost, double offer) {
    return std::min(cost, offer);
  }
  static double priority(Vertex /*vertex*/, double cost) { return cost; }
  static bool active(Vertex /*vertex*/, double cost) { return cost < hunch::infinity; }
  void check(const Graph& graph) const {
    if (source >= graph.vertex_count()) throw hunch::InputError("no such source");
  }
  void describe(hunch::Needs& needs) const {
    needs.pinned.push_back(source);
    needs.weighted = !hops;
  }
};

/// No traits and no `combine`: the heaviest in-edge, and a value that is no number.
struct Heaviest {
  struct Value {
    double weight;
    Vertex from;
  };

  static Value initial(Vertex /*vertex*/) { return {0, hunch::no_vertex}; }
  static Value gather(const Value& /*value*/, const Edge& edge) {
    return {edge.weight, edge.source};
  }
  static Value apply(Vertex /*vertex*/, Value best, std::span<Value> offers) {
    for (const Value& offer : offers) best = offer.weight > best.weight ? offer : best;
    return best;
  }
  static double change(const Value& before, const Value& after) {
    return after.weight - before.weight;
  }
  static double score(const hunch::Values<Value>& answer, Vertex vertex) {
    return answer.values[vertex].weight;
  }
};

/// The largest vertex in each weak component.
struct Elder {
  using Value = Vertex;
  static constexpr hunch::Traits traits{.family = hunch::Family::monotone,
                                        .flow = hunch::Flow::both,
                                        .join = hunch::Join::equal,
                                        .names_vertices = true};

  static Vertex initial(Vertex vertex) { return vertex; }
  static Vertex gather(Vertex label, const Edge& /*edge*/) { return label; }
  static Vertex identity() { return 0; }
  static Vertex combine(Vertex left, Vertex right) { return std::max(left, right); }
  static Vertex apply(Vertex /*vertex*/, Vertex label, Vertex offer) {
    return std::max(label, offer);
  }
};

/// Heat from a stove. Each vertex passes half of its own on, or to all if it has no out-edge.
struct Heat {
  struct Program {
    using Value = double;
    hunch::Adjacency out;
    Vertex stove;
    double spilt = 0;

    static double initial(Vertex /*vertex*/) { return 0; }
    void before_round(std::span<const double> values) {
      spilt = 0;
      for (Vertex vertex = 0; vertex < values.size(); ++vertex)
        spilt += out.degree(vertex) == 0 ? values[vertex] / static_cast<double>(values.size()) : 0;
    }
    double send(Vertex vertex, double heat) const {
      return heat / std::max(1.0, static_cast<double>(out.degree(vertex)));
    }
    static double gather(double share, const Edge& /*edge*/) { return share; }
    static double identity() { return 0; }
    static double combine(double left, double right) { return left + right; }
    double apply(Vertex vertex, double /*heat*/, double total) const {
      return (vertex == stove ? 0.5 : 0) + ((total + spilt) / 2);
    }
    static double influence(double /*heat*/, double share, double total) {
      return total > 0 ? share / total : 0;
    }
    static double rescale(double total, double factor) { return total * factor; }
  };

  static constexpr hunch::Traits traits{.family = hunch::Family::scores,
                                        .merge = hunch::Merge::sum,
                                        .recovery = hunch::Recovery::linear};
  Vertex stove = 0;

  Program bind(const Graph& graph, hunch::Rounds& /*rounds*/) const { return {graph.out(), stove}; }
  Heat on(const hunch::Reduction& reduction) const { return {reduction.image[stove]}; }
  void describe(hunch::Needs& needs) const {
    needs.pinned = {stove};
    needs.gain = 0.5;
  }
  hunch::Guarantee certify(const Graph& graph, const hunch::Values<double>& answer,
                           hunch::Rounds& rounds) const {
    Program program = bind(graph, rounds);
    program.before_round(answer.values);
    double step = 0;
    for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex) {
      double total = 0;
      for (const Vertex from : graph.in().neighbors(vertex))
        total += program.send(from, answer.values[from]);
      step += std::abs(program.apply(vertex, 0, total) - answer.values[vertex]);
    }
    return hunch::Guarantee::certified("l1", (2 * step) + 1e-14);
  }
  static hunch::Accuracy accuracy(const Graph& /*graph*/, const hunch::Values<double>& found,
                                  const hunch::Values<double>& truth, std::size_t /*k*/) {
    const double gap = std::abs(found.values[0] - truth.values[0]);
    return {.error = gap, .measures = {hunch::Measure{.name = "first", .value = gap}}};
  }
};

struct Depths : hunch::Values<int> {
  int deepest = 0;
  std::uint64_t seed = 0;
};

/// Rounds of its own: the most edges on a path that ends at each vertex of an acyclic graph.
struct Depth {
  using Answer = Depths;
  static constexpr hunch::Traits traits{
      .family = hunch::Family::structure, .recovery = hunch::Recovery::trees, .counts_paths = true};

  // Release 0.1 asks this of a kernel with Recovery::trees.
  static bool takes_all_sources() { return false; }

  static hunch::Solution<Answer> solve(const Graph& graph, hunch::Rounds& rounds, Answer start) {
    start.values.resize(graph.vertex_count());
    start.seed = rounds.deterministic() ? rounds.seed() : 0;
    std::vector<std::size_t> calls(rounds.workers());
    rounds.visit(graph);
    rounds.note("from the top");
    bool settled = false;
    while (!settled && rounds.next()) {
      const hunch::Adjacency& in = rounds.edges().in;
      const std::vector<int> before = start.values;
      const auto [change, largest] = rounds.sweep([&](Vertex vertex, std::size_t worker) {
        ++calls.at(worker);
        for (const Vertex from : in.neighbors(vertex))
          start.values[vertex] = std::max(start.values[vertex], before[from] + 1);
        return static_cast<double>(start.values[vertex] - before[vertex]);
      });
      rounds.count(0);
      settled = rounds.end(std::max(change, largest), rounds.error()) && !rounds.interrupted();
    }
    start.deepest = *std::ranges::max_element(start.values);
    const bool exact = settled && rounds.edges().complete;
    return {.answer = std::move(start),
            .guarantee = exact ? hunch::Guarantee::exact("depth") : hunch::Guarantee{},
            .converged = settled || !rounds.limited()};
  }
};

/// Both forms, which differ so as to show which of them ran.
struct TwoForms {
  using Value = int;
  using Answer = hunch::Values<int>;
  static constexpr hunch::Traits traits{.family = hunch::Family::labels};

  static int initial(Vertex /*vertex*/) { return 0; }
  static int gather(int label, const Edge& /*edge*/) { return label; }
  static int apply(Vertex /*vertex*/, int /*label*/, std::span<int> /*labels*/) { return 1; }
  static hunch::Solution<Answer> solve(const Graph& graph, hunch::Rounds& /*rounds*/,
                                       Answer /*start*/) {
    return {{std::vector<int>(graph.vertex_count(), 2)}, hunch::Guarantee::residual("change", 0)};
  }
};

}  // namespace release
