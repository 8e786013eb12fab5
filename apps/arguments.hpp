// The command line of both programs: its parsing by the grammar, and its help.
#pragma once

#include <optional>
#include <string_view>

#include "request.hpp"

namespace hunch::driver {

/// Nothing if it only printed the help or the version. Throws UsageError.
/// With `on_ranks`, the program is hunch-mpi, and those are its commands.
std::optional<Request> parse_arguments(int count, const char* const* arguments,
                                       std::string_view on_ranks = {});

}  // namespace hunch::driver
