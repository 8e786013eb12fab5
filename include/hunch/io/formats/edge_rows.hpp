// Parses rows of one edge each, in parallel: the body of most text formats.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hunch/graph/builder.hpp"
#include "hunch/io/options.hpp"
#include "hunch/io/text/dictionary.hpp"
#include "hunch/io/text/numbers.hpp"
#include "hunch/io/text/reader.hpp"

namespace hunch::detail {

inline constexpr std::size_t no_column = SIZE_MAX;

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
  /// Weighted, with no column: each row has weight 1.
  bool unit_weights = false;
  /// NetworkX's form: all that follows the names is {'weight': 2.5}.
  bool attribute_weights = false;
  /// A row that starts with '#' and is as wide as the others: a comment, a name, or a doubt.
  enum class Hash : std::uint8_t { comment, name, refuse } hash = Hash::comment;
  /// DIMACS: the letter that opens each row; rows that open with 'c' are then comments.
  char tag = 0;
  bool c_comments = false;
  /// A column that must say "undirected" in every row, or in none.
  std::size_t direction = no_column;
  bool undirected = false;
  std::optional<char> decimal{};
  std::optional<IdRange> range{};

  bool weighted() const { return weight != no_column || unit_weights || attribute_weights; }
};

/// The edges of one block. Without an IdRange, its ids are the numbers in the file or, if
/// `interned`, those of the dictionary.
struct ParsedBlock {
  EdgeBlock edges{};
  bool interned = false;
  Vertex largest_id = 0;
  std::uint64_t comments = 0;
  /// Of the names that are not numbers: how many, and the first.
  std::uint64_t words = 0;
  std::uint64_t first_word_line = 0;
  std::string first_word{};
  DecimalReader decimals{};
};

/// Turns the name in a field into an id for a block.
class NameCoder {
 public:
  NameCoder(Dictionary& dictionary, ParsedBlock& block) : dictionary_(dictionary), block_(block) {}

  /// Nothing, if the name is no small number and the block is not yet interned.
  std::optional<Vertex> code(std::string_view name, std::uint64_t line) {
    if (!block_.interned) {
      const auto number = parse_plain_integer(name);
      if (!number || *number < 0 || *number >= no_vertex) return std::nullopt;
      block_.largest_id = std::max(block_.largest_id, static_cast<Vertex>(*number));
      return static_cast<Vertex>(*number);
    }
    const bool is_digits = name.find_first_not_of("0123456789", name.starts_with('-') ? 1 : 0) ==
                               std::string_view::npos &&
                           name != "-";
    const auto value = is_digits ? 0.0 : parse_number<double>(name);
    if ((!value || *value != std::trunc(*value)) && block_.words++ == 0) {
      block_.first_word_line = line;
      block_.first_word = name;
    }
    return dictionary_.intern(name);
  }

 private:
  Dictionary& dictionary_;
  ParsedBlock& block_;
};

class RowParser {
 public:
  RowParser(const TextReader& reader, const RowLayout& layout, Dictionary& dictionary,
            EdgeBlock& scratch)
      : reader_(reader), layout_(layout), dictionary_(dictionary), edges_(scratch) {}

  ParsedBlock parse(const TextBlock& text) {
    edges_.arcs.reset(text.lines);
    edges_.weights.reset(layout_.weighted() ? text.lines : 0);
    if (!parse_rows(text, false)) parse_rows(text, true);
    block_.edges = edges_.first(size_);
    return std::move(block_);
  }

 private:
  // False if a name needs the dictionary and the block is not `interned`.
  bool parse_rows(const TextBlock& text, bool interned) {
    block_ = {.interned = interned, .decimals = DecimalReader(layout_.decimal)};
    size_ = 0;
    line_ = text.first_line;
    const bool plain = !interned && layout_.source == 0 && layout_.target == 1 &&
                       (layout_.weight == no_column || layout_.weight == 2) &&
                       layout_.direction == no_column && !layout_.attribute_weights;

    std::string_view rest = text.text;
    while (true) {
      if (plain) parse_plain_rows(rest);
      if (rest.empty()) return true;
      const std::string_view row = rest.substr(
          0, layout_.c_comments ? rest.find('\n') : first_record_end(rest, layout_.separator));
      if (row.size() > longest_row) reader_.fail_long(line_);
      if (!parse_row(row)) return false;
      rest.remove_prefix(std::min(rest.size(), row.size() + 1));
      line_ += 1 + static_cast<std::uint64_t>(std::ranges::count(row, '\n'));
    }
  }

