// Python's keyword arguments, read by the command line's grammar.
#pragma once

#include <map>
#include <string>

#include "request.hpp"

namespace hunch::driver {

/// `keywords` has no dashes. `graph` is a file, or what messages call a graph in memory. Throws
/// UsageError.
Request request_of(const std::string& command, const std::string& kernel, const std::string& graph,
                   const Given& keywords);

/// The keywords of a kernel that are about vertices, each with the name of its type.
std::map<std::string, std::string> inputs_of(const std::string& kernel);

/// How Python spells each option: "--no-header" is "header=False", and "--error" is "error=".
std::map<std::string, std::string> spellings();

}  // namespace hunch::driver
