// Graphs in JSON: the node-link form of NetworkX and D3, and its kin: NetworkX's adjacency form,
// Cytoscape's elements, and pandas' tables of edges.
#pragma once

#ifdef HUNCH_WITH_YAJL

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hunch/io/formats/collector.hpp"
#include "hunch/io/text/json.hpp"

namespace hunch::detail {

/// An object is an item, a node or an edge, by the key of the list that it is in.
class NodeLinkReader final : public JsonReader {
 public:
  HUNCH_COLD NodeLinkReader(TextReader& reader, const ReadOptions& options, Collector& graph)
      : JsonReader(reader), options_(options), graph_(graph) {}

  HUNCH_COLD void collect() {
    read();
    graph_.line = 0;
    if (!has_edge_list_ && graph_.edge_count() == 0) add_columns();
    GraphRules& rules = graph_.rules;
    if (graph_.listed_count() == 0) return;
    rules.assumed_way = Way::undirected;  // as NetworkX reads it
    rules.ends_by_label = true;
    rules.ends_by_place = ends_are_numbers_;
    rules.prefers_labels = lacks_ids_ || (ids_are_counted_ && !is_networkx_);
    rules.unlisted = lacks_ids_ ? GraphRules::Unlisted::refused : GraphRules::Unlisted::noted;
  }

 private:
  enum class Item : std::uint8_t { none, node, edge, either, neighbour, pair };
  enum Field : std::uint8_t { id, name, label, source, target, other };

  void take(Event event, std::string_view text) override {
    if (item_ != Item::none && depth() == item_depth_) return add_item();
    if (item_ != Item::none) return take_in_item(event, text);
    if (event == Event::close) return;
    const std::size_t level = depth();
    const std::string& list = key(level == 0 ? 0 : level - 1);
    const bool opens = event == Event::object || event == Event::array;
    // What describes the graph may have lists of its own, under any name.
    const bool is_main =
        level <= 2 ||
        (level <= 4 && is_one_of(key(1), is_networkx_ ? "elements" : "graph graphs elements data"));
    if (is_main && opens && is_one_of(key(level), "links edges adjacency elements"))
      has_edge_list_ = true;
    if (level == 2 && list == "adjacency") ++adjacency_rows_;
    if (is_main && is_one_of(list, "nodes vertices") && (opens || is_array(level))) {
      open_item(Item::node, event, text);
    } else if (is_main && (opens || is_array(level)) && is_one_of(list, "links edges")) {
      if (event != Event::object && (!opens || !is_array(level)))
        fail({"expected an object with a 'source' and a 'target' for each of the ", cite(list)});
      open_item(event == Event::array ? Item::pair : Item::edge, event, text);
    } else if (event == Event::object && level == 3 && key(1) == "adjacency") {
      open_item(Item::neighbour, event, text);
    } else if (opens && is_array(level) && (level == 1 || (level == 2 && list == "elements"))) {
      open_item(event == Event::array ? Item::pair : Item::either, event, text);
    } else if (!opens) {
      take_outside(text);
    }
    if (level == 0 && ++values_ > 1) add_line();
  }

  HUNCH_LIGHT void take_outside(std::string_view text) {
    const std::size_t level = depth();
    const std::string& name = key(level);
    if (level == 0) fail({"found ", cite(text), ", expected an object or a list"});
    if (level <= 3 && (level == 1 || is_one_of(key(1), "graph graphs options"))) {
      if (name == "multigraph") is_networkx_ = true;
      const bool says = (name == "directed" && (level == 1 || !is_networkx_)) ||
                        (name == "type" && is_one_of(text, "directed undirected"));
      if (says)
        graph_.rules.way = is_one_of(text, "true 1 directed") ? Way::directed : Way::undirected;
    }
    // The rest may be a table: a row for each line of the file, or a list for each column.
    if (level > 2 || has_edge_list_ || graph_.listed_count() > 0) return;
    const Vertex column = columns_.intern(key(1));
    cells_.push_back(column);
    cells_.push_back(texts_.intern(text));
    graph_.require_room(columns_.bytes() + texts_.bytes() + (16 * cells_.size()));
  }

