// Parses the body of a text in blocks of lines, in parallel.
#pragma once

#include <cstdint>
#include <exception>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hunch/graph/builder.hpp"
#include "hunch/io/text/dictionary.hpp"
#include "hunch/io/text/numbers.hpp"
#include "hunch/io/text/reader.hpp"

namespace hunch::detail {

/// What an edge takes at the most while the graph is built.
constexpr std::uint64_t bytes_to_build(std::uint64_t edges, bool weighted) {
  return edges * (weighted ? 32 : 16);
}

/// What a block's lines were, beside edges.
struct LineCounts {
  std::uint64_t comments = 0;
  /// Rows that start as a comment does.
  std::uint64_t marked = 0;
  /// Rows that give a weight.
  std::uint64_t weights = 0;
  std::uint64_t repeated_headers = 0;
  std::uint64_t vertex_lines = 0;
};

/// The edges of one block. Unless a header declares them, its ids are the numbers in the file or,
/// if `interned`, those of the dictionary.
struct ParsedBlock {
  EdgeBlock edges{};
  bool interned = false;
  Vertex largest_id = 0;
  LineCounts counts{};
  /// Places that the format's reader comes back to.
  std::vector<std::uint64_t> places{};
  /// Of the names that are not numbers: how many, and the first.
  std::uint64_t words = 0;
  std::uint64_t first_word_line = 0;
  std::string first_word{};
  DecimalReader decimals{};

  // Cold, as a block is a megabyte of text.
  HUNCH_COLD ParsedBlock() = default;
  HUNCH_COLD ParsedBlock(ParsedBlock&&) noexcept = default;
  HUNCH_COLD ParsedBlock& operator=(ParsedBlock&&) noexcept = default;
  HUNCH_COLD ~ParsedBlock() = default;

  HUNCH_APART void count_word(std::string_view word, std::uint64_t line) {
    if (words++ > 0) return;
    first_word_line = line;
    first_word = word;
  }
};

/// Whether a name is no whole number, in any spelling.
HUNCH_APART inline bool is_word(std::string_view name) {
  if (!name.empty() && name.front() > '9') return true;
  std::string_view rest = name.substr(name.starts_with('-') ? 1 : 0);
  const bool is_digits = !take_digits(rest).empty() && rest.empty();
  const auto value = is_digits ? 0.0 : parse_number<double>(name);
  return !value || *value != std::trunc(*value);
}

/// The id of `name` in a block; no_vertex if it is no small number and the block is not interned.
HUNCH_APART inline Vertex code_name(std::string_view name, std::uint64_t line, ParsedBlock& block,
                                    Dictionary& dictionary) {
  if (!block.interned) {
    const auto number = parse_plain_integer(name);
    if (!number || *number < 0 || *number >= no_vertex) return no_vertex;
    block.largest_id = std::max(block.largest_id, static_cast<Vertex>(*number));
    return static_cast<Vertex>(*number);
  }
  if (is_word(name)) block.count_word(name, line);
  return dictionary.intern(name);
}

class BlockParser {
 public:
  /// Fills `block` from `text`, on any thread; `scratch` is that thread's. False if a name needs
  /// the dictionary, and the block is not interned.
  virtual bool parse(const TextBlock& text, Dictionary& dictionary, EdgeBlock& scratch,
                     ParsedBlock& block) const = 0;

 protected:
  ~BlockParser() = default;
};

struct ParsedEdges {
  std::vector<ParsedBlock> blocks;
  Dictionary dictionary;
  /// Of all the blocks.
  LineCounts counts;
  EdgeIndex edge_count = 0;

  HUNCH_COLD ParsedEdges() = default;
  HUNCH_COLD ~ParsedEdges() = default;

  HUNCH_COLD std::vector<EdgeBlock> take_edges() {
    std::vector<EdgeBlock> edges(blocks.size());
    for (std::size_t index = 0; index < blocks.size(); ++index)
      edges[index] = std::move(blocks[index].edges);
    return edges;
  }
};

/// While one thread reads or unpacks, the others parse. Of several errors, the earliest is thrown.
class BlockLoop {
 public:
  /// Parses the rest of `reader` into `parsed`.
  HUNCH_COLD static void run(TextReader& reader, const BlockParser& parser, const Team& team,
                             ParsedEdges& parsed) {
    BlockLoop loop(reader, parser, parsed);
    team.for_tasks(team.size(), [&loop](std::size_t, std::size_t) { loop.work(); });
    if (loop.failure_) std::rethrow_exception(loop.failure_);
  }

 private:
  BlockLoop(TextReader& reader, const BlockParser& parser, ParsedEdges& parsed)
      : reader_(reader), parser_(parser), parsed_(parsed) {}

  HUNCH_COLD void work() {
    Buffer<char> storage;
    EdgeBlock scratch;
    std::unique_lock lock(mutex_);
    while (!failure_) {
      const std::size_t index = parsed_.blocks.size();
      try {
        const std::optional<TextBlock> text = reader_.next_block(storage);
        if (!text) return;
        parsed_.blocks.emplace_back();
        lock.unlock();
        ParsedBlock block;
        if (!parser_.parse(*text, parsed_.dictionary, scratch, block)) {
          block = ParsedBlock();
          block.interned = true;
          parser_.parse(*text, parsed_.dictionary, scratch, block);
        }
        lock.lock();
        count(block, text->first_line + text->lines - 1);
        parsed_.blocks[index] = std::move(block);
      } catch (...) {
        if (!lock.owns_lock()) lock.lock();
        if (index < failed_at_) failure_ = std::current_exception();
        if (index < failed_at_) failed_at_ = index;
      }
    }
  }

  HUNCH_COLD void count(const ParsedBlock& block, std::uint64_t line) {
    LineCounts& total = parsed_.counts;
    total.comments += block.counts.comments;
    total.marked += block.counts.marked;
    total.weights += block.counts.weights;
    total.repeated_headers += block.counts.repeated_headers;
    total.vertex_lines += block.counts.vertex_lines;
    parsed_.edge_count += block.edges.arcs.size();
    bytes_ += bytes_to_build(block.edges.arcs.size(), !block.edges.weights.empty()) +
              (sizeof(std::uint64_t) * block.places.capacity()) + sizeof block;
    reader_.require_room(bytes_ + parsed_.dictionary.bytes(), line);
  }

  TextReader& reader_;
  const BlockParser& parser_;
  ParsedEdges& parsed_;
  std::mutex mutex_;
  std::exception_ptr failure_;
  std::size_t failed_at_ = SIZE_MAX;
  std::uint64_t bytes_ = 0;
};

/// The one call of the builder that the readers compile. It takes what `parts` holds.
HUNCH_COLD inline Graph build_parsed(std::vector<EdgeBlock>&& blocks, Vertex vertices,
                                     bool weighted, GraphParts& parts, const Team& team) {
  return build_from_blocks(std::move(blocks), vertices, weighted, std::move(parts), team);
}

HUNCH_COLD inline Graph with_note(const Graph& graph, std::string_view note, const Team& team) {
  GraphParts parts = parts_of(graph);
  add_note(parts.notes, {note});
  return {std::move(parts), team};
}

}  // namespace hunch::detail
