// The commands and their options, as a table that the command line and Python both read.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "request.hpp"

namespace cli {

struct Option {
  /// Checks one value and stores it.
  using Take = std::function<void(const std::string&)>;

  /// As the command line spells it: "--error", "-o,--output" or "GRAPH".
  std::string name;
  std::string value_name;
  std::string help;
  std::string group;
  /// A value, a flag, a flag with an opposite, or a list.
  std::variant<Take, bool*, std::optional<bool>*, std::vector<std::string>*, std::vector<double>*>
      target;
  std::string opposite{};
  bool required = false;
};

struct Grammar {
  Command command = Command::run;
  std::string name{};
  std::string summary{};
  std::string example{};
  std::vector<Option> options{};
};

/// The kernels, and then the other commands.
std::vector<std::string> command_names();
/// Its options write to `request`. Throws hunch::UsageError for an unknown name.
Grammar grammar_of(const std::string& command, Request& request);
/// Once the options that were `given` are taken: fills in what they imply, and refuses those that
/// do not go together.
void finish_request(const Grammar& grammar, const std::vector<std::string>& given,
                    Request& request);

}  // namespace cli
