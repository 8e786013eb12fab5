// The layout and checksum of a .hunch file. docs/formats.md specifies both.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "hunch/core/errors.hpp"
#include "hunch/core/hash.hpp"
#include "hunch/core/parallel.hpp"

namespace hunch::detail {

inline constexpr std::string_view hunch_magic = "\x89HUNCH\r\n";
/// The newest. Only a prepared graph needs it; any other is written as version 1.
inline constexpr std::uint32_t hunch_version = 2;
inline constexpr std::uint64_t section_alignment = 64;

enum class Section : std::uint8_t {
  out_offsets,
  out_targets,
  out_weights,
  in_offsets,
  in_targets,
  in_weights,
  name_numbers,
  name_offsets,
  name_text,
  repeats,
  coordinates,
  // Of version 2.
  places,
  tiles,
  words,
  loops,
};
/// In the first header.
inline constexpr std::size_t section_count = 11;

struct SectionEntry {
  std::uint64_t offset;
  std::uint64_t bytes;
  std::uint64_t checksum;
};

struct HunchHeader {
  std::array<char, 8> magic;
  std::uint32_t version;
  std::uint16_t directed;
  /// 0 for none, 1 for int32, 2 for float, 3 for double.
  std::uint16_t weight_type;
  std::uint64_t vertices;
  std::uint64_t merged_edges;
  std::int64_t first_name;
  std::array<SectionEntry, section_count> sections;
  std::uint64_t file_bytes;
  /// Of all the bytes above.
  std::uint64_t checksum;
};
static_assert(sizeof(HunchHeader) == 320 && sizeof(Edge) == 16, "the file layout has no padding");

/// In version 2, this follows the sections of version 1, and four more follow it.
struct PackedHeader {
  std::uint64_t hubs_first;
  std::array<SectionEntry, 4> sections;
  std::array<std::uint64_t, 2> zeros;
  /// Of all the bytes above, and of the first header's checksum.
  std::uint64_t checksum;
};
static_assert(sizeof(PackedHeader) == 128, "the file layout has no padding");

inline void require_little_endian() {
  if constexpr (std::endian::native != std::endian::little) {
    throw UsageError(".hunch files are little-endian, and this machine is not");
  }
}

/// Four independent lanes keep up with memory. Each step is a bijection of the lane and of the
/// word, so damage within one word always shows.
inline std::uint64_t piece_checksum(std::string_view bytes, std::uint64_t index) {
  std::array<std::uint64_t, 4> lanes{1, 2, 3, 4};
  const auto absorb = [&](const char* row) {
    for (std::size_t lane = 0; lane < lanes.size(); ++lane) {
      std::uint64_t word = 0;
      std::memcpy(&word, row + (8 * lane), 8);
      lanes[lane] = std::rotl((lanes[lane] ^ word) * golden_gamma, 29);
    }
  };
  std::size_t at = 0;
  for (; at + sizeof lanes <= bytes.size(); at += sizeof lanes) absorb(bytes.data() + at);
  std::array<char, sizeof lanes> tail{};
  bytes.substr(at).copy(tail.data(), tail.size());
  absorb(tail.data());
  std::uint64_t sum = index;
  for (const std::uint64_t lane : lanes) sum = mix(sum ^ lane);
  return sum;
}

inline std::uint64_t checksum(std::string_view bytes, const Team& team) {
  constexpr std::size_t piece = 1 << 20;
  return team.sum_ranges(bytes.size(), piece,
                         [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
                           return piece_checksum(bytes.substr(first, last - first), first / piece);
                         });
}

inline std::uint64_t header_checksum(const HunchHeader& header) {
  return piece_checksum({reinterpret_cast<const char*>(&header), offsetof(HunchHeader, checksum)},
                        0);
}

inline std::uint64_t header_checksum(const PackedHeader& packed, const HunchHeader& header) {
  return piece_checksum({reinterpret_cast<const char*>(&packed), offsetof(PackedHeader, checksum)},
                        header.checksum);
}

constexpr std::uint64_t aligned(std::uint64_t offset) {
  return (offset + section_alignment - 1) / section_alignment * section_alignment;
}

}  // namespace hunch::detail
