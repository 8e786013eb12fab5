// Numbers the names that an edge list uses from 0, in their sorted order. Memory follows the
// size of the list, never its largest id.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "hunch/core/atomic.hpp"
#include "hunch/io/formats/blocks.hpp"
#include "hunch/io/options.hpp"

namespace hunch::detail {

template <std::invocable<Vertex&> Visit>
void for_each_end(std::vector<ParsedBlock>& blocks, const Team& team, const Visit& visit) {
  team.for_tasks(blocks.size(), [&](std::size_t index, std::size_t /*worker*/) {
    const Visit own = visit;
    for (Arc& arc : blocks[index].edges.arcs) {
      own(arc.source);
      own(arc.target);
    }
  });
}

/// Makes `sorted` the names, and returns their number. Numbers that rise by one need no array.
HUNCH_COLD inline Vertex take_numbers(Buffer<std::int64_t>& sorted, GraphParts& parts) {
  const auto count = static_cast<Vertex>(sorted.size());
  if (count == 0) return 0;
  if (static_cast<std::uint64_t>(sorted[count - 1]) - static_cast<std::uint64_t>(sorted[0]) ==
      count - 1) {
    parts.names.first = sorted[0];
  } else {
    parts.names.numbers = SharedArray(std::move(sorted));
  }
  return count;
}

/// Returns the places of the bits that are set. `below` gets their number before each word.
HUNCH_APART inline Buffer<std::int64_t> list_bits(const Buffer<std::uint64_t>& words,
                                                  Buffer<Vertex>& below) {
  std::size_t count = 0;
  for (std::size_t word = 0; word < words.size(); ++word) {
    below[word] = static_cast<Vertex>(count);
    count += static_cast<std::size_t>(std::popcount(words[word]));
  }
  Buffer<std::int64_t> places(count);
  std::int64_t* next = places.data();
  for (std::size_t word = 0; word < words.size(); ++word) {
    for (std::uint64_t bits = words[word]; bits != 0; bits &= bits - 1)
      *next++ = static_cast<std::int64_t>(word * 64) + std::countr_zero(bits);
  }
  return places;
}

/// For ids that are dense enough: a bit for each, and a vertex is the count of bits below its own.
HUNCH_APART inline Vertex rank_small_ids(std::vector<ParsedBlock>& blocks, Vertex largest,
                                         const Team& team, GraphParts& parts) {
  Buffer<std::uint64_t> used = zeroed<std::uint64_t>((largest / 64) + 1);
  for_each_end(blocks, team, [words = used.data()](Vertex id) {
    if (((load(words[id / 64]) >> (id % 64)) & 1) == 0)
      fetch_or(words[id / 64], std::uint64_t{1} << (id % 64));
  });
  Buffer<Vertex> below(used.size());
  Buffer<std::int64_t> numbers = list_bits(used, below);
  if (numbers.size() != std::size_t{largest} + 1) {
    for_each_end(blocks, team, [&](Vertex& id) {
      const std::uint64_t lower = used[id / 64] & ((std::uint64_t{1} << (id % 64)) - 1);
      id = below[id / 64] + static_cast<Vertex>(std::popcount(lower));
    });
  }
  return take_numbers(numbers, parts);
}

/// A few words among numbers are more likely damage than names.
HUNCH_COLD inline void refuse_stray_words(const ParsedEdges& parsed, Names names,
                                          const std::string& file) {
  std::uint64_t words = 0;
  for (const ParsedBlock& block : parsed.blocks) words += block.words;
  if (names == Names::text || (names != Names::numbers && words >= parsed.edge_count)) return;
  for (const ParsedBlock& block : parsed.blocks) {
    if (block.words == 0) continue;
    fail_at(file, block.first_word_line,
            {"found the name ", cite(block.first_word),
             ", expected a whole number like the others; correct it, or say --names text"});
  }
}

/// Sorts names, as numbers if they all are, and makes them the names of a graph.
class NameRanker {
 public:
  HUNCH_COLD NameRanker(const std::string& file, std::size_t most) : file_(file), entries_(most) {
    entries_.shrink(0);
  }

  /// The text must stay where it is.
  void add(std::string_view name, Vertex id) {
    entries_.shrink(entries_.size() + 1);
    entries_[entries_.size() - 1] = {0, name.data(), static_cast<std::uint32_t>(name.size()), id};
  }

