// Files that say something of each vertex: labels, weights or probabilities.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/graph/graph.hpp"
#include "hunch/io/options.hpp"

#ifndef HUNCH_DECLARATIONS_ONLY
#include "hunch/io/formats/vertex_rows.hpp"
#endif

namespace hunch {

struct Labels {
  /// The class of each vertex, or no_label.
  std::vector<Label> of_vertex;
  /// What the file calls each class: numbers in rising order, then text.
  std::vector<std::string> names;
  /// What the reader assumed, a phrase each.
  std::vector<std::string> notes{};
};

/// `vertex weight` lines: a weight for each vertex, 0 where it has no line. Names alone weigh 1.
HUNCH_API std::vector<double> read_weights(const std::filesystem::path& path, const Graph& graph,
                                           const TableOptions& options = {});

/// `vertex label` lines. A label that is empty, or NA or the like, is none.
HUNCH_API Labels read_labels(const std::filesystem::path& path, const Graph& graph,
                             const TableOptions& options = {});

/// `vertex p1 ... pk` lines: k numbers for each vertex in turn, all 1 where it has no line.
HUNCH_API std::vector<double> read_priors(const std::filesystem::path& path, const Graph& graph,
                                          const TableOptions& options = {});

namespace detail {

/// Lines of one vertex, or of a source and a target: all of them in turn. It adds to `notes`.
HUNCH_API std::vector<Vertex> read_vertex_rows(const std::filesystem::path& path,
                                               const Graph& graph, const TableOptions& options,
                                               bool pairs, std::vector<std::string>& notes);

}  // namespace detail

#ifndef HUNCH_DECLARATIONS_ONLY

HUNCH_API std::vector<Vertex> detail::read_vertex_rows(const std::filesystem::path& path,
                                                       const Graph& graph,
                                                       const TableOptions& options, bool pairs,
                                                       std::vector<std::string>& notes) {
  VertexRows rows(path.string(), graph, options, "", pairs);
  rows.require_values(rows.value_count() == (pairs ? 1 : 0),
                      pairs ? "a source and a target" : "one vertex");
  std::vector<Vertex> vertices;
  while (const auto vertex = rows.next()) {
    vertices.push_back(*vertex);
    if (pairs) vertices.push_back(rows.vertex(0));
  }
  rows.require_values(!vertices.empty(), "a vertex of the graph");
  for (const std::string& note : rows.take_notes()) notes.push_back(path.string() + ": " + note);
  return vertices;
}

HUNCH_API std::vector<double> read_weights(const std::filesystem::path& path, const Graph& graph,
                                           const TableOptions& options) {
  detail::WeightTable table(path.string(), graph, options, graph.vertex_count());
  while (const auto vertex = table.rows.next()) table.take(*vertex);
  return std::move(table.weights);
}

HUNCH_API Labels read_labels(const std::filesystem::path& path, const Graph& graph,
                             const TableOptions& options) {
  detail::LabelTable table(path.string(), graph, options, graph.vertex_count());
  while (const auto vertex = table.rows.next()) table.take(*vertex);
  std::vector<std::string> names = table.finish();
  return {std::move(table.labels), std::move(names), std::move(table.notes)};
}

HUNCH_API std::vector<double> read_priors(const std::filesystem::path& path, const Graph& graph,
                                          const TableOptions& options) {
  detail::VertexRows rows(path.string(), graph, options, "");
  const std::size_t states = rows.value_count();
  rows.require_values(states >= 2, "a vertex and a probability for each of two or more states");
  detail::require_memory(8.0 * static_cast<double>(states) * graph.vertex_count(), path.string());
  std::vector<double> priors(graph.vertex_count() * states, 1);
  std::string seen(graph.vertex_count(), '\0');
  while (const auto vertex = rows.next()) {
    double total = 0;
    for (std::size_t state = 0; state < states; ++state) {
      const double prior = rows.amount(state);
      if (std::exchange(priors[(*vertex * states) + state], prior) != prior && seen[*vertex] != 0)
        rows.fail_repeat();
      total += prior;
    }
    if (total == 0) rows.fail({"every probability is 0, expected one above 0"});
    seen[*vertex] = 1;
  }
  return priors;
}

#endif

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
