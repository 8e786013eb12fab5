// The releases' programs, as a part of the library's tests in a build without hunch::compiled.
#include "support/catch.hpp"

// NOLINTBEGIN(bugprone-suspicious-include)
#define main first_release
#include "first_release.cpp"
#undef main
#define main second_release
#include "second/second_release.cpp"
#undef main
// NOLINTEND(bugprone-suspicious-include)

TEST_CASE("the releases' programs work with the headers alone", "[release]") {
  REQUIRE(first_release() == 0);
  REQUIRE(second_release() == 0);
}
