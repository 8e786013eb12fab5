// A result file: columns that point into an answer, and their writing.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "hunch/graph/graph.hpp"

namespace hunch::driver {

/// Values in memory that something else owns.
struct Items {
  /// In all but numbers and edges, an item has 32 bits, and the largest stands for none. That is
  /// written as infinity for hops, as "none" for words, and else as an empty field.
  enum class Kind : std::uint8_t { numbers, counts, hops, vertices, words, edges };

  Items(std::span<double> items)
      : first(items.data()), size(items.size()), stride(sizeof(double)) {}
  Items(std::vector<double>& items) : Items(std::span(items)) {}
  Items(std::span<std::uint32_t> items, Kind meaning)
      : kind(meaning), first(items.data()), size(items.size()), stride(sizeof(std::uint32_t)) {}
  /// Each item is an index into `names`.
  Items(std::span<std::uint32_t> items, std::vector<std::string> names)
      : Items(items, Kind::words) {
    words = std::move(names);
  }

  /// An item that is no edge, as it is stored.
  double number(std::size_t row) const;

  Kind kind = Kind::numbers;
  void* first;
  std::size_t size;
  /// In bytes.
  std::size_t stride;
  std::vector<std::string> words{};
};

struct Column {
  std::string name;
  Items items;
};

struct Table {
  std::vector<Column> columns{};
  /// Row i is about vertex i, and starts with its name. Else it starts with the ends of an edge,
  /// or is the only one, and has numbers about the whole graph.
  bool by_vertex = true;
};

std::string header_line(const Table& table, char separator);
void append_cell(std::string& text, const Items& items, std::size_t row,
                 const std::function<std::string(Vertex)>& name_of, char separator);
void append_row(std::string& text, const Table& table, std::size_t row, const Graph& graph,
                char separator);
/// A comma for CSV, and else a tab.
char separator_for(const std::string& path);
/// As TSV, CSV or GraphML, by the extension.
void save_table(const std::string& path, const Table& table, const Graph& graph, int threads);

}  // namespace hunch::driver
