// GML: keys and values, where a value is a number, a string, or a list in brackets.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "hunch/io/formats/collector.hpp"
#include "hunch/io/text/entities.hpp"

namespace hunch::detail {

class GmlReader {
 public:
  HUNCH_COLD GmlReader(TextReader& reader, Collector& graph) : reader_(reader), graph_(graph) {}

  HUNCH_COLD void collect() {
    reader_.allow_long_lines();
    graph_.rules = {.way = Way::undirected,
                    .prefers_labels = true,
                    .ends_by_label = true,
                    .unlisted = GraphRules::Unlisted::refused};
    bool found = false;
    while (next_pair(true)) {
      if (!opens_ || key_ != "graph") {
        skip_value(1);
        continue;
      }
      if (found) graph_.fail({"the file holds a second graph, expected one; save them apart"});
      found = true;
      read_graph();
    }
    if (!found) graph_.fail({"the file ends, expected 'graph ['"});
  }

 private:
  enum class Token : std::uint8_t { end, open, close, word, string };

  bool next_line() {
    const auto line = reader_.next_line();
    rest_ = line.value_or("");
    graph_.line = reader_.line();
    return line.has_value();
  }

  HUNCH_APART Token next_token(std::string& text) {
    for (;; rest_.remove_prefix(1)) {
      while (rest_.empty() || rest_.front() == '#') {
        if (!next_line()) return Token::end;
      }
      if (!is_blank(rest_.front())) break;
    }
    const char first = rest_.front();
    if (first == '[' || first == ']' || first == '"') {
      rest_.remove_prefix(1);
      if (first == '"') read_string(text);
      return first == '"' ? Token::string : (first == '[' ? Token::open : Token::close);
    }
    std::size_t end = 0;
    while (end < rest_.size() && !is_blank(rest_[end]) && rest_[end] != '[' && rest_[end] != ']' &&
           rest_[end] != '"')
      ++end;
    text = rest_.substr(0, end);
    rest_.remove_prefix(end);
    return Token::word;
  }

  HUNCH_LIGHT void read_string(std::string& text) {
    const std::uint64_t line = graph_.line;
    text.clear();
    while (true) {
      const std::size_t end = rest_.find('"');
      text += rest_.substr(0, end);
      if (end != std::string_view::npos) {
        rest_.remove_prefix(end + 1);
        // Gephi and Cytoscape write a quote as \", and others end a path with a backslash.
        if (!text.ends_with('\\') || rest_.find('"') == std::string_view::npos) break;
        text.back() = '"';
        continue;
      }
      text += '\n';
      if (text.size() > longest_row || !next_line())
        reader_.fail(line, {"a quote is never closed; close it, or remove it"});
    }
    resolve_entities(text);
  }

  // Reads a key, and its value or opening bracket. False at the end of the list.
  HUNCH_LIGHT bool next_pair(bool is_top = false) {
    const Token key = next_token(key_);
    if (key == (is_top ? Token::end : Token::close)) return false;
    const Token value = key == Token::word ? next_token(value_) : key;
    if (value == Token::end) graph_.fail({"the file ends inside a list; get the whole file"});
    if (key != Token::word || value == Token::close || is_digit(key_[0]))
      graph_.fail({"expected a key and its value, before ", cite(rest_)});
    opens_ = value == Token::open;
    return true;
  }

  // `depth` is that of the list that the value opens, if it does.
  HUNCH_LIGHT void skip_value(std::size_t depth) {
    for (std::size_t open = opens_ ? 1 : 0; open > 0;) {
      if (depth + open - 1 > deepest_nesting)
        graph_.fail({"lists are nested more than ", deepest_nesting, " deep, which is the limit"});
      open = next_pair() ? open + (opens_ ? 1 : 0) : open - 1;
    }
  }

  HUNCH_LIGHT void read_graph() {
    while (next_pair()) {
      if (opens_ && (key_ == "node" || key_ == "edge")) {
        read_item(key_ == "node");
      } else if (!opens_ && key_ == "directed") {
        graph_.rules.way = way_of_value();
      } else {
        skip_value(2);
      }
    }
  }

  Way way_of_value() const {
    return is_one_of(value_, "1 true True") ? Way::directed : Way::undirected;
  }

  HUNCH_LIGHT void read_item(bool is_node) {
    for (std::string* const field : {&first_, &second_, &label_}) field->clear();
    Way way = Way::unsaid;
    while (next_pair()) {
      if (opens_) {
        skip_value(3);
      } else if (key_ == (is_node ? "id" : "source")) {
        first_.swap(value_);
      } else if (key_ == (is_node ? "name" : "target")) {
        second_.swap(value_);
      } else if (is_node) {
        if (key_ == "label") label_.swap(value_);
      } else if (key_ == "directed") {
        way = way_of_value();
      } else if (key_ != "id" && key_ != "key") {
        graph_.attribute(key_, value_);
      }
    }
    if (!is_node) {
      const Vertex source = graph_.vertex(first_);
      return graph_.add_edge(source, graph_.vertex(second_), way);
    }
    // NetworkX keeps its names in "label", whatever else a node has; igraph, in "name".
    const Vertex vertex = graph_.list(first_.empty() ? label_ : first_);
    graph_.label(vertex, label_, true);
    graph_.label(vertex, second_, false);
  }

  TextReader& reader_;
  Collector& graph_;
  std::string_view rest_;
  std::string key_;
  std::string value_;
  bool opens_ = false;
  // A node's id and name, or an edge's ends.
  std::string first_;
  std::string second_;
  std::string label_;
};

}  // namespace hunch::detail
