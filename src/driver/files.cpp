#include "files.hpp"

#include <filesystem>

#include "graphml.hpp"
#include "hunch/graph/generators.hpp"
#include "hunch/graph/prepare.hpp"
#include "hunch/io/as_asked.hpp"
#include "hunch/io/read_graph.hpp"
#include "hunch/io/update_reader.hpp"
#include "hunch/io/vertex_table.hpp"
#include "hunch/io/write_any.hpp"
#include "hunch/io/write_graph.hpp"
#include "terminal.hpp"

namespace cli {
namespace {

// The graph's separator and header need not be those of the files beside it.
hunch::TableOptions side_options(const Request& request) {
  return {.decimal = request.read.table.decimal};
}

bool writes_graph(const Request& request) {
  return request.command == Command::convert || request.command == Command::generate ||
         request.command == Command::reduce;
}

using hunch::detail::Destination;

void require_no_input(const std::string& path, const Request& request) {
  if (request.command == Command::convert || !hunch::detail::is_regular_file(path)) return;
  for (const std::string& input : {request.graph, request.read.coordinates, request.updates,
                                   request.labels, request.priors, request.teleport}) {
    std::error_code ignored;
    if (std::filesystem::equivalent(path, input, ignored))
      throw hunch::UsageError(path +
                              " is an input of this run, and would be lost; write to another file");
  }
}

// Outputs may share a stream or a device, where one follows the other.
void require_apart(const std::string& first, const std::string& second) {
  const Destination one = hunch::detail::destination_of(first);
  const Destination other = hunch::detail::destination_of(second);
  if (one.kind != Destination::Kind::file && other.kind != Destination::Kind::file) return;
  std::error_code ignored;
  if (one.path != other.path && !std::filesystem::equivalent(one.path, other.path, ignored)) return;
  throw hunch::UsageError(
      first + " and " + second +
      " are the same file, so one output would replace the other; give each its own");
}

}  // namespace

bool is_generator(const std::string& graph) {
  std::error_code ignored;
  const std::size_t colon = graph.find(':');
  return colon != std::string::npos &&
         hunch::detail::is_one_of(graph.substr(0, colon), "kron uniform web grid") &&
         !std::filesystem::exists(graph, ignored);
}

Generator generator_of(const std::string& graph) {
  const std::string kind = graph.substr(0, graph.find(':'));
  const auto size = hunch::detail::parse_number<int>(graph.substr(kind.size() + 1));
  if (size) return {kind, *size};
  throw hunch::UsageError("found " + hunch::detail::in_quotes(graph) +
                          ", expected a whole number after the colon");
}

hunch::Graph load_graph(const Request& request) {
  if (!is_generator(request.graph)) {
    if (request.command != Command::generate) return hunch::read_graph(request.graph, request.read);
    throw hunch::UsageError("cannot generate " + hunch::detail::in_quotes(request.graph) +
                            ", expected kron:SCALE, uniform:SCALE, web:SCALE or grid:SIDE");
  }
  const auto [kind, size] = generator_of(request.graph);
  const bool drops_weights =
      writes_graph(request) &&
      hunch::detail::output_format(request.output, request.output_format) == "el";
  const hunch::GeneratorOptions options{
      request.seed, request.read.weighted.value_or(!drops_weights), request.read.threads};
  auto generate = kind == "kron" ? hunch::kron_graph : hunch::uniform_graph;
  if (kind == "web") generate = hunch::web_graph;
  if (kind == "grid") generate = hunch::grid_graph;
  return hunch::detail::as_asked(generate(size, options), request.read,
                                 hunch::detail::Team(options.threads));
}

std::vector<std::string> save_graph(const hunch::Graph& graph, const Request& request) {
  const int threads = request.read.threads;
  // A file stays one that every release opens, unless the layout is asked for.
  return hunch::write_graph(request.prepare ? hunch::prepare(graph, threads)
                                            : hunch::detail::without_layout(graph, threads),
                            request.output, {request.output_format, threads});
}

bool is_standard_output(const std::string& path) {
  return !path.empty() && hunch::detail::destination_of(path).descriptor == 1;
}

std::string map_path(const Request& request) {
  const bool beside = request.command == Command::reduce && request.map.empty() &&
                      hunch::detail::destination_of(request.output).kind == Destination::Kind::file;
  return beside ? request.output + ".map.tsv" : request.map;
}

void check_outputs(const Request& request) {
  if (writes_graph(request)) hunch::detail::output_format(request.output, request.output_format);
  if (request.prepare &&
      hunch::detail::output_format(request.output, request.output_format) != "hunch") {
    throw hunch::UsageError("only a .hunch file can hold what --prepare makes, and " +
                            hunch::detail::in_quotes(request.output) + " is to be another format");
  }
  std::vector<std::string> paths{request.output, map_path(request), request.trace, request.plot};
  std::erase(paths, "");
  std::vector<std::string> temporaries;
  for (std::size_t index = 0; index < paths.size(); ++index) {
    require_no_input(paths[index], request);
    for (std::size_t other = 0; other < index; ++other) require_apart(paths[other], paths[index]);
    const Destination destination = hunch::detail::destination_of(paths[index]);
    if (destination.kind == Destination::Kind::file)
      temporaries.push_back(destination.temporary().string());
  }
  remove_on_signal(std::move(temporaries));
  for (const std::string& path : paths) {
    std::error_code ignored;
    if (!std::filesystem::is_fifo(path, ignored)) const hunch::detail::Output trial(path);
  }
}

void save_text(const std::string& path, const std::string& text) {
  hunch::detail::Output output(path);
  output.write(text);
  output.commit();
}

LabelFile load_labels(const Request& request, const hunch::Graph& graph) {
  hunch::Labels labels = hunch::read_labels(request.labels, graph, side_options(request));
  return {std::move(labels.of_vertex), std::move(labels.names), std::move(labels.notes)};
}

std::vector<double> load_teleport(const Request& request, const hunch::Graph& graph) {
  return hunch::read_weights(request.teleport, graph, side_options(request));
}

std::vector<double> load_priors(const Request& request, const hunch::Graph& graph) {
  return hunch::read_priors(request.priors, graph, side_options(request));
}

std::function<std::optional<hunch::Batch>()> open_updates(const Request& request,
                                                          const hunch::Graph& graph,
                                                          std::vector<std::string>& notes) {
  const hunch::UpdateOptions options{request.batch, request.window, request.read.weighted == false,
                                     side_options(request)};
  return [reader = std::make_shared<hunch::UpdateReader>(request.updates, graph, options), &notes] {
    auto batch = reader->next();
    notes.clear();
    for (const std::string& note : reader->notes()) notes.push_back("updates: " + note);
    return batch;
  };
}

Row& Row::keep(Cell cell) {
  cells_->push_back(std::move(cell));
  return *this;
}

void Row::separate() {
  if (std::exchange(started_, true)) text_ += separator_;
}

Row& Row::vertex(hunch::Vertex vertex) {
  if (cells_ != nullptr) return keep({.vertex = vertex});
  separate();
  if (vertex != hunch::no_vertex)
    hunch::detail::append_name(text_, hunch::detail::parts_of(graph_).names, vertex, separator_);
  return *this;
}

Row& Row::number(double value) {
  if (cells_ != nullptr) return keep({.number = value});
  separate();
  hunch::detail::append_number(text_, value);
  return *this;
}

Row& Row::word(const std::string& text) {
  if (cells_ != nullptr) return keep({.word = text});
  separate();
  if (!text.empty()) hunch::detail::append_field(text_, text, separator_);
  return *this;
}

void save_table(const std::string& path, const Table& table, const hunch::Graph& graph,
                int threads) {
  if (hunch::detail::extension(path) == "graphml") return save_graphml(path, table, graph, threads);
  const char separator = hunch::detail::extension(path) == "csv" ? ',' : '\t';
  hunch::detail::Output output(path);
  std::string header;
  Row names(header, graph, separator);
  for (const std::string& name : table.header) names.word(name);
  output.write(header + "\n");
  output.write_each(table.rows, 16384, hunch::detail::Team(threads),
                    [&](std::size_t index, std::string& text) {
                      Row row(text, graph, separator);
                      table.write(index, row);
                      text += '\n';
                    });
  output.commit();
}

}  // namespace cli
