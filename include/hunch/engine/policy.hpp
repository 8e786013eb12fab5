// The three kinds of policy, and whether an option suits a kernel.
#pragma once

#include <concepts>
#include <memory>
#include <string>
#include <string_view>

#include "hunch/core/lazy.hpp"
#include "hunch/engine/options.hpp"

namespace hunch {

template <class P>
concept Policy = std::copy_constructible<P> && requires(Traits traits) {
  { P::name } -> std::convertible_to<std::string_view>;
  { P::suits(traits) } -> std::same_as<bool>;
};

/// Makes a smaller graph for the unchanged kernel to run on.
template <class P>
concept Reducer =
    Policy<P> && requires(const P& policy, const Graph& graph, const ReduceContext& context) {
      { policy.reduce(graph, context) } -> std::same_as<Reduction>;
    };

/// Chooses the edges of each round.
template <class P>
concept Filter = Policy<P> && requires(const P& policy, const FilterContext& context) {
  { policy.start(context) } -> std::convertible_to<std::unique_ptr<EdgeFilter>>;
};

/// Orders the tasks of a kernel that has priorities.
template <class P>
concept Scheduler = Policy<P> && requires(const P& policy, const QueueContext& context) {
  { policy.start(context) } -> std::convertible_to<std::unique_ptr<TaskQueue>>;
};

namespace detail {

/// The name, with the parameters that make it another method.
template <Policy P>
std::string method_name(const P& policy) {
  if constexpr (requires { policy.label(); }) return policy.label();
  return std::string(P::name);
}

template <Reducer P>
HUNCH_COLD Reduction make_reduction(const P& policy, const Graph& graph,
                                    const ReduceContext& context) {
  Reduction reduction = policy.reduce(graph, context);
  recipe_of(reduction).original = graph;
  recipe_of(reduction).needs = context.needs;
  recipe_of(reduction).method = method_name(policy);
  return reduction;
}

template <Reducer P>
HUNCH_COLD void apply(Plan& plan, const P& policy) {
  plan.name(method_name(policy));
  plan.reducers.emplace_back([policy](const Graph& graph, const ReduceContext& context) {
    return std::make_shared<const Reduction>(make_reduction(policy, graph, context));
  });
}

/// A kernel may read a copy of the graph, merged or undirected, so sharing arrays is not required.
HUNCH_LAZY bool same_edges(const Graph& left, const Graph& right) {
  if (&parts_of(left) == &parts_of(right)) return true;
  if (left.vertex_count() != right.vertex_count() || left.directed() != right.directed() ||
      !std::ranges::equal(left.out().targets(), right.out().targets())) {
    return false;
  }
  for (Vertex vertex = 0; vertex < left.vertex_count(); ++vertex) {
    if (left.out().offset(vertex) != right.out().offset(vertex)) return false;
  }
  for (EdgeIndex arc = 0; arc < left.out().arc_count(); ++arc) {
    if (left.out().weight(arc) != right.out().weight(arc)) return false;
  }
  return true;
}

/// A reduction made earlier. The plan shares it, or borrows it if the pointer owns nothing.
HUNCH_LAZY HUNCH_COLD void apply_made(Plan& plan, std::shared_ptr<const Reduction> made) {
  plan.name(recipe_of(*made).method);
  plan.reducers.emplace_back([made = std::move(made)](const Graph& graph,
                                                      const ReduceContext& /*context*/) {
    if (!same_edges(recipe_of(*made).original, graph)) {
      throw UsageError(
          "the reduction was made from another graph, or for a kernel that merges or directs its "
          "edges otherwise");
    }
    return std::shared_ptr<const Reduction>(std::shared_ptr<void>(), made.get());
  });
}

HUNCH_LAZY void apply(Plan& plan, const Reduction& reduction) {
  apply_made(plan, {std::shared_ptr<void>(), &reduction});
}

template <Filter P>
HUNCH_COLD void apply(Plan& plan, const P& policy) {
  if (plan.filter || plan.order == Order::deferred)
    throw UsageError(method_name(policy) + " cannot follow " + plan.method +
                     ": a run has one edge filter");
  if constexpr (requires { policy.defers(); }) {
    if (policy.defers()) return set_order(plan, Order::deferred, method_name(policy));
  }
  plan.name(method_name(policy));
  plan.filter = [policy](const FilterContext& context) { return policy.start(context); };
  plan.filters_frontier = requires { requires P::has_active_vertices; };
}

template <Scheduler P>
HUNCH_COLD void apply(Plan& plan, const P& policy) {
  if (plan.queue)
    throw UsageError("a run has one queue, and " + plan.queue_name + " is already chosen");
  plan.queue_name = P::name;
  plan.queue = [policy](const QueueContext& context) { return policy.start(context); };
  if constexpr (requires { policy.bucket_step(); }) {
    plan.buckets = true;
    plan.bucket_step = policy.bucket_step();
  }
}

template <class O>
concept Option = requires(Plan& plan, const O& option) { detail::apply(plan, option); };

template <Option O>
constexpr bool suits(Traits traits) {
  if constexpr (Policy<O>)
    return O::suits(traits) && (!traits.exact_only || requires { requires O::is_lossless; });
  if constexpr (std::same_as<O, InPlace>) return traits.has_program;
  if constexpr (std::same_as<O, Frontier>)
    return traits.has_program &&
           (traits.family == Family::monotone || traits.family == Family::labels);
  if constexpr (std::same_as<O, TopK>) return traits.has_score;
  if constexpr (requires(const O& option) { option.answer; })
    return traits.family == Family::scores;
  return true;
}

template <Option... Options>
constexpr bool all_suit([[maybe_unused]] Traits traits) {
  return (suits<Options>(traits) && ...);
}

/// The answer of a StartFrom among the options, or none.
template <Answer A, Option... Options>
A start_among(const Options&... options) {
  A start;
  [[maybe_unused]] const auto take = [&]<Option O>(const O& option) {
    if constexpr (requires { option.answer; }) start = option.answer;
  };
  (take(options), ...);
  return start;
}

}  // namespace detail
}  // namespace hunch
