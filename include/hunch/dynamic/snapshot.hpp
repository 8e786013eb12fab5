// A dynamic graph at one moment: a base graph and a few sorted runs of changes, all immutable.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "hunch/dynamic/changes.hpp"

namespace hunch {
namespace detail {

struct Version {
  Graph base;
  /// Oldest first, each under half the size of the one before, so that there are few.
  std::vector<std::shared_ptr<const ChangeRun>> runs{};
  /// The names that were given to vertices beyond the base's, in pieces by their first vertex.
  std::vector<std::pair<Vertex, std::shared_ptr<const std::vector<std::string>>>> new_names{};
  Vertex vertices = 0;
  EdgeIndex edges = 0;
  int threads = 0;

  double base_weight(std::uint64_t key) const {
    auto source = static_cast<Vertex>(key >> 32);
    auto target = static_cast<Vertex>(key);
    if (std::max(source, target) >= base.vertex_count()) return absent;
    const Adjacency& out = base.out();
    if (!base.directed() && out.degree(target) < out.degree(source)) std::swap(source, target);
    const auto ends = out.neighbors(source);
    const auto found = std::ranges::lower_bound(ends, target);
    return found == ends.end() || *found != target
               ? absent
               : out.weight(out.offset(source) + static_cast<EdgeIndex>(found - ends.begin()));
  }
};

/// Finds the weights of edges that are asked for in rising order of their keys.
class WeightFinder {
 public:
  explicit WeightFinder(const Version& version) : version_(version), places_(version.runs.size()) {}

  double operator()(std::uint64_t key) {
    for (std::size_t index = places_.size(); index-- > 0;) {
      const ChangeRun& run = *version_.runs[index];
      std::size_t& place = places_[index];
      std::size_t step = 1;
      for (; place + step < run.size() && run[place + step].key < key; step *= 2) place += step;
      const auto window = std::span(run).subspan(place, std::min(step + 1, run.size() - place));
      place += static_cast<std::size_t>(std::ranges::lower_bound(window, key, {}, &Change::key) -
                                        window.begin());
      if (place < run.size() && run[place].key == key) return run[place].after;
    }
    return version_.base_weight(key);
  }

 private:
  const Version& version_;
  std::vector<std::size_t> places_;
};

/// A new vertex that was given no name continues the numbering, or is called "new-" and its id.
inline VertexNames extended_names(const Version& version) {
  const VertexNames& old = version.base.parts().names;
  const bool counted = !old.is_text() && old.numbers.empty();
  const Vertex before = version.base.vertex_count();
  if (version.vertices == before || (counted && version.new_names.empty())) return old;
  std::vector<std::string> added;
  for (Vertex vertex = before; vertex < version.vertices; ++vertex)
    added.push_back(counted ? old.name(vertex) : "new-" + std::to_string(vertex));
  for (const auto& [first, names] : version.new_names)
    std::ranges::copy(*names, added.begin() + (first - before));
  TextNamesBuilder names;
  for (Vertex vertex = 0; vertex < before; ++vertex) names.add(old.name(vertex));
  for (const std::string& name : added) names.add(name);
  return names.finish();
}

}  // namespace detail

/// Later batches never change it, and any thread may read it meanwhile. Copies share everything.
class Snapshot {
 public:
  /// Internal.
  explicit Snapshot(detail::Version version)
      : state_(std::make_shared<State>(std::move(version))) {}

  Vertex vertex_count() const { return version().vertices; }
  EdgeIndex edge_count() const { return version().edges; }
  bool directed() const { return version().base.directed(); }
  bool weighted() const { return version().base.weighted(); }

  /// Nothing if there is no such edge.
  std::optional<double> weight(Vertex source, Vertex target) const {
    if (!directed() && source > target) std::swap(source, target);
    const double found = detail::WeightFinder(version())(detail::edge_key(source, target));
    return std::isnan(found) ? std::nullopt : std::optional(found);
  }

  /// The graph that kernels read. The first call copies the rows together, in time linear in them.
  const Graph& graph() const {
    std::call_once(state_->once, [&] {
      state_->flat = flatten();
      state_->is_flat = true;
    });
    return state_->flat;
  }

  /// Internal.
  const detail::Version& version() const { return state_->version; }
  bool is_flat() const { return state_->is_flat; }

 private:
  struct State {
    explicit State(detail::Version given) : version(std::move(given)) {}

    detail::Version version;
    std::once_flag once;
    std::atomic<bool> is_flat{false};
    Graph flat;
  };

  Graph flatten() const {
    const detail::Version& now = version();
    if (now.runs.empty() && now.vertices == now.base.vertex_count()) return now.base;
    detail::ChangeRun all;
    for (std::size_t index = now.runs.size(); index-- > 0;)
      all = detail::combined(*now.runs[index], all);
    const detail::Team team(now.threads);
    detail::GraphParts parts{.names = detail::extended_names(now)};
    if (now.vertices == now.base.vertex_count()) parts.coordinates = now.base.parts().coordinates;
    detail::merge_edges(now.base, all, now.vertices, team, parts);
    return {std::move(parts), team};
  }

  std::shared_ptr<State> state_;
};

}  // namespace hunch
