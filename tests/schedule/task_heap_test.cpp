#include "hunch/schedule/parts/task_heap.hpp"

#include <random>
#include <set>

#include "support/catch.hpp"

TEST_CASE("the lazy heap gives what a sorted set gives", "[schedule]") {
  for (unsigned seed = 0; seed < 10; ++seed) {
    std::mt19937 random(seed);
    hunch::detail::TaskHeap heap;
    std::set<std::pair<double, std::uint64_t>> truth;
    std::size_t wrong = 0;
    for (std::uint64_t item = 0; item < 6000 || !truth.empty(); ++item) {
      const auto draw = static_cast<double>(random() % 1000);
      const auto time = static_cast<double>(item);
      // Spread, tied, rising, falling, and with both infinities.
      const double priority =
          std::array{draw, std::floor(draw / 300), time + draw, -time,
                     draw < 400 ? (draw - 200.5) * hunch::infinity : draw}[seed % 5];
      if (item < 6000) {
        heap.push({priority, item});
        truth.emplace(priority, item);
      }
      wrong += heap.head() == truth.begin()->first ? 0 : 1;
      if (random() % (seed < 5 ? 4 : 40) != 0) continue;
      std::vector<hunch::Task> taken;
      heap.pop(std::min<std::size_t>(heap.size(), 1 + (random() % 5)), taken);
      for (const hunch::Task& task : taken)
        wrong +=
            task.priority == truth.begin()->first && truth.erase({task.priority, task.item}) == 1
                ? 0
                : 1;
    }
    CAPTURE(seed);
    REQUIRE((wrong == 0 && heap.size() == 0));
  }
}
