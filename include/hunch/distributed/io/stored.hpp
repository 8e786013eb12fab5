// Each rank reads its share of the arcs of a .hunch file, and checks its share of the checksums.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "hunch/distributed/io/shards.hpp"
#include "hunch/distributed/layout/loose.hpp"
#include "hunch/io/formats/hunch_layout.hpp"

namespace hunch::detail::mpi {

class StoredPart {
 public:
  /// Collective.
  HUNCH_COLD static LooseEdges read(Ranks& ranks, const std::string& path, const Team& team) {
    require_little_endian();
    StoredPart stored(ranks, path);
    stored.check_header();
    stored.check_sums();
    const HunchHeader& header = stored.header_;
    LooseEdges loose{.directory = stored.directory(),
                     .facts = {.directed = header.directed == 1,
                               .weighted = header.weight_type != 0,
                               .merged_edges = header.merged_edges}};
    stored.read_arcs(loose.blocks);
    // Building the rows merges these again, and counts them.
    loose.facts.merged_edges -= stored.read_repeats(loose.blocks);
    list_ids(loose, team);
    return loose;
  }

 private:
  static constexpr std::size_t piece = 1 << 20;
  static constexpr std::size_t block_size = 1 << 18;

  StoredPart(Ranks& ranks, const std::string& path) : ranks_(ranks), path_(path), file_(path) {}

  const SectionEntry& entry(Section section) const {
    return header_.sections[static_cast<std::size_t>(section)];
  }

  [[noreturn]] HUNCH_COLD void fail(std::uint64_t offset, Phrase what) const {
    fail_at(path_, 0,
            {"at byte ", offset, ": ", joined(what),
             "; the file is damaged, so copy or convert it again"});
  }
  void require(bool valid, Section section) const {
    if (!valid) fail(entry(section).offset, {"the section does not fit the rest of the graph"});
  }

  template <Plain T>
  std::vector<T> items(Section section, std::uint64_t first, std::uint64_t last) const {
    require(first <= last && last <= entry(section).bytes / sizeof(T), section);
    std::vector<T> found(last - first);
    const std::size_t bytes = found.size() * sizeof(T);
    require(file_.read(entry(section).offset + (first * sizeof(T)), found.data(), bytes) == bytes,
            section);
    return found;
  }

  HUNCH_COLD void check_header() {
    const std::uint64_t size = std::filesystem::file_size(path_);
    const std::size_t got = file_.read(0, &header_, sizeof header_);
    if (std::string_view(header_.magic.data(), header_.magic.size()) != hunch_magic)
      fail(0, {"expected the signature of a .hunch file"});
    if (got < sizeof header_) fail(size, {"it is truncated inside its header"});
    if (header_.version > hunch_version) {
      fail_at(path_, 0,
              {"has format version ", header_.version, " at byte 8, and this release reads up to ",
               hunch_version, "; it is damaged, or needs a later release"});
    }
    if (header_.checksum != header_checksum(header_) || header_.directed > 1 ||
        header_.weight_type > 3 || header_.vertices > max_vertices)
      fail(0, {"the header fails its checksum or is out of range"});
    if (header_.file_bytes != size) {
      fail(size, {size < header_.file_bytes ? "it is truncated" : "it is too long", ", expected ",
                  header_.file_bytes, " bytes"});
    }
    for (const SectionEntry& section : header_.sections) {
      if (section.offset > size || section.bytes > size - section.offset)
        fail(section.offset, {"a section is out of place"});
    }
    if (ranks_.meet(header_.checksum) != header_.checksum)
      fail_at(path_, 0, {"is not the same on all the ranks; put it on a shared file system"});
  }

  /// A section's checksum is the sum of those of its pieces.
  HUNCH_LIGHT void check_sums() const {
    for (std::size_t index = 0; index < section_count; ++index) {
      const auto section = static_cast<Section>(index);
      const std::uint64_t bytes = entry(section).bytes;
      const auto [first, last] = ranks_.share_of(Team::range_count(bytes, piece));
      std::uint64_t sum = 0;
      for (std::uint64_t at = first; at < last; ++at) {
        const auto text = items<char>(section, at * piece, std::min(bytes, (at + 1) * piece));
        sum += piece_checksum({text.data(), text.size()}, at);
      }
      if (ranks_.sum(sum) == entry(section).checksum) continue;
      fail(entry(section).offset, {"the section that ends at byte ",
                                   aligned(entry(section).offset + bytes), " fails its checksum"});
    }
  }

