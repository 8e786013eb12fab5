// Seeded randomness that depends on an index, never on which thread asks.
#pragma once

#include <cstdint>

namespace hunch::detail {

inline constexpr std::uint64_t golden_gamma = 0x9e3779b97f4a7c15ULL;

/// A bijection that scrambles every bit: the output function of SplitMix64.
constexpr std::uint64_t mix(std::uint64_t bits) {
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9ULL;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebULL;
  return bits ^ (bits >> 31);
}

constexpr std::uint64_t hash(std::uint64_t seed, std::uint64_t index) {
  return mix(mix(seed + golden_gamma) + (index * golden_gamma));
}

/// A short random sequence; each (seed, stream) pair gives its own.
class Random {
 public:
  explicit constexpr Random(std::uint64_t seed, std::uint64_t stream = 0)
      : state_(hash(seed, stream)) {}

  constexpr std::uint64_t next() { return mix(state_ += golden_gamma); }
  /// In [0, limit).
  constexpr std::uint64_t below(std::uint64_t limit) { return next() % limit; }
  /// In [0, 1).
  constexpr double unit() { return static_cast<double>(next() >> 11) * 0x1p-53; }

 private:
  std::uint64_t state_;
};

}  // namespace hunch::detail
