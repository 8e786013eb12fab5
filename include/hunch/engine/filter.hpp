// The seam for policies that choose which edges a round visits.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "hunch/engine/filtered/edge_rule.hpp"
#include "hunch/graph/graph.hpp"

namespace hunch {

/// The edges of one round. A vertex reads `in`, and also `out` where values flow both ways along
/// directed edges.
struct RoundEdges {
  Adjacency in{};
  Adjacency out{};
  /// Whether these are all the edges of the graph.
  bool complete = true;
  /// A sum over them, times this, estimates the sum over all.
  double scale = 1;
  /// Where not complete and the kernel asked for them: each arc's place in its vertex's full list.
  std::span<const std::uint32_t> in_places{};
  /// Only for a loop that `selects`; `in` and `out` then have all the edges. A complete round
  /// chooses by this rule, and any other reads what the last one kept.
  const detail::EdgeRule* rule = nullptr;
  /// Only for a loop that `takes_samples`: the vertices whose lists it reads.
  detail::BlockSample sample{};
  /// Only for a loop that `holds_messages`: those of the other edges still count, as they last
  /// were.
  bool carries = false;
};

/// Writes, for each in-edge of a vertex (or each out-edge, if the flag is set), how much it
/// matters to the vertex now, from 0 to 1.
using Influence = std::function<void(Vertex, bool, std::span<float>)>;

/// What a filter is given at the start of a run.
struct FilterContext {
  Graph graph{};
  bool needs_out = false;
  bool needs_places = false;
  bool weighted = true;
  /// The kernel's values only improve, so it is still at work while any of them changes.
  bool monotone = false;
  int threads = 0;
  std::uint64_t seed = 1;
  Influence influence{};
  /// What the engine's own loops can do, so that a built-in filter need copy no edge.
  bool selects = false;
  bool takes_samples = false;
  /// It selects, from a frontier, and draws the first sample too.
  bool pushes = false;
  /// It stores what each edge last gave.
  bool holds_messages = false;
};

/// A filter policy's state during one run.
class EdgeFilter {
 public:
  EdgeFilter() = default;
  EdgeFilter(const EdgeFilter&) = delete;
  EdgeFilter& operator=(const EdgeFilter&) = delete;
  virtual ~EdgeFilter() = default;

  /// The edges of the next round, valid until the next call. Adds the edges it read to `visited`.
  virtual RoundEdges next(EdgeIndex& visited) = 0;
  /// Whether more rounds are of no use, after one that changed the values by `change`.
  virtual bool settled(double change, double tolerance) = 0;
};

}  // namespace hunch