  // The fast path: small numbers with one separator between them. It stops at any other row.
  void parse_plain_rows(std::string_view& rest) {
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
      if (!take_small_integer(at, source) || !take_gap(at) || !take_small_integer(at, target))
        break;
      if (has_weight && (!take_gap(at) || !take_small_integer(at, weight))) break;
      if (*at != '\n' || source - base >= range.sources || target - base >= range.targets) break;
      largest = std::max({largest, source, target});
      if (weights != nullptr) weights[size] = weight;
      edges_.arcs[size++] = {source - base, target - base + range.target_offset};
    }
    line_ += size - size_;
    size_ = size;
    block_.largest_id = largest;
    rest = {row, end};
  }

  bool is_skipped(std::string_view row) {
    std::string_view rest = row;
    if (!is_comment(row) && !(layout_.c_comments && take_word(rest) == "c")) return false;
    const bool may_be_edge = layout_.hash != RowLayout::Hash::comment && row.size() > 1 &&
                             !is_blank(row[1]) && fields_.split(row, layout_.separator) &&
                             fields_.size() == layout_.width;
    if (may_be_edge && layout_.hash == RowLayout::Hash::name) return false;
    if (may_be_edge) {
      fail(in_quotes(row) +
           " may be a comment or an edge; say --names text for an edge, or put a "
           "space after the mark for a comment");
    }
    ++block_.comments;
    return true;
  }

  bool parse_row(std::string_view row) {
    if (is_skipped(row) || trimmed(row).empty()) return true;
    const std::string_view whole = row;
    if (layout_.tag != 0 && take_word(row) != std::string_view(&layout_.tag, 1)) {
      fail("found " + in_quotes(whole) + ", expected a line that starts with '" + layout_.tag +
           "' or 'c'");
    }
    std::string_view attributes;
    if (layout_.attribute_weights) {
      attributes = row.substr(std::min(row.size(), row.find('{')));
      row.remove_suffix(attributes.size());
    }
    if (!fields_.split(row, layout_.separator)) fail(misplaced_quote);
    if (fields_.empty()) return true;
    if (fields_.size() > layout_.width || fields_[layout_.source].empty() ||
        fields_[layout_.target].empty() ||
        (layout_.weight != no_column && fields_[layout_.weight].empty())) {
      fail_shape(whole);
    }
    check_direction();
    if (layout_.weighted()) edges_.weights[size_] = read_weight(attributes);
    if (layout_.range) {
      edges_.arcs[size_++] = {
          read_id(fields_[layout_.source], layout_.range->sources),
          read_id(fields_[layout_.target], layout_.range->targets) + layout_.range->target_offset};
      return true;
    }
    NameCoder coder(dictionary_, block_);
    const auto source = coder.code(fields_[layout_.source], line_);
    const auto target = coder.code(fields_[layout_.target], line_);
    if (source && target) edges_.arcs[size_++] = {*source, *target};
    return source && target;
  }

  void check_direction() const {
    if (layout_.direction == no_column) return;
    if ((lowercase(fields_[layout_.direction]) == "undirected") == layout_.undirected) return;
    fail("directed and undirected edges are mixed; say --directed or --undirected for all");
  }

  double read_weight(std::string_view attributes) {
    std::string_view text = fields_[layout_.weight];
    if (layout_.attribute_weights) {
      constexpr std::string_view key = "'weight':";
      const std::size_t found = attributes.find(key);
      if (found == std::string_view::npos) return 1;
      text = attributes.substr(found + key.size());
      text = trimmed(text.substr(0, text.find_first_of(",}")));
    } else if (layout_.weight == no_column) {
      return 1;
    }
    if (const auto weight = block_.decimals.parse(text, line_)) return *weight;
    fail("the edge from " + in_quotes(fields_[layout_.source]) + " to " +
         in_quotes(fields_[layout_.target]) + " has the weight " + in_quotes(text) +
         ", expected a finite number; correct it, or say --unweighted");
  }

  Vertex read_id(std::string_view text, Vertex count) const {
    const auto id = parse_number<std::uint64_t>(text);
    if (id && *id >= 1 && *id <= count) return static_cast<Vertex>(*id - 1);
    fail("found the index " + in_quotes(text) + ", expected 1 to " + std::to_string(count) +
         " as the header declares");
  }

  [[noreturn]] void fail_shape(std::string_view row) const {
    const std::string found = "found " + counted(fields_.size(), "field") + " in " + in_quotes(row);
    if (fields_.size() > layout_.width) {
      fail(found + ", expected " + std::to_string(layout_.width) +
           "; quote a field that holds the separator, or say --separator or --columns");
    }
    fail(found + ", expected a source" +
         (layout_.weight == no_column ? " and a target" : ", a target and a weight") +
         "; complete the line or remove it");
  }

  [[noreturn]] void fail(const std::string& message) const { reader_.fail(line_, message); }

  const TextReader& reader_;
  const RowLayout& layout_;
  Dictionary& dictionary_;
  EdgeBlock& edges_;
  ParsedBlock block_;
  Fields fields_;
  std::size_t size_ = 0;
  std::uint64_t line_ = 0;
};

struct ParsedEdges {
  std::vector<ParsedBlock> blocks;
  Dictionary dictionary;

  EdgeIndex count() const {
    EdgeIndex edges = 0;
    for (const ParsedBlock& block : blocks) edges += block.edges.arcs.size();
    return edges;
  }

  std::vector<EdgeBlock> take_edges() {
    std::vector<EdgeBlock> edges;
    edges.reserve(blocks.size());
    for (ParsedBlock& block : blocks) edges.push_back(std::move(block.edges));
    return edges;
  }
};

/// Parses the rest of `reader` into `parsed`.
inline void parse_edge_rows(TextReader& reader, const RowLayout& layout, const Team& team,
                            ParsedEdges& parsed, std::vector<std::string>& notes) {
  PerWorker<EdgeBlock> scratch(team);
  parsed.blocks =
      reader.parse_blocks<ParsedBlock>(team, [&](const TextBlock& text, std::size_t worker) {
        return RowParser(reader, layout, parsed.dictionary, scratch[worker]).parse(text);
      });
  DecimalReader decimals(layout.decimal);
  std::uint64_t comments = 0;
  for (const ParsedBlock& block : parsed.blocks) {
    decimals.absorb(block.decimals);
    comments += block.comments;
  }
  decimals.check(reader.name(), layout.separator);
  if (comments > 0)
    notes.push_back("ignored " + counted(comments, "comment line") + " among the edges");
}

}  // namespace hunch::detail
