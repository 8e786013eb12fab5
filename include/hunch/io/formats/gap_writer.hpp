// Writes GAP's serialised graphs, in the layout that gap.hpp reads.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "hunch/io/formats/hunch_writer.hpp"

namespace hunch::detail {

template <Plain T>
void append_bytes(std::string& bytes, T value) {
  bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
}

/// Returns what the format could not hold.
inline std::vector<std::string> write_gap(const Graph& graph, bool weights, Output& output,
                                          const Team& team) {
  if (graph.vertex_count() > INT32_MAX || (weights && !has_whole_weights(graph))) {
    throw OutputError(
        output.path() +
        ": GAP's formats hold ids and weights as 32-bit integers, and this graph does not fit");
  }
  std::string header(1, graph.directed() ? 1 : 0);
  append_bytes(header, graph.out().arc_count());
  append_bytes(header, std::uint64_t{graph.vertex_count()});
  output.write(header);
  for (int side = 0; side < (graph.directed() ? 2 : 1); ++side) {
    const Adjacency& edges = side == 0 ? graph.out() : graph.in();
    output.write(bytes_of(with_wide_offsets(edges).offsets));
    if (!weights) output.write(bytes_of(arrays_of(edges).targets));
    output.write_each(weights ? edges.arc_count() : 0, 1 << 18, team,
                      [&](std::size_t arc, std::string& bytes) {
                        append_bytes(bytes, edges.targets()[arc]);
                        append_bytes(bytes, static_cast<std::int32_t>(edges.weight(arc)));
                      });
  }
  std::vector<std::string> losses{
      "the vertices are numbered from 0, and a repeated edge keeps only its lightest weight"};
  if (graph.weighted() && !weights) losses.emplace_back("the weights are left out");
  return losses;
}

}  // namespace hunch::detail
