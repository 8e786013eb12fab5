// The CSV of Neo4j's apoc.export: a row for each node and each relationship, in one table.
#pragma once

#include "hunch/io/formats/matrix.hpp"

namespace hunch::detail {

/// The nodes' properties stand before "_start", and the relationships' after "_type".
HUNCH_LIGHT inline void collect_neo4j(TextReader& reader, char separator, Collector& graph) {
  reader.allow_quoted_breaks(separator);
  graph.rules = {.prefers_labels = true, .unlisted = GraphRules::Unlisted::noted};
  Fields fields;
  while (next_fields(reader, separator, false, fields) && fields[0] != "_id") {
  }
  const Words header = fields.words();
  const std::size_t start = index_of(header, "_start");
  const std::size_t end = index_of(header, "_end");
  const std::size_t name = index_of(header, "name");
  while (next_fields(reader, separator, false, fields)) {
    graph.line = reader.line();
    if (fields[start].empty() && fields[end].empty()) {
      graph.label(graph.list(fields[0]), name < start ? fields[name] : "", true);
      continue;
    }
    for (std::size_t column = std::max(start, end) + 1; column < header.size(); ++column)
      graph.attribute(header[column], fields[column]);
    const Vertex source = graph.vertex(fields[start]);
    graph.add_edge(source, graph.vertex(fields[end]));
  }
}

}  // namespace hunch::detail
