// Tells a format by its content first, and by the file's name second.
#pragma once

#include <string>
#include <string_view>

#include "hunch/io/bytes/input.hpp"
#include "hunch/io/formats/dimacs.hpp"
#include "hunch/io/formats/gap.hpp"
#include "hunch/io/formats/hunch_layout.hpp"
#include "hunch/io/formats/ligra.hpp"
#include "hunch/io/formats/matrix_market.hpp"
#include "hunch/io/formats/metis.hpp"
#include "hunch/io/formats/moving_ai.hpp"

namespace hunch::detail {

/// Format::detect for text.
inline Format detect_binary(Input& input) {
  const std::string_view start = input.stream().signature();
  if (start.starts_with(hunch_magic)) return Format::hunch;
  if (is_gap(start)) return Format::gap;
  if (!archive_kind(start).empty())
    input.stream().fail("is an archive inside an archive; unpack the outer one");
  const bool is_text = start.size() >= 4 && start.find('\0') == std::string_view::npos &&
                       is_utf8(start.substr(0, 1));
  if (is_text) return Format::detect;
  const std::string suffix = extension(input.path());
  if (suffix == "hunch") return Format::hunch;
  return is_one_of(suffix, "sg wsg") ? Format::gap : Format::detect;
}

/// Names a format that is recognised and not read.
inline void refuse_foreign(const TextReader& reader, std::string_view text) {
  std::string_view first;
  while (!text.empty() && (first.empty() || is_comment(first))) first = trimmed(take_line(text));
  const std::string start = lowercase(std::string(first) + " " + std::string(text.substr(0, 2000)));
  std::string packed = start;
  std::erase_if(packed, [](char letter) { return is_blank(letter) || letter == '\n'; });
  const auto has = [&](std::string_view part) { return packed.find(part) != std::string::npos; };
  const auto refuse = [&](const std::string& format, const std::string& loader) {
    reader.fail(1, "this is a " + format +
                       " file, which is not read; export an edge list, in NetworkX with " +
                       "write_weighted_edgelist(" + loader + "(FILE), OUT)");
  };
  if (packed.starts_with('<') && has("<graphml")) refuse("GraphML", "read_graphml");
  if (packed.starts_with('<') && has("<gexf")) refuse("GEXF", "read_gexf");
  if (packed.starts_with("graph[") || (packed.starts_with("creator\"") && has("graph[")))
    refuse("GML", "read_gml");
  if (packed.starts_with("*vertices") || packed.starts_with("*network"))
    refuse("Pajek", "read_pajek");
  if (is_one_of(words_of(start + " .").front(), "digraph graph strict digraph{ graph{") &&
      first.find('{') != std::string_view::npos) {
    refuse("Graphviz DOT", "nx_pydot.read_dot");
  }
  if (packed.starts_with("<!doctype") || packed.starts_with("<html") ||
      packed.starts_with("<?xml")) {
    reader.fail(1, "this is an HTML or XML page, expected a graph; the download may have failed");
  }
  if (packed.starts_with("{\"") || packed.starts_with("[{") || packed.starts_with("[[")) {
    reader.fail(1, "this is a JSON file, which is not read; export an edge list or CSV");
  }
  if (start.starts_with("version https://git-lfs"))
    reader.fail(1, "this is a Git LFS pointer, expected a graph; run git lfs pull");
  if (start.starts_with("version 1") && has(".map"))
    reader.fail(1, "this is a Moving AI scenario, expected a graph; give the .map file");
}

inline std::string_view without_blank_start(std::string_view text) {
  return text.substr(std::min(text.size(), text.find_first_not_of(" \t\n")));
}

inline Format detect_text(TextReader& reader, const std::string& path, const ReadOptions& options) {
  const std::string_view text = without_blank_start(reader.sample());
  if (is_matrix_market(text)) return Format::matrix_market;
  if (is_ligra(text)) return Format::ligra;
  if (is_moving_ai(text)) return Format::moving_ai;
  if (is_dimacs(text)) return Format::dimacs;
  refuse_foreign(reader, text);
  if (!options.columns.empty() || options.table.separator) return Format::edge_list;
  const std::string suffix = extension(path);
  if (is_metis(text, reader.sample_is_all(),
               is_one_of(suffix, "el wel e edges edgelist txt csv tsv")))
    return Format::metis;

  std::string_view first;
  for (std::string_view rest = text; !rest.empty() && (first.empty() || is_comment(first));)
    first = trimmed(take_line(rest));
  const auto header = MetisHeader::parse(first);
  if (is_one_of(suffix, "graph metis") && header && header->vertices > 0 && !text.starts_with('#'))
    return Format::metis;
  // Read as an edge list, the size line of a matrix that lost its banner would become an edge.
  if (suffix == "mtx" && words_of(first).size() == 3) return Format::matrix_market;
  return is_one_of(suffix, "adjlist") ? Format::adjacency : Format::edge_list;
}

}  // namespace hunch::detail
