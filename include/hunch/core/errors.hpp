// The exceptions that the library throws.
#pragma once

#include <array>
#include <charconv>
#include <cstdint>
#include <stdexcept>
#include <string>

#include "hunch/core/lazy.hpp"

namespace hunch {

class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The data is wrong: a damaged file, an unknown vertex, a negative weight.
class InputError : public Error {
 public:
  using Error::Error;

  /// Reads "FILE:LINE: message", or "FILE: message" when `line` is 0.
  HUNCH_COLD InputError(const std::string& file, std::uint64_t line, const std::string& message)
      : Error((line == 0 ? file : file + ":" + std::to_string(line)) + ": " + message) {}
};

/// The request is wrong: a parameter out of range, or options that do not go together.
class UsageError : public Error {
 public:
  using Error::Error;
};

/// A result could not be written.
class OutputError : public Error {
 public:
  using Error::Error;
};

namespace detail {

/// The shortest text that reads back as the same number.
HUNCH_APART inline std::string number_text(double value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
}

/// `value` to a few significant digits, for messages.
HUNCH_APART inline std::string rounded_text(double value, int digits = 3) {
  std::array<char, 32> text{};
  char* const end = text.data() + text.size();
  return {text.data(),
          std::to_chars(text.data(), end, value, std::chars_format::general, digits).ptr};
}

/// Refuses a parameter that is not `valid`, naming its range.
HUNCH_COLD inline void require_range(bool valid, const char* name, double value,
                                     const char* range) {
  if (valid) return;
  throw UsageError(std::string(name) + " is " + number_text(value) + ", expected " + range);
}

}  // namespace detail
}  // namespace hunch
