// What the sweeps do when their measure stops falling. It depends on the sweeps alone and not on
// the goal, so a run to a looser error is the start of a run to a tighter one.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>

#include "hunch/core/tally.hpp"

namespace hunch::detail {

class Safeguard {
 public:
  /// Plain sweeps are sure to gain within `patience` of them, unless rounding is in the way.
  explicit Safeguard(std::size_t patience) : patience_(patience) {}

  void after(double measure) {
    stalled_ = stall_.after(measure);
    idle_ = stalled_ == 0 || rest_ > 0 ? 0 : idle_ + 1;
    if (rest_ > 0) --rest_;
    if (idle_ > most_idle) rest_ = std::min(last_rest_ *= 2, patience_);
    last_rest_ = std::min(last_rest_, patience_);
  }

  /// Acceleration that has stalled rests, twice as long each time, and then starts afresh.
  bool accelerates() const { return rest_ == 0 && !is_stuck(); }
  /// Only plain sweeps at one scale are sure to settle.
  bool is_stuck() const { return stalled_ > patience_ / 2; }
  /// Floats that stall may have met their rounding, and leave the rest to doubles.
  template <std::floating_point Real>
  bool gives_up() const {
    return stalled_ > (std::same_as<Real, float> ? float_patience : 2 * patience_);
  }

 private:
  /// The measure often rises for a dozen sweeps, while values spread from a few sources.
  static constexpr std::size_t most_idle = 16;
  /// Handing over loses the acceleration's memory, which takes about as long to build again.
  static constexpr std::size_t float_patience = 8;

  std::size_t patience_;
  Stall stall_;
  std::size_t stalled_ = 0;
  /// The accelerated sweeps in a row that gained nothing.
  std::size_t idle_ = 0;
  std::size_t rest_ = 0;
  std::size_t last_rest_ = 2;
};

}  // namespace hunch::detail
