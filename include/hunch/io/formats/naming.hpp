// Numbers the names that an edge list uses from 0, in their sorted order. Memory follows the
// size of the list, never its largest id.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "hunch/core/atomic.hpp"
#include "hunch/io/formats/edge_rows.hpp"

namespace hunch::detail {

template <std::invocable<Vertex&> Visit>
void for_each_end(std::vector<ParsedBlock>& blocks, const Team& team, const Visit& visit) {
  team.for_tasks(blocks.size(), [&](std::size_t index, std::size_t /*worker*/) {
    for (Arc& arc : blocks[index].edges.arcs) {
      visit(arc.source);
      visit(arc.target);
    }
  });
}

/// Numbers that rise by one need no array.
inline VertexNames number_names(std::vector<std::int64_t> sorted) {
  if (sorted.empty()) return {};
  const auto span =
      static_cast<std::uint64_t>(sorted.back()) - static_cast<std::uint64_t>(sorted.front());
  if (span == sorted.size() - 1) return {.first = sorted.front()};
  return {.numbers = SharedArray(std::move(sorted))};
}

struct Naming {
  VertexNames names;
  Vertex count = 0;
};

/// For ids that are dense enough: a bit for each, and a vertex is the count of bits below its own.
inline Naming rank_small_ids(std::vector<ParsedBlock>& blocks, Vertex largest, const Team& team) {
  Buffer<std::uint64_t> used = team.filled<std::uint64_t>((largest / 64) + 1, 0);
  for_each_end(blocks, team, [&](Vertex id) {
    const std::uint64_t bit = std::uint64_t{1} << (id % 64);
    if ((load(used[id / 64]) & bit) == 0) fetch_or(used[id / 64], bit);
  });
  Buffer<Vertex> below(used.size());
  std::vector<std::int64_t> numbers;
  for (std::size_t word = 0; word < used.size(); ++word) {
    below[word] = static_cast<Vertex>(numbers.size());
    for (std::uint64_t bits = used[word]; bits != 0; bits &= bits - 1) {
      numbers.push_back(static_cast<std::int64_t>(word * 64) + std::countr_zero(bits));
    }
  }
  if (numbers.size() != std::size_t{largest} + 1) {
    for_each_end(blocks, team, [&](Vertex& id) {
      const std::uint64_t lower = used[id / 64] & ((std::uint64_t{1} << (id % 64)) - 1);
      id = below[id / 64] + static_cast<Vertex>(std::popcount(lower));
    });
  }
  const auto count = static_cast<Vertex>(numbers.size());
  return {number_names(std::move(numbers)), count};
}

/// A few words among numbers are more likely damage than names.
inline void refuse_stray_words(const ParsedEdges& parsed, Names names, const std::string& file) {
  std::uint64_t words = 0;
  for (const ParsedBlock& block : parsed.blocks) words += block.words;
  if (names == Names::text || words == 0 || (names == Names::detect && words >= parsed.count()))
    return;
  const auto first =
      std::ranges::find_if(parsed.blocks, [](const ParsedBlock& block) { return block.words > 0; });
  throw InputError(
      file, first->first_word_line,
      "found the name " + in_quotes(first->first_word) +
          ", expected a whole number like the others; correct it, or say --names text");
}

/// Also "7.0" and "7e0", as spreadsheets and NumPy write ids, while a double holds them exactly.
inline std::optional<std::int64_t> whole_number(std::string_view name) {
  if (const auto number = parse_number<std::int64_t>(name)) return number;
  const auto real = parse_number<double>(name);
  if (!real || std::abs(*real) >= 0x1p53 || *real != std::trunc(*real)) return std::nullopt;
  return static_cast<std::int64_t>(*real);
}

class DictionaryRanker {
 public:
  DictionaryRanker(const Dictionary& dictionary, std::string file)
      : dictionary_(dictionary), file_(std::move(file)), ids_(dictionary.ids()) {
    vertex_of_.resize(ids_.empty() ? 0 : std::size_t{std::ranges::max(ids_)} + 1);
  }

