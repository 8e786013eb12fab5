#include "shown.hpp"

#include <algorithm>
#include <cstddef>
#include <tuple>

#include "hunch/core/metrics.hpp"

namespace hunch::driver {
namespace {

Items part_of(std::vector<Edge>& edges, std::size_t offset, Kind kind) {
  Items items({}, kind);
  if (!edges.empty()) items.first = reinterpret_cast<std::byte*>(edges.data()) + offset;
  items.size = edges.size();
  items.stride = sizeof(Edge);
  return items;
}

void summarise(Shown& shown, const Summary& summary, double count, double largest) {
  shown.summary = summary;
  for (const Finding& finding : summary.findings(count, largest)) shown.findings.push_back(finding);
}

template <detail::Number T>
void find_reach(Shown& shown, const std::vector<T>& distances, T unreached) {
  double reached = 0;
  double farthest = 0;
  for (const T distance : distances) {
    if (distance == unreached) continue;
    ++reached;
    farthest = std::max<double>(farthest, distance);
  }
  summarise(shown, {.unreached = static_cast<double>(unreached)}, reached, farthest);
}

}  // namespace

std::vector<Finding> Summary::findings(double count, double largest) const {
  if (!groups.empty()) return {{groups, count}, {"largest", largest}};
  if (unreached == 0) return {{"reached", count, Finding::Joined::sum}};
  return {{"reached", count, Finding::Joined::sum},
          {"farthest", largest, Finding::Joined::largest}};
}

void Shown::edge_array(std::vector<Edge>& edges) { array("edges", part_of(edges, 0, Kind::edges)); }

void Shown::edge_columns(std::vector<Edge>& edges, const std::string& name) {
  table.by_vertex = false;
  column("u", part_of(edges, offsetof(Edge, source), Kind::vertices));
  column("v", part_of(edges, offsetof(Edge, target), Kind::vertices));
  column(name, part_of(edges, offsetof(Edge, weight), Kind::numbers));
}

void Shown::rank_edges(const std::vector<Edge>& edges, std::size_t k) {
  std::ranges::partial_sort_copy(edges, top_edges.emplace(std::min(k, edges.size())),
                                 [](const Edge& left, const Edge& right) {
                                   return std::tuple(right.weight, left.source, left.target) <
                                          std::tuple(left.weight, right.source, right.target);
                                 });
}

void Shown::groups(const std::string& name, const std::vector<Vertex>& labels) {
  std::vector<Vertex> sizes(labels.size());
  Vertex largest = 0;
  for (const Vertex label : labels) largest = std::max(largest, ++sizes[label]);
  summarise(*this, {name}, count_different(labels), largest);
}

void Shown::reach(const std::vector<double>& distances, double unreached) {
  find_reach(*this, distances, unreached);
}
void Shown::reach(const std::vector<std::uint32_t>& hops) { find_reach(*this, hops, no_vertex); }

double count_equal(const std::vector<Label>& labels, Label label) {
  return static_cast<double>(std::ranges::count(labels, label));
}
double count_different(const std::vector<Label>& labels) {
  return static_cast<double>(detail::count_distinct(labels));
}

Degrees degrees_of(const Graph& graph, int threads) {
  const Adjacency& in = graph.in(threads);
  Degrees found;
  for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex) {
    found.most_in = std::max(found.most_in, in.degree(vertex));
    found.dangling += graph.out().degree(vertex) == 0 ? 1 : 0;
    found.isolated += graph.out().degree(vertex) + in.degree(vertex) == 0 ? 1 : 0;
  }
  return found;
}

}  // namespace hunch::driver
