// The commands and their options, as a table that the command line and Python both read.
#pragma once

#include <string>
#include <vector>

#include "request.hpp"

namespace hunch::driver {

struct Grammar {
  Command command = Command::run;
  std::string name{};
  std::string summary{};
  std::string example{};
  std::vector<Option> options{};
};

/// The kernels, and then the other commands.
std::vector<std::string> command_names();
/// Its options write to `request`. Throws UsageError for an unknown name.
Grammar grammar_of(const std::string& command, Request& request);
/// Checks and stores the values of the grammar's options, fills in what they imply, and refuses
/// those that do not go together.
void fill_request(const Grammar& grammar, const Given& given, Request& request);

}  // namespace hunch::driver
