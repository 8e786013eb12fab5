// Runs a kernel that the thin header gives as plain data.
#pragma once

#include "hunch/tune/plain_kernels.hpp"
#include "hunch/tune/run_plan.hpp"

namespace hunch::detail {

/// `Type` is the kernel that the data stands for.
template <class Data>
struct KernelFor;

/// Copies the fields in their order.
template <Kernel K, std::copyable Data>
HUNCH_COLD K from_fields([[maybe_unused]] const Data& data) {
  static_assert(sizeof(K) == sizeof(Data) && std::same_as<AnswerOf<K>, typename Data::Answer>,
                "hunch: tune/plain_kernels.hpp must have the kernel's fields and answer");
  if constexpr (requires { K{{}, {}, {}, {}, {}, {}, {}}; }) {
    const auto& [a, b, c, d, e, f, g] = data;
    return {a, b, c, d, e, f, g};
  } else if constexpr (requires { K{{}, {}, {}, {}, {}}; }) {
    const auto& [a, b, c, d, e] = data;
    return {a, b, c, d, e};
  } else if constexpr (requires { K{{}, {}, {}, {}}; }) {
    const auto& [a, b, c, d] = data;
    return {a, b, c, d};
  } else if constexpr (requires { K{{}, {}, {}}; }) {
    const auto& [a, b, c] = data;
    return {a, b, c};
  } else if constexpr (requires { K{{}, {}}; }) {
    const auto& [a, b] = data;
    return {a, b};
  } else if constexpr (!std::is_empty_v<K>) {
    const auto& [a] = data;
    return {a};
  } else {
    return {};
  }
}

template <class Data, Answer A>
HUNCH_COLD Result<A> run_plain(const Graph& graph, const Data& data, Plan& plan, A& start,
                               bool (*suits)(Traits)) {
  // A kernel that has no plain form cannot be called so.
  if constexpr (requires { sizeof(Data); }) {
    using K = typename KernelFor<Data>::Type;
    if (suits(traits_of<K>())) {
      Ledger ledger;
      return run_compiled(graph, from_fields<K>(data), plan, start, ledger);
    }
  }
  throw UsageError(
      "one of these options does not apply to this kernel; docs/methods.md has the table of what "
      "does");
}

}  // namespace hunch::detail
