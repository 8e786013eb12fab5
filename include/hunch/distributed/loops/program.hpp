// Runs a kernel's vertex program on the ranks, under the loop that suits it.
#pragma once

#include <optional>
#include <vector>

#include "hunch/distributed/loops/search.hpp"
#include "hunch/distributed/loops/sweeps.hpp"
#include "hunch/graph/builder.hpp"

namespace hunch::detail::mpi {

/// `values` go by place, and are empty or a start.
template <HasProgram K>
Settled run_program(Stage& stage, const K& kernel, ProgramOf<K> program,
                    std::vector<typename ProgramOf<K>::Value>& values) {
  using P = ProgramOf<K>;
  Traits traits = traits_of<K>();
  traits.weights = stage.weighted;
  Gatherer<P> gatherer(std::move(program), stage.graph, traits, stage.rounds);
  if constexpr (traits_of<K>().family == Family::monotone && SearchesInParts<P>) {
    if (!is_plain(stage.rounds)) {
      const bool done = BorderedSearch<P>(stage, gatherer, values).run();
      return {done ? final_guarantee(gatherer.program(), metric_of<K>()) : Guarantee{}, done};
    }
  }
  const std::optional<double> contraction =
      contraction_of(kernel, gatherer.program(), stage.rounds);
  // A factor that a caller took from one rank's edges may be too low for another's.
  if (contraction && stage.ranks.largest(*contraction) != *contraction)
    throw UsageError(
        "the kernel's contraction() differs among the ranks, expected the whole graph's");
  return ProgramSweeps<P>(stage, gatherer, values,
                          {metric_of<K>(), contraction, IsExactOrNothing<K>})
      .run();
}

/// Collective: a copy of the whole graph, for the hooks that take one.
HUNCH_LAZY Graph whole_graph(const Stage& stage) {
  const Part& part = stage.part;
  require_memory(56.0 * static_cast<double>(part.facts.edges),
                 "a copy of the whole graph, for the kernel's bind() or check(),");
  std::vector<Edge> edges;
  for (Vertex vertex = 0; vertex < stage.own_count; ++vertex) {
    stage.graph.out().for_each_edge(vertex, [&](Vertex other, double weight) {
      if (!part.facts.directed && part.ids[vertex] > part.ids[other]) return;
      edges.push_back(
          {static_cast<Vertex>(part.ids[vertex]), static_cast<Vertex>(part.ids[other]), weight});
    });
  }
  return build_graph(stage.ranks.joined(edges),
                     {static_cast<Vertex>(part.vertex_count()), part.facts.directed,
                      part.facts.weighted, stage.plan.threads});
}

/// A program that knows the vertices by their ids, as it does on one machine.
template <HasProgram K>
Solution<AnswerOf<K>> run_by_ids(Stage& stage, const K& kernel, const AnswerOf<K>& start) {
  using Value = typename ProgramOf<K>::Value;
  const Part& part = stage.part;
  if (part.vertex_count() > max_vertices)
    throw UsageError("a vertex program takes 32-bit vertices, and this graph has more");
  const std::vector<Vertex> ids(part.ids.begin(), part.ids.end());
  Graph whole;
  if constexpr (HasBind<K> || HasCheck<K>) {
    whole = whole_graph(stage);
    if (stage.ranks.size() > 1)
      stage.rounds.note(
          "the kernel's bind() or check() reads the whole graph, so each rank got it");
  }
  if constexpr (HasCheck<K>) kernel.check(whole);
  auto program = detail::bind(kernel, whole, stage.rounds);
  if constexpr (HasStartVertices<ProgramOf<K>>) {
    for (const Vertex vertex : program.start_vertices()) {
      if (vertex >= part.vertex_count() && part.vertex_count() > 0)
        throw InputError("the kernel starts from vertex " + std::to_string(vertex) +
                         ", and the graph has only " + std::to_string(part.vertex_count()));
    }
  }
  std::vector<Value> values;
  if (stage.ranks.any(!start.values.empty())) values = part.by_place(start.values, Value{});
  state_of(stage.rounds).origin = ids;
  stage.ledger.enter(&Seconds::compute);
  const Settled settled = run_program(stage, kernel, std::move(program), values);
  state_of(stage.rounds).origin = {};
  Solution<AnswerOf<K>> solution{{}, settled.guarantee, settled.converged};
  solution.answer.values = part.by_index(values);
  return solution;
}

/// Collective: a built-in kernel's own check, of the rank's rows. Its complaint is to name the ends
/// of an edge, so the names of the ghosts are fetched if there is one.
template <HasCheck K>
void check_rows(const Stage& stage, const K& kernel) {
  bool fails = false;
  try {
    kernel.check(stage.part.local);
  } catch (const InputError&) {
    fails = true;
  }
  if (!stage.ranks.any(fails)) return;
  GraphParts parts = parts_of(stage.part.local);
  parts.names = stage.part.directory.names_of(stage.ranks, stage.part.ids);
  kernel.check(Graph(std::move(parts), stage.team));
  stage.ranks.meet();
}

/// The places of those of `ids` that this rank owns, and the spare.
inline std::vector<Vertex> places_of(const Part& part, const std::vector<Id>& ids) {
  std::vector<Vertex> places;
  for (const Id id : ids) {
    if (id >= part.vertex_count() && part.vertex_count() > 0) {
      throw InputError("the source is vertex " + std::to_string(id) + ", and the graph has only " +
                       std::to_string(part.vertex_count()));
    }
    if (const auto index = part.index_of(id)) places.push_back(part.places[*index]);
  }
  places.push_back(part.spare());
  return places;
}

inline void require_own(const Part& part, std::size_t size, const char* what) {
  if (size == part.own_count()) return;
  throw UsageError("rank " + std::to_string(part.ranks->rank()) + " has " + std::to_string(size) +
                   " " + what + ", expected one for each of its " +
                   std::to_string(part.own_count()) + " vertices");
}

}  // namespace hunch::detail::mpi
