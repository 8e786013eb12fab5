// A dynamic graph at one moment: a base graph and a few sorted runs of changes, all immutable.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <array>
#include <atomic>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/dynamic/key_filter.hpp"
#include "hunch/dynamic/merged_edges.hpp"
#include "hunch/dynamic/parallel_edges.hpp"

namespace hunch {

class Snapshot;

namespace detail {

struct Version {
  Graph base;
  /// Oldest first. Their sizes fall geometrically, so there are few.
  std::vector<SharedRun> runs{};
  /// The names that were given to vertices beyond the base's, in pieces by their first vertex.
  std::vector<std::pair<Vertex, std::shared_ptr<const std::vector<std::string>>>> new_names{};
  Vertex vertices = 0;
  EdgeIndex edges = 0;
  int threads = 0;
  /// Where repeated edges stay parallel: every copy of each, sorted. `base` has one of them.
  SharedArray<Edge> parallel{};
};

inline constexpr std::size_t searches_at_once = 32;

/// Narrows each list to the last item that is not above its key, if there is one. The searches step
/// in turn and without branches, so that their cache misses overlap.
template <Plain T, std::predicate<const T&, std::size_t> NotAbove>
void narrow_together(std::span<std::span<const T>> lists, const NotAbove& not_above) {
  for (bool more = true; more;) {
    more = false;
    for (std::size_t index = 0; index < lists.size(); ++index) {
      std::span<const T>& list = lists[index];
      const std::size_t half = list.size() / 2;
      if (half == 0) continue;
      list = {list.data() + (half * not_above(list[half], index)), list.size() - half};
      prefetch(list.data() + (list.size() / 2));
      more = true;
    }
  }
}

HUNCH_LAZY void find_in_graph(const Graph& graph, std::span<Change> wanted) {
  const Adjacency& out = graph.out();
  std::array<std::span<const Vertex>, searches_at_once> rows{};
  std::array<Vertex, searches_at_once> sought{};
  for (const Change& change : wanted)
    prefetch_offset(out, std::min(change.target(), graph.vertex_count()));
  for (std::size_t index = 0; index < wanted.size(); ++index) {
    Vertex source = wanted[index].source();
    Vertex target = wanted[index].target();
    if (std::max(source, target) >= graph.vertex_count()) continue;
    if (!graph.directed() && out.degree(target) < out.degree(source)) std::swap(source, target);
    rows[index] = out.neighbors(source);
    sought[index] = target;
    prefetch(rows[index].data() + (rows[index].size() / 2));
  }
  narrow_together<Vertex>(rows,
                          [&](Vertex end, std::size_t index) { return end <= sought[index]; });
  for (std::size_t index = 0; index < wanted.size(); ++index) {
    const std::span<const Vertex> row = rows[index];
    wanted[index].before =
        row.empty() || row[0] != sought[index]
            ? absent
            : out.weight(static_cast<EdgeIndex>(row.data() - out.targets().data()));
  }
}

/// The changes at the start of `run` whose keys are at most `key`.
HUNCH_LAZY std::span<const Change> up_to(std::span<const Change> run, std::uint64_t key) {
  std::size_t end = searches_at_once;
  while (end < run.size() && run[end].key <= key) end *= 2;
  const auto near = run.first(std::min(end, run.size()));
  return {run.begin(), std::ranges::upper_bound(near, key, {}, &Change::key)};
}

HUNCH_LAZY void find_in_run(std::span<const Change> run, std::span<Change> wanted) {
  std::array<std::span<const Change>, searches_at_once> lists{};
  lists.fill(run);
  narrow_together<Change>(
      std::span(lists).first(wanted.size()),
      [&](const Change& change, std::size_t index) { return change.key <= wanted[index].key; });
  for (std::size_t index = 0; index < wanted.size(); ++index) {
    if (!lists[index].empty() && lists[index][0].key == wanted[index].key)
      wanted[index].before = lists[index][0].after;
  }
}

/// Sets `before` for the edges that the runs have. The keys must rise.
HUNCH_LAZY void find_in_runs(std::span<const SharedRun> runs, std::span<Change> wanted) {
  const auto piece_at = [&](std::size_t first) {
    return wanted.subspan(first, std::min(searches_at_once, wanted.size() - first));
  };
  if (wanted.empty()) return;
  for (const SharedRun& run : runs) {
    std::span<const Change> left(
        std::ranges::lower_bound(*run, wanted.front().key, {}, &Change::key), run->end());
    for (std::size_t first = 0; first < wanted.size(); first += searches_at_once) {
      const std::span<const Change> near = up_to(left, piece_at(first).back().key);
      find_in_run(near, piece_at(first));
      left = left.subspan(near.size());
    }
  }
}

/// Sets `before` to the weight that each edge has in `version`. The keys must rise. `changed`, if
/// given, has every key of its runs, and gains these.
HUNCH_LAZY void find_weights(const Version& version, std::span<Change> wanted,
                             KeyFilter* changed = nullptr) {
  std::vector<Change> suspects;
  std::vector<std::size_t> places;
  for (std::size_t first = 0; first < wanted.size(); first += searches_at_once) {
    const std::size_t last = std::min(first + searches_at_once, wanted.size());
    for (std::size_t at = first; at < last && changed != nullptr; ++at)
      changed->expect(wanted[at].key);
    find_in_graph(version.base, wanted.subspan(first, last - first));
    for (std::size_t at = first; at < last; ++at) {
      if (changed != nullptr && !changed->insert(wanted[at].key)) continue;
      suspects.push_back(wanted[at]);
      places.push_back(at);
    }
  }
  find_in_runs(version.runs, suspects);
  for (std::size_t at = 0; at < places.size(); ++at) wanted[places[at]] = suspects[at];
}

/// A new vertex that was given no name continues the numbering, or is called "new-" and its id.
HUNCH_LAZY std::string name_in(const Version& version, Vertex vertex) {
  const VertexNames& old = parts_of(version.base).names;
  if (vertex < version.base.vertex_count()) return old.name(vertex);
  const auto after = std::ranges::upper_bound(version.new_names, vertex, {},
                                              [](const auto& piece) { return piece.first; });
  if (after != version.new_names.begin()) {
    const auto& [first, names] = *(after - 1);
    if (vertex - first < names->size()) return (*names)[vertex - first];
  }
  return !old.is_text() && old.numbers.empty() ? old.name(vertex) : "new-" + std::to_string(vertex);
}

HUNCH_LAZY VertexNames extended_names(const Version& version) {
  const VertexNames& old = parts_of(version.base).names;
  const bool counted = !old.is_text() && old.numbers.empty();
  if (version.vertices == version.base.vertex_count() || (counted && version.new_names.empty()))
    return old;
  TextNamesBuilder names;
  for (Vertex vertex = 0; vertex < version.vertices; ++vertex) names.add(name_in(version, vertex));
  return names.finish();
}

HUNCH_LAZY Graph flattened(const Version& now) {
  if (now.runs.empty() && now.vertices == now.base.vertex_count()) return now.base;
  const Team team(now.threads);
  GraphParts parts{.names = extended_names(now)};
  if (now.vertices == now.base.vertex_count()) parts.coordinates = parts_of(now.base).coordinates;
  merge_edges(now.base, *combined(now.runs, team), now.vertices, team, parts);
  return {std::move(parts), team};
}

/// A version, and its graph once that has been asked for.
struct Moment {
  explicit Moment(Version given) : version(std::move(given)) {}

