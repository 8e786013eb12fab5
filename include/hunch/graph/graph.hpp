// The graph that every kernel reads.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hunch/core/errors.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/core/parallel.hpp"
#include "hunch/graph/adjacency.hpp"
#include "hunch/graph/names.hpp"
#include "hunch/graph/survey.hpp"

namespace hunch {

class Graph;

namespace detail {

struct PackedRows;

struct Point {
  double x = 0;
  double y = 0;
};

/// Everything that a graph holds.
struct GraphParts {
  bool directed = true;
  Adjacency out{};
  /// Of a directed graph only. Where it is absent, `transpose` makes it at its first use.
  std::optional<Adjacency> in{};
  Adjacency (*transpose)(const Adjacency&, const Team&) = nullptr;
  VertexNames names{};
  /// How many of the input's edges repeated another.
  EdgeIndex merged_edges = 0;
  /// In a weighted graph, the copies that lost to the lightest one, sorted; an undirected edge
  /// has source <= target. They let one graph serve kernels that merge by different rules.
  SharedArray<Edge> repeats{};
  /// One for each vertex, or none.
  SharedArray<Point> coordinates{};
  std::vector<std::string> notes{};
  /// Of a prepared graph: its in-edges, without weights.
  std::shared_ptr<const PackedRows> packed{};
  /// `out` has only its offsets, and `transpose` makes the out-edges at their first use. Only a
  /// small graph that goes straight to its kernel is like this.
  bool inward = false;

  const Adjacency& stored() const { return inward && in ? *in : out; }
};

/// The storage of a Graph, which only the library makes.
class GraphHandle {
 protected:
  struct State {
    GraphParts parts;
    Survey survey{.min_weight = 1, .max_weight = 1};
    std::once_flag transposed_once;
    Adjacency transposed;
    /// Those that made it.
    int threads = 0;
  };
  std::shared_ptr<State> state_ = std::make_shared<State>();

 public:
  HUNCH_COLD GraphHandle() {
    state_->parts.out = Adjacency({.offsets = SharedArray(zeroed<EdgeIndex>(1))});
    state_->parts.in = state_->parts.out;
  }
  /// For parts that are known to be sound.
  HUNCH_COLD GraphHandle(GraphParts parts, const Survey& survey) {
    state_->survey = survey;
    state_->parts = std::move(parts);
  }
  /// Checks and adopts `parts`.
  HUNCH_COLD GraphHandle(GraphParts parts, const Team& team) {
    state_->survey = detail::survey(parts.stored(), parts.names, team);
    state_->parts = std::move(parts);
    state_->threads = static_cast<int>(team.size());
  }
};

inline const GraphParts& parts_of(const Graph& graph);
inline const Survey& survey_of(const Graph& graph);

}  // namespace detail

/// An immutable graph in compressed sparse rows, in both directions. Copies share the arrays.
class Graph : private detail::GraphHandle {
 public:
  using GraphHandle::GraphHandle;

  Vertex vertex_count() const { return state_->parts.out.vertex_count(); }
  /// An undirected edge counts once.
  EdgeIndex edge_count() const {
    const EdgeIndex arcs = state_->parts.stored().arc_count();
    return directed() ? arcs : (arcs + loop_count()) / 2;
  }
  EdgeIndex loop_count() const { return state_->survey.loops; }
  bool directed() const { return state_->parts.directed; }
  bool weighted() const { return state_->parts.stored().weighted(); }

  const Adjacency& out() const& { return state_->parts.inward ? transposed(0) : state_->parts.out; }
  /// The same as out() in an undirected graph. A view that was given no in-edges builds them
  /// here, once, on `threads` threads.
  const Adjacency& in(int threads = 0) const& {
    if (!directed()) return out();
    return state_->parts.in ? *state_->parts.in : transposed(threads);
  }
  /// A temporary gives copies, which share its arrays and outlive it.
  Adjacency out() const&& { return out(); }
  Adjacency in(int threads = 0) const&& { return in(threads); }

  std::string name(Vertex vertex) const { return state_->parts.names.name(vertex); }
  std::optional<Vertex> find(std::string_view name) const {
    return state_->parts.names.find(name, vertex_count());
  }
  /// Like find(), but throws InputError for an unknown name.
  HUNCH_COLD Vertex vertex(std::string_view name) const {
    if (const auto found = find(name)) return *found;
    const std::string example = vertex_count() == 0 ? "" : ", such as '" + this->name(0) + "'";
    throw InputError("no vertex is named '" + std::string(name) +
                     "', expected a name from the graph" + example);
  }

  /// How many edges of the input repeated another and were merged into it.
  EdgeIndex merged_edge_count() const { return state_->parts.merged_edges; }
  /// What else the reader ignored or assumed, a phrase each.
  const std::vector<std::string>& notes() const& { return state_->parts.notes; }
  std::vector<std::string> notes() const&& { return notes(); }

 private:
  HUNCH_APART const Adjacency& transposed(int threads) const {
    std::call_once(state_->transposed_once, [&] {
      const detail::GraphParts& parts = state_->parts;
      const detail::Team team(parts.inward ? state_->threads : threads);
      state_->transposed = parts.transpose(parts.stored(), team);
    });
    return state_->transposed;
  }

  friend const detail::GraphParts& detail::parts_of(const Graph& graph);
  friend const detail::Survey& detail::survey_of(const Graph& graph);
};

namespace detail {

inline const GraphParts& parts_of(const Graph& graph) { return graph.state_->parts; }
inline const Survey& survey_of(const Graph& graph) { return graph.state_->survey; }

/// Gives the out-degrees, and builds no out-edges for that. It may have no targets.
inline const Adjacency& out_degrees(const Graph& graph) { return parts_of(graph).out; }

inline bool has_whole_weights(const Graph& graph) {
  return !graph.weighted() ||
         arrays_of(parts_of(graph).stored()).weights.type() == WeightType::int32;
}

}  // namespace detail
}  // namespace hunch

#include "hunch/core/restore_macros.inc"
