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
struct Generator {
  std::string kind;
  int size = 0;
};
/// Of a name that is_generator.
Generator generator_of(const std::string& graph);
/// Reads or generates it.
hunch::Graph load_graph(const Request& request);
/// Returns what the format could not hold.
std::vector<std::string> save_graph(const hunch::Graph& graph, const Request& request);
bool is_standard_output(const std::string& path);
/// Where `reduce` writes its map; empty for nowhere.
std::string map_path(const Request& request);
/// Fails now if the request's outputs could not be written later, and sees to it that a signal
/// leaves no part of them behind.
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
/// Each call gives the next batch, or nothing at the end, and renews `notes`.
std::function<std::optional<hunch::Batch>()> open_updates(const Request& request,
                                                          const hunch::Graph& graph,
                                                          std::vector<std::string>& notes);

/// A field of a result, for a format that is no lines of text.
struct Cell {
  /// Where it is none, the cell is a name or a word.
  std::optional<double> number{};
  hunch::Vertex vertex = hunch::no_vertex;
  std::string word{};
};

/// One line of a result file, written field by field.
class Row {
 public:
  Row(std::string& text, const hunch::Graph& graph, char separator)
      : text_(text), graph_(graph), separator_(separator) {}
  /// Keeps the fields in `cells`, and writes none.
  Row(std::string& unused, const hunch::Graph& graph, std::vector<Cell>& cells)
      : text_(unused), graph_(graph), separator_(0), cells_(&cells) {}

  /// An empty field for no_vertex.
  Row& vertex(hunch::Vertex vertex);
  Row& number(double value);
  Row& word(const std::string& text);

 private:
  Row& keep(Cell cell);
  void separate();

  std::string& text_;
  const hunch::Graph& graph_;
  char separator_;
  std::vector<Cell>* cells_ = nullptr;
  bool started_ = false;
};

struct Table {
  std::vector<std::string> header;
  std::size_t rows = 0;
  std::function<void(std::size_t, Row&)> write;
};
/// As TSV, CSV or GraphML, by the extension.
void save_table(const std::string& path, const Table& table, const hunch::Graph& graph,
                int threads);

}  // namespace cli
