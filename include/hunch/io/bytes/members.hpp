// Tells, by their names, which of an archive's files is the graph.
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "hunch/io/text/column_names.hpp"
#include "hunch/io/text/dictionary.hpp"

namespace hunch::detail {

inline constexpr std::array<std::string_view, 4> compression_suffixes{".gz", ".bz2", ".xz", ".zst"};

HUNCH_COLD inline std::string without_compression(std::string path) {
  for (const std::string_view suffix : compression_suffixes) {
    if (lowercase(path).ends_with(suffix)) path.resize(path.size() - suffix.size());
  }
  return path;
}

HUNCH_COLD inline std::string base_name(const std::string& path) {
  return lowercase(without_compression(path.substr(path.find_last_of('/') + 1)));
}

/// In lower case, without the dot, and looking through a compression suffix.
HUNCH_COLD inline std::string extension(const std::string& path) {
  const std::string name = base_name(path);
  const std::size_t dot = name.rfind('.');
  return dot == std::string::npos ? "" : name.substr(dot + 1);
}

HUNCH_COLD inline std::string without_extension(const std::string& path) {
  const std::string plain = without_compression(path);
  const std::size_t length = extension(path).size();
  return length == 0 ? plain : plain.substr(0, plain.size() - length - 1);
}

HUNCH_COLD inline bool is_side_file(const std::string& path) {
  const std::string name = base_name(path);
  for (std::string_view starts = ". readme license licence copying citation meta. ent. rel.";
       !starts.empty();) {
    if (name.starts_with(take_word(starts))) return true;
  }
  return path.find("__MACOSX") != std::string::npos ||
         is_one_of(extension(path), "md html htm pdf png jpg svg bib properties v co scen") ||
         is_one_of(name.substr(name.rfind('-') + 1), "bfs cdlp lcc pr sssp wcc");
}

HUNCH_COLD inline bool is_named_as_graph(const std::string& path) {
  return base_name(path).starts_with("out.") ||
         is_one_of(extension(path),
                   "mtx e el wel edges edgelist gr graph metis sg wsg map hunch konect adj adjlist "
                   "graphml gexf gml net paj sif ncol lgl col cyjs");
}

/// SuiteSparse keeps right-hand sides and coordinates of NAME.mtx in NAME_b.mtx and so on, and
/// NAME.gml is often described in NAME.txt. `graphs` are such files, without their extensions.
HUNCH_COLD inline bool goes_with_another(const std::string& path, const NameTable& graphs) {
  const std::string_view text = path;
  for (std::size_t at = text.find('_'); at != std::string_view::npos; at = text.find('_', at + 1)) {
    if (extension(path) == "mtx" && graphs.has(text.substr(0, at))) return true;
    if (extension(path) != "mtx") break;
  }
  return extension(path) == "txt" && graphs.has(without_extension(path));
}

/// The members that may be the graph, each once. Weaker clues count only while several are left.
HUNCH_COLD inline Words graph_candidates(const Words& members) {
  NameTable graphs;
  for (const std::string& path : members) {
    if (is_one_of(extension(path), "mtx gml net graphml gexf"))
      graphs.intern(without_extension(path));
  }
  NameTable seen;
  Words best;
  int least_doubt = 32;
  for (const std::string& path : members) {
    if (seen.has(path) || is_side_file(path)) continue;
    seen.intern(path);
    const std::string name = base_name(path);
    const bool may_be_edges = is_named_as_graph(path) || name.find("edge") != std::string::npos ||
                              is_one_of(extension(path), "txt csv tsv");
    const int clues =
        (extension(path) == "json" ? 8 : 0) +
        (has_any_of(name, "label feature nodes nodename notes vertices metadata") ? 4 : 0) +
        (goes_with_another(path, graphs) ? 2 : 0) + (may_be_edges ? 0 : 1);
    const int doubt = (2 * clues) + (without_extension(name) == "edges" ? 0 : 1);
    if (doubt < least_doubt) best.clear();
    if (doubt < least_doubt) least_doubt = doubt;
    if (doubt == least_doubt) best.push_back(path);
  }
  return best;
}

/// The members with this name in any folder, each once.
HUNCH_COLD inline Words members_named(const Words& members, const std::string& name) {
  const std::string end = "/" + name;
  NameTable seen;
  Words found;
  for (const std::string& path : members) {
    if (path.ends_with(end) && seen.intern(path) == found.size()) found.push_back(path);
  }
  return found;
}

}  // namespace hunch::detail
