// Writes a graph in the format that the file's name asks for.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <filesystem>
#include <string>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/graph/graph.hpp"
#include "hunch/io/options.hpp"

#ifndef HUNCH_DECLARATIONS_ONLY
#include "hunch/io/write_any.hpp"
#endif

namespace hunch {

/// The file appears whole or not at all; "-" is standard output, and ".gz" compresses. Returns
/// what the format could not hold, a phrase each; a .hunch file holds everything.
HUNCH_API std::vector<std::string> write_graph(const Graph& graph,
                                               const std::filesystem::path& path,
                                               const WriteOptions& options = {});

#ifndef HUNCH_DECLARATIONS_ONLY

HUNCH_API std::vector<std::string> write_graph(const Graph& graph,
                                               const std::filesystem::path& path,
                                               const WriteOptions& options) {
  return detail::write_any(graph, path.string(), options);
}

#endif

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
