// A smaller graph with the way back to the original: where reducers and kernels meet.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "hunch/engine/traits.hpp"
#include "hunch/graph/graph.hpp"

namespace hunch {

struct Reduction;

namespace detail {

struct ContractionHierarchy;

struct Link {
  Vertex vertex;
  double weight;
};

/// The vertices that a lossless reduction removed, in order, each with the edges that it had then.
struct Elimination {
  struct Links {
    std::vector<EdgeIndex> offsets{0};
    std::vector<Link> links;

    std::span<const Link> operator[](std::size_t step) const {
      return {links.data() + offsets[step], links.data() + offsets[step + 1]};
    }
  };

  std::vector<Vertex> vertices;
  Links in;
  Links out;
  /// For Recovery::paths: the vertex that each of the links `in` leads to.
  std::vector<Vertex> in_targets;
  /// For Recovery::linear: the share of its value that returned to the vertex.
  std::vector<double> loops;
  /// The step of each original vertex, or no_vertex.
  std::vector<Vertex> step_of;
};

/// How the engine and the built-in kernels use a reduction.
struct ReductionPlan {
  /// The graph and kernel that it was made for.
  Graph original{};
  Needs needs{};
  std::string method{};
  /// Its paths and components are real, so monotone values found on it are safe bounds.
  bool sound = false;
  /// The method itself goes on to solve the original graph.
  bool two_phase = false;
  std::optional<std::size_t> first_phase_rounds{};
  /// With `sound`: the only vertices whose in-edges the small graph may have left unsatisfied.
  std::optional<SharedArray<Vertex>> affected{};
  /// Each weight counts the original edges (or sums their weights) between two clusters.
  bool counts_edges = false;
  /// A cluster's members are joined by way of their own edges, and every edge between two vertices
  /// that were left alone is as it was.
  bool clusters_touch = false;
  /// What a run with no goal should tell its user about the answer.
  std::string warning{};
  /// Only the weights differ from the original.
  bool same_edges = false;
  /// Weights were rounded in order, and those made equal were within this ratio; 0 if unknown.
  double weight_ratio = 0;
  /// A spanning forest stops growing once it weighs more than this.
  double weight_limit = infinity;
  /// Scores are rounded into this many buckets; 0 for none.
  std::size_t score_buckets = 0;
  std::shared_ptr<const Elimination> elimination{};
  EdgeIndex edges_visited = 0;
  /// The graph is then the original, and the kernel searches this in its place.
  std::shared_ptr<const ContractionHierarchy> hierarchy{};
  /// Why the reducer gave up, and left the graph as it was; null if it did not.
  const char* failure = nullptr;
};

inline ReductionPlan& recipe_of(Reduction& made);
inline const ReductionPlan& recipe_of(const Reduction& made);

class SealedRecipe {
  friend ReductionPlan& recipe_of(Reduction& made);
  friend const ReductionPlan& recipe_of(const Reduction& made);

  ReductionPlan plan_;
};

}  // namespace detail

/// A value: make it once with reduce(), then give it to any number of runs on the same graph.
struct Reduction {
  Graph graph{};
  /// For each original vertex, the small one whose value it takes, or no_vertex.
  std::vector<Vertex> image{};
  /// For each small vertex, an original one that it stands for.
  std::vector<Vertex> origin{};
  /// The original vertices whose values the kernel's operator then corrects, and how many times.
  std::vector<Vertex> recovered{};
  std::size_t recovery_rounds = 1;
  /// What a built-in reducer knows beyond the above. It shows nothing, and is only copied along.
  detail::SealedRecipe recipe{};
};

namespace detail {

inline ReductionPlan& recipe_of(Reduction& made) { return made.recipe.plan_; }
inline const ReductionPlan& recipe_of(const Reduction& made) { return made.recipe.plan_; }

/// How many original vertices take the value of each small one.
inline std::vector<Vertex> member_counts(const Reduction& reduction) {
  std::vector<Vertex> members(reduction.origin.size());
  for (const Vertex image : reduction.image) {
    if (image != no_vertex) ++members[image];
  }
  return members;
}

}  // namespace detail
}  // namespace hunch
