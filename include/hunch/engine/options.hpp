// The options of run(): goals, limits and orders of execution. Each is a small aggregate.
#pragma once

#include <atomic>
#include <cmath>
#include <cstdint>
#include <functional>

#include "hunch/core/errors.hpp"
#include "hunch/core/finite.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/engine/plan.hpp"
#include "hunch/engine/result.hpp"

namespace hunch {

/// How wrong the answer may be, in the kernel's metric. It is met whatever the method.
struct MaxError {
  double value;
};
/// For a probabilistic guarantee.
struct Confidence {
  double value = 0.95;
};
/// Lists the best `k`. With a `precision`, the run goes on until that share of them is certain.
struct TopK {
  std::size_t k = 10;
  double precision = 0;
};
/// Spends one more pass to attach a bound to an approximate method's answer.
struct Certify {};

struct MaxRounds {
  std::size_t value;
};
/// Seconds from the start of the run. The round under way is finished first.
struct Deadline {
  double seconds;
};
/// Any thread, or a signal handler, ends the run by setting the flag, which is best a
/// std::atomic<bool> and must outlive the run.
struct Cancel {
  detail::CancelFlag flag;
};
/// Called on the calling thread, after each round that is measured.
struct OnProgress {
  std::function<void(const Progress&)> call;
  /// Measures every round, at a small cost.
  bool every_round = false;
};

struct Threads {
  int value = 0;
};
struct Seed {
  std::uint64_t value = 1;
};
/// The same answer, bit for bit, on any number of threads.
struct Deterministic {};

/// The tuned path on the whole graph, with no policy.
struct Exact {};
/// The textbook iteration: each round reads only the round before.
struct Synchronous {};
/// Each vertex reads the newest values.
struct InPlace {};
/// Only changed vertices are sent on, by pushing while they are few and pulling while many.
struct Frontier {};

/// Starts a kernel of Family::scores from an earlier answer.
template <Answer A>
struct StartFrom {
  const A& answer;
};
template <Answer A>
StartFrom(const A&) -> StartFrom<A>;

namespace detail {

inline void apply(Plan& plan, MaxError error) {
  require_range(error.value >= 0 && is_finite(error.value), "the error", error.value,
                "a finite number, 0 or more");
  plan.error = error.value;
}
inline void apply(Plan& plan, Confidence confidence) {
  require_range(confidence.value > 0 && confidence.value < 1, "the confidence", confidence.value,
                "above 0 and below 1");
  plan.confidence = confidence.value;
}
inline void apply(Plan& plan, TopK top) {
  require_range(top.k > 0, "the top k", 0, "1 or more");
  require_range(top.precision >= 0 && top.precision <= 1, "the precision", top.precision, "0 to 1");
  plan.top = std::min<std::size_t>(top.k, max_vertices);
  plan.precision = top.precision;
}
inline void apply(Plan& plan, Deadline deadline) {
  require_range(deadline.seconds >= 0, "the deadline", deadline.seconds, "0 or more seconds");
  plan.deadline = deadline.seconds;
}
inline void apply(Plan& plan, Certify /*option*/) { plan.certify = true; }
inline void apply(Plan& plan, MaxRounds rounds) { plan.rounds = rounds.value; }
inline void apply(Plan& plan, const Cancel& cancel) { plan.cancel_flag = cancel.flag; }
inline void apply(Plan& plan, const OnProgress& progress) {
  plan.progress = progress.call;
  plan.every_round = progress.every_round;
}
inline void apply(Plan& plan, Threads threads) { plan.threads = threads.value; }
inline void apply(Plan& plan, Seed seed) { plan.seed = seed.value; }
inline void apply(Plan& plan, Deterministic /*option*/) { plan.deterministic = true; }

HUNCH_COLD inline void set_order(Plan& plan, Order order, const std::string& name) {
  if (plan.order != Order::automatic)
    throw UsageError(name + " cannot follow " + plan.method + ": a run has one order of execution");
  plan.order = order;
  plan.name(name);
}
inline void apply(Plan& plan, Exact /*option*/) { set_order(plan, Order::tuned, "exact"); }
inline void apply(Plan& plan, Synchronous /*option*/) {
  set_order(plan, Order::synchronous, "sync");
}
inline void apply(Plan& plan, InPlace /*option*/) { set_order(plan, Order::in_place, "in-place"); }
inline void apply(Plan& plan, Frontier /*option*/) { set_order(plan, Order::frontier, "frontier"); }

/// The engine takes the answer itself, which a plan cannot hold.
template <Answer A>
void apply(Plan& /*plan*/, StartFrom<A> /*start*/) {}

}  // namespace detail
}  // namespace hunch
