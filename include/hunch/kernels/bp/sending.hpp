// What the schedule of belief propagation in place tells its loop over the arcs.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "hunch/core/types.hpp"

namespace hunch::detail {

/// In a byte, how much a vertex's belief has changed since it last sent: its power of two.
struct Unsent {
  static constexpr std::uint8_t unknown = 255;

  static std::uint8_t of(double change) {
    const auto exponent = static_cast<int>(std::bit_cast<std::uint64_t>(change) >> 52);
    return static_cast<std::uint8_t>(std::clamp(exponent - 900, 0, 254));
  }
};

/// Messages to blocks that other threads may be reading.
struct Outbox {
  std::vector<EdgeIndex> arcs;
  std::vector<double> messages;
};

/// One turn of sending in place, by blocks of vertices.
struct Sending {
  static constexpr int most_block_bits = 10;
  using Due = std::array<Vertex, (1U << most_block_bits) + 1>;

  /// The belief that each vertex last sent from, and how far it has moved since.
  double* sent;
  std::uint8_t* unsent;
  /// For each block, whether it has its turn now.
  const std::uint8_t* running;
  int block_bits;
  /// A vertex sends if `unsent` is at least this.
  std::uint8_t threshold;
  double step;
  /// How far each belief was from certain, on the same scale. Below `least_doubt`, it can wait.
  std::uint8_t* doubt;
  std::uint8_t least_doubt;

  /// The vertices of a block that may have something to send; returns how many.
  std::size_t list_due(Vertex block, Vertex vertices, Due& due) const {
    const Vertex first = block << block_bits;
    const Vertex last = first + std::min(vertices - first, Vertex{1} << block_bits);
    std::size_t count = 0;
    for (Vertex vertex = first; vertex < last; ++vertex) {
      due[count] = vertex;
      count += static_cast<std::size_t>(unsent[vertex] >= threshold) &
               static_cast<std::size_t>(doubt[vertex] >= least_doubt);
    }
    return count;
  }
};

}  // namespace hunch::detail
