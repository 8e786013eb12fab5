// The parallel layer, and the only file with OpenMP pragmas.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <memory>
#include <type_traits>
#include <utility>

#include "hunch/core/atomic.hpp"
#include "hunch/core/buffer.hpp"
#include "hunch/core/errors.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/core/pace.hpp"
#include "hunch/core/system.hpp"
#include "hunch/core/types.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif

namespace hunch::detail {

/// The threads of one call. A loop is complete however few of them the runtime grants, and while
/// the machine is busy a short one runs on the caller alone: no task may wait for another to start.
class Team {
 public:
  static constexpr std::size_t default_grain = 16384;
  static constexpr int max_threads = 4096;

  /// The processors, within the container's share of them. Any other number that OpenMP proposes is
  /// the user's choice, and holds unless it is absurd: the runtime crashes if it cannot start them.
  static std::size_t default_size(int proposed, int processors, const Limits& limits) {
    const bool chosen =
        proposed != processors && proposed > 0 && proposed <= std::max(64, 4 * processors);
    const auto size =
        static_cast<std::uint64_t>(std::min(chosen ? proposed : processors, max_threads));
    return static_cast<std::size_t>(chosen ? size : std::min(size, limits.processors));
  }

  /// 0 asks for the default.
  HUNCH_APART explicit Team(int threads = 0) {
    require_range(threads >= 0 && threads <= max_threads, "threads", threads,
                  "1 to 4096, or 0 for every core");
#ifdef _OPENMP
    if (omp_get_active_level() < omp_get_max_active_levels()) {
      size_ = std::min(
          threads > 0 ? static_cast<std::size_t>(threads)
                      : default_size(omp_get_max_threads(), omp_get_num_procs(), process_limits()),
          static_cast<std::size_t>(omp_get_thread_limit()));
    }
    // The library's own tests must meet the threads, however busy the machine is.
#ifndef HUNCH_DETAIL_UNPACED
    if (size_ > 1) pace_ = std::make_shared<Pace>();
#endif
#endif
  }

  // Each counts a reference, which is too much code to repeat at every use.
  HUNCH_APART Team(const Team&) = default;
  HUNCH_APART Team& operator=(const Team&) = default;
  HUNCH_APART ~Team() = default;

  Team paced_by(std::shared_ptr<Pace> pace) const {
    Team paced = *this;
    paced.pace_ = std::move(pace);
    return paced;
  }

  std::size_t size() const { return size_; }

  /// The same threads, handing out tasks in rising order. Otherwise each starts on a stretch of its
  /// own, the same in every loop, so that data stays in one core's cache; then it helps the others.
  Team in_order() const {
    Team ordered = *this;
    ordered.in_order_ = true;
    return ordered;
  }

  /// Calls body(task, worker) for each task; worker < size().
  /// The first exception ends the loop and reaches the caller.
  template <std::invocable<std::size_t, std::size_t> Body>
  void for_tasks(std::size_t tasks, const Body& body) const {
    dispatch(tasks, 1, &body, call_task<Body>);
  }

  /// Calls body(first, last, worker) on ranges of `grain` items that cover [0, count).
  template <std::unsigned_integral Index, std::invocable<Index, Index, std::size_t> Body>
  void for_ranges(Index count, std::size_t grain, const Body& body) const {
    dispatch(count, grain, &body, call_range<void, Index, Body>);
  }

  template <std::unsigned_integral Index, std::invocable<Index> Body>
  void for_each(Index count, const Body& body, std::size_t grain = default_grain) const {
    dispatch(count, grain, &body, call_each<Index, Body>);
  }

  /// Adds up body(first, last, worker) with +=, in the order of the ranges, so that the rounding
  /// is the same on any number of threads.
  template <std::unsigned_integral Index, std::invocable<Index, Index, std::size_t> Body,
            std::default_initializable Sum = std::invoke_result_t<Body, Index, Index, std::size_t>>
  Sum sum_ranges(Index count, std::size_t grain, const Body& body) const {
    return add_up<Sum>(count, grain, &body, call_range<Sum, Index, Body>);
  }

  /// Adds up term(index), likewise.
  template <std::unsigned_integral Index, std::invocable<Index> Term,
            std::default_initializable Sum = std::invoke_result_t<Term, Index>>
  Sum sum(Index count, const Term& term, std::size_t grain = default_grain) const {
    return add_up<Sum>(count, grain, &term, call_terms<Sum, Index, Term>);
  }

