// Reads a graph from a file as it is.
#pragma once

#include <filesystem>
#include <string>
#include <utility>

#include "hunch/graph/direction.hpp"
#include "hunch/io/bytes/whole_file.hpp"
#include "hunch/io/detect.hpp"
#include "hunch/io/formats/adjacency_list.hpp"
#include "hunch/io/formats/edge_list.hpp"
#include "hunch/io/formats/hunch_reader.hpp"
#include "hunch/io/formats/konect.hpp"
#include "hunch/io/options.hpp"

namespace hunch {
namespace detail {

inline Graph with_coordinates(const Graph& graph, ByteStream stream, const Team& team) {
  GraphParts parts = graph.parts();
  if (parts.names.is_text() || !parts.names.numbers.empty() || parts.names.first != 1) {
    stream.fail("gives coordinates to vertices 1 to N, and the graph names its vertices otherwise");
  }
  parts.notes.push_back("read the coordinates in " + stream.name());
  parts.coordinates = read_coordinates(TextReader(std::move(stream)), graph.vertex_count());
  return {std::move(parts), team};
}

inline Graph read_text(Input& input, Format format, const ReadOptions& options, const Team& team) {
  GraphParts parts{.notes = input.notes()};
  TextReader reader(std::move(input.stream()));
  switch (format == Format::detect ? detect_text(reader, input.path(), options) : format) {
    case Format::adjacency:
      return read_adjacency_list(reader, std::move(parts), options, team);
    case Format::matrix_market:
      return read_matrix_market(reader, std::move(parts), options, team);
    case Format::metis:
      return read_metis(reader, std::move(parts), team);
    case Format::ligra:
      return read_ligra(reader, std::move(parts), options, team);
    case Format::moving_ai:
      return read_moving_ai(reader, std::move(parts), team);
    case Format::dimacs: {
      const Graph graph = read_dimacs(reader, std::move(parts), options, team);
      auto beside = options.coordinates.empty() ? input.sibling(".co") : std::nullopt;
      return beside ? with_coordinates(graph, std::move(*beside), team) : graph;
    }
    default:
      return is_konect(without_blank_start(reader.sample()))
                 ? read_konect(reader, std::move(parts), options, team)
                 : read_edge_list(reader, input, options, team);
  }
}

inline Graph read_as_stored(Input& input, const ReadOptions& options, const Team& team) {
  const Format format = options.format == Format::detect ? detect_binary(input) : options.format;
  if (format != Format::hunch && format != Format::gap)
    return read_text(input, format, options, team);
  const SharedArray<char> bytes = whole_content(input);
  const std::string& file = input.stream().name();
  if (format == Format::hunch) return HunchReader(bytes, team).read({.notes = input.notes()}, file);
  return GapReader({bytes.data(), bytes.size()}, file, extension(input.path()) == "wsg")
      .read({.notes = input.notes()}, team);
}

/// Applies the direction and weighting that `options` ask for, where the reader has not.
inline Graph as_asked(Graph graph, const ReadOptions& options, const Team& team) {
  if (options.weighted == false) graph = as_unweighted(graph, team);
  if (!options.directed) return graph;
  return *options.directed ? as_directed(graph, team) : as_undirected(graph, team);
}

}  // namespace detail

/// Reads any format of docs/formats.md, compressed or in an archive; "-" is standard input.
/// Throws InputError, which names the file and the line.
inline Graph read_graph(const std::filesystem::path& path, const ReadOptions& options = {}) {
  if (options.columns.size() == 1 || options.columns.size() > 3) {
    throw UsageError("--columns takes a source, a target and perhaps a weight");
  }
  const detail::Team team(options.threads);
  detail::Input input(path.string(), options.member);
  Graph graph = detail::read_as_stored(input, options, team);
  if (!options.coordinates.empty()) {
    graph = detail::with_coordinates(
        graph, detail::decompressed(detail::open_stream(options.coordinates)), team);
  }
  return detail::as_asked(std::move(graph), options, team);
}

}  // namespace hunch