  HUNCH_LIGHT Directory directory() const {
    Directory found = counting_directory(ranks_, header_.vertices, header_.first_name);
    const Id first = found.layout.first();
    const Id last = first + found.layout.own_count();
    if (entry(Section::name_offsets).bytes > 0) {
      auto offsets = items<std::uint64_t>(Section::name_offsets, first, last + 1);
      require(std::ranges::is_sorted(offsets), Section::name_offsets);
      found.names.text = SharedArray(items<char>(Section::name_text, offsets[0], offsets.back()));
      for (const std::uint64_t start = offsets[0]; std::uint64_t& offset : offsets) offset -= start;
      found.names.text_offsets = SharedArray(std::move(offsets));
    } else if (entry(Section::name_numbers).bytes > 0) {
      const auto numbers = items<std::int64_t>(Section::name_numbers, first - (first > 0), last);
      require(std::ranges::adjacent_find(numbers, std::greater_equal{}) == numbers.end(),
              Section::name_numbers);
      found.names = names_from(std::vector(numbers.begin() + (first > 0 ? 1 : 0), numbers.end()));
    }
    return found;
  }

  std::vector<double> weights(EdgeIndex first, EdgeIndex last) const {
    const auto widened = [](const auto& narrow) {
      return std::vector<double>(narrow.begin(), narrow.end());
    };
    if (header_.weight_type == 0) return {};
    if (header_.weight_type == 3) return items<double>(Section::out_weights, first, last);
    return header_.weight_type == 1
               ? widened(items<std::int32_t>(Section::out_weights, first, last))
               : widened(items<float>(Section::out_weights, first, last));
  }

  /// The vertex whose row holds `arc`.
  Id row_of(EdgeIndex arc) const {
    Id low = 0;
    for (Id high = header_.vertices; high - low > 1;) {
      const Id middle = low + ((high - low) / 2);
      (items<EdgeIndex>(Section::out_offsets, middle, middle + 1)[0] <= arc ? low : high) = middle;
    }
    return low;
  }

  /// An undirected edge is stored from both ends, and is taken from each about as often.
  bool takes(Vertex source, Vertex target) const {
    return header_.directed == 1 || source == target ||
           (source < target) == ((source ^ target) % 2 == 0);
  }

  HUNCH_APART void read_arcs(std::vector<EdgeBlock>& blocks) const {
    const auto [start, end] = ranks_.share_of(entry(Section::out_targets).bytes / sizeof(Vertex));
    for (EdgeIndex first = start; first < end; first += block_size) {
      const EdgeIndex last = std::min(end, first + block_size);
      const Id first_row = row_of(first);
      const auto offsets = items<EdgeIndex>(Section::out_offsets, first_row, row_of(last - 1) + 2);
      require(std::ranges::is_sorted(offsets) && offsets[0] <= first && offsets.back() >= last,
              Section::out_offsets);
      const auto targets = items<Vertex>(Section::out_targets, first, last);
      require(std::ranges::max(targets) < header_.vertices, Section::out_targets);
      const std::vector<double> stored = weights(first, last);
      require(std::ranges::all_of(stored, is_finite), Section::out_weights);
      EdgeBlock block{Buffer<Arc>(targets.size()), Buffer<double>(stored.size())};
      std::size_t size = 0;
      for (std::size_t at = 0, row = 0; at < targets.size(); ++at) {
        while (offsets[row + 1] <= first + at) ++row;
        const auto source = static_cast<Vertex>(first_row + row);
        block.arcs[size] = {source, targets[at]};
        if (!stored.empty()) block.weights[size] = stored[at];
        size += takes(source, targets[at]) ? 1 : 0;
      }
      blocks.push_back(block.first(size));
    }
  }

  /// Returns how many there are in all.
  HUNCH_LIGHT std::uint64_t read_repeats(std::vector<EdgeBlock>& blocks) const {
    const std::uint64_t count = entry(Section::repeats).bytes / sizeof(Edge);
    const auto [first, last] = ranks_.share_of(count);
    const std::vector<Edge> repeats = items<Edge>(Section::repeats, first, last);
    for (EdgeBlock& block : make_blocks(repeats.size(), true, Team(1), [&](EdgeIndex at) {
           const Edge edge = repeats[at];
           require(std::max(edge.source, edge.target) < header_.vertices && is_finite(edge.weight),
                   Section::repeats);
           return edge;
         }))
      blocks.push_back(std::move(block));
    return count;
  }

  Ranks& ranks_;
  const std::string& path_;
  PlainFile file_;
  HunchHeader header_{};
};

}  // namespace hunch::detail::mpi
