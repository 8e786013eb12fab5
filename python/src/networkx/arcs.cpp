#include "arcs.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <functional>
#include <span>

#include "hunch/core/hash.hpp"
#include "hunch/core/memory.hpp"

namespace hunch::driver::networkx {
namespace {

// Python's objects lie all over the heap. So many are asked for at once, and their misses overlap.
constexpr int objects_ahead = 64;

[[noreturn]] void fail_changed() {
  PyErr_SetString(PyExc_NotImplementedError,
                  "the graph's dictionaries do not agree, or were changed behind its methods");
  throw PythonError();
}

Py_hash_t hash_of(PyObject* node) {
  const Py_hash_t hash = PyObject_Hash(node);
  if (hash == -1) throw PythonError();
  return hash;
}

/// Holds objects from when their memory is asked for until they are visited.
class ObjectQueue {
 public:
  ObjectQueue() = default;
  ObjectQueue(const ObjectQueue&) = delete;
  ObjectQueue& operator=(const ObjectQueue&) = delete;
  ~ObjectQueue() { clear(); }

  bool is_full() const { return size_ == objects_.size(); }
  std::span<PyObject* const> objects() const { return {objects_.data(), size_}; }
  void push(PyObject* object) {
    detail::prefetch(object);
    objects_[size_++] = object;
  }
  /// A visit may run Python's code, which could free them.
  void hold() {
    for (; held_ < size_; ++held_) Py_INCREF(objects_[held_]);
  }
  void clear() {
    for (; held_ > 0; --held_) Py_DECREF(objects_[held_ - 1]);
    size_ = 0;
  }

