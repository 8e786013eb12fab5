// The seam for a kernel that keeps its answer up as edges change, with no graph built in between.
#pragma once

#include <optional>
#include <span>

#include "hunch/engine/rounds.hpp"

namespace hunch {

/// An edge's weight before and after a batch; nothing where there was no edge.
struct EdgeChange {
  Vertex source = 0;
  Vertex target = 0;
  std::optional<double> before{};
  std::optional<double> after{};
};

/// What a kernel's `track` returns. A Stream drops it once it declines a batch or does not
/// converge.
template <Answer A>
class Tracker {
 public:
  Tracker() = default;
  Tracker(const Tracker&) = delete;
  Tracker& operator=(const Tracker&) = delete;
  virtual ~Tracker() = default;

  /// The graph now has `vertices`. False if the tracker is of no more use.
  virtual bool follow(std::span<const EdgeChange> changes, Vertex vertices) = 0;
  /// The answer on the graph as it is now.
  virtual Solution<A> settle(Rounds& rounds) = 0;
  /// Near the last answer, as a start for a run.
  virtual A last() const = 0;
};

}  // namespace hunch
