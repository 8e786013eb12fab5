// The pairwise model that belief propagation solves.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "hunch/core/buffer.hpp"
#include "hunch/core/types.hpp"

namespace hunch::detail {

struct PairwiseModel {
  std::size_t states = 2;
  /// Rows of `states` that sum to 1: one for each vertex or, with labels, one for each class and a
  /// last one for no label.
  Buffer<double> priors{};
  std::span<const Label> labels{};
  /// Symmetric, with entries from 1e-12 to 1.
  std::vector<double> coupling{};
  double damping = 0;

  const double* prior(Vertex vertex) const {
    const std::size_t row = labels.empty() ? vertex : std::min<std::size_t>(labels[vertex], states);
    return priors.data() + (row * states);
  }

  /// Whether the coupling only tells equal states from unequal ones.
  bool is_potts() const {
    for (std::size_t at = 0; at < coupling.size(); ++at) {
      if (coupling[at] != coupling[at % (states + 1) == 0 ? 0 : 1]) return false;
    }
    return true;
  }
};

/// No entry of a message, which sums to 1, lies outside this.
struct MessageRange {
  double least;
  double most;

  explicit MessageRange(const PairwiseModel& model) {
    const double weakest = *std::min_element(model.coupling.begin(), model.coupling.end());
    const auto others = static_cast<double>(model.states - 1);
    least = weakest / (weakest + others);
    most = 1 / (1 + (others * weakest));
  }
};

}  // namespace hunch::detail
