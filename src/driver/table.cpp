#include "table.hpp"

#include <algorithm>
#include <cstring>
#include <optional>

#include "hunch/io/formats/graphml_writer.hpp"
#include "hunch/io/formats/text_writer.hpp"

namespace hunch::driver {
namespace {

template <detail::Number T>
T item_at(const Items& items, std::size_t row) {
  T item;
  std::memcpy(&item, static_cast<const std::byte*>(items.first) + (row * items.stride), sizeof(T));
  return item;
}

/// Gives the cell to one of the three, or to none if it is empty.
template <std::invocable<double> Number, std::invocable<Vertex> Name,
          std::invocable<std::string_view> Word>
void visit_cell(const Items& items, std::size_t row, const Number& number, const Name& name,
                const Word& word) {
  using Kind = Items::Kind;
  if (items.kind == Kind::numbers) return number(item_at<double>(items, row));
  const auto item = item_at<std::uint32_t>(items, row);
  if (item == no_vertex) {
    if (items.kind == Kind::hops) number(infinity);
    if (items.kind == Kind::words) word("none");
  } else if (items.kind == Kind::vertices) {
    name(item);
  } else if (items.kind != Kind::words) {
    number(item);
  } else if (!items.words[item].empty()) {
    word(items.words[item]);
  }
}

// That of the lightest edge between the two, in either direction; 1 if there is none.
double weight_between(const Graph& graph, Vertex from, Vertex to) {
  for (int turn = 0; turn < 2; ++turn, std::swap(from, to)) {
    const auto targets = graph.out().neighbors(from);
    const auto found = std::ranges::lower_bound(targets, to);
    if (found != targets.end() && *found == to)
      return graph.out().weight(graph.out().offset(from) +
                                static_cast<EdgeIndex>(found - targets.begin()));
  }
  return 1;
}

/// The columns are attributes of the vertices, of edges that stand for the graph's own, or of the
/// graph itself.
detail::GraphmlContent graphml_of(const Table& table, const Graph& graph) {
  using detail::GraphmlValues;
  const bool by_edge = !table.by_vertex && table.columns[0].items.kind == Items::Kind::vertices;
  const char* const other_owner = by_edge ? "edge" : "graph";
  const auto columns = std::span(table.columns).subspan(by_edge ? 2 : 0);
  detail::GraphmlContent content;
  for (const auto& [name, items] : columns) {
    const bool is_text = items.kind == Items::Kind::vertices || items.kind == Items::Kind::words;
    content.keys.push_back({name, table.by_vertex ? "node" : other_owner, is_text});
  }
  const auto give = [columns, &graph](std::size_t row, GraphmlValues& values) {
    for (std::size_t key = 0; key < columns.size() && row < columns[key].items.size; ++key) {
      visit_cell(
          columns[key].items, row, [&](double number) { values.number(key, number); },
          [&](Vertex vertex) { values.text(key, graph.name(vertex)); },
          [&](std::string_view word) { values.text(key, word); });
    }
  };
  if (table.by_vertex) {
    content.of_vertex = give;
    return content;
  }
  if (!by_edge) {
    content.of_graph = [give](GraphmlValues& values) { give(0, values); };
    return content;
  }
  content.edge_count = table.columns[0].items.size;
  content.edge = [give, &table, &graph](std::size_t row, GraphmlValues& values) {
    give(row, values);
    const auto from = item_at<Vertex>(table.columns[0].items, row);
    const auto to = item_at<Vertex>(table.columns[1].items, row);
    return Edge{from, to, weight_between(graph, from, to)};
  };
  return content;
}

}  // namespace

double Items::number(std::size_t row) const {
  return kind == Kind::numbers ? item_at<double>(*this, row) : item_at<std::uint32_t>(*this, row);
}

char separator_for(const std::string& path) {
  return detail::extension(path) == "csv" ? ',' : '\t';
}

void append_cell(std::string& text, const Items& items, std::size_t row,
                 const std::function<std::string(Vertex)>& name_of, char separator) {
  const auto word = [&](std::string_view field) { detail::append_field(text, field, separator); };
  visit_cell(
      items, row, [&](double number) { detail::append_number(text, number); },
      [&](Vertex vertex) { word(name_of(vertex)); }, word);
}

std::string header_line(const Table& table, char separator) {
  std::string text = table.by_vertex ? std::string("vertex") + separator : "";
  for (const Column& column : table.columns) {
    detail::append_field(text, column.name, separator);
    text += separator;
  }
  text.back() = '\n';
  return text;
}

void append_row(std::string& text, const Table& table, std::size_t row, const Graph& graph,
                char separator) {
  const auto name = [&](Vertex vertex) {
    detail::append_name(text, detail::parts_of(graph).names, vertex, separator);
  };
  if (table.by_vertex) {
    name(static_cast<Vertex>(row));
    text += separator;
  }
  for (const Column& column : table.columns) {
    visit_cell(
        column.items, row, [&](double number) { detail::append_number(text, number); }, name,
        [&](std::string_view word) { detail::append_field(text, word, separator); });
    text += separator;
  }
  text.back() = '\n';
}

void save_table(const std::string& path, const Table& table, const Graph& graph, int threads) {
  const detail::Team team(threads);
  detail::Output output(path);
  if (detail::extension(path) == "graphml") {
    write_graphml(graph, graphml_of(table, graph), output, team);
  } else {
    const char separator = separator_for(path);
    output.write(header_line(table, separator));
    output.write_each(table.columns[0].items.size, 16384, team,
                      [&](std::size_t row, std::string& text) {
                        append_row(text, table, row, graph, separator);
                      });
  }
  output.commit();
}

}  // namespace hunch::driver
