// Graphs for Python: read, built, or viewed in NumPy's arrays.
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "arrays.hpp"
#include "files.hpp"
#include "hunch/graph/prepare.hpp"
#include "hunch/io/write_graph.hpp"
#include "module.hpp"
#include "report.hpp"
#include "reshape.hpp"
#include "worker.hpp"

namespace hunch::driver {
namespace {

using detail::VertexNames;

Graph load(const Request& request) {
  return on_worker([request] { return load_graph(request); }, {.may_abandon = true});
}

VertexNames names_of(const std::optional<Array<std::int64_t>>& numbers,
                     const std::optional<std::vector<nb::bytes>>& texts) {
  if (numbers) {
    const auto items = span_of(*numbers);
    return {.numbers = detail::SharedArray(std::vector(items.begin(), items.end()))};
  }
  if (!texts) return {};
  detail::TextNamesBuilder names;
  for (const nb::bytes& text : *texts) names.add(view_of(text));
  return names.finish();
}

Graph build(const Array<Vertex>& sources, const Array<Vertex>& targets,
            const std::optional<Array<double>>& weights, Vertex vertices, bool directed,
            int threads, const std::optional<Array<std::int64_t>>& numbers,
            const std::optional<std::vector<nb::bytes>>& texts,
            const std::vector<nb::bytes>& notes) {
  detail::GraphParts parts{.directed = directed, .names = names_of(numbers, texts)};
  for (const nb::bytes& note : notes) parts.notes.emplace_back(view_of(note));
  return on_worker([&] {
    return graph_of_edges(span_of(sources), targets.data(), weights ? weights->data() : nullptr,
                          weights.has_value(), vertices, parts, threads);
  });
}

detail::Weights weights_of(const AnyArray& weights) {
  if (weights.dtype() == nb::dtype<std::int32_t>()) return borrowed<std::int32_t>(weights);
  if (weights.dtype() == nb::dtype<float>()) return borrowed<float>(weights);
  return borrowed<double>(weights);
}

std::optional<Graph> view(const AnyArray& offsets, const AnyArray& targets,
                          const std::optional<AnyArray>& weights, bool directed, int threads) {
  detail::AdjacencyArrays arrays{.targets = borrowed<Vertex>(targets)};
  if (offsets.itemsize() == sizeof(EdgeIndex)) {
    arrays.offsets = borrowed<EdgeIndex>(offsets);
  } else {
    arrays.narrow_offsets = borrowed<std::uint32_t>(offsets);
  }
  if (weights) arrays.weights = weights_of(*weights);
  return on_worker([&] { return graph_of_rows(arrays, directed, threads); });
}

nb::object all_names(const Graph& graph) {
  const VertexNames& names = detail::parts_of(graph).names;
  if (names.is_text()) {
    nb::list texts;
    for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex)
      texts.append(to_text(names.text_of(vertex)));
    return texts;
  }
  const auto numbers = std::make_shared<std::vector<std::int64_t>>(name_numbers(graph));
  return to_numpy(std::span(*numbers), numbers);
}

bool is_counted(const Graph& graph) {
  const VertexNames& names = detail::parts_of(graph).names;
  return !names.is_text() && names.numbers.empty() && names.first == 0;
}

nb::tuple rows_of(const Graph& graph, bool inward) {
  const Adjacency* const edges = inward ? on_worker([&] { return &graph.in(); }) : &graph.out();
  const auto& arrays = detail::arrays_of(*edges);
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

nb::object repeats_of(const Graph& graph) {
  const auto bytes = std::as_bytes(detail::parts_of(graph).repeats.span());
  return nb::bytes(bytes.data(), bytes.size());
}

Graph with_notes(const Graph& graph, const std::vector<nb::bytes>& notes) {
  detail::GraphParts parts = detail::parts_of(graph);
  for (const nb::bytes& note : notes) parts.notes.emplace_back(view_of(note));
  return on_worker([&] { return graph_of_parts(parts); });
}

std::vector<std::string> write(const Graph& graph, const nb::bytes& path, const std::string& format,
                               int threads, const nb::dict& attributes) {
  WriteOptions options{format, threads};
  for (const auto [name, column] : attributes) {
    VertexAttribute& attribute = options.attributes.emplace_back();
    attribute.name = nb::cast<std::string>(name);
    const auto present = nb::cast<Array<bool>>(column[1]);
    attribute.present.assign(present.data(), present.data() + present.size());
    if (Array<double> numbers; nb::try_cast(column[0], numbers, false)) {
      attribute.values.assign(numbers.data(), numbers.data() + numbers.size());
    } else {
      for (const nb::handle text : nb::object(column[0]))
        attribute.texts.emplace_back(view_of(nb::borrow<nb::bytes>(text)));
    }
  }
  const std::string file(view_of(path));
  return on_worker([&] { return write_graph(graph, file, options); });
}

std::vector<std::string> notes_of(const Graph& graph) {
  std::vector<std::string> notes = facts_of(graph).notes;
  for (std::string& note : notes) note = detail::printable(note);
  return notes;
}

}  // namespace

void define_graphs(nb::module_& module) {
  nb::class_<Graph>(module, "Graph")
      .def_prop_ro("vertex_count", &Graph::vertex_count)
      .def_prop_ro("edge_count", &Graph::edge_count)
      .def_prop_ro("merged_edge_count", &Graph::merged_edge_count)
      .def_prop_ro("directed", &Graph::directed)
      .def_prop_ro("weighted", &Graph::weighted)
      .def_prop_ro("counted", is_counted)
      .def("describe", [](const Graph& graph) { return describe(facts_of(graph)); })
      .def("notes", notes_of)
      .def("names", all_names)
      .def("find",
           [](const Graph& graph, const nb::bytes& name) { return graph.find(view_of(name)); })
      .def("rows", rows_of)
      .def("repeats", repeats_of)
      .def("with_notes", with_notes)
      .def("own_notes",
           [](const Graph& graph) {
             std::vector<nb::bytes> notes;
             for (const std::string& note : graph.notes())
               notes.emplace_back(note.data(), note.size());
             return notes;
           })
      .def("write", write)
      .def("prepare",
           [](const Graph& graph, int threads) {
             return on_worker([&] { return prepare(graph, threads); });
           })
      .def("as_asked", [](const Graph& graph, const Request& request) {
        return on_worker([&] { return graph_as_asked(graph, request.read); });
      });
  module.def("load", load);
  module.def("build", build, nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg(),
             nb::arg(), nb::arg().none(), nb::arg().none(), nb::arg());
  module.def("view", view, nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg());
}

}  // namespace hunch::driver
