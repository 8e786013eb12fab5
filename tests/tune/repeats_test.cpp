#include <array>

#include "hunch/tune/comparison.hpp"
#include "support/catch.hpp"

TEST_CASE("a comparison repeats short runs, so that a lucky one stays off the front", "[tune]") {
  // The second row is as wrong as the first and slower, but for its first run. The third is long.
  std::vector<hunch::Comparison> rows(3);
  const std::array first{0.002, 0.001, 1.0};
  const std::array usual{0.002, 0.003, 1.0};
  for (std::size_t row = 0; row < rows.size(); ++row) rows[row].stats.seconds.compute = first[row];
  hunch::detail::time_again(rows, 1, {},
                            [&](std::size_t row) { return hunch::Seconds{.compute = usual[row]}; });
  hunch::detail::mark_pareto(rows);
  CHECK((rows[0].pareto && !rows[1].pareto));
  CHECK((rows[1].runs == 15 && rows[2].runs == 1));
}
