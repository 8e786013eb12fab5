// The in-edges of a graph, from its out-edges.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <cstddef>

#include "hunch/core/lazy.hpp"
#include "hunch/core/parallel.hpp"
#include "hunch/graph/adjacency.hpp"
#include "hunch/graph/arc_sorter.hpp"

namespace hunch::detail {

HUNCH_APART inline void count_turned(const Adjacency& out, Vertex first, Vertex last,
                                     ArcDealer dealer) {
  const Vertex* const targets = out.targets().data();
  const EdgeIndex end = out.offset(last);
  for (EdgeIndex arc = out.offset(first); arc < end; ++arc) dealer.count(targets[arc]);
}

HUNCH_APART inline void deal_turned(const Adjacency& out, Vertex first, Vertex last,
                                    ArcDealer dealer) {
  const Vertex* const targets = out.targets().data();
  const char* const weights = arrays_of(out).weights.bytes().data();
  for (Vertex source = first; source < last; ++source) {
    const EdgeIndex end = out.offset(source + 1);
    for (EdgeIndex arc = out.offset(source); arc < end; ++arc)
      dealer.deal(targets[arc], source, bits_at(weights, dealer.width, arc));
  }
}

HUNCH_LAZY HUNCH_COLD Adjacency transpose(const Adjacency& out, const Team& team) {
  const std::size_t parts = team.size() * 8;
  const auto first_of = [&](std::size_t part) {
    return static_cast<Vertex>(out.vertex_count() * part / parts);
  };
  const auto count = [&](std::size_t part, ArcDealer dealer) {
    count_turned(out, first_of(part), first_of(part + 1), dealer);
  };
  const auto deal = [&](std::size_t part, ArcDealer dealer) {
    deal_turned(out, first_of(part), first_of(part + 1), dealer);
  };
  const WeightType type = arrays_of(out).weights.type();
  return ArcSorter<>(out.vertex_count(), out.arc_count(), type, Repeats::keep, team)
      .sort(parts, count, deal)
      .edges;
}

/// The offsets of the transposed rows, with no targets.
HUNCH_LAZY Adjacency opposite_degrees(const Adjacency& edges, const Team& team) {
  // Each part counts into an array of its own, so few are worth their memory.
  constexpr std::size_t most_parts = 4;
  const std::size_t parts = std::min(team.size(), most_parts);
  const std::size_t count = edges.vertex_count();
  const std::span<const Vertex> ends = edges.targets();
  Buffer<Vertex> counts(parts * count);
  const auto count_part = [&](std::size_t part) {
    Vertex* const own = counts.data() + (part * count);
    std::fill_n(own, count, 0);
    const std::size_t last = ends.size() * (part + 1) / parts;
    for (std::size_t arc = ends.size() * part / parts; arc < last; ++arc) ++own[ends[arc]];
  };
  team.for_each(parts, count_part, 1);
  Buffer<EdgeIndex> offsets(count + 1);
  EdgeIndex total = offsets[0] = 0;
  for (std::size_t vertex = 0; vertex < count; ++vertex) {
    for (std::size_t part = 0; part < parts; ++part) total += counts[(part * count) + vertex];
    offsets[vertex + 1] = total;
  }
  return Adjacency({.offsets = SharedArray(std::move(offsets))});
}

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