  HUNCH_LIGHT void open_item(Item item, Event event, std::string_view text) {
    graph_.line = line();
    for (std::string& field : fields_) field.clear();
    way_ = Way::unsaid;
    places_ = 0;
    item_ = item;
    item_depth_ = depth();
    if (item != Item::node) return;
    // A node may be its id alone, or stand under it.
    fields_[id] = event == Event::number || event == Event::text ? text : key(depth());
    if (event != Event::object && event != Event::array) add_item();
  }

  HUNCH_LIGHT Field field_of(std::string_view word) const {
    if (options_.columns.size() >= 2 && item_ != Item::node) {
      if (word == options_.columns[0]) return source;
      if (word == options_.columns[1]) return target;
    } else if (item_ != Item::node && item_ != Item::neighbour) {
      if (is_one_of(word, "source Source") ||
          (fields_[source].empty() && is_one_of(word, "from src u")))
        return source;
      if (is_one_of(word, "target Target") ||
          (fields_[target].empty() && is_one_of(word, "to dst v")))
        return target;
    }
    if (is_one_of(word, "id Id ID") ||
        (word == "key" && fields_[id].empty() && item_ != Item::neighbour))
      return id;
    if (word == "name") return name;
    return word == "label" ? label : other;
  }

  HUNCH_LIGHT void take_in_item(Event event, std::string_view text) {
    const bool is_scalar = event == Event::number || event == Event::text;
    std::size_t level = item_depth_ + 1;
    if (is_array(level)) {
      // [source, target, weight], or [source, target, {attributes}].
      if (depth() == level && is_scalar && places_ < 2)
        set(places_ == 0 ? (item_ == Item::node ? id : source) : target, event, text);
      if (item_ == Item::node) {
        places_ += depth() == level ? 1 : 0;
        return;
      }
      if (depth() == level && is_scalar && places_ == 2) graph_.attribute("weight", text);
      if (depth() == level && event != Event::close && ++places_ > 3)
        fail({"found a list of more than 3 values, expected a source, a target and a weight"});
      if (depth() == level + 1 && is_scalar && !is_array(depth()))
        graph_.attribute(key(depth()), text);
      return;
    }
    if (depth() > level && !is_array(level + 1) &&
        is_one_of(key(level), "data attributes properties metadata"))
      ++level;
    const Field field = field_of(key(level));
    if (depth() == level && is_scalar) {
      if (field != other) return set(field, event, text);
      if (key(level) == "directed") way_ = text == "true" ? Way::directed : Way::undirected;
      if (key(level) == "undirected") way_ = text == "true" ? Way::undirected : Way::directed;
      if (item_ != Item::node && !is_one_of(key(level), "key index SUID"))
        pending_.insert(pending_.end(), {key(level), std::string(text)});
    } else if (field != other && depth() == level + 1 && is_scalar) {
      take_part(field, event, text);
    }
  }

  // A tuple is named as Python shows it; after a layout, D3 has the whole node at each end.
  HUNCH_LIGHT void take_part(Field field, Event event, std::string_view text) {
    std::string& value = fields_[field];
    if (!is_array(depth())) {
      if (key(depth()) == "id" || (key(depth()) == "name" && value.empty()))
        set(field, Event::text, text);
      return;
    }
    const char* const quote = event == Event::text ? "'" : "";
    if (!value.empty()) value.back() = ',';
    value.append(value.empty() ? "(" : " ").append(quote).append(text).append(quote).append(")");
    graph_.require_room(2 * value.size());
  }

  HUNCH_LIGHT void set(Field field, Event event, std::string_view text) {
    fields_[field] = text;
    if (field == source || field == target)
      ends_are_numbers_ = ends_are_numbers_ && event == Event::number;
  }

