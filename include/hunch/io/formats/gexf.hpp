// GEXF, Gephi's format.
#pragma once

#ifdef HUNCH_WITH_EXPAT

#include <string>
#include <string_view>

#include "hunch/io/formats/graphml.hpp"

namespace hunch::detail {

class GexfReader final : public XmlReader {
 public:
  HUNCH_COLD GexfReader(TextReader& reader, Collector& graph) : XmlReader(reader), graph_(graph) {
    graph.rules = {
        .way = Way::undirected, .prefers_labels = true, .unlisted = GraphRules::Unlisted::noted};
  }

 private:
  static Way way_of(std::string_view type) {
    if (type.empty()) return Way::unsaid;
    return type == "directed" || type == "Directed" ? Way::directed : Way::undirected;
  }

  void open(std::string_view element) override {
    if (element == "node") {
      graph_.line = line();
      graph_.label(graph_.list(attribute("id")), attribute("label"), false);
      graph_.rules.prefers_labels = graph_.rules.prefers_labels && is_counted_id(attribute("id"));
    } else if (element == "edge") {
      if (std::exchange(in_edge_, true)) fail({"an edge lies inside an edge, which is not read"});
      graph_.line = line();
      edge_.source = graph_.vertex(attribute("source"));
      edge_.target = graph_.vertex(attribute("target"));
      way_ = way_of(attribute("type"));
      graph_.attribute("weight", attribute("weight"));
    } else if (element == "attvalue") {
      // Version 1.0 says "id". Gephi declares no attribute for a weight that changes with time.
      const std::string_view id = attribute(attribute("for").empty() ? "id" : "for");
      const Vertex key = keys_.find(id);
      if (in_edge_ && id != "networkx_key" && (key == no_vertex || titles_[key] != "networkx_key"))
        graph_.attribute(key == no_vertex ? id : titles_[key], attribute("value"));
    } else {
      open_other(element);
    }
  }

  HUNCH_LIGHT void open_other(std::string_view element) {
    if (depth() == 1 && element != "gexf") fail({"found ", cite(element), ", expected gexf"});
    if (element == "graph") {
      if (std::exchange(has_graph_, true))
        fail({"the file holds a second graph, expected one; save them apart"});
      if (way_of(attribute("defaultedgetype")) == Way::directed) graph_.rules.way = Way::directed;
      if (attribute("mode") == "dynamic")
        graph_.note({"ignored the times: every edge is kept, with its last weight"});
    } else if (element == "attributes") {
      of_edges_ = attribute("class") == "edge";
    } else if (element == "attribute" && of_edges_) {
      key_ = keys_.intern(attribute("id"));
      titles_.resize(keys_.size());
      titles_[key_] = attribute(attribute("title").empty() ? "id" : "title");
      graph_.line = line();
      graph_.require_room(keys_.bytes() + (title_bytes_ += titles_[key_].size()));
    } else if (element == "default") {
      keep_text();
    }
  }

  void close(std::string_view element) override {
    if (element == "edge") {
      graph_.add_edge(edge_.source, edge_.target, way_);
      in_edge_ = false;
    } else if (element == "default" && of_edges_ && key_ != no_vertex) {
      graph_.default_attribute(titles_[key_], text());
    }
  }

  Collector& graph_;
  // The attributes of edges.
  NameTable keys_;
  Words titles_;
  std::uint64_t title_bytes_ = 0;
  Vertex key_ = no_vertex;
  bool of_edges_ = false;
  bool has_graph_ = false;
  bool in_edge_ = false;
  Arc edge_{};
  Way way_ = Way::unsaid;
};

}  // namespace hunch::detail

#endif
