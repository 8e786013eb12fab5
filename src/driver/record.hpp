// Named values, nested. The programs print them as JSON, and Python gets them as a dict.
#pragma once

#include <concepts>
#include <string>
#include <vector>

#include "option.hpp"

namespace hunch::driver {

struct Record {
  enum class Shape : std::uint8_t { object, list, scalar };

  Record() = default;
  Record(bool flag) : shape(Shape::scalar), value(flag) {}
  Record(double number) : shape(Shape::scalar), value(number) {}
  Record(const std::string& text) : shape(Shape::scalar), value(text) {}
  Record(const char*) = delete;
  template <std::integral T>
  Record(T count) : shape(Shape::scalar), value(static_cast<std::uint64_t>(count)) {}
  template <class T>
    requires std::same_as<T, Record> || std::integral<T> || std::same_as<T, std::string>
  Record(const std::vector<T>& list) : shape(Shape::list), items(list.begin(), list.end()) {}

  Record& add(const std::string& key, Record item);
  /// One line, with its end. A number that is not finite is null.
  std::string json() const;

  Shape shape = Shape::object;
  Scalar value{};
  std::vector<std::string> keys{};
  std::vector<Record> items{};
};

}  // namespace hunch::driver
