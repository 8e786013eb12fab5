// Whether threads pay just now. A parallel region ends only when each of its threads has had a
// turn on a processor, so on a busy machine a loop of microseconds can take a whole time slice.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <ctime>

#include "hunch/core/system.hpp"

namespace hunch::detail {

using Nanoseconds = std::int64_t;
inline constexpr Nanoseconds millisecond = 1'000'000;

inline Nanoseconds wall_time() {
  return std::chrono::nanoseconds(std::chrono::steady_clock::now().time_since_epoch()).count();
}

/// A clock that stands still while this thread waits for a processor, where there is a fine one.
inline Nanoseconds thread_time() {
#if defined(CLOCK_THREAD_CPUTIME_ID) && !defined(_WIN32)
  timespec now{};
  if (clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now) == 0)
    return (now.tv_sec * (1000 * millisecond)) + now.tv_nsec;
#endif
  return wall_time();
}

/// What a team and its copies have learnt of the machine. Any thread may call any member; an
/// update that is lost costs only a little time.
class Pace {
 public:
  /// A loop with this much work repays the wait for the other threads, however busy they are.
  static constexpr Nanoseconds long_loop = 12 * millisecond;

  explicit Pace(bool (*crowded)() = machine_is_crowded) : crowded_(crowded) {}

  /// Whether short loops should now run on the caller alone.
  bool rests(Nanoseconds now) {
    if (now < rest_until_) return true;
    // A short run cannot afford to learn from a stall, so at first the system's word is taken.
    // It may be about processors that are not ours, so it is not taken for long.
    if (trust_until_ == 0) trust_until_ = now + trust;
    if (now >= trust_until_) return false;
    if (crowded_()) {
      rest_until_ = now + (millisecond / 2);
      return true;
    }
    trust_until_ = now;
    return false;
  }

  /// Whether a region's work should be measured by thread_time(). That costs microseconds, so it
  /// is left to wall_time() until a region is long enough to hide a stall inside a task.
  bool watches(Nanoseconds now) const { return now < watch_until_; }

  /// Enters a region that did `work` on all its threads between `start` and `end`. Once regions
  /// have lost more than they gained, the threads rest for a multiple of the loss, which grows
  /// for as long as each new try fails.
  void record(Nanoseconds start, Nanoseconds end, Nanoseconds work) {
    if (end - start > millisecond) {
      if (!watches(start)) work = std::min(work, end - start);
      watch_until_ = end + watch;
    }
    Nanoseconds balance = std::min(balance_ + work - (end - start), most_credit);
    if (balance == most_credit) backoff_.store(least_backoff, std::memory_order_relaxed);
    if (balance < -millisecond) {
      rest_until_ = end + std::min(-balance * backoff_, longest_rest);
      watch_until_ = rest_until_ + watch;
      backoff_ = std::min(4 * backoff_, most_backoff);
      balance = 0;
    }
    balance_.store(balance, std::memory_order_relaxed);
  }

  /// Whether the loop at `site`, which is any address that names it, was short when it last ran.
  bool was_short(std::uintptr_t site) const {
    for (const auto& known : short_sites_) {
      if (known == site) return true;
    }
    return false;
  }
  void remember(std::uintptr_t site, Nanoseconds work) {
    if (work >= long_loop) {
      for (auto& known : short_sites_) {
        if (known == site) known = 0;
      }
    } else if (!was_short(site)) {
      short_sites_[sites_seen_++ % short_sites_.size()] = site;
    }
  }

 private:
  static constexpr Nanoseconds trust = 50 * millisecond;
  static constexpr Nanoseconds watch = 10 * millisecond;
  static constexpr Nanoseconds most_credit = 8 * millisecond;
  static constexpr Nanoseconds longest_rest = 250 * millisecond;
  static constexpr std::int64_t least_backoff = 2;
  static constexpr std::int64_t most_backoff = 32;

  bool (*crowded_)();
  std::atomic<Nanoseconds> trust_until_{0};
  std::atomic<Nanoseconds> rest_until_{0};
  std::atomic<Nanoseconds> watch_until_{0};
  std::atomic<Nanoseconds> balance_{0};
  std::atomic<std::int64_t> backoff_{least_backoff};
  std::array<std::atomic<std::uintptr_t>, 8> short_sites_{};
  std::atomic<std::size_t> sites_seen_{0};
};

}  // namespace hunch::detail
