#include "gate.hpp"

#include <array>
#include <cstdint>

#include "probe.hpp"

namespace hunch::driver::networkx {
namespace {

// The items of a gate's `self`, and those of an entry.
enum Held : std::uint8_t { entries, plain_types, slow_can_run, slow_should_run, words };
enum Field : std::uint8_t { keywords, positionals, least_nodes, least_work, cutoff_at, weight_at };
enum Word : std::uint8_t { adj_word, error_word, cutoff_word, weight_word, too_small };

/// A question about a call whose graph is of one of NetworkX's own classes, and comes first.
class Question {
 public:
  Question(PyObject* self, PyObject* const* arguments, Py_ssize_t count) : self_(self) {
    if (count != 3 || !PyTuple_CheckExact(arguments[1]) || !PyDict_CheckExact(arguments[2]) ||
        PyTuple_GET_SIZE(arguments[1]) == 0)
      return;
    args_ = arguments[1];
    kwargs_ = arguments[2];
    auto* const type = reinterpret_cast<PyObject*>(Py_TYPE(graph()));
    if (PySet_Contains(PyTuple_GET_ITEM(self, plain_types), type) == 1)
      entry_ = PyDict_GetItem(PyTuple_GET_ITEM(self, entries), arguments[0]);
  }

  bool has_known_arguments() const {
    if (entry_ == nullptr || PyTuple_GET_SIZE(args_) > number(positionals)) return false;
    PyObject* key = nullptr;
    for (Py_ssize_t place = 0; PyDict_Next(kwargs_, &place, &key, nullptr) != 0;) {
      if (PySet_Contains(PyTuple_GET_ITEM(entry_, keywords), key) != 1) return false;
    }
    return true;
  }

  bool is_small() const {
    if (entry_ == nullptr || PyDict_GetItem(kwargs_, word(error_word)) != nullptr) return false;
    if (number(least_nodes) < 0) return true;
    PyObject* const adjacency = PyObject_GetAttr(graph(), word(adj_word));
    const bool is_small =
        adjacency != nullptr && PyDict_CheckExact(adjacency) &&
        (PyDict_GET_SIZE(adjacency) < number(least_nodes) || stays_near(adjacency));
    Py_XDECREF(adjacency);
    return is_small;
  }

  PyObject* word(Word which) const {
    return PyTuple_GET_ITEM(PyTuple_GET_ITEM(self_, words), which);
  }

 private:
  PyObject* graph() const { return PyTuple_GET_ITEM(args_, 0); }
  Py_ssize_t number(Field field) const { return PyLong_AsSsize_t(PyTuple_GET_ITEM(entry_, field)); }

  PyObject* argument(Field place, Word name, PyObject* otherwise) const {
    if (number(place) == 0) return Py_None;
    if (number(place) < PyTuple_GET_SIZE(args_)) return PyTuple_GET_ITEM(args_, number(place));
    PyObject* const named = PyDict_GetItem(kwargs_, word(name));
    return named == nullptr ? otherwise : named;
  }

  bool stays_near(PyObject* adjacency) const {
    if (number(least_work) == 0 || PyTuple_GET_SIZE(args_) < 2) return false;
    PyObject* source = PyTuple_GET_ITEM(args_, 1);
    PyObject* sources = nullptr;
    // NetworkX passes one source on as a set. The set holds it.
    if (PySet_Check(source) && PySet_GET_SIZE(source) == 1) sources = PySequence_Tuple(source);
    if (sources != nullptr) source = PyTuple_GET_ITEM(sources, 0);
    const auto most = static_cast<double>(number(least_work));
    const double work =
        work_of_search(adjacency, source, most, argument(cutoff_at, cutoff_word, Py_None),
                       argument(weight_at, weight_word, word(weight_word)), Py_None);
    Py_XDECREF(sources);
    return work > 0 && work < most;
  }

  PyObject* self_;
  PyObject* args_ = nullptr;
  PyObject* kwargs_ = nullptr;
  PyObject* entry_ = nullptr;
};

PyObject* ask(PyObject* self, Held slow, PyObject* const* arguments, Py_ssize_t count) {
  if (PyErr_Occurred() != nullptr) return nullptr;
  return PyObject_Vectorcall(PyTuple_GET_ITEM(self, slow), arguments, count, nullptr);
}

PyObject* can_run(PyObject* self, PyObject* const* arguments, Py_ssize_t count) {
  if (Question(self, arguments, count).has_known_arguments()) return Py_NewRef(Py_True);
  return ask(self, slow_can_run, arguments, count);
}

PyObject* should_run(PyObject* self, PyObject* const* arguments, Py_ssize_t count) {
  const Question question(self, arguments, count);
  if (question.is_small()) return Py_NewRef(question.word(too_small));
  return ask(self, slow_should_run, arguments, count);
}

}  // namespace

PyObject* gates(PyObject* /*module*/, PyObject* const* arguments, Py_ssize_t count) {
  if (count != words) return PyErr_Format(PyExc_TypeError, "expected four arguments");
  static std::array<PyMethodDef, 2> methods{fast_method("can_run", can_run),
                                            fast_method("should_run", should_run)};
  const auto interned = PyUnicode_InternFromString;
  PyObject* const self = Py_BuildValue(
      "OOOO(NNNNs)", arguments[0], arguments[1], arguments[2], arguments[3], interned("_adj"),
      interned("error"), interned("cutoff"), interned("weight"), "NetworkX would be done first");
  if (self == nullptr) return nullptr;
  PyObject* const both = Py_BuildValue("NN", PyCFunction_New(methods.data(), self),
                                       PyCFunction_New(&methods[1], self));
  Py_DECREF(self);
  return both;
}

}  // namespace hunch::driver::networkx
