// Tells a format by its content first, and by the file's name second.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <string>
#include <string_view>

#include "hunch/io/bytes/input.hpp"
#include "hunch/io/foreign.hpp"
#include "hunch/io/formats/adjacency_list.hpp"
#include "hunch/io/formats/dimacs.hpp"
#include "hunch/io/formats/gap.hpp"
#include "hunch/io/formats/hunch_layout.hpp"
#include "hunch/io/formats/ligra.hpp"
#include "hunch/io/formats/matrix_market.hpp"
#include "hunch/io/formats/metis.hpp"
#include "hunch/io/formats/moving_ai.hpp"

namespace hunch::detail {

/// Format::detect for text.
HUNCH_COLD inline Format detect_binary(Input& input) {
  const std::string_view start = input.stream().signature();
  if (start.starts_with(hunch_magic)) return Format::hunch;
  if (is_gap(start)) return Format::gap;
  if (!archive_kind(start).empty())
    input.stream().fail({"is an archive inside an archive; unpack the outer one"});
  refuse_foreign_binary(input.stream().name(), start);
  const bool is_text = start.size() >= 4 && start.find('\0') == std::string_view::npos &&
                       is_utf8(start.substr(0, 1));
  if (is_text) return Format::detect;
  const std::string suffix = extension(input.path());
  if (suffix == "hunch") return Format::hunch;
  return is_one_of(suffix, "sg wsg") ? Format::gap : Format::detect;
}

/// The text from its first line that is no comment.
HUNCH_LIGHT inline std::string_view without_opening_comments(std::string_view text) {
  for (std::string_view rest = text; !rest.empty(); text = rest) {
    const std::string_view line = trimmed(take_line(rest));
    if (!line.empty() && !is_comment(line)) break;
  }
  return text;
}

/// The start of `text`, in lower case and without blanks and line breaks.
HUNCH_LIGHT inline std::string packed_start(std::string_view text, std::size_t size) {
  std::string packed;
  for (const char letter : lowercase(text.substr(0, size))) {
    if (!is_blank(letter) && letter != '\n') packed += letter;
  }
  return packed;
}

/// The formats that are no lines of fields, or Format::detect.
HUNCH_COLD inline Format detect_document(std::string_view packed, std::string_view suffix) {
  if (packed.starts_with('<')) {
    const std::size_t graphml = std::min(packed.find("<graphml"), packed.find(":graphml"));
    const std::size_t gexf = std::min(packed.find("<gexf"), packed.find(":gexf"));
    if (graphml != gexf) return graphml < gexf ? Format::graphml : Format::gexf;
  }
  if (packed.starts_with("graph[") ||
      ((packed.starts_with("creator\"") || packed.starts_with("version") || suffix == "gml") &&
       packed.find("graph[") != std::string_view::npos))
    return Format::gml;
  if (packed.starts_with("*vertices") || packed.starts_with("*network") ||
      (packed.starts_with('*') && packed.find("*vertices") != std::string_view::npos) ||
      (is_one_of(suffix, "net paj") && packed.find("*vertices") != std::string_view::npos))
    return Format::pajek;
  if (packed.starts_with("{\"") || packed.starts_with("[{") || packed.starts_with("[[") ||
      (suffix == "json" && (packed.starts_with('{') || packed.starts_with('['))))
    return Format::json;
  return Format::detect;
}

/// Format::detect for a table, whose shape is still to be found.
HUNCH_COLD inline Format detect_text(TextReader& reader, const std::string& path,
                                     const ReadOptions& options) {
  const std::string_view body = without_opening_comments(reader.ahead());
  const std::string_view text = without_blank_start(reader.sample());
  if (is_matrix_market(text)) return Format::matrix_market;
  if (is_ligra(text)) return Format::ligra;
  if (is_moving_ai(text)) return Format::moving_ai;
  if (is_dimacs(text)) return Format::dimacs;
  if (is_networkx_list(text) && options.columns.empty()) return Format::adjacency;

  const std::string suffix = extension(path);
  // In XML, comments of any length may stand before the root.
  const std::string packed =
      packed_start(body, without_blank_start(body).starts_with('<') ? 1 << 17 : 2000);
  if (const Format format = detect_document(packed, suffix); format != Format::detect)
    return format;
  const std::string first =
      lowercase(trimmed(body.substr(0, body.substr(0, 2000).find('\n')).substr(0, 2000)));
  refuse_foreign_text(reader.name(), first, packed, suffix);
  if (!options.columns.empty()) return Format::edge_list;
  if (suffix == "sif") return Format::sif;
  if (suffix == "lgl" && text.starts_with("# ")) return Format::lgl;
  if (suffix == "adjlist") return Format::adjacency;
  if (options.table.separator) return Format::detect;
  if (is_metis(text, reader.sample_is_all(),
               is_one_of(suffix, "el wel e edges edgelist txt csv tsv")))
    return Format::metis;

  const auto header = MetisHeader::parse(first);
  if (is_one_of(suffix, "graph metis") && header && header->vertices > 0 && !text.starts_with('#'))
    return Format::metis;
  // Read as an edge list, the size line of a matrix that lost its banner would become an edge.
  return suffix == "mtx" && words_of(first).size() == 3 ? Format::matrix_market : Format::detect;
}

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
