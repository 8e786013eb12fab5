#include "option.hpp"

#include <cmath>

#include "hunch/io/text/numbers.hpp"

namespace hunch::driver {

std::string text_of(const Scalar& value) {
  if (const auto* const flag = std::get_if<bool>(&value)) return *flag ? "True" : "False";
  if (const auto* const count = std::get_if<std::uint64_t>(&value)) return std::to_string(*count);
  if (const auto* const number = std::get_if<double>(&value)) return detail::number_text(*number);
  return std::get<std::string>(value);
}

namespace {

template <detail::Number T>
std::optional<T> number_in(const Scalar& value) {
  if (const auto* const text = std::get_if<std::string>(&value))
    return detail::parse_number<T>(*text);
  if (const auto* const count = std::get_if<std::uint64_t>(&value)) return static_cast<T>(*count);
  const auto* const number = std::get_if<double>(&value);
  if (number == nullptr || std::integral<T> || !std::isfinite(*number)) return std::nullopt;
  return static_cast<T>(*number);
}

}  // namespace

Scalars Option::checked(Scalars given) const {
  if (!is_list() && given.size() != 1)
    throw UsageError(name + " has " + std::to_string(given.size()) + " values, expected one");
  for (Scalar& value : given) {
    const auto require = [&](bool holds, const std::string& expected) {
      if (holds) return;
      throw UsageError(name + (is_list() ? " has " : " is ") + detail::in_quotes(text_of(value)) +
                       ", expected " + expected);
    };
    const std::string enough = "number, " + detail::number_text(least) + " or more";
    if (type == Type::flag) {
      require(std::holds_alternative<bool>(value), "True or False");
    } else if (type == Type::count) {
      const auto count = number_in<std::uint64_t>(value);
      require(count && static_cast<double>(*count) >= least, "a whole " + enough);
      value = *count;
    } else if (type == Type::number || type == Type::numbers) {
      const auto number = number_in<double>(value);
      require(number && *number >= least, "a " + enough);
      value = *number;
    } else {
      value = text_of(value);
    }
  }
  return given;
}

const Option* find_option(const std::vector<Option>& options, const std::string& name) {
  for (const Option& option : options) {
    if (option.name == name) return &option;
  }
  return nullptr;
}

}  // namespace hunch::driver
