// A simulation, not a timing: 2 to 64 virtual workers drive the real queues in seeded lock step. In
// each step all of them look, then claim in a random order, then run one task each and push.
// Usage: queue_study GRAPH.hunch SOURCE. Prints queue, workers, tasks, wasted tasks, failed claims.
#include <algorithm>
#include <iostream>
#include <numeric>
#include <random>
#include <vector>

#include "hunch/engine/search/sample.hpp"
#include "hunch/schedule/buckets.hpp"
#include "hunch/schedule/multiqueue.hpp"
#include "hunch/schedule/snug.hpp"
#include "hunch/schedule/spray.hpp"
#include "hunch/schedule/stealing.hpp"
#include "hunch/schedule/strict.hpp"
#include "open_graph.hpp"

namespace {

using hunch::Task;
using hunch::Vertex;

/// As in the paper, a task is wasted if it relaxes edges from a distance that is not the final one.
class LockStep {
 public:
  LockStep(const hunch::Graph& graph, hunch::detail::ClaimingQueue& queue, std::size_t workers)
      : graph_(graph),
        queue_(queue),
        order_(workers),
        held_(workers),
        distances_(graph.vertex_count(), hunch::infinity) {
    std::iota(order_.begin(), order_.end(), 0);
  }

  void run(Vertex source, unsigned seed) {
    std::mt19937 random(seed);
    distances_[source] = 0;
    queue_.push(0, std::array{Task{0, source}});
    for (live_ = 1; live_ > 0;) {
      std::ranges::shuffle(order_, random);
      for (const std::size_t worker : order_) queue_.look(worker);
      for (const std::size_t worker : order_) queue_.claim(worker, held_[worker]);
      // The tasks of one step run at once, so none sees what another improves.
      for (std::vector<Task>& tasks : held_)
        live_ -= std::erase_if(
            tasks, [&](const Task& task) { return distances_[task.item] < task.priority; });
      for (const std::size_t worker : order_) relax(worker);
    }
  }

  std::uint64_t tasks() const { return tasks_; }
  std::uint64_t wasted() const {
    return tasks_ - static_cast<std::uint64_t>(std::ranges::count_if(
                        distances_, [](double distance) { return distance < hunch::infinity; }));
  }

 private:
  void relax(std::size_t worker) {
    created_.clear();
    for (const Task& task : held_[worker]) {
      graph_.out().for_each_edge(static_cast<Vertex>(task.item), [&](Vertex target, double weight) {
        if (task.priority + weight < distances_[target])
          created_.push_back({distances_[target] = task.priority + weight, target});
      });
    }
    tasks_ += held_[worker].size();
    live_ += created_.size() - held_[worker].size();
    held_[worker].clear();
    if (!created_.empty()) queue_.push(worker, created_);
  }

  const hunch::Graph& graph_;
  hunch::detail::ClaimingQueue& queue_;
  std::vector<std::size_t> order_;
  std::vector<std::vector<Task>> held_;
  std::vector<Task> created_;
  std::vector<double> distances_;
  std::uint64_t live_ = 0;
  std::uint64_t tasks_ = 0;
};

template <hunch::Scheduler S>
void study(const hunch::Graph& graph, Vertex source, const S& scheduler) {
  for (std::size_t workers = 2; workers <= 64; workers *= 2) {
    const auto made =
        scheduler.start({.workers = workers,
                         .step = hunch::detail::EdgeSample(graph.out(), [&](hunch::EdgeIndex arc) {
                                   return graph.out().weight(arc);
                                 }).length});
    auto& queue = dynamic_cast<hunch::detail::ClaimingQueue&>(*made);
    LockStep steps(graph, queue, workers);
    steps.run(source, 1);
    std::cout << S::name << ' ' << workers << ' ' << steps.tasks() << ' ' << steps.wasted() << ' '
              << queue.failed_claims() << '\n';
  }
}

}  // namespace

int main(int count, char** arguments) {
  if (count != 3) {
    std::cerr << "usage: queue_study GRAPH.hunch SOURCE\n";
    return 2;
  }
  const hunch::Graph graph = open_graph(arguments[1]);
  const Vertex source = graph.vertex(arguments[2]);
  study(graph, source, hunch::Snug{.batch = 1});
  study(graph, source, hunch::StrictQueue{});
  study(graph, source, hunch::SprayList{});
  study(graph, source, hunch::WorkStealing{.batch = 1});
  study(graph, source, hunch::MultiQueue{.batch = 1});
  study(graph, source, hunch::Buckets{.batch = 1});
}
