#include "hunch/graph/generators.hpp"
#include "hunch/kernels/sssp.hpp"
#include "hunch/run.hpp"
#include "hunch/schedule/buckets.hpp"
#include "hunch/schedule/for_each_task.hpp"
#include "hunch/schedule/multiqueue.hpp"
#include "hunch/schedule/snug.hpp"
#include "hunch/schedule/spray.hpp"
#include "hunch/schedule/stealing.hpp"
#include "hunch/schedule/strict.hpp"
#include "support/catch.hpp"
#include "support/references.hpp"

namespace {

template <class Body>
void for_each_queue(const Body& body) {
  const auto each = [&](const auto& queue) {
    for (const int threads : {1, 2, 16}) {
      CAPTURE(queue.name, threads);
      body(queue, threads);
    }
  };
  each(hunch::Snug{});
  each(hunch::StrictQueue{});
  each(hunch::SprayList{});
  each(hunch::WorkStealing{});
  each(hunch::MultiQueue{});
  each(hunch::Buckets{});
}

}  // namespace

TEST_CASE("no task is lost or run twice", "[schedule]") {
  for_each_queue([](const auto& queue, int threads) {
    // Task i makes tasks 2i and 2i + 1. Its plain write must be seen by those.
    std::vector<int> depths(1 << 13);
    depths[0] = -1;
    const std::vector<hunch::Task> first{{0, 1}};
    const auto body = [&](const hunch::Task& task, hunch::TaskPusher& pusher) {
      depths[task.item] += std::max(0, depths[task.item / 2]) + 1;
      for (std::uint64_t child = 2 * task.item;
           child < std::min<std::uint64_t>((2 * task.item) + 2, depths.size()); ++child) {
        pusher.push(
            {child % 5 == 0 ? infinity : static_cast<double>(hunch::detail::mix(child) % 50),
             child});
      }
    };
    REQUIRE(hunch::for_each_task(first, queue, body, {.threads = threads}) == depths.size() - 1);
    std::size_t wrong = 0;
    for (std::size_t item = 1; item < depths.size(); ++item)
      wrong +=
          static_cast<std::size_t>(depths[item]) != static_cast<std::size_t>(std::bit_width(item))
              ? 1
              : 0;
    REQUIRE(wrong == 0);
    REQUIRE(hunch::for_each_task({}, queue, body, {.threads = threads}) == 0);
  });
}

TEST_CASE("an exception in a task stops the run and reaches the caller", "[schedule]") {
  for_each_queue([](const auto& queue, int threads) {
    const std::vector<hunch::Task> first{{0, 0}, {0, 1}};
    const auto endless = [](const hunch::Task& task, hunch::TaskPusher& pusher) {
      if (task.item == 500) throw std::runtime_error("from a task");
      pusher.push({task.priority + 1, task.item + 2});
    };
    REQUIRE_THROWS_WITH(hunch::for_each_task(first, queue, endless, {.threads = threads}),
                        "from a task");
  });
}

TEST_CASE("every queue gives exact distances", "[schedule]") {
  for (const Graph& graph :
       {hunch::kron_graph(9), hunch::grid_graph(50), random_sample(2, 3000).graph()}) {
    const Vertex source = graph.out().targets().front();
    const auto truth = reference::distances(rows_of(graph.out()), source);
    const auto reached = static_cast<std::uint64_t>(
        std::ranges::count_if(truth, [](double distance) { return distance < infinity; }));
    for_each_queue([&](const auto& queue, int threads) {
      const auto result =
          hunch::run(graph, hunch::ShortestPaths{source}, queue, hunch::Threads{threads});
      REQUIRE((result.values == truth));
      const hunch::TaskCounts tasks = result.stats.tasks.value_or(hunch::TaskCounts{});
      REQUIRE(tasks.total - tasks.wasted == reached);
    });
  }
}

TEST_CASE("one worker takes a strict queue's tasks in order", "[schedule]") {
  std::vector<hunch::Task> tasks;
  tasks.reserve(500);
  for (std::uint64_t item = 0; item < 500; ++item)
    tasks.push_back({static_cast<double>(hunch::detail::mix(item) % 100), item});
  const auto order_by = [&](const auto& queue) {
    std::vector<double> order;
    hunch::for_each_task(
        tasks, queue,
        [&](const hunch::Task& task, hunch::TaskPusher&) { order.push_back(task.priority); },
        {.threads = 1});
    return order;
  };
  REQUIRE(std::ranges::is_sorted(order_by(hunch::StrictQueue{})));
  REQUIRE(std::ranges::is_sorted(order_by(hunch::Snug{})));
}

TEST_CASE("Snug's R rises under contention, and falls without it", "[schedule]") {
  constexpr std::size_t workers = 16;
  hunch::detail::SnugQueue queue({.workers = workers},
                                 {.reuses = 0, .local_pops = 0, .relaxation = 1, .batch = 1});
  for (std::uint64_t item = 0; item < 20000; ++item)
    queue.push(item % workers, std::array{hunch::Task{static_cast<double>(item), item}});
  std::vector<hunch::Task> taken;
  // All look before any claims, so the last to claim nearly always loses.
  for (int step = 0; step < 400; ++step) {
    for (std::size_t worker = 0; worker < workers; ++worker) queue.look(worker);
    for (std::size_t worker = 0; worker < workers; ++worker) queue.claim(worker, taken);
  }
  REQUIRE(queue.failed_claims() > 0);
  REQUIRE(queue.relaxation(workers - 1) > 3);
  for (int step = 0; step < 1000; ++step) queue.pop(workers - 1, taken);
  REQUIRE(queue.relaxation(workers - 1) == 1);
}
