// run() and reduce(): a kernel, a graph, and any options and policies in any order.
#pragma once

#include "hunch/core/hide_macros.inc"

#include "hunch/tune/run_plan.hpp"

namespace hunch {

/// With no method among the options, the library picks one; with no error, the answer is accurate.
/// Throws UsageError for options that are out of range or at odds, and InputError for bad data.
template <Kernel K, detail::Option... Options>
Result<detail::AnswerOf<K>> run(const Graph& graph, const K& kernel, const Options&... options) {
  return detail::run_plan<detail::named_by<K, Options...>()>(
      graph, kernel, detail::plan_of<K>(options...),
      detail::start_among<detail::AnswerOf<K>>(options...));
}

/// Makes a reduction once, to give to many runs of this kernel or of others like it. The options
/// that matter are Threads and Seed.
template <Kernel K, Reducer R, detail::Option... Options>
Reduction reduce(const Graph& graph, const K& kernel, const R& reducer, const Options&... options) {
  return detail::reduce_by(graph, kernel, detail::plan_of<K>(reducer, options...));
}

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
