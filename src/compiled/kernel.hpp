// Compiles a built-in kernel. target.cmake writes the files that name each of them.
#pragma once

#include "hunch/tune/any_kernel.hpp"
#include "plain.hpp"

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
#define HUNCH_COMPILE_KERNEL(K)                                                             \
  namespace hunch_plain {                                                                   \
  struct K;                                                                                 \
  }                                                                                         \
  namespace hunch::detail {                                                                 \
  template Result<AnswerOf<hunch::K>> run_compiled(const Graph&, const hunch::K&, Plan&,    \
                                                   AnswerOf<hunch::K>&, Ledger&);           \
  template std::shared_ptr<AnyKernel> any_compiled(hunch::K);                               \
  template <>                                                                               \
  struct KernelFor<hunch_plain::K> {                                                        \
    using Type = hunch::K;                                                                  \
  };                                                                                        \
  template Result<AnswerOf<hunch::K>> run_plain(const Graph&, const hunch_plain::K&, Plan&, \
                                                AnswerOf<hunch::K>&, bool (*)(Traits));     \
  }
// NOLINTEND(bugprone-macro-parentheses)
