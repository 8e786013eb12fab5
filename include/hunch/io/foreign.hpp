// Names the formats that are recognised and not read, and says what to do about each.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <string>
#include <string_view>

#include "hunch/io/text/column_names.hpp"
#include "hunch/io/text/phrase.hpp"

namespace hunch::detail {

[[noreturn]] HUNCH_COLD inline void refuse_format(const std::string& file, std::uint64_t line,
                                                  const char* format, const char* advice) {
  fail_at(file, line, {"this is ", format, ", which is not read; ", advice});
}

/// `start` is the file's first bytes.
HUNCH_COLD inline void refuse_foreign_binary(const std::string& file, std::string_view start) {
  using namespace std::string_view_literals;
  const char* const as_csv = "save the table of edges as CSV";
  const char* const as_graphml = "load it, and save the graph as GraphML";
  const bool is_binary = start.find('\0') != std::string_view::npos;
  if (start.starts_with("PAR1") && (is_binary || start.starts_with("PAR1\x15")))
    refuse_format(file, 0, "a Parquet file", as_csv);
  if (start.starts_with("ARROW1\0"sv)) refuse_format(file, 0, "an Arrow (Feather) file", as_csv);
  if (start.starts_with("\xd0\xcf\x11\xe0")) refuse_format(file, 0, "an Excel workbook", as_csv);
  if (start.starts_with("SQLite format 3\0"sv))
    refuse_format(file, 0, "an SQLite database", as_csv);
  if (start.starts_with("\x89HDF")) refuse_format(file, 0, "an HDF5 file", as_csv);
  if (start.starts_with("\x93NUMPY")) refuse_format(file, 0, "a NumPy array", as_csv);
  if (start.starts_with("MATLAB 5.0")) refuse_format(file, 0, "a MATLAB file", as_csv);
  if (start.size() > 1 && start[0] == '\x80' && start[1] >= 2 && start[1] <= 5)
    refuse_format(file, 0, "a Python pickle", as_graphml);
  if (start.starts_with("X\n\0\0"sv) || start.starts_with("RDX2\n") || start.starts_with("RDX3\n"))
    refuse_format(file, 0, "an R data file", as_graphml);
}

/// `first` is the first line that is no comment, and `packed` the text from there on without its
/// blanks and line breaks; both in lower case.
HUNCH_COLD inline void refuse_foreign_text(const std::string& file, std::string_view first,
                                           std::string_view packed, std::string_view suffix) {
  const char* const in_gephi = "open it in Gephi, and export it as GraphML";
  std::string_view rest = first;
  const std::string_view word = take_word(rest);
  const bool opens_block = first.find('{') != std::string_view::npos || rest.size() < 60;
  const std::size_t brace = packed.find('{');
  const bool is_dot = is_one_of(word.substr(0, word.find('{')), "digraph graph strict") &&
                      opens_block && brace <= first.size() && packed.substr(brace, 2) != "{'" &&
                      !first.ends_with(" {}");
  if (is_dot || (is_one_of(suffix, "dot gv") && brace != std::string_view::npos))
    refuse_format(file, 1, "a Graphviz DOT file", "convert it with Graphviz's gv2gml");
  if (packed.starts_with("nodedef>")) refuse_format(file, 1, "a GDF file", in_gephi);
  if (packed.starts_with("(tlp")) refuse_format(file, 1, "a Tulip file", in_gephi);
  if (is_one_of(word, "dl dl,") && (packed.find("n=") < 30 || packed.find("nr=") < 30))
    refuse_format(file, 1, "a UCINET DL file", in_gephi);
  if (word == "leda.graph") refuse_format(file, 1, "a LEDA file", "save the graph as GraphML");
  if (packed.starts_with(">>graph6<<") || packed.starts_with(">>sparse6<<") ||
      is_one_of(suffix, "g6 s6 graph6 sparse6"))
    refuse_format(file, 1, "a graph6 or sparse6 file", "save the graph as GraphML");
  if (packed.starts_with('<') && packed.find("xgmml") != std::string_view::npos)
    refuse_format(file, 1, "an XGMML file", "export it from Cytoscape as GraphML");
  if (packed.starts_with("<!doctype") || packed.starts_with("<html") || packed.starts_with("<?xml"))
    fail_at(file, 1,
            {"this is an HTML or XML page, expected a graph; the download may have failed"});
  if (first.starts_with("version https://git-lfs"))
    fail_at(file, 1, {"this is a Git LFS pointer, expected a graph; run git lfs pull"});
  if (first.starts_with("version 1") && packed.find(".map") != std::string_view::npos)
    fail_at(file, 1, {"this is a Moving AI scenario, expected a graph; give the .map file"});
}

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
