// Runs a kernel by a method's name, and by every method that applies.
#pragma once

#include <string>
#include <vector>

#include "hunch/run.hpp"
#include "hunch/tune/catalogue.hpp"
#include "support/catch.hpp"

using Kind = hunch::Guarantee::Kind;

const hunch::detail::Catalogue& test_catalogue();
/// Each method and queue with a few parameters, and reducers composed with filters and each other.
std::vector<std::string> methods_for(hunch::Traits traits);
/// `method` may end in "@QUEUE".
void apply_method(hunch::detail::Plan& plan, const std::string& method, hunch::Traits traits);

template <class K, class... Options>
auto run_by(const hunch::Graph& graph, const K& kernel, const std::string& method,
            const Options&... options) {
  hunch::detail::Plan plan = hunch::detail::plan_of<K>(options...);
  apply_method(plan, method, hunch::detail::traits_of<K>());
  return hunch::detail::run_plan(graph, kernel, plan);
}

/// The property of the whole library: whatever the method, goal or limit, holds(result) can check
/// the guarantee that is reported, and a goal is met unless a limit came first.
template <class K, class Holds>
void check_every_method(const hunch::Graph& graph, const K& kernel, double error, unsigned seed,
                        const Holds& holds) {
  const hunch::Threads threads{1 + static_cast<int>(seed / 2 % 2)};
  const std::vector<std::string> methods = methods_for(hunch::detail::traits_of<K>());
  // Large graphs, and builds with sanitizers, take turns with the methods.
  const std::size_t stride = (graph.vertex_count() > 100 ? 3 : 1) * (is_quick_run() ? 7 : 1);
  for (std::size_t index = seed % stride; index < methods.size(); index += stride) {
    const std::string& method = methods[index];
    CAPTURE(seed, method, error, graph.vertex_count(), graph.directed());
    const auto met =
        run_by(graph, kernel, method, hunch::MaxError{error}, threads, hunch::Seed{seed});
    REQUIRE(met.converged);
    REQUIRE(met.guarantee.bound <= error);
    holds(met);
    INFO("with no goal");
    holds(run_by(graph, kernel, method, hunch::Certify{}, threads, hunch::Seed{seed}));
    INFO("with a limit");
    const auto limited = run_by(graph, kernel, method, hunch::MaxError{error},
                                hunch::MaxRounds{seed % 4}, threads, hunch::Seed{seed});
    REQUIRE(limited.values.size() == graph.vertex_count());
    REQUIRE(limited.converged == (limited.guarantee.bound <= error));
    holds(limited);
  }
}
