#include "files.hpp"

#include <filesystem>

#include "descriptor.hpp"
#include "hunch/graph/generators.hpp"
#include "hunch/graph/prepare.hpp"
#include "hunch/io/read_graph.hpp"
#include "hunch/io/update_reader.hpp"
#include "hunch/io/write_any.hpp"
#include "hunch/io/write_graph.hpp"
#include "reshape.hpp"
#include "terminal.hpp"

namespace hunch::driver {
namespace {

bool writes_graph(const Request& request) {
  return request.command == Command::convert || request.command == Command::generate ||
         request.command == Command::reduce;
}

using detail::Destination;

void require_no_input(const std::string& path, const Request& request) {
  if (request.command == Command::convert || !detail::is_regular_file(path)) return;
  std::vector<std::string> inputs{request.graph, request.read.coordinates, request.updates};
  for (const auto& [name, values] : request.own) {
    if (find_option(find_kernel(request.kernel).options, name)->is_file())
      inputs.push_back(text_of(values[0]));
  }
  for (const std::string& input : inputs) {
    std::error_code ignored;
    if (std::filesystem::equivalent(path, input, ignored))
      throw UsageError(path + " is an input of this run, and would be lost; write to another file");
  }
}

// Outputs may share a stream or a device, where one follows the other.
void require_apart(const std::string& first, const std::string& second) {
  const Destination one = detail::destination_of(first);
  const Destination other = detail::destination_of(second);
  if (one.kind != Destination::Kind::file && other.kind != Destination::Kind::file) return;
  std::error_code ignored;
  if (one.path != other.path && !std::filesystem::equivalent(one.path, other.path, ignored)) return;
  throw UsageError(first + " and " + second +
                   " are the same file, so one output would replace the other; give each its own");
}

}  // namespace

bool is_generator(const std::string& graph) {
  std::error_code ignored;
  const std::size_t colon = graph.find(':');
  return colon != std::string::npos &&
         detail::is_one_of(graph.substr(0, colon), "kron uniform web grid") &&
         !std::filesystem::exists(graph, ignored);
}

Generator generator_of(const std::string& graph) {
  const std::string kind = graph.substr(0, graph.find(':'));
  const auto size = detail::parse_number<int>(graph.substr(kind.size() + 1));
  if (size) return {kind, *size};
  throw UsageError("found " + detail::in_quotes(graph) +
                   ", expected a whole number after the colon");
}

Graph load_graph(const Request& request) {
  if (!is_generator(request.graph)) {
    if (request.command != Command::generate) return read_graph(request.graph, request.read);
    throw UsageError("cannot generate " + detail::in_quotes(request.graph) +
                     ", expected kron:SCALE, uniform:SCALE, web:SCALE or grid:SIDE");
  }
  const auto [kind, size] = generator_of(request.graph);
  const bool drops_weights =
      writes_graph(request) && detail::output_format(request.output, request.output_format) == "el";
  const GeneratorOptions options{request.seed, request.read.weighted.value_or(!drops_weights),
                                 request.read.threads};
  auto generate = kind == "kron" ? kron_graph : uniform_graph;
  if (kind == "web") generate = web_graph;
  if (kind == "grid") generate = grid_graph;
  return graph_as_asked(generate(size, options), request.read);
}

std::vector<std::string> save_graph(const Graph& graph, const Request& request) {
  const int threads = request.read.threads;
  // A file stays one that every release opens, unless the layout is asked for.
  std::vector<std::string> losses = write_graph(
      request.prepare ? prepare(graph, threads) : detail::without_layout(graph, threads),
      request.output, {request.output_format, threads});
  if (request.command == Command::convert && !request.read.weighted && !graph.weighted() &&
      graph.merged_edge_count() > 0)
    losses.emplace_back("the counts of repeated edges are left out; --weighted keeps them");
  return losses;
}

bool is_standard_output(const std::string& path) {
  return !path.empty() && detail::destination_of(path).descriptor == 1;
}

std::string map_path(const Request& request) {
  const bool beside = request.command == Command::reduce && request.map.empty() &&
                      detail::destination_of(request.output).kind == Destination::Kind::file;
  return beside ? request.output + ".map.tsv" : request.map;
}

void check_outputs(const Request& request) {
  if (writes_graph(request)) detail::output_format(request.output, request.output_format);
  if (request.prepare && detail::output_format(request.output, request.output_format) != "hunch") {
    throw UsageError("only a .hunch file can hold what --prepare makes, and " +
                     detail::in_quotes(request.output) + " is to be another format");
  }
  std::vector<std::string> paths{request.output, map_path(request), request.trace, request.plot,
                                 request.changes};
  std::erase(paths, "");
  std::vector<std::string> temporaries;
  for (std::size_t index = 0; index < paths.size(); ++index) {
    require_no_input(paths[index], request);
    for (std::size_t other = 0; other < index; ++other) require_apart(paths[other], paths[index]);
    const Destination destination = detail::destination_of(paths[index]);
    if (destination.kind == Destination::Kind::file)
      temporaries.push_back(destination.temporary().string());
  }
  remove_on_signal(std::move(temporaries));
  for (const std::string& path : paths) {
    std::error_code ignored;
    if (!std::filesystem::is_fifo(path, ignored)) const detail::Output trial(path);
  }
}

void save_text(const std::string& path, const std::string& text) {
  detail::Output output(path);
  output.write(text);
  output.commit();
}

std::function<std::optional<Batch>()> open_updates(const Request& request, const Graph& graph,
                                                   std::vector<std::string>& notes) {
  const UpdateOptions options{request.batch, request.window, request.read.weighted == false,
                              side_options(request)};
  return [reader = std::make_shared<UpdateReader>(request.updates, graph, options), &notes] {
    auto batch = reader->next();
    notes.clear();
    for (const std::string& note : reader->notes()) notes.push_back("updates: " + note);
    return batch;
  };
}

}  // namespace hunch::driver
