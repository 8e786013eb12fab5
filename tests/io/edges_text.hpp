// A graph as text that a test can state.
#pragma once

#include <string>

#include "hunch/io/read_graph.hpp"
#include "support/scratch.hpp"

/// Such as "a>b:2 b>c:1", or with '-' for an undirected edge.
inline std::string edges_text(const hunch::Graph& graph) {
  std::string text;
  for (hunch::Vertex source = 0; source < graph.vertex_count(); ++source) {
    graph.out().for_each_edge(source, [&](hunch::Vertex target, double weight) {
      if (!graph.directed() && source > target) return;
      text += (text.empty() ? "" : " ") + graph.name(source) + (graph.directed() ? ">" : "-") +
              graph.name(target);
      if (graph.weighted()) text += ":" + hunch::detail::number_text(weight);
    });
  }
  return text;
}

inline std::string read_text(const std::string& content, const hunch::ReadOptions& options = {},
                             const std::string& name = "graph") {
  return edges_text(hunch::read_graph(Scratch().file(name, content), options));
}

/// As read_text, but "no such note" unless one of the graph's has `note` in it.
inline std::string read_noted(const std::string& content, const std::string& note,
                              const std::string& name = "graph") {
  const hunch::Graph graph = hunch::read_graph(Scratch().file(name, content));
  for (const std::string& said : graph.notes()) {
    if (said.find(note) != std::string::npos) return edges_text(graph);
  }
  return "no such note";
}
