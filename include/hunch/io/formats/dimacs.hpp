// DIMACS shortest-path (.gr, .co) and colouring files, and PACE: a "p" line, then the edges.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "hunch/io/formats/declared.hpp"

namespace hunch::detail {

HUNCH_APART inline bool is_dimacs_filler(std::string_view line) {
  const std::string_view word = take_word(line);
  return word.empty() || word == "c" || is_comment(word);
}

HUNCH_COLD inline bool is_dimacs(std::string_view text) {
  while (!text.empty()) {
    const std::string_view line = take_line(text);
    if (is_dimacs_filler(line)) continue;
    const auto words = words_of(line);
    return words.size() >= 4 && words[0] == "p" && !is_number(words[1]) &&
           (is_number(words[2]) || words[1] == "aux");
  }
  return false;
}

HUNCH_COLD inline std::vector<std::string> read_problem_line(TextReader& reader) {
  while (const auto line = reader.next_line()) {
    if (is_dimacs_filler(*line)) continue;
    SampleRow row = split_row(*line, ' ', 0);
    if (row.size() >= 4 && row[0] == "p") return std::move(row.fields);
    reader.fail({"found ", cite(*line), ", expected a problem line such as 'p sp VERTICES EDGES'"});
  }
  reader.fail({"the file ends, expected a problem line such as 'p sp VERTICES EDGES'"});
}

/// Reads a line "v ID X Y" for each id that is not yet `seen`, and returns how many it found.
HUNCH_APART inline std::uint64_t read_points(TextReader& reader, Buffer<Point>& points,
                                             std::string& seen) {
  const std::size_t vertices = points.size();
  std::uint64_t count = 0;
  while (const auto line = reader.next_line()) {
    if (is_dimacs_filler(*line)) continue;
    std::string_view rest = *line;
    std::array<std::string_view, 5> words;
    for (std::string_view& word : words) word = take_word(rest);
    const auto id = parse_number<std::uint64_t>(words[1]);
    const auto x = parse_number<double>(words[2]);
    const auto y = parse_number<double>(words[3]);
    if (words[0] != "v" || !id || !x || !y || *id == 0 || *id > vertices || seen[*id - 1] != 0 ||
        !words[4].empty()) {
      reader.fail(
          {"found ", cite(*line), ", expected 'v ID X Y' once for each id from 1 to ", vertices});
    }
    seen[*id - 1] = 1;
    points[*id - 1] = {*x, *y};
    ++count;
  }
  return count;
}

/// "p aux sp co N", then a line for each vertex. The graph's vertices are named from 1.
HUNCH_COLD inline SharedArray<Point> read_coordinates(TextReader& reader, Vertex vertices) {
  const auto problem = read_problem_line(reader);
  const std::uint64_t header_line = reader.line();
  if (problem[1] != "aux" ||
      read_count(reader, header_line, problem.back(), "vertices") != vertices) {
    reader.fail({"expected 'p aux sp co ", vertices, "', the coordinates of this graph"});
  }
  Buffer<Point> points(vertices);
  std::string seen(vertices, '\0');
  const std::uint64_t count = read_points(reader, points, seen);
  if (count != vertices) fail_count(reader, header_line, vertices, count, "vertices");
  return SharedArray(std::move(points));
}

HUNCH_COLD inline Graph read_dimacs(TextReader& reader, GraphParts& parts,
                                    const ReadOptions& options, const Team& team) {
  const auto problem = read_problem_line(reader);
  const std::string& kind = problem[1];
  if (kind == "aux") {
    reader.fail(
        {"this DIMACS file holds coordinates or queries, expected a graph; give the .gr file, "
         "and a .co file beside it is read with it"});
  }
  if (problem.size() > 4 || is_one_of(kind, "max min asn cnf ocr")) {
    reader.fail({"the problem ", cite(kind),
                 " is not read, expected 'p sp', 'p edge' or PACE's 'p tw', "
                 "each with two counts"});
  }
  const Declared header{.line = reader.line(),
                        .rows = read_count(reader, reader.line(), problem[2], "vertices"),
                        .entries = read_count(reader, reader.line(), problem[3], "edges")};
  RowLayout layout{.c_comments = true};
  if (kind == "sp") layout = {.weight = 2, .width = 3, .tag = 'a', .c_comments = true};
  if (is_one_of(kind, "edge edges col")) layout.tag = 'e';
  apply_weighting(layout, options);
  adopt_header(reader, header, layout, parts);
  ParsedEdges parsed;
  parse_edge_rows(reader, layout, team, parsed, parts.notes);
  // Some of the published colouring graphs count an edge at both of its ends.
  if (layout.tag == 'e' && header.entries > 0 && header.entries == 2 * parsed.edge_count) {
    add_note(parts.notes, {"the header declares ", header.entries,
                           " edges, which was taken to count each twice"});
  } else {
    check_entries(reader, header, parsed.edge_count);
  }
  parts.directed = kind == "sp" && options.directed.value_or(true);
  return build_parsed(parsed.take_edges(), header.vertices(), layout.weighted(), parts, team);
}

}  // namespace hunch::detail
