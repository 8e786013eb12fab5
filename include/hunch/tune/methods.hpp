// Methods and queues by name, as the command line spells them: "vcombiner:pi=0.4+graphguess".
#pragma once

#include "hunch/core/hide_macros.inc"

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/dynamic/keep_compressed.hpp"
#include "hunch/filter/graphguess.hpp"
#include "hunch/filter/partial.hpp"
#include "hunch/reduce/hierarchy.hpp"
#include "hunch/reduce/input_reduction.hpp"
#include "hunch/reduce/jaccard.hpp"
#include "hunch/reduce/kcore.hpp"
#include "hunch/reduce/level_weights.hpp"
#include "hunch/reduce/lossless.hpp"
#include "hunch/reduce/mdl.hpp"
#include "hunch/reduce/round_weights.hpp"
#include "hunch/reduce/sparsify.hpp"
#include "hunch/reduce/vcombiner.hpp"
#include "hunch/schedule/buckets.hpp"
#include "hunch/schedule/multiqueue.hpp"
#include "hunch/schedule/snug.hpp"
#include "hunch/schedule/spray.hpp"
#include "hunch/schedule/stealing.hpp"
#include "hunch/schedule/strict.hpp"
#include "hunch/tune/catalogue.hpp"
#include "hunch/tune/parameters.hpp"

namespace hunch::detail {

HUNCH_COLD inline void read_parameters(Parameters& given, InputReduction& policy) {
  given("keep", policy.keep)("transformations", policy.transformations)(
      "hub-degree", policy.hub_degree)("first-phase-rounds", policy.first_phase_rounds);
}
HUNCH_COLD inline void read_parameters(Parameters& given, VCombiner& policy) {
  given("alpha", policy.alpha)("beta", policy.beta)("pi", policy.pi)(
      "recovery-rounds", policy.recovery_rounds)("recover-all", policy.recover_all);
}
HUNCH_COLD inline void read_parameters(Parameters& given, KeepCompressed& policy) {
  given("chunk", policy.chunk)("threshold", policy.threshold)("hashes", policy.hashes)(
      "eligible", policy.eligible)("drift-limit", policy.drift_limit)("newcomers",
                                                                      policy.newcomers);
  given("recovery-rounds", policy.recovery_rounds);
}
HUNCH_LAZY HUNCH_COLD void read_parameters(Parameters& given, GraphGuess& policy) {
  given("sigma", policy.sigma)("alpha", policy.alpha)("theta", policy.theta)("carry", policy.carry)(
      "running-sum", policy.running_sum)("epsilon", policy.epsilon);
  policy.mode =
      static_cast<GraphGuess::Mode>(given.choice("mode", {"adaptive", "sp", "sms", "deferred"}));
}
HUNCH_COLD inline void read_parameters(Parameters& given, Snug& policy) {
  given("reuses", policy.reuses)("local-pops", policy.local_pops)("relaxation", policy.relaxation)(
      "batch", policy.batch);
}
inline void read_parameters(Parameters& given, MdlClustering& policy) {
  given("iterations", policy.iterations);
}
inline void read_parameters(Parameters& given, Sparsify& policy) {
  given("strength", policy.strength)("floor", policy.floor);
}
inline void read_parameters(Parameters& given, KCore& policy) {
  given("k", policy.k)("keep", policy.keep)("recovery-rounds", policy.recovery_rounds);
}
inline void read_parameters(Parameters& given, JaccardMerging& policy) {
  given("threshold", policy.threshold)("passes", policy.passes);
}
inline void read_parameters(Parameters& given, RoundWeights& policy) {
  given("base", policy.base)("threshold", policy.threshold)("buckets", policy.buckets);
}
inline void read_parameters(Parameters& given, LevelWeights& policy) {
  given("start", policy.start);
}
inline void read_parameters(Parameters& given, PartialProcessing& policy) {
  given("share", policy.share);
}
inline void read_parameters(Parameters& given, Buckets& policy) {
  given("step", policy.step)("batch", policy.batch);
}
inline void read_parameters(Parameters& given, MultiQueue& policy) {
  given("heaps", policy.heaps)("batch", policy.batch);
}
inline void read_parameters(Parameters& given, WorkStealing& policy) {
  given("batch", policy.batch);
}

template <Option O>
O parsed(Parameters& given) {
  O option;
  if constexpr (requires { read_parameters(given, option); }) read_parameters(given, option);
  given.require_all_read();
  return option;
}

template <Option O>
Method method(std::string name, std::vector<std::string> sweep = {""}) {
  return {std::move(name), Scheduler<O>, suits<O>,
          [](Plan& plan, Parameters& given) { detail::apply(plan, parsed<O>(given)); },
          std::move(sweep)};
}

template <Policy P>
Method policy(std::vector<std::string> sweep = {""}) {
  return method<P>(std::string(P::name), std::move(sweep));
}

HUNCH_LAZY HUNCH_COLD Catalogue list_methods() {
  Method deferred = method<GraphGuess>("graphguess:mode=deferred");
  deferred.suits = [](Traits traits) { return traits.defers; };
  deferred.apply = [](Plan& plan, Parameters& given) {
    given.require_all_read();
    detail::apply(plan, GraphGuess{.mode = GraphGuess::Mode::deferred});
  };
  return {{method<Exact>("exact"),
           method<Synchronous>("sync"),
           method<InPlace>("in-place"),
           method<Frontier>("frontier"),
           policy<InputReduction>({"", "keep=0.75,transformations=123456"}),
           policy<LosslessReduction>(),
           policy<Hierarchy>(),
           policy<VCombiner>({"", "pi=0.2", "pi=0.5"}),
           policy<KeepCompressed>({"", "hashes=2,eligible=0.9"}),
           policy<MdlClustering>(),
           policy<Sparsify>({"", "floor=0.5"}),
           policy<KCore>({"", "keep=0.6"}),
           policy<JaccardMerging>({"", "threshold=0.3"}),
           policy<RoundWeights>({"", "base=1.2"}),
           policy<LevelWeights>({"", "start=1"}),
           policy<GraphGuess>({"", "carry=0,epsilon=0", "mode=sp", "mode=sms"}),
           deferred,
           policy<PartialProcessing>({"", "share=0.5"}),
           policy<Buckets>(),
           policy<Snug>(),
           policy<MultiQueue>(),
           policy<WorkStealing>(),
           policy<SprayList>(),
           policy<StrictQueue>()}};
}

#ifdef HUNCH_COMPILED
Catalogue all_methods();
#else
HUNCH_LAZY Catalogue all_methods() { return list_methods(); }
#endif

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
