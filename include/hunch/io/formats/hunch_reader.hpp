// Opens a .hunch file. The graph reads the file's bytes in place, once they are all checked.
#pragma once

#include <algorithm>
#include <cstring>
#include <memory>
#include <string>
#include <utility>

#include "hunch/core/finite.hpp"
#include "hunch/graph/graph.hpp"
#include "hunch/graph/packed/check.hpp"
#include "hunch/io/formats/hunch_layout.hpp"
#include "hunch/io/text/phrase.hpp"

namespace hunch::detail {

class HunchReader {
 public:
  HUNCH_COLD HunchReader(SharedArray<char> bytes, const Team& team)
      : bytes_(std::make_shared<SharedArray<char>>(std::move(bytes))), team_(team) {}

  HUNCH_COLD Graph read(GraphParts parts, const std::string& file) {
    require_little_endian();
    try {
      read_header();
      const std::uint64_t end = check_sections(header_.sections, sizeof header_);
      if (header_.version == 2) read_packed_header(end);
      return read_graph(std::move(parts));
    } catch (const InputError& error) {
      fail_at(file, 0, {error.what()});
    }
  }

 private:
  std::string_view text() const { return {bytes_->data(), bytes_->size()}; }
  const SectionEntry& entry(Section section) const {
    const auto index = static_cast<std::size_t>(section);
    return index < section_count ? header_.sections[index]
                                 : packed_.sections[index - section_count];
  }

  [[noreturn]] HUNCH_COLD static void fail(std::uint64_t offset, Phrase what) {
    throw InputError(joined({"at byte ", offset, ": ", joined(what),
                             "; the file is damaged, so copy or convert it again"}));
  }

  HUNCH_COLD void read_header() {
    if (!text().starts_with(hunch_magic)) fail(0, {"expected the signature of a .hunch file"});
    if (text().size() < sizeof header_) fail(text().size(), {"it is truncated inside its header"});
    std::memcpy(&header_, bytes_->data(), sizeof header_);
    if (header_.version > hunch_version) {
      throw InputError("has format version " + std::to_string(header_.version) +
                       " at byte 8, and this release reads up to " + std::to_string(hunch_version) +
                       "; it is damaged, or needs a later release");
    }
    if (header_.checksum != header_checksum(header_) || header_.version == 0 ||
        header_.directed > 1 || header_.weight_type > 3 || header_.vertices > max_vertices ||
        header_.first_name > INT64_MAX - static_cast<std::int64_t>(
                                             std::max<std::uint64_t>(header_.vertices, 1) - 1)) {
      fail(0, {"the header fails its checksum or is out of range"});
    }
    if (header_.file_bytes != text().size()) {
      fail(text().size(),
           {text().size() < header_.file_bytes ? "it is truncated" : "it is too long",
            ", expected ", header_.file_bytes, " bytes"});
    }
  }

  HUNCH_COLD void read_packed_header(std::uint64_t at) {
    if (text().size() - at < sizeof packed_) fail(at, {"expected the packed layout"});
    std::memcpy(&packed_, bytes_->data() + at, sizeof packed_);
    if (packed_.checksum != header_checksum(packed_, header_) || packed_.hubs_first > 1)
      fail(at, {"the packed layout's header fails its checksum or is out of range"});
    check_sections(packed_.sections, at + sizeof packed_);
  }

  /// Returns where they end.
  HUNCH_COLD std::uint64_t check_sections(std::span<const SectionEntry> sections,
                                          std::uint64_t next) const {
    for (const SectionEntry& section : sections) {
      if (section.offset != next || section.bytes > text().size() ||
          aligned(next + section.bytes) > text().size()) {
        fail(next, {"a section is out of place"});
      }
      const std::uint64_t end = next + section.bytes;
      next = aligned(end);
      if (checksum(text().substr(section.offset, section.bytes), team_) != section.checksum ||
          text().substr(end, next - end).find_first_not_of('\0') != std::string_view::npos) {
        fail(section.offset, {"the section that ends at byte ", next, " fails its checksum"});
      }
    }
    return next;
  }

  template <Plain T>
  SharedArray<T> array(Section section) const {
    const SectionEntry& found = entry(section);
    require(found.bytes % sizeof(T) == 0, section);
    return SharedArray<T>(std::span(reinterpret_cast<const T*>(bytes_->data() + found.offset),
                                    found.bytes / sizeof(T)),
                          bytes_);
  }

