// Graphs in JSON: the node-link form of NetworkX and D3, and its kin: NetworkX's adjacency form,
// Cytoscape's elements, Graphology's and JGF's graphs, and pandas' tables of edges.
#pragma once

#include "hunch/io/text/json.hpp"

#ifdef HUNCH_DETAIL_READS_JSON

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hunch/io/formats/collector.hpp"
#include "hunch/io/formats/json_item.hpp"

namespace hunch::detail {

/// An object is an item, a node or an edge, by the key of the list that it is in.
class NodeLinkReader final : public JsonReader {
 public:
  HUNCH_COLD NodeLinkReader(TextReader& reader, const ReadOptions& options, Collector& graph)
      : JsonReader(reader), options_(options), graph_(graph) {}

  HUNCH_COLD void collect() {
    read();
    graph_.line = 0;
    if (has_1252()) graph_.note({"read the bytes that are not UTF-8 as Windows-1252"});
    if (!has_edge_list_ && graph_.edge_count() == 0) add_columns();
    add_neighbours();
    // To NetworkX, an edge's "directed" is an attribute like any other.
    if (is_networkx_) graph_.forget_ways();
    GraphRules& rules = graph_.rules;
    if (graph_.listed_count() == 0) return;
    rules.assumed_way = Way::undirected;  // as NetworkX reads it
    if (rules.way == Way::unsaid && directed_dialect_ != nullptr && !is_networkx_) {
      rules.assumed_way = Way::directed;
      if (!options_.directed)
        graph_.note({directed_dialect_, " edges are directed; --undirected says otherwise"});
    }
    rules.ends_by_label = true;
    rules.ends_by_place = ends_are_numbers_;
    rules.prefers_labels = lacks_ids_ || (ids_are_counted_ && !is_networkx_);
    rules.unlisted = lacks_ids_ ? GraphRules::Unlisted::refused : GraphRules::Unlisted::noted;
  }

 private:
  enum class Kind : std::uint8_t { none, node, edge, either, neighbour, pair };

  HUNCH_LIGHT void take(Event event, std::string_view text) override {
    if (kind_ != Kind::none && depth() == item_depth_) return add_item();
    if (kind_ != Kind::none) return take_in_item(event, text);
    if (event == Event::close) return;
    const std::size_t level = depth();
    const std::string& list = key(level == 0 ? 0 : level - 1);
    const bool opens = event == Event::object || event == Event::array;
    // What describes the graph may have lists of its own, under any name.
    const bool is_described = is_networkx_ || has_top_list_;
    const bool is_main =
        (level <= 2 && !(level == 2 && is_described && list == "graph")) ||
        (level <= 4 && is_one_of(key(1), is_described ? "elements" : "graph graphs elements data"));
    if (is_main && opens && is_one_of(key(level), "links edges adjacency elements")) {
      has_edge_list_ = true;
      has_top_list_ = has_top_list_ || level == 1;
    }
    if (level == 2 && list == "adjacency") ++adjacency_rows_;
    if (is_main && is_one_of(list, "nodes vertices") && (opens || is_array(level))) {
      if (level > 2 && (key(1) == "graphs" || (key(1) == "graph" && !is_array(level))))
        directed_dialect_ = "JSON Graph Format's";
      open_item(Kind::node, event, text);
    } else if (is_main && (opens || is_array(level)) && is_one_of(list, "links edges")) {
      if (event != Event::object && (!opens || !is_array(level)))
        fail({"expected an object with a 'source' and a 'target' for each of the ", cite(list)});
      open_item(event == Event::array ? Kind::pair : Kind::edge, event, text);
    } else if (event == Event::object && level == 3 && key(1) == "adjacency") {
      open_item(Kind::neighbour, event, text);
    } else if (opens && is_array(level) && (level == 1 || (level == 2 && list == "elements"))) {
      open_item(event == Event::array ? Kind::pair : Kind::either, event, text);
    } else if (!opens) {
      take_outside(text);
    }
    if (level == 0 && ++values_ > 1) add_line();
  }

  HUNCH_LIGHT void take_outside(std::string_view text) {
    const std::size_t level = depth();
    const std::string& name = key(level);
    if (level == 0) fail({"found ", cite(text), ", expected an object or a list"});
    if (level == 1 ||
        (level <= 3 && !top_says_way_ && is_one_of(key(1), "graph graphs options settings"))) {
      if (name == "multigraph") is_networkx_ = true;
      const bool is_type = name == "type" && is_one_of(text, "directed undirected mixed");
      if ((name == "directed" && (level == 1 || !is_networkx_)) || is_type) {
        // In a mixed graph, an edge is directed unless it says otherwise.
        const bool directed = is_one_of(text, "true 1 directed mixed");
        graph_.rules.way = directed ? Way::directed : Way::undirected;
        top_says_way_ = level == 1;
      }
    }
    // The rest may be a table: a row for each line of the file, or a list for each column.
    if (level > 2 || has_edge_list_ || graph_.listed_count() > 0) return;
    keep(cells_, columns_.intern(key(1)), texts_.intern(text));
  }

