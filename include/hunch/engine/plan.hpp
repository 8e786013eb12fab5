// Everything that a run was asked for, with its policies behind plain function objects, so that a
// kernel is compiled once whatever it is combined with.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "hunch/engine/filter.hpp"
#include "hunch/engine/reduction.hpp"
#include "hunch/engine/task_queue.hpp"

namespace hunch {

struct Progress {
  std::size_t round = 0;
  EdgeIndex edges_visited = 0;
  double seconds = 0;
  /// The error bound where the kernel has one, else its residual or the work that is left.
  double measure = 0;
  /// Where the kernel can tell.
  std::optional<double> seconds_left{};
};

namespace detail {
/// A small graph that only one run's kernel will read may have its rows in any order.
enum class RowOrder : std::uint8_t { sorted, any };
/// Of a directed graph. The other side is transposed from it, if it is read after all.
enum class EdgeSide : std::uint8_t { both, out, in };
}  // namespace detail

/// What a reducer is given beside the graph.
struct ReduceContext {
  Needs needs{};
  int threads = 0;
  std::uint64_t seed = 1;
  detail::RowOrder rows = detail::RowOrder::sorted;
  /// If set, whether the run's deadline has passed or it is cancelled. Any thread may ask.
  std::function<bool()> interrupted{};
  /// What the kernel's loop is expected to read.
  detail::EdgeSide side = detail::EdgeSide::both;
};

/// What a scheduler is given.
struct QueueContext {
  std::size_t workers = 1;
  std::uint64_t seed = 1;
  /// A typical difference in priority between a task and those that it creates.
  double step = 1;
};

namespace detail {

/// A flag of any type that is set elsewhere, or the value of one that was about to die.
class CancelFlag {
 public:
  CancelFlag() = default;
  template <std::convertible_to<bool> Flag>
    requires(!std::same_as<std::remove_cvref_t<Flag>, CancelFlag>)
  CancelFlag(Flag&& flag) {  // NOLINT(bugprone-forwarding-reference-overload): see the constraint
    if constexpr (std::is_lvalue_reference_v<Flag>) {
      place_ = &flag;
      read_ = read<std::remove_reference_t<Flag>>;
    } else {
      fixed_ = flag;
    }
  }

  bool load(std::memory_order /*order*/ = std::memory_order_relaxed) const {
    return read_ == nullptr ? fixed_ : read_(place_);
  }
  operator bool() const { return load(); }

 private:
  template <std::convertible_to<bool> Flag>
  static bool read(const volatile void* place) {
    auto& flag = *const_cast<Flag*>(static_cast<const volatile Flag*>(place));
    if constexpr (std::integral<Flag> && !std::is_volatile_v<Flag>) {
      return detail::load<std::remove_const_t<Flag>>(flag);
    } else {
      return flag;
    }
  }

  const volatile void* place_ = nullptr;
  bool (*read_)(const volatile void*) = nullptr;
  bool fixed_ = false;
};

enum class Order : std::uint8_t { automatic, tuned, synchronous, in_place, frontier, deferred };

using ReducerCall =
    std::function<std::shared_ptr<const Reduction>(const Graph&, const ReduceContext&)>;

struct Plan {
  std::optional<double> error{};
  double confidence = 0.95;
  std::size_t top = 0;
  double precision = 0;
  bool certify = false;

  std::optional<std::size_t> rounds{};
  std::optional<double> deadline{};
  const std::atomic<bool>* cancel = nullptr;
  std::function<void(const Progress&)> progress{};
  /// The progress is a trace, which must have a line for each round.
  bool every_round = false;

  int threads = 0;
  std::uint64_t seed = 1;
  bool deterministic = false;

  Order order = Order::automatic;
  /// Deferring is only a first try, to be left once it stops being local.
  bool defers_locally = false;
  std::vector<ReducerCall> reducers{};
  std::function<std::unique_ptr<EdgeFilter>(const FilterContext&)> filter{};
  std::function<std::unique_ptr<TaskQueue>(const QueueContext&)> queue{};
  /// The queue is delta-stepping, which a kernel may have built in; `bucket_step` 0 lets it choose.
  bool buckets = false;
  double bucket_step = 0;

  std::string method{};
  std::string queue_name{};
  std::string reason{};
  /// The caller's flag. `cancel` is a program's own.
  CancelFlag cancel_flag{};
  /// The filter has active vertices, so it goes with a frontier.
  bool filters_frontier = false;
  /// Points to the kernel's answer on the first reducer's graph, which a stream keeps: the run
  /// starts from it, and leaves its own there.
  void* reduced_answer = nullptr;
  /// Of the graph that the kernel is given, from the last reducer.
  std::shared_ptr<const ContractionHierarchy> hierarchy{};
  /// `auto` leaves it to the kernel, which knows how many searches it needs.
  bool may_build_hierarchy = false;

  bool is_cancelled() const {
    return cancel_flag.load() || (cancel != nullptr && cancel->load(std::memory_order_relaxed));
  }
  void name(const std::string& part) { method += method.empty() ? part : "+" + part; }
  bool has_goal() const { return error || precision > 0; }
  bool has_method() const {
    return order != Order::automatic || !reducers.empty() || filter || queue;
  }
};

}  // namespace detail
}  // namespace hunch