  template <Plain T>
  SharedArray<T> array(Section section, std::uint64_t count) const {
    require(entry(section).bytes == count * sizeof(T), section);
    return array<T>(section);
  }

  void require(bool valid, Section section) const {
    if (!valid) fail(entry(section).offset, {"the section does not fit the rest of the graph"});
  }

  HUNCH_COLD Adjacency adjacency(Section offsets, Section targets, Section weights) const {
    AdjacencyArrays arrays{.offsets = array<EdgeIndex>(offsets, header_.vertices + 1),
                           .targets = array<Vertex>(targets)};
    const auto type = static_cast<WeightType>(header_.weight_type);
    if (type != WeightType::unit)
      arrays.weights = {type, array<char>(weights, arrays.targets.size() * width_of(type))};
    return Adjacency(std::move(arrays));
  }

  HUNCH_APART void check_order(const VertexNames& names) const {
    const auto& numbers = names.numbers;
    require(
        std::adjacent_find(numbers.begin(), numbers.end(), std::greater_equal{}) == numbers.end(),
        Section::name_numbers);
    require(std::is_sorted(names.text_offsets.begin(), names.text_offsets.end()),
            Section::name_offsets);
  }

  HUNCH_COLD VertexNames names() const {
    VertexNames names{header_.first_name, array<std::int64_t>(Section::name_numbers),
                      array<char>(Section::name_text), array<std::uint64_t>(Section::name_offsets)};
    require(names.numbers.empty() || names.numbers.size() == header_.vertices,
            Section::name_numbers);
    require(
        names.text_offsets.empty() || (names.text_offsets.size() == header_.vertices + 1 &&
                                       names.text_offsets[header_.vertices] == names.text.size()),
        Section::name_offsets);
    check_order(names);
    return names;
  }

  HUNCH_COLD std::shared_ptr<const PackedRows> packed_rows(const Adjacency& in) const {
    PackedRows packed{.source = in,
                      .placement = {array<Vertex>(Section::places), packed_.hubs_first == 1},
                      .tiles = array<TileWords>(Section::tiles),
                      .words = array<PackedWord>(Section::words),
                      .loops = array<std::uint8_t>(Section::loops)};
    check_packed(packed);
    return std::make_shared<PackedRows>(std::move(packed));
  }
  HUNCH_COLD void check_packed(const PackedRows& packed) const {
    require(is_sound(packed, team_), Section::places);
  }

  HUNCH_COLD Graph read_graph(GraphParts parts) const {
    parts.directed = header_.directed == 1;
    parts.merged_edges = header_.merged_edges;
    parts.names = names();
    parts.out = adjacency(Section::out_offsets, Section::out_targets, Section::out_weights);
    if (parts.directed) {
      const Adjacency in = adjacency(Section::in_offsets, Section::in_targets, Section::in_weights);
      require(in.arc_count() == parts.out.arc_count(), Section::in_targets);
      survey(in, parts.names, team_);
      parts.in = in;
    }
    parts.repeats = array<Edge>(Section::repeats);
    parts.coordinates = array<Point>(Section::coordinates);
    require(parts.coordinates.empty() || parts.coordinates.size() == header_.vertices,
            Section::coordinates);
    if (header_.version == 2) parts.packed = packed_rows(parts.directed ? *parts.in : parts.out);
    Graph graph(std::move(parts), team_);
    check_repeats(graph);
    return graph;
  }

  HUNCH_APART void check_repeats(const Graph& graph) const {
    team_.for_each(parts_of(graph).repeats.size(), [&](std::size_t index) {
      const Edge edge = parts_of(graph).repeats[index];
      require(graph.weighted() && std::max(edge.source, edge.target) < graph.vertex_count() &&
                  is_finite(edge.weight) && survey_of(graph).sorted &&
                  lists(graph.out().neighbors(edge.source), edge.target) &&
                  lists(graph.in().neighbors(edge.target), edge.source),
              Section::repeats);
    });
  }

  std::shared_ptr<SharedArray<char>> bytes_;
  Team team_;
  HunchHeader header_{};
  PackedHeader packed_{};
};

}  // namespace hunch::detail
