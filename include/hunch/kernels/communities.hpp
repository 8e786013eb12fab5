// Communities by label propagation (Raghavan, Albert and Kumara, 2007): each vertex takes the label
// with the most weight among its neighbours, of equals the smallest. Synchronous rounds are
// Graphalytics' CDLP, and may swing for ever. The tuned path ends where such a round changes
// nothing.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/core/metrics.hpp"
#include "hunch/engine/answers.hpp"
#include "hunch/engine/checks.hpp"
#include "hunch/engine/kernel.hpp"
#include "hunch/kernels/communities/forming.hpp"
#include "hunch/kernels/communities/modularity.hpp"
#include "hunch/kernels/communities/settling.hpp"

namespace hunch {
namespace detail {

struct VoteProgram {
  using Value = Vertex;
  double vertices;

  static Vertex initial(Vertex vertex) { return vertex; }
  static Vote gather(Vertex label, const Edge& edge) { return {label, 0, edge.weight}; }
  HUNCH_LAZY static Vertex apply(Vertex /*vertex*/, Vertex label, std::span<Vote> votes) {
    // Equal labels keep their order, so that their weights add up as in a Ballot.
    for (std::size_t at = 0; at < votes.size(); ++at)
      votes[at].place = static_cast<std::uint32_t>(at);
    std::ranges::sort(
        votes, {}, [](const Vote& vote) { return (std::uint64_t{vote.label} << 32) | vote.place; });
    std::size_t totals = 0;
    for (const Vote vote : votes) {
      if (totals > 0 && votes[totals - 1].label == vote.label) {
        votes[totals - 1].weight += vote.weight;
      } else {
        votes[totals++] = vote;
      }
    }
    return winner_among(votes.first(totals), label);
  }
  double round_measure(double changed) const { return changed == 0 ? 0 : changed / vertices; }
};

/// On a graph with a dense core, one label often floods it.
HUNCH_LAZY void note_flood(std::span<const Vertex> labels, double modularity, Rounds& rounds) {
  std::vector<Vertex> sizes(labels.size());
  Vertex largest = 0;
  for (const Vertex label : labels) largest = std::max(largest, ++sizes[label]);
  if (largest < 2 || largest <= labels.size() / 2) return;
  rounds.note("one community has " + std::to_string(largest) + " of the " +
              std::to_string(labels.size()) + " vertices, and the modularity is " +
              rounded_text(modularity, 2) +
              ": label propagation may have merged distinct groups, which leiden would keep apart");
}

}  // namespace detail

struct Communities {
  using Answer = Partition;
  static constexpr const char* metric = "changed";
  static constexpr Traits traits{.family = Family::labels,
                                 .flow = Flow::both,
                                 .weights = true,
                                 .merge = Merge::sum,
                                 .names_vertices = true};

  /// Whether an edge votes with its weight.
  bool weighted = false;

  HUNCH_LAZY void check(const Graph& graph) const {
    if (weighted) detail::require_scoring_weights(graph);
  }
  void describe(Needs& needs) const { needs.weighted = weighted; }

  static detail::VoteProgram bind(const Graph& graph, Rounds& /*rounds*/) {
    return {static_cast<double>(graph.vertex_count())};
  }

  HUNCH_LAZY HUNCH_COLD Solution<Answer> solve(const Graph& graph, Rounds& rounds,
                                               Answer start) const {
    // Many labellings are stable, and groups that a start has merged would never part.
    if (!start.values.empty())
      rounds.note("the communities were found afresh, as a start would change them");
    start.values = detail::large_vector<Vertex>(graph.vertex_count());
    std::iota(start.values.begin(), start.values.end(), Vertex{0});
    detail::Voters voters(graph, weighted, start.values, rounds);
    detail::GroupForming(voters).run();
    const double changing = detail::settle_votes(voters);
    return {std::move(start), Guarantee::residual(metric, changing), changing <= rounds.error(0)};
  }

  HUNCH_LAZY HUNCH_COLD void finish(const Graph& graph, Answer& answer, Rounds& rounds) const {
    answer.modularity = detail::modularity_of(graph, weighted, 1, answer.values, rounds);
    detail::note_flood(answer.values, answer.modularity, rounds);
  }

  HUNCH_LAZY HUNCH_COLD static Accuracy accuracy(const Graph& /*graph*/, const Answer& found,
                                                 const Answer& truth, std::size_t /*top*/) {
    const double equal = detail::share(
        std::inner_product(found.values.begin(), found.values.end(), truth.values.begin(),
                           std::size_t{0}, std::plus{}, std::equal_to{}),
        truth.values.size());
    return {1 - equal,
            {{"equal_labels", equal},
             {"communities", static_cast<double>(detail::count_distinct(found.values))}}};
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
