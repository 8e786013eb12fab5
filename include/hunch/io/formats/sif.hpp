// Cytoscape's SIF: a source, a relation and any number of targets on each line, or a lone vertex.
#pragma once

#include <string_view>

#include "hunch/io/formats/collector.hpp"

namespace hunch::detail {

HUNCH_LIGHT inline void collect_sif(TextReader& reader, const ReadOptions& options,
                                    Collector& graph) {
  // Where a file has tabs, names may have spaces.
  const bool has_tabs = reader.sample().find('\t') != std::string_view::npos;
  const char separator = options.table.separator.value_or(has_tabs ? '\t' : ' ');
  reader.allow_long_lines();
  if (options.table.header == true) reader.next_line();
  Fields fields;
  bool has_rows = false;
  while (const auto line = reader.next_line()) {
    graph.line = reader.line();
    if (!fields.split(*line, separator)) fields.split_bare(*line, separator);
    if (fields.empty() || (line->starts_with("# ") && !has_rows)) continue;
    if (!has_tabs && !options.table.separator && line->find('\t') != std::string_view::npos)
      graph.fail({"found a tab, and earlier lines have none; say --separator tab or space"});
    if (fields.size() == 2) {
      graph.fail(
          {"found ", cite(*line),
           ", expected a source, a relation and a target; for pairs, say --format edgelist"});
    }
    has_rows = true;
    const Vertex source = graph.vertex(fields[0]);
    for (std::size_t index = 2; index < fields.size(); ++index) {
      if (!fields[index].empty()) graph.add_edge(source, graph.vertex(fields[index]));
    }
  }
}

}  // namespace hunch::detail
