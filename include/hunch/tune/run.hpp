// run() and reduce(): a kernel, a graph, and any options and policies in any order.
#pragma once

#include <utility>

#include "hunch/engine/execute.hpp"
#include "hunch/engine/policy.hpp"
#include "hunch/tune/choose.hpp"

namespace hunch {
namespace detail {

template <Kernel K, Option... Options>
Plan plan_of(const Options&... options) {
  Plan plan;
  static_assert((suits<Options>(traits_of<K>()) && ...),
                "hunch: one of these options does not apply to this kernel; docs/methods.md has "
                "the table of what does");
  (detail::apply(plan, options), ...);
  return plan;
}

/// Lets `auto` choose, with its time counted, and runs.
template <Kernel K>
Result<AnswerOf<K>> run_plan(const Graph& graph, const K& kernel, Plan plan, AnswerOf<K> start = {},
                             Ledger ledger = {}) {
  choose(graph, kernel, plan, !start.values.empty());
  return execute(graph, kernel, plan, std::move(start), std::move(ledger));
}

template <Kernel K>
Reduction reduce_by(const Graph& given, const K& kernel, const Plan& plan) {
  const Graph graph = prepared(kernel, given, Team(plan.threads));
  return *plan.reducers.front()(graph, {needs_of(kernel), plan.threads, plan.seed});
}

}  // namespace detail

/// With no method among the options, the library picks one; with no error, the answer is accurate.
/// Throws UsageError for options that are out of range or at odds, and InputError for bad data.
template <Kernel K, detail::Option... Options>
Result<detail::AnswerOf<K>> run(const Graph& graph, const K& kernel, const Options&... options) {
  detail::AnswerOf<K> start;
  [[maybe_unused]] const auto take_start = [&]<detail::Option O>(const O& option) {
    if constexpr (requires { option.answer; }) start = option.answer;
  };
  (take_start(options), ...);
  return detail::run_plan(graph, kernel, detail::plan_of<K>(options...), std::move(start));
}

/// Makes a reduction once, to give to many runs of this kernel or of others like it. The options
/// that matter are Threads and Seed.
template <Kernel K, Reducer R, detail::Option... Options>
Reduction reduce(const Graph& graph, const K& kernel, const R& reducer, const Options&... options) {
  return detail::reduce_by(graph, kernel, detail::plan_of<K>(reducer, options...));
}

}  // namespace hunch
