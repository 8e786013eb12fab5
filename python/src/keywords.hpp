// Python's keyword arguments, read by the command line's grammar.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "request.hpp"

namespace binding {

/// Each option without its dashes, and its values as text. A flag's is "True" or "False".
using Keywords = std::map<std::string, std::vector<std::string>>;

/// `graph` is a file, or what messages call a graph in memory. Throws hunch::UsageError.
cli::Request request_of(const std::string& command, const std::string& kernel,
                        const std::string& graph, const Keywords& keywords);

/// How Python spells each option: "--no-header" is "header=False", and "--error" is "error=".
std::map<std::string, std::string> spellings();

}  // namespace binding
