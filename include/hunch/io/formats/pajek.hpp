// Pajek: "*Vertices N" and their labels, then sections of arcs, edges, lists or a matrix.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "hunch/io/formats/collector.hpp"
#include "hunch/io/formats/declared.hpp"
#include "hunch/io/text/entities.hpp"

namespace hunch::detail {

class PajekReader {
 public:
  HUNCH_COLD PajekReader(TextReader& reader, Collector& graph) : reader_(reader), graph_(graph) {}

  HUNCH_LIGHT void collect() {
    reader_.allow_long_lines();
    graph_.rules = {.way = Way::undirected,
                    .prefers_labels = true,
                    .ends_by_label = true,
                    .unlisted = GraphRules::Unlisted::refused};
    bool has_preamble = false;
    while (const auto line = reader_.next_line()) {
      graph_.line = reader_.line();
      rest_ = trimmed(*line);
      if (rest_.empty() || rest_.starts_with('%') || rest_.starts_with("/*")) continue;
      if (rest_.starts_with('*')) {
        open_section();
      } else if (section_ == Section::none) {
        if (!std::exchange(has_preamble, true)) graph_.note({"ignored the text above *Vertices"});
      } else if (section_ == Section::vertices) {
        read_vertex();
      } else if (section_ == Section::matrix) {
        read_cells();
      } else if (section_ != Section::ignored) {
        read_edges();
      }
    }
    close_section();
    if (header_line_ == 0) graph_.fail({"the file ends, expected '*Vertices N'"});
  }

 private:
  enum class Section : std::uint8_t { none, vertices, pairs, lists, matrix, ignored };

  // The next word, or what stands in quotes. NetworkX does not escape a quote inside them.
  HUNCH_LIGHT std::string_view take_field() {
    rest_ = trimmed(rest_);
    if (!rest_.starts_with('"')) return take_word(rest_);
    std::size_t end = 1;
    while (end < rest_.size() &&
           (rest_[end] != '"' || (end + 1 < rest_.size() && !is_blank(rest_[end + 1]))))
      end += rest_[end] == '\\' && rest_.find('"', end + 2) != std::string_view::npos ? 2 : 1;
    if (end >= rest_.size()) graph_.fail({"a quote is never closed; close it, or remove it"});
    const std::string_view field = rest_.substr(1, end - 1);
    rest_.remove_prefix(end + 1);
    return field;
  }

  HUNCH_COLD void open_section() {
    close_section();
    const std::string name = lowercase(take_word(rest_));
    if (name == "*network" && header_line_ == 0) return;
    if (name == "*vertices" && section_ == Section::ignored) return;
    if (name == "*network" || (name == "*vertices" && header_line_ != 0))
      graph_.fail({"the file holds a second network, expected one; save them apart"});
    if (name == "*vertices") {
      header_line_ = graph_.line;
      vertices_ = read_count(reader_, header_line_, take_word(rest_), "vertices");
      check_declared(reader_.name(), header_line_, vertices_, 0);
      reader_.require_room(128 * vertices_, header_line_);
      first_side_ = parse_number<std::uint64_t>(take_word(rest_)).value_or(0);
      if (first_side_ > vertices_) graph_.fail({"the first side has more vertices than the whole"});
      section_ = Section::vertices;
      return;
    }
    if (header_line_ == 0) graph_.fail({"found ", cite(name), ", expected '*Vertices N'"});
    if (is_one_of(name, "*partition *vector *permutation *cluster *hierarchy")) {
      if (section_ != Section::ignored) graph_.note({"ignored the partitions and vectors"});
      section_ = Section::ignored;
      return;
    }
    if (!is_one_of(name, "*arcs *edges *arcslist *edgeslist *matrix"))
      graph_.fail({"found ", cite(name), ", expected *Arcs, *Edges, a list of them, or *Matrix"});
    section_ = name.ends_with("list") ? Section::lists : Section::pairs;
    if (name == "*matrix") section_ = Section::matrix;
    cells_ = 0;
    const bool two_mode = section_ == Section::matrix && first_side_ > 0;
    graph_.rules.way = name.starts_with("*edges") || two_mode ? Way::undirected : Way::directed;
  }

