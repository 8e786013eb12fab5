// Hands a graph to the writer of the format that a file's name asks for.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <string>
#include <vector>

#include "hunch/io/formats/gap_writer.hpp"
#include "hunch/io/formats/graphml_writer.hpp"
#include "hunch/io/formats/hunch_writer.hpp"
#include "hunch/io/formats/text_writer.hpp"
#include "hunch/io/options.hpp"

namespace hunch::detail {

/// The format that `path` asks for, checked before any work is done.
HUNCH_COLD inline std::string output_format(const std::string& path, const std::string& given) {
  std::string format = given.empty() ? extension(path) : given;
  if (format.empty() || is_one_of(format, "edges edgelist snap")) format = "txt";
  if (is_one_of(format, "hunch txt el wel csv tsv mtx graphml sg wsg")) return format;
  throw UsageError(path + ": cannot write the format " + in_quotes(format) +
                   ", expected hunch, txt, el, wel, csv, tsv, mtx, graphml, sg or wsg");
}

inline GraphmlContent content_of(const Graph& graph,
                                 const std::vector<VertexAttribute>& attributes) {
  GraphmlContent content;
  for (const VertexAttribute& attribute : attributes) {
    const bool is_text = !attribute.texts.empty();
    std::size_t size = is_text ? attribute.texts.size() : attribute.values.size();
    if (size == graph.vertex_count() && !attribute.present.empty()) size = attribute.present.size();
    if (size != graph.vertex_count()) {
      throw UsageError(
          joined({"the attribute ", cite(attribute.name), " has ", count_of(size, "value"),
                  ", expected one for each of ", graph.vertex_count(), " vertices"}));
    }
    content.keys.push_back({.name = attribute.name, .is_text = is_text});
  }
  content.of_vertex = [&attributes](Vertex vertex, GraphmlValues& values) {
    for (std::size_t key = 0; key < attributes.size(); ++key) {
      const VertexAttribute& attribute = attributes[key];
      if (!attribute.present.empty() && !attribute.present[vertex]) continue;
      if (attribute.texts.empty()) values.number(key, attribute.values[vertex]);
      if (!attribute.texts.empty()) values.text(key, attribute.texts[vertex]);
    }
  };
  return content;
}

HUNCH_COLD inline std::vector<std::string> write_any(const Graph& graph, const std::string& path,
                                                     const WriteOptions& options) {
  const std::string format = output_format(path, options.format);
  const Team team(options.threads);
  Output output(path);
  std::vector<std::string> losses;
  if (format == "graphml") {
    losses = write_graphml(graph, content_of(graph, options.attributes), output, team);
  } else if (format == "hunch") {
    write_hunch(graph, output, team);
  } else if (format == "sg" || format == "wsg") {
    losses = write_gap(graph, format == "wsg", output, team);
  } else {
    losses = write_text_graph(graph, format, output, team);
  }
  if (format != "graphml" && !options.attributes.empty())
    losses.emplace_back("the attributes are left out");
  output.commit();
  return losses;
}

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
