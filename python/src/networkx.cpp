// The bindings of networkx/: what reads NetworkX's dictionaries, and answers in its order.
#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "arrays.hpp"
#include "module.hpp"
#include "networkx/gate.hpp"
#include "networkx/probe.hpp"
#include "networkx/search.hpp"
#include "networkx/triangles.hpp"
#include "worker.hpp"

namespace hunch::driver {
namespace {

/// The arcs, with the lists that they refer to.
struct HeldArcs {
  nb::list nodes;
  nb::list rows;
  networkx::Arcs arcs{nodes.ptr(), rows.ptr()};
  networkx::Searcher searcher{arcs};

  HeldArcs(nb::list all_nodes, nb::list their_rows)
      : nodes(std::move(all_nodes)), rows(std::move(their_rows)) {}
};

// A node may refer to its graph, whose cache holds the arcs: Python's collector must see the lists.
int traverse_arcs(PyObject* self, visitproc visit, void* arg) {
  Py_VISIT(Py_TYPE(self));
  if (!nb::inst_ready(self)) return 0;
  Py_VISIT(nb::inst_ptr<HeldArcs>(self)->nodes.ptr());
  Py_VISIT(nb::inst_ptr<HeldArcs>(self)->rows.ptr());
  return 0;
}

template <detail::Number T>
nb::object moved_to_numpy(std::vector<T> items) {
  const auto owner = std::make_shared<std::vector<T>>(std::move(items));
  return to_numpy(std::span(*owner), owner);
}

nb::object attribute_of(const HeldArcs& held, const nb::handle& key, bool is_multigraph) {
  std::optional<networkx::ArcValues> read = held.arcs.attribute(key.ptr(), is_multigraph);
  if (!read) return nb::none();
  return nb::make_tuple(moved_to_numpy(std::move(read->values)),
                        moved_to_numpy(std::move(read->is_real)),
                        moved_to_numpy(std::move(read->copies)), read->found);
}

networkx::Visit search_from(HeldArcs& held, const nb::list& nodes,
                            const std::optional<Array<double>>& weights,
                            const std::optional<Array<std::uint8_t>>& is_real, double cutoff,
                            std::optional<Vertex> target) {
  std::vector<Vertex> sources;
  for (const nb::handle node : nodes) sources.push_back(held.arcs.vertex(node.ptr()));
  networkx::SearchRequest request{sources, {}, {}, cutoff, target.value_or(no_vertex)};
  if (weights && is_real) {
    request.weights = span_of(*weights);
    request.is_real = span_of(*is_real);
    if (std::min(weights->size(), is_real->size()) != held.arcs.targets.size())
      throw nb::value_error("expected a weight for each arc");
  }
  return held.searcher.search(request, weights && is_real);
}

networkx::Visit replay_from(const HeldArcs& held, Vertex source, const Array<double>& weights,
                            const Array<std::uint8_t>& is_real, const Array<double>& lengths) {
  if (std::min(weights.size(), is_real.size()) != held.arcs.targets.size() ||
      lengths.size() != held.arcs.vertex_count() || source >= lengths.size())
    throw nb::value_error("expected a weight for each arc, and a length for each vertex");
  return held.searcher.replay({{&source, 1}, span_of(weights), span_of(is_real)}, span_of(lengths));
}

void define_visit(nb::module_& module) {
  using networkx::Visit;
  nb::class_<Visit>(module, "Visit")
      .def("__len__", [](const Visit& visit) { return visit.vertices.size(); })
      .def("vertices", [](const Visit& visit) { return moved_to_numpy(visit.vertices); })
      .def("lengths", [](const Visit& visit) { return moved_to_numpy(visit.lengths); })
      .def("length",
           [](const Visit& visit, Vertex place) -> nb::object {
             const nb::float_ length(visit.lengths.at(place));
             return visit.is_real[place] != 0 ? nb::object(length) : nb::int_(length);
           })
      .def_prop_ro("target",
                   [](const Visit& visit) {
                     return visit.target == no_vertex ? std::nullopt : std::optional(visit.target);
                   })
      .def_ro("target_is_tied", &Visit::target_is_tied);
}

}  // namespace

void define_networkx(nb::module_& module) {
  using networkx::Visit;
  nb::register_exception_translator([](const std::exception_ptr& thrown, void* /*payload*/) {
    try {
      std::rethrow_exception(thrown);
    } catch (const networkx::PythonError&) {
      return;
    }
  });
  define_visit(module);
  static std::array<PyType_Slot, 2> slots{
      {{Py_tp_traverse, reinterpret_cast<void*>(traverse_arcs)}}};
  nb::class_<HeldArcs>(module, "Arcs", nb::type_slots(slots.data()))
      .def(nb::init<nb::list, nb::list>())
      .def("offsets", [](const HeldArcs& held) { return moved_to_numpy(held.arcs.offsets); })
      .def("targets", [](const HeldArcs& held) { return moved_to_numpy(held.arcs.targets); })
      .def("vertex", [](const HeldArcs& held,
                        const nb::handle& node) { return held.arcs.vertex(node.ptr()); })
      .def("attribute", attribute_of, nb::arg().none(), nb::arg())
      .def("search", search_from, nb::arg(), nb::arg().none(), nb::arg().none(), nb::arg(),
           nb::arg().none())
      .def("replay", replay_from)
      .def("edge_data",
           [](const HeldArcs& held, bool is_multigraph) {
             return nb::steal(held.arcs.edge_data(is_multigraph));
           })
      .def("finishing_times",
           [](const HeldArcs& held) { return moved_to_numpy(finishing_times(held.arcs)); })
      .def("lengths",
           [](const HeldArcs& held, const Visit& visit) {
             return nb::steal(lengths_by_node(held.arcs, visit));
           })
      .def("paths",
           [](const HeldArcs& held, const Visit& visit, bool ends_at_source) {
             return nb::steal(paths_by_node(held.arcs, visit, ends_at_source));
           })
      .def("path", [](const HeldArcs& held, const Visit& visit, Vertex place) {
        return nb::steal(path_to(held.arcs, visit, place));
      });
  module.def(
      "still_hold",
      [](const nb::list& dictionaries, const nb::handle& key, const nb::list& values) {
        return networkx::still_hold(dictionaries.ptr(), key.ptr(), values.ptr());
      },
      nb::arg(), nb::arg().none(), nb::arg());
  module.def("triangle_products", [](Vertex count, const Array<Vertex>& sources,
                                     const Array<Vertex>& targets, const Array<double>& weights) {
    return moved_to_numpy(on_worker([&] {
      return networkx::triangle_products(count, span_of(sources), span_of(targets),
                                         span_of(weights));
    }));
  });
  static std::array<PyMethodDef, 3> functions{networkx::fast_method("probe", networkx::probe),
                                              networkx::fast_method("gates", networkx::gates)};
  if (PyModule_AddFunctions(module.ptr(), functions.data()) != 0) throw nb::python_error();
}

}  // namespace hunch::driver
