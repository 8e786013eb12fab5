// What a kernel tells the policies about itself. Neither knows the other by name.
#pragma once

#include <cstdint>
#include <vector>

#include "hunch/core/types.hpp"
#include "hunch/graph/merge.hpp"

namespace hunch {

enum class Family : std::uint8_t {
  /// Scores that settle on the same fixed point from any start, as in PageRank.
  scores,
  /// Values that only improve, so that a run is exact once nothing changes, as in shortest paths.
  monotone,
  /// Labels with many valid answers, as in colouring.
  labels,
  /// A property of the whole graph, found by rounds of the kernel's own.
  structure,
};

enum class Flow : std::uint8_t {
  /// From the source of an edge to its target.
  along,
  /// Both ways, whatever the direction.
  both,
};

/// The weight of an edge that replaces two in a row.
enum class Join : std::uint8_t {
  sum,
  min,
  max,
  /// The first edge's.
  equal,
  /// There is no such edge: the kernel cannot bear one that the graph lacks.
  infinite,
};

/// How a kernel recovers the vertices that a lossless reduction removes.
enum class Recovery : std::uint8_t { none, paths, linear, trees };

struct Traits {
  Family family = Family::scores;
  Flow flow = Flow::along;
  /// Whether it can read weights at all.
  bool weights = false;
  Merge merge = Merge::lightest;
  /// For a monotone kernel; any other takes Join::equal.
  Join join = Join::infinite;
  Recovery recovery = Recovery::none;
  /// The values are vertices, such as the smallest in a component.
  bool names_vertices = false;
  /// The score of a vertex counts paths through it, so it can be rounded into buckets.
  bool counts_paths = false;
  /// It can deliver changes late, in place of dropping them.
  bool defers = false;

  // A vertex program gets these from its members; a kernel with rounds of its own may set them.
  bool has_influence = false;
  bool has_priority = false;
  bool has_program = false;
  bool has_score = false;

  /// A vertex's message is the sum of send(neighbour) times the weight, and `apply` is affine in
  /// it.
  bool linear = false;
  /// For a monotone kernel: a vertex needs just one offer, from any neighbour that had a value
  /// first.
  bool first_offer_final = false;
  /// It proves a bound on the L1 error of its scores. A program with contraction() gets it.
  bool bounds_l1 = false;
  /// It can lift an answer with only the edges of the recovered vertices.
  bool lifts_locally = false;
  /// It can search a contraction hierarchy. Only built-in kernels can.
  bool takes_hierarchy = false;
  /// No policy suits it but those that say `is_lossless`.
  bool exact_only = false;
  /// For a monotone kernel: each value is the initial one or a single neighbour's offer, and no
  /// offer is better than its sender's value. The program reads nothing of the graph but the edge
  /// that it is given. A stream then repairs the answer in place of solving again.
  bool selective = false;
};

/// What a reducer must know of one kernel with its parameters.
struct Needs {
  Traits traits{};
  /// Whether this run reads the weights.
  bool weighted = false;
  /// Vertices that must stay, such as the source.
  std::vector<Vertex> pinned{};
  /// For Recovery::linear: the share of its value that a vertex passes on.
  double gain = 0;
  /// The answer may stay near the pinned vertices, so that deferring is worth a try.
  bool may_stay_local = false;
  /// It searches once from every vertex, so that each one peeled off spares a whole search.
  bool searches_from_all = false;
  /// It wants each count of edges between two clusters divided by the root of their pairs of
  /// members, which keeps the graph's singular values.
  bool scales_counts = false;
  /// Its sweeps read the in-edges and the out-degrees, so a reducer need not build the out-edges.
  bool only_pulls = false;
};

}  // namespace hunch
