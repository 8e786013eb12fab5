// Answers NetworkX's two questions about the usual call. They come with every call, also one of two
// microseconds, and a function in Python would add half of that.
#pragma once

#include <Python.h>

namespace hunch::driver::networkx {

/// gates(entries, plain_types, can_run, should_run) gives a quicker can_run and should_run, which
/// ask those two about all that they cannot tell. `entries` has a `_Gate` for each name.
PyObject* gates(PyObject* module, PyObject* const* arguments, Py_ssize_t count);

}  // namespace hunch::driver::networkx
