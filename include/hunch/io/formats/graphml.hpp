// GraphML, as NetworkX, igraph, OSMnx, Gephi, yEd and Cytoscape write it.
#pragma once

#ifdef HUNCH_WITH_EXPAT

#include <string>
#include <string_view>
#include <vector>

#include "hunch/io/formats/collector.hpp"
#include "hunch/io/text/xml.hpp"

namespace hunch::detail {

/// "17", "17.0", "n17" or "n1::n7": an id that a program counted out.
HUNCH_LIGHT inline bool is_counted_id(std::string_view id) {
  return id.find_first_not_of("0123456789.n:") == std::string_view::npos && !id.empty() &&
         is_digit(id.back());
}

class GraphmlReader final : public XmlReader {
 public:
  HUNCH_COLD GraphmlReader(TextReader& reader, Collector& graph)
      : XmlReader(reader), graph_(graph) {
    graph.rules = {.prefers_labels = true, .unlisted = GraphRules::Unlisted::noted};
  }

 private:
  void open(std::string_view element) override {
    if (data_depth_ != 0) {
      if (element == "NodeLabel" && !in_edge_) keep_text();
    } else if (element == "data" || element == "default") {
      if (element == "data") key_ = keys_.find(attribute("key"));
      data_depth_ = depth();
      keep_text();
    } else if (element == "node") {
      graph_.line = line();
      nodes_.push_back(graph_.list(attribute("id")));
      graph_.rules.prefers_labels = graph_.rules.prefers_labels && is_counted_id(attribute("id"));
    } else if (element == "edge") {
      open_edge();
    } else {
      open_other(element);
    }
  }

  HUNCH_LIGHT void open_edge() {
    if (in_edge_) fail({"an edge lies inside an edge, which is not read"});
    in_edge_ = true;
    graph_.line = line();
    edge_.source = graph_.vertex(attribute("source"));
    edge_.target = graph_.vertex(attribute("target"));
    const std::string_view directed = attribute("directed");
    way_ = directed == "true" || directed == "1" ? Way::directed : Way::undirected;
    if (directed.empty()) way_ = ways_.empty() ? Way::unsaid : static_cast<Way>(ways_.back());
    graph_.attribute("weight", attribute("weight"));
  }

  HUNCH_LIGHT void open_other(std::string_view element) {
    if (depth() == 1 && element != "graphml") fail({"found ", cite(element), ", expected graphml"});
    if (element == "hyperedge") fail({"the graph has a hyperedge, expected edges with two ends"});
    if (element == "locator") fail({"the graph lies in another file, which is not followed"});
    if (element == "key") {
      // NetworkX calls its keys d0, d1 and so on. Its ids are the names, whatever else a node has.
      const std::string_view id = attribute("id");
      const std::string_view name = attribute("attr.name");
      key_ = keys_.intern(id);
      key_names_.resize(keys_.size());
      key_names_[key_] = name.empty() ? id : name;
      is_edge_key_ = attribute("for").empty() || is_one_of(attribute("for"), "edge all");
      graph_.line = line();
      graph_.require_room(keys_.bytes() + (key_bytes_ += name.size()));
    }
    if (element != "graph") return;
    const std::string_view edges = attribute("edgedefault");
    Way way = edges == "directed" ? Way::directed : Way::undirected;
    if (edges.empty()) way = ways_.empty() ? Way::unsaid : static_cast<Way>(ways_.back());
    if (ways_.empty() && std::exchange(has_graph_, true))
      fail({"the file holds a second graph, expected one; save them apart"});
    if (ways_.empty()) graph_.rules.way = way;
    if (!ways_.empty() && !std::exchange(has_groups_, true))
      graph_.note({"read the graphs inside nodes as part of the whole"});
    ways_ += static_cast<char>(way);
  }

  void close(std::string_view element) override {
    if (data_depth_ == depth()) {
      data_depth_ = 0;
      if (key_ != no_vertex) take_value(element == "default");
    } else if (data_depth_ != 0) {
      if (element == "NodeLabel" && !in_edge_ && !nodes_.empty())
        graph_.label(nodes_.back(), without_space(text()), false);
    } else if (element == "node") {
      nodes_.pop_back();
    } else if (element == "edge") {
      graph_.add_edge(edge_.source, edge_.target, way_);
      in_edge_ = false;
    } else if (element == "graph") {
      ways_.pop_back();
    }
  }

  HUNCH_LIGHT static std::string_view without_space(std::string_view text) {
    const std::size_t first = text.find_first_not_of(" \t\n");
    if (first == std::string_view::npos) return {};
    return text.substr(first, text.find_last_not_of(" \t\n") + 1 - first);
  }

  HUNCH_LIGHT void take_value(bool is_default) {
    const std::string& name = key_names_[key_];
    if (is_default) {
      if (is_edge_key_) graph_.default_attribute(name, without_space(text()));
    } else if (in_edge_) {
      if (name != "id" && name != "key" && name != "SUID")
        graph_.attribute(name, without_space(text()));
    } else if (nodes_.size() == ways_.size() && !nodes_.empty() &&
               is_one_of(name, "name Name label Label")) {
      const std::string_view id = keys_.name(key_);
      if (id.size() > 1 && id[0] == 'd' && is_digit(id[1])) graph_.rules.prefers_labels = false;
      graph_.label(nodes_.back(), text(), name[1] == 'a' && name[2] == 'm');
    }
  }

  Collector& graph_;
  NameTable keys_;
  Words key_names_;
  std::uint64_t key_bytes_ = 0;
  Vertex key_ = no_vertex;
  bool is_edge_key_ = false;
  // Of the open data or default element, or 0.
  std::size_t data_depth_ = 0;
  // The open nodes, and the Way of each open graph.
  std::vector<Vertex> nodes_;
  std::string ways_;
  bool has_graph_ = false;
  bool has_groups_ = false;
  bool in_edge_ = false;
  Arc edge_{};
  Way way_ = Way::unsaid;
};

}  // namespace hunch::detail

#endif
