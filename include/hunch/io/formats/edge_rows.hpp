// Parses rows of one edge each, in parallel: the body of most text formats.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "hunch/io/formats/blocks.hpp"
#include "hunch/io/text/attributes.hpp"
#include "hunch/io/text/name_batch.hpp"
#include "hunch/io/text/table.hpp"

namespace hunch::detail {

/// Ids that a header declares: sources from 1 to `sources`, targets from 1 to `targets`.
struct IdRange {
  Vertex sources = 0;
  Vertex targets = 0;
  /// Added to each target, where the two sides are different vertices.
  Vertex target_offset = 0;
};

struct RowLayout {
  char separator = ' ';
  std::size_t source = 0;
  std::size_t target = 1;
  std::size_t weight = no_column;
  /// A row with more fields than this is refused.
  std::size_t width = 2;
  /// Weighted even if no row gives a weight.
  bool unit_weights = false;
  /// A row without a weight has weight 1.
  bool optional_weights = false;
  /// NetworkX's form: the third field is a dictionary, with the weight under `weight_key`.
  bool has_attributes = false;
  std::string_view weight_key{};
  Marks marks = Marks::comment;
  /// What the header calls the ends. Files that were joined have it again.
  std::string_view source_name{};
  std::string_view target_name{};
  /// DIMACS: the letter that opens each row; rows that open with 'c' are then comments.
  char tag = 0;
  bool c_comments = false;
  /// A column that must say "undirected" in every row, or in none.
  std::size_t direction = no_column;
  bool undirected = false;
  std::optional<char> decimal{};
  std::optional<IdRange> range{};
  /// What to do about a row that is too wide.
  const char* if_wider = "correct the line";

  bool weighted() const { return weight != no_column || unit_weights; }
};

/// Parses one block.
class RowParser {
 public:
  RowParser(const TextReader& reader, const RowLayout& layout, Dictionary& dictionary,
            EdgeBlock& scratch, ParsedBlock& block)
      : reader_(reader), layout_(layout), dictionary_(dictionary), edges_(scratch), block_(block) {}

  HUNCH_APART bool parse(const TextBlock& text) {
    edges_.reset(text.lines, layout_.weighted());
    line_ = text.first_line;
    if (block_.interned) names_.expect(2 * text.lines);
    const bool plain = layout_.source == 0 && layout_.target == 1 &&
                       (layout_.weight == no_column || layout_.weight == 2) &&
                       layout_.direction == no_column && !layout_.has_attributes;
    const bool may_span = !layout_.c_comments && !layout_.has_attributes;
    for (std::string_view rest = text.text;;) {
      if (plain && !block_.interned) parse_plain_rows(rest);
      if (plain && block_.interned && !layout_.c_comments) parse_named_rows(rest);
      if (rest.empty()) break;
      const std::size_t line_end = rest.find('\n');
      const std::string_view row =
          rest.substr(0, may_span ? first_record_end(rest, layout_.separator) : line_end);
      if (row.size() > longest_row) reader_.fail_long(line_);
      if (!row.empty() && !parse_row(row)) return false;
      rest.remove_prefix(std::min(rest.size(), row.size() + 1));
      line_ += 1 + (row.size() == line_end ? 0 : count_lines(row));
    }
    if (block_.interned) {
      const Buffer<Vertex> ids = names_.resolve(dictionary_);
      for (Arc& arc : std::span(edges_.arcs).first(size_)) arc = {ids[arc.source], ids[arc.target]};
    }
    block_.edges = edges_.first(size_);
    return true;
  }

 private:
  // The fast path: small numbers with one separator between them. It stops at any other row.
  HUNCH_APART void parse_plain_rows(std::string_view& rest) {
    const char separator = layout_.separator;
    const char also = separator == ' ' ? '\t' : separator;
    const char tag = layout_.tag;
    const bool has_weight = layout_.weight != no_column;
    double* const weights = layout_.weighted() ? edges_.weights.data() : nullptr;
    const IdRange range = layout_.range.value_or(IdRange{no_vertex, no_vertex, 0});
    const Vertex base = layout_.range ? 1 : 0;
    const auto take_gap = [&](const char*& at) {
      const char letter = *at++;
      return letter == separator || letter == also;
    };
    const char* row = rest.data();
    const char* const end = row + rest.size();
    std::size_t size = size_;
    Arc* const arcs = edges_.arcs.data();
    Vertex largest = block_.largest_id;
    for (const char* at = row; row != end; row = ++at) {
      Vertex source = 0;
      Vertex target = 0;
      Vertex weight = 1;
      if (tag != 0) {
        if (*at != tag) break;
        ++at;
        if (!take_gap(at)) break;
      }
      if (char gap = 0; take_short_pair(at, source, gap, target)) {
        if (gap != separator && gap != also) break;
      } else if (!take_small_integer(at, source) || !take_gap(at) ||
                 !take_small_integer(at, target)) {
        break;
      }
      if (has_weight && (!take_gap(at) || !take_small_integer(at, weight))) break;
      if (*at != '\n' || source - base >= range.sources || target - base >= range.targets) break;
      largest = std::max(largest, std::max(source, target));
      if (weights != nullptr) weights[size] = weight;
      arcs[size++] = {source - base, target - base + range.target_offset};
    }
    line_ += size - size_;
    if (has_weight) block_.counts.weights += size - size_;
    size_ = size;
    block_.largest_id = largest;
    rest = {row, end};
  }