  HUNCH_APART void add_all(const Dictionary& dictionary) {
    const std::size_t limit = dictionary.id_limit();
    for (Vertex id = 0; id < limit; ++id) {
      if (dictionary.has(id)) add(dictionary.name(id), id);
    }
  }

  /// Sets vertex_of[id] for each id, and returns the number of vertices.
  HUNCH_APART Vertex rank(Names names, std::vector<Vertex>& vertex_of, GraphParts& parts) {
    bool padded = false;
    for (Entry& entry : entries_) {
      const std::string_view name = entry.name();
      const auto number = names == Names::text ? parse_plain_integer(name) : whole_number(name);
      if (!number && names == Names::numbers)
        fail_at(file_, 0, {"the name ", cite(name), " is no number of 64 bits; say --names text"});
      if (!number) return rank_text(vertex_of, parts);
      padded =
          padded || (name.size() > 1 && (name[0] == '+' || (name[0] == '0' && is_digit(name[1]))));
      entry.key = static_cast<std::uint64_t>(*number) ^ sign_bit;
    }
    sort();
    Buffer<std::int64_t> numbers(entries_.size());
    Vertex count = 0;
    for (const Entry& entry : entries_) {
      const auto number = static_cast<std::int64_t>(entry.key ^ sign_bit);
      if (count == 0 || numbers[count - 1] != number) {
        numbers[count++] = number;
      } else if (padded && names != Names::numbers) {
        fail_at(file_, 0,
                {cite((&entry - 1)->name()), " and ", cite(entry.name()),
                 " may be one vertex or two; say --names numbers or --names text"});
      }
      vertex_of[entry.id] = count - 1;
    }
    numbers.shrink(count);
    // Postcodes and the like keep their zeros.
    if (padded && names != Names::numbers) return rank_text(vertex_of, parts);
    return take_numbers(numbers, parts);
  }

  /// The same, for names that stay text even if they all read as numbers.
  HUNCH_APART Vertex rank_text(std::vector<Vertex>& vertex_of, GraphParts& parts) {
    convert_names(parts.notes);
    for (Entry& entry : entries_) {
      entry.key = 0;
      for (std::size_t at = 0; at < sizeof entry.key; ++at) {
        entry.key <<= 8;
        if (at < entry.size) entry.key |= static_cast<unsigned char>(entry.text[at]);
      }
    }
    sort();
    TextNamesBuilder builder;
    Vertex count = 0;
    bool may_combine = false;
    bool may_hide = false;
    for (const Entry& entry : entries_) {
      if (count == 0 || entry.name() != (&entry - 1)->name()) {
        builder.add(entry.name());
        ++count;
      }
      for (const char letter : entry.name()) {
        may_combine = may_combine || letter == '\xcc' || letter == '\xcd' || letter == '\xe3';
        may_hide = may_hide || letter == '\xc2' || letter == '\xe2' || letter == '\xef';
      }
      vertex_of[entry.id] = count - 1;
    }
    if (may_combine) note_twin_spellings(parts.notes);
    if (may_hide) note_twin_spacings(parts.notes);
    parts.names = builder.finish();
    return count;
  }

 private:
  static constexpr std::uint64_t sign_bit = std::uint64_t{1} << 63;

  struct Entry {
    /// The number, or the first bytes of the text: enough to settle most comparisons.
    std::uint64_t key;
    const char* text;
    std::uint32_t size;
    Vertex id;

    std::string_view name() const { return {text, size}; }
    bool operator<(const Entry& other) const {
      return key != other.key ? key < other.key : name() < other.name();
    }
  };

  HUNCH_APART void sort() { std::sort(entries_.begin(), entries_.end()); }

  HUNCH_LIGHT void convert_names(Notes& notes) {
    std::size_t bytes = 0;
    for (const Entry& entry : entries_) bytes += is_utf8(entry.name()) ? 0 : 3 * entry.size;
    if (bytes == 0) return;
    converted_.reserve(bytes);
    std::uint64_t count = 0;
    std::string_view least;
    for (Entry& entry : entries_) {
      if (is_utf8(entry.name())) continue;
      const std::size_t start = converted_.size();
      converted_ += as_utf8(entry.name());
      entry.text = converted_.data() + start;
      entry.size = static_cast<std::uint32_t>(converted_.size() - start);
      if (count++ == 0 || entry.name() < least) least = entry.name();
    }
    add_note(notes, {"read ", count_of(count, "name"), " as Windows-1252, such as ", cite(least)});
  }

