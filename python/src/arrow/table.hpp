// A table in Arrow's memory, and the graph of its rows.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "column.hpp"
#include "hunch/graph/graph.hpp"

namespace hunch::driver::arrow {

struct EdgeRequest {
  std::size_t source = 0;
  std::size_t target = 1;
  std::optional<std::size_t> weight{};
  /// With no column of weights, each edge then weighs 1.
  bool weighted = false;
  /// The names of further vertices.
  std::vector<std::string> vertices{};
  detail::GraphParts parts{};
  int threads = 0;
};

/// It owns what it is given, and releases it.
class Table {
 public:
  Table() = default;
  Table(const Table&) = delete;
  Table& operator=(const Table&) = delete;
  ~Table();

  /// Reads to the stream's end, unless its items are no rows. Returns the stream's error, if any.
  std::optional<std::string> take(Stream& stream);
  void take(Schema& schema, Chunk& batch);

  bool has_rows() const;
  std::size_t width() const { return static_cast<std::size_t>(schema_.child_count); }
  const Schema& field(std::size_t column) const { return *schema_.children[column]; }
  std::string heading(std::size_t column) const;
  /// The first `most` different values of a column of text.
  std::vector<std::string> distinct(std::size_t column, std::size_t most) const;
  Graph graph(const EdgeRequest& request) const;

 private:
  Schema schema_{};
  std::vector<Chunk> batches_;
};

}  // namespace hunch::driver::arrow
