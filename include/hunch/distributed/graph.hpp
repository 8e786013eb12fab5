// A graph whose vertices are shared out among the ranks of a communicator.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "hunch/distributed/layout/part.hpp"

namespace hunch {
namespace distributed {

class Graph;

}  // namespace distributed

namespace detail::mpi {

inline const Part& part_of(const distributed::Graph& graph);

}  // namespace detail::mpi

namespace distributed {

/// Immutable, and copies share its arrays. A rank's own vertices have indices from 0, by rising id;
/// the values of a result, and a kernel's parameters for each vertex, go by those. A *collective*
/// function is called by all the ranks in the same order, and if it throws, it throws on all.
class Graph {
 public:
  explicit Graph(std::shared_ptr<const detail::mpi::Part> part) : part_(std::move(part)) {}

  Id vertex_count() const { return part_->vertex_count(); }
  /// An undirected edge counts once.
  EdgeIndex edge_count() const { return part_->facts.edges; }
  EdgeIndex loop_count() const { return part_->facts.loops; }
  EdgeIndex merged_edge_count() const { return part_->facts.merged_edges; }
  bool directed() const { return part_->facts.directed; }
  bool weighted() const { return part_->facts.weighted; }
  std::vector<std::string> notes() const { return part_->facts.notes; }

  /// Of this rank's vertices.
  Vertex own_count() const { return part_->own_count(); }
  Id id(Vertex index) const { return part_->ids[part_->places[index]]; }
  std::string name(Vertex index) const { return part_->named.name(index); }
  EdgeIndex out_degree(Vertex index) const {
    return part_->local.out().degree(part_->places[index]);
  }
  EdgeIndex in_degree(Vertex index) const { return part_->local.in().degree(part_->places[index]); }
  /// Nothing if another rank owns it.
  std::optional<Vertex> index_of(Id id) const { return part_->index_of(id); }

  /// Collective, with one name for all.
  std::optional<Id> find(std::string_view name) const {
    const std::optional<Vertex> index = part_->named.find(name);
    const Id found = std::ranges::min(part_->ranks->from_each(index ? id(*index) : no_id));
    return found == no_id ? std::nullopt : std::optional(found);
  }

  /// Collective; each rank may ask for other ids. The name of no_id is empty.
  std::vector<std::string> names(std::span<const Id> ids) const {
    return part_->ranks->guarded([&] {
      for (const Id id : ids) {
        if (id != no_id && id >= vertex_count())
          throw UsageError("no vertex has the id " + std::to_string(id));
      }
      const detail::VertexNames found = part_->directory.names_of(*part_->ranks, ids);
      std::vector<std::string> texts(ids.size());
      for (Vertex at = 0; at < ids.size(); ++at) texts[at] = ids[at] == no_id ? "" : found.name(at);
      return texts;
    });
  }

 private:
  friend const detail::mpi::Part& detail::mpi::part_of(const Graph& graph);

  std::shared_ptr<const detail::mpi::Part> part_;
};

}  // namespace distributed

inline const detail::mpi::Part& detail::mpi::part_of(const distributed::Graph& graph) {
  return *graph.part_;
}

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
