// Every member that the engine looks for in a kernel, each a concept. docs/writing-a-kernel.md says
// what they mean. A member function with a hook's name and another signature fails to compile.
#pragma once

#include <concepts>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <type_traits>

#include "hunch/engine/rounds.hpp"
#include "hunch/engine/tracker.hpp"
#include "hunch/engine/traits.hpp"

namespace hunch {

struct Accuracy;

namespace detail {

// What a vertex program must have.

template <class P>
concept HasInitial = requires(const P& program, Vertex vertex) {
  { program.initial(vertex) } -> std::same_as<typename P::Value>;
};

template <class P>
concept HasSend =
    requires(const P& program, const typename P::Value& value) { program.send(Vertex{}, value); };

/// What a vertex shows its neighbours: its value, unless the program has `send`.
template <HasInitial P>
auto sent(const P& program, Vertex vertex, const typename P::Value& value) {
  if constexpr (HasSend<P>) {
    return program.send(vertex, value);
  } else {
    return value;
  }
}

template <HasInitial P>
using SentOf = decltype(sent(std::declval<const P&>(), 0, std::declval<typename P::Value>()));
template <HasInitial P>
using MessageOf = decltype(std::declval<const P&>().gather(std::declval<SentOf<P>>(), Edge{}));

/// Messages are combined two at a time, in any order.
template <class P>
concept Combines =
    HasInitial<P> && requires(const P& program, typename P::Value value, MessageOf<P> message) {
      { program.identity() } -> std::convertible_to<MessageOf<P>>;
      { program.combine(message, message) } -> std::convertible_to<MessageOf<P>>;
      { program.apply(Vertex{}, value, message) } -> std::convertible_to<typename P::Value>;
    };

/// With no `combine`, a vertex gets all of its messages at once, and may reorder them.
template <class P>
concept Collects = HasInitial<P> && requires(const P& program, typename P::Value value,
                                             std::span<MessageOf<P>> messages) {
  { program.apply(Vertex{}, value, messages) } -> std::convertible_to<typename P::Value>;
};

}  // namespace detail

/// Says what one vertex does; the engine supplies the loops.
template <class P>
concept VertexProgram = (detail::Combines<P> || detail::Collects<P>) &&
                        detail::Plain<typename P::Value> && !std::same_as<typename P::Value, bool>;

namespace detail {

// What a vertex program may have.

template <class P>
concept HasChange = requires(const P& program, const typename P::Value& value) {
  { program.change(value, value) } -> std::convertible_to<double>;
};

template <class P>
concept HasBeforeRound = requires(P& program, std::span<const typename P::Value> values) {
  program.before_round(values);
};

template <class P>
concept HasRoundMeasure = requires(const P& program) {
  { program.round_measure(1.0) } -> std::convertible_to<double>;
};

template <class P>
concept HasInfluence = requires(const P& program, typename P::Value value, MessageOf<P> message) {
  { program.influence(value, message, message) } -> std::convertible_to<double>;
};

template <class P>
concept HasRescale = requires(const P& program, MessageOf<P> total) {
  { program.rescale(total, 1.0) } -> std::convertible_to<MessageOf<P>>;
};

/// The kernel may have it in place of the program that it binds.
template <class P>
concept HasContraction = requires(const P& program) {
  { program.contraction() } -> std::convertible_to<double>;
};

template <class P>
concept HasActive = requires(const P& program, typename P::Value value) {
  { program.active(Vertex{}, value) } -> std::convertible_to<bool>;
};

template <class P>
concept HasStartVertices = requires(const P& program) {
  { program.start_vertices() } -> std::convertible_to<std::span<const Vertex>>;
};

template <class P>
concept HasPriority = requires(const P& program, typename P::Value value) {
  { program.priority(Vertex{}, value) } -> std::convertible_to<double>;
};

template <class P>
concept HasPriorityStep = requires(const P& program) {
  { program.priority_step() } -> std::convertible_to<double>;
};

template <class P>
concept HasGoalVertex = requires(const P& program) {
  { program.goal_vertex() } -> std::convertible_to<Vertex>;
};

template <class P>
concept HasMostLevels = requires(const P& program) {
  { program.most_levels() } -> std::convertible_to<std::size_t>;
};

template <class P>
concept HasHedgedOffer = requires(const P& program, typename P::Value value) {
  { program.hedged_offer(value, Edge{}) } -> std::convertible_to<MessageOf<P>>;
};

template <class P>
concept HasFinalGuarantee = requires(const P& program) {
  { program.final_guarantee() } -> std::same_as<Guarantee>;
};

template <class P>
concept HasEdgeChanged =
    requires(P& program, const EdgeChange& change) { program.edge_changed(change); };

template <class P>
concept AlwaysSettles = requires { requires P::always_settles; };

template <class P>
concept IgnoresEnds = requires { requires P::ignores_ends; };

template <class P>
concept ReadsWholeWeights = requires { requires P::whole_weights; };

// What a kernel must have: to be a vertex program, or one of these.

template <class K>
concept HasBind = requires(const K& kernel, const Graph& graph, Rounds& rounds) {
  { kernel.bind(graph, rounds) } -> VertexProgram;
};

template <class K>
concept HasSolve =
    requires(const K& kernel, const Graph& graph, Rounds& rounds, typename K::Answer start) {
      {
        kernel.solve(graph, rounds, std::move(start))
      } -> std::same_as<Solution<typename K::Answer>>;
    };

// What a kernel may have. A is its answer.

template <class K>
concept HasTraits = requires {
  { K::traits } -> std::convertible_to<Traits>;
};

template <class K>
concept HasMetric = requires { std::string(K::metric); };

template <class K>
concept IsExactOrNothing = requires { requires K::exact_or_nothing; };

template <class K>
concept SolvesUnderQueues = requires { requires K::solves_under_queues; };

template <class K>
concept HasCheck = requires(const K& kernel, const Graph& graph) { kernel.check(graph); };

template <class K>
concept HasCheckError = requires(const K& kernel) { kernel.check_error(1.0); };

template <class K>
concept HasDescribe = requires(const K& kernel, Needs& needs) { kernel.describe(needs); };

template <class K>
concept HasReadAs = requires(const K& kernel, const Graph& graph) {
  { kernel.read_as(graph, 1) } -> std::convertible_to<Graph>;
};

template <class K, class A>
concept HasAcceptsStart = requires(const K& kernel, const Graph& graph, const A& start) {
  { kernel.accepts_start(graph, start) } -> std::convertible_to<bool>;
};

template <class K>
concept HasSeededOn = requires(const K& kernel, const Reduction& reduction) {
  kernel.on(reduction, std::uint64_t{});
};

template <class K>
concept HasOn = HasSeededOn<K> ||
                requires(const K& kernel, const Reduction& reduction) { kernel.on(reduction); };

template <class K, class A>
concept HasLift = requires(const K& kernel, const Graph& graph, const Reduction& reduction,
                           Solution<A> reduced, Rounds& rounds) {
  { kernel.lift(graph, reduction, std::move(reduced), rounds) } -> std::same_as<Solution<A>>;
};

template <class K, class A>
concept HasCertify = requires(const K& kernel, const Graph& graph, A& answer, Rounds& rounds) {
  { kernel.certify(graph, answer, rounds) } -> std::convertible_to<Guarantee>;
};

template <class K, class A>
concept HasFinish = requires(const K& kernel, const Graph& graph, A& answer, Rounds& rounds) {
  kernel.finish(graph, answer, rounds);
};

template <class K, class A>
concept HasScoreOf = requires(const K& kernel, const A& answer) {
  { kernel.score(answer, Vertex{}) } -> std::convertible_to<double>;
};

template <class K, class A>
concept HasCertain = requires(const K& kernel, const A& answer, std::span<const Vertex> top) {
  { kernel.certain(answer, top) } -> std::convertible_to<std::size_t>;
};

template <class K, class A>
concept HasAccuracy = requires(const K& kernel, const Graph& graph, const A& answer) {
  { kernel.accuracy(graph, answer, answer, std::size_t{}) } -> std::same_as<Accuracy>;
};

template <class K>
concept HasReference = requires(const K& kernel) {
  { kernel.reference() } -> std::same_as<K>;
};

template <class K>
concept HasGrowTo = requires(K& kernel) { kernel.grow_to(Vertex{}); };

template <class K, class A>
concept HasTrack = requires(const K& kernel, const Graph& graph, const A& answer, Rounds& rounds) {
  { kernel.track(graph, answer, rounds) } -> std::convertible_to<std::unique_ptr<Tracker<A>>>;
};

/// A field may have a hook's name, as `target` and `score` well might.
template <class T>
concept FunctionAddress =
    std::is_member_function_pointer_v<T> || std::is_function_v<std::remove_pointer_t<T>>;

#define HUNCH_DETAIL_HOOK(name, holds, signature)                                       \
  static_assert((holds) || !requires { requires FunctionAddress<decltype(&T::name)>; }, \
                "hunch: the hook `" #name "` has the wrong signature; expected `" signature "`")

template <VertexProgram T>
constexpr void check_program_hooks() {
  HUNCH_DETAIL_HOOK(send, HasSend<T>, "Sent send(Vertex, Value) const");
  HUNCH_DETAIL_HOOK(change, HasChange<T>, "double change(Value, Value) const");
  HUNCH_DETAIL_HOOK(before_round, HasBeforeRound<T>, "void before_round(std::span<const Value>)");
  HUNCH_DETAIL_HOOK(round_measure, HasRoundMeasure<T>, "double round_measure(double) const");
  HUNCH_DETAIL_HOOK(influence, HasInfluence<T>, "double influence(Value, Message, Message) const");
  HUNCH_DETAIL_HOOK(rescale, HasRescale<T>, "Message rescale(Message, double) const");
  HUNCH_DETAIL_HOOK(contraction, HasContraction<T>, "double contraction() const");
  HUNCH_DETAIL_HOOK(active, HasActive<T>, "bool active(Vertex, Value) const");
  HUNCH_DETAIL_HOOK(start_vertices, HasStartVertices<T>,
                    "std::span<const Vertex> start_vertices() const");
  HUNCH_DETAIL_HOOK(priority, HasPriority<T>, "double priority(Vertex, Value) const");
  HUNCH_DETAIL_HOOK(priority_step, HasPriorityStep<T>, "double priority_step() const");
  HUNCH_DETAIL_HOOK(goal_vertex, HasGoalVertex<T>, "Vertex goal_vertex() const");
  HUNCH_DETAIL_HOOK(most_levels, HasMostLevels<T>, "std::size_t most_levels() const");
  HUNCH_DETAIL_HOOK(hedged_offer, HasHedgedOffer<T>,
                    "Message hedged_offer(Value, const Edge&) const");
  HUNCH_DETAIL_HOOK(final_guarantee, HasFinalGuarantee<T>, "Guarantee final_guarantee() const");
  HUNCH_DETAIL_HOOK(edge_changed, HasEdgeChanged<T>, "void edge_changed(const EdgeChange&)");
}

template <class T, Answer A>
constexpr void check_kernel_hooks() {
  HUNCH_DETAIL_HOOK(bind, HasBind<T>, "Program bind(const Graph&, Rounds&) const");
  HUNCH_DETAIL_HOOK(solve, HasSolve<T>,
                    "Solution<Answer> solve(const Graph&, Rounds&, Answer) const");
  HUNCH_DETAIL_HOOK(contraction, HasContraction<T>, "double contraction() const");
  HUNCH_DETAIL_HOOK(check, HasCheck<T>, "void check(const Graph&) const");
  HUNCH_DETAIL_HOOK(check_error, HasCheckError<T>, "void check_error(double) const");
  HUNCH_DETAIL_HOOK(describe, HasDescribe<T>, "void describe(Needs&) const");
  HUNCH_DETAIL_HOOK(read_as, HasReadAs<T>, "Graph read_as(const Graph&, int threads) const");
  HUNCH_DETAIL_HOOK(accepts_start, (HasAcceptsStart<T, A>),
                    "bool accepts_start(const Graph&, const Answer&) const");
  HUNCH_DETAIL_HOOK(on, HasOn<T>, "Kernel on(const Reduction&) const");
  HUNCH_DETAIL_HOOK(
      lift, (HasLift<T, A>),
      "Solution<Answer> lift(const Graph&, const Reduction&, Solution<Answer>, Rounds&) const");
  HUNCH_DETAIL_HOOK(certify, (HasCertify<T, A>),
                    "Guarantee certify(const Graph&, const Answer&, Rounds&) const");
  HUNCH_DETAIL_HOOK(finish, (HasFinish<T, A>), "void finish(const Graph&, Answer&, Rounds&) const");
  HUNCH_DETAIL_HOOK(score, (HasScoreOf<T, A>), "double score(const Answer&, Vertex) const");
  HUNCH_DETAIL_HOOK(certain, (HasCertain<T, A>),
                    "std::size_t certain(const Answer&, std::span<const Vertex>) const");
  HUNCH_DETAIL_HOOK(
      accuracy, (HasAccuracy<T, A>),
      "Accuracy accuracy(const Graph&, const Answer&, const Answer&, std::size_t) const");
  HUNCH_DETAIL_HOOK(reference, HasReference<T>, "Kernel reference() const");
  HUNCH_DETAIL_HOOK(grow_to, HasGrowTo<T>, "void grow_to(Vertex count)");
  HUNCH_DETAIL_HOOK(
      track, (HasTrack<T, A>),
      "std::unique_ptr<Tracker<Answer>> track(const Graph&, const Answer&, Rounds&) const");
}

#undef HUNCH_DETAIL_HOOK

}  // namespace detail
}  // namespace hunch