  // The same for two bare names, and any weight. Until the block ends, ids are places in `names_`.
  HUNCH_APART void parse_named_rows(std::string_view& rest) {
    const char separator = layout_.separator;
    const char also = separator == ' ' ? '\t' : separator;
    const bool has_weight = layout_.weight != no_column;
    const auto take_gap = [&](const char*& at) {
      const char letter = *at++;
      return letter == separator || letter == also;
    };
    const char* row = rest.data();
    const char* const end = row + rest.size();
    for (const char* at = row; row != end; row = ++at, ++line_) {
      std::string_view from;
      std::string_view to;
      std::string_view weight;
      if (!take_bare_field(at, separator, from) || !take_gap(at) ||
          !take_bare_field(at, separator, to))
        break;
      if (has_weight && (!take_gap(at) || !take_bare_field(at, separator, weight))) break;
      if (*at != '\n' || static_cast<std::size_t>(at - row) > longest_row ||
          (from == layout_.source_name && to == layout_.target_name))
        break;
      if (layout_.weighted()) {
        const auto value = has_weight ? block_.decimals.parse(weight, line_) : 1.0;
        if (!value) break;
        edges_.weights[size_] = *value;
        block_.counts.weights += has_weight ? 1 : 0;
      }
      edges_.arcs[size_++] = {list_name(from, true), list_name(to, true)};
    }
    rest = {row, end};
  }

  [[gnu::always_inline]] Vertex list_name(std::string_view name, bool stays) {
    const NameBatch::Listed listed = names_.list(name, stays, is_word);
    if (listed.is_word != 0) block_.count_word(name, line_);
    return listed.place;
  }

  HUNCH_APART Vertex code_field(std::string_view name) {
    return block_.interned ? list_name(name, false) : code_name(name, line_, block_, dictionary_);
  }

  bool split(std::string_view row) {
    if (layout_.has_attributes) {
      fields_.split_bare(row, layout_.separator);
      if (fields_.size() == 3 && fields_[2].starts_with('{')) return true;
    }
    return fields_.split(row, layout_.separator);
  }

  // For a row that starts as a comment does.
  HUNCH_LIGHT bool is_marked_edge(std::string_view row) {
    const bool fits = layout_.marks != Marks::comment && is_marked(row) && split(row) &&
                      !fields_[layout_.source].empty() && !fields_[layout_.target].empty() &&
                      (layout_.width == no_column || fields_.size() == layout_.width ||
                       fields_.slots() == layout_.width);
    if (fits && layout_.marks == Marks::doubt) {
      fail({cite(row),
            " may be a comment or an edge; say --names text for an edge, or put a space after "
            "the mark for a comment"});
    }
    ++(fits ? block_.counts.marked : block_.counts.comments);
    return fits;
  }

  // Takes DIMACS's letter off the row. False if it is no edge.
  HUNCH_APART bool take_tag(std::string_view& row) {
    std::string_view rest = row;
    const std::string_view word = take_word(rest);
    const std::string_view tag(&layout_.tag, 1);
    if (word == "c") ++block_.counts.comments;
    if (word == "n" && tag == "e") ++block_.counts.vertex_lines;
    if (word == "c" || (word == "n" && tag == "e") || word.empty()) return false;
    if (layout_.tag == 0) return true;
    if (word != tag)
      fail({"found ", cite(row), ", expected a line that starts with '", tag, "' or 'c'"});
    row = rest;
    return true;
  }

  // False if a name needs the dictionary.
  HUNCH_APART bool parse_row(std::string_view row) {
    const std::string_view whole = row;
    if (is_comment(row) && !is_marked_edge(row)) return true;
    if (layout_.c_comments && !take_tag(row)) return true;
    if (!split(row)) fail({misplaced_quote});
    if (fields_.empty()) return true;
    const std::string_view from = fields_[layout_.source];
    const std::string_view to = fields_[layout_.target];
    if (fields_.size() > layout_.width || from.empty() || to.empty() ||
        (layout_.has_attributes && fields_.size() > 2 && !fields_[2].starts_with('{')))
      fail_shape(whole);
    if (from == layout_.source_name && to == layout_.target_name &&
        !is_number(fields_[layout_.weight])) {
      ++block_.counts.repeated_headers;
      return true;
    }
    if (layout_.direction != no_column &&
        (lowercase(fields_[layout_.direction]) == "undirected") != layout_.undirected)
      fail({"directed and undirected edges are mixed; say --directed or --undirected for all"});
    if (layout_.weighted()) edges_.weights[size_] = read_weight(whole);
    if (layout_.range) {
      edges_.arcs[size_++] = {read_id(from, layout_.range->sources),
                              read_id(to, layout_.range->targets) + layout_.range->target_offset};
      return true;
    }
    const Arc arc{code_field(from), code_field(to)};
    edges_.arcs[size_++] = arc;
    return arc.source != no_vertex && arc.target != no_vertex;
  }