 private:
  std::array<PyObject*, objects_ahead> objects_{};
  std::size_t size_ = 0;
  std::size_t held_ = 0;
};

void prefetch_entries(PyObject* data) {
  if (!PyDict_CheckExact(data)) return;
  const auto* const keys =
      reinterpret_cast<const char*>(reinterpret_cast<PyDictObject*>(data)->ma_keys);
  detail::prefetch(keys);
  detail::prefetch(keys + detail::cache_line - 1);
}

// False for a value that it does not take. Each step asks for the memory that the next one reads.
bool append_values(std::span<PyObject* const> dictionaries, PyObject* key, ArcValues& read) {
  for (PyObject* const data : dictionaries) prefetch_entries(data);
  std::array<PyObject*, objects_ahead> values{};
  for (std::size_t at = 0; at < dictionaries.size(); ++at) {
    if (!PyDict_CheckExact(dictionaries[at])) return false;
    values[at] = PyDict_GetItemWithError(dictionaries[at], key);
    if (values[at] == nullptr && PyErr_Occurred() != nullptr) throw PythonError();
    detail::prefetch(values[at]);
  }
  for (PyObject* const value : std::span(values).first(dictionaries.size())) {
    const bool is_whole = value == nullptr || PyLong_Check(value);
    if (!is_whole && !PyFloat_Check(value)) return false;
    int overflow = 0;
    const long long whole =
        is_whole && value != nullptr ? PyLong_AsLongLongAndOverflow(value, &overflow) : 1;
    if (overflow != 0) return false;
    read.values.push_back(is_whole ? static_cast<double>(whole) : PyFloat_AS_DOUBLE(value));
    read.is_real.push_back(is_whole ? 0 : 1);
    read.found += value != nullptr ? 1 : 0;
  }
  return true;
}

}  // namespace

Arcs::Arcs(PyObject* nodes, PyObject* rows) : offsets(1), nodes_(nodes), rows_(rows) {
  const Py_ssize_t count = PyList_GET_SIZE(rows);
  if (count != PyList_GET_SIZE(nodes) || count >= no_vertex) fail_changed();
  offsets.reserve(static_cast<std::size_t>(count) + 1);
  for (Py_ssize_t at = 0; at < count; ++at) {
    PyObject* const row = PyList_GET_ITEM(rows, at);
    if (!PyDict_CheckExact(row)) fail_changed();
    offsets.push_back(offsets.back() + static_cast<EdgeIndex>(PyDict_GET_SIZE(row)));
  }
  index_nodes();
  targets.reserve(offsets.back());
  ObjectQueue queue;
  const auto drain = [&] {
    queue.hold();
    std::array<Py_hash_t, objects_ahead> hashes{};
    const auto ends = queue.objects();
    for (std::size_t at = 0; at < ends.size(); ++at) {
      hashes[at] = hash_of(ends[at]);
      if (!slots_.empty()) detail::prefetch(&slots_[home_of(hashes[at])]);
    }
    for (std::size_t at = 0; at < ends.size(); ++at) targets.push_back(find(ends[at], hashes[at]));
    queue.clear();
  };
  for (Py_ssize_t at = 0; at < count; ++at) {
    PyObject* end = nullptr;
    for (Py_ssize_t place = 0;
         PyDict_Next(PyList_GET_ITEM(rows, at), &place, &end, nullptr) != 0;) {
      queue.push(end);
      if (queue.is_full()) drain();
    }
  }
  drain();
  if (targets.size() != offsets.back()) fail_changed();
}

void Arcs::index_nodes() {
  Vertex counted = 0;
  while (counted < vertex_count() && hash_of(node(counted)) == counted) ++counted;
  if (counted == vertex_count()) return;
  slots_.resize(std::bit_ceil(2 * std::size_t{vertex_count()}));
  shift_ = std::countl_zero(slots_.size()) + 1;
  for (Vertex vertex = 0; vertex < vertex_count(); ++vertex) {
    Slot added{hash_of(node(vertex)), vertex};
    std::size_t at = home_of(added.hash);
    for (; slots_[at].vertex != no_vertex; at = (at + 1) & (slots_.size() - 1)) {
      if (slots_[at].hash == added.hash) slots_[at].is_shared = added.is_shared = true;
    }
    slots_[at] = added;
  }
}

std::size_t Arcs::home_of(Py_hash_t hash) const {
  return (static_cast<std::uint64_t>(hash) * detail::golden_gamma) >> shift_;
}

Vertex Arcs::find(PyObject* wanted, Py_hash_t hash) const {
  if (slots_.empty()) {
    if (hash < 0 || hash >= vertex_count()) fail_changed();
    return static_cast<Vertex>(hash);
  }
  for (std::size_t at = home_of(hash);; at = (at + 1) & (slots_.size() - 1)) {
    const Slot& slot = slots_[at];
    if (slot.vertex == no_vertex) fail_changed();
    if (slot.hash != hash) continue;
    const int same =
        slot.is_shared ? PyObject_RichCompareBool(node(slot.vertex), wanted, Py_EQ) : 1;
    if (same < 0) throw PythonError();
    if (same > 0) return slot.vertex;
  }
}

Vertex Arcs::vertex(PyObject* wanted) const { return find(wanted, hash_of(wanted)); }

template <std::invocable<PyObject*> Visit, std::invocable<PyObject*> VisitCopies>
bool Arcs::for_each_data(bool is_multigraph, const Visit& visit,
                         const VisitCopies& visit_copies) const {
  for (Vertex vertex = 0; vertex < vertex_count(); ++vertex) {
    PyObject* const row = PyList_GET_ITEM(rows_, vertex);
    if (static_cast<EdgeIndex>(PyDict_GET_SIZE(row)) != offsets[vertex + 1] - offsets[vertex])
      fail_changed();
    PyObject* value = nullptr;
    for (Py_ssize_t place = 0; PyDict_Next(row, &place, nullptr, &value) != 0;) {
      if (!is_multigraph) {
        visit(value);
        continue;
      }
      if (!PyDict_CheckExact(value)) return false;
      visit_copies(value);
      PyObject* copy = nullptr;
      for (Py_ssize_t key = 0; PyDict_Next(value, &key, nullptr, &copy) != 0;) visit(copy);
    }
  }
  return true;
}

std::optional<ArcValues> Arcs::attribute(PyObject* key, bool is_multigraph) const {
  ArcValues read;
  read.values.reserve(targets.size());
  read.is_real.reserve(targets.size());
  ObjectQueue queue;
  bool fits = true;
  const auto drain = [&] {
    queue.hold();
    fits = fits && append_values(queue.objects(), key, read);
    queue.clear();
  };
  const auto take = [&](PyObject* data) {
    queue.push(data);
    if (queue.is_full()) drain();
  };
  const auto count = [&](PyObject* copies) {
    read.copies.push_back(static_cast<std::uint32_t>(PyDict_GET_SIZE(copies)));
  };
  if (!for_each_data(is_multigraph, take, count)) return std::nullopt;
  drain();
  return fits ? std::optional(std::move(read)) : std::nullopt;
}

PyObject* Arcs::edge_data(bool is_multigraph) const {
  std::vector<PyObject*> all;
  all.reserve(targets.size());
  if (!for_each_data(is_multigraph, [&](PyObject* data) { all.push_back(data); }, [](PyObject*) {}))
    fail_changed();
  std::sort(all.begin(), all.end(), std::less());
  all.erase(std::unique(all.begin(), all.end()), all.end());
  Owned list = owned(PyList_New(static_cast<Py_ssize_t>(all.size())));
  for (std::size_t at = 0; at < all.size(); ++at)
    PyList_SET_ITEM(list.get(), at, Py_NewRef(all[at]));
  return list.release();
}

bool still_hold(PyObject* dictionaries, PyObject* key, PyObject* values) {
  const Py_ssize_t count = PyList_GET_SIZE(dictionaries);
  const auto data_at = [&](Py_ssize_t at) {
    return PyList_GET_ITEM(dictionaries, std::min(at, count - 1));
  };
  for (Py_ssize_t at = 0; at < count && count == PyList_GET_SIZE(values); ++at) {
    detail::prefetch(data_at(at + objects_ahead / 2));
    prefetch_entries(data_at(at + objects_ahead / 4));
    PyObject* const value = PyDict_GetItemWithError(data_at(at), key);
    if (value == nullptr && PyErr_Occurred() != nullptr) throw PythonError();
    if ((value == nullptr ? Py_Ellipsis : value) != PyList_GET_ITEM(values, at)) return false;
  }
  return count == PyList_GET_SIZE(values);
}

}  // namespace hunch::driver::networkx
