// The adjacency of a NetworkX graph as CSR, in the order of its dictionaries.
#pragma once

#include <Python.h>

#include <concepts>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "hunch/core/types.hpp"

namespace hunch::driver::networkx {

/// Thrown once Python's error is set.
struct PythonError {};

struct Release {
  void operator()(PyObject* object) const { Py_DECREF(object); }
};
using Owned = std::unique_ptr<PyObject, Release>;

/// Takes a new reference, or throws if there is none.
inline Owned owned(PyObject* made) {
  if (made == nullptr) throw PythonError();
  return Owned(made);
}

/// One attribute of every arc or, in a multigraph, of every parallel copy.
struct ArcValues {
  std::vector<double> values;
  /// 1 for a float, and 0 for an integer.
  std::vector<std::uint8_t> is_real;
  /// How many copies each arc has; only in a multigraph.
  std::vector<std::uint32_t> copies;
  /// How many had the attribute. The others have the value 1.
  std::size_t found = 0;
};

/// Every call needs the GIL.
class Arcs {
 public:
  /// Both are lists, which must outlive this and stay as they are. A row is a node's dictionary.
  Arcs(PyObject* nodes, PyObject* rows);

  Vertex vertex_count() const { return static_cast<Vertex>(offsets.size() - 1); }
  PyObject* node(Vertex vertex) const { return PyList_GET_ITEM(nodes_, vertex); }
  /// `wanted` must be a node of the graph: it is told from the others by its hash where that can
  /// be.
  Vertex vertex(PyObject* wanted) const;
  /// The values as they are now. Nothing if one is no integer or float of Python's.
  std::optional<ArcValues> attribute(PyObject* key, bool is_multigraph) const;
  /// A new list of each edge's dictionary, in the order of their memory: the quickest to go
  /// through.
  PyObject* edge_data(bool is_multigraph) const;

  std::vector<EdgeIndex> offsets;
  std::vector<Vertex> targets;

 private:
  struct Slot {
    Py_hash_t hash = 0;
    Vertex vertex = no_vertex;
    bool is_shared = false;
  };

  /// False if a multigraph's edges are in no plain dictionary.
  template <std::invocable<PyObject*> Visit, std::invocable<PyObject*> VisitCopies>
  bool for_each_data(bool is_multigraph, const Visit& visit, const VisitCopies& visit_copies) const;
  void index_nodes();
  std::size_t home_of(Py_hash_t hash) const;
  Vertex find(PyObject* wanted, Py_hash_t hash) const;

  PyObject* nodes_;
  PyObject* rows_;
  /// Empty where each node's hash is its place, as that of the integers from 0 is.
  std::vector<Slot> slots_;
  int shift_ = 0;
};

/// Whether each of the list of dictionaries has under `key` the very object at its place in
/// `values`, where Ellipsis stands for none.
bool still_hold(PyObject* dictionaries, PyObject* key, PyObject* values);

}  // namespace hunch::driver::networkx
