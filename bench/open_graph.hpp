// Opens a .hunch file with no other reader, which keeps the benchmarks quick to build.
#pragma once

#include <string>

#include "hunch/io/bytes/whole_file.hpp"
#include "hunch/io/formats/hunch_reader.hpp"

inline hunch::Graph open_graph(const std::string& path) {
  hunch::detail::Input input(path);
  return hunch::detail::HunchReader(hunch::detail::whole_content(input), hunch::detail::Team())
      .read({}, path);
}
