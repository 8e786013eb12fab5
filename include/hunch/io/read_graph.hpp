// Reads a graph from a file as it is.
#pragma once

#include <filesystem>
#include <string>

#include "hunch/io/options.hpp"
#include "hunch/io/read_any.hpp"

namespace hunch {

/// Reads any format of docs/formats.md, compressed or in an archive; "-" is standard input.
/// Throws InputError, which names the file and the line.
inline Graph read_graph(const std::filesystem::path& path, const ReadOptions& options = {}) {
  return detail::read_any(path.string(), options);
}

}  // namespace hunch
