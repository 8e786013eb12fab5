// A discrete-event simulation on a queue alone. An event runs once all that it depends on have run;
// taken from the queue any earlier, it is wasted work.
#include <atomic>
#include <hunch/schedule/for_each_task.hpp>
#include <hunch/schedule/snug.hpp>
#include <iostream>
#include <random>
#include <vector>

int main(int argc, char** /*argv*/) {
  constexpr std::size_t events = 12000;
  std::mt19937 random(static_cast<unsigned>(argc));
  std::geometric_distribution<std::size_t> gap(1.0 / 100);
  std::vector<std::vector<std::size_t>> dependents(events);
  std::vector<std::atomic<int>> waiting_for(events);
  std::vector<hunch::Task> first;
  for (std::size_t event = 0; event < events; ++event) {
    if (waiting_for[event] == 0) first.push_back({static_cast<double>(event), event});
    for (int link = 0; link < 15; ++link) {
      const std::size_t later = event + 1 + gap(random);
      if (later >= events) continue;
      dependents[event].push_back(later);
      ++waiting_for[later];
    }
  }

  std::atomic<std::size_t> executed{0};
  const auto tasks = hunch::for_each_task(
      first, hunch::Snug{}, [&](const hunch::Task& task, hunch::TaskPusher& queue) {
        int ready = 0;
        if (!waiting_for[task.item].compare_exchange_strong(ready, -1)) return;
        ++executed;
        for (const std::size_t later : dependents[task.item]) {
          --waiting_for[later];
          queue.push({static_cast<double>(later), later});
        }
      });
  std::cout << executed << " events ran in " << tasks << " tasks\n";
}