  HUNCH_APART double read_weight(std::string_view row) {
    if (layout_.weight == no_column) return 1;
    std::string_view text = fields_[layout_.weight];
    if (layout_.has_attributes) {
      std::string_view dictionary = std::exchange(text, {});
      for (std::string_view key, value; take_attribute(dictionary, key, value);) {
        if (key == layout_.weight_key && value != "None") text = value;
      }
    }
    if (text.empty() && layout_.optional_weights) return 1;
    if (text.empty()) {
      fail({"found no weight in ", cite(row),
            ", expected a source, a target and a weight; complete the line, or say --unweighted"});
    }
    ++block_.counts.weights;
    if (const auto weight = block_.decimals.parse(text, line_)) return *weight;
    fail({"the edge from ", cite(fields_[layout_.source]), " to ", cite(fields_[layout_.target]),
          " has the weight ", cite(text),
          ", expected a finite number; correct it, or say --unweighted"});
  }

  HUNCH_APART Vertex read_id(std::string_view text, Vertex count) const {
    const auto id = parse_number<std::uint64_t>(text);
    if (id && *id >= 1 && *id <= count) return static_cast<Vertex>(*id - 1);
    fail({"found the index ", cite(text), ", expected 1 to ", count, " as the header declares"});
  }

  [[noreturn]] HUNCH_COLD void fail_shape(std::string_view row) const {
    const Piece found = count_of(fields_.size(), "field");
    if (layout_.has_attributes && fields_.size() > 2) {
      fail({"found ", cite(row),
            ", expected two names and a dictionary; put a name that has spaces in quotes, or "
            "write the graph as GraphML"});
    }
    if (fields_.size() > layout_.width)
      fail({"found ", found, " in ", cite(row), ", expected ", layout_.width, "; ",
            layout_.if_wider});
    fail({"found ", found, " in ", cite(row),
          ", expected a source and a target; complete the line or remove it"});
  }

  [[noreturn]] HUNCH_COLD void fail(Phrase message) const { reader_.fail(line_, message); }

  const TextReader& reader_;
  const RowLayout& layout_;
  Dictionary& dictionary_;
  EdgeBlock& edges_;
  ParsedBlock& block_;
  Fields fields_;
  NameBatch names_;
  std::size_t size_ = 0;
  std::uint64_t line_ = 0;
};

class RowBlocks final : public BlockParser {
 public:
  RowBlocks(const TextReader& reader, const RowLayout& layout) : reader_(reader), layout_(layout) {}

  HUNCH_COLD bool parse(const TextBlock& text, Dictionary& dictionary, EdgeBlock& scratch,
                        ParsedBlock& block) const override {
    block.decimals = DecimalReader(layout_.decimal);
    return RowParser(reader_, layout_, dictionary, scratch, block).parse(text);
  }

 private:
  const TextReader& reader_;
  const RowLayout& layout_;
};

/// Parses the rest of `reader` into `parsed`. Optional weights that no row gave leave `layout`.
HUNCH_COLD inline void parse_edge_rows(TextReader& reader, RowLayout& layout, const Team& team,
                                       ParsedEdges& parsed, Notes& notes) {
  if (!layout.c_comments && !layout.has_attributes) reader.allow_quoted_breaks(layout.separator);
  BlockLoop::run(reader, RowBlocks(reader, layout), team, parsed);
  DecimalReader decimals(layout.decimal);
  for (const ParsedBlock& block : parsed.blocks) decimals.absorb(block.decimals);
  decimals.check(reader.name(), layout.separator);
  const LineCounts& counts = parsed.counts;
  if (counts.comments > 0)
    add_note(notes, {"ignored ", count_of(counts.comments, "comment line"), " among the edges"});
  if (counts.marked > 0) {
    add_note(notes, {"took the # or % that opens ", count_of(counts.marked, "line"),
                     " for part of a name; a comment has a space after its mark"});
  }
  if (counts.repeated_headers > 0)
    add_note(notes, {"ignored ", count_of(counts.repeated_headers, "repeat"), " of the header"});
  if (counts.vertex_lines > 0)
    add_note(notes, {"ignored the vertex weights on ", count_of(counts.vertex_lines, "line")});
  if (!layout.optional_weights || layout.weight == no_column) return;
  if (counts.weights == 0) {
    layout.weight = no_column;
  } else if (counts.weights < parsed.edge_count) {
    add_note(notes, {"gave the weight 1 to ", count_of(parsed.edge_count - counts.weights, "edge"),
                     " without one"});
  }
}

}  // namespace hunch::detail