  template <Plain T>
  HUNCH_APART Buffer<T> filled(std::size_t count, const T& value) const {
    Buffer<T> items(count);
    for_ranges(count, huge_page / sizeof(T), [&](std::size_t first, std::size_t last, std::size_t) {
      std::fill(items.data() + first, items.data() + last, value);
    });
    return items;
  }

  /// The indices below `count` that satisfy `keep`, in rising order. It asks twice for each.
  template <std::unsigned_integral Index, std::predicate<Index> Keep>
  HUNCH_APART Buffer<Index> select(Index count, const Keep& keep) const {
    Slots<std::size_t> starts(range_count(count, default_grain) + 1);
    for_ranges(count, default_grain, [&](Index first, Index last, std::size_t /*worker*/) {
      std::size_t kept = 0;
      for (Index index = first; index < last; ++index) kept += keep(index) ? 1 : 0;
      starts[(first / default_grain) + 1] = kept;
    });
    for (std::size_t range = 1; range < starts.size(); ++range) starts[range] += starts[range - 1];
    Buffer<Index> chosen(starts[starts.size() - 1]);
    for_ranges(count, default_grain, [&](Index first, Index /*last*/, std::size_t /*worker*/) {
      const std::size_t end = starts[(first / default_grain) + 1];
      std::size_t next = starts[first / default_grain];
      for (Index index = first; next < end; ++index) {
        chosen[next] = index;
        next += keep(index) ? 1 : 0;
      }
    });
    return chosen;
  }

  static std::size_t range_count(std::size_t count, std::size_t grain) {
    return (count + grain - 1) / grain;
  }

 private:
  /// Calls a body, given by its address, for the items from `first` up to `last`, on a worker. It
  /// is all that is compiled for each loop, which keeps builds short.
  template <class Result>
  using Call = Result (*)(const void*, std::size_t first, std::size_t last, std::size_t worker);

  struct Loop {
    std::size_t count;
    std::size_t grain;
    const void* body;
    Call<void> call;
    std::size_t tasks = range_count(count, grain);

    void run(std::size_t task, std::size_t worker) const {
      call(body, task * grain, std::min(count, (task + 1) * grain), worker);
    }
  };

  template <GenericCallable Body>
  static void call_task(const void* body, std::size_t task, std::size_t /*last*/,
                        std::size_t worker) {
    (*static_cast<const Body*>(body))(task, worker);
  }
  template <class Result, std::unsigned_integral Index, GenericCallable Body>
  static Result call_range(const void* body, std::size_t first, std::size_t last,
                           std::size_t worker) {
    return static_cast<Result>((*static_cast<const Body*>(body))(static_cast<Index>(first),
                                                                 static_cast<Index>(last), worker));
  }
  template <std::unsigned_integral Index, GenericCallable Body>
  static void call_each(const void* body, std::size_t first, std::size_t last,
                        std::size_t /*worker*/) {
    for (auto index = static_cast<Index>(first); index < static_cast<Index>(last); ++index)
      (*static_cast<const Body*>(body))(index);
  }
  template <std::default_initializable Sum, std::unsigned_integral Index, GenericCallable Term>
  static Sum call_terms(const void* term, std::size_t first, std::size_t last,
                        std::size_t /*worker*/) {
    Sum part{};
    for (auto index = static_cast<Index>(first); index < static_cast<Index>(last); ++index)
      part += (*static_cast<const Term*>(term))(index);
    return part;
  }

  template <std::default_initializable Sum>
  HUNCH_APART Sum add_up(std::size_t count, std::size_t grain, const void* body,
                         Call<Sum> call) const {
    if (count <= grain) return count == 0 ? Sum{} : call(body, 0, count, 0);
    Slots<Sum> parts(range_count(count, grain));
    const auto keep = [&](std::size_t first, std::size_t last, std::size_t worker) {
      parts[first / grain] = call(body, first, last, worker);
    };
    dispatch({count, grain, &keep, call_range<void, std::size_t, decltype(keep)>},
             reinterpret_cast<std::uintptr_t>(call));
    Sum total{};
    for (std::size_t part = 0; part < parts.size(); ++part) total += parts[part];
    return total;
  }

  HUNCH_APART void dispatch(std::size_t count, std::size_t grain, const void* body,
                            Call<void> call) const {
    dispatch({count, grain, body, call}, reinterpret_cast<std::uintptr_t>(call));
  }

