// Writes GraphML, with values on the vertices or the edges.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "hunch/graph/graph.hpp"
#include "hunch/io/bytes/output.hpp"
#include "hunch/io/text/numbers.hpp"

namespace hunch::detail {

/// The length of the character that starts `text`, or 0 if XML cannot hold it.
inline std::size_t xml_length(std::string_view text) {
  const bool is_control = static_cast<unsigned char>(text[0]) < ' ' && !is_blank(text[0]) &&
                          text[0] != '\n' && text[0] != '\r';
  return is_control || text.starts_with("\xef\xbf\xbe") || text.starts_with("\xef\xbf\xbf")
             ? 0
             : utf8_length(text);
}

/// A byte that XML cannot hold becomes \xNN; then the result is false.
HUNCH_APART inline bool append_xml(std::string& xml, std::string_view text) {
  bool whole = true;
  while (!text.empty()) {
    const std::size_t length = xml_length(text);
    if (length == 0) {
      xml += printable(text.substr(0, 1));
      whole = false;
    } else if (std::string_view("<>&\"\t\n\r").find(text[0]) != std::string_view::npos) {
      xml.append("&#").append(std::to_string(static_cast<int>(text[0]))).append(";");
    } else {
      xml += text.substr(0, length);
    }
    text.remove_prefix(std::max<std::size_t>(1, length));
  }
  return whole;
}

/// Gives one vertex or edge its values, by the index of their key.
class GraphmlValues {
 public:
  explicit GraphmlValues(std::string& xml) : xml_(xml) {}

  HUNCH_APART void number(std::size_t key, double value) {
    open(key);
    // Java, and so Gephi, reads no "inf".
    if (is_finite(value)) append_number(xml_, value);
    if (!is_finite(value))
      xml_ += is_nan(value) ? "NaN" : (std::signbit(value) ? "-Infinity" : "Infinity");
    xml_ += "</data>";
  }
  void text(std::size_t key, std::string_view value) {
    open(key);
    append_xml(xml_, value);
    xml_ += "</data>";
  }

 private:
  void open(std::size_t key) {
    xml_.append("<data key=\"d").append(std::to_string(key)).append("\">");
  }

  std::string& xml_;
};

struct GraphmlKey {
  std::string name;
  /// "node", "edge" or "graph".
  const char* owner = "node";
  bool is_text = false;
};

struct GraphmlContent {
  std::vector<GraphmlKey> keys{};
  /// These are called from several threads.
  std::function<void(GraphmlValues&)> of_graph{};
  std::function<void(Vertex, GraphmlValues&)> of_vertex{};
  /// If set, the edges that it gives for each index below `edge_count` stand for the graph's.
  std::function<Edge(std::size_t, GraphmlValues&)> edge{};
  std::size_t edge_count = 0;
};

HUNCH_COLD inline std::string graphml_head(const Graph& graph, const GraphmlContent& content,
                                           bool has_weights) {
  std::string xml =
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      "<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n";
  for (std::size_t index = 0; index < content.keys.size() + (has_weights ? 1 : 0); ++index) {
    const GraphmlKey key =
        index < content.keys.size() ? content.keys[index] : GraphmlKey{"weight", "edge"};
    xml += joined({"  <key id=\"d", index, "\" for=\"", key.owner, "\" attr.name=\""});
    append_xml(xml, key.name);
    xml += joined({"\" attr.type=\"", key.is_text ? "string" : "double", "\"/>\n"});
  }
  xml += joined({"  <graph edgedefault=\"", graph.directed() ? "" : "un", "directed\">"});
  GraphmlValues values(xml);
  if (content.of_graph) content.of_graph(values);
  return xml + "\n";
}

/// The copies of a repeated weighted edge are written too. Returns what the format could not hold.
inline Notes write_graphml(const Graph& graph, const GraphmlContent& content, Output& output,
                           const Team& team) {
  const VertexNames& names = parts_of(graph).names;
  bool has_weights = graph.weighted();
  for (const GraphmlKey& key : content.keys)
    has_weights = has_weights && (key.name != "weight" || std::string_view(key.owner) != "edge");
  const auto append_name = [&](std::string& xml, const char* before, Vertex vertex) {
    xml += before;
    if (names.is_text()) append_xml(xml, names.text_of(vertex));
    if (!names.is_text()) append_number(xml, names.number_of(vertex));
  };
  const auto append_edge = [&](std::string& xml, const Edge& edge, std::string_view data) {
    append_name(xml, "    <edge source=\"", edge.source);
    append_name(xml, "\" target=\"", edge.target);
    xml.append("\">").append(data);
    if (has_weights) GraphmlValues(xml).number(content.keys.size(), edge.weight);
    xml += "</edge>\n";
  };
  output.write(graphml_head(graph, content, has_weights));
  output.write_each(graph.vertex_count(), 16384, team, [&](std::size_t index, std::string& xml) {
    append_name(xml, "    <node id=\"", static_cast<Vertex>(index));
    GraphmlValues values(xml += "\">");
    if (content.of_vertex) content.of_vertex(static_cast<Vertex>(index), values);
    xml += "</node>\n";
  });
  const auto& repeats = parts_of(graph).repeats;
  const std::size_t rows = content.edge ? 0 : graph.vertex_count();
  const std::size_t singles = content.edge ? content.edge_count : repeats.size();
  output.write_each(rows + singles, 4096, team, [&](std::size_t index, std::string& xml) {
    if (index >= rows) {
      std::string data;
      GraphmlValues values(data);
      const Edge edge = content.edge ? content.edge(index, values) : repeats[index - rows];
      return append_edge(xml, edge, data);
    }
    const auto source = static_cast<Vertex>(index);
    EdgeIndex arc = graph.out().offset(source);
    for (const Vertex target : graph.out().neighbors(source)) {
      if (graph.directed() || source <= target)
        append_edge(xml, {source, target, graph.out().weight(arc)}, "");
      ++arc;
    }
  });
  output.write("  </graph>\n</graphml>\n");

  Notes losses;
  std::string scratch;
  for (Vertex vertex = 0; names.is_text() && losses.empty() && vertex < graph.vertex_count();
       ++vertex) {
    scratch.clear();
    if (!append_xml(scratch, names.text_of(vertex)))
      add_note(losses, {"control characters in names are written as \\xNN"});
  }
  if (!parts_of(graph).coordinates.empty()) add_note(losses, {"the coordinates are left out"});
  return losses;
}

}  // namespace hunch::detail