  // An accent may be part of its letter, or follow it. To merge the two takes Unicode's tables.
  HUNCH_LIGHT void note_twin_spellings(Notes& notes) const {
    NameTable outlines;
    std::vector<Vertex> owners;
    for (const bool first_pass : {true, false}) {
      for (Vertex index = 0; index < entries_.size(); ++index) {
        bool combines = false;
        const std::string outline = outline_of(entries_[index].name(), combines);
        if (first_pass && combines && outlines.intern(outline) == owners.size())
          owners.push_back(index);
        if (first_pass || combines || !outlines.has(outline)) continue;
        add_note(notes, {"kept ", cite(entries_[index].name()), " and ",
                         cite(entries_[owners[outlines.find(outline)]].name()),
                         " apart, which may be one name with its accents encoded in two ways; ",
                         "normalise the file to NFC to merge them"});
        return;
      }
    }
  }

  HUNCH_LIGHT void note_twin_spacings(Notes& notes) const {
    NameTable plain;
    std::vector<Vertex> owners;
    for (const bool first_pass : {true, false}) {
      for (Vertex index = 0; index < entries_.size(); ++index) {
        const std::string_view name = entries_[index].name();
        const std::string seen = first_pass ? as_seen(name) : std::string();
        if (first_pass && seen != name && plain.intern(seen) == owners.size())
          owners.push_back(index);
        const Vertex twin = first_pass ? no_vertex : plain.find(as_seen(name));
        if (twin == no_vertex || entries_[owners[twin]].name() == name) continue;
        add_note(notes,
                 {"kept two spellings of ", cite(plain.name(twin)),
                  " apart, which differ only by a no-break space or an invisible character"});
        return;
      }
    }
  }

  const std::string& file_;
  Buffer<Entry> entries_;
  std::string converted_;
};

HUNCH_APART inline void intern_numbers(ParsedBlock& block, Dictionary& dictionary) {
  std::string name;
  const auto intern = [&](Vertex id) {
    name.clear();
    append_number(name, std::int64_t{id});
    return dictionary.intern(name);
  };
  for (Arc& arc : block.edges.arcs) arc = {intern(arc.source), intern(arc.target)};
}

HUNCH_APART inline void renumber(std::vector<ParsedBlock>& blocks, const Vertex* vertex_of,
                                 const Team& team) {
  for_each_end(blocks, team, [=](Vertex& id) { id = vertex_of[id]; });
}

/// With no rule for `names`, they are text.
HUNCH_COLD inline Vertex rank_dictionary(ParsedEdges& parsed, std::optional<Names> names,
                                         const std::string& file, const Team& team,
                                         GraphParts& parts) {
  team.for_tasks(parsed.blocks.size(), [&](std::size_t index, std::size_t /*worker*/) {
    if (!parsed.blocks[index].interned) intern_numbers(parsed.blocks[index], parsed.dictionary);
  });
  std::vector<Vertex> vertex_of(parsed.dictionary.id_limit(), no_vertex);
  NameRanker ranker(file, vertex_of.size());
  ranker.add_all(parsed.dictionary);
  const Vertex count =
      names ? ranker.rank(*names, vertex_of, parts) : ranker.rank_text(vertex_of, parts);
  renumber(parsed.blocks, vertex_of.data(), team);
  return count;
}

/// Rewrites the ids in `parsed` as vertices, names them in `parts`, and returns their number.
HUNCH_COLD inline Vertex name_vertices(ParsedEdges& parsed, Names names, const std::string& file,
                                       const Team& team, GraphParts& parts) {
  Vertex largest = 0;
  bool interned = false;
  for (const ParsedBlock& block : parsed.blocks) {
    largest = std::max(largest, block.largest_id);
    interned = interned || block.interned;
  }
  if (!interned && largest / 16 <= parsed.edge_count + 4096)
    return rank_small_ids(parsed.blocks, largest, team, parts);
  refuse_stray_words(parsed, names, file);
  return rank_dictionary(parsed, names, file, team, parts);
}

}  // namespace hunch::detail
