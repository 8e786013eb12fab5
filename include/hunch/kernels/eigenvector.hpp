// Eigenvector centrality (Bonacich, 1972): each score is in proportion to the sum of those of the
// vertex's in-neighbours. The guarantee is a residual: the Euclidean distance between the scores
// and those sums over the eigenvalue.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/core/metrics.hpp"
#include "hunch/engine/answers.hpp"
#include "hunch/engine/checks.hpp"
#include "hunch/engine/sweeps/residual.hpp"
#include "hunch/graph/direction.hpp"
#include "hunch/kernels/eigenvector/directed.hpp"
#include "hunch/kernels/eigenvector/symmetric.hpp"

namespace hunch {
namespace detail {

inline bool has_positive_weight(const Graph& graph) {
  return graph.edge_count() > 0 && survey_of(graph).max_weight > 0;
}

/// Scales `vector` to a length of 1, and returns its image.
HUNCH_LAZY Buffer<double> image_of_unit(const Graph& graph, std::vector<double>& vector,
                                        Rounds& rounds) {
  const Team& team = team_of(rounds);
  const double length =
      std::sqrt(team.sum(vector.size(), [&](std::size_t at) { return vector[at] * vector[at]; }));
  team.for_each(vector.size(), [&](std::size_t at) { vector[at] /= length; });
  Buffer<double> image(vector.size());
  multiply(in_edges(rounds, graph), graph.weighted(), vector.data(), image.data(), team);
  rounds.count(graph.out().arc_count());
  return image;
}

HUNCH_LAZY double rayleigh_quotient(std::span<const double> unit, std::span<const double> image,
                                    const Team& team) {
  return team.sum(unit.size(), [&](std::size_t at) { return unit[at] * image[at]; });
}

}  // namespace detail

struct EigenvectorCentrality {
  bool weighted = false;

  using Answer = LeadingEigenvector;
  static constexpr const char* metric = "l2";
  static constexpr Traits traits{.weights = true, .merge = Merge::sum, .exact_only = true};

  void describe(Needs& needs) const { needs.weighted = weighted; }
  HUNCH_LAZY void check(const Graph& graph) const {
    if (weighted) detail::require_scoring_weights(graph);
  }
  static void check_error(double error) { detail::require_reachable_residual(error); }
  /// A start may lack the leading vector, or weigh several that tie otherwise than equal scores do.
  static bool accepts_start(const Graph& /*graph*/, const Answer& /*start*/) { return false; }

  HUNCH_LAZY Solution<Answer> solve(const Graph& given, Rounds& rounds,
                                    const Answer& /*start*/) const {
    // Beyond this, eigenvalues could not be told apart.
    constexpr double loosest = 1e-3;
    const detail::Team& team = detail::team_of(rounds);
    const Graph graph = weighted ? given : detail::as_unweighted(given, team);
    const Vertex count = graph.vertex_count();
    const double tolerance = std::min(rounds.error() / 2, loosest);
    Answer answer;
    const bool is_trivial = !detail::has_positive_weight(graph);
    const bool symmetric = !is_trivial && detail::is_symmetric(graph, true, team);
    if (is_trivial) {
      answer = {{std::vector(count, 1.0)}, 0, count < 2};
    } else if (symmetric) {
      answer.values = detail::symmetric_leading(graph, tolerance, rounds);
    } else {
      detail::ClassSpectra classes(graph, tolerance, rounds);
      answer.values = classes.eigenvector(answer.unique);
      answer.eigenvalue = classes.radius();
    }
    const detail::Buffer<double> image = detail::image_of_unit(graph, answer.values, rounds);
    if (symmetric) answer.eigenvalue = detail::rayleigh_quotient(answer.values, image, team);
    const double value = answer.eigenvalue;
    const double residual = std::sqrt(team.sum(count, [&](Vertex at) {
      const double gap = value > 0 ? (image[at] / value) - answer.values[at] : image[at];
      return gap * gap;
    }));
    const bool met = residual <= rounds.error();
    if (symmetric && met) {
      const double least = value * (1 - residual - 1e-12);
      answer.unique = detail::components_reaching(graph, answer.values, image, least, rounds) < 2;
    }
    if (met) explain(answer, rounds);
    return {std::move(answer), Guarantee::residual(metric, residual), met};
  }

  static double score(const Answer& answer, Vertex vertex) { return answer.values[vertex]; }

  HUNCH_LAZY static Accuracy accuracy(const Graph& /*graph*/, const Answer& found,
                                      const Answer& truth, std::size_t top) {
    double squares = 0;
    for (std::size_t at = 0; at < truth.values.size(); ++at)
      squares += (found.values[at] - truth.values[at]) * (found.values[at] - truth.values[at]);
    return {std::sqrt(squares),
            {{"l2", std::sqrt(squares)},
             {"top_overlap", detail::top_overlap(found.values, truth.values, top)}}};
  }

 private:
  HUNCH_COLD static void explain(const Answer& answer, Rounds& rounds) {
    if (!answer.unique)
      rounds.note(
          "the eigenvector is not unique: separate parts of the graph have the largest eigenvalue, "
          "or too nearly to tell apart");
    if (answer.eigenvalue == 0 && answer.values.size() > 1)
      rounds.note(
          "the graph has no cycle, so only the ends of its longest paths have a score; katz ranks "
          "every vertex");
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
