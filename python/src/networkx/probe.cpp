#include "probe.hpp"

#include <cmath>
#include <cstdint>
#include <new>
#include <utility>
#include <vector>

#include "hunch/core/hash.hpp"

namespace hunch::driver::networkx {
namespace {

// NetworkX spends about this many times as long on a node as on an arc.
constexpr double work_of_node = 4;
// Enough for the smallest searches, which can least afford to grow.
constexpr std::size_t first_room = 64;

/// Nodes by their hashes alone. Two that share one make the estimate a little low.
class SeenHashes {
 public:
  bool insert(Py_hash_t hash) {
    std::size_t at = detail::mix(static_cast<std::uint64_t>(hash)) & (slots_.size() - 1);
    for (; slots_[at] != -1; at = (at + 1) & (slots_.size() - 1)) {
      if (slots_[at] == hash) return false;
    }
    slots_[at] = hash;
    if (2 * ++size_ > slots_.size()) grow();
    return true;
  }

 private:
  void grow() {
    const std::vector<Py_hash_t> old =
        std::exchange(slots_, std::vector<Py_hash_t>(4 * slots_.size(), -1));
    for (const Py_hash_t hash : old) {
      std::size_t at = detail::mix(static_cast<std::uint64_t>(hash)) & (slots_.size() - 1);
      while (hash != -1 && slots_[at] != -1) at = (at + 1) & (slots_.size() - 1);
      if (hash != -1) slots_[at] = hash;
    }
  }

  // No object has the hash -1.
  std::vector<Py_hash_t> slots_ = std::vector<Py_hash_t>(first_room, -1);
  std::size_t size_ = 0;
};

double length_of(PyObject* data, PyObject* weight) {
  if (weight == Py_None || !PyDict_CheckExact(data)) return 1;
  PyObject* value = PyDict_GetItem(data, weight);
  // In a multigraph, the first of the parallel edges stands for all.
  PyObject* copy = nullptr;
  if (Py_ssize_t place = 0;
      value == nullptr && PyDict_Next(data, &place, nullptr, &copy) != 0 && PyDict_CheckExact(copy))
    value = PyDict_GetItem(copy, weight);
  return value == nullptr ? 1 : PyFloat_AsDouble(value);
}

/// Holds its nodes, as hashing one may run Python's code.
class Queue {
 public:
  Queue() { items_.reserve(first_room); }
  Queue(const Queue&) = delete;
  Queue& operator=(const Queue&) = delete;
  ~Queue() {
    for (const auto& item : items_) Py_DECREF(item.first);
  }

  std::size_t size() const { return items_.size(); }
  std::pair<PyObject*, double> operator[](std::size_t at) const { return items_[at]; }
  void push(PyObject* node, double length) {
    items_.emplace_back(node, length);
    Py_INCREF(node);
  }

 private:
  std::vector<std::pair<PyObject*, double>> items_;
};

// Breadth first, and a node keeps the first length that it gets; so it never counts too much.
double work_of(PyObject* adjacency, PyObject* source, double most, double cutoff, PyObject* weight,
               Py_hash_t target) {
  const bool by_hops = weight == Py_None;
  const bool has_cutoff = !std::isinf(cutoff);
  const auto all = static_cast<std::size_t>(PyDict_GET_SIZE(adjacency));
  SeenHashes seen;
  Queue queue;
  seen.insert(PyObject_Hash(source));
  queue.push(source, 0);
  double work = 0;
  for (std::size_t at = 0; at < queue.size() && work < most; ++at) {
    const auto [node, length] = queue[at];
    if (by_hops && (!(cutoff > length) || queue.size() == all)) break;
    PyObject* const row = PyDict_GetItem(adjacency, node);
    if (row == nullptr || !PyDict_CheckExact(row)) break;
    PyObject* end = nullptr;
    PyObject* data = nullptr;
    for (Py_ssize_t place = 0; work < most && PyDict_Next(row, &place, &end, &data) != 0;) {
      ++work;
      const double further = length + (has_cutoff ? length_of(data, weight) : 1);
      if (!by_hops && further > cutoff) continue;
      const Py_hash_t hash = PyObject_Hash(end);
      if (hash == target || hash == -1) return work;
      if (!seen.insert(hash)) continue;
      queue.push(end, further);
      work += work_of_node;
    }
    if (PyErr_Occurred() != nullptr) break;
  }
  return work;
}

}  // namespace

double work_of_search(PyObject* adjacency, PyObject* source, double most, PyObject* cutoff,
                      PyObject* weight, PyObject* target) {
  const double limit = cutoff == Py_None ? INFINITY : PyFloat_AsDouble(cutoff);
  const Py_hash_t goal =
      target == Py_None || PyErr_Occurred() != nullptr ? -1 : PyObject_Hash(target);
  double work = 0;
  try {
    if (PyDict_CheckExact(adjacency) && PyErr_Occurred() == nullptr && PyObject_Hash(source) != -1)
      work = work_of(adjacency, source, most, limit, weight, goal);
  } catch (const std::bad_alloc&) {
    return 0;
  }
  if (PyErr_Occurred() == nullptr) return work;
  if (PyErr_ExceptionMatches(PyExc_Exception) != 0) PyErr_Clear();
  return 0;
}

PyObject* probe(PyObject* /*module*/, PyObject* const* arguments, Py_ssize_t count) {
  if (count != 6) return PyErr_Format(PyExc_TypeError, "expected six arguments");
  const double work = work_of_search(arguments[0], arguments[1], PyFloat_AsDouble(arguments[2]),
                                     arguments[3], arguments[4], arguments[5]);
  return PyErr_Occurred() == nullptr ? PyFloat_FromDouble(work) : nullptr;
}

}  // namespace hunch::driver::networkx
