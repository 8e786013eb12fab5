// Pajek: "*Vertices N" and their labels, then sections of arcs, edges, lists or a matrix. A project
// file holds any number of such networks, among partitions and vectors.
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
  /// `wanted` is a network's name, or its number from 1; empty for the first.
  HUNCH_COLD PajekReader(TextReader& reader, std::string_view wanted, Collector& graph)
      : reader_(reader), wanted_(wanted), graph_(graph) {}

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
    if (section_ == Section::vertices && open_quote_line_ != 0) fail_open_quote(open_quote_line_);
    close_section();
    finish();
  }

 private:
  enum class Section : std::uint8_t { none, vertices, pairs, lists, matrix, ignored };
  // What the sections belong to.
  enum class Object : std::uint8_t { none, wanted_network, other_network, no_network };

  HUNCH_COLD void finish() {
    if (networks_.empty() && object_ == Object::no_network)
      reader_.fail(0, {"this is a Pajek partition or vector, expected a network"});
    if (header_line_ == 0 && taken_ == 0 && !networks_.empty()) {
      reader_.fail(
          0, {"has no network ", cite(wanted_), "; choose with --member from ", listed(networks_)});
    }
    if (header_line_ == 0) graph_.fail({"the file ends, expected '*Vertices N'"});
    if (networks_.size() > 1) {
      graph_.note({"read the network ", networks_[taken_ - 1], "; --member picks one of ",
                   listed(networks_)});
    }
    if (relations_.size() > 1)
      graph_.note({"merged the edges of ", relations_.size(), " relations"});
    if (open_quote_line_ != 0)
      graph_.note({"closed the quote at the end of line ", open_quote_line_});
  }

  [[noreturn]] HUNCH_COLD void fail_open_quote(std::uint64_t line) const {
    reader_.fail(line, {"a quote is never closed; close it, or remove it"});
  }

  // The next word, or what stands in quotes. NetworkX does not escape a quote inside them.
  HUNCH_LIGHT std::string_view take_field() {
    rest_ = trimmed(rest_);
    if (!rest_.starts_with('"')) return take_word(rest_);
    std::size_t end = 1;
    const std::size_t last_quote = rest_.rfind('"');
    while (end < rest_.size() &&
           (rest_[end] != '"' || (end + 1 < rest_.size() && !is_blank(rest_[end + 1]))))
      end += rest_[end] == '\\' && last_quote >= end + 2 ? 2 : 1;
    if (end >= rest_.size()) {
      // A label changes no edge, so the line's end may close it.
      if (section_ != Section::vertices) fail_open_quote(graph_.line);
      open_quote_line_ = graph_.line;
    }
    const std::string_view field = rest_.substr(1, end - 1);
    rest_.remove_prefix(std::min(rest_.size(), end + 1));
    return field;
  }

  HUNCH_COLD void open_network(std::string_view name) {
    if (name.size() > 1 && name.starts_with('"') && name.ends_with('"'))
      name = name.substr(1, name.size() - 2);
    const std::string number = std::to_string(networks_.size() + 1);
    networks_.push_back(name.empty() ? number : joined({number, " ", cite(name)}));
    graph_.require_room(128 * networks_.size());
    const bool is_wanted = taken_ == 0 && (wanted_.empty() || wanted_ == name || wanted_ == number);
    if (is_wanted) taken_ = networks_.size();
    object_ = is_wanted ? Object::wanted_network : Object::other_network;
    has_vertices_ = false;
  }

  HUNCH_COLD void open_vertices() {
    // A network needs no line of its own.
    if (object_ == Object::none || has_vertices_) open_network("");
    has_vertices_ = true;
    if (object_ != Object::wanted_network) return;
    header_line_ = graph_.line;
    vertices_ = read_count(reader_, header_line_, take_word(rest_), "vertices");
    check_declared(reader_.name(), header_line_, vertices_, 0);
    reader_.require_room(256 * vertices_, header_line_);
    first_side_ = parse_number<std::uint64_t>(take_word(rest_)).value_or(0);
    if (first_side_ > vertices_) graph_.fail({"the first side has more vertices than the whole"});
    section_ = Section::vertices;
  }

  HUNCH_COLD void open_section() {
    close_section();
    const std::string name = lowercase(take_word(rest_));
    section_ = Section::ignored;
    if (name == "*network") return open_network(trimmed(rest_));
    if (name == "*vertices") return open_vertices();
    if (is_one_of(name, "*description *title *comment")) return;
    if (is_one_of(name, "*partition *vector *permutation *cluster *hierarchy")) {
      if (!std::exchange(has_partitions_, true))
        graph_.note({"ignored the partitions and vectors"});
      // Edges may still follow those of a network's vertices.
      resumes_ = object_ == Object::wanted_network || (resumes_ && object_ == Object::no_network);
      object_ = Object::no_network;
      has_vertices_ = false;
      return;
    }
    if (object_ == Object::other_network ||
        (object_ == Object::no_network && !resumes_ && taken_ > 0))
      return;
    if (header_line_ == 0) graph_.fail({"found ", cite(name), ", expected '*Vertices N'"});
    if (!is_one_of(name, "*arcs *edges *arcslist *edgeslist *matrix"))
      graph_.fail({"found ", cite(name), ", expected *Arcs, *Edges, a list of them, or *Matrix"});
    section_ = name.ends_with("list") ? Section::lists : Section::pairs;
    if (name == "*matrix") section_ = Section::matrix;
    cells_ = 0;
    if (const std::string_view mark = take_word(rest_); mark.starts_with(':'))
      relations_.intern(mark.size() > 1 ? mark.substr(1) : take_word(rest_));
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
    if (first.ends_with(':')) {
      relations_.intern(first.substr(0, first.size() - 1));
      first = take_field();
    }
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
  std::string_view wanted_;
  Collector& graph_;
  std::string_view rest_;
  std::string label_;
  Section section_ = Section::none;
  Object object_ = Object::none;
  bool has_vertices_ = false;
  bool has_partitions_ = false;
  // Whether the partitions so far have followed the wanted network.
  bool resumes_ = false;
  // As messages name them; and which is read, from 1.
  Words networks_;
  std::size_t taken_ = 0;
  NameTable relations_;
  std::uint64_t open_quote_line_ = 0;
  std::uint64_t header_line_ = 0;
  std::uint64_t vertices_ = 0;
  // Of a two-mode network; else 0.
  std::uint64_t first_side_ = 0;
  std::uint64_t cells_ = 0;
};

}  // namespace hunch::detail
