// Writes a .hunch file.
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "hunch/graph/graph.hpp"
#include "hunch/graph/packed/layout.hpp"
#include "hunch/graph/transpose.hpp"
#include "hunch/io/bytes/output.hpp"
#include "hunch/io/formats/hunch_layout.hpp"

namespace hunch::detail {

template <Plain T>
std::string_view bytes_of(const SharedArray<T>& array) {
  return {reinterpret_cast<const char*>(array.data()), array.size() * sizeof(T)};
}

inline AdjacencyArrays with_wide_offsets(const Adjacency& edges) {
  AdjacencyArrays arrays = arrays_of(edges);
  const auto& narrow = arrays.narrow_offsets;
  if (!narrow.empty())
    arrays.offsets = SharedArray(std::vector<EdgeIndex>(narrow.begin(), narrow.end()));
  return arrays;
}

/// Moves `end` past the sections.
HUNCH_COLD inline void list_sections(std::span<const std::string_view> sections,
                                     SectionEntry* entries, std::uint64_t& end, const Team& team) {
  for (const std::string_view section : sections) {
    *entries++ = {end, section.size(), checksum(section, team)};
    end = aligned(end + section.size());
  }
}

HUNCH_COLD inline void write_sections(std::span<const std::string_view> sections, Output& output) {
  for (const std::string_view section : sections) {
    output.write(section);
    output.write(std::string(aligned(section.size()) - section.size(), '\0'));
  }
}

HUNCH_COLD inline void write_hunch(const Graph& graph, Output& output, const Team& team) {
  require_little_endian();
  const GraphParts& parts = parts_of(graph);
  const AdjacencyArrays out = with_wide_offsets(graph.out());
  // A pair of views may hold its weights in two types, and the file has one.
  const bool reuse_in =
      graph.directed() && arrays_of(graph.in()).weights.type() == out.weights.type();
  const AdjacencyArrays in =
      !graph.directed() ? AdjacencyArrays{}
                        : with_wide_offsets(reuse_in ? graph.in() : transpose(graph.out(), team));
  const std::array<std::string_view, section_count> sections{
      bytes_of(out.offsets),         bytes_of(out.targets),
      bytes_of(out.weights.bytes()), bytes_of(in.offsets),
      bytes_of(in.targets),          bytes_of(in.weights.bytes()),
      bytes_of(parts.names.numbers), bytes_of(parts.names.text_offsets),
      bytes_of(parts.names.text),    bytes_of(parts.repeats),
      bytes_of(parts.coordinates)};

  HunchHeader header{};
  hunch_magic.copy(header.magic.data(), header.magic.size());
  const PackedRows* const packed = layout_of(graph);
  header.version = packed == nullptr ? 1 : 2;
  header.directed = graph.directed() ? 1 : 0;
  header.weight_type = static_cast<std::uint16_t>(out.weights.type());
  header.vertices = graph.vertex_count();
  header.merged_edges = parts.merged_edges;
  header.first_name = parts.names.first;
  header.file_bytes = sizeof header;
  list_sections(sections, header.sections.data(), header.file_bytes, team);
  PackedHeader second{};
  std::array<std::string_view, 4> layout{};
  if (packed != nullptr) {
    second.hubs_first = packed->placement.hubs_first ? 1 : 0;
    layout = {bytes_of(packed->placement.places), bytes_of(packed->tiles), bytes_of(packed->words),
              bytes_of(packed->loops)};
    list_sections(layout, second.sections.data(), header.file_bytes += sizeof second, team);
  }
  header.checksum = header_checksum(header);
  second.checksum = header_checksum(second, header);

  output.write({reinterpret_cast<const char*>(&header), sizeof header});
  write_sections(sections, output);
  if (packed == nullptr) return;
  output.write({reinterpret_cast<const char*>(&second), sizeof second});
  write_sections(layout, output);
}

}  // namespace hunch::detail
