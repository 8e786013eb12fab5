// Decimal text to the nearest double, in any locale and with any standard library.
#pragma once

#include <array>
#include <cerrno>
#include <cfloat>
#include <charconv>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>

#include "hunch/core/finite.hpp"
#include "hunch/io/text/strings.hpp"

namespace hunch::detail {

inline std::string_view take_digits(std::string_view& text) {
  std::size_t length = 0;
  while (length < text.size() && is_digit(text[length])) ++length;
  const std::string_view digits = text.substr(0, length);
  text.remove_prefix(length);
  return digits;
}

/// For a library with no floating from_chars. `text` has no sign.
HUNCH_LAZY std::optional<double> parse_magnitude(std::string_view text) {
  const std::string_view whole = take_digits(text);
  std::string_view fraction;
  if (text.starts_with('.')) fraction = take_digits(text = text.substr(1));
  if (whole.empty() && fraction.empty()) return std::nullopt;
  std::int64_t exponent = 0;
  if (text.starts_with('e') || text.starts_with('E')) {
    const bool negative = text.substr(1).starts_with('-');
    text.remove_prefix(negative || text.substr(1).starts_with('+') ? 2 : 1);
    if (text.empty()) return std::nullopt;
    for (const char digit : take_digits(text))
      exponent = exponent > INT32_MAX ? exponent : (10 * exponent) + (digit - '0');
    if (negative) exponent = -exponent;
  }
  if (!text.empty()) return std::nullopt;
  exponent -= static_cast<std::int64_t>(fraction.size());

  constexpr std::uint64_t exact = std::uint64_t{1} << 53;
  std::uint64_t digits = 0;
  for (const std::string_view part : {whole, fraction}) {
    for (const char digit : part)
      digits = digits > exact ? digits : (10 * digits) + static_cast<unsigned>(digit - '0');
  }
  if (digits == 0) return 0.0;
  // Both operands are exact, so the one rounding is right (Clinger, 1990).
  static constexpr std::array<double, 23> powers{1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                 1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
  if (FLT_EVAL_METHOD == 0 && digits <= exact && exponent >= -22 && exponent <= 22) {
    const double power = powers[static_cast<std::size_t>(exponent < 0 ? -exponent : exponent)];
    return exponent < 0 ? static_cast<double>(digits) / power : static_cast<double>(digits) * power;
  }
  // Written without a decimal mark, a number reads the same in every locale.
  std::string plain(whole);
  plain.append(fraction).append("e").append(std::to_string(exponent));
  errno = 0;
  const double value = std::strtod(plain.c_str(), nullptr);
  if (errno == ERANGE && (value == 0 || !is_finite(value))) return std::nullopt;
  return value;
}

/// The whole of `text`. "nan" and "inf" are refused by their spelling, so that no compiler flag
/// can let them through.
HUNCH_APART inline std::optional<double> parse_real(std::string_view text) {
  const bool negative = text.starts_with('-');
  const std::string_view rest = text.substr(negative ? 1 : 0);
  if (rest.empty() || (!is_digit(rest.front()) && rest.front() != '.')) return std::nullopt;
#ifdef __cpp_lib_to_chars
  double value = 0;
  const auto parsed = std::from_chars(text.data(), text.data() + text.size(), value);
  if (parsed.ec != std::errc{} || parsed.ptr != text.data() + text.size()) return std::nullopt;
  return value;
#else
  const std::optional<double> value = parse_magnitude(rest);
  return value && negative ? -*value : value;
#endif
}

}  // namespace hunch::detail