  HUNCH_LIGHT void add_item() {
    const Item item = std::exchange(item_, Item::none);
    const bool has_end = !fields_[source].empty() || !fields_[target].empty();
    if (item == Item::node ||
        (item == Item::either && !has_end && (item_depth_ == 2 || !fields_[id].empty()))) {
      pending_.clear();
      lacks_ids_ = lacks_ids_ || fields_[id].empty();
      if (fields_[id].empty()) fields_[id] = std::to_string(graph_.listed_count());
      ids_are_counted_ = ids_are_counted_ && is_number(fields_[id]);
      const Vertex vertex = graph_.list(fields_[id]);
      graph_.label(vertex, fields_[name], true);
      return graph_.label(vertex, fields_[label], false);
    }
    for (std::size_t index = 0; index < pending_.size(); index += 2)
      graph_.attribute(pending_[index], pending_[index + 1]);
    pending_.clear();
    if (item == Item::neighbour) return add_neighbour();
    if (fields_[source].empty() || fields_[target].empty())
      fail({"an edge lacks 'source' or 'target'; say --columns SOURCE,TARGET for other keys"});
    const Vertex from = graph_.vertex(fields_[source]);
    graph_.add_edge(from, graph_.vertex(fields_[target]), way_);
  }

  // The adjacency form lists an undirected edge at both of its ends.
  HUNCH_LIGHT void add_neighbour() {
    if (adjacency_rows_ == 0 || adjacency_rows_ > graph_.listed_count())
      fail({"found more rows of 'adjacency' than there are 'nodes' before them"});
    const Vertex from = graph_.listed(adjacency_rows_ - 1);
    const Vertex to = graph_.vertex(fields_[id]);
    if (graph_.rules.way == Way::directed || from <= to) return graph_.add_edge(from, to);
    graph_.forget_attributes();
  }

  // A second value starts, so the first was a line of a table.
  HUNCH_COLD void add_line() {
    if (values_ == 2 && (has_edge_list_ || graph_.listed_count() > 0 || graph_.edge_count() > 0))
      fail({"the file holds a second graph, expected one; save them apart"});
    if (values_ == 2) add_columns();
    open_item(Item::edge, Event::object, {});
  }

  // pandas writes a table as an object of columns.
  HUNCH_LIGHT void add_columns() {
    std::vector<std::uint64_t> starts(columns_.size() + 1, cells_.size());
    for (std::size_t at = cells_.size(); at > 0; at -= 2) starts[cells_[at - 2]] = at - 2;
    std::array<Vertex, other + 1> column_of{};
    item_ = Item::edge;
    for (std::string& field : fields_) field.clear();
    for (Vertex column = 0; column < columns_.size(); ++column) {
      const Field field = field_of(columns_.name(column));
      column_of[field] = column;
      if (field != other) fields_[field] = "found";
    }
    item_ = Item::none;
    if (fields_[source].empty() || fields_[target].empty()) {
      graph_.fail(
          {"this JSON has no 'links' or 'edges', nor a 'source' and a 'target', so it is no "
           "graph that is read"});
    }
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
        if (column != column_of[source] && column != column_of[target])
          graph_.attribute(columns_.name(column), cell(column, row));
      }
      const Vertex from = graph_.vertex(cell(column_of[source], row));
      graph_.add_edge(from, graph_.vertex(cell(column_of[target], row)));
    }
  }

  const ReadOptions& options_;
  Collector& graph_;

  Item item_ = Item::none;
  std::size_t item_depth_ = 0;
  std::array<std::string, other> fields_;
  // The item's other keys and values in turn, until it is known to be an edge.
  Words pending_;
  std::size_t places_ = 0;
  Way way_ = Way::unsaid;

  std::uint64_t values_ = 0;
  std::uint64_t adjacency_rows_ = 0;
  bool has_edge_list_ = false;
  bool is_networkx_ = false;
  bool lacks_ids_ = false;
  bool ids_are_counted_ = true;
  bool ends_are_numbers_ = true;

  // What may be a table: the column and the text of each cell, in turn.
  NameTable columns_;
  NameTable texts_;
  std::vector<Vertex> cells_;
};

}  // namespace hunch::detail

#endif
