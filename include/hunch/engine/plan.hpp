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

/// What a reducer is given beside the graph.
struct ReduceContext {
  Needs needs{};
  int threads = 0;
  std::uint64_t seed = 1;
};

/// What a scheduler is given.
struct QueueContext {
  std::size_t workers = 1;
  std::uint64_t seed = 1;
  /// A typical difference in priority between a task and those that it creates.
  double step = 1;
};

namespace detail {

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

  void name(const std::string& part) { method += method.empty() ? part : "+" + part; }
  bool has_goal() const { return error || precision > 0; }
  bool has_method() const {
    return order != Order::automatic || !reducers.empty() || filter || queue;
  }
};

}  // namespace detail
}  // namespace hunch
