// Runs release 0.2's example for several machines on the prepared file, and reads what it prints.
#include <array>
#include <iostream>
#include <sstream>
#include <string>

#include "distributed/on_ranks.hpp"

#define main(...)      \
  status_of_example(); \
  void example_on_ranks(__VA_ARGS__)
#include "examples/ranks.cpp"  // NOLINT(bugprone-suspicious-include)
#undef main

TEST_CASE("release 0.2's example ranks the pages of a stored graph") {
  world();
  std::string path = __FILE__;
  path.replace(path.rfind('/'), std::string::npos, "/files/wheel.hunch");
  std::array<char*, 2> arguments{path.data(), path.data()};
  std::stringstream printed;
  std::streambuf* const screen = std::cout.rdbuf(printed.rdbuf());
  example_on_ranks(2, arguments.data());
  std::cout.rdbuf(screen);

  // Each rank prints the pages that it owns.
  std::vector<double> scores;
  std::string name;
  for (double score = 0; printed >> name >> score;) scores.push_back(score);
  scores = world().joined(scores);
  REQUIRE(scores.size() == 10);
  // The hub's rank h solves h = 0.15 / 41 + 0.85 (1 - h) / 2.
  REQUIRE(std::ranges::max(scores) == Approx(((0.15 / 41) + 0.425) / 1.425).margin(1e-4));
}
