// Builds a distributed graph from the edges that each rank has, or makes.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "hunch/distributed/layout/loose.hpp"
#include "hunch/graph/generators.hpp"

namespace hunch {
namespace distributed {

template <class Name>
  requires std::same_as<Name, std::int64_t> || std::same_as<Name, std::string>
struct NamedEdge {
  Name source{};
  Name target{};
  double weight = 1;
};

}  // namespace distributed

namespace detail::mpi {

template <std::copyable E>
Facts facts_of(Ranks& ranks, std::span<const E> edges, const BuildOptions& options) {
  bool has_weights = false;
  for (const E& edge : edges) {
    has_weights = has_weights || edge.weight != 1;
    if (is_finite(edge.weight) || options.weighted == false) continue;
    const auto text = []<std::copyable Name>(const Name& name) {
      if constexpr (std::integral<Name>) {
        return std::to_string(name);
      } else {
        return name;
      }
    };
    throw InputError("the edge from " + text(edge.source) + " to " + text(edge.target) +
                     " has weight " + number_text(edge.weight) + ", expected a finite number");
  }
  has_weights = ranks.any(has_weights);
  return {options.directed, options.weighted.value_or(has_weights)};
}

template <NameKey Key, std::copyable E>
distributed::Graph build_named(MPI_Comm communicator, std::span<const E> edges,
                               const BuildOptions& options) {
  return make_graph(communicator, options.threads, [&](Ranks& ranks, const Team& team) {
    if (options.vertices)
      throw UsageError("named edges take no number of vertices: those are the names that occur");
    const Facts facts = facts_of(ranks, edges, options);
    std::vector<Key> keys;
    for (const E& edge : edges) keys.insert(keys.end(), {edge.source, edge.target});
    std::sort(keys.begin(), keys.end());
    keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
    if (keys.size() > max_vertices) throw InputError("a rank's edges have over 2^32 names");
    const auto position = [&](Key key) {
      return static_cast<Vertex>(std::lower_bound(keys.begin(), keys.end(), key) - keys.begin());
    };
    auto blocks = make_blocks(edges.size(), facts.weighted, team, [&](EdgeIndex at) {
      return Edge{position(edges[at].source), position(edges[at].target), edges[at].weight};
    });
    const auto count = static_cast<Vertex>(keys.size());
    Numbering numbering = number_keys<Key>(ranks, names_from(std::move(keys)), count);
    return LooseEdges{std::move(blocks), std::move(numbering.ids), numbering.directory, facts};
  });
}

/// Each rank makes its share of the draws. `directed` gives each undirected edge both ways.
template <std::invocable<EdgeIndex> ArcAt>
distributed::Graph generate(MPI_Comm communicator, const Draws<ArcAt>& drawn,
                            const GeneratorOptions& options, bool directed = false) {
  return make_graph(communicator, options.threads, [&](Ranks& ranks, const Team& team) {
    const auto share = ranks.share_of(drawn.count);
    const EdgeIndex count = share.second - share.first;
    require_memory(28.0 * static_cast<double>(count),
                   "generating " + std::to_string(count) + " edges on each rank");
    LooseEdges loose{.directory = counting_directory(ranks, drawn.vertices),
                     .facts = {directed || drawn.directed, options.weighted},
                     .weigh = [seed = options.seed](Id one, Id other) {
                       return seeded_weight(seed, static_cast<Vertex>(one),
                                            static_cast<Vertex>(other));
                     }};
    loose.blocks = make_blocks(count, false, team, [&](EdgeIndex at) {
      const Arc arc = drawn.arc_at(share.first + at);
      return Edge{arc.source == arc.target ? no_vertex : arc.source, arc.target};
    });
    list_ids(loose, team);
    if (directed && !drawn.directed) add_opposites(loose);
    return loose;
  });
}

}  // namespace detail::mpi

namespace distributed {

// These are collective, and each gives the graph that its namesake gives on one machine.

/// Any rank may have any edge, and an undirected one is given once.
inline Graph build_graph(MPI_Comm communicator, std::span<const Edge> edges,
                         const BuildOptions& options = {}) {
  namespace mpi = detail::mpi;
  const auto collect = [&](mpi::Ranks& ranks, const detail::Team& team) {
    const Id limit = std::min<Id>(options.vertices.value_or(no_vertex), max_vertices);
    Id needed = 0;
    for (const Edge& edge : edges) {
      needed = std::max(needed, Id{std::max(edge.source, edge.target)} + 1);
      if (needed <= limit) continue;
      throw InputError(detail::edge_text({}, edge.source, edge.target) +
                       " is out of range, expected ids below " + std::to_string(limit));
    }
    mpi::LooseEdges loose{
        .directory = mpi::counting_directory(ranks, ranks.meet(options.vertices ? limit : needed)),
        .facts = mpi::facts_of(ranks, edges, options)};
    loose.blocks = detail::make_blocks(edges.size(), loose.facts.weighted, team,
                                       [&](EdgeIndex at) { return edges[at]; });
    mpi::list_ids(loose, team);
    return loose;
  };
  return mpi::make_graph(communicator, options.threads, collect);
}

/// The vertices are the names that occur, and their ids follow the sorted names.
inline Graph build_graph(MPI_Comm communicator, std::span<const NamedEdge<std::int64_t>> edges,
                         const BuildOptions& options = {}) {
  return detail::mpi::build_named<std::int64_t>(communicator, edges, options);
}
inline Graph build_graph(MPI_Comm communicator, std::span<const NamedEdge<std::string>> edges,
                         const BuildOptions& options = {}) {
  return detail::mpi::build_named<std::string_view>(communicator, edges, options);
}

inline Graph kron_graph(MPI_Comm communicator, int scale, const GeneratorOptions& options = {}) {
  return detail::mpi::generate(communicator, detail::kron_draws(scale, options.seed), options);
}
inline Graph uniform_graph(MPI_Comm communicator, int scale, const GeneratorOptions& options = {}) {
  return detail::mpi::generate(communicator, detail::uniform_draws(scale, options.seed), options);
}
inline Graph web_graph(MPI_Comm communicator, int scale, const GeneratorOptions& options = {}) {
  return detail::mpi::generate(communicator, detail::web_draws(scale, options.seed), options);
}
inline Graph grid_graph(MPI_Comm communicator, int side, const GeneratorOptions& options = {}) {
  return detail::mpi::generate(communicator, detail::grid_draws(side), options);
}

}  // namespace distributed
}  // namespace hunch

#include "hunch/core/restore_macros.inc"
