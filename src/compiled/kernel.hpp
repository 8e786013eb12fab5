// Compiles a built-in kernel. target.cmake writes the files that name each of them.
#pragma once

#include "hunch/tune/any_kernel.hpp"

namespace hunch::detail {

template <Kernel K>
Result<AnswerOf<K>> run_compiled(const Graph& graph, const K& kernel, Plan& plan,
                                 AnswerOf<K>& start, Ledger& ledger) {
  return choose_and_execute(graph, kernel, plan, start, ledger);
}

template <Kernel K>
std::shared_ptr<AnyKernel> any_compiled(K kernel) {
  return std::make_shared<KernelOf<K>>(std::move(kernel));
}

}  // namespace hunch::detail

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type
#define HUNCH_COMPILE_KERNEL(K)                                                          \
  namespace hunch::detail {                                                              \
  template Result<AnswerOf<hunch::K>> run_compiled(const Graph&, const hunch::K&, Plan&, \
                                                   AnswerOf<hunch::K>&, Ledger&);        \
  template std::shared_ptr<AnyKernel> any_compiled(hunch::K);                            \
  }
// NOLINTEND(bugprone-macro-parentheses)
