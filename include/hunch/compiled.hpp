// The thin header of hunch::compiled: graphs, options, and run() for the built-in kernels, with
// none of the engine. A kernel of your own, a Stream or compare() needs the other headers.
#pragma once

#include "hunch/core/hide_macros.inc"

#ifndef HUNCH_COMPILED
// With no library to link, the same program is compiled from the headers.
#include "hunch/hunch.hpp"
#else

#include "hunch/graph/builder.hpp"
#include "hunch/graph/generators.hpp"
#include "hunch/io/read_graph.hpp"
#include "hunch/tune/plain_kernels.hpp"

namespace hunch_plain {

/// As the run() of hunch/run.hpp, but an option that does not suit the kernel throws UsageError.
template <std::copyable K, hunch::detail::Option... Options>
HUNCH_COLD hunch::Result<typename K::Answer> run(const hunch::Graph& graph, const K& kernel,
                                                 const Options&... options) {
  hunch::detail::Plan plan;
  (hunch::detail::apply(plan, options), ...);
  auto start = hunch::detail::start_among<typename K::Answer>(options...);
  return hunch::detail::run_plain(graph, kernel, plan, start, hunch::detail::all_suit<Options...>);
}

}  // namespace hunch_plain

namespace hunch {
using namespace hunch_plain;
}

#endif

#include "hunch/core/restore_macros.inc"
