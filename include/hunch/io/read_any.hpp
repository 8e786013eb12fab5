// Hands a file to the reader of its format, and applies the options that every format shares.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <optional>
#include <string>
#include <utility>

#include "hunch/io/as_asked.hpp"
#include "hunch/io/bytes/whole_file.hpp"
#include "hunch/io/detect.hpp"
#include "hunch/io/formats/edge_list.hpp"
#include "hunch/io/formats/gexf.hpp"
#include "hunch/io/formats/gml.hpp"
#include "hunch/io/formats/graphml.hpp"
#include "hunch/io/formats/hunch_reader.hpp"
#include "hunch/io/formats/konect.hpp"
#include "hunch/io/formats/matrix.hpp"
#include "hunch/io/formats/neighbour_lines.hpp"
#include "hunch/io/formats/neo4j.hpp"
#include "hunch/io/formats/node_link.hpp"
#include "hunch/io/formats/pajek.hpp"
#include "hunch/io/formats/sif.hpp"
#include "hunch/io/options.hpp"

namespace hunch::detail {

HUNCH_COLD inline Graph with_coordinates(const Graph& graph, ByteStream&& stream,
                                         const Team& team) {
  GraphParts parts = parts_of(graph);
  if (parts.names.is_text() || !parts.names.numbers.empty() || parts.names.first != 1)
    stream.fail(
        {"gives coordinates to vertices 1 to N, and the graph names its vertices otherwise"});
  add_note(parts.notes, {"read the coordinates in ", stream.name()});
  TextReader reader(std::move(stream));
  parts.coordinates = read_coordinates(reader, graph.vertex_count());
  return {std::move(parts), team};
}

[[noreturn]] HUNCH_COLD inline void fail_without(const TextReader& reader, const char* format,
                                                 const char* library, const char* target) {
  reader.fail(1, {"this is a ", format, " file, and this program was built without ", library,
                  "; link the CMake target ", target, ", or save the graph as GML or CSV"});
}

/// The formats that a Collector gathers. `separator` is for the tables among them.
HUNCH_COLD inline Graph read_collected(TextReader& reader, Format format, char separator,
                                       GraphParts& parts, const ReadOptions& options,
                                       const Team& team) {
  ReadOptions named = options;
  if (options.columns.size() == 3) named.weight = options.columns[2];
  Collector graph(reader, named, parts);
  if (format == Format::gml) GmlReader(reader, graph).collect();
  if (format == Format::pajek) PajekReader(reader, options.member, graph).collect();
  if (format == Format::sif) collect_sif(reader, options, graph);
  if (format == Format::lgl) collect_lgl(reader, graph);
  if (format == Format::adjacency) collect_multiline_list(reader, graph);
  if (format == Format::detect) collect_neo4j(reader, separator, graph);
  if (format == Format::edge_index) collect_edge_index(reader, separator, graph);
#ifdef HUNCH_WITH_EXPAT
  if (format == Format::graphml) GraphmlReader(reader, graph).read();
  if (format == Format::gexf) GexfReader(reader, graph).read();
#else
  if (format == Format::graphml || format == Format::gexf)
    fail_without(reader, format == Format::gexf ? "GEXF" : "GraphML", "Expat", "hunch::xml");
#endif
#ifdef HUNCH_DETAIL_READS_JSON
  if (format == Format::json) NodeLinkReader(reader, options, graph).collect();
#else
  if (format == Format::json) fail_without(reader, "JSON", "nlohmann/json", "hunch::json");
#endif
  return graph.finish(team);
}

/// `shape` is that of the table, or Format::detect.
HUNCH_COLD inline Graph read_table(TextReader& reader, Format shape, const Input& input,
                                   GraphParts& parts, const ReadOptions& options,
                                   const Team& team) {
  const Table table =
      plan_graph_table(reader, extension(input.path()), options, shape, parts.notes);
  if (shape == Format::edge_list) return read_edge_list(reader, table, input, parts, options, team);
  if (shape == Format::matrix) return read_matrix(reader, table, parts, options, team);
  if (shape != Format::sif)
    return read_collected(reader, shape, table.separator, parts, options, team);
  ReadOptions as_found = options;
  as_found.table.separator = table.separator;
  skip_to_line(reader, table.head_end + 1);
  return read_collected(reader, shape, table.separator, parts, as_found, team);
}

/// For the formats whose weights have no name to pick.
HUNCH_COLD inline void refuse_weight_name(const std::string& file, const ReadOptions& options) {
  if (options.weight.empty() || options.weight == "weight") return;
  fail_at(file, 0,
          {"--weight names ", cite(options.weight),
           ", and this format has no named attributes; leave it out"});
}

HUNCH_COLD inline Graph read_text(TextReader& reader, Format format, const Input& input,
                                  GraphParts& parts, const ReadOptions& options, const Team& team) {
  if (format == Format::detect) format = detect_text(reader, input.path(), options);
  if (format == Format::pajek) {
    ReadOptions of_network = options;
    of_network.member = input.inner_member();
    return read_collected(reader, format, ' ', parts, of_network, team);
  }
  input.refuse_inner_member();
  const bool is_list = format == Format::detect || format == Format::edge_list;
  const bool konect = is_list && is_konect(without_blank_start(reader.sample()));
  if ((is_list && !konect) || format == Format::matrix || format == Format::edge_index)
    return read_table(reader, format, input, parts, options, team);
  if (format >= Format::graphml ||
      (format == Format::adjacency && is_multiline_list(reader.sample())))
    return read_collected(reader, format, ' ', parts, options, team);
  refuse_weight_name(reader.name(), options);
  if (konect) return read_konect(reader, parts, options, team);
  if (format == Format::adjacency) return read_adjacency_list(reader, parts, options, team);
  if (format == Format::matrix_market) return read_matrix_market(reader, parts, options, team);
  if (format == Format::metis) return read_metis(reader, parts, options, team);
  if (format == Format::ligra) return read_ligra(reader, parts, options, team);
  if (format == Format::moving_ai) return read_moving_ai(reader, parts, team);
  const Graph graph = read_dimacs(reader, parts, options, team);
  auto beside = options.coordinates.empty() ? input.sibling(".co") : std::nullopt;
  return beside ? with_coordinates(graph, std::move(*beside), team) : graph;
}

HUNCH_COLD inline Graph read_as_stored(Input& input, const ReadOptions& options, const Team& team) {
  const Format format = options.format == Format::detect ? detect_binary(input) : options.format;
  GraphParts parts{.notes = input.take_notes()};
  if (format != Format::hunch && format != Format::gap) {
    TextReader reader(std::move(input.stream()));
    return read_text(reader, format, input, parts, options, team);
  }
  input.refuse_inner_member();
  const std::string& file = input.stream().name();
  refuse_weight_name(file, options);
  const SharedArray<char> bytes = whole_content(input);
  if (format == Format::hunch) return HunchReader(bytes, team).read(std::move(parts), file);
  return GapReader({bytes.data(), bytes.size()}, file, extension(input.path()) == "wsg")
      .read(parts, team);
}

HUNCH_COLD inline Graph read_any(const std::string& path, const ReadOptions& options) {
  if (options.columns.size() == 1 || options.columns.size() > 3)
    throw UsageError("--columns takes a source, a target and perhaps a weight");
  if (!options.weight.empty() && (options.weighted == false || options.columns.size() == 3))
    throw UsageError("--weight goes neither with --unweighted nor with a third of --columns");
  const Team team(options.threads);
  Input input(path, options.member);
  Graph graph = read_as_stored(input, options, team);
  // What follows the data shows only once it is all read.
  for (const std::string& note : input.take_notes()) graph = with_note(graph, note, team);
  if (!options.coordinates.empty())
    graph = with_coordinates(graph, decompressed(open_stream(options.coordinates), nullptr), team);
  return as_asked(std::move(graph), options, team);
}

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
