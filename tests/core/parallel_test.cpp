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

namespace {

using hunch::detail::millisecond;
using hunch::detail::Pace;

/// A team whose threads rest for as long as any test takes.
Team resting_team() {
  const auto pace = std::make_shared<Pace>([] { return false; });
  const auto later = hunch::detail::wall_time() + (3'600'000 * millisecond);
  pace->record(later, later + (10 * millisecond), 0);
  return Team(3).paced_by(pace);
}

bool in_region() {
#ifdef _OPENMP
  return omp_get_level() > 0;
#else
  return false;
#endif
}

}  // namespace

TEST_CASE("threads rest after a stall, for longer each time, and then try again", "[core]") {
  Pace pace([] { return false; });
  auto now = 1000 * millisecond;
  for (const int rest : {8, 32, 128, 128}) {
    REQUIRE(!pace.rests(now));
    pace.record(now, now + (4 * millisecond), 0);
    now += (4 + rest) * millisecond;
    REQUIRE(pace.rests(now - 1));
  }
  REQUIRE(pace.watches(now));
}

TEST_CASE("threads that have paid are forgiven a stall", "[core]") {
  Pace pace([] { return false; });
  auto now = 1000 * millisecond;
  for (int region = 0; region < 100; ++region, now += millisecond / 10)
    pace.record(now, now + (millisecond / 10), millisecond / 5);
  pace.record(now, now + (4 * millisecond), 0);
  REQUIRE(!pace.rests(now + (4 * millisecond)));
}

TEST_CASE("a crowded machine is believed at once, but not for ever", "[core]") {
  Pace pace([] { return true; });
  REQUIRE(pace.rests(1000 * millisecond));
  REQUIRE(pace.rests(1020 * millisecond));
  REQUIRE(!pace.rests(1100 * millisecond));
}

TEST_CASE("a resting team calls for help only with a long loop", "[core]") {
  const Team team = resting_team();
  const int helped = team.size() > 1 ? 1 : 0;
  std::vector<int> visits(1000);
  team.in_order().for_tasks(
      8, [&](std::size_t task, std::size_t) { visits[task] += in_region() ? 2 : 1; });
  REQUIRE(std::accumulate(visits.begin(), visits.end(), 0) == 8);

  std::ranges::fill(visits, 0);
  team.for_tasks(visits.size(), [&](std::size_t task, std::size_t) {
    const auto start = hunch::detail::thread_time();
    while (task == 0 && hunch::detail::thread_time() < start + millisecond) continue;
    visits[task] += in_region() ? 2 : 1;
  });
  REQUIRE(visits[0] == 1);
  REQUIRE(std::count(visits.begin() + 1, visits.end(), 1 + helped) == 999);
}

TEST_CASE("a task for each worker runs alone only once it is known to be short", "[core]") {
  const Team team = resting_team();
  std::vector<bool> regions;
  for (int turn = 0; turn < 20; ++turn) {
    bool region = false;
    team.for_tasks(team.size(), [&](std::size_t task, std::size_t) {
      if (task == 0) region = in_region();
    });
    regions.push_back(region);
  }
  REQUIRE(regions.front() == (team.size() > 1));
  REQUIRE(!regions.back());
}
