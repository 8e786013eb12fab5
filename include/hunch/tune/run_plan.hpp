// From a caller's options to a finished run.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <utility>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/policy.hpp"
#include "hunch/engine/run/execute.hpp"
#include "hunch/tune/choose.hpp"
#include "hunch/tune/compiled.hpp"

namespace hunch::detail {

template <Kernel K, Option... Options>
constexpr void require_suited() {
  static_assert(all_suit<Options...>(traits_of<K>()),
                "hunch: one of these options does not apply to this kernel; docs/methods.md has "
                "the table of what does");
}

template <Kernel K, Option... Options>
HUNCH_COLD Plan plan_of(const Options&... options) {
  require_suited<K, Options...>();
  Plan plan;
  (detail::apply(plan, options), ...);
  return plan;
}

/// What a run with these options can come to. `auto` peels trees for a kernel that counts paths.
template <Kernel K, Option... Options>
constexpr Named named_by() {
  return {.reducers = traits_of<K>().counts_paths ||
                      ((Reducer<Options> || std::derived_from<Options, Reduction>) || ...),
          .orders = ((Filter<Options> || Scheduler<Options> ||
                      OneOf<Options, Synchronous, InPlace, Frontier>) ||
                     ...)};
}

template <Named May = Named{}, Kernel K>
HUNCH_COLD Result<AnswerOf<K>> choose_and_execute(const Graph& graph, const K& kernel, Plan& plan,
                                                  AnswerOf<K>& start, Ledger& ledger) {
  choose(graph, kernel, plan, !start.values.empty());
  return execute<May>(graph, kernel, plan, std::move(start), std::move(ledger));
}

/// The same. Only hunch::compiled defines it.
template <Kernel K>
Result<AnswerOf<K>> run_compiled(const Graph& graph, const K& kernel, Plan& plan,
                                 AnswerOf<K>& start, Ledger& ledger);

/// Lets `auto` choose, with its time counted, and runs.
template <Named May = Named{}, Kernel K>
HUNCH_COLD Result<AnswerOf<K>> run_plan(const Graph& graph, const K& kernel, Plan plan,
                                        AnswerOf<K> start = {}, Ledger ledger = {}) {
  if constexpr (IsCompiled<K>) {
    return run_compiled(graph, kernel, plan, start, ledger);
  } else {
    return choose_and_execute<May>(graph, kernel, plan, start, ledger);
  }
}

template <Kernel K>
Reduction reduce_by(const Graph& given, const K& kernel, const Plan& plan) {
  const Graph graph = prepared(kernel, given, Team(plan.threads));
  return *plan.reducers.front()(graph, {needs_of(kernel), plan.threads, plan.seed});
}

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
