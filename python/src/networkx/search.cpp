#include "search.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "hunch/core/memory.hpp"
#include "hunch/core/radix_sort.hpp"

namespace hunch::driver::networkx {
namespace {

void settle(Visit& visit, Vertex vertex, double length, Vertex parent, std::uint8_t is_real) {
  visit.vertices.push_back(vertex);
  visit.lengths.push_back(length);
  visit.parents.push_back(parent);
  visit.is_real.push_back(is_real);
}

// Hashing a node reads it, and the nodes come in no order.
void set_in_order(const Arcs& arcs, const Visit& visit, std::size_t place, PyObject* dictionary,
                  PyObject* value) {
  constexpr std::size_t nodes_ahead = 8;
  if (place + nodes_ahead < visit.vertices.size())
    detail::prefetch(arcs.node(visit.vertices[place + nodes_ahead]));
  if (PyDict_SetItem(dictionary, arcs.node(visit.vertices[place]), value) != 0) throw PythonError();
}

}  // namespace

Visit Searcher::search(const SearchRequest& request, bool weighted) {
  Visit visit;
  try {
    weighted ? by_weights(request, visit) : by_hops(request, visit);
  } catch (...) {
    lengths_.clear();
    marks_.clear();
    throw;
  }
  return visit;
}

void Searcher::by_hops(const SearchRequest& request, Visit& visit) {
  marks_.resize(arcs_.vertex_count());
  const auto reach = [&](Vertex vertex, double level, Vertex parent) {
    if (std::exchange(marks_[vertex], 1) != 0) return;
    if (vertex == request.target) visit.target = static_cast<Vertex>(visit.vertices.size());
    settle(visit, vertex, level, parent, 0);
  };
  for (const Vertex source : request.sources) reach(source, 0, no_vertex);
  for (Vertex place = 0; place < visit.vertices.size(); ++place) {
    const Vertex vertex = visit.vertices[place];
    const double level = visit.lengths[place];
    if (!(request.cutoff > level) || visit.target != no_vertex ||
        visit.vertices.size() == marks_.size())
      break;
    for (EdgeIndex arc = arcs_.offsets[vertex]; arc < arcs_.offsets[vertex + 1]; ++arc)
      reach(arcs_.targets[arc], level + 1, place);
  }
  for (const Vertex vertex : visit.vertices) marks_[vertex] = 0;
}

void Searcher::place_offer(std::size_t hole, const Offer& offer) {
  for (; hole > 0 && offer.precedes(heap_[(hole - 1) / heap_arity]); hole = (hole - 1) / heap_arity)
    put_offer(hole, heap_[(hole - 1) / heap_arity]);
  put_offer(hole, offer);
}

Vertex Searcher::take_nearest() {
  const Vertex nearest = heap_[0].vertex;
  const Offer last = heap_.back();
  heap_.pop_back();
  if (heap_.empty()) return nearest;
  std::size_t hole = 0;
  for (std::size_t first = 1; first < heap_.size(); first = (hole * heap_arity) + 1) {
    std::size_t best = first;
    for (std::size_t at = first + 1; at < std::min(first + heap_arity, heap_.size()); ++at)
      best = heap_[at].precedes(heap_[best]) ? at : best;
    put_offer(std::exchange(hole, best), heap_[best]);
  }
  place_offer(hole, last);
  return nearest;
}

void Searcher::by_weights(const SearchRequest& request, Visit& visit) {
  labels_.resize(arcs_.vertex_count());
  lengths_.resize(arcs_.vertex_count(), INFINITY);
  heap_.clear();
  EdgeIndex turn = 0;
  const auto offer = [&](Vertex vertex, double length, Vertex parent, std::uint8_t is_real) {
    Label& label = labels_[vertex];
    label = {label.heap_place, parent, is_real};
    if (std::isinf(std::exchange(lengths_[vertex], length))) {
      label.heap_place = static_cast<Vertex>(heap_.size());
      heap_.emplace_back();
    }
    place_offer(label.heap_place, {length, turn++, vertex});
  };
  for (const Vertex source : request.sources) {
    if (lengths_[source] > 0) offer(source, 0, no_vertex, 0);
  }
  // Vertices as far as the target may still lead to it, along arcs of no length.
  while (!heap_.empty() && (visit.target == no_vertex || heap_[0].length <= visit.lengths.back())) {
    const Vertex vertex = take_nearest();
    if (!heap_.empty()) {
      detail::prefetch(arcs_.targets.data() + arcs_.offsets[heap_[0].vertex]);
      detail::prefetch(request.weights.data() + arcs_.offsets[heap_[0].vertex]);
    }
    const Label from = labels_[vertex];
    const double start = lengths_[vertex];
    const auto place = static_cast<Vertex>(visit.vertices.size());
    settle(visit, vertex, start, from.parent, from.is_real);
    if (vertex == request.target) visit.target = place;
    for (EdgeIndex arc = arcs_.offsets[vertex]; arc < arcs_.offsets[vertex + 1]; ++arc) {
      const Vertex end = arcs_.targets[arc];
      const double length = start + request.weights[arc];
      if (length > lengths_[end] || length > request.cutoff) continue;
      if (length < lengths_[end]) {
        offer(end, length, place, from.is_real | request.is_real[arc]);
      } else {
        labels_[end].is_tied = true;
      }
    }
  }
  for (Vertex place = visit.target; place != no_vertex; place = visit.parents[place])
    visit.target_is_tied = visit.target_is_tied || labels_[visit.vertices[place]].is_tied;
  for (const Vertex vertex : visit.vertices) lengths_[vertex] = INFINITY;
  for (const Offer& left : heap_) lengths_[left.vertex] = INFINITY;
}

// Vertices of one length are settled in the order of their first tight offers.
Visit Searcher::replay(const SearchRequest& request, std::span<const double> lengths) const {
  struct Reached {
    std::uint64_t bits;
    Vertex vertex;
  };
  detail::Buffer<Reached> sorted(lengths.size());
  detail::Buffer<Reached> spare;
  std::uint64_t set_bits = 0;
  std::size_t count = 0;
  for (Vertex vertex = 0; vertex < lengths.size(); ++vertex) {
    if (std::isinf(lengths[vertex])) continue;
    sorted[count] = {std::bit_cast<std::uint64_t>(lengths[vertex]), vertex};
    set_bits |= sorted[count++].bits;
  }
  sorted.shrink(count);
  detail::radix_sort(sorted, spare, static_cast<unsigned>(std::countr_zero(set_bits)),
                     static_cast<unsigned>(std::bit_width(set_bits)),
                     [](const Reached& item) { return item.bits; });
  Visit visit{std::vector<Vertex>(count), std::vector<double>(count), std::vector<Vertex>(count),
              std::vector<std::uint8_t>(count)};
  // Each waiting vertex has the first place of its length, and that place has the next free one.
  std::vector<Vertex> first_place(lengths.size(), no_vertex);
  std::vector<Vertex> next_place(count);
  for (Vertex place = 0, first = 0; place < count; ++place) {
    if (sorted[place].bits != sorted[first].bits) first = place;
    first_place[sorted[place].vertex] = first;
    next_place[place] = place;
    visit.lengths[place] = std::bit_cast<double>(sorted[place].bits);
  }
  const auto put = [&](Vertex vertex, Vertex parent, std::uint8_t is_real) {
    if (first_place[vertex] == no_vertex) return;
    const Vertex place = next_place[std::exchange(first_place[vertex], no_vertex)]++;
    visit.vertices[place] = vertex;
    visit.parents[place] = parent;
    visit.is_real[place] = is_real;
  };
  for (const Vertex source : request.sources) put(source, no_vertex, 0);
  for (Vertex place = 0; place < count; ++place) {
    const Vertex vertex = visit.vertices[place];
    for (EdgeIndex arc = arcs_.offsets[vertex]; arc < arcs_.offsets[vertex + 1]; ++arc) {
      if (visit.lengths[place] + request.weights[arc] == lengths[arcs_.targets[arc]])
        put(arcs_.targets[arc], place, visit.is_real[place] | request.is_real[arc]);
    }
  }
  return visit;
}

std::vector<Vertex> finishing_times(const Arcs& arcs) {
  std::vector<Vertex> times(arcs.vertex_count(), no_vertex);
  std::vector<std::pair<Vertex, EdgeIndex>> stack;
  const auto enter = [&](Vertex vertex) {
    if (times[vertex] != no_vertex) return;
    times[vertex] = 0;
    stack.emplace_back(vertex, arcs.offsets[vertex]);
  };
  Vertex finished = 0;
  for (Vertex root = 0; root < arcs.vertex_count(); ++root) {
    for (enter(root); !stack.empty();) {
      auto& [vertex, arc] = stack.back();
      if (arc < arcs.offsets[vertex + 1]) {
        enter(arcs.targets[arc++]);
      } else {
        times[vertex] = finished++;
        stack.pop_back();
      }
    }
  }
  return times;
}

PyObject* lengths_by_node(const Arcs& arcs, const Visit& visit) {
  Owned lengths = owned(PyDict_New());
  Owned value;
  for (std::size_t place = 0; place < visit.vertices.size(); ++place) {
    const double length = visit.lengths[place];
    const std::uint8_t is_real = visit.is_real[place];
    if (place == 0 || length != visit.lengths[place - 1] || is_real != visit.is_real[place - 1]) {
      value = owned(is_real != 0 ? PyFloat_FromDouble(length)
                                 : PyLong_FromLongLong(static_cast<long long>(length)));
    }
    set_in_order(arcs, visit, place, lengths.get(), value.get());
  }
  return lengths.release();
}

PyObject* paths_by_node(const Arcs& arcs, const Visit& visit, bool ends_at_source) {
  Owned paths = owned(PyDict_New());
  std::vector<Owned> by_place;
  by_place.reserve(visit.vertices.size());
  for (std::size_t place = 0; place < visit.vertices.size(); ++place) {
    const Vertex parent = visit.parents[place];
    PyObject* const start = parent == no_vertex ? nullptr : by_place[parent].get();
    const Py_ssize_t size = start == nullptr ? 0 : PyList_GET_SIZE(start);
    PyObject* const path = by_place.emplace_back(owned(PyList_New(size + 1))).get();
    PyList_SET_ITEM(path, ends_at_source ? 0 : size, Py_NewRef(arcs.node(visit.vertices[place])));
    for (Py_ssize_t at = 0; at < size; ++at)
      PyList_SET_ITEM(path, at + (ends_at_source ? 1 : 0), Py_NewRef(PyList_GET_ITEM(start, at)));
    set_in_order(arcs, visit, place, paths.get(), path);
  }
  return paths.release();
}

PyObject* path_to(const Arcs& arcs, const Visit& visit, Vertex place) {
  Owned path = owned(PyList_New(0));
  for (; place != no_vertex; place = visit.parents[place]) {
    if (PyList_Append(path.get(), arcs.node(visit.vertices[place])) != 0) throw PythonError();
  }
  if (PyList_Reverse(path.get()) != 0) throw PythonError();
  return path.release();
}

}  // namespace hunch::driver::networkx