  Version version;
  std::once_flag once;
  std::atomic<bool> is_flat{false};
  Graph flat;
  /// `flat` with its parallel edges.
  Graph shown;
};

inline Snapshot snapshot_of(Version version);
inline Moment& moment_of(const Snapshot& snapshot);

}  // namespace detail

/// Later batches never change it, and any thread may read it meanwhile. Copies share everything.
class Snapshot {
 public:
  Vertex vertex_count() const { return state_->version.vertices; }
  EdgeIndex edge_count() const {
    return state_->version.edges + detail::extra_copies(state_->version.parallel.span());
  }
  bool directed() const { return state_->version.base.directed(); }
  bool weighted() const { return state_->version.base.weighted(); }

  /// Nothing if there is no such edge.
  std::optional<double> weight(Vertex source, Vertex target) const {
    if (!directed() && source > target) std::swap(source, target);
    detail::Change found{detail::edge_key(source, target), 0, 0};
    detail::find_weights(state_->version, {&found, 1});
    return detail::is_nan(found.before) ? std::nullopt : std::optional(found.before);
  }

  /// The graph that kernels read. The first call copies the rows together, in time linear in them.
  const Graph& graph() const& {
    std::call_once(state_->once, [&] {
      state_->flat = detail::flattened(state_->version);
      state_->shown = detail::with_parallel_edges(state_->flat, state_->version.parallel.span(),
                                                  state_->version.threads);
      state_->is_flat = true;
    });
    return state_->shown;
  }
  /// A temporary gives a copy, which shares its arrays and outlives it.
  Graph graph() const&& { return graph(); }

 private:
  friend Snapshot detail::snapshot_of(detail::Version version);
  friend detail::Moment& detail::moment_of(const Snapshot& snapshot);

  Snapshot() = default;

  std::shared_ptr<detail::Moment> state_;
};

namespace detail {

inline Snapshot snapshot_of(Version version) {
  Snapshot made;
  made.state_ = std::make_shared<Moment>(std::move(version));
  return made;
}
inline Moment& moment_of(const Snapshot& snapshot) { return *snapshot.state_; }
inline const Version& version_of(const Snapshot& snapshot) { return moment_of(snapshot).version; }

}  // namespace detail
}  // namespace hunch

#include "hunch/core/restore_macros.inc"
