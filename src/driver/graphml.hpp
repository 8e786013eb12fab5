// A kernel's result as GraphML.
#pragma once

#include <string>

#include "files.hpp"

namespace cli {

/// The graph, with the table's columns as attributes: of the vertices where each row is about one,
/// and else of the graph. A table of edges stands for the graph's own.
void save_graphml(const std::string& path, const Table& table, const hunch::Graph& graph,
                  int threads);

}  // namespace cli