  HUNCH_LIGHT void close_section() {
    if (section_ == Section::matrix && cells_ != matrix_rows() * (vertices_ - first_side_))
      fail_count(reader_, header_line_, matrix_rows() * (vertices_ - first_side_), cells_, "cells");
    if (section_ != Section::vertices) return;
    // Vertices need no line of their own.
    for (std::uint64_t number = 1; number <= vertices_ && graph_.listed_count() < vertices_;
         ++number) {
      const std::string id = std::to_string(number);
      if (!graph_.has(id)) graph_.label(graph_.list(id), id, true);
    }
    if (graph_.listed_count() > vertices_)
      fail_count(reader_, header_line_, vertices_, graph_.listed_count(), "vertices");
  }

  HUNCH_LIGHT void read_vertex() {
    const std::string_view id = take_word(rest_);
    if (!parse_number<std::uint64_t>(id))
      graph_.fail({"found ", cite(id), ", expected the number of a vertex"});
    label_ = take_field();
    // igraph puts a backslash before a quote and before a backslash.
    std::size_t size = 0;
    for (std::size_t at = 0; at < label_.size(); ++at) {
      if (label_[at] == '\\' && (label_[at + 1] == '"' || label_[at + 1] == '\\')) ++at;
      label_[size++] = label_[at];
    }
    label_.resize(size);
    resolve_entities(label_);
    graph_.label(graph_.list(id), label_.empty() ? id : label_, true);
  }

  HUNCH_LIGHT void read_edges() {
    std::string_view first = take_field();
    if (first.ends_with(':')) first = take_field();  // the number of a relation
    const Vertex source = graph_.vertex(first);
    if (section_ == Section::lists) {
      for (std::string_view end = take_field(); !end.empty(); end = take_field())
        graph_.add_edge(source, graph_.vertex(end.substr(end[0] == '-' ? 1 : 0)), graph_.rules.way);
      return;
    }
    const Vertex target = graph_.vertex(take_field());
    std::string_view key = take_field();
    const bool has_weight = is_number(key) || (!key.empty() && is_digit(key[0])) ||
                            is_one_of(lowercase(key), "nan inf -inf");
    if (has_weight) graph_.attribute("weight", std::exchange(key, take_field()));
    // Pajek's own keys have a letter or two, and say how to draw the line.
    for (; !key.empty(); key = take_field()) {
      const std::string_view value = take_field();
      if (key.size() > 2) graph_.attribute(key, value);
    }
    graph_.add_edge(source, target, graph_.rules.way);
  }

  std::uint64_t matrix_rows() const { return first_side_ > 0 ? first_side_ : vertices_; }

  HUNCH_LIGHT void read_cells() {
    const std::uint64_t columns = vertices_ - first_side_;
    for (auto cell = take_word(rest_); !cell.empty(); cell = take_word(rest_), ++cells_) {
      if (cells_ >= matrix_rows() * columns) graph_.fail({"the matrix has too many cells"});
      if (parse_number<double>(cell) == 0.0) continue;
      graph_.attribute("weight", cell);
      const Vertex source = graph_.vertex(std::to_string((cells_ / columns) + 1));
      graph_.add_edge(source, graph_.vertex(std::to_string(first_side_ + (cells_ % columns) + 1)),
                      graph_.rules.way);
    }
  }

  TextReader& reader_;
  Collector& graph_;
  std::string_view rest_;
  std::string label_;
  Section section_ = Section::none;
  std::uint64_t header_line_ = 0;
  std::uint64_t vertices_ = 0;
  // Of a two-mode network; else 0.
  std::uint64_t first_side_ = 0;
  std::uint64_t cells_ = 0;
};

}  // namespace hunch::detail
