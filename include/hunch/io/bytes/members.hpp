// Tells, by their names, which of an archive's files is the graph.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "hunch/io/text/strings.hpp"

namespace hunch::detail {

inline constexpr std::array<std::string_view, 4> compression_suffixes{".gz", ".bz2", ".xz", ".zst"};

inline std::string without_compression(std::string path) {
  for (const std::string_view suffix : compression_suffixes) {
    if (lowercase(path).ends_with(suffix)) path.resize(path.size() - suffix.size());
  }
  return path;
}

inline std::string base_name(const std::string& path) {
  return lowercase(without_compression(path.substr(path.find_last_of('/') + 1)));
}

/// In lower case, without the dot, and looking through a compression suffix.
inline std::string extension(const std::string& path) {
  const std::string name = base_name(path);
  const std::size_t dot = name.rfind('.');
  return dot == std::string::npos ? "" : name.substr(dot + 1);
}

inline std::string without_extension(const std::string& path) {
  const std::string plain = without_compression(path);
  const std::size_t length = extension(path).size();
  return length == 0 ? plain : plain.substr(0, plain.size() - length - 1);
}

inline bool is_side_file(const std::string& path) {
  const std::string name = base_name(path);
  const auto starts = [&](std::string_view prefix) { return name.starts_with(prefix); };
  const std::array<std::string_view, 9> prefixes{
      ".", "readme", "license", "licence", "copying", "citation", "meta.", "ent.", "rel."};
  return path.find("__MACOSX") != std::string::npos || std::ranges::any_of(prefixes, starts) ||
         is_one_of(extension(path), "md html htm pdf png jpg svg json bib properties v co scen") ||
         is_one_of(name.substr(name.rfind('-') + 1), "bfs cdlp lcc pr sssp wcc");
}

inline bool is_named_as_graph(const std::string& path) {
  return base_name(path).starts_with("out.") ||
         is_one_of(extension(path),
                   "mtx e el wel edges edgelist gr graph metis sg wsg map hunch konect adj");
}

/// The members that may be the graph. Weaker clues count only while several are left.
inline std::vector<std::string> graph_candidates(std::vector<std::string> members) {
  std::erase_if(members, is_side_file);
  const auto narrow = [&](const auto& keep) {
    std::vector<std::string> kept;
    std::ranges::copy_if(members, std::back_inserter(kept), keep);
    if (!kept.empty()) members = kept;
  };
  narrow([](const std::string& path) {
    const std::string name = base_name(path);
    const std::array<std::string_view, 7> words{"label", "feature",  "nodes",   "nodename",
                                                "notes", "vertices", "metadata"};
    return std::ranges::none_of(
        words, [&](std::string_view word) { return name.find(word) != std::string::npos; });
  });
  // SuiteSparse keeps right-hand sides and coordinates of NAME.mtx in NAME_b.mtx and so on.
  narrow([&](const std::string& path) {
    return std::ranges::none_of(members, [&](const std::string& other) {
      return extension(other) == "mtx" && path.starts_with(without_extension(other) + "_");
    });
  });
  narrow([](const std::string& path) {
    return is_named_as_graph(path) || base_name(path).find("edge") != std::string::npos ||
           is_one_of(extension(path), "txt csv tsv");
  });
  return members;
}

}  // namespace hunch::detail
