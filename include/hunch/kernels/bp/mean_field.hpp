// A round of belief propagation in which a vertex sends one message to all its neighbours. Under a
// weak coupling that is nearly the true round, and it needs no message for each arc.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/rounds.hpp"
#include "hunch/kernels/bp/model.hpp"

namespace hunch::detail {

HUNCH_LAZY HUNCH_APART void follow_neighbours(const Graph& graph, const PairwiseModel& model,
                                              std::vector<double>& beliefs, Rounds& rounds) {
  const std::size_t states = model.states;
  const auto belief_of = [&](Vertex vertex) {
    return std::span(beliefs).subspan(vertex * states, states);
  };
  Buffer<double> log_messages(beliefs.size());
  team_of(rounds).for_each(graph.vertex_count(), [&](Vertex vertex) {
    const std::span<double> belief = belief_of(vertex);
    for (std::size_t state = 0; state < states; ++state) {
      log_messages[(vertex * states) + state] = std::log(std::inner_product(
          belief.begin(), belief.end(), model.coupling.data() + (state * states), 0.0));
    }
  });
  const auto update = [&](Vertex vertex) {
    const std::span<double> belief = belief_of(vertex);
    for (std::size_t state = 0; state < states; ++state) {
      double sum = 0;
      for (const Vertex other : graph.out().neighbors(vertex))
        sum += log_messages[(other * states) + state];
      belief[state] = sum;
    }
    // With one fixed point the sums differ by little, so no state that has a prior underflows.
    const double most = std::ranges::max(belief);
    double total = 0;
    for (std::size_t state = 0; state < states; ++state)
      total += belief[state] = model.prior(vertex)[state] * std::exp(belief[state] - most);
    for (double& share : belief) share /= total;
  };
  team_of(rounds).for_each(graph.vertex_count(), update, sweep_grain(graph.out()));
  rounds.count(graph.out().arc_count());
}

}  // namespace hunch::detail
