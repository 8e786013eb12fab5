// One command line of hunch-mpi.
#pragma once

#include "hunch/distributed/ranks/ranks.hpp"

namespace hunch::driver {

/// Collective. Returns the exit status, the same on every rank; the first rank prints any error.
int carry_out(detail::mpi::Ranks& world, int count, const char* const* arguments);

}  // namespace hunch::driver
