// How a kernel's answer is shown: as fields of the report, columns of a file and arrays in Python.
#pragma once

#include <list>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "table.hpp"

namespace hunch::driver {

using Kind = Items::Kind;

/// A number in the report, such as that of the components.
struct Finding {
  /// How hunch-mpi joins what each rank found among its own vertices.
  enum class Joined : std::uint8_t { same, sum, largest };

  std::string name;
  double value = 0;
  Joined joined = Joined::same;
};

/// Findings that are a count and a largest number, so that a stream can keep them up.
struct Summary {
  /// What the values are labels of. If empty, they are distances.
  std::string groups{};
  double unreached = 0;

  std::vector<Finding> findings(double count, double largest) const;
};

struct Shown {
  std::vector<Finding> findings;
  std::optional<Summary> summary;
  Table table;
  std::vector<Column> arrays;
  /// A route, for the report.
  std::optional<std::span<const Vertex>> path;
  /// A path for each row of the table, which gets them as a last column.
  std::optional<std::span<const std::vector<Vertex>>> path_column;
  /// Edges with their scores as weights, to list in place of the best vertices.
  std::optional<std::vector<Edge>> top_edges;
  /// For columns that the answer does not hold.
  std::list<std::vector<std::uint32_t>> kept;

  void array(const std::string& name, const Items& items) { arrays.push_back({name, items}); }
  void column(const std::string& name, const Items& items) {
    table.columns.push_back({name, items});
  }
  /// The array "values" and the column "value".
  void values(const Items& items) {
    array("values", items);
    column("value", items);
  }
  void edge_array(std::vector<Edge>& edges);
  /// The columns "u", "v" and, for the weights, `name`.
  void edge_columns(std::vector<Edge>& edges, const std::string& name);
  void rank_edges(const std::vector<Edge>& edges, std::size_t k);

  /// Finds how many groups there are, under `name`, and the size of the "largest".
  void groups(const std::string& name, const std::vector<Vertex>& labels);
  /// Finds how many were "reached" and, unless 0 stands for none, the "farthest".
  void reach(const std::vector<double>& distances, double unreached);
  void reach(const std::vector<std::uint32_t>& hops);
};

// The driver is not optimised, so its other loops over the vertices are here too.

double count_equal(const std::vector<Label>& labels, Label label);
double count_different(const std::vector<Label>& labels);

struct Degrees {
  EdgeIndex most_in = 0;
  std::uint64_t isolated = 0;
  std::uint64_t dangling = 0;
};
Degrees degrees_of(const Graph& graph, int threads);

}  // namespace hunch::driver
