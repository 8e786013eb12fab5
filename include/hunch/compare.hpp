// compare(): the trade-off between time and error on one graph.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <vector>

#include "hunch/run.hpp"
#include "hunch/tune/comparison.hpp"
#include "hunch/tune/methods.hpp"

namespace hunch {

/// Runs every method that applies, over a few values of its parameters, and plain early stopping.
/// The first row is `exact`. The kernel needs an `accuracy` member, as the built-in ones have.
template <detail::Measurable K, detail::Option... Options>
std::vector<Comparison> compare(const Graph& graph, const K& kernel, const Options&... options) {
  return detail::compare_by(detail::all_methods(), graph, kernel, detail::plan_of<K>(options...),
                            1);
}

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