  HUNCH_LIGHT void keep(std::vector<Vertex>& list, Vertex first, Vertex second) {
    list.push_back(first);
    list.push_back(second);
    graph_.require_room(columns_.bytes() + texts_.bytes() + (16 * list.size()));
  }

  HUNCH_LIGHT void open_item(Kind kind, Event event, std::string_view text) {
    graph_.line = line();
    item_.clear();
    places_ = item_bytes_ = 0;
    kind_ = kind;
    item_depth_ = depth();
    // A node may be its id alone, or stand under it.
    const bool is_scalar = event == Event::number || event == Event::text;
    outer_id_ = kind != Kind::node ? "" : (is_scalar ? text : key(depth()));
    if (kind == Kind::node && event != Event::object && event != Event::array) add_item();
  }

  HUNCH_LIGHT void take_in_item(Event event, std::string_view text) {
    graph_.require_room(item_bytes_ += 2 * (text.size() + key(depth()).size()));
    if (value_depth_ != 0) return take_part(event, text);
    std::size_t level = item_depth_ + 1;
    std::string_view name = key(level);
    if (is_array(level)) {
      // [source, target, weight], or [source, target, {attributes}].
      const bool is_node = kind_ == Kind::node;
      if (depth() == level && event != Event::close && ++places_ > 3 && !is_node)
        fail({"found a list of more than 3 values, expected a source, a target and a weight"});
      if (places_ > 1 && is_node) return;
      name = places_ == 1 ? (is_node ? "id" : "source") : (places_ == 2 ? "target" : "weight");
      if (places_ == 3 && depth() > level && !is_array(level + 1)) name = key(++level);
    } else if (depth() > level && !is_array(level + 1) &&
               is_one_of(name, "data attributes properties metadata")) {
      name = key(++level);
    }
    if (depth() != level || event == Event::close || event == Event::null) return;
    const bool opens = event == Event::object || event == Event::array;
    if (opens && !names_a_node(name)) return;
    item_.add(name, text, level > item_depth_ + 1, event == Event::number);
    graph_.require_room(item_bytes_ += 2 * sizeof(JsonItem::Value));
    if (!opens) return;
    value_depth_ = level;
    value_is_tuple_ = event == Event::array;
    if (value_is_tuple_) item_.last().text = "(";
  }

  HUNCH_LIGHT bool names_a_node(std::string_view name) const {
    return is_one_of(name,
                     "id Id ID key name label source target Source Target from to src dst u v") ||
           index_of(options_.columns, name) < 2;
  }

  // A tuple is named as Python shows it; after a layout, D3 has the whole node at each end.
  HUNCH_LIGHT void take_part(Event event, std::string_view text) {
    std::string& value = item_.last().text;
    if (depth() == value_depth_) {
      if (value_is_tuple_) value += ')';
      value_depth_ = 0;
    } else if (!value_is_tuple_) {
      const bool is_own = depth() == value_depth_ + 1 && !text.empty();
      if (is_own && (key(depth()) == "id" || (key(depth()) == "name" && value.empty())))
        value = text;
    } else if (event == Event::close) {
      value += ')';
    } else {
      if (!value.ends_with('(')) value += ", ";
      const char* const quote = event == Event::text ? "'" : "";
      if (event == Event::array || event == Event::object) text = "(";
      value.append(quote).append(event == Event::null ? "None" : text).append(quote);
      graph_.require_room(2 * value.size());
    }
  }

  HUNCH_LIGHT void add_item() {
    const Kind kind = std::exchange(kind_, Kind::none);
    if (kind == Kind::neighbour) return keep_neighbour();
    if (kind == Kind::node) return add_node();
    const Words unasked;
    const auto [source, target] = item_.ends(kind == Kind::pair ? unasked : options_.columns);
    if (kind == Kind::either && source == nullptr && target == nullptr &&
        (item_depth_ == 2 || !item_.text_of("id Id ID key").empty()))
      return add_node();
    if (source == nullptr || target == nullptr)
      fail({"an edge lacks 'source' or 'target'; say --columns SOURCE,TARGET for other keys"});
    if (source->is_nested) directed_dialect_ = "Cytoscape's";
    ends_are_numbers_ = ends_are_numbers_ && source->is_number && target->is_number;
    // Of two values of one name, the later counts.
    for (const bool is_nested : {true, false}) {
      for (const JsonItem::Value& value : item_.values()) {
        if (value.is_nested == is_nested && &value != source && &value != target &&
            !is_one_of(value.key, "id Id ID key index SUID name label"))
          graph_.attribute(value.key, value.text);
      }
    }
    Way way = Way::unsaid;
    if (const std::string_view flag = item_.text_of("directed"); !flag.empty())
      way = flag == "true" ? Way::directed : Way::undirected;
    if (const std::string_view flag = item_.text_of("undirected"); !flag.empty())
      way = flag == "true" ? Way::undirected : Way::directed;
    const Vertex from = graph_.vertex(source->text);
    graph_.add_edge(from, graph_.vertex(target->text), way);
  }

