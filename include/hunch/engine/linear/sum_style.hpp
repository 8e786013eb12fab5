// Which instructions the packed sums use on this machine.
#pragma once

#include <algorithm>
#include <vector>

#include "hunch/core/hash.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/core/pace.hpp"
#include "hunch/engine/linear/packed_sums.hpp"

#if defined(__SANITIZE_THREAD__)
#define HUNCH_DETAIL_RACES_CHECKED
#elif defined(__has_feature)
#if __has_feature(thread_sanitizer)
#define HUNCH_DETAIL_RACES_CHECKED
#endif
#endif

namespace hunch::detail {

/// ThreadSanitizer cannot see into assembly.
inline Vectors sweep_vectors() {
#ifdef HUNCH_DETAIL_RACES_CHECKED
  return Vectors::portable;
#else
  return best_vectors();
#endif
}

/// The same instruction is fast or several times slower, by the processor and its microcode, so
/// only a trial can tell. It takes about 30 microseconds.
HUNCH_LAZY bool gathers_pay(Vectors vectors) {
  constexpr Vertex columns = 8;
  constexpr Vertex slices = tile_size / slice_size;
  const std::vector<float> values(window_size, 1);
  std::vector<PackedWord> words;
  for (Vertex slice = 0; slice < slices; ++slice) {
    words.push_back(SliceHead{columns}.word());
    for (Vertex slot = 0; slot < columns * slice_size; ++slot)
      words.push_back(static_cast<PackedWord>(mix(words.size()) % window_size));
  }
  const AffineTerms<float> terms{};
  Tile<float> results;
  std::array<Nanoseconds, 2> best{INT64_MAX, INT64_MAX};
  for (std::size_t turn = 0; turn < 24; ++turn) {
    const PackedLoops<float> loops({vectors, turn >= 12}, 0);
    const Nanoseconds start = wall_time();
    loops.slices({words.data(), slices, values.data(), values.data(), terms.data(), results.data(),
                  loops.runs});
    best[turn / 12] = std::min(best[turn / 12], wall_time() - start);
  }
  return best[1] < best[0];
}

/// A run that must repeat bit for bit rests on no timing.
HUNCH_LAZY SumStyle sum_style(bool deterministic) {
  const Vectors vectors = sweep_vectors();
  if (deterministic || vectors == Vectors::portable) return {vectors};
  static const bool gathers = gathers_pay(vectors);
  return {vectors, gathers};
}

}  // namespace hunch::detail
