// Reads a graph from a file as it is.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <filesystem>

#include "hunch/core/lazy.hpp"
#include "hunch/graph/graph.hpp"
#include "hunch/io/options.hpp"

#ifndef HUNCH_DECLARATIONS_ONLY
#include "hunch/io/read_any.hpp"
#endif

namespace hunch {

/// Reads any format of docs/formats.md, compressed or in an archive; "-" is standard input.
/// Throws InputError, which names the file and the line.
HUNCH_API Graph read_graph(const std::filesystem::path& path, const ReadOptions& options = {});

#ifndef HUNCH_DECLARATIONS_ONLY

HUNCH_API Graph read_graph(const std::filesystem::path& path, const ReadOptions& options) {
  return detail::read_any(path.string(), options);
}

#endif

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
