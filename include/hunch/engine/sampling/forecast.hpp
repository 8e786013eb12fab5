// Ends the rounds of a long task with an estimate of the time left.
#pragma once

#include "hunch/engine/rounds.hpp"

namespace hunch::detail {

class Forecast {
 public:
  /// For a round that did `done` units of work, and leaves `left` of them.
  void note(Rounds& rounds, double done, double left) {
    done_ += done;
    if (done_ > 0 && left < infinity) rounds.expect(clock_.seconds() * left / done_);
  }
  /// The same, and ends the round with `measure` to do.
  void end(Rounds& rounds, double done, double left, double measure) {
    note(rounds, done, left);
    rounds.end(measure);
  }

 private:
  Stopwatch clock_;
  double done_ = 0;
};

/// Whether the user has set a limit, and so wants a bound on whatever is done by then.
inline bool has_limit(const Rounds& rounds) {
  return plan_of(rounds).deadline || plan_of(rounds).rounds;
}

}  // namespace hunch::detail
