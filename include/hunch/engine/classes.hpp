// What the kernels that give each vertex a score for each class share.
#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include "hunch/core/finite.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/core/metrics.hpp"
#include "hunch/engine/answers.hpp"
#include "hunch/engine/checks.hpp"
#include "hunch/engine/run/lift.hpp"

namespace hunch::detail {

/// One more than the largest label.
inline std::size_t count_classes(const std::vector<Label>& labels) {
  std::size_t classes = 0;
  for (const Label label : labels)
    classes = label == no_label ? classes : std::max(classes, std::size_t{label} + 1);
  return classes;
}

inline std::vector<Vertex> labelled_vertices(const std::vector<Label>& labels) {
  std::vector<Vertex> found;
  for (std::size_t vertex = 0; vertex < labels.size(); ++vertex) {
    if (labels[vertex] != no_label) found.push_back(static_cast<Vertex>(vertex));
  }
  return found;
}

/// Each small vertex takes the label of a member that has one.
inline std::vector<Label> restated_labels(const std::vector<Label>& labels,
                                          const Reduction& reduction) {
  std::vector<Label> small(labels.empty() ? 0 : reduction.origin.size(), no_label);
  for (const Vertex vertex : labelled_vertices(labels)) {
    if (reduction.image[vertex] != no_vertex) small[reduction.image[vertex]] = labels[vertex];
  }
  return small;
}

HUNCH_COLD inline void require_finite_start(const ClassScores& start) {
  if (std::all_of(start.scores.begin(), start.scores.end(), is_finite)) return;
  throw InputError("the start has a score that is not a finite number");
}

/// no_label where every score is 0.
HUNCH_LAZY void choose_classes(ClassScores& answer, Vertex count, const Team& team) {
  answer.values.resize(count);
  team.for_each(count, [&](Vertex vertex) {
    const auto row = answer.of(vertex);
    const auto best = std::ranges::max_element(row);
    answer.values[vertex] =
        best == row.end() || *best <= 0 ? no_label : static_cast<Label>(best - row.begin());
  });
}

/// The share of equal classes, among the vertices that were given no label. A tie counts as right.
HUNCH_LAZY double class_agreement(const ClassScores& found, const ClassScores& truth,
                                  const std::vector<Label>& given) {
  std::size_t right = 0;
  std::size_t open = 0;
  for (Vertex vertex = 0; vertex < truth.values.size(); ++vertex) {
    if (!given.empty() && given[vertex] != no_label) continue;
    ++open;
    const Label chosen = found.values[vertex];
    const Label best = truth.values[vertex];
    const bool tied = chosen != no_label && best != no_label &&
                      truth.of(vertex)[chosen] > truth.of(vertex)[best] * (1 - 1e-6);
    right += chosen == best || tied ? 1 : 0;
  }
  return share(right, open);
}

HUNCH_LAZY void copy_rows(const ClassScores& from, std::span<const Vertex> vertices,
                          ClassScores& to, const Team& team) {
  team.for_each(vertices.size(), [&](std::size_t at) {
    const std::size_t start = vertices[at] * to.classes;
    // A user's reducer may list a vertex twice.
    for (std::size_t index = start; index < start + to.classes; ++index)
      store(to.scores[index], from.scores[index]);
  });
}

}  // namespace hunch::detail
