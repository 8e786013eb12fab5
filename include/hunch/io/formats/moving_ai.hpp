// Moving AI grid maps. A cell is named "x,y"; a diagonal step costs sqrt(2) and cuts no corner.
#pragma once

#include <array>
#include <numbers>
#include <string>
#include <utility>
#include <vector>

#include "hunch/io/formats/declared.hpp"

namespace hunch::detail {

HUNCH_COLD inline bool is_moving_ai(std::string_view text) {
  const auto first = words_of(take_line(text));
  std::string_view second = take_line(text);
  return first.size() == 2 && first[0] == "type" && is_one_of(take_word(second), "height width");
}

struct TerrainMap {
  /// A step joins cells of one kind only: water cannot be entered from land.
  static constexpr char blocked = 0;
  static constexpr char land = 1;
  static constexpr char water = 2;

  std::uint64_t width = 0;
  std::uint64_t height = 0;
  std::string cells;

  /// Blocked outside the map, which a coordinate of -1 wraps to.
  char at(std::uint64_t x, std::uint64_t y) const {
    return x < width && y < height ? cells[(y * width) + x] : blocked;
  }
  /// False if a cell is of no known kind.
  HUNCH_APART bool add_row(std::string_view row) {
    for (const char cell : row) {
      const bool is_land = cell == '.' || cell == 'G' || cell == 'S';
      if (!is_land && cell != 'W' && cell != '@' && cell != 'O' && cell != 'T') return false;
      const char other = cell == 'W' ? water : blocked;
      cells += is_land ? land : other;
    }
    return true;
  }
};

HUNCH_COLD inline TerrainMap read_map_size(TextReader& reader) {
  TerrainMap map;
  while (const auto line = reader.next_line()) {
    std::string_view rest = *line;
    const std::string_view key = take_word(rest);
    const std::string_view value = take_word(rest);
    if (key == "map" && map.width > 0 && map.height > 0) {
      check_declared(reader.name(), reader.line(), std::max(map.width, map.height), 0);
      check_declared(reader.name(), reader.line(), map.width * map.height, 0);
      return map;
    }
    if (key == "height" || key == "width") {
      (key == "height" ? map.height : map.width) =
          read_count(reader, reader.line(), value, "cells");
    } else if (!key.empty() && (key != "type" || value != "octile")) {
      reader.fail({"found ", cite(*line),
                   ", expected 'type octile', a height and a width above 0, then 'map'"});
    }
  }
  reader.fail({"the file ends, expected the line 'map'; get the whole file"});
}

HUNCH_COLD inline TerrainMap read_terrain(TextReader& reader) {
  TerrainMap map = read_map_size(reader);
  const std::uint64_t header_line = reader.line();
  std::uint64_t rows = 0;
  while (const auto line = reader.next_line()) {
    const std::string_view row = trimmed(*line);
    if (row.empty()) continue;
    ++rows;
    if (row.size() != map.width) {
      reader.fail({"found ", count_of(row.size(), "cell"), ", expected the width ", map.width});
    }
    if (map.add_row(row)) continue;
    reader.fail({"found the cell ", cite(row.substr(row.find_first_not_of(".GSW@OT"), 1)),
                 ", expected one of . G S W @ O T"});
  }
  if (rows != map.height) fail_count(reader, header_line, map.height, rows, "rows");
  return map;
}

/// Numbers and names the cells that are not blocked, and leaves `points` with one for each.
HUNCH_APART inline void list_cells(const TerrainMap& map, Buffer<Vertex>& vertex_of,
                                   Buffer<Point>& points, TextNamesBuilder& names) {
  Vertex count = 0;
  std::string name;
  for (std::size_t cell = 0; cell < map.cells.size(); ++cell) {
    if (map.cells[cell] == TerrainMap::blocked) continue;
    const std::uint64_t x = cell % map.width;
    const std::uint64_t y = cell / map.width;
    points[count] = {static_cast<double>(x), static_cast<double>(y)};
    vertex_of[cell] = count++;
    name.clear();
    append_number(name, static_cast<std::int64_t>(x));
    append_number(name += ',', static_cast<std::int64_t>(y));
    names.add(name);
  }
  points.shrink(count);
}

HUNCH_APART inline std::vector<EdgeBlock> list_steps(const TerrainMap& map,
                                                     const Buffer<Vertex>& vertex_of,
                                                     const Buffer<Point>& points,
                                                     const Team& team) {
  return make_blocks(4 * points.size(), true, team, [&](EdgeIndex index) {
    constexpr std::array<std::array<int, 2>, 4> steps{{{1, 0}, {-1, 1}, {0, 1}, {1, 1}}};
    const auto x = static_cast<std::uint64_t>(points[index / 4].x);
    const auto y = static_cast<std::uint64_t>(points[index / 4].y);
    const std::uint64_t to_x = x + static_cast<std::uint64_t>(steps[index % 4][0]);
    const std::uint64_t to_y = y + static_cast<std::uint64_t>(steps[index % 4][1]);
    const char here = map.at(x, y);
    if (map.at(to_x, to_y) != here || map.at(to_x, y) != here || map.at(x, to_y) != here)
      return Edge{no_vertex, no_vertex};
    return Edge{static_cast<Vertex>(index / 4), vertex_of[(to_y * map.width) + to_x],
                to_x != x && to_y != y ? std::numbers::sqrt2 : 1};
  });
}

HUNCH_COLD inline Graph read_moving_ai(TextReader& reader, GraphParts& parts, const Team& team) {
  const TerrainMap map = read_terrain(reader);
  reader.require_room(map.cells.size() * (40 + bytes_to_build(4, true)), 0);
  Buffer<Vertex> vertex_of(map.cells.size());
  Buffer<Point> points(map.cells.size());
  TextNamesBuilder names;
  list_cells(map, vertex_of, points, names);
  auto blocks = list_steps(map, vertex_of, points, team);
  const auto vertices = static_cast<Vertex>(points.size());
  parts.directed = false;
  parts.names = names.finish();
  parts.coordinates = SharedArray(std::move(points));
  return build_parsed(std::move(blocks), vertices, true, parts, team);
}

}  // namespace hunch::detail
