#include "graphml.hpp"

#include <vector>

#include "hunch/io/formats/graphml_writer.hpp"

namespace cli {
namespace {

using hunch::detail::GraphmlContent;
using hunch::detail::GraphmlValues;

std::vector<Cell> cells_of(const Table& table, const hunch::Graph& graph, std::size_t index) {
  std::vector<Cell> cells;
  std::string unused;
  Row row(unused, graph, cells);
  table.write(index, row);
  return cells;
}

// The cells from `first` on, under the keys from `key` on. An empty one is left out.
void give_cells(const std::vector<Cell>& cells, std::size_t first, std::size_t key,
                const hunch::Graph& graph, GraphmlValues& values) {
  for (std::size_t column = first; column < cells.size(); ++column, ++key) {
    const Cell& cell = cells[column];
    if (cell.number) values.number(key, *cell.number);
    if (cell.vertex != hunch::no_vertex) values.text(key, graph.name(cell.vertex));
    if (!cell.word.empty()) values.text(key, cell.word);
  }
}

// A column is text if any of its cells is.
void add_keys(const Table& table, const hunch::Graph& graph, std::size_t first, const char* owner,
              GraphmlContent& content) {
  for (std::size_t column = first; column < table.header.size(); ++column)
    content.keys.push_back({table.header[column], owner});
  for (std::size_t index = 0; index < table.rows; ++index) {
    const std::vector<Cell> cells = cells_of(table, graph, index);
    for (std::size_t column = first; column < cells.size(); ++column) {
      if (cells[column].vertex != hunch::no_vertex || !cells[column].word.empty())
        content.keys.at(column - first).is_text = true;
    }
  }
}

// That of the lightest edge between the two, in either direction; nothing if there is none.
std::optional<double> weight_between(const hunch::Graph& graph, hunch::Vertex from,
                                     hunch::Vertex to) {
  for (int turn = 0; turn < 2; ++turn, std::swap(from, to)) {
    const auto targets = graph.out().neighbors(from);
    const auto found = std::ranges::lower_bound(targets, to);
    if (found != targets.end() && *found == to) {
      return graph.out().weight(graph.out().offset(from) +
                                static_cast<hunch::EdgeIndex>(found - targets.begin()));
    }
  }
  return std::nullopt;
}

}  // namespace

void save_graphml(const std::string& path, const Table& table, const hunch::Graph& graph,
                  int threads) {
  GraphmlContent content;
  std::vector<std::size_t> row_of;
  if (table.header[0] == "vertex") {
    add_keys(table, graph, 1, "node", content);
    row_of.resize(graph.vertex_count(), table.rows);
    for (std::size_t index = 0; index < table.rows; ++index)
      row_of.at(cells_of(table, graph, index)[0].vertex) = index;
    content.of_vertex = [&](hunch::Vertex vertex, GraphmlValues& values) {
      if (row_of[vertex] < table.rows)
        give_cells(cells_of(table, graph, row_of[vertex]), 1, 0, graph, values);
    };
  } else if (table.header[0] == "u") {
    add_keys(table, graph, 2, "edge", content);
    content.edge_count = table.rows;
    content.edge = [&](std::size_t index, GraphmlValues& values) {
      const std::vector<Cell> cells = cells_of(table, graph, index);
      give_cells(cells, 2, 0, graph, values);
      return hunch::Edge{cells[0].vertex, cells[1].vertex,
                         weight_between(graph, cells[0].vertex, cells[1].vertex).value_or(1)};
    };
  } else {
    for (std::size_t index = 0; index < table.rows; ++index) {
      const std::vector<Cell> cells = cells_of(table, graph, index);
      for (std::size_t column = 0; column < cells.size(); ++column) {
        const std::string number = table.rows == 1 ? "" : std::to_string(index + 1);
        content.keys.push_back({table.header.at(column) + number, "graph", !cells[column].number});
      }
    }
    content.of_graph = [&](GraphmlValues& values) {
      for (std::size_t index = 0, key = 0; index < table.rows; ++index) {
        const std::vector<Cell> cells = cells_of(table, graph, index);
        give_cells(cells, 0, std::exchange(key, key + cells.size()), graph, values);
      }
    };
  }
  hunch::detail::Output output(path);
  write_graphml(graph, content, output, hunch::detail::Team(threads));
  output.commit();
}

}  // namespace cli
