// What the study of the methods gives each kernel, and how it scores an answer.
#pragma once

#include <algorithm>
#include <cstdio>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "hunch/graph/generators.hpp"
#include "hunch/run.hpp"
#include "hunch/tune/comparison.hpp"

namespace method_study {

using hunch::Graph;
using hunch::Vertex;

const hunch::detail::Catalogue& catalogue();

/// "SOLVER/METHOD", such as "sync/vcombiner:pi=0.4". "@ERROR" at its end gives both sides a goal.
struct Case {
  std::string solver;
  std::string method;
  std::optional<double> error;

  explicit Case(const std::string& text) : solver(text.substr(0, text.find('/'))) {
    const std::string rest = text.substr(text.find('/') + 1);
    method = rest.substr(0, rest.find('@'));
    if (method != rest) error = std::stod(rest.substr(method.size() + 1));
  }
};

struct Settings {
  /// 0 leaves out the tuned path.
  std::size_t repeat = 1;
  std::uint64_t seed = 1;
  std::vector<Case> cases;
};

template <hunch::Kernel K>
hunch::detail::Plan plan_for(const std::string& methods, const Settings& settings) {
  hunch::detail::Plan plan{.seed = settings.seed};
  catalogue().apply(plan, methods, hunch::detail::traits_of<K>(), false);
  return plan;
}

/// Paths start at the vertex with the most out-edges. Every twentieth vertex has a label, which
/// says in which third of the numbering it lies.
template <hunch::Kernel K>
K kernel_for(const Graph& graph) {
  K kernel;
  if constexpr (requires { kernel.source + 1; }) {
    for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex) {
      if (graph.out().degree(vertex) > graph.out().degree(kernel.source)) kernel.source = vertex;
    }
  }
  if constexpr (requires { kernel.classes; }) {
    kernel.labels.assign(graph.vertex_count(), hunch::no_label);
    for (std::size_t vertex = 0; vertex < graph.vertex_count(); vertex += 20)
      kernel.labels[vertex] = static_cast<hunch::Label>(3 * vertex / graph.vertex_count());
  }
  return kernel;
}

/// For paths and forests, a graph with no weights gets the generators', from 1 to 255.
template <hunch::Kernel K>
Graph graph_for(const K& kernel, const Graph& graph) {
  namespace detail = hunch::detail;
  const detail::Team team;
  if (graph.weighted() || !detail::needs_of(kernel).weighted)
    return detail::prepared(kernel, graph, team);
  const auto weighed = [&](const hunch::Adjacency& edges) {
    detail::AdjacencyArrays arrays = detail::arrays_of(edges);
    std::vector<std::int32_t> weights;
    weights.reserve(edges.arc_count());
    for (hunch::Vertex vertex = 0; vertex < edges.vertex_count(); ++vertex) {
      for (const hunch::Vertex other : edges.neighbors(vertex))
        weights.push_back(detail::seeded_weight(1, vertex, other));
    }
    arrays.weights = detail::SharedArray(std::move(weights));
    return hunch::Adjacency(std::move(arrays));
  };
  detail::GraphParts parts{.directed = graph.directed(), .out = weighed(graph.out())};
  if (graph.directed()) parts.in = weighed(graph.in());
  return {std::move(parts), team};
}

/// The papers' measure where they have one, and else 1 less the kernel's error.
inline double share_right(const hunch::Accuracy& accuracy) {
  for (const char* name : {"top_overlap", "placed_right", "class_agreement", "proper_edges"}) {
    const auto found = std::ranges::find(accuracy.measures, name, &hunch::Measure::name);
    if (found != accuracy.measures.end()) return found->value;
  }
  return 1 - std::min(1.0, accuracy.error);
}

inline double median(std::vector<double> numbers) {
  std::ranges::sort(numbers);
  return numbers[numbers.size() / 2];
}

/// One line of JSON.
inline void print(const Case& tried, const std::vector<std::pair<const char*, double>>& figures) {
  std::printf(R"({"solver": "%s", "method": "%s")", tried.solver.c_str(), tried.method.c_str());
  for (const auto& [name, value] : figures) std::printf(R"(, "%s": %.4g)", name, value);
  std::puts("}");
  std::fflush(stdout);
}

}  // namespace method_study
