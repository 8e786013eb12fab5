// Compiles a built-in kernel's runs. The kernels come in a few groups, as they share the engine.
#pragma once

#include "hunch/tune/run_plan.hpp"

namespace hunch::detail {

template <Kernel K>
Result<AnswerOf<K>> run_compiled(const Graph& graph, const K& kernel, Plan& plan,
                                 AnswerOf<K>& start, Ledger& ledger) {
  return choose_and_execute(graph, kernel, plan, start, ledger);
}

}  // namespace hunch::detail

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type
#define HUNCH_COMPILE_KERNEL(K)                                         \
  template hunch::Result<hunch::K::Answer> hunch::detail::run_compiled( \
      const Graph&, const hunch::K&, Plan&, hunch::K::Answer&, Ledger&)
// NOLINTEND(bugprone-macro-parentheses)
