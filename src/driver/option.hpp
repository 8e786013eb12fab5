// An option of a command, and the check of its values. The command line and Python both end here.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace hunch::driver {

using Scalar = std::variant<bool, std::uint64_t, double, std::string>;
using Scalars = std::vector<Scalar>;

std::string text_of(const Scalar& value);

enum class Type : std::uint8_t {
  flag,
  count,
  number,
  numbers,
  text,
  texts,
  // The rest are about vertices.
  vertex,
  vertices,
  // Files with a line for each vertex. Python may give arrays in their place.
  labels,
  weights,
  priors,
  // Files with a vertex on each line, or two.
  listed,
  pairs,
};

struct Option {
  /// As the command line spells it: "--error", or "GRAPH" for a positional.
  std::string name;
  Type type = Type::flag;
  /// What the help calls its value.
  std::string value_name{};
  std::string help{};
  /// The default of a number, which the help states.
  std::optional<double> fallback{};
  /// Of a count or a number.
  double least = 0;

  // A kernel's options leave the rest alone.
  std::string group = "Kernel";
  std::string opposite{};
  bool required = false;
  std::function<void(const Scalars&)> store{};

  bool is_list() const {
    return type == Type::numbers || type == Type::texts || type == Type::vertices;
  }
  bool is_file() const { return type >= Type::labels; }
  /// Each value as the type holds it: a bool, a whole number, a double or else text. A number may
  /// come as text. Throws UsageError.
  Scalars checked(Scalars given) const;
};

/// Null if there is none.
const Option* find_option(const std::vector<Option>& options, const std::string& name);

}  // namespace hunch::driver
