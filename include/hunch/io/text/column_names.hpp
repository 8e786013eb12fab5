// What the words of a header, or the names of attributes, mean.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "hunch/io/text/strings.hpp"

namespace hunch::detail {

inline constexpr std::size_t no_column = SIZE_MAX;

using Words = std::vector<std::string>;

/// A column's name in lower case, with only its letters and digits, and without a unit or a type.
HUNCH_COLD inline std::string column_key(std::string_view name) {
  const std::string lower = lowercase(name.substr(0, name.find_first_of("([")));
  std::string_view kept = lower;
  // Neo4j writes "weight:float" and "person:START_ID".
  if (const std::size_t colon = kept.rfind(':'); colon != std::string_view::npos) {
    const std::string_view type = kept.substr(colon + 1);
    if (is_one_of(type, "int long short byte float double string boolean"))
      kept = kept.substr(0, colon);
    if (is_one_of(type, "start_id end_id id")) kept = type;
  }
  std::string key;
  for (const char letter : kept) {
    if (is_digit(letter) || (letter >= 'a' && letter <= 'z')) key += letter;
  }
  return key;
}

HUNCH_COLD inline Words column_keys(const Words& names) {
  Words keys;
  for (const std::string& name : names) keys.push_back(column_key(name));
  return keys;
}

HUNCH_COLD inline std::size_t index_of(const Words& words, std::string_view word) {
  for (std::size_t index = 0; index < words.size(); ++index) {
    if (words[index] == word) return index;
  }
  return no_column;
}

/// The first column named by the earliest of `choices` that names any.
HUNCH_COLD inline std::size_t find_column(const Words& keys, std::string_view choices) {
  std::size_t column = no_column;
  while (column == no_column && !choices.empty()) column = index_of(keys, take_word(choices));
  return column;
}

HUNCH_COLD inline bool has_any_of(std::string_view key, std::string_view parts) {
  while (!parts.empty()) {
    if (key.find(take_word(parts)) != std::string_view::npos) return true;
  }
  return false;
}

HUNCH_COLD inline bool names_a_time(std::string_view key) {
  return is_one_of(key, "t ts day month") || has_any_of(key, "time date year");
}

/// What a row of updates may start with.
inline constexpr std::string_view insert_words = "+ a add insert";
inline constexpr std::string_view remove_words = "- d delete remove";
inline constexpr std::string_view reweigh_words = "u update";

HUNCH_COLD inline bool names_an_action(std::string_view word) {
  const std::string lower = lowercase(word);
  return is_one_of(lower, insert_words) || is_one_of(lower, remove_words) ||
         is_one_of(lower, reweigh_words);
}

inline constexpr std::size_t no_weight = SIZE_MAX;

/// How plainly a key names a weight: 0 for "weight" itself, and no_weight if it does not.
HUNCH_COLD inline std::size_t weight_rank(std::string_view key) {
  std::string_view choices = "weight weights edgeweight w wt cost length distance capacity value";
  std::size_t rank = 0;
  for (; !choices.empty(); ++rank) {
    if (take_word(choices) == key) return rank;
  }
  for (choices = "weight cost length distance score strength"; !choices.empty(); ++rank) {
    if (key.ends_with(take_word(choices))) return rank;
  }
  return no_weight;
}

/// The columns of a source and a target.
struct EndColumns {
  /// Whether the words could as well be two vertices: hardly, perhaps, or easily.
  enum class Trust : std::uint8_t { none, easily_names, perhaps_names, sure };

  std::size_t source = no_column;
  std::size_t target = no_column;
  Trust trust = Trust::none;
};

/// Two keys that are the two words of one of `pairs`; or, with `stems`, that differ only by
/// those words at their start or end.
HUNCH_COLD inline bool find_pair(const Words& keys, std::string_view pairs, bool stems,
                                 EndColumns& ends) {
  constexpr std::size_t widest = 200;
  while (!pairs.empty()) {
    const std::string_view first = take_word(pairs);
    const std::string second(take_word(pairs));
    for (ends.source = 0; ends.source < keys.size() && ends.source < widest; ++ends.source) {
      const std::string& key = keys[ends.source];
      if (stems ? key.size() <= first.size() || names_a_time(key) : key != first) continue;
      ends.target = no_column;
      if (key.starts_with(first)) ends.target = index_of(keys, second + key.substr(first.size()));
      if (ends.target == no_column && key.ends_with(first))
        ends.target = index_of(keys, key.substr(0, key.size() - first.size()) + second);
      if (ends.target != no_column) return true;
    }
  }
  return false;
}

/// A whole pair beats a lone word: in "from, to, source" the last says where the data came from.
HUNCH_COLD inline EndColumns find_ends(const Words& keys) {
  constexpr std::string_view sure = "source target src dst from to origin destination src tgt";
  EndColumns ends;
  ends.trust = EndColumns::Trust::sure;
  if (find_pair(keys, sure, false, ends) ||
      find_pair(keys,
                "fromnodeid tonodeid sourceid targetid srcid dstid fromid toid sourcenode "
                "targetnode fromnode tonode sourcevertex targetvertex startid endid",
                false, ends))
    return ends;
  ends.trust = EndColumns::Trust::perhaps_names;
  if (find_pair(keys, "u v node1 node2 id1 id2 vertex1 vertex2", false, ends) ||
      find_pair(keys, sure, true, ends))
    return ends;
  ends.source = find_column(keys,
                            "source src from fromnodeid sourceid srcid fromid sourcenode fromnode "
                            "sourcevertex startid origin node1 id1 vertex1");
  ends.target = find_column(keys,
                            "target dst to tonodeid targetid dstid toid targetnode tonode "
                            "targetvertex endid destination dest node2 id2 vertex2");
  if (ends.source != no_column && ends.target != no_column)
    return {ends.source, ends.target, EndColumns::Trust::sure};
  if (find_pair(keys,
                "v1 v2 x1 x2 var1 var2 nodea nodeb protein1 protein2 gene1 gene2 user1 user2 "
                "parent child sender receiver sender recipient follower followee follower "
                "followed citing cited subject object start end",
                false, ends))
    return ends;
  ends.trust = EndColumns::Trust::easily_names;
  return find_pair(keys, "start end 1 2 a b", true, ends) ? ends : EndColumns{};
}

/// Whether two keys that make no known pair still say that the first is the target.
HUNCH_COLD inline bool are_reversed(std::string_view first, std::string_view second) {
  return is_one_of(second, "source src from origin") ||
         is_one_of(first, "target dst to destination dest");
}

HUNCH_COLD inline std::size_t find_vertex_column(const Words& keys) {
  return find_column(keys, "vertex node vertexid nodeid id name page");
}

/// How R, pandas, spreadsheets and databases write a value that is missing.
HUNCH_APART inline bool is_missing(std::string_view text) {
  return text.empty() ||
         (text.size() <= 4 && is_one_of(text, "NA NaN nan N/A n/a #N/A <NA> NULL null None \\N"));
}

}  // namespace hunch::detail
