// Tells how far a search would get, from NetworkX's own dictionaries. It only chooses who runs it.
#pragma once

#include <Python.h>

namespace hunch::driver::networkx {

/// The work of a search from `source`, up to `most`: one for each arc, and four for each node. The
/// last three may be None. It is 0 for bad arguments, which are for NetworkX to judge; only an
/// interruption stays set as Python's error.
double work_of_search(PyObject* adjacency, PyObject* source, double most, PyObject* cutoff,
                      PyObject* weight, PyObject* target);
/// The same for Python.
PyObject* probe(PyObject* module, PyObject* const* arguments, Py_ssize_t count);

/// Python's own fast calling convention, which costs a tenth of an unoptimised binding.
inline PyMethodDef fast_method(const char* name,
                               PyObject* (*function)(PyObject*, PyObject* const*, Py_ssize_t)) {
  return {name, reinterpret_cast<PyCFunction>(reinterpret_cast<void (*)()>(function)),
          METH_FASTCALL, nullptr};
}

}  // namespace hunch::driver::networkx