  Naming rank(Names names, std::vector<std::string>& notes) {
    std::vector<std::pair<std::int64_t, Vertex>> numbers;
    bool padded = false;
    for (const Vertex id : ids_) {
      const std::string_view name = dictionary_.name(id);
      const auto number = whole_number(name);
      if (!number && names == Names::numbers) {
        throw InputError(file_, 0,
                         "the name " + in_quotes(name) + " does not fit 64 bits; say --names text");
      }
      if (!number) return rank_text(notes);
      padded =
          padded || (name.size() > 1 && (name[0] == '+' || (name[0] == '0' && is_digit(name[1]))));
      numbers.emplace_back(*number, id);
    }
    std::ranges::sort(numbers);
    if (names == Names::text && std::ranges::any_of(ids_, [&](Vertex id) {
          return !parse_plain_integer(dictionary_.name(id));
        })) {
      return rank_text(notes);
    }
    if (!padded || names == Names::numbers) return rank_numbers(numbers);
    // Postcodes and the like keep their zeros.
    const auto twin =
        std::ranges::adjacent_find(numbers, {}, &std::pair<std::int64_t, Vertex>::first);
    if (twin == numbers.end()) return rank_text(notes);
    throw InputError(file_, 0,
                     in_quotes(dictionary_.name(twin->second)) + " and " +
                         in_quotes(dictionary_.name((twin + 1)->second)) +
                         " may be one vertex or two; say --names numbers or --names text");
  }

  Vertex vertex_of(Vertex id) const { return vertex_of_[id]; }

 private:
  Naming rank_numbers(const std::vector<std::pair<std::int64_t, Vertex>>& sorted) {
    std::vector<std::int64_t> numbers;
    for (const auto& [number, id] : sorted) {
      if (numbers.empty() || numbers.back() != number) numbers.push_back(number);
      vertex_of_[id] = static_cast<Vertex>(numbers.size() - 1);
    }
    const auto count = static_cast<Vertex>(numbers.size());
    return {number_names(std::move(numbers)), count};
  }

  Naming rank_text(std::vector<std::string>& notes) {
    std::deque<std::string> converted;
    std::vector<std::pair<std::string_view, Vertex>> sorted;
    for (const Vertex id : ids_) {
      const std::string_view name = dictionary_.name(id);
      sorted.emplace_back(is_utf8(name) ? name : converted.emplace_back(as_utf8(name)), id);
    }
    if (!converted.empty()) {
      notes.push_back("read " + counted(converted.size(), "name") + " as Windows-1252, such as " +
                      in_quotes(std::ranges::min(converted)));
    }
    std::ranges::sort(sorted);
    TextNamesBuilder builder;
    Vertex count = 0;
    for (std::size_t index = 0; index < sorted.size(); ++index) {
      if (index == 0 || sorted[index].first != sorted[index - 1].first) {
        builder.add(sorted[index].first);
        ++count;
      }
      vertex_of_[sorted[index].second] = count - 1;
    }
    return {builder.finish(), count};
  }

  const Dictionary& dictionary_;
  std::string file_;
  std::vector<Vertex> ids_;
  std::vector<Vertex> vertex_of_;
};

/// Rewrites the ids in `parsed` as vertices.
inline Naming name_vertices(ParsedEdges& parsed, Names names, const std::string& file,
                            const Team& team, std::vector<std::string>& notes) {
  Vertex largest = 0;
  bool interned = false;
  for (const ParsedBlock& block : parsed.blocks) {
    largest = std::max(largest, block.largest_id);
    interned = interned || block.interned;
  }
  if (!interned && largest / 16 <= parsed.count() + 4096)
    return rank_small_ids(parsed.blocks, largest, team);

  refuse_stray_words(parsed, names, file);
  team.for_tasks(parsed.blocks.size(), [&](std::size_t index, std::size_t /*worker*/) {
    if (parsed.blocks[index].interned) return;
    for (Arc& arc : parsed.blocks[index].edges.arcs) {
      arc = {parsed.dictionary.intern(std::to_string(arc.source)),
             parsed.dictionary.intern(std::to_string(arc.target))};
    }
  });
  DictionaryRanker ranker(parsed.dictionary, file);
  Naming naming = ranker.rank(names, notes);
  for_each_end(parsed.blocks, team, [&](Vertex& id) { id = ranker.vertex_of(id); });
  return naming;
}

}  // namespace hunch::detail
