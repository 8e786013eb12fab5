// One command of the program: it loads the graph, runs, and prints or saves what was found.
#pragma once

#include "request.hpp"

namespace hunch::driver {

void carry_out(const Request& request);

}  // namespace hunch::driver