  /// `site` names the loop to the pace.
  HUNCH_APART void dispatch(const Loop& loop, std::uintptr_t site) const {
    if (size_ == 1 || loop.tasks <= 1) {
      for (std::size_t task = 0; task < loop.tasks; ++task) loop.run(task, 0);
      return;
    }
    if (!pace_) {
      together(loop, 0, wall_time);
      return;
    }
    // A task for each worker may last for the whole run: too late then to call for help.
    const bool open_ended = loop.grain == 1 && loop.tasks <= size_;
    Nanoseconds start = wall_time();
    Nanoseconds work = 0;
    std::size_t done = 0;
    if (pace_->rests(start) && (!open_ended || pace_->was_short(site))) {
      work = alone(loop, done);
      start = wall_time();
    }
    if (done < loop.tasks) {
      const Nanoseconds shared =
          together(loop, done, pace_->watches(start) ? thread_time : wall_time);
      pace_->record(start, wall_time(), shared);
      work += shared;
    }
    if (open_ended) pace_->remember(site, work);
  }

  /// Runs tasks until none is left or the rest looks long. Returns the time that they took.
  static Nanoseconds alone(const Loop& loop, std::size_t& done) {
    const Nanoseconds start = wall_time();
    const Nanoseconds worked = thread_time();
    const auto looks_long = [&](Nanoseconds work) {
      return work / static_cast<Nanoseconds>(done) >
             Pace::long_loop / static_cast<Nanoseconds>(loop.tasks - done);
    };
    for (;;) {
      const std::size_t look_at = std::min(loop.tasks, done + 1 + (done / 2));
      while (done < look_at) loop.run(done++, 0);
      const Nanoseconds passed = wall_time() - start;
      if (done == loop.tasks && passed < Pace::long_loop) return passed;
      if (done < loop.tasks && !looks_long(passed)) continue;
      // The caller may only have been kept waiting.
      const Nanoseconds work = thread_time() - worked;
      if (done == loop.tasks || looks_long(work)) return work;
    }
  }

  /// Runs the tasks from `first` on. Returns the time that all the threads spent on them.
  HUNCH_APART Nanoseconds together([[maybe_unused]] const Loop& loop,
                                   [[maybe_unused]] std::size_t first,
                                   [[maybe_unused]] Nanoseconds (*clock)()) const {
    alignas(cache_line) std::atomic<Nanoseconds> work{0};
#ifdef _OPENMP
    struct alignas(cache_line) Stretch {
      std::size_t next;
    };
    std::array<Stretch, 64> stretches;
    const std::size_t tasks = loop.tasks - first;
    const std::size_t count = in_order_ ? 1 : std::min({size_, tasks, stretches.size()});
    for (std::size_t index = 0; index < count; ++index)
      stretches[index].next = first + (tasks * index / count);
    alignas(cache_line) std::atomic<bool> failed{false};
    std::exception_ptr failure;
    const Loop own = loop;
#pragma omp parallel num_threads(static_cast<int>(size_))
    try {
      const Nanoseconds start = clock();
      const auto worker = static_cast<std::size_t>(omp_get_thread_num());
      for (std::size_t turn = 0; turn < count; ++turn) {
        const std::size_t index = (worker + turn) % count;
        const std::size_t end = first + (tasks * (index + 1) / count);
        while (load(stretches[index].next) < end && !failed.load(std::memory_order_relaxed)) {
          const std::size_t task = fetch_add(stretches[index].next, 1);
          if (task < end) own.run(task, worker);
        }
      }
      work.fetch_add(clock() - start, std::memory_order_relaxed);
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
    if (failure) std::rethrow_exception(failure);
#endif
    return work;
  }

  std::shared_ptr<Pace> pace_;
  std::size_t size_ = 1;
  bool in_order_ = false;
};

/// One item for each worker of a team, each in cache lines of its own.
template <std::destructible T>
class PerWorker {
 public:
  explicit PerWorker(const Team& team) : slots_(team.size()) {}

  std::size_t size() const { return slots_.size(); }
  T& operator[](std::size_t worker) { return slots_[worker].item; }
  const T& operator[](std::size_t worker) const { return slots_[worker].item; }

 private:
  struct alignas(2 * cache_line) Slot {
    T item{};
  };
  Slots<Slot> slots_;
};

}  // namespace hunch::detail
