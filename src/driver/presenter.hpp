// How a kernel's answer is shown: as rows, findings and arrays.
#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "hunch/engine/kernel.hpp"
#include "runner.hpp"

namespace cli {

/// How a kernel's answer is shown.
template <hunch::Kernel K>
struct Presenter {
  using Answer = hunch::detail::AnswerOf<K>;

  std::function<Table(const Answer&)> table;
  std::function<std::vector<hunch::Measure>(const Answer&)> findings{};
  std::function<std::vector<hunch::Vertex>(const Answer&)> path{};
  /// The best k edges, each with its score as its weight, to list in place of vertices.
  std::function<std::vector<hunch::Edge>(const Answer&, std::size_t)> top_edges{};
};

template <hunch::Answer A>
Table number_table(const A& answer) {
  return {{"vertex", "value"}, answer.values.size(), [&answer](std::size_t vertex, Row& row) {
            row.vertex(static_cast<hunch::Vertex>(vertex)).number(answer.values[vertex]);
          }};
}

/// Each edge's weight goes under `name`.
inline Table edge_table(const std::vector<hunch::Edge>& edges, const std::string& name) {
  return {{"u", "v", name}, edges.size(), [&edges](std::size_t index, Row& row) {
            row.vertex(edges[index].source).vertex(edges[index].target).number(edges[index].weight);
          }};
}

/// For labels that are vertices.
inline Table group_table(const hunch::Values<hunch::Vertex>& answer) {
  return {{"vertex", "value"}, answer.values.size(), [&answer](std::size_t vertex, Row& row) {
            row.vertex(static_cast<hunch::Vertex>(vertex)).vertex(answer.values[vertex]);
          }};
}

inline std::vector<hunch::Measure> group_findings(const std::string& name,
                                                  const std::vector<hunch::Vertex>& labels) {
  std::vector<hunch::Vertex> sizes(labels.size());
  hunch::Vertex largest = 0;
  for (const hunch::Vertex label : labels) largest = std::max(largest, ++sizes[label]);
  return {{name, static_cast<double>(hunch::detail::count_distinct(labels))},
          {"largest", static_cast<double>(largest)}};
}

template <hunch::detail::Number T>
std::vector<hunch::Measure> reach_findings(const std::vector<T>& distances, T unreached) {
  double reached = 0;
  double farthest = 0;
  for (const T distance : distances) {
    if (distance == unreached) continue;
    ++reached;
    farthest = std::max<double>(farthest, distance);
  }
  return {{"reached", reached}, {"farthest", farthest}};
}

template <hunch::Answer A>
std::vector<AnswerArray> arrays_of(hunch::Result<A>& result) {
  using std::span;
  std::vector<AnswerArray> arrays{{"values", span(result.values)},
                                  {"top", span(result.top.vertices)}};
  if constexpr (requires { result.hubs; }) arrays.push_back({"hubs", span(result.hubs)});
  if constexpr (requires { result.scores; }) arrays.push_back({"scores", span(result.scores)});
  if constexpr (requires { result.edges; }) arrays.push_back({"edges", span(result.edges)});
  if constexpr (requires { result.path; }) arrays.push_back({"path", span(result.path)});
  if constexpr (requires { result.predecessors; })
    arrays.push_back({"predecessors", span(result.predecessors)});
  if constexpr (requires { result.lower.size(); })
    arrays.insert(arrays.end(), {{"lower", span(result.lower)}, {"upper", span(result.upper)}});
  if constexpr (requires { result.from; })
    arrays.insert(arrays.end(), {{"from", span(&result.from, 1)}, {"to", span(&result.to, 1)}});
  return arrays;
}

}  // namespace cli
