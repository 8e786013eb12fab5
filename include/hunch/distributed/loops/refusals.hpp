// What does not run on several ranks, and what does.
#pragma once

#include <string>

#include "hunch/core/errors.hpp"

namespace hunch::detail::mpi {

inline constexpr const char* kernels_that_apply =
    "pagerank, hits, labelprop, bfs, sssp, sswp and wcc";

[[noreturn]] inline void refuse_method(const std::string& name) {
  throw UsageError("the method " + name +
                   " does not run on several ranks; those that do are auto, exact and sync");
}

[[noreturn]] inline void refuse_queue(const std::string& name) {
  throw UsageError("the queue " + name +
                   " does not run on several ranks; the one that does is buckets");
}

}  // namespace hunch::detail::mpi
