// The program's reading and writing, compiled once.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "hunch/graph/graph.hpp"
#include "hunch/graph/update.hpp"
#include "request.hpp"

namespace cli {

bool is_generator(const std::string& graph);
/// Reads or generates it.
hunch::Graph load_graph(const Request& request);
/// Returns what the format could not hold.
std::vector<std::string> save_graph(const hunch::Graph& graph, const Request& request);
/// Fails now if the request's outputs could not be written later.
void check_outputs(const Request& request);
void save_text(const std::string& path, const std::string& text);

struct LabelFile {
  std::vector<hunch::Label> labels;
  std::vector<std::string> names;
  std::vector<std::string> notes;
};
LabelFile load_labels(const Request& request, const hunch::Graph& graph);
std::vector<double> load_teleport(const Request& request, const hunch::Graph& graph);
std::vector<double> load_priors(const Request& request, const hunch::Graph& graph);
/// Each call gives the next batch, or nothing at the end.
std::function<std::optional<hunch::Batch>()> open_updates(const Request& request,
                                                          const hunch::Graph& graph);

/// One line of a result file, written field by field.
class Row {
 public:
  Row(std::string& text, const hunch::Graph& graph, char separator)
      : text_(text), graph_(graph), separator_(separator) {}

  /// An empty field for no_vertex.
  Row& vertex(hunch::Vertex vertex);
  Row& number(double value);
  Row& word(const std::string& text);

 private:
  void separate();

  std::string& text_;
  const hunch::Graph& graph_;
  char separator_;
  bool started_ = false;
};

struct Table {
  std::vector<std::string> header;
  std::size_t rows = 0;
  std::function<void(std::size_t, Row&)> write;
};
void save_table(const std::string& path, const Table& table, const hunch::Graph& graph,
                int threads);

}  // namespace cli
