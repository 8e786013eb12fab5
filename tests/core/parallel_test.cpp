#include "hunch/core/parallel.hpp"

#include <numeric>

#include "support/catch.hpp"

using hunch::detail::Team;

TEST_CASE("a loop visits each index once, on any number of threads", "[core]") {
  for (const int threads : {1, 2, 7, 70}) {
    for (const std::size_t count : {0, 1, 63, 10000}) {
      std::vector<int> visits(count);
      Team(threads).for_each(count, [&](std::size_t index) { ++visits[index]; }, 7);
      Team(threads).in_order().for_each(count, [&](std::size_t index) { ++visits[index]; }, 7);
      REQUIRE(visits == std::vector<int>(count, 2));
    }
  }
}

TEST_CASE("a sum rounds alike on any number of threads", "[core]") {
  const auto term = [](std::size_t index) { return 1 / (1 + static_cast<double>(index)); };
  REQUIRE(Team(1).sum(std::size_t{100000}, term, 100) ==
          Team(5).sum(std::size_t{100000}, term, 100));
}

TEST_CASE("select keeps the order", "[core]") {
  const auto chosen = Team(3).select(50000U, [](unsigned index) { return index % 3 == 1; });
  REQUIRE(chosen.size() == 16667);
  for (std::size_t at = 0; at < chosen.size(); at += 97) REQUIRE(chosen[at] == (3 * at) + 1);
}

TEST_CASE("an exception in a loop reaches the caller", "[core]") {
  const auto body = [](std::size_t task, std::size_t) {
    if (task == 40) throw std::runtime_error("from a task");
  };
  REQUIRE_THROWS_WITH(Team(4).for_tasks(100, body), "from a task");
  REQUIRE_THROWS_AS(Team(-1), hunch::UsageError);
}

TEST_CASE("a loop inside another is complete", "[core]") {
  const Team outside(3);
  std::vector<std::size_t> sums(4);
  outside.for_tasks(4, [&](std::size_t task, std::size_t) {
    sums[task] = outside.sum(std::size_t{1000}, [](std::size_t index) { return index; }, 10);
  });
  REQUIRE(sums == std::vector<std::size_t>(4, 499500));
}
