// What a caller can tell the readers, where a file does not say it or is ambiguous, and the
// writers.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace hunch {

enum class Format : std::uint8_t {
  detect,
  edge_list,  ///< SNAP, KONECT, GAP's .el and .wel, Graphalytics, CSV and TSV
  adjacency,
  matrix_market,
  metis,
  dimacs,  ///< and PACE
  ligra,
  gap,  ///< .sg and .wsg
  moving_ai,
  hunch,
  graphml,
  gexf,
  gml,
  pajek,
  json,  ///< node-link, as NetworkX, D3 and Cytoscape write it
  sif,
  matrix,      ///< an adjacency matrix as a table
  edge_index,  ///< a row of sources above a row of targets
  lgl,
};

enum class Names : std::uint8_t {
  detect,
  numbers,
  text,
  ids,     ///< where a format gives a vertex both an id and a label
  labels,  ///< likewise
};

/// For any table of text: an edge list, labels, priors or updates. Unset fields are detected.
struct TableOptions {
  /// A space stands for any run of spaces and tabs.
  std::optional<char> separator{};
  /// '.' or ','; the other one then groups thousands.
  std::optional<char> decimal{};
  std::optional<bool> header{};
};

struct ReadOptions {
  Format format = Format::detect;
  std::optional<bool> directed{};
  /// True gives each line of an unweighted edge list the weight 1; false ignores the weights.
  std::optional<bool> weighted{};
  TableOptions table{};
  /// The source, target and optional weight columns, by header name or by number from 1.
  std::vector<std::string> columns{};
  Names names = Names::detect;
  /// The file to read from an archive, or the network from a Pajek project: its name or number.
  std::string member{};
  /// A DIMACS .co file. By default, the one beside the graph.
  std::string coordinates{};
  int threads = 0;
  /// The attribute or column that holds the weights.
  std::string weight{};
};

struct UpdateOptions {
  /// The lines in a batch.
  std::size_t batch = 1000;
  /// For events: an edge is removed once its last event is this much older than the newest.
  std::optional<double> window{};
  /// Reads past the weights, for a graph that has none.
  bool ignore_weights = false;
  TableOptions table{};
};

/// A value for each vertex, such as a kernel's `values`.
struct VertexAttribute {
  std::string name;
  std::vector<double> values;
  /// In place of `values`, for an attribute that is text.
  std::vector<std::string> texts{};
  /// If not empty: whether each vertex has a value.
  std::vector<bool> present{};
};

struct WriteOptions {
  /// hunch, txt, el, wel, csv, tsv, mtx, graphml, sg or wsg. By default, the file's extension.
  std::string format{};
  int threads = 0;
  /// Only GraphML holds them.
  std::vector<VertexAttribute> attributes{};
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
