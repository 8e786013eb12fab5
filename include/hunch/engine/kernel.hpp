// What a kernel is. docs/writing-a-kernel.md describes each member.
#pragma once

#include <concepts>
#include <span>
#include <string>
#include <type_traits>

#include "hunch/engine/rounds.hpp"
#include "hunch/engine/traits.hpp"

namespace hunch {
namespace detail {

template <class P>
concept HasValues = requires(const P& program, Vertex vertex) {
  { program.initial(vertex) } -> std::same_as<typename P::Value>;
};

/// What a vertex shows its neighbours: its value, unless the program has `send`.
template <HasValues P>
auto sent(const P& program, Vertex vertex, const typename P::Value& value) {
  if constexpr (requires { program.send(vertex, value); }) {
    return program.send(vertex, value);
  } else {
    return value;
  }
}

template <HasValues P>
using SentOf = decltype(sent(std::declval<const P&>(), 0, std::declval<typename P::Value>()));
template <HasValues P>
using MessageOf = decltype(std::declval<const P&>().gather(std::declval<SentOf<P>>(), Edge{}));

/// Messages are combined two at a time, in any order.
template <class P>
concept Combines =
    HasValues<P> && requires(const P& program, typename P::Value value, MessageOf<P> message) {
      { program.identity() } -> std::convertible_to<MessageOf<P>>;
      { program.combine(message, message) } -> std::convertible_to<MessageOf<P>>;
      { program.apply(Vertex{}, value, message) } -> std::convertible_to<typename P::Value>;
    };

/// With no `combine`, a vertex gets all of its messages at once, and may reorder them.
template <class P>
concept Collects = HasValues<P> && requires(const P& program, typename P::Value value,
                                            std::span<MessageOf<P>> messages) {
  { program.apply(Vertex{}, value, messages) } -> std::convertible_to<typename P::Value>;
};

}  // namespace detail

/// Says what one vertex does; the engine supplies the loops.
template <class P>
concept VertexProgram = (detail::Combines<P> || detail::Collects<P>) &&
                        detail::Plain<typename P::Value> && !std::same_as<typename P::Value, bool>;

namespace detail {

template <class K>
concept Binds = requires(const K& kernel, const Graph& graph, Rounds& rounds) {
  { kernel.bind(graph, rounds) } -> VertexProgram;
};

template <class K>
concept HasProgram = Binds<K> || VertexProgram<K>;

template <class K>
concept Solves =
    requires(const K& kernel, const Graph& graph, Rounds& rounds, typename K::Answer start) {
      {
        kernel.solve(graph, rounds, std::move(start))
      } -> std::same_as<Solution<typename K::Answer>>;
    };

}  // namespace detail

/// A vertex program, something that binds one to a graph, or something with rounds of its own.
template <class K>
concept Kernel = detail::HasProgram<K> || detail::Solves<K>;

namespace detail {

template <HasProgram K>
auto bind(const K& kernel, const Graph& graph, Rounds& rounds) {
  if constexpr (Binds<K>) {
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

template <class P>
concept HasInfluence =
    Combines<P> && requires(const P& program, typename P::Value value, MessageOf<P> message) {
      { program.influence(value, message, message) } -> std::convertible_to<double>;
    };

template <class P>
concept HasPriority = Combines<P> && requires(const P& program, typename P::Value value) {
  { program.priority(Vertex{}, value) } -> std::convertible_to<double>;
};

template <class K>
concept HasScore = requires(const K& kernel, const AnswerOf<K>& answer) {
  { kernel.score(answer, Vertex{}) } -> std::convertible_to<double>;
};

template <Kernel K>
constexpr Traits traits_of() {
  Traits traits;
  if constexpr (requires { K::traits; }) traits = K::traits;
  if constexpr (HasProgram<K>) {
    traits.has_program = true;
    traits.has_influence = HasInfluence<ProgramOf<K>>;
    traits.has_priority = HasPriority<ProgramOf<K>> && traits.family == Family::monotone;
    // A kernel that declares nothing still reads Edge::weight.
    if constexpr (!requires { K::traits; }) traits.weights = true;
  }
  traits.has_score = HasScore<K> || (!requires { K::metric; } &&
                                     std::is_arithmetic_v<typename AnswerOf<K>::Value>);
  return traits;
}

template <Kernel K>
Needs needs_of(const K& kernel) {
  Needs needs{.traits = traits_of<K>(), .weighted = traits_of<K>().weights};
  if constexpr (requires { kernel.describe(needs); }) kernel.describe(needs);
  return needs;
}

template <Kernel K>
std::string metric_of() {
  if constexpr (requires { K::metric; }) return K::metric;
  return "change";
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