  HUNCH_LIGHT void add_node() {
    std::string_view id = item_.text_of("id Id ID", false);
    if (id.empty()) id = outer_id_;
    if (id.empty()) id = item_.text_of("key", false);
    if (id.empty()) id = item_.text_of("id Id ID key", true);
    lacks_ids_ = lacks_ids_ || id.empty();
    if (id.empty()) id = outer_id_ = std::to_string(graph_.listed_count());
    ids_are_counted_ = ids_are_counted_ && is_number(id);
    const Vertex vertex = graph_.list(id);
    graph_.label(vertex, item_.text_of("name"), true);
    graph_.label(vertex, item_.text_of("label"), false);
  }

  // The nodes and the direction may come after the rows of the adjacency form, so those wait.
  HUNCH_LIGHT void keep_neighbour() {
    for (const JsonItem::Value& value : item_.values()) {
      if (!value.is_nested && !is_one_of(value.key, "id key"))
        keep(neighbours_, columns_.intern(value.key), texts_.intern(value.text));
    }
    keep(neighbours_, no_vertex, texts_.intern(item_.text_of("id Id ID")));
    neighbours_.push_back(static_cast<Vertex>(std::min<std::uint64_t>(adjacency_rows_, no_vertex)));
  }

  HUNCH_LIGHT void add_neighbours() {
    for (std::size_t at = 0; at < neighbours_.size(); at += 2) {
      const std::string_view text = texts_.name(neighbours_[at + 1]);
      if (neighbours_[at] != no_vertex) {
        graph_.attribute(columns_.name(neighbours_[at]), text);
        continue;
      }
      const Vertex row = neighbours_[++at + 1];
      if (row == 0 || row > graph_.listed_count())
        graph_.fail({"found more rows of 'adjacency' than there are 'nodes'"});
      const Vertex from = graph_.listed(row - 1);
      const Vertex to = graph_.vertex(text);
      // An undirected edge is listed at both of its ends.
      if (graph_.rules.way == Way::directed || from <= to) graph_.add_edge(from, to);
      graph_.forget_attributes();
    }
  }

  // A second value starts, so the first was a line of a table.
  HUNCH_COLD void add_line() {
    if (values_ == 2 && (has_edge_list_ || graph_.listed_count() > 0 || graph_.edge_count() > 0))
      fail({"the file holds a second graph, expected one; save them apart"});
    if (values_ == 2) add_columns();
    open_item(Kind::edge, Event::object, {});
  }

  // pandas writes a table as an object of columns.
  HUNCH_LIGHT void add_columns() {
    std::vector<std::uint64_t> starts(columns_.size() + 1, cells_.size());
    for (std::size_t at = cells_.size(); at > 0; at -= 2) starts[cells_[at - 2]] = at - 2;
    item_.clear();
    for (Vertex column = 0; column < columns_.size(); ++column)
      item_.add(columns_.name(column), "found", false);
    const auto [source, target] = item_.ends(options_.columns);
    if (source == nullptr || target == nullptr) {
      graph_.fail(
          {"this JSON has no 'links' or 'edges', nor a 'source' and a 'target', so it is no "
           "graph that is read"});
    }
    const Vertex sources = columns_.find(source->key);
    const Vertex targets = columns_.find(target->key);
    const auto rows = [&](Vertex column) { return (starts[column + 1] - starts[column]) / 2; };
    const auto cell = [&](Vertex column, std::size_t row) {
      return texts_.name(cells_[starts[column] + (2 * row) + 1]);
    };
    for (std::size_t at = 0; at < cells_.size(); at += 2) {
      if ((at > 0 && cells_[at] < cells_[at - 2]) || rows(cells_[at]) != rows(0))
        graph_.fail({"the columns of the table differ in length"});
    }
    for (std::size_t row = 0; row < rows(0); ++row) {
      for (Vertex column = 0; column < columns_.size(); ++column) {
        if (column != sources && column != targets)
          graph_.attribute(columns_.name(column), cell(column, row));
      }
      const Vertex from = graph_.vertex(cell(sources, row));
      graph_.add_edge(from, graph_.vertex(cell(targets, row)));
    }
  }

  const ReadOptions& options_;
  Collector& graph_;

  Kind kind_ = Kind::none;
  JsonItem item_;
  std::size_t item_depth_ = 0;
  std::size_t item_bytes_ = 0;
  std::string outer_id_;
  std::size_t places_ = 0;
  // Of the list or object that the item's last value is made from; else 0.
  std::size_t value_depth_ = 0;
  bool value_is_tuple_ = false;

  std::uint64_t values_ = 0;
  std::uint64_t adjacency_rows_ = 0;
  // Whose format it is, if that format's edges have a direction.
  const char* directed_dialect_ = nullptr;
  bool has_edge_list_ = false;
  bool has_top_list_ = false;
  bool top_says_way_ = false;
  bool is_networkx_ = false;
  bool lacks_ids_ = false;
  bool ids_are_counted_ = true;
  bool ends_are_numbers_ = true;

  NameTable columns_;
  NameTable texts_;
  // What may be a table: the column and the text of each cell, in turn.
  std::vector<Vertex> cells_;
  // For each: a column and a text for each attribute; then no_vertex, its id's text and its row.
  std::vector<Vertex> neighbours_;
};

}  // namespace hunch::detail

#endif
