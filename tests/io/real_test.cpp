#include "hunch/io/text/real.hpp"

#include <bit>
#include <cstdio>
#include <random>

#include "support/catch.hpp"

TEST_CASE("the portable parser gives back every double that printf wrote", "[io]") {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 20000; ++trial) {
    const double value = trial % 2 == 0 ? std::bit_cast<double>(random() % 0x7ff0000000000000)
                                        : static_cast<double>(random() % 100000000) / 1000;
    std::array<char, 64> text{};
    static_cast<void>(
        std::snprintf(text.data(), text.size(), trial % 4 == 1 ? "%.3f" : "%.17g", value));
    if (hunch::detail::parse_magnitude(text.data()) != value) FAIL(text.data());
  }
  // The first lies halfway between two doubles, and the second just above that.
  REQUIRE(hunch::detail::parse_magnitude("9007199254740993") == 0x1p53);
  REQUIRE(hunch::detail::parse_magnitude("9007199254740993.00000000000000001") == 0x1p53 + 2);
  REQUIRE(hunch::detail::parse_magnitude("5e-324") == 0x1p-1074);
  REQUIRE(hunch::detail::parse_magnitude(".5E+1") == 5);
}

TEST_CASE("what is no finite number is refused by both parsers", "[io]") {
  for (const char* text : {"", ".", "e5", "1e", "1e+", "1e+-2", "1.2.3", "0x10", "1 ", "1,5", "nan",
                           "inf", "-inf", "1e309", "1e-999", "1e99999999999999999999"}) {
    CAPTURE(text);
    REQUIRE_FALSE(hunch::detail::parse_magnitude(text));
    REQUIRE_FALSE(hunch::detail::parse_real(text));
  }
}
