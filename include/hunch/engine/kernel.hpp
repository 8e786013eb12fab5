// What a kernel is, and what follows from its hooks.
#pragma once

#include <concepts>
#include <string>
#include <type_traits>

#include "hunch/engine/hooks.hpp"

namespace hunch {
namespace detail {

template <class K>
concept HasProgram = HasBind<K> || VertexProgram<K>;

}  // namespace detail

/// A vertex program, something that binds one to a graph, or something with rounds of its own.
template <class K>
concept Kernel = detail::HasProgram<K> || detail::HasSolve<K>;

namespace detail {

template <HasProgram K>
auto bind(const K& kernel, const Graph& graph, Rounds& rounds) {
  if constexpr (HasBind<K>) {
    return kernel.bind(graph, rounds);
  } else {
    return kernel;
  }
}

template <HasProgram K>
using ProgramOf = decltype(detail::bind(std::declval<const K&>(), std::declval<const Graph&>(),
                                        std::declval<Rounds&>()));

template <Kernel K>
auto empty_answer() {
  if constexpr (requires { typename K::Answer; }) {
    return typename K::Answer{};
  } else {
    return Values<typename ProgramOf<K>::Value>{};
  }
}

template <Kernel K>
using AnswerOf = decltype(empty_answer<K>());

template <class K>
concept HasScore = HasScoreOf<K, AnswerOf<K>>;

/// Its rounds settle at a known rate, so that their change bounds the error.
template <class K>
concept Contracts = HasProgram<K> && (HasContraction<K> || HasContraction<ProgramOf<K>>) &&
                    !(HasTraits<K> && requires { requires K::traits.family != Family::scores; });

template <Kernel K>
constexpr Traits traits_of() {
  check_kernel_hooks<K, AnswerOf<K>>();
  Traits traits;
  if constexpr (HasTraits<K>) traits = K::traits;
  if constexpr (HasProgram<K>) {
    using P = ProgramOf<K>;
    check_program_hooks<P>();
    traits.has_program = true;
    traits.has_influence = Combines<P> && HasInfluence<P>;
    traits.has_priority = Combines<P> && HasPriority<P> && traits.family == Family::monotone;
    // A kernel that declares nothing still reads Edge::weight.
    if constexpr (!HasTraits<K>) traits.weights = true;
    if constexpr (Contracts<K>) traits.bounds_l1 = !HasScore<K>;
  }
  traits.has_score =
      HasScore<K> || (!HasMetric<K> && std::is_arithmetic_v<typename AnswerOf<K>::Value>);
  return traits;
}

template <Kernel K>
Needs needs_of(const K& kernel) {
  Needs needs{.traits = traits_of<K>(), .weighted = traits_of<K>().weights};
  if constexpr (HasDescribe<K>) kernel.describe(needs);
  return needs;
}

template <Kernel K>
std::string metric_of() {
  if constexpr (Contracts<K>) {
    return "l1";
  } else if constexpr (HasMetric<K>) {
    return std::string(K::metric);
  } else {
    return "change";
  }
}

template <Kernel K>
double score_of(const K& kernel, const AnswerOf<K>& answer, Vertex vertex) {
  if constexpr (HasScore<K>) {
    return kernel.score(answer, vertex);
  } else {
    return static_cast<double>(answer.values[vertex]);
  }
}

}  // namespace detail
}  // namespace hunch
