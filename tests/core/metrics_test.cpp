#include "hunch/core/metrics.hpp"

#include "support/catch.hpp"

TEST_CASE("a tie at the edge of the top counts as right", "[core]") {
  const std::vector<double> truth{5, 3, 3, 1};
  REQUIRE(hunch::detail::top_overlap(std::vector<double>{5, 1, 3, 2}, truth, 2) == 1);
  REQUIRE(hunch::detail::top_overlap(std::vector<double>{5, 1, 2, 3}, truth, 2) == 0.5);
}

TEST_CASE("the gaps across the edge of the top bound its wrong members", "[core]") {
  // The gaps are 0.01, 0.16 and 0.38.
  const std::vector<double> best{0.4, 0.2, 0.11, 0.1, 0.04, 0.02};
  REQUIRE(hunch::detail::certain_by_l1(best, 3, 0.009) == 3);
  REQUIRE(hunch::detail::certain_by_l1(best, 3, 0.16) == 2);
  REQUIRE(hunch::detail::certain_by_l1(best, 3, 0.18) == 1);
  REQUIRE(hunch::detail::certain_by_l1(best, 3, 0.6) == 0);
  REQUIRE(hunch::detail::certain_by_l1(std::vector<double>{0.5, 0.5}, 1, 0) == 0);
  REQUIRE(hunch::detail::certain_by_l1(std::vector<double>{0.5, 0.5}, 5, 1) == 2);
}

TEST_CASE("a split or a merged component places its smaller part wrong", "[core]") {
  const std::vector<hunch::Vertex> truth{0, 0, 0, 3, 3};
  REQUIRE(
      hunch::detail::partition_accuracy(std::vector<hunch::Vertex>{1, 1, 1, 4, 4}, truth).error ==
      0);
  REQUIRE(
      hunch::detail::partition_accuracy(std::vector<hunch::Vertex>{0, 0, 2, 3, 3}, truth).error ==
      Approx(0.2));
  REQUIRE(
      hunch::detail::partition_accuracy(std::vector<hunch::Vertex>{0, 0, 0, 0, 0}, truth).error ==
      Approx(0.4));
}

TEST_CASE("stretch counts a missed vertex apart", "[core]") {
  const double far = hunch::infinity;
  const auto accuracy = hunch::detail::ratio_accuracy(
      std::vector<double>{0, 3, far, far}, std::vector<double>{0, 2, 4, far}, far, "stretch");
  REQUIRE(accuracy.measures[0].value == 1.5);
  REQUIRE(accuracy.measures[2].value == 1);
  REQUIRE(accuracy.error == Approx(0.5));
}
