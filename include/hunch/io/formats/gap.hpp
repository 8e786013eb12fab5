// GAP's serialised graphs (.sg, .wsg): a directed flag, the counts of arcs and vertices, 64-bit
// offsets, 32-bit targets each with a weight or not, and then the same for the in-edges.
#pragma once

#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <utility>

#include "hunch/core/hash.hpp"
#include "hunch/io/formats/declared.hpp"
#include "hunch/io/formats/symmetric.hpp"

namespace hunch::detail {

inline constexpr std::size_t gap_header_size = 17;

template <Plain T>
T read_unaligned(const char* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

HUNCH_COLD inline bool is_gap(std::string_view start) {
  return start.size() >= gap_header_size + 8 && (start[0] == 0 || start[0] == 1) &&
         read_unaligned<std::uint64_t>(&start[1]) >> 48 == 0 &&
         read_unaligned<std::uint64_t>(&start[9]) >> 40 == 0 &&
         read_unaligned<std::uint64_t>(&start[gap_header_size]) == 0;
}

class GapReader {
 public:
  HUNCH_COLD GapReader(std::string_view bytes, std::string file, bool named_weighted)
      : bytes_(bytes), file_(std::move(file)) {
    if (!is_gap(bytes)) fail(0, {"expected the header of a GAP .sg or .wsg file"});
    directed_ = bytes[0] == 1;
    arcs_ = read_unaligned<std::uint64_t>(&bytes[1]);
    vertices_ = read_unaligned<std::uint64_t>(&bytes[9]);
    check_declared(file_, 0, vertices_, arcs_);
    weighted_ = arcs_ > 0 && bytes.size() == size_with(true);
    // A .wsg file cut at just the wrong place has the size of a .sg file.
    const bool expect_weights = weighted_ || named_weighted;
    if (bytes.size() != size_with(expect_weights)) {
      fail(bytes.size(), {"the file ends, expected ", size_with(expect_weights),
                          " bytes by its header; it is truncated or damaged"});
    }
  }

  HUNCH_COLD Graph read(GraphParts& parts, const Team& team) const {
    Graph graph = build_parsed(read_side(gap_header_size, team), static_cast<Vertex>(vertices_),
                               weighted_, parts, team);
    if (!directed_) {
      if (const auto arc = one_way_arc(graph)) {
        fail(gap_header_size, {edge_text({}, arc->source, arc->target),
                               " is stored from one end only; the file is damaged"});
      }
      return join_opposites(graph, team);
    }
    // The stored in-edges are the format's only redundancy, so they serve as its checksum.
    const std::size_t second = gap_header_size + side_size(weighted_);
    if (fingerprint(read_side(gap_header_size, team), false) !=
        fingerprint(read_side(second, team), true)) {
      fail(second, {"the in-edges are not the out-edges reversed; the file is damaged"});
    }
    return graph;
  }

 private:
  std::uint64_t side_size(bool weighted) const {
    return (8 * (vertices_ + 1)) + ((weighted ? 8 : 4) * arcs_);
  }
  std::uint64_t size_with(bool weighted) const {
    return gap_header_size + ((directed_ ? 2 : 1) * side_size(weighted));
  }

  HUNCH_APART static std::uint64_t fingerprint(const std::vector<EdgeBlock>& blocks, bool flipped) {
    std::uint64_t sum = 0;
    for (const EdgeBlock& block : blocks) {
      for (const Arc arc : block.arcs)
        sum += mix(std::rotl((std::uint64_t{arc.source} << 32) | arc.target, flipped ? 32 : 0));
    }
    return sum;
  }

  HUNCH_APART std::vector<EdgeBlock> read_side(std::size_t start, const Team& team) const {
    const auto offset = [&](std::uint64_t vertex) {
      return read_unaligned<EdgeIndex>(&bytes_[start + (8 * vertex)]);
    };
    for (std::uint64_t vertex = 0; vertex <= vertices_; ++vertex) {
      const bool rises = vertex == 0 ? offset(0) == 0 : offset(vertex) >= offset(vertex - 1);
      if (rises && (vertex < vertices_ || offset(vertex) == arcs_)) continue;
      fail(start + (8 * vertex),
           {"found the offset ", offset(vertex), ", expected offsets that rise from 0 to ", arcs_});
    }
    constexpr std::size_t grain = 1 << 14;
    std::vector<EdgeBlock> blocks(Team::range_count(vertices_, grain));
    team.for_ranges(
        vertices_, grain, [&](std::uint64_t first, std::uint64_t last, std::size_t /*worker*/) {
          const EdgeIndex base = offset(first);
          EdgeBlock& block = blocks[first / grain];
          block.reset(offset(last) - base, weighted_);
          for (std::uint64_t source = first; source < last; ++source) {
            for (EdgeIndex arc = offset(source); arc < offset(source + 1); ++arc) {
              const std::size_t place = start + (8 * (vertices_ + 1)) + ((weighted_ ? 8 : 4) * arc);
              const auto target = read_unaligned<Vertex>(&bytes_[place]);
              if (target >= vertices_)
                fail(place, {"found the vertex ", target, ", expected one below ", vertices_});
              block.arcs[arc - base] = {static_cast<Vertex>(source), target};
              if (weighted_)
                block.weights[arc - base] = read_unaligned<std::int32_t>(&bytes_[place + 4]);
            }
          }
        });
    return blocks;
  }

  [[noreturn]] HUNCH_COLD void fail(std::uint64_t offset, Phrase message) const {
    fail_at(file_, 0, {"at byte ", offset, ": ", joined(message)});
  }

  std::string_view bytes_;
  std::string file_;
  bool directed_ = true;
  bool weighted_ = false;
  std::uint64_t arcs_ = 0;
  std::uint64_t vertices_ = 0;
};

}  // namespace hunch::detail
