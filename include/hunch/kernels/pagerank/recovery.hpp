// PageRank through a lossless reduction, as Gaussian elimination on y = teleport + A y. The small
// graph's weights are what is left of A; its last vertex takes up what each of the others loses.
// After that, the way back from a lossy reduction.
#pragma once

#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/reduction.hpp"
#include "hunch/kernels/pagerank/model.hpp"

namespace hunch::detail {

/// The teleport weights, once each removed vertex has handed its own on.
inline std::vector<double> forwarded_teleport(const RankModel& model,
                                              const Elimination& elimination) {
  std::vector<double> weights(model.count());
  for (Vertex vertex = 0; vertex < model.count(); ++vertex)
    weights[vertex] = model.teleport_to(vertex);
  for (std::size_t step = 0; step < elimination.vertices.size(); ++step) {
    const double passed = weights[elimination.vertices[step]] / (1 - elimination.loops[step]);
    for (const Link link : elimination.out[step]) weights[link.vertex] += link.weight * passed;
  }
  return weights;
}

/// `small` solves the small graph for those weights, in a scale of its own.
HUNCH_LAZY std::vector<double> substitute_ranks(const RankModel& model, const Reduction& reduction,
                                                const std::vector<double>& small) {
  const Elimination& elimination = *recipe_of(reduction).elimination;
  std::vector<double> values = forwarded_teleport(model, elimination);
  const std::size_t kept = small.size() - 1;
  double teleported = 0;
  for (std::size_t index = 0; index < kept; ++index) teleported += values[reduction.origin[index]];
  const double base = 1 - model.damping + (model.damping * small.back());
  for (std::size_t index = 0; index < kept; ++index)
    values[reduction.origin[index]] = small[index] * teleported / base;
  for (std::size_t step = elimination.vertices.size(); step-- > 0;) {
    double& value = values[elimination.vertices[step]];
    for (const Link link : elimination.in[step]) value += link.weight * values[link.vertex];
    value /= 1 - elimination.loops[step];
  }
  return values;
}

/// The members of a cluster share its rank. A removed vertex has its initial value before a second
/// phase, and else only what teleports to it, as recovery will add the rest.
HUNCH_LAZY std::vector<double> spread_ranks(const RankModel& model, const Reduction& reduction,
                                            const std::vector<double>& small, const Team& team) {
  const std::vector<Vertex> members = member_counts(reduction);
  const double own = recipe_of(reduction).two_phase ? 1 : 1 - model.damping;
  const double removed = team.sum(model.count(), [&](Vertex vertex) {
    return reduction.image[vertex] == no_vertex ? own * model.teleport_to(vertex) : 0;
  });
  std::vector<double> values = large_vector<double>(model.count());
  team.for_each(model.count(), [&](Vertex vertex) {
    const Vertex image = reduction.image[vertex];
    values[vertex] = image == no_vertex ? own * model.teleport_to(vertex)
                                        : small[image] * (1 - removed) / members[image];
  });
  return values;
}

}  // namespace hunch::detail
