// The program's reading and writing, compiled once.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "hunch/graph/graph.hpp"
#include "hunch/graph/update.hpp"
#include "request.hpp"

namespace hunch::driver {

bool is_generator(const std::string& graph);
struct Generator {
  std::string kind;
  int size = 0;
};
/// Of a name that is_generator.
Generator generator_of(const std::string& graph);
/// Reads or generates it.
Graph load_graph(const Request& request);
/// Returns what the format could not hold.
std::vector<std::string> save_graph(const Graph& graph, const Request& request);
bool is_standard_output(const std::string& path);
/// Where `reduce` writes its map; empty for nowhere.
std::string map_path(const Request& request);
/// Fails now if the request's outputs could not be written later, and sees to it that a signal
/// leaves no part of them behind.
void check_outputs(const Request& request);
void save_text(const std::string& path, const std::string& text);

/// The graph's separator and header need not be those of the files beside it.
inline TableOptions side_options(const Request& request) {
  return {.decimal = request.read.table.decimal};
}
/// Each call gives the next batch, or nothing at the end, and renews `notes`.
std::function<std::optional<Batch>()> open_updates(const Request& request, const Graph& graph,
                                                   std::vector<std::string>& notes);

}  // namespace hunch::driver
