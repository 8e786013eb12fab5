// The in-edges of a graph, from its out-edges.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <cstdint>
#include <variant>

#include "hunch/core/lazy.hpp"
#include "hunch/core/parallel.hpp"
#include "hunch/graph/adjacency.hpp"
#include "hunch/graph/arc_sorter.hpp"

namespace hunch::detail {

template <StoredWeight W>
Adjacency transpose_as(const Adjacency& out, const Team& team) {
  const std::size_t count = out.vertex_count();
  const std::size_t parts = team.size() * 8;
  const auto emit = [&](std::size_t part, const auto& add) {
    const auto last = static_cast<Vertex>(count * (part + 1) / parts);
    for (auto source = static_cast<Vertex>(count * part / parts); source < last; ++source) {
      if constexpr (std::same_as<W, NoWeight>) {
        for (const Vertex target : out.neighbors(source)) add(target, source, 1);
      } else {
        const W* weight =
            std::get<SharedArray<W>>(arrays_of(out).weights).data() + out.offset(source);
        for (const Vertex target : out.neighbors(source)) add(target, source, *weight++);
      }
    }
  };
  return ArcSorter<W>(out.vertex_count(), out.arc_count(), Repeats::keep, team)
      .sort(parts, emit, [](std::size_t /*part*/) {})
      .edges;
}

/// For the weights that a built graph has.
HUNCH_LAZY Adjacency transpose_built(const Adjacency& out, const Team& team) {
  const Weights& weights = arrays_of(out).weights;
  if (std::holds_alternative<UnitWeights>(weights)) return transpose_as<NoWeight>(out, team);
  if (std::holds_alternative<SharedArray<double>>(weights)) return transpose_as<double>(out, team);
  return transpose_as<std::int32_t>(out, team);
}

/// For those of a view too.
HUNCH_LAZY Adjacency transpose(const Adjacency& out, const Team& team) {
  if (std::holds_alternative<SharedArray<float>>(arrays_of(out).weights))
    return transpose_as<float>(out, team);
  return transpose_built(out, team);
}

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
