// Graphs for Python: read, built, or viewed in NumPy's arrays.
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "arrays.hpp"
#include "files.hpp"
#include "hunch/graph/prepare.hpp"
#include "hunch/graph/view.hpp"
#include "hunch/io/as_asked.hpp"
#include "hunch/io/write_graph.hpp"
#include "module.hpp"
#include "report.hpp"
#include "worker.hpp"

namespace binding {
namespace {

using hunch::Graph;
using hunch::Vertex;
using hunch::detail::Team;
using hunch::detail::VertexNames;

Graph load(const cli::Request& request) {
  return on_worker([request] { return cli::load_graph(request); }, {.may_abandon = true});
}

VertexNames names_of(const std::optional<Array<std::int64_t>>& numbers,
                     const std::optional<std::vector<nb::bytes>>& texts) {
  if (numbers) {
    const auto items = span_of(*numbers);
    return {.numbers = hunch::detail::SharedArray(std::vector(items.begin(), items.end()))};
  }
  if (!texts) return {};
  hunch::detail::TextNamesBuilder names;
  for (const nb::bytes& text : *texts) names.add(view_of(text));
  return names.finish();
}

Graph build(const Array<Vertex>& sources, const Array<Vertex>& targets,
            const std::optional<Array<double>>& weights, Vertex vertices, bool directed,
            int threads, const std::optional<Array<std::int64_t>>& numbers,
            const std::optional<std::vector<nb::bytes>>& texts,
            const std::vector<nb::bytes>& notes) {
  hunch::detail::GraphParts parts{.directed = directed, .names = names_of(numbers, texts)};
  for (const nb::bytes& note : notes) parts.notes.emplace_back(view_of(note));
  const auto edge_at = [&](hunch::EdgeIndex at) {
    const hunch::Edge edge{sources(at), targets(at), weights ? (*weights)(at) : 1};
    if (std::max(edge.source, edge.target) < vertices) return edge;
    throw hunch::InputError(hunch::detail::edge_text({}, edge.source, edge.target) +
                            " is out of range, expected ids below " + std::to_string(vertices));
  };
  return on_worker([&] {
    const Team team(threads);
    hunch::detail::require_memory((directed ? 16.0 : 8.0) * vertices,
                                  "a graph of " + std::to_string(vertices) + " vertices");
    return hunch::detail::build_from_blocks(
        hunch::detail::make_blocks(sources.size(), weights.has_value(), team, edge_at), vertices,
        weights.has_value(), parts, team);
  });
}

hunch::detail::Weights weights_of(const AnyArray& weights) {
  if (weights.dtype() == nb::dtype<std::int32_t>()) return borrowed<std::int32_t>(weights);
  if (weights.dtype() == nb::dtype<float>()) return borrowed<float>(weights);
  return borrowed<double>(weights);
}

// Unlike a GraphView, it shares in the arrays, so whatever is made from it keeps them alive.
std::optional<Graph> view(const AnyArray& offsets, const AnyArray& targets,
                          const std::optional<AnyArray>& weights, bool directed, int threads) {
  hunch::detail::AdjacencyArrays arrays{.targets = borrowed<Vertex>(targets)};
  if (offsets.itemsize() == sizeof(hunch::EdgeIndex)) {
    arrays.offsets = borrowed<hunch::EdgeIndex>(offsets);
  } else {
    arrays.narrow_offsets = borrowed<std::uint32_t>(offsets);
  }
  if (weights) arrays.weights = weights_of(*weights);
  return on_worker([&]() -> std::optional<Graph> {
    using hunch::detail::arc_fingerprint;
    const Team team(threads);
    const hunch::Adjacency out(arrays);
    const auto viewed = [&](bool has_direction) {
      return Graph({.directed = has_direction, .out = out, .transpose = hunch::detail::transpose},
                   team);
    };
    Graph graph = viewed(directed);
    if (!hunch::detail::survey_of(graph).sorted) return std::nullopt;
    if (directed || arc_fingerprint(out, false, team) == arc_fingerprint(out, true, team))
      return graph;
    return hunch::detail::as_undirected(viewed(true), team);
  });
}

nb::object all_names(const Graph& graph) {
  const VertexNames& names = hunch::detail::parts_of(graph).names;
  if (names.is_text()) {
    nb::list texts;
    for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex)
      texts.append(to_text(names.text_of(vertex)));
    return texts;
  }
  const auto numbers = std::make_shared<std::vector<std::int64_t>>(graph.vertex_count());
  for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex)
    (*numbers)[vertex] = names.number_of(vertex);
  return to_numpy(std::span(*numbers), numbers);
}

bool is_counted(const Graph& graph) {
  const VertexNames& names = hunch::detail::parts_of(graph).names;
  return !names.is_text() && names.numbers.empty() && names.first == 0;
}

nb::tuple rows_of(const Graph& graph) {
  const auto& arrays = hunch::detail::arrays_of(graph.out());
  const auto owner = std::make_shared<const Graph>(graph);
  const auto shared = [&](const auto& array) -> nb::object {
    return to_numpy(array.span(), owner);
  };
  nb::object weights = nb::none();
  arrays.weights.visit([&](auto items) {
    if constexpr (std::is_pointer_v<decltype(items)>)
      weights = to_numpy(std::span(items, arrays.targets.size()), owner);
  });
  return nb::make_tuple(
      arrays.offsets.empty() ? shared(arrays.narrow_offsets) : shared(arrays.offsets),
      shared(arrays.targets), weights);
}

std::vector<std::string> write(const Graph& graph, const nb::bytes& path, const std::string& format,
                               int threads, const std::map<std::string, Array<double>>& values) {
  hunch::WriteOptions options{format, threads};
  for (const auto& [name, array] : values)
    options.attributes.push_back({name, {array.data(), array.data() + array.size()}});
  const std::string file(view_of(path));
  return on_worker([&] { return hunch::write_graph(graph, file, options); });
}

std::vector<std::string> notes_of(const Graph& graph) {
  std::vector<std::string> notes = cli::facts_of(graph).notes;
  for (std::string& note : notes) note = hunch::detail::printable(note);
  return notes;
}

}  // namespace

void define_graphs(nb::module_& module) {
  nb::class_<Graph>(module, "Graph")
      .def_prop_ro("vertex_count", &Graph::vertex_count)
      .def_prop_ro("edge_count", &Graph::edge_count)
      .def_prop_ro("directed", &Graph::directed)
      .def_prop_ro("weighted", &Graph::weighted)
      .def_prop_ro("counted", is_counted)
      .def("describe", [](const Graph& graph) { return cli::describe(cli::facts_of(graph)); })
      .def("notes", notes_of)
      .def("names", all_names)
      .def("find",
           [](const Graph& graph, const nb::bytes& name) { return graph.find(view_of(name)); })
      .def("rows", rows_of)
      .def("write", write)
      .def("prepare",
           [](const Graph& graph, int threads) {
             return on_worker([&] { return hunch::prepare(graph, threads); });
           })
      .def("as_asked", [](const Graph& graph, const cli::Request& request) {
        return on_worker([&] {
          return hunch::detail::as_asked(graph, request.read, Team(request.read.threads));
        });
      });
  module.def("load", load);
  module.def("build", build, nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg(),
             nb::arg(), nb::arg().none(), nb::arg().none(), nb::arg());
  module.def("view", view, nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg());
}

}  // namespace binding
